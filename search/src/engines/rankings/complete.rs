//! One job: from a sketch to a finding.

use std::sync::Arc;

use kernel::{Label, Proof, Result};
use syntax::Sketch;

use super::driver::{Driver, DriverTask, Listener};
use super::milestone::Detour;
use super::recall::recall;
use crate::base::activity::Sought;
use crate::base::claims::Lead;
use crate::engines::job::Turn;
use crate::instance::Structure;
use crate::knowledge::cone::{Cone, Selection};
use crate::knowledge::{Author, Candidate, Finding, Goal, Obstacle, Workspace};
use crate::premises::{Patience, Settled};
use crate::synthesis::finite_sets;
use crate::synthesis::guessing::{self, Conclusion};

pub(super) struct Approach {
    pub selection: Selection,
    /// Whether invariants are still being sought for some assertions.
    pub is_early: bool,
    pub strategy: Strategy,
}

/// Only a greedy search publishes a lead.
pub(super) enum Strategy {
    /// Each component reduces as many steps as it can.
    Greedy,
    /// Each is first sought for the state in which `helpful` has failed.
    Directed,
    /// The ranking is sought on the tail of this proof's phases, which search has found.
    AfterPhases(Arc<Proof>),
}

pub(super) fn complete(turn: &Turn, number: u32, approach: Approach) -> Result<()> {
    let knowledge = &*turn.knowledge;
    let goal = Goal::Argument(number);
    let mut deadline = turn.deadline.clone();
    if !knowledge.goals.has_holes(goal) {
        // The author of a ranking that fails waits to see where.
        deadline = deadline.within(deadline.left() / 2);
    }
    let mut workspace = knowledge.workspace(&deadline);
    let base = knowledge.candidate(&mut workspace, vec![goal])?;
    let own = &knowledge.model.sketches[number as usize];
    let search = Search { turn, goal, own, approach: &approach };
    match &approach.strategy {
        Strategy::Greedy => search.greedy(&mut workspace, base),
        Strategy::Directed => search.directed(&mut workspace, base),
        Strategy::AfterPhases(phases) => search.after_phases(&mut workspace, base, phases),
    }
}

struct Search<'t, 'a> {
    turn: &'t Turn<'a>,
    goal: Goal,
    own: &'t Sketch,
    approach: &'t Approach,
}

impl Search<'_, '_> {
    fn greedy(&self, workspace: &mut Workspace, mut base: Candidate) -> Result<()> {
        let Search { turn, goal, own, .. } = *self;
        finite_sets::find(workspace, &mut base, &[own])?;
        let detour = Detour::of(&workspace.terms, turn.knowledge.model, own);
        let completion = Completion { turn, goal, detour: detour.as_ref() };
        let sketch = detour.as_ref().map_or(own, |detour| &detour.lemma);
        if let Some(mut recalled) = recall(workspace, &base, sketch)?
            && let Settled::Valid = workspace.settle(&mut recalled, Patience::brief())?
        {
            return completion.publish_proof(workspace, recalled);
        }
        self.run(workspace, base, sketch, &completion, |workspace, driver, conclusion| match conclusion {
            Conclusion::Proved(candidate) => completion.publish_proof(workspace, candidate),
            _ if turn.is_withdrawn() => Ok(()),
            Conclusion::Undecided(mut candidate, open) => {
                completion.finish(workspace, &mut candidate)?;
                let obstacle = Obstacle::Undecided(open);
                turn.publish(workspace.setback(vec![goal], &candidate.proof, obstacle, Author::Search));
                Ok(())
            }
            Conclusion::Nothing => {
                workspace.deadline = turn.closing.within(turn.closing.left() / 2);
                driver.give_up(workspace)
            }
        })
    }

    fn directed(&self, workspace: &mut Workspace, mut base: Candidate) -> Result<()> {
        let Search { turn, goal, own, .. } = *self;
        finite_sets::find(workspace, &mut base, &[own])?;
        let detour = Detour::of(&workspace.terms, turn.knowledge.model, own);
        let completion = Completion { turn, goal, detour: detour.as_ref() };
        let sketch = detour.as_ref().map_or(own, |detour| &detour.lemma);
        self.run(workspace, base, sketch, &Silent, |workspace, _, conclusion| match conclusion {
            Conclusion::Proved(candidate) => completion.publish_proof(workspace, candidate),
            Conclusion::Undecided(..) | Conclusion::Nothing => Ok(()),
        })
    }

    fn after_phases(&self, workspace: &mut Workspace, mut base: Candidate, phases: &Proof) -> Result<()> {
        let Search { turn, goal, own, .. } = *self;
        let written = turn.knowledge.model.proof.invariants.len();
        let mut new = phases.invariants[written..].to_vec();
        new.retain(|found| !base.proof.invariants.contains(found));
        base.proof.invariants.extend(new);
        base.proof.finite.clone_from(&phases.finite);
        base.proof.arguments.clone_from(&phases.arguments);
        self.run(workspace, base, own, &StallsOnly { turn, goal }, |workspace, _, conclusion| {
            if let Conclusion::Proved(mut candidate) = conclusion {
                drop_spare_phases(workspace, &mut candidate)?;
                turn.publish(workspace.proved(candidate, Author::Search));
            }
            Ok(())
        })
    }

    /// Guesses arguments for the sketch, and hands what comes of that to `conclude`.
    fn run(
        &self,
        workspace: &mut Workspace,
        base: Candidate,
        sketch: &Sketch,
        listener: &dyn Listener,
        conclude: impl FnOnce(&mut Workspace, &mut Driver, Conclusion) -> Result<()>,
    ) -> Result<()> {
        let knowledge = &*self.turn.knowledge;
        let is_long = knowledge.goals.has_holes(self.goal) && knowledge.is_long();
        if is_long && !self.approach.is_early {
            knowledge.options.activity.announce(Sought::Proof(sketch.property.name.clone()));
        }
        let cone = Cone::of_sketch(workspace, &base, self.approach.selection.clone(), sketch)?;
        let mut terms = cone.model.terms.clone();
        let is_directed = matches!(self.approach.strategy, Strategy::Directed);
        let task = DriverTask { cone: &cone, sketch, base, is_long, is_directed };
        let mut driver = Driver::new(&mut terms, task, knowledge.options, &workspace.deadline, listener)?;
        let conclusion = guessing::search(&mut driver, workspace, Patience::ENDLESS)?;
        conclude(workspace, &mut driver, conclusion)
    }
}

/// The last argument stops assuming each found phase that its evidence does without.
fn drop_spare_phases(workspace: &mut Workspace, candidate: &mut Candidate) -> Result<()> {
    let Some(last) = candidate.proof.arguments.len().checked_sub(1) else { return Ok(()) };
    for spare in candidate.proof.arguments[last].phase.after.clone() {
        let mut fewer = candidate.variant();
        fewer.proof.arguments[last].phase.after.retain(|&earlier| earlier != spare);
        let name = &candidate.proof.arguments[spare as usize].property.name;
        let is_written = workspace.goals.named(name).is_some();
        if !is_written && matches!(workspace.settle(&mut fewer, Patience::NONE)?, Settled::Valid) {
            *candidate = fewer;
        }
    }
    Ok(())
}

/// For a search that meets the same stalls as the greedy one.
struct Silent;

impl Listener for Silent {}

struct StallsOnly<'t, 'a> {
    turn: &'t Turn<'a>,
    goal: Goal,
}

impl Listener for StallsOnly<'_, '_> {
    fn stall(&self, state: Structure) {
        self.turn.publish(Finding::Stall { goal: self.goal, state });
    }
}

struct Completion<'t, 'a> {
    turn: &'t Turn<'a>,
    goal: Goal,
    detour: Option<&'t Detour>,
}

impl Completion<'_, '_> {
    /// Adds the claim's own argument, if the candidate has only that of a lemma on the way.
    fn finish(&self, workspace: &mut Workspace, candidate: &mut Candidate) -> Result<()> {
        if let Some(detour) = self.detour {
            *candidate = candidate.variant();
            detour.chain(&mut workspace.terms, &mut candidate.proof)?;
        }
        Ok(())
    }

    fn publish_proof(&self, workspace: &mut Workspace, mut candidate: Candidate) -> Result<()> {
        self.finish(workspace, &mut candidate)?;
        let is_valid = self.detour.is_none()
            || matches!(workspace.settle(&mut candidate, Patience::ENDLESS)?, Settled::Valid);
        let finding = if is_valid {
            workspace.proved(candidate, Author::Search)
        } else {
            let open = workspace.open(&candidate)?;
            workspace.setback(vec![self.goal], &candidate.proof, Obstacle::Undecided(open), Author::Search)
        };
        self.turn.publish(finding);
        Ok(())
    }
}

impl Listener for Completion<'_, '_> {
    fn stall(&self, state: Structure) {
        if self.detour.is_none() {
            self.turn.publish(Finding::Stall { goal: self.goal, state });
        }
    }

    /// A fault in a written `pending` line says more than any lead.
    fn lead(&self, workspace: &mut Workspace, mut partial: Candidate, lead: Lead) -> Result<()> {
        if let Some(detour) = self.detour {
            detour.abandon(&mut partial.proof);
        }
        let goals = workspace.goals.clone();
        let proof = partial.proof.clone();
        let is_written_pending = |label| {
            matches!(label, Label::Trigger { .. } | Label::StaysPending { .. })
                && goals.is_written(&proof, label)
        };
        let obstacle = match workspace.settle_some(&mut partial, &is_written_pending, Patience::brief())? {
            Settled::Invalid(failures) if goals.has_holes(self.goal) => Obstacle::Fails(failures),
            _ => Obstacle::NoRanking(lead),
        };
        self.turn.publish(workspace.setback(vec![self.goal], &partial.proof, obstacle, Author::Search));
        Ok(())
    }
}
