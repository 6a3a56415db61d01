//! Random runs of one instance. No other module takes a random step.
//!
//! There are two back ends. [`SatSimulator`] asks a solver for each step: it is slow, but starts at once, and knows
//! when a state has no step. [`BitSimulator`] compiles each transition to a circuit and takes hundreds of runs at
//! once, one in each bit of a word, as hardware verifiers do. Each of its runs favours other transitions, as in swarm
//! testing (Groce et al., ISSTA 2012).
//!
//! | Module | Job |
//! | --- | --- |
//! | `by_solver` | One run at a time, by a SAT solver. |
//! | `recording` | Single runs out of a batch, as traces. |
//! | `by_circuit` | Many runs at once, by circuits. |
//! | `step_circuit` | A transition as a circuit that makes the next state. |
//! | `batch` | A state in each lane. |

mod batch;
mod by_circuit;
mod by_solver;
mod recording;
mod step_circuit;
#[cfg(test)]
mod tests;

pub(crate) use batch::{Batch, Watch};
pub(crate) use by_circuit::{BitSimulator, RunSetup};
pub(crate) use by_solver::{SatSimulator, StepPolicy};
pub(crate) use recording::RecordedRun;
