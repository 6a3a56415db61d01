//! Ends the run with a message and an exit code when memory runs out, where Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cleanup;
use super::output::Exit;

/// Whether standard output is owed an object in JSON.
pub static OWES_JSON: AtomicBool = AtomicBool::new(false);

const MESSAGE: &[u8] = b"error: out of memory; allow the process more, or run fewer --jobs\n";
const JSON: &[u8] = b"{\"exit_code\": 3, \"message\": \"out of memory\", \"result\": \"undecided\"}\n";

const STDOUT: c_int = 1;
const STDERR: c_int = 2;

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each call goes to the system's allocator unchanged. `or_exit` does not unwind.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { exit() } else { block }
}

/// It waits for no lock and uses no buffer, since the caller may be in the middle of either.
#[cold]
fn exit() -> ! {
    write(STDERR, MESSAGE);
    if OWES_JSON.swap(false, Ordering::Relaxed) {
        write(STDOUT, JSON);
    }
    cleanup::sweep_if_free();
    signal_hook::low_level::exit(Exit::Undecided as i32)
}

fn write(descriptor: c_int, bytes: &[u8]) {
    // SAFETY: the call only reads these bytes. The type of their number differs between systems.
    unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len() as _) };
}
