//! What a run found out about a model, besides whether it has a proof.

use kernel::{Sort, Statement};
use syntax::{Model, Origin, Trigger};

use super::report::{Outcome, Report};
use super::trace::Trace;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Examination {
    pub report: Report,
    /// Each claim of the statement, in order.
    pub claims: Vec<(ClaimId, Standing)>,
    pub doubts: Vec<Doubt>,
    /// False claims that fairness might repair, each with a transition that its lasso puts off for ever.
    pub starved: Vec<(ClaimId, u32)>,
    pub dead_transitions: Vec<DeadTransition>,
    /// For each of the model's trace queries.
    pub queries: Vec<Possibility>,
    /// If search gave up.
    pub lead: Option<Lead>,
}

impl Examination {
    /// For a run that had to be abandoned: all is open.
    pub fn timed_out(model: &Model) -> Examination {
        let report = Report {
            terms: model.terms.clone(),
            proof: model.proof.clone(),
            completed: Vec::new(),
            premises: Vec::new(),
            outcome: Outcome::Undecided { timed_out: true },
        };
        Examination {
            report,
            claims: ClaimId::all(&model.statement).map(|id| (id, Standing::Open)).collect(),
            doubts: Vec::new(),
            starved: Vec::new(),
            dead_transitions: Vec::new(),
            queries: vec![Possibility::Unsettled; model.trace_queries.len()],
            lead: None,
        }
    }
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

impl ClaimId {
    pub(crate) fn all(statement: &Statement) -> impl Iterator<Item = ClaimId> + use<> {
        let each = |count: usize, id: fn(u32) -> ClaimId| (0..count as u32).map(id);
        each(statement.safety.len(), ClaimId::Safety)
            .chain(each(statement.always.len(), ClaimId::Always))
            .chain(each(statement.properties.len(), ClaimId::Liveness))
    }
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
