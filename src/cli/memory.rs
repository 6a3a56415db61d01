//! The allocator. It ends the run with a message and an exit code when memory runs out, where Rust would abort.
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

/// Search makes very many small blocks, for which mimalloc takes less time than glibc.
#[cfg(all(feature = "search", target_os = "linux"))]
const FOR_SMALL: mimalloc::MiMalloc = mimalloc::MiMalloc;
#[cfg(not(all(feature = "search", target_os = "linux")))]
const FOR_SMALL: System = System;

/// Larger blocks stay with the system, which lets a table of states grow without a copy.
fn is_small(size: usize) -> bool {
    size <= 1 << 15
}

// SAFETY: a block's size decides which allocator has it, and each call goes to that one unchanged. A block that crosses the
// limit is copied. `or_exit` does not unwind.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe {
            if is_small(layout.size()) { FOR_SMALL.alloc(layout) } else { System.alloc(layout) }
        })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe {
            if is_small(layout.size()) { FOR_SMALL.alloc_zeroed(layout) } else { System.alloc_zeroed(layout) }
        })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (is_small(layout.size()), is_small(size)) {
            (true, true) => or_exit(unsafe { FOR_SMALL.realloc(block, layout, size) }),
            (false, false) => or_exit(unsafe { System.realloc(block, layout, size) }),
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
                moved
            },
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if is_small(layout.size()) {
                FOR_SMALL.dealloc(block, layout)
            } else {
                System.dealloc(block, layout)
            }
        }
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
