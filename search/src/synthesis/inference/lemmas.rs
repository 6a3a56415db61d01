//! The candidates, and which of them each one's proof rests on.

use std::ops::{Index, IndexMut};

use kernel::Term;
use rustc_hash::FxHashMap;

use super::cube::Cube;

use crate::synthesis::samples::Pool;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LemmaId(usize);

pub enum LemmaBody {
    /// A formula about a state.
    Written(Term),
    /// A formula about a step, which is no hypothesis.
    OfSteps(Term),
    Never(Cube),
}

/// Where a lemma may fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FailurePoint {
    Start,
    Step(usize),
}

/// An instance, by its number, and an occasion.
pub type Obligation = (usize, FailurePoint);

pub struct Lemma {
    pub claim: LemmaBody,
    pub pool: Pool,
    /// 0 if it is written.
    pub cost: u32,
    /// Whether no sample refutes it.
    pub is_alive: bool,
    /// Whether it is known to be inductive, with those that it rests on.
    pub is_established: bool,
    /// Whether it is taken on trust.
    pub is_given: bool,
    /// The hypotheses with which it was last found to hold.
    pub supports: FxHashMap<Obligation, Vec<LemmaId>>,
}

#[derive(Default)]
pub struct Lemmas(Vec<Lemma>);

impl Lemmas {
    pub fn add(&mut self, claim: LemmaBody, pool: Pool, cost: u32) -> LemmaId {
        self.0.push(Lemma {
            claim,
            pool,
            cost,
            is_alive: true,
            is_established: false,
            is_given: false,
            supports: FxHashMap::default(),
        });
        LemmaId(self.0.len() - 1)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn alive(&self) -> impl Iterator<Item = LemmaId> {
        (0..self.0.len()).map(LemmaId).filter(|&id| self[id].is_alive)
    }

    /// The support for an obligation, if none of it has been refuted.
    pub fn support(&self, id: LemmaId, obligation: Obligation) -> Option<&[LemmaId]> {
        self[id]
            .supports
            .get(&obligation)
            .map(|support| &support[..])
            .filter(|support| support.iter().all(|&other| self[other].is_alive))
    }

    /// The roots and all that they rest on, nearest first.
    pub fn closure(&self, roots: &[LemmaId]) -> Vec<LemmaId> {
        let mut found = roots.to_vec();
        let mut is_found = vec![false; self.0.len()];
        let mut next = 0;
        roots.iter().for_each(|root| is_found[root.0] = true);
        while let Some(&id) = found.get(next) {
            let start = found.len();
            let supports = self[id].supports.values();
            let standing = supports.filter(|support| support.iter().all(|&other| self[other].is_alive));
            found.extend(standing.flatten().filter(|other| !std::mem::replace(&mut is_found[other.0], true)));
            found[start..].sort_unstable();
            next += 1;
        }
        found
    }

    /// Whether a lemma may be assumed in showing that another holds on an occasion.
    pub fn serves(&self, hypothesis: LemmaId, goal: LemmaId, occasion: FailurePoint) -> bool {
        let own = &self[hypothesis];
        let wanted = self[goal].pool;
        let applies = match occasion {
            FailurePoint::Start => own.pool == Pool::Reached && wanted == Pool::Waiting,
            FailurePoint::Step(_) => own.pool == Pool::Reached || wanted == Pool::Waiting,
        };
        applies && own.is_alive && !matches!(own.claim, LemmaBody::OfSteps(_))
    }
}

impl Index<LemmaId> for Lemmas {
    type Output = Lemma;

    fn index(&self, id: LemmaId) -> &Lemma {
        &self.0[id.0]
    }
}

impl IndexMut<LemmaId> for Lemmas {
    fn index_mut(&mut self, id: LemmaId) -> &mut Lemma {
        &mut self.0[id.0]
    }
}
