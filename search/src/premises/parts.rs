//! The parts of a goal that are worth proving on their own.

use kernel::{Op, Term};
use rustc_hash::FxHashSet;

use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::{Answer, Evaluator, axiomatic_finder};
use crate::prover::Implication;

/// The universal formulas that the goal is a positive combination of, and that follow from the
/// hypotheses on small instances.
pub(crate) fn likely_parts(implication: Implication, work: u64, deadline: &Deadline) -> Vec<Term> {
    let Implication { terms, hypotheses, goal } = implication;
    let mut open = Vec::new();
    let mut pending = vec![(goal, true)];
    let mut seen = FxHashSet::default();
    while let Some((part, positive)) = pending.pop() {
        let node = terms.node(part);
        match node.op {
            _ if !seen.insert((part, positive)) => {}
            Op::Not => pending.push((node.args[0], !positive)),
            Op::And | Op::Or => pending.extend(node.args.iter().map(|&arg| (arg, positive))),
            Op::Forall(_) if positive && part != goal => open.push(part),
            _ => {}
        }
    }
    if open.is_empty() {
        return open;
    }
    let mut finder =
        axiomatic_finder(terms, hypotheses, tuning().part_instance, tuning().part_conflicts, deadline);
    finder.allowance = work;
    hypotheses.iter().for_each(|&hypothesis| finder.assert(terms, hypothesis));
    let mut likely = Vec::new();
    let mut evaluator = Evaluator::default();
    while let Some(part) = open.pop() {
        let holds = finder.ground(terms, part, 0, &[]);
        if finder.solve(&[!holds]) == Answer::Found {
            let found = finder.structure();
            open.retain(|&other| evaluator.holds(terms, other, found.world()));
        } else {
            likely.push(part);
        }
    }
    likely
}
