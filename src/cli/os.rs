//! The calls to the operating system that have no safe form.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::fs::File;
use std::io;
use std::os::fd::{BorrowedFd, RawFd};

/// Whether the process ignores this signal, as it does under `nohup` or in a script's background.
pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// A copy of a descriptor that the process was started with. It shares the original's position.
pub fn inherited(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: this only asks about the number, whether or not it is open.
    let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFD) };
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::other("that descriptor is not open"));
    }
    // SAFETY: it is open, and stays so: all that this process opens and closes is close-on-exec.
    Ok(unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned()?.into())
}

/// Has the child killed when the thread that starts it ends, even by a signal that has no handler.
#[cfg(target_os = "linux")]
pub fn tie_to_this_thread(command: &mut std::process::Command) {
    use rustix::process::{Signal, set_parent_process_death_signal};
    use std::os::unix::process::CommandExt;
    // SAFETY: the closure makes one system call, and neither allocates nor takes a lock.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
}
