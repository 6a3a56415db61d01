//! How a run is steered: its options, its deadline, and the progress it shows.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use kernel::{Matched, Sort};

use super::log::Log;
use super::options::Tuning;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Bounds the whole run.
    pub timeout: Duration,
    pub jobs: usize,
    pub seed: u64,
    /// The sizes of some sorts in the search for traces against the claims.
    pub sizes: Vec<(Sort, u32)>,
    /// Accept Z3's word where there is no evidence, and write a solver-checked certificate.
    pub solver_checked: bool,
    /// An earlier certificate, whose hints and evidence are reused where they still hold.
    pub previous: Option<Matched>,
    pub progress: Arc<Progress>,
    pub activity: Arc<Activity>,
    /// `None` is `Brief` for a model that has invariants, and `Long` for one that has none.
    pub persistence: Option<Persistence>,
    pub tuning: Tuning,
    pub log: Option<Log>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            timeout: Duration::from_secs(600),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 0,
            sizes: Vec::new(),
            solver_checked: false,
            previous: None,
            progress: Arc::default(),
            activity: Arc::default(),
            persistence: None,
            tuning: Tuning::default(),
            log: None,
        }
    }
}

/// Counters that another thread may read while the run goes on.
#[derive(Debug, Default)]
pub struct Progress {
    pub premises: AtomicUsize,
    pub premises_done: AtomicUsize,
    pub shapes_tried: AtomicUsize,
}

/// How long to search for what a proof lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Persistence {
    /// A moment for invariants, and one pass for a ranking.
    Brief,
    /// Until the time runs out.
    Long,
}

/// What a run is working on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    Premises,
    Invariants,
    /// For the property of this name.
    Ranking(String),
    Traces,
    Certificate,
    /// The `trace` blocks that were not settled beside the proof.
    Queries,
}

/// Another thread may read it while the run goes on, or end the run.
#[derive(Debug, Default)]
pub struct Activity {
    stages: Mutex<Vec<Stage>>,
    invariants: AtomicUsize,
    cancelled: Arc<AtomicBool>,
}

impl Activity {
    /// So far, in order. None while the run looks for a first step.
    pub fn stages(&self) -> Vec<Stage> {
        self.stages.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn invariants_tried(&self) -> usize {
        self.invariants.load(Ordering::Relaxed)
    }

    /// The run ends as if its time had run out.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn enter(&self, stage: Stage) {
        self.stages.lock().unwrap_or_else(PoisonError::into_inner).push(stage);
    }

    pub(crate) fn count_invariants(&self, more: usize) {
        self.invariants.fetch_add(more, Ordering::Relaxed);
    }
}

/// Budgets are counted in work and not in time, so that a run does the same on a busy machine.
/// This much of it takes about a millisecond.
pub(crate) const MILLISECOND: u64 = 10_000;

/// When a piece of work must stop. Every long loop polls one.
#[derive(Clone, Debug)]
pub(crate) struct Deadline {
    at: Instant,
    cancelled: Vec<Arc<AtomicBool>>,
}

impl Deadline {
    pub fn after(time: Duration) -> Deadline {
        // Longer than any run, and short enough that the addition cannot overflow.
        let decade = Duration::from_secs(10 * 365 * 24 * 3600);
        Deadline { at: Instant::now() + time.min(decade), cancelled: vec![Arc::default()] }
    }

    pub fn of_run(options: &Options) -> Deadline {
        let mut deadline = Deadline::after(options.timeout);
        deadline.cancelled.push(options.activity.cancelled.clone());
        deadline
    }

    /// A deadline that comes no later than this one, and can be cancelled on its own.
    pub fn within(&self, time: Duration) -> Deadline {
        let mut inner = Deadline::after(time);
        inner.at = inner.at.min(self.at);
        inner.cancelled.extend(self.cancelled.iter().cloned());
        inner
    }

    /// The same time, for work that can be cancelled on its own.
    pub fn branch(&self) -> Deadline {
        self.within(Duration::MAX)
    }

    /// Ends this deadline, its clones, and those made `within` it.
    pub fn cancel(&self) {
        self.cancelled[0].store(true, Ordering::Relaxed);
    }

    pub fn left(&self) -> Duration {
        if self.cancelled.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Duration::ZERO;
        }
        self.at.saturating_duration_since(Instant::now())
    }

    pub fn passed(&self) -> bool {
        self.left().is_zero()
    }
}
