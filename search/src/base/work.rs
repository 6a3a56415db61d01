//! Counts work, which orders the findings of different threads. Unlike time, it is the same on a busy machine.
//!
//! A unit is about 100 ns. Each inner loop converts its own count at a rate that was measured on the corpus. A wrong rate
//! costs time, as one job waits for another's clock, and never makes two runs differ.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Budgets are counted in work and not in time, so that a run does the same on a busy machine.
/// This much of it takes about a millisecond.
pub(crate) const MILLISECOND: u64 = 10_000;

/// Shows other threads how much work one has done at least.
#[derive(Clone, Default)]
pub(crate) struct Meter(Arc<AtomicU64>);

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
    /// Work is divided by this before it is counted.
    static DISCOUNT: Cell<u64> = const { Cell::new(1) };
    static METER: RefCell<Option<Meter>> = const { RefCell::new(None) };
}

impl Meter {
    /// This thread's, if it has one.
    pub fn current() -> Option<Meter> {
        METER.with_borrow(Clone::clone)
    }

    /// Makes it this thread's.
    pub fn attach(&self) {
        METER.set(Some(self.clone()));
    }

    pub fn read(&self) -> u64 {
        self.0.load(Ordering::Acquire)
    }

    pub fn raise(&self, work: u64) {
        self.0.fetch_max(work, Ordering::AcqRel);
    }
}

pub(crate) fn spend(work: u64) {
    WORK.set(WORK.get().saturating_add(work / DISCOUNT.get()));
}

/// By this thread so far.
pub(crate) fn spent() -> u64 {
    WORK.get()
}

pub(super) fn update_meter() {
    METER.with_borrow(|meter| meter.iter().for_each(|meter| meter.raise(spent())));
}

pub(super) fn discount() -> u64 {
    DISCOUNT.get()
}

/// Does something whose work counts so many times less.
pub(super) fn discounted<R>(times: u64, task: impl FnOnce() -> R) -> R {
    let usual = DISCOUNT.replace(times);
    let result = task();
    DISCOUNT.set(usual);
    result
}

/// Does something that may not count, and returns its work instead of spending it.
pub(super) fn apart<R>(task: impl FnOnce() -> R) -> (R, u64) {
    let meter = METER.take();
    let before = spent();
    let result = discounted(1, task);
    METER.set(meter);
    (result, WORK.replace(before) - before)
}
