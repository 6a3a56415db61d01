//! Ctrl-C, child processes and devices on Windows.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::fs::{File, Metadata};
use std::io;
use std::path::{Component, Path, Prefix};
use std::process::{Child, Command};
use std::sync::OnceLock;

use super::Descriptor;

/// The exit code of a process that Ctrl-C has ended.
const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

struct Handlers {
    clean_up: fn(),
    defer_interrupt: fn() -> bool,
}

static HANDLERS: OnceLock<Handlers> = OnceLock::new();

/// Has `clean_up` run before Ctrl-C ends the process. It does not end it if `defer_interrupt` says so.
pub fn before_termination(clean_up: fn(), defer_interrupt: fn() -> bool) {
    HANDLERS.get_or_init(|| Handlers { clean_up, defer_interrupt });
    handle_next_interrupt();
}

/// Windows forgets the handler each time that it calls it.
fn handle_next_interrupt() {
    // SAFETY: Windows runs this handler on a thread of its own, so it may take locks and allocate.
    unsafe { libc::signal(libc::SIGINT, interrupted as extern "C" fn(c_int) as libc::sighandler_t) };
}

extern "C" fn interrupted(_: c_int) {
    if let Some(handlers) = HANDLERS.get() {
        if (handlers.defer_interrupt)() {
            handle_next_interrupt();
            return;
        }
        (handlers.clean_up)();
    }
    end_as_interrupted();
}

pub fn end_as_interrupted() {
    signal_hook::low_level::exit(STATUS_CONTROL_C_EXIT.cast_signed());
}

/// A group here is only the child itself.
pub fn spawn_group(command: &mut Command) -> io::Result<Child> {
    command.spawn()
}

pub fn has_ended(child: &mut Child) -> io::Result<bool> {
    Ok(child.try_wait()?.is_some())
}

pub fn kill_group(leader: &mut Child) {
    let _ = leader.kill();
}

/// Nothing is left to do: Ctrl-C reaches every process of the console.
pub fn kill_group_by_id(_leader: u32) {}

/// The file gets the rights that its folder passes on.
pub fn create_new(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

/// A new file belongs to the user who makes it.
pub fn copy_owner(_old: &Metadata, _new: &File) {}

/// Refuses an existing file that this user may not write, or that another program has locked.
pub fn check_writable(path: &Path, _found: &Metadata) -> io::Result<()> {
    File::options().write(true).open(path).map(drop)
}

/// Whether a path names a device or a pipe, as `NUL` and `\\.\pipe\x` do.
pub fn is_device_name(path: &Path) -> bool {
    let Ok(absolute) = std::path::absolute(path) else { return false };
    match absolute.components().next() {
        Some(Component::Prefix(prefix)) => matches!(prefix.kind(), Prefix::DeviceNS(_)),
        _ => false,
    }
}

/// No path names a descriptor here.
pub fn descriptor(_path: &Path) -> io::Result<Option<Descriptor>> {
    Ok(None)
}
