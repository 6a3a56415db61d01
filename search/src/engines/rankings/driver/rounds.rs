//! The order in which the search widens.

use crate::base::options::schedules::{PASS, ROUNDS, Round, USUAL_ROUND};
use crate::synthesis::inference::Bound;

/// Which components a search tries first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    Cheapest,
    /// Those that fall on the steps that fairness brings about.
    Focused,
}

impl Preference {
    /// After one pass, the ranking is grown again from all that has been learnt, and invariants may cost more.
    pub fn round(self, number: usize) -> Round {
        let pass = number / PASS;
        let mut round = ROUNDS[number % PASS];
        if pass > 0 {
            round.clause = (ROUNDS[PASS - 1].clause + pass).min(Bound::levels() - 1);
            round.steps = round.steps.max(USUAL_ROUND.steps);
            round.restarts = number.is_multiple_of(PASS);
        }
        match self {
            Preference::Cheapest => round,
            Preference::Focused => {
                Round { focused: true, steps: round.steps.max(USUAL_ROUND.steps), ..round }
            }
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
