//! Fair traces of statements with a theory.

use kernel::{FairTrace, Founded, Op, Property, Term, match_premises};
use replay::{Error, Fault, check_beside};

use crate::support::*;

fn verdict(draft: &Draft, trace: FairTrace) -> Result<(), Fault> {
    let mut certificate = draft.certificate();
    certificate.annex.fair_traces = vec![Some(Box::new(trace))];
    let matched = match_premises(&certificate.to_bytes()).unwrap();
    check_beside(&mut matched.terms().clone(), &matched).map_err(|error| match error {
        Error::FairTrace(1, fault) => fault,
        other => panic!("{other}"),
    })
}

/// Each step is by the draft's one transition, which allows anything.
fn trace(draft: &Draft, lasso: &Lasso) -> FairTrace {
    let state = |(time, tables): (usize, &Vec<Vec<u32>>)| {
        let own = draft.statement.symbols.iter().zip(tables);
        own.map(|(decl, table)| if decl.mutable || time == 0 { table.clone() } else { vec![] }).collect()
    };
    FairTrace {
        sizes: lasso.sizes[1..].into(),
        params: vec![],
        states: lasso.states.iter().enumerate().map(state).collect(),
        moves: vec![(0, vec![]); lasso.states.len()],
        loops_to: lasso.loops_to as u32,
        triggered: 0,
    }
}

fn property(whenever: Term, eventually: Term) -> Property {
    Property { name: "c".into(), params: vec![], fairness: vec![], whenever: Some(whenever), eventually }
}

#[test]
fn a_temporal_symbol_has_its_meaning_on_a_lasso() {
    let tally = cases(250, &|dice, tally| {
        let mut draft = Draft::new();
        let last = draft.random_untils(dice, 2);
        let sorts = draft.terms.symbols()[last.0 as usize].args.clone();
        let args = draft.terms.params(0, &sorts).unwrap();
        let holds = draft.terms.add(Op::Now(last), args).unwrap();
        draft.claim(Property { params: binders(&sorts), ..property(holds, holds) });
        let lasso = Lasso::random(dice, &draft.terms, 2, 6);
        for time in 0..lasso.states.len() {
            let step = lasso.step(time);
            for params in step.tuples(&sorts) {
                let expected = step.holds(&draft.terms, holds, &params);
                let [_, right] = draft.terms.until(last).unwrap();
                let is_met = |time| lasso.step(time).holds(&draft.terms, right, &params);
                tally.count("holds round the loop", expected && !(time..lasso.states.len()).any(is_met));
                tally.count("fails", !expected);
                let asked = FairTrace { params: params.clone(), ..trace(&draft, &lasso) };
                let statement = &draft.statement;
                let terms = &mut draft.terms.clone();
                let read = replay::Lasso::new(terms, statement, &statement.properties[0], &asked).unwrap();
                assert_eq!(read.holds(terms, holds, time), Ok(expected));
                let found =
                    verdict(&draft, FairTrace { params, triggered: time as u32, ..trace(&draft, &lasso) });
                assert_eq!(found.err(), (!expected).then_some(Fault::Unsatisfied("the trigger")));
            }
        }
    });
    tally.at_least(20, &["holds round the loop", "fails"]);
}

/// Over one element, with these values of `flag`. The last state repeats.
fn flags(draft: &Draft, values: &[u32]) -> FairTrace {
    let World { sizes, now, .. } = World::random(&mut Dice::new(0), &draft.terms, 1);
    let state = |&value: &u32| [&now[..1], &[vec![value]], &now[2..]].concat();
    trace(draft, &Lasso { sizes, states: values.iter().map(state).collect(), loops_to: values.len() - 1 })
}

#[test]
fn fairness_may_be_temporal() {
    let mut draft = Draft::new();
    draft.until("later", &[], "true", "flag");
    let settles = vec![fairness("settles", &[], draft.term("(not later')"))];
    draft.claim(Property { fairness: settles, ..property(Term(0), Term(0)) });
    assert_eq!(verdict(&draft, flags(&draft, &[1, 1, 0])), Ok(()));
    assert_eq!(verdict(&draft, flags(&draft, &[0, 0, 1])), Err(Fault::Unsatisfied("a fairness assumption")));
}

/// No trace reaches the whole trigger of a true claim whose goal is `false`.
#[test]
fn a_trace_need_not_satisfy_the_negated_claim_of_a_trigger() {
    let missed = || Err(Fault::Unsatisfied("the trigger"));
    for (whenever, eventually, expected) in [
        ("(and flag flag false)", "false", Ok(())),
        ("(and flag false flag)", "false", missed()),
        ("(and flag flag false)", "flag", missed()),
        ("(and true flag false)", "false", missed()),
        ("(and flag false)", "false", missed()),
    ] {
        let mut draft = Draft::new();
        draft.statement.inits = vec![unnamed(draft.term("flag"))];
        let claim = property(draft.term(whenever), draft.term(eventually));
        draft.claim(claim);
        assert_eq!(verdict(&draft, flags(&draft, &[1])), expected, "{whenever}");
    }
}

#[test]
fn a_well_founded_relation_has_no_cycle() {
    let mut draft = Draft::new();
    draft.found("lt", Founded::Well);
    draft.claim(property(Term(0), Term(0)));
    let mut trace = trace(&draft, &Lasso::random(&mut Dice::new(0), &draft.terms, 3, 1));
    let mut acyclic = 0;
    for table in tuples(&[2; 9]) {
        let holds = |x: u32, y: u32| table[(3 * x + y) as usize] == 1;
        let is_round =
            |path: &Vec<u32>| path.iter().zip(path.iter().cycle().skip(1)).all(|(&x, &y)| holds(x, y));
        let has_cycle = (1..=3).any(|length| tuples(&vec![3; length]).iter().any(is_round));
        trace.states[0][draft.named("lt").0 as usize] = table;
        assert_eq!(
            verdict(&draft, trace.clone()).err(),
            has_cycle.then_some(Fault::Unsatisfied("well-foundedness"))
        );
        acyclic += usize::from(!has_cycle);
    }
    assert_eq!(acyclic, 25);
}

/// A sort that no table ranges over can have any size, at no cost in bytes.
#[test]
fn a_temporal_symbol_over_a_huge_sort_runs_out_of_work() {
    let mut draft = Draft::new();
    draft.until("later", &[DATA; 2], "true", "flag");
    draft.claim(property(Term(0), Term(0)));
    let huge = FairTrace { sizes: vec![1, u32::MAX, 3], ..flags(&draft, &[0]) };
    assert_eq!(verdict(&draft, huge), Err(kernel::Error::Work.into()));
}
