//! Fills a hole inside a written constructor, one lexicographic component at a time.

use kernel::{Constructor, Result, Sort, Term};
use syntax::Rank;

use super::Search;
use super::components::{Family, Gap};
use super::predicates::{Breadth, Judge, Trial};
use super::rounds::{Method, Tier};
use super::shapes::{POINTWISE, aggregate, bin, binders, ordered};
use crate::finite::measure::{Measure, Plain, aggregated};
use crate::finite::{all_lanes, ones, sorts_of};

/// Orders tried for the variable that a filler aggregates.
const ORDERS: usize = 6;

/// The way from the root of a ranking to one of its parts.
type Path = Vec<usize>;

/// The holes of a ranking, each with the sorts of the variables aggregated around it.
pub(super) fn holes(rank: &Rank) -> Vec<(Path, Vec<Sort>)> {
    let Rank::Node(constructor, parts) = rank else { return vec![(Vec::new(), Vec::new())] };
    let own = sorts_of(aggregated(constructor));
    let below = parts
        .iter()
        .enumerate()
        .flat_map(|(index, part)| holes(part).into_iter().map(move |hole| (index, hole)));
    below
        .map(|(index, (path, sorts))| ([&[index], &path[..]].concat(), [&own[..], &sorts].concat()))
        .collect()
}

pub(super) fn lex(parts: Vec<Rank>) -> Rank {
    Rank::Node(Constructor::Lex { parts: parts.len() as u32 }, parts)
}

fn replaced(rank: &Rank, path: &[usize], new: Rank) -> Rank {
    let (Rank::Node(constructor, parts), [index, rest @ ..]) = (rank, path) else { return new };
    let mut parts = parts.clone();
    parts[*index] = replaced(&parts[*index], rest, new);
    Rank::Node(constructor.clone(), parts)
}

/// The ranking without its holes, and without a `lex` directly inside another. `None` if only holes are left.
pub(super) fn closed(rank: &Rank, constant: &Rank) -> Option<Rank> {
    let Rank::Node(constructor, parts) = rank else { return None };
    let parts = parts.iter().map(|part| closed(part, constant));
    let Constructor::Lex { .. } = constructor else {
        return Some(Rank::Node(
            constructor.clone(),
            parts.map(|part| part.unwrap_or(constant.clone())).collect(),
        ));
    };
    let mut parts: Vec<Rank> = parts.flatten().flat_map(components).collect();
    if parts.len() < 2 { parts.pop() } else { Some(lex(parts)) }
}

/// The components of the outermost `lex`.
pub(super) fn components(rank: Rank) -> Vec<Rank> {
    match rank {
        Rank::Node(Constructor::Lex { .. }, parts) => parts.into_iter().flat_map(components).collect(),
        other => vec![other],
    }
}

/// A predicate in one hole, perhaps aggregated over one more variable.
struct Filler<'a> {
    rank: &'a Rank,
    path: &'a [usize],
    outer: usize,
    scope: usize,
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
    path: Path,
}

impl Judge for Blanks {
    fn judge(&mut self, step: usize, before: u64, after: u64, shapes: u64) -> (u64, bool) {
        let (mut kept, mut reduced) = (0, false);
        for (shape, measure) in self.measures[step].iter_mut().filter(|(shape, _)| shapes & shape != 0) {
            if let Some(Measure::Bin(holds)) = measure.part_mut(&self.path) {
                for (tuple, (earlier, later)) in
                    holds.before.iter_mut().zip(&mut holds.after).enumerate().take(64)
                {
                    (*earlier, *later) = (before >> tuple & 1 == 1, after >> tuple & 1 == 1);
                }
            }
            let change = measure.compare(&mut Plain, 0, 0);
            kept |= if change.conserved { *shape } else { 0 };
            reduced |= change.reduced;
        }
        (kept, reduced)
    }
}

impl Family for Filler<'_> {
    type Judge = Blanks;

    fn scope(&self) -> (usize, u32, u64) {
        let orders = self.own.as_ref().map_or(0, |(_, orders)| orders.len());
        (self.scope, self.mentions, POINTWISE | all_lanes(orders))
    }

    fn minds_idle_steps(&self) -> bool {
        true
    }

    fn judge(&self, search: &mut Search, trials: &[Trial]) -> Result<Blanks> {
        let blank = search.terms.or([])?;
        let shapes = ones(self.scope().2).map(|shape| 1 << shape);
        let ranks: Vec<_> =
            shapes.map(|shape| (shape, replaced(self.rank, self.path, self.plain(shape, blank)))).collect();
        let mut read = |trial: &Trial| {
            ranks
                .iter()
                .map(|(shape, rank)| (*shape, search.samples.measure(search.terms, rank, trial.step)))
                .collect()
        };
        let path = self.path.iter().copied().chain(self.own.as_ref().map(|_| 0)).collect();
        Ok(Blanks { measures: trials.iter().map(&mut read).collect(), path })
    }

    fn rank(&self, search: &mut Search, shape: u64, formula: Term) -> Result<Rank> {
        let filler = match (&self.own, self.order(shape)) {
            (Some((sort, _)), Some(order)) => {
                ordered(search.terms, search.problem.first(), self.outer, *sort, order, formula)?
            }
            _ => self.plain(shape, formula),
        };
        Ok(replaced(self.rank, self.path, lex(vec![filler, Rank::Hole])))
    }
}

impl Search<'_> {
    /// A component with a `domperm` inside or around another aggregation: a sum of sums, say.
    pub(super) fn nested(&mut self, gap: &Gap, breadth: &Breadth) -> Result<Option<Rank>> {
        let permuted = |outer: usize, sort: Sort, part: Rank| {
            Rank::Node(
                Constructor::DomPerm { tuple: binders(outer, &[sort]), swaps: 1, hints: Vec::new() },
                vec![part],
            )
        };
        let constant = bin(self.terms.or([])?);
        let pairs = self.vocabulary.aggregated.iter().filter(|sorts| sorts.len() == 2);
        let mut pairs: Vec<[Sort; 2]> =
            pairs.flat_map(|sorts| [[sorts[0], sorts[1]], [sorts[1], sorts[0]]]).collect();
        pairs.dedup();
        for [outer, inner] in pairs {
            let orders = self.vocabulary.orders.on_sort[outer.0 as usize]
                .iter()
                .take(2)
                .map(|order| Some(order.formula));
            let count = permuted(1, inner, Rank::Hole);
            let mut sketches = vec![permuted(0, outer, aggregate(binders(1, &[inner]), None, Rank::Hole))];
            sketches.extend(
                [None]
                    .into_iter()
                    .chain(orders)
                    .map(|order| aggregate(binders(0, &[outer]), order, count.clone())),
            );
            sketches.push(permuted(0, outer, count));
            let scope = self.vocabulary.scope(self.terms, &[outer, inner])?;
            for rank in &sketches {
                let filler = Filler { rank, path: &[0, 0], outer: 2, scope, own: None, mentions: 0b11 };
                if let Some(filled) = self.pursue(&filler, gap, breadth)? {
                    return Ok(closed(&filled, &constant));
                }
            }
        }
        Ok(None)
    }

    /// The component with a little more in one of its holes.
    pub(super) fn fill(&mut self, rank: &Rank, gap: &Gap, tier: &Tier) -> Result<Option<Rank>> {
        if tier.method != Method::Plain {
            return Ok(None);
        }
        // A whole ranking is compared for each candidate, so fewer can be tried.
        let breadth = Breadth { tries: tier.breadth.tries.div_ceil(20).max(1_000), ..tier.breadth.clone() };
        let lists = self.vocabulary.aggregated.clone();
        for (path, outer) in holes(rank) {
            for own in lists.iter().filter(|own| own.len() <= 1) {
                let scope = self.vocabulary.scope(self.terms, &[&outer[..], own].concat())?;
                let orders = |sort: Sort| {
                    self.vocabulary.orders.on_sort[sort.0 as usize]
                        .iter()
                        .take(ORDERS)
                        .map(|order| order.formula)
                        .collect()
                };
                let own = own.first().map(|&sort| (sort, orders(sort)));
                let mentions = u32::from(own.is_some()) << outer.len().min(31);
                let filler = Filler { rank, path: &path, outer: outer.len(), scope, own, mentions };
                if let Some(filled) = self.pursue(&filler, gap, &breadth)? {
                    return Ok(Some(filled));
                }
            }
        }
        Ok(None)
    }
}
