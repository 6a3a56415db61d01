//! Assumptions as the kernel's fairness: a formula that holds of infinitely many steps.

use kernel::{Fairness, Tense, Term};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::logic::Builder;
use crate::source::{At, Result, Span};
use crate::typed::{Assumption, AssumptionKind, Reference, Strength};

impl Lowering<'_> {
    /// `None` for an assumption that depends on the start of a trace.
    pub fn fairness(&mut self, outer: &Scope, line: &Assumption) -> Result<Option<Fairness>> {
        let Some(variables) = self.model.fairness_params(line) else { return Ok(None) };
        if let AssumptionKind::Temporal(formula) = &line.kind {
            self.expand_for(formula)?;
        }
        let span = line.name.span;
        let params = self.binders(&variables)?;
        let scope = self.extend(outer, &variables, span)?;
        let context = Context::new("`fair`", Tense::Step);
        let formula = match &line.kind {
            AssumptionKind::Fair { formula, .. } => self.term(&scope, formula, context)?,
            AssumptionKind::Temporal(formula) => {
                let (_, recurring) = formula.recurrence().expect("it has the parameters of fairness");
                self.term(&scope, recurring, Context::new("`assume`", Tense::Step))?
            }
            AssumptionKind::FairStep { strength, step, when, .. } => {
                let taken = self.term(&scope, step, context)?;
                let condition = match when {
                    Some(when) => self.term(&scope, when, Context::new("`when`", Tense::Step))?,
                    None => self.enabled(taken, self.mentions(step).names_transition, step.span)?,
                };
                self.record_condition(span, outer, &params, condition)?;
                self.taken_or_excused(*strength, taken, condition, step.span)?
            }
            AssumptionKind::FairTransition { strength, transition } => {
                self.transition_number(Reference { id: *transition, span })?;
                let step = self.body(*transition, true, span)?;
                let taken = self.terms.substitute(step, scope.params_beyond(outer)).at(span)?;
                let condition = self.enabled(taken, true, span)?;
                self.record_condition(span, outer, &params, condition)?;
                self.taken_or_excused(*strength, taken, condition, span)?
            }
        };
        Ok(Some(Fairness { name: line.name.text.clone(), params, formula }))
    }

    /// The step is taken, or it is not enabled. Under strong fairness, only never being enabled again excuses it.
    fn taken_or_excused(
        &mut self,
        strength: Strength,
        taken: Term,
        enabled: Term,
        span: Span,
    ) -> Result<Term> {
        let mut owed = enabled;
        if strength == Strength::Strong && self.terms.tense(enabled) > Tense::Rigid {
            owed = self.eventually(enabled, span)?;
        }
        let mut builder = Builder::new(&mut self.terms);
        let excused = builder.not(owed).at(span)?;
        builder.or([taken, excused]).at(span)
    }
}
