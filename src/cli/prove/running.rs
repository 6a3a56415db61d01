//! A search on a thread of its own, which is abandoned if it overruns and cancelled when it is dropped.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use search::{Activity, Examination, Options, Progress, Stage};
use syntax::Model;

use crate::cli::output::{Exit, Failure, Result};

/// How long search may take to report after its time is up.
const GRACE: Duration = Duration::from_secs(1);

pub struct Search {
    pub activity: Arc<Activity>,
    model: Arc<Model>,
    progress: Arc<Progress>,
    started: Instant,
    limit: Duration,
    result: Receiver<Examination>,
}

fn undecided(message: String) -> Failure {
    Failure::new(Exit::Undecided, message)
}

impl Search {
    pub fn start(model: &Arc<Model>, options: Options) -> Result<Search> {
        let (sender, result) = channel();
        let started = Search {
            activity: options.activity.clone(),
            model: model.clone(),
            progress: options.progress.clone(),
            started: Instant::now(),
            limit: options.timeout + GRACE,
            result,
        };
        let model = model.clone();
        let examine = move || sender.send(search::examine(&model, &options)).is_ok();
        let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(examine);
        thread.map_err(|error| undecided(format!("cannot start a thread: {error}")))?;
        Ok(started)
    }

    /// `None` if it goes on after this time.
    pub fn wait(&self, time: Duration) -> Option<Result<Examination>> {
        Some(match self.result.recv_timeout(time) {
            Ok(examination) => Ok(examination),
            Err(RecvTimeoutError::Disconnected) => {
                Err(undecided("search stopped on an internal error".into()))
            }
            Err(RecvTimeoutError::Timeout) if self.elapsed() > self.limit => {
                Ok(Examination::timed_out(&self.model))
            }
            Err(RecvTimeoutError::Timeout) => return None,
        })
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn status(&self) -> String {
        let Search { activity, progress, .. } = self;
        let [done, all, shapes] = [&progress.premises_done, &progress.premises, &progress.shapes_tried]
            .map(|count| count.load(Ordering::Relaxed));
        match activity.stages().pop() {
            None => "looking for a first step".into(),
            Some(Stage::Premises) if all > 0 => format!("proving premises, with {done} of {all} done"),
            Some(Stage::Invariants) => {
                format!("inferring invariants, with {} tried", activity.invariants_tried())
            }
            Some(Stage::Ranking(_)) => format!("searching for a ranking, with {shapes} shapes tried"),
            Some(Stage::Traces) => "looking for traces".into(),
            Some(Stage::Certificate) => "making the certificate".into(),
            Some(Stage::Queries) => "settling the `trace` blocks".into(),
            Some(_) => "proving premises".into(),
        }
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.activity.cancel();
    }
}
