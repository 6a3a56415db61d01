//! Components that aggregate one predicate over its variables.

use kernel::{Constructor, Result, Sort, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::Rank;

use super::component_search::{ComponentSearch, Family, Gap, Offer};
use super::predicates::{Breadth, Trial, trials};
use super::shapes::{self, POINTWISE, ShapeJudge, all_shapes};
use super::tiers::{Form, Tier};
use super::tree::bin;
use crate::base::has_free_size;
use crate::base::tuning;
use crate::engines::rankings::context::Context;
use crate::synthesis::samples::SampledStep;
use crate::synthesis::vocabulary::ScopeId;

/// A predicate aggregated over its variables, perhaps only while a guard holds.
struct Aggregated {
    scope: ScopeId,
    variables: usize,
    shapes: u64,
    guard: Option<Term>,
}

impl Family for Aggregated {
    type Judge = ShapeJudge;

    fn scope(&self) -> (ScopeId, u32, u64) {
        (self.scope, (1 << self.variables) - 1, self.shapes)
    }

    fn minds_idle_steps(&self) -> bool {
        false
    }

    fn judge(&self, context: &mut Context, trials: &[Trial]) -> Result<ShapeJudge> {
        Ok(ShapeJudge::new(&mut context.vocabulary[self.scope], &context.samples, trials))
    }

    fn rank(&self, context: &mut Context, shape: u64, formula: Term) -> Result<Rank> {
        let first = context.first();
        let scope = &context.vocabulary[self.scope];
        let rank = shapes::rank(context.terms, first, scope, shape, formula)?;
        let Some(guard) = self.guard else { return Ok(rank) };
        let guards = vec![guard, context.terms.not(guard)?];
        Ok(Rank::Node(Constructor::Lin { guards }, vec![rank, bin(context.terms.or([])?)]))
    }

    fn concerns(&self, context: &mut Context, step: SampledStep) -> bool {
        self.guard.is_none_or(|guard| context.samples.holds(context.terms, guard, step.before))
    }
}

pub fn aggregated(search: &mut ComponentSearch, gap: &Gap, tier: &Tier) -> Result<Option<Offer>> {
    let guards = match tier.form {
        Form::Guarded => stable_conditions(search, gap)?.into_iter().map(Some).collect(),
        _ => vec![None],
    };
    // Among equals, a component about all elements is better than one about single ones.
    let mut lists = search.context.vocabulary.aggregated().to_vec();
    lists.sort_by_key(|sorts| sorts.len() != 1);
    let mut best = None;
    let mut gap = Gap { steps: gap.steps.clone(), ..*gap };
    for guard in guards {
        for sorts in &lists {
            let Some(breadth) = breadth(search.context.terms, tier, sorts.len()) else { continue };
            let scope = search.context.vocabulary.scope(search.context.terms, sorts)?;
            let allowed = if tier.form == Form::Counting { u64::MAX } else { 2 * POINTWISE - 1 };
            let shapes = all_shapes(&search.context.vocabulary[scope]) & allowed;
            let family = Aggregated { scope, variables: sorts.len(), shapes, guard };
            if let Some(rank) = search.find(&family, &gap, &breadth)? {
                gap.floor = best.insert(search.offer(rank, &gap)).to_beat();
            }
        }
        if best.is_some() {
            break;
        }
    }
    Ok(best)
}

/// A component costs more if it has more variables than any mutable symbol relates.
fn breadth(terms: &Terms, tier: &Tier, variables: usize) -> Option<Breadth> {
    let is_open = |sort: &&Sort| has_free_size(terms, **sort);
    let mutable = terms.symbols().iter().filter(|decl| decl.mutable);
    let related =
        mutable.map(|decl| decl.args.len() + usize::from(is_open(&&decl.result))).max().unwrap_or(0);
    let surcharge = if variables > related.max(1) { tuning().aggregation_surcharge } else { 0 };
    let costs = &tier.breadth.costs;
    let costs = costs.start().saturating_sub(surcharge)..=costs.end().saturating_sub(surcharge);
    let sizes = if surcharge > 0 { 1..=*tier.breadth.sizes.end() } else { tier.breadth.sizes.clone() };
    (*costs.end() >= 2).then_some(Breadth { costs, sizes, ..tier.breadth })
}

/// Conditions that split the steps in two, and that none of them changes.
fn stable_conditions(search: &mut ComponentSearch, gap: &Gap) -> Result<Vec<Term>> {
    let scope = search.context.vocabulary.scope(search.context.terms, &[])?;
    let all = trials(&mut search.context.vocabulary[scope], &search.context.samples, &gap.steps, true);
    let mut guards = Vec::new();
    let mut splits = FxHashSet::default();
    for atom in 0..search.context.vocabulary[scope].atoms().len() {
        let split: Vec<bool> =
            all.iter().map(|trial| trial.before.masks[atom] == all[0].before.masks[atom]).collect();
        let stays = all.iter().all(|trial| trial.before.masks[atom] == trial.after.masks[atom]);
        if !tuning().component_guards.has_room(guards.len())
            || !stays
            || !split.contains(&false)
            || !splits.insert(split)
        {
            continue;
        }
        let guard = search.context.vocabulary[scope].atoms()[atom].formula;
        let unguarded = search.context.terms.not(guard)?;
        if search.grows(gap.earlier, &bin(guard))?.is_none()
            && search.grows(gap.earlier, &bin(unguarded))?.is_none()
        {
            guards.extend([guard, unguarded]);
        }
    }
    Ok(guards)
}
