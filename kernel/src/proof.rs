//! The data of a proof. Each term's comment lists its scope: the `Param`s it may use, in order.

use serde::{Deserialize, Serialize};

use crate::statement::{Binder, Formula, Property};
use crate::term::{SortDecl, Symbol, SymbolDecl, Term};
use crate::theory::FiniteSet;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    /// Enums or the integers, numbered after the statement's sorts.
    pub sorts: Vec<SortDecl>,
    /// Numbered after the statement's symbols. Facts give them their meaning, in this order.
    pub symbols: Vec<SymbolDecl>,
    pub facts: Vec<Fact>,
    /// Together with the statement's `safety`, which comes first, these are ρ.
    pub invariants: Vec<Formula>,
    pub arguments: Vec<Argument>,
    /// Shown to be finite in every reachable state. Format 2 has them at the end of the file.
    #[serde(skip)]
    pub finite: Vec<FiniteSet>,
}

/// Something true of every state, which later facts and all other premises may use.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Fact {
    /// Proved from the axioms and the earlier facts. It may be two-state.
    Lemma(Formula),
    /// If `order` is strict and some tuple is a `member`, then some member has none below it.
    /// Scopes: for `order`, `params`, the smaller tuple and the larger; for `member`, `params` and `tuple`.
    Least { params: Vec<Binder>, tuple: Vec<Binder>, order: Term, member: Term },
    /// If the map from `element` to `image`, in one finite sort, is one-to-one, then it is onto.
    /// Scope: `params`, `element`.
    Pigeonhole { params: Vec<Binder>, element: Binder, image: Term },
    /// The symbol's value satisfies `such_that`, if any value does. Scope: its arguments, then the value.
    Witness { symbol: Symbol, such_that: Term },
    /// The symbol equals `body`. Scope: its arguments.
    Define { symbol: Symbol, body: Term },
}

/// The proof of one property: a claim of the statement, or a lemma for later arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Argument {
    pub property: Property,
    /// Earlier arguments for "whenever true, eventually r". Each adds r to the property's
    /// fairness assumptions, with its parameters as the assumption's.
    pub uses: Vec<u32>,
    pub method: Method,
    /// Format 3 has it at the end of the file.
    #[serde(skip)]
    pub phase: Phase,
}

/// What a ranked argument has to do with the *tail* of a fair trace that waits for ever: all of it from some
/// late point on. The default, which is all that formats 1 and 2 have, is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phase {
    /// With one, the argument is a *phase*. It does not prove its property, but that the lemma holds on the tail.
    /// It may be two-state. Scope: the property's parameters.
    #[serde(deserialize_with = "Option::deserialize")]
    pub lemma: Option<Term>,
    /// Earlier phases, whose properties differ from this one only in names. Their lemmas are assumed.
    pub after: Vec<u32>,
    /// The assumptions, in rising order, whose helpfulness follows from the rank alone, whatever the transition.
    /// If there are any, no hint may be for one transition.
    pub uniform: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Method {
    /// A ranking, as its constructor tree in prefix order: each constructor, then its parts.
    ///
    /// `helpful` has a formula for each fairness assumption, then one for each of `uses`; if there are
    /// neither, one for the assumption `true`. In format 2, any further ones await temporal symbols.
    /// In format 3, the ranking may be empty, and then never falls.
    /// Scope: the property's parameters; in `helpful`, then the assumption's.
    Ranked { pending: Vec<Term>, helpful: Vec<Term>, ranking: Vec<Constructor> },
    /// Earlier properties that lead, one after another, from `whenever` to `eventually`.
    Chain(Vec<Link>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Link {
    pub argument: u32,
    /// Rigid terms for that property's parameters, or in format 2 for its first ones.
    /// Scope: this property's parameters.
    pub args: Vec<Term>,
}

/// Terms are one-state. Their scope is the property's parameters, then the tuple of each
/// enclosing `Dom…` constructor, outermost first. An order's scope is the property's parameters,
/// the smaller tuple and the larger tuple.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Constructor {
    /// Falls when the formula becomes false.
    Bin { formula: Term },
    /// The value of the terms, in the order.
    Pos { terms: Vec<Term>, order: Term },
    /// The pointwise product of the parts.
    Pw { parts: u32 },
    /// The lexicographic product of the parts; the first one dominates.
    Lex { parts: u32 },
    /// The first guard that holds, and then its part. There is one part for each guard.
    Lin { guards: Vec<Term> },
    /// The part at every tuple, pointwise.
    DomPw { tuple: Vec<Binder>, hints: Vec<Hint> },
    /// The same, after at most `swaps` exchanges of two tuples.
    DomPerm { tuple: Vec<Binder>, swaps: u32, hints: Vec<Hint> },
    /// The part at every tuple; a smaller tuple dominates.
    DomLex { tuple: Vec<Binder>, order: Term, hints: Vec<Hint> },
    /// The least tuple that satisfies the guard, and then its part. The guard's scope includes the tuple.
    DomLin { tuple: Vec<Binder>, order: Term, guard: Term, hints: Vec<Hint> },
}

/// One choice for an existential of a constructor. Where some hints apply, the existential
/// becomes their disjunction.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hint {
    pub site: Site,
    /// The transition that the hint applies to; `None` for all.
    #[serde(deserialize_with = "Option::deserialize")]
    pub transition: Option<u32>,
    /// Two-state. Scope: the property's parameters; the enclosing tuples as compared before the
    /// step; the same after the step; at `Outweighs`, the tuple that grew; and the parameters of
    /// `transition`.
    pub terms: Vec<Term>,
}

/// The existentials of the constructors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Site {
    /// `DomPw`, `DomPerm`, `DomLex`: a tuple, as it is after the step, whose part is reduced.
    Shrinks,
    /// `DomPerm`: at most `swaps` pairs of tuples, exchanged from first to last.
    Swaps,
    /// `DomLex`: a reduced tuple below one that grew.
    Outweighs,
    /// `DomLin`: the tuple that is least both before and after the step.
    Stays,
    /// `DomLin`: the least tuple before the step, then the least after it.
    Moves,
}

impl Constructor {
    pub fn hints(&self) -> &[Hint] {
        match self {
            Constructor::DomPw { hints, .. }
            | Constructor::DomPerm { hints, .. }
            | Constructor::DomLex { hints, .. }
            | Constructor::DomLin { hints, .. } => hints,
            _ => &[],
        }
    }
}
