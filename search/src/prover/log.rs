//! The clauses that a SAT solver was given or has learnt, in order, without their reasons.

use std::cell::RefCell;
use std::rc::Rc;

use batsat::{Callbacks, ClauseKind, Lit};

use super::derivation::{ClauseId, Rule};
use crate::control::Deadline;

pub enum Origin {
    Input(ClauseId),
    /// Follows by unit propagation along the clauses of these rules, in order.
    Equality(Vec<Rule>),
    /// Follows by unit propagation from earlier entries.
    Learnt,
}

pub struct Entry {
    pub clause: Vec<Lit>,
    pub origin: Origin,
}

/// Shared by the solver's callbacks and its theory.
pub type Log = Rc<RefCell<Vec<Entry>>>;

pub struct Recorder {
    pub log: Log,
    pub deadline: Deadline,
    polls: std::cell::Cell<u32>,
}

impl Recorder {
    pub fn new(log: Log, deadline: Deadline) -> Recorder {
        Recorder { log, deadline, polls: 0.into() }
    }
}

impl Callbacks for Recorder {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.log.borrow_mut().push(Entry { clause: clause.to_vec(), origin: Origin::Learnt });
    }

    /// The solver asks before each decision, which is too often to read the clock. Once the
    /// answer is yes, it stays yes.
    fn stop(&self) -> bool {
        let stop = self.polls.get().is_multiple_of(512) && self.deadline.passed();
        if !stop {
            self.polls.set(self.polls.get().wrapping_add(1));
        }
        stop
    }
}
