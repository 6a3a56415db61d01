//! The varied attempts at a premise: which facts each selects, and how it steers the loop.
//!
//! The work that the loop needs varies a hundredfold with its costs and with the hypotheses in view, and no choice is best
//! for all premises. So many short attempts settle more than one long one (Gomes, Selman and Kautz, 1998). The first few are
//! those that most often succeed, and the others are drawn from the seed.

use super::facts::{Distances, FactSelection, Others};
use crate::base::tuning;
use crate::instance::Random;
use crate::prover::Tactic;

pub(super) struct Plan {
    pub selection: FactSelection,
    pub distances: Distances,
    pub tactic: Tactic,
}

/// The written facts that are linked to a premise.
pub(super) struct Candidates<'a> {
    /// The likeliest first.
    pub ranked: &'a [u32],
    /// Those that its line names, if it has a `by` clause.
    pub cited: Option<&'a [u32]>,
}

impl Plan {
    pub fn numbered(number: u32, facts: &Candidates, seed: u64) -> Plan {
        let mut random = Random::new(seed.wrapping_mul(1009).wrapping_add(number.into()));
        let selection = match facts.cited {
            // A clause may be wrong or incomplete, so it does not get all the attempts.
            Some(cited) if number % 3 != 2 => FactSelection::only(cited),
            _ => selection(number, facts.ranked, &mut random),
        };
        let tuning = tuning();
        let directed = Distances {
            axioms: tuning.axiom_distance,
            invariants: tuning.invariant_distance,
            facts: tuning.axiom_distance,
        };
        let seed = random.next();
        let (distances, tactic) = match number {
            0 | 2 | 5 => (directed, Tactic { trusting: number != 2, ..Tactic::directed(seed) }),
            1 => (Distances::usual(), Tactic::numbered(2, seed)),
            3 => (Distances { invariants: 0, ..directed }, Tactic::numbered(0, seed)),
            _ => {
                let invariants = random.below(2 * tuning.invariant_distance as usize + 1) as u32;
                let axioms = directed.axioms >> random.below(3);
                (Distances { axioms, invariants, ..directed }, drawn_tactic(seed, &mut random))
            }
        };
        Plan { selection, distances, tactic }
    }
}

/// In turn: all the facts, none, the likeliest few, and a random few.
fn selection(number: u32, ranked: &[u32], random: &mut Random) -> FactSelection {
    let likeliest = |count: usize| FactSelection::only(&ranked[..count.min(ranked.len())]);
    match (number, number % 6) {
        (2 | 5, _) => likeliest(2),
        (3, _) => likeliest(1),
        (4, _) => likeliest(3),
        (_, 0) => likeliest(ranked.len()),
        (_, 1) => likeliest(0),
        (_, 2) => likeliest(1 + random.below(ranked.len().max(1))),
        (_, turn) => {
            let mut near = Vec::new();
            for _ in 0..(turn as usize - 2).min(ranked.len()) {
                let bound = 1 + random.below(ranked.len());
                near.push(ranked[bound - 1 - random.below(bound.div_ceil(2))]);
            }
            let others = if random.below(2) == 0 { Others::Absent } else { Others::Distant };
            FactSelection { near, others }
        }
    }
}

fn drawn_tactic(seed: u64, random: &mut Random) -> Tactic {
    let directed = Tactic::directed(seed);
    let mut up_to = |most: u32| random.below(most as usize + 1) as u32;
    Tactic {
        per_generation: 1 + up_to(directed.per_generation),
        new_element: 1 + up_to(directed.new_element),
        untriggered: directed.untriggered >> up_to(3),
        eager_cost: 1 + up_to(directed.eager_cost),
        batch: (directed.batch >> (2 * up_to(2))).max(1),
        trusting: up_to(2) > 0,
        ..directed
    }
}
