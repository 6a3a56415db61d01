//! Behaviours of small instances, and how a reader is told of them.
//!
//! Short paths and lassos come from bounded model checking (Biere, Cimatti, Clarke and Zhu, TACAS 1999), at growing
//! sizes. Deeper ones come from the random runs of `instance`. A solver sees only a window on the numbers, so a trace
//! is evaluated exactly before it is reported.
//!
//! | Module | Job |
//! | --- | --- |
//! | `vacuity` | Whether the system has an initial state and a first step. |
//! | `lasso`, `deadlock` | Traces that refute a property, or end before its goal. |
//! | `reach`, `queries`, `simulate` | Shortest runs to a formula; `trace` blocks; a run to look at. |
//! | `violations` | Runs that break a claim about states or steps. |
//! | `occasion`, `fairness` | What a run must do for a claim not to be empty; a fair trace that does it, or why there is none. |
//! | `triviality`, `idling` | Claims that hold of every system; assumptions that forbid idle steps. |
//! | `starvation` | Whether fairness might repair a false claim. |
//! | `counterexample`, `explain` | The step that breaks a premise; why a ranking fails on it. |
//! | `random_search`, `stall`, `random_lasso` | Random runs: to a state; into a loop that stands still; round a fair loop. |
//! | `shifting`, `symbolic` | Lassos whose numbers move on each turn; a trace as a run over all the numbers. |
//! | `axioms`, `endless` | The axioms that no small instance has; traces in a sort that they make infinite. |
//! | `narrow` | Makes steps with many free choices cheap to evaluate. |
//! | `path`, `claim` | Unrolls a run in a solver; evaluates a trace. |

pub mod axioms;
pub mod claim;
pub mod counterexample;
pub mod deadlock;
mod endless;
#[cfg(test)]
mod endless_tests;
pub mod explain;
pub mod fairness;
pub mod idling;
pub mod lasso;
pub mod narrow;
pub mod occasion;
mod path;
pub mod queries;
mod random_lasso;
mod random_search;
pub mod reach;
pub mod shifting;
pub mod simulate;
pub mod stall;
pub mod starvation;
pub mod symbolic;
pub mod triviality;
pub mod vacuity;
pub mod violations;
