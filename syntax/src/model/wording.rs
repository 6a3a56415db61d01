//! How a property was written, where its statement does not tell: what may mislead its author.

use kernel::Term;

use crate::source::Origin;

/// The lines of a `liveness` block.
#[derive(Clone, Debug)]
pub struct Wording {
    /// Numbered like the property's fairness.
    pub fairness: Vec<Line>,
    /// The `assume` lines that are no fairness.
    pub assumed: Vec<Line>,
    /// The `claim` line, or `whenever` and `eventually`. Its formula is the claim, or else the goal.
    pub claim: Line,
    /// Whether the claim has an implication whose left side is temporal.
    pub has_temporal_antecedent: bool,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub origin: Origin,
    pub form: Form,
    pub formula: Term,
    /// Whether it names a transition, itself or through a definition.
    pub names_transition: bool,
    /// The transitions that it assumes not to be taken, as in `!lose`.
    pub negated: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `fair name: e`.
    Fair,
    /// `weak fair t` or `strong fair t`. Any run can be continued so that it meets all such lines, or stops.
    FairTransition,
    /// `weak fair name: e` or `strong fair name: e`.
    FairStep,
    Assume,
    Claim,
}
