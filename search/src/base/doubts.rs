//! What may make a theorem say less than it seems to.

use kernel::Sort;
use syntax::{Origin, Trigger};

use super::trace::Trace;

/// What may make a liveness claim say less than it seems to.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub property: u32,
    pub cause: Cause,
    /// Whether it is proved for every instance, or shown by a run. Then the theorem is suspect.
    pub is_certain: bool,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// No fair trace reaches the claim's own trigger.
    NoFairTrace(Lack),
    /// No fair run reaches this trigger inside the claim.
    Unreached(Trigger),
    /// A run stops while the claim waits. With more values of the `exhausted` sort, it would go on.
    Stops {
        run: Trace,
        exhausted: Option<Sort>,
    },
    /// Under these assumptions, the claim or a conjunct of it holds of every system.
    Trivial {
        assumptions: Assumptions,
        has_trigger: bool,
    },
    ForbidsIdling(Idling),
}

/// What small instances lack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lack {
    /// A model of the axioms.
    Instance,
    /// A state with the trigger.
    Trigger,
    /// A lasso that meets these fairness assumptions together. Without one of them there is one.
    Lasso(Vec<u32>),
    /// There are fair lassos and states with the trigger, but none leads from these to those.
    LassoAfterTrigger,
    /// There are fair lassos, but none that meets the other `assume` lines.
    Assumptions,
    /// Nothing in particular, or the time ran out.
    Unknown,
}

/// Positions in the two lists of a [`syntax::Wording`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    pub fairness: Vec<u32>,
    pub assumed: Vec<u32>,
}

/// A line that negates a transition which also fits another's idle step.
#[derive(Clone, Debug)]
pub struct Idling {
    pub origin: Origin,
    pub transition: u32,
    /// A trace against the claim that only this excludes.
    pub lasso: Option<Trace>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeadTransition {
    pub transition: u32,
    /// `None` if it is proved that no run takes it. Otherwise, no run of up to this many steps does on
    /// small instances.
    pub searched: Option<usize>,
}

/// Whether a query has a run.
#[derive(Clone, Debug)]
pub enum Possibility {
    /// On a small instance. A step that changes nothing and is no transition is left out.
    Possible(Trace),
    /// On any instance.
    Impossible,
    Unsettled,
}
