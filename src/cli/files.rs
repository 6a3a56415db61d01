//! Files and folders by name, and reading them.

use std::borrow::Borrow;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use rankcert::describe::text::file_name as name;
use syntax::Model;
use walkdir::WalkDir;

use super::output::{Failure, Result, counted, tell};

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

/// As `read`, for a file that was found in a folder. Opening a pipe would wait for ever.
pub fn read_regular(path: &Path, limit: usize) -> Result<Vec<u8>> {
    require_regular(path)?;
    read(path, limit)
}

pub fn require_regular(path: &Path) -> Result<()> {
    if path.is_file() {
        return Ok(());
    }
    let problem = match (path.exists(), path.is_symlink()) {
        (true, _) => "it is not a regular file",
        (false, true) => "it is a link to nothing",
        (false, false) => "it is missing",
    };
    Err(Failure::usage(problem))
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub fn is_model(path: &Path) -> bool {
    has_extension(path, "live") || has_extension(path, "pyv")
}

pub fn is_certificate(path: &Path) -> bool {
    has_extension(path, "cert")
}

/// On a disk or in a zip file that cannot hold the attributes of `x`, macOS puts them in `._x`.
pub fn is_macos_metadata(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"))
}

pub const LFS_POINTER: &str = "it is a Git LFS pointer, not the file itself; `git lfs pull` fetches that";

pub fn is_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs.github.com/spec/")
}

/// What a folder and its subfolders hold, in the order of the paths.
#[derive(Default)]
pub struct Tree {
    /// The wanted names. Each may be a link or a pipe, but is no folder.
    pub files: Vec<PathBuf>,
    pub skipped: Vec<Skipped>,
    pub unreadable: Vec<(PathBuf, Failure)>,
}

/// Something that may be or hold a wanted file, and is not looked at.
pub struct Skipped {
    pub path: PathBuf,
    pub reason: &'static str,
}

/// Links to folders are not followed: they may lead in a circle, or anywhere on the disk.
pub fn walk(root: &Path, is_wanted: impl Fn(&Path) -> bool) -> Tree {
    let mut tree = Tree::default();
    for entry in WalkDir::new(root).min_depth(1).sort_by_file_name() {
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) => {
                let path = error.path().unwrap_or(root).to_path_buf();
                let cause = error.into_io_error().unwrap_or(std::io::ErrorKind::Other.into());
                let failure = cannot("read", &path)(cause);
                tree.unreadable.push((path, failure));
                continue;
            }
        };
        if is_wanted(&path) && is_macos_metadata(&path) {
            tree.skipped.push(Skipped { path, reason: MACOS_METADATA });
        } else if is_wanted(&path) {
            tree.files.push(path);
        } else if path.is_dir() {
            tree.skipped.push(Skipped { path, reason: "it is a link to a folder, which is not followed" });
        } else if path.is_symlink() && !path.exists() {
            tree.skipped.push(Skipped { path, reason: "it is a link to nothing" });
        }
    }
    tree
}

pub const MACOS_METADATA: &str = "it is a `._` file, in which macOS keeps the attributes of another";

/// A line for each. A copy from macOS has a `._` file for every other, so those are only counted.
pub fn skipped_lines(skipped: &[Skipped]) -> Vec<String> {
    let (metadata, others): (Vec<_>, Vec<_>) = skipped.iter().partition(|one| one.reason == MACOS_METADATA);
    let mut lines: Vec<String> =
        others.iter().map(|one| format!("skipped {}: {}", name(&one.path), one.reason)).collect();
    if !metadata.is_empty() {
        lines.push(format!("skipped {} of macOS", counted(metadata.len(), "metadata file")));
    }
    lines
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
