//! What a run has established about premises.

use kernel::evidence::Refutation;
use kernel::{Constructor, Matched, Op, Premise, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::slices::Index;
use super::store::{Addition, EvidenceStore, Support};
use crate::base::control::{Deadline, Options};
use crate::base::report::{Status, Trial};
use crate::base::transfer::Transfer;
use crate::base::{hypotheses, parallel, transition_of};
use crate::instance::Structure;
use crate::prover::{Implication, ProverAnswer, Tactic};

/// What has been established so far, over one table of terms that only grows.
#[derive(Clone)]
pub(crate) struct Ledger<'a> {
    pub options: &'a Options,
    pub(super) index: Index,
    pub(super) store: EvidenceStore,
    /// The premises that Z3 found valid, as `given` and goal.
    pub(super) claimed: FxHashSet<(Term, Term)>,
    /// Counterexamples, by `given` and goal.
    pub(super) failed: FxHashMap<(Term, Term), Structure>,
    /// The rankings, with their hints, for which hints have been searched under a `given`.
    pub(super) hinted: FxHashSet<(Vec<Constructor>, Term)>,
    /// By goal and transition, what this job has tried in vain under each `given`.
    trials: FxHashMap<(Term, Option<u32>), Trials>,
}

/// By `given`.
type Trials = Vec<(Term, Trial)>;

/// What a copy of a ledger has learnt, for the original to take over.
pub(crate) struct LedgerNews {
    evidence: Vec<Addition>,
    claimed: FxHashSet<(Term, Term)>,
}

impl<'a> Ledger<'a> {
    pub fn new(options: &'a Options) -> Ledger<'a> {
        let (index, store, claimed, failed, hinted, trials) = Default::default();
        Ledger { options, index, store, claimed, failed, hinted, trials }
    }

    /// Takes over the evidence of an earlier certificate.
    pub fn import(&mut self, terms: &mut Terms, previous: &Matched) {
        self.store.import(terms, previous);
    }

    /// Since the last time that this was asked, or news was taken over.
    pub fn take_news(&mut self) -> LedgerNews {
        LedgerNews { evidence: self.store.take_additions(), claimed: self.claimed.clone() }
    }

    /// `transfer` is from the terms of the ledger that has the news.
    pub fn absorb(&mut self, terms: &mut Terms, transfer: &mut Transfer, news: LedgerNews) {
        news.evidence.into_iter().for_each(|addition| self.store.absorb(terms, transfer, addition));
        for (given, goal) in news.claimed {
            self.claimed.extend(transfer.term(terms, given).zip(transfer.term(terms, goal)));
        }
    }

    pub fn status(&mut self, terms: &mut Terms, premise: &Premise) -> Status {
        let hypotheses = self.index.hypotheses(terms, premise);
        match self.store.find(terms, premise, &hypotheses) {
            Some(Support::Reused(_)) => Status::Reused,
            Some(Support::Found(_)) => Status::Proved,
            None if self.claimed.contains(&(premise.given, premise.goal)) => Status::SolverChecked,
            None => Status::Open,
        }
    }

    pub(super) fn add_trial(&mut self, premise: &Premise, trial: Trial) {
        if trial.attempts > 0 {
            let key = (premise.goal, transition_of(premise.label));
            self.trials.entry(key).or_default().push((premise.given, trial));
        }
    }

    /// All that has been tried on the premise, or on one that lacks some of its hypotheses.
    pub fn trial(&mut self, terms: &Terms, premise: &Premise) -> Trial {
        let mut all = Trial::default();
        let Some(trials) = self.trials.get(&(premise.goal, transition_of(premise.label))) else { return all };
        let own = self.index.hypotheses(terms, premise);
        for (given, trial) in trials {
            if *given == premise.given || hypotheses(terms, *given).into_iter().all(|part| own.has(part)) {
                all.add(trial.clone());
            }
        }
        all
    }

    /// The hypotheses that a premise does not share with the others: the step, and what the rule adds.
    pub fn own_hypotheses(&mut self, terms: &Terms, premise: &Premise) -> Vec<Term> {
        self.index.hypotheses(terms, premise).own().collect()
    }

    /// Z3's word settles a premise only if the options accept it.
    pub fn settles(&self, status: Status) -> bool {
        match status {
            Status::Proved | Status::Reused => true,
            Status::SolverChecked => self.options.solver_checked,
            Status::Failed | Status::Open => false,
        }
    }

    pub fn is_open(&mut self, terms: &mut Terms, premise: &Premise) -> bool {
        let status = self.status(terms, premise);
        !self.settles(status)
    }

    /// One attempt at an implication that is no premise of the proof. Its `given` starts with the
    /// conjunction of what is known, or is that.
    pub fn refute_aside(
        &mut self,
        terms: &mut Terms,
        given: Term,
        goal: Term,
        work: u64,
        deadline: &Deadline,
    ) -> Option<Refutation> {
        let is_conjunction = |formula: Term| terms.node(formula).op == Op::And;
        let shared = match terms.node(given).args[..] {
            [first, ..] if is_conjunction(given) && is_conjunction(first) => first,
            _ => given,
        };
        let hypotheses = self.index.split(terms, given, shared);
        let implication = Implication { terms, hypotheses: &hypotheses.linked(terms, goal), goal };
        let ProverAnswer::Proved(evidence) = implication.instantiate(Tactic::opening(0), work, deadline)
        else {
            return None;
        };
        evidence.fitted(terms, given, goal, &|part| hypotheses.route(part))
    }

    /// The refutation of each premise, if all have evidence.
    pub fn refutations(&mut self, terms: &mut Terms, premises: &[Premise]) -> Option<Vec<Refutation>> {
        let supported = premises.iter().map(|premise| {
            let hypotheses = self.index.hypotheses(terms, premise);
            Some((self.store.find(terms, premise, &hypotheses)?, premise, hypotheses))
        });
        let supported = supported.collect::<Option<Vec<_>>>()?;
        let fitted = parallel::map_with(
            self.options.jobs,
            &supported,
            || terms.clone(),
            |terms, (support, premise, hypotheses)| support.refutation(terms, premise, hypotheses),
        );
        fitted.into_iter().collect()
    }
}
