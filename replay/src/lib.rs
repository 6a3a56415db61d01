//! Checks the evidence that each premise of a matched certificate is valid.
//!
//! It trusts the kernel's terms and premises, and nothing in the evidence: every clause is derived
//! here, by a rule, from the premise. There is no search, and all work is counted.
//!
//! | Module | Job |
//! | --- | --- |
//! | `rules` | The clauses that first-order logic with equality makes true. |
//! | `arithmetic` | Those that the integers make true, and sums. |
//! | `clauses` | Hinted unit propagation. |
//! | `refutation` | Runs the steps of one refutation. |
//! | `structure`, `evaluate` | States given by tables or by terms; what a term comes to in them. |
//! | `traces` | The runs that show a theorem is not empty. |
#![forbid(unsafe_code)]

pub mod arithmetic;
mod clauses;
mod error;
mod evaluate;
mod refutation;
pub mod rules;
mod structure;
mod traces;

use kernel::{Annex, Matched, NoDeadlock, System, Terms};

pub use error::{Error, Fault};
pub use refutation::refute;
pub use traces::{Lasso, check_first_step, run_premise};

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
        let certificate = self.matched.certificate();
        certificate.first_step.is_some() || !certificate.annex.symbolic_runs.is_empty()
    }
}

/// Checks the refutation of every negated premise, and all that is shown beside the theorem.
pub fn replay(matched: Matched) -> Result<Proved, Error> {
    let certificate = matched.certificate();
    let mut terms = matched.terms().clone();
    check_beside(&mut terms, &matched)?;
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

/// Checks the first step and the annex, but not the theorem's own premises. Freedom from deadlock
/// rests on those too. `terms` is a copy of the certificate's.
pub fn check_beside(terms: &mut Terms, matched: &Matched) -> Result<(), Error> {
    let statement = &matched.certificate().statement;
    let Annex { fair_traces, no_deadlock, symbolic_runs } = &matched.certificate().annex;
    if let Some(model) = &matched.certificate().first_step {
        check_first_step(terms, statement, model).map_err(Error::FirstStep)?;
    }
    if !fair_traces.is_empty() {
        let system = System::new(terms, statement).map_err(|error| Error::FairTrace(1, error.into()))?;
        for (index, trace) in fair_traces.iter().enumerate() {
            let failed = |fault| Error::FairTrace(index + 1, fault);
            let property = statement.properties.get(index);
            let property = property.ok_or_else(|| failed(Fault::Shape("the list of fair traces")))?;
            let Some(trace) = trace else { continue };
            traces::check_fair_trace(terms, statement, &system, property, trace).map_err(failed)?;
        }
    }
    for (number, run) in (1..).zip(symbolic_runs) {
        let failed = |(step, fault)| Error::SymbolicRun { run: number, step, fault };
        let count = terms.count();
        let (given, goal) = run_premise(terms, statement, run).map_err(|fault| failed((0, fault)))?;
        refute(terms, given, goal, &run.evidence).map_err(failed)?;
        terms.truncate(count);
    }
    let Some(NoDeadlock { premises, evidence, .. }) = no_deadlock else { return Ok(()) };
    if evidence.len() != premises.len() {
        return Err(Error::Count { premises: premises.len(), refutations: evidence.len() });
    }
    for (premise, (&(given, goal), refutation)) in (1..).zip(premises.iter().zip(evidence)) {
        let failed = |(step, fault)| Error::NoDeadlock { premise, step, fault };
        refute(terms, given, goal, refutation).map_err(failed)?;
    }
    Ok(())
}
