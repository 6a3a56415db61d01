//! An error or a note as it is shown.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::kind::DiagnosticKind;
use super::span::Span;

/// Characters of a line that are kept on each side of a place. The renderer shows fewer, and marks where it cuts.
const CONTEXT: usize = 200;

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
    pub(super) excerpt: Excerpt,
}

/// The part of a line around a place. A line may be as long as a file, so it is cut before it is rendered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    /// It is [`printable`].
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    pub fn new(text: &str, span: Span) -> Excerpt {
        let (before, from_here) = text.split_at(span.start as usize);
        let in_line = |&(_, character): &(usize, char)| character != '\n';
        let first = before.char_indices().rev().take(CONTEXT).take_while(in_line).last();
        let last = from_here.char_indices().take(CONTEXT).take_while(in_line).last();
        let before = first.map_or("", |(at, _)| &before[at..]);
        let from_here = last.map_or("", |(at, character)| &from_here[..at + character.len_utf8()]);
        let (marked, after) = from_here.split_at(from_here.len().min(span.range().len()));

        let [before, marked, after] = [before, marked, after].map(printable);
        Excerpt { marked: before.len()..before.len() + marked.len(), text: before + &marked + &after }
    }

    /// With a gutter, and without the name of the file: the renderer would count columns from the cut.
    fn render(&self, line: usize) -> String {
        let mark = AnnotationKind::Primary.span(self.marked.clone());
        let snippet = Snippet::source(&self.text).line_start(line).annotation(mark);
        Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
    }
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
        if let Some(Place { file, line, column, excerpt, .. }) = self.place.as_deref() {
            let gutter = " ".repeat(line.to_string().len());
            write!(out, "\n{gutter}--> {file}:{line}:{column}\n{}", excerpt.render(*line))?;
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
