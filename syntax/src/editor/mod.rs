//! What an editor asks of a model's text, and the edits that put a found proof into it.
//!
//! | Module | Job |
//! | --- | --- |
//! | `reading` | Reads past faults, to find several. |
//! | `freshness` | Whether the files are still as they were read. |
//! | `index` | What the text declares. |
//! | `lookup` | What a word refers to, and which words may stand at a place. |
//! | `hover`, `structures` | What a word means; what a standard structure stands for. |
//! | `edits` | A found proof among the author's lines. |

mod edits;
mod freshness;
mod hover;
mod index;
mod lookup;
mod reading;
mod structures;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use crate::source::identity;
pub use edits::{Edit, Found};
pub use hover::Hover;
pub use index::{Item, Kind};
pub use lookup::{Completion, KEYWORDS};

use crate::live::parse::layout::Layout;
use crate::model::Model;
use crate::source::{Diagnostic, DiagnosticKind, Origin, Sources, Span, line_end};
use index::Entry;

/// From 0. A column counts UTF-16 code units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// An [`identity`].
    pub path: PathBuf,
    pub start: Position,
    pub end: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub severity: Severity,
    pub location: Location,
    pub message: String,
}

/// The texts of files that are open in an editor, by their [`identity`].
pub type Unsaved = HashMap<PathBuf, String>;

/// A model with all that it includes, read as far as it can be.
pub struct Analysis {
    path: PathBuf,
    /// Otherwise `path` is only a name, and nothing can be included.
    is_in_a_file: bool,
    sources: Sources,
    layout: Layout,
    entries: Vec<Entry>,
    /// The sort of each variable, by its declaration, or by the first use of a capital.
    sorts: HashMap<Span, String>,
    errors: Vec<Diagnostic>,
    lacks_a_file: bool,
    /// Without the lines that have errors.
    model: Option<Arc<Model>>,
}

impl Analysis {
    /// Or the error that [`crate::load`] gives.
    pub fn model(&self) -> Result<&Arc<Model>, &Diagnostic> {
        match &self.model {
            Some(model) if self.errors.is_empty() => Ok(model),
            _ => Err(&self.errors[0]),
        }
    }

    /// The model's own file, and then those that it includes.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.files().map(|file| self.sources.path(file))
    }

    /// How the lines of one of its files end.
    pub fn line_ending(&self, path: &Path) -> &'static str {
        self.file(path).map_or("\n", |file| self.sources.line_ending(file))
    }

    /// An error in an included file is also shown where that is included.
    pub fn problems(&self) -> Vec<Problem> {
        let mut all = Vec::new();
        let mut add = |severity: Severity, diagnostics: &[Diagnostic]| {
            for Diagnostic { kind, message, place, help } in diagnostics {
                let Some(place) = place else { continue };
                // Such a text may be a copy of a file whose `include` is right, as an old revision is.
                if !self.is_in_a_file && *kind == DiagnosticKind::FailedInclude {
                    continue;
                }
                let help = help.as_ref().map_or(String::new(), |help| format!("\nhelp: {help}"));
                all.push(Problem {
                    severity,
                    location: self.location(place.span),
                    message: format!("{message}{help}"),
                });
                let outer = |span: &Span| {
                    if severity == Severity::Error { self.sources.included_at(span.file) } else { None }
                };
                for span in std::iter::successors(Some(place.span), outer).skip(1) {
                    let message = format!("{}:{}: {message}", place.file, place.line);
                    all.push(Problem { severity, location: self.location(span), message });
                }
            }
        };
        add(Severity::Error, &self.errors);
        for slip in self.model.iter().flat_map(|model| &model.slips) {
            add(Severity::Warning, std::slice::from_ref(&slip.diagnostic));
        }
        // A note may be true only of the model without its faulty lines.
        if let Ok(model) = self.model() {
            for note in &model.notes {
                let severity = if model.refusals.contains(note) { Severity::Error } else { Severity::Note };
                add(severity, std::slice::from_ref(note));
            }
        }
        all
    }

    /// The first line of the model's own file.
    pub fn start(&self) -> Location {
        self.heading(Span { end: u32::MAX, ..Span::default() })
    }

    /// The line in which something was written, as far as its first line of text.
    pub fn line_of(&self, origin: &Origin) -> Option<Location> {
        let place = self.sources.at_column(&origin.file, origin.line, origin.column)?;
        Some(self.heading(self.layout.around(place).next()?.span))
    }

    /// In the proof of a property, or in a phase: the first line with the first of these keywords that has one. Without such a
    /// line the block's heading, and without a block the property's.
    pub fn proof_line(&self, property: &str, keywords: &[&str]) -> Option<Location> {
        let origins = &self.model.as_ref()?.origins;
        let phase = origins.phases.get(property);
        let property = phase.map_or(property, |phase| &phase.block);
        let owner = origins.fixed.get(property).map_or(property, String::as_str);
        let Some(block) = self.layout.proof(Some(owner)) else {
            let entry =
                self.entries.iter().find(|entry| entry.kind == Kind::Property && entry.name.text == owner)?;
            return Some(self.heading(self.line_around(entry.name.span)));
        };
        let mut phases = self.layout.inside(block).filter(|line| line.keyword == "phase");
        let block = phase.and_then(|phase| phases.nth(phase.position?)).unwrap_or(block);
        let line = keywords
            .iter()
            .find_map(|keyword| self.layout.inside(block).find(|line| line.keyword == *keyword));
        Some(self.heading(line.unwrap_or(block).span))
    }

    fn heading(&self, span: Span) -> Location {
        let end = line_end(self.sources.text(span.file), span.start as usize);
        self.location(Span { end: span.end.min(end as u32), ..span })
    }

    fn line_around(&self, place: Span) -> Span {
        self.layout.around(place).next().map_or(place, |line| line.span)
    }

    fn location(&self, span: Span) -> Location {
        let [start, end] = [span.start, span.end].map(|at| {
            let (line, column) = self.sources.position(span.file, at);
            Position { line, column }
        });
        Location { path: self.sources.path(span.file).into(), start, end }
    }

    fn file(&self, path: &Path) -> Option<u32> {
        self.sources.files().find(|&file| self.sources.path(file) == path)
    }

    fn place(&self, path: &Path, position: Position) -> Option<Span> {
        Some(self.sources.at_position(self.file(path)?, position.line, position.column))
    }
}
