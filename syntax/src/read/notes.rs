//! What the author should know about a file that was read.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Fault;
use crate::span::Span;

/// Notes that are kept on one topic.
pub(super) const MOST: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Topic {
    Unchecked,
    Unconstrained,
    Fairness,
    Capital,
    Dialect,
    Invariants,
    Prime,
    PrimeInProof,
    Statements,
    Theorems,
    Trace,
}

impl Topic {
    /// Whether such a note keeps the model from being proved.
    pub fn is_refusal(self) -> bool {
        matches!(self, Topic::Dialect | Topic::Prime | Topic::Trace)
    }
}

#[derive(Default)]
pub(super) struct Notes {
    pub all: Vec<(Topic, Fault)>,
    /// A text may be read several times, but it gets each note once.
    places: HashMap<Topic, HashSet<Span>>,
}

impl Notes {
    pub fn add(&mut self, topic: Topic, note: Fault) {
        let places = self.places.entry(topic).or_default();
        if places.len() <= MOST && places.insert(note.span) {
            let is_last = places.len() > MOST;
            let note = if is_last { note.help("further notes like this one are left out") } else { note };
            self.all.push((topic, note));
        }
    }
}
