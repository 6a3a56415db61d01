//! How a model was written, where its statement does not tell: what may mislead its author.

use kernel::Term;

use crate::diagnostic::Diagnostic;
use crate::model::Origin;

/// Text that is read without fault, but probably not as it was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slip {
    pub kind: SlipKind,
    /// Whether the theorem probably says something else than it seems to. A slip in a proof never does that.
    pub is_suspect: bool,
    pub diagnostic: Diagnostic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlipKind {
    Name,
    /// Of an `eventually` line.
    Reach,
}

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

/// A block that is read past, and not checked.
#[derive(Clone, Debug)]
pub struct Skipped {
    pub keyword: String,
    pub origin: Origin,
}
