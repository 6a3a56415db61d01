//! Proves a model with a ghost of its own invention.
//!
//! Many proofs need something that no formula about one state can say: in which order the processes joined a queue, or
//! where a chain of pointers leads. A ghost can record that (Owicki and Gries, 1976). Once a search has grown long, this
//! engine adds one to a copy of the model, with the invariants that are evident from its updates, and has the other
//! engines prove the copy. To them it is one more symbol.
//!
//! | Module | Job |
//! | --- | --- |
//! | `arrival` | The order in which elements entered a set. |
//! | `selection` | The sets for which that order matters, judging by random runs. |
//! | `links` | The sets to choose from, and the formulas by which they are judged. |
//! | `closure` | The transitive closure of a pointer. |
//! | `counting` | Witnesses and `pigeonhole` facts, where one sort has room for another. |
//! | `prophecy` | What is still to come at each element, for an induction. |
//! | `extension` | A model with one more ghost. |

mod arrival;
mod closure;
mod counting;
mod extension;
mod links;
mod prophecy;
mod selection;

use kernel::Result;
use syntax::Model;

use super::job::{Engine, Job, Turn};
use crate::base::log::{Attempt, EngineKind};
use crate::base::{is_finite_state, tuning};
use crate::knowledge::{Finding, Goal, Knowledge, Standalone};
use arrival::Arrival;
use closure::Closure;
use counting::Counting;
use extension::Extension;
use prophecy::Prophecy;

/// Runs the other engines on a model for a job, each of their jobs with so many percent of its usual share.
pub(crate) type Prover = fn(&Model, &Turn, u32) -> Result<Option<Standalone>>;

pub(crate) struct GhostEngine {
    pub prove: Prover,
}

enum Ghost {
    Arrival(Arrival),
    Closure(Closure),
    Counting(Counting),
    Prophecy(Prophecy),
}

/// Why ghosts are tried now.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    Safety,
    Impasse,
    Liveness,
}

impl Occasion {
    /// The jobs start again when the invariants have been found, so that they need not find them too.
    fn of(knowledge: &Knowledge) -> Occasion {
        let mut about_states = knowledge.open().filter(|(goal, _)| goal.is_about_states()).peekable();
        if about_states.peek().is_none() {
            Occasion::Liveness
        } else if about_states.any(|(_, record)| record.is_at_impasse) {
            Occasion::Impasse
        } else {
            Occasion::Safety
        }
    }

    fn words(self) -> &'static str {
        match self {
            Occasion::Safety => "for safety",
            Occasion::Impasse => "at an impasse",
            Occasion::Liveness => "for liveness",
        }
    }

    fn delay(self) -> u64 {
        match self {
            Occasion::Safety => 2 * tuning().ghost_delay,
            Occasion::Impasse => tuning().impasse_ghost_delay,
            Occasion::Liveness => tuning().ghost_delay,
        }
    }

    fn share(self) -> u32 {
        match self {
            Occasion::Impasse => tuning().impasse_ghost_share,
            Occasion::Safety | Occasion::Liveness => tuning().ghost_share,
        }
    }
}

impl GhostEngine {
    /// The job that tries the ghost with this number.
    fn job(&self, knowledge: &Knowledge, number: usize, occasion: Occasion) -> Job<'_> {
        // A large model is slow for other reasons than the want of a ghost, and a copy of it is dear.
        let bulk = 1 + knowledge.model.statement.transitions.len() / tuning().ghost_transitions;
        let first_delay = occasion.delay() * bulk as u64;
        let interval = (first_delay + tuning().later_ghost_delay) * bulk as u64;
        let percent = occasion.share() / bulk as u32 / (number as u32 + 1);
        let name = format!("a proof with ghost {}, {}", number + 1, occasion.words());
        let goals: Vec<Goal> = knowledge.records().map(|(goal, _)| goal).collect();
        let own = goals.clone();
        let job = Job::new(name, goals, move |turn| try_ghost(turn, own, number, self.prove, percent));
        Job { delay: first_delay + number as u64 * interval, ..job }
    }
}

impl Engine for GhostEngine {
    fn kind(&self) -> EngineKind {
        EngineKind::Ghosts
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let tuning = tuning();
        let is_called_for = tuning.ghosts
            && knowledge.is_long()
            && !is_finite_state(&knowledge.model.terms)
            && !knowledge.has_false_claim()
            && knowledge.open().next().is_some();
        if !is_called_for {
            return Vec::new();
        }
        let occasion = Occasion::of(knowledge);
        let mut jobs: Vec<Job> =
            (0..tuning.tried_ghosts).map(|number| self.job(knowledge, number, occasion)).collect();
        // The likeliest ghost often gives the invariants first, and has then nearly finished.
        let had_impasse = knowledge.records().any(|(_, record)| record.is_at_impasse);
        if had_impasse && occasion != Occasion::Impasse && !jobs.is_empty() {
            jobs.push(self.job(knowledge, 0, Occasion::Impasse));
        }
        jobs
    }
}

/// Tries the ghost with this number among the promising ones.
fn try_ghost(turn: &Turn, goals: Vec<Goal>, number: usize, prove: Prover, percent: u32) -> Result<()> {
    let mut extension = Extension::new(&turn.knowledge, &turn.deadline);
    let attempt = Attempt::begin(EngineKind::Ghosts, || "the choice of a ghost".into());
    let mut ghosts: Vec<Ghost> = Counting::all(&extension.model).into_iter().map(Ghost::Counting).collect();
    let arrivals = selection::informative(&mut extension.model, turn.knowledge.options.seed, &turn.deadline)?;
    let mut others = arrivals.into_iter().map(Ghost::Arrival);
    ghosts.extend(others.next());
    if turn.knowledge.open().all(|(goal, _)| !goal.is_about_states()) {
        ghosts.extend(Prophecy::of(&mut extension.model, &turn.knowledge)?.map(Ghost::Prophecy));
    }
    ghosts.extend(Closure::all(&mut extension.model)?.into_iter().map(Ghost::Closure));
    ghosts.extend(others);
    let description = match ghosts.get(number) {
        Some(Ghost::Arrival(arrival)) => arrival.add_to(&mut extension)?,
        Some(Ghost::Closure(closure)) => closure.add_to(&mut extension)?,
        Some(Ghost::Counting(counting)) => counting.add_to(&mut extension)?,
        Some(Ghost::Prophecy(prophecy)) => prophecy.add_to(&mut extension)?,
        None => {
            attempt.end("none is promising");
            return Ok(());
        }
    };
    attempt.end(description);
    // A model seldom says that one sort has room for another unless its proof needs that.
    let is_count = matches!(ghosts[number], Ghost::Counting(_));
    let percent = if is_count { percent.max(tuning().counting_ghost_share) } else { percent };
    if let Some(proof) = prove(&extension.model, turn, percent)? {
        turn.publish(Finding::Standalone { goals, proof: Box::new(proof) });
    }
    Ok(())
}
