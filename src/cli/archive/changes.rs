//! Changes to several files of an archive, made as nearly at once as a file system allows.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::files;
use crate::cli::output::Result;
use crate::cli::target::Target;

/// The paths start at the top of the archive.
pub enum Change {
    Write(PathBuf, Vec<u8>),
    Remove(PathBuf),
}

pub fn target(root: &Path, name: &Path) -> Result<Target> {
    Target::new(&root.join(name))?.sparing(root, "name another folder")
}

/// Nothing is renamed or removed until all new contents are on the disk. Pipes and devices are left out.
pub fn apply(root: &Path, changes: &[Change]) -> Result<()> {
    let mut needed = Vec::new();
    for change in changes {
        let (Change::Write(name, _) | Change::Remove(name)) = change;
        let target = target(root, name)?;
        let is_needed = match change {
            Change::Write(_, bytes) => !target.is_in_place() && !has_contents(&target, bytes),
            Change::Remove(_) => target.is_regular(),
        };
        if is_needed {
            needed.push((target, change));
        }
    }
    let mut steps = Vec::new();
    for (target, change) in &needed {
        let staged = match change {
            Change::Write(_, bytes) => Some(target.stage(true, |out| out.write_all(bytes))?),
            Change::Remove(_) => None,
        };
        steps.push((target.path(), staged));
    }
    for (path, staged) in steps {
        match staged {
            Some(staged) => staged.commit()?,
            // A link to the file stays, since it is the user's.
            None => std::fs::remove_file(path).map_err(files::cannot("remove", path))?,
        }
    }
    Ok(())
}

/// Writes what `apply` leaves out. A pipe or a device cannot be replaced, so this is done once.
pub fn write_streams(root: &Path, changes: &[Change]) -> Result<()> {
    for change in changes {
        let Change::Write(name, bytes) = change else { continue };
        let target = target(root, name)?;
        if target.is_in_place() {
            target.write(bytes)?;
        }
    }
    Ok(())
}

fn has_contents(target: &Target, bytes: &[u8]) -> bool {
    target.is_regular() && files::read(target.path(), bytes.len()).is_ok_and(|found| found == bytes)
}
