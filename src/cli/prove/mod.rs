//! `rankcert prove`.

mod findings;
mod graph;
mod traces;
mod watch;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use kernel::Matched;
use search::{Options, Outcome};
use syntax::Model;

use super::arguments::Prove;
use super::output::{Exit, Failure, Result, say, say_json, tell};
use super::{check, files, page};
use findings::Findings;

pub fn run(arguments: &Prove) -> Result<Exit> {
    let started = Instant::now();
    let model = Arc::new(syntax::load(&arguments.file)?);
    model.notes.iter().for_each(|note| tell(format!("note: {note}")));
    check_complete(&model, &arguments.file)?;
    let output = arguments.output.clone().unwrap_or_else(|| arguments.file.with_extension("cert"));
    files::check_output(&output, &arguments.file, "-o")?;
    if let Some(html) = &arguments.html {
        page::check_path(html, &arguments.file)?;
        if std::path::absolute(html).ok() == std::path::absolute(&output).ok() {
            return Err(Failure::usage(format!(
                "cannot write both the page and the certificate to {}",
                files::name(html)
            )));
        }
    }

    let mut options = Options::default();
    if !arguments.effort.fresh && output.is_file() {
        options.previous = files::certificate(&output).ok().map(|(_, matched)| matched);
    }
    options.timeout = arguments.effort.timeout.saturating_sub(started.elapsed());
    options.jobs = arguments.effort.jobs.map_or(options.jobs, |jobs| jobs.get().min(256));
    options.seed = arguments.effort.seed;
    options.solver_checked = arguments.solver_checked;
    let report = watch::prove(&model, options)?;
    if let Outcome::Proved { bytes, .. } = &report.outcome {
        recheck(&model, bytes, arguments.solver_checked)?;
        files::write(&output, bytes)?;
    }

    let findings =
        Findings { model: &model, report: &report, arguments, output: &output, elapsed: started.elapsed() };
    findings.warnings().iter().for_each(|warning| tell(format!("warning: {warning}")));
    if let Some(html) = &arguments.html {
        findings.page().write(html)?;
    }
    if arguments.json { say_json(&findings.json()) } else { say(findings.text()) }?;
    Ok(findings.exit())
}

fn check_complete(model: &Model, file: &Path) -> Result<()> {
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
        verdict => verdict.map(drop).map_err(|error| internal(check::refusal(&matched, error).message)),
    }
}
