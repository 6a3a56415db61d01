//! The cone of each sketch, worked out when it is first needed.

use std::sync::OnceLock;

use syntax::Model;

use super::influence::{Influence, Selection};
use super::seeds;
use crate::knowledge::Knowledge;
use crate::knowledge::goals::{Goal, Goals};

pub(crate) struct Relevance<'a> {
    model: &'a Model,
    influence: OnceLock<Influence>,
    /// By sketch.
    relevant: Vec<OnceLock<Relevant>>,
}

/// The cone of a sketch, and the assertions about it.
#[derive(Clone)]
pub(crate) struct Relevant {
    pub cone: Selection,
    pub assertions: Vec<Goal>,
}

impl Relevant {
    /// Whether invariants are still being sought for one of the assertions. A job for the sketch is then likely to be
    /// started again, with more to assume.
    pub fn awaits_invariants(&self, knowledge: &Knowledge) -> bool {
        let mut records = self.assertions.iter().map(|&assertion| knowledge.record(assertion));
        records.any(|record| record.lacks_invariants() && record.is_open() && record.searched.is_none())
    }
}

impl<'a> Relevance<'a> {
    pub fn new(model: &'a Model) -> Relevance<'a> {
        Relevance { model, influence: OnceLock::new(), relevant: vec![OnceLock::new(); model.sketches.len()] }
    }

    fn influence(&self) -> &Influence {
        self.influence.get_or_init(|| Influence::new(self.model))
    }

    pub fn everything(&self) -> Selection {
        self.influence().everything()
    }

    pub fn of(&self, sketch: u32, goals: &Goals) -> &Relevant {
        self.relevant[sketch as usize].get_or_init(|| {
            let cone = self.influence().select(seeds(self.model, Goal::Argument(sketch)));
            let is_inside = |&goal: &Goal| {
                matches!(goal, Goal::Assertion(_))
                    && seeds(self.model, goal).iter().all(|symbol| cone.symbols[symbol.0 as usize])
            };
            Relevant { assertions: goals.all().filter(is_inside).collect(), cone }
        })
    }
}
