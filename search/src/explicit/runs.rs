//! Turns a path of a graph into a trace, and has that confirmed by the evaluator, which shares no circuit with the search.

use std::time::Duration;

use kernel::Property;

use super::compile::Machine;
use super::formula::Question;
use super::graph::{Graph, Sighting};
use super::limits::{Limit, Limited, Limits};
use super::liveness::Lasso;
use super::successors::Stepper;
use super::system::System;
use crate::base::claims::{ClaimId, Counterexample};
use crate::base::control::Deadline;
use crate::base::trace::{Binding, Move, Trace};

#[derive(Clone, Copy)]
pub(super) struct Runs<'a> {
    pub system: &'a System<'a>,
    pub machine: &'a Machine,
    pub graph: &'a Graph,
}

impl Runs<'_> {
    /// A shortest run to a state or a step that breaks the claim.
    pub fn violation(self, claim: ClaimId, sighting: Sighting) -> Limited<Counterexample> {
        let statement = self.system.statement;
        let mut states = self.graph.path_to(sighting.state);
        let time = states.len() - 1;
        states.extend(sighting.next);
        let formula = match claim {
            ClaimId::Safety(number) => statement.safety[number as usize].term,
            ClaimId::Always(number) => statement.always[number as usize].term,
            ClaimId::Liveness(_) => unreachable!("a lasso refutes it"),
        };
        let trace = self.trace(&states, None);
        let claim = self.system.claim(None);
        if !claim.is_run(&trace) || claim.holds_at(&trace, formula, time) {
            return Err(Limit::Numbers);
        }
        Ok(Counterexample::of_run(trace))
    }

    pub fn lasso(self, property: &Property, question: &Question, lasso: &Lasso) -> Limited<Counterexample> {
        let mut trace = match lasso.states.iter().position(|&state| self.graph.is_dead_end(state)) {
            Some(last) => self.trace(&lasso.states[..=last], None),
            None => self.trace(&lasso.states, Some(lasso.loops_to)),
        };
        trace.bindings = Binding::all(&property.params, &question.params);
        let claim = self.system.claim(Some(property));
        claim.foresee(&mut trace);
        let triggered = claim.confirm(&trace).ok_or(Limit::Numbers)?;
        Ok(Counterexample { trace: trace.over(self.system.statement), triggered })
    }

    pub fn trace(self, states: &[usize], loops_to: Option<usize>) -> Trace {
        let layout = &self.machine.layout;
        let targets = states[1..].iter().chain(loops_to.map(|time| &states[time]));
        // Each of these states has been expanded before, so this ends.
        let limits = Limits::of_search(usize::MAX, u64::MAX, &Deadline::after(Duration::MAX));
        let mut stepper = Stepper::new(&self.machine.steps, &self.graph.states.rows, &limits);
        let taken = |(&source, &target): (&usize, &usize)| self.move_between(&mut stepper, source, target);
        Trace {
            sizes: layout.sizes().to_vec(),
            bindings: Vec::new(),
            states: states.iter().map(|&state| layout.state(self.graph.row(state))).collect(),
            moves: states.iter().zip(targets).map(taken).collect(),
            loops_to,
            shifts: Vec::new(),
        }
    }

    fn move_between(self, stepper: &mut Stepper, source: usize, target: usize) -> Move {
        let mut taken = None;
        let listed = stepper.expand(source..source + 1, &mut |next| {
            if taken.is_none() && next.row == self.graph.row(target) {
                taken = Some(next.taken());
            }
            Ok(())
        });
        listed.ok().and(taken).expect("the graph has this step")
    }
}
