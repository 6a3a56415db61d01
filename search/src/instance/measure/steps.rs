//! The steps at which a ranking's terms are read: known ones, and those that a solver chooses.

use kernel::{Sort, Term, Terms};

use super::compare::{Comparer, Pair};
use super::logic::{Change, Logic};
use super::permutations::any_permutation;
use super::tables::{Aggregation, Cases, Reader};
use crate::instance::{Bit, Evaluator, Finder, Value, World, tuples};

/// The logic of a known step.
pub(crate) struct Plain;

impl Logic for Plain {
    type Truth = bool;
    const TRUE: bool = true;
    const FALSE: bool = false;

    fn and(&mut self, left: bool, right: bool) -> bool {
        left && right
    }

    fn or(&mut self, left: bool, right: bool) -> bool {
        left || right
    }
}

impl Comparer<bool> for Plain {
    fn permuted(&mut self, over: &Aggregation<bool>, swaps: u32, at: Pair) -> Change<bool> {
        any_permutation(self, over, swaps, at)
    }
}

pub(crate) struct KnownStep<'a> {
    pub evaluator: &'a mut Evaluator,
    pub world: World<'a>,
    /// The number of the property's parameters.
    pub first: usize,
}

impl Logic for KnownStep<'_> {
    type Truth = bool;
    const TRUE: bool = true;
    const FALSE: bool = false;

    fn and(&mut self, left: bool, right: bool) -> bool {
        Plain.and(left, right)
    }

    fn or(&mut self, left: bool, right: bool) -> bool {
        Plain.or(left, right)
    }
}

impl Reader for KnownStep<'_> {
    fn sizes(&self) -> &[u32] {
        self.world.sizes
    }

    fn table(&mut self, terms: &Terms, term: Term, scope: &[Sort], after: bool, element: u32) -> Vec<bool> {
        let world = if after { World { now: self.world.next, ..self.world } } else { self.world };
        let values = self.evaluator.table(terms, term, world, self.first, scope);
        values.into_iter().map(|value| value == element).collect()
    }

    fn numbers(&mut self, terms: &Terms, term: Term, scope: &[Sort], after: bool) -> Vec<Cases<bool>> {
        let world = if after { World { now: self.world.next, ..self.world } } else { self.world };
        let mut params = world.params.clone();
        let at = |tuple: Vec<u32>| {
            params.extend((self.first as u32..).zip(tuple));
            vec![(self.evaluator.number(terms, term, World { params: &params, ..world }), true)]
        };
        tuples(world.sizes, scope).map(at).collect()
    }
}

/// The step between a finder's states 0 and 1.
pub(crate) struct OpenStep<'a> {
    pub finder: &'a mut Finder,
    pub params: &'a [Value],
}

impl Logic for OpenStep<'_> {
    type Truth = Bit;
    const TRUE: Bit = Bit::TRUE;
    const FALSE: Bit = Bit::FALSE;

    fn and(&mut self, left: Bit, right: Bit) -> Bit {
        self.finder.and(vec![left, right])
    }

    fn or(&mut self, left: Bit, right: Bit) -> Bit {
        self.finder.or(vec![left, right])
    }
}

impl Comparer<Bit> for OpenStep<'_> {
    fn permuted(&mut self, over: &Aggregation<Bit>, swaps: u32, at: Pair) -> Change<Bit> {
        any_permutation(self, over, swaps, at)
    }
}

impl Reader for OpenStep<'_> {
    fn sizes(&self) -> &[u32] {
        self.finder.sizes()
    }

    fn table(&mut self, terms: &Terms, term: Term, scope: &[Sort], after: bool, element: u32) -> Vec<Bit> {
        let all = self.arguments(scope).into_iter();
        all.map(|args| self.finder.denote(terms, term, after.into(), &args).is(element)).collect()
    }

    fn numbers(&mut self, terms: &Terms, term: Term, scope: &[Sort], after: bool) -> Vec<Cases<Bit>> {
        let all = self.arguments(scope).into_iter();
        all.map(|args| self.finder.numbers(terms, term, after.into(), &args)).collect()
    }
}

impl OpenStep<'_> {
    /// The property's parameters, followed by each tuple.
    fn arguments(&self, scope: &[Sort]) -> Vec<Vec<Value>> {
        let with = |tuple: Vec<u32>| {
            self.params.iter().cloned().chain(tuple.into_iter().map(Value::Known)).collect()
        };
        tuples(self.finder.sizes(), scope).map(with).collect()
    }
}
