//! Ghosts: symbols of the proof that record something of the past.

use kernel::{Meaning, Op, Symbol, Tense, Term};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::logic::Builder;
use crate::source::DiagnosticKind::{Circular, Duplicate, OutOfScope};
use crate::source::{At, Fault, Result};
use crate::typed::{Expr, Ghost};

impl Lowering<'_> {
    pub fn ghost(&mut self, outer: &Scope, ghost: &Ghost) -> Result<()> {
        let name = &self.model[ghost.symbol].name;
        let scope = self.extend(outer, &ghost.params, name.span)?;
        let start = self.ghost_value(&scope, &ghost.start, Tense::State)?;
        let symbol = self.declare_symbol(ghost.symbol)?;

        let mut written = vec![None; self.statement.transitions.len()];
        for (heading, value) in &ghost.updates {
            let number = self.transition_number(heading.transition)?;
            let declared = self.statement.transitions[number].params.clone();
            let of_transition = self.extend_as(outer, &declared, &heading.params, name.span)?;
            let scope = self.extend(&of_transition, &ghost.params, name.span)?;
            let update = self.ghost_update(&scope, symbol, value)?;
            if written[number].replace(update).is_some() {
                let transition = &self.statement.transitions[number].name;
                let message = format!("`{}` already has an update for `{transition}`", name.text);
                return Err(Fault::new(Duplicate, heading.transition.span, message));
            }
        }

        let sorts = self.sorts_of(&ghost.params)?;
        let mut updates = Vec::new();
        for (update, transition) in written.into_iter().zip(&self.statement.transitions) {
            let args = self.terms.params(transition.params.len(), &sorts).at(name.span)?;
            updates.push(match update {
                Some(update) => update,
                None => self.terms.add(Op::Now(symbol), args).at(name.span)?,
            });
        }
        self.terms.declare_meaning(symbol, Meaning::Ghost { start, updates }).at(name.span)?;
        let origin = self.origin(name.span, outer.block)?;
        self.origins.ghosts.insert(symbol, origin);
        Ok(())
    }

    fn ghost_update(&mut self, scope: &Scope, ghost: Symbol, value: &Expr) -> Result<Term> {
        let update = self.ghost_value(scope, value, Tense::Step)?;
        let parts =
            Builder::new(&mut self.terms).spend_on(update, |terms, part| terms.tense(part) == Tense::Step);
        if parts.at(value.span)?.iter().any(|&part| self.terms.node(part).op == Op::Next(ghost)) {
            let message = format!("the update of `{}` reads its own next value", self.symbol_name(ghost));
            return Err(Fault::new(Circular, value.span, message));
        }
        Ok(update)
    }

    fn ghost_value(&mut self, scope: &Scope, value: &Expr, most: Tense) -> Result<Term> {
        let term = self.term(scope, value, Context::new("a ghost's first value", most))?;
        self.refuse_temporal(term, value.span, "a ghost")?;
        let (used, [term]) = self.close(scope, [term], value.span)?;
        if let Some(param) = used.first() {
            let message = format!("a ghost may not depend on the property's parameter `{}`", param.name);
            return Err(
                Fault::new(OutOfScope, value.span, message).help("give the ghost an argument of that sort")
            );
        }
        Ok(term)
    }
}
