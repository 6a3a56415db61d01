//! Finds a short conjunction of literals that holds at one point and fails at others.

use super::prices::CHEAPEST;
use super::scope::{Point, ScopeAtom, ScopeLiteral};
use crate::base::{tuning, work};
use crate::instance::ones;

/// What a literal adds to a conjunction's cost. Dear atoms have quantifiers, and the prover does
/// better with two plain ones.
fn weight(cost: u32) -> u32 {
    1 + cost + cost.saturating_sub(3)
}

/// What a conjunction must satisfy.
pub struct Demands<'a> {
    pub atoms: &'a [ScopeAtom],
    /// The atoms that it may use.
    pub allowed: Point,
    /// Points at which it must fail.
    pub excluded: &'a [Point],
    /// If it holds at the first point of a pair, it must hold at the second.
    pub closed_under: &'a [(Point, Point)],
    /// How many targets share the effort.
    pub targets: usize,
}

pub struct Conjunction {
    pub literals: Vec<ScopeLiteral>,
    pub cost: u32,
    /// The point for which it was made.
    pub target: Point,
}

fn meets(one: &Point, other: &Point) -> bool {
    one.iter().zip(other).fold(0, |common, (one, other)| common | one & other) != 0
}

fn size(set: &Point) -> u32 {
    set.iter().map(|word| word.count_ones()).sum()
}

fn members(set: Point) -> impl Iterator<Item = usize> {
    (0..).zip(set).flat_map(|(word, bits): (usize, u64)| ones(bits).map(move |bit| 64 * word + bit))
}

/// The cheapest conjunction found that holds at `target`, has at most `most` literals, and costs
/// less than `below`.
///
/// Its literals are those of the target, so it fails at a point exactly when it uses an atom on
/// which that point differs from the target. That makes this a search for a hitting set.
pub fn separate(demands: &Demands, target: &Point, most: usize, below: u32) -> Option<Conjunction> {
    let differences = |point: &Point| -> Point {
        std::array::from_fn(|word| (point[word] ^ target[word]) & demands.allowed[word])
    };
    work::spend((demands.excluded.len() + demands.closed_under.len()) as u64 / 3);
    let mut to_hit = Vec::with_capacity(demands.excluded.len());
    for point in demands.excluded {
        let set = differences(point);
        if set == Point::default() {
            return None;
        }
        to_hit.push((size(&set), set));
    }
    to_hit.sort_unstable_by_key(|&(size, _)| size);
    let mut pairs: Vec<_> =
        demands.closed_under.iter().map(|(from, to)| (differences(from), differences(to))).collect();
    pairs.sort_by_cached_key(|(from, _)| size(from));
    let to_hit = to_hit.into_iter().map(|(_, set)| set).collect();
    let mut search = Branching {
        atoms: demands.atoms,
        to_hit,
        pairs,
        best: None,
        below,
        branches: tuning().conjunction_branches.min(tuning().all_conjunction_branches / demands.targets),
    };
    for literals in 0..=most {
        search.extend(Point::default(), Point::default(), 0, 0, literals);
    }
    let chosen = search.best?;
    let literals = members(chosen)
        .map(|atom| ScopeLiteral { atom, positive: ScopeLiteral { atom, positive: true }.holds(target) });
    Some(Conjunction { literals: literals.collect(), cost: search.below, target: *target })
}

/// Branch and bound over sets that are all known in advance, and fit in a few words.
struct Branching<'a> {
    atoms: &'a [ScopeAtom],
    /// Smallest first.
    to_hit: Vec<Point>,
    /// Branching the second set of a pair obliges to hit the first.
    pairs: Vec<(Point, Point)>,
    best: Option<Point>,
    below: u32,
    branches: usize,
}

impl Branching<'_> {
    /// The sets before `from` are hit. Other branches cover the `tried` atoms.
    fn extend(&mut self, chosen: Point, mut tried: Point, from: usize, cost: u32, room: usize) {
        let from = from + self.to_hit[from..].iter().take_while(|set| meets(set, &chosen)).count();
        let obliged = || {
            self.pairs
                .iter()
                .find(|(from, to)| !meets(from, &chosen) && meets(to, &chosen))
                .map(|pair| &pair.0)
        };
        let Some(&(mut options)) = self.to_hit.get(from).or_else(obliged) else {
            if cost < self.below {
                (self.best, self.below) = (Some(chosen), cost);
            }
            return;
        };
        if room == 0 {
            return;
        }
        options.iter_mut().zip(tried).for_each(|(options, tried)| *options &= !tried);
        // The last atom must hit all the sets that are left.
        for set in self.to_hit[from..].iter().take_while(|_| room == 1).filter(|set| !meets(set, &chosen)) {
            options.iter_mut().zip(set).for_each(|(options, set)| *options &= set);
            if options == Point::default() {
                return;
            }
        }
        for atom in members(options) {
            let cost = cost + weight(self.atoms[atom].cost);
            if cost + weight(CHEAPEST) * (room as u32 - 1) >= self.below || self.branches == 0 {
                return;
            }
            self.branches -= 1;
            work::spend(6);
            let mut more = chosen;
            more[atom / 64] |= 1 << (atom % 64);
            self.extend(more, tried, from, cost, room - 1);
            tried[atom / 64] |= 1 << (atom % 64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The atoms of the cheapest conjunction that holds where all four atoms do.
    fn separating(excluded: &[u64], closed_under: &[(u64, u64)], most: usize) -> Option<Vec<usize>> {
        let formula = kernel::Terms::new(u64::MAX).and([]).unwrap();
        let atoms = [2, 2, 3, 7].map(|cost| ScopeAtom { formula, cost, variables: 0, rigid: false });
        let point = |bits: u64| [bits, 0, 0, 0];
        let excluded: Vec<Point> = excluded.iter().copied().map(point).collect();
        let pairs: Vec<_> = closed_under.iter().map(|&(from, to)| (point(from), point(to))).collect();
        let demands = Demands {
            atoms: &atoms,
            allowed: point(0b1111),
            excluded: &excluded,
            closed_under: &pairs,
            targets: 1,
        };
        let conjunction = separate(&demands, &point(0b1111), most, u32::MAX)?;
        Some(conjunction.literals.iter().map(|literal| literal.atom).collect())
    }

    #[test]
    fn two_plain_literals_beat_a_dear_one_if_there_is_room() {
        assert_eq!(separating(&[0b0110, 0b0101], &[], 2), Some(vec![0, 1]));
        assert_eq!(separating(&[0b0110, 0b0101], &[], 1), Some(vec![3]));
        assert_eq!(separating(&[0b1111], &[], 4), None);
    }

    #[test]
    fn a_conjunction_is_closed_under_the_pairs() {
        assert_eq!(separating(&[0b1110], &[], 2), Some(vec![0]));
        assert_eq!(separating(&[0b1110], &[(0b1011, 0b1010)], 2), Some(vec![0, 2]));
    }
}
