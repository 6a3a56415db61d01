//! What a known step needs of the witnesses, for a ranking to be conserved or reduced on it.
//!
//! The ranking is compared as anywhere else, but in a logic that decides all except the existentials.
//! Those occur only positively. So a need that is not false is met if any witness will do.

use std::rc::Rc;

use kernel::Site;

use crate::instance::measure::{
    Aggregation, Change, Comparer, Existential, Logic, Pair, Plain, pairings, pointwise,
};

/// The position of a [`Condition`] among the [`Needs`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ConditionId(usize);

impl From<bool> for ConditionId {
    fn from(holds: bool) -> ConditionId {
        if holds { Needs::TRUE } else { Needs::FALSE }
    }
}

#[derive(Clone)]
pub enum Condition {
    Known(bool),
    Both(ConditionId, ConditionId),
    Either(ConditionId, ConditionId),
    Witness(Choice),
    Permuted(Permutable),
}

/// That the existential may take the chosen tuple, and that its body then holds.
#[derive(Clone, Copy)]
pub struct Choice {
    pub existential: Existential,
    pub chosen: usize,
    pub body: ConditionId,
}

/// That some swaps which the existential may take pair the tuples off well.
#[derive(Clone)]
pub struct Permutable {
    pub existential: Existential,
    pub width: usize,
    pub swaps: u32,
    /// At `low * width + high`, the change from tuple `high` to tuple `low`.
    pub pairings: Rc<[Change<ConditionId>]>,
    /// Whether one of them must be reduced.
    pub strict: bool,
}

pub struct Needs(Vec<Condition>);

impl Needs {
    pub fn new() -> Needs {
        Needs(vec![Condition::Known(false), Condition::Known(true)])
    }

    pub fn condition(&self, need: ConditionId) -> Condition {
        self.0[need.0].clone()
    }

    /// What is needed under these swaps, which are pairs of tuples laid end to end.
    pub fn under(&mut self, permutable: &Permutable, swaps: &[usize]) -> ConditionId {
        let Permutable { width, pairings, strict, .. } = permutable;
        let swap = |tuple: usize, pair: &[usize]| match pair.iter().position(|&end| end == tuple) {
            Some(end) => pair[1 - end],
            None => tuple,
        };
        pointwise(self, *width, |_, low| pairings[low * width + swaps.chunks_exact(2).fold(low, swap)])
            .select(*strict)
    }

    fn add(&mut self, condition: Condition) -> ConditionId {
        self.0.push(condition);
        ConditionId(self.0.len() - 1)
    }
}

impl Logic for Needs {
    type Truth = ConditionId;
    const TRUE: ConditionId = ConditionId(1);
    const FALSE: ConditionId = ConditionId(0);

    fn and(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        match (left, right) {
            (Self::FALSE, _) | (_, Self::FALSE) => Self::FALSE,
            (Self::TRUE, only) | (only, Self::TRUE) => only,
            _ => self.add(Condition::Both(left, right)),
        }
    }

    fn or(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        match (left, right) {
            (Self::TRUE, _) | (_, Self::TRUE) => Self::TRUE,
            (Self::FALSE, only) | (only, Self::FALSE) => only,
            _ => self.add(Condition::Either(left, right)),
        }
    }
}

impl Comparer<bool> for Needs {
    fn witness(&mut self, existential: Existential, chosen: usize, body: ConditionId) -> ConditionId {
        if body == Self::FALSE {
            body
        } else {
            self.add(Condition::Witness(Choice { existential, chosen, body }))
        }
    }

    fn permuted(&mut self, over: &Aggregation<bool>, swaps: u32, at: Pair) -> Change<ConditionId> {
        let unhinted = Plain.permuted(over, swaps, at);
        if !unhinted.conserved {
            return Self::GROWS;
        }
        let existential = Existential::new(over, Site::Swaps, at);
        let pairings = pairings(self, over, at).into();
        let permutable = Permutable { existential, width: over.width, swaps, pairings, strict: false };
        let conserved = self.add(Condition::Permuted(permutable.clone()));
        let reduced = self.add(Condition::Permuted(Permutable { strict: true, ..permutable }));
        Change { conserved, reduced: self.and(unhinted.reduced.into(), reduced) }
    }
}
