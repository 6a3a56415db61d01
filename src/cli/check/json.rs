//! Verdicts as JSON.

use std::path::Path;

use rankcert::describe::annex::{self, FairTraceSummary};
use rankcert::describe::theorem::{self, TheoremSummary};
use serde::Serialize;

use super::verdict::{Basis, Verdict};
use crate::cli::files;
use crate::cli::output::Exit;

#[derive(Serialize)]
pub struct Report {
    result: &'static str,
    exit_code: u8,
    certificates: Vec<Certificate>,
    skipped: Vec<Skipped>,
}

#[derive(Serialize)]
pub struct Certificate {
    path: String,
    result: &'static str,
    exit_code: u8,
    reason: Option<String>,
    basis: Basis,
    non_vacuous: bool,
    fair_traces: Option<Vec<FairTraceSummary>>,
    deadlock_free: bool,
    theorem: Option<TheoremSummary>,
}

#[derive(Serialize)]
struct Skipped {
    path: String,
    reason: &'static str,
}

pub fn report(
    basis: Basis,
    exit: Exit,
    certificates: Vec<Certificate>,
    skipped: &[files::Skipped],
) -> Report {
    let skipped =
        skipped.iter().map(|one| Skipped { path: one.path.to_string_lossy().into(), reason: one.reason });
    Report { result: basis.word(exit), exit_code: exit as u8, certificates, skipped: skipped.collect() }
}

pub fn certificate(path: &Path, verdict: &Verdict) -> Certificate {
    let annex = match verdict.accepted() {
        Ok(matched) if verdict.basis != Basis::MatchOnly => Some(annex::summary(matched)),
        _ => None,
    };
    Certificate {
        path: path.to_string_lossy().into(),
        result: verdict.word(),
        exit_code: verdict.exit() as u8,
        reason: verdict.accepted().err().map(|failure| failure.message.clone()),
        basis: verdict.basis,
        non_vacuous: annex.as_ref().is_some_and(|annex| annex.non_vacuous),
        deadlock_free: annex.as_ref().is_some_and(|annex| annex.deadlock_free),
        fair_traces: annex.map(|annex| annex.fair_traces),
        theorem: verdict.matched().map(|matched| theorem::summary(matched, verdict.own)),
    }
}
