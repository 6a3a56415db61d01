//! The order in which the search widens.

use std::ops::RangeInclusive;

use super::predicates::Breadth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// `bin`, `pos`, `dompw` and `domlex`.
    Plain,
    /// These and `domperm`.
    Counting,
    /// A plain component in one arm of a `lin`.
    Guarded,
    /// `domlin`.
    Least,
}

/// A kind of component to look for.
#[derive(Clone, Debug)]
pub(super) struct Tier {
    pub method: Method,
    /// How many variables it aggregates.
    pub variables: RangeInclusive<usize>,
    pub breadth: Breadth,
}

const fn tier(method: Method, variables: RangeInclusive<usize>, size: usize, literals: usize) -> Tier {
    let window = match size {
        1 => usize::MAX,
        2 => 96,
        _ => 48,
    };
    Tier { method, variables, breadth: Breadth { size, literals, window } }
}

/// After each new component, the search starts again from the first tier.
pub(super) static TIERS: [Tier; 18] = [
    tier(Method::Plain, 0..=1, 1, 512),
    tier(Method::Plain, 2..=3, 1, 512),
    tier(Method::Plain, 0..=1, 2, 200),
    tier(Method::Counting, 1..=2, 1, 512),
    tier(Method::Plain, 2..=3, 2, 160),
    tier(Method::Counting, 0..=1, 2, 512),
    tier(Method::Guarded, 0..=2, 1, 512),
    tier(Method::Least, 1..=1, 1, 512),
    tier(Method::Guarded, 0..=1, 2, 100),
    tier(Method::Counting, 2..=3, 2, 400),
    tier(Method::Plain, 0..=1, 3, 100),
    tier(Method::Plain, 2..=3, 3, 80),
    tier(Method::Guarded, 2..=2, 2, 100),
    tier(Method::Counting, 0..=1, 3, 240),
    tier(Method::Plain, 0..=1, 4, 44),
    tier(Method::Guarded, 0..=1, 3, 60),
    tier(Method::Counting, 2..=3, 3, 160),
    tier(Method::Plain, 0..=2, 5, 20),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    /// Literals in a strengthening, and in a conjunction of a `helpful` formula.
    pub clause: usize,
    pub cube: usize,
    /// How many tiers are open.
    pub tiers: usize,
    /// Steps of random runs to add, for each small instance.
    pub steps: usize,
}

pub(super) const ROUNDS: [Round; 5] = [
    Round { clause: 1, cube: 3, tiers: 5, steps: 100 },
    Round { clause: 3, cube: 3, tiers: 9, steps: 150 },
    Round { clause: 4, cube: 4, tiers: 12, steps: 200 },
    Round { clause: 4, cube: 5, tiers: 15, steps: 200 },
    Round { clause: 5, cube: 5, tiers: 18, steps: 300 },
];
