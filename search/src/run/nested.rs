//! A search within a job, on a model that the job has made.
//!
//! Its jobs compete for the same cores as those of the run. Its logical time counts as the work of the job around it, so
//! that its proof is merged at the same point whatever the load.

use std::sync::Arc;

use kernel::Result;
use syntax::Model;

use super::{assemble, schedule};
use crate::base::control::Options;
use crate::base::cores::{self, Cores, FULL_SHARE, Share};
use crate::base::log::EngineKind;
use crate::base::work::{self, Meter};
use crate::engines::{Engine, Job, Turn, portfolio};
use crate::knowledge::{Goal, Knowledge, Standalone};

/// An engine whose jobs have only a percentage of their shares. Only a proof of everything is of use, so there is no job for
/// a part of another's goals.
struct Slowed<'a> {
    engine: Box<dyn Engine + 'a>,
    percent: u32,
    /// Whether the run around it lacks invariants.
    is_for_invariants: bool,
}

fn lacks_invariants(knowledge: &Knowledge) -> bool {
    knowledge.open().any(|(goal, _)| goal.is_about_states())
}

impl Engine for Slowed<'_> {
    fn kind(&self) -> EngineKind {
        self.engine.kind()
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let lacks_invariants = lacks_invariants(knowledge);
        // A ghost that has given the invariants which the run lacks is the run's best hope.
        let percent = if self.is_for_invariants && !lacks_invariants { FULL_SHARE } else { self.percent };
        let slowed = |job: Job<'e>| Job { share: (job.share * percent / FULL_SHARE).max(1), ..job };
        let mut jobs = self.engine.jobs(knowledge);
        // Work on liveness is lost if the ghost does not even give the invariants.
        if lacks_invariants {
            jobs.retain(|job| job.goals.iter().any(|goal| !matches!(goal, Goal::Argument(_))));
        }
        let groups: Vec<Vec<Goal>> = jobs.iter().map(|job| job.goals.clone()).collect();
        jobs.retain(|job| {
            let includes = |group: &Vec<Goal>| job.goals.iter().all(|goal| group.contains(goal));
            self.kind() != EngineKind::Invariants
                || !groups.iter().any(|group| group.len() > job.goals.len() && includes(group))
        });
        jobs.into_iter().map(slowed).collect()
    }
}

/// A proof of all that the model claims. The job must have a full share.
pub(super) fn prove(model: &Model, turn: &Turn, percent: u32) -> Result<Option<Standalone>> {
    let outer = &turn.knowledge;
    let persistence = Some(outer.options.persistence_for(outer.model));
    let options = &Options { persistence, solver_checked: false, ..outer.options.aside() };
    let is_for_invariants = lacks_invariants(outer);
    let provers = portfolio(model).into_iter().filter(|engine| !engine.only_refutes());
    let engines: Vec<Box<dyn Engine>> =
        provers.map(|engine| Box::new(Slowed { engine, percent, is_for_invariants }) as _).collect();
    let cores = Share::current().map_or_else(|| Cores::new(options.jobs), |share| share.cores());
    let meter = Meter::current();
    let spent = work::spent();
    let clock = |time: u64| meter.iter().for_each(|meter| meter.raise(spent.saturating_add(time)));
    let knowledge = Knowledge::new(model, options);
    let (mut knowledge, time) = cores::idle(|| {
        schedule::timed_search(knowledge, &engines, &cores, &turn.deadline, &turn.deadline, &clock)
    });
    work::spend(time);
    if !knowledge.is_all_proved() {
        return Ok(None);
    }
    match knowledge.standalone.take() {
        Some(standalone) => Ok(Arc::into_inner(standalone)),
        None => assemble::standalone(knowledge, &turn.deadline),
    }
}
