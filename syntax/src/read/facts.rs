//! Facts, and the sorts and symbols that a proof adds.

use kernel::{Binder, Fact, Op, Sort, Symbol, SymbolDecl, Tense, Term};

use super::Reader;
use super::infer::binders;
use super::lower::Context;
use super::macros::Expansion;
use super::names::{Meaning, Scope};
use crate::diagnostic::{At, Result};
use crate::parse::ast::{self, Declaration, Expr, Name, Role, Variable};
use crate::span::Span;
use crate::walk::{params, params_in};

impl Reader<'_> {
    pub fn read_facts(&mut self, declarations: &[Declaration]) -> Result<()> {
        let all = self.with_blocks(declarations);
        for &(declaration, block) in &all {
            if let Declaration::ProofEnum(declared) = declaration {
                self.declare_enum(declared, block)?;
                let origin = self.origin(declared.name.span, block)?;
                self.origins.sorts.push(origin);
            }
        }
        self.proof.sorts = self.terms.sorts()[1 + self.statement.sorts.len()..].to_vec();
        let mut spans = Vec::new();
        for (declaration, block) in all {
            let (fact, span) = match declaration {
                Declaration::Formula(lemma @ ast::Formula { role: Role::Lemma | Role::Theorem(_), .. }) => {
                    (Fact::Lemma(self.closed_formula(lemma, block)?), lemma.body.span)
                }
                Declaration::Fact(fact) => {
                    let scope = self.scope(block)?;
                    self.fact(&scope, fact)?
                }
                Declaration::Ghost(ghost) => {
                    self.read_ghost(ghost, block)?;
                    continue;
                }
                Declaration::FiniteSet(set) => {
                    self.claim_finite(set, block)?;
                    continue;
                }
                _ => continue,
            };
            let origin = self.origin(span, block)?;
            self.origins.add_fact(&fact, origin);
            self.proof.facts.push(fact);
            spans.push(span);
        }
        self.proof.facts.clone().iter().zip(spans).try_for_each(|(fact, span)| self.check_least(fact, span))
    }

    fn fact(&mut self, outer: &Scope, fact: &ast::Fact) -> Result<(Fact, Span)> {
        let context = Context::new("a fact", Tense::State);
        match fact {
            ast::Fact::Least { params, tuple: written, order, member } => {
                let span = member.span;
                let tuple = self.sorted(outer.block, written)?;
                let mut exprs = vec![(member, Some(Sort::BOOL))];
                exprs.extend(order.leading.iter().zip(self.order_sorts(outer, order)?.into_iter().map(Some)));
                let own = self.schema_params(outer, params, written, &exprs)?;
                let scope = self.extend(outer, &own, span)?;
                let sorts: Vec<Sort> = tuple.iter().map(|binder| binder.sort).collect();
                let order = self.order(&scope, order, &sorts)?;
                let inner = self.extend(&scope, &tuple, span)?;
                let member = self.formula(&inner, member, context)?;
                let (used, [order, member]) = self.close(&inner, [order, member], span)?;
                Ok((Fact::Least { params: [used, own].concat(), tuple, order, member }, span))
            }
            ast::Fact::Pigeonhole { params, element, image } => {
                let written = std::slice::from_ref(element);
                let span = image.span;
                let element = self.finite_tuple(outer, written, "pigeonhole")?.remove(0);
                let own = self.schema_params(outer, params, written, &[(image, Some(element.sort))])?;
                let scope = self.extend(outer, &[&own[..], std::slice::from_ref(&element)].concat(), span)?;
                let image = self.term(&scope, image, Some(element.sort), context)?;
                let (used, [image]) = self.close(&scope, [image], span)?;
                Ok((Fact::Pigeonhole { params: [used, own].concat(), element, image }, span))
            }
            ast::Fact::Witness { name, params, value, such_that } => {
                let variables = [&params[..], std::slice::from_ref(value)].concat();
                let all = self.parameters(outer, &variables, such_that, Sort::BOOL)?;
                let scope = self.extend(outer, &all, name.span)?;
                let meaning = self.formula(&scope, such_that, context)?;
                let own = &all[..params.len()];
                let result = all[params.len()].sort;
                let (symbol, such_that) = self.introduce(&scope, name, own, result, meaning)?;
                Ok((Fact::Witness { symbol, such_that }, name.span))
            }
            ast::Fact::Defined { name, params, result, body } => {
                let result = self.result_sort(outer.block, result)?;
                let own = self.parameters(outer, params, body, result)?;
                let scope = self.extend(outer, &own, name.span)?;
                let meaning = self.term(&scope, body, Some(result), context)?;
                let (symbol, body) = self.introduce(&scope, name, &own, result, meaning)?;
                Ok((Fact::Define { symbol, body }, name.span))
            }
        }
    }

    /// The parameters of a schema: those `written`, then its capitals.
    pub fn schema_params(
        &mut self,
        scope: &Scope,
        written: &[Variable],
        tuple: &[Variable],
        exprs: &[(&Expr, Option<Sort>)],
    ) -> Result<Vec<Binder>> {
        let bound = [written, tuple].concat();
        let mut free = Vec::new();
        for (expr, _) in exprs {
            free.extend(self.expand_for(scope, &bound, expr)?);
        }
        let params = [written, &self.capitals(scope, free)].concat();
        Ok(binders(&params, &self.infer(scope, &[&params, tuple].concat(), exprs)?))
    }

    /// Declares a symbol for `meaning`. In a block its first arguments are the parameters that
    /// `meaning` uses, and its name stands for the symbol with those filled in.
    fn introduce(
        &mut self,
        scope: &Scope,
        name: &Name,
        own: &[Binder],
        result: Sort,
        meaning: Term,
    ) -> Result<(Symbol, Term)> {
        let outer = self.scope(scope.block)?.params;
        let used = params_in(&self.terms, &[meaning]);
        let mut args: Vec<Term> = used.range(..outer.len()).map(|&index| outer[index]).collect();
        args.extend(&scope.params[outer.len()..][..own.len()]);
        let decl = SymbolDecl {
            name: self.kernel_name(name, scope.block)?,
            args: args.iter().map(|&arg| self.terms.sort(arg)).collect(),
            result,
            mutable: self.terms.tense(meaning) > Tense::Rigid,
        };
        let symbol = self.terms.declare_symbol(decl.clone()).at(name.span)?;
        self.shared.terms.insert(decl.name.clone(), (Meaning::Symbol(symbol), name.span));
        self.proof.symbols.push(decl);
        let stands_for = if scope.block.is_some() {
            let applied = self.terms.add(Op::Now(symbol), args).at(name.span)?;
            self.ready_macro(name, scope.block, Expansion::plain(own.to_vec(), applied))
        } else {
            Meaning::Symbol(symbol)
        };
        self.rebind(name, stands_for, scope.block);
        self.note_supplied(scope, name, meaning);
        let (_, [meaning]) = self.close(scope, [meaning], name.span)?;
        Ok((symbol, meaning))
    }

    pub fn note_supplied(&mut self, scope: &Scope, name: &Name, meaning: Term) {
        let Some(block) = scope.block.map(|block| &self.blocks[block]) else { return };
        let used = params_in(&self.terms, &[meaning]);
        let used = used.range(..block.params.len()).map(|&index| index as u32).collect();
        self.origins.supplied.insert((block.name.clone(), name.text.clone()), used);
    }

    /// Drops from the scope of `open` the block's parameters that it does not use. Returns those
    /// that are left, and the terms with their `Param`s renumbered.
    pub fn close<const N: usize>(
        &mut self,
        scope: &Scope,
        mut open: [Term; N],
        span: Span,
    ) -> Result<(Vec<Binder>, [Term; N])> {
        let Some(block) = scope.block else { return Ok((Vec::new(), open)) };
        let outer = self.blocks[block].params.clone();
        let used: Vec<usize> = params_in(&self.terms, &open).range(..outer.len()).copied().collect();
        for term in &mut open {
            let mut from = Vec::new();
            let mut to = Vec::new();
            for (param, index) in params(&self.terms, &[*term]) {
                let new = used.binary_search(&index).unwrap_or_else(|_| index - outer.len() + used.len());
                from.push(param);
                to.extend(self.terms.params(new, &[self.terms.sort(param)]).at(span)?);
            }
            *term = self.terms.replace(*term, &from, &to).at(span)?;
        }
        Ok((used.into_iter().map(|index| outer[index].clone()).collect(), open))
    }
}
