//! The schedules of the search for a ranking: the tiers, which are the kinds of component in the order in which they
//! are tried, and the rounds, in which the search widens.
//!
//! Their rows are more than numbers and refer to each other by position, so `--tune` does not set them.

use std::ops::RangeInclusive;

/// The formulas that one tier goes through.
#[derive(Clone, Debug)]
pub struct Breadth {
    /// How many literals a formula has, and what they cost together.
    pub sizes: RangeInclusive<usize>,
    pub costs: RangeInclusive<u32>,
    /// What one literal may cost.
    pub dearest: u32,
    /// Formulas of one size to try, at most.
    pub tries: usize,
}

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
    /// That a set is not yet empty.
    Emptiness,
    /// The values of an array and of a register, in the multiset order.
    Multiset,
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

/// The most variables over which formulas are enumerated with success.
pub const WIDEST_SCOPE: usize = 3;

/// Single literals that name no element but an enum's value.
pub static LITERALS: Tier = tier(Form::Plain, 1..=1, 2..=3, 1_000);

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

/// The further tiers of a directed search, each with the number of the tier that it goes before.
pub static DIRECTED_TIERS: [(usize, Tier); 3] = [
    (1, tier(Form::Multiset, 0..=0, 0..=0, 0)),
    (5, tier(Form::Emptiness, 2..=2, 4..=5, 100_000)),
    (5, tier(Form::Frontier, 1..=1, 2..=5, 0)),
];

#[derive(Clone, Copy, Debug)]
pub struct Round {
    /// The level of `lemma_costs` that a found invariant keeps to.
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

pub const USUAL_ROUND: Round = Round {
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
pub const ROUNDS: [Round; 7] = [
    Round { cube: 3, tiers: 5, components: 12, reached_only: true, steps: 0, ..USUAL_ROUND },
    Round { tiers: 10, focused: true, ..USUAL_ROUND },
    Round { clause: 1, cube: 3, tiers: 7, reached_only: true, ..USUAL_ROUND },
    Round { clause: 2, tiers: 9, ..USUAL_ROUND },
    Round { clause: 2, tiers: 13, ..USUAL_ROUND },
    Round { clause: 3, cube: 5, tiers: 16, steps: 200, ..USUAL_ROUND },
    Round { clause: 3, cube: 6, tiers: 19, steps: 300, ..USUAL_ROUND },
];

/// The rounds of a brief search.
pub const PASS: usize = ROUNDS.len();
/// A directed search begins with this round. The other search has by then tried for a ranking that comes easily.
pub const FIRST_DIRECTED: usize = 1;
/// The rounds after this one widen little but the ranking.
pub const LAST_GENERAL: usize = 3;
/// In this round, a long search tries the dearest invariants against a state in which a run could stand still.
pub const DESPERATE: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PhaseForm {
    /// A symbol moves only one way.
    Monotone,
    /// It does so within a set that has settled.
    MonotoneInSets,
    /// No lemma, but an atom for the first of a set that has settled.
    First,
    /// No lemma, but a narrower case to dwell on: by a temporal formula, or by any that has settled.
    TemporalCase,
    SettledCase,
    /// An assumption would starve in a cube.
    Starving,
    /// A cube only shrinks, or only grows.
    Settling,
    /// A component of a ranking, which may follow an order, from so many of its tiers as `variables` says.
    Ordered,
}

/// A kind of lemma for a phase.
#[derive(Clone, Copy, Debug)]
pub struct PhaseTier {
    pub form: PhaseForm,
    /// The most that one of its atoms may cost; and all of them together.
    pub atom_cost: u32,
    pub price: u32,
    /// The most variables of a set that settles; and how many one that starves has beyond its assumption's.
    pub variables: usize,
    /// The thousandths of the tail that it must take away, while a later tier may have a better one.
    pub gain: usize,
    /// The milliseconds of work for one search.
    pub effort: u64,
    /// Whether invariants are sought for its lemmas at once. Otherwise those that need any wait for a later tier.
    pub infers: bool,
}

const fn starving(atom_cost: u32, price: u32, variables: usize, gain: usize, effort: u64) -> PhaseTier {
    PhaseTier { form: PhaseForm::Starving, atom_cost, price, variables, gain, effort, infers: true }
}

const fn settling(atom_cost: u32, price: u32, variables: usize, gain: usize, effort: u64) -> PhaseTier {
    PhaseTier { form: PhaseForm::Settling, atom_cost, price, variables, gain, effort, infers: true }
}

/// After each new lemma, the search starts again from the first tier.
pub const PHASE_TIERS: [PhaseTier; 23] = [
    PhaseTier { form: PhaseForm::Monotone, infers: false, ..settling(0, 6, 0, 0, 0) },
    starving(3, 5, 0, 0, 5),
    settling(3, 3, 1, 0, 5),
    PhaseTier { form: PhaseForm::MonotoneInSets, infers: false, ..settling(0, 5, 0, 0, 0) },
    PhaseTier { form: PhaseForm::TemporalCase, infers: false, ..settling(0, 0, 0, 0, 0) },
    settling(3, 9, 0, 0, 10),
    settling(4, 5, 2, 20, 20),
    PhaseTier { form: PhaseForm::First, infers: false, ..settling(0, 0, 0, 0, 0) },
    settling(3, 5, 3, 1, 20),
    starving(5, 8, 0, 3, 10),
    starving(3, 6, 1, 3, 10),
    PhaseTier { form: PhaseForm::Ordered, ..settling(0, 6, 4, 0, 0) },
    settling(5, 8, 2, 3, 100),
    PhaseTier { form: PhaseForm::SettledCase, infers: false, ..settling(0, 0, 0, 0, 0) },
    starving(5, 11, 0, 5, 30),
    starving(5, 8, 1, 5, 20),
    PhaseTier { form: PhaseForm::Ordered, ..settling(0, 9, 10, 0, 0) },
    settling(7, 8, 3, 0, 200),
    starving(7, 12, 0, 0, 100),
    settling(5, 12, 3, 2, 1_000),
    starving(7, 12, 1, 0, 300),
    starving(7, 16, 0, 0, 1_000),
    settling(7, 14, 3, 0, 3_000),
];

#[derive(Clone, Copy, Debug)]
pub struct PhaseRound {
    /// The level of `lemma_costs` that a found invariant keeps to.
    pub clause: usize,
    /// How many tiers are open.
    pub tiers: usize,
    /// The counterexamples to lemmas after which it ends.
    pub refutations: usize,
    /// Whether lemmas are taken on credit. Invariants are then sought only for those that a complete plan needs.
    pub on_credit: bool,
    /// Whether only [`PLAIN_PHASE_TIERS`] are open once no reachable sample is left in the tail. What is missing then is
    /// most likely an invariant.
    pub trusts_runs: bool,
}

const fn eager(clause: usize, tiers: usize, refutations: usize) -> PhaseRound {
    PhaseRound { clause, tiers, refutations, on_credit: false, trusts_runs: false }
}

const fn lazy(clause: usize, tiers: usize, refutations: usize) -> PhaseRound {
    PhaseRound { on_credit: true, trusts_runs: true, ..eager(clause, tiers, refutations) }
}

/// Dear invariants are slow to find, and most lemmas turn out not to be needed. But a plan on credit may rest on an
/// accident of the samples. So the two ways take turns.
pub const PHASE_ROUNDS: [PhaseRound; 9] = [
    PhaseRound { trusts_runs: true, ..eager(0, 13, 20) },
    lazy(1, 16, 15),
    eager(0, 16, 80),
    lazy(2, 19, 20),
    eager(1, 19, 100),
    lazy(3, 21, 40),
    eager(2, 21, 100),
    lazy(4, 23, 100),
    lazy(5, 23, 200),
];

/// The first tiers, which are cheap.
pub const PLAIN_PHASE_TIERS: usize = 11;
