//! Lassos whose loop stands still. Random runs find them at any depth.

use kernel::{Property, Sort, Term, Terms};

use super::claim::{Claim, recurrences};
use super::random_search::RandomSearch;
use crate::base::at_rest;
use crate::base::control::Deadline;
use crate::base::trace::Trace;
use crate::instance::{Dynamics, Evaluator, Params, Watch, World};

/// That a run may stand still for ever in this state, and meet some demands at every step. Each demand is as in
/// [`recurrences`], and the property has `own` parameters.
pub(crate) fn stalls(
    terms: &mut Terms,
    dynamics: &Dynamics,
    own: usize,
    demands: impl Iterator<Item = (Term, usize, Vec<Sort>)>,
) -> kernel::Result<Term> {
    let mut still = |formula: Term, first: usize, sorts: &[Sort], for_all: bool| {
        let from = terms.params(first, sorts)?;
        let to = terms.params(own, sorts)?;
        let formula = terms.replace(formula, &from, &to)?;
        let formula = at_rest(terms, formula)?;
        if for_all { terms.forall(&to, formula) } else { terms.exists(&to, formula) }
    };
    let met: Vec<Term> = demands
        .map(|(formula, first, sorts)| still(formula, first, &sorts, true))
        .collect::<kernel::Result<_>>()?;
    let stutters: Vec<Term> = dynamics
        .steps
        .iter()
        .map(|(formula, sorts)| still(*formula, 0, sorts, false))
        .collect::<kernel::Result<_>>()?;
    let stutters = terms.or(stutters)?;
    terms.and(met.into_iter().chain([stutters]))
}

/// For a state that stalls while the wait goes on.
pub(super) fn stalling(
    terms: &mut Terms,
    dynamics: &Dynamics,
    property: &Property,
) -> kernel::Result<RandomSearch> {
    let target = stalls(terms, dynamics, property.params.len(), recurrences(dynamics, property))?;
    let waits = terms.not(property.eventually)?;
    let watch = Watch {
        begins: terms.and([property.whenever.unwrap_or(dynamics.init), waits])?,
        lasts: terms.prime(waits)?,
    };
    RandomSearch::new(terms, dynamics, target, Some(watch))
}

/// A lasso into a state that the random search finds. It has yet to be confirmed.
pub(super) fn stalled(
    claim: &Claim,
    random_search: &RandomSearch,
    seed: u64,
    work: u64,
    deadline: &Deadline,
) -> Option<Trace> {
    let mut run = random_search.find(claim, None, seed, work, deadline)?;
    let last = run.states.last()?;
    let idle = World { sizes: &run.sizes, now: last, next: last, params: &Params::new() };
    run.moves.push(claim.dynamics.move_between(claim.terms, idle, &mut Evaluator::exact(claim.terms))?);
    run.loops_to = Some(run.states.len() - 1);
    Some(run)
}
