//! Finds the invariants that make assertions inductive, and that imply claims about steps.
//!
//! Goals whose cones of influence overlap are one job, since they tend to need the same lemmas. In a long search each of
//! them is also a job of its own, so that one which cannot be proved does not hide the others.
//!
//! | Module | Job |
//! | --- | --- |
//! | `guesser` | Guesses invariants in two languages, which take turns. |
//! | `advice` | Tells the prover which invariants each premise needs. |
//! | `parts` | Which goals belong together. |
//! | `tables` | Lets steps choose the rows of immutable tables freely. |

mod advice;
mod guesser;
mod parts;
mod tables;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use kernel::Result;
use syntax::Model;

use super::job::{Engine, Job, Turn};
use crate::base::activity::Sought;
use crate::base::cores::FULL_SHARE;
use crate::base::log::EngineKind;
use crate::base::tuning;
use crate::knowledge::cone::{Cone, Influence, seeds};
use crate::knowledge::{Author, Finding, Goal, Knowledge, Obstacle, Record};
use crate::premises::{Patience, Settled};
use crate::synthesis::guessing::{self, Conclusion};
use guesser::InvariantGuesser;

pub(super) struct InvariantEngine<'a> {
    model: &'a Model,
    /// With the number of each goal's part. Most runs need neither.
    influence: OnceLock<(Influence, BTreeMap<Goal, usize>)>,
}

/// How much of the model a job sees.
#[derive(Clone, Copy)]
enum View {
    Cone,
    Whole,
}

impl<'a> InvariantEngine<'a> {
    pub fn new(model: &'a Model) -> InvariantEngine<'a> {
        InvariantEngine { model, influence: OnceLock::new() }
    }

    fn job<'e>(
        &'e self,
        influence: &'e Influence,
        goals: &[Goal],
        view: View,
        knowledge: &Knowledge,
    ) -> Job<'e> {
        let names: Vec<String> = goals.iter().map(|&goal| knowledge.goals.name(goal)).collect();
        let name = match view {
            View::Cone => format!("invariants for {}", names.join(", ")),
            View::Whole => format!("invariants for {}, in the whole model", names.join(", ")),
        };
        let own = goals.to_vec();
        Job::new(name, goals.to_vec(), move |turn| strengthen(turn, influence, own, view))
    }
}

impl Engine for InvariantEngine<'_> {
    fn kind(&self) -> EngineKind {
        EngineKind::Invariants
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let mut open: Vec<(Goal, &Record)> =
            knowledge.open().filter(|(goal, _)| goal.is_about_states()).collect();
        let is_checked = open.iter().all(|(_, record)| record.written.is_some());
        open.retain(|&(goal, record)| !record.fails_initially(goal));
        // A claim may have no small counterexample to induction only because some sort has no finite instance.
        let needs_invariants = |record: &Record| match record.written_obstacle() {
            Some(Obstacle::Undecided(_)) => knowledge.is_long(),
            obstacle => obstacle.is_some(),
        };
        if !is_checked || !open.iter().any(|(_, record)| needs_invariants(record)) {
            return Vec::new();
        }
        let (influence, part_of) = self.influence.get_or_init(|| {
            let influence = Influence::new(self.model);
            let parts = parts::parts(self.model, &influence, &knowledge.goals);
            (influence, parts)
        });
        let mut parts: BTreeMap<usize, Vec<Goal>> = BTreeMap::new();
        open.iter().for_each(|&(goal, _)| parts.entry(part_of[&goal]).or_default().push(goal));
        parts.retain(|_, goals| goals.iter().any(|&goal| needs_invariants(knowledge.record(goal))));
        parts.values_mut().for_each(|goals| keep_group(goals, knowledge));
        let mut jobs: Vec<Job> =
            parts.values().map(|goals| self.job(influence, goals, View::Cone, knowledge)).collect();
        if !knowledge.is_long() {
            return jobs;
        }
        for goals in parts.values().filter(|goals| goals.len() > 1) {
            let mut goals = goals.clone();
            goals.retain(|&goal| knowledge.record(goal).is_open());
            let pieces = goals.chunks(goals.len().div_ceil(tuning().separate_goals));
            // A goal that is easy by itself has been proved by the time that the job for all has come far.
            let is_late = !knowledge.record(goals[0]).sought_with.is_empty();
            let together = if is_late { tuning().late_separate_share } else { FULL_SHARE };
            let share = (together / pieces.len().max(2) as u32).max(1);
            for piece in pieces {
                let job = self.job(influence, piece, View::Cone, knowledge);
                let name = if is_late { format!("{}, slowly", job.name) } else { job.name };
                jobs.push(Job { name, share, delay: tuning().separate_goal_delay, ..job });
            }
        }
        // An invariant may have to speak of a symbol that only records what has happened.
        if let (1, Some(goals)) = (parts.len(), parts.values().next())
            && !influence.select(goals.iter().flat_map(|&goal| seeds(self.model, goal)).collect()).is_whole()
            && goals.iter().all(|&goal| knowledge.record(goal).searched.is_none())
        {
            let goals =
                &Vec::from_iter(goals.iter().copied().filter(|&goal| knowledge.record(goal).is_open()));
            let whole = self.job(influence, goals, View::Whole, knowledge);
            jobs.push(Job { share: tuning().whole_model_share, delay: tuning().whole_model_delay, ..whole });
        }
        jobs
    }
}

/// Puts back the goals that have been discharged since a job for all of them came far. So that job is not withdrawn.
fn keep_group(goals: &mut Vec<Goal>, knowledge: &Knowledge) {
    let group = &knowledge.record(goals[0]).sought_with;
    let is_true = |&goal: &Goal| knowledge.record(goal).counterexample.is_none();
    if group.iter().all(is_true) && goals.iter().all(|goal| group.contains(goal)) {
        goals.clone_from(group);
    }
}

fn strengthen(turn: &Turn, influence: &Influence, goals: Vec<Goal>, view: View) -> Result<()> {
    let knowledge = &*turn.knowledge;
    let Knowledge { model, options, .. } = *knowledge;
    let mut workspace = knowledge.workspace(&turn.deadline);
    let base = knowledge.candidate(&mut workspace, goals.clone())?;
    let mut recalled = base.variant();
    if workspace.recall_invariants(&mut recalled) {
        workspace.adopt_previous(&mut recalled);
        if let Settled::Valid = workspace.settle(&mut recalled, Patience::brief())? {
            turn.publish(workspace.proved(recalled, Author::Search));
            return Ok(());
        }
    }
    let (limit, patience) = if knowledge.is_long() {
        options.activity.announce(Sought::Invariants);
        (u64::MAX, Patience::ENDLESS)
    } else {
        (tuning().brief_inference_work, Patience::brief().tripled())
    };
    let selection = match view {
        View::Cone => influence.select(goals.iter().flat_map(|&goal| seeds(model, goal)).collect()),
        View::Whole => influence.everything(),
    };
    let cone = Cone::new(&workspace, &base, selection)?;
    let block = model.sketches.last().map(|sketch| &*sketch.property.name);
    let mut guesser = InvariantGuesser::new(&cone, base.variant(), block, options, limit, &turn.deadline)?;
    guesser.on_impasse = Some(Box::new(|| turn.publish(Finding::Impasse { goals: goals.clone() })));
    if goals.len() > 1 {
        guesser.on_investment = Some(Box::new(|| turn.publish(Finding::Investment { goals: goals.clone() })));
    }
    let conclusion = guessing::search(&mut guesser, &mut workspace, patience)?;
    let InvariantGuesser { broken, stuck, .. } = guesser;
    let (proof, obstacle) = match conclusion {
        Conclusion::Proved(candidate) => {
            turn.publish(workspace.proved(candidate, Author::Search));
            return Ok(());
        }
        _ if turn.is_withdrawn() => return Ok(()),
        Conclusion::Undecided(candidate, open) if knowledge.is_long() => {
            (candidate.proof, Obstacle::Undecided(open))
        }
        Conclusion::Undecided(..) | Conclusion::Nothing => match broken {
            Some(sizes) => (base.proof, Obstacle::Broken(sizes)),
            None => {
                workspace.deadline = turn.closing.clone();
                let step = stuck.map(|step| cone.whole_trace(&mut workspace, step)).transpose()?;
                (base.proof, Obstacle::NoInvariant(step.map(|step| step.over(&model.statement))))
            }
        },
    };
    turn.publish(workspace.setback(goals.clone(), &proof, obstacle, Author::Search));
    Ok(())
}
