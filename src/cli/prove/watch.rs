//! Waits for a search, and shows its progress on standard error.

use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use search::{Examination, Options, Stage};
use syntax::Model;

use super::running::Search;
use crate::cli::output::{Result, is_terminal, tell};

/// Quick runs show no progress.
const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub fn prove(model: &Arc<Model>, options: Options) -> Result<Examination> {
    let seconds = options.timeout.as_secs_f64().ceil();
    let is_long =
        options.persistence.map_or(!model.has_invariants(), |asked| asked == search::Persistence::Long);
    let (search, mut shown, mut announced) = (Search::start(model, options)?, false, Vec::new());
    loop {
        let result = search.wait(TICK);
        if std::mem::take(&mut shown) {
            overwrite("");
        }
        for stage in search.activity.stages() {
            let sought = match &stage {
                _ if announced.contains(&stage) => continue,
                Stage::Invariants if is_long => "an inductive invariant, or for a counterexample".into(),
                Stage::Ranking(property) if is_long => {
                    format!("a proof of {property}, or for a counterexample")
                }
                Stage::Queries => "the answer to a hard `trace` block".into(),
                _ => continue,
            };
            tell(format!("searching for {sought}, for up to {seconds} s"));
            announced.push(stage);
        }
        if let Some(result) = result {
            return result;
        }
        if search.elapsed() > QUIET && is_terminal(&std::io::stderr()) {
            overwrite(&format!("{} s: {}", search.elapsed().as_secs(), search.status()));
            shown = true;
        }
    }
}

/// Uses no escape sequence, so it suits any terminal.
fn overwrite(line: &str) {
    let _ = write!(std::io::stderr(), "\r{line:72}\r");
}
