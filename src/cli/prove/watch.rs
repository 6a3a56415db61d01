//! Runs search on its own thread, shows its progress, and stops waiting when the time is up.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use search::{Activity, Examination, Options, Progress, Stage};
use syntax::Model;

use crate::cli::output::{Exit, Failure, Result, is_terminal, tell};

/// How long search may take to report after its time is up.
const GRACE: Duration = Duration::from_secs(1);
/// Quick runs show no progress.
const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub fn prove(model: &Arc<Model>, options: Options) -> Result<Examination> {
    let undecided = |message: String| Failure::new(Exit::Undecided, message);
    let (progress, limit, started) = (options.progress.clone(), options.timeout + GRACE, Instant::now());
    let (activity, seconds) = (options.activity.clone(), options.timeout.as_secs_f64().ceil());
    let is_long =
        options.persistence.map_or(!model.has_invariants(), |asked| asked == search::Persistence::Long);
    let (model, (sender, receiver)) = (model.clone(), channel());
    let search = move || sender.send(search::examine(&model, &options)).is_ok();
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(search);
    thread.map_err(|error| undecided(format!("cannot start a thread: {error}")))?;
    // Asking Z3 for its version takes as long as a small proof, so the two overlap.
    search::z3_program().map_err(Failure::usage)?;
    let (mut shown, mut announced) = (false, Vec::new());
    loop {
        let result = match receiver.recv_timeout(TICK) {
            Ok(report) => Some(Ok(report)),
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err(undecided("search stopped on an internal error".into())))
            }
            Err(RecvTimeoutError::Timeout) if started.elapsed() > limit => {
                let status = status(&activity, &progress);
                Some(Err(undecided(format!("the time ran out while {status}; allow more with --timeout"))))
            }
            Err(RecvTimeoutError::Timeout) => None,
        };
        if std::mem::take(&mut shown) {
            overwrite("");
        }
        for stage in activity.stages().into_iter().filter(|_| is_long) {
            let sought = match &stage {
                _ if announced.contains(&stage) => continue,
                Stage::Invariants => "an inductive invariant".into(),
                Stage::Ranking(property) => format!("a proof of {property}"),
                _ => continue,
            };
            tell(format!("searching for {sought}, or for a counterexample, for up to {seconds} s"));
            announced.push(stage);
        }
        if let Some(result) = result {
            return result;
        }
        if started.elapsed() > QUIET && is_terminal(&std::io::stderr()) {
            overwrite(&format!("{} s: {}", started.elapsed().as_secs(), status(&activity, &progress)));
            shown = true;
        }
    }
}

fn status(activity: &Activity, progress: &Progress) -> String {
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
        Some(_) => "proving premises".into(),
    }
}

/// Uses no escape sequence, so it suits any terminal.
fn overwrite(line: &str) {
    let _ = write!(std::io::stderr(), "\r{line:72}\r");
}
