//! Rankings, their orders and their hints.

use super::Resolver;
use super::scope::Scope;
use crate::live::parse::{CONSTRUCTORS, ast};
use crate::source::DiagnosticKind::{InvalidProof, OutOfScope, SortMismatch, UnknownName, WrongCount};
use crate::source::{Fault, Result, counted};
use crate::typed::{
    Aggregate, Aggregation, Hint, Order, OrderKind, PropertyId, Rank, Site, Sort, VariableId,
};

impl<'a> Resolver<'a> {
    /// The scope's own variables are those that the constructors around aggregate.
    pub fn rank(&mut self, scope: &mut Scope<'a>, rank: &'a ast::Rank) -> Result<Rank> {
        Ok(match rank {
            ast::Rank::Hole => Rank::Hole,
            ast::Rank::Term(written) => self.number(scope, written)?,
            ast::Rank::Bin(formula) => Rank::Bin(self.formula(scope, formula)?),
            ast::Rank::Pos(written, order) => self.position(scope, written, order)?,
            ast::Rank::Pw(parts) => Rank::Pw(self.ranks(scope, parts)?),
            ast::Rank::Lex(parts) => Rank::Lex(self.ranks(scope, parts)?),
            ast::Rank::Lin(written) => {
                let mut arms = Vec::new();
                for (guard, part) in written {
                    arms.push((self.formula(scope, guard)?, self.rank(scope, part)?));
                }
                Rank::Lin(arms)
            }
            ast::Rank::Dom(aggregate) => Rank::Dom(self.aggregate(scope, aggregate)?),
        })
    }

    fn ranks(&mut self, scope: &mut Scope<'a>, written: &'a [ast::Rank]) -> Result<Vec<Rank>> {
        let mut parts = Vec::new();
        for part in written {
            parts.push(self.rank(scope, part)?);
        }
        Ok(parts)
    }

    /// A term by itself is its position in `<`.
    fn number(&mut self, scope: &mut Scope<'a>, written: &'a ast::Expr) -> Result<Rank> {
        let term = self.term(scope, written, None).map_err(|fault| match &*written.kind {
            ast::ExprKind::Apply { name, .. } if fault.kind == UnknownName && fault.span == name.span => {
                fault.suggest(&name.text, CONSTRUCTORS.iter().copied())
            }
            _ => fault,
        })?;
        if term.sort == Sort::Bool {
            return Err(Fault::new(SortMismatch, written.span, "expected a ranking, found a formula")
                .help("`bin(e)` is 1 where `e` holds, and 0 elsewhere"));
        }
        Ok(Rank::Pos(vec![term], Order { kind: OrderKind::Less, span: written.span }))
    }

    fn position(
        &mut self,
        scope: &mut Scope<'a>,
        written: &'a [ast::Expr],
        order: &'a ast::Order,
    ) -> Result<Rank> {
        let terms = written.iter().map(|expr| self.term(scope, expr, None)).collect::<Result<Vec<_>>>()?;
        let sorts: Vec<Sort> = terms.iter().map(|term| term.sort).collect();
        Ok(Rank::Pos(terms, self.order(scope, order, &sorts)?))
    }

    fn aggregate(&mut self, scope: &mut Scope<'a>, written: &'a ast::Aggregate) -> Result<Box<Aggregate>> {
        let depth = scope.depth();
        let tuple = self.sorted(scope.block, &written.tuple)?;
        let hints = written
            .hints
            .iter()
            .map(|hint| self.hint(scope, written, &tuple, hint))
            .collect::<Result<_>>()?;
        let kind = self.aggregation(scope, written, &tuple)?;
        let part = self.rank(scope, &written.part)?;
        let within = self.optional_formula(scope, written.within.as_ref())?;
        scope.truncate(depth);
        Ok(Box::new(Aggregate { span: written.keyword.span, tuple, kind, within, part, hints }))
    }

    /// It leaves the tuple in the scope.
    fn aggregation(
        &mut self,
        scope: &mut Scope<'a>,
        written: &'a ast::Aggregate,
        tuple: &[VariableId],
    ) -> Result<Aggregation> {
        let sorts = self.model.sorts_of(tuple);
        let kind = match &written.kind {
            ast::Aggregation::Pw => Aggregation::Pw,
            ast::Aggregation::Perm(swaps) => Aggregation::Perm { swaps: *swaps },
            ast::Aggregation::Lex(order) => Aggregation::Lex(self.order(scope, order, &sorts)?),
            ast::Aggregation::Lin(order, guard) => {
                let order = self.order(scope, order, &sorts)?;
                scope.extend(&written.tuple, tuple);
                return Ok(Aggregation::Lin { order, guard: self.formula(scope, guard)? });
            }
        };
        scope.extend(&written.tuple, tuple);
        Ok(kind)
    }

    /// A ranking's order sees the variables of the block, and no aggregated one.
    fn order(&mut self, scope: &Scope<'a>, written: &'a ast::Order, sorts: &[Sort]) -> Result<Order> {
        for ast::FreeName { name, .. } in written.leading.iter().flat_map(|arg| arg.free_names([])) {
            if scope.own(&name.text).is_some() {
                let message =
                    format!("an order may not depend on `{}`, which a constructor aggregates", name.text);
                return Err(Fault::new(OutOfScope, name.span, message));
            }
        }
        let (mut order, leading_sorts) = self.order_head(scope.block, written, sorts)?;
        if let OrderKind::Relation { leading, .. } = &mut order.kind {
            for (arg, sort) in written.leading.iter().zip(leading_sorts) {
                leading.push(self.term(&mut Scope::of(scope.block), arg, Some(sort))?);
            }
        }
        Ok(order)
    }

    /// An order on tuples of these sorts, as yet without its leading arguments; and the sorts of those.
    pub fn order_head(
        &mut self,
        block: Option<PropertyId>,
        written: &ast::Order,
        sorts: &[Sort],
    ) -> Result<(Order, Vec<Sort>)> {
        let name = &written.name;
        let span = name.span;
        let callee = match name.text.as_str() {
            "<" => return Ok((Order { kind: OrderKind::Less, span }, Vec::new())),
            ">" => return Ok((Order { kind: OrderKind::Greater, span }, Vec::new())),
            _ => self.declared(block, name)?,
        };
        if self.model.result_sort(callee) != Sort::Bool {
            let message = format!("`{}` is not a relation, so not an order", name.text);
            return Err(Fault::new(SortMismatch, span, message));
        }
        let pair = sorts.repeat(2);
        let mut declared = self.model.argument_sorts(callee);
        if declared.get(written.leading.len()..) != Some(&pair) {
            let list = |sorts: &[Sort]| {
                sorts.iter().map(|&sort| self.model.sort_name(sort)).collect::<Vec<_>>().join(", ")
            };
            let message = format!(
                "the order must compare two tuples, ({}), but `{}` takes ({})",
                list(&pair),
                name.text,
                list(&declared)
            );
            return Err(Fault::new(SortMismatch, span, message));
        }
        declared.truncate(written.leading.len());
        Ok((Order { kind: OrderKind::Relation { callee, leading: Vec::new() }, span }, declared))
    }

    fn hint(
        &mut self,
        scope: &mut Scope<'a>,
        aggregate: &'a ast::Aggregate,
        tuple: &[VariableId],
        written: &'a ast::Hint,
    ) -> Result<Hint> {
        check_shape(aggregate, written)?;
        let depth = scope.depth();
        if written.site == Site::Outweighs {
            scope.extend(&aggregate.tuple, tuple);
        }
        let heading = written.transition.as_ref().map(|heading| self.heading(scope, heading)).transpose()?;
        let mut terms = Vec::new();
        for (expr, &variable) in written.tuples.iter().flat_map(|exprs| exprs.iter().zip(tuple)) {
            terms.push(self.term(scope, expr, Some(self.model[variable].sort))?);
        }
        scope.truncate(depth);
        Ok(Hint { span: written.keyword.span, site: written.site, heading, terms })
    }
}

fn check_shape(aggregate: &ast::Aggregate, hint: &ast::Hint) -> Result<()> {
    use ast::Aggregation::{Lex, Lin, Perm, Pw};
    let word = &hint.keyword.text;
    let tuples = hint.tuples.len();
    let width = aggregate.tuple.len();
    let (fits, expected) = match (&aggregate.kind, hint.site) {
        (Perm(swaps), Site::Swaps) => (
            tuples.is_multiple_of(2) && tuples / 2 <= *swaps as usize,
            format!("at most {} of tuples", counted(*swaps as usize, "pair")),
        ),
        (Lin(..), Site::Moves) => (tuples == 2, "two tuples".into()),
        (Pw | Perm(_) | Lex(_), Site::Shrinks) | (Lex(_), Site::Outweighs) | (Lin(..), Site::Stays) => {
            (tuples == 1, "one tuple".into())
        }
        _ => {
            let message = format!("`{}` takes no `{word}` hint", aggregate.keyword.text);
            return Err(Fault::new(InvalidProof, hint.keyword.span, message));
        }
    };
    if !fits || hint.tuples.iter().any(|tuple| tuple.len() != width) {
        let message =
            format!("`{word}` takes {expected} here, each {} in parentheses", counted(width, "term"));
        return Err(Fault::new(WrongCount, hint.keyword.span, message));
    }
    Ok(())
}
