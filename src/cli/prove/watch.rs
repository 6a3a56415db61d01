//! Runs search on its own thread, shows its progress, and stops waiting when the time is up.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use search::{Examination, Options, Progress};
use syntax::Model;

use crate::cli::output::{Exit, Failure, Result, is_terminal};

/// How long search may take to report after its time is up.
const GRACE: Duration = Duration::from_secs(1);
/// Quick runs show no progress.
const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub fn prove(model: &Arc<Model>, options: Options) -> Result<Examination> {
    let undecided = |message: String| Failure::new(Exit::Undecided, message);
    let (progress, limit, started) = (options.progress.clone(), options.timeout + GRACE, Instant::now());
    let (model, (sender, receiver)) = (model.clone(), channel());
    let search = move || sender.send(search::examine(&model, &options)).is_ok();
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(search);
    thread.map_err(|error| undecided(format!("cannot start a thread: {error}")))?;
    // Asking Z3 for its version takes as long as a small proof, so the two overlap.
    search::z3_program().map_err(Failure::usage)?;
    let mut shown = false;
    let result = loop {
        match receiver.recv_timeout(TICK) {
            Ok(report) => break Ok(report),
            Err(RecvTimeoutError::Disconnected) => {
                break Err(undecided("search stopped on an internal error".into()));
            }
            Err(RecvTimeoutError::Timeout) if started.elapsed() > limit => {
                break Err(undecided("the time ran out; allow more with --timeout".into()));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if started.elapsed() > QUIET && is_terminal(&std::io::stderr()) {
            overwrite(&status(&progress, started.elapsed()));
            shown = true;
        }
    };
    if shown {
        overwrite("");
    }
    result
}

fn status(progress: &Progress, elapsed: Duration) -> String {
    let [done, all, shapes] = [&progress.premises_done, &progress.premises, &progress.shapes_tried]
        .map(|count| count.load(Ordering::Relaxed));
    format!("{done} of {all} premises done, {shapes} shapes tried, {} s", elapsed.as_secs())
}

/// Uses no escape sequence, so it suits any terminal.
fn overwrite(line: &str) {
    let _ = write!(std::io::stderr(), "\r{line:64}\r");
}
