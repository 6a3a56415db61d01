//! The ways to attack one premise, and how much work each gets in each round.

use kernel::{FiniteSet, Premise, Term, Terms};
use rustc_hash::FxHashSet;

use super::hints::still_helpful;
use super::least::{self, LeastGuess};
use super::slices::Hypotheses;
use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::{Effort, Structure, model_at, smallest_model};
use crate::prover::{Evidence, Implication, ProverAnswer, Tactic};

/// In the order in which a round starts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strategy {
    /// The instantiation loop, briefly, and first on the likelier alternative of the goal.
    Opening,
    /// Small instances, in increasing order.
    Counterexample,
    /// The loop, with one least-element fact at a time.
    Least,
    Instantiate,
    Z3,
}

/// How far the work on a premise has got.
#[derive(Clone, Copy, Default)]
pub(super) struct PremiseStage {
    pub round: u32,
    /// The loop has run out of generations on it.
    pub deep: bool,
    /// A counterexample gets only a glance. After an edit, those that are quick to find are enough to go on with.
    pub hasty: bool,
}

impl PremiseStage {
    /// Most premises fall to the first round, so it is short.
    pub fn strategies(self) -> &'static [Strategy] {
        use Strategy::{Counterexample, Instantiate, Least, Opening, Z3};
        match (self.round, self.deep) {
            (0, _) => &[Opening],
            (1, true) => &[Counterexample, Least],
            (round, false) if round < tuning().all_strategies_round => &[Counterexample, Instantiate, Z3],
            _ => &[Counterexample, Least, Instantiate, Z3],
        }
    }

    fn work(self, strategy: Strategy) -> u64 {
        let tuning = tuning();
        let first = match strategy {
            Strategy::Opening => tuning.opening_work,
            Strategy::Counterexample => tuning.counterexample_work,
            Strategy::Least => tuning.least_work,
            Strategy::Instantiate => tuning.instantiation_work,
            Strategy::Z3 => tuning.z3_work,
        };
        // Those who get it take small multiples of it.
        first.saturating_mul(3u64.pow(self.round.min(20))).min(u64::MAX / 16)
    }
}

pub(super) enum PremiseVerdict {
    /// The evidence may need a least-element fact.
    Proved(Evidence, Option<Box<LeastGuess>>),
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
    /// The formulas of the least-element facts, which few premises need.
    pub schemas: FxHashSet<Term>,
    pub seed: u64,
    /// The loop stops at this generation in the first rounds.
    pub generations: u32,
}

impl<'a> Arena<'a> {
    pub fn new(terms: &'a Terms, finite: &[FiniteSet], schemas: FxHashSet<Term>, seed: u64) -> Arena<'a> {
        Arena {
            terms,
            schemas,
            seed,
            generations: if least::applies(terms, finite) { tuning().generations } else { u32::MAX },
        }
    }

    fn plain(&self, mut hypotheses: Vec<Term>) -> Vec<Term> {
        hypotheses.retain(|hypothesis| !self.schemas.contains(hypothesis));
        hypotheses
    }
}

/// A premise, prepared for one round.
pub(super) struct Attack {
    pub premise: Premise,
    pub stage: PremiseStage,
    pub hypotheses: Hypotheses,
    /// The negated goal.
    pub fails: Term,
    pub guesses: Vec<LeastGuess>,
}

impl Attack {
    pub fn run(&self, arena: &Arena, strategy: Strategy, deadline: &Deadline) -> PremiseVerdict {
        let terms = arena.terms;
        let goal = self.premise.goal;
        let round = self.stage.round;
        let work = self.stage.work(strategy);
        let generations = if round < 2 { arena.generations } else { u32::MAX };
        let tactic = round
            .checked_sub(1)
            .map_or(Tactic::opening(arena.seed), |number| Tactic::numbered(number, arena.seed));
        let tactic = Tactic { generations, ..tactic };
        let plain = arena.plain(self.hypotheses.linked(terms, goal));
        // Facts that are needed together, and hypotheses that no symbol links, show only when all are in view.
        let all = (round > 0 && round.is_multiple_of(2)).then(|| self.hypotheses.all());
        let implication = Implication { terms, hypotheses: all.as_ref().unwrap_or(&plain), goal };
        let attempt = match strategy {
            Strategy::Opening => {
                let likely = still_helpful(terms, &self.premise).filter(|&likely| likely != goal);
                match likely
                    .map(|goal| Implication { goal, ..implication }.instantiate(tactic, work / 4, deadline))
                {
                    Some(proved @ ProverAnswer::Proved(_)) => proved,
                    _ => implication.instantiate(tactic, work, deadline),
                }
            }
            Strategy::Z3 if !tuning().z3 => ProverAnswer::Unknown,
            Strategy::Instantiate => implication.instantiate(tactic, work, deadline),
            Strategy::Z3 => implication.with_z3(tactic, work, deadline),
            Strategy::Counterexample => {
                return self.counterexample(
                    arena,
                    tuning().counterexample_size + 2 * round,
                    None,
                    work,
                    deadline,
                );
            }
            Strategy::Least => return self.least(arena, &plain, work, deadline),
        };
        match attempt {
            ProverAnswer::Proved(evidence) => PremiseVerdict::Proved(evidence, None),
            ProverAnswer::Claimed => PremiseVerdict::Claimed,
            ProverAnswer::Doubted(sizes) => {
                let largest = sizes.iter().copied().max().unwrap_or(1);
                if !self.stage.hasty {
                    let work = 3 * self.stage.work(Strategy::Instantiate);
                    return self.counterexample(arena, largest, Some(&sizes), work, deadline);
                }
                match self.counterexample(arena, largest, None, tuning().glance_work, deadline) {
                    PremiseVerdict::Unknown => PremiseVerdict::Doubted,
                    found => found,
                }
            }
            ProverAnswer::TooDeep(_) => PremiseVerdict::TooDeep,
            ProverAnswer::Unknown => PremiseVerdict::Unknown,
        }
    }

    /// The smallest counterexample that can be found, or else one with the `likely` sizes.
    fn counterexample(
        &self,
        arena: &Arena,
        largest: u32,
        likely: Option<&[u32]>,
        work: u64,
        deadline: &Deadline,
    ) -> PremiseVerdict {
        let formulas = [arena.plain(self.hypotheses.all()), vec![self.fails]].concat();
        let effort = Effort {
            largest,
            conflicts: tuning().counterexample_conflicts << (2 * self.stage.round.min(20)),
            work,
            minimise: true,
        };
        let smallest = smallest_model(arena.terms, &formulas, effort, deadline);
        let found = smallest.or_else(|| model_at(arena.terms, &formulas, likely?, effort, deadline));
        found.map_or(PremiseVerdict::Unknown, PremiseVerdict::Invalid)
    }

    /// Tries the known facts, and then the guesses. Each attempt that goes too deep leaves the
    /// beginning of an infinite model, and so drops the guesses that would not rule it out.
    fn least(&self, arena: &Arena, plain: &[Term], work: u64, deadline: &Deadline) -> PremiseVerdict {
        let round = self.stage.round;
        let tactic = Tactic {
            generations: tuning().generations + round / 2,
            trusting: round.is_multiple_of(2),
            ..Tactic::numbered(0, arena.seed)
        };
        let mut open: Vec<&LeastGuess> = self.guesses.iter().collect();
        let mut trying = open.first().is_some_and(|guess| guess.is_known()).then(|| open.remove(0));
        let known = open.iter().filter(|guess| guess.is_known()).count();
        let mut exhausted = 0;
        for _ in 0..known + (tuning().least_tries << round.min(10)) {
            let probes: Vec<Term> = open.iter().flat_map(|guess| guess.probes.iter().copied()).collect();
            let hypotheses = &[plain, trying.map_or(&[], |guess| &guess.formulas)].concat();
            let implication = Implication { terms: arena.terms, hypotheses, goal: self.premise.goal };
            // A fact that the proof has already is likely to be needed, and gets more room.
            let more =
                if trying.is_some_and(LeastGuess::is_known) { tuning().further_generations } else { 0 };
            match implication.probe(
                &probes,
                Tactic { generations: tactic.generations + more, ..tactic },
                work,
                deadline,
            ) {
                ProverAnswer::Proved(evidence) => {
                    let is_used = |guess: &&LeastGuess| {
                        guess.formulas.iter().any(|one| evidence.hypotheses.contains(one))
                    };
                    let used = trying.filter(is_used).cloned().map(Box::new);
                    return PremiseVerdict::Proved(evidence, used);
                }
                ProverAnswer::TooDeep(violated) => {
                    let mut verdicts = violated.chunks(2);
                    open.retain(|guess| guess.is_known() || verdicts.next() == Some(&[true, false]));
                }
                ProverAnswer::Unknown => exhausted += 1,
                _ => {}
            }
            if open.is_empty() || exhausted == known + tuning().exhausted_tries || deadline.passed() {
                break;
            }
            trying = Some(open.remove(0));
        }
        // The proof may just be deep.
        let implication = Implication { terms: arena.terms, hypotheses: plain, goal: self.premise.goal };
        match implication.instantiate(
            Tactic { generations: tactic.generations + tuning().further_generations, ..tactic },
            work,
            deadline,
        ) {
            ProverAnswer::Proved(evidence) => PremiseVerdict::Proved(evidence, None),
            _ => PremiseVerdict::Unknown,
        }
    }
}
