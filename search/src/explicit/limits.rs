//! What an exploration may use up, and why one ends early.

use crate::base::control::Deadline;
use crate::base::{tuning, work};

/// Why not all of an instance was explored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The time ran out, or the run was cancelled.
    Time,
    Memory,
    /// A formula is too large at these sizes.
    Size,
    /// A trace was found that is none over all the numbers, of which an instance has only the first few.
    Numbers,
}

pub(crate) type Limited<T> = Result<T, Limit>;

#[derive(Clone)]
pub(crate) struct Limits {
    pub deadline: Deadline,
    /// In bytes. The graph is measured, and not the process, so the limit is met at the same state in every run.
    pub memory: usize,
    /// The part of it that the values of the constants may take, and again the initial states.
    pub start_memory: usize,
    /// For each stage or task. It counts as time.
    pub work: u64,
}

impl Limits {
    /// For a part of a search. Most of the memory is left for the states that follow the initial ones.
    pub fn of_search(memory: usize, work: u64, deadline: &Deadline) -> Limits {
        Limits {
            deadline: deadline.clone(),
            memory,
            start_memory: memory / tuning().start_memory_divisor.max(1),
            work,
        }
    }

    /// The same, with work in proportion.
    pub fn of_megabytes(megabytes: usize, deadline: &Deadline) -> Limits {
        let work = megabytes as u64 * tuning().explore_work_of_megabyte;
        Limits::of_search(megabytes << 20, work, deadline)
    }

    /// For a loop that began when this thread had spent so much work.
    pub(super) fn check_time(&self, began: u64) -> Limited<()> {
        if self.deadline.passed() || work::spent() - began > self.work { Err(Limit::Time) } else { Ok(()) }
    }

    pub(super) fn check_start_memory(&self, bytes: usize) -> Limited<()> {
        if bytes > self.start_memory { Err(Limit::Memory) } else { Ok(()) }
    }

    pub(super) fn check_memory(&self, bytes: usize) -> Limited<()> {
        if bytes > self.memory { Err(Limit::Memory) } else { Ok(()) }
    }
}
