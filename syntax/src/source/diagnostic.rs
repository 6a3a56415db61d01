//! An error or a note as it is shown.

use std::fmt;
use std::path::Path;

use super::kind::DiagnosticKind;
use super::span::Span;

/// An error or a note. It displays as the message, the place and the line, without a prefix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub kind: DiagnosticKind,
    pub message: String,
    pub place: Option<Box<Place>>,
    /// What to do next.
    pub help: Option<String>,
}

/// Lines and columns count characters, from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub(crate) span: Span,
    pub(crate) excerpt: String,
    pub(crate) underline: String,
}

impl Diagnostic {
    /// For a model whose own file cannot be read.
    pub fn about(path: &Path, cause: String) -> Diagnostic {
        let message = format!("cannot read {}: {cause}", printable(&path.display().to_string()));
        Diagnostic { kind: DiagnosticKind::UnreadableFile, message, place: None, help: None }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.message)?;
        if let Some(Place { file, line, column, excerpt, underline, .. }) = self.place.as_deref() {
            let gutter = " ".repeat(line.to_string().len());
            write!(out, "\n{gutter}--> {file}:{line}:{column}\n{line} | {excerpt}\n{gutter} | {underline}")?;
        }
        self.help.iter().try_for_each(|help| write!(out, "\nhelp: {help}"))
    }
}

impl std::error::Error for Diagnostic {}

/// Text that cannot steer a terminal: controls and marks that reorder text become `�`.
pub fn printable(text: &str) -> String {
    let safe = |character: char| match character {
        '\t' => ' ',
        '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '�',
        _ if character.is_control() => '�',
        _ => character,
    };
    text.chars().map(safe).collect()
}
