//! Temporary files and child processes that do not outlive the run, even if a signal ends it.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, mpsc};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, WaitOptions, kill_process_group, waitid, waitpid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use tempfile::TempPath;

use super::os;

/// What exists at this moment. Each is made and ended under the lock, so a signal misses none.
struct Litter {
    files: BTreeSet<PathBuf>,
    /// Their leaders have not been reaped, so no other process can have these numbers.
    groups: Vec<Pid>,
}

static LITTER: Mutex<Litter> = Mutex::new(Litter { files: BTreeSet::new(), groups: Vec::new() });

fn litter() -> MutexGuard<'static, Litter> {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(watch_signals);
    LITTER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// If the thread or its handlers cannot be set up, signals keep their usual effect.
fn watch_signals() {
    let (ready, is_ready) = mpsc::channel::<()>();
    let watch = move || {
        let signals = Signals::new(
            [SIGHUP, SIGINT, SIGQUIT, SIGTERM].iter().filter(|&&signal| !os::is_ignored(signal)),
        );
        drop(ready);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            // The lock is never given back, so no thread starts anything new or reports a verdict
            // on a solver that was killed here.
            let litter = LITTER.lock().unwrap_or_else(PoisonError::into_inner);
            litter.sweep();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    let _ = std::thread::Builder::new().stack_size(256 << 10).spawn(watch);
    let _ = is_ready.recv();
}

impl Litter {
    fn sweep(&self) {
        for &group in &self.groups {
            if kill_process_group(group, Signal::KILL).is_ok() {
                let _ = waitpid(Some(group), WaitOptions::empty());
            }
        }
        for file in &self.files {
            let _ = std::fs::remove_file(file);
        }
    }
}

/// For a process that must end at once, whatever its threads are doing.
pub fn sweep_if_free() {
    if let Ok(litter) = LITTER.try_lock() {
        litter.sweep();
        std::mem::forget(litter);
    }
}

/// A file that is removed unless it is given a name.
pub struct Temporary(Option<TempPath>);

impl Temporary {
    /// The process's umask applies to `mode`.
    pub fn create(folder: &Path, suffix: &str, mode: u32) -> io::Result<(File, Temporary)> {
        let mut litter = litter();
        let open = |path: &Path| File::options().write(true).create_new(true).mode(mode).open(path);
        let (file, path) = tempfile::Builder::new().suffix(suffix).make_in(folder, open)?.into_parts();
        litter.files.insert(path.to_path_buf());
        Ok((file, Temporary(Some(path))))
    }

    pub fn path(&self) -> &Path {
        self.0.as_deref().expect("only `end` takes the path")
    }

    pub fn rename(mut self, name: &Path, replace: bool) -> io::Result<()> {
        self.end(|path| Ok(if replace { path.persist(name) } else { path.persist_noclobber(name) }?))
    }

    fn end(&mut self, how: impl FnOnce(TempPath) -> io::Result<()>) -> io::Result<()> {
        let Some(path) = self.0.take() else { return Ok(()) };
        let mut litter = litter();
        litter.files.remove(&*path);
        how(path)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = self.end(TempPath::close);
    }
}

/// A child in a process group of its own, so that all that it starts can be ended with it.
pub struct Group(Child);

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<Group> {
        #[cfg(target_os = "linux")]
        os::tie_to_this_thread(command);
        let mut litter = litter();
        let child = command.process_group(0).spawn()?;
        litter.groups.push(Pid::from_child(&child));
        Ok(Group(child))
    }

    pub fn leader_has_ended(&self) -> io::Result<bool> {
        let only_look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        Ok(waitid(WaitId::Pid(Pid::from_child(&self.0)), only_look)?.is_some())
    }

    /// Kills what is left of the group, and returns how its leader ended.
    pub fn end(&mut self) -> io::Result<ExitStatus> {
        let (mut litter, group) = (litter(), Pid::from_child(&self.0));
        if let Some(position) = litter.groups.iter().position(|&known| known == group) {
            litter.groups.swap_remove(position);
            let _ = kill_process_group(group, Signal::KILL);
            // The leader may have moved to another group.
            let _ = self.0.kill();
        }
        drop(litter);
        self.0.wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = self.end();
    }
}
