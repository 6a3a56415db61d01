//! The ways to attack one premise, and how much time each gets in each round.

use std::time::Duration;

use kernel::evidence::Refutation;
use kernel::{Fact, Op, Premise, Term, Terms};

use crate::control::Deadline;
use crate::finite::{Effort, Structure, model_at, smallest_model};
use crate::least::{self, Guess};
use crate::library::hypotheses;
use crate::prover::{self, Attempt, Tactic};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strategy {
    /// The instantiation loop.
    Instantiate,
    /// Small instances, in increasing order.
    Counterexample,
    /// The loop, with one least-element fact at a time.
    Least,
    Z3,
}

impl Strategy {
    /// Most premises fall to the first round, so it holds nothing else.
    pub fn of_round(round: u32) -> &'static [Strategy] {
        match round {
            0 => &[Strategy::Instantiate],
            _ => &[Strategy::Instantiate, Strategy::Counterexample, Strategy::Least, Strategy::Z3],
        }
    }

    fn time(self, round: u32) -> Duration {
        let milliseconds: u32 = match self {
            Strategy::Instantiate => 250,
            Strategy::Counterexample => 40,
            Strategy::Least => 200,
            Strategy::Z3 => 100,
        };
        Duration::from_millis(u64::from(milliseconds) * 3u64.pow(round.min(20)))
    }
}

pub(crate) enum Verdict {
    /// Evidence from this conjunction of hypotheses, which may need a new fact.
    Proved {
        given: Term,
        refutation: Refutation,
        fact: Option<Fact>,
    },
    /// Z3 says valid, but there is no evidence.
    Claimed,
    Invalid(Structure),
    Unknown,
}

/// A premise, prepared for one round.
pub(crate) struct Attack {
    pub premise: Premise,
    pub round: u32,
    /// Ends when any strategy has settled the premise.
    pub deadline: Deadline,
    /// The hypotheses without the least-element facts, which few premises need.
    plain: Term,
    /// Each guess, with the plain hypotheses and its formulas.
    guesses: Vec<(Guess, Term)>,
}

impl Attack {
    pub fn new(
        terms: &mut Terms,
        premise: Premise,
        facts: &[Fact],
        round: u32,
        deadline: &Deadline,
    ) -> kernel::Result<Attack> {
        let all = hypotheses(terms, premise.given);
        let schemas = facts
            .iter()
            .map(|fact| least::formulas(terms, fact))
            .collect::<kernel::Result<Vec<_>>>()?
            .concat();
        let kept: Vec<Term> =
            all.iter().copied().filter(|hypothesis| !schemas.contains(hypothesis)).collect();
        let plain = if kept == all { premise.given } else { terms.add(Op::And, kept.clone())? };
        let mut guesses = Vec::new();
        if round > 0 {
            for guess in least::guesses(terms, &premise, facts)? {
                let given = terms.add(Op::And, [&kept[..], &guess.formulas].concat())?;
                guesses.push((guess, given));
            }
        }
        Ok(Attack { premise, round, deadline: deadline.within(Duration::MAX), plain, guesses })
    }

    pub fn run(&self, terms: &Terms, strategy: Strategy, seed: u64) -> Verdict {
        if self.deadline.passed() {
            return Verdict::Unknown;
        }
        let start = std::time::Instant::now();
        let (time, goal) = (strategy.time(self.round), self.premise.goal);
        let (deadline, tactic) = (self.deadline.within(time), Tactic::numbered(self.round, seed));
        // Facts that are needed together show only when all are in view.
        let given =
            if self.round > 0 && self.round.is_multiple_of(2) { self.premise.given } else { self.plain };
        let verdict = match strategy {
            Strategy::Instantiate => {
                self.judge(terms, given, prover::instantiate(terms, given, goal, tactic, &deadline))
            }
            Strategy::Z3 => {
                let afterwards = self.deadline.within(4 * time);
                self.judge(terms, given, prover::with_z3(terms, given, goal, tactic, &deadline, &afterwards))
            }
            Strategy::Counterexample => self.counterexample(terms, 5 + 2 * self.round, None, &deadline),
            Strategy::Least => self.least(terms, Tactic::numbered(0, seed), &deadline),
        };
        if std::env::var_os("RC_TRACE").is_some() {
            let what = match &verdict {
                Verdict::Proved { refutation, fact, .. } => format!(
                    "ok steps {} {}",
                    refutation.steps.len(),
                    if fact.is_some() { "least" } else { "" }
                ),
                Verdict::Claimed => "CLAIMED".into(),
                Verdict::Invalid(s) => format!("INVALID {:?}", s.sizes),
                Verdict::Unknown => "UNKNOWN".into(),
            };
            eprintln!(
                "{:>8.1} ms r{} {strategy:?} {:?} {what}",
                start.elapsed().as_secs_f64() * 1e3,
                self.round,
                self.premise.label
            );
        }
        if matches!(verdict, Verdict::Proved { .. } | Verdict::Invalid(_)) {
            self.deadline.cancel();
        }
        verdict
    }

    fn judge(&self, terms: &Terms, given: Term, attempt: Attempt) -> Verdict {
        match attempt {
            Attempt::Proved(refutation) => Verdict::Proved { given, refutation, fact: None },
            Attempt::Claimed => Verdict::Claimed,
            Attempt::Doubted(sizes) => {
                let deadline = self.deadline.within(Strategy::Instantiate.time(self.round + 1));
                self.counterexample(terms, sizes.iter().copied().max().unwrap_or(1), Some(&sizes), &deadline)
            }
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
        let effort = Effort { largest, conflicts: 1000 << (2 * self.round.min(20)), minimise: true };
        let smallest = smallest_model(&terms, &formulas, effort, &deadline.within(deadline.left() * 3 / 4));
        let found = smallest.or_else(|| model_at(&terms, &formulas, likely?, effort, deadline));
        found.map_or(Verdict::Unknown, Verdict::Invalid)
    }

    /// Gives each guess a short try, then again a longer one, and so on.
    fn least(&self, terms: &Terms, tactic: Tactic, deadline: &Deadline) -> Verdict {
        let each = deadline.left() / 12;
        for (guess, given) in self.guesses.iter().take_while(|_| !deadline.passed()) {
            let attempt =
                prover::instantiate(terms, *given, self.premise.goal, tactic, &deadline.within(each));
            if let Attempt::Proved(refutation) = attempt {
                return Verdict::Proved { given: *given, refutation, fact: Some(guess.fact.clone()) };
            }
        }
        Verdict::Unknown
    }
}
