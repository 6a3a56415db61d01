//! Proves safety and liveness of distributed protocols, and checks the certificates of such proofs.
//!
//! [`check`] needs no solver:
//!
//! ```no_run
//! let theorem = rankcert::check(&std::fs::read("ring.cert")?)?;
//! println!("{}", theorem.statement_hash());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An accepted certificate proves *some* theorem. Compare its hash with that of the one you want.
//!
//! `prove` comes with the default feature `search`, and gives the verdict of `rankcert prove` as data.
//!
//! | Module | Job |
//! | --- | --- |
//! | `explore` | The claims on one instance. |
//! | `prove` | From a model to a verdict. |
//! | `trace` | Runs of small instances, with the model's names. |
//! | `describe` | What a certificate says. |
//! | `witness` | How much of a liveness claim its fair trace exercises. |
//!
//! Hidden items serve the command, and are no stable interface.

#[doc(hidden)]
pub mod describe;
#[cfg(feature = "search")]
mod explore;
#[cfg(feature = "search")]
mod prove;
#[cfg(feature = "search")]
mod trace;
mod witness;

use witness::{Witness, witnesses};
#[cfg(feature = "search")]
pub use {
    describe::annex::{AnnexSummary, FairTraceSummary},
    describe::theorem::TheoremSummary,
    explore::{Exploration, ExploreOptions, ExploreOutcome, ExploredClaim, InstanceStatus, Stop, explore},
    prove::*,
    trace::{Ending, Parameter, State, Step, Trace, Value},
};

/// A statement that a certificate has been checked to prove.
#[derive(Clone, Debug)]
pub struct Theorem(replay::Proved);

/// Why a certificate is not accepted. It is displayed as a message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Rejection(String);

/// Checks everything that `rankcert check` does.
pub fn check(certificate: &[u8]) -> Result<Theorem, Rejection> {
    let matched = kernel::match_premises(certificate).map_err(|error| Rejection(error.to_string()))?;
    replay::replay(matched).map(Theorem).map_err(|error| Rejection(error.to_string()))
}

impl Theorem {
    /// 64 hexadecimal digits.
    pub fn statement_hash(&self) -> String {
        describe::text::hex(&self.0.matched().statement_hash())
    }

    /// The system and its claims, in the input language.
    pub fn statement(&self) -> Result<String, syntax::Unprintable> {
        let declarations = syntax::Printer::of(self.0.matched()).declarations(|_| true)?;
        Ok(declarations.into_iter().map(|declaration| declaration.text + "\n").collect())
    }

    /// Whether the system was shown to have an initial state with a first step. A liveness claim may
    /// still be empty: see [`Theorem::claims_without_fair_trace`].
    pub fn non_vacuous(&self) -> bool {
        self.0.non_vacuous()
    }

    /// The liveness claims for which no fair trace was shown to reach the triggers. `check --strict`
    /// asks that there is none, and for [`Theorem::non_vacuous`].
    pub fn claims_without_fair_trace(&self) -> Vec<&str> {
        let matched = self.0.matched();
        let claims = matched.certificate().statement.properties.iter().zip(witnesses(matched));
        let lacking = claims.filter(|(_, witness)| !matches!(witness, Witness::Complete { .. }));
        lacking.map(|(claim, _)| claim.name.as_str()).collect()
    }

    /// Whether every reachable state was proved to have a next step.
    pub fn deadlock_free(&self) -> bool {
        describe::annex::has_deadlock_proof(self.0.matched())
    }
}
