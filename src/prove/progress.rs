//! What a run is doing.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use search::{Activity, ClaimId, Engine, Persistence, Stage};

use super::model::claim_name;

/// It displays as one line, with the engine, the claim and the work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    pub elapsed: Duration,
    pub engine: Engine,
    /// The claim that the engine is at. `None` if it works for several.
    pub claim: Option<String>,
    /// What it does, and how far it has come.
    pub work: String,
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

/// Reads the progress of a search from another thread.
pub struct Monitor {
    activity: Arc<Activity>,
    counters: Arc<search::Progress>,
    is_long: bool,
    /// The model's claim, if it has just one.
    only_claim: Option<String>,
}

impl Monitor {
    pub fn new(model: &syntax::Model, options: &search::Options) -> Monitor {
        let statement = &model.statement;
        let only_claim = match (statement.safety.len(), statement.always.len(), statement.properties.len()) {
            (1, 0, 0) => Some(ClaimId::Safety(0)),
            (0, 1, 0) => Some(ClaimId::Always(0)),
            (0, 0, 1) => Some(ClaimId::Liveness(0)),
            _ => None,
        };
        Monitor {
            activity: options.activity.clone(),
            counters: options.progress.clone(),
            is_long: options.persistence.map_or(!model.has_invariants(), |asked| asked == Persistence::Long),
            only_claim: only_claim.map(|id| claim_name(model, id)),
        }
    }

    pub fn progress(&self, elapsed: Duration) -> Progress {
        let stages = self.activity.stages();
        let (engine, work) = self.work(stages.last());
        let claim = match stages.last() {
            Some(Stage::Ranking(property)) => Some(property.clone()),
            None | Some(Stage::Certificate | Stage::Queries) => None,
            Some(_) => self.only_claim.clone(),
        };
        let mut long_searches = Vec::new();
        for sought in stages.iter().filter_map(|stage| self.long_search(stage)) {
            if !long_searches.contains(&sought) {
                long_searches.push(sought);
            }
        }
        Progress { elapsed, engine, claim, work, long_searches }
    }

    fn work(&self, stage: Option<&Stage>) -> (Engine, String) {
        let done = self.counters.premises_done.load(Ordering::Relaxed);
        let all = self.counters.premises.load(Ordering::Relaxed);
        match stage {
            None => (Engine::Survey, "looking for a first step".into()),
            Some(Stage::Premises) if all > 0 => {
                (Engine::Premises, format!("proving premises, with {done} of {all} done"))
            }
            Some(Stage::Invariants) => {
                let tried = self.activity.invariants_tried();
                (Engine::Invariants, format!("inferring invariants, with {tried} tried"))
            }
            Some(Stage::Ranking(_)) => {
                let shapes = self.counters.shapes_tried.load(Ordering::Relaxed);
                (Engine::Rankings, format!("searching for a ranking, with {shapes} shapes tried"))
            }
            Some(Stage::Traces) => (Engine::Traces, "looking for traces".into()),
            Some(Stage::Queries) => (Engine::Traces, "settling the `trace` blocks".into()),
            Some(Stage::Certificate) => (Engine::Certificate, "making the certificate".into()),
            Some(_) => (Engine::Premises, "proving premises".into()),
        }
    }

    fn long_search(&self, stage: &Stage) -> Option<String> {
        match stage {
            Stage::Invariants if self.is_long => {
                Some("an inductive invariant, or for a counterexample".into())
            }
            Stage::Ranking(property) if self.is_long => {
                Some(format!("a proof of {property}, or for a counterexample"))
            }
            Stage::Queries => Some("the answer to a hard `trace` block".into()),
            _ => None,
        }
    }
}
