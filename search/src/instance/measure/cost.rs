//! What it takes to tabulate and compare a ranking.

use kernel::{Constructor, Terms};
use syntax::Rank;
use syntax::integers::ranked_integer;

use super::anatomy::anatomy;
use crate::base::tuning;
use crate::instance::{count, sorts_of};

/// Whether a ranking has too many tuples at these sizes to be tabulated and compared.
pub(crate) fn is_unwieldy(terms: &Terms, rank: &Rank, sizes: &[u32]) -> bool {
    !tuning().rank_comparisons.admits(comparisons(terms, rank, sizes))
}

fn comparisons(terms: &Terms, rank: &Rank, sizes: &[u32]) -> usize {
    let Rank::Node(constructor, parts) = rank else { return 0 };
    if let (Some(int), Some(_)) = (terms.int(), ranked_integer(terms, constructor)) {
        return count(sizes, &[int]);
    }
    let inner = parts.iter().fold(1usize, |sum, part| sum.saturating_add(comparisons(terms, part, sizes)));
    let width = match constructor {
        Constructor::Pos { terms: tuple, .. } => {
            count(sizes, &tuple.iter().map(|&term| terms.sort(term)).collect::<Vec<_>>())
        }
        _ => count(sizes, &sorts_of(anatomy(constructor).tuple)),
    };
    let each = inner.saturating_mul(width);
    match constructor {
        Constructor::DomPerm { .. } => each.saturating_mul(width),
        _ if anatomy(constructor).ordered => each.saturating_add(width.saturating_pow(3)),
        _ => each,
    }
}
