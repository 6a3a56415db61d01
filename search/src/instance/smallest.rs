//! Looks for a small model, trying sizes in increasing order.

use std::collections::{BTreeMap, BTreeSet};

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use super::circuit::Answer;
use super::evaluate::Evaluator;
use super::finder::Finder;
use super::naturals::naturals;
use super::structure::{Structure, tuples, uniform_sizes};
use super::symmetry::break_symmetry;
use crate::base::control::Deadline;
use crate::base::has_free_size;
use crate::base::hypotheses;

/// Sizes up to this are reached by counting up.
const FEW: u32 = 3;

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

/// The sorts of free size that the formulas mention.
pub(crate) fn open_sorts(terms: &Terms, formulas: &[Term]) -> Vec<Sort> {
    let mut sorts = Vec::new();
    for term in subterms(terms, formulas.iter().copied()) {
        sorts.push(terms.sort(term));
        if let Op::Forall(bound) = &terms.node(term).op {
            sorts.extend(bound);
        }
    }
    sorts.retain(|&sort| has_free_size(terms, sort));
    sorts.sort_unstable();
    sorts.dedup();
    sorts
}

/// Sizes worth trying for the formulas whose largest sort has `largest` elements, smallest
/// first. With many sorts, these are only the ones close to uniform.
pub(crate) fn size_vectors(terms: &Terms, formulas: &[Term], largest: u32) -> Vec<Vec<u32>> {
    let mut sorts = open_sorts(terms, formulas);
    let floors = crowded_sorts(terms, formulas);
    sorts.retain(|sort| floors.iter().all(|(crowded, _)| crowded != sort));
    let mut choices: Vec<Vec<u32>> = Vec::new();
    if u64::from(largest).saturating_pow(sorts.len() as u32) <= 36 {
        let below = tuples(&[largest], &vec![Sort(0); sorts.len()]);
        choices.extend(below.map(|tuple| tuple.iter().map(|size| size + 1).collect()));
    } else {
        choices.push(vec![largest; sorts.len()]);
        for odd in 0..sorts.len() {
            for (usual, other) in [(largest - 1, largest), (largest, largest - 1)] {
                choices
                    .push((0..sorts.len()).map(|index| if index == odd { other } else { usual }).collect());
            }
        }
    }
    let is_new = !floors.is_empty() && largest > FEW;
    choices
        .retain(|choice| choice.iter().copied().max().unwrap_or(if is_new { largest } else { 1 }) == largest);
    choices.sort_by_key(|choice| (choice.iter().sum::<u32>(), choice.clone()));
    choices.dedup();
    let windows: Vec<(Sort, u32)> = naturals(terms)
        .iter()
        .filter(|natural| sorts.contains(&natural.sort))
        .map(|natural| (natural.sort, natural.headroom + natural.room_for_numerals(terms, formulas)))
        .collect();
    let complete = |choice: Vec<u32>| {
        let mut sizes = uniform_sizes(terms, 1);
        sorts.iter().zip(choice).for_each(|(sort, size)| sizes[sort.0 as usize] = size);
        windows.iter().for_each(|&(sort, more)| sizes[sort.0 as usize] += more);
        floors.iter().for_each(|&(sort, floor)| sizes[sort.0 as usize] = floor + largest.saturating_sub(FEW));
        sizes
    };
    choices.into_iter().map(complete).collect()
}

/// The sorts in which the formulas say outright that more than a few constants differ, as a model
/// without enums does of its program counters; each with that number.
fn crowded_sorts(terms: &Terms, formulas: &[Term]) -> Vec<(Sort, u32)> {
    let mut different = BTreeSet::new();
    for part in formulas.iter().flat_map(|&formula| hypotheses(terms, formula)) {
        if let (Op::Not, [inner]) = (&terms.node(part).op, &terms.node(part).args[..])
            && let (Op::Eq, &[left, right]) = (&terms.node(*inner).op, &terms.node(*inner).args[..])
        {
            different.extend([(left, right), (right, left)]);
        }
    }
    let mut cliques: BTreeMap<Sort, Vec<Term>> = BTreeMap::new();
    for &(constant, _) in &different {
        let clique = cliques.entry(terms.sort(constant)).or_default();
        if clique.iter().all(|&other| different.contains(&(constant, other))) {
            clique.push(constant);
        }
    }
    let sizes = cliques.into_iter().map(|(sort, clique)| (sort, clique.len() as u32));
    sizes.filter(|&(sort, size)| size > FEW && has_free_size(terms, sort)).collect()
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
    naturals(terms).is_empty() || {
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
    let mut candidates = (1..=effort.largest).flat_map(|largest| size_vectors(terms, formulas, largest));
    let mut finding = effort;
    let mut shrinking = effort;
    let mut best = candidates.find_map(|sizes| attempt(sizes, &mut finding))?;
    for sort in open_sorts(terms, formulas) {
        let mut smaller = (1..best.sizes()[sort.0 as usize]).map(|size| {
            let mut sizes = best.sizes().to_vec();
            sizes[sort.0 as usize] = size;
            sizes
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
