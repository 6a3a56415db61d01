//! Runs the whole search on models, through `examine`.

mod counterexamples;
mod directed;
mod explore;
mod ghosts;
mod goals;
mod inference;
mod mypyvy;
mod oracle;
mod phases;
mod protocols;
mod prover;
mod random;
mod reproducible;
mod rooms;
mod scale;
mod sketches;
mod temporal;
mod tuning;
mod verdicts;
mod written;

use std::path::{Path, PathBuf};
use std::time::Duration;

use kernel::{Constructor, Method};
use rankcert_search::{Cause, Counterexample, Lack, Options, Outcome, Persistence, Report, Trace, examine};
use syntax::{Model, Printer};

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn text_of(path: &str) -> String {
    std::fs::read_to_string(in_crate(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn parse(text: &str) -> Model {
    syntax::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no `{old}` in\n{text}");
    text.replace(old, new)
}

fn options() -> Options {
    Options { timeout: Duration::from_secs(300), ..Options::default() }
}

/// For a search that is to give up.
fn brief() -> Options {
    Options { persistence: Some(Persistence::Brief), ..options() }
}

fn run(model: &Model) -> Report {
    examine(model, &options())
}

/// The report of a run that must end in a certificate.
fn proved(model: &Model) -> Report {
    let report = run(model);
    assert!(matches!(report.outcome, Outcome::Proved { .. }), "{:?}", report.outcome);
    report
}

/// Against the first false claim.
fn counterexample(report: &Report) -> Counterexample {
    let (_, found) = report.counterexamples().next().unwrap_or_else(|| panic!("{:?}", report.outcome));
    found.clone()
}

/// For a model that is proved: the runs that stop while a claim waits.
fn deadlocks(model: &Model) -> Vec<Trace> {
    let found = examine(model, &options());
    assert!(matches!(found.outcome, Outcome::Proved { .. }), "{:?}", found.outcome);
    let run = |cause| if let Cause::Stops { run, .. } = cause { Some(run) } else { None };
    found.doubts.into_iter().filter_map(|doubt| run(doubt.cause)).collect()
}

/// For a model that is proved: what each claim without a fair trace lacks, and whether that is certain.
fn lacks(text: &str) -> Vec<(Lack, bool)> {
    let found = examine(&parse(text), &brief());
    assert!(matches!(found.outcome, Outcome::Proved { .. }), "{text}");
    let lack = |cause| match cause {
        Cause::NoFairTrace(lack) => Some(lack),
        Cause::Unreached(_) => Some(Lack::Trigger),
        _ => None,
    };
    found.doubts.into_iter().filter_map(|doubt| Some((lack(doubt.cause)?, doubt.is_certain))).collect()
}

fn bytes(report: Report) -> Vec<u8> {
    let Outcome::Proved { bytes, .. } = report.outcome else { panic!("{:?}", report.outcome) };
    bytes
}

/// The blocks that search completed, as `prove` prints them.
fn blocks(model: &Model, report: &Report) -> String {
    let printer = Printer::new(&report.terms, &model.statement, &report.proof, &model.definitions);
    printer.proof_blocks(model, &report.completed, false).unwrap()
}

/// The ranking of the last argument.
fn ranking(report: &Report) -> &[Constructor] {
    match &report.proof.arguments.last().unwrap().method {
        Method::Ranked { ranking, .. } => ranking,
        Method::Chain(_) => panic!("not ranked"),
    }
}

/// Proves a model whose proof blocks, if any, come last and are all incomplete. With the printed
/// blocks in their place, the same statement must be proved with nothing left to search for.
fn proved_and_pasted(text: &str) -> Report {
    let model = parse(text);
    let report = proved(&model);
    let statement = text.split("\nproof ").next().unwrap();
    let pasted = parse(&format!("{statement}\n{}", blocks(&model, &report)));
    assert!(proved(&pasted).completed.is_empty());
    let [before, after] = [model, pasted].map(|model| kernel::statement_hash(&model.terms, &model.statement));
    assert_eq!(before, after);
    report
}
