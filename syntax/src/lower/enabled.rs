//! When a step is possible. `logic` eliminates the next state; this says why where it cannot.

use kernel::{Binder, Op, Symbol, Tense, Term};

use super::Lowering;
use super::scope::Scope;
use crate::logic::{self, Builder};
use crate::model::Condition;
use crate::source::DiagnosticKind::{Circular, InexactEnabled, WrongState};
use crate::source::{At, Fault, Result, Span};

const BY_HAND: &str = "write the condition by hand: in a `weak fair` line, after `when`";

impl Lowering<'_> {
    /// That some next state satisfies the step. A transition is a step even if, like one with `require false`, it
    /// says nothing of the next state.
    pub fn enabled(&mut self, step: Term, names_transition: bool, span: Span) -> Result<Term> {
        if !self.has_derived_formulas {
            let message = "a derived relation cannot depend on `enabled`, which depends on it";
            return Err(Fault::new(Circular, span, message).help("make it a `definition`"));
        }
        if self.terms.tense(step) < Tense::Step && !names_transition {
            let message = "this formula says nothing of the next state, so it is no step to enable";
            let help =
                "name a transition; or assume that the formula holds again and again, with a plain `fair`";
            return Err(Fault::new(WrongState, span, message).help(help));
        }
        let parts =
            Builder::new(&mut self.terms).spend_on(step, |terms, part| terms.tense(part) == Tense::Step);
        for part in parts.at(span)? {
            if let Op::Next(symbol) = self.terms.node(part).op
                && symbol.0 as usize >= self.statement.symbols.len()
            {
                return Err(self.inexact(symbol, span));
            }
        }
        match logic::enabled(&mut self.terms, &self.statement, step) {
            Ok(Ok(condition)) => Ok(condition),
            Ok(Err(symbol)) => Err(self.inexact(symbol, span)),
            Err(error) => {
                let message = format!("cannot work out when this step is enabled: it is {error}");
                Err(Fault::new(InexactEnabled, span, message).help(BY_HAND))
            }
        }
    }

    fn inexact(&self, symbol: Symbol, span: Span) -> Fault {
        let name = self.symbol_name(symbol);
        let message = format!(
            "cannot say exactly when this step is enabled: it limits the next value of `{name}` without defining it"
        );
        Fault::new(InexactEnabled, span, message).help(BY_HAND)
    }

    /// Keeps a condition for an editor to show. Its `Param`s are those of the scope, and then `own`.
    pub fn record_condition(
        &mut self,
        span: Span,
        scope: &Scope,
        own: &[Binder],
        formula: Term,
    ) -> Result<()> {
        let mut names = vec!["_".to_string(); scope.params.len()];
        for local in &scope.locals {
            if let (Some(variable), Op::Param(position, _)) = (local.variable, &self.terms.node(local.now).op)
            {
                names[*position as usize].clone_from(&self.model[variable].name.text);
            }
        }
        names.extend(own.iter().map(|binder| binder.name.clone()));
        self.terms.spend(names.iter().map(|name| 4 + name.len() / 8).sum()).at(span)?;
        self.origins.conditions.insert(span, Condition { names, formula });
        Ok(())
    }
}
