//! Temporal operators. Each temporal subformula becomes a relation over its free variables, whose
//! meaning the theory gives; equal ones share it.

use kernel::{Meaning, Op, Sort, SymbolDecl, Tense, Term};
use printer::fresh;

use super::Reader;
use crate::diagnostic::{At, Fault, Result};
use crate::logic::Builder;
use crate::span::Span;
use crate::walk::params;

impl Reader<'_> {
    pub fn until(&mut self, left: Term, right: Term, span: Span) -> Result<Term> {
        let args: Vec<Term> =
            params(&self.terms, &[left, right]).into_iter().map(|(param, _)| param).collect();
        let sorts: Vec<Sort> = args.iter().map(|&arg| self.terms.sort(arg)).collect();
        let own = self.terms.params(0, &sorts).at(span)?;
        let left = self.terms.replace(left, &args, &own).at(span)?;
        let right = self.terms.replace(right, &args, &own).at(span)?;
        let symbol = match self.temporal.get(&(left, right)) {
            Some(&symbol) => symbol,
            None => {
                let wanted = format!("_later{}", self.temporal.len() + 1);
                let name = fresh(&wanted, |name| self.meaning(None, name).is_some());
                let decl = SymbolDecl { name, args: sorts, result: Sort::BOOL, mutable: true };
                let symbol = self.terms.declare_symbol(decl.clone()).at(span)?;
                self.terms.spend(100).at(span)?;
                self.proof.symbols.push(decl);
                self.terms.theory_mut().meanings.insert(symbol, Meaning::Until { left, right });
                *self.temporal.entry((left, right)).or_insert(symbol)
            }
        };
        self.terms.add(Op::Now(symbol), args).at(span)
    }

    pub fn eventually(&mut self, formula: Term, span: Span) -> Result<Term> {
        let truth = self.terms.and([]).at(span)?;
        self.until(truth, formula, span)
    }

    pub fn always(&mut self, formula: Term, span: Span) -> Result<Term> {
        let fails = self.terms.not(formula).at(span)?;
        let fails_later = self.eventually(fails, span)?;
        self.terms.not(fails_later).at(span)
    }

    /// A formula about the step from a state, as a formula about that state.
    pub fn one_state(&mut self, formula: Term, span: Span) -> Result<Term> {
        let falsity = self.terms.or([]).at(span)?;
        if self.terms.tense(formula) == Tense::Step {
            self.until(falsity, formula, span)
        } else {
            Ok(formula)
        }
    }

    /// The system and its `safety` and `always` claims are also about runs that stop, which have no future.
    pub fn refuse_temporal(&mut self, term: Term, span: Span, what: &str) -> Result<()> {
        if self.temporal.is_empty() {
            return Ok(());
        }
        let parts = Builder::new(&mut self.terms)
            .spend_on(term, |terms, part| terms.tense(part) > Tense::Rigid)
            .at(span)?;
        let theory = self.terms.theory();
        let is_temporal = |&part: &Term| match &self.terms.node(part).op {
            Op::Now(symbol) | Op::Next(symbol) => {
                matches!(theory.meanings.get(symbol), Some(Meaning::Until { .. }))
            }
            _ => false,
        };
        if parts.iter().any(is_temporal) {
            return Err(Fault::new(span, format!("{what} may not use a temporal operator"))
                .help("put it in a `liveness` block, after `assume` or `claim`"));
        }
        Ok(())
    }
}
