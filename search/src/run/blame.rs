//! Says whose fault it is that a proof does not hold: the author's, or that of the search.

use kernel::{Label, Premise, Property};
use rustc_hash::FxHashSet;
use syntax::{Plan, Sketch};

use super::argue::Run;
use crate::base::argument_of;
use crate::base::control::Stage;
use crate::base::examination::{Lead, Missing};
use crate::base::report::{Failure, Outcome, Status};
use crate::engines::rankings::position;
use crate::instance::Structure;
use crate::premises::{Patience, Settled};
use crate::traces::counterexample;
use crate::traces::explain::explain;
use crate::traces::lasso::Depth;

impl Run<'_, '_> {
    pub fn statuses(&mut self, outcome: &Outcome) -> Vec<(Label, Status)> {
        let failures = if let Outcome::Failed(failures) = outcome { &failures[..] } else { &[] };
        let failed: FxHashSet<Label> = failures.iter().map(|failure| failure.label).collect();
        let premises = self.premises().unwrap_or_default();
        let status = |premise: Premise| match failed.contains(&premise.label) {
            true => (premise.label, Status::Failed),
            false => (premise.label, self.ledger.status(self.terms, &premise)),
        };
        premises.into_iter().map(status).collect()
    }

    /// A false claim, or a fault in what was written, says more than a missing ranking.
    pub(super) fn gave_up(&mut self, property: &Property, lead: Lead) -> kernel::Result<Outcome> {
        self.enter(Stage::Traces);
        let own = Some(position(&self.proof, property));
        let is_apart = |label| {
            argument_of(label) != own || matches!(label, Label::Trigger { .. } | Label::StaysPending { .. })
        };
        let settled =
            self.settle(&is_apart, Patience::BRIEF, &self.deadline.within(self.deadline.left() / 2));
        match (self.refute(Depth::Medium), settled) {
            (Some(outcome), _) => Ok(outcome),
            (None, Settled::Invalid(failures))
                if failures.iter().any(|(label, _)| self.is_written(*label)) =>
            {
                self.failed(failures)
            }
            (None, _) => Ok(self.no_ranking(property.name.clone(), lead)),
        }
    }

    fn no_ranking(&mut self, property: String, lead: Lead) -> Outcome {
        let step = lead.example.clone().filter(|example| !example.moves.is_empty());
        self.lead = Some(lead);
        Outcome::NoRanking { property, step }
    }

    /// Whether a premise is about something that the model's author wrote.
    fn is_written(&self, label: Label) -> bool {
        let statement = &self.model.statement;
        let sketches = &self.model.sketches;
        let property = argument_of(label).map(|argument| &self.proof.arguments[argument as usize].property);
        let sketch = sketches.iter().find(|sketch| Some(&sketch.property) == property);
        let plan = sketch.map(|sketch| &sketch.plan);
        let is_unassuming = |sketch: &Sketch| sketch.property.fairness.is_empty() && sketch.uses.is_empty();
        match (label, plan) {
            (Label::Initiation { invariant } | Label::Consecution { invariant, .. }, _) => {
                // The safety claims come first, then the proof's invariants, then its finite sets.
                let before_sets = statement.safety.len() + self.proof.invariants.len();
                match (invariant as usize).checked_sub(before_sets) {
                    Some(set) => set < self.model.terms.theory().finite.len(),
                    None => (invariant as usize) < statement.safety.len() + self.model.proof.invariants.len(),
                }
            }
            (
                Label::Trigger { pending: number, .. } | Label::StaysPending { pending: number, .. },
                Some(Plan::Ranked { pending, .. }),
            ) => (number as usize) < pending.len(),
            (Label::Conserved { .. }, Some(Plan::Ranked { rank, .. })) => rank.flatten().is_some(),
            // With no assumption there is nothing to write about helpfulness.
            (_, Some(Plan::Ranked { rank, helpful, .. })) => {
                rank.flatten().is_some() && (helpful.is_some() || sketch.is_some_and(is_unassuming))
            }
            _ => plan.is_some() || property.is_none(),
        }
    }

    /// A fault in what search itself added refutes nothing: it only leaves the proof without a ranking.
    pub(super) fn failed(&mut self, failures: Vec<(Label, Structure)>) -> kernel::Result<Outcome> {
        let mut described = Vec::new();
        for premise in self.premises()? {
            if let Some((label, found)) = failures.iter().find(|(label, _)| *label == premise.label) {
                let counterexample =
                    counterexample::trace(self.terms, &self.model.statement, &self.proof, &premise, found);
                let explanation = explain(self.terms, &self.model.definitions, &self.proof, *label, found);
                described.push(Failure { label: *label, counterexample, explanation });
            }
        }
        let (written, found): (Vec<_>, Vec<_>) =
            described.into_iter().partition(|failure| self.is_written(failure.label));
        let Failure { label, counterexample, .. } = match found.into_iter().next() {
            Some(failure) if written.is_empty() => failure,
            _ => return Ok(Outcome::Failed(written)),
        };
        let own = argument_of(label).map(|argument| &self.proof.arguments[argument as usize].property);
        let property = own.or(self.completed.last()).map_or(String::new(), |property| property.name.clone());
        let is_unreduced = matches!(label, Label::Conserved { .. } | Label::Reduced { .. });
        let lead = self
            .lead
            .take()
            .unwrap_or(Lead { missing: Missing::Ranking, example: is_unreduced.then_some(counterexample) });
        Ok(self.no_ranking(property, lead))
    }

    pub(super) fn undecided(&mut self) -> kernel::Result<Outcome> {
        let open =
            self.premises()?.iter().any(|premise| self.ledger.status(self.terms, premise) == Status::Open);
        self.lead = open.then_some(Lead { missing: Missing::Fact, example: None });
        Ok(if open { Outcome::Undecided { timed_out: true } } else { Outcome::NoEvidence })
    }
}
