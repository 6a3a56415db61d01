//! Asks Z3 about an implication.
//!
//! | Module | Job |
//! | --- | --- |
//! | `locate` | Finds the program, and checks its version. |
//! | `normal` | Writes the negated implication with every quantifier named and at the top. |
//! | `process` | Runs Z3 as a child process. |
//! | `reply` | Reads the quantifier instances out of Z3's proof, or the sizes out of its model. |
//! | `suggest` | Turns the instances back into instances of our own formulas. |

mod locate;
mod normal;
mod process;
mod reply;
mod suggest;
#[cfg(test)]
mod tests;

pub use locate::{z3_program, z3_version};
pub use normal::Normal;
pub use reply::Reply;
pub use suggest::Suggestion;

use crate::base::control::Deadline;
use crate::base::work::MILLISECOND;

/// About how many of Z3's own units of work take a millisecond.
const RESOURCES: u64 = 2_000;

/// Z3 counts its own work, so only the deadline depends on the clock.
pub fn solve(script: &str, seed: u64, work: u64, deadline: &Deadline) -> Reply {
    let limit = (work / MILLISECOND).saturating_mul(RESOURCES).clamp(1, u32::MAX.into());
    let input = format!(
        "(set-option :produce-proofs true)\n(set-option :smt.random_seed {})\n{script}\
         (set-option :rlimit {limit})\n(check-sat)\n(set-option :rlimit 0)\n(get-proof)\n(get-model)\n",
        seed as u32
    );
    let output = z3_program().ok().and_then(|program| process::run(program, &input, deadline));
    output.map_or(Reply::Unknown, |output| Reply::read(&output))
}
