//! Completes the argument for a liveness property: its ranking, its `helpful` formulas, and the invariants they need.
//!
//! The rankings are those of Lotan and Shoham (TACAS 2025). Every guess is tried on samples, then on small instances, and
//! only the finished argument goes to the prover. Each counterexample is either ruled out by an invariant or kept as a
//! sample. How long that takes varies severalfold with the samples and with the order in which components are tried, so
//! a search that is not soon over is joined by a second one that differs in both.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `complete` | One job: from a sketch to a finding. |
//! | `driver`, `recall`, `milestone` | Guesses arguments, with the parts below; takes over an earlier run's; goes by way of another claim. |
//! | `components`, `helpful` | Grows a ranking; finds `helpful` formulas for one. |
//! | `least_facts` | The least-element facts that an argument may need. |
//! | `support` | The invariants and `pending` formulas that a ranking has needed. |
//! | `context` | The samples, the vocabulary and inference, as they are lent to those above. |

mod complete;
mod components;
mod context;
mod driver;
mod helpful;
mod least_facts;
mod milestone;
mod recall;
mod support;

use std::sync::OnceLock;

use kernel::Label;
use syntax::{Model, Plan};

use super::job::{Engine, Job, Turn};
use crate::base::control::MILLISECOND;
use crate::base::cores::FULL_SHARE;
use crate::base::log::EngineKind;
use crate::base::tuning;
use crate::knowledge::arguments::position;
use crate::knowledge::cone::{Influence, Selection, seeds};
use crate::knowledge::{Goal, Knowledge, Obstacle, Record};
use complete::{Approach, complete};
use driver::Strategy;

/// A quick search for a lasso is over by then.
const FIRST_DELAY: u64 = 6 * MILLISECOND;

pub(super) struct Rankings<'a> {
    model: &'a Model,
    influence: OnceLock<Influence>,
    /// By sketch.
    cones: Vec<OnceLock<Selection>>,
}

impl<'a> Rankings<'a> {
    pub fn new(model: &'a Model) -> Rankings<'a> {
        Rankings { model, influence: OnceLock::new(), cones: vec![OnceLock::new(); model.sketches.len()] }
    }

    fn influence(&self) -> &Influence {
        self.influence.get_or_init(|| Influence::new(self.model))
    }

    fn cone(&self, sketch: u32) -> &Selection {
        self.cones[sketch as usize]
            .get_or_init(|| self.influence().select(seeds(self.model, Goal::Argument(sketch))))
    }

    /// Whether a written ranking may lack only `helpful` formulas, invariants or a `least` fact.
    fn needs_repair(&self, sketch: u32, record: &Record) -> bool {
        let sketch = &self.model.sketches[sketch as usize];
        let (Plan::Ranked { helpful, .. }, Some(setback)) = (&sketch.plan, &record.written) else {
            return false;
        };
        match &setback.obstacle {
            Obstacle::Fails(_) => true,
            Obstacle::Undecided(open) => {
                let own = Label::SomeHelpful { argument: position(&setback.proof, &sketch.property) };
                helpful.is_some() && !sketch.property.fairness.is_empty() && open.contains(&own)
            }
            _ => false,
        }
    }
}

impl Engine for Rankings<'_> {
    fn kind(&self) -> EngineKind {
        EngineKind::Rankings
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let assertions = || knowledge.records().filter(|(goal, _)| matches!(goal, Goal::Assertion(_)));
        let assumed = assertions().filter(|(_, record)| record.discharged.is_some()).count();
        let is_undecided =
            |record: &Record| matches!(record.written_obstacle(), Some(Obstacle::Undecided(_)));
        // Such a job is likely to be started again, with more to assume.
        let is_early = assertions()
            .any(|(_, record)| record.is_open() && record.searched.is_none() && !is_undecided(record));
        let has_all = assertions().all(|(_, record)| record.discharged.is_some() || is_undecided(record));
        let known = match knowledge.strengthenings {
            0 => format!("from {assumed} assertions"),
            times => format!("from {assumed} assertions and strengthening {times}"),
        };
        let mut first = Vec::new();
        let mut second = Vec::new();
        for (goal, record) in knowledge.open() {
            let Goal::Argument(sketch) = goal else { continue };
            let has_holes = knowledge.goals.has_holes(goal);
            let is_wanted = if has_holes { true } else { has_all && self.needs_repair(sketch, record) };
            let name = &self.model.sketches[sketch as usize].property.name;
            if !is_wanted || is_early && recall::is_possible(knowledge, name) {
                continue;
            }
            let job = |manner: &str, strategy: Strategy, is_whole: bool| {
                let task = move |turn: &Turn| {
                    let selection =
                        if is_whole { self.influence().everything() } else { self.cone(sketch).clone() };
                    complete(turn, sketch, Approach { strategy, selection, is_early })
                };
                Job::new(format!("{name}, {manner}, {known}"), vec![goal], task)
            };
            let share = if is_early { 50 } else { FULL_SHARE };
            first.push(Job { share, delay: FIRST_DELAY, ..job("cheapest first", Strategy::Cheapest, false) });
            if record.searched.is_some() && !self.cone(sketch).is_whole() {
                second.push(job("in the whole model", Strategy::Cheapest, true));
            } else if has_holes && !is_early && tuning().second_strategy {
                let delay = tuning().second_strategy_delay;
                second.push(Job {
                    share: tuning().second_strategy_share,
                    delay,
                    ..job("fair steps first", Strategy::Focused, false)
                });
            }
        }
        first.extend(second);
        first
    }
}
