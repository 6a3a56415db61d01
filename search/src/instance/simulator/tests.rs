//! Both back ends, on a system whose runs all stop.

use kernel::{Term, Terms};

use super::{BitSimulator, RunSetup, SatSimulator, StepPolicy};
use crate::base::trace::State;
use crate::instance::fixtures::forever;
use crate::instance::{Answer, Dynamics, Encoding, Finder, Random};

const SIZES: [u32; 2] = [2, 4];

/// Each step marks another node. The term says that all are marked.
fn marking() -> (Terms, Dynamics, Term) {
    let mut model = syntax::parse(
        "sort node  mutable marked(node)  init !marked(N)
         transition mark(n: node) { require !marked(n)  marked(n) := true }
         safety marked(N)",
    )
    .unwrap();
    let dynamics = Dynamics::new(&mut model.terms, &model.statement).unwrap();
    (model.terms, dynamics, model.statement.safety[0].term)
}

fn marks<'a>(states: impl IntoIterator<Item = &'a State>) -> Vec<u32> {
    states.into_iter().map(|state| state.tables[0].iter().sum()).collect()
}

#[test]
fn a_run_by_the_solver_says_why_it_ends() {
    let (terms, dynamics, _) = marking();
    let finder = Finder::randomised(&terms, &SIZES, 1, &forever());
    let mut simulator = SatSimulator::new(&terms, &dynamics, &[], finder, Random::new(1));
    let start = State { tables: vec![vec![0; 4]] };
    for has_even_arguments in [false, true] {
        let policy = StepPolicy { has_even_arguments, ..StepPolicy::default() };
        assert_eq!(simulator.run(&terms, &start, 3, policy).end, Answer::Found);
        let run = simulator.run(&terms, &start, 9, policy);
        assert_eq!(run.end, Answer::Impossible);
        assert_eq!(marks(run.steps.iter().map(|(_, state)| state)), [1, 2, 3, 4]);
    }
}

#[test]
fn a_spared_sort_is_used_from_below() {
    let (terms, dynamics, _) = marking();
    let finder = Finder::randomised(&terms, &SIZES, 1, &forever());
    let mut simulator = SatSimulator::new(&terms, &dynamics, &[], finder, Random::new(1));
    let policy = StepPolicy { spared: &[kernel::Sort(1)], ..StepPolicy::default() };
    let run = simulator.run(&terms, &State { tables: vec![vec![0; 4]] }, 9, policy);
    assert_eq!(Vec::from_iter(run.steps.iter().map(|(taken, _)| taken.args[0])), [0, 1, 2, 3]);
}

#[test]
fn a_run_by_circuits_reaches_its_target_without_idling() {
    let (mut terms, dynamics, all_marked) = marking();
    let guards = dynamics.guards(&mut terms).unwrap();
    let deadline = &forever();
    let encoding = Encoding::new(&terms, &dynamics, &[], &SIZES, deadline).unwrap();
    let target = encoding.test(&terms, all_marked, deadline).unwrap();
    let setup = RunSetup { dynamics: &dynamics, guards: &guards, watch: None, seed: 1, deadline };
    let mut simulator = BitSimulator::new(&terms, encoding, setup).unwrap();
    assert!(simulator.run_to(&target, 3, deadline).is_none());
    let run = simulator.run_to(&target, 20, deadline).unwrap();
    let trace = run.trace(&terms, &dynamics, simulator.encoding(), &[]).unwrap();
    assert_eq!(marks(&trace.states), [0, 1, 2, 3, 4]);
}
