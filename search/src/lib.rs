//! The untrusted search: discharges premises, and finds hints, rankings, evidence and
//! counterexamples.
//!
//! Nothing here needs to be right for a certificate to be: [`prove`] returns bytes only after
//! `kernel` and `replay` have accepted them.

mod control;
mod deadlock;
mod finite;
mod lasso;
mod measure;
mod report;
mod trace;

pub use control::{Options, Progress};
pub use report::{Failure, Outcome, Report, Status};
pub use trace::{Binding, Move, State, Trace};
