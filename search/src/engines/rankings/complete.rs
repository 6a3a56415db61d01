//! One job: from a sketch to a finding.

use std::sync::Arc;

use kernel::{Label, Proof, Result};
use syntax::Sketch;

use super::driver::{Driver, Listener};
use super::milestone::Detour;
use super::recall::recall;
use crate::base::activity::Sought;
use crate::base::claims::Lead;
use crate::engines::job::Turn;
use crate::instance::Structure;
use crate::knowledge::cone::{Cone, Selection};
use crate::knowledge::{Author, Candidate, Finding, Goal, Knowledge, Obstacle, Workspace};
use crate::premises::{Patience, Settled};
use crate::synthesis::finite_sets;
use crate::synthesis::guessing::{self, Conclusion};

pub(super) struct Approach {
    pub selection: Selection,
    /// Whether invariants are still being sought for some assertions.
    pub is_early: bool,
    /// A proof with phases that search has found, on whose tail the ranking is sought.
    pub phases: Option<Arc<Proof>>,
}

pub(super) fn complete(turn: &Turn, number: u32, approach: Approach) -> Result<()> {
    let knowledge = &*turn.knowledge;
    let Knowledge { model, options, .. } = *knowledge;
    let goal = Goal::Argument(number);
    let has_holes = knowledge.goals.has_holes(goal);
    let own = &model.sketches[number as usize];
    // The author of a ranking that fails waits to see where.
    let deadline =
        if has_holes { turn.deadline.clone() } else { turn.deadline.within(turn.deadline.left() / 2) };
    let mut workspace = knowledge.workspace(&deadline);
    let mut base = knowledge.candidate(&mut workspace, vec![goal])?;
    match approach.phases.as_deref() {
        Some(earlier) => {
            let mut new = earlier.invariants[model.proof.invariants.len()..].to_vec();
            new.retain(|found| !base.proof.invariants.contains(found));
            base.proof.invariants.extend(new);
            base.proof.finite.clone_from(&earlier.finite);
            base.proof.arguments.clone_from(&earlier.arguments);
        }
        None => finite_sets::find(&mut workspace, &mut base, &[own])?,
    }
    let detour = Detour::of(&workspace.terms, model, own).filter(|_| approach.phases.is_none());
    let completion =
        Completion { turn, goal, detour: detour.as_ref(), is_after_phases: approach.phases.is_some() };
    let sketch: &Sketch = detour.as_ref().map_or(own, |detour| &detour.lemma);
    if approach.phases.is_none()
        && let Some(mut recalled) = recall(&mut workspace, &base, sketch)?
        && let Settled::Valid = workspace.settle(&mut recalled, Patience::brief())?
    {
        return completion.publish_proof(&mut workspace, recalled);
    }
    let is_long = has_holes && knowledge.is_long();
    if is_long && !approach.is_early {
        options.activity.announce(Sought::Proof(sketch.property.name.clone()));
    }
    let cone = Cone::of_sketch(&workspace, &base, approach.selection, sketch)?;
    let mut terms = cone.model.terms.clone();
    let task = super::driver::DriverTask { cone: &cone, sketch, base, is_long };
    let mut driver = Driver::new(&mut terms, task, options, &deadline, &completion)?;
    match guessing::search(&mut driver, &mut workspace, Patience::ENDLESS)? {
        Conclusion::Proved(mut candidate) => {
            if approach.phases.is_some() {
                drop_spare_phases(&mut workspace, &mut candidate)?;
            }
            completion.publish_proof(&mut workspace, candidate)
        }
        // The search without those phases gives the lead.
        _ if turn.is_withdrawn() || approach.phases.is_some() => Ok(()),
        Conclusion::Undecided(mut candidate, open) => {
            completion.finish(&mut workspace, &mut candidate)?;
            turn.publish(workspace.setback(
                vec![goal],
                &candidate.proof,
                Obstacle::Undecided(open),
                Author::Search,
            ));
            Ok(())
        }
        Conclusion::Nothing => {
            workspace.deadline = turn.closing.within(turn.closing.left() / 2);
            driver.give_up(&mut workspace)
        }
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

struct Completion<'t, 'a> {
    turn: &'t Turn<'a>,
    goal: Goal,
    detour: Option<&'t Detour>,
    /// Whether it is on the tail of phases that search has found.
    is_after_phases: bool,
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
        self.turn.publish(if is_valid {
            workspace.proved(candidate, Author::Search)
        } else {
            let open = workspace.open(&candidate)?;
            workspace.setback(vec![self.goal], &candidate.proof, Obstacle::Undecided(open), Author::Search)
        });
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
        if self.is_after_phases {
            return Ok(());
        }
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
