//! Each way for a fair trace to be wrong, with its reason.

mod lassos;

use kernel::{Derived, FairTrace, Property, match_premises};
use replay::{Error, Fault, check_beside, replay};

use crate::support::*;

fn verdicts(draft: &Draft, traces: &[Option<FairTrace>]) -> Result<(), Error> {
    let mut certificate = draft.certificate();
    certificate.annex.fair_traces = traces.iter().map(|trace| trace.clone().map(Box::new)).collect();
    // The annex is checked first, and a draft has no evidence.
    match replay(match_premises(&certificate.to_bytes()).unwrap()).unwrap_err() {
        Error::NoEvidence => Ok(()),
        error => Err(error),
    }
}

/// `pass(n)` gives the turn to another node, and `work` leaves `idle` and changes nothing else.
fn system(change: impl FnOnce(&mut Draft, &mut Property)) -> Draft {
    let mut draft = Draft::new();
    draft.statement.axioms = vec![unnamed(draft.term("(not (lt first first))"))];
    draft.statement.inits = vec![unnamed(draft.term("(= pc idle)"))];
    let formula = draft.term("(= flag (= turn first))");
    draft.statement.derived = vec![Derived { symbol: draft.named("flag"), formula }];
    let transitions = [
        ("pass", &[NODE][..], "turn", "(and (= turn' $0) (not (= turn $0)))"),
        ("work", &[], "pc", "(not (= pc' idle))"),
    ];
    let transitions = transitions.map(|(name, params, modified, body)| kernel::Transition {
        name: name.into(),
        params: binders(params),
        modifies: vec![draft.named(modified)],
        body: draft.term(body),
    });
    draft.statement.transitions = transitions.into();
    let mut property = Property {
        name: "served".into(),
        params: binders(&[NODE]),
        fairness: vec![fairness("gets", &[NODE], draft.term("(and (= turn' $1) (not (= turn $1)))"))],
        whenever: Some(draft.term("(and (= turn $0) (= pc busy))")),
        eventually: draft.term("flag"),
    };
    change(&mut draft, &mut property);
    draft.claim(property);
    draft
}

/// Two nodes. After `work`, the turn goes back and forth.
fn lasso() -> FairTrace {
    let state = |turn: u32, pc| vec![vec![0; 2], vec![1 - turn], vec![turn], vec![0; 4], vec![pc]];
    let immutable = vec![vec![0; 4], vec![0; 2], vec![0], vec![0]];
    let later = |turn| [state(turn, 1), vec![vec![]; 4]].concat();
    FairTrace {
        sizes: vec![2, 1, 3],
        params: vec![1],
        states: vec![[state(0, 0), immutable].concat(), later(0), later(1)],
        moves: vec![(1, vec![]), (0, vec![1]), (0, vec![0])],
        loops_to: 1,
        triggered: 2,
    }
}

fn assert_refused(cases: &[(fn(&mut FairTrace), &'static str)], fault: fn(&'static str) -> Fault) {
    let draft = system(|_, _| {});
    assert_eq!(verdicts(&draft, &[Some(lasso())]), Ok(()));
    for (number, (change, what)) in cases.iter().enumerate() {
        let mut trace = lasso();
        change(&mut trace);
        assert_eq!(verdicts(&draft, &[Some(trace)]), Err(Error::FairTrace(1, fault(what))), "case {number}");
    }
}

#[test]
fn a_trace_must_fit_the_signature() {
    let cases: [(fn(&mut FairTrace), _); 23] = [
        (|it| (it.states, it.moves, it.loops_to, it.triggered) = (vec![], vec![], 0, 0), "the lasso"),
        (|it| _ = it.moves.pop(), "the lasso"),
        (|it| it.moves.push((1, vec![])), "the lasso"),
        (|it| it.loops_to = 3, "the lasso"),
        (|it| it.triggered = 3, "the lasso"),
        (|it| _ = it.sizes.pop(), "the list of sizes"),
        (|it| it.sizes.push(1), "the list of sizes"),
        (|it| it.sizes[1] = 0, "the size of a sort"),
        (|it| it.sizes[2] = 2, "the size of a sort"),
        (|it| it.sizes[2] = 4, "the size of a sort"),
        (|it| _ = it.states[2].pop(), "the list of tables"),
        (|it| it.states[2].push(vec![]), "the list of tables"),
        (|it| it.states[2][0].clear(), "the table of a symbol"),
        (|it| it.states[0][7].clear(), "the table of a symbol"),
        (|it| it.states[2][7].push(0), "the table of a symbol"),
        (|it| it.states[2][2][0] = 2, "the table of a symbol"),
        (|it| it.params.clear(), "a parameter of the property"),
        (|it| it.params.push(0), "a parameter of the property"),
        (|it| it.params[0] = 2, "a parameter of the property"),
        (|it| it.moves[2].0 = 2, "the transition"),
        (|it| it.moves[2].1.clear(), "an argument of the transition"),
        (|it| it.moves[0].1.push(0), "an argument of the transition"),
        (|it| it.moves[2].1[0] = 2, "an argument of the transition"),
    ];
    assert_refused(&cases, Fault::Shape);
}

#[test]
fn a_trace_must_be_a_fair_run_through_the_trigger() {
    let cases: [(fn(&mut FairTrace), _); 12] = [
        (|it| it.states[0][5][0] = 1, "the axioms"),
        (|it| it.states[0][1][0] = 0, "the axioms"),
        (|it| it.states[2][1][0] = 1, "the axioms after the step"),
        (|it| it.states[0][4][0] = 1, "the initial condition"),
        (|it| it.moves[0] = (0, vec![0]), "the transition"),
        (|it| it.moves[2].1[0] = 1, "the transition"),
        // A frame, in the middle and where the loop closes.
        (|it| it.states[2][0][1] = 1, "the transition"),
        (|it| it.loops_to = 0, "the transition"),
        (|it| it.triggered = 1, "the trigger"),
        (|it| it.params[0] = 0, "the trigger"),
        (|it| (it.moves[2], it.loops_to) = ((1, vec![]), 2), "a fairness assumption"),
        // Both nodes get the turn, but only in the stem.
        (
            |it| {
                it.states.push(it.states[1].clone());
                it.moves.push((1, vec![]));
                it.loops_to = 3;
            },
            "a fairness assumption",
        ),
    ];
    assert_refused(&cases, Fault::Unsatisfied);
}

#[test]
fn each_assumption_must_hold_in_the_loop_at_all_its_values() {
    for (params, formula, is_met) in [
        (&[][..], "(= turn $0)", true),
        (&[], "(and (= turn $0) (= turn' first))", true),
        (&[], "(and (= turn $0) (= turn' $0))", false),
        (&[], "(= pc idle)", false),
        (&[NODE], "(= turn $1)", true),
        (&[NODE], "(= $1 $0)", false),
        (&[NODE], "(= $1 first)", false),
        (&[BOOL, NODE], "(= $1:bool (= turn' $2))", true),
        (&[NODE, PHASE], "(not (and (= $1 $0) (= $2:phase done)))", false),
    ] {
        let draft = system(|draft, it| it.fairness.push(fairness("more", params, draft.term(formula))));
        let unfair = Err(Error::FairTrace(1, Fault::Unsatisfied("a fairness assumption")));
        assert_eq!(verdicts(&draft, &[Some(lasso())]), if is_met { Ok(()) } else { unfair }, "{formula}");
    }
}

#[test]
fn a_missing_trigger_is_the_initial_condition() {
    let draft = system(|_, it| it.whenever = None);
    assert_eq!(verdicts(&draft, &[Some(FairTrace { triggered: 0, ..lasso() })]), Ok(()));
    assert_eq!(
        verdicts(&draft, &[Some(lasso())]),
        Err(Error::FairTrace(1, Fault::Unsatisfied("the trigger")))
    );
}

#[test]
fn a_trace_is_checked_against_the_property_at_its_place() {
    let mut draft = system(|_, _| {});
    draft.claim(Property { name: "other".into(), whenever: None, ..draft.statement.properties[0].clone() });
    let first = || Some(lasso());
    let second = || Some(FairTrace { triggered: 0, ..lasso() });
    for traces in [&[][..], &[None], &[first()], &[None, second()], &[first(), second()]] {
        assert_eq!(verdicts(&draft, traces), Ok(()));
    }
    for traces in [[None, first()], [first(), first()]] {
        assert_eq!(verdicts(&draft, &traces), Err(Error::FairTrace(2, Fault::Unsatisfied("the trigger"))));
    }
    for traces in [[None, None, None], [first(), second(), first()]] {
        assert_eq!(
            verdicts(&draft, &traces),
            Err(Error::FairTrace(3, Fault::Shape("the list of fair traces")))
        );
    }
}

/// A sort that no table ranges over can have any size, at no cost in bytes.
#[test]
fn fairness_over_a_huge_sort_runs_out_of_work() {
    let draft = system(|draft, it| it.fairness = vec![fairness("all", &[DATA; 2], draft.term("true"))]);
    let trace = FairTrace { sizes: vec![2, u32::MAX, 3], ..lasso() };
    assert_eq!(verdicts(&draft, &[Some(trace)]), Err(Error::FairTrace(1, kernel::Error::Work.into())));
}

/// Over a sort of one element a table has one row, however many arguments its symbol has.
#[test]
fn the_arguments_of_a_symbol_cost_work_in_each_trace() {
    let [narrow, wide] = [0, 256].map(|width| {
        let draft =
            system(|draft, _| _ = draft.statement_symbol(symbol("wide", &vec![DATA; width], BOOL, false)));
        let mut certificate = draft.certificate();
        let mut trace = lasso();
        trace.states.iter_mut().for_each(|tables| tables.push(vec![]));
        trace.states[0][9].push(0);
        certificate.annex.fair_traces = vec![Some(Box::new(trace))];
        let matched = match_premises(&certificate.to_bytes()).unwrap();
        let mut terms = matched.terms().clone();
        check_beside(&mut terms, &matched).unwrap();
        work_left(matched.terms()) - work_left(&terms)
    });
    assert_eq!(wide, narrow + 256);
}
