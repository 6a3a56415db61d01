//! Looks for a small model, trying sizes in increasing order.

use kernel::{Term, Terms};
use rustc_hash::FxHashSet;

use super::circuit::Answer;
use super::evaluate::Evaluator;
use super::finder::Finder;
use super::sizes::Sizing;
use super::structure::Structure;
use super::symmetry::break_symmetry;
use crate::base::control::Deadline;
use crate::base::has_numbers;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The most elements in a sort.
    pub largest: u32,
    /// The conflicts that the solver may spend at one choice of sizes.
    pub conflicts: u64,
    /// The work for all the sizes together, until a model is found; and as much again to shrink it.
    pub work: u64,
    /// Whether to make as few tuples true as possible, for a reader's sake.
    pub minimise: bool,
}

/// Takes the work that it does off the effort.
fn solved(
    terms: &Terms,
    formulas: &[Term],
    sizes: &[u32],
    effort: &mut Effort,
    deadline: &Deadline,
) -> Option<Finder> {
    let mut finder = Finder::new(terms, sizes, deadline);
    (finder.conflicts, finder.allowance) = (effort.conflicts, effort.work);
    formulas.iter().for_each(|&formula| finder.assert(terms, formula));
    break_symmetry(&mut finder, terms);
    let answer = finder.solve(&[]);
    effort.work = effort.work.saturating_sub(finder.work());
    (answer == Answer::Found && is_exact(terms, formulas, &finder)).then_some(finder)
}

/// Whether the last model found is one of the formulas beyond the ends of its windows too.
fn is_exact(terms: &Terms, formulas: &[Term], finder: &Finder) -> bool {
    !has_numbers(terms) || {
        let found = finder.structure();
        let mut evaluator = Evaluator::exact(terms);
        formulas.iter().all(|&formula| evaluator.holds(terms, formula, found.world()))
    }
}

fn finish(terms: &Terms, formulas: &[Term], mut finder: Finder, effort: Effort) -> Structure {
    let found = finder.structure();
    if !effort.minimise {
        return found;
    }
    finder.allowance = u64::MAX;
    finder.minimise(&[]);
    if is_exact(terms, formulas, &finder) { finder.structure() } else { found }
}

/// A model of the closed formulas with exactly these sizes.
pub(crate) fn model_at(
    terms: &Terms,
    formulas: &[Term],
    sizes: &[u32],
    effort: Effort,
    deadline: &Deadline,
) -> Option<Structure> {
    solved(terms, formulas, sizes, &mut effort.clone(), deadline)
        .map(|finder| finish(terms, formulas, finder, effort))
}

/// A model of the closed formulas in which no one sort can lose an element. `None` shows nothing.
pub(crate) fn smallest_model(
    terms: &Terms,
    formulas: &[Term],
    effort: Effort,
    deadline: &Deadline,
) -> Option<Structure> {
    let mut tried = FxHashSet::default();
    let mut attempt = |sizes: Vec<u32>, left: &mut Effort| {
        let fresh = left.work > 0 && !deadline.passed() && tried.insert(sizes.clone());
        fresh.then(|| solved(terms, formulas, &sizes, left, deadline)).flatten()
    };
    let sizing = Sizing::new(terms, formulas);
    let mut finding = effort;
    let mut shrinking = effort;
    let mut best =
        sizing.up_to(effort.largest).find_map(|domains| attempt(domains.into_sizes(), &mut finding))?;
    for &sort in sizing.open_sorts() {
        let mut smaller = (1..best.domains()[sort].size()).map(|size| {
            let mut domains = best.domains().clone();
            domains.set_size(sort, size);
            domains.into_sizes()
        });
        if let Some(finder) = smaller.find_map(|sizes| attempt(sizes, &mut shrinking)) {
            best = finder;
        }
    }
    Some(finish(terms, formulas, best, effort))
}

#[cfg(test)]
mod tests {
    use super::{Effort, smallest_model};
    use crate::instance::Evaluator;
    use crate::instance::fixtures::{axioms, forever};

    #[test]
    fn the_smallest_model_has_few_elements_and_few_tuples() {
        let (terms, formulas) = axioms(
            "sort a sort b immutable function f(a): b immutable relation r(a, b) immutable constant spare: b
             axiom exists x: a, y: a. x != y & r(x, f(y))
             axiom f(X) = f(Y) -> X = Y
             axiom f(X) != spare",
        );
        let found = smallest_model(
            &terms,
            &formulas,
            Effort { largest: 5, conflicts: 1000, work: u64::MAX, minimise: true },
            &forever(),
        )
        .unwrap();
        assert_eq!(found.sizes, [2, 2, 3]);
        assert_eq!(found.now.tables[1].iter().sum::<u32>(), 1);
        assert!(formulas.iter().all(|&formula| Evaluator::default().holds(&terms, formula, found.world())));
    }
}
