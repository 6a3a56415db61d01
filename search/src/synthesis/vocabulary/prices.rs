//! What each kind of atom costs: one table for rankings, and one for lemmas. Cheaper candidates are tried first.

use super::atom::AtomClass;
use super::atom::AtomKind::*;
use crate::base::tuning;

/// In a ranking, the cost of a relation of the variables alone. No atom costs less.
pub const CHEAPEST: u32 = 2;
/// What a ranking pays besides for an atom that says who moves next.
pub const SCHEDULER_SURCHARGE: u32 = 3;

/// The cost in a ranking or a `helpful` formula, to which the terms in place of the variables add theirs. `None` if
/// rankings do without.
pub fn in_rankings(class: AtomClass) -> Option<u32> {
    let cost = match class.kind {
        Relation | Equality | EnumEquality | EnumTest | MutableValue | Definition => CHEAPEST,
        RigidValue | AtomicPart | RigidOrder | Learned => 3,
        Adjacency | QuantifiedPart | Guard | ForSome | ComparedValues => 4,
        CompoundPart | Enabled | ForAll | OtherOrder => 5,
        Joined => 6,
        Precedence => tuning().precedence_cost,
        Parameter | Nested { .. } | Comparison | Extreme | Witness { .. } | Assertion => {
            return None;
        }
    };
    Some(cost + u32::from(class.names_constant))
}

/// In a lemma, the cost of a relation of variables.
const PLAIN: u32 = 4;
/// The cost of a literal that no lemma may have.
pub const NEVER: u32 = 1 << 16;
/// What a lemma pays besides for an atom whose quantifier is not outermost; for a further quantifier around an
/// atom; and for a zero that only the inits mention.
pub const INNER_QUANTIFIER_SURCHARGE: u32 = 1;
pub const FURTHER_QUANTIFIER_SURCHARGE: u32 = 1;
pub const IDLE_ZERO_SURCHARGE: u32 = 2 * PLAIN;

/// A lemma forbids a cube. These are an atom's costs there.
pub struct LemmaPrice {
    /// If it has no quantifier: where it is false, and where it is true. `None` if cubes of other atoms say as much.
    pub unquantified: Option<[u32; 2]>,
    /// If it has one.
    pub quantified: Option<u32>,
}

pub fn in_lemmas(class: AtomClass) -> LemmaPrice {
    let usually = |cost: u32, with_constant: u32| if class.names_constant { with_constant } else { cost };
    let (unquantified, quantified) = match class.kind {
        Relation | EnumTest => (Some([PLAIN; 2]), None),
        // A cube says that two elements are equal by having one variable for both.
        Equality => (Some([3, NEVER]), None),
        Parameter => (Some([3, 1]), None),
        MutableValue | RigidValue => (Some([PLAIN, 3]), None),
        EnumEquality | Comparison => (Some([PLAIN + 1; 2]), None),
        Nested { functions } => (Some([PLAIN + functions; 2]), None),
        Definition => (Some([PLAIN + 1; 2]), Some(PLAIN + usually(1, 2))),
        AtomicPart if class.names_constant => (None, Some(PLAIN + 2)),
        AtomicPart => (Some([PLAIN + 1; 2]), Some(PLAIN + 2)),
        Adjacency | QuantifiedPart | Guard | ForSome | ComparedValues => (None, Some(PLAIN + usually(2, 4))),
        CompoundPart | Enabled | ForAll => (None, Some(PLAIN + usually(4, 5))),
        Joined => (None, Some(PLAIN + 5)),
        Extreme => (None, Some(PLAIN + 1)),
        Witness { atoms, in_set } => (None, Some(PLAIN + 2 * atoms - u32::from(in_set))),
        RigidOrder | OtherOrder | Precedence | Learned | Assertion => (None, None),
    };
    LemmaPrice { unquantified, quantified }
}
