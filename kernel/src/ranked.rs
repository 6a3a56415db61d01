//! The rule for a ranking: premises 3 to 8, where φ is ρ, the `pending` formulas and, if it is one-state, ¬q.
//!
//! Sound: take a fair trace on which p holds at some point and q never does from there on. Then φ holds from there on
//! (3, 4), and from some later point so do the lemmas of the earlier phases. On that tail the rank never grows (5), so
//! from some point on it does not fall either, since its order is well-founded. An assumption that is helpful then stays
//! so (7) until fairness makes a step meet it, and that step would reduce the rank (8). So none is. One that is never
//! helpful needs neither premise.
//!
//! By premise 6, the lemma of a phase then holds. An argument that is no phase has the lemma `false`, so there is no such
//! trace.

use crate::error::{Error, Result, lookup, require};
use crate::format::Format;
use crate::label::Label;
use crate::liveness::Goal;
use crate::premises::{Derivation, Passage};
use crate::proof::Constructor;
use crate::ranking::{Ranking, ranking};
use crate::statement::sorts_of;
use crate::tense::Tense;
use crate::term::{Sort, Term};

/// The constructors of a ranking, in prefix order.
type Tree = [Constructor];

/// An assumption at some values: where it is helpful, and the steps that meet it.
struct Helper {
    helps: Term,
    met: Term,
}

impl Derivation<'_> {
    pub fn ranked(
        &mut self,
        goal: &Goal,
        pending: &[Term],
        helpful: &[Term],
        tree: &Tree,
        uniform: &[u32],
    ) -> Result<()> {
        let argument = goal.argument;
        for hint in tree.iter().flat_map(Constructor::hints) {
            lookup("transition", &self.statement.transitions, hint.transition.unwrap_or(0))?;
            // It would be in no formula, so nothing would check its terms.
            let is_unused = hint.transition.is_some() && !uniform.is_empty();
            require(
                !is_unused,
                Error::NotCanonical("a hint for one transition beside a uniform assumption"),
            )?;
        }
        require(uniform.is_sorted_by(|a, b| a < b), Error::NotCanonical("the uniform assumptions"))?;
        let pending =
            pending.iter().map(|&formula| self.terms.admit_formula(formula, &goal.params, Tense::State));
        let pending = pending.collect::<Result<Vec<_>>>()?;
        let waiting = self.terms.not(goal.eventually)?;
        let (waits_now, waits_on) = match self.terms.tense(waiting) {
            Tense::Step => (Vec::new(), waiting),
            Tense::State | Tense::Rigid => (vec![waiting], self.terms.prime(waiting)?),
        };
        let phi = [&waits_now[..], &pending].concat();
        let (tail_now, tail_on) = self.tail_formulas(goal)?;

        let triggered = self.in_state(&[&waits_now[..], &[goal.whenever]].concat())?;
        for (number, &formula) in (0..).zip(&pending) {
            self.require(Label::Trigger { argument, pending: number }, triggered, formula)?;
        }
        let some_helpful = self.some_helpful(goal, helpful)?;
        let step_lemma = goal.lemma.filter(|&lemma| self.terms.tense(lemma) == Tense::Step);
        if step_lemma.is_none() {
            let broken = goal.lemma.map(|lemma| self.terms.not(lemma)).transpose()?;
            let given = self.in_state(&[&phi, &tail_now, broken.as_slice()].concat())?;
            self.require(Label::SomeHelpful { argument }, given, some_helpful)?;
        }
        // Unless a hint is for one transition, the same formulas serve for all. Formats 1 and 2 keep their count of work.
        let is_shared = self.format >= Format::Three
            && tree.iter().flat_map(Constructor::hints).all(|hint| hint.transition.is_none());
        let mut shared_rank = None;
        if !uniform.is_empty() {
            let rank = self.rank(goal, tree, 0, &[])?;
            let known = [&phi[..], &[waits_on], &tail_now, &tail_on, &[rank.conserved]].concat();
            for &assumption in uniform {
                self.helps_uniformly(goal, helpful, assumption, &known, rank.reduced)?;
            }
            shared_rank = Some(rank);
        }
        let by_transition =
            (0..goal.assumptions.len() as u32).filter(|it| uniform.binary_search(it).is_err());
        let by_transition: Vec<u32> = by_transition.collect();
        for (transition, declared) in (0..).zip(&self.statement.transitions) {
            let sorts = sorts_of(&declared.params);
            let args = self.terms.params(goal.params.len(), &sorts)?;
            let passage = self.passage(transition, &args)?;
            let mut taken = [&phi[..], &[passage.step, self.read(&passage, waits_on)?]].concat();
            let mut given = self.in_step(&passage, &taken)?;
            for (number, &formula) in (0..).zip(&pending) {
                let Some(kept) = self.kept(&passage, formula)? else { continue };
                self.require(Label::StaysPending { argument, pending: number, transition }, given, kept)?;
            }

            // The `pending` formulas hold from the trigger on, so only the premises below are about the tail.
            if !goal.tail.is_empty() {
                taken.extend(&tail_now);
                for &formula in &tail_on {
                    taken.push(self.read(&passage, formula)?);
                }
                given = self.in_step(&passage, &taken)?;
            }
            let rank = shared_rank.map_or_else(|| self.rank(goal, tree, transition, &sorts), Ok)?;
            if is_shared {
                shared_rank = Some(rank);
            }
            let conserved = self.read(&passage, rank.conserved)?;
            let reduced = self.read(&passage, rank.reduced)?;
            if !tree.is_empty() {
                self.require(Label::Conserved { argument, transition }, given, conserved)?;
            }
            if let Some(lemma) = step_lemma {
                let lemma = self.read(&passage, lemma)?;
                let cases = self.terms.or([lemma, reduced, some_helpful])?;
                self.require(Label::Settles { argument, transition }, given, cases)?;
            }
            for &assumption in &by_transition {
                let Some(helper) = self.helper(goal, helpful, assumption, args.len())? else { continue };
                let labels = [
                    Label::StaysHelpful { argument, assumption, transition },
                    Label::Reduced { argument, assumption, transition },
                ];
                self.helps_in(&passage, labels, helper, &taken, reduced)?;
            }
        }
        Ok(())
    }

    /// What the earlier phases say of a state of the tail; and what more of a step. A one-state lemma holds after it too.
    fn tail_formulas(&mut self, goal: &Goal) -> Result<(Vec<Term>, Vec<Term>)> {
        let mut of_state = Vec::new();
        let mut of_step = Vec::new();
        for &lemma in &goal.tail {
            if self.terms.tense(lemma) == Tense::Step {
                of_step.push(lemma);
            } else {
                of_state.push(lemma);
                of_step.push(self.terms.prime(lemma)?);
            }
        }
        Ok((of_state, of_step))
    }

    /// An empty ranking is a constant.
    fn rank(&mut self, goal: &Goal, tree: &Tree, transition: u32, sorts: &[Sort]) -> Result<Ranking> {
        if tree.is_empty() && self.format >= Format::Three {
            return Ok(Ranking { conserved: self.terms.and([])?, reduced: self.terms.or([])? });
        }
        ranking(self.format, self.terms, self.finite, tree, &goal.sorts, transition, sorts)
    }

    fn some_helpful(&mut self, goal: &Goal, helpful: &[Term]) -> Result<Term> {
        let mut cases = Vec::new();
        for (fair, &helps) in goal.assumptions.iter().zip(helpful) {
            let own = self.terms.params(goal.params.len(), &fair.sorts)?;
            cases.push(self.terms.exists(&own, helps)?);
        }
        self.terms.or(cases)
    }

    /// The assumption's parameters follow the property's and `skipped` others. `None` if it is never helpful, and so
    /// needs no premise.
    fn helper(
        &mut self,
        goal: &Goal,
        helpful: &[Term],
        assumption: u32,
        skipped: usize,
    ) -> Result<Option<Helper>> {
        let fair = lookup("assumption", &goal.assumptions, assumption)?;
        let own = self.terms.params(goal.params.len() + skipped, &fair.sorts)?;
        let scope = [&goal.params[..], &own].concat();
        let helps = self.terms.substitute(helpful[assumption as usize], &scope)?;
        if self.format != Format::One && helps == self.terms.or([])? {
            return Ok(None);
        }
        let met = self.terms.substitute(fair.formula, &scope)?;
        Ok(Some(Helper { helps, met }))
    }

    /// Premises 7 and 8, for one transition.
    fn helps_in(
        &mut self,
        passage: &Passage,
        [stays, reduces]: [Label; 2],
        Helper { helps, met }: Helper,
        taken: &[Term],
        reduced: Term,
    ) -> Result<()> {
        let met = self.read(passage, met)?;
        let unmet = self.terms.not(met)?;
        let given = self.in_step(passage, &[taken, &[helps, unmet]].concat())?;
        if let Some(kept) = self.kept(passage, helps)? {
            let goal = if self.format == Format::One { kept } else { self.terms.or([kept, reduced])? };
            self.require(stays, given, goal)?;
        }
        let given = self.in_step(passage, &[taken, &[helps, met]].concat())?;
        self.require(reduces, given, reduced)
    }

    /// Premises 7 and 8 as one, for any pair of states of which so much is `known`. Sound because that is true of each step of
    /// the tail: premise 5 shows, for each transition, this very formula for a conserved rank.
    fn helps_uniformly(
        &mut self,
        goal: &Goal,
        helpful: &[Term],
        assumption: u32,
        known: &[Term],
        reduced: Term,
    ) -> Result<()> {
        let Some(Helper { helps, met }) = self.helper(goal, helpful, assumption, 0)? else { return Ok(()) };
        let given = self.in_state(&[known, &[helps]].concat())?;
        let still_waits = [self.terms.not(met)?, self.terms.prime(helps)?];
        let still_waits = self.terms.and(still_waits)?;
        let cases = self.terms.or([reduced, still_waits])?;
        self.require(Label::Helps { argument: goal.argument, assumption }, given, cases)
    }
}
