//! What each engine tried, the work that it took, and the caps that cut it short.
//!
//! Work is counted whether or not there is a log, and nothing here changes what search does.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::work::{MILLISECOND, spent};

/// Receives the events of a run, from any of its threads.
#[derive(Clone)]
pub struct Log {
    started: Instant,
    receiver: Arc<dyn Fn(&Event) + Send + Sync>,
}

impl Log {
    pub fn new(receiver: impl Fn(&Event) + Send + Sync + 'static) -> Log {
        Log { started: Instant::now(), receiver: Arc::new(receiver) }
    }
}

impl fmt::Debug for Log {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Log")
    }
}

/// The part of search that is at work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EngineKind {
    /// Fair traces, dead transitions and all else that may make a theorem suspect.
    Survey,
    Premises,
    Invariants,
    Rankings,
    Phases,
    /// The choice of a ghost. The work on the model with it is that of the other engines.
    Ghosts,
    /// Counterexamples to claims.
    Traces,
    /// All states of small instances.
    Explore,
    Certificate,
}

impl EngineKind {
    pub fn name(self) -> &'static str {
        match self {
            EngineKind::Survey => "survey",
            EngineKind::Premises => "premises",
            EngineKind::Invariants => "invariants",
            EngineKind::Rankings => "rankings",
            EngineKind::Phases => "phases",
            EngineKind::Ghosts => "ghosts",
            EngineKind::Traces => "traces",
            EngineKind::Explore => "explore",
            EngineKind::Certificate => "certificate",
        }
    }
}

/// It displays as one line.
#[derive(Clone, Debug)]
pub struct Event {
    /// Since the log was made.
    pub time: Duration,
    pub engine: EngineKind,
    /// What is tried.
    pub subject: String,
    /// `None` when the attempt begins.
    pub end: Option<End>,
}

#[derive(Clone, Debug)]
pub struct End {
    pub result: String,
    /// It includes that of the attempts inside. 10,000 units take about a millisecond.
    pub work: u64,
    /// The name of each cap that was reached, and how often, but for those of the attempts inside.
    pub caps: Vec<(&'static str, u64)>,
}

impl fmt::Display for Event {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:9.3}  {:11}  {}", self.time.as_secs_f64(), self.engine.name(), self.subject)?;
        let Some(End { result, work, caps }) = &self.end else { return out.write_str(" ...") };
        write!(out, ": {result}; work {:.1}", *work as f64 / MILLISECOND as f64)?;
        caps.iter().try_for_each(|(name, times)| write!(out, "; cap {name} x{times}"))
    }
}

/// The caps that a thread has reached and that are not yet in the log.
pub(super) struct ReachedCaps(BTreeMap<&'static str, u64>);

thread_local! {
    static LOG: RefCell<Option<Log>> = const { RefCell::new(None) };
    static CAPS: RefCell<BTreeMap<&'static str, u64>> = const { RefCell::new(BTreeMap::new()) };
}

pub(super) fn current() -> Option<Log> {
    LOG.with_borrow(Clone::clone)
}

/// Gives this thread a log, and returns the one that it had.
pub(super) fn replace(log: Option<Log>) -> Option<Log> {
    LOG.replace(log)
}

impl ReachedCaps {
    /// For a worker thread that is done.
    pub fn take() -> ReachedCaps {
        ReachedCaps(CAPS.take())
    }

    /// For the thread that the worker has served.
    pub fn add(self) {
        CAPS.with_borrow_mut(|caps| {
            for (name, times) in self.0 {
                *caps.entry(name).or_default() += times;
            }
        });
    }
}

pub(super) fn reached(cap: &'static str) {
    if LOG.with_borrow(Option::is_some) {
        CAPS.with_borrow_mut(|caps| *caps.entry(cap).or_default() += 1);
    }
}

/// One thing that an engine tries. It is logged when it begins, and when it is dropped.
pub(crate) struct Attempt(Option<Logged>);

struct Logged {
    log: Log,
    engine: EngineKind,
    subject: String,
    result: String,
    work_before: u64,
    /// Those of the attempt around this one.
    outer_caps: BTreeMap<&'static str, u64>,
}

impl Attempt {
    /// The subject is asked for only if there is a log.
    pub fn begin(engine: EngineKind, subject: impl FnOnce() -> String) -> Attempt {
        Attempt(current().map(|log| {
            let subject = subject();
            (log.receiver)(&Event {
                time: log.started.elapsed(),
                engine,
                subject: subject.clone(),
                end: None,
            });
            Logged {
                log,
                engine,
                subject,
                result: "ended".into(),
                work_before: spent(),
                outer_caps: CAPS.take(),
            }
        }))
    }

    /// Logs a result that took no attempt of its own.
    pub fn note(engine: EngineKind, subject: impl FnOnce() -> String, result: &str) {
        if let Some(log) = current() {
            let end = End { result: result.into(), work: 0, caps: Vec::new() };
            (log.receiver)(&Event {
                time: log.started.elapsed(),
                engine,
                subject: subject(),
                end: Some(end),
            });
        }
    }

    pub fn end(mut self, result: impl fmt::Display) {
        if let Some(logged) = &mut self.0 {
            logged.result = result.to_string();
        }
    }
}

impl Drop for Attempt {
    fn drop(&mut self) {
        let Some(Logged { log, engine, subject, result, work_before, outer_caps }) = self.0.take() else {
            return;
        };
        let caps = CAPS.replace(outer_caps).into_iter().collect();
        let end = End { result, work: spent() - work_before, caps };
        (log.receiver)(&Event { time: log.started.elapsed(), engine, subject, end: Some(end) });
    }
}
