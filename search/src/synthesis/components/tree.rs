//! Builds rankings, and edits those with holes.

use kernel::{Binder, Constructor, Sort, Term};
use syntax::Rank;

use crate::instance::measure::anatomy;
use crate::instance::sorts_of;

/// Names for aggregated variables, after `outer` others.
pub fn binders(outer: usize, sorts: &[Sort]) -> Vec<Binder> {
    let name =
        |index: usize| ["x", "y", "z"].get(index).map_or_else(|| format!("x{index}"), |&name| name.into());
    (outer..).zip(sorts).map(|(index, &sort)| Binder { name: name(index), sort }).collect()
}

pub fn bin(formula: Term) -> Rank {
    Rank::Node(Constructor::Bin { formula }, Vec::new())
}

/// `dompw`, or `domlex` if there is an order.
pub fn aggregate(tuple: Vec<Binder>, order: Option<Term>, part: Rank) -> Rank {
    let hints = Vec::new();
    match order {
        _ if tuple.is_empty() => part,
        None => Rank::Node(Constructor::DomPw { tuple, hints }, vec![part]),
        Some(order) => Rank::Node(Constructor::DomLex { tuple, order, hints }, vec![part]),
    }
}

pub fn permuted(tuple: Vec<Binder>, swaps: u32, part: Rank) -> Rank {
    Rank::Node(Constructor::DomPerm { tuple, swaps, hints: Vec::new() }, vec![part])
}

/// The way from the root of a ranking to one of its parts.
pub type Route = Vec<usize>;

/// The holes of a ranking, each with the sorts of the variables aggregated around it.
pub fn holes(rank: &Rank) -> Vec<(Route, Vec<Sort>)> {
    let Rank::Node(constructor, parts) = rank else { return vec![(Vec::new(), Vec::new())] };
    let own = sorts_of(anatomy(constructor).tuple);
    let below = parts
        .iter()
        .enumerate()
        .flat_map(|(index, part)| holes(part).into_iter().map(move |hole| (index, hole)));
    below
        .map(|(index, (route, sorts))| ([&[index], &route[..]].concat(), [&own[..], &sorts].concat()))
        .collect()
}

pub fn lex(parts: Vec<Rank>) -> Rank {
    Rank::Node(Constructor::Lex { parts: parts.len() as u32 }, parts)
}

pub fn replaced(rank: &Rank, route: &[usize], new: Rank) -> Rank {
    let (Rank::Node(constructor, parts), [index, rest @ ..]) = (rank, route) else { return new };
    let mut parts = parts.clone();
    parts[*index] = replaced(&parts[*index], rest, new);
    Rank::Node(constructor.clone(), parts)
}

/// The ranking without its holes, and without a `lex` directly inside another. `None` if only holes are left.
pub fn closed(rank: &Rank, constant: &Rank) -> Option<Rank> {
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
pub fn components(rank: Rank) -> Vec<Rank> {
    match rank {
        Rank::Node(Constructor::Lex { .. }, parts) => parts.into_iter().flat_map(components).collect(),
        other => vec![other],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::fixtures::{NODE, ranking};

    #[test]
    fn holes_are_found_with_their_variables_and_closed() {
        let (mut terms, rank) = ranking("lex(?, lex(bin(on(h)), dompw[x: node](lex(?, ?))))");
        let found = holes(&rank);
        assert_eq!(
            found,
            [(vec![0], vec![]), (vec![1, 1, 0, 0], vec![NODE]), (vec![1, 1, 0, 1], vec![NODE])]
        );

        let [constant, filler] = [terms.or([]).unwrap(), terms.and([]).unwrap()].map(bin);
        let over = |part| aggregate(binders(0, &[NODE]), None, part);
        let written = components(rank.clone()).remove(1);
        assert_eq!(closed(&rank, &constant), Some(lex(vec![written.clone(), over(constant.clone())])));
        let filled = replaced(&rank, &found[2].0, filler.clone());
        assert_eq!(closed(&filled, &constant), Some(lex(vec![written, over(filler)])));
        assert_eq!(closed(&Rank::Hole, &constant), None);
    }
}
