//! Proves that every reachable state has a next step.

#[cfg(test)]
mod tests;

use kernel::evidence::Refutation;
use kernel::{Label, NoDeadlock, Premise, Proof, Result, Statement, Successor, Tense, Term, Terms};

use super::Ledger;
use super::attack::{Attack, LikelyFacts, StrategyRun};
use super::facts::{Facts, fact_formulas};
use super::least::{self, Reading};
use super::portfolio::{Arena, PremiseStage, PremiseVerdict, Strategy};
use crate::base::control::Deadline;
use crate::base::hypotheses;
use crate::base::tuning;

struct SuccessorSearch<'a, 'b> {
    ledger: &'a mut Ledger<'b>,
    terms: &'a mut Terms,
    statement: &'a Statement,
    proof: &'a mut Proof,
    deadline: &'a Deadline,
}

/// `proof` is valid, and gains a least-element fact if that is needed. `None` shows nothing.
pub(crate) fn no_deadlock(
    ledger: &mut Ledger,
    terms: &mut Terms,
    statement: &Statement,
    proof: &mut Proof,
    deadline: &Deadline,
) -> Result<Option<NoDeadlock>> {
    let mut search = SuccessorSearch { ledger, terms, statement, proof, deadline };
    let mut guarded = Vec::new();
    let mut tried = 0;
    for transition in 0..statement.transitions.len() as u32 {
        for successor in syntax::successors(search.terms, statement, transition).unwrap_or_default() {
            if !hypotheses(search.terms, successor.guard).is_empty() {
                guarded.push(successor);
            } else if tuning().unguarded_successors.has_room(tried) {
                tried += 1;
                if let Some(found) = search.attempt(vec![successor])? {
                    return Ok(Some(found));
                }
            }
        }
    }
    search.attempt(guarded)
}

impl SuccessorSearch<'_, '_> {
    fn premises(&mut self, successors: &[Successor]) -> Result<Vec<(Term, Term)>> {
        kernel::derive_no_deadlock(self.terms, self.statement, self.proof, successors)
    }

    /// That some guard holds is the last premise, and the likeliest to fail.
    fn attempt(&mut self, successors: Vec<Successor>) -> Result<Option<NoDeadlock>> {
        let facts = self.proof.facts.len();
        let (given, goal) = self.premises(&successors)?[successors.len()];
        let last =
            match self.ledger.refute_aside(self.terms, given, goal, tuning().deadlock_work, self.deadline) {
                None if least::applies(self.terms, &self.proof.finite) => {
                    self.with_least_element(given, goal, &successors)?
                }
                found => found,
            };
        let Some(last) = last else { return Ok(None) };
        let premises = self.premises(&successors)?;
        let steps = premises[..successors.len()].iter();
        let evidence = steps.map(|&(given, goal)| {
            self.ledger.refute_aside(self.terms, given, goal, tuning().deadlock_work, self.deadline)
        });
        let evidence: Option<Vec<Refutation>> = evidence.chain([Some(last)]).collect();
        if evidence.is_none() {
            self.proof.facts.truncate(facts);
        }
        Ok(evidence.map(|evidence| NoDeadlock { successors, premises, evidence }))
    }

    /// A guard that asks for "the next machine" of a ring can be met only because the ring is finite.
    fn with_least_element(
        &mut self,
        given: Term,
        goal: Term,
        successors: &[Successor],
    ) -> Result<Option<Refutation>> {
        let premise = Premise { label: Label::Lemma { fact: 0 }, given, goal };
        let reading = Reading { statement: self.statement, finite: &self.proof.finite, transition: None };
        let hypotheses = self.ledger.index.hypotheses(self.terms, &premise);
        let formulas = fact_formulas(self.terms, self.statement, self.proof)?;
        let facts = Facts::new(self.terms, reading, self.proof, &formulas, &self.proof.facts)?.into();
        let fails = self.terms.not(goal)?;
        let mut attack = Attack {
            likely: LikelyFacts::default(),
            premise,
            stage: PremiseStage::default(),
            hypotheses,
            facts,
            ranked: Vec::new(),
            cited: None,
            advised: None,
            fails,
            guesses: Vec::new(),
        };
        let run = |search: &SuccessorSearch, attack: &Attack, strategy| {
            let arena = Arena::new(search.terms, &search.proof.finite, 0);
            StrategyRun::new(attack, &arena, search.deadline).run(strategy)
        };
        if let PremiseVerdict::Invalid(_) = run(self, &attack, Strategy::Counterexample) {
            return Ok(None);
        }
        // The sets that matter are those of the guards.
        let mut linked = attack.hypotheses.linked(self.terms, goal);
        linked.retain(|&hypothesis| self.terms.tense(hypothesis) == Tense::Rigid);
        attack.stage.round = 1;
        attack.guesses = reading.guesses(self.terms, linked, &premise, &self.proof.facts)?;
        let PremiseVerdict::Proved(evidence, guesses) = run(self, &attack, Strategy::Least) else {
            return Ok(None);
        };
        let facts = self.proof.facts.len();
        self.proof
            .facts
            .extend(guesses.into_iter().filter(|guess| !guess.is_known()).map(|guess| guess.fact));
        let (given, goal) = self.premises(successors)?[successors.len()];
        let hypotheses = self.ledger.index.split(self.terms, given, given);
        let found = evidence.fitted(self.terms, given, goal, &|part| hypotheses.route(part));
        if found.is_none() {
            self.proof.facts.truncate(facts);
        }
        Ok(found)
    }
}
