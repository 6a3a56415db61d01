//! The least-element facts that the attacks on one premise may try, by where they come from.

use kernel::{Fact, Label, Premise, Proof, Result, Term, Terms};

use super::least::{LeastGuess, Reading, needs_finite_sets};
use super::selections::{Selection, selections};
use super::slices::Hypotheses;
use crate::base::argument_of;

pub(super) struct LeastSubject<'a> {
    pub premise: &'a Premise,
    pub reading: Reading<'a>,
    /// The facts of the proof that the premise may assume.
    pub known: &'a [Fact],
}

impl LeastSubject<'_> {
    /// The sets are shown finite from the invariants, so only a premise of an argument may rest on that.
    fn may_use(&self, terms: &mut Terms, fact: &Fact) -> bool {
        argument_of(self.premise.label).is_some() || !needs_finite_sets(terms, fact)
    }

    /// Those that the goal or these hypotheses spell out.
    pub fn spelt_out(&self, terms: &mut Terms, hypotheses: &[Term]) -> Result<Vec<LeastGuess>> {
        let mut guesses = Vec::new();
        for Selection { fact, pins } in selections(terms, self.reading, hypotheses, self.premise.goal)? {
            if self.may_use(terms, &fact) {
                let guess = self.reading.given(terms, self.premise, &[fact]).pop();
                guesses.extend(guess.map(|guess| LeastGuess { pins, ..guess }));
            }
        }
        Ok(guesses)
    }

    /// Those of the proof that are among the hypotheses, but for the `spelt_out` ones.
    pub fn others_in_view(
        &self,
        terms: &mut Terms,
        hypotheses: &Hypotheses,
        spelt_out: &[LeastGuess],
    ) -> Vec<LeastGuess> {
        let mut guesses = self.reading.given(terms, self.premise, self.known);
        guesses.retain(|guess| hypotheses.has(guess.formulas[0]));
        guesses.retain(|guess| spelt_out.iter().all(|other| other.fact != guess.fact));
        guesses
    }

    /// An engine's groups of facts, which are only for the premise that some assumption is helpful.
    pub fn offered(&self, terms: &mut Terms, proof: &Proof, groups: &[Vec<Fact>]) -> Vec<Vec<LeastGuess>> {
        let Label::SomeHelpful { argument } = self.premise.label else { return Vec::new() };
        let own = &proof.arguments[argument as usize].property.params;
        let mut offered = Vec::new();
        for group in groups {
            let mut group = self.reading.given(terms, self.premise, group);
            for guess in &mut group {
                if matches!(&guess.fact, Fact::Least { params, .. } if params == own) {
                    guess.pins = (0..own.len() as u32).collect();
                }
            }
            offered.push(group);
        }
        offered
    }

    /// Pairs of an order of the model and a set from the goal or these hypotheses.
    pub fn guesses(&self, terms: &mut Terms, hypotheses: Vec<Term>) -> Result<Vec<LeastGuess>> {
        let mut guesses = self.reading.guesses(terms, hypotheses, self.premise, self.known)?;
        guesses.retain(|guess| self.may_use(terms, &guess.fact));
        Ok(guesses)
    }
}
