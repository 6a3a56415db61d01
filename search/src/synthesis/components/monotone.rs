//! One `pw` of the literals that no step makes true, where the usual search would not get through them.
//!
//! If they are many, they would use up a round's components, and each would be followed by a vain search for `helpful`
//! formulas. And no other component aggregates over all the arguments of a wide relation.

use kernel::{Constructor, Op, Result, Sort, Symbol};
use rustc_hash::FxHashSet;
use syntax::Rank;

use super::aggregated::aggregated;
use super::component_search::{ComponentSearch, Gap};
use super::tree::{aggregate, bin, binders};
use crate::base::options::schedules::{LITERALS, WIDEST_SCOPE};
use crate::base::tuning;

/// A rank that every step conserves.
pub fn monotone(search: &mut ComponentSearch) -> Result<Option<Rank>> {
    let mut parts = many_flags(search)?;
    parts.extend(wide_relations(search)?);
    if parts.len() <= 1 {
        return Ok(parts.pop());
    }
    Ok(Some(Rank::Node(Constructor::Pw { parts: parts.len() as u32 }, parts)))
}

fn many_flags(search: &mut ComponentSearch) -> Result<Vec<Rank>> {
    let is_large =
        search.context.terms.symbols().iter().filter(|decl| decl.mutable).count() >= tuning().fewest_flags;
    let mut parts = Vec::new();
    while is_large && !search.context.deadline.passed() {
        let context = &mut *search.context;
        let unreduced = FxHashSet::from_iter(context.samples.unreduced(context.terms, &parts).0);
        let steps = context.samples.steps().list().iter().map(|step| (*step, unreduced.contains(step)));
        let gap = Gap { earlier: &[], steps: steps.collect(), floor: 1 };
        match aggregated(search, &gap, &LITERALS)? {
            Some(offer) if !parts.contains(&offer.rank) => parts.push(offer.rank),
            _ => break,
        }
    }
    if parts.len() < tuning().fewest_flags {
        parts.clear();
    }
    Ok(parts)
}

fn wide_relations(search: &mut ComponentSearch) -> Result<Vec<Rank>> {
    let mut parts = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(search.context.terms.symbols().to_vec()) {
        if !decl.mutable || decl.result != Sort::BOOL || decl.args.len() <= WIDEST_SCOPE {
            continue;
        }
        let first = search.context.first();
        let args = search.context.terms.params(first, &decl.args)?;
        let holds = search.context.terms.add(Op::Now(symbol), args)?;
        for literal in [holds, search.context.terms.not(holds)?] {
            let rank = aggregate(binders(0, &decl.args), None, bin(literal));
            let steps =
                Vec::from_iter(search.context.samples.steps().list().iter().map(|&step| (step, true)));
            if !search.is_barred(&rank)
                && search.reduces_any(&rank, &steps)
                && search.grows(&[], &rank)?.is_none()
            {
                parts.push(rank);
            }
        }
    }
    Ok(parts)
}
