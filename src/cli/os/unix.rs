//! Signals, process groups, descriptors and ownership on Linux, macOS and their kin.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::fs::{File, Metadata};
use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, fchown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc;

use rustix::fs::{Access, OFlags};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, WaitOptions, kill_process_group, waitid, waitpid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use super::Descriptor;
use crate::cli::files;

/// Has `clean_up` run before a signal ends the process. If that cannot be set up, signals keep their usual effect.
/// SIGINT does not end it if `defer_interrupt` says so.
pub fn before_termination(clean_up: fn(), defer_interrupt: fn() -> bool) {
    let (ready, is_ready) = mpsc::channel::<()>();
    let watch = move || {
        let signals =
            Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM].iter().filter(|&&signal| !is_ignored(signal)));
        drop(ready);
        let is_final = |&signal: &c_int| signal != SIGINT || !defer_interrupt();
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().find(is_final)) {
            clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    let _ = std::thread::Builder::new().stack_size(256 << 10).spawn(watch);
    let _ = is_ready.recv();
}

pub fn end_as_interrupted() {
    let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
}

/// Whether the process ignores this signal, as it does under `nohup` or in a script's background.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The child leads a process group of its own, which has the child's id.
pub fn spawn_group(command: &mut Command) -> io::Result<Child> {
    #[cfg(target_os = "linux")]
    tie_to_this_thread(command);
    command.process_group(0).spawn()
}

/// Has the child killed when the thread that starts it ends, even by a signal that has no handler.
#[cfg(target_os = "linux")]
fn tie_to_this_thread(command: &mut Command) {
    use rustix::process::set_parent_process_death_signal;
    // SAFETY: the closure makes one system call, and neither allocates nor takes a lock.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
}

/// The child is not reaped, so no other process can get its id.
pub fn has_ended(child: &mut Child) -> io::Result<bool> {
    let only_look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    Ok(waitid(WaitId::Pid(Pid::from_child(child)), only_look)?.is_some())
}

pub fn kill_group(leader: &mut Child) {
    let _ = kill_process_group(Pid::from_child(leader), Signal::KILL);
    // The leader may have moved to another group.
    let _ = leader.kill();
}

/// Kills a group and waits for its leader, whose `Child` another thread holds.
pub fn kill_group_by_id(leader: u32) {
    let Some(group) = Pid::from_raw(leader.cast_signed()) else { return };
    if kill_process_group(group, Signal::KILL).is_ok() {
        let _ = waitpid(Some(group), WaitOptions::empty());
    }
}

/// The process's umask applies to `mode`.
pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(mode).open(path)
}

/// Only root may give a file away, and others only to a group of theirs. So this does what it can.
pub fn copy_owner(old: &Metadata, new: &File) {
    if fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
        let _ = fchown(new, None, Some(old.gid()));
    }
}

/// Refuses an existing file or device that this user can neither write nor replace.
pub fn check_writable(path: &Path, found: &Metadata) -> io::Result<()> {
    if found.file_type().is_socket() {
        return Err(io::Error::other("it is a socket"));
    }
    if found.is_file() && is_guarded(&files::folder_of(path).metadata()?, found) {
        return Err(io::Error::other("in that folder, only its owner may replace it"));
    }
    Ok(rustix::fs::access(path, Access::WRITE_OK)?)
}

/// Whether the folder's sticky bit forbids this user to replace the file.
fn is_guarded(folder: &Metadata, file: &Metadata) -> bool {
    folder.mode() & 0o1000 != 0
        && ![0, folder.uid(), file.uid()].contains(&rustix::process::geteuid().as_raw())
}

/// A device is known by its metadata here, never by its name.
pub fn is_device_name(_path: &Path) -> bool {
    false
}

/// The descriptor that a path in a canonical folder names. It looks like a link, but must not be followed.
pub fn descriptor(path: &Path) -> io::Result<Option<Descriptor>> {
    let folder = files::folder_of(path);
    let lists_descriptors =
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
    if !lists_descriptors {
        return Ok(None);
    }
    let is_own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .iter()
        .any(|own| Path::new(own).canonicalize().is_ok_and(|own| own == folder));
    match path.file_name().and_then(|name| name.to_str()?.parse().ok()) {
        Some(number) if is_own => inherited(number).map(Some),
        _ => {
            rustix::fs::access(path, Access::WRITE_OK)?;
            Ok(Some(Descriptor::Foreign))
        }
    }
}

/// A copy of a descriptor that the process was started with. It shares the original's position.
fn inherited(descriptor: RawFd) -> io::Result<Descriptor> {
    // SAFETY: this only asks about the number, whether or not it is open.
    let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFD) };
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::other("that descriptor is not open"));
    }
    // SAFETY: it is open, and stays so: all that this process opens and closes is close-on-exec.
    let file = File::from(unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned()?);
    if !rustix::fs::fcntl_getfl(&file)?.intersects(OFlags::WRONLY | OFlags::RDWR) {
        return Err(io::Error::other("it is open only for reading"));
    }
    let own = rustix::fs::fstat(&file)?;
    let stdout = rustix::fs::fstat(io::stdout())?;
    Ok(Descriptor::Own { file, is_stdout: (own.st_dev, own.st_ino) == (stdout.st_dev, stdout.st_ino) })
}
