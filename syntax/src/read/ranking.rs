//! Rankings, their orders and their hints.

use kernel::{Binder, Constructor, Hint, Site, Sort, Tense, Term, limits};

use super::Reader;
use super::lower::Context;
use super::names::{Meaning, Scope};
use crate::diagnostic::{At, DiagnosticKind, Fault, Result, counted};
use crate::model::Rank;
use crate::parse::ast::{self, Aggregate, Aggregation, Variable};

impl Reader<'_> {
    pub fn rank(&mut self, scope: &Scope, rank: &ast::Rank, depth: usize) -> Result<Rank> {
        if depth >= limits::RANKING_DEPTH {
            let proof = scope.block.and_then(|block| self.blocks[block].proof);
            let span = proof.map(|proof| proof.name.span).unwrap_or_default();
            return Err(Fault::new(span, format!("the ranking is nested more than {depth} deep")));
        }
        let context = Context::of_proof("a ranking");
        let (constructor, parts): (Constructor, Vec<&ast::Rank>) = match rank {
            ast::Rank::Hole => return Ok(Rank::Hole),
            ast::Rank::Dom(aggregate) => return self.aggregate(scope, aggregate, depth),
            ast::Rank::Bin(formula) => {
                (Constructor::Bin { formula: self.formula(scope, formula, context)? }, Vec::new())
            }
            ast::Rank::Pos(written, order) => {
                let mut terms = Vec::new();
                let mut sorts = Vec::new();
                for expr in written {
                    let term = self.term(scope, expr, None, context)?;
                    self.counts_over(self.terms.sort(term), expr.span, "pos");
                    terms.push(term);
                    sorts.push(self.terms.sort(term));
                }
                (Constructor::Pos { terms, order: self.rank_order(scope, order, &sorts)? }, Vec::new())
            }
            ast::Rank::Pw(parts) => (Constructor::Pw { parts: parts.len() as u32 }, parts.iter().collect()),
            ast::Rank::Lex(parts) => (Constructor::Lex { parts: parts.len() as u32 }, parts.iter().collect()),
            ast::Rank::Lin(arms) => {
                let guards = arms
                    .iter()
                    .map(|(guard, _)| self.formula(scope, guard, context))
                    .collect::<Result<_>>()?;
                (Constructor::Lin { guards }, arms.iter().map(|(_, part)| part).collect())
            }
        };
        let parts = parts.into_iter().map(|part| self.rank(scope, part, depth + 1)).collect::<Result<_>>()?;
        Ok(Rank::Node(constructor, parts))
    }

    pub fn finite_tuple(&self, scope: &Scope, written: &[Variable], user: &str) -> Result<Vec<Binder>> {
        let tuple = self.sorted(scope.block, written)?;
        for (binder, Variable { name, sort }) in tuple.iter().zip(written) {
            self.require_finite(binder.sort, sort.as_ref().unwrap_or(name).span, user)?;
        }
        Ok(tuple)
    }

    fn aggregate(&mut self, scope: &Scope, written: &Aggregate, depth: usize) -> Result<Rank> {
        let tuple = self.sorted(scope.block, &written.tuple)?;
        for (binder, Variable { name, sort }) in tuple.iter().zip(&written.tuple) {
            self.counts_over(binder.sort, sort.as_ref().unwrap_or(name).span, &written.keyword.text);
        }
        let sorts: Vec<Sort> = tuple.iter().map(|binder| binder.sort).collect();
        let inner = self.extend(scope, &tuple, written.keyword.span)?;
        let hints = written
            .hints
            .iter()
            .map(|hint| self.hint(scope, written, &tuple, hint))
            .collect::<Result<_>>()?;
        let constructor = match &written.kind {
            Aggregation::Pw => Constructor::DomPw { tuple, hints },
            Aggregation::Perm(swaps) => Constructor::DomPerm { tuple, swaps: *swaps, hints },
            Aggregation::Lex(order) => {
                Constructor::DomLex { order: self.rank_order(scope, order, &sorts)?, tuple, hints }
            }
            Aggregation::Lin(order, guard) => Constructor::DomLin {
                order: self.rank_order(scope, order, &sorts)?,
                guard: self.formula(&inner, guard, Context::of_proof("a ranking"))?,
                tuple,
                hints,
            },
        };
        let mut part = self.rank(&inner, &written.part, depth + 1 + usize::from(written.within.is_some()))?;
        if let Some(within) = &written.within {
            let inside = self.formula(&inner, within, Context::of_proof("a ranking"))?;
            part = part.within(&mut self.terms, inside).at(within.span)?;
            self.unbounded.iter_mut().for_each(|place| place.is_guarded = true);
        }
        Ok(Rank::Node(constructor, vec![part]))
    }

    /// A ranking's order sees the property's parameters, and no aggregated variable.
    fn rank_order(&mut self, scope: &Scope, order: &ast::Order, sorts: &[Sort]) -> Result<Term> {
        let outer = self.scope(scope.block)?;
        let aggregated = &scope.locals[outer.locals.len()..];
        self.terms.spend(aggregated.len()).at(order.name.span)?;
        for (name, _) in order.leading.iter().flat_map(|arg| arg.free_names([])) {
            self.terms.spend(aggregated.len() / 16).at(name.span)?;
            if aggregated.iter().any(|local| *local.name == name.text) {
                let message =
                    format!("an order may not depend on `{}`, which a constructor aggregates", name.text);
                return Err(Fault::new(name.span, message));
            }
        }
        self.order(&outer, order, sorts)
    }

    /// The sorts of all arguments of the name in an order.
    pub fn order_sorts(&mut self, scope: &Scope, order: &ast::Order) -> Result<Vec<Sort>> {
        if is_sign(order) {
            return Ok(Vec::new());
        }
        let meaning = self.resolve(scope.block, &order.name, [].into_iter())?;
        if let Meaning::Macro(number) = meaning {
            self.expand(vec![number])?;
        }
        match self.signature(meaning) {
            (args, Sort::BOOL) => Ok(args),
            _ => Err(Fault::new(
                order.name.span,
                format!("`{}` is not a relation, so not an order", order.name.text),
            )),
        }
    }

    /// The order's formula over the `Param`s of `scope`, the smaller tuple and the larger one.
    pub fn order(&mut self, scope: &Scope, order: &ast::Order, sorts: &[Sort]) -> Result<Term> {
        let name = &order.name;
        let pair = sorts.repeat(2);
        if is_sign(order) {
            let [one, other] = self.terms.params(scope.params.len(), &pair).at(name.span)?[..] else {
                return Err(Fault::new(
                    name.span,
                    format!("`{}` compares single values, not tuples", name.text),
                )
                .help("write a `definition` over two tuples, and name it here"));
            };
            return if name.text == "<" {
                self.less(one, other, name.span)
            } else {
                self.less(other, one, name.span)
            };
        }
        let declared = self.order_sorts(scope, order)?;
        if declared.get(order.leading.len()..) != Some(&pair) {
            let list = |sorts: &[Sort]| {
                sorts.iter().map(|&sort| self.sort_name(sort)).collect::<Vec<_>>().join(", ")
            };
            let message = format!(
                "the order must compare two tuples, ({}), but `{}` takes ({})",
                list(&pair),
                name.text,
                list(&declared)
            );
            return Err(Fault::new(name.span, message));
        }
        let context = Context::new("an order", Tense::State);
        let leading =
            order.leading.iter().zip(declared).map(|(arg, sort)| self.term(scope, arg, Some(sort), context));
        let mut args = leading.collect::<Result<Vec<_>>>()?;
        args.extend(self.terms.params(scope.params.len(), &pair).at(name.span)?);
        let meaning = self.resolve(scope.block, name, [].into_iter())?;
        self.apply((name, meaning), false, (args.clone(), args), context)
    }

    pub fn transition_named(&self, name: &ast::Name) -> Result<usize> {
        self.transition_numbers.get(name.text.as_str()).copied().ok_or_else(|| {
            Fault::of_kind(
                DiagnosticKind::UnknownReference,
                name.span,
                format!("there is no transition `{}`", name.text),
            )
            .suggest(&name.text, self.statement.transitions.iter().map(|transition| transition.name.as_str()))
        })
    }

    fn hint(
        &mut self,
        around: &Scope,
        aggregate: &Aggregate,
        tuple: &[Binder],
        written: &ast::Hint,
    ) -> Result<Hint> {
        let site = written.site;
        let span = written.keyword.span;
        check_shape(aggregate, written)?;
        let first_aggregated = self.scope(around.block)?.locals.len();
        let mut scope = self.with_next_copies(around, first_aggregated, span)?;
        if site == Site::Outweighs {
            scope = self.extend(&scope, tuple, span)?;
        }
        let mut transition = None;
        if let Some((name, params)) = &written.transition {
            let number = self.transition_named(name)?;
            let params = self.renamed(&scope, name, params, &self.statement.transitions[number].params)?;
            scope = self.extend(&scope, &params, span)?;
            transition = Some(number as u32);
        }
        let context = Context::new("a hint", Tense::Step);
        let exprs = written.tuples.iter().flat_map(|exprs| exprs.iter().zip(tuple));
        let terms = exprs
            .map(|(expr, binder)| self.term(&scope, expr, Some(binder.sort), context))
            .collect::<Result<_>>()?;
        Ok(Hint { site, transition, terms })
    }
}

fn is_sign(order: &ast::Order) -> bool {
    matches!(order.name.text.as_str(), "<" | ">")
}

fn check_shape(aggregate: &Aggregate, hint: &ast::Hint) -> Result<()> {
    let word = &hint.keyword.text;
    let tuples = hint.tuples.len();
    let width = aggregate.tuple.len();
    let fault = |message: String| Err(Fault::new(hint.keyword.span, message));
    let (fits, expected) = match (&aggregate.kind, hint.site) {
        (Aggregation::Perm(swaps), Site::Swaps) => (
            tuples.is_multiple_of(2) && tuples / 2 <= *swaps as usize,
            format!("at most {} of tuples", counted(*swaps as usize, "pair")),
        ),
        (Aggregation::Lin(..), Site::Moves) => (tuples == 2, "two tuples".into()),
        (Aggregation::Pw | Aggregation::Perm(_) | Aggregation::Lex(_), Site::Shrinks)
        | (Aggregation::Lex(_), Site::Outweighs)
        | (Aggregation::Lin(..), Site::Stays) => (tuples == 1, "one tuple".into()),
        _ => return fault(format!("`{}` takes no `{word}` hint", aggregate.keyword.text)),
    };
    if !fits || hint.tuples.iter().any(|tuple| tuple.len() != width) {
        return fault(format!(
            "`{word}` takes {expected} here, each {} in parentheses",
            counted(width, "term")
        ));
    }
    Ok(())
}
