//! Completes the argument for a liveness property: its ranking, its `helpful` formulas, and the invariants they need.
//!
//! The rankings are those of Lotan and Shoham (TACAS 2025). Every guess is tried on samples, then on small instances, and
//! only the finished argument goes to the prover. Each counterexample is either ruled out by an invariant or kept as a
//! sample.
//!
//! A *greedy* search adds whichever component reduces the most steps. A *directed* one asks first for a component with
//! which some assumption is helpful in the state where `helpful` has just failed.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `complete` | One job: from a sketch to a finding. |
//! | `driver`, `recall`, `milestone` | Guesses arguments, with the parts below; takes over an earlier run's; goes by way of another claim. |
//! | `helpful` | Finds `helpful` formulas for a ranking, or else the steps that stand in their way. |

mod complete;
mod driver;
mod helpful;
mod milestone;
mod recall;

use kernel::Label;
use syntax::{Model, Plan, counted};

use super::job::{Engine, Job, Turn};
use crate::base::cores::FULL_SHARE;
use crate::base::log::EngineKind;
use crate::base::tuning;
use crate::knowledge::arguments::position;
use crate::knowledge::cone::Relevance;
use crate::knowledge::{Goal, Knowledge, Obstacle, Record};
use complete::{Approach, Strategy, complete};

pub(super) struct RankingEngine<'a> {
    model: &'a Model,
    relevance: Relevance<'a>,
}

impl<'a> RankingEngine<'a> {
    pub fn new(model: &'a Model) -> RankingEngine<'a> {
        RankingEngine { model, relevance: Relevance::new(model) }
    }

    /// Whether a written ranking may lack only `helpful` formulas, invariants or a `least` fact.
    fn needs_repair(&self, sketch: u32, record: &Record) -> bool {
        let sketch = &self.model.sketches[sketch as usize];
        let (Plan::Ranked { helpful, .. }, Some(setback)) = (&sketch.plan, &record.written) else {
            return false;
        };
        match &setback.obstacle {
            _ if sketch.has_phases() => false,
            Obstacle::Fails(_) => true,
            Obstacle::Undecided(open) => {
                let own = Label::SomeHelpful { argument: position(&setback.proof, &sketch.property) };
                helpful.is_some() && !sketch.property.fairness.is_empty() && open.contains(&own)
            }
            _ => false,
        }
    }
}

impl Engine for RankingEngine<'_> {
    fn kind(&self) -> EngineKind {
        EngineKind::Rankings
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let mut first = Vec::new();
        let mut second = Vec::new();
        for (goal, record) in knowledge.open() {
            let Goal::Argument(sketch) = goal else { continue };
            let has_holes = knowledge.goals.has_holes(goal);
            if !has_holes && !self.needs_repair(sketch, record) {
                continue;
            }
            if has_holes && knowledge.goals.is_checkable(goal) && record.written.is_none() {
                continue;
            }
            let is_left_to_search = self.model.sketches[sketch as usize].is_left_to_search();
            let is_off = is_left_to_search && !tuning().rankings;
            let relevant = self.relevance.of(sketch, &knowledge.goals);
            let assertions = || relevant.assertions.iter().map(|&assertion| knowledge.record(assertion));
            let assumed = assertions().filter(|record| record.discharged.is_some()).count();
            let is_early = relevant.awaits_invariants(knowledge);
            let name = &self.model.sketches[sketch as usize].property.name;
            if !has_holes && assertions().any(Record::lacks_invariants)
                || is_early && recall::is_possible(knowledge, name)
            {
                continue;
            }
            let known = match knowledge.strengthenings {
                times if times > 0 && !has_holes => format!("after strengthening {times}"),
                _ => format!("from {}", counted(assumed, "assertion")),
            };
            let job = |manner: &str, is_whole: bool, strategy: Strategy| {
                let cone = relevant.cone.clone();
                let task = move |turn: &Turn| {
                    let selection = if is_whole { self.relevance.everything() } else { cone };
                    complete(turn, sketch, Approach { selection, is_early, strategy })
                };
                Job::new(format!("a ranking for {name}{manner}, {known}"), vec![goal], task)
            };
            let share = if is_early { tuning().early_ranking_share } else { FULL_SHARE };
            if !is_off {
                first.push(Job { share, delay: tuning().ranking_delay, ..job("", false, Strategy::Greedy) });
            }
            if !is_off && record.searched.is_some() && !relevant.cone.is_whole() {
                second.push(job(", in the whole model", true, Strategy::Greedy));
            }
            if tuning().directed_rankings && is_left_to_search && knowledge.is_long() && !is_off && !is_early
            {
                second.push(Job {
                    share: tuning().directed_ranking_share,
                    delay: tuning().directed_ranking_delay,
                    ..job(", directed by `helpful`", false, Strategy::Directed)
                });
            }
            if tuning().tail_rankings
                && (is_off || record.searched.is_some())
                && let Some(phases) = &record.phases
                && !is_early
            {
                let job = job(", after the first phases", false, Strategy::AfterPhases(phases.clone()));
                second.push(Job { share: tuning().tail_ranking_share, ..job });
            }
        }
        first.extend(second);
        first
    }
}
