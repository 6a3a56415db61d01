//! The order in which the search widens.

use crate::traces::lasso::Depth;

#[derive(Clone, Copy, Debug)]
pub struct Round {
    /// Which of inference's bounds a found invariant keeps to.
    pub clause: usize,
    /// Literals in a conjunction of a `helpful` formula.
    pub cube: usize,
    /// How many tiers are open.
    pub tiers: usize,
    /// Whether a component must reduce a step of a real run. Other steps may yet be ruled out.
    pub reached_only: bool,
    /// Whether a component that reduces many of the steps that fairness brings about goes first.
    pub focused: bool,
    /// Steps of random runs to add to the samples so far, for each small instance.
    pub steps: usize,
    /// How hard to look for a lasso if the round finds no proof.
    pub lasso: Option<Depth>,
}

pub const ROUNDS: [Round; 7] = [
    Round { clause: 0, cube: 3, tiers: 5, reached_only: true, focused: false, steps: 0, lasso: None },
    Round { clause: 0, cube: 4, tiers: 11, reached_only: false, focused: true, steps: 100, lasso: None },
    Round { clause: 1, cube: 3, tiers: 7, reached_only: true, focused: false, steps: 100, lasso: None },
    Round {
        clause: 2,
        cube: 4,
        tiers: 10,
        reached_only: false,
        focused: false,
        steps: 100,
        lasso: Some(Depth::Medium),
    },
    Round { clause: 2, cube: 4, tiers: 15, reached_only: false, focused: false, steps: 100, lasso: None },
    Round {
        clause: 3,
        cube: 5,
        tiers: 19,
        reached_only: false,
        focused: false,
        steps: 200,
        lasso: Some(Depth::Deep),
    },
    Round { clause: 3, cube: 6, tiers: 23, reached_only: false, focused: false, steps: 300, lasso: None },
];

/// The rounds after this one widen little but the ranking.
pub const LAST_GENERAL: usize = 3;

/// The components that the first round may add, and any other. The first is for rankings that come easily.
pub const COMPONENTS: [usize; 2] = [12, 60];
