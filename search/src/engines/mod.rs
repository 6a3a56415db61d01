//! The ways to decide goals. No engine imports another: they meet only in what is known.
//!
//! | Module | Job |
//! | --- | --- |
//! | `job` | What an engine is, and what it asks to be run. |
//! | `written` | Settles the premises of all that the author has written. |
//! | `invariants` | Finds the invariants that make assertions inductive. |
//! | `rankings` | Completes the argument for a liveness property. |
//! | `phases` | Proves a liveness property by lemmas that hold from some point on. |
//! | `ghosts` | Adds a ghost to a copy of the model, for the other engines to prove. |
//! | `counterexamples` | Finds traces against claims. |
//! | `explore` | Visits all states of small instances; proves a model over enums from its graph. |

mod counterexamples;
mod explore;
mod ghosts;
mod invariants;
mod job;
mod phases;
mod rankings;
mod written;

pub(crate) use ghosts::GhostEngine;
pub(crate) use job::{Engine, Job, Task, Turn};
pub(crate) use written::WrittenEngine;

use syntax::Model;

use crate::premises::Patience;

/// If there is no room for all the jobs that are asked for, those of the earlier engines are started first.
pub(crate) fn portfolio(model: &Model) -> Vec<Box<dyn Engine + '_>> {
    vec![
        Box::new(WrittenEngine { patience: Patience::ENDLESS }),
        Box::new(invariants::InvariantEngine::new(model)),
        Box::new(rankings::RankingEngine::new(model)),
        Box::new(phases::PhaseEngine::new(model)),
        Box::new(explore::FiniteStateEngine),
        Box::new(counterexamples::CounterexampleEngine),
        Box::new(explore::InstanceEngine),
    ]
}
