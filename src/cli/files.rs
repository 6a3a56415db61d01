//! Files and folders by name, and reading them.

use std::borrow::Borrow;
use std::io::Read;
use std::path::{Path, PathBuf};

use syntax::Model;

use super::output::{Failure, Result, tell};

pub fn name(path: &Path) -> String {
    syntax::printable(&path.to_string_lossy())
}

pub fn cannot(verb: &str, path: &Path) -> impl Fn(std::io::Error) -> Failure {
    move |error| Failure::usage(format!("cannot {verb} {}: {error}", name(path)))
}

/// At most one byte more than `limit`, so that the caller can tell a file that is too large.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    read_by_start(path, limit, |_| limit)
}

/// As `read`, but a file of more than `start` bytes gets its limit from those.
pub fn read_by_start(path: &Path, start: usize, limit: impl Fn(&[u8]) -> usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| {
        if (&file).take(start as u64 + 1).read_to_end(&mut bytes)? > start {
            file.take((limit(&bytes) - start) as u64).read_to_end(&mut bytes)?;
        }
        Ok(())
    });
    read.map(|()| bytes).map_err(cannot("read", path))
}

/// Reads a model, and prints its notes.
pub fn model(path: impl AsRef<Path>) -> Result<Model> {
    Ok(noted(syntax::load(path)?))
}

pub fn noted<M: Borrow<Model>>(model: M) -> M {
    model.borrow().notes.iter().for_each(|note| tell(format!("note: {note}")));
    model
}

pub fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "live" || extension == "pyv")
}

/// The entries of a folder, in order.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = listed.map_err(cannot("read", folder))?;
    paths.sort();
    Ok(paths)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn create_folder(folder: &Path) -> Result<()> {
    // A dangling link stands for the folder that it names. A final slash would hide the link.
    match folder.components().as_path().read_link() {
        Ok(target) if folder.try_exists().is_ok_and(|exists| !exists) => {
            create_folder(&folder_of(folder).join(target))
        }
        _ => std::fs::create_dir_all(folder).map_err(cannot("create", folder)),
    }
}
