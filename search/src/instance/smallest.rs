//! Looks for a small model, trying sizes in increasing order.

use kernel::{Sort, Term, Terms};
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
    let finder =
        ModelSearch::new(terms, formulas, effort, deadline).solve(sizes, &mut effort.work.clone())?;
    Some(finish(terms, formulas, finder, effort))
}

/// A model of the closed formulas in which no one sort can lose an element. `None` shows nothing.
pub(crate) fn smallest_model(
    terms: &Terms,
    formulas: &[Term],
    effort: Effort,
    deadline: &Deadline,
) -> Option<Structure> {
    ModelSearch::new(terms, formulas, effort, deadline).smallest()
}

/// The search for a model of some closed formulas, at any sizes.
pub(crate) struct ModelSearch<'a> {
    terms: &'a Terms,
    formulas: &'a [Term],
    effort: Effort,
    deadline: &'a Deadline,
    sizing: Sizing,
    /// The sizes that need no further try.
    tried: FxHashSet<Vec<u32>>,
    /// The sizes at which there is certainly none, for the sorts of free size that the formulas mention.
    pub excluded: Vec<Vec<(Sort, u32)>>,
}

impl<'a> ModelSearch<'a> {
    pub fn new(terms: &'a Terms, formulas: &'a [Term], effort: Effort, deadline: &'a Deadline) -> Self {
        let sizing = Sizing::new(terms, formulas);
        ModelSearch {
            terms,
            formulas,
            effort,
            deadline,
            sizing,
            tried: FxHashSet::default(),
            excluded: Vec::new(),
        }
    }

    /// Counts the sizes up.
    pub fn smallest(&mut self) -> Option<Structure> {
        let mut finding = self.effort.work;
        let mut shrinking = self.effort.work;
        let mut best = None;
        for largest in 1..=self.effort.largest {
            let mut instances = self.sizing.with_largest(largest).into_iter();
            best = instances.find_map(|domains| self.solve(domains.sizes(), &mut finding));
            if best.is_some() || finding == 0 {
                break;
            }
        }
        let mut best = best?;
        for sort in self.sizing.open_sorts().to_vec() {
            let mut smaller = (1..best.domains()[sort].size()).map(|size| resized(&best, sort, size));
            if let Some(finder) = smaller.find_map(|sizes| self.solve(&sizes, &mut shrinking)) {
                best = finder;
            }
        }
        Some(finish(self.terms, self.formulas, best, self.effort))
    }

    /// For a model that may be too large to count up to, since just below its sizes the solver faces a pigeonhole
    /// problem. Doubles the sizes up to the `likely` ones.
    pub fn within(&mut self, likely: &[u32]) -> Option<Structure> {
        let open = self.sizing.open_sorts().to_vec();
        let largest = open.iter().map(|sort| likely[sort.0 as usize]).max().unwrap_or(1);
        let mut bounds =
            (0..largest.ilog2().saturating_sub(1).max(1)).rev().map(|halvings| largest >> halvings);
        let found = bounds.find_map(|bound| {
            let mut sizes = likely.to_vec();
            open.iter().for_each(|sort| sizes[sort.0 as usize] = sizes[sort.0 as usize].min(bound));
            self.solve(&sizes, &mut self.effort.work.saturating_mul(3))
        })?;
        let best = self.bisect(found.sizes().to_vec()).unwrap_or(found);
        Some(finish(self.terms, self.formulas, best, self.effort))
    }

    /// A model that is no larger than this one.
    pub fn shrunk(&mut self, model: Structure) -> Structure {
        let smaller = self.bisect(model.sizes.clone());
        match smaller.or_else(|| self.solve(&model.sizes, &mut self.effort.work.clone())) {
            Some(finder) => finish(self.terms, self.formulas, finder, self.effort),
            None => model,
        }
    }

    /// A model with less than these sizes, at which there is one.
    fn bisect(&mut self, mut sizes: Vec<u32>) -> Option<Finder> {
        let mut best = None;
        for sort in self.sizing.open_sorts().to_vec() {
            let mut too_few = 0;
            while too_few + 1 < sizes[sort.0 as usize] {
                let mut smaller = sizes.clone();
                smaller[sort.0 as usize] = u32::midpoint(too_few, sizes[sort.0 as usize]);
                match self.solve(&smaller, &mut (self.effort.work / 3)) {
                    Some(finder) => (best, sizes) = (Some(finder), smaller),
                    None => too_few = smaller[sort.0 as usize],
                }
            }
        }
        best
    }

    /// Takes what it does off the `work`.
    fn solve(&mut self, sizes: &[u32], work: &mut u64) -> Option<Finder> {
        if *work == 0 || self.deadline.passed() || self.tried.contains(sizes) {
            return None;
        }
        let mut finder = Finder::new(self.terms, sizes, self.deadline);
        finder.conflicts = self.effort.conflicts;
        finder.allowance = *work;
        self.formulas.iter().for_each(|&formula| finder.assert(self.terms, formula));
        break_symmetry(&mut finder, self.terms);
        let answer = finder.solve(&[]);
        *work = work.saturating_sub(finder.work());
        if answer != Answer::Unknown || *work > 0 {
            self.tried.insert(sizes.to_vec());
        }
        if answer == Answer::Impossible {
            let open = self.sizing.open_sorts().iter();
            self.excluded.push(open.map(|&sort| (sort, sizes[sort.0 as usize])).collect());
        }
        (answer == Answer::Found && is_exact(self.terms, self.formulas, &finder)).then_some(finder)
    }
}

fn resized(finder: &Finder, sort: Sort, size: u32) -> Vec<u32> {
    let mut domains = finder.domains().clone();
    domains.set_size(sort, size);
    domains.into_sizes()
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
