//! `INDEX.md` and `SHA256SUMS`, from and to text. Each pair lists its folder and all below.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::names::Name;
use crate::cli::files;
use crate::cli::output::hex;
use crate::cli::target::Target;

pub const INDEX: &str = "INDEX.md";
pub const CHECKSUMS: &str = "SHA256SUMS";

/// An index is recognised by this text, so it is the same in every release.
const HEADING: &str = "\
# Certificates

Written by `rankcert archive`. `rankcert check .` re-checks them all, and `sha256sum -c SHA256SUMS` detects damage.
The last column is a digest of the proof as the model had it, by which a stale certificate is noticed.

| Certificate | Claims | Statement hash | Written proof |
| --- | --- | --- | --- |
";
const SIGNATURE: &[u8] = b"Written by `rankcert archive`.";
/// Follows the claims of a certificate that `archive` may not replace.
const FOREIGN: &str = " (not written by `archive`)";
/// The digest for a certificate that is listed although its model has not been proved here.
pub const UNKNOWN_PROOF: &str = "unknown";
/// Bytes of a listing: enough for some 300,000 certificates.
const LARGEST: usize = 64 << 20;

/// What the index says of one certificate.
#[derive(Clone, PartialEq, Eq)]
pub struct Row {
    /// In Markdown.
    pub claims: String,
    pub is_foreign: bool,
    pub statement_hash: String,
    pub written_proof: String,
}

/// What both listings say of one certificate.
#[derive(Clone, PartialEq, Eq)]
pub struct Entry {
    pub row: Row,
    pub checksum: String,
}

/// By the path from the top of the archive.
pub type Entries = BTreeMap<PathBuf, Entry>;

pub fn checksum(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

/// The entries under a folder, by their names there.
pub fn under<'a>(entries: &'a Entries, folder: &Path) -> BTreeMap<Name, &'a Entry> {
    let named =
        |(path, entry): (&PathBuf, &'a Entry)| Some((Name::of(path.strip_prefix(folder).ok()?), entry));
    entries.iter().filter_map(named).collect()
}

pub fn index_text(entries: &BTreeMap<Name, &Entry>) -> Vec<u8> {
    let mut text = String::from(HEADING);
    for (name, entry) in entries {
        let Row { claims, is_foreign, statement_hash, written_proof } = &entry.row;
        let mark = if *is_foreign { FOREIGN } else { "" };
        text +=
            &format!("| {} | {claims}{mark} | `{statement_hash}` | `{written_proof}` |\n", name.markdown());
    }
    text.into_bytes()
}

pub fn checksums_text(entries: &BTreeMap<Name, &Entry>) -> Vec<u8> {
    entries.iter().flat_map(|(name, entry)| name.checksum_line(&entry.checksum)).collect()
}

/// The listings of one folder, as they were found. Either may be missing.
#[derive(Default)]
pub struct Listings {
    /// By their first cells.
    pub rows: Option<BTreeMap<String, Row>>,
    pub checksums: Option<BTreeMap<Name, String>>,
}

impl Listings {
    pub fn row(&self, name: &Name) -> Option<&Row> {
        let rows = self.rows.as_ref()?;
        rows.get(&name.markdown()).or_else(|| rows.get(&name.unescaped_cell()))
    }

    /// Those of the certificates that `archive` wrote.
    pub fn own_checksums(&self) -> Vec<String> {
        let lines = self.checksums.iter().flatten();
        let own = lines.filter(|(name, _)| self.row(name).is_some_and(|row| !row.is_foreign));
        own.map(|(_, checksum)| checksum.clone()).collect()
    }
}

/// Whether this file started as an index, whatever has been done to it since.
pub fn is_index(path: &Path) -> bool {
    let start = files::read_regular(path, HEADING.len()).unwrap_or_default();
    lines(&start).any(|(_, line)| line.starts_with(SIGNATURE))
}

/// An error says why `archive` cannot have written the file, and what to do.
pub fn read_index(path: &Path) -> Result<Option<BTreeMap<String, Row>>, String> {
    let Some(bytes) = read(path)? else { return Ok(None) };
    if !is_index(path) {
        return Err(not_ours("it"));
    }
    let mut heading = HEADING.lines().filter(|line| !line.is_empty());
    let mut rows = BTreeMap::new();
    for (number, line) in lines(&bytes) {
        let line = String::from_utf8_lossy(line);
        let foreign_line = || not_ours(&format!("its line {number}"));
        match heading.next() {
            Some(expected) if line == expected => {}
            Some(_) => return Err(foreign_line()),
            None => {
                let (name, row) = row(&line).ok_or_else(foreign_line)?;
                rows.insert(name, row);
            }
        }
    }
    Ok(Some(rows))
}

fn row(line: &str) -> Option<(String, Row)> {
    let cells = line.strip_prefix("| ")?.strip_suffix("` |")?;
    let (cells, written_proof) = cells.rsplit_once("` | `")?;
    let (cells, statement_hash) = cells.rsplit_once(" | `")?;
    let (stem, claims) = cells.rsplit_once(".cert | ")?;
    let row = Row {
        claims: claims.strip_suffix(FOREIGN).unwrap_or(claims).into(),
        is_foreign: claims.ends_with(FOREIGN),
        statement_hash: statement_hash.into(),
        written_proof: written_proof.into(),
    };
    Some((format!("{stem}.cert"), row))
}

/// As `read_index`. The file has no heading, so `is_ours` must vouch for each name and checksum.
pub fn read_checksums(
    path: &Path,
    is_ours: impl Fn(&Name, &str) -> bool,
) -> Result<Option<BTreeMap<Name, String>>, String> {
    let Some(bytes) = read(path)? else { return Ok(None) };
    let mut checksums = BTreeMap::new();
    for (number, line) in lines(&bytes) {
        match Name::from_checksum_line(line) {
            Some((name, checksum)) if is_ours(&name, &checksum) => checksums.insert(name, checksum),
            _ => return Err(not_ours(&format!("its line {number}"))),
        };
    }
    if checksums.is_empty() {
        return Err(not_ours("it"));
    }
    Ok(Some(checksums))
}

pub fn not_ours(what: &str) -> String {
    format!("`archive` did not write {what}; move the file away, or name another folder for the certificates")
}

/// `None` for a pipe or a device too: writing there loses nothing.
fn read(path: &Path) -> Result<Option<Vec<u8>>, String> {
    if !path.is_file() || Target::unprobed(path).is_ok_and(|target| target.is_in_place()) {
        return Ok(None);
    }
    let bytes = files::read(path, LARGEST).map_err(|failure| failure.message)?;
    if files::is_lfs_pointer(&bytes) {
        return Err(files::LFS_POINTER.into());
    }
    if bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
        return Err(
            "it is in UTF-16 or UTF-32, and `archive` writes UTF-8; convert it, or move it away".into()
        );
    }
    if bytes.len() > LARGEST {
        return Err(not_ours("it"));
    }
    Ok(Some(bytes))
}

/// The lines that are not blank, with their numbers, whatever git or an editor has done to their ends.
fn lines(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let lines = bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}
