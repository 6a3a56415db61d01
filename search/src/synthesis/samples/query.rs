//! What may be asked of a state or a step, and its gates in a circuit.

use kernel::{Result, Tense, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::Rank;

use crate::instance::measure::{Change, Measure, OpenStep, Pair, compare, is_unwieldy};
use crate::instance::{Bit, Finder, Value};

/// Asks for a state, or a step, that meets all these conditions.
#[derive(Clone, Default)]
pub struct Query<'a> {
    pub holds: Vec<Term>,
    pub step: bool,
    /// None of these is reduced.
    pub unreduced: &'a [Rank],
    /// Unless it is empty, the lexicographic product of these is not conserved.
    pub grows: &'a [Rank],
}

impl<'a> Query<'a> {
    pub fn state(holds: Vec<Term>) -> Query<'a> {
        Query { holds, ..Query::default() }
    }

    pub fn step(holds: Vec<Term>) -> Query<'a> {
        Query { holds, step: true, ..Query::default() }
    }

    pub fn growth(unreduced: &'a [Rank], grows: &'a [Rank]) -> Query<'a> {
        Query { holds: Vec::new(), step: true, unreduced, grows }
    }

    /// The same question, about the tail of some lemmas.
    pub fn within(&self, terms: &mut Terms, tail: &[Term]) -> Result<Query<'a>> {
        let mut holds = Vec::new();
        for &lemma in tail {
            match (terms.tense(lemma), self.step) {
                (Tense::Step, false) => {}
                (Tense::State, true) => holds.extend([lemma, terms.prime(lemma)?]),
                _ => holds.push(lemma),
            }
        }
        holds.extend(&self.holds);
        Ok(Query { holds, ..*self })
    }

    /// Whether its rankings can be compared at these sizes.
    pub fn fits(&self, terms: &Terms, sizes: &[u32]) -> bool {
        !self.unreduced.iter().chain(self.grows).any(|rank| is_unwieldy(terms, rank, sizes))
    }
}

/// The part of a query that leaves it without an answer, and with it every query that asks more.
pub struct Core {
    holds: Vec<Term>,
    step: bool,
    unreduced: Vec<Rank>,
    grows: Vec<Rank>,
}

impl Core {
    /// `is_needed` is asked of the conditions by their numbers, in the order of [`Conditions::bits`].
    pub fn of(query: &Query, is_needed: impl Fn(usize) -> bool) -> Core {
        let holds = query.holds.iter().zip(0..);
        let ranks = query.unreduced.iter().zip(query.holds.len()..);
        Core {
            holds: holds.filter(|&(_, number)| is_needed(number)).map(|(&formula, _)| formula).collect(),
            step: query.step,
            unreduced: ranks.filter(|&(_, number)| is_needed(number)).map(|(rank, _)| rank.clone()).collect(),
            grows: query.grows.to_vec(),
        }
    }

    pub fn settles(&self, query: &Query) -> bool {
        self.holds.iter().rev().all(|formula| query.holds.contains(formula))
            && (query.step || !self.step)
            && (self.grows.is_empty() || self.grows == query.grows)
            && self.unreduced.iter().all(|rank| query.unreduced.contains(rank))
    }
}

/// The rankings that one finder has compared so far.
#[derive(Default)]
pub struct Conditions(FxHashMap<Rank, Change<Bit>>);

impl Conditions {
    /// All that the query asks of the first two states, but for being a step.
    pub fn bits(&mut self, terms: &Terms, finder: &mut Finder, params: &[Value], query: &Query) -> Vec<Bit> {
        let mut bits: Vec<Bit> =
            query.holds.iter().map(|&formula| finder.ground(terms, formula, 0, &[])).collect();
        let step = &mut OpenStep { finder, params };
        bits.extend(query.unreduced.iter().map(|rank| !self.change(terms, step, rank).reduced));
        if !query.grows.is_empty() {
            let grows = query.grows.iter().rev().fold(Bit::FALSE, |later, rank| {
                let change = self.change(terms, step, rank);
                let left_to_later = step.finder.and(vec![!change.reduced, later]);
                step.finder.or(vec![!change.conserved, left_to_later])
            });
            bits.push(grows);
        }
        bits
    }

    fn change(&mut self, terms: &Terms, step: &mut OpenStep, rank: &Rank) -> Change<Bit> {
        if let Some(&change) = self.0.get(rank) {
            return change;
        }
        let measure = Measure::read(step, terms, rank);
        *self.0.entry(rank.clone()).or_insert(compare(step, &measure, Pair::ROOT))
    }
}
