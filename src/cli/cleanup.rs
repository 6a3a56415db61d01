//! Temporary files and child processes that do not outlive the run, even if a signal ends it.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

use super::{interrupt, os};

/// What exists at this moment. Each is made and ended under the lock, so a signal misses none.
struct Litter {
    files: BTreeSet<PathBuf>,
    /// Their leaders have not been reaped, so no other process can have these numbers.
    groups: Vec<u32>,
}

static LITTER: Mutex<Litter> = Mutex::new(Litter { files: BTreeSet::new(), groups: Vec::new() });

pub fn watch_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| os::before_termination(sweep_for_good, interrupt::try_to_defer));
}

/// Does what a Ctrl-C that was deferred would have done.
pub fn end_as_interrupted() {
    sweep_for_good();
    os::end_as_interrupted();
}

fn litter() -> MutexGuard<'static, Litter> {
    watch_signals();
    LITTER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The lock is never given back, so no thread starts anything new or reports a verdict on a solver that was
/// killed here.
fn sweep_for_good() {
    let litter = LITTER.lock().unwrap_or_else(PoisonError::into_inner);
    litter.sweep();
    std::mem::forget(litter);
}

impl Litter {
    fn sweep(&self) {
        for &group in &self.groups {
            os::kill_group_by_id(group);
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
        let open = |path: &Path| os::create_new(path, mode);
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
        let mut litter = litter();
        let child = os::spawn_group(command)?;
        litter.groups.push(child.id());
        Ok(Group(child))
    }

    pub fn leader_has_ended(&mut self) -> io::Result<bool> {
        os::has_ended(&mut self.0)
    }

    /// Kills what is left of the group, and returns how its leader ended.
    pub fn end(&mut self) -> io::Result<ExitStatus> {
        let mut litter = litter();
        if let Some(position) = litter.groups.iter().position(|&known| known == self.0.id()) {
            litter.groups.swap_remove(position);
            os::kill_group(&mut self.0);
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
