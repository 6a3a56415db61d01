//! What an archive holds before a run, and which of that `archive` wrote.
//!
//! An index is ours if it has our heading and only rows below it. A list of checksums is ours if that index
//! has its names. A certificate is ours if such a list has its checksum.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use rankcert::describe::theorem;

use super::listings::{self, CHECKSUMS, Entry, INDEX, Listings, Row, UNKNOWN_PROOF, not_ours};
use super::models::{Model, Models};
use super::names::{Name, without_emphasis};
use crate::cli::arguments::Archive;
use crate::cli::certificate;
use crate::cli::files::{self, Skipped};
use crate::cli::output::{Result, hex};

/// What is in the place of a model's certificate.
pub enum Stored {
    Missing,
    /// It checks, and has the model's statement, unless the model cannot be read.
    Valid(Entry),
    /// `archive` wrote it, and for this reason it may not stay.
    Stale(String),
    /// It is among the `obstacles`.
    Foreign,
}

/// The paths that are keys start at the top of the archive.
#[derive(Default)]
pub struct Contents {
    /// By their folders. The top is always among them.
    pub listings: BTreeMap<PathBuf, Listings>,
    pub certificates: BTreeMap<PathBuf, Stored>,
    /// Files that are in the way of the archive's own, each with the cause and the repair.
    pub obstacles: Vec<(PathBuf, String)>,
    orphans: Vec<PathBuf>,
    own_checksums: HashSet<String>,
}

impl Contents {
    pub fn read(arguments: &Archive, models: &Models, skipped: &mut Vec<Skipped>) -> Result<Contents> {
        let root = &arguments.certificates;
        let mut contents = Contents::default();
        let mut folders: Vec<&Path> = models.keys().flat_map(|name| name.ancestors().skip(1)).collect();
        folders.sort();
        folders.dedup();
        for &folder in &folders {
            if folder == Path::new("") || listings::is_index(&root.join(folder).join(INDEX)) {
                contents.read_listings(root, folder, models);
            }
        }
        contents.read_outer_listings(root);
        for (name, model) in models {
            let stored = contents.classify(root, name, model).unwrap_or_else(|why| {
                contents.obstacles.push((root.join(name), why));
                Stored::Foreign
            });
            contents.certificates.insert(name.clone(), stored);
        }
        if root.is_dir() {
            contents.find_orphans(arguments, &folders, skipped)?;
        }
        Ok(contents)
    }

    fn read_listings(&mut self, root: &Path, folder: &Path, models: &Models) {
        let mut found = Listings::default();
        let index = root.join(folder).join(INDEX);
        match listings::read_index(&index) {
            Ok(rows) => found.rows = rows,
            Err(why) => self.obstacles.push((index, why)),
        }
        // Without its row, a line may still be overwritten if it is true of a model's certificate.
        let is_true = |name: &Name, checksum: &str| {
            let is_named =
                |path: &&PathBuf| path.strip_prefix(folder).is_ok_and(|rest| Name::of(rest) == *name);
            let Some(path) = models.keys().find(is_named) else { return false };
            let bytes = files::read_regular(&root.join(path), kernel::limits::BYTES);
            bytes.is_ok_and(|bytes| listings::checksum(&bytes) == checksum)
        };
        let is_ours = |name: &Name, checksum: &str| found.row(name).is_some() || is_true(name, checksum);
        let checksums = root.join(folder).join(CHECKSUMS);
        match listings::read_checksums(&checksums, is_ours) {
            Ok(lines) => found.checksums = lines,
            Err(why) => self.obstacles.push((checksums, why)),
        }
        self.own_checksums.extend(found.own_checksums());
        self.listings.insert(folder.into(), found);
    }

    /// The top folder may be part of a larger archive, whose run wrote the certificates in it.
    fn read_outer_listings(&mut self, root: &Path) {
        let Ok(root) = root.canonicalize() else { return };
        for folder in root.ancestors().skip(1) {
            let Ok(rows @ Some(_)) = listings::read_index(&folder.join(INDEX)) else { continue };
            let checksums =
                listings::read_checksums(&folder.join(CHECKSUMS), |_, _| true).unwrap_or_default();
            self.own_checksums.extend(Listings { rows, checksums }.own_checksums());
        }
    }

    /// If the checksums have been deleted, the statement hash in the index has to do.
    fn is_own(&self, name: &Path, entry: &Entry) -> bool {
        let lacks_checksums = self.listings.values().all(|listings| listings.checksums.is_none());
        let is_its_row = |row: &Row| !row.is_foreign && row.statement_hash == entry.row.statement_hash;
        self.own_checksums.contains(&entry.checksum) || lacks_checksums && self.rows(name).any(is_its_row)
    }

    /// The rows for a certificate, from that of the nearest index upwards.
    fn rows<'a>(&'a self, name: &'a Path) -> impl Iterator<Item = &'a Row> {
        let row = move |(folder, listings): (&PathBuf, &'a Listings)| {
            listings.row(&Name::of(name.strip_prefix(folder).ok()?))
        };
        self.listings.iter().rev().filter_map(row)
    }

    /// An error says why the file may be neither listed nor replaced.
    fn classify(&self, root: &Path, name: &Path, model: &Model) -> std::result::Result<Stored, String> {
        let path = root.join(name);
        if !path.exists() {
            return Ok(Stored::Missing);
        }
        let bytes = files::read_regular(&path, kernel::limits::BYTES)
            .map_err(|failure| format!("{}; move it away", failure.message))?;
        let mut entry = match describe(&path, &bytes) {
            Ok(entry) => entry,
            Err(_) if files::is_lfs_pointer(&bytes) => return Err(files::LFS_POINTER.into()),
            Err(why) if is_damaged(&bytes) && self.rows(name).any(|row| !row.is_foreign) => {
                return Ok(Stored::Stale(why));
            }
            Err(why) => return Err(format!("{why}; {}", not_ours("it"))),
        };
        entry.row.is_foreign = !self.is_own(name, &entry);
        if let Ok(summary) = &model.summary
            && summary.statement_hash != entry.row.statement_hash
        {
            let why = "its statement is not the model's";
            if entry.row.is_foreign {
                return Err(format!("{why}, and {}", not_ours("it")));
            }
            return Ok(Stored::Stale(why.into()));
        }
        if let Some(row) = self.rows(name).find(|row| row.statement_hash == entry.row.statement_hash) {
            entry.row.written_proof = row.written_proof.clone();
        }
        Ok(Stored::Valid(entry))
    }

    /// `folders` are those that have models, at any depth.
    fn find_orphans(
        &mut self,
        arguments: &Archive,
        folders: &[&Path],
        skipped: &mut Vec<Skipped>,
    ) -> Result<()> {
        let root = &arguments.certificates;
        let tree = files::walk(root, |path| files::is_certificate(path) || path.ends_with(INDEX));
        let mut apart: Vec<Skipped> = Vec::new();
        for index in tree.files.iter().filter(|path| path.ends_with(INDEX)) {
            let folder = files::folder_of(index);
            let has_models = folder.strip_prefix(root).is_ok_and(|folder| folders.contains(&folder));
            if !has_models && listings::is_index(index) {
                apart.push(Skipped { path: folder.into(), reason: "it is an archive of other models" });
            }
        }
        if let Some(path) = strictly_inside(&arguments.models, root) {
            apart.push(Skipped {
                path,
                reason: "it has the models, so a certificate in it is not the archive's",
            });
        }
        let is_apart = |path: &Path| apart.iter().any(|folder| path.starts_with(&folder.path));
        if let Some((_, failure)) = tree.unreadable.into_iter().find(|(path, _)| !is_apart(path)) {
            return Err(failure);
        }
        for path in tree.files {
            let has_model = path.strip_prefix(root).is_ok_and(|name| self.certificates.contains_key(name));
            if files::is_certificate(&path) && !has_model && !is_apart(&path) {
                self.orphans.push(path);
            }
        }
        // Where one folder is within the other, both walks meet the same links.
        let known: HashSet<PathBuf> = skipped.iter().map(|one| plain(&one.path)).collect();
        skipped.extend(tree.skipped.into_iter().filter(|one| !known.contains(&plain(&one.path))));
        skipped.extend(apart);
        Ok(())
    }

    /// A line for each certificate without a model. `archive` never deletes one: it may be the last trace of it.
    pub fn orphan_lines(&self) -> Vec<String> {
        let line = |path: &PathBuf| format!("{} has no model; delete it or move it away", files::name(path));
        self.orphans.iter().map(line).collect()
    }
}

/// Checks a certificate. The entry's proof is unknown, since only a model has that.
pub fn describe(path: &Path, bytes: &[u8]) -> std::result::Result<Entry, String> {
    let matched =
        kernel::match_premises(bytes).map_err(|error| certificate::refusal(path, bytes, &error).message)?;
    let proved = replay::replay(matched).map_err(|error| syntax::printable(&error.to_string()))?;
    let matched = proved.matched();
    let mut claims = theorem::claims(matched.terms(), &matched.certificate().statement);
    if let Some(why) = theorem::unprintable(matched) {
        claims += &format!(" (**{}**)", theorem::warning(&why));
    }
    let row = Row {
        claims: without_emphasis(&claims),
        is_foreign: false,
        statement_hash: hex(&matched.statement_hash()),
        written_proof: UNKNOWN_PROOF.into(),
    };
    Ok(Entry { row, checksum: listings::checksum(bytes) })
}

/// Whether these are the remains of a certificate, which are of no use to anyone.
fn is_damaged(bytes: &[u8]) -> bool {
    kernel::MAGIC.starts_with(bytes)
        || matches!(kernel::Certificate::from_bytes(bytes), Err(kernel::Error::Checksum))
}

/// The path of `inner` by way of `outer`, if it is below that.
fn strictly_inside(inner: &Path, outer: &Path) -> Option<PathBuf> {
    let inner = inner.canonicalize().ok()?;
    let rest = inner.strip_prefix(outer.canonicalize().ok()?).ok()?;
    if rest == Path::new("") { None } else { Some(outer.join(rest)) }
}

/// Without a leading `./`.
fn plain(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).into()
}
