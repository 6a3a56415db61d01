//! Narrows a premise, so that the prover has less in view.

use kernel::{Op, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use crate::base::control::Deadline;
use crate::finite::{Answer, Evaluator, Finder, break_symmetry, uniform_sizes};
use syntax::subterms;

/// The size of the instances on which parts of a goal are tested, and the conflicts for each test.
const SIZE: u32 = 4;
const CONFLICTS: u64 = 500;

fn symbols(terms: &Terms, formula: Term) -> FxHashSet<Symbol> {
    let applied = subterms(terms, [formula]).into_iter().filter_map(|part| match terms.node(part).op {
        Op::Now(symbol) | Op::Next(symbol) => Some(symbol),
        _ => None,
    });
    applied.collect()
}

/// The hypotheses about the step, and those that mention only symbols of the goal.
pub(crate) fn near_goal(terms: &Terms, hypotheses: &[Term], goal: Term) -> Vec<Term> {
    let allowed = symbols(terms, goal);
    let is_near = |&hypothesis: &Term| {
        terms.tense(hypothesis) == Tense::Step || symbols(terms, hypothesis).is_subset(&allowed)
    };
    hypotheses.iter().copied().filter(is_near).collect()
}

/// A finder that knows only the axioms among the hypotheses, up to symmetry. If they need one sort
/// to be larger than the others, it is.
pub(crate) fn finder(terms: &Terms, given: Term, size: u32, conflicts: u64, deadline: &Deadline) -> Finder {
    let mut axioms = crate::base::hypotheses(terms, given);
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

/// The universal formulas that the goal is a positive combination of, and that follow from `given`
/// on small instances.
pub(crate) fn likely_parts(terms: &Terms, given: Term, goal: Term, deadline: &Deadline) -> Vec<Term> {
    let (mut open, mut pending, mut seen) = (Vec::new(), vec![(goal, true)], FxHashSet::default());
    while let Some((part, positive)) = pending.pop() {
        let node = terms.node(part);
        match node.op {
            _ if !seen.insert((part, positive)) => {}
            Op::Not => pending.push((node.args[0], !positive)),
            Op::And | Op::Or => pending.extend(node.args.iter().map(|&arg| (arg, positive))),
            Op::Forall(_) if positive => open.push(part),
            _ => {}
        }
    }
    let mut finder = finder(terms, given, SIZE, CONFLICTS, deadline);
    finder.assert(terms, given);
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
