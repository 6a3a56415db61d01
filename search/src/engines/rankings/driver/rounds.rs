//! The order in which the search widens.

use crate::base::options::schedules::{PASS, ROUNDS, Round, USUAL_ROUND};
use crate::synthesis::inference::Bound;

/// After one pass, the ranking is grown again from all that has been learnt, and invariants may cost more.
pub fn round(number: usize) -> Round {
    let pass = number / PASS;
    let mut round = ROUNDS[number % PASS];
    if pass > 0 {
        round.clause = (ROUNDS[PASS - 1].clause + pass).min(Bound::levels() - 1);
        round.steps = round.steps.max(USUAL_ROUND.steps);
        round.restarts = number.is_multiple_of(PASS);
    }
    round
}
