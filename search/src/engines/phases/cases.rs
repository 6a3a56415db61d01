//! The cases of a tail.
//!
//! A *case* is a formula without variables that has settled, but to different values on different runs. A claim that is a
//! conjunction fails in one case for each of its parts. Within a case the samples are more alike, and lemmas are shorter.

use kernel::{Result, Term};

use super::lemma::{is_temporal, plainest_sets};
use super::plan::{Plan, Tail};
use super::steps::Steps;
use crate::base::cap::AtMost;
use crate::base::{symbols_in, tuning};
use crate::synthesis::waiting::context::Context;

/// Of the temporal atoms. Each says that something never happens.
pub fn temporal_cases(
    context: &mut Context,
    steps: &mut Steps,
    plan: &Plan,
    part: &Tail,
) -> Result<Vec<Term>> {
    let Context { terms, vocabulary, .. } = context;
    let scope = vocabulary.scope(terms, &[])?;
    let mut denials = Vec::new();
    for atom in vocabulary[scope].atoms() {
        if is_temporal(terms, atom.formula) {
            denials.push(terms.not(atom.formula)?);
        }
    }
    // Temporal symbols are declared from the inside out, and an inner one says more of a state.
    denials.sort_by_key(|&denial| symbols_in(terms, denial).last().copied());
    dividing(context, steps, plan, part, denials)
}

/// Of the plan's lemmas, the plainest first.
pub fn settled_cases(
    context: &mut Context,
    steps: &mut Steps,
    plan: &Plan,
    part: &Tail,
) -> Result<Vec<Term>> {
    let sets = plainest_sets(plan.lemmas()).into_iter();
    let closed = sets.filter(|(_, sorts)| sorts.is_empty()).map(|(formula, _)| formula).collect();
    dividing(context, steps, plan, part, closed)
}

/// The formulas that no step of the plan's tail changes, and that hold in some of the part but not in all of it.
fn dividing(
    context: &mut Context,
    steps: &mut Steps,
    plan: &Plan,
    part: &Tail,
    formulas: Vec<Term>,
) -> Result<Vec<Term>> {
    let terms = &mut *context.terms;
    let mut cases = Vec::new();
    for formula in formulas {
        let afterwards = terms.prime(formula)?;
        let same = terms.equal(afterwards, formula)?;
        let holds = steps.holds(terms, formula);
        if plan.tail().steps.without(&steps.holds(terms, same)).is_empty()
            && !part.states.and(&holds).is_empty()
            && !part.states.without(&holds).is_empty()
        {
            cases.push(formula);
        }
    }
    Ok(cases.into_iter().at_most(tuning().phase_cases).collect())
}
