//! A proof that declares symbols of its own, and so shares no terms and no evidence with the rest of what is known.

use kernel::evidence::Refutation;
use kernel::{NoDeadlock, Premise, Proof, Terms};

/// It is of every claim that is not false. Its symbols may have more tuples than any instance has room for, so no other
/// job is given them.
pub(crate) struct Standalone {
    /// They extend the model's.
    pub terms: Terms,
    /// If it is a table of states, how many those are.
    pub states: Option<usize>,
    /// The arguments that are to be printed, if it is not.
    pub completed: Vec<u32>,
    pub proof: Proof,
    pub premises: Vec<Premise>,
    pub evidence: Vec<Refutation>,
    pub no_deadlock: Option<NoDeadlock>,
}
