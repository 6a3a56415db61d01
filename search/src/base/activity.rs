//! What another thread may see of a run while it goes on.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::claims::{ClaimId, Standing};
use super::log::EngineKind;

#[derive(Debug, Default)]
pub struct Activity {
    /// Of the proof that was last worked on.
    pub premises: AtomicUsize,
    pub premises_done: AtomicUsize,
    pub shapes_tried: AtomicUsize,
    pub invariants_tried: AtomicUsize,
    /// Of the instance that was last explored: the states found, and those whose steps are not known yet.
    pub states: AtomicUsize,
    pub unexpanded: AtomicUsize,
    board: Mutex<Board>,
    pub(super) cancelled: Arc<AtomicBool>,
}

#[derive(Clone, Debug, Default)]
pub struct Board {
    /// The engines at work, the one with the largest share first. Each has its claim, unless it works for several.
    pub working: Vec<(EngineKind, Option<ClaimId>)>,
    /// What the run has set out to seek until its time runs out, in order.
    pub long_searches: Vec<Sought>,
    /// The claims that are proved or false, in the order in which that came to be known.
    pub decided: Vec<(ClaimId, Standing)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sought {
    Invariants,
    /// Of the property or lemma of this name.
    Proof(String),
    /// The `trace` blocks that were not settled beside the proof.
    Queries,
}

impl Activity {
    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What an engine does, and how far it has come.
    pub fn describe(&self, engine: EngineKind) -> String {
        let read = |counter: &AtomicUsize| counter.load(Ordering::Relaxed);
        match engine {
            EngineKind::Survey => "looking for runs that show the claims not to be empty".into(),
            EngineKind::Premises if read(&self.premises) == 0 => "proving premises".into(),
            EngineKind::Premises => {
                format!(
                    "proving premises, with {} of {} done",
                    read(&self.premises_done),
                    read(&self.premises)
                )
            }
            EngineKind::Invariants => {
                format!("inferring invariants, with {} tried", read(&self.invariants_tried))
            }
            EngineKind::Rankings => {
                format!("searching for a ranking, with {} shapes tried", read(&self.shapes_tried))
            }
            EngineKind::Phases => "searching for a proof in phases".into(),
            EngineKind::Ghosts => "trying a ghost".into(),
            EngineKind::Explore => {
                format!(
                    "visiting states, with {} found and {} to go",
                    read(&self.states),
                    read(&self.unexpanded)
                )
            }
            EngineKind::Traces => "looking for traces".into(),
            EngineKind::Certificate => "making the certificate".into(),
        }
    }

    /// The run ends as if its time had run out.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn announce(&self, sought: Sought) {
        let mut board = self.board();
        if !board.long_searches.contains(&sought) {
            board.long_searches.push(sought);
        }
    }

    /// For a stage of the run in which one engine works alone.
    pub(crate) fn enter(&self, engine: EngineKind) {
        self.board().working = vec![(engine, None)];
    }
}
