//! `liveness` and `lemma` blocks.

use foldhash::HashMap;

use super::Resolver;
use super::scope::Scope;
use crate::live::parse::ast::{self, Fair};
use crate::source::DiagnosticKind::QuantifiedFairness;
use crate::source::{Fault, Result};
use crate::typed::{Assumption, AssumptionKind, Claim, Expr, Name, Property, Sort, VariableId};

impl<'a> Resolver<'a> {
    /// It has no argument yet.
    pub fn property(&mut self, written: &'a ast::Liveness, params: Vec<VariableId>) -> Result<Property> {
        let scope = &mut Scope::default();
        scope.extend(&written.params, &params);
        let claim = if written.is_claim {
            Claim::Temporal(self.formula(scope, &written.goal)?)
        } else {
            let whenever = self.optional_formula(scope, written.whenever.as_ref())?;
            let eventually = self.formula(scope, &written.goal)?;
            self.suspect_response(scope, written);
            Claim::Response { whenever, eventually }
        };
        let mut assumptions = Vec::new();
        let mut seen = HashMap::default();
        for (number, line) in (1..).zip(&written.fairness) {
            let name = match line {
                Fair::Assume { keyword, label: None, .. } => {
                    Name { text: format!("assumption_{number}"), span: keyword.span }
                }
                _ => line.name().clone(),
            };
            if let Some(earlier) = seen.insert(name.text.clone(), name.span) {
                return Err(self.declared_twice(&name, earlier));
            }
            assumptions.push(Assumption { name, kind: self.assumption(scope, line)? });
            scope.truncate(params.len());
        }
        let name = written.name.clone();
        Ok(Property { name, is_lemma: written.is_lemma, params, assumptions, claim, argument: None })
    }

    /// It leaves the line's parameters in the scope.
    fn assumption(&mut self, scope: &mut Scope<'a>, line: &'a Fair) -> Result<AssumptionKind> {
        Ok(match line {
            Fair::Plain(line) => {
                let (params, formula) = self.fair_formula(scope, &line.params, &line.body)?;
                AssumptionKind::Fair { params, formula }
            }
            Fair::Step(strength, line, when) => {
                let (params, step) = self.fair_formula(scope, &line.params, &line.body)?;
                let when = match when {
                    Some(when) => Some(self.fair_formula(scope, &[], when)?.1),
                    None => None,
                };
                AssumptionKind::FairStep { strength: *strength, params, step, when }
            }
            Fair::Each(strength, name) => {
                let help = "write `weak fair t` for a transition, or `weak fair name: formula`";
                let transition = self.transition(name, Some(help))?.id;
                AssumptionKind::FairTransition { strength: *strength, transition }
            }
            Fair::Assume { body, .. } => AssumptionKind::Temporal(self.formula(scope, body)?),
        })
    }

    /// A formula of a `fair` line, whose capitals are not the line's parameters.
    fn fair_formula(
        &mut self,
        scope: &mut Scope<'a>,
        params: &'a [ast::Variable],
        formula: &'a ast::Expr,
    ) -> Result<(Vec<VariableId>, Expr)> {
        let free = formula.free_names(params.iter().map(|param| param.name.text.as_str()));
        if let Some(name) = self.capitals(scope, &free).first()
            && !self.suspect_capital_in_fairness(formula, name)
        {
            let message =
                format!("this assumes steps at which the formula holds for all `{}` at once", name.text);
            let help = "to assume it for each one separately, make it a parameter of the `fair` line";
            self.note(Fault::new(QuantifiedFairness, name.span, message).help(help));
        }
        self.with_params(scope, params, formula, Some(Sort::Bool))
    }
}
