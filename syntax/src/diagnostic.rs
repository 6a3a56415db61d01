//! Messages about a model's text.

use std::fmt;
use std::path::Path;

use crate::span::Span;

/// The longest name that is suggested in place of a misspelt one.
const SUGGESTED: usize = 48;

/// What a diagnostic is about. Code goes by this, and never by the words of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiagnosticKind {
    /// The model's own file cannot be read.
    UnreadableFile,
    /// An `include` line cannot be followed.
    FailedInclude,
    /// A character that starts no word or sign.
    UnexpectedCharacter,
    /// A word or sign that the grammar does not allow at its place.
    UnexpectedToken,
    /// A block of statements where a transition must have a formula.
    MisplacedStatements,
    /// The sort `int`, or arithmetic that needs it.
    UnsupportedInteger,
    /// A sort, or a name in a term, that is not declared.
    UnknownName,
    /// A line refers to a transition, fairness assumption or property that is not declared.
    UnknownReference,
    /// Nothing tells the sort of a variable.
    UninferredSort,
    /// A term has another sort than its place needs.
    SortMismatch,
    /// Any other error, and every note that is not one of the above.
    Other,
}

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
    pub(crate) fn about(path: &Path, cause: String) -> Diagnostic {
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

/// A diagnostic whose place has not been looked up. It is small, since deep recursion returns it.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub span: Span,
    pub kind: DiagnosticKind,
    pub text: Box<FaultText>,
}

#[derive(Clone, Debug)]
pub(crate) struct FaultText {
    pub message: String,
    pub help: Option<String>,
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Fault {
        Fault::of_kind(DiagnosticKind::Other, span, message)
    }

    pub fn of_kind(kind: DiagnosticKind, span: Span, message: impl Into<String>) -> Fault {
        Fault { span, kind, text: Box::new(FaultText { message: message.into(), help: None }) }
    }

    pub fn help(mut self, help: impl Into<String>) -> Fault {
        self.text.help = Some(help.into());
        self
    }

    /// Adds the closest of the `known` names as help, if one is close.
    pub fn suggest<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Fault {
        // A comparison takes the product of the two lengths, and there may be very many names.
        let is_comparable = |name: &str| name != written && name.len().max(written.len()) <= SUGGESTED;
        let lower = written.to_lowercase();
        let distance = |name: &'a str| (strsim::osa_distance(&lower, &name.to_lowercase()), name);
        match known.into_iter().filter(|name| is_comparable(name)).map(distance).min() {
            Some((distance, name)) if distance <= (written.len() + 1) / 3 => {
                self.help(format!("did you mean `{name}`?"))
            }
            _ => self,
        }
    }
}

/// Gives a kernel error a place.
pub(crate) trait At<T> {
    fn at(self, span: Span) -> Result<T>;
}

impl<T> At<T> for kernel::Result<T> {
    fn at(self, span: Span) -> Result<T> {
        self.map_err(|error| match error {
            kernel::Error::Work => {
                Fault::new(span, format!("with its definitions expanded, the model is {error}"))
                    .help("make the model smaller, or name a repeated part with `derived relation`")
            }
            kernel::Error::Limit(_) => {
                Fault::new(span, format!("with its definitions expanded, this is {error}"))
                    .help("write the formula with less nesting, or name a part with `derived relation`")
            }
            kernel::Error::Sort { .. } => {
                Fault::of_kind(DiagnosticKind::SortMismatch, span, error.to_string())
            }
            _ => Fault::new(span, error.to_string()),
        })
    }
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
