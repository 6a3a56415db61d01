//! `rankcert archive`: a certificate for each model of a tree, an index, and checksums.
//!
//! Both forms of the command first read all models and all that the archive holds. `--check` then compares
//! the two, and the other form proves each model and keeps the listings true after each.
//!
//! | Module | Job |
//! | --- | --- |
//! | `models` | Finds the models, and tells them from files that are only included. |
//! | `contents` | What the archive holds, and which of that `archive` wrote. |
//! | `listings`, `names` | `INDEX.md` and `SHA256SUMS` from and to text; file names in them. |
//! | `written_proof` | The digest of a model's proof. |
//! | `compare`, `update` | With `--check`, and without. |
//! | `changes` | Replaces a certificate and its listings together. |

mod changes;
mod compare;
mod contents;
mod listings;
mod models;
mod names;
mod update;
mod written_proof;

use std::path::Path;

use super::arguments::Archive;
use super::files;
use super::output::{Exit, Result, counted, say};
use contents::Contents;

pub fn run(arguments: &Archive) -> Result<Exit> {
    // A build that cannot prove must say so before any file is removed.
    #[cfg(not(feature = "search"))]
    if !arguments.check {
        return Err(super::checker_only::refusal());
    }
    let (models, mut skipped) = models::find(arguments)?;
    if !arguments.check {
        update::prepare(&arguments.certificates)?;
    }
    let contents = Contents::read(arguments, &models, &mut skipped)?;
    for line in files::skipped_lines(&skipped) {
        say(line)?;
    }
    if arguments.check {
        compare::run(arguments, &models, &contents)
    } else {
        update::run(arguments, &models, contents)
    }
}

fn say_up_to_date(folder: &Path, certificates: usize) -> Result<Exit> {
    say(format!("{} is up to date, with {}", files::name(folder), counted(certificates, "certificate")))
}
