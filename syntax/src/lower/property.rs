//! A property in the kernel's one form: "under this fairness, whenever p, eventually q".
//!
//! An assumption that does not depend on the start of a trace becomes fairness. With no other, a claim of
//! that simple form keeps it. Any other claim ψ, under assumptions a, is "whenever the inits, a and ¬ψ
//! hold, eventually false".

use kernel::{Property, Tense, Term};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::source::{At, Result, Span};
use crate::typed::{self, AssumptionKind, Claim, Expr, NormalClaim, Trigger};

/// What a property claims, with its parts lowered.
#[derive(Clone, Copy)]
enum Claimed {
    /// Without a trigger, from the first state.
    Response {
        trigger: Option<Term>,
        goal: Term,
    },
    Other(Term),
}

impl Lowering<'_> {
    pub fn property(&mut self, written: &typed::Property) -> Result<Property> {
        let span = written.name.span;
        let mut scope = self.extend(&Scope::default(), &written.params, span)?;
        let claimed = match &written.claim {
            Claim::Response { whenever, eventually } => {
                self.response(&scope, whenever.as_ref(), eventually, written.is_lemma)?
            }
            Claim::Temporal(formula) => {
                let normal = NormalClaim::of(formula);
                self.expand_for(formula)?;
                scope = self.extend(&scope, &normal.variables, formula.span)?;
                self.temporal_claim(&scope, &normal)?
            }
        };

        let mut fairness = Vec::new();
        // Each line with its formula, by what it becomes.
        let mut fairness_lines = Vec::new();
        let mut assumed_lines = Vec::new();
        for line in &written.assumptions {
            if let Some(recurrence) = self.fairness(&scope, line)? {
                fairness_lines.push((line, recurrence.formula));
                fairness.push(recurrence);
            } else if let AssumptionKind::Temporal(formula) = &line.kind {
                assumed_lines.push((line, self.temporal_formula(&scope, formula)?));
            }
        }
        if !written.is_lemma {
            let (Claimed::Response { goal: formula, .. } | Claimed::Other(formula)) = claimed;
            let wording = self.wording(&written.claim, formula, &fairness_lines, &assumed_lines)?;
            self.origins.wordings.push(wording);
        }

        let assumed = assumed_lines.into_iter().map(|(_, formula)| formula).collect();
        let (whenever, eventually) = self.trigger_and_goal(claimed, assumed, span)?;
        let params = self.binders(&written.all_params())?;
        Ok(Property { name: written.name.text.clone(), params, fairness, whenever, eventually })
    }

    fn response(
        &mut self,
        scope: &Scope,
        whenever: Option<&Expr>,
        eventually: &Expr,
        is_lemma: bool,
    ) -> Result<Claimed> {
        let context = Context::new("`whenever`", Tense::State);
        let trigger = whenever.map(|whenever| self.term(scope, whenever, context)).transpose()?;
        let most = if is_lemma { Tense::Step } else { Tense::State };
        let goal = self.term(scope, eventually, Context::new("a property's `eventually`", most))?;
        Ok(Claimed::Response { trigger, goal })
    }

    fn temporal_claim(&mut self, scope: &Scope, claim: &NormalClaim) -> Result<Claimed> {
        let trigger = match claim.trigger {
            None => return Ok(Claimed::Other(self.temporal_formula(scope, claim.goal)?)),
            Some(Trigger::FirstState) => None,
            Some(Trigger::EveryState) => Some(self.terms.and([]).at(claim.goal.span)?),
            Some(Trigger::Whenever(trigger)) => Some(self.temporal_formula(scope, trigger)?),
        };
        Ok(Claimed::Response { trigger, goal: self.temporal_formula(scope, claim.goal)? })
    }

    fn temporal_formula(&mut self, scope: &Scope, expr: &Expr) -> Result<Term> {
        let formula = self.term(scope, expr, Context::new("a temporal formula", Tense::Step))?;
        self.one_state(formula, expr.span)
    }

    pub fn all_inits(&mut self, span: Span) -> Result<Term> {
        self.terms.and(self.statement.inits.iter().map(|init| init.term)).at(span)
    }

    fn trigger_and_goal(
        &mut self,
        claimed: Claimed,
        assumed: Vec<Term>,
        span: Span,
    ) -> Result<(Option<Term>, Term)> {
        if let Claimed::Response { trigger, goal } = claimed
            && assumed.is_empty()
        {
            return Ok((trigger, goal));
        }
        let init = self.all_inits(span)?;
        let assumed = self.terms.and(assumed).at(span)?;
        let claimed = match claimed {
            Claimed::Response { trigger: None, goal } => {
                return Ok((Some(self.terms.and([init, assumed]).at(span)?), goal));
            }
            Claimed::Response { trigger: Some(trigger), goal } => self.leads_to(trigger, goal, span)?,
            Claimed::Other(formula) => formula,
        };
        let fails = self.terms.not(claimed).at(span)?;
        Ok((Some(self.terms.and([init, assumed, fails]).at(span)?), self.terms.or([]).at(span)?))
    }
}
