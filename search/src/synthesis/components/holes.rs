//! Fills a hole inside a written constructor, one lexicographic component at a time.

use kernel::{Result, Sort, Term};
use syntax::Rank;

use super::component_search::{ComponentSearch, Family, Gap};
use super::predicates::{Judge, Trial};
use super::shapes::{POINTWISE, ordered};
use super::tree::{Route, aggregate, bin, binders, closed, holes, lex, permuted, replaced};
use crate::base::cap::AtMost;
use crate::base::options::schedules::{Breadth, Form, Tier};
use crate::base::tuning;
use crate::instance::measure::{Measure, Pair, Plain, compare};
use crate::instance::{all_lanes, ones};
use crate::synthesis::vocabulary::ScopeId;
use crate::synthesis::waiting::context::Context;

/// A predicate in one hole, perhaps aggregated over one more variable.
struct Filler<'a> {
    rank: &'a Rank,
    route: &'a [usize],
    outer: usize,
    scope: ScopeId,
    own: Option<(Sort, Vec<Term>)>,
    /// The variables that the predicate must mention.
    mentions: u32,
}

impl Filler<'_> {
    fn order(&self, shape: u64) -> Option<Term> {
        self.own.as_ref().and_then(|(_, orders)| orders.get(shape.trailing_zeros() as usize).copied())
    }

    fn plain(&self, shape: u64, formula: Term) -> Rank {
        let sorts: Vec<Sort> = self.own.iter().map(|(sort, _)| *sort).collect();
        aggregate(binders(self.outer, &sorts), self.order(shape), bin(formula))
    }
}

/// For each trial and each shape, the whole ranking with the predicate's place blank.
struct Blanks {
    measures: Vec<Vec<(u64, Measure<bool>)>>,
    route: Route,
}

impl Judge for Blanks {
    fn judge(&mut self, step: usize, before: u64, after: u64, shapes: u64) -> (u64, bool) {
        let mut kept = 0;
        let mut reduced = false;
        for (shape, measure) in self.measures[step].iter_mut().filter(|(shape, _)| shapes & shape != 0) {
            if let Some(Measure::Bin(holds)) = measure.part_mut(&self.route) {
                for (tuple, (earlier, later)) in
                    holds.before.iter_mut().zip(&mut holds.after).enumerate().take(64)
                {
                    (*earlier, *later) = (before >> tuple & 1 == 1, after >> tuple & 1 == 1);
                }
            }
            let change = compare(&mut Plain, measure, Pair::ROOT);
            kept |= if change.conserved { *shape } else { 0 };
            reduced |= change.reduced;
        }
        (kept, reduced)
    }
}

impl Family for Filler<'_> {
    type Judge = Blanks;

    fn scope(&self) -> (ScopeId, u32, u64) {
        let orders = self.own.as_ref().map_or(0, |(_, orders)| orders.len());
        (self.scope, self.mentions, POINTWISE | all_lanes(orders))
    }

    fn minds_idle_steps(&self) -> bool {
        true
    }

    fn judge(&self, context: &mut Context, trials: &[Trial]) -> Result<Blanks> {
        let blank = context.terms.or([])?;
        let shapes = ones(self.scope().2).map(|shape| 1 << shape);
        let ranks: Vec<_> =
            shapes.map(|shape| (shape, replaced(self.rank, self.route, self.plain(shape, blank)))).collect();
        let mut read = |trial: &Trial| {
            ranks
                .iter()
                .map(|(shape, rank)| (*shape, context.samples.measure(context.terms, rank, trial.step)))
                .collect()
        };
        let route = self.route.iter().copied().chain(self.own.as_ref().map(|_| 0)).collect();
        Ok(Blanks { measures: trials.iter().map(&mut read).collect(), route })
    }

    fn rank(&self, context: &mut Context, shape: u64, formula: Term) -> Result<Rank> {
        let first = context.first();
        let filler = match (&self.own, self.order(shape)) {
            (Some((sort, _)), Some(order)) => {
                ordered(context.terms, first, self.outer, *sort, order, formula)?
            }
            _ => self.plain(shape, formula),
        };
        Ok(replaced(self.rank, self.route, lex(vec![filler, Rank::Hole])))
    }
}

/// A component with a `domperm` inside or around another aggregation: a sum of sums, say.
pub fn nested(search: &mut ComponentSearch, gap: &Gap, breadth: &Breadth) -> Result<Option<Rank>> {
    let permuted = |outer: usize, sort: Sort, part: Rank| permuted(binders(outer, &[sort]), 1, part);
    let constant = bin(search.context.terms.or([])?);
    let pairs = search.context.vocabulary.aggregated().iter().filter(|sorts| sorts.len() == 2);
    let mut pairs: Vec<[Sort; 2]> =
        pairs.flat_map(|sorts| [[sorts[0], sorts[1]], [sorts[1], sorts[0]]]).collect();
    pairs.dedup();
    for [outer, inner] in pairs {
        let orders =
            search.context.vocabulary.orders_on(outer).iter().take(2).map(|order| Some(order.formula));
        let count = permuted(1, inner, Rank::Hole);
        let mut sketches = vec![permuted(0, outer, aggregate(binders(1, &[inner]), None, Rank::Hole))];
        sketches.extend(
            [None]
                .into_iter()
                .chain(orders)
                .map(|order| aggregate(binders(0, &[outer]), order, count.clone())),
        );
        sketches.push(permuted(0, outer, count));
        let scope = search.context.vocabulary.scope(search.context.terms, &[outer, inner])?;
        for rank in &sketches {
            let filler = Filler { rank, route: &[0, 0], outer: 2, scope, own: None, mentions: 0b11 };
            if let Some(filled) = search.find(&filler, gap, breadth)? {
                return Ok(closed(&filled, &constant));
            }
        }
    }
    Ok(None)
}

/// The component with a little more in one of its holes.
pub fn fill(search: &mut ComponentSearch, rank: &Rank, gap: &Gap, tier: &Tier) -> Result<Option<Rank>> {
    if tier.form != Form::Plain {
        return Ok(None);
    }
    // A whole ranking is compared for each candidate, so fewer can be tried.
    let breadth = Breadth {
        tries: tier.breadth.tries.div_ceil(tuning().hole_tries_divisor).max(tuning().fewest_hole_tries),
        ..tier.breadth.clone()
    };
    let lists = search.context.vocabulary.aggregated().to_vec();
    for (route, outer) in holes(rank) {
        for own in lists.iter().filter(|own| own.len() <= 1) {
            let scope = search.context.vocabulary.scope(search.context.terms, &[&outer[..], own].concat())?;
            let orders = |sort: Sort| {
                search
                    .context
                    .vocabulary
                    .orders_on(sort)
                    .iter()
                    .at_most(tuning().hole_orders)
                    .map(|order| order.formula)
                    .collect()
            };
            let own = own.first().map(|&sort| (sort, orders(sort)));
            let mentions = u32::from(own.is_some()) << outer.len().min(31);
            let filler = Filler { rank, route: &route, outer: outer.len(), scope, own, mentions };
            if let Some(filled) = search.find(&filler, gap, &breadth)? {
                return Ok(Some(filled));
            }
        }
    }
    Ok(None)
}
