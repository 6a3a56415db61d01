//! What the author should know about a model that has no error.

use std::collections::{HashMap, HashSet};

use super::diagnostic::Diagnostic;
use super::fault::Fault;
use super::kind::DiagnosticKind;
use super::span::{Origin, Span};

/// Notes that are kept of one kind.
pub(crate) const MOST_NOTES: usize = 50;

#[derive(Clone, Debug, Default)]
pub struct Remarks {
    pub notes: Notes,
    pub slips: Vec<Slip>,
    /// The first of each kind.
    pub skipped: Vec<Skipped>,
}

#[derive(Clone, Debug, Default)]
pub struct Notes {
    all: Vec<Fault>,
    /// A text may be read several times, but it gets each note once.
    places: HashMap<DiagnosticKind, HashSet<Span>>,
}

impl Notes {
    pub fn add(&mut self, note: Fault) {
        let places = self.places.entry(note.kind).or_default();
        if places.len() <= MOST_NOTES && places.insert(note.span) {
            let is_last = places.len() > MOST_NOTES;
            self.all.push(if is_last { note.help("further notes like this one are left out") } else { note });
        }
    }

    /// An error in a `trace` block is a note, so that the statement can be read all the same.
    pub fn add_unreadable_trace(&mut self, error: Fault) {
        let note = error.with_kind(DiagnosticKind::UnreadableTrace);
        self.add(note.prefixed("this `trace` block cannot be read: "));
    }

    /// In the order of the text.
    pub(crate) fn into_faults(mut self) -> Vec<Fault> {
        self.all.sort_by_key(|note| (note.span.file, note.span.start));
        self.all
    }
}

/// Text that is read without fault, but probably not as it was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slip {
    pub kind: SlipKind,
    /// Whether the theorem probably says something else than it seems to. A slip in a proof never does that.
    pub is_suspect: bool,
    pub diagnostic: Diagnostic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlipKind {
    Name,
    /// Of an `eventually` line.
    Reach,
}

/// A block that is read past, and not checked.
#[derive(Clone, Debug)]
pub struct Skipped {
    pub keyword: String,
    pub origin: Origin,
}
