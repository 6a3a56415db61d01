//! Completes and settles a proof, or finds the reason why there is none.

use std::time::Duration;

use kernel::{Formula, Label, Method, Premise, Proof, Property, Terms};
use syntax::Model;

use super::milestone::milestone;
use super::sketches::has_holes;
use crate::base::control::{Deadline, Persistence, Stage};
use crate::base::examination::Lead;
use crate::base::report::Outcome;
use crate::engines::rankings::FiniteSets;
use crate::premises::reuse;
use crate::premises::{Ledger, Patience, Request, Settled, premises, settle};
use crate::traces::lasso::{self, Depth};

/// The time for a side question, which must not hold up the run.
const BRIEF: Duration = Duration::from_secs(5);

pub(super) struct Run<'a, 'b> {
    pub model: &'a Model,
    pub terms: &'a mut Terms,
    pub ledger: &'a mut Ledger<'b>,
    pub proof: Proof,
    pub deadline: Deadline,
    /// `None` if no invariant is to be sought for the claims.
    pub persistence: Option<Persistence>,
    pub lead: Option<Lead>,
    /// The written invariants, with those that have been added for their sake. `None` before that is tried.
    pub strengthened: Option<Vec<Formula>>,
    /// The properties whose arguments search has completed.
    pub completed: Vec<Property>,
    /// The proof as it was when the latest search for a ranking began.
    pub before_ranking_search: Option<Proof>,
    /// Whether an earlier certificate has the same liveness claims about the same system.
    pub is_revision: bool,
    /// Whether it answers a side question, of which the user is not told.
    is_aside: bool,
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
        let proof = model.proof.clone();
        let deadline = deadline.clone();
        let usual = if model.has_invariants() { Persistence::Brief } else { Persistence::Long };
        let persistence = Some(ledger.options.persistence.unwrap_or(usual));
        Run {
            model,
            terms,
            ledger,
            proof,
            deadline,
            persistence,
            lead: None,
            strengthened: None,
            completed: Vec::new(),
            before_ranking_search: None,
            is_revision: false,
            is_aside: false,
            looked: None,
        }
    }

    /// For a side question.
    pub fn aside(self, persistence: Option<Persistence>) -> Self {
        Run { is_aside: true, persistence, ..self }
    }

    pub(super) fn enter(&self, stage: Stage) {
        if !self.is_aside {
            self.ledger.options.activity.enter(stage);
        }
    }

    /// Makes all premises valid, but for the arguments of the `skipped` sketches. An outcome says why not.
    pub fn establish(&mut self, skipped: &[bool]) -> kernel::Result<Option<Outcome>> {
        self.enter(Stage::Premises);
        // An edit that breaks an initial state needs no counterexamples to induction, which are slower to find.
        let is_initial = |label| matches!(label, Label::Initiation { .. });
        if self.is_revision
            && let Settled::Invalid(failures) =
                self.settle(&is_initial, Patience::BRIEF, &self.deadline.clone())
        {
            return self.failed(failures).map(Some);
        }
        if self.model.sketches.iter().any(has_holes)
            && let Some(outcome) = self.secure_invariants()?
        {
            return Ok(Some(outcome));
        }
        self.sets().find()?;
        let sketches = &self.model.sketches;
        let mut order = Vec::new();
        for (number, sketch) in sketches.iter().enumerate() {
            order.extend(milestone(self.terms, self.model, sketch).filter(|first| !order.contains(first)));
            order.extend(Some(number).filter(|number| !order.contains(number)));
        }
        for number in order.into_iter().filter(|&number| skipped.get(number) != Some(&true)) {
            if let Some(outcome) = self.argue(&sketches[number])? {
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
        let all = self.terms.theory();
        let proof = self.proof.clone();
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
        let completed = numbered.clone().filter(|(_, argument)| self.completed.contains(&argument.property));
        let mut completed: Vec<u32> = completed.map(|(number, _)| number).collect();
        // Invariants may use what the last block declares, so they are printed with that.
        if self.strengthened.as_ref().is_some_and(|all| all.len() > self.model.proof.invariants.len()) {
            completed.extend(
                numbered.clone().map(|(number, _)| number).last().filter(|last| !completed.contains(last)),
            );
        }
        // The finite sets that search found are printed with a ranked argument.
        if completed.is_empty() && self.terms.theory().finite.len() > self.model.terms.theory().finite.len() {
            let ranked = numbered.filter(|(_, argument)| matches!(argument.method, Method::Ranked { .. }));
            completed.extend(ranked.map(|(number, _)| number).last());
        }
        completed
    }

    pub(super) fn settle(
        &mut self,
        wanted: &dyn Fn(Label) -> bool,
        patience: Patience,
        deadline: &Deadline,
    ) -> Settled {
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
        self.support_helpful(&proving)?;
        loop {
            self.enter(Stage::Premises);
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
            if self.strengthened.is_none()
                && failures.iter().any(|(label, _)| {
                    crate::engines::invariants::is_about_invariants(self.model, &self.proof, *label)
                })
            {
                match self.strengthen(failures)? {
                    None => continue,
                    Some(outcome @ Outcome::Failed(_)) => {
                        return Ok(self.refute(Depth::Medium).or(Some(outcome)));
                    }
                    outcome => return Ok(outcome),
                }
            }
            if !self.repair(&failures, &proving)? {
                return self.refute(Depth::Medium).map_or_else(|| self.failed(failures), Ok).map(Some);
            }
        }
    }

    /// A lasso against any claim, unless the run has looked as hard already.
    pub(super) fn refute(&mut self, depth: Depth) -> Option<Outcome> {
        if self.is_revision || self.looked >= Some(depth) {
            return None;
        }
        self.looked = Some(depth);
        lasso::refute(self.model, depth, self.ledger.options, &self.deadline)
    }

    /// The premises of the arguments made so far.
    pub fn premises(&mut self) -> kernel::Result<Vec<Premise>> {
        premises(self.terms, &self.model.statement, &self.proof)
    }
}
