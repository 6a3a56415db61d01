//! `rankcert archive`: a certificate for each model of a folder, an index, and checksums.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use kernel::{Argument, Constructor, Method, Term};
use sha2::{Digest, Sha256};
use syntax::{Model, Plan, Printer, Rank};

use super::arguments::{Archive, Effort, Prove};
use super::output::{Exit, Failure, Result, counted, finish, hex, say};
use super::target::Target;
use super::{files, prove, theorem};

const INDEX: &str = "INDEX.md";
const CHECKSUMS: &str = "SHA256SUMS";
const HEADING: &str = "\
# Certificates

Written by `rankcert archive`. `rankcert check .` re-checks them all, and `sha256sum -c SHA256SUMS` detects damage.
The last column is a digest of the proof as the model had it, by which a stale certificate is noticed.

| Certificate | Claims | Statement hash | Written proof |
| --- | --- | --- | --- |
";

pub fn run(arguments: &Archive) -> Result<Exit> {
    let (models, folder) = (models(&arguments.models)?, &arguments.certificates);
    if !arguments.check {
        files::create_folder(folder)?;
        // No search starts until every file is known to be writable.
        for name in models.keys().map(String::as_str).chain([INDEX, CHECKSUMS]) {
            target(folder, name)?;
        }
        let exit = Exit::worst(models.iter().map(|(name, model)| {
            // With reuse, the bytes would depend on what the models were before.
            let effort = Effort { fresh: true, ..arguments.effort.clone() };
            finish(prove::run(&Prove { output: Some(folder.join(name)), ..Prove::of(model.clone(), effort) }))
        }));
        if exit != Exit::Success {
            return Err(Failure::new(exit, "not every model was proved, so the index is unchanged"));
        }
    }
    let (mut index, mut checksums, mut stale) = (String::from(HEADING), String::new(), Vec::new());
    for (name, path) in &models {
        match entry(&mut syntax::load(path)?, &folder.join(name)) {
            Ok((row, checksum)) => {
                index += &format!("| {name} | {row} |\n");
                checksums += &format!("{checksum}  {name}\n");
            }
            Err(why) => stale.push(format!("{name}: {why}")),
        }
    }
    let listings = if stale.is_empty() { &[(INDEX, index), (CHECKSUMS, checksums)][..] } else { &[] };
    if arguments.check {
        let is_current = |name, text: &String| {
            read(&folder.join(name), text.len()).is_ok_and(|found| found == text.as_bytes())
        };
        let outdated = listings.iter().filter(|(name, text)| !is_current(name, text));
        stale.extend(outdated.map(|(name, _)| format!("{name} is out of date")));
    } else {
        write_listings(folder, listings)?;
    }
    for path in files::entries(folder)? {
        let name = file_name(&path);
        if name.ends_with(".cert") && !models.contains_key(&name) {
            stale.push(format!("{name} has no model; delete it or move it away"));
        }
    }
    if stale.is_empty() {
        return say(format!(
            "{} is up to date, with {}",
            files::name(folder),
            counted(models.len(), "certificate")
        ));
    }
    let command = format!("rankcert archive {} {}", files::name(&arguments.models), files::name(folder));
    say(format!("The archive is stale; `{command}` regenerates it.\n  {}", stale.join("\n  ")))?;
    Ok(Exit::Rejected)
}

fn target(folder: &Path, name: &str) -> Result<Target> {
    Target::new(&folder.join(name))?.sparing(folder, "name another folder")
}

/// Replaces none until all are written, so that they agree.
fn write_listings(folder: &Path, listings: &[(&str, String)]) -> Result<()> {
    let targets = listings.iter().map(|(name, _)| target(folder, name)).collect::<Result<Vec<_>>>()?;
    let staged = targets
        .iter()
        .zip(listings)
        .map(|(target, (_, text))| target.stage(true, |out| out.write_all(text.as_bytes())));
    staged.collect::<Result<Vec<_>>>()?.into_iter().try_for_each(|listing| listing.commit())
}

/// As `files::read`, in a folder that may be a stranger's. Opening a pipe would wait for ever.
fn read(path: &Path, limit: usize) -> std::result::Result<Vec<u8>, String> {
    if path.exists() && !path.is_file() {
        return Err("it is not a regular file".into());
    }
    files::read(path, limit).map_err(|failure| failure.message)
}

fn file_name(path: &Path) -> String {
    files::name(Path::new(path.file_name().unwrap_or_default()))
}

/// The models directly in a folder, by the names of their certificates.
fn models(folder: &Path) -> Result<BTreeMap<String, PathBuf>> {
    let mut models = BTreeMap::new();
    for path in files::entries(folder)?.into_iter().filter(|path| files::is_model(path) && path.is_file()) {
        let name = file_name(&path.with_extension("cert"));
        if models.insert(name.clone(), path).is_some() {
            return Err(Failure::usage(format!(
                "two models would both have the certificate {name}; rename one"
            )));
        }
    }
    if models.is_empty() {
        return Err(Failure::usage(format!(
            "there is no model (*.live or *.pyv) in {}",
            files::name(folder)
        )));
    }
    Ok(models)
}

/// The rest of a certificate's row in the index, and its checksum; or why it is stale.
fn entry(model: &mut Model, path: &Path) -> std::result::Result<(String, String), String> {
    let bytes = read(path, kernel::limits::BYTES)?;
    let checked = rankcert::check(&bytes).map_err(|error| syntax::printable(&error.to_string()))?;
    let hash = checked.statement_hash();
    if hash != hex(&kernel::statement_hash(&model.terms, &model.statement)) {
        return Err("its statement is not the model's".into());
    }
    let flag = checked.statement().err().map(|why| format!(" (**{}**)", theorem::warning(&why)));
    drop(checked);
    let written = written_proof(model).map_err(|error| error.to_string())?;
    let row = format!(
        "{}{} | `{hash}` | `{}`",
        theorem::claims(&model.terms, &model.statement),
        flag.unwrap_or_default(),
        hex(&written[..8])
    );
    Ok((row, hex(&Sha256::digest(&bytes))))
}

/// A digest of the model's proof without its comments and layout. What it leaves open reads as `true`.
fn written_proof(model: &mut Model) -> std::result::Result<kernel::Digest, Box<dyn std::error::Error>> {
    let (open, mut proof) = (model.terms.and([])?, model.proof.clone());
    for sketch in &model.sketches {
        let method = match &sketch.plan {
            Plan::Chain(links) => Method::Chain(links.clone()),
            Plan::Ranked { pending, helpful, rank } => {
                let (mut ranking, mut stack) = (Vec::new(), vec![rank]);
                while let Some(rank) = stack.pop() {
                    match rank {
                        Rank::Hole => ranking.push(Constructor::Bin { formula: open }),
                        Rank::Node(constructor, parts) => {
                            ranking.push(constructor.clone());
                            stack.extend(parts.iter().rev());
                        }
                    }
                }
                Method::Ranked {
                    pending: pending.clone(),
                    helpful: helpful.clone().unwrap_or_default(),
                    ranking,
                }
            }
        };
        proof.arguments.push(Argument {
            property: sketch.property.clone(),
            uses: sketch.uses.clone(),
            method,
        });
    }
    let mut digest = Sha256::new();
    match Printer::new(&model.terms, &model.statement, &proof, &model.definitions).statement_and_proof(true) {
        Ok((_, text)) => digest.update(text),
        // What is too large as text is small as a table.
        Err(_) => {
            let table: Vec<_> =
                (0..model.terms.count() as u32).map(|index| model.terms.node(Term(index))).collect();
            let mut out = std::io::BufWriter::new(&mut digest);
            serde_json::to_writer(&mut out, &(table, proof))?;
            out.flush()?;
        }
    }
    Ok(digest.finalize().into())
}
