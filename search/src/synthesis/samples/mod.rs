//! Small instances of a system: the states and steps known of them, and the search for more.
//!
//! All of it is made from a [`WrittenSystem`]. A [`Wait`] is an extra, which adds a second pool.
//!
//! The samples serve counterexample-guided synthesis (Solar-Lezama et al., ASPLOS 2006): a candidate that fits them
//! all goes to a solver as a query, and the answer becomes a sample. Random runs supply the first ones.
//!
//! | Module | Job |
//! | --- | --- |
//! | `system`, `wait` | What is written of the system; and of the wait for a goal. |
//! | `eventualities` | The temporal formulas that a wait may await. |
//! | `fair_steps` | The steps that do what fairness is there for. |
//! | `store` | The states and steps that every candidate is tried on before a solver sees it. |
//! | `sampler` | Finds more of them, with the modules below. |
//! | `query`, `grounding` | What may be asked of a step; one step of one instance in a SAT solver. |
//! | `instances` | The instances to which a query goes. |
//! | `short_runs`, `long_runs` | Random runs: a few by the solver; many long ones by circuits. |
//! | `window` | Finite instances of infinite sorts. |

mod eventualities;
mod fair_steps;
mod grounding;
mod instances;
mod long_runs;
mod query;
mod sampler;
mod short_runs;
mod store;
mod system;
mod wait;
mod window;

pub(crate) use crate::instance::InstanceRange;
pub(crate) use fair_steps::FairSteps;
pub(crate) use query::Query;
pub(crate) use sampler::{Probes, Sampler, instances_of};
pub(crate) use store::{SampledStep, Samples, Situation};
pub(crate) use system::{Pool, WrittenSystem};
pub(crate) use wait::{Wait, mentions_params};
