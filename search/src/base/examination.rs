//! What a run found out about a model, besides whether it has a proof.

use super::report::Report;
use super::trace::Trace;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Examination {
    pub report: Report,
    /// Each claim of the statement, in order.
    pub claims: Vec<(ClaimId, Standing)>,
    /// The liveness claims without a fair trace through their trigger.
    pub empty_claims: Vec<EmptyClaim>,
    pub dead_transitions: Vec<DeadTransition>,
    /// For each of the model's trace queries.
    pub queries: Vec<Possibility>,
    /// If search gave up.
    pub lead: Option<Lead>,
}

/// What seems to stand between a model and its proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lead {
    pub missing: Missing,
    /// A state, or a step from it, that shows this.
    pub example: Option<Trace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// No run that was tried reaches the example, and no invariant was found that rules it out.
    Invariant,
    /// A run waits in the example, and standing still there meets every assumption.
    Fairness,
    /// Some premises have no small counterexample, and no proof.
    Fact,
    /// The best partial ranking does not reduce the example.
    Ranking,
}

/// A position among the statement's `safety` formulas, `always` formulas or properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClaimId {
    Safety(u32),
    Always(u32),
    Liveness(u32),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Standing {
    /// Its premises are valid, though there is a certificate only if all claims are proved.
    Proved,
    /// A shortest run whose last state or step breaks it; or a fair lasso that waits for ever from
    /// the given state on.
    False(Trace, usize),
    /// It has no proof as it stands, but has one if every sort is declared finite.
    WhenFinite,
    Open,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EmptyClaim {
    pub property: u32,
    /// `None` if the time ran out before small instances were searched.
    pub lack: Option<Lack>,
    /// Whether it is proved that no instance has what small ones lack.
    pub certain: bool,
}

/// What small instances lack.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lack {
    /// A state with the trigger.
    Trigger,
    /// A lasso that meets these fairness assumptions together. Without one of them there is one.
    Lasso(Vec<u32>),
    /// There are fair lassos and states with the trigger, but none leads from these to those.
    LassoAfterTrigger,
    /// There are fair lassos, but none that meets the other `assume` lines.
    Assumptions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeadTransition {
    pub transition: u32,
    /// `None` if it is proved that no run takes it. Otherwise, no run of up to this many steps does on
    /// small instances.
    pub searched: Option<usize>,
}

/// Whether a query has a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Possibility {
    /// On a small instance. A step that changes nothing and is no transition is left out.
    Possible(Trace),
    /// On any instance.
    Impossible,
    Unsettled,
}
