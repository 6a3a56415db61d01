//! Whether a lasso against a claim without fairness owes itself to that lack.

use kernel::{Fairness, Property, Result};
use syntax::Model;

use super::claim::Claim;
use super::lasso::{LassoBound, lasso_like};
use crate::base::control::Deadline;
use crate::base::trace::Trace;
use crate::base::tuning;
use crate::instance::{Dynamics, Evaluator, World, sorts_of, tuples};

/// A transition that the lasso puts off for ever, unless the claim also fails on a trace that puts off none.
pub(crate) fn starved(
    model: &Model,
    property: &Property,
    lasso: &Trace,
    deadline: &Deadline,
) -> Result<Option<u32>> {
    let terms = &mut model.terms.clone();
    let statement = &model.statement;
    let plain = Dynamics::new(terms, statement)?;
    // For each transition, the step and its guard, at parameters that follow those of the property.
    let mut moves = Vec::new();
    let mut fairness = Vec::new();
    for ((number, transition), (step, sorts)) in (0..).zip(&statement.transitions).zip(&plain.steps) {
        let mut guards = Vec::new();
        for successor in syntax::successors(terms, statement, number).unwrap_or_default() {
            let choices = terms.params(sorts.len(), &sorts_of(&successor.choices))?;
            guards.push(terms.exists(&choices, successor.guard)?);
        }
        let enabled = terms.or(guards)?;
        let disabled = terms.not(enabled)?;
        let weakly_fair = terms.or([*step, disabled])?;
        let args = terms.params(property.params.len(), sorts)?;
        let formula = terms.substitute(weakly_fair, &args)?;
        fairness.push(Fairness { name: transition.name.clone(), params: transition.params.clone(), formula });
        moves.push((*step, enabled, sorts));
    }
    let dynamics = &Dynamics::foreseeing(terms, statement)?;
    let put_off = |lasso: &Trace| {
        let mut evaluator = Evaluator::exact(terms);
        let start = lasso.loops_to?;
        let end = lasso.states.len();
        let mut in_loop = |formula, args: &[u32]| {
            let params = &(0..).zip(args.iter().copied()).collect();
            (start..end).any(|time| {
                let next = &lasso.states[if time + 1 < end { time + 1 } else { start }];
                evaluator.holds(
                    terms,
                    formula,
                    World { sizes: &lasso.sizes, now: &lasso.states[time], next, params },
                )
            })
        };
        moves.iter().position(|&(step, enabled, sorts)| {
            tuples(&lasso.sizes, sorts).any(|args| in_loop(enabled, &args) && !in_loop(step, &args))
        })
    };
    let Some(transition) = put_off(lasso) else { return Ok(None) };
    let claim = Claim { terms, dynamics, property: &Property { fairness, ..property.clone() } };
    let params: Vec<u32> = lasso.bindings.iter().map(|binding| binding.value).collect();
    let bound = LassoBound { steps: tuning().nearby_lasso_steps, work: tuning().starvation_work };
    let fair = lasso_like(&claim, &lasso.sizes, &lasso.states[0], &params, bound, deadline);
    let is_beyond_repair =
        fair.is_some_and(|fair| claim.confirm(&fair).is_some() && put_off(&fair).is_none());
    Ok((!is_beyond_repair).then_some(transition as u32))
}
