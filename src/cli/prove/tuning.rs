//! Search's options and its log, on the command line.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::Path;
use std::sync::Mutex;

use search::{Log, Setting, Tuning};

use crate::cli::files;
use crate::cli::output::{Exit, Failure, Result, say, table};
use crate::cli::target::Target;

/// `rankcert tuning`.
pub fn list() -> Result<Exit> {
    let row = |setting: Setting| vec![setting.name.into(), setting.value, setting.description.into()];
    say(table(&Tuning::default().settings().into_iter().map(row).collect::<Vec<_>>()))
}

/// Each line is written at once, so that the file tells what a run that hangs or is killed was doing.
pub fn log(path: &Path, model: &Path, others: &[&Target]) -> Result<Log> {
    let target = Target::new(path)?.sparing(model, "name another file with --log")?;
    let is_certificate = target.path().extension().is_some_and(|extension| extension == "cert");
    if is_certificate || others.iter().any(|other| other.path() == target.path()) {
        let name = files::name(path);
        return Err(Failure::usage(format!(
            "cannot write the log to {name}: that is for a certificate or a page"
        )));
    }
    let mut options = OpenOptions::new();
    if target.is_in_place() {
        options.append(true);
    } else {
        options.write(true).create(true).truncate(true);
    }
    let file = Mutex::new(options.open(path).map_err(files::cannot("write", path))?);
    Ok(Log::new(move |event| {
        // A log that cannot be written is no reason to give up a proof.
        if let Ok(mut file) = file.lock() {
            let _ = file.write_all(format!("{event}\n").as_bytes());
        }
    }))
}
