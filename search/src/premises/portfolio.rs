//! The ways to attack one premise, and how much time each gets in each round.

use std::time::Duration;

use kernel::evidence::Refutation;
use kernel::{Fact, Op, Premise, Term, Terms};

use crate::base::control::Deadline;
use crate::base::hypotheses;
use crate::finite::{Effort, Structure, model_at, smallest_model};
use crate::premises::least::{self, Guess};
use crate::premises::narrowing;
use crate::prover::{Attempt, Implication, Tactic};

/// Hiding fewer hypotheses than this is not worth an attempt of its own.
const WORTH_HIDING: usize = 8;
/// Proofs seldom need terms of a later generation, unless they need a least-element fact instead.
const GENERATIONS: u32 = 3;
/// Doubled in each round.
const MOST_TRIES: usize = 5;
/// From this round on, every strategy is tried on every premise.
const ALL_FROM: u32 = 3;

/// In the order in which a round starts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strategy {
    /// The instantiation loop, on the hypotheses that are near the goal.
    Narrow,
    /// Small instances, in increasing order.
    Counterexample,
    /// The loop, with one least-element fact at a time.
    Least,
    /// The loop, on parts of the goal first.
    Parts,
    Instantiate,
    Z3,
}

/// How far the work on a premise has got.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stage {
    pub round: u32,
    /// The loop has run out of generations on it.
    pub deep: bool,
}

impl Stage {
    /// Most premises fall to the first round, so it is short.
    pub fn strategies(self) -> &'static [Strategy] {
        use Strategy::{Counterexample, Instantiate, Least, Narrow, Parts, Z3};
        match (self.round, self.deep) {
            (0, _) => &[Narrow],
            (1, true) => &[Counterexample, Least],
            (1, false) => &[Counterexample, Parts, Z3],
            (..ALL_FROM, false) => &[Counterexample, Instantiate, Z3],
            _ => &[Counterexample, Least, Parts, Instantiate, Z3],
        }
    }

    fn time(self, strategy: Strategy) -> Duration {
        let milliseconds: u64 = match strategy {
            Strategy::Narrow => 60,
            Strategy::Counterexample => 30,
            Strategy::Least => 100,
            Strategy::Parts | Strategy::Instantiate => 300,
            Strategy::Z3 => 100,
        };
        Duration::from_millis(milliseconds * 3u64.pow(self.round.min(20)))
    }
}

pub(crate) enum Verdict {
    /// Evidence from this conjunction of hypotheses, which may need a least-element fact.
    Proved {
        given: Term,
        refutation: Refutation,
        fact: Option<Fact>,
    },
    /// Z3 says valid, but there is no evidence.
    Claimed,
    Invalid(Structure),
    TooDeep,
    /// Ended early, for the sake of another premise.
    Interrupted,
    Unknown,
}

/// A premise, prepared for one round.
pub(crate) struct Attack {
    pub premise: Premise,
    pub stage: Stage,
    /// Ends when any strategy has settled the premise.
    pub deadline: Deadline,
    /// The hypotheses without the least-element facts, which few premises need.
    plain: Term,
    narrow: Option<Term>,
    /// Each guess, with the plain hypotheses and its formulas.
    guesses: Vec<(Guess, Term)>,
}

impl Attack {
    pub fn new(
        terms: &mut Terms,
        premise: Premise,
        facts: &[Fact],
        stage: Stage,
        deadline: &Deadline,
    ) -> kernel::Result<Attack> {
        let all = hypotheses(terms, premise.given);
        let schemas = least::all_formulas(terms, facts)?;
        let kept: Vec<Term> =
            all.iter().copied().filter(|hypothesis| !schemas.contains(hypothesis)).collect();
        let plain = if kept == all { premise.given } else { terms.add(Op::And, kept.clone())? };
        let mut narrow = None;
        if stage.round == 0 && kept.len() > WORTH_HIDING {
            let near = narrowing::near_goal(terms, &kept, premise.goal);
            narrow =
                if near.len() + WORTH_HIDING <= kept.len() { Some(terms.add(Op::And, near)?) } else { None };
        }
        let mut guesses = Vec::new();
        if stage.strategies().contains(&Strategy::Least) {
            for guess in least::guesses(terms, &premise, facts)? {
                let given = terms.add(Op::And, [&kept[..], &guess.formulas].concat())?;
                guesses.push((guess, given));
            }
        }

        Ok(Attack { premise, stage, deadline: deadline.within(Duration::MAX), plain, narrow, guesses })
    }

    /// `guessing` is shared by the premises of a round. It ends when one has found a new fact,
    /// since the others are likely to need the same one.
    pub fn run(&self, terms: &Terms, strategy: Strategy, seed: u64, guessing: &Deadline) -> Verdict {
        if self.deadline.passed() {
            return Verdict::Unknown;
        }
        let (Stage { round, .. }, time) = (self.stage, self.stage.time(strategy));
        let generations = if round < 2 && least::applies(terms) { GENERATIONS } else { u32::MAX };
        let tactic = Tactic { generations, ..Tactic::numbered(round.saturating_sub(1), seed) };
        let implication = |given| Implication { terms, given, goal: self.premise.goal };
        // Facts that are needed together show only when all are in view.
        let given = if round > 0 && round.is_multiple_of(2) { self.premise.given } else { self.plain };
        let verdict = match strategy {
            Strategy::Narrow => match self
                .narrow
                .map(|near| (near, implication(near).instantiate(tactic, time / 4, &self.deadline)))
            {
                Some((given, Attempt::Proved(refutation))) => {
                    Verdict::Proved { given, refutation, fact: None }
                }
                _ => self.judge(terms, given, implication(given).instantiate(tactic, time, &self.deadline)),
            },
            Strategy::Instantiate => {
                self.judge(terms, given, implication(given).instantiate(tactic, time, &self.deadline))
            }
            Strategy::Parts => {
                let mut parts = narrowing::likely_parts(
                    terms,
                    self.plain,
                    self.premise.goal,
                    &self.deadline.within(time),
                );
                parts.retain(|&part| part != self.premise.goal);
                self.judge(
                    terms,
                    self.plain,
                    implication(self.plain).by_parts(&parts, tactic, time, &self.deadline),
                )
            }
            Strategy::Z3 => {
                self.judge(terms, given, implication(given).with_z3(tactic, time, &self.deadline))
            }
            Strategy::Counterexample => {
                self.counterexample(terms, 4 + 2 * round, None, &self.deadline.within(time))
            }
            Strategy::Least => self.least(
                terms,
                Tactic {
                    generations: GENERATIONS + round / 2,
                    trusting: round.is_multiple_of(2),
                    ..Tactic::numbered(0, seed)
                },
                time,
                guessing,
            ),
        };
        if matches!(
            verdict,
            Verdict::Proved { .. } | Verdict::Invalid(_) | Verdict::TooDeep | Verdict::Interrupted
        ) {
            self.deadline.cancel();
        }
        verdict
    }

    fn judge(&self, terms: &Terms, given: Term, attempt: Attempt) -> Verdict {
        match attempt {
            Attempt::Proved(refutation) => Verdict::Proved { given, refutation, fact: None },
            Attempt::Claimed => Verdict::Claimed,
            Attempt::Doubted(sizes) => {
                let deadline = self.deadline.within(3 * self.stage.time(Strategy::Instantiate));
                self.counterexample(terms, sizes.iter().copied().max().unwrap_or(1), Some(&sizes), &deadline)
            }
            Attempt::TooDeep(_) => Verdict::TooDeep,
            Attempt::Unknown => Verdict::Unknown,
        }
    }

    /// The smallest counterexample that can be found, or else one with the `likely` sizes.
    fn counterexample(
        &self,
        terms: &Terms,
        largest: u32,
        likely: Option<&[u32]>,
        deadline: &Deadline,
    ) -> Verdict {
        let mut terms = terms.clone();
        let Ok(fails) = terms.not(self.premise.goal) else { return Verdict::Unknown };
        let formulas = [self.plain, fails];
        let effort = Effort { largest, conflicts: 1000 << (2 * self.stage.round.min(20)), minimise: true };
        let smallest = smallest_model(&terms, &formulas, effort, &deadline.within(deadline.left() * 3 / 4));
        let found = smallest.or_else(|| model_at(&terms, &formulas, likely?, effort, deadline));
        found.map_or(Verdict::Unknown, Verdict::Invalid)
    }

    /// Tries the known facts, and then the guesses. Each attempt that goes too deep leaves the
    /// beginning of an infinite model, and so drops the guesses that would not rule it out.
    fn least(&self, terms: &Terms, tactic: Tactic, time: Duration, guessing: &Deadline) -> Verdict {
        let mut open: Vec<&(Guess, Term)> = self.guesses.iter().collect();
        let mut trying =
            open.first().is_some_and(|(guess, _)| guess.probes.is_empty()).then(|| open.remove(0));
        let known = open.iter().filter(|(guess, _)| guess.probes.is_empty()).count();
        for _ in 0..known + (MOST_TRIES << self.stage.round.min(10)) {
            let probes: Vec<Term> = open.iter().flat_map(|(guess, _)| guess.probes.iter().copied()).collect();
            let (guess, given) =
                trying.map_or((None, self.plain), |(guess, given): &(Guess, Term)| (Some(guess), *given));
            match (Implication { terms, given, goal: self.premise.goal }).probe(
                &probes,
                tactic,
                time,
                &self.deadline,
            ) {
                Attempt::Proved(refutation) => {
                    if guess.is_some_and(|guess| !guess.probes.is_empty()) {
                        guessing.cancel();
                    }
                    return Verdict::Proved {
                        given,
                        refutation,
                        fact: guess.map(|guess| guess.fact.clone()),
                    };
                }
                Attempt::TooDeep(violated) => {
                    let mut verdicts = violated.chunks(2);
                    open.retain(|(guess, _)| {
                        guess.probes.is_empty() || verdicts.next() == Some(&[true, false])
                    });
                }
                _ => {}
            }
            let Some((guess, _)) = open.first().filter(|_| !self.deadline.passed()) else { break };
            if !guess.probes.is_empty() && guessing.passed() {
                return Verdict::Interrupted;
            }
            trying = Some(open.remove(0));
        }
        Verdict::Unknown
    }
}
