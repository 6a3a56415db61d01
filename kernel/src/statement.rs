//! What a certificate claims.
//!
//! A *trace* is an infinite sequence of states over one domain, in which finite sorts are finite
//! and immutable symbols never change. Every state satisfies the axioms and the formulas of the
//! derived relations, the first one satisfies the inits, and each step satisfies a transition.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::term::{Founded, Sort, SortDecl, Symbol, SymbolDecl, Term};

/// Format 1 has no place for the fields that serde skips, and format 2 has them at the end of the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    pub sorts: Vec<SortDecl>,
    pub symbols: Vec<SymbolDecl>,
    /// Over immutable symbols only.
    pub axioms: Vec<Formula>,
    pub derived: Vec<Derived>,
    pub inits: Vec<Formula>,
    pub transitions: Vec<Transition>,
    /// Claimed of every reachable state.
    pub safety: Vec<Formula>,
    /// Two-state formulas, claimed of every step from a reachable state.
    pub always: Vec<Formula>,
    pub properties: Vec<Property>,
    /// Assumed of immutable binary relations.
    #[serde(skip)]
    pub founded: BTreeMap<Symbol, Founded>,
    /// Assumed to be finite in the first state.
    #[serde(skip)]
    pub initially_finite: Vec<Set>,
}

/// A formula without free variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Formula {
    #[serde(deserialize_with = "Option::deserialize")]
    pub name: Option<String>,
    pub term: Term,
}

/// Declares the next `Param` in scope. The name is for display only, and is not hashed.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Binder {
    pub name: String,
    pub sort: Sort,
}

/// A mutable symbol that no transition keeps unchanged, and a formula that holds in every state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Derived {
    pub symbol: Symbol,
    pub formula: Term,
}

/// Holds of a step when, for some `params`, `body` holds and each mutable symbol that is neither
/// derived nor in `modifies` is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Transition {
    pub name: String,
    pub params: Vec<Binder>,
    pub modifies: Vec<Symbol>,
    pub body: Term,
}

/// For all `params`, every trace that satisfies `fairness` satisfies □(whenever → ◇eventually).
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Property {
    pub name: String,
    pub params: Vec<Binder>,
    pub fairness: Vec<Fairness>,
    /// `None` is the initial condition.
    #[serde(deserialize_with = "Option::deserialize")]
    pub whenever: Option<Term>,
    /// One-state in a statement. A lemma's may be two-state, and is then awaited of a step.
    pub eventually: Term,
}

/// For all `params`, which follow the property's, `formula` holds of infinitely many steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fairness {
    pub name: String,
    pub params: Vec<Binder>,
    pub formula: Term,
}

pub(crate) fn sorts_of(binders: &[Binder]) -> Vec<Sort> {
    binders.iter().map(|binder| binder.sort).collect()
}

/// For each value of `params`, the tuples of which `member` holds. Scope: `params`, `tuple`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Set {
    pub params: Vec<Binder>,
    pub tuple: Vec<Binder>,
    pub member: Term,
}

impl Set {
    pub fn sorts(&self) -> Vec<Sort> {
        [sorts_of(&self.params), sorts_of(&self.tuple)].concat()
    }
}
