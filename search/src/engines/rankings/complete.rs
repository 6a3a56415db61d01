//! One job: from a sketch to a finding.

use kernel::{Label, Result};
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
    finite_sets::find(&mut workspace, &mut base, &[own])?;
    let detour = Detour::of(&workspace.terms, model, own);
    let completion = Completion { turn, goal, detour: detour.as_ref() };
    let sketch: &Sketch = detour.as_ref().map_or(own, |detour| &detour.lemma);
    if let Some(mut recalled) = recall(&mut workspace, &base, sketch)?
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
        Conclusion::Proved(candidate) => completion.publish_proof(&mut workspace, candidate),
        _ if turn.is_withdrawn() => Ok(()),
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
