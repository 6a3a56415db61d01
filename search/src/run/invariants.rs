//! The stage of a run that makes the invariants inductive, or shows a claim about states or steps to be false.

use kernel::{Label, Result};

use super::argue::Run;
use super::claims::name;
use crate::base::control::{Deadline, Persistence, Stage};
use crate::base::examination::{Lead, Missing};
use crate::base::parallel;
use crate::base::report::Outcome;
use crate::base::tuning;
use crate::engines::invariants::{Strengthener, Strengthening, is_about_invariants};
use crate::engines::rankings;
use crate::instance::Structure;
use crate::premises::{Patience, Settled, reuse};
use crate::traces::violations::deep_run;

impl Run<'_, '_> {
    fn settle_invariants(&mut self) -> Settled {
        let model = self.model;
        let proof = self.proof.clone();
        self.settle(
            &|label| is_about_invariants(model, &proof, label),
            Patience::BRIEF,
            &self.deadline.clone(),
        )
    }

    /// Before a ranking is sought, since that takes the invariants on trust.
    pub(super) fn secure_invariants(&mut self) -> Result<Option<Outcome>> {
        match self.settle_invariants() {
            Settled::Invalid(failures) => self.strengthen(failures),
            _ => Ok(None),
        }
    }

    /// Adds invariants with which these premises, and all like them, are valid. An outcome says why not.
    pub(super) fn strengthen(&mut self, failures: Vec<(Label, Structure)>) -> Result<Option<Outcome>> {
        let is_initial = |(label, _): &(Label, _)| matches!(label, Label::Initiation { .. });
        let persistence = match self.persistence {
            Some(persistence) if !failures.iter().any(is_initial) => persistence,
            _ => return self.failed(failures).map(Some),
        };
        let is_recalled = self.recall_invariants();
        self.strengthened = Some(self.proof.invariants.clone());
        if is_recalled {
            return Ok(None);
        }
        self.enter(Stage::Invariants);
        let model = self.model;
        let options = self.ledger.options;
        let searching = self.searching();
        let refutation = |likely: Option<&[u32]>, times: u64, deadline: &Deadline| {
            let (id, lasso) = deep_run(model, likely, options, times, deadline).ok()??;
            Some(Outcome::False { property: name(&model.statement, id), triggered: lasso.moves.len(), lasso })
        };
        let Run { terms, ledger, proof, .. } = self;
        let mut infer =
            |limit, deadline: &Deadline| Strengthener { model, terms, ledger, proof, deadline }.run(limit);
        let (strengthened, refuted) = match persistence {
            Persistence::Brief => (infer(tuning().brief_inference_work, &searching), None),
            Persistence::Long => {
                let watch = |deadline: &Deadline| {
                    (0..30)
                        .take_while(|_| !deadline.passed())
                        .find_map(|round| refutation(None, 1 << round, deadline))
                };
                parallel::watched(options.jobs, &searching, watch, |deadline| infer(u64::MAX, deadline))
            }
        };
        let (likely, step) = match strengthened? {
            Strengthening::Found(proof) => {
                (self.strengthened, self.proof) = (Some(proof.invariants.clone()), proof);
                return Ok(None);
            }
            Strengthening::Undecided(proof) if persistence == Persistence::Long && refuted.is_none() => {
                self.proof = proof;
                return self.undecided().map(Some);
            }
            Strengthening::False(sizes) => (Some(sizes), None),
            Strengthening::GaveUp(step) => (None, step),
            Strengthening::Undecided(_) => (None, None),
        };
        self.enter(Stage::Traces);
        if let Some(outcome) = refuted.or_else(|| refutation(Some(likely.as_ref()?), 8, &self.deadline)) {
            return Ok(Some(outcome));
        }
        match self.failed(failures)? {
            Outcome::Failed(mut failures) if !model.has_invariants() => {
                let example = step.or(failures.drain(..).next().map(|failure| failure.counterexample));
                self.lead = Some(Lead { missing: Missing::Invariant, example });
                Ok(Some(Outcome::Undecided { timed_out: searching.passed() }))
            }
            outcome => Ok(Some(outcome)),
        }
    }

    /// Takes over the invariants that an earlier run found, if they still serve.
    fn recall_invariants(&mut self) -> bool {
        let Some(previous) = &self.ledger.options.previous else { return false };
        let written = self.proof.clone();
        let earlier = rankings::recall_invariants(self.terms, self.model, &self.proof, previous);
        if earlier.is_empty() {
            return false;
        }
        self.proof.invariants.extend(earlier);
        reuse::adopt(self.terms, &self.model.statement, &mut self.proof, previous);
        let is_valid = matches!(self.settle_invariants(), Settled::Valid);
        if !is_valid {
            self.proof = written;
        }
        is_valid
    }
}
