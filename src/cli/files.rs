//! Reading certificates and folders, and writing files so that a failure loses nothing.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use kernel::Matched;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::output::{Exit, Failure, Result};

pub fn name(path: &Path) -> String {
    syntax::printable(&path.to_string_lossy())
}

pub fn cannot(verb: &str, path: &Path) -> impl Fn(std::io::Error) -> Failure {
    move |error| Failure::usage(format!("cannot {verb} {}: {error}", name(path)))
}

/// At most one byte more than `limit`, so that the caller can tell a file that is too large.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path);
    file.and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(cannot("read", path))?;
    Ok(bytes)
}

pub fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "live" || extension == "pyv")
}

/// A certificate's bytes, and the kernel's verdict on them.
pub fn certificate(path: &Path) -> Result<(Vec<u8>, Matched)> {
    let bytes = read(path, kernel::limits::BYTES)?;
    match kernel::match_premises(&bytes) {
        Ok(matched) => Ok((bytes, matched)),
        Err(error) => Err(refusal(path, &bytes, &error)),
    }
}

pub fn refusal(path: &Path, bytes: &[u8], error: &kernel::Error) -> Failure {
    let reads_as_model = || {
        let model = std::str::from_utf8(bytes).ok().and_then(|text| syntax::parse(text).ok());
        model.is_some_and(|model| !model.statement.transitions.is_empty())
    };
    let advice = match error {
        kernel::Error::NotACertificate if is_model(path) || reads_as_model() => {
            let name = name(path);
            return Failure::usage(format!(
                "{name} is a model, not a certificate; `rankcert prove {name}` makes one"
            ));
        }
        kernel::Error::NotACertificate if bytes.starts_with(b"{") => {
            "; if it is one in JSON, `rankcert convert` turns it back"
        }
        kernel::Error::Version(version) if *version > kernel::FORMAT_VERSION => {
            "; upgrade rankcert to read it"
        }
        _ => "",
    };
    Failure::new(Exit::Rejected, format!("{}{advice}", syntax::printable(&error.to_string())))
}

/// As `certificate`, for a command that is about one file: the message names it.
pub fn only_certificate(path: &Path) -> Result<(Vec<u8>, Matched)> {
    certificate(path).map_err(|failure| match failure.exit {
        Exit::Rejected => {
            Failure::new(failure.exit, format!("{} is rejected: {}", name(path), failure.message))
        }
        _ => failure,
    })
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

/// Checks that a result may be written to `output`, before the work of making it.
pub fn check_output(output: &Path, input: &Path, option: &str) -> Result<()> {
    let target = output.canonicalize().ok();
    let problem = if output.is_dir() {
        "it is a folder"
    } else if !folder_of(output).is_dir() {
        "its folder does not exist"
    } else if target.is_some() && target == input.canonicalize().ok() {
        "it is the input"
    } else if target.is_some_and(|target| is_model(&target)) {
        "that would overwrite a model"
    } else {
        return Ok(());
    };
    Err(Failure::usage(format!("cannot write {}: {problem}; name another file with {option}", name(output))))
}

/// Replaces a file in one step. A link is followed, and a device or pipe is written in place.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return std::fs::write(path, bytes).map_err(cannot("write", path));
    }
    replace(&path.canonicalize().unwrap_or(path.into()), bytes, true)
}

/// Replaces whatever has this name, so nothing outside its folder is touched. If `durable`, the
/// file survives a power cut as either the old or the new one.
pub fn replace(path: &Path, bytes: &[u8], durable: bool) -> Result<()> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let written = uninterrupted(|| {
        let mut partial = builder.tempfile_in(folder_of(path))?;
        partial.write_all(bytes)?;
        if let Some(old) = path.symlink_metadata().ok().filter(|old| old.is_file()) {
            partial.as_file().set_permissions(old.permissions())?;
        }
        if durable {
            partial.as_file().sync_all()?;
        }
        partial.persist(path).map(drop).map_err(|error| error.error)
    });
    written.map_err(cannot("write", path))
}

/// Holds back Ctrl-C while a temporary file exists. At all other times it ends the process at once.
fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static SIGNALS: LazyLock<(Arc<AtomicBool>, Arc<AtomicUsize>)> = LazyLock::new(|| {
        let (obeyed, held) = (Arc::new(AtomicBool::new(true)), Arc::new(AtomicUsize::new(0)));
        for signal in [SIGINT, SIGTERM] {
            // Without these handlers the write is still atomic, so failing to set them is harmless.
            let _ = signal_hook::flag::register_conditional_default(signal, obeyed.clone())
                .and_then(|_| signal_hook::flag::register_usize(signal, held.clone(), signal as usize));
        }
        (obeyed, held)
    });
    let (obeyed, held) = &*SIGNALS;
    obeyed.store(false, Ordering::SeqCst);
    let result = work();
    obeyed.store(true, Ordering::SeqCst);
    if let signal @ 1.. = held.load(Ordering::SeqCst) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    result
}
