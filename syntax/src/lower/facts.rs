//! Facts, and the symbols that they introduce.

use kernel::{Fact, Op, Symbol, Tense, Term};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::logic::integers::{order_above, order_below};
use crate::source::DiagnosticKind::NotFinite;
use crate::source::{At, Fault, Result};
use crate::typed::{self, Expr, FactKind, Introduced, Order, OrderKind, VariableId};
use crate::walk::subterms_where;

fn context() -> Context {
    Context::new("a fact", Tense::State)
}

impl Lowering<'_> {
    pub fn lower_facts(&mut self) -> Result<()> {
        let model = self.model;
        self.declare_proof_sorts()?;
        let mut spans = Vec::new();
        for typed::Fact { block, kind } in &model.proof.facts {
            let scope = self.scope(*block)?;
            let (fact, span) = match kind {
                FactKind::Lemma(id) => (Fact::Lemma(self.closed_formula(*id)?), model[*id].body.span),
                FactKind::Least { set, order } => (self.least(&scope, set, order)?, set.member.span),
                FactKind::Pigeonhole { params, element, image } => {
                    (self.pigeonhole(&scope, params, *element, image)?, image.span)
                }
                FactKind::Witness { introduced, value, such_that } => {
                    let (symbol, such_that) = self.introduce(&scope, introduced, Some(*value), such_that)?;
                    (Fact::Witness { symbol, such_that }, model[introduced.symbol].name.span)
                }
                FactKind::Defined { introduced, body } => {
                    let (symbol, body) = self.introduce(&scope, introduced, None, body)?;
                    (Fact::Define { symbol, body }, model[introduced.symbol].name.span)
                }
                FactKind::Ghost(ghost) => {
                    self.ghost(&scope, ghost)?;
                    continue;
                }
                FactKind::Finite { set, within } => {
                    self.claim_finite(&scope, set, within.as_ref())?;
                    continue;
                }
            };
            let origin = self.origin(span, *block)?;
            self.origins.add_fact(&fact, origin);
            self.proof.facts.push(fact);
            spans.push(span);
        }
        self.proof.facts.clone().iter().zip(spans).try_for_each(|(fact, span)| self.check_least(fact, span))
    }

    fn least(&mut self, outer: &Scope, set: &typed::Set, order: &Order) -> Result<Fact> {
        let span = set.member.span;
        self.expand_order(order)?;
        self.expand_for(&set.member)?;
        let scope = self.extend(outer, &set.params, span)?;
        let plain = self.order(&scope, order, &self.sorts_of(&set.tuple)?)?;
        let inner = self.extend(&scope, &set.tuple, span)?;
        let member = self.term(&inner, &set.member, context())?;
        let order = self.bounded_order(order, scope.params.len(), member).at(span)?.unwrap_or(plain);
        let (mut params, [order, member]) = self.close(&inner, [order, member], span)?;
        params.extend(self.binders(&set.params)?);
        Ok(Fact::Least { params, tuple: self.binders(&set.tuple)?, order, member })
    }

    /// `<` or `>` on an integer, as far as a conjunct of `member` lets it go. The integer follows so many `params`.
    fn bounded_order(&mut self, order: &Order, params: usize, member: Term) -> kernel::Result<Option<Term>> {
        let terms = &mut self.terms;
        let Some(int) = terms.int() else { return Ok(None) };
        let element = terms.params(params, &[int])?[0];
        let is_conjunction = |part| terms.node(part).op == Op::And;
        let junctions = subterms_where(terms, [member], is_conjunction);
        let conjuncts = junctions.iter().flat_map(|&part| terms.node(part).args.clone()).chain([member]);
        let is_fixed = |bound| terms.params_below(bound) as usize <= params;
        for found in Vec::from_iter(conjuncts.filter_map(|part| terms.comparison(part))) {
            match order.kind {
                OrderKind::Less if found.high == element && is_fixed(found.low) => {
                    return order_above(terms, params, found.low).map(Some);
                }
                OrderKind::Greater if found.low == element && is_fixed(found.high) => {
                    return order_below(terms, params, found.high).map(Some);
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn pigeonhole(
        &mut self,
        outer: &Scope,
        own: &[VariableId],
        element: VariableId,
        image: &Expr,
    ) -> Result<Fact> {
        let span = image.span;
        let binder = self.binders(&[element])?.remove(0);
        if self.is_unbounded(binder.sort) {
            let name = self.sort_name(binder.sort);
            let message = format!("`pigeonhole` needs a finite sort, but `{name}` is not declared finite");
            let help = format!("add `finite {name}` if the theorem is only about finitely many");
            return Err(Fault::new(NotFinite, self.model[element].sort_span, message).help(help));
        }
        self.expand_for(image)?;
        let scope = self.extend(outer, &[own, &[element]].concat(), span)?;
        let image = self.term(&scope, image, context())?;
        let (mut params, [image]) = self.close(&scope, [image], span)?;
        params.extend(self.binders(own)?);
        Ok(Fact::Pigeonhole { params, element: binder, image })
    }

    /// Declares the symbol, and returns it with its meaning, in the scope of its arguments and then the `value`.
    fn introduce(
        &mut self,
        outer: &Scope,
        introduced: &Introduced,
        value: Option<VariableId>,
        meaning: &Expr,
    ) -> Result<(Symbol, Term)> {
        let span = self.model[introduced.symbol].name.span;
        let variables: Vec<VariableId> = introduced.params.iter().copied().chain(value).collect();
        let scope = self.extend(outer, &variables, span)?;
        let meaning = self.term(&scope, meaning, context())?;
        let symbol = self.declare_symbol(introduced.symbol)?;
        self.expand(Vec::from_iter(introduced.shorthand))?;
        let position = |variable| self.block_variables(scope.block).iter().position(|own| own == variable);
        let supplied: Option<Vec<usize>> = introduced.supplied.iter().map(position).collect();
        let supplied = supplied.ok_or(kernel::Error::Scope).at(span)?;
        Ok((symbol, self.keep_of_block(&scope, &supplied, meaning, span)?))
    }
}
