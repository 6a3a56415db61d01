//! Lets the first Ctrl-C cancel a search instead of ending the process, so that the report can be printed.

use std::sync::atomic::{AtomicU8, Ordering};

const ENDS_THE_PROCESS: u8 = 0;
const WILL_BE_DEFERRED: u8 = 1;
const IS_PENDING: u8 = 2;

/// What becomes of Ctrl-C.
static STATE: AtomicU8 = AtomicU8::new(ENDS_THE_PROCESS);

/// For the signal's handler: whether this Ctrl-C is deferred. A second one never is.
pub fn try_to_defer() -> bool {
    STATE.compare_exchange(WILL_BE_DEFERRED, IS_PENDING, Ordering::SeqCst, Ordering::SeqCst).is_ok()
}

/// Runs `work`, which should poll [`is_pending`]. If that holds afterwards, the caller must end the process.
#[cfg(any(feature = "search", test))]
pub fn deferring<T>(work: impl FnOnce() -> T) -> T {
    STATE.store(WILL_BE_DEFERRED, Ordering::SeqCst);
    let result = work();
    // This fails just if Ctrl-C has come, which then stays pending.
    let _ = STATE.compare_exchange(WILL_BE_DEFERRED, ENDS_THE_PROCESS, Ordering::SeqCst, Ordering::SeqCst);
    result
}

pub fn is_pending() -> bool {
    STATE.load(Ordering::SeqCst) == IS_PENDING
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_ctrl_c_during_the_work_is_deferred() {
        deferring(|| assert!(!is_pending()));
        assert!(!try_to_defer());
        deferring(|| {
            assert!(try_to_defer());
            assert!(!try_to_defer());
        });
        assert!(is_pending());
    }
}
