//! `rankcert check`.

mod difference;
mod json;
mod listing;
mod report;
mod solver;
mod verdict;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::arguments::Check;
use super::files;
use super::output::{Exit, Failure, Result, say, say_json};
use listing::Listing;
use solver::Solver;
use verdict::{Checker, Verdict};

const MOST_JOBS: usize = 256;

pub fn run(arguments: &Check) -> Result<Exit> {
    let model = arguments.model.as_ref().map(files::model).transpose()?;
    let model = model.map(|model| (kernel::statement_hash(&model.terms, &model.statement), model));
    let solver =
        arguments.solver.as_ref().map(|command| Solver::new(command, arguments.timeout)).transpose()?;
    let jobs = arguments.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let Listing { found, skipped } = Listing::of(&arguments.paths);
    // Only a solver has work for several threads in one certificate.
    let threads = thread_pool(if solver.is_some() { jobs } else { jobs.min(found.len()) })?;
    let checker = Checker { arguments, model, solver };
    threads.install(|| check_and_report(&checker, &found, &skipped))
}

/// If no thread can be started, this one does all the work.
fn thread_pool(jobs: usize) -> Result<ThreadPool> {
    if jobs > 1
        && let Ok(pool) =
            ThreadPoolBuilder::new().num_threads(jobs.min(MOST_JOBS)).stack_size(crate::STACK).build()
    {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
    pool.map_err(|error| Failure::new(Exit::Undecided, format!("cannot start to check: {error}")))
}

fn check_and_report(
    checker: &Checker,
    found: &[(PathBuf, Result<()>)],
    skipped: &[files::Skipped],
) -> Result<Exit> {
    let arguments = checker.arguments;
    if arguments.json {
        let (exits, certificates) = check_all(checker, found, json::certificate);
        let exit = Exit::worst(exits);
        say_json(&json::report(checker.basis(), exit, certificates, skipped)).map(|_| exit)
    } else if let [path] = &arguments.paths[..]
        && !path.is_dir()
    {
        let verdict = checker.verdict(path, &Ok(()));
        say(report::text(path, &verdict, arguments)?).map(|_| verdict.exit())
    } else {
        let (exits, rows) = check_all(checker, found, report::row);
        say(report::summary(&exits, rows, skipped, checker.basis())).map(|_| Exit::worst(exits))
    }
}

/// Keeps each file's exit code and report, rather than its certificate, which may be large.
fn check_all<R: Send>(
    checker: &Checker,
    found: &[(PathBuf, Result<()>)],
    report: fn(&Path, &Verdict) -> R,
) -> (Vec<Exit>, Vec<R>) {
    let check = |(path, listed): &(PathBuf, Result<()>)| {
        let verdict = checker.verdict(path, listed);
        (verdict.exit(), report(path, &verdict))
    };
    found.par_iter().with_max_len(1).map(check).unzip()
}
