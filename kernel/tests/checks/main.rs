//! What the kernel accepts and refuses, and for which reason.
#![allow(clippy::type_complexity, reason = "tables of cases spell out their columns")]

extern crate rankcert_kernel as kernel;

#[path = "../support/mod.rs"]
mod support;

mod annex;
mod bytes;
mod finite;
mod format_2;
mod frozen;
mod integers;
mod phases;
mod refuse_proofs;
mod refuse_statements;
mod refuse_terms;
mod refuse_theories;
mod theory;
mod volume;

use kernel::{Certificate, Error, SortKind, match_premises};
use support::{Draft, cause};

fn verdict(certificate: &Certificate) -> Result<(), Error> {
    match_premises(&certificate.to_bytes()).map(|_| ()).map_err(cause)
}

/// The verdict on a good draft after this change.
fn after(change: impl FnOnce(&mut Draft)) -> Result<(), Error> {
    let mut draft = Draft::new();
    change(&mut draft);
    verdict(&draft.certificate())
}

/// The same on a draft that has the symbols over `data`.
fn with_theory(change: impl FnOnce(&mut Draft)) -> Result<(), Error> {
    let mut draft = Draft::with_data(SortKind::Any);
    change(&mut draft);
    verdict(&draft.certificate())
}

fn wrong_sort<T>(expected: &str, found: &str) -> Result<T, Error> {
    Err(Error::Sort { expected: expected.into(), found: found.into() })
}

fn wrong_count<T>(what: &'static str, expected: usize, found: usize) -> Result<T, Error> {
    Err(Error::Count { what, expected, found })
}
