//! How a run is steered: its options and its deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use kernel::{Matched, Sort};
use syntax::Model;

use super::activity::Activity;
use super::cores;
use super::log::Log;
use super::options::Tuning;

#[derive(Clone, Debug)]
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
            activity: Arc::default(),
            persistence: None,
            tuning: Tuning::default(),
            log: None,
        }
    }
}

impl Options {
    /// For a side question: one brief search, of which nobody is told.
    pub(crate) fn aside(&self) -> Options {
        Options {
            previous: None,
            persistence: Some(Persistence::Brief),
            activity: Arc::default(),
            ..self.clone()
        }
    }

    pub fn persistence_for(&self, model: &Model) -> Persistence {
        let usual = if model.has_invariants() { Persistence::Brief } else { Persistence::Long };
        self.persistence.unwrap_or(usual)
    }
}

/// How long to search for what a proof lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Persistence {
    /// A moment for invariants, and one pass for a ranking.
    Brief,
    /// Until the time runs out, or a wider search is of no use.
    Long,
}

/// When a piece of work must stop. Every long loop polls one, which also lets other threads have its core.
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
        let now = Instant::now();
        cores::offer(now);
        self.at.saturating_duration_since(now)
    }

    /// Whether it was ended by `cancel`, and not by the time or with a deadline around it.
    pub fn is_withdrawn(&self) -> bool {
        self.cancelled[0].load(Ordering::Relaxed)
    }

    pub fn passed(&self) -> bool {
        self.left().is_zero()
    }
}
