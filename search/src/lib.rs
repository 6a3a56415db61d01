//! The untrusted search: discharges premises, and finds hints, rankings, evidence and
//! counterexamples.
//!
//! Nothing here needs to be right for a certificate to be: [`prove`] returns bytes only after
//! `kernel` and `replay` have accepted them.
//!
//! A room imports only from those below it. `premises` and `traces` stand side by side, and
//! neither imports the other.
//!
//! | Room | Job |
//! | --- | --- |
//! | `run` | One run, in stages. |
//! | `synthesis` | Completes a proof: rankings, `helpful` formulas and invariants. |
//! | `premises` | Settles given premises, with the hints and facts that they need. |
//! | `traces` | Behaviours: lassos, deadlocks, and explanations. |
//! | `prover` | One implication, with evidence. |
//! | `instance` | Small instances. |
//! | `base` | Deadlines, reports, and moving terms between tables. |

mod base;
mod engines;
mod instance;
mod premises;
mod prover;
mod run;
mod synthesis;
mod traces;

pub use base::control::{Activity, Options, Persistence, Progress, Stage};
pub use base::examination::{
    Assumptions, Cause, ClaimId, DeadTransition, Doubt, Examination, Idling, Lack, Lead, Missing,
    Possibility, Standing,
};
pub use base::log::{End, Engine, Event, Log};
pub use base::options::{Setting, Tuning, TuningError};
pub use base::report::{Failure, Outcome, Report, Status};
pub use base::trace::{Binding, Move, State, Trace};
pub use prover::{z3_program, z3_version};
pub use run::{examine, prove};
pub use traces::simulate::{Simulated, Simulation, simulate};
