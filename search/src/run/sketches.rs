//! The stage of a run that turns each sketch into an argument.

use kernel::Label;
use syntax::{Plan, Sketch};

use super::argue::Run;
use super::milestone::Detour;
use crate::base::cap::AtMost;
use crate::base::control::{Deadline, Persistence, Stage};
use crate::base::log::{Attempt, Engine};
use crate::base::report::Outcome;
use crate::base::tuning;
use crate::base::{argument_of, parallel};
use crate::engines::rankings::{self, OpenSketch, Synthesis, position};
use crate::instance::Structure;
use crate::premises::{Patience, Settled, reuse};
use crate::traces::lasso::{self, Depth};

pub(super) fn has_holes(sketch: &Sketch) -> bool {
    matches!(&sketch.plan, Plan::Ranked { rank, .. } if rank.flatten().is_none())
}

impl Run<'_, '_> {
    /// Adds the argument for a sketch: as written, as found before, or as found now. An outcome
    /// ends the run.
    pub(super) fn argue(&mut self, sketch: &Sketch) -> kernel::Result<Option<Outcome>> {
        let open = OpenSketch { model: self.model, proof: &self.proof, sketch };
        if let Some(argument) = open.written(self.terms)? {
            self.proof.arguments.push(argument);
            return Ok(None);
        }
        let detour = Detour::of(self.terms, open);
        let claim = &sketch.property;
        let sketch = detour.as_ref().map_or(sketch, |detour| &detour.lemma);
        if !self.recall(sketch) {
            if let Some(outcome) = self.refute(Depth::Quick) {
                return Ok(Some(outcome));
            }
            self.before_ranking_search = Some(self.proof.clone());
            let model = self.model;
            let options = self.ledger.options;
            let searching = self.searching();
            let watch = |deadline: &Deadline| {
                [Depth::Medium, Depth::Deep]
                    .into_iter()
                    .find_map(|depth| lasso::refute(model, depth, options, deadline))
            };
            let (completed, refuted) = parallel::watched(options.jobs, &searching, watch, |deadline| {
                self.synthesise(sketch, deadline)
            });
            if refuted.is_some() {
                return Ok(refuted);
            }
            match completed? {
                Synthesis::Found(proof) => self.proof = proof,
                Synthesis::False { triggered, lasso } => {
                    return Ok(Some(Outcome::False {
                        property: sketch.property.name.clone(),
                        triggered,
                        lasso,
                    }));
                }
                Synthesis::GaveUp { partial, lead } => {
                    self.proof = partial;
                    // The passes may have ended before the other thread had looked as far as it can.
                    let is_early = options.jobs > 1
                        && self.persistence == Some(Persistence::Long)
                        && !searching.passed();
                    if let Some(outcome) = is_early.then(|| self.refute(Depth::Deep)).flatten() {
                        return Ok(Some(outcome));
                    }
                    detour.iter().for_each(|detour| detour.abandon(&mut self.proof));
                    return self.gave_up(claim, lead).map(Some);
                }
            }
        }
        self.completed.push(sketch.property.clone());
        if let Some(detour) = &detour {
            self.proof.arguments.push(detour.chain(self.terms, &self.proof)?);
            self.completed.push(claim.clone());
        }
        Ok(None)
    }

    /// A long search starts afresh with other samples until the time runs out. Its first pass has the best lead.
    fn synthesise(&mut self, sketch: &Sketch, deadline: &Deadline) -> kernel::Result<Synthesis> {
        let open = OpenSketch { model: self.model, proof: &self.proof, sketch };
        let options = self.ledger.options;
        self.enter(Stage::Ranking(sketch.property.name.clone()));
        let is_long = has_holes(sketch) && self.persistence == Some(Persistence::Long);
        let mut pass = |number: u64| {
            let attempt =
                Attempt::begin(Engine::Rankings, || format!("{}, pass {}", sketch.property.name, number + 1));
            let seed = options.seed.wrapping_add(number << 32);
            let result = rankings::complete(self.terms, open, (self.ledger, seed), is_long, deadline)?;
            attempt.end(match result {
                Synthesis::Found(_) => "found",
                Synthesis::False { .. } => "a lasso breaks it",
                Synthesis::GaveUp { .. } => "gave up",
            });
            kernel::Result::Ok(result)
        };
        let first = pass(0)?;
        let goes_on = is_long && matches!(first, Synthesis::GaveUp { .. });
        for number in (1..tuning().ranking_passes).take_while(|_| goes_on && !deadline.passed()) {
            match pass(number)? {
                Synthesis::GaveUp { .. } => {}
                result => return Ok(result),
            }
        }
        Ok(first)
    }

    /// Takes over the argument that an earlier run found for a sketch, if it still holds.
    fn recall(&mut self, sketch: &Sketch) -> bool {
        let Some(previous) = &self.ledger.options.previous else { return false };
        let open = OpenSketch { model: self.model, proof: &self.proof, sketch };
        let Some(mut earlier) = rankings::recall(self.terms, open, previous) else {
            return false;
        };
        reuse::adopt(self.terms, &self.model.statement, &mut earlier.proof, previous);
        let settled = earlier.settle(self.terms, self.model, self.ledger, Patience::BRIEF, &self.deadline);
        if let Settled::Valid = settled {
            self.proof = earlier.proof;
        }
        matches!(settled, Settled::Valid)
    }

    /// Where the prover does not soon see that some assumption of a written argument is helpful, samples may
    /// show it the fact that it lacks.
    pub(super) fn support_helpful(&mut self, deadline: &Deadline) -> kernel::Result<()> {
        if !tuning().support_helpful {
            return Ok(());
        }
        let has_fairness = |sketch: &&Sketch| {
            !sketch.property.fairness.is_empty()
                && matches!(sketch.plan, Plan::Ranked { helpful: Some(_), .. })
        };
        for sketch in self.model.sketches.iter().filter(has_fairness).at_most(tuning().supported_arguments) {
            let own = Label::SomeHelpful { argument: position(&self.proof, &sketch.property) };
            if !self.completed.contains(&sketch.property)
                && matches!(self.settle(&|label| label == own, Patience::BRIEF, deadline), Settled::Unknown)
                && let Synthesis::Found(proof) =
                    self.synthesise(sketch, &deadline.within(deadline.left() / 2))?
            {
                self.proof = proof;
                self.completed.push(sketch.property.clone());
            }
        }
        Ok(())
    }

    /// Looks for what a failed argument's sketch leaves out, and keeps its ranking.
    pub(super) fn repair(
        &mut self,
        failures: &[(Label, Structure)],
        deadline: &Deadline,
    ) -> kernel::Result<bool> {
        let arguments: Option<Vec<u32>> = failures.iter().map(|(label, _)| argument_of(*label)).collect();
        let Some(index) = arguments.and_then(|arguments| arguments.into_iter().min()) else {
            return Ok(false);
        };
        let property = &self.proof.arguments[index as usize].property;
        let is_open =
            |sketch: &&Sketch| sketch.property == *property && matches!(sketch.plan, Plan::Ranked { .. });
        let Some(sketch) = self.model.sketches.iter().find(is_open) else { return Ok(false) };
        if self.completed.contains(property) {
            return Ok(false);
        }
        if !self.recall(sketch) {
            let deadline = deadline.within(deadline.left() / 2);
            match self.synthesise(sketch, &deadline)? {
                Synthesis::Found(proof) => self.proof = proof,
                Synthesis::GaveUp { lead, .. } => {
                    self.lead = Some(lead);
                    return Ok(false);
                }
                Synthesis::False { .. } => return Ok(false),
            }
        }
        self.completed.push(sketch.property.clone());
        Ok(true)
    }
}
