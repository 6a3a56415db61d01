//! The input language: parser, sort inference, diagnostics and printers.
//!
//! No proof depends on this crate. A reader trusts it only to turn a statement into text and back.
//!
//! | Module | Job |
//! | --- | --- |
//! | `source`, `span`, `diagnostic` | Files as people save them; places in them; messages that point there. |
//! | `parse` | Text to a syntax tree. |
//! | `read` | A syntax tree to a [`Model`] over kernel terms. |
//! | `logic` | What assignments, `enabled` and the standard structures stand for. |
//! | `model` | What a file says. |
//! | `print` | Terms, statements and proofs back to text; names of premises; differences. |
//! | `smtlib` | Premises for other solvers. |
//! | `height`, `ordinal` | The bound on helpful steps that a ranking implies. |
//! | `walk` | Walks without recursion. |

mod diagnostic;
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

use std::path::Path;

use kernel::Term;

pub use diagnostic::{Diagnostic, Place, printable};
pub use height::Height;
pub use logic::{finite_set, successors};
pub use model::{Model, Origin, Origins, Plan, Rank, Sketch, TraceQuery};
pub use print::{Declaration, Difference, Kind, Printer, Unprintable, differences, term_text};
pub use smtlib::smtlib;
pub use walk::subterms;

use parse::Words;
use source::Sources;

/// Reads a model file and those that it includes.
pub fn load(path: impl AsRef<Path>) -> Result<Model, Diagnostic> {
    load_with(path.as_ref(), None)
}

/// As [`load`], and a one-state formula in the names of the statement. `label` stands for its file.
pub fn load_with_formula(path: &Path, label: &str, formula: &str) -> Result<(Model, Term), Diagnostic> {
    let model = load_with(path, Some((label, formula)))?;
    let formula = model.origins.goal.expect("a goal that is given is read");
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
    let mut words = Words::default();
    loop {
        let mut sources = Sources::default();
        let declarations =
            parse::with_includes(&mut sources, &mut words, text, path).and_then(|mut found| {
                found.extend(
                    goal.map(|(label, text)| parse::goal(&mut sources, &mut words, label, text))
                        .transpose()?,
                );
                Ok(found)
            });
        match (declarations.and_then(|found| read::model(found, &sources)), words.next()) {
            (Ok(model), _) => return Ok(model),
            (Err(_), Some(other)) => words = other,
            (Err(fault), None) => {
                let text = sources.text(fault.span.file);
                return Err(sources.diagnose(parse::advise(fault, text)));
            }
        }
    }
}
