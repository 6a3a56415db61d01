//! Adds the least-element facts without which the prover does not see that some assumption is helpful.

use kernel::{Fact, Result, Term};

use super::Driver;
use crate::engines::rankings::arguments::Extension;
use crate::engines::rankings::least_facts::{plain_facts, promising_facts};
use crate::premises::{Patience, Settled};

impl Driver<'_, '_> {
    /// Tries the facts that the samples suggest one by one, and then many at once.
    pub(super) fn add_least_facts(&mut self, candidate: &mut Extension, helpful: &[Term]) -> Result<()> {
        if !matches!(self.settle_helpful(candidate, Patience::BRIEF), Settled::Unknown) {
            return Ok(());
        }
        let mut all = promising_facts(&mut self.draft.context, &self.draft.wait, helpful)?;
        if all.iter().any(|fact| self.suffice(candidate, std::slice::from_ref(fact), Patience::BRIEF)) {
            return Ok(());
        }
        all.truncate(1);
        let plain = plain_facts(&mut self.draft.context, &self.draft.wait, helpful)?;
        all.retain(|fact| !plain.contains(fact));
        all.extend(plain);
        let known = candidate.proof.facts.len();
        if all.len() > 1 && self.suffice(candidate, &all, Patience::BRIEF.tripled()) {
            // The evidence serves as long as the facts that it uses are there.
            for spare in (known..candidate.proof.facts.len()).rev() {
                let fact = candidate.proof.facts.remove(spare);
                if !matches!(self.settle_helpful(candidate, Patience::NONE), Settled::Valid) {
                    candidate.proof.facts.insert(spare, fact);
                }
            }
        }
        Ok(())
    }

    /// If so, the candidate keeps them.
    fn suffice(&mut self, candidate: &mut Extension, facts: &[Fact], patience: Patience) -> bool {
        let mut with = candidate.clone();
        with.proof.facts.extend_from_slice(facts);
        let is_valid = matches!(self.settle_helpful(&mut with, patience), Settled::Valid);
        if is_valid {
            *candidate = with;
        }
        is_valid
    }

    fn settle_helpful(&mut self, candidate: &mut Extension, patience: Patience) -> Settled {
        candidate.settle_helpful(
            self.draft.context.terms,
            self.open.model,
            self.ledger,
            patience,
            self.deadline,
        )
    }
}
