//! Ghosts: symbols of the proof that record something of the past.

use kernel::{Op, SymbolDecl, Tense, Term};

use super::Reader;
use super::lower::Context;
use super::names::{Meaning, Scope};
use crate::diagnostic::{At, Fault, Result};
use crate::logic::Builder;
use crate::parse::ast::{Expr, Ghost};

impl Reader<'_> {
    pub fn read_ghost(&mut self, written: &Ghost, block: Option<usize>) -> Result<()> {
        let name = &written.name;
        let outer = self.scope(block)?;
        let own = self.sorted(block, &written.params)?;
        let result = self.result_sort(block, &written.result)?;
        let scope = self.extend(&outer, &own, name.span)?;
        let start = self.ghost_value(&scope, &written.start, result, Tense::State)?;
        let args = own.iter().map(|binder| binder.sort).collect();
        let decl = SymbolDecl { name: self.kernel_name(name, block)?, args, result, mutable: true };
        let symbol = self.terms.declare_symbol(decl.clone()).at(name.span)?;
        self.shared.terms.insert(decl.name.clone(), (Meaning::Symbol(symbol), name.span));
        self.rebind(name, Meaning::Symbol(symbol), block);
        let mut updates = vec![None; self.statement.transitions.len()];
        for (headings, value) in &written.updates {
            for (transition, params) in headings {
                let number = self.transition_named(transition)?;
                let params =
                    self.renamed(&outer, transition, params, &self.statement.transitions[number].params)?;
                let scope = self.extend(&outer, &[params, own.clone()].concat(), name.span)?;
                let update = self.ghost_value(&scope, value, result, Tense::Step)?;
                let parts = Builder::new(&mut self.terms)
                    .spend_on(update, |terms, part| terms.tense(part) == Tense::Step);
                if parts.at(value.span)?.iter().any(|&part| self.terms.node(part).op == Op::Next(symbol)) {
                    return Err(Fault::new(
                        value.span,
                        format!("the update of `{}` reads its own next value", name.text),
                    ));
                }
                if updates[number].replace(update).is_some() {
                    return Err(Fault::new(
                        transition.span,
                        format!("`{}` already has an update for `{}`", name.text, transition.text),
                    ));
                }
            }
        }
        let mut all = Vec::new();
        for (update, transition) in updates.into_iter().zip(&self.statement.transitions) {
            let args = self.terms.params(transition.params.len(), &decl.args).at(name.span)?;
            all.push(update.map_or_else(|| self.terms.add(Op::Now(symbol), args), Ok).at(name.span)?);
        }
        self.proof.symbols.push(decl);
        self.terms.theory_mut().meanings.insert(symbol, kernel::Meaning::Ghost { start, updates: all });
        let origin = self.origin(name.span, block)?;
        self.origins.ghosts.insert(symbol, origin);
        Ok(())
    }

    fn ghost_value(&mut self, scope: &Scope, value: &Expr, sort: kernel::Sort, most: Tense) -> Result<Term> {
        let term = self.term(scope, value, Some(sort), Context::new("a ghost's first value", most))?;
        self.refuse_temporal(term, value.span, "a ghost")?;
        match self.close(scope, [term], value.span)? {
            (used, [term]) if used.is_empty() => Ok(term),
            (used, _) => Err(Fault::new(
                value.span,
                format!("a ghost may not depend on the property's parameter `{}`", used[0].name),
            )
            .help("give the ghost an argument of that sort")),
        }
    }
}
