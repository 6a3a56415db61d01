//! Visits all states of small instances: to refute claims, and to prove those of a model that has only enums.
//!
//! The states come from the room `explicit`. A model over enums has one instance, so its graph decides it. The proof is
//! the set of reachable states, and the order of the graph's components as a ranking. It is a table that no reader would
//! follow, so the other engines get a head start.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `refute`, `finite` | One job each: ever larger instances; the one instance of a model over enums. |
//! | `evidence` | Settles the premises of such a proof. |
//! | `proof` | Its lemmas and arguments. |
//! | `tables` | Its definitions. |
//! | `ranks`, `diagram` | A rank for each waiting state; a function of the state as a formula. |
//! | `stages` | The first part of a rank. |

mod diagram;
mod evidence;
mod finite;
mod proof;
mod ranks;
mod refute;
mod stages;
mod tables;

use super::job::{Engine, Job};
use crate::base::log::EngineKind;
use crate::base::{is_finite_state, tuning};
use crate::knowledge::{Goal, Knowledge, Obstacle};
use refute::Extent;

pub(super) struct InstanceEngine;

impl Engine for InstanceEngine {
    fn kind(&self) -> EngineKind {
        EngineKind::Explore
    }

    fn only_refutes(&self) -> bool {
        true
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let is_troubled = knowledge.records().any(|(_, record)| record.is_open() && record.written.is_some());
        let goals: Vec<Goal> = knowledge.undecided_claims().map(|(goal, _)| goal).collect();
        let has_holes = goals.iter().any(|&goal| knowledge.goals.has_holes(goal));
        if goals.is_empty() || !(has_holes || is_troubled) || knowledge.revision.is_some() {
            return Vec::new();
        }
        let job =
            |name: &str, extent| Job::new(name.into(), goals.clone(), move |turn| refute::run(turn, extent));
        let tuning = tuning();
        let small = job("all states of small instances", Extent::Small);
        let mut jobs = vec![Job { share: tuning.trace_share, delay: tuning.explore_delay, ..small }];
        let is_sought = |&goal: &Goal| knowledge.record(goal).searched.is_none();
        let is_long =
            knowledge.is_long() && goals.iter().any(is_sought) || !knowledge.options.sizes.is_empty();
        if is_long && !knowledge.has_false_claim() && !knowledge.has_fault() {
            let large = job("all states of larger instances", Extent::Large);
            jobs.push(Job { share: tuning.deep_trace_share, delay: tuning.deep_trace_delay, ..large });
        }
        jobs
    }
}

pub(super) struct FiniteStateEngine;

impl Engine for FiniteStateEngine {
    fn kind(&self) -> EngineKind {
        EngineKind::Explore
    }

    /// It leaves alone a written proof that is not known to be right, since its author wants to be told of it.
    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        if !tuning().finite_state_proofs || !is_finite_state(&knowledge.model.terms) {
            return Vec::new();
        }
        let goals: Vec<Goal> = knowledge.open().map(|(goal, _)| goal).collect();
        let is_unwritten = |&goal: &Goal| match goal {
            Goal::Argument(_) => knowledge.goals.has_holes(goal),
            _ => knowledge.goals.claim(goal).is_some() && knowledge.record(goal).written.is_some(),
        };
        if goals.is_empty()
            || !goals.iter().all(is_unwritten)
            || goals
                .iter()
                .any(|&goal| matches!(knowledge.record(goal).searched_obstacle(), Some(Obstacle::Fails(_))))
        {
            return Vec::new();
        }
        let job = Job::new("a proof from the graph of states".into(), goals, finite::run);
        vec![Job { delay: tuning().finite_state_delay, ..job }]
    }
}
