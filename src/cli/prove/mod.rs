//! `rankcert prove`.

mod attempt;
mod earlier;
mod findings;
mod json;
mod lead;
mod marks;
mod page;
mod rewrite;
mod running;
mod text;
mod tuning;
mod warnings;
mod watch;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use kernel::Matched;
use search::{Options, Outcome, Persistence};
use syntax::Model;

use super::arguments::{Effort, Extent, Prove};
use super::output::{Exit, Failure, Result, say, say_json, tell};
use super::target::Target;
use super::verdict::Certified;
use super::{certificate, files, sizes};
pub use attempt::Attempt;
use findings::Findings;
pub use tuning::list as list_tuning;
use warnings::Place;

pub fn run(arguments: &Prove) -> Result<Exit> {
    let started = Instant::now();
    let analysis = arguments.write.then(|| rewrite::analysis(&arguments.file)).transpose()?;
    let model = match &analysis {
        Some(analysis) => analysis.model().map_err(Clone::clone)?.clone(),
        None => Arc::new(syntax::load(&arguments.file)?),
    };
    let model = admitted(model, &arguments.file)?;
    let output = arguments.output.clone().unwrap_or_else(|| arguments.file.with_extension("cert"));
    let target = Target::new(&output)?.sparing(&arguments.file, "name another file with -o")?;
    let html = arguments.html.as_ref().map(|html| super::page::target(html, &arguments.file)).transpose()?;
    if html.as_ref().is_some_and(|html| html.path() == target.path()) {
        return Err(Failure::usage(format!(
            "cannot write both the page and the certificate to {}",
            files::name(&output)
        )));
    }

    let mut options = options(arguments, &model)?;
    if let Some(log) = &arguments.log {
        let others: Vec<&Target> = [&target].into_iter().chain(&html).collect();
        options.log = Some(tuning::log(log, &arguments.file, &others)?);
    }
    if !arguments.effort.fresh && target.is_regular() {
        options.previous = earlier::reusable(&output);
    }
    options.timeout = options.timeout.saturating_sub(started.elapsed());
    let examination = &watch::prove(&model, options)?;
    let (report, elapsed) = (&examination.report, started.elapsed());
    let mut findings = Findings {
        model: &model,
        examination,
        report,
        arguments,
        output: Some(&output),
        elapsed,
        rewritten: Vec::new(),
    };
    if let (Outcome::Proved { bytes, .. }, Exit::Success) = (&report.outcome, findings.exit()) {
        recheck(&model, bytes, arguments.solver_checked)?;
        target.write(bytes)?;
        if let Some(analysis) = &analysis {
            findings.rewritten = findings.rewrite(analysis, &output)?;
        }
    }

    tell_warnings(&findings);
    if let Some(html) = &html {
        findings.page().write(html, |printer, label| findings.premise(printer, label))?;
    }
    let exit = findings.exit();
    let is_stale = exit != Exit::Success && target.is_regular() && earlier::is_about_another(&output, &model);
    if arguments.json {
        let mut report = findings.json();
        report["stale_certificate"] = is_stale.then(|| output.to_string_lossy()).into();
        say_json(&report)?;
    } else if is_stale {
        let name = files::name(&output);
        say(format!(
            "{}\n\n{name} is left from an earlier run. It is about another statement, and says nothing of this model.",
            findings.text()
        ))?;
    } else {
        say(findings.text())?;
    }
    Ok(exit)
}

/// Proves a model afresh and prints the report, but writes nothing.
pub fn certify(file: &Path, effort: &Effort) -> Result<Certified> {
    let started = Instant::now();
    let model = admitted(Arc::new(syntax::load(file)?), file)?;
    let arguments = &Prove::of(file.into(), effort.clone());
    let examination = &watch::prove(&model, options(arguments, &model)?)?;
    let (report, elapsed) = (&examination.report, started.elapsed());
    let findings = Findings {
        model: &model,
        examination,
        report,
        arguments,
        output: None,
        elapsed,
        rewritten: Vec::new(),
    };
    let certified = match (&report.outcome, findings.exit()) {
        (Outcome::Proved { bytes, .. }, Exit::Success) => {
            recheck(&model, bytes, false)?;
            Certified::Proved(bytes.clone())
        }
        (_, exit) => Certified::Unproved(exit, findings.headline()),
    };
    tell_warnings(&findings);
    say(findings.text())?;
    Ok(certified)
}

/// Prints the notes and slips of a model that may be proved.
fn admitted(model: Arc<Model>, file: &Path) -> Result<Arc<Model>> {
    let model = if model.refusals.is_empty() { files::noted(model) } else { model };
    check_complete(&model, file)?;
    model.slips.iter().for_each(|slip| tell(format!("warning: {}", slip.diagnostic)));
    Ok(model)
}

/// A slip has been told already, and what makes the theorem suspect is in the report.
fn tell_warnings(findings: &Findings) {
    for warning in findings.warnings() {
        if matches!(warning.place, Place::Line(_)) && !(warning.is_suspect && findings.is_suspect()) {
            tell(format!("warning: {}", findings.warning_text(&warning)));
        }
    }
}

fn options(arguments: &Prove, model: &Model) -> Result<Options> {
    let mut options = Options::default();
    options.timeout = arguments.effort.timeout;
    options.jobs = arguments.effort.jobs.map_or(options.jobs, |jobs| jobs.get().min(256));
    options.seed = arguments.effort.seed;
    options.persistence = arguments.effort.search.map(|extent| match extent {
        Extent::Brief => Persistence::Brief,
        Extent::Long => Persistence::Long,
    });
    options.sizes = sizes::of(model, &arguments.instance.sizes)?;
    options.tuning = tuning::of(&arguments.tune)?;
    options.solver_checked = arguments.solver_checked;
    Ok(options)
}

fn check_complete(model: &Model, file: &Path) -> Result<()> {
    if let Some(refusal) = model.refusals.first() {
        return Err(refusal.clone().into());
    }
    let statement = &model.statement;
    let name = files::name(file);
    if statement.safety.len() + statement.always.len() + statement.properties.len() == 0 {
        return Err(Failure::usage(format!(
            "{name} claims nothing; add a `liveness` block, or a `safety` or `invariant` line"
        )));
    }
    if statement.transitions.is_empty() {
        return Err(Failure::new(
            Exit::Rejected,
            format!("{name} is vacuous: it has no transition, so no first step"),
        ));
    }
    Ok(())
}

/// Search is not trusted, so its bytes go the way of `rankcert check --model` before they are written.
fn recheck(model: &Model, bytes: &[u8], solver_checked: bool) -> Result<()> {
    let internal = |why: String| {
        Failure::new(Exit::Undecided, format!("search made a certificate that does not check: {why}"))
    };
    let matched: Matched = kernel::match_premises(bytes).map_err(|error| internal(error.to_string()))?;
    if matched.statement_hash() != kernel::statement_hash(&model.terms, &model.statement) {
        return Err(internal("it is about another statement".into()));
    }
    match replay::replay(matched.clone()) {
        Err(replay::Error::NoEvidence) if solver_checked => Ok(()),
        verdict => {
            verdict.map(drop).map_err(|error| internal(certificate::replay_refusal(&matched, error).message))
        }
    }
}
