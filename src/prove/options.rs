//! How a proof is sought.

use std::num::NonZeroUsize;
use std::time::Duration;

use kernel::{Sort, SortKind};
use search::{Log, Persistence, Tuning, TuningError};

use super::{Error, Model, Previous};

const MOST_JOBS: usize = 256;
const LARGEST_SIZE: u32 = 64;
/// Sorts that an error names.
const NAMED: usize = 30;

/// The options of `rankcert prove` that are not about files. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Bounds search. One that overruns is abandoned a second later, with the claims that it has decided.
    pub timeout: Duration,
    /// `None` is one thread for each core.
    pub jobs: Option<NonZeroUsize>,
    pub seed: u64,
    /// `None` is `Brief` for a model that has invariants, and `Long` for one that has none.
    pub search: Option<Persistence>,
    /// The sizes, from 1 to 64, at which traces against the claims are sought. `None` stands for all sorts.
    pub sizes: Vec<(Option<String>, u32)>,
    /// Gives a suspect theorem its certificate, and only warns.
    pub lenient: bool,
    /// Gives a certificate only if it shows the theorem to be non-vacuous.
    pub strict: bool,
    /// Takes Z3's word. The certificate then has no evidence.
    pub solver_checked: bool,
    /// Puts every proof block into the verdict, with the hints that were found.
    pub hints: bool,
    /// Its hints and evidence are reused where they still hold.
    pub previous: Option<Previous>,
    /// Names and values, as `rankcert tuning` lists them.
    pub tune: Vec<(String, String)>,
    pub log: Option<Log>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            timeout: search::Options::default().timeout,
            jobs: None,
            seed: 0,
            search: None,
            sizes: Vec::new(),
            lenient: false,
            strict: false,
            solver_checked: false,
            hints: false,
            previous: None,
            tune: Vec::new(),
            log: None,
        }
    }
}

impl Options {
    /// The error that `prove` would give for this model before it starts to search, if any.
    pub fn validate(&self, model: &Model) -> Result<(), Error> {
        super::stack::on_main_sized_stack(|| self.for_search(model).map(drop))
    }

    pub(super) fn for_search(&self, model: &Model) -> Result<search::Options, Error> {
        model.check_provable()?;
        let usual = search::Options::default();
        Ok(search::Options {
            timeout: self.timeout,
            jobs: job_count(self.jobs),
            seed: self.seed,
            persistence: self.search,
            sizes: sort_sizes(model.syntax(), &self.sizes)?,
            tuning: tuning(&self.tune)?,
            solver_checked: self.solver_checked,
            previous: self.previous.as_ref().map(Previous::matched),
            log: self.log.clone(),
            activity: usual.activity,
        })
    }
}

pub fn job_count(asked: Option<NonZeroUsize>) -> usize {
    asked.map_or(search::Options::default().jobs, |jobs| jobs.get().min(MOST_JOBS))
}

fn tuning(settings: &[(String, String)]) -> Result<Tuning, Error> {
    let mut tuning = Tuning::default();
    for (name, value) in settings {
        tuning.set(name, value).map_err(|error| {
            let cause = match error {
                TuningError::UnknownName => "there is no such option; `rankcert tuning` lists them".into(),
                TuningError::NotOnOrOff => "it is a heuristic, so it is `on` or `off`".into(),
                TuningError::OutOfRange(largest) => format!("it takes numbers from 1 to {largest}"),
            };
            Error::Options(format!("cannot tune `{}`: {cause}", syntax::printable(name)))
        })?;
    }
    Ok(tuning)
}

/// A size for a sort by name counts before one for all sorts, and a later one before an earlier one. The
/// integers get only a size by name.
pub fn sort_sizes(model: &syntax::Model, asked: &[(Option<String>, u32)]) -> Result<Vec<(Sort, u32)>, Error> {
    if let Some((_, size)) = asked.iter().find(|(_, size)| !(1..=LARGEST_SIZE).contains(size)) {
        return Err(Error::Options(format!("--size: {size} is no size from 1 to {LARGEST_SIZE}")));
    }
    let sorts = (1..).map(Sort).zip(&model.statement.sorts);
    let open: Vec<_> = sorts.filter(|(_, decl)| !matches!(decl.kind, SortKind::Enum(_))).collect();
    for name in asked.iter().filter_map(|(name, _)| name.as_ref()) {
        if open.iter().all(|(_, decl)| decl.name != *name) {
            let names: Vec<&str> = open.iter().take(NAMED).map(|(_, decl)| decl.name.as_str()).collect();
            let known = if names.is_empty() {
                "it has none".into()
            } else {
                format!("those are {}", names.join(", "))
            };
            let name = syntax::printable(name);
            return Err(Error::Options(format!(
                "--size: `{name}` is no sort of the model whose size is open; {known}"
            )));
        }
    }
    let last = |wanted: Option<&String>| asked.iter().rev().find(|(name, _)| name.as_ref() == wanted);
    Ok(open
        .iter()
        .filter_map(|(sort, decl)| {
            let for_all = last(None).filter(|_| decl.kind != SortKind::Int);
            Some((*sort, last(Some(&decl.name)).or(for_all)?.1))
        })
        .collect())
}
