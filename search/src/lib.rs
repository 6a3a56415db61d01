//! The untrusted search: discharges premises, and finds hints, rankings, evidence and
//! counterexamples.
//!
//! Nothing here needs to be right for a certificate to be: [`prove`] returns bytes only after
//! `kernel` and `replay` have accepted them.
//!
//! | Module | Job |
//! | --- | --- |
//! | `prove`, `assemble` | A whole run; the certificate. |
//! | `session`, `portfolio`, `focus` | Settles premises in rounds; the strategies for one; narrowing it. |
//! | `prover`, `smt` | Proves an implication with evidence; asks Z3 for instances. |
//! | `hints`, `least` | Finds hints; guesses least-element facts. |
//! | `finite`, `vacuity`, `counterexample` | Small instances, and two of their uses. |
//! | `synthesis`, `arguments` | Finds rankings, `helpful` formulas and strengthenings; puts them into the proof. |
//! | `lasso`, `deadlock` | Traces that refute a property, or end before its goal. |
//! | `measure`, `explain` | What a ranking means on a small instance; why it failed there. |
//! | `library`, `reuse`, `transfer` | Keeps evidence, and takes over an earlier certificate's. |

mod arguments;
mod assemble;
mod control;
mod counterexample;
mod deadlock;
mod explain;
mod finite;
mod focus;
mod hints;
mod lasso;
mod least;
mod library;
mod measure;
mod parallel;
mod portfolio;
mod prove;
mod prover;
mod report;
mod reuse;
#[cfg(test)]
mod semantics_tests;
mod session;
#[cfg(test)]
mod simulation_tests;
mod smt;
mod subterms;
mod synthesis;
mod trace;
mod transfer;
mod vacuity;

pub use control::{Options, Progress};
pub use prove::prove;
pub use report::{Failure, Outcome, Report, Status};
pub use smt::z3_version;
pub use trace::{Binding, Move, State, Trace};
