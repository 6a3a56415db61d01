//! `--write`: puts the proof that search found into the model's files.

use std::path::{Path, PathBuf};

use rankcert::Verdict;
use syntax::editor::{Analysis, Unsaved};

use crate::cli::arguments::Prove;
use crate::cli::files;
use crate::cli::output::{Failure, Result};
use crate::cli::target::Target;

/// Reads the model, once it is known that its file can be replaced.
pub fn analysis(file: &Path) -> Result<Analysis> {
    if file.exists() && !Target::new(file)?.is_regular() {
        return Err(Failure::usage(format!(
            "cannot write the proof into {}: it is no regular file",
            files::name(file)
        )));
    }
    Ok(Analysis::of(file, &Unsaved::new())?)
}

/// Returns the files that have changed. None is replaced until all are ready.
pub fn rewrite(
    verdict: &Verdict,
    analysis: &Analysis,
    arguments: &Prove,
    certificate: &Path,
) -> Result<Vec<PathBuf>> {
    let refusal = |why: &str| {
        let model = files::name(&arguments.file);
        let certificate = files::name(certificate);
        Failure::usage(format!(
            "{model} is proved and {certificate} is written, but the proof is not in the model: {why}; without --write, it is printed"
        ))
    };
    let edits = verdict.edits(analysis).map_err(|why| refusal(&why))?;
    let mut rewritten = Vec::new();
    for (number, path) in analysis.files().enumerate() {
        let bytes = files::read(path, kernel::limits::BYTES).unwrap_or_default();
        let bytes = analysis.rewritten(path, &bytes, &edits);
        let name = if number == 0 { &arguments.file } else { path };
        let bytes =
            bytes.ok_or_else(|| refusal(&format!("{} changed during the search", files::name(name))))?;
        if edits.iter().any(|edit| edit.location.path == path) {
            rewritten.push((
                name,
                Target::unprobed(name).map_err(|failure| refusal(&failure.message))?,
                bytes,
            ));
        }
    }
    let staged = rewritten
        .iter()
        .map(|(_, target, bytes)| target.stage(true, |out| std::io::Write::write_all(out, bytes)));
    let staged = staged.collect::<Result<Vec<_>>>().map_err(|failure| refusal(&failure.message))?;
    staged.into_iter().try_for_each(|file| file.commit())?;
    Ok(rewritten.iter().map(|(name, ..)| name.to_path_buf()).collect())
}
