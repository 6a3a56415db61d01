//! Bounds an attempt by counted work, so that its outcome does not depend on the machine's load.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::control::Deadline;
use crate::base::work;

/// The clock is read once in this much work.
const BETWEEN_POLLS: u64 = 20_000;

/// A unit of work is one assignment of a quantified variable.
pub struct Budget {
    spent: Cell<u64>,
    limit: Cell<u64>,
    next_poll: Cell<u64>,
    deadline: Deadline,
}

impl Budget {
    /// No work is left after the deadline.
    pub fn new(limit: u64, deadline: &Deadline) -> Rc<Budget> {
        Rc::new(Budget {
            spent: 0.into(),
            limit: limit.into(),
            next_poll: 0.into(),
            deadline: deadline.clone(),
        })
    }

    /// The same limit and deadline, with nothing spent.
    pub fn renewed(&self) -> Rc<Budget> {
        Rc::new(Budget {
            spent: 0.into(),
            limit: self.limit.clone(),
            next_poll: 0.into(),
            deadline: self.deadline.clone(),
        })
    }

    pub fn spend(&self, work: u64) {
        self.spent.set(self.spent.get() + work);
    }

    /// Once true, it stays true.
    pub fn is_exhausted(&self) -> bool {
        if self.spent.get() >= self.next_poll.get() {
            self.next_poll.set(self.spent.get() + BETWEEN_POLLS);
            if self.deadline.passed() {
                self.limit.set(0);
            }
        }
        self.spent.get() >= self.limit.get()
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        work::spend(self.spent.get() / 3);
    }
}
