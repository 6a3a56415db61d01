//! Components that aggregate one predicate over its variables.

use kernel::{Result, Sort, Term, Terms};
use syntax::Rank;

use super::component_search::{ComponentSearch, Family, Gap, Offer};
use super::predicates::Trial;
use super::shapes::{self, POINTWISE, ShapeJudge, all_shapes};
use crate::base::has_free_size;
use crate::base::options::schedules::{Breadth, Form, Tier};
use crate::base::tuning;
use crate::synthesis::vocabulary::ScopeId;
use crate::synthesis::waiting::context::Context;

/// A predicate aggregated over its variables.
struct Aggregated {
    scope: ScopeId,
    variables: usize,
    shapes: u64,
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
        shapes::rank(context.terms, first, scope, shape, formula)
    }
}

pub fn aggregated(search: &mut ComponentSearch, gap: &Gap, tier: &Tier) -> Result<Option<Offer>> {
    // Among equals, a component about all elements is better than one about single ones.
    let mut lists = search.context.vocabulary.aggregated().to_vec();
    lists.sort_by_key(|sorts| sorts.len() != 1);
    let mut best = None;
    let mut gap = Gap { steps: gap.steps.clone(), ..*gap };
    for sorts in &lists {
        let Some(breadth) = breadth(search.context.terms, tier, sorts.len()) else { continue };
        let scope = search.context.vocabulary.scope(search.context.terms, sorts)?;
        let allowed = if tier.form == Form::Counting { u64::MAX } else { 2 * POINTWISE - 1 };
        let shapes = all_shapes(&search.context.vocabulary[scope]) & allowed;
        let family = Aggregated { scope, variables: sorts.len(), shapes };
        if let Some(rank) = search.find(&family, &gap, &breadth)? {
            gap.floor = best.insert(search.offer(rank, &gap)).to_beat();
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
