//! The system as inference sees it.

use kernel::{Result, Sort, Term, Terms};

use crate::base::control::Deadline;
use crate::instance::{Dynamics, Encoding, RunSetup, Watch, sorts_of};
use crate::synthesis::samples::WrittenSystem;

#[derive(Clone, Copy)]
pub struct WatchedWait {
    pub watch: Watch,
    /// The goal is not reached in this state.
    pub goes_on: Term,
    /// Whether no invariant can add to what is known when the wait begins.
    pub is_self_contained: bool,
}

pub struct Problem {
    pub dynamics: Dynamics,
    guards: Vec<Term>,
    pub params: Vec<Sort>,
    pub wait: Option<WatchedWait>,
    pub seed: u64,
    pub deadline: Deadline,
    formulas: Vec<Term>,
}

impl Problem {
    pub fn new(terms: &mut Terms, system: &WrittenSystem, seed: u64, deadline: &Deadline) -> Result<Problem> {
        let guards = system.dynamics.guards(terms)?;
        let mut waiting = None;
        if let Some(wait) = &system.wait {
            let watch = wait.watch(terms)?;
            waiting = Some(WatchedWait {
                watch,
                goes_on: wait.waits_now,
                is_self_contained: wait.is_self_contained,
            });
        }
        let dynamics = system.dynamics.clone();
        let params = sorts_of(system.params());
        let deadline = deadline.clone();
        Ok(Problem { dynamics, guards, params, wait: waiting, seed, deadline, formulas: system.formulas() })
    }

    pub fn run_setup(&self) -> RunSetup<'_> {
        let Problem { dynamics, guards, wait, seed, deadline, .. } = self;
        RunSetup { dynamics, guards, watch: wait.map(|wait| wait.watch), seed: *seed, deadline }
    }

    pub fn encoding(&self, terms: &Terms, sizes: &[u32]) -> Option<Encoding> {
        Encoding::new(terms, &self.dynamics, &self.params, sizes, &self.deadline)
    }

    pub fn encodings(&self, terms: &Terms) -> Vec<Encoding> {
        Encoding::for_long_runs(terms, &self.dynamics, &self.params, &self.formulas, &self.deadline)
    }
}
