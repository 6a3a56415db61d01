//! What each kind of atom costs: one table for rankings, and one for lemmas. Cheaper candidates are tried first.

use super::atom::AtomClass;
use super::atom::AtomKind::*;
use crate::base::tuning;

/// In a ranking, the cost of a relation of the variables alone. The tiers are written in terms of it, and the searches
/// prune on the assumption that no atom costs less.
pub const CHEAPEST: u32 = 2;

/// The cost in a ranking or a `helpful` formula, to which the terms in place of the variables add theirs. `None` if
/// rankings do without.
pub fn in_rankings(class: AtomClass) -> Option<u32> {
    let cost = match class.kind {
        Relation | Equality | EnumEquality | EnumTest | MutableValue | Definition => CHEAPEST,
        RigidValue | AtomicPart | RigidOrder | Learned => tuning().simple_atom_cost,
        Compared | Adjacency | QuantifiedPart | Guard | ForSome | ComparedValues => {
            tuning().quantified_atom_cost
        }
        CompoundPart | Enabled | ForAll | OtherOrder => tuning().compound_atom_cost,
        Joined => tuning().joined_atom_cost,
        Precedence => tuning().precedence_cost,
        Parameter | Nested { .. } | Comparison | Extreme | Witness { .. } | Assertion | Conserved => {
            return None;
        }
    };
    Some(cost.max(CHEAPEST) + u32::from(class.names_constant))
}

/// The cost of a literal that no lemma may have.
pub const NEVER: u32 = 1 << 16;

/// A lemma forbids a cube. These are an atom's costs there.
pub struct LemmaPrice {
    /// If it has no quantifier: where it is false, and where it is true. `None` if cubes of other atoms say as much.
    pub unquantified: Option<[u32; 2]>,
    /// If it has one.
    pub quantified: Option<u32>,
}

pub fn in_lemmas(class: AtomClass) -> LemmaPrice {
    let plain = tuning().literal_cost;
    let usually = |cost: u32, with_constant: u32| if class.names_constant { with_constant } else { cost };
    let (unquantified, quantified) = match class.kind {
        Relation | EnumTest => (Some([plain; 2]), None),
        // A cube says that two elements are equal by having one variable for both.
        Equality => (Some([3, NEVER]), None),
        Parameter => (Some([3, 1]), None),
        MutableValue | RigidValue => (Some([plain, 3]), None),
        EnumEquality | Comparison => (Some([plain + 1; 2]), None),
        Compared => (Some([plain + 1; 2]), None),
        Conserved => (Some([plain, NEVER]), None),
        Nested { functions } => (Some([plain + functions; 2]), None),
        Definition => (Some([plain + 1; 2]), Some(plain + usually(1, 2))),
        AtomicPart if class.names_constant => (None, Some(plain + 2)),
        AtomicPart => (Some([plain + 1; 2]), Some(plain + 2)),
        Adjacency | QuantifiedPart | Guard | ForSome | ComparedValues => (None, Some(plain + usually(2, 4))),
        CompoundPart | Enabled | ForAll => (None, Some(plain + usually(4, 5))),
        Joined => (None, Some(plain + 5)),
        Extreme => (None, Some(plain + 1)),
        Witness { atoms, in_set } => (None, Some(plain + 2 * atoms - u32::from(in_set))),
        RigidOrder | OtherOrder | Precedence | Learned | Assertion => (None, None),
    };
    LemmaPrice { unquantified, quantified }
}
