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
