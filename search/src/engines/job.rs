//! What an engine is, and what it asks to be run.

use std::sync::Arc;

use kernel::SortKind;

use crate::base::control::Deadline;
use crate::base::cores::FULL_SHARE;
use crate::base::log::EngineKind;
use crate::knowledge::{Finding, Goal, Knowledge};
use crate::traces::symbolic::is_real;

/// One way to decide goals.
pub(crate) trait Engine: Sync {
    fn kind(&self) -> EngineKind;

    /// Whether its jobs can only show claims to be false. No certificate then depends on them.
    fn only_refutes(&self) -> bool {
        false
    }

    /// The jobs that are worth running now, the most promising first. It is asked after every finding. A job is started
    /// once, as soon as there is room for it, and is withdrawn when its name no longer appears.
    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>>;
}

pub(crate) type Task<'e> = Box<dyn FnOnce(&Turn) -> kernel::Result<()> + Send + 'e>;

pub(crate) struct Job<'e> {
    /// What it tries, for the log. It tells the job from all others that the engine ever has.
    pub name: String,
    pub goals: Vec<Goal>,
    /// In percent: a job of 50 gets half the time of one of 100, when there are too few cores for both.
    pub share: u32,
    /// The head start of the jobs that are there already, in work.
    pub delay: u64,
    /// It runs on a thread of its own, and must poll its deadline.
    pub task: Task<'e>,
}

impl<'e> Job<'e> {
    /// One with a full share and no delay.
    pub fn new(
        name: String,
        goals: Vec<Goal>,
        task: impl FnOnce(&Turn) -> kernel::Result<()> + Send + 'e,
    ) -> Job<'e> {
        Job { name, goals, share: FULL_SHARE, delay: 0, task: Box::new(task) }
    }
}

/// What a running job is given.
pub(crate) struct Turn<'a> {
    /// As it was when the job was first asked for.
    pub knowledge: Arc<Knowledge<'a>>,
    /// For searching.
    pub deadline: Deadline,
    /// A little later: for finding out what to say of a search that has run out of time.
    pub closing: Deadline,
    pub publisher: Box<dyn Fn(Finding) + 'a>,
}

impl Turn<'_> {
    /// A trace with integers was found in a window, so it counts only once it is confirmed over all of them.
    pub fn publish(&self, finding: Finding) {
        let Knowledge { model, ref goals, .. } = *self.knowledge;
        if let Finding::Counterexample { goal, counterexample } = &finding
            && model.statement.sorts.iter().any(|sort| sort.kind == SortKind::Int)
            && !goals.claim(*goal).is_some_and(|claim| is_real(model, claim, counterexample, &self.closing))
        {
            return;
        }
        (self.publisher)(finding);
    }

    /// If so, nothing that the job publishes is read.
    pub fn is_withdrawn(&self) -> bool {
        self.closing.is_withdrawn()
    }
}
