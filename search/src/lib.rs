//! The untrusted search: discharges premises, and finds hints, rankings, evidence and
//! counterexamples.
//!
//! Nothing here needs to be right for a certificate to be: [`examine`] returns bytes only after
//! `kernel` and `replay` have accepted them.
//!
//! A room imports only from those below it. `premises` and `traces` stand side by side, and
//! neither imports the other.
//!
//! | Room | Job |
//! | --- | --- |
//! | `run` | Runs the engines' jobs on all cores, merges their findings in a fixed order, and reports. |
//! | `engines` | The ways to decide goals: `written`, `invariants`, `rankings`, `phases`, `ghosts`, `counterexamples` and `explore`. |
//! | `synthesis` | What the engines that guess have in common: the loop, samples, the vocabulary and inference. |
//! | `knowledge` | The goals with their status, the lemmas and evidence so far, and each goal's cone of influence. |
//! | `explicit` | Every reachable state of one instance, and the claims on it. |
//! | `premises` | Settles given premises, with the hints and facts that they need. |
//! | `traces` | Behaviours: lassos, deadlocks, and explanations. |
//! | `prover` | One implication, with evidence. |
//! | `instance` | Small instances: a domain for each sort, the interpreter and the simulator. |
//! | `base` | Counted work, cores, deadlines, options, the log, and reports. |

mod base;
mod engines;
mod explicit;
mod instance;
mod knowledge;
mod premises;
mod prover;
mod run;
mod synthesis;
mod traces;

pub use base::activity::{Activity, Board, Sought};
pub use base::claims::{ClaimId, Counterexample, Lead, Missing, Standing};
pub use base::control::{Options, Persistence};
pub use base::doubts::{Assumptions, Cause, DeadTransition, Doubt, Idling, Lack, Possibility};
pub use base::log::{End, EngineKind, Event, Log};
pub use base::options::{Setting, Tuning, TuningError};
pub use base::report::{Failure, Outcome, Report, Status, Trial};
pub use base::trace::{Binding, Move, State, Trace, integer};
pub use explicit::{Exploration, Explored, InstanceVerdict, Limit, explore};
pub use prover::{z3_program, z3_version};
pub use run::examine;
pub use traces::simulate::{Simulated, Simulation, simulate};
