//! The one choice of the sizes at which formulas are tried.
//!
//! Sizes are counted up from the smallest, as finite model finders do (Claessen and Sörensson's Paradox, 2003), but
//! with many sorts only those near to uniform are tried. A schedule picks a few of them for one purpose. It is given
//! a test, since the axioms or the inits may have no model at some sizes.
//!
//! | Module | Schedule for |
//! | --- | --- |
//! | `long_runs` | Random runs by circuits. |
//! | `sampling` | Samples of steps, and queries about them. |
//! | `traces` | Unrolling; a run to show to the user. |

mod long_runs;
mod sampling;
mod traces;

pub(crate) use sampling::{InstanceRange, SampledSizes};

use std::collections::{BTreeMap, BTreeSet};

use kernel::{Op, Sort, Tense, Term, Terms};
use syntax::subterms;

use super::domain::Domains;
use super::structure::{count, tuples};
use crate::base::{has_free_size, hypotheses, tuning};

/// What some formulas need of an instance.
pub(crate) struct Sizing {
    /// Each sort of free size has one value.
    smallest: Domains,
    open: Vec<Sort>,
    /// The open sorts that need more than a few elements, each with that number.
    floors: Vec<(Sort, u32)>,
    /// The sorts that are counted, each with the size from which on a fraction of it can be an element.
    thresholds: Vec<(Sort, u32)>,
    /// The windows, each with the further elements that the numerals need.
    numerals: Vec<(Sort, u32)>,
    /// The sizes that the user has set.
    fixed: Vec<(Sort, u32)>,
    /// For each wide symbol, the sorts of free size among its arguments.
    wide: Vec<Vec<Sort>>,
}

impl Sizing {
    pub fn new(terms: &Terms, formulas: &[Term]) -> Sizing {
        let smallest = Domains::uniform(terms, 1);
        let open = open_sorts(terms, formulas);
        let windows = smallest.windows().filter(|window| open.contains(&window.sort));
        let numerals =
            windows.map(|window| (window.sort, window.room_for_numerals(terms, formulas))).collect();
        let mut wide: Vec<Vec<Sort>> = terms.symbols().iter().map(|decl| decl.args.clone()).collect();
        wide.iter_mut().for_each(|args| args.retain(|&sort| has_free_size(terms, sort)));
        wide.retain(|args| args.len() >= tuning().wide_arity);
        let (floors, thresholds) = (crowded_sorts(terms, formulas), thresholds(terms, formulas));
        Sizing { smallest, open, floors, thresholds, numerals, fixed: Vec::new(), wide }
    }

    /// Whether the tables of the wide symbols are small enough at these sizes.
    pub fn affords(&self, sizes: &[u32]) -> bool {
        self.wide.iter().all(|args| count(sizes, args) <= tuning().wide_table_cells)
    }

    pub(super) fn keeping(self, fixed: &[(Sort, u32)]) -> Sizing {
        Sizing { fixed: fixed.to_vec(), ..self }
    }

    /// The sorts of free size that the formulas mention.
    pub fn open_sorts(&self) -> &[Sort] {
        &self.open
    }

    /// The domains, but for the sizes that the user has set.
    pub fn constrained(&self, mut domains: Domains) -> Domains {
        self.fixed.iter().for_each(|&(sort, size)| domains.set_size(sort, size));
        domains
    }

    /// A counted sort that has three elements or more gets enough for its thresholds to matter: under `n > 3 * t`, nobody
    /// is faulty among three.
    fn past_thresholds(&self, mut domains: Domains) -> Domains {
        for &(sort, least) in &self.thresholds {
            let size = domains[sort].size();
            domains.set_size(sort, if size < 3 { size } else { size.max(least) });
        }
        self.constrained(domains)
    }

    /// Each sort of free size has so many values, whether or not the formulas mention it.
    pub fn uniform(&self, values: u32) -> Domains {
        self.constrained(self.smallest.clone().with_values(self.smallest.sorts(), values))
    }

    /// The instances worth trying whose largest sort has `largest` values, smallest first.
    pub fn with_largest(&self, largest: u32) -> Vec<Domains> {
        let mut counted = self.open.clone();
        counted.retain(|sort| self.floors.iter().all(|(crowded, _)| crowded != sort));
        // With no sort to count up, there is a new instance only at first, and when the floors rise.
        let floors_rise = !self.floors.is_empty() && largest > tuning().counted_size;
        if counted.is_empty() && largest > 1 && !floors_rise {
            return Vec::new();
        }
        let mut all: Vec<Domains> = Vec::new();
        for choice in choices(counted.len(), largest) {
            let mut domains = self.smallest.clone();
            for (&sort, values) in counted.iter().zip(choice) {
                domains = domains.with_values([sort], values);
            }
            for &(sort, room) in &self.numerals {
                domains = domains.with_more([sort], room);
            }
            for &(sort, floor) in &self.floors {
                domains.set_size(sort, floor + largest.saturating_sub(tuning().counted_size));
            }
            let domains = self.constrained(domains);
            if all.iter().all(|other| other.sizes() != domains.sizes()) {
                all.push(domains);
            }
        }
        all
    }

    /// Those of [`Sizing::with_largest`], from 1 on.
    pub fn up_to(&self, largest: u32) -> impl Iterator<Item = Domains> {
        (1..=largest).flat_map(|largest| self.with_largest(largest))
    }
}

/// Lists of `length` numbers, of which the largest is `largest`, by increasing sum.
fn choices(length: usize, largest: u32) -> Vec<Vec<u32>> {
    let mut choices: Vec<Vec<u32>> = Vec::new();
    if u64::from(largest).saturating_pow(length as u32) <= tuning().size_choices {
        let below = tuples(&[largest], &vec![Sort(0); length]);
        choices.extend(below.map(|tuple| tuple.iter().map(|size| size + 1).collect()));
    } else {
        choices.push(vec![largest; length]);
        for odd in 0..length {
            for (usual, other) in [(largest - 1, largest), (largest, largest - 1)] {
                choices.push((0..length).map(|index| if index == odd { other } else { usual }).collect());
            }
        }
    }
    choices.retain(|choice| choice.is_empty() || choice.contains(&largest));
    choices.sort_by_key(|choice| (choice.iter().sum::<u32>(), choice.clone()));
    choices.dedup();
    choices
}

fn open_sorts(terms: &Terms, formulas: &[Term]) -> Vec<Sort> {
    let mut sorts = Vec::new();
    for term in subterms(terms, formulas.iter().copied()) {
        sorts.push(terms.sort(term));
        sorts.extend(terms.node(term).op.binders());
    }
    sorts.retain(|&sort| has_free_size(terms, sort));
    sorts.sort_unstable();
    sorts.dedup();
    sorts
}

/// One more than the largest factor of an immutable integer, for each sort over which an immutable sum ranges.
fn thresholds(terms: &Terms, formulas: &[Term]) -> Vec<(Sort, u32)> {
    if terms.int().is_none() {
        return Vec::new();
    }
    let mut rigid = subterms(terms, formulas.iter().copied());
    rigid.retain(|&part| terms.tense(part) == Tense::Rigid);
    let factors = rigid.iter().filter_map(|&part| match terms.node(part).op {
        Op::Multiply(factor) => u32::try_from(factor.unsigned_abs()).ok(),
        _ => None,
    });
    let least =
        factors.filter(|&factor| factor < tuning().threshold_size).max().map_or(0, |factor| factor + 1);
    let sums = rigid.iter().map(|&part| &terms.node(part).op).filter(|op| matches!(op, Op::Sum(_)));
    let counted =
        sums.flat_map(Op::binders).filter(|&&sort| has_free_size(terms, sort) && terms.int() != Some(sort));
    counted.map(|&sort| (sort, least)).collect()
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
    sizes.filter(|&(sort, size)| size > tuning().counted_size && has_free_size(terms, sort)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::fixtures::axioms;

    fn sizes(sizing: &Sizing, largest: u32) -> Vec<Vec<u32>> {
        sizing.up_to(largest).map(Domains::into_sizes).collect()
    }

    #[test]
    fn only_the_sorts_that_are_mentioned_and_not_set_are_counted_up() {
        let (terms, formulas) = axioms("sort a, b, unused  immutable r(a, b)  axiom r(X, Y)");
        let sizing = Sizing::new(&terms, &formulas);
        assert_eq!(sizes(&sizing, 2), [[2, 1, 1, 1], [2, 1, 2, 1], [2, 2, 1, 1], [2, 2, 2, 1]]);
        let sizing = sizing.keeping(&[(Sort(2), 5)]);
        let set: Vec<_> = sizing.with_largest(2).into_iter().map(Domains::into_sizes).collect();
        assert_eq!(set, [[2, 1, 5, 1], [2, 2, 5, 1]]);
    }

    #[test]
    fn a_sort_starts_with_room_for_its_distinct_constants() {
        let (terms, formulas) = axioms(
            "sort s  immutable a: s, b: s, c: s, d: s  axiom a != b & a != c & a != d & b != c & b != d & c != d",
        );
        assert_eq!(sizes(&Sizing::new(&terms, &formulas), 4), [[2, 4], [2, 5]]);
    }
}
