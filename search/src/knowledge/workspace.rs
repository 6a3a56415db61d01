//! One job's own copy of the terms and the evidence, in which it settles premises.

use std::sync::Arc;

use kernel::{Formula, Label, Premise, Proof, Result, Statement, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::Model;

use super::arguments::recall_phases;
use super::findings::{Author, Finding, Obstacle, Setback, Source};
use super::goals::{Goal, Goals};
use crate::base::control::Deadline;
use crate::base::report::Trial;
use crate::base::transfer::Transfer;
use crate::premises::{Advice, Ledger, Patience, Request, Settled, Settlement, premises, reuse};

pub(crate) struct Workspace<'a> {
    pub model: &'a Model,
    pub goals: Arc<Goals<'a>>,
    /// It extends the model's.
    pub terms: Terms,
    pub ledger: Ledger<'a>,
    pub deadline: Deadline,
}

/// A proof of some goals, of which the premises may not all be settled yet.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub goals: Vec<Goal>,
    /// In these two, an assertion that may not be assumed is `true`. So labels mean the same in every candidate.
    pub statement: Arc<Statement>,
    pub proof: Proof,
    settlement: Settlement,
}

impl Candidate {
    /// `goals` are in order.
    pub(super) fn new(goals: Vec<Goal>, statement: Statement, proof: Proof) -> Candidate {
        Candidate { goals, statement: Arc::new(statement), proof, settlement: Settlement::default() }
    }

    /// A copy to be changed, on whose premises no work has been done.
    pub fn variant(&self) -> Candidate {
        Candidate { settlement: Settlement::default(), ..self.clone() }
    }

    pub fn advise(&mut self, advice: Advice) {
        self.settlement.advice = advice;
    }

    pub fn has_goal(&self, goal: Goal) -> bool {
        self.goals.binary_search(&goal).is_ok()
    }

    /// Gives up goals. An assertion is then no longer assumed either.
    pub fn give_up(&mut self, goals: &[Goal], truth: Term) {
        self.goals.retain(|goal| !goals.contains(goal));
        for goal in goals {
            if let &Goal::Assertion(number) = goal {
                let safety = &mut Arc::make_mut(&mut self.statement).safety;
                match (number as usize).checked_sub(safety.len()) {
                    Some(invariant) => self.proof.invariants[invariant].term = truth,
                    None => safety[number as usize].term = truth,
                }
                self.settlement = Settlement::default();
            }
        }
    }
}

impl Workspace<'_> {
    /// Works on the premises of the candidate's goals, and on those of what search has added.
    pub fn settle(&mut self, candidate: &mut Candidate, patience: Patience) -> Result<Settled> {
        self.settle_some(candidate, &|_| true, patience)
    }

    /// The same for the author's own proof, which is worth more attempts than a guess.
    pub fn settle_written(&mut self, candidate: &mut Candidate, patience: Patience) -> Result<Settled> {
        self.advance(candidate, &|_| true, patience, Author::User)
    }

    /// As `settle`, for the premises that are `wanted`.
    pub fn settle_some(
        &mut self,
        candidate: &mut Candidate,
        wanted: &dyn Fn(Label) -> bool,
        patience: Patience,
    ) -> Result<Settled> {
        self.advance(candidate, wanted, patience, Author::Search)
    }

    fn advance(
        &mut self,
        candidate: &mut Candidate,
        wanted: &dyn Fn(Label) -> bool,
        patience: Patience,
        author: Author,
    ) -> Result<Settled> {
        let Candidate { goals, statement, proof, settlement } = candidate;
        let is_owed = |proof: &Proof, label| {
            wanted(label)
                && self.goals.owner(proof, label).is_none_or(|goal| goals.binary_search(&goal).is_ok())
        };
        let request = Request {
            model: self.model,
            statement,
            wanted: &is_owed,
            patience,
            is_written: author == Author::User,
            deadline: &self.deadline,
        };
        settlement.advance(&mut self.ledger, &mut self.terms, proof, request)
    }

    pub fn premises(&mut self, candidate: &Candidate) -> Result<Vec<Premise>> {
        premises(&mut self.terms, &candidate.statement, &candidate.proof)
    }

    /// The premises that `settle` would work on.
    pub fn open(&mut self, candidate: &Candidate) -> Result<Vec<Label>> {
        let mut premises = self.premises(candidate)?;
        premises.retain(|premise| {
            self.goals.owner(&candidate.proof, premise.label).is_none_or(|goal| candidate.has_goal(goal))
                && self.ledger.is_open(&mut self.terms, premise)
        });
        Ok(premises.iter().map(|premise| premise.label).collect())
    }

    /// Takes over the hints and facts of the previous certificate, if there is one.
    pub fn adopt_previous(&mut self, candidate: &mut Candidate) {
        if let Some(previous) = &self.ledger.options.previous {
            reuse::adopt(&mut self.terms, &candidate.statement, &mut candidate.proof, previous);
        }
    }

    /// Adds the phases that search had found for the candidate's last argument, if there is a previous certificate.
    pub fn recall_phases(&mut self, candidate: &mut Candidate) {
        if let Some(previous) = &self.ledger.options.previous {
            recall_phases(&mut self.terms, &self.goals, &mut candidate.proof, previous);
        }
    }

    /// Adds the previous certificate's invariants that search may have made. Returns whether any is new.
    pub fn recall_invariants(&mut self, candidate: &mut Candidate) -> bool {
        let Some(previous) = &self.ledger.options.previous else { return false };
        let mut transfer = Transfer::new(previous.terms(), &self.terms);
        let written = self.model.statement.safety.iter().chain(&self.model.proof.invariants);
        let known: FxHashSet<Term> =
            written.chain(&candidate.proof.invariants).map(|known| known.term).collect();
        let count = candidate.proof.invariants.len();
        // Search gives its invariants no names.
        for earlier in previous.certificate().proof.invariants.iter().filter(|earlier| earlier.name.is_none())
        {
            let new = transfer.term(&mut self.terms, earlier.term).filter(|term| !known.contains(term));
            candidate.proof.invariants.extend(new.map(|term| Formula { name: None, term }));
        }
        candidate.proof.invariants.len() > count
    }

    /// For a candidate that has no open premise.
    pub fn proved(&mut self, candidate: Candidate, author: Author) -> Finding {
        Finding::Proof { goals: candidate.goals, proof: candidate.proof, author, source: self.source() }
    }

    pub fn phases(&mut self, goal: Goal, proof: Proof) -> Finding {
        Finding::Phases { goal, proof, source: self.source() }
    }

    pub fn setback(
        &mut self,
        goals: Vec<Goal>,
        proof: &Proof,
        obstacle: Obstacle,
        author: Author,
    ) -> Finding {
        let trials = if let Obstacle::Undecided(_) = obstacle { self.trials(proof) } else { Vec::new() };
        let setback = Setback { obstacle, proof: proof.clone(), trials };
        Finding::Setback { goals, setback: Box::new(setback), author, source: self.source() }
    }

    /// What has been tried in vain on the premises of a proof.
    fn trials(&mut self, proof: &Proof) -> Vec<(Label, Trial)> {
        let mut trials = Vec::new();
        for premise in premises(&mut self.terms, &self.model.statement, proof).unwrap_or_default() {
            let trial = self.ledger.trial(&self.terms, &premise);
            if trial.attempts > 0 {
                trials.push((premise.label, trial));
            }
        }
        trials
    }

    fn source(&mut self) -> Box<Source> {
        Box::new(Source { terms: self.terms.clone(), news: self.ledger.take_news() })
    }
}
