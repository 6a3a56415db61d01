//! The order in which the search widens.

use crate::synthesis::inference::BOUNDS;

/// Which components a search tries first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    Cheapest,
    /// Those that fall on the steps that fairness brings about.
    Focused,
}

#[derive(Clone, Copy, Debug)]
pub struct Round {
    /// Which of inference's bounds a found invariant keeps to.
    pub clause: usize,
    /// Literals in a conjunction of a `helpful` formula.
    pub cube: usize,
    /// How many tiers are open.
    pub tiers: usize,
    /// How many components may be added.
    pub components: usize,
    /// Whether a component must reduce a step of a real run. Other steps may yet be ruled out.
    pub reached_only: bool,
    /// Whether a component that reduces many of the steps that fairness brings about goes first.
    pub focused: bool,
    /// Steps of random runs to add to the samples so far, for each small instance.
    pub steps: usize,
    /// Whether the components so far are dropped first. The samples and the invariants always stay.
    pub restarts: bool,
}

const USUAL: Round = Round {
    clause: 0,
    cube: 4,
    tiers: 0,
    components: 60,
    reached_only: false,
    focused: false,
    steps: 100,
    restarts: false,
};

/// The first is for rankings that come easily.
const ROUNDS: [Round; 7] = [
    Round { cube: 3, tiers: 5, components: 12, reached_only: true, steps: 0, ..USUAL },
    Round { tiers: 10, focused: true, ..USUAL },
    Round { clause: 1, cube: 3, tiers: 7, reached_only: true, ..USUAL },
    Round { clause: 2, tiers: 9, ..USUAL },
    Round { clause: 2, tiers: 13, ..USUAL },
    Round { clause: 3, cube: 5, tiers: 16, steps: 200, ..USUAL },
    Round { clause: 3, cube: 6, tiers: 19, steps: 300, ..USUAL },
];

/// The rounds of a brief search.
pub const PASS: usize = ROUNDS.len();
/// The rounds after this one widen little but the ranking.
pub const LAST_GENERAL: usize = 3;
/// In this round, a long search tries the dearest invariants against a state in which a run could stand still.
pub const DESPERATE: usize = 5;

impl Preference {
    /// After one pass, the ranking is grown again from all that has been learnt, and invariants may cost more.
    pub fn round(self, number: usize) -> Round {
        let pass = number / PASS;
        let mut round = ROUNDS[number % PASS];
        if pass > 0 {
            round.clause = (ROUNDS[PASS - 1].clause + pass).min(BOUNDS.len() - 1);
            round.steps = round.steps.max(USUAL.steps);
            round.restarts = number.is_multiple_of(PASS);
        }
        match self {
            Preference::Cheapest => round,
            Preference::Focused => Round { focused: true, steps: round.steps.max(USUAL.steps), ..round },
        }
    }

    /// The two have different samples.
    pub fn seed(self, seed: u64) -> u64 {
        match self {
            Preference::Cheapest => seed,
            Preference::Focused => seed.wrapping_add(1 << 32),
        }
    }
}
