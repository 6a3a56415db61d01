//! Rankings, their orders and their hints.

use kernel::{Binder, Constructor, Hint, Site, Sort, Tense, Term, limits};

use super::Lowering;
use super::context::Context;
use super::expr::Application;
use super::finite::Unbounded;
use super::scope::Scope;
use crate::logic::integers::{integer_rank, negated};
use crate::model::Rank;
use crate::source::DiagnosticKind::{SortMismatch, TooLarge};
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, Aggregate, Aggregation, Callee, Expr, Order, OrderKind, Reference};

/// The lowering of one ranking.
struct Ranking<'l, 'm> {
    lowering: &'l mut Lowering<'m>,
    /// Of the proof that it stands in.
    span: Span,
    unbounded: Option<Unbounded>,
}

impl Lowering<'_> {
    /// `params` are those of the property that it proves.
    pub fn ranking(
        &mut self,
        scope: &Scope,
        params: &[Binder],
        rank: &typed::Rank,
        span: Span,
    ) -> Result<Rank> {
        let mut ranking = Ranking { lowering: self, span, unbounded: None };
        let rank = ranking.rank(scope, rank, 0)?;
        if let Some(place) = ranking.unbounded {
            self.check_ranking(params, &rank, &place)?;
        }
        Ok(rank)
    }

    pub fn expand_order(&mut self, order: &Order) -> Result<()> {
        match order.kind {
            OrderKind::Relation { callee: Callee::Definition(id), .. } => self.expand(vec![id]),
            _ => Ok(()),
        }
    }

    /// The order's formula over the `Param`s of `scope`, the smaller tuple and the larger one.
    pub fn order(&mut self, scope: &Scope, order: &Order, sorts: &[Sort]) -> Result<Term> {
        let span = order.span;
        let pair = sorts.repeat(2);
        let OrderKind::Relation { callee, leading } = &order.kind else {
            let is_less = matches!(order.kind, OrderKind::Less);
            let [one, other] = self.terms.params(scope.params.len(), &pair).at(span)?[..] else {
                let message =
                    format!("`{}` compares single values, not tuples", if is_less { "<" } else { ">" });
                let help = "write a `definition` over two tuples, and name it here";
                return Err(Fault::new(SortMismatch, span, message).help(help));
            };
            return if is_less { self.less(one, other, span) } else { self.less(other, one, span) };
        };
        self.expand_order(order)?;
        let context = Context::new("an order", Tense::State);
        let mut args =
            leading.iter().map(|arg| self.term(scope, arg, context)).collect::<Result<Vec<_>>>()?;
        args.extend(self.terms.params(scope.params.len(), &pair).at(span)?);
        let callee = Reference { id: *callee, span };
        self.apply(scope, Application { callee, primed: false, next_args: args.clone(), args }, context)
    }
}

impl Ranking<'_, '_> {
    fn term(&mut self, scope: &Scope, expr: &Expr) -> Result<Term> {
        self.lowering.term(scope, expr, Context::of_proof("a ranking"))
    }

    /// A ranking's order sees the variables of the block, and no aggregated one.
    fn order(&mut self, scope: &Scope, order: &Order, sorts: &[Sort]) -> Result<Term> {
        let outer = self.lowering.scope(scope.block)?;
        self.lowering.order(&outer, order, sorts)
    }

    fn counts_over(&mut self, sort: Sort, span: Span, keyword: &'static str) {
        if self.lowering.is_unbounded(sort) && self.unbounded.is_none() {
            self.unbounded = Some(Unbounded { span, sort, keyword, is_guarded: false });
        }
    }

    fn rank(&mut self, scope: &Scope, rank: &typed::Rank, depth: usize) -> Result<Rank> {
        if depth >= limits::RANKING_DEPTH {
            return Err(Fault::new(
                TooLarge,
                self.span,
                format!("the ranking is nested more than {depth} deep"),
            ));
        }
        let (constructor, parts): (Constructor, Vec<&typed::Rank>) = match rank {
            typed::Rank::Hole => return Ok(Rank::Hole),
            typed::Rank::Dom(aggregate) => return self.aggregate(scope, aggregate, depth),
            typed::Rank::Bin(formula) => {
                (Constructor::Bin { formula: self.term(scope, formula)? }, Vec::new())
            }
            typed::Rank::Pos(exprs, order) => (self.position(scope, exprs, order)?, Vec::new()),
            typed::Rank::Pw(parts) => (Constructor::Pw { parts: parts.len() as u32 }, parts.iter().collect()),
            typed::Rank::Lex(parts) => {
                (Constructor::Lex { parts: parts.len() as u32 }, parts.iter().collect())
            }
            typed::Rank::Lin(arms) => {
                let guards = arms.iter().map(|(guard, _)| self.term(scope, guard)).collect::<Result<_>>()?;
                (Constructor::Lin { guards }, arms.iter().map(|(_, part)| part).collect())
            }
        };
        let parts = parts.into_iter().map(|part| self.rank(scope, part, depth + 1)).collect::<Result<_>>()?;
        Ok(Rank::Node(constructor, parts))
    }

    fn position(&mut self, scope: &Scope, exprs: &[Expr], order: &Order) -> Result<Constructor> {
        let mut terms = Vec::new();
        let mut sorts = Vec::new();
        for expr in exprs {
            let term = self.term(scope, expr)?;
            let sort = self.lowering.terms.sort(term);
            if let ([_], OrderKind::Less | OrderKind::Greater, typed::Sort::Int) =
                (exprs, &order.kind, expr.sort)
            {
                let params = self.lowering.block_variables(scope.block).len();
                let terms = &mut self.lowering.terms;
                let falling =
                    if matches!(order.kind, OrderKind::Less) { Ok(term) } else { negated(terms, term) };
                return falling.and_then(|term| integer_rank(terms, params, term)).at(expr.span);
            }
            self.counts_over(sort, expr.span, "pos");
            terms.push(term);
            sorts.push(sort);
        }
        Ok(Constructor::Pos { terms, order: self.order(scope, order, &sorts)? })
    }

    fn aggregate(&mut self, scope: &Scope, written: &Aggregate, depth: usize) -> Result<Rank> {
        let tuple = self.lowering.binders(&written.tuple)?;
        let sorts = self.lowering.sorts_of(&written.tuple)?;
        for (&sort, &variable) in sorts.iter().zip(&written.tuple) {
            self.counts_over(sort, self.lowering.model[variable].sort_span, written.kind.keyword());
        }
        let inner = self.lowering.extend(scope, &written.tuple, written.span)?;
        let hints =
            written.hints.iter().map(|hint| self.hint(scope, written, hint)).collect::<Result<_>>()?;
        let constructor = match &written.kind {
            Aggregation::Pw => Constructor::DomPw { tuple, hints },
            Aggregation::Perm { swaps } => Constructor::DomPerm { tuple, swaps: *swaps, hints },
            Aggregation::Lex(order) => {
                Constructor::DomLex { order: self.order(scope, order, &sorts)?, tuple, hints }
            }
            Aggregation::Lin { order, guard } => Constructor::DomLin {
                order: self.order(scope, order, &sorts)?,
                guard: self.term(&inner, guard)?,
                tuple,
                hints,
            },
        };
        let mut part = self.rank(&inner, &written.part, depth + 1 + usize::from(written.within.is_some()))?;
        if let Some(within) = &written.within {
            let inside = self.term(&inner, within)?;
            part = part.within(&mut self.lowering.terms, inside).at(within.span)?;
            if let Some(place) = &mut self.unbounded {
                place.is_guarded = true;
            }
        }
        Ok(Rank::Node(constructor, vec![part]))
    }

    fn hint(&mut self, around: &Scope, aggregate: &Aggregate, written: &typed::Hint) -> Result<Hint> {
        let lowering = &mut *self.lowering;
        let typed::Hint { span, site, .. } = *written;
        let mut scope = lowering.with_next_copies(around, span)?;
        if site == Site::Outweighs {
            scope = lowering.extend(&scope, &aggregate.tuple, span)?;
        }
        let mut transition = None;
        if let Some(heading) = &written.heading {
            let number = lowering.transition_number(heading.transition)?;
            let declared = lowering.statement.transitions[number].params.clone();
            scope = lowering.extend_as(&scope, &declared, &heading.params, span)?;
            transition = Some(number as u32);
        }
        let context = Context::new("a hint", Tense::Step);
        let terms =
            written.terms.iter().map(|expr| lowering.term(&scope, expr, context)).collect::<Result<_>>()?;
        Ok(Hint { site, transition, terms })
    }
}
