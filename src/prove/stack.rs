//! Gives recursive work the stack that it needs.

use std::thread;

/// The limits on nesting are made for the main stack of Linux and macOS, which has this size.
const MAIN_STACK: usize = 8 << 20;

/// Reading and printing recurse, and the caller's stack may be small. It is used only if no thread can start.
pub fn on_main_sized_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| match thread::Builder::new().stack_size(MAIN_STACK).spawn_scoped(scope, &work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
