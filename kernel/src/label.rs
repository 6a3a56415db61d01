//! The names of premises.

use serde::{Deserialize, Serialize};

/// Which premise of which rule. Invariants count the statement's `safety` first and the proof's finite
/// sets last; `assumption` counts like the `helpful` formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Label {
    /// The lemma follows from the axioms and the facts before it.
    Lemma { fact: u32 },
    /// Premise 1: the invariant holds initially.
    Initiation { invariant: u32 },
    /// Premise 2: the transition preserves the invariant.
    Consecution { invariant: u32, transition: u32 },
    /// The `always` claim holds of each step of the transition.
    Always { claim: u32, transition: u32 },
    /// Premise 3: the pending formula holds when the wait begins.
    Trigger { argument: u32, pending: u32 },
    /// Premise 4: it holds until the wait ends.
    StaysPending { argument: u32, pending: u32, transition: u32 },
    /// Premise 5: the rank does not grow.
    Conserved { argument: u32, transition: u32 },
    /// Premise 6: some assumption is helpful.
    SomeHelpful { argument: u32 },
    /// Premise 7: a helpful assumption stays helpful until it is met or, in format 2, the rank falls.
    StaysHelpful { argument: u32, assumption: u32, transition: u32 },
    /// Premise 8: meeting a helpful assumption reduces the rank.
    Reduced { argument: u32, assumption: u32, transition: u32 },
    /// What holds before this link triggers it. The number after the last link is the goal.
    Link { argument: u32, link: u32 },
    /// In place of premise 6, for a phase whose lemma is two-state: a step that breaks the lemma reduces the rank,
    /// or some assumption is helpful.
    Settles { argument: u32, transition: u32 },
    /// In place of premises 7 and 8, for an assumption that is helpful whatever the transition.
    Helps { argument: u32, assumption: u32 },
}
