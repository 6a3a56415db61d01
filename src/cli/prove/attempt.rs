//! A run of `prove` for an editor: on unsaved text, without waiting, and without writing anything.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use clap::Parser;
use kernel::Matched;
use search::Outcome;
use syntax::Model;
use syntax::editor::Analysis;

use super::findings::Findings;
use super::running::Search;
use super::{check_complete, earlier, options, recheck};
use crate::cli::arguments::{Effort, Instance, Prove};
use crate::cli::output::{Exit, Failure, Result};
use crate::cli::verdict::Verdict;

/// The options of `prove` that an editor may give.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Flags {
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    instance: Instance,
    #[arg(long)]
    strict: bool,
}

pub struct Attempt {
    analysis: Arc<Analysis>,
    model: Arc<Model>,
    arguments: Prove,
    search: Search,
}

impl Attempt {
    /// Without a `last` certificate, it reuses the one beside the file.
    pub fn start(
        analysis: &Arc<Analysis>,
        file: &Path,
        flags: &[String],
        last: Option<&Matched>,
    ) -> Result<Attempt> {
        let Flags { effort, instance, strict } = Flags::try_parse_from(flags).map_err(|error| {
            Failure::usage(error.to_string().trim_start_matches("error: ").lines().next().unwrap_or_default())
        })?;
        let arguments = Prove { instance, strict, ..Prove::of(file.into(), effort) };
        let (model, output) = (analysis.model().map_err(Clone::clone)?.clone(), file.with_extension("cert"));
        check_complete(&model, file)?;
        let mut options = options(&arguments, &model)?;
        if !arguments.effort.fresh {
            options.previous =
                last.cloned().or_else(|| output.is_file().then(|| earlier::reusable(&output))?);
        }
        Ok(Attempt { search: Search::start(&model, options)?, analysis: analysis.clone(), model, arguments })
    }

    pub fn status(&self) -> String {
        self.search.status()
    }

    /// `None` while it goes on.
    pub fn verdict(&self) -> Option<Result<Verdict>> {
        let Attempt { analysis, model, arguments, search } = self;
        Some(search.wait(Duration::ZERO)?.and_then(|examination| {
            let (examination, report, elapsed) = (&examination, &examination.report, search.elapsed());
            let findings = Findings {
                model,
                examination,
                report,
                arguments,
                output: None,
                elapsed,
                rewritten: Vec::new(),
            };
            let (exit, _, sentence) = findings.verdict();
            let (mut edits, mut certificate) = (Ok(Vec::new()), None);
            if let (Outcome::Proved { bytes, matched }, Exit::Success) = (&report.outcome, exit) {
                recheck(model, bytes, false)?;
                (edits, certificate) = (findings.edits(analysis), Some(Matched::clone(matched)));
            }
            let summary = format!("{}: {sentence}", findings.headline());
            Ok(Verdict { exit, summary, marks: findings.marks(analysis), edits, certificate })
        }))
    }
}
