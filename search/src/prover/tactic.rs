//! What steers the instantiation loop: mostly, what an instance costs.

use crate::base::tuning;

/// An instance that the assignment contradicts costs 0. Any other costs 1, plus its surcharges.
#[derive(Clone, Copy, Debug)]
pub struct Tactic {
    pub seed: u64,
    /// For each instantiation that it took to make its arguments.
    pub per_generation: u32,
    /// The same, for an instance that makes no new element.
    pub per_generation_within: u32,
    /// If it makes a new element.
    pub new_element: u32,
    /// If some variable is in no application that exists already.
    pub untriggered: u32,
    /// Instances up to this cost are added even when there are cheaper ones.
    pub eager_cost: u32,
    /// Once a cost has been needed, `eager_cost` rises to this much less.
    pub lag: u32,
    /// The most instances of one conjunct in one round.
    pub batch: usize,
    /// The loop gives up rather than make terms of a later generation.
    pub generations: u32,
    /// The solver makes a universal formula true when it has the choice, which needs no new element.
    pub trusting: bool,
    /// The axioms of a strict total order are instantiated only along cycles.
    pub lazy_orders: bool,
}

impl Tactic {
    /// For the first, short attempt. It takes more instances at once, which settles easy
    /// implications in fewer rounds but can bury hard ones.
    pub fn opening(seed: u64) -> Tactic {
        Tactic { eager_cost: tuning().opening_eager_cost, ..Tactic::numbered(0, seed) }
    }

    /// For an attempt in which most hypotheses are distant. It follows the terms that exist, and never grows eager.
    pub fn directed(seed: u64) -> Tactic {
        let tuning = tuning();
        Tactic {
            per_generation_within: 1,
            untriggered: tuning.directed_untriggered_cost,
            eager_cost: tuning.opening_eager_cost,
            lag: u32::MAX,
            ..Tactic::numbered(0, seed)
        }
    }

    /// The tactics of a portfolio, best first.
    pub fn numbered(number: u32, seed: u64) -> Tactic {
        let tuning = tuning();
        let first = Tactic {
            seed: seed.wrapping_mul(1009).wrapping_add(u64::from(number)),
            per_generation: tuning.generation_cost,
            per_generation_within: tuning.generation_cost,
            new_element: tuning.new_element_cost,
            untriggered: tuning.untriggered_cost,
            eager_cost: tuning.eager_cost,
            lag: tuning.eager_lag,
            batch: tuning.instance_batch,
            generations: u32::MAX,
            trusting: false,
            lazy_orders: tuning.lazy_orders,
        };
        match number % 3 {
            0 => first,
            1 => Tactic { untriggered: 0, eager_cost: 2, batch: tuning.large_instance_batch, ..first },
            _ => Tactic {
                per_generation: 1,
                per_generation_within: 1,
                new_element: 2,
                trusting: true,
                ..first
            },
        }
    }

    /// The least that an instance can cost if the assignment does not contradict it.
    pub fn least_cost(&self, generation: u32) -> u32 {
        self.cost(generation, false, true).min(self.cost(generation, true, true))
    }

    pub fn cost(&self, generation: u32, makes_element: bool, triggered: bool) -> u32 {
        1 + (if makes_element { self.per_generation } else { self.per_generation_within }) * generation
            + self.new_element * u32::from(makes_element)
            + self.untriggered * u32::from(!triggered)
    }
}
