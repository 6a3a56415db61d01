//! How much of a liveness claim its fair trace exercises.
//!
//! The checker demands of a fair trace that it meets the assumptions and reaches the property's own trigger. A temporal
//! claim may have more triggers inside. Those are looked for here, on the trace that has been checked.

use kernel::{Certificate, FairTrace, Matched, Property, Statement, SymbolicRun, Terms};

/// The work for all claims together, besides that of copying the terms. What takes more is not shown.
const WORK: u64 = 20_000_000;
const WORK_FOR_EACH_TERM: u64 = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Witness {
    /// The certificate has no fair trace for the claim.
    Missing,
    /// Its fair trace was not seen to reach every trigger inside the claim.
    Partial,
    /// It reaches the claim's triggers, of which so many are inside it.
    Complete { inner_triggers: usize },
}

/// A fair trace, in either of the forms that a certificate has.
#[derive(Clone, Copy)]
pub enum FairRun<'a> {
    Finite(&'a FairTrace),
    Symbolic(&'a SymbolicRun),
}

impl<'a> FairRun<'a> {
    /// For each sort of the statement. That of an infinite one is 0.
    pub fn sizes(self) -> &'a [u32] {
        match self {
            FairRun::Finite(trace) => &trace.sizes,
            FairRun::Symbolic(run) => &run.sizes,
        }
    }
}

/// For each liveness claim, the first that the certificate has.
pub fn fair_runs(matched: &Matched) -> Vec<Option<FairRun<'_>>> {
    let Certificate { statement, annex, .. } = matched.certificate();
    let mut runs: Vec<_> =
        annex.fair_traces.iter().map(|trace| trace.as_deref().map(FairRun::Finite)).collect();
    runs.resize(statement.properties.len(), None);
    for run in &annex.symbolic_runs {
        if let Some(place) =
            run.fair_loop.as_ref().and_then(|fair_loop| runs.get_mut(fair_loop.property as usize))
        {
            place.get_or_insert(FairRun::Symbolic(run));
        }
    }
    runs
}

/// For each liveness claim of a certificate whose annex has been checked.
pub fn witnesses(matched: &Matched) -> Vec<Witness> {
    let statement = &matched.certificate().statement;
    let has_temporal = matched.terms().claimable(statement) > statement.symbols.len();
    let work = WORK + WORK_FOR_EACH_TERM * matched.terms().count() as u64;
    let traces = fair_runs(matched);
    let mut terms = None;
    let mut witness = |(number, property): (usize, &Property)| {
        let Some(trace) = traces[number] else { return Witness::Missing };
        if !has_temporal {
            return Witness::Complete { inner_triggers: 0 };
        }
        let terms = terms.get_or_insert_with(|| syntax::TableCopy::of(matched.terms()).build(work).ok());
        match terms.as_mut().and_then(|terms| reached_triggers(terms, statement, property, trace)) {
            Some(inner_triggers) => Witness::Complete { inner_triggers },
            None => Witness::Partial,
        }
    };
    statement.properties.iter().enumerate().map(&mut witness).collect()
}

/// The number of inner triggers, if the trace is seen to reach them all. That takes a finite one.
fn reached_triggers(
    terms: &mut Terms,
    statement: &Statement,
    property: &Property,
    run: FairRun,
) -> Option<usize> {
    let triggers = syntax::inner_triggers(terms, statement, property).ok()?;
    if triggers.is_empty() {
        return Some(0);
    }
    let FairRun::Finite(trace) = run else { return None };
    let lasso = replay::Lasso::new(terms, statement, property, trace).ok()?;
    // The claim is read where the trace is triggered, and every state of the loop comes again after that.
    let start = trace.triggered as usize;
    let first = trace.triggered.min(trace.loops_to) as usize;
    for trigger in &triggers {
        let mut times = if trigger.at_start { start..start + 1 } else { first..trace.states.len() };
        times.find(|&time| lasso.holds(terms, trigger.formula, time) == Ok(true))?;
    }
    Some(triggers.len())
}
