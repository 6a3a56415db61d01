//! The kinds of component, in the order in which they are tried.

use std::ops::RangeInclusive;

use super::predicates::Breadth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `bin`, `pos`, `dompw` and `domlex`.
    Plain,
    /// These and `domperm`.
    Counting,
    /// Where the first element of a set is.
    Frontier,
    /// Two aggregations, one inside the other, of which one at least is a `domperm`.
    Nested,
}

/// A kind of component to look for.
#[derive(Clone, Debug)]
pub struct Tier {
    pub form: Form,
    pub breadth: Breadth,
}

const fn tier(form: Form, sizes: RangeInclusive<usize>, costs: RangeInclusive<u32>, tries: usize) -> Tier {
    Tier { form, breadth: Breadth { sizes, costs, dearest: u32::MAX, tries } }
}

/// Combinations of the cheapest atoms, which name no particular element.
const GENERIC: Tier =
    Tier { form: Form::Plain, breadth: Breadth { sizes: 2..=3, costs: 4..=6, dearest: 2, tries: 100_000 } };

/// After each new component, the search starts again from the first tier. The cheapest atom, a
/// relation of the variables alone, costs 2.
pub static TIERS: [Tier; 19] = [
    tier(Form::Plain, 1..=1, 2..=2, 1_000),
    GENERIC,
    tier(Form::Plain, 1..=1, 3..=3, 1_000),
    tier(Form::Plain, 1..=2, 4..=4, 100_000),
    tier(Form::Plain, 1..=2, 5..=5, 100_000),
    tier(Form::Plain, 1..=3, 6..=6, 300_000),
    tier(Form::Counting, 1..=2, 2..=5, 100_000),
    tier(Form::Plain, 1..=3, 7..=7, 500_000),
    tier(Form::Frontier, 1..=1, 2..=5, 0),
    tier(Form::Plain, 2..=4, 8..=8, 1_000_000),
    tier(Form::Counting, 1..=3, 6..=7, 500_000),
    tier(Form::Nested, 1..=2, 2..=6, 3_000),
    tier(Form::Counting, 2..=2, 8..=14, 500_000),
    tier(Form::Plain, 3..=4, 9..=9, 3_000_000),
    tier(Form::Counting, 3..=4, 8..=9, 3_000_000),
    tier(Form::Plain, 3..=5, 10..=10, 10_000_000),
    tier(Form::Nested, 1..=3, 7..=8, 50_000),
    tier(Form::Counting, 3..=3, 10..=12, 20_000_000),
    tier(Form::Plain, 4..=6, 11..=12, 20_000_000),
];

/// The tiers that are cheap enough to go through for a better component.
pub const LOOKAHEAD: usize = 6;
