//! The limits that take a large input to reach.

use kernel::*;

use crate::support::*;

#[test]
fn a_certificate_has_at_most_64_mebibytes() {
    let mut bytes = vec![0; (64 << 20) + 1];
    bytes[..9].copy_from_slice(b"RANKCERT\x01");
    assert_eq!(Certificate::from_bytes(&bytes), Err(Error::Limit("the size of a certificate")));
    assert_eq!(Certificate::from_bytes(&bytes[..64 << 20]), Err(Error::Checksum));
}

#[test]
fn a_table_has_at_most_a_million_terms() {
    let mut terms = Terms::new(u64::MAX);
    let refusal = (0..=1 << 20).find_map(|index| terms.add(Op::Param(index, Sort::BOOL), vec![]).err());
    assert_eq!((refusal, terms.count()), (Some(Error::Limit("the number of terms")), 1 << 20));
}

#[test]
fn all_terms_together_have_at_most_16_million_parts() {
    let mut draft = Draft::new();
    // Its loose variable is two parts.
    draft.term("#0:bool");
    let terms = &mut draft.terms;
    terms.and(vec![Term(0); (1 << 24) - 6]).unwrap();
    let too_large = Err(Error::Limit("the size of the terms"));
    assert_eq!(terms.or([Term(0); 5]), too_large);
    assert_eq!(terms.add(Op::Forall(vec![BOOL; 4]), vec![Term(0)]), too_large);
    assert_eq!(terms.or([Term(0), Term(0), Term(1)]), too_large);
    assert!(terms.or([Term(0); 4]).is_ok());
    terms.truncate(2);
    assert!(terms.or([Term(0); 5]).is_ok());
}

#[test]
fn a_proof_has_at_most_4_million_premises() {
    let mut draft = Draft { format: Format::One, ..Draft::new() };
    draft.statement.transitions = vec![draft.statement.transitions[0].clone(); 2047];
    draft.statement.safety = vec![unnamed(Term(0)); 2048];
    assert_eq!(draft.premises().map(|premises| premises.len()), Ok(1 << 22));
    draft.proof.facts.push(Fact::Lemma(unnamed(Term(0))));
    assert_eq!(draft.premises().err(), Some(Error::Limit("the number of premises")));
}

/// A few terms can lie under many different numbers of variables.
#[test]
fn one_rewrite_makes_at_most_a_million_visits() {
    let mut draft = Draft::new();
    let flag = draft.term("flag");
    let terms = &mut draft.terms;
    let mut term = (0..400).fold(flag, |term, _| terms.add(Op::And, vec![term]).unwrap());
    for width in [1, 2, 4, 8, 16, 32, 64, 128].into_iter().chain([256; 10]) {
        let deeper = terms.add(Op::Forall(vec![NODE; width]), vec![term]).unwrap();
        term = terms.and([term, deeper]).unwrap();
    }
    assert_eq!(terms.prime(term), Err(Error::Limit("the number of terms")));
    assert!(terms.count() < 10_000);
}

/// So many different terms, each of which has the one mutable symbol `flag`.
fn equations(draft: &mut Draft, count: u32) -> Vec<Term> {
    let flag = draft.term("flag");
    let terms = &mut draft.terms;
    let part = |index| terms.add(Op::Param(index, BOOL), vec![]).and_then(|it| terms.equal(it, flag));
    (0..count).map(part).collect::<Result<_>>().unwrap()
}

#[test]
fn the_limit_on_one_rewrite_is_exact() {
    let mut draft = Draft::new();
    let parts = equations(&mut draft, 4096);
    let terms = &mut draft.terms;
    let all = terms.and(parts.clone()).unwrap();
    // Each of these takes a visit to itself, to `all`, to each part and to `flag`.
    let under: Vec<Term> =
        (1..=255).map(|width| terms.add(Op::Forall(vec![NODE; width]), vec![all]).unwrap()).collect();
    let left = (1 << 20) - 255 * 4099;
    for (more, refusal) in [(left - 1, None), (left, Some(Error::Limit("the number of terms")))] {
        let whole = terms.and([&under, &parts[..more]].concat()).unwrap();
        assert_eq!(terms.prime(whole).err(), refusal);
    }
    assert!(terms.count() < 20_000);
}

#[test]
fn padding_buys_work_only_in_the_first_megabyte_and_after_the_ninth() {
    let left = |padding| {
        let mut draft = Draft::new();
        draft.definitions.push(Definition { name: "x".repeat(padding), params: vec![], body: Term(0) });
        let bytes = draft.certificate().to_bytes();
        (bytes.len(), work_left(match_premises(&bytes).unwrap().terms()))
    };
    let [small, one, eight, ten] = [0, 1_000_000, 8_900_000, 10_000_000].map(left);
    let spent = 10_000_000 + 50 * small.0 - small.1;
    assert_eq!(
        [one.1, eight.1, ten.1],
        [60_000_000, 60_000_000, 10 * ten.0 - 30_000_000].map(|all| all - spent)
    );
}

#[test]
fn in_a_certificates_large_table_a_term_not_visited_lately_costs_more() {
    // What it costs to come back to a term after one that takes its place, and then once more.
    let costs = |terms: &mut Terms| {
        terms.visit(Term(0)).and(terms.visit(Term(2048))).unwrap();
        [(); 2].map(|()| cost(terms, |terms| terms.and([])))
    };
    for (size, cold) in [(7000, 3), (40_000, 16)] {
        let mut draft = Draft::new();
        (0..size).for_each(|index| _ = draft.terms.params(index, &[BOOL]).unwrap());
        let matched = match_premises(&draft.certificate().to_bytes()).unwrap();
        assert_eq!(costs(&mut matched.terms().clone()), [1 + cold, 1]);
        assert_eq!(costs(&mut draft.terms), [1, 1]);
    }
}

/// The work that a call takes.
fn cost<T>(terms: &mut Terms, call: impl FnOnce(&mut Terms) -> Result<T>) -> usize {
    let before = work_left(terms);
    call(terms).unwrap();
    before - work_left(terms)
}

#[test]
fn a_rewrite_and_a_new_term_pay_for_their_visits_too() {
    let mut draft = Draft::new();
    let near = draft.term("(lt first first)");
    (1..8192).for_each(|index| _ = draft.terms.params(index, &[BOOL]).unwrap());
    let far = draft.term("(= first first)");
    let mut terms = match_premises(&draft.certificate().to_bytes()).unwrap().terms().clone();
    terms.visit(far).unwrap();
    assert_eq!(cost(&mut terms, |terms| terms.prime(near)), 4);
    assert_eq!(cost(&mut terms, |terms| terms.params(0, &[DATA])), 21 + 4);
}

#[test]
fn a_long_rewrite_costs_more_for_each_term() {
    let [none, short, long] = [2, 10_002, 20_002].map(|count| {
        let mut draft = Draft::new();
        let parts = equations(&mut draft, count);
        let terms = &mut draft.terms;
        let whole = terms.and(parts).unwrap();
        cost(terms, |terms| terms.prime(whole))
    });
    // Each of about 3,600 parts beyond the first 16,384 terms is a visit to it, and one to `flag`.
    assert_eq!(((long - short) - (short - none)) / 200, 36);
}

#[test]
fn a_constructor_over_one_part_is_not_cheap() {
    let [bare, wrapped] = [0, 1].map(|levels| {
        let tree = [vec![Constructor::Lex { parts: 1 }; levels], vec![Constructor::Bin { formula: Term(0) }]];
        cost(&mut Draft::new().terms, |terms| {
            ranking(Format::NEWEST, terms, &[], &tree.concat(), &[], 0, &[])
        })
    });
    // One new term with two arguments, and the charge.
    assert_eq!(wrapped - bare, 23 + 8);
}
