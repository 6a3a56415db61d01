//! The annex's bytes, and each side condition of the rule for freedom from deadlock.

use kernel::evidence::{Refutation, Step};
use kernel::*;

use crate::support::*;
use crate::wrong_sort;

fn verdict(certificate: &Certificate) -> Result<()> {
    match_premises(&certificate.to_bytes()).map(|_| ())
}

/// `go(n)` modifies `p` and `turn`, `flag` is derived, and the proof has the symbol `ghost` and the sort
/// `side`.
fn system() -> (Draft, Successor) {
    let mut draft = Draft::new();
    let body = draft.term("(and (p' $0) (= pc' pc))");
    let formula = draft.term("(= flag (p turn))");
    let modifies = ["p", "turn", "first"].map(|name| draft.named(name)).into();
    draft.statement.transitions =
        vec![Transition { name: "go".into(), params: binders(&[NODE]), modifies, body }];
    draft.statement.derived.push(Derived { symbol: draft.named("flag"), formula });
    draft.proof_sort(sort("side", values(&["left", "right"])));
    draft.proof_symbol(symbol("ghost", &[], BOOL, true));
    let successor = draft.successor("(not (p $0))", &[("p", "(= $1 $0)"), ("flag", "true"), ("turn", "$0")]);
    (draft, successor)
}

/// The verdict on a good successor and a changed copy of it, which must be the one to blame.
fn after(change: fn(&mut Draft, &mut Successor)) -> Result<()> {
    let (mut draft, good) = system();
    let mut changed = good.clone();
    change(&mut draft, &mut changed);
    verdict(&draft.with_successors(vec![good, changed])).map_err(|error| match error {
        Error::InSuccessor(2, cause) => *cause,
        error => panic!("{error}"),
    })
}

#[test]
fn successors_that_are_accepted() {
    let changes: [fn(&mut Draft, &mut Successor); 6] = [
        |_, _| {},
        |_, it| it.updates.clear(),
        |draft, it| it.guard = draft.term("ghost"),
        |draft, it| it.updates[1].1 = draft.term("(and ghost (= pc idle))"),
        |draft, it| {
            it.choices = binders(&[Sort(4), DATA]);
            it.guard = draft.term("(and (= $1:side $1:side) (= $2:data datum))");
            it.updates[0].1 = draft.term("(= $3 $0)");
        },
        |_, it| (it.choices, it.updates) = (binders(&[NODE; 255]), Vec::new()),
    ];
    for (number, change) in changes.into_iter().enumerate() {
        assert_eq!(after(change), Ok(()), "case {number}");
    }
    assert_eq!(verdict(&system().0.with_successors(Vec::new())), Ok(()));
}

#[test]
fn successors_that_are_refused() {
    let unordered = || Err(Error::NotCanonical("the list of updates"));
    let cases: [(fn(&mut Draft, &mut Successor), Result<()>); 22] = [
        (|_, it| it.transition = 1, Err(Error::Unknown("transition", 1))),
        (|_, it| it.choices = binders(&[Sort(5)]), Err(Error::Unknown("sort", 5))),
        (|_, it| it.choices = binders(&[NODE; 256]), Err(Error::Limit("variables"))),
        (|_, it| it.guard = Term(9999), Err(Error::Unknown("term", 9999))),
        (|draft, it| it.guard = draft.term("flag'"), Err(Error::Tense(Tense::State))),
        (|draft, it| it.guard = draft.term("turn"), wrong_sort("bool", "node")),
        (|draft, it| it.guard = draft.term("(p $1)"), Err(Error::Scope)),
        (|draft, it| it.guard = draft.term("(p #0)"), Err(Error::Scope)),
        (|draft, it| it.guard = draft.term("$0:bool"), wrong_sort("node", "bool")),
        (|_, it| it.updates.swap(1, 2), unordered()),
        (|_, it| it.updates.push(it.updates[2]), unordered()),
        (|draft, it| it.updates.insert(1, (Symbol(1), draft.term("false"))), unordered()),
        (|_, it| it.updates[1].1 = Term(9999), Err(Error::Unknown("term", 9999))),
        (|draft, it| it.updates[1].1 = draft.term("(not flag')"), Err(Error::Tense(Tense::State))),
        (|draft, it| it.updates[1].1 = draft.term("(= pc' idle)"), Err(Error::Tense(Tense::State))),
        (|draft, it| it.updates[1].1 = draft.term("turn"), wrong_sort("node", "bool")),
        (|draft, it| it.updates[0].1 = draft.term("(p $2)"), Err(Error::Scope)),
        (|draft, it| it.updates[0].1 = draft.term("(p #0)"), Err(Error::Scope)),
        (|draft, it| it.updates[2].1 = draft.term("$1"), Err(Error::Scope)),
        (
            |draft, it| *it = draft.successor("true", &[("pc", "pc")]),
            Err(Error::NotCanonical("an update of an unchanged symbol")),
        ),
        (
            |draft, it| *it = draft.successor("true", &[("first", "$0")]),
            Err(Error::NotCanonical("an immutable symbol in the next state")),
        ),
        (|draft, it| *it = draft.successor("true", &[("ghost", "true")]), Err(Error::Unknown("symbol", 9))),
    ];
    for (number, (change, expected)) in cases.into_iter().enumerate() {
        assert_eq!(after(change), expected, "case {number}");
    }
}

/// As docs/format.md gives them. A two-state lemma and a claim about steps are not among what is known.
#[test]
fn the_premises_are_the_documented_ones() {
    let (mut draft, successor) = system();
    draft.statement.axioms = vec![unnamed(draft.term("(lt first first)"))];
    draft.statement.inits = vec![unnamed(draft.term("(p first)"))];
    draft.statement.always = vec![unnamed(draft.term("flag"))];
    draft.proof.facts = ["ghost", "ghost'"].map(|text| Fact::Lemma(unnamed(draft.term(text)))).into();
    draft.proof.invariants = vec![unnamed(draft.term("(= pc idle)"))];
    let known = "(and (lt first first) (= flag (p turn)) ghost true (= pc idle))";
    let updates = "(all node (= (p' #0) (= #0 $0))) (= flag' true) (= turn' $0)";
    let expected = [
        (
            &format!("(and {known} (not (p $0)) {updates})")[..],
            "(and (and (p' $0) (= pc pc)) (= flag' (p' turn')))",
        ),
        (known, "(not (all node (p #0)))"),
    ]
    .map(|(given, goal)| (draft.term(given), draft.term(goal)));
    assert_eq!(draft.against_deadlock(&[successor]).unwrap(), expected);
    assert_eq!(draft.against_deadlock(&[]).unwrap(), [(draft.term(known), draft.term("false"))]);
}

#[test]
fn premises_must_be_exactly_the_derived_ones() {
    let (mut draft, successor) = system();
    let other = draft.successor("flag", &[]);
    let good = draft.with_successors(vec![successor, other]);
    let changes: [fn(&mut NoDeadlock); 11] = [
        |it| it.premises.clear(),
        |it| _ = it.premises.pop(),
        |it| _ = it.premises.remove(0),
        |it| it.premises.push(it.premises[0]),
        |it| it.premises.swap(0, 1),
        |it| it.premises[0].1 = it.premises[0].0,
        |it| it.premises[2].0 = it.premises[2].1,
        |it| it.premises[2].1 = Term(9999),
        |it| _ = it.successors.pop(),
        |it| _ = it.successors[0].updates.pop(),
        |it| it.successors[1].guard = Term(0),
    ];
    assert_eq!(verdict(&good), Ok(()));
    for (number, change) in changes.into_iter().enumerate() {
        let mut forged = good.clone();
        change(forged.annex.no_deadlock.as_mut().unwrap());
        assert_eq!(verdict(&forged), Err(Error::DeadlockPremises), "case {number}");
    }
}

/// `replay` has only the stored terms, and would take such an id for a term of its own.
#[test]
fn premises_point_into_the_stored_table() {
    let (mut draft, successor) = system();
    draft.premises().unwrap();
    let mut guessed = draft.with_successors(vec![successor]);
    let stored = draft.terms.count();
    guessed.terms.truncate(stored);
    assert!(matches!(verdict(&guessed), Err(Error::Unknown("term", id)) if id as usize >= stored));
}

fn least_trace() -> FairTrace {
    FairTrace { sizes: vec![], params: vec![], states: vec![], moves: vec![], loops_to: 0, triggered: 0 }
}

fn annexed() -> Certificate {
    let (draft, successor) = system();
    let mut certificate = draft.with_successors(vec![successor]);
    certificate.annex.fair_traces = vec![None, Some(Box::new(least_trace()))];
    certificate
}

#[test]
fn the_annex_is_kept_and_does_not_change_the_statement_hash() {
    let draft = system().0;
    let full = annexed();
    assert_eq!(match_premises(&full.to_bytes()).unwrap().certificate(), &full);
    let hash = |certificate: &Certificate| match_premises(&certificate.to_bytes()).unwrap().statement_hash();
    assert_eq!(hash(&full), hash(&draft.certificate()));
    assert_eq!(hash(&full), hash(&Draft { format: Format::One, ..draft }.certificate()));
}

fn body(certificate: &Certificate) -> Vec<u8> {
    let bytes = certificate.to_bytes();
    bytes[12..bytes.len() - 32].into()
}

fn decoded(version: u8, body: &[u8]) -> Result<Certificate> {
    let content = [&MAGIC[..], &[version, 0, 0, 0], body].concat();
    Certificate::from_bytes(&with_checksum(&content))
}

#[test]
fn format_1_has_no_annex_and_format_2_has_one() {
    let full = Certificate { format: Format::Two, ..annexed() };
    let mut old = annexed();
    old.format = Format::One;
    assert_eq!(decoded(1, &body(&old)).unwrap().annex, Annex::default());
    assert_eq!(decoded(1, &body(&full)), Err(Error::NotCanonical("the body")));
    assert_eq!(decoded(1, &[body(&old), vec![0, 0]].concat()), Err(Error::NotCanonical("the body")));
    assert_eq!(decoded(2, &[body(&full), vec![0]].concat()), Err(Error::NotCanonical("the body")));
    for length in body(&old).len()..body(&full).len() {
        assert!(matches!(decoded(2, &body(&full)[..length]), Err(Error::Encoding(_))));
    }
}

/// Each number is different, so the order of the fields shows.
#[test]
fn the_fields_are_in_the_documented_order() {
    let mut certificate = Certificate { format: Format::Two, ..Certificate::default() };
    let start = body(&certificate).len() - 6;
    let states = vec![vec![vec![12]]];
    let moves = vec![(13, vec![14])];
    let trace = FairTrace { sizes: vec![10], params: vec![11], states, moves, loops_to: 15, triggered: 16 };
    let choices = binders(&[Sort(21)]);
    let updates = vec![(Symbol(23), Term(24))];
    certificate.annex.fair_traces = vec![None, Some(Box::new(trace))];
    certificate.annex.no_deadlock = Some(NoDeadlock {
        successors: vec![Successor { transition: 20, choices, guard: Term(22), updates }],
        premises: vec![(Term(25), Term(26))],
        evidence: vec![Refutation { steps: vec![Step::Exhaust { term: 27 }] }],
    });
    let traces = [2, 0, 1, 1, 10, 1, 11, 1, 1, 1, 12, 1, 13, 1, 14, 15, 16];
    let no_deadlock = [1, 1, 20, 1, 1, b'x', 21, 22, 1, 23, 24, 1, 25, 26, 1, 1, 6, 27];
    assert_eq!(body(&certificate)[start..], [&traces[..], &no_deadlock, &[0; 4]].concat());
}

/// For each list of the annex and the theory, the size of an element, and the fewest bytes that encode one.
#[test]
fn no_list_takes_much_more_memory_than_file() {
    fn element<T>(_: &[T]) -> usize {
        size_of::<T>()
    }
    let annex = annexed().annex;
    let trace = least_trace();
    let NoDeadlock { successors, premises, evidence } = &annex.no_deadlock.unwrap();
    let sizes = [
        (element(&annex.fair_traces), 1),
        (element(&annex.fair_traces) + size_of::<FairTrace>(), 7),
        (element(&trace.states), 1),
        (element(&trace.moves), 2),
        (element(successors), 4),
        (element(&successors[0].choices), 2),
        (element(&successors[0].updates), 2),
        (element(premises), 2),
        (element(evidence), 1),
        (size_of::<Step>(), 2),
        (size_of::<Set>(), 3),
        (size_of::<FiniteSet>(), 5),
        (size_of::<(Symbol, Meaning)>(), 4),
    ];
    assert!(sizes.iter().all(|(memory, file)| *memory <= 30 * file), "{sizes:?}");
}

/// In the theorem's premises a late fact stands beside N. Here the two are one argument.
#[test]
fn what_is_known_is_one_argument_also_with_a_late_fact() {
    let mut draft = Draft::with_data(SortKind::Any);
    draft.claim_finite("(held $0)", "false", &["(held $0)"]);
    let tuple = binders(&[DATA]);
    let order = draft.data("(below $0 $1)");
    let member = draft.data("(held $0)");
    let least = least_element(&mut draft.terms, &draft.proof.finite, &[], &tuple, order, member).unwrap();
    draft.proof.facts.push(Fact::Least { params: vec![], tuple, order, member });
    let successor = draft.successor("flag", &[]);
    let premises = draft.against_deadlock(&[successor]).unwrap();
    let [node, guard] = ["(and true)", "flag"].map(|text| draft.term(text));
    let known = draft.terms.and([node, least]).unwrap();
    assert_eq!([premises[0].0, premises[1].0], [draft.terms.and([known, guard]).unwrap(), known]);
}

/// Only "whenever the inits, a and b hold, eventually false" lets a fair trace off reaching b.
#[test]
fn a_fair_trace_must_reach_the_whole_trigger_of_any_other_property() {
    for (whenever, eventually, occasion) in [
        ("(and INIT flag (p turn))", "false", Some("(and INIT flag)")),
        ("(and INIT flag (p turn))", "flag", None),
        ("(and (= pc busy) flag (p turn))", "false", None),
        ("(and (= pc busy) flag (p turn))", "flag", None),
        ("(and INIT flag)", "false", None),
        ("(or INIT flag (p turn))", "false", None),
    ] {
        let mut draft = Draft::new();
        draft.statement.inits = vec![unnamed(draft.term("(= pc idle)"))];
        let [whenever, eventually, expected] = [whenever, eventually, occasion.unwrap_or(whenever)]
            .map(|text| draft.term(&text.replace("INIT", "(= pc idle)")));
        let property = &mut draft.argue(vec![Constructor::Bin { formula: whenever }]).property;
        (property.whenever, property.eventually) = (Some(whenever), eventually);
        let system = System::new(&mut draft.terms, &draft.statement).unwrap();
        assert_eq!(system.occasion(&mut draft.terms, &draft.proof.arguments[0].property), Ok(expected));
    }
}
