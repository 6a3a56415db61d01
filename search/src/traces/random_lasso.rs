//! Fair lassos on which random runs come round. They may be far longer than unrolling can reach.

use kernel::Term;

use super::claim::{Claim, recurrences};
use crate::base::control::Deadline;
use crate::base::trace::Trace;
use crate::base::tuning;
use crate::instance::{BitSimulator, Encoding, Evaluator, RecordedRun, RunSetup, World, sorts_of, tuples};

/// The shortest that a few runs of a small instance have, for a property whose goal is never reached. It has yet
/// to be confirmed.
pub(super) fn fair_lasso(claim: &Claim, guards: &[Term], deadline: &Deadline) -> Option<Trace> {
    let Claim { terms, dynamics, property } = claim;
    let encoding =
        Encoding::for_long_runs(terms, dynamics, &sorts_of(&property.params), &claim.formulas(&[]), deadline)
            .into_iter()
            .next()?;
    let setup = RunSetup { dynamics, guards, watch: None, seed: 0, deadline };
    let mut simulator = BitSimulator::new(terms, encoding, setup)?;
    let runs = simulator.record(tuning().fair_runs, tuning().fair_run_sweeps, deadline);
    let encoding = simulator.encoding();
    let close = |mut run: RecordedRun| {
        let (start, end) = first_loop(claim, encoding, &run.rows)?;
        run.truncate(end);
        Some((start, run))
    };
    let (start, run) = runs.into_iter().filter_map(close).min_by_key(|(_, run)| run.rows.len())?;
    let mut lasso = run.trace(terms, dynamics, encoding, &property.params)?;
    lasso.states.pop();
    lasso.loops_to = Some(start);
    Some(lasso)
}

/// The first time after the trigger at which a run is back in a state, with all demands met since; and when it was there.
fn first_loop(claim: &Claim, encoding: &Encoding, run: &[Vec<bool>]) -> Option<(usize, usize)> {
    let Claim { terms, dynamics, property } = claim;
    let mut evaluator = Evaluator::default();
    let (mut now, params) = encoding.state(terms, &run[0]);
    let mut demands: Vec<(Term, Vec<u32>, Option<usize>)> = Vec::new();
    for (formula, first, sorts) in recurrences(dynamics, property) {
        demands.extend(
            tuples(encoding.sizes(), &sorts).map(|own| (formula, [&params[..first], &own].concat(), None)),
        );
    }
    let mut is_triggered = property.whenever.is_none();
    for end in 1..run.len() {
        let next = encoding.state(terms, &run[end]).0;
        let mut holds = |formula: Term, args: &[u32]| {
            let params = &(0..).zip(args.iter().copied()).collect();
            evaluator.holds(terms, formula, World { sizes: encoding.sizes(), now: &now, next: &next, params })
        };
        is_triggered = is_triggered || property.whenever.is_some_and(|whenever| holds(whenever, &params));
        for (formula, args, last) in &mut demands {
            *last = holds(*formula, args).then_some(end - 1).or(*last);
        }
        let latest = demands.iter().map(|&(.., last)| last).min().unwrap_or(Some(end - 1));
        if is_triggered
            && let Some(latest) = latest
            && let Some(start) = run[..=latest].iter().rposition(|row| *row == run[end])
        {
            return Some((start, end));
        }
        now = next;
    }
    None
}
