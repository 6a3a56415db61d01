//! Completes and settles a proof, or finds the reason why there is none.

use std::time::Duration;

use kernel::{Label, Method, Premise, Proof, Property, Terms};
use rustc_hash::FxHashSet;
use syntax::{Model, Plan, Sketch};

use crate::base::{argument_of, parallel};
use crate::base::control::{Deadline, Persistence, Stage};
use crate::base::examination::{Lead, Missing};
use crate::base::report::{Failure, Outcome, Status};
use crate::finite::Structure;
use crate::premises::reuse;
use crate::premises::{Ledger, Patience, Request, Settled, premises, settle};
use crate::synthesis::{self, FiniteSets, OpenSketch, Synthesis, position};
use crate::traces::counterexample;
use crate::traces::explain::explain;
use crate::traces::lasso::{self, Depth};

/// The time for a side question, which must not hold up the run.
const BRIEF: Duration = Duration::from_secs(5);
/// If this many passes end before the time does, further ones would only do the same.
const PASSES: u64 = 64;

pub(super) struct Run<'a, 'b> {
    pub model: &'a Model,
    pub terms: &'a mut Terms,
    pub ledger: &'a mut Ledger<'b>,
    pub proof: Proof,
    pub deadline: Deadline,
    /// `None` if no invariant is to be sought for the claims.
    pub persistence: Option<Persistence>,
    pub lead: Option<Lead>,
    /// Whether invariants have been added for the sake of the written ones.
    pub is_strengthened: bool,
    /// The properties whose arguments search has completed.
    completed: Vec<&'a Property>,
    /// How hard the run has looked for a lasso.
    looked: Option<Depth>,
}

impl<'a, 'b> Run<'a, 'b> {
    /// `terms` extends the model's.
    pub fn new(
        model: &'a Model,
        terms: &'a mut Terms,
        ledger: &'a mut Ledger<'b>,
        deadline: &Deadline,
    ) -> Run<'a, 'b> {
        let (proof, deadline) = (model.proof.clone(), deadline.clone());
        let usual = if model.has_invariants() { Persistence::Brief } else { Persistence::Long };
        let persistence = Some(ledger.options.persistence.unwrap_or(usual));
        Run { model, terms, ledger, proof, deadline, persistence, lead: None, is_strengthened: false, completed: Vec::new(), looked: None }
    }

    /// Makes all premises valid, but for the arguments of the `skipped` sketches. An outcome says why not.
    pub fn establish(&mut self, skipped: &[bool]) -> kernel::Result<Option<Outcome>> {
        self.ledger.options.activity.enter(Stage::Premises);
        let has_holes = |sketch: &Sketch| matches!(&sketch.plan, Plan::Ranked { rank, .. } if rank.flatten().is_none());
        if self.model.sketches.iter().any(has_holes)
            && let Some(outcome) = self.secure_invariants()?
        {
            return Ok(Some(outcome));
        }
        self.sets().find()?;
        for (number, sketch) in self.model.sketches.iter().enumerate() {
            if let Some(outcome) = if skipped.get(number) == Some(&true) { None } else { self.argue(sketch)? }
            {
                return Ok(Some(outcome));
            }
        }
        if let Some(previous) = &self.ledger.options.previous {
            reuse::adopt(self.terms, &self.model.statement, &mut self.proof, previous);
        }
        self.settle_all()
    }

    /// The deadline for a search, which leaves time to say what came of it.
    pub(super) fn searching(&self) -> Deadline {
        self.deadline.within(self.deadline.left() - BRIEF.min(self.deadline.left() / 20))
    }

    fn sets(&mut self) -> FiniteSets<'_, 'b> {
        let Run { model, terms, ledger, proof, deadline, .. } = self;
        FiniteSets { model, terms, ledger, proof, deadline }
    }

    /// For a run whose premises are all valid, as they are afterwards.
    pub fn drop_spare_sets(&mut self) -> kernel::Result<()> {
        let (all, proof) = (self.terms.theory(), self.proof.clone());
        self.sets().prune()?;
        if *all != *self.terms.theory()
            && !matches!(self.settle(&|_| true, Patience::BRIEF, &self.deadline.clone()), Settled::Valid)
        {
            self.terms.theory_mut().clone_from(&all);
            self.proof = proof;
        }
        Ok(())
    }

    /// The arguments in which search filled more than hints.
    pub fn completed(&self) -> Vec<u32> {
        let numbered = (0..).zip(&self.proof.arguments);
        let completed = numbered.clone().filter(|(_, argument)| self.completed.contains(&&argument.property));
        let mut completed: Vec<u32> = completed.map(|(number, _)| number).collect();
        // Invariants may use what the last block declares, so they are printed with that.
        if self.is_strengthened {
            completed.extend(numbered.clone().map(|(number, _)| number).last().filter(|last| !completed.contains(last)));
        }
        // The finite sets that search found are printed with a ranked argument.
        if completed.is_empty() && self.terms.theory().finite.len() > self.model.terms.theory().finite.len() {
            let ranked = numbered.filter(|(_, argument)| matches!(argument.method, Method::Ranked { .. }));
            completed.extend(ranked.map(|(number, _)| number).last());
        }
        completed
    }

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

    /// Adds the argument for a sketch: as written, as found before, or as found now. An outcome
    /// ends the run.
    fn argue(&mut self, sketch: &'a Sketch) -> kernel::Result<Option<Outcome>> {
        let open = OpenSketch { model: self.model, proof: &self.proof, sketch };
        if let Some(argument) = open.written(self.terms)? {
            self.proof.arguments.push(argument);
            return Ok(None);
        }
        if !self.recall(sketch) {
            if let Some(outcome) = self.refute(Depth::Quick) {
                return Ok(Some(outcome));
            }
            let (model, options) = (self.model, self.ledger.options);
            let watch = |deadline: &Deadline| [Depth::Medium, Depth::Deep].into_iter().find_map(|depth| lasso::refute(model, depth, options, deadline));
            let (completed, refuted) = parallel::watched(options.jobs, &self.searching(), watch, |deadline| self.synthesise(sketch, deadline));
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
                    return self.gave_up(&sketch.property, lead).map(Some);
                }
            }
        }
        self.completed.push(&sketch.property);
        Ok(None)
    }

    /// A long search starts afresh with other samples until the time runs out. Its first pass has the best lead.
    fn synthesise(&mut self, sketch: &Sketch, deadline: &Deadline) -> kernel::Result<Synthesis> {
        let (open, options) = (OpenSketch { model: self.model, proof: &self.proof, sketch }, self.ledger.options);
        options.activity.enter(Stage::Ranking(sketch.property.name.clone()));
        let mut pass = |number: u64| synthesis::complete(self.terms, open, (self.ledger, options.seed.wrapping_add(number << 32)), deadline);
        let first = pass(0)?;
        let has_holes = matches!(&sketch.plan, Plan::Ranked { rank, .. } if rank.flatten().is_none());
        let goes_on = has_holes && self.persistence == Some(Persistence::Long) && matches!(first, Synthesis::GaveUp { .. });
        for number in (1..PASSES).take_while(|_| goes_on && !deadline.passed()) {
            match pass(number)? {
                Synthesis::GaveUp { .. } => {}
                result => return Ok(result),
            }
        }
        Ok(first)
    }

    /// A false claim, or a fault in what was written, says more than a missing ranking.
    fn gave_up(&mut self, property: &Property, lead: Lead) -> kernel::Result<Outcome> {
        self.ledger.options.activity.enter(Stage::Traces);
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

    /// Takes over the argument that an earlier run found for a sketch, if it still holds.
    fn recall(&mut self, sketch: &Sketch) -> bool {
        let Some(previous) = &self.ledger.options.previous else { return false };
        let open = OpenSketch { model: self.model, proof: &self.proof, sketch };
        let Some(mut earlier) = synthesis::recall(self.terms, open, previous) else {
            return false;
        };
        reuse::adopt(self.terms, &self.model.statement, &mut earlier.proof, previous);
        let settled = earlier.settle(self.terms, self.model, self.ledger, Patience::BRIEF, &self.deadline);
        if let Settled::Valid = settled {
            self.proof = earlier.proof;
        }
        matches!(settled, Settled::Valid)
    }

    pub(super) fn settle(&mut self, wanted: &dyn Fn(Label) -> bool, patience: Patience, deadline: &Deadline) -> Settled {
        settle(
            self.ledger,
            self.terms,
            &self.model.statement,
            &mut self.proof,
            Request { wanted, patience, deadline },
        )
    }

    /// Settles every premise. Where a written ranking fails, the property may be false, or the
    /// proof may only lack `helpful` formulas or a strengthening.
    fn settle_all(&mut self) -> kernel::Result<Option<Outcome>> {
        let proving = self.searching();
        loop {
            self.ledger.options.activity.enter(Stage::Premises);
            let failures = match self.settle(&|_| true, Patience::ENDLESS, &proving) {
                Settled::Valid => return Ok(None),
                Settled::Invalid(failures) => failures,
                Settled::Unknown => {
                    return self.refute(Depth::Medium).map_or_else(|| self.undecided(), Ok).map(Some);
                }
                Settled::Refused(error) => return Err(error),
            };
            if let Some(outcome) = self.refute(Depth::Quick) {
                return Ok(Some(outcome));
            }
            if !self.is_strengthened && failures.iter().any(|(label, _)| synthesis::is_about_invariants(self.model, &self.proof, *label)) {
                match self.strengthen(failures)? {
                    None => continue,
                    Some(outcome @ Outcome::Failed(_)) => return Ok(self.refute(Depth::Medium).or(Some(outcome))),
                    outcome => return Ok(outcome),
                }
            }
            if !self.repair(&failures, &proving)? {
                return self.refute(Depth::Medium).map_or_else(|| self.failed(failures), Ok).map(Some);
            }
        }
    }

    /// Looks for what a failed argument's sketch leaves out, and keeps its ranking.
    fn repair(&mut self, failures: &[(Label, Structure)], deadline: &Deadline) -> kernel::Result<bool> {
        let arguments: Option<Vec<u32>> = failures.iter().map(|(label, _)| argument_of(*label)).collect();
        let Some(index) = arguments.and_then(|arguments| arguments.into_iter().min()) else {
            return Ok(false);
        };
        let property = &self.proof.arguments[index as usize].property;
        let is_open =
            |sketch: &&Sketch| sketch.property == *property && matches!(sketch.plan, Plan::Ranked { .. });
        let Some(sketch) =
            self.model.sketches.iter().find(is_open).filter(|_| !self.completed.contains(&property))
        else {
            return Ok(false);
        };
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
        self.completed.push(&sketch.property);
        Ok(true)
    }

    /// A lasso against any claim, unless the run has looked as hard already.
    fn refute(&mut self, depth: Depth) -> Option<Outcome> {
        if self.looked >= Some(depth) {
            return None;
        }
        self.looked = Some(depth);
        lasso::refute(self.model, depth, self.ledger.options, &self.deadline)
    }

    /// Whether a premise is about something that the model's author wrote.
    fn is_written(&self, label: Label) -> bool {
        let (statement, sketches) = (&self.model.statement, &self.model.sketches);
        let property = argument_of(label).map(|argument| &self.proof.arguments[argument as usize].property);
        let sketch = sketches.iter().find(|sketch| Some(&sketch.property) == property);
        let plan = sketch.map(|sketch| &sketch.plan);
        let is_unassuming = |sketch: &Sketch| sketch.property.fairness.is_empty() && sketch.uses.is_empty();
        match (label, plan) {
            (Label::Initiation { invariant } | Label::Consecution { invariant, .. }, _) => {
                let number = (invariant as usize).saturating_sub(statement.safety.len());
                match number
                    .checked_sub(self.proof.invariants.len())
                    .filter(|_| invariant as usize >= statement.safety.len())
                {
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

    /// The premises of the arguments made so far.
    pub fn premises(&mut self) -> kernel::Result<Vec<Premise>> {
        premises(self.terms, &self.model.statement, &self.proof)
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
        let Some(Failure { label, counterexample, .. }) =
            found.into_iter().next().filter(|_| written.is_empty())
        else {
            return Ok(Outcome::Failed(written));
        };
        let own = argument_of(label).map(|argument| &self.proof.arguments[argument as usize].property);
        let property =
            own.or(self.completed.last().copied()).map_or(String::new(), |property| property.name.clone());
        let is_unreduced = matches!(label, Label::Conserved { .. } | Label::Reduced { .. });
        let lead = self.lead.take().unwrap_or(Lead { missing: Missing::Ranking, example: is_unreduced.then_some(counterexample) });
        Ok(self.no_ranking(property, lead))
    }

    pub(super) fn undecided(&mut self) -> kernel::Result<Outcome> {
        let open =
            self.premises()?.iter().any(|premise| self.ledger.status(self.terms, premise) == Status::Open);
        self.lead = open.then_some(Lead { missing: Missing::Fact, example: None });
        Ok(if open { Outcome::Undecided { timed_out: true } } else { Outcome::NoEvidence })
    }
}
