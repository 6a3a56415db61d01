//! What the author should know about a file that was read.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Fault;
use crate::span::Span;

/// Notes that are kept on one topic.
const MOST: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Topic {
    Unchecked,
    Unconstrained,
    Fairness,
    Capital,
    Constant,
    Prime,
    Statements,
    Theorems,
    Trace,
}

#[derive(Default)]
pub(super) struct Notes {
    pub all: Vec<Fault>,
    /// A text may be read several times, but it gets each note once.
    places: HashMap<Topic, HashSet<Span>>,
}

impl Notes {
    pub fn add(&mut self, topic: Topic, note: Fault) {
        let places = self.places.entry(topic).or_default();
        if places.len() <= MOST && places.insert(note.span) {
            self.all.push(if places.len() <= MOST {
                note
            } else {
                note.help("further notes like this one are left out")
            });
        }
    }
}
