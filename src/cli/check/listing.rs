//! The files that a check is about.

use std::path::{Path, PathBuf};

use crate::cli::files;
use crate::cli::output::{Failure, Result};

/// The file itself, or the `.cert` files under a folder. Links to folders are not followed.
pub fn certificates_in(root: &Path) -> Vec<(PathBuf, Result<()>)> {
    if !root.is_dir() {
        return vec![(root.into(), Ok(()))];
    }
    let (mut found, mut folders) = (Vec::new(), vec![root.to_path_buf()]);
    while let Some(folder) = folders.pop() {
        let entries = files::entries(&folder).unwrap_or_else(|failure| {
            found.push((folder, Err(failure)));
            Vec::new()
        });
        for path in entries {
            if path.is_dir() && !path.is_symlink() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cert")) {
                // Opening a pipe would wait for ever.
                let listed = path.is_file().then_some(()).ok_or(Failure::usage("it is not a regular file"));
                found.push((path, listed));
            }
        }
    }
    if found.is_empty() {
        found.push((root.into(), Err(Failure::usage("there is no certificate (*.cert) in this folder"))));
    }
    found.sort_by(|(left, _), (right, _)| left.cmp(right));
    found
}
