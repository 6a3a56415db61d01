//! `rankcert export`: the premises as SMT-LIB scripts.

use std::io::Write;
use std::path::{Path, PathBuf};

use kernel::Matched;
use rankcert::describe::theorem;
use syntax::Printer;

use super::output::{Exit, Failure, Result, counted, hex, say};
use super::target::Target;
use super::{certificate, files};

const HEADING: &str = "; rankcert premise ";
/// A premise takes a few bytes of a certificate, and a file is slow to make.
const FILES: usize = 20_000;

/// One for each premise. The kernel has checked that they are the derived ones.
pub fn scripts(matched: &Matched) -> Result<Vec<String>> {
    syntax::smtlib(matched).map_err(unprintable)
}

pub fn run(path: &Path, folder: &Path) -> Result<Exit> {
    let (_, matched) = certificate::load_only(path)?;
    let premises = &matched.certificate().premises;
    let count = premises.len();
    check_count(count)?;
    let mut printer = Printer::of(&matched);
    let names = premises.iter().map(|premise| printer.premise(premise.label));
    write(folder, path, &hex(&matched.statement_hash()), names.zip(scripts(&matched)?).collect())?;
    let label =
        if matched.certificate().evidence.is_none() { " of a solver-checked certificate" } else { "" };
    say(format!(
        "Wrote {}{label} to {}{}. Each is valid if a solver says unsat.",
        counted(count, "premise"),
        files::name(folder),
        theorem::flag(&matched)
    ))
}

pub fn check_count(count: usize) -> Result<()> {
    if count > FILES {
        let message = format!("there are {count} premises, and an export has at most {FILES} files");
        return Err(Failure::new(Exit::Undecided, message));
    }
    Ok(())
}

pub fn unprintable(why: syntax::Unprintable) -> Failure {
    Failure::new(Exit::Undecided, format!("the premises cannot be put in SMT-LIB: {why}"))
}

/// Writes the script of each named premise of the `source`. File names are numbers, so nothing in a certificate chooses a
/// path. No script is replaced until all have been written.
pub fn write(folder: &Path, source: &Path, hash: &str, scripts: Vec<(String, String)>) -> Result<()> {
    let count = scripts.len();
    files::create_folder(folder)?;
    let target =
        |number| Target::unprobed(&script_path(folder, number))?.sparing(source, "name another folder");
    let targets = (1..=count).map(target).collect::<Result<Vec<_>>>()?;
    let stale = stale_scripts(folder, count + 1)?;
    let mut staged = Vec::new();
    for (number, ((name, script), target)) in (1..).zip(scripts.into_iter().zip(&targets)) {
        let name = name.replace('…', "...");
        staged.push(target.stage(false, |out| {
            write!(out, "{HEADING}{number} of {count}, valid if unsat: {name}\n; statement {hash}\n{script}")
        })?);
    }
    staged.into_iter().try_for_each(|script| script.commit())?;
    stale.iter().try_for_each(|path| std::fs::remove_file(path).map_err(files::cannot("remove", path)))
}

fn script_path(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("premise-{number:04}.smt2"))
}

/// Scripts left by a longer export, which would pass for premises of this certificate.
fn stale_scripts(folder: &Path, first: usize) -> Result<Vec<PathBuf>> {
    let mut stale = Vec::new();
    for path in (first..).map(|number| script_path(folder, number)) {
        if !path.is_file() || !files::read(&path, HEADING.len())?.starts_with(HEADING.as_bytes()) {
            break;
        }
        // What may not be overwritten may not be removed.
        Target::unprobed(&path)?;
        stale.push(path);
    }
    Ok(stale)
}
