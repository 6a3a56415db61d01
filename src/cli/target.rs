//! Where a result is written, so that a failure loses nothing.
//!
//! Links are followed. A regular file is replaced in one step. A device, a pipe or an open
//! descriptor is written in place, and is never truncated.

use std::fs::{File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::cleanup::Temporary;
use super::files;
use super::os::{self, Descriptor};
use super::output::{self, Failure, Result};

/// Links that are followed from one name, as in Linux.
const LINKS: usize = 40;

pub struct Target {
    /// As the user wrote it.
    name: PathBuf,
    /// With its links followed.
    path: PathBuf,
    kind: Kind,
}

enum Kind {
    Missing,
    Regular(Box<Metadata>),
    /// A device, a pipe, or a descriptor of another process.
    Special,
    Descriptor {
        file: File,
        is_stdout: bool,
    },
}

/// A result that is complete, but has not yet replaced anything.
#[must_use]
pub struct Staged<'a>(&'a Target, Option<Temporary>);

impl Target {
    /// Checks all that can be known before the work of making the result.
    pub fn new(name: &Path) -> Result<Target> {
        let target = Target::unprobed(name)?;
        if !target.is_in_place() {
            target.temporary().map_err(files::cannot("write", name))?;
        }
        Ok(target)
    }

    /// As `new`, but whether the folder takes a new file is left to `stage`.
    pub fn unprobed(name: &Path) -> Result<Target> {
        let (path, kind) = follow(name).map_err(files::cannot("write", name))?;
        if let Kind::Descriptor { is_stdout: true, .. } = kind {
            output::report_on_stderr();
        }
        Ok(Target { name: name.into(), path, kind })
    }

    /// Refuses a target that is `input` or any other model. The `advice` says how to name another.
    pub fn sparing(self, input: &Path, advice: &str) -> Result<Target> {
        let existing = match self.kind {
            Kind::Missing => None,
            _ => self.path.canonicalize().ok().filter(|path| path.is_file()),
        };
        let problem = match existing {
            Some(path) if input.canonicalize().is_ok_and(|input| input == path) => "it is the input",
            Some(path) if files::is_model(&path) => "that would overwrite a model",
            _ => return Ok(self),
        };
        Err(Failure::usage(format!("cannot write {}: {problem}; {advice}", files::name(&self.name))))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_regular(&self) -> bool {
        matches!(self.kind, Kind::Regular(_))
    }

    pub fn is_in_place(&self) -> bool {
        matches!(self.kind, Kind::Special | Kind::Descriptor { .. })
    }

    /// After a power cut, a file is either the old or the new one.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.stage(true, |out| out.write_all(bytes))?.commit()
    }

    /// As `write`, but it fails rather than replace a file.
    pub fn create(&self, bytes: &[u8]) -> Result<()> {
        self.stage(true, |out| out.write_all(bytes))?.rename(false)
    }

    /// Writes the contents, to the disk itself if `durable`.
    pub fn stage(
        &self,
        durable: bool,
        contents: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<Staged<'_>> {
        let fill = |file: &File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            contents(&mut out).and_then(|()| out.flush())
        };
        let temporary = match &self.kind {
            Kind::Descriptor { file, is_stdout } => match fill(file) {
                Err(error) if *is_stdout && error.kind() == ErrorKind::BrokenPipe => Ok(None),
                filled => filled.map(|()| None),
            },
            Kind::Special => {
                File::options().append(true).open(&self.path).and_then(|file| fill(&file)).map(|()| None)
            }
            Kind::Missing | Kind::Regular(_) => self.temporary().and_then(|(file, temporary)| {
                fill(&file)?;
                if let Kind::Regular(old) = &self.kind {
                    os::copy_owner(old, &file);
                    file.set_permissions(old.permissions())?;
                }
                if durable {
                    file.sync_all()?;
                }
                Ok(Some(temporary))
            }),
        };
        Ok(Staged(self, temporary.map_err(files::cannot("write", &self.name))?))
    }

    /// One that replaces a file is private until it has that file's permissions.
    fn temporary(&self) -> io::Result<(File, Temporary)> {
        let mode = if self.is_regular() { 0o600 } else { 0o666 };
        Temporary::create(files::folder_of(&self.path), "", mode)
            .map_err(|error| io::Error::other(format!("no file can be made in its folder: {error}")))
    }
}

impl Staged<'_> {
    pub fn commit(self) -> Result<()> {
        self.rename(true)
    }

    fn rename(self, replace: bool) -> Result<()> {
        let Staged(target, Some(temporary)) = self else { return Ok(()) };
        temporary.rename(&target.path, replace).map_err(files::cannot("write", &target.name))
    }
}

/// Follows links one by one: the last may dangle, and that of a descriptor must not be followed.
fn follow(name: &Path) -> io::Result<(PathBuf, Kind)> {
    let mut path = name.to_path_buf();
    for _ in 0..=LINKS {
        let text = path.as_os_str().as_encoded_bytes();
        let last = path.file_name().filter(|last| text.ends_with(last.as_encoded_bytes()));
        let last = last.ok_or_else(|| io::Error::other("it is a folder"))?;
        if os::is_device_name(&path) {
            return Ok((std::path::absolute(&path)?, Kind::Special));
        }
        let folder = files::folder_of(&path).canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => error,
        })?;
        let here = folder.join(last);
        match os::descriptor(&here)? {
            Some(Descriptor::Foreign) => return Ok((here, Kind::Special)),
            Some(Descriptor::Own { file, is_stdout }) => {
                return Ok((here, Kind::Descriptor { file, is_stdout }));
            }
            None => {}
        }
        match here.symlink_metadata() {
            Ok(found) if found.is_symlink() => path = folder.join(here.read_link()?),
            Ok(found) => return existing(&here, found).map(|kind| (here, kind)),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok((here, Kind::Missing)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("Too many levels of symbolic links"))
}

fn existing(path: &Path, found: Metadata) -> io::Result<Kind> {
    if found.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    // Neither a rename nor root heeds this by itself.
    if found.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    os::check_writable(path, &found)?;
    Ok(if found.is_file() { Kind::Regular(found.into()) } else { Kind::Special })
}
