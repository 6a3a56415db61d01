//! What a run is doing.

use std::fmt;
use std::time::Duration;

use search::{Activity, EngineKind, Sought, Standing};

use super::ClaimStatus;
use super::model::claim_name;

/// It displays as one line, with the engine, the claim and the work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    pub elapsed: Duration,
    /// Of those that are at work, the one with the largest share of the cores.
    pub engine: EngineKind,
    /// The claim that the engine is at. `None` if it works for several.
    pub claim: Option<String>,
    /// What it does, and how far it has come.
    pub work: String,
    /// The claims that are proved or false so far, in the order in which that came to be known.
    pub decided: Vec<(String, ClaimStatus)>,
    /// What the run has so far set out to seek until its time runs out, in order.
    pub long_searches: Vec<String>,
}

impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.claim {
            Some(claim) => write!(out, "[{}] {claim}: {}", self.engine.name(), self.work),
            None => write!(out, "[{}] {}", self.engine.name(), self.work),
        }
    }
}

impl Progress {
    /// Reads the activity of a search from another thread.
    pub(super) fn of(model: &syntax::Model, activity: &Activity, elapsed: Duration) -> Progress {
        let board = activity.board();
        let (engine, claim) = board.working.first().copied().unwrap_or((EngineKind::Survey, None));
        let status = |standing: &Standing| match standing {
            Standing::False(_) => ClaimStatus::False,
            _ => ClaimStatus::Proved,
        };
        let sought = |sought: &Sought| match sought {
            Sought::Invariants => "an inductive invariant, or for a counterexample".into(),
            Sought::Proof(property) => format!("a proof of {property}, or for a counterexample"),
            Sought::Queries => "the answer to a hard `trace` block".into(),
        };
        Progress {
            elapsed,
            engine,
            claim: claim.map(|id| claim_name(model, id)),
            work: activity.describe(engine),
            decided: board
                .decided
                .iter()
                .map(|(id, standing)| (claim_name(model, *id), status(standing)))
                .collect(),
            long_searches: board.long_searches.iter().map(sought).collect(),
        }
    }
}
