//! A proof that declares symbols of its own, and so shares no terms and no evidence with the rest of what is known.

use kernel::evidence::Refutation;
use kernel::{NoDeadlock, Premise, Proof, Terms};

/// It is of every claim that is not false. Its symbols may have more tuples than any instance has room for, so no other
/// job is given them.
pub(crate) struct Standalone {
    /// They extend the model's.
    pub terms: Terms,
    /// How many states its tables list.
    pub states: usize,
    pub proof: Proof,
    pub premises: Vec<Premise>,
    pub evidence: Vec<Refutation>,
    pub no_deadlock: Option<NoDeadlock>,
}
