//! The tuning and the log of the run that a thread serves.
//!
//! They are wanted in every corner of search and are the same throughout a run, so a thread holds them instead of each
//! function taking them. Every thread that search starts inherits them, and nothing else is held this way.

use std::cell::RefCell;
use std::rc::Rc;

use super::log::{self, Log};
use super::options::Tuning;

thread_local! {
    static TUNING: RefCell<Rc<Tuning>> = RefCell::new(Rc::default());
}

/// Outside a run, the default.
pub(crate) fn tuning() -> Rc<Tuning> {
    TUNING.with_borrow(Rc::clone)
}

#[derive(Clone)]
pub(crate) struct Ambient {
    pub tuning: Tuning,
    pub log: Option<Log>,
}

/// Gives the thread back what it had before.
pub(crate) struct Entered {
    tuning: Rc<Tuning>,
    log: Option<Log>,
}

impl Ambient {
    pub fn current() -> Ambient {
        Ambient { tuning: Tuning::clone(&tuning()), log: log::current() }
    }

    #[must_use]
    pub fn enter(&self) -> Entered {
        Entered { tuning: TUNING.replace(Rc::new(self.tuning.clone())), log: log::replace(self.log.clone()) }
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        TUNING.set(self.tuning.clone());
        log::replace(self.log.take());
    }
}
