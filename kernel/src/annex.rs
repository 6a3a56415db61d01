//! What a certificate shows beside its theorem. None of it changes the statement or its hash.

use serde::{Deserialize, Serialize};

use crate::evidence::Refutation;
use crate::statement::Binder;
use crate::term::{Symbol, Term};

/// Always empty in format 1. Whatever is here must be right, or the certificate is rejected.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Annex {
    /// By property of the statement. The list may stop early. Boxed, because a `None` is one byte of a file.
    pub fair_traces: Vec<Option<Box<FairTrace>>>,
    #[serde(deserialize_with = "Option::deserialize")]
    pub no_deadlock: Option<NoDeadlock>,
    /// Format 3 has them at the end of the file.
    #[serde(skip)]
    pub symbolic_runs: Vec<SymbolicRun>,
}

/// A lasso of a finite instance that meets a property's fairness and reaches its trigger. Elements
/// and tables are as in a [`FirstStep`](crate::evidence::FirstStep).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FairTrace {
    pub sizes: Vec<u32>,
    /// Values for the property's parameters.
    pub params: Vec<u32>,
    /// A table for each symbol. After the first state, those of immutable symbols are empty.
    pub states: Vec<Vec<Vec<u32>>>,
    /// The transition that leaves each state, with its arguments.
    pub moves: Vec<(u32, Vec<u32>)>,
    /// The state to which the last move returns.
    pub loops_to: u32,
    /// A state in which `whenever` holds.
    pub triggered: u32,
}

/// A run of an instance that may have infinite sorts: its first steps, or a fair trace.
///
/// An element is written as an integer, unless it is a truth value. Values are terms without symbols, whose scope begins with
/// the *turn*: how often the loop has been completed. A value that is no element of its sort counts as 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SymbolicRun {
    /// For each sort of the statement, the number of its elements, which count from 0. The size 0 stands for ℕ, or for ℤ.
    pub sizes: Vec<u32>,
    /// A value for each symbol that a property may use. Scope: the turn, the symbol's arguments. An immutable symbol
    /// is read in the first state and the first turn.
    pub states: Vec<Vec<Term>>,
    /// The transition that leaves each state, with its arguments. Without a loop, none leaves the last one.
    pub moves: Vec<(u32, Vec<Term>)>,
    #[serde(deserialize_with = "Option::deserialize")]
    pub fair_loop: Option<FairLoop>,
    /// For what is left to show once all that is known has been worked out.
    pub evidence: Refutation,
}

/// What makes a [`SymbolicRun`] a fair trace for a property. The other fields are as in a [`FairTrace`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FairLoop {
    pub property: u32,
    /// They are read in the first turn.
    pub params: Vec<Term>,
    pub loops_to: u32,
    pub triggered: u32,
}

/// A proof that every reachable state has a next step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NoDeadlock {
    pub successors: Vec<Successor>,
    /// Each `given` and goal: one for each successor, and then that some guard holds.
    pub premises: Vec<(Term, Term)>,
    pub evidence: Vec<Refutation>,
}

/// A way to take a transition. Its terms are one-state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Successor {
    pub transition: u32,
    /// Further choices, after the transition's parameters.
    pub choices: Vec<Binder>,
    /// Scope: the transition's parameters, `choices`.
    pub guard: Term,
    /// The next values of some symbols that may change, in the order of the symbols. Scope: the
    /// transition's parameters, `choices`, the symbol's arguments.
    pub updates: Vec<(Symbol, Term)>,
}
