//! The states and steps that every candidate is tried on before a solver sees it.

use std::rc::Rc;

use kernel::{Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Rank;

use super::system::Pool;
use crate::base::trace::State;
use crate::instance::measure::{Change, KnownStep, Measure, Pair, Plain, compare};
use crate::instance::{Evaluator, Params, Structure, World};

/// A state, with values for the property's parameters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Situation {
    pub sizes: Vec<u32>,
    pub state: State,
    pub params: Params,
}

impl Situation {
    pub fn world(&self) -> World<'_> {
        World { sizes: &self.sizes, now: &self.state, next: &self.state, params: &self.params }
    }
}

/// The numbers of two situations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SampledStep {
    pub before: usize,
    pub after: usize,
}

/// A list without repeats. An entry is certain if a run of the system led to it; the others are
/// there because no invariant was found that rules them out.
pub struct Entries<T> {
    list: Vec<T>,
    certain: FxHashMap<T, bool>,
}

impl<T: Copy + Eq + std::hash::Hash> Entries<T> {
    fn new() -> Entries<T> {
        Entries { list: Vec::new(), certain: FxHashMap::default() }
    }

    /// Oldest first.
    pub fn list(&self) -> &[T] {
        &self.list
    }

    fn add(&mut self, entry: T, certain: bool) {
        if !self.certain.contains_key(&entry) {
            self.list.push(entry);
        }
        *self.certain.entry(entry).or_default() |= certain;
    }

    pub fn contains(&self, entry: T) -> bool {
        self.certain.contains_key(&entry)
    }

    pub fn is_certain(&self, entry: T) -> bool {
        self.certain.get(&entry) == Some(&true)
    }

    fn retain(&mut self, mut is_kept: impl FnMut(T) -> bool) {
        self.list.retain(|&entry| is_kept(entry) || self.certain.remove(&entry).is_none());
    }

    fn forget_uncertain(&mut self) {
        self.certain.retain(|_, certain| *certain);
        self.list.retain(|entry| self.certain.contains_key(entry));
    }
}

pub struct Samples {
    situations: Vec<Rc<Situation>>,
    numbers: FxHashMap<Rc<Situation>, usize>,
    reached: Entries<usize>,
    waiting: Entries<usize>,
    steps: Entries<SampledStep>,
    evaluator: Evaluator,
    changes: FxHashMap<Rank, FxHashMap<SampledStep, Change<bool>>>,
    refuting: FxHashSet<SampledStep>,
    /// The lemmas of earlier phases. Waiting samples, and answers to queries about them, keep to these.
    tail: Vec<Term>,
}

impl Samples {
    pub fn new() -> Samples {
        Samples {
            situations: Vec::new(),
            numbers: FxHashMap::default(),
            reached: Entries::new(),
            waiting: Entries::new(),
            steps: Entries::new(),
            evaluator: Evaluator::default(),
            changes: FxHashMap::default(),
            refuting: FxHashSet::default(),
            tail: Vec::new(),
        }
    }

    pub fn situation(&self, number: usize) -> Rc<Situation> {
        self.situations[number].clone()
    }

    pub fn number(&mut self, situation: Situation) -> usize {
        *self.numbers.entry(Rc::new(situation)).or_insert_with_key(|situation| {
            self.situations.push(situation.clone());
            self.situations.len() - 1
        })
    }

    /// Numbers both states of a structure, without adding them to a pool.
    pub fn step(&mut self, Structure { sizes, now, next, params }: Structure) -> SampledStep {
        let before = self.number(Situation { sizes: sizes.clone(), state: now, params: params.clone() });
        SampledStep { before, after: self.number(Situation { sizes, state: next, params }) }
    }

    pub fn structure(&self, step: SampledStep) -> Structure {
        let Situation { sizes, state, params } = (*self.situations[step.before]).clone();
        Structure { sizes, now: state, next: self.situations[step.after].state.clone(), params }
    }

    pub fn pool(&self, pool: Pool) -> &Entries<usize> {
        match pool {
            Pool::Reached => &self.reached,
            Pool::Waiting => &self.waiting,
        }
    }

    /// The steps during which the goal is awaited.
    pub fn steps(&self) -> &Entries<SampledStep> {
        &self.steps
    }

    /// The number of elements in a situation's instance.
    pub fn size(&self, number: usize) -> u32 {
        self.situations[number].sizes.iter().sum()
    }

    pub fn add_state(&mut self, pool: Pool, number: usize, certain: bool) {
        self.reached.add(number, certain);
        if pool == Pool::Waiting {
            self.waiting.add(number, certain);
        }
    }

    pub fn add_step(&mut self, pool: Pool, step: SampledStep, certain: bool) {
        self.add_state(pool, step.before, certain);
        self.add_state(pool, step.after, certain);
        if pool == Pool::Waiting {
            self.steps.add(step, certain);
        }
    }

    /// Adds a step that has refuted a candidate, and so is likely to refute the next one.
    pub fn add_refuting(&mut self, pool: Pool, step: SampledStep, certain: bool) {
        self.add_step(pool, step, certain);
        self.refuting.insert(step);
    }

    pub fn has_refuted(&self, step: SampledStep) -> bool {
        self.refuting.contains(&step)
    }

    /// Gives stronger invariants their chance to rule out what weaker ones could not.
    pub fn forget_uncertain(&mut self) {
        self.reached.forget_uncertain();
        self.waiting.forget_uncertain();
        self.steps.forget_uncertain();
    }

    pub fn tail(&self) -> &[Term] {
        &self.tail
    }

    pub fn set_tail(&mut self, terms: &Terms, lemmas: Vec<Term>) {
        self.tail = lemmas;
        self.keep_to_tail(terms);
    }

    /// Drops the waiting samples that are outside the tail.
    pub fn keep_to_tail(&mut self, terms: &Terms) {
        for lemma in self.tail.clone() {
            let is_of_steps = terms.tense(lemma) == Tense::Step;
            let mut waiting = std::mem::replace(&mut self.waiting, Entries::new());
            waiting.retain(|number| is_of_steps || self.holds(terms, lemma, number));
            let mut steps = std::mem::replace(&mut self.steps, Entries::new());
            steps.retain(|step| {
                waiting.contains(step.before)
                    && waiting.contains(step.after)
                    && (!is_of_steps || self.holds_of(terms, lemma, step))
            });
            (self.waiting, self.steps) = (waiting, steps);
        }
    }

    pub fn holds(&mut self, terms: &Terms, formula: Term, number: usize) -> bool {
        self.evaluator.holds(terms, formula, self.situations[number].world())
    }

    pub fn holds_of(&mut self, terms: &Terms, formula: Term, step: SampledStep) -> bool {
        let world =
            World { next: &self.situations[step.after].state, ..self.situations[step.before].world() };
        self.evaluator.holds(terms, formula, world)
    }

    pub fn measure(&mut self, terms: &Terms, rank: &Rank, step: SampledStep) -> Measure<bool> {
        let before = &self.situations[step.before];
        let world = World { next: &self.situations[step.after].state, ..before.world() };
        Measure::read(
            &mut KnownStep { evaluator: &mut self.evaluator, world, first: before.params.len() },
            terms,
            rank,
        )
    }

    /// How each step changes a ranking.
    pub fn changes(&mut self, terms: &Terms, rank: &Rank, steps: &[SampledStep]) -> Vec<Change<bool>> {
        let mut known = self.changes.remove(rank).unwrap_or_default();
        let change = |&step: &SampledStep| {
            *known
                .entry(step)
                .or_insert_with(|| compare(&mut Plain, &self.measure(terms, rank, step), Pair::ROOT))
        };
        let changes = steps.iter().map(change).collect();
        self.changes.insert(rank.clone(), known);
        changes
    }

    /// The steps that none of the rankings reduces, and whether their lexicographic product is
    /// conserved by all steps.
    pub fn unreduced(&mut self, terms: &Terms, ranks: &[Rank]) -> (Vec<SampledStep>, bool) {
        let mut steps = self.steps.list.clone();
        let mut conserved = true;
        for rank in ranks {
            let changes = self.changes(terms, rank, &steps);
            conserved &= changes.iter().all(|change| change.conserved);
            steps = steps
                .into_iter()
                .zip(changes)
                .filter(|(_, change)| !change.reduced)
                .map(|(step, _)| step)
                .collect();
        }
        (steps, conserved)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn situation(value: u32) -> Situation {
        Situation { sizes: vec![2, 3], state: State { tables: vec![vec![value]] }, params: Params::new() }
    }

    #[test]
    fn only_what_a_run_reached_outlasts_forgetting() {
        let mut samples = Samples::new();
        let [a, b, c] = [0, 1, 2].map(|value| samples.number(situation(value)));
        assert_eq!(samples.number(situation(1)), b);
        samples.add_step(Pool::Waiting, SampledStep { before: c, after: b }, false);
        samples.add_step(Pool::Reached, SampledStep { before: a, after: b }, true);
        assert_eq!(samples.pool(Pool::Reached).list(), [c, b, a]);
        assert_eq!(samples.pool(Pool::Waiting).list(), [c, b]);

        samples.forget_uncertain();
        assert_eq!(samples.pool(Pool::Reached).list(), [b, a]);
        assert!(samples.pool(Pool::Waiting).list().is_empty() && samples.steps().list().is_empty());
    }
}
