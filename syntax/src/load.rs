//! Text to a lowered model: the front end, and then the lowering.

use std::path::Path;

use kernel::Term;

use crate::live::{parse, resolve};
use crate::lower::lower;
use crate::model::Model;
use crate::source::{self, Diagnostic};

/// A formula that is read beside a model.
struct Goal<'a> {
    /// It stands for the formula's file in messages.
    label: &'a str,
    text: &'a str,
}

/// Reads a model file and those that it includes.
pub fn load(path: impl AsRef<Path>) -> Result<Model, Diagnostic> {
    load_with(path.as_ref(), None)
}

/// As [`load`], and a one-state formula in the names of the statement. `label` stands for its file.
pub fn load_with_formula(path: &Path, label: &str, formula: &str) -> Result<(Model, Term), Diagnostic> {
    let model = load_with(path, Some(Goal { label, text: formula }))?;
    let formula = model.goal.expect("a goal that is given is read");
    Ok((model, formula))
}

fn load_with(path: &Path, goal: Option<Goal>) -> Result<Model, Diagnostic> {
    let text = source::read(path).map_err(|cause| Diagnostic::about(path, cause))?;
    read_text(&text, Some(path), goal)
}

/// Reads a model from text. It has no folder, so it cannot use `include`.
pub fn parse(text: &str) -> Result<Model, Diagnostic> {
    read_text(text, None, None)
}

fn read_text(text: &str, path: Option<&Path>, goal: Option<Goal>) -> Result<Model, Diagnostic> {
    let (sources, model) = parse::first_reading(|sources, words| {
        let mut declarations = parse::with_includes(sources, words, text, path, None)?;
        if let Some(Goal { label, text }) = goal {
            declarations.push(parse::goal(sources, words, label, text)?);
        }
        let typed = resolve(&declarations, sources)?;
        drop(declarations);
        lower(&typed, sources)
    });
    model.map_err(|fault| sources.diagnose(fault))
}
