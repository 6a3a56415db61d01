//! Components that say that a set has a member, where one that has become empty stays so.
//!
//! Until then the set may grow or move in any way, so no aggregation of it is conserved.

use kernel::{Result, Term};
use syntax::Rank;

use super::component_search::{ComponentSearch, Family, Gap, Offer};
use super::predicates::{Judge, Trial};
use super::shapes::POINTWISE;
use super::tree::bin;
use crate::base::options::schedules::Breadth;
use crate::synthesis::vocabulary::ScopeId;
use crate::synthesis::waiting::context::Context;

/// A predicate of one variable, under an existential quantifier.
struct Inhabited {
    scope: ScopeId,
}

struct EmptinessJudge;

impl Judge for EmptinessJudge {
    fn judge(&mut self, _: usize, before: u64, after: u64, shapes: u64) -> (u64, bool) {
        if before == 0 && after != 0 {
            return (0, false);
        }
        (shapes, before != 0 && after == 0)
    }
}

impl Family for Inhabited {
    type Judge = EmptinessJudge;

    fn scope(&self) -> (ScopeId, u32, u64) {
        (self.scope, 1, POINTWISE)
    }

    fn minds_idle_steps(&self) -> bool {
        false
    }

    fn judge(&self, _: &mut Context, _: &[Trial]) -> Result<EmptinessJudge> {
        Ok(EmptinessJudge)
    }

    fn rank(&self, context: &mut Context, _: u64, formula: Term) -> Result<Rank> {
        let first = context.first();
        let variables = context.terms.params(first, context.vocabulary[self.scope].sorts())?;
        context.terms.exists(&variables, formula).map(bin)
    }
}

pub fn emptiness(search: &mut ComponentSearch, gap: &Gap, breadth: &Breadth) -> Result<Option<Offer>> {
    let mut lists = search.context.vocabulary.aggregated().to_vec();
    lists.retain(|sorts| sorts.len() == 1);
    for sorts in lists {
        let scope = search.context.vocabulary.scope(search.context.terms, &sorts)?;
        if let Some(rank) = search.find(&Inhabited { scope }, gap, breadth)? {
            return Ok(Some(search.offer(rank, gap)));
        }
    }
    Ok(None)
}
