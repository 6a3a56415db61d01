//! An atom: a formula that lemmas and rankings take as a whole, with its kind and its origin.
//!
//! What is generated depends on the kind, and never on a cost. The costs are in `prices`.

use kernel::{Result, Sort, Term, Terms};

/// A one-state formula whose open variables are the `Param`s that follow the property's.
#[derive(Clone)]
pub struct Template {
    pub formula: Term,
    pub sorts: Vec<Sort>,
}

impl Template {
    /// The property has `first` parameters.
    pub fn at(&self, terms: &mut Terms, first: usize, args: &[Term]) -> Result<Term> {
        let open = terms.params(first, &self.sorts)?;
        terms.replace(self.formula, &open, args)
    }
}

#[derive(Clone)]
pub struct Atom {
    pub template: Template,
    pub class: AtomClass,
}

/// All that a price may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AtomClass {
    pub kind: AtomKind,
    pub origin: AtomOrigin,
    /// Whether it has a mutable constant, such as a scheduled process, where another atom has a variable.
    pub names_constant: bool,
}

/// The part of the model in which an atom was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AtomOrigin {
    Signature,
    Definition,
    /// The property, or what is sketched of its proof.
    Property,
    Transition,
    Invariant,
    /// Search has made it from other atoms.
    Search,
}

/// The form of an atom. Capitals are its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomKind {
    /// `r(X, Y)`.
    Relation,
    /// `X = Y`.
    Equality,
    /// The same, in an enum.
    EnumEquality,
    /// `f(X) = v`, for a value of an enum.
    EnumTest,
    /// `f(X) = Y`, for a mutable function.
    MutableValue,
    /// The same, for an immutable one.
    RigidValue,
    Definition,
    /// A rigid definition with a quantifier. It tends to say "next to", and so to count elements.
    Adjacency,
    /// A subformula of the model that is a relation or an equality.
    AtomicPart,
    /// One that begins with a quantifier.
    QuantifiedPart,
    /// Any other.
    CompoundPart,
    /// What a transition asks of the state that it leaves.
    Guard,
    /// The same, for some values of all its arguments or of all but one.
    Enabled,
    /// `exists y. r(X, y)`.
    ForSome,
    /// `forall y. r(X, y)`.
    ForAll,
    /// `exists y. r(X, y) & p(y)`.
    Joined,
    /// `exists u, v. r(X, u) & r(Y, v) & s(u, v)`, where `r` stands for a function.
    ComparedValues,
    /// A comparison of integers that search has made.
    Compared,
    /// A linear equation that holds in the states of some runs.
    Conserved,

    // Only rankings have these.
    /// An immutable relation or a rigid definition, read as a strict order.
    RigidOrder,
    /// Any other cheap order on a sort.
    OtherOrder,
    /// Some member of one set is below all members of another.
    Precedence,
    /// A formula for which the search for a ranking has asked.
    Learned,

    // Only lemmas have these. A ranking gets the first three by applying other atoms to terms.
    /// `X = p`, for a parameter of the property.
    Parameter,
    /// `r(f(X), Y)`, with so many functions.
    Nested {
        functions: u32,
    },
    /// `f(X) = g(Y)`.
    Comparison,
    /// `exists y. key(X) < key(y)`, and the like.
    Extreme,
    /// Some element satisfies so many atoms. With `in_set`, the first says that it is a member of something.
    Witness {
        atoms: u32,
        in_set: bool,
    },
    /// A written invariant or `pending` formula. Samples are checked against it, but no lemma has it.
    Assertion,
}

impl AtomKind {
    pub fn found_in(self, origin: AtomOrigin) -> AtomClass {
        AtomClass { kind: self, origin, names_constant: false }
    }

    /// How far such an atom is from a bare symbol.
    fn remoteness(self) -> u32 {
        use AtomKind::*;
        match self {
            Relation | Equality | EnumEquality | EnumTest | MutableValue | Definition => 0,
            RigidValue | AtomicPart | RigidOrder | Learned | Parameter | Nested { .. } | Comparison => 1,
            Compared | Conserved | Adjacency | QuantifiedPart | Guard | ForSome | ComparedValues
            | Extreme => 2,
            CompoundPart | Enabled | ForAll | OtherOrder | Precedence => 3,
            Joined | Witness { .. } | Assertion => 4,
        }
    }
}

impl AtomClass {
    fn remoteness(self) -> u32 {
        self.kind.remoteness() + u32::from(self.names_constant)
    }

    /// A formula that arises in two ways keeps the plainer class.
    pub fn is_plainer_than(self, other: AtomClass) -> bool {
        self.remoteness() < other.remoteness()
    }

    /// Whether it is as plain as a relation of variables. More is built on such an atom than on others.
    pub fn is_basic(self) -> bool {
        self.remoteness() == 0
    }
}

impl AtomOrigin {
    pub fn name(self) -> &'static str {
        match self {
            AtomOrigin::Signature => "the signature",
            AtomOrigin::Definition => "definitions",
            AtomOrigin::Property => "the property",
            AtomOrigin::Transition => "transitions",
            AtomOrigin::Invariant => "invariants",
            AtomOrigin::Search => "other atoms",
        }
    }
}
