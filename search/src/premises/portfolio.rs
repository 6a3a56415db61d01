//! The ways to attack one premise, and how much work each gets in each round.

use kernel::{FiniteSet, Terms};

use super::least::{self, LeastGuess};
use crate::base::tuning;
use crate::instance::Structure;
use crate::prover::Evidence;

/// In the order in which a round starts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strategy {
    /// The instantiation loop, briefly, and first on the likelier alternative of the goal.
    Opening,
    /// Small instances, in increasing order.
    Counterexample,
    /// The loop, briefly, with the least-element facts that the premise spells out, or that have been offered.
    Likely,
    /// The loop, with one least-element fact at a time.
    Least,
    /// The loop, briefly, by the plan with this number.
    Varied(u32),
    Instantiate,
    Z3,
}

/// How far the work on a premise has got.
#[derive(Clone, Copy, Default)]
pub(super) struct PremiseStage {
    pub round: u32,
    /// The varied attempts that it has had.
    pub plans: u32,
    /// It is of the author's proof, and so worth more attempts than one of a guess, which may be replaced.
    pub is_written: bool,
    /// Some written fact is linked to it.
    pub has_facts: bool,
    /// It spells out a least-element fact, or has been offered one.
    pub has_likely_facts: bool,
    /// The loop has run out of generations on it.
    pub deep: bool,
    /// A counterexample gets only a glance. After an edit, those that are quick to find are enough to go on with.
    pub hasty: bool,
}

impl PremiseStage {
    /// Most premises fall to the first round, so it is short.
    pub fn strategies(self) -> Vec<Strategy> {
        use Strategy::{Counterexample, Instantiate, Least, Likely, Opening, Varied, Z3};
        let fixed: &[Strategy] = match (self.round, self.deep) {
            (0, _) if self.is_written => &[Opening, Counterexample],
            (0, _) => &[Opening],
            (1, true) if self.is_written => &[Counterexample, Least, Z3],
            (1, true) => &[Counterexample, Least],
            (round, false) if round < tuning().all_strategies_round => &[Counterexample, Instantiate, Z3],
            _ => &[Counterexample, Least, Instantiate, Z3],
        };
        let varied = (self.plans..self.plans + self.new_plans()).map(Varied);
        fixed.iter().copied().chain(self.has_likely_facts.then_some(Likely)).chain(varied).collect()
    }

    /// They double in each round, and each gets half as much work again.
    fn new_plans(self) -> u32 {
        match self.round {
            round if !self.is_written && round < tuning().all_strategies_round => 0,
            0 => 1,
            1 if self.deep || !self.has_facts => 0,
            round => tuning().varied_attempts << (round - 1).min(8),
        }
    }

    pub fn next(self) -> PremiseStage {
        PremiseStage { round: self.round + 1, plans: self.plans + self.new_plans(), hasty: false, ..self }
    }

    pub fn work(self, strategy: Strategy) -> u64 {
        let tuning = tuning();
        // If a guess seems to need a fact, the attempts without it lag a round behind.
        let lags = self.has_likely_facts && !self.is_written && self.round > 1 && strategy > Strategy::Likely;
        let round = self.round.min(20) - u32::from(lags);
        let first = match strategy {
            Strategy::Opening => tuning.opening_work,
            Strategy::Counterexample => tuning.counterexample_work,
            Strategy::Varied(_) => tuning.varied_work >> round,
            Strategy::Likely => tuning.likely_work,
            Strategy::Least => tuning.least_work,
            Strategy::Instantiate => tuning.instantiation_work,
            Strategy::Z3 => tuning.z3_work,
        };
        // Those who get it take small multiples of it.
        first.saturating_mul(3u64.pow(round)).min(u64::MAX / 16)
    }
}

pub(super) enum PremiseVerdict {
    /// The evidence may need least-element facts.
    Proved(Evidence, Vec<LeastGuess>),
    /// Z3 says valid, but there is no evidence.
    Claimed,
    Invalid(Structure),
    TooDeep,
    /// There seems to be a counterexample, which a glance did not find.
    Doubted,
    /// Put off, for the sake of another premise.
    Interrupted,
    Unknown,
}

/// What the attacks of one round share.
pub(super) struct Arena<'a> {
    pub terms: &'a Terms,
    pub seed: u64,
    /// The loop stops at this generation in the first rounds.
    pub generations: u32,
}

impl<'a> Arena<'a> {
    pub fn new(terms: &'a Terms, finite: &[FiniteSet], seed: u64) -> Arena<'a> {
        let generations = if least::applies(terms, finite) { tuning().generations } else { u32::MAX };
        Arena { terms, seed, generations }
    }
}
