//! The models of a tree, and the files in it that are only parts of models.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use syntax::editor::{Analysis, Unsaved, identity};
use syntax::{Plan, Sketch};

use super::written_proof;
use crate::cli::arguments::Archive;
use crate::cli::files::{self, Skipped};
use crate::cli::output::{Failure, Result, hex};

/// What the index records of a model, and whether it can stand alone.
#[derive(Clone, PartialEq, Eq)]
pub struct Summary {
    pub statement_hash: String,
    pub written_proof: String,
    has_claims: bool,
    has_transitions: bool,
    lacks_a_ranking: bool,
}

pub struct Model {
    pub path: PathBuf,
    /// Or why it cannot be read.
    pub summary: Result<Summary>,
}

/// By the paths of their certificates from the top of the archive.
pub type Models = BTreeMap<PathBuf, Model>;

/// Also returns what was passed over.
pub fn find(arguments: &Archive) -> Result<(Models, Vec<Skipped>)> {
    let root = &arguments.models;
    root.read_dir().map_err(files::cannot("read", root))?;
    let files::Tree { files, mut skipped, unreadable } = files::walk(root, files::is_model);
    if let Some((_, failure)) = unreadable.into_iter().next() {
        return Err(failure);
    }
    let all: Vec<Model> = files.into_iter().map(|path| Model { summary: summarise(&path), path }).collect();
    let includers = includers(&all);
    let certificate =
        |model: &Model| model.path.strip_prefix(root).unwrap_or(&model.path).with_extension("cert");

    let mut models = Models::new();
    let mut parts = Vec::new();
    for model in all {
        if let Some(reason) = why_only_a_part(&model, &includers) {
            parts.push((model, reason));
        } else if let Some(other) = models.get(&certificate(&model)) {
            return Err(Failure::usage(format!(
                "{} and {} would both have the certificate {}; rename one",
                files::name(&other.path),
                files::name(&model.path),
                files::name(&certificate(&model))
            )));
        } else {
            models.insert(certificate(&model), model);
        }
    }
    for (part, reason) in parts {
        match models.entry(certificate(&part)) {
            // It has been a model, so it must be proved again. If its claims have gone, that fails.
            Entry::Vacant(place) if arguments.certificates.join(place.key()).is_file() => {
                place.insert(part);
            }
            _ => skipped.push(Skipped { path: part.path, reason }),
        }
    }
    if models.is_empty() {
        let first = format!("there is no model (*.live or *.pyv) with a claim in {}", files::name(root));
        return Err(Failure::usage([vec![first], files::skipped_lines(&skipped)].concat().join("\n")));
    }
    Ok((models, skipped))
}

pub fn summarise(path: &Path) -> Result<Summary> {
    let unreadable = |why: &str| Failure::usage(format!("cannot read {}: {why}", files::name(path)));
    files::require_regular(path).map_err(|failure| unreadable(&failure.message))?;
    if files::is_lfs_pointer(&files::read(path, 100)?) {
        return Err(unreadable(files::LFS_POINTER));
    }
    let mut model = syntax::load(path)?;
    let statement = &model.statement;
    Ok(Summary {
        statement_hash: hex(&kernel::statement_hash(&model.terms, statement)),
        has_claims: statement.safety.len() + statement.always.len() + statement.properties.len() > 0,
        has_transitions: !statement.transitions.is_empty(),
        lacks_a_ranking: model.sketches.iter().any(has_hole),
        written_proof: written_proof::digest(&mut model).map_err(|error| unreadable(&error.to_string()))?,
    })
}

fn has_hole(sketch: &Sketch) -> bool {
    matches!(&sketch.plan, Plan::Ranked { rank, .. } if rank.flatten().is_none())
}

/// For each included file, the statement hashes of the readable files that include it.
type Includers = HashMap<PathBuf, Vec<String>>;

fn includers(all: &[Model]) -> Includers {
    let mut includers = Includers::new();
    for model in all {
        let Ok(summary) = &model.summary else { continue };
        let Ok(analysis) = Analysis::of(&model.path, &Unsaved::new()) else { continue };
        for file in analysis.files().skip(1) {
            includers.entry(file.into()).or_default().push(summary.statement_hash.clone());
        }
    }
    includers
}

/// An included file may use the names of the one that includes it, or leave the transitions or a ranking to it.
fn why_only_a_part(model: &Model, includers: &Includers) -> Option<&'static str> {
    match (&model.summary, includers.get(&identity(&model.path))) {
        (Ok(summary), _) if !summary.has_claims => Some("it claims nothing"),
        (_, None) => None,
        (Ok(summary), Some(hashes))
            if summary.lacks_a_ranking && hashes.contains(&summary.statement_hash) =>
        {
            Some("it leaves its proof to a model that includes it")
        }
        (Ok(summary), Some(_)) if summary.has_transitions => None,
        (_, Some(_)) => Some("it is part of a model that includes it"),
    }
}
