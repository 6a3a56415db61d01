//! Groups the arms of a long `lin`.
//!
//! The formulas of a `lin` with n arms have a size of n², for each transition. A `lin` of `lin`s, each under the disjunction of
//! its guards, picks the same arm and orders the arms in the same way, and its formulas have a size of about n.

use kernel::{Constructor, Result, Term, Terms, limits};
use syntax::Rank;

use crate::base::is_unbounded;
use crate::base::tuning;
use crate::instance::measure::anatomy;

/// The arms of each `lin` in that tree.
const BRANCHING: usize = 3;

/// A ranking with the same meaning.
pub(super) fn balanced(terms: &mut Terms, rank: &Rank) -> Result<Rank> {
    let grouped = regrouped(terms, rank)?;
    Ok(if depth(&grouped) < limits::RANKING_DEPTH { grouped } else { rank.clone() })
}

fn depth(rank: &Rank) -> usize {
    match rank {
        Rank::Hole => 1,
        Rank::Node(_, parts) => 1 + parts.iter().map(depth).max().unwrap_or(0),
    }
}

fn regrouped(terms: &mut Terms, rank: &Rank) -> Result<Rank> {
    let Rank::Node(constructor, parts) = rank else { return Ok(Rank::Hole) };
    // There the kernel reads from the first guard that a set is finite.
    if anatomy(constructor).tuple.iter().any(|binder| is_unbounded(terms, binder.sort)) {
        return Ok(rank.clone());
    }
    let parts = parts.iter().map(|part| regrouped(terms, part)).collect::<Result<Vec<_>>>()?;
    match constructor {
        Constructor::Lin { guards } if guards.len() > tuning().longest_lin => {
            Ok(joined(terms, guards, &parts)?.1)
        }
        _ => Ok(Rank::Node(constructor.clone(), parts)),
    }
}

/// One arm that does the job of these: its guard, and its rank.
fn joined(terms: &mut Terms, guards: &[Term], parts: &[Rank]) -> Result<(Term, Rank)> {
    if let ([guard], [part]) = (guards, parts) {
        return Ok((*guard, part.clone()));
    }
    let width = guards.len().div_ceil(BRANCHING);
    let groups = guards.chunks(width).zip(parts.chunks(width));
    let arms = groups.map(|(guards, parts)| joined(terms, guards, parts));
    let (guards, parts): (Vec<Term>, Vec<Rank>) = arms.collect::<Result<_>>()?;
    Ok((terms.or(guards.clone())?, Rank::Node(Constructor::Lin { guards }, parts)))
}
