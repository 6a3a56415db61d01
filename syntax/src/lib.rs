//! The input language: parser, sort inference, diagnostics and printers.
//!
//! No proof depends on this crate. A reader trusts it only to turn a statement into text and back.
//!
//! | Module | Job |
//! | --- | --- |
//! | `source`, `span`, `diagnostic` | Files as people save them; places in them; messages that point there. |
//! | `parse` | Text to a syntax tree. |
//! | `read` | A syntax tree to a [`Model`] over kernel terms. |
//! | `model` | What a file says. |
//! | `print` | Terms, statements and proofs back to text; names of premises; differences. |
//! | `smtlib` | Premises for other solvers. |
//! | `height` | The bound on helpful steps that a ranking implies. |
//! | `walk` | Walks without recursion. |

mod diagnostic;
mod height;
mod model;
mod parse;
mod print;
mod read;
mod smtlib;
mod source;
mod span;
mod walk;

use std::path::Path;

pub use diagnostic::{Diagnostic, Place, printable};
pub use height::Height;
pub use model::{Model, Origin, Origins, Plan, Rank, Sketch, TraceQuery};
pub use print::{Declaration, Difference, Kind, Printer, Unprintable, differences, term_text};
pub use smtlib::smtlib;
pub use walk::subterms;

use source::Sources;

/// Reads a model file and those that it includes.
pub fn load(path: impl AsRef<Path>) -> Result<Model, Diagnostic> {
    let path = path.as_ref();
    let text = source::read(path).map_err(|cause| Diagnostic::about(path, cause))?;
    read_text(&text, Some(path))
}

/// Reads a model from text. It has no folder, so it cannot use `include`.
pub fn parse(text: &str) -> Result<Model, Diagnostic> {
    read_text(text, None)
}

fn read_text(text: &str, path: Option<&Path>) -> Result<Model, Diagnostic> {
    let mut sources = Sources::default();
    let declarations = parse::with_includes(&mut sources, text, path);
    declarations.and_then(|found| read::model(found, &sources)).map_err(|fault| sources.diagnose(fault))
}
