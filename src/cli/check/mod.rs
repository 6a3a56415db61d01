//! `rankcert check`.

mod difference;
mod json;
mod listing;
mod parallel;
mod report;
mod solver;
mod verdict;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::arguments::Check;
use super::files;
use super::output::{Exit, Result, say, say_json};
use listing::Listing;
use solver::Solver;
use verdict::{Checker, Verdict};

pub fn run(arguments: &Check) -> Result<Exit> {
    let model = arguments.model.as_ref().map(files::model).transpose()?;
    let model = model.map(|model| (kernel::statement_hash(&model.terms, &model.statement), model));
    let solver =
        arguments.solver.as_ref().map(|command| Solver::new(command, arguments.timeout)).transpose()?;
    let jobs = arguments.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let Listing { found, skipped } = Listing::of(&arguments.paths);
    let checker = Checker { arguments, model, solver, jobs: (jobs / found.len()).max(1) };
    if arguments.json {
        let (exits, certificates) = check_all(&checker, &found, jobs, json::certificate);
        let exit = Exit::worst(exits);
        say_json(&json::report(checker.basis(), exit, certificates, &skipped)).map(|_| exit)
    } else if let [path] = &arguments.paths[..]
        && !path.is_dir()
    {
        let verdict = checker.verdict(path, &Ok(()));
        say(report::text(path, &verdict, arguments)?).map(|_| verdict.exit())
    } else {
        let (exits, rows) = check_all(&checker, &found, jobs, report::row);
        say(report::summary(&exits, rows, &skipped, checker.basis())).map(|_| Exit::worst(exits))
    }
}

/// Keeps each file's exit code and report, rather than its certificate, which may be large.
fn check_all<R: Send + Sync>(
    checker: &Checker,
    found: &[(PathBuf, Result<()>)],
    jobs: usize,
    report: fn(&Path, &Verdict) -> R,
) -> (Vec<Exit>, Vec<R>) {
    let check = |(path, listed): &(PathBuf, Result<()>)| {
        let verdict = checker.verdict(path, listed);
        (verdict.exit(), report(path, &verdict))
    };
    parallel::in_parallel(found, jobs, check).into_iter().unzip()
}
