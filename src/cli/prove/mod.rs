//! `rankcert prove`: the files and the terminal around [`rankcert::prove`].
//!
//! | Module | Job |
//! | --- | --- |
//! | `text`, `marks` | The verdict as text, and for an editor. |
//! | `rewrite`, `tuning` | `--write`; `--log` and `rankcert tuning`. |
//! | `attempt` | A run for an editor. |

mod attempt;
mod marks;
mod rewrite;
mod text;
mod tuning;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rankcert::{Conclusion, Model, Options, Persistence, Previous, Unusable, Verdict};
use serde::Serialize;

use super::arguments::{Effort, Extent, Prove};
use super::output::{Exit, Failure, Result, hex, say, say_json, tell};
use super::target::Target;
use super::verdict::Certified;
use super::watch::watching;
use super::{certificate, cleanup, export, files, interrupt};
pub use attempt::Attempt;
pub use tuning::list as list_tuning;

/// What the command has done to files, which the report tells with the verdict.
#[derive(Default)]
struct Written<'a> {
    /// The model's file, if the proof was to go there.
    model: Option<&'a Path>,
    /// The files into which the proof has gone.
    rewritten: Vec<PathBuf>,
    /// A certificate of another statement, which an earlier run has left.
    stale: Option<&'a Path>,
    /// The folder to which the open premises have gone.
    exported: Option<&'a Path>,
}

/// The output of `--json`.
#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    verdict: &'a Verdict,
    rewritten: Vec<Cow<'a, str>>,
    stale_certificate: Option<Cow<'a, str>>,
}

pub fn run(arguments: &Prove) -> Result<Exit> {
    let started = Instant::now();
    let file = &arguments.file;
    let analysis = arguments.write.then(|| rewrite::analysis(file)).transpose()?;
    let model = match &analysis {
        Some(analysis) => Model::from_analysis(analysis, file)?,
        None => Model::load(file)?,
    };
    let mut options = options(&arguments.effort);
    options.sizes = arguments.instance.sizes.clone();
    options.strict = arguments.strict;
    options.solver_checked = arguments.solver_checked;
    options.hints = arguments.hints;
    options.tune = arguments.tune.clone();
    admit(&model, &options)?;

    let output = arguments.output.clone().unwrap_or_else(|| file.with_extension("cert"));
    let target = Target::new(&output)?.sparing(file, "name another file with -o")?;
    let html = arguments.html.as_ref().map(|html| super::page::target(html, file)).transpose()?;
    if html.as_ref().is_some_and(|html| html.path() == target.path()) {
        let name = files::name(&output);
        return Err(Failure::usage(format!("cannot write both the page and the certificate to {name}")));
    }
    if let Some(log) = &arguments.log {
        let others: Vec<&Target> = [&target].into_iter().chain(&html).collect();
        options.log = Some(tuning::log(log, file, &others)?);
    }
    if let Some(folder) = &arguments.export_open {
        files::create_folder(folder)?;
    }
    if !arguments.effort.fresh && target.is_regular() {
        options.previous = reusable(&output);
    }
    options.timeout = options.timeout.saturating_sub(started.elapsed());

    cleanup::watch_signals();
    let mut verdict = interrupt::deferring(|| watched(&model, &options))?;
    verdict.elapsed = started.elapsed();
    let is_interrupted = interrupt::is_pending();
    if is_interrupted && verdict.certificate.is_some() {
        // Ctrl-C came too late to cancel the search, but it still means that no file is written.
        return Err(Failure::new(
            Exit::Undecided,
            "the run was cancelled before its certificate was written",
        ));
    }

    let mut written = Written::default();
    if let Some(certificate) = &mut verdict.certificate {
        target.write(&certificate.bytes)?;
        certificate.path = Some(output.to_string_lossy().into_owned());
        if let Some(analysis) = &analysis {
            written.model = Some(file);
            written.rewritten = rewrite::rewrite(&verdict, analysis, arguments, &output)?;
        }
    } else if target.is_regular() && is_about_another(&output, &verdict) {
        written.stale = Some(&output);
    }
    tell_warnings(&verdict);
    if let Some(html) = &html
        && !is_interrupted
    {
        html.write(verdict.html(&files::name(file)).as_bytes())?;
    }
    if let Some(folder) = &arguments.export_open {
        export_open(&verdict, folder, file)?;
        written.exported = Some(folder);
    }
    if arguments.json {
        say_json(&json(&verdict, &written)?)?;
    } else {
        say(text::report(&verdict, &model, &options, &written))?;
    }
    Ok(verdict.result.into())
}

/// With no open premise, it only removes the scripts of an earlier run.
fn export_open(verdict: &Verdict, folder: &Path, model: &Path) -> Result<()> {
    export::check_count(verdict.premises.iter().filter(|premise| premise.trial.is_some()).count())?;
    let mut scripts = Vec::new();
    for premise in &verdict.premises {
        if let Some(trial) = &premise.trial {
            scripts.push((premise.name.clone(), trial.smtlib().map_err(export::unprintable)?));
        }
    }
    export::write(folder, model, &verdict.statement_hash, scripts)
}

/// Proves a model afresh and prints the report, but writes nothing.
pub fn certify(file: &Path, effort: &Effort) -> Result<Certified> {
    let model = Model::load(file)?;
    let options = options(effort);
    admit(&model, &options)?;
    let verdict = watched(&model, &options)?;
    tell_warnings(&verdict);
    say(text::report(&verdict, &model, &options, &Written::default()))?;
    Ok(match verdict.certificate {
        Some(certificate) => Certified::Proved(certificate.bytes),
        None => Certified::Unproved(verdict.result.into(), verdict.result.to_string()),
    })
}

fn watched(model: &Model, options: &Options) -> Result<Verdict> {
    Ok(watching(options.timeout, |observer| rankcert::prove(model, options, observer))?)
}

fn options(effort: &Effort) -> Options {
    let mut options = Options::default();
    options.timeout = effort.timeout;
    options.jobs = effort.jobs;
    options.seed = effort.seed;
    options.lenient = effort.lenient;
    options.search = effort.search.map(|extent| match extent {
        Extent::Brief => Persistence::Brief,
        Extent::Long => Persistence::Long,
    });
    options
}

/// Refuses what cannot be proved. The notes and slips of a model are told at once, since search may take long.
fn admit(model: &Model, options: &Options) -> Result<()> {
    let syntax = model.syntax();
    if syntax.refusals.is_empty() {
        files::noted(&**syntax);
    }
    options.validate(model)?;
    for slip in &syntax.slips {
        tell(format!("warning: {}", slip.diagnostic));
    }
    Ok(())
}

/// A slip has been told already, and what makes the theorem suspect is in the report.
fn tell_warnings(verdict: &Verdict) {
    for warning in &verdict.warnings {
        let is_in_report = warning.suspect && verdict.result == Conclusion::Suspect;
        if warning.slip.is_none() && !is_in_report {
            tell(format!("warning: {warning}"));
        }
    }
}

/// Reuse only saves time, so a file that does not serve is passed over.
fn reusable(path: &Path) -> Option<Previous> {
    let previous = Previous::from_bytes(&files::read(path, kernel::limits::BYTES).ok()?);
    if matches!(previous, Err(Unusable::TooLarge)) {
        tell(format!("note: {} is too large to reuse, so the proof starts afresh", files::name(path)));
    }
    previous.ok()
}

/// Whether the file is a certificate, but not of the verdict's statement.
fn is_about_another(path: &Path, verdict: &Verdict) -> bool {
    certificate::load(path).is_ok_and(|(_, matched)| hex(&matched.statement_hash()) != verdict.statement_hash)
}

fn json(verdict: &Verdict, written: &Written) -> Result<serde_json::Value> {
    let report = Json {
        verdict,
        rewritten: written.rewritten.iter().map(|path| path.to_string_lossy()).collect(),
        stale_certificate: written.stale.map(Path::to_string_lossy),
    };
    // A `Value` prints its keys in alphabetical order.
    serde_json::to_value(report).map_err(|error| Failure::usage(format!("cannot print: {error}")))
}
