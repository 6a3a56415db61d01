//! What was tried on a premise that stays open, and the premise for another solver to try.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use kernel::Terms;
use serde::Serialize;

use super::stack::on_main_sized_stack;
use crate::describe::text::counted;

/// The largest instances that the text names.
const NAMED: usize = 2;

/// What was tried on an open premise. It displays as the command prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// Each is one strategy with one budget. With none, the run ended before the premise had its turn.
    pub attempts: u32,
    /// For all attempts together, which may have run at the same time.
    pub seconds: f64,
    /// The instances that have no counterexample, by the size of each sort that matters. The largest come last.
    pub no_counterexample: Vec<BTreeMap<String, u32>>,
    #[serde(skip)]
    source: Source,
}

#[derive(Clone)]
struct Source {
    terms: Arc<Terms>,
    premise: kernel::Premise,
}

impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Source").finish_non_exhaustive()
    }
}

impl Trial {
    pub(super) fn new(terms: &Arc<Terms>, premise: kernel::Premise, trial: &search::Trial) -> Trial {
        let mut instances: Vec<BTreeMap<String, u32>> = Vec::new();
        for sizes in trial.excluded.iter().filter(|sizes| !sizes.is_empty()) {
            let named = sizes.iter().map(|&(sort, size)| (terms.sorts()[sort.0 as usize].name.clone(), size));
            instances.push(named.collect());
        }
        instances.sort_by_key(|sizes| (sizes.values().sum::<u32>(), sizes.values().min().copied()));
        Trial {
            attempts: trial.attempts,
            seconds: trial.time.as_secs_f64(),
            no_counterexample: instances,
            source: Source { terms: terms.clone(), premise },
        }
    }

    /// A script that is unsatisfiable exactly if the premise is valid, as `rankcert export` writes them.
    pub fn smtlib(&self) -> Result<String, syntax::Unprintable> {
        on_main_sized_stack(|| syntax::smtlib_premise(&self.source.terms, self.source.premise))
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.attempts == 0 {
            return out.write_str("not tried");
        }
        write!(out, "tried for {:.1} s, in {}; ", self.seconds, counted(self.attempts as usize, "attempt"))?;
        let text = |sizes: &BTreeMap<String, u32>| {
            sizes.iter().map(|(sort, size)| format!("{sort}={size}")).collect::<Vec<_>>().join(",")
        };
        let largest: Vec<String> = self.no_counterexample.iter().rev().take(NAMED).map(text).collect();
        match self.no_counterexample.len() {
            0 => out.write_str("no size was searched to the end for a counterexample"),
            count if count <= NAMED => write!(out, "no counterexample at {}", largest.join(" or ")),
            count => write!(out, "no counterexample at {count} sizes, the largest {}", largest.join(" and ")),
        }
    }
}
