//! Proves that one formula implies another, and writes the evidence.
//!
//! A SAT solver with congruence closure decides the ground clauses. Instances come from Z3's proof,
//! or from a loop that looks for those that the solver's assignment violates.
//!
//! | Module | Job |
//! | --- | --- |
//! | `derivation`, `emit` | The clauses derived so far; the trimmed evidence. |
//! | `ground`, `equality` | Ground formulas as clauses; congruence closure. |
//! | `log`, `justify` | What the SAT solver learnt; the reasons for it. |
//! | `relevance`, `pattern` | The terms that matter; evaluating quantifiers over them. |
//! | `instantiate` | The loop. |

mod derivation;
mod emit;
mod equality;
mod ground;
mod instantiate;
mod justify;
mod log;
mod pattern;
mod relevance;

use kernel::evidence::Refutation;
use kernel::{Term, Terms};

use crate::control::Deadline;
use crate::smt::{self, Normal, Reply};
use derivation::ClauseId;
pub(crate) use derivation::Derivation;
pub(crate) use instantiate::Tactic;
use instantiate::{Instantiator, Outcome};

pub(crate) enum Attempt {
    Proved(Refutation),
    /// Z3 says valid, but there is no evidence.
    Claimed,
    /// There seems to be a counterexample with these sizes.
    Doubted(Vec<u32>),
    Unknown,
}

/// Runs the instantiation loop alone.
pub(crate) fn instantiate(
    terms: &Terms,
    given: Term,
    goal: Term,
    tactic: Tactic,
    deadline: &Deadline,
) -> Attempt {
    let attempt = Derivation::new(terms.clone(), given, goal)
        .and_then(|mut derivation| refute(&mut derivation, Vec::new(), tactic, deadline));
    attempt.unwrap_or(Attempt::Unknown)
}

/// Whether the loop proves the implication by the deadline.
pub(crate) fn quickly_valid(terms: &Terms, given: Term, goal: Term, deadline: &Deadline) -> bool {
    matches!(instantiate(terms, given, goal, Tactic::numbered(0, 0), deadline), Attempt::Proved(_))
}

/// Asks Z3 until `deadline`. If it finds a proof, runs the loop from its instances until `afterwards`.
pub(crate) fn with_z3(
    terms: &Terms,
    given: Term,
    goal: Term,
    tactic: Tactic,
    deadline: &Deadline,
    afterwards: &Deadline,
) -> Attempt {
    let mut normal = Normal::new(terms, &[(given, true), (goal, false)]);
    let instances = match smt::solve(std::mem::take(&mut normal.script), true, tactic.seed, deadline) {
        Reply::Unsatisfiable(instances) => instances,
        Reply::Satisfiable(sizes) => return Attempt::Doubted(Normal::sizes(terms, &sizes)),
        Reply::Unknown => return Attempt::Unknown,
    };
    let attempt = Derivation::new(terms.clone(), given, goal).and_then(|mut derivation| {
        let suggestions = normal.suggestions(&instances, &mut derivation);
        refute(&mut derivation, suggestions, tactic, afterwards)
    });
    if let Ok(Attempt::Proved(refutation)) = attempt { Attempt::Proved(refutation) } else { Attempt::Claimed }
}

fn refute(
    derivation: &mut Derivation,
    suggestions: Vec<(Term, Option<Vec<Term>>)>,
    tactic: Tactic,
    deadline: &Deadline,
) -> derivation::Result<Attempt> {
    let mut instantiator = Instantiator::new(derivation, tactic, deadline)?;
    instantiator.assert(ClauseId::GIVEN)?;
    instantiator.assert(ClauseId::NEGATED_GOAL)?;
    for (universal, args) in suggestions {
        instantiator.suggest(universal, args.as_deref())?;
    }
    let outcome = instantiator.refute(&[])?;
    if std::env::var_os("RC_STATS").is_some() {
        eprintln!(
            "      rounds {} vars {} conflicts {}",
            instantiator.rounds,
            instantiator.ground.variables.len(),
            instantiator.ground.conflicts()
        );
    }
    Ok(match outcome {
        Outcome::Refuted(empty) => {
            Attempt::Proved(emit::emit(derivation, empty).inspect_err(|e| eprintln!("EMIT {e}"))?)
        }
        Outcome::Saturated(sizes) => Attempt::Doubted(sizes),
        Outcome::OutOfTime => Attempt::Unknown,
    })
}
