//! Drops the components and invariants that a finished argument does not need, and tries what is
//! left on the large instance.

use kernel::{Result, Term};
use syntax::Rank;

use super::draft::Draft;
use crate::base::tuning;
use crate::engines::rankings::helpful::Helpful;
use crate::synthesis::components::{Component, ranks_of};
use crate::synthesis::samples::{InstanceRange, Query};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::{Need, minimise};

/// What is left of a ranking, with its `helpful` formulas.
pub struct Pruned {
    pub components: Vec<Component>,
    pub formulas: Vec<Term>,
}

/// `None` if the argument fails on the large instance. The draft keeps its whole ranking, but only
/// the invariants that the result needs.
pub fn prune(draft: &mut Draft, formulas: Vec<Term>) -> Result<Option<Pruned>> {
    // No more invariants: they would cost more than the component that they save.
    let bound = draft.invariants.allow(None);
    draft.context.sampler.set_reach(InstanceRange::Large);
    let pruned = match fewer_components(draft, formulas)? {
        Some(pruned) if fewer_invariants(draft, &pruned)? => Some(pruned),
        _ => {
            draft.invariants.confirm_all(&mut draft.context)?;
            draft.invariants.keep_inductive(&mut draft.context)?;
            None
        }
    };
    draft.invariants.allow(bound);
    draft.context.sampler.set_reach(InstanceRange::Usual);
    Ok(pruned)
}

/// Drops components as far as the samples allow, and starts again with each counterexample.
fn fewer_components(draft: &mut Draft, formulas: Vec<Term>) -> Result<Option<Pruned>> {
    let Draft { context, invariants, ranking, helpful, .. } = draft;
    let all = ranking.components();
    // Those that the fewest steps reduce go first.
    let mut order: Vec<usize> = (0..all.len()).rev().filter(|&index| all[index].found).collect();
    let steps = context.samples.steps().list().to_vec();
    order.sort_by_cached_key(|&index| {
        let changes = context.samples.changes(context.terms, &all[index].rank, &steps);
        changes.iter().filter(|change| change.reduced).count()
    });
    for attempt in 0..=tuning().pruning_attempts {
        // The first attempts may also change the formulas.
        let may_guess = attempt < tuning().pruning_attempts / 4 && helpful.were_guessed(&formulas);
        let mut kept: Vec<Option<&Component>> = all.iter().map(Some).collect();
        // The last attempt keeps them all.
        let droppable = if attempt < tuning().pruning_attempts { &order[..] } else { &[] };
        for &index in droppable {
            if context.deadline.passed() {
                return Ok(None);
            }
            let component = kept[index].take();
            let ranks: Vec<Rank> = kept.iter().flatten().map(|component| component.rank.clone()).collect();
            if !may_suffice(context, helpful, &ranks, &formulas, may_guess)? {
                kept[index] = component;
            }
        }
        let components: Vec<Component> = kept.into_iter().flatten().cloned().collect();
        let ranks = ranks_of(&components);
        if invariants.refute(context, &Query::growth(&[], &ranks), Need::Guess)?.is_none() {
            if helpful.fit_samples(context, &ranks, &formulas)?
                && helpful.check(context, invariants, &ranks, &formulas)?
            {
                return Ok(Some(Pruned { components, formulas }));
            }
            if may_guess && let Some(formulas) = helpful.find(context, invariants, &ranks)? {
                return Ok(Some(Pruned { components, formulas }));
            }
        }
        if components.len() == all.len() {
            break;
        }
    }
    Ok(None)
}

fn may_suffice(
    context: &mut Context,
    helpful: &mut Helpful,
    ranks: &[Rank],
    formulas: &[Term],
    may_guess: bool,
) -> Result<bool> {
    let (_, conserved) = context.samples.unreduced(context.terms, ranks);
    Ok(conserved
        && (helpful.fit_samples(context, ranks, formulas)?
            || (may_guess && helpful.are_in_sight(context, ranks)?)))
}

fn fewer_invariants(draft: &mut Draft, pruned: &Pruned) -> Result<bool> {
    let ranks = ranks_of(&pruned.components);
    minimise(&mut draft.context, &mut draft.invariants, InstanceRange::Large, &|context, invariants| {
        Ok(draft.helpful.hold(context, invariants, &ranks, &pruned.formulas)?
            && invariants.ask(context, &Query::growth(&[], &ranks))?.is_none()
            && !context.deadline.passed())
    })
}
