//! Proves a liveness property in phases: small lemmas of the form `eventually always F`, one after another.
//!
//! Suppose that a fair trace waits for ever. Each lemma is proved of its *tail*, which the lemmas before it have cut
//! down, and the proof ends when no state is left. A lemma has one of two reasons.
//!
//! - A set only shrinks, or only grows, so it *settles*. These are the stabilizing constraints of Claessen and Sörensson
//!   (FMCAD 2012).
//! - No step leads out of a set, and none in it meets some assumption. That would *starve*, so the set is empty. These
//!   are the walls of FAIR (Bradley et al., FMCAD 2011), over variables.
//!
//! Both are closed cubes in the graph of what sampled steps do to the atoms at one tuple. So the way of one process
//! through its labels is computed from that graph, backwards from where it would be stuck. The lemmas are proposed on
//! samples, and checked on small instances, where each counterexample is either ruled out by an invariant or becomes a
//! sample. The prover sees only the finished and pruned proof.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `driver` | Has a proof planned, prunes it, and answers the prover. |
//! | `arguments`, `planner` | Writes phases as the arguments of a proof; chooses and checks the next lemma. |
//! | `proposals`, `monotone`, `ordered` | The lemmas that a tail suggests: cubes; single symbols; components of rankings. |
//! | `cubes`, `firsts` | The closed cubes of a graph; further atoms for them, where the oldest goes first. |
//! | `cases`, `diagonals` | The parts of a tail that are planned one by one; a lemma with one more variable. |
//! | `distances` | Lemmas that a position stops short of a later one. |
//! | `surcharges` | The atoms that tend to hold by accident. |
//! | `abstraction`, `edges` | The graph over one list of variables; its edges as columns of bits. |
//! | `plan`, `lemma` | The lemmas so far, and the tail that they leave; one lemma. |
//! | `steps`, `lanes` | The sampled steps; sets of them. |

mod abstraction;
mod arguments;
mod cases;
mod cubes;
mod diagonals;
mod distances;
mod driver;
mod edges;
mod firsts;
mod lanes;
mod lemma;
mod monotone;
mod ordered;
mod plan;
mod planner;
mod proposals;
mod steps;
mod surcharges;

use kernel::Result;
use syntax::{Model, counted};

use super::job::{Engine, Job, Turn};
use crate::base::log::EngineKind;
use crate::base::options::schedules::PHASE_ROUNDS;
use crate::base::{is_finite_state, tuning};
use crate::knowledge::cone::{Cone, Relevance, Selection};
use crate::knowledge::{Author, Finding, Goal, Knowledge, Obstacle, Workspace};
use crate::premises::Patience;
use crate::synthesis::finite_sets;
use crate::synthesis::guessing::{self, Conclusion};
use driver::{Driver, Task};

pub(super) struct PhaseEngine<'a> {
    model: &'a Model,
    relevance: Relevance<'a>,
}

impl<'a> PhaseEngine<'a> {
    pub fn new(model: &'a Model) -> PhaseEngine<'a> {
        PhaseEngine { model, relevance: Relevance::new(model) }
    }
}

impl Engine for PhaseEngine<'_> {
    fn kind(&self) -> EngineKind {
        EngineKind::Phases
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let mut jobs = Vec::new();
        if !tuning().phases {
            return jobs;
        }
        for (goal, record) in knowledge.open() {
            let Goal::Argument(number) = goal else { continue };
            let sketch = &self.model.sketches[number as usize];
            if !sketch.is_left_to_search() || knowledge.goals.is_checkable(goal) && record.written.is_none() {
                continue;
            }
            let relevant = self.relevance.of(number, &knowledge.goals);
            let assumed = relevant
                .assertions
                .iter()
                .filter(|&&assertion| knowledge.record(assertion).discharged.is_some());
            let name = format!(
                "phases for {}, from {}",
                sketch.property.name,
                counted(assumed.count(), "assertion")
            );
            let job = Job::new(name, vec![goal], move |turn| prove(turn, number, relevant.cone.clone()));
            let share = if is_finite_state(&self.model.terms) {
                tuning().finite_state_phase_share
            } else if relevant.awaits_invariants(knowledge) {
                tuning().early_phase_share
            } else {
                tuning().phase_share
            };
            jobs.push(Job { share, delay: tuning().phase_delay, ..job });
        }
        jobs
    }
}

fn prove(turn: &Turn, number: u32, selection: Selection) -> Result<()> {
    let knowledge = &*turn.knowledge;
    let goal = Goal::Argument(number);
    let sketch = &knowledge.model.sketches[number as usize];
    let mut workspace = knowledge.workspace(&turn.deadline);
    let mut base = knowledge.candidate(&mut workspace, vec![goal])?;
    finite_sets::find(&mut workspace, &mut base, &[sketch])?;
    let cone = Cone::of_sketch(&workspace, &base, selection, sketch)?;
    let mut terms = cone.model.terms.clone();
    let rounds = if knowledge.is_long() {
        PHASE_ROUNDS.len()
    } else {
        tuning().brief_phase_rounds.min(PHASE_ROUNDS.len())
    };
    let share = |workspace: &mut Workspace, proof| turn.publish(workspace.phases(goal, proof));
    let task = Task { cone: &cone, sketch, base, rounds, share: &share };
    let mut driver = Driver::new(&mut terms, task, knowledge.options, &turn.deadline)?;
    match guessing::search(&mut driver, &mut workspace, Patience::ENDLESS)? {
        Conclusion::Proved(candidate) => turn.publish(workspace.proved(candidate, Author::Search)),
        Conclusion::Undecided(candidate, open) => {
            turn.publish(workspace.setback(
                vec![goal],
                &candidate.proof,
                Obstacle::Undecided(open),
                Author::Search,
            ));
        }
        Conclusion::Nothing => turn.publish(Finding::Tail { goal, lemmas: driver.plainest_lemmas() }),
    }
    Ok(())
}
