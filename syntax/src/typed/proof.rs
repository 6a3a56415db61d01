//! Facts, ghosts, and the argument for a property, with its ranking.
//!
//! Whatever stands in a property's proof block may use the block's variables: the property's
//! [`super::Property::all_params`], and then those of its [`Fix`].

use super::{
    Callee, DefinitionId, Expr, FormulaId, Name, PropertyId, Reference, Set, Site, SymbolId, VariableId,
};
use crate::source::Span;

/// What all arguments share.
#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// Each may use the symbols of the earlier ones.
    pub facts: Vec<Fact>,
    pub invariants: Vec<FormulaId>,
    pub citations: Vec<Citation>,
}

/// Advice to search: the facts that the premises of a line need.
#[derive(Clone, Debug)]
pub struct Citation {
    pub line: CitingLine,
    /// Positions among the proof's facts.
    pub facts: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum CitingLine {
    /// A lemma, an invariant, or a `safety` or `always` claim.
    Formula(FormulaId),
    Pending(PropertyId, u32),
    /// Any `helpful` or `await` line of the property's proof.
    Helpful(PropertyId),
    Rank(PropertyId),
    /// The same in the phase at this position.
    PhaseHelpful(PropertyId, usize),
    PhaseRank(PropertyId, usize),
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub block: Option<PropertyId>,
    pub kind: FactKind,
}

/// The first five are those of [`kernel::Fact`].
#[derive(Clone, Debug)]
pub enum FactKind {
    Lemma(FormulaId),
    Least {
        set: Set,
        order: Order,
    },
    Pigeonhole {
        params: Vec<VariableId>,
        element: VariableId,
        image: Expr,
    },
    Witness {
        introduced: Introduced,
        value: VariableId,
        such_that: Expr,
    },
    Defined {
        introduced: Introduced,
        body: Expr,
    },
    Ghost(Ghost),
    /// The set is finite in every reachable state. What a step adds to it is `within` that formula.
    Finite {
        set: Set,
        within: Option<Expr>,
    },
}

/// The symbol that a fact gives a meaning. Its arguments are `supplied`, and then `params`.
#[derive(Clone, Debug)]
pub struct Introduced {
    pub symbol: SymbolId,
    /// The variables of the block that the fact uses, in the block's order.
    pub supplied: Vec<VariableId>,
    pub params: Vec<VariableId>,
    /// The [`super::Body::Shorthand`] by which the block names it.
    pub shorthand: Option<DefinitionId>,
}

/// A symbol that records something of the past. A transition without an update leaves it unchanged.
#[derive(Clone, Debug)]
pub struct Ghost {
    pub symbol: SymbolId,
    pub params: Vec<VariableId>,
    pub start: Expr,
    pub updates: Vec<(Heading, Expr)>,
}

/// A transition, with a variable for each of its parameters, or else for none.
#[derive(Clone, Debug)]
pub struct Heading {
    pub transition: Reference<DefinitionId>,
    pub params: Vec<VariableId>,
}

#[derive(Clone, Debug)]
pub struct Order {
    pub kind: OrderKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum OrderKind {
    Less,
    Greater,
    /// A relation, with any arguments that come before the smaller tuple and the larger one.
    Relation {
        callee: Callee,
        leading: Vec<Expr>,
    },
}

/// The proof of one property.
#[derive(Clone, Debug)]
pub struct Argument {
    pub span: Span,
    pub fix: Option<Fix>,
    /// Properties of the form "whenever true, eventually r", each of which serves as fairness.
    pub uses: Vec<Reference<PropertyId>>,
    /// Only a ranked method has any. It is then about the tail on which all their lemmas hold.
    pub phases: Vec<Phase>,
    pub method: Method,
}

/// That a formula holds from some point on, if a fair trace waits for ever. It may assume the phases before it.
#[derive(Clone, Debug)]
pub struct Phase {
    pub label: Option<Name>,
    /// It may be two-state.
    pub lemma: Expr,
    pub helpful: Vec<Helpful>,
    pub awaits: Vec<Await>,
    /// `None` for the empty ranking, which never falls.
    pub rank: Option<Rank>,
}

/// Values that are chosen when the wait begins, and what holds of them then.
#[derive(Clone, Debug)]
pub struct Fix {
    pub variables: Vec<VariableId>,
    pub formula: Expr,
}

#[derive(Clone, Debug)]
pub enum Method {
    Ranked { pending: Vec<Expr>, helpful: Vec<Helpful>, awaits: Vec<Await>, rank: Rank },
    Chain(Vec<Link>),
}

/// When a fair step reduces the rank.
#[derive(Clone, Debug)]
pub struct Helpful {
    /// A position among the property's assumptions that are fairness, followed by the argument's `uses`. If
    /// there are neither, 0 is the assumption `true`.
    pub assumption: Reference<usize>,
    /// One for each parameter of the assumption, or else none.
    pub params: Vec<VariableId>,
    pub formula: Expr,
}

/// An `eventually` or `until` formula whose fulfilment reduces the rank, `when` that holds.
#[derive(Clone, Debug)]
pub struct Await {
    pub params: Vec<VariableId>,
    pub formula: Expr,
    pub when: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub property: Reference<PropertyId>,
    /// For the first of its parameters.
    pub args: Vec<Expr>,
}

/// As [`kernel::Constructor`], with holes for search to fill.
#[derive(Clone, Debug)]
pub enum Rank {
    Hole,
    Bin(Expr),
    Pos(Vec<Expr>, Order),
    Pw(Vec<Rank>),
    Lex(Vec<Rank>),
    Lin(Vec<(Expr, Rank)>),
    Dom(Box<Aggregate>),
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub span: Span,
    pub tuple: Vec<VariableId>,
    pub kind: Aggregation,
    /// Only the tuples of which this holds count.
    pub within: Option<Expr>,
    pub part: Rank,
    pub hints: Vec<Hint>,
}

/// An order may not use aggregated variables.
#[derive(Clone, Debug)]
pub enum Aggregation {
    Pw,
    Perm { swaps: u32 },
    Lex(Order),
    Lin { order: Order, guard: Expr },
}

impl Aggregation {
    pub fn keyword(&self) -> &'static str {
        match self {
            Aggregation::Pw => "dompw",
            Aggregation::Perm { .. } => "domperm",
            Aggregation::Lex(_) => "domlex",
            Aggregation::Lin { .. } => "domlin",
        }
    }
}

/// Its terms may use the aggregate's own tuple only at [`Site::Outweighs`].
#[derive(Clone, Debug)]
pub struct Hint {
    pub span: Span,
    pub site: Site,
    /// `None` for all transitions.
    pub heading: Option<Heading>,
    /// Its tuples, one after another.
    pub terms: Vec<Expr>,
}
