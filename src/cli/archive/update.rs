//! `archive` without `--check`: proves each model, and keeps the listings true at every point.
//!
//! Stale certificates go before the first search. A new one is made outside the archive, and enters it
//! together with its listings. So a run that is ended, in whatever way, leaves an archive that is only incomplete.

use std::path::{Path, PathBuf};

use super::changes::{self, Change, target};
use super::contents::{self, Contents, Stored};
use super::listings::{self, CHECKSUMS, Entries, Entry, INDEX};
use super::models::{self, Model, Models};
use crate::cli::arguments::{Archive, Effort};
use crate::cli::output::{Exit, Failure, Result, counted, finish, indented, say, tell};
use crate::cli::verdict::Certified;
use crate::cli::{files, prove};

/// Failed models that are named again before each search.
const RECALLED: usize = 20;

/// A model that was not proved.
struct Unproved {
    exit: Exit,
    model: String,
    outcome: String,
}

struct Update<'a> {
    root: &'a Path,
    /// The folders that have listings, from the top.
    folders: Vec<PathBuf>,
    entries: Entries,
}

/// Makes the top folder, and refuses one whose listings cannot be written.
pub fn prepare(root: &Path) -> Result<()> {
    files::create_folder(root)?;
    target(root, Path::new(INDEX))?;
    target(root, Path::new(CHECKSUMS))?;
    Ok(())
}

pub fn run(arguments: &Archive, models: &Models, contents: Contents) -> Result<Exit> {
    let root = &arguments.certificates;
    check_writable(root, models, &contents)?;
    let mut update =
        Update { root, folders: contents.listings.keys().cloned().collect(), entries: Entries::new() };
    update.start(&contents)?;

    let mut unproved: Vec<Unproved> = Vec::new();
    for (number, (name, model)) in (1..).zip(models) {
        tell(format!(
            "Model {number} of {}: {}{}",
            models.len(),
            files::name(&model.path),
            recall(&unproved)
        ));
        let (exit, outcome) = match update.prove(name, model, &arguments.effort) {
            Ok(None) => continue,
            Ok(Some((exit, word))) => (exit, word),
            Err(failure) => {
                let cause = failure.message.lines().next().unwrap_or_default().to_string();
                (finish(Err(failure.clone())), format!("{} ({cause})", failure.exit.word()))
            }
        };
        let fate = match &contents.certificates[name] {
            Stored::Missing | Stored::Foreign => "it has no certificate",
            _ if update.entries.contains_key(name) => "its earlier certificate is kept",
            _ => "its earlier certificate is removed",
        };
        unproved.push(Unproved {
            exit,
            model: files::name(&model.path),
            outcome: format!("{outcome}; {fate}"),
        });
    }
    changes::write_streams(root, &update.listings(&update.entries))?;
    report(root, models.len(), &contents.orphan_lines(), &unproved)
}

/// No search starts until every file is known to be the archive's own, and writable.
fn check_writable(root: &Path, models: &Models, contents: &Contents) -> Result<()> {
    if !contents.obstacles.is_empty() {
        let line = |(path, why): &(PathBuf, String)| format!("cannot replace {}: {why}", files::name(path));
        return Err(Failure::usage(contents.obstacles.iter().map(line).collect::<Vec<_>>().join("\n")));
    }
    for folder in contents.listings.keys() {
        prepare(&root.join(folder))?;
    }
    for name in models.keys() {
        files::create_folder(files::folder_of(&root.join(name)))?;
        target(root, name)?;
    }
    Ok(())
}

/// A signal leaves no time for a report, so the line before each search names the failures so far.
fn recall(unproved: &[Unproved]) -> String {
    if unproved.is_empty() {
        return String::new();
    }
    let names: Vec<&str> = unproved.iter().take(RECALLED).map(|one| one.model.as_str()).collect();
    let more = if unproved.len() > RECALLED { ", …" } else { "" };
    format!(" (not proved so far: {}{more})", names.join(", "))
}

fn report(root: &Path, models: usize, orphans: &[String], unproved: &[Unproved]) -> Result<Exit> {
    if orphans.is_empty() && unproved.is_empty() {
        return super::say_up_to_date(root, models);
    }
    let mut exits: Vec<Exit> = unproved.iter().map(|one| one.exit).collect();
    if !orphans.is_empty() {
        exits.push(Exit::Rejected);
        say(format!("Left out of the listings:\n{}", indented(&orphans.join("\n"))))?;
    }
    if !unproved.is_empty() {
        say(format!("Not proved, {} of {}:", unproved.len(), counted(models, "model")))?;
        for Unproved { model, outcome, .. } in unproved {
            say(format!("  {model}: {outcome}"))?;
        }
    }
    Ok(Exit::worst(exits))
}

fn changed_during_the_run(path: &Path) -> Failure {
    Failure::usage(format!("{} changed during the run; run it again", files::name(path)))
}

impl Update<'_> {
    /// Removes the stale certificates, and lists the others.
    fn start(&mut self, contents: &Contents) -> Result<()> {
        let mut changes = Vec::new();
        let mut lines = Vec::new();
        for (name, stored) in &contents.certificates {
            match stored {
                Stored::Valid(entry) => {
                    self.entries.insert(name.clone(), entry.clone());
                }
                Stored::Stale(why) => {
                    changes.push(Change::Remove(name.clone()));
                    lines.push(format!("removed {}: {why}", files::name(&self.root.join(name))));
                }
                Stored::Missing | Stored::Foreign => {}
            }
        }
        changes.extend(self.listings(&self.entries));
        changes::apply(self.root, &changes)?;
        for line in lines {
            say(line)?;
        }
        Ok(())
    }

    /// Returns the exit code and the word of a model that is not proved.
    fn prove(&mut self, name: &Path, model: &Model, effort: &Effort) -> Result<Option<(Exit, String)>> {
        let summary = model.summary.clone()?;
        // With reuse, the bytes would depend on what the models were before.
        let bytes = match prove::certify(&model.path, effort)? {
            Certified::Proved(bytes) => bytes,
            Certified::Unproved(exit, word) => return Ok(Some((exit, word))),
        };
        let mut entry = contents::describe(name, &bytes).map_err(Failure::usage)?;
        if entry.row.statement_hash != summary.statement_hash || models::summarise(&model.path)? != summary {
            return Err(changed_during_the_run(&model.path));
        }
        entry.row.written_proof = summary.written_proof;
        self.store(name, entry, bytes).map(|_| None)
    }

    fn store(&mut self, name: &Path, mut entry: Entry, bytes: Vec<u8>) -> Result<Exit> {
        self.require_untouched(name)?;
        if let Some(old) = self.entries.get(name)
            && old.row.is_foreign
            && old.checksum != entry.checksum
        {
            entry.row.is_foreign = true;
            entry.checksum = old.checksum.clone();
        }
        let is_foreign = entry.row.is_foreign;
        let mut entries = self.entries.clone();
        entries.insert(name.into(), entry);
        let mut changes = self.listings(&entries);
        if !is_foreign {
            changes.push(Change::Write(name.into(), bytes));
        }
        changes::apply(self.root, &changes)?;
        self.entries = entries;

        let path = files::name(&self.root.join(name));
        if is_foreign {
            return say(format!("kept {path}: it has this statement, and `archive` did not write it"));
        }
        say(format!("archived as {path}"))
    }

    /// A search takes long, and meanwhile the user or another run may write where this one is about to.
    fn require_untouched(&self, name: &Path) -> Result<()> {
        let mut expected =
            vec![(name.to_path_buf(), self.entries.get(name).map(|entry| entry.checksum.clone()))];
        for change in self.listings(&self.entries) {
            expected.push(match change {
                Change::Write(name, text) => (name, Some(listings::checksum(&text))),
                Change::Remove(name) => (name, None),
            });
        }
        for (name, checksum) in expected {
            let target = target(self.root, &name)?;
            if !target.is_regular() {
                continue;
            }
            let bytes = files::read(target.path(), kernel::limits::BYTES)?;
            if Some(listings::checksum(&bytes)) != checksum {
                return Err(changed_during_the_run(&self.root.join(name)));
            }
        }
        Ok(())
    }

    /// A folder without certificates has no listings: `sha256sum -c` refuses an empty one.
    /// The index vouches for the checksums, so it comes first and goes last.
    fn listings(&self, entries: &Entries) -> Vec<Change> {
        let mut changes = Vec::new();
        for folder in &self.folders {
            let entries = listings::under(entries, folder);
            if entries.is_empty() {
                changes.push(Change::Remove(folder.join(CHECKSUMS)));
                changes.push(Change::Remove(folder.join(INDEX)));
            } else {
                changes.push(Change::Write(folder.join(INDEX), listings::index_text(&entries)));
                changes.push(Change::Write(folder.join(CHECKSUMS), listings::checksums_text(&entries)));
            }
        }
        changes
    }
}
