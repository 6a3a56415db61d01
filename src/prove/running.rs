//! Runs search on a thread of its own, which is abandoned if it overruns.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use search::{Activity, Outcome, Report, Standing};

use super::Error;
use super::progress::Progress;

/// How long search may take to report, after its time is up or it is cancelled.
const GRACE: Duration = Duration::from_secs(1);
/// Between two calls of the observer.
const TICK: Duration = Duration::from_millis(100);
const SEARCH_STACK: usize = 64 << 20;

/// A search that has ended.
pub struct Run<R = Report> {
    pub report: R,
    pub elapsed: Duration,
    pub is_cancelled: bool,
}

/// A search that has yet to start.
pub struct Work<R> {
    pub activity: Arc<Activity>,
    pub timeout: Duration,
    pub task: Box<dyn FnOnce() -> R + Send>,
    /// What is known of it if it overruns.
    pub abandoned: fn(&syntax::Model, &Activity) -> R,
}

/// So that no search outlives an observer that panics.
struct CancelOnDrop(Arc<Activity>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub fn search(
    model: &Arc<syntax::Model>,
    options: Box<search::Options>,
    observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Run, Error> {
    let shared = model.clone();
    let work = Work {
        activity: options.activity.clone(),
        timeout: options.timeout,
        task: Box::new(move || search::examine(&shared, &options)),
        abandoned,
    };
    run(model, work, observer)
}

pub fn run<R: Send + 'static>(
    model: &syntax::Model,
    work: Work<R>,
    observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Run<R>, Error> {
    let started = Instant::now();
    let Work { activity, timeout, task, abandoned } = work;
    let mut limit = timeout.saturating_add(GRACE);
    let activity = CancelOnDrop(activity);

    let (sender, receiver) = channel();
    let thread = thread::Builder::new().stack_size(SEARCH_STACK).spawn(move || sender.send(task()).is_ok());
    thread.map_err(|error| Error::Internal(format!("cannot start a thread: {error}")))?;

    let mut is_cancelled = false;
    loop {
        let received = receiver.recv_timeout(TICK);
        let elapsed = started.elapsed();
        if observer(&Progress::of(model, &activity.0, elapsed)).is_break() {
            activity.0.cancel();
            is_cancelled = true;
            limit = limit.min(elapsed + GRACE);
        }
        let report = match received {
            Ok(report) => report,
            Err(RecvTimeoutError::Timeout) if elapsed > limit => abandoned(model, &activity.0),
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Internal("search stopped on an internal error".into()));
            }
        };
        return Ok(Run { report, elapsed, is_cancelled });
    }
}

/// For a search that has overrun: the claims that it had decided.
fn abandoned(model: &syntax::Model, activity: &Activity) -> Report {
    let mut report = Report::bare(model, Outcome::Undecided { timed_out: true });
    for (id, decided) in &activity.board().decided {
        if let Standing::False(_) = decided {
            report.outcome = Outcome::False;
        }
        if let Some((_, standing)) = report.claims.iter_mut().find(|(own, _)| own == id) {
            standing.clone_from(decided);
        }
    }
    report
}
