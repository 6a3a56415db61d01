//! Proves that one formula implies another, and writes the evidence.
//!
//! A SAT solver with congruence closure decides the ground clauses. Instances come from Z3's proof,
//! or from a loop that looks for those that the solver's assignment violates.
//!
//! | Module | Job |
//! | --- | --- |
//! | `derivation`, `shrink`, `emit` | The clauses derived so far; fewer of them; the evidence. |
//! | `ground`, `equality` | Ground formulas as clauses; congruence closure. |
//! | `log`, `justify` | What the SAT solver learnt; the reasons for it. |
//! | `relevance`, `pattern` | The terms that matter; evaluating quantifiers over them. |
//! | `instantiate`, `scan` | The loop; one round's search for instances. |
//! | `tactic`, `budget` | What steers the loop; what ends it. |

mod budget;
mod derivation;
mod emit;
mod equality;
mod ground;
mod instantiate;
mod justify;
mod log;
mod pattern;
mod relevance;
mod scan;
mod shrink;
mod smt;
mod tactic;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::time::Duration;

use kernel::evidence::Refutation;
use kernel::{Term, Terms};

use crate::base::control::Deadline;
use budget::Budget;
use derivation::ClauseId;
pub(crate) use derivation::Derivation;
use instantiate::{Instantiator, Outcome};
pub use smt::z3_version;
use smt::{Normal, Reply, Suggestion};
pub(crate) use tactic::Tactic;

pub(crate) enum Attempt {
    Proved(Refutation),
    /// Z3 says valid, but there is no evidence.
    Claimed,
    /// There seems to be a counterexample with these sizes.
    Doubted(Vec<u32>),
    /// The loop makes ever new terms, as it does when only infinite models are left. For each
    /// probe, whether it fails in the well-explored part of such a model.
    TooDeep(Vec<bool>),
    Unknown,
}

/// That the closed formula `given` implies the closed formula `goal`.
#[derive(Clone, Copy)]
pub(crate) struct Implication<'a> {
    pub terms: &'a Terms,
    pub given: Term,
    pub goal: Term,
}

impl Implication<'_> {
    /// Runs the instantiation loop for as much work as usually takes `time`.
    pub fn instantiate(&self, tactic: Tactic, time: Duration, deadline: &Deadline) -> Attempt {
        self.probe(&[], tactic, time, deadline)
    }

    /// The same, with universal formulas in one variable to evaluate if the loop goes too deep.
    pub fn probe(&self, probes: &[Term], tactic: Tactic, time: Duration, deadline: &Deadline) -> Attempt {
        let attempt = self.derivation().and_then(|mut derivation| {
            refute(&mut derivation, Start { probes, ..Start::default() }, tactic, Budget::new(time, deadline))
        });
        attempt.unwrap_or(Attempt::Unknown)
    }

    /// Proves each of the `parts` of the goal that it can, on its own, and then the rest. The loop
    /// then never has the Skolem constants of two such parts in view at once.
    pub fn by_parts(&self, parts: &[Term], tactic: Tactic, time: Duration, deadline: &Deadline) -> Attempt {
        let attempt = self.derivation().and_then(|mut derivation| {
            let mut lemmas = Vec::new();
            for &part in parts {
                let fails = derivation.literal(part, false);
                let mut instantiator =
                    Instantiator::new(&mut derivation, tactic, Budget::new(time / 8, deadline))?;
                instantiator.assert(ClauseId::GIVEN)?;
                if let Outcome::Refuted(lemma) = instantiator.refute(&[fails], &[])? {
                    lemmas.push(lemma);
                }
            }
            refute(&mut derivation, Start { lemmas, ..Start::default() }, tactic, Budget::new(time, deadline))
        });
        attempt.unwrap_or(Attempt::Unknown)
    }

    /// Gives Z3 `time`. If it finds a proof, runs the loop from that proof's instances.
    pub fn with_z3(&self, tactic: Tactic, time: Duration, deadline: &Deadline) -> Attempt {
        let mut normal = Normal::new(self.terms, &[(self.given, true), (self.goal, false)]);
        let instances =
            match smt::solve(std::mem::take(&mut normal.script), tactic.seed, &deadline.within(time)) {
                Reply::Unsatisfiable(instances) => instances,
                Reply::Satisfiable(sizes) => return Attempt::Doubted(Normal::sizes(self.terms, &sizes)),
                Reply::Unknown => return Attempt::Unknown,
            };
        let attempt = self.derivation().and_then(|mut derivation| {
            let suggestions = normal.suggestions(&instances, &mut derivation);
            refute(
                &mut derivation,
                Start { suggestions, ..Start::default() },
                tactic,
                Budget::new(4 * time, deadline),
            )
        });
        if let Ok(Attempt::Proved(refutation)) = attempt {
            Attempt::Proved(refutation)
        } else {
            Attempt::Claimed
        }
    }

    fn derivation(&self) -> derivation::Result<Derivation> {
        Derivation::new(self.terms.clone(), self.given, self.goal)
    }
}

/// What the loop starts with, besides the premise.
#[derive(Default)]
struct Start<'a> {
    suggestions: Vec<Suggestion>,
    lemmas: Vec<ClauseId>,
    probes: &'a [Term],
}

fn refute(
    derivation: &mut Derivation,
    Start { suggestions, lemmas, probes }: Start,
    tactic: Tactic,
    budget: Rc<Budget>,
) -> derivation::Result<Attempt> {
    let mut instantiator = Instantiator::new(derivation, tactic, budget.clone())?;
    for id in [ClauseId::NEGATED_GOAL, ClauseId::GIVEN].into_iter().chain(lemmas) {
        instantiator.assert(id)?;
    }
    for (universal, args) in suggestions {
        instantiator.suggest(universal, args.as_deref())?;
    }
    Ok(match instantiator.refute(&[], probes)? {
        Outcome::Refuted(empty) => {
            let empty = shrink::shrink(derivation, empty, &budget.renewed())?;
            Attempt::Proved(emit::emit(derivation, empty)?)
        }
        Outcome::Saturated(sizes) => Attempt::Doubted(sizes),
        Outcome::TooDeep(violated) => Attempt::TooDeep(violated),
        Outcome::OutOfTime => Attempt::Unknown,
    })
}
