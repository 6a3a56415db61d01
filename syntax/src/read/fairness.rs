//! `fair`, `weak fair` and `strong fair` lines, and `enabled`.

use kernel::{Fairness, Op, Sort, Tense, Term};

use super::Reader;
use super::lower::Context;
use super::names::{Meaning, Scope};
use super::notes::Topic;
use crate::diagnostic::{At, DiagnosticKind, Fault, Result};
use crate::logic::{self, Builder};
use crate::parse::ast::{Assumption, Expr, Fair, Name, Strength, Variable};
use crate::span::Span;

impl Reader<'_> {
    pub fn fairness(&mut self, outer: &Scope, line: &Fair) -> Result<Fairness> {
        let (strength, mut fairness, condition, span) = match line {
            Fair::Plain(line) => return Ok(self.assumption(outer, line)?.0),
            Fair::Assume { .. } => unreachable!("`property` reads `assume` lines itself"),
            Fair::Each(strength, name) => (strength, self.each_step(outer, name)?, None, name.span),
            Fair::Step(strength, line, when) => {
                let (fairness, scope) = self.assumption(outer, line)?;
                let condition =
                    when.as_ref().map(|when| self.for_each(&scope, when, "`when`")).transpose()?;
                (strength, fairness, condition, line.body.span)
            }
        };
        let names_transition = match line {
            Fair::Step(_, line, _) => self.mentions(&line.body).names_transition,
            _ => true,
        };
        let mut condition =
            condition.map_or_else(|| self.enabled(fairness.formula, names_transition, span), Ok)?;
        self.gloss_condition(line.name().span, outer, &fairness.params, condition);
        // Again and again, the step is taken or it is never enabled from there on.
        if *strength == Strength::Strong && self.terms.tense(condition) > Tense::Rigid {
            condition = self.eventually(condition, span)?;
        }
        let mut builder = Builder::new(&mut self.terms);
        let excused = builder.not(condition).at(span)?;
        fairness.formula = builder.or([fairness.formula, excused]).at(span)?;
        Ok(fairness)
    }

    fn assumption(&mut self, outer: &Scope, line: &Assumption) -> Result<(Fairness, Scope)> {
        let params = self.parameters(outer, &line.params, &line.body, Sort::BOOL)?;
        let scope = self.extend(outer, &params, line.name.span)?;
        let formula = self.for_each(&scope, &line.body, "`fair`")?;
        Ok((Fairness { name: line.name.text.clone(), params, formula }, scope))
    }

    /// A formula of a line, whose capitals are not the line's parameters.
    fn for_each(&mut self, scope: &Scope, formula: &Expr, what: &'static str) -> Result<Term> {
        if let Some(Variable { name, .. }) = self.capitals(scope, formula.free_names(scope.names())).first()
            && !self.suspect_capital_in_fairness(formula, name)
        {
            let message =
                format!("this assumes steps at which the formula holds for all `{}` at once", name.text);
            let help = "to assume it for each one separately, make it a parameter of the `fair` line";
            self.notes.add(Topic::Fairness, Fault::new(name.span, message).help(help));
        }
        self.formula(scope, formula, Context::new(what, Tense::Step))
    }

    /// That a transition is taken, at parameters that follow those of the property.
    fn each_step(&mut self, outer: &Scope, name: &Name) -> Result<Fairness> {
        let known = self.statement.transitions.iter().map(|transition| transition.name.as_str());
        let (Some(Meaning::Macro(number)), true) =
            (self.meaning(None, &name.text), self.transition_numbers.contains_key(name.text.as_str()))
        else {
            return Err(Fault::of_kind(
                DiagnosticKind::UnknownReference,
                name.span,
                format!("there is no transition `{}`", name.text),
            )
            .help("write `weak fair t` for a transition, or `weak fair name: formula`")
            .suggest(&name.text, known));
        };
        let params = self.expansion(number).params.clone();
        let args = self.extend(outer, &params, name.span)?.params.split_off(outer.params.len());
        let step = self.body(number, true, name.span)?;
        let formula = self.terms.substitute(step, &args).at(name.span)?;
        Ok(Fairness { name: name.text.clone(), params, formula })
    }

    /// That some next state satisfies the step. A transition is a step even if, like one with `require false`, it
    /// says nothing of the next state.
    pub fn enabled(&mut self, step: Term, names_transition: bool, span: Span) -> Result<Term> {
        let by_hand = "write the condition by hand: in a `weak fair` line, after `when`";
        if !self.has_derived_formulas {
            return Err(Fault::new(
                span,
                "a derived relation cannot depend on `enabled`, which depends on it",
            )
            .help("make it a `definition`"));
        }
        if self.terms.tense(step) < Tense::Step && !names_transition {
            return Err(Fault::new(
                span,
                "this formula says nothing of the next state, so it is no step to enable",
            )
            .help(
                "name a transition; or assume that the formula holds again and again, with a plain `fair`",
            ));
        }
        let parts =
            Builder::new(&mut self.terms).spend_on(step, |terms, part| terms.tense(part) == Tense::Step);
        let of_proof = |part| match self.terms.node(part).op {
            Op::Next(symbol) if symbol.0 as usize >= self.statement.symbols.len() => Some(symbol),
            _ => None,
        };
        let found = match parts.at(span)?.into_iter().find_map(of_proof) {
            Some(symbol) => Err(symbol),
            None => logic::enabled(&mut self.terms, &self.statement, step).map_err(|error| {
                Fault::new(span, format!("cannot work out when this step is enabled: it is {error}"))
                    .help(by_hand)
            })?,
        };
        found.map_err(|symbol| {
            let name = &self.terms.symbols()[symbol.0 as usize].name;
            let message = format!("cannot say exactly when this step is enabled: it limits the next value of `{name}` without defining it");
            Fault::new(span, message).help(by_hand)
        })
    }
}
