//! Every reachable state of one instance of a model, and its claims on that instance.
//!
//! `report` has what comes out.

mod report;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::time::Duration;

use crate::prove::running::{self, Work};
use crate::prove::{Error, Model, Progress, job_count, sort_sizes};
pub use report::{Exploration, ExploreOutcome, ExploredClaim, InstanceStatus, Stop};

/// The options of `rankcert explore`. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExploreOptions {
    /// From 1 to 64. `None` stands for all sorts. A sort with no size gets a small one at which the system can start.
    pub sizes: Vec<(Option<String>, u32)>,
    /// Leaves out values of the immutable symbols that differ from another only by the names of the elements.
    pub symmetry: bool,
    pub timeout: Duration,
    /// The bytes that the states and steps may take.
    pub memory: usize,
    /// `None` is one thread for each core.
    pub jobs: Option<NonZeroUsize>,
}

impl Default for ExploreOptions {
    fn default() -> ExploreOptions {
        let timeout = search::Options::default().timeout;
        ExploreOptions { sizes: Vec::new(), symmetry: false, timeout, memory: 4_000 << 20, jobs: None }
    }
}

/// Checks the claims of a model on one instance, as `rankcert explore` does. That proves nothing of other sizes.
///
/// The observer is called as by [`prove`](crate::prove). After `Break`, the result says what has been covered.
pub fn explore(
    model: &Model,
    options: &ExploreOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Exploration, Error> {
    model.check_runnable()?;
    let syntax = model.syntax();
    let exploration = search::Exploration {
        sizes: sort_sizes(syntax, &options.sizes)?,
        symmetry: options.symmetry,
        timeout: options.timeout,
        memory: options.memory,
        jobs: job_count(options.jobs),
        activity: Default::default(),
    };
    let shared = syntax.clone();
    let work = Work {
        activity: exploration.activity.clone(),
        timeout: options.timeout,
        task: Box::new(move || search::explore(&shared, &exploration)),
        abandoned: |model, activity| Ok(search::Explored::abandoned(model, activity)),
    };
    let run = running::run(syntax, work, &mut observer)?;
    let explored = run.report.map_err(|error| Error::Internal(format!("cannot explore: {error}")))?;
    Ok(Exploration::new(syntax, &explored, run.elapsed, run.is_cancelled))
}
