//! The input language: parser, sort inference, diagnostics and printers.
//!
//! No proof depends on this crate. Whoever compares a certificate with a model trusts it to turn text
//! into a statement. The way back is the crate `printer`.
//!
//! | Module | Job |
//! | --- | --- |
//! | `encoding`, `source`, `span`, `diagnostic` | Files as people save them; their text; places in it; messages that point there. |
//! | `parse` | Text to a syntax tree. |
//! | `read` | A syntax tree to a [`Model`] over kernel terms. |
//! | `logic` | What assignments and `enabled` stand for. |
//! | `model`, `wording` | What a file says; how it says it, where that may mislead. |
//! | `claim` | The assumptions and triggers of a liveness claim. |
//! | `print` | Proofs back to text, on top of the crate `printer`; names of premises; differences. |
//! | `editor` | What an editor asks of a text, and edits to it. It serves the binary, and is no stable interface. |
//! | `smtlib` | Premises for other solvers. |
//! | `height`, `ordinal` | The bound on helpful steps that a ranking implies. |
//! | `walk` | Walks without recursion. |

mod claim;
mod diagnostic;
#[doc(hidden)]
pub mod editor;
mod encoding;
mod height;
mod logic;
mod model;
mod ordinal;
mod parse;
mod print;
mod read;
mod smtlib;
mod source;
mod span;
mod walk;
mod wording;

use std::path::Path;

use kernel::Term;

pub use claim::{ClaimParts, Claimed, Trigger, inner_triggers};
pub use diagnostic::{Diagnostic, DiagnosticKind, Place, printable};
pub use height::Height;
pub use logic::{finite_set, successors};
pub use model::{Model, Origin, Origins, Plan, Rank, Sketch, TraceQuery};
pub use print::{Difference, Printer, differences, term_text};
pub use printer::{Declaration, Kind, Unprintable};
pub use smtlib::smtlib;
pub use walk::{subterms, with_work};
pub use wording::{Form, Line, Skipped, Slip, SlipKind, Wording};

/// Reads a model file and those that it includes.
pub fn load(path: impl AsRef<Path>) -> Result<Model, Diagnostic> {
    load_with(path.as_ref(), None)
}

/// As [`load`], and a one-state formula in the names of the statement. `label` stands for its file.
pub fn load_with_formula(path: &Path, label: &str, formula: &str) -> Result<(Model, Term), Diagnostic> {
    let model = load_with(path, Some((label, formula)))?;
    let formula = model.goal.expect("a goal that is given is read");
    Ok((model, formula))
}

fn load_with(path: &Path, goal: Option<(&str, &str)>) -> Result<Model, Diagnostic> {
    let text = source::read(path).map_err(|cause| Diagnostic::about(path, cause))?;
    read_text(&text, Some(path), goal)
}

/// Reads a model from text. It has no folder, so it cannot use `include`.
pub fn parse(text: &str) -> Result<Model, Diagnostic> {
    read_text(text, None, None)
}

fn read_text(text: &str, path: Option<&Path>, goal: Option<(&str, &str)>) -> Result<Model, Diagnostic> {
    let (sources, model) = parse::first_reading(|sources, words| {
        let mut declarations = parse::with_includes(sources, words, text, path, None)?;
        declarations.extend(goal.map(|(label, text)| parse::goal(sources, words, label, text)).transpose()?);
        read::model(declarations, sources, None)
    });
    model.map_err(|fault| sources.diagnose(fault))
}
