//! The states and steps that every candidate is tried on before a solver sees it.

use std::rc::Rc;

use kernel::Terms;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Rank;

use crate::base::trace::State;
use crate::finite::measure::{Change, KnownStep, Measure, Plain};
use crate::finite::{Evaluator, Params, Structure, World};

/// A state, with values for the property's parameters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Situation {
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
pub(super) struct Step {
    pub before: usize,
    pub after: usize,
}

/// What a set of situations is for: invariants must hold of those reached, and `pending`
/// formulas of those in which the property waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pool {
    Reached,
    Waiting,
}

/// A list without repeats. An entry is certain if a run of the system led to it; the others are
/// there because no strengthening was found that rules them out.
pub(super) struct Kept<T> {
    pub list: Vec<T>,
    certain: FxHashMap<T, bool>,
}

impl<T: Copy + Eq + std::hash::Hash> Kept<T> {
    fn new() -> Kept<T> {
        Kept { list: Vec::new(), certain: FxHashMap::default() }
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

    fn forget_uncertain(&mut self) {
        self.certain.retain(|_, certain| *certain);
        self.list.retain(|entry| self.certain.contains_key(entry));
    }
}

pub(super) struct Samples {
    situations: Vec<Rc<Situation>>,
    numbers: FxHashMap<Rc<Situation>, usize>,
    reached: Kept<usize>,
    waiting: Kept<usize>,
    /// Steps during which the property waits, oldest first.
    pub steps: Kept<Step>,
    pub evaluator: Evaluator,
    changes: FxHashMap<Rank, FxHashMap<Step, Change<bool>>>,
    /// Steps that refuted a candidate. They are likely to refute the next one.
    pub refuting: FxHashSet<Step>,
}

impl Samples {
    pub fn new() -> Samples {
        Samples {
            situations: Vec::new(),
            numbers: FxHashMap::default(),
            reached: Kept::new(),
            waiting: Kept::new(),
            steps: Kept::new(),
            evaluator: Evaluator::default(),
            changes: FxHashMap::default(),
            refuting: FxHashSet::default(),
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
    pub fn step(&mut self, Structure { sizes, now, next, params }: Structure) -> Step {
        let before = self.number(Situation { sizes: sizes.clone(), state: now, params: params.clone() });
        Step { before, after: self.number(Situation { sizes, state: next, params }) }
    }

    pub fn structure(&self, step: Step) -> Structure {
        let Situation { sizes, state, params } = (*self.situations[step.before]).clone();
        Structure { sizes, now: state, next: self.situations[step.after].state.clone(), params }
    }

    pub fn pool(&self, pool: Pool) -> &Kept<usize> {
        match pool {
            Pool::Reached => &self.reached,
            Pool::Waiting => &self.waiting,
        }
    }

    pub fn add_state(&mut self, pool: Pool, number: usize, certain: bool) {
        self.reached.add(number, certain);
        if pool == Pool::Waiting {
            self.waiting.add(number, certain);
        }
    }

    pub fn add_step(&mut self, pool: Pool, step: Step, certain: bool) {
        self.add_state(pool, step.before, certain);
        self.add_state(pool, step.after, certain);
        if pool == Pool::Waiting {
            self.steps.add(step, certain);
        }
    }

    /// Gives stronger invariants their chance to rule out what weaker ones could not.
    pub fn forget_uncertain(&mut self) {
        self.reached.forget_uncertain();
        self.waiting.forget_uncertain();
        self.steps.forget_uncertain();
    }

    pub fn holds(&mut self, terms: &Terms, formula: kernel::Term, number: usize) -> bool {
        self.evaluator.holds(terms, formula, self.situations[number].world())
    }

    pub fn holds_of(&mut self, terms: &Terms, formula: kernel::Term, step: Step) -> bool {
        let world =
            World { next: &self.situations[step.after].state, ..self.situations[step.before].world() };
        self.evaluator.holds(terms, formula, world)
    }

    pub fn measure(&mut self, terms: &Terms, rank: &Rank, step: Step) -> Measure<bool> {
        let before = &self.situations[step.before];
        let world = World { next: &self.situations[step.after].state, ..before.world() };
        Measure::read(
            &mut KnownStep { evaluator: &mut self.evaluator, world, first: before.params.len() },
            terms,
            rank,
            &[],
        )
    }

    /// How each step changes a ranking.
    pub fn changes(&mut self, terms: &Terms, rank: &Rank, steps: &[Step]) -> Vec<Change<bool>> {
        let mut known = self.changes.remove(rank).unwrap_or_default();
        let change = |&step: &Step| {
            *known.entry(step).or_insert_with(|| self.measure(terms, rank, step).compare(&mut Plain, 0, 0))
        };
        let changes = steps.iter().map(change).collect();
        self.changes.insert(rank.clone(), known);
        changes
    }

    /// The steps that none of the rankings reduces, and whether their lexicographic product is
    /// conserved by all steps.
    pub fn unreduced(&mut self, terms: &Terms, ranks: &[Rank]) -> (Vec<Step>, bool) {
        let (mut steps, mut conserved) = (self.steps.list.clone(), true);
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
