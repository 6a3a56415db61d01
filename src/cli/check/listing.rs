//! The files that a check is about.

use std::path::{Path, PathBuf};

use crate::cli::files::{self, Skipped};
use crate::cli::output::{Failure, Result};

#[derive(Default)]
pub struct Listing {
    /// Each with any fault that is known without reading it.
    pub found: Vec<(PathBuf, Result<()>)>,
    pub skipped: Vec<Skipped>,
}

impl Listing {
    /// The files that are named, and the `.cert` files under the folders.
    pub fn of(paths: &[PathBuf]) -> Listing {
        let mut listing = Listing::default();
        for path in paths {
            if path.is_dir() {
                listing.add_folder(path);
            } else {
                listing.found.push((path.clone(), Ok(())));
            }
        }
        listing
    }

    fn add_folder(&mut self, folder: &Path) {
        let tree = files::walk(folder, files::is_certificate);
        let mut found: Vec<_> = tree.unreadable.into_iter().map(|(path, why)| (path, Err(why))).collect();
        for path in tree.files {
            let fault = files::require_regular(&path);
            found.push((path, fault));
        }
        if found.is_empty() {
            let failure = Failure::usage("there is no certificate (*.cert) in this folder");
            found.push((folder.into(), Err(failure)));
        }
        found.sort_by(|(left, _), (right, _)| left.cmp(right));
        self.found.extend(found);
        self.skipped.extend(tree.skipped);
    }
}
