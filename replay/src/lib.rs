//! Checks the evidence that each premise of a matched certificate is valid.
//!
//! It trusts the kernel's terms and premises, and nothing in the evidence: every clause is derived
//! here, by a rule, from the premise. There is no search, and all work is counted.
//!
//! | Module | Job |
//! | --- | --- |
//! | `rules` | The clauses that first-order logic with equality makes true. |
//! | `clauses` | Hinted unit propagation. |
//! | `refutation` | Runs the steps of one refutation. |
//! | `first_step` | Evaluates the finite model that shows the theorem is not empty. |
#![forbid(unsafe_code)]

mod clauses;
mod error;
mod first_step;
mod refutation;
pub mod rules;

use kernel::Matched;

pub use error::{Error, Fault};
pub use first_step::check_first_step;
pub use refutation::refute;

/// A certificate whose statement is true.
#[derive(Clone, Debug)]
pub struct Proved {
    matched: Matched,
}

impl Proved {
    pub fn matched(&self) -> &Matched {
        &self.matched
    }

    /// Whether the system was shown to have an initial state with a first step.
    pub fn non_vacuous(&self) -> bool {
        self.matched.certificate().first_step.is_some()
    }
}

/// Checks the refutation of every negated premise, and the finite model if there is one.
pub fn replay(matched: Matched) -> Result<Proved, Error> {
    let certificate = matched.certificate();
    let mut terms = matched.terms().clone();
    if let Some(model) = &certificate.first_step {
        check_first_step(&mut terms, &certificate.statement, model).map_err(Error::FirstStep)?;
    }
    let evidence = certificate.evidence.as_ref().ok_or(Error::NoEvidence)?;
    if evidence.len() != certificate.premises.len() {
        return Err(Error::Count { premises: certificate.premises.len(), refutations: evidence.len() });
    }
    for (number, (premise, refutation)) in (1..).zip(certificate.premises.iter().zip(evidence)) {
        refute(&mut terms, premise.given, premise.goal, refutation).map_err(|(step, fault)| {
            Error::Evidence { premise: number, label: premise.label, step, fault }
        })?;
    }
    Ok(Proved { matched })
}
