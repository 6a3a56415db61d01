//! The order in which the search widens.

use std::ops::RangeInclusive;

use super::predicates::Breadth;
use crate::traces::lasso::Depth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// `bin`, `pos`, `dompw` and `domlex`.
    Plain,
    /// These and `domperm`.
    Counting,
    /// A plain component in one arm of a `lin`.
    Guarded,
    /// Where the first element of a set is.
    Frontier,
    /// Two aggregations, one inside the other, of which one at least is a `domperm`.
    Nested,
}

/// A kind of component to look for.
#[derive(Clone, Debug)]
pub(super) struct Tier {
    pub method: Method,
    pub breadth: Breadth,
}

const fn tier(
    method: Method,
    sizes: RangeInclusive<usize>,
    costs: RangeInclusive<u32>,
    tries: usize,
) -> Tier {
    Tier { method, breadth: Breadth { sizes, costs, dearest: u32::MAX, tries } }
}

/// Combinations of the cheapest atoms, which name no particular element.
const GENERIC: Tier = Tier {
    method: Method::Plain,
    breadth: Breadth { sizes: 2..=3, costs: 4..=6, dearest: 2, tries: 100_000 },
};

/// After each new component, the search starts again from the first tier. The cheapest atom, a
/// relation of the variables alone, costs 2.
pub(super) static TIERS: [Tier; 23] = [
    tier(Method::Plain, 1..=1, 2..=2, 1_000),
    GENERIC,
    tier(Method::Plain, 1..=1, 3..=3, 1_000),
    tier(Method::Plain, 1..=2, 4..=4, 100_000),
    tier(Method::Plain, 1..=2, 5..=5, 100_000),
    tier(Method::Plain, 1..=3, 6..=6, 300_000),
    tier(Method::Counting, 1..=2, 2..=5, 100_000),
    tier(Method::Plain, 1..=3, 7..=7, 500_000),
    tier(Method::Frontier, 1..=1, 2..=5, 0),
    tier(Method::Guarded, 1..=2, 2..=4, 20_000),
    tier(Method::Plain, 2..=4, 8..=8, 1_000_000),
    tier(Method::Counting, 1..=3, 6..=7, 500_000),
    tier(Method::Nested, 1..=2, 2..=6, 3_000),
    tier(Method::Guarded, 1..=3, 5..=6, 100_000),
    tier(Method::Counting, 2..=2, 8..=14, 500_000),
    tier(Method::Plain, 3..=4, 9..=9, 3_000_000),
    tier(Method::Guarded, 1..=3, 7..=7, 300_000),
    tier(Method::Counting, 3..=4, 8..=9, 3_000_000),
    tier(Method::Plain, 3..=5, 10..=10, 10_000_000),
    tier(Method::Guarded, 2..=4, 8..=8, 1_000_000),
    tier(Method::Nested, 1..=3, 7..=8, 50_000),
    tier(Method::Counting, 3..=3, 10..=12, 20_000_000),
    tier(Method::Plain, 4..=6, 11..=12, 20_000_000),
];

/// The tiers that are cheap enough to go through for a better component.
pub(super) const LOOKAHEAD: usize = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    /// Literals in a strengthening, and in a conjunction of a `helpful` formula.
    pub clause: usize,
    pub cube: usize,
    /// Whether an assumption may cease to be helpful when another step reduces the rank.
    pub lapses: bool,
    /// How many tiers are open.
    pub tiers: usize,
    /// Whether a component must reduce a step of a real run. Other steps may yet be ruled out.
    pub reached_only: bool,
    /// Steps of random runs to add, for each small instance.
    pub steps: usize,
    /// How hard to look for a lasso if the round finds no proof.
    pub lasso: Option<Depth>,
}

pub(super) const ROUNDS: [Round; 7] = [
    Round { clause: 1, cube: 3, lapses: false, tiers: 5, reached_only: true, steps: 100, lasso: None },
    Round { clause: 3, cube: 3, lapses: false, tiers: 7, reached_only: true, steps: 100, lasso: None },
    Round {
        clause: 5,
        cube: 4,
        lapses: false,
        tiers: 10,
        reached_only: false,
        steps: 100,
        lasso: Some(Depth::Medium),
    },
    Round { clause: 5, cube: 4, lapses: true, tiers: 10, reached_only: false, steps: 0, lasso: None },
    Round { clause: 5, cube: 4, lapses: true, tiers: 15, reached_only: false, steps: 100, lasso: None },
    Round {
        clause: 6,
        cube: 5,
        lapses: true,
        tiers: 19,
        reached_only: false,
        steps: 200,
        lasso: Some(Depth::Deep),
    },
    Round { clause: 6, cube: 6, lapses: true, tiers: 23, reached_only: false, steps: 300, lasso: None },
];
