//! Settles the premises of all that the author has written, together and round by round.
//!
//! Where some fail or stay open, it goes on with the largest set of assertions that are inductive without those, as in
//! Houdini (Flanagan and Leino, 2001). So a fault in one part of a proof hides no verdict on another.
//!
//! `frames` keeps the premises of a large ranking short.

mod frames;

use kernel::{Label, Result};
use syntax::{Plan, Sketch};

use super::job::{Engine, Job, Turn};
use crate::base::log::EngineKind;
use crate::base::tuning;
use crate::instance::Structure;
use crate::knowledge::arguments::{add_argument, written_method};
use crate::knowledge::{Author, Candidate, Goal, Knowledge, Obstacle, Workspace};
use crate::premises::{Patience, Settled, choose_uniform};
use crate::synthesis::finite_sets;

pub(crate) struct WrittenEngine {
    /// When it gives up on premises that stay open.
    pub patience: Patience,
}

impl Engine for WrittenEngine {
    fn kind(&self) -> EngineKind {
        EngineKind::Premises
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let mut goals: Vec<Goal> = knowledge.open().map(|(goal, _)| goal).collect();
        goals.retain(|&goal| knowledge.goals.is_checkable(goal));
        if goals.is_empty() {
            return Vec::new();
        }
        let name = match knowledge.strengthenings {
            0 => "the written proof".into(),
            times => format!("the written proof, after strengthening {times}"),
        };
        vec![Job::new(name, goals.clone(), |turn| check(turn, goals, self.patience))]
    }
}

fn check(turn: &Turn, goals: Vec<Goal>, limit: Patience) -> Result<()> {
    let model = turn.knowledge.model;
    let mut workspace = turn.knowledge.workspace(&turn.deadline);
    let mut candidate = turn.knowledge.candidate(&mut workspace, goals)?;
    let sketch_of = |goal: &Goal| match *goal {
        Goal::Argument(number) => Some(&model.sketches[number as usize]),
        _ => None,
    };
    let sketches: Vec<&Sketch> = candidate.goals.iter().filter_map(sketch_of).collect();
    let counting: Vec<&Sketch> =
        sketches.iter().copied().filter(|sketch| !has_empty_ranking(sketch)).collect();
    finite_sets::find(&mut workspace, &mut candidate, &counting)?;
    let mut check = Check { turn, workspace, limit, has_lost_assertion: false };
    // The set that a ranking counts in may be finite only by invariants that are yet to be found.
    if !counting
        .iter()
        .all(|sketch| finite_sets::is_founded(&mut check.workspace.terms, &candidate.proof.finite, sketch))
    {
        let mut of_states = candidate.variant();
        of_states.goals.retain(|goal| !matches!(goal, Goal::Argument(_)));
        check.settle(of_states)?;
        if check.has_lost_assertion {
            return Ok(());
        }
    }
    for sketch in sketches {
        if let Some(method) = written_method(&mut check.workspace.terms, sketch)? {
            add_argument(&mut check.workspace.terms, model, &mut candidate.proof, sketch, method)?;
        }
    }
    check.workspace.adopt_previous(&mut candidate);
    choose_uniform(&check.workspace.terms, &model.statement, &mut candidate.proof);
    check.add_frames(&mut candidate)?;
    check.settle(candidate)
}

fn has_empty_ranking(sketch: &Sketch) -> bool {
    sketch.may_need_no_ranking() || matches!(&sketch.plan, Plan::Ranked { rank, .. } if rank.is_empty())
}

struct Check<'t, 'a> {
    turn: &'t Turn<'a>,
    workspace: Workspace<'a>,
    limit: Patience,
    /// From then on, a premise may fail only because it lacks that hypothesis.
    has_lost_assertion: bool,
}

impl Check<'_, '_> {
    /// Adds those of the lemmas of [`frames`] that are soon proved.
    fn add_frames(&mut self, candidate: &mut Candidate) -> Result<()> {
        let transitions = candidate.statement.transitions.len();
        for number in 0..candidate.proof.arguments.len() {
            let argument = &candidate.proof.arguments[number];
            for lemma in frames::lemmas(&mut self.workspace.terms, transitions, argument)? {
                if candidate.proof.facts.contains(&lemma) {
                    continue;
                }
                let mut trial = candidate.variant();
                let own = Label::Lemma { fact: trial.proof.facts.len() as u32 };
                trial.proof.facts.push(lemma.clone());
                trial.proof.arguments.clear();
                let settled =
                    self.workspace.settle_some(&mut trial, &|label| label == own, Patience::brief())?;
                if matches!(settled, Settled::Valid)
                    && trial.proof.facts.len() == candidate.proof.facts.len() + 1
                {
                    candidate.proof.facts.push(lemma);
                }
            }
        }
        Ok(())
    }

    fn settle(&mut self, mut candidate: Candidate) -> Result<()> {
        let is_revision = self.turn.knowledge.revision.is_some();
        // An edit that breaks an initial state needs no counterexamples to induction, which are slower to find.
        let is_initial = |label| matches!(label, Label::Initiation { .. });
        if is_revision
            && let Settled::Invalid(failures) =
                self.workspace.settle_some(&mut candidate.variant(), &is_initial, Patience::brief())?
        {
            self.fail(&mut candidate, failures)?;
        }
        let mut patience = Patience::NONE;
        while !candidate.goals.is_empty() {
            // After an edit most premises have evidence already, and the author waits to see the fault.
            if is_revision && self.has_lost_assertion && self.workspace.model.sketches.is_empty() {
                self.publish_settled(&mut candidate)?;
                self.publish_setback(candidate.goals.clone(), &candidate, Obstacle::Unsupported);
                break;
            }
            patience = patience.tripled();
            match self.workspace.settle_written(&mut candidate, patience)? {
                Settled::Valid => {
                    self.turn.publish(self.workspace.proved(candidate, Author::User));
                    break;
                }
                Settled::Invalid(failures) => {
                    self.fail(&mut candidate, failures)?;
                    patience = Patience::NONE;
                }
                Settled::Unknown if self.turn.is_withdrawn() => break,
                Settled::Unknown => {
                    let is_over = self.turn.deadline.passed() || patience >= self.limit;
                    self.publish_settled(&mut candidate)?;
                    if is_over || patience == Patience::brief() {
                        let open = self.workspace.open(&candidate)?;
                        self.publish_setback(candidate.goals.clone(), &candidate, Obstacle::Undecided(open));
                    }
                    if is_over {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// The goals that cannot do without one of these premises, in order.
    fn owners(&self, candidate: &Candidate, labels: impl Iterator<Item = Label>) -> Vec<Goal> {
        let mut owners = Vec::new();
        let mut lacks_set = false;
        for label in labels {
            let owner = self.workspace.goals.owner(&candidate.proof, label);
            lacks_set |= owner.is_none();
            owners.extend(owner);
        }
        if lacks_set {
            owners.extend(candidate.goals.iter().filter(|goal| matches!(goal, Goal::Argument(_))));
        }
        owners.sort_unstable();
        owners.dedup();
        owners
    }

    /// Gives up the goals of premises that fail.
    fn fail(&mut self, candidate: &mut Candidate, failures: Vec<(Label, Structure)>) -> Result<()> {
        let mut goals = self.owners(candidate, failures.iter().map(|(label, _)| *label));
        if goals.is_empty() {
            goals.clone_from(&candidate.goals);
        }
        let is_own_fault = !self.has_lost_assertion || goals.contains(&Goal::Facts);
        let obstacle = if is_own_fault { Obstacle::Fails(failures) } else { Obstacle::Unsupported };
        self.publish_setback(goals.clone(), candidate, obstacle);
        self.has_lost_assertion |= goals.iter().any(|goal| matches!(goal, Goal::Assertion(_)));
        candidate.give_up(&goals, self.workspace.terms.and([])?);
        Ok(())
    }

    /// Publishes the goals that the evidence so far discharges without the others, and takes them off the candidate.
    fn publish_settled(&mut self, candidate: &mut Candidate) -> Result<()> {
        if candidate.goals.len() < 2 {
            return Ok(());
        }
        let mut settled = candidate.variant();
        for _ in 0..tuning().houdini_rounds {
            let open = self.workspace.open(&settled)?;
            let unsettled = self.owners(&settled, open.into_iter());
            settled.give_up(&unsettled, self.workspace.terms.and([])?);
            if settled.goals.is_empty() {
                break;
            }
            if !unsettled.iter().any(|goal| matches!(goal, Goal::Assertion(_))) {
                candidate.goals.retain(|&goal| !settled.has_goal(goal));
                self.turn.publish(self.workspace.proved(settled, Author::User));
                break;
            }
        }
        Ok(())
    }

    fn publish_setback(&mut self, goals: Vec<Goal>, candidate: &Candidate, obstacle: Obstacle) {
        self.turn.publish(self.workspace.setback(goals, &candidate.proof, obstacle, Author::User));
    }
}
