//! The evidence found so far. One piece serves any premise that has its goal and the hypotheses that
//! it uses, so adding a fact or editing a lemma leaves most of it valid.

use std::sync::Arc;

use kernel::evidence::{Refutation, Step};
use kernel::{Matched, Op, Premise, Term, Terms};
use rustc_hash::FxHashMap;

use super::slices::Hypotheses;
use crate::base::transfer::Transfer;
use crate::prover::Evidence;

#[derive(Clone)]
pub(super) enum Support {
    Found(Arc<Evidence>),
    /// From the previous certificate, fitted to the premise and accepted by `replay`.
    Reused(Arc<Refutation>),
}

impl Support {
    pub fn refutation(
        &self,
        terms: &mut Terms,
        premise: &Premise,
        hypotheses: &Hypotheses,
    ) -> Option<Refutation> {
        match self {
            Support::Found(evidence) => {
                evidence.fitted(terms, premise.given, premise.goal, &|part| hypotheses.route(part))
            }
            Support::Reused(refutation) => Some(Refutation::clone(refutation)),
        }
    }
}

/// Something that a store has gained.
#[derive(Clone)]
pub(super) enum Addition {
    Found(Arc<Evidence>),
    Reused { given: Term, goal: Term, refutation: Arc<Refutation> },
}

#[derive(Clone, Default)]
pub(super) struct EvidenceStore {
    /// By goal. That of the previous certificate has a whole `given` as its one hypothesis.
    found: FxHashMap<Term, Vec<Arc<Evidence>>>,
    previous: Arc<FxHashMap<Term, Vec<Evidence>>>,
    /// By `given` and goal. `None` records that the previous certificate has nothing for it.
    chosen: FxHashMap<(Term, Term), Option<Support>>,
    additions: Vec<Addition>,
}

impl EvidenceStore {
    /// `premise` is one that has all the hypotheses of the evidence.
    pub fn add(&mut self, evidence: Evidence, premise: Option<&Premise>) {
        let evidence = Arc::new(evidence);
        self.found.entry(evidence.goal).or_default().push(evidence.clone());
        self.additions.push(Addition::Found(evidence.clone()));
        self.chosen
            .extend(premise.map(|premise| ((premise.given, premise.goal), Some(Support::Found(evidence)))));
    }

    pub fn take_additions(&mut self) -> Vec<Addition> {
        std::mem::take(&mut self.additions)
    }

    /// Takes over what a store with the same signature has gained.
    pub fn absorb(&mut self, terms: &mut Terms, transfer: &mut Transfer, addition: Addition) {
        match addition {
            Addition::Found(evidence) => {
                let mut evidence = Arc::unwrap_or_clone(evidence);
                if transfer.all(terms, evidence.hypotheses.iter_mut().chain([&mut evidence.goal])).is_some() {
                    self.found.entry(evidence.goal).or_default().push(Arc::new(evidence));
                }
            }
            Addition::Reused { given, goal, refutation } => {
                if let Some(premise) = transfer.term(terms, given).zip(transfer.term(terms, goal)) {
                    self.chosen.insert(premise, Some(Support::Reused(refutation)));
                }
            }
        }
    }

    /// Takes over all the evidence of a certificate that makes sense over `terms`.
    pub fn import(&mut self, terms: &mut Terms, previous: &Matched) {
        let from = previous.terms();
        let certificate = previous.certificate();
        let mut transfer = Transfer::new(from, terms);
        for (premise, refutation) in certificate.premises.iter().zip(certificate.evidence.iter().flatten()) {
            let mut steps = refutation.steps.clone();
            let translated = steps.iter_mut().try_for_each(|step| match step {
                Step::Build { op, .. } => transfer.op(op).map(|copy| *op = copy),
                _ => Some(()),
            });
            let copies = transfer.conjunction(terms, premise.given).zip(transfer.term(terms, premise.goal));
            if let Some((given, goal)) = translated.and(copies) {
                let first_fresh = from.params_below(premise.given).max(from.params_below(premise.goal));
                Arc::make_mut(&mut self.previous).entry(goal).or_default().push(Evidence {
                    hypotheses: vec![given],
                    goal,
                    first_fresh,
                    steps,
                });
            }
        }
    }

    pub fn find(&mut self, terms: &mut Terms, premise: &Premise, hypotheses: &Hypotheses) -> Option<Support> {
        let key = (premise.given, premise.goal);
        let support = match self.chosen.get(&key) {
            Some(Some(support)) => return Some(support.clone()),
            Some(None) => None,
            None => self.reused(terms, premise, hypotheses).map(|refutation| {
                let Premise { given, goal, .. } = *premise;
                self.additions.push(Addition::Reused { given, goal, refutation: refutation.clone() });
                Support::Reused(refutation)
            }),
        };
        let support = support.or_else(|| {
            let node = terms.node(premise.goal);
            let disjuncts = if node.op == Op::Or { &node.args[..] } else { &[] };
            let goals = [&premise.goal].into_iter().chain(disjuncts);
            let mut candidates = goals.filter_map(|goal| self.found.get(goal)).flatten();
            let fits =
                candidates.find(|evidence| evidence.hypotheses.iter().all(|&used| hypotheses.has(used)));
            fits.cloned().map(Support::Found)
        });
        self.chosen.insert(key, support.clone());
        support
    }

    /// Evidence for the very same premise is taken as it is, so that the certificate stays the same.
    fn reused(
        &self,
        terms: &mut Terms,
        premise: &Premise,
        hypotheses: &Hypotheses,
    ) -> Option<Arc<Refutation>> {
        let Premise { given, goal, .. } = *premise;
        let (same, others): (Vec<_>, Vec<_>) =
            self.previous.get(&goal)?.iter().partition(|evidence| evidence.hypotheses == [given]);
        same.into_iter().chain(others).find_map(|evidence| {
            let refutation = match evidence.hypotheses == [given] {
                true => Refutation { steps: evidence.steps.clone() },
                false => evidence.fitted(terms, given, goal, &|part| hypotheses.route(part))?,
            };
            replay::refute(terms, given, goal, &refutation).ok()?;
            Some(Arc::new(refutation))
        })
    }
}
