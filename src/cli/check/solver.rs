//! Re-solves premises with an SMT-LIB solver of the reader's choice.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use kernel::Matched;
use rayon::prelude::*;
use syntax::Printer;

use crate::cli::cleanup::{Group, Temporary};
use crate::cli::export::scripts;
use crate::cli::output::{Exit, Failure, Result};

/// Bytes that a solver may print for one premise.
const OUTPUT: u64 = 1 << 20;

pub struct Solver {
    words: Vec<String>,
    deadline: Instant,
}

impl Solver {
    pub fn new(command: &str, timeout: Duration) -> Result<Solver> {
        let words = split(command, cfg!(windows)).filter(|words| !words.is_empty());
        let words = words
            .ok_or(Failure::usage("--solver needs a command, such as z3 or \"cvc5 --finite-model-find\""))?;
        Ok(Solver { words, deadline: Instant::now() + timeout })
    }

    /// Succeeds only if the solver says `unsat`, and nothing else, for every premise.
    pub fn check(&self, matched: &Matched) -> Result<()> {
        let refuted = AtomicBool::new(false);
        let answer = |script: &str| {
            if refuted.load(Ordering::Relaxed) {
                return Err((Exit::Undecided, "it was not tried".into()));
            }
            match self.ask(script) {
                Ok(answer) if answer == "unsat" => Ok(()),
                Ok(answer) if answer == "sat" && script.contains("(declare-fun sum.") => Err((
                    Exit::Undecided,
                    "the solver answered `sat`, but SMT-LIB cannot tell it what a sum is".into(),
                )),
                Ok(answer) if answer == "sat" => {
                    refuted.store(true, Ordering::Relaxed);
                    Err((Exit::Rejected, "it is not valid: the solver answered `sat`".to_string()))
                }
                Ok(answer) => Err((Exit::Undecided, format!("the solver answered `{}`", brief(&answer)))),
                Err(error) => {
                    Err((Exit::Undecided, format!("the solver `{}` failed: {error}", self.words[0])))
                }
            }
        };
        // A bridge hands out the premises in order, so the one that is reported is the first that fails.
        let scripts = scripts(matched)?;
        let numbered = scripts.iter().enumerate().par_bridge();
        let failed = numbered.filter_map(|(index, script)| Some((index, answer(script).err()?)));
        let Some((index, (exit, why))) =
            failed.min_by_key(|(index, (exit, _))| (*exit != Exit::Rejected, *index))
        else {
            return Ok(());
        };
        let premise = Printer::of(matched).premise(matched.certificate().premises[index].label);
        Err(Failure::new(exit, format!("premise {} ({premise}): {why}", index + 1)))
    }

    /// The solver's output, if it ran cleanly. The script is its standard input and, unless it is
    /// told to read that, its last argument.
    fn ask(&self, script: &str) -> std::io::Result<String> {
        if Instant::now() >= self.deadline {
            return Err(std::io::Error::other("the time ran out"));
        }
        let (mut file, temporary) = Temporary::create(&std::env::temp_dir(), ".smt2", 0o600)?;
        file.write_all(script.as_bytes())?;
        // On Windows, a solver may refuse a file that is open for writing.
        drop(file);
        let mut out = tempfile::tempfile()?;
        let mut errors = tempfile::tempfile()?;
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .stdin(File::open(temporary.path())?)
            .stdout(out.try_clone()?)
            .stderr(errors.try_clone()?);
        if !self.words.iter().any(|word| word == "-in" || word == "-") {
            command.arg(temporary.path());
        }
        let status = self.wait(Group::spawn(&mut command)?, [&out, &errors])?;
        let out = contents(&mut out)?;
        let errors = contents(&mut errors)?;
        if status.success() && errors.is_empty() {
            return Ok(out);
        }
        Err(std::io::Error::other(format!(
            "{status}, after printing `{}`",
            brief(&format!("{errors} {out}"))
        )))
    }

    fn wait(&self, mut group: Group, outputs: [&File; 2]) -> std::io::Result<ExitStatus> {
        let started = Instant::now();
        loop {
            let has_ended = group.leader_has_ended()?;
            if outputs.iter().any(|output| output.metadata().is_ok_and(|found| found.len() > OUTPUT)) {
                return Err(std::io::Error::other("it printed too much"));
            }
            if has_ended {
                return group.end();
            }
            if Instant::now() >= self.deadline {
                return Err(std::io::Error::other("the time ran out"));
            }
            std::thread::sleep(
                (started.elapsed() / 20).clamp(Duration::from_millis(1), Duration::from_millis(50)),
            );
        }
    }
}

/// Into words, as a shell does. On Windows a backslash belongs to a path, and escapes nothing.
fn split(command: &str, keeps_backslashes: bool) -> Option<Vec<String>> {
    if !keeps_backslashes {
        return shlex::split(command);
    }
    // No argument can hold a NUL, so it can stand in for the backslash.
    let words = shlex::split(&command.replace('\\', "\0"))?;
    Some(words.iter().map(|word| word.replace('\0', r"\")).collect())
}

fn contents(file: &mut File) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim().into())
}

fn brief(output: &str) -> String {
    syntax::printable(&output.trim().replace('\n', " ").chars().take(200).collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_windows_path_keeps_its_backslashes() {
        let words = super::split(r#"C:\z3\z3.exe "C:\Program Files\" '\\host\a b'"#, true).unwrap();
        assert_eq!(words, [r"C:\z3\z3.exe", r"C:\Program Files\", r"\\host\a b"]);
    }
}
