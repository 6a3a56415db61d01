//! Asks Z3 about a premise.
//!
//! | Module | Job |
//! | --- | --- |
//! | `normal` | Writes the negated premise with every quantifier named and at the top. |
//! | `instances` | Reads the quantifier instances out of Z3's proof. |
//! | `suggest` | Turns them back into instances of our own formulas. |

mod instances;
mod normal;
mod suggest;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use z3::{Config, Context, Params, SatResult, Solver};

use crate::base::control::Deadline;
pub use instances::Instances;
pub use normal::Normal;
pub use suggest::Suggestion;

/// The version of the Z3 library in use.
pub fn z3_version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_string()
}

pub enum Reply {
    /// With the instances that the proof used.
    Unsatisfiable(Instances),
    /// With the sizes of the uninterpreted sorts in Z3's model, by name.
    Satisfiable(Vec<(String, usize)>),
    Unknown,
}

const POLL: Duration = Duration::from_millis(5);
/// Z3 recurses over terms and proofs.
const STACK: usize = 256 << 20;

/// Returns by the deadline, whatever Z3 does: it runs on a thread of its own, which is interrupted
/// and then left behind.
pub fn solve(script: String, seed: u64, deadline: &Deadline) -> Reply {
    let (sender, receiver) = mpsc::channel();
    let deadline_for_z3 = deadline.clone();
    let spawned = std::thread::Builder::new().stack_size(STACK).spawn(move || {
        let mut config = Config::new();
        config.set_proof_generation(true);
        let reply = z3::with_z3_config(&config, || interruptible(&script, seed, &deadline_for_z3));
        // Nobody is listening if the deadline has passed.
        sender.send(reply).ok();
    });
    while spawned.is_ok() && !deadline.passed() {
        match receiver.recv_timeout(POLL) {
            Ok(reply) => return reply,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Reply::Unknown
}

fn interruptible(script: &str, seed: u64, deadline: &Deadline) -> Reply {
    let context = Context::thread_local();
    let handle = context.handle();
    let solver = Solver::new();
    let mut params = Params::new();
    params.set_u32("random_seed", seed as u32);
    // Otherwise Z3 would take the signal for itself.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver.from_string(script);
    let (finished, watch) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            while watch.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if deadline.passed() {
                    handle.interrupt();
                }
            }
        });
        let result = solver.check();
        drop(finished);
        result
    });
    match result {
        _ if deadline.passed() => Reply::Unknown,
        SatResult::Unsat => Reply::Unsatisfiable(Instances::of_proof(&solver)),

        SatResult::Sat => solver.get_model().map_or(Reply::Unknown, |model| {
            Reply::Satisfiable(
                model.sort_universes().map(|(sort, elements)| (sort.to_string(), elements.len())).collect(),
            )
        }),
        SatResult::Unknown => Reply::Unknown,
    }
}
