//! `archive --check`: whether the archive is that of the models as they are now.

use std::path::Path;

use super::contents::{Contents, Stored};
use super::listings::{self, CHECKSUMS, Entries, Entry, INDEX, Listings, UNKNOWN_PROOF};
use super::models::Models;
use super::names::Name;
use crate::cli::arguments::Archive;
use crate::cli::files;
use crate::cli::output::{Exit, Result, finish, indented, say};

pub fn run(arguments: &Archive, models: &Models, contents: &Contents) -> Result<Exit> {
    let root = &arguments.certificates;
    // What a run of `archive` repairs, and what the user must repair first.
    let mut stale = Vec::new();
    let mut by_hand = contents.orphan_lines();
    by_hand.extend(contents.obstacles.iter().map(|(path, why)| format!("{}: {why}", files::name(path))));
    let mut exit = Exit::Rejected;

    let mut entries = Entries::new();
    for (name, model) in models {
        let certificate = files::name(&root.join(name));
        match (&contents.certificates[name], &model.summary) {
            (_, Err(failure)) => {
                exit = finish(Err(failure.clone()));
                by_hand.push(format!("{} cannot be read; repair it", files::name(&model.path)));
            }
            (Stored::Valid(entry), Ok(summary)) => {
                if entry.row.written_proof == UNKNOWN_PROOF {
                    stale.push(format!("{certificate}: the index has no proof of it"));
                } else if entry.row.written_proof != summary.written_proof {
                    stale.push(format!("{certificate}: the model's proof has changed"));
                }
                let mut entry = entry.clone();
                entry.row.written_proof = summary.written_proof.clone();
                entries.insert(name.clone(), entry);
            }
            (Stored::Missing, _) => stale.push(format!("{certificate}: it is missing")),
            (Stored::Stale(why), _) => stale.push(format!("{certificate}: {why}")),
            (Stored::Foreign, _) => {}
        }
    }
    if entries.len() == models.len() && contents.obstacles.is_empty() {
        for folder in contents.listings.keys() {
            let line = |file| format!("{} is out of date", files::name(&root.join(folder).join(file)));
            stale.extend(outdated_listings(contents, folder, &entries).into_iter().map(line));
        }
    }
    if stale.is_empty() && by_hand.is_empty() {
        return super::say_up_to_date(root, models.len());
    }

    let command = format!("`rankcert archive {} {}`", shell_word(&arguments.models), shell_word(root));
    let needs_a_run = !stale.is_empty() || entries.len() < models.len() || !contents.obstacles.is_empty();
    let problems = indented(&[&stale[..], &by_hand].concat().join("\n"));
    say(format!("The archive is stale:\n{problems}"))?;
    if by_hand.is_empty() {
        say(format!("{command} regenerates it."))?;
    } else if needs_a_run {
        say(format!("Once that is done, {command} regenerates it."))?;
    }
    Ok(exit)
}

/// A folder's listings may leave out what an archive within it lists, as those of earlier releases do.
fn outdated_listings(contents: &Contents, folder: &Path, entries: &Entries) -> Vec<&'static str> {
    let found = &contents.listings[folder];
    let mut wanted = listings::under(entries, folder);
    for inner in contents.listings.keys().filter(|inner| inner.starts_with(folder) && *inner != folder) {
        for path in entries.keys().filter(|path| path.starts_with(inner)) {
            let name = Name::of(path.strip_prefix(folder).unwrap_or(path));
            if found.row(&name).is_none() {
                wanted.remove(&name);
            }
        }
    }
    let wanted: Vec<(Name, &Entry)> = wanted.into_iter().collect();
    let mut outdated = Vec::new();
    if !has_rows(found, &wanted) {
        outdated.push(INDEX);
    }
    if !has_checksums(found, &wanted) {
        outdated.push(CHECKSUMS);
    }
    outdated
}

fn has_rows(found: &Listings, wanted: &[(Name, &Entry)]) -> bool {
    let Some(rows) = &found.rows else { return false };
    rows.len() == wanted.len()
        && wanted.iter().all(|(name, entry)| rows.get(&name.markdown()) == Some(&entry.row))
}

fn has_checksums(found: &Listings, wanted: &[(Name, &Entry)]) -> bool {
    let Some(checksums) = &found.checksums else { return false };
    checksums.iter().eq(wanted.iter().map(|(name, entry)| (name, &entry.checksum)))
}

fn shell_word(path: &Path) -> String {
    let name = files::name(path);
    shlex::try_quote(&name).map_or(name.clone(), String::from)
}
