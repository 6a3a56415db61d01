//! Finds `helpful` formulas for a ranking, or checks the written ones.

mod blockade;
mod guess;

use std::rc::Rc;

use kernel::{Result, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::Rank;

use crate::base::options::schedules::WIDEST_SCOPE;
use crate::base::tuning;
use crate::synthesis::components::Blockade;
use crate::synthesis::samples::{Pool, Query, SampledStep, Wait};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::{Invariants, Need};
use guess::CubeChooser;

/// A list of formulas has one for each assumption, and a list of ranks stands for their `lex`.
pub struct Helpful {
    wait: Rc<Wait>,
    /// The most literals in one conjunction.
    literals: usize,
    chooser: CubeChooser,
    /// For each assumption, that standing still does not meet it. These are right if every change reduces the rank.
    /// They are there only if guessing is slow, because the assumptions are many or have many variables.
    demanding: Option<Vec<Term>>,
    wasted_step: Option<SampledStep>,
}

impl Helpful {
    pub fn new(terms: &mut Terms, wait: Rc<Wait>) -> Helpful {
        let is_hard_to_guess = wait.assumptions.len() >= tuning().many_assumptions
            || wait.assumptions.iter().any(|assumption| assumption.sorts.len() > WIDEST_SCOPE);
        let demanding =
            if is_hard_to_guess && wait.helpful.is_none() { demanding(terms, &wait).ok() } else { None };
        Helpful { chooser: CubeChooser::new(terms, &wait), demanding, wait, literals: 0, wasted_step: None }
    }

    /// Samples a step for each assumption that has a `demanding` formula. Random runs may never get as far as some of them.
    pub fn sample_demands(&self, context: &mut Context, invariants: &mut Invariants) -> Result<()> {
        for (assumption, &demands) in self.wait.assumptions.iter().zip(self.demanding.iter().flatten()) {
            invariants.refute(context, &Query::step(vec![demands, assumption.met]), Need::Guess)?;
        }
        Ok(())
    }

    pub fn allow(&mut self, literals: usize) {
        self.literals = literals;
    }

    pub fn is_written(&self) -> bool {
        self.wait.helpful.is_some()
    }

    /// Whether these formulas came from guessing, so that another guess is likely to be quick.
    pub fn were_guessed(&self, formulas: &[Term]) -> bool {
        !self.is_written() && self.demanding.as_deref() != Some(formulas)
    }

    /// The last state in which nothing was found helpful.
    pub fn stuck_at(&self) -> Option<usize> {
        self.chooser.stuck_at()
    }

    /// What keeps each assumption from being helpful in that state, if it is still a sample.
    pub fn blockade(&self, context: &mut Context, ranks: &[Rank]) -> Result<Option<Blockade>> {
        match self.stuck_at() {
            Some(state) if context.samples.pool(Pool::Waiting).contains(state) => {
                blockade::blockade(context, &self.wait, ranks, state)
            }
            _ => Ok(None),
        }
    }

    /// Whether the samples leave a conjunction standing that is helpful in this state.
    pub fn has_set(&mut self, context: &mut Context, ranks: &[Rank], state: usize) -> Result<bool> {
        self.chooser.has_conjunction(context, ranks, self.literals, state)
    }

    /// The last step that should have reduced the ranking.
    pub fn wasted_step(&self) -> Option<SampledStep> {
        self.wasted_step
    }

    /// Formulas with which premises 6 to 8 hold on the small instances: the written ones, if any.
    pub fn find(
        &mut self,
        context: &mut Context,
        invariants: &mut Invariants,
        ranks: &[Rank],
    ) -> Result<Option<Vec<Term>>> {
        if let Some(written) = self.wait.helpful.clone() {
            return Ok(self.check(context, invariants, ranks, &written)?.then_some(written));
        }
        if let Some(demanding) = self.demanding.clone()
            && self.fit_samples(context, ranks, &demanding)?
            && self.check(context, invariants, ranks, &demanding)?
        {
            return Ok(Some(demanding));
        }
        let mut guessed = FxHashSet::default();
        // It may take a guess to learn where each further assumption helps.
        let further = self.wait.assumptions.len().saturating_sub(1);
        while tuning().helpful_guesses.has_room(guessed.len().saturating_sub(further))
            && !context.deadline.passed()
        {
            let Some(guess) = self.chooser.guess(context, ranks, self.literals)? else { break };
            if !guessed.insert(guess.clone()) {
                break;
            }
            if self.check(context, invariants, ranks, &guess)? {
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }

    /// Whether premises 6 to 8 hold on the small instances, with new invariants if need be.
    pub fn check(
        &mut self,
        context: &mut Context,
        invariants: &mut Invariants,
        ranks: &[Rank],
        formulas: &[Term],
    ) -> Result<bool> {
        let queries = self.obligations(context.terms, ranks, formulas)?;
        let need = if self.is_written() { Need::Proof } else { Need::Guess };
        context.gradually(|context| {
            for query in &queries {
                if let Some(step) = invariants.refute(context, query, need)? {
                    self.chooser.get_stuck(step.before);
                    if query.step && query.unreduced.len() == ranks.len() {
                        self.wasted_step = Some(step);
                    }
                    return Ok(false);
                }
            }
            Ok(!context.deadline.passed())
        })
    }

    /// Whether they hold there with the invariants as they are.
    pub fn hold(
        &self,
        context: &mut Context,
        invariants: &Invariants,
        ranks: &[Rank],
        formulas: &[Term],
    ) -> Result<bool> {
        let obligations = self.obligations(context.terms, ranks, formulas)?;
        invariants.rule_out_all(context, &obligations)
    }

    /// Whether the samples leave some formulas standing: the written ones, if any.
    pub fn are_in_sight(&mut self, context: &mut Context, ranks: &[Rank]) -> Result<bool> {
        match &self.wait.helpful {
            Some(written) => self.fit_samples(context, ranks, written),
            None => Ok(self.chooser.guess(context, ranks, self.literals)?.is_some()),
        }
    }

    /// Whether the samples leave these formulas standing.
    pub fn fit_samples(&self, context: &mut Context, ranks: &[Rank], formulas: &[Term]) -> Result<bool> {
        let Context { terms, samples, .. } = context;
        let unreduced = samples.unreduced(terms, ranks).0;
        for (assumption, &helps) in self.wait.assumptions.iter().zip(formulas) {
            let unhelpful = terms.not(helps)?;
            let own = terms.params(self.wait.params.len(), &assumption.sorts)?;
            let ends = [assumption.met, terms.prime(unhelpful)?];
            let ends = terms.or(ends)?;
            let wasted = terms.and([helps, ends])?;
            let wasted = terms.exists(&own, wasted)?;
            if unreduced.iter().any(|&step| samples.holds_of(terms, wasted, step)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The queries that have no answer if premises 6 to 8 hold.
    fn obligations<'r>(
        &self,
        terms: &mut Terms,
        ranks: &'r [Rank],
        formulas: &[Term],
    ) -> Result<Vec<Query<'r>>> {
        let mut queries = Vec::new();
        let mut none_helps = Vec::new();
        let truth = terms.and([])?;
        let falsity = terms.or([])?;
        for (assumption, &helps) in
            self.wait.assumptions.iter().zip(formulas).filter(|(_, helps)| **helps != falsity)
        {
            queries.push(Query { unreduced: ranks, ..Query::step(vec![helps, assumption.met]) });
            let unmet = terms.not(assumption.met)?;
            let unhelpful = terms.not(helps)?;
            if helps != truth {
                queries.push(Query {
                    unreduced: ranks,
                    ..Query::step(vec![helps, unmet, terms.prime(unhelpful)?])
                });
            }
            let own = terms.params(self.wait.params.len(), &assumption.sorts)?;
            none_helps.push(terms.forall(&own, unhelpful)?);
        }
        queries.push(Query::state(none_helps));
        Ok(queries)
    }
}

/// For each assumption, that standing still does not meet it. A temporal formula that is awaited is left out.
fn demanding(terms: &mut Terms, wait: &Wait) -> Result<Vec<Term>> {
    let mut formulas = Vec::new();
    for assumption in &wait.assumptions {
        let is_met = syntax::when_idle(terms, assumption.met)?;
        let is_left_out = assumption.owed.is_some() || is_met == terms.and([])?;
        formulas.push(if is_left_out { terms.or([])? } else { terms.not(is_met)? });
    }
    Ok(formulas)
}
