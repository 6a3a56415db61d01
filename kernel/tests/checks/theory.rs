//! What a theory adds to the bytes, to the statement hash and to the premises.

use std::collections::HashSet;

use kernel::*;

use crate::support::*;

#[test]
fn the_fields_are_in_the_documented_order() {
    let mut certificate = Certificate { format: Format::Two, ..Certificate::default() };
    let start = certificate.to_bytes().len() - 32 - 4;
    let set = |member| Set { params: vec![], tuple: binders(&[Sort(12)]), member: Term(member) };
    certificate.statement.founded.extend([(Symbol(11), Founded::Natural), (Symbol(10), Founded::Well)]);
    certificate.statement.initially_finite.push(set(13));
    certificate.meanings.insert(Symbol(20), Meaning::Until { left: Term(21), right: Term(22) });
    certificate.meanings.insert(Symbol(23), Meaning::Ghost { start: Term(24), updates: vec![Term(25)] });
    certificate.proof.finite.push(FiniteSet { set: set(30), start: Term(31), steps: vec![Term(32)] });
    let assumed = [2, 10, 0, 11, 1, 1, 0, 1, 1, b'x', 12, 13];
    let proved = [2, 20, 0, 21, 22, 23, 1, 24, 1, 25, 1, 0, 1, 1, b'x', 12, 30, 31, 1, 32];
    let bytes = certificate.to_bytes();
    let content = &bytes[..bytes.len() - 32];
    assert_eq!(content[start..], [&assumed[..], &proved].concat());
    assert_eq!(Certificate::from_bytes(&bytes), Ok(certificate));

    // Keys out of order, and a key twice.
    for key in [12, 11] {
        let mut content = content.to_vec();
        content[start + 1] = key;
        content.extend(<sha2::Sha256 as sha2::Digest>::digest(&content));
        assert_eq!(Certificate::from_bytes(&content), Err(Error::NotCanonical("the body")));
    }
}

/// Of a statement with this claim about a node, after this change.
fn hash(eventually: &str, change: impl FnOnce(&mut Draft)) -> Digest {
    let mut draft = Draft::with_data(SortKind::Any);
    change(&mut draft);
    let eventually = draft.term(eventually);
    let params = binders(&[NODE]);
    draft.claim(Property { name: "c".into(), params, fairness: vec![], whenever: None, eventually });
    match_premises(&draft.certificate().to_bytes()).unwrap().statement_hash()
}

fn assume(draft: &mut Draft, params: usize, tuple: usize) {
    let set = draft.set(params, tuple, "(link $0 $1)");
    draft.statement.initially_finite.push(set);
}

#[test]
fn the_hash_changes_with_each_assumption() {
    let assumptions: [fn(&mut Draft); 9] = [
        |_| {},
        |it| it.found("below", Founded::Well),
        |it| it.found("below", Founded::Natural),
        |it| it.found("other", Founded::Well),
        |it| it.assume_finite("(held $0)"),
        |it| it.assume_finite("(seen $0)"),
        |it| assume(it, 0, 2),
        |it| assume(it, 1, 1),
        |it| assume(it, 1, 2),
    ];
    assert_eq!(HashSet::from(assumptions.map(|change| hash("flag", change))).len(), assumptions.len());
}

#[test]
fn the_hash_changes_with_a_temporal_meaning_at_any_depth() {
    let meanings = [
        ("(p $0)", "flag", "(inner $0)", "(outer $0)"),
        ("(p $0)", "flag'", "(inner $0)", "(outer $0)"),
        ("(p' $0)", "flag", "(inner $0)", "(outer $0)"),
        ("flag", "(p $0)", "(inner $0)", "(outer $0)"),
        ("(p $0)", "flag", "(inner' $0)", "(outer $0)"),
        ("(p $0)", "flag", "(inner first)", "(outer $0)"),
        ("(p $0)", "flag", "(inner $0)", "(outer turn)"),
        ("(p $0)", "flag", "(inner $0)", "(inner $0)"),
    ];
    let hashes = meanings.map(|(left, right, awaited, claim)| {
        hash(claim, |it| {
            it.until("inner", &[NODE], left, right);
            it.until("outer", &[NODE], "true", awaited);
        })
    });
    assert_eq!(HashSet::from(hashes).len(), meanings.len());
}

#[test]
fn the_hash_does_not_change_with_the_proof_or_with_the_name_and_number_of_a_temporal_symbol() {
    let plain = hash("(s $0)", |it| it.until("s", &[NODE], "flag", "(p $0)"));
    let busy = hash("(renamed $0)", |it| {
        it.until("unused", &[], "true", "flag");
        it.until("renamed", &[NODE], "flag", "(p $0)");
        it.ghost("g", "unused", &["g"]);
        it.until("of_the_ghost", &[], "true", "g");
        it.claim_finite("(= $0 at)", "(= $0 at)", &["false"]);
    });
    assert_eq!(plain, busy);
    assert_eq!(hash("flag", |it| it.until("s", &[], "true", "flag")), hash("flag", |_| {}));
}

#[test]
fn the_premises_of_ghosts_temporal_symbols_finite_sets_and_their_least_elements() {
    let mut draft = Draft::with_data(SortKind::Any);
    draft.statement.transitions[0].modifies = vec![draft.named("held")];
    draft.until("s", &[], "true", "flag'");
    draft.ghost("g", "flag", &["(= g flag')"]);
    draft.claim_finite("(held $0)", "false", &["(= $0 at')"]);
    let tuple = binders(&[DATA]);
    let order = draft.data("(below $0 $1)");
    let member = draft.data("(held $0)");
    let least = least_element(&mut draft.terms, &draft.proof.finite, &[], &tuple, order, member).unwrap();
    draft.proof.facts.push(Fact::Least { params: vec![], tuple, order, member });
    let [never, awaited] = ["false", "s"].map(|text| draft.term(text));
    let ranking = vec![Constructor::Bin { formula: never }];
    draft.argue(vec![]).method = Method::Ranked { pending: vec![], helpful: vec![never, awaited], ranking };

    let premises = draft.premises().unwrap();
    let first = "(and true (= g flag))";
    let laws = "(= s (or flag (and true s'))) (= g' (= g flag))";
    let step = format!("(and (and true) {laws} true)");
    let expected = [
        (first, "true"),
        (first, "(all data (or (not (held #0)) false))"),
        (&step, "(all data (or (not (held' #0)) (= #0 at)))"),
    ];
    for (premise, (given, goal)) in premises.iter().zip(expected) {
        assert_eq!((premise.given, premise.goal), (draft.data(given), draft.data(goal)));
    }
    let argument = 0;
    let assumption = 1;
    let transition = 0;
    let labels = [
        Label::Initiation { invariant: 0 },
        Label::Initiation { invariant: 1 },
        Label::Consecution { invariant: 1, transition },
        Label::SomeHelpful { argument },
        Label::Conserved { argument, transition },
        Label::StaysHelpful { argument, assumption, transition },
        Label::Reduced { argument, assumption, transition },
    ];
    assert_eq!(premises.iter().map(|premise| premise.label).collect::<Vec<_>>(), labels);
    let known = [draft.term("(and true)"), least, draft.term("(not flag)")];
    assert_eq!(premises[3].given, draft.terms.and(known).unwrap());
}

#[test]
fn an_open_link_is_triggered_at_some_value_and_ends_at_some_value() {
    let mut draft = Draft::new();
    let [whenever, eventually, given] =
        ["(lt $0 $1)", "(ahead $0 $1)", "(f $0)"].map(|text| draft.term(text));
    let lemma = &mut draft.argue(vec![Constructor::Bin { formula: Term(0) }]).property;
    (lemma.params, lemma.whenever, lemma.eventually) = (binders(&[NODE; 2]), Some(whenever), eventually);
    let user = draft.argue(vec![]);
    user.property.params = binders(&[NODE]);
    user.method = Method::Chain(vec![Link { argument: 0, args: vec![given] }]);
    let [.., first, last] = draft.premises().unwrap()[..] else { panic!("too few premises") };
    assert_eq!(first.goal, draft.term("(not (all node (not (lt (f $0) #0))))"));
    assert_eq!(last.given, draft.term("(and (and true) (not (all node (not (ahead (f $0) #0)))))"));
}

#[test]
fn the_variables_of_an_awaited_symbol_follow_those_of_the_property_and_the_transition() {
    let mut draft = Draft::new();
    draft.statement.transitions[0].params = binders(&[NODE]);
    draft.until("s", &[NODE], "false", "(p $0)");
    let helpful = ["false", "(all node (and (s #0) (lt $0 #0)))"].map(|text| draft.term(text)).into();
    let argument = draft.argue(vec![]);
    argument.property.params = binders(&[NODE]);
    let ranking = vec![Constructor::Bin { formula: Term(0) }];
    argument.method = Method::Ranked { pending: vec![], helpful, ranking };
    let [.., some, _, _, reduced] = draft.premises().unwrap()[..] else { panic!("too few premises") };
    assert_eq!(some.goal, draft.term("(or false (not (all node (not (and (s #0) (lt $0 #0))))))"));
    let helps_and_is_met =
        ["(and (s $2) (lt $0 $2))", "(or (not (s $2)) (p $2))"].map(|text| draft.term(text));
    assert!(draft.terms.node(reduced.given).args.ends_with(&helps_and_is_met));
}

#[test]
fn the_claimable_symbols_end_at_the_first_of_the_proof_that_is_not_temporal() {
    let mut draft = Draft::with_data(SortKind::Any);
    draft.until("soon", &[], "true", "flag");
    draft.until("sooner", &[], "true", "soon");
    draft.ghost("g", "true", &["flag"]);
    draft.until("later", &[], "true", "flag");
    assert_eq!(draft.terms.claimable(&draft.statement), draft.statement.symbols.len() + 2);
}
