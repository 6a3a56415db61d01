//! Narrows a premise, so that the prover has less in view.

use kernel::{Op, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use crate::base::control::Deadline;
use crate::finite::{Answer, Evaluator, Finder, break_symmetry, uniform_sizes};
use crate::prover::Implication;

/// The size of the instances on which parts of a goal are tested, and the conflicts for each test.
const SIZE: u32 = 4;
const CONFLICTS: u64 = 500;

/// A finder that knows only the axioms among the hypotheses, up to symmetry. If they need one sort
/// to be larger than the others, it is.
pub(crate) fn finder(terms: &Terms, given: Term, size: u32, conflicts: u64, deadline: &Deadline) -> Finder {
    axiomatic(terms, crate::base::hypotheses(terms, given), size, conflicts, deadline)
}

fn axiomatic(terms: &Terms, mut axioms: Vec<Term>, size: u32, conflicts: u64, deadline: &Deadline) -> Finder {
    axioms.retain(|&axiom| terms.tense(axiom) == Tense::Rigid && terms.params_below(axiom) == 0);
    let at = |sizes: &[u32]| {
        let mut finder = Finder::new(terms, sizes, deadline);
        finder.conflicts = conflicts;
        axioms.iter().for_each(|&axiom| finder.assert(terms, axiom));
        break_symmetry(&mut finder, terms);
        finder
    };
    let (uniform, larger) = (uniform_sizes(terms, size), uniform_sizes(terms, size + 1));
    let mut first = at(&uniform);
    if first.solve(&[]) == Answer::Found {
        return first;
    }
    let open_sorts = (0..uniform.len()).filter(|&sort| uniform[sort] != larger[sort]);
    let mut others =
        open_sorts.map(|sort| at(&[&uniform[..sort], &[size + 1], &uniform[sort + 1..]].concat()));
    others.find_map(|mut finder| (finder.solve(&[]) == Answer::Found).then_some(finder)).unwrap_or(first)
}

/// The universal formulas that the goal is a positive combination of, and that follow from the
/// hypotheses on small instances.
pub(crate) fn likely_parts(implication: Implication, work: u64, deadline: &Deadline) -> Vec<Term> {
    let Implication { terms, hypotheses, goal } = implication;
    let (mut open, mut pending, mut seen) = (Vec::new(), vec![(goal, true)], FxHashSet::default());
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
    let mut finder = axiomatic(terms, hypotheses.to_vec(), SIZE, CONFLICTS, deadline);
    finder.allowance = work;
    hypotheses.iter().for_each(|&hypothesis| finder.assert(terms, hypothesis));
    let (mut likely, mut evaluator) = (Vec::new(), Evaluator::default());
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
