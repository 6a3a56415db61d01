//! Expressions to kernel terms.
//!
//! The functions call each other as deep as a term is nested. Each form has its own, so that frames stay small.

use std::collections::HashSet;

use kernel::{Op, Tense, Term, Terms};

use super::Lowering;
use super::context::{Context, Use};
use super::scope::{Local, Scope};
use crate::source::DiagnosticKind::{OutOfScope, WrongState};
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, Callee, DefinitionId, Expr, ExprKind, Operator, Reference, VariableId};

/// A callee at its arguments.
pub(super) struct Application {
    pub callee: Reference<Callee>,
    pub primed: bool,
    pub args: Vec<Term>,
    /// What a definition's parameters stand for where it reads them in the next state.
    pub next_args: Vec<Term>,
}

/// The scope under a temporal operator or `enabled`. Variables keep the values that they have outside, so one
/// that stands for a term is a `Param` in there, and is replaced afterwards.
struct Frozen {
    scope: Scope,
    params: Vec<Term>,
    values: Vec<Term>,
}

impl Lowering<'_> {
    /// An outermost expression. The definitions that it uses are expanded first.
    pub fn term(&mut self, scope: &Scope, expr: &Expr, context: Context) -> Result<Term> {
        self.expand_for(expr)?;
        self.lower(scope, expr, context)
    }

    /// An expression whose definitions have been expanded.
    pub fn lower(&mut self, scope: &Scope, expr: &Expr, context: Context) -> Result<Term> {
        let span = expr.span;
        self.terms.spend(1 + scope.locals.len() / 16).at(span)?;
        match &*expr.kind {
            ExprKind::Variable { variable, primed } => self.variable(scope, *variable, *primed, context),
            ExprKind::Apply { callee, primed, args } => {
                self.application(scope, *callee, *primed, args, context)
            }
            ExprKind::Numeral(value) => self.numeral(expr.sort, *value, span),
            ExprKind::Sum { variables, body } => self.sum(scope, variables, body, span, context),
            ExprKind::Operator(Operator::Add, args) if expr.sort != typed::Sort::Int => {
                self.successors(scope, expr, args, context)
            }
            ExprKind::Operator(operator, args) if operator.is_temporal() => {
                self.temporal_operator(scope, *operator, args, span, context)
            }
            ExprKind::Operator(operator, args) => {
                let args = self.each(scope, args, context)?;
                self.operator(*operator, args, span)
            }
            ExprKind::Quantifier { universal, variables, body } => {
                self.quantifier(scope, *universal, variables, body, context)
            }
            ExprKind::Let { variable, value, body } => self.let_in(scope, *variable, value, body, context),
            ExprKind::Next(inner) => self.lower(scope, inner, context.under_next(span)?),
            ExprKind::FromNext(inner) => self.lower(scope, inner, context.under_from_next(span)?),
            ExprKind::Previous(inner) => self.lower(scope, inner, context.under_previous(span)?),
            ExprKind::Enabled(step) => self.enabled_operator(scope, step, span, context),
        }
    }

    fn each(&mut self, scope: &Scope, exprs: &[Expr], context: Context) -> Result<Vec<Term>> {
        let mut terms = Vec::with_capacity(exprs.len());
        for expr in exprs {
            terms.push(self.lower(scope, expr, context)?);
        }
        Ok(terms)
    }

    #[inline(never)]
    fn variable(
        &self,
        scope: &Scope,
        Reference { id, span }: Reference<VariableId>,
        primed: bool,
        context: Context,
    ) -> Result<Term> {
        let name = &self.model[id].name.text;
        let Some(local) = scope.local(id) else {
            return Err(Fault::new(OutOfScope, span, format!("nothing binds `{name}` here")));
        };
        if primed && (local.now == local.next || context.next) {
            return Err(Fault::new(
                WrongState,
                span,
                format!("`{name}` is a variable, so it takes no prime"),
            ));
        }
        Ok(if primed || context.next { local.next } else { local.now })
    }

    /// The definitions that the body uses must have been expanded.
    #[inline(never)]
    pub fn quantifier(
        &mut self,
        scope: &Scope,
        universal: bool,
        variables: &[VariableId],
        body: &Expr,
        context: Context,
    ) -> Result<Term> {
        let inner = self.extend(scope, variables, body.span)?;
        let term = self.lower(&inner, body, context)?;
        let bound = inner.params_beyond(scope);
        if universal { self.terms.forall(bound, term) } else { self.terms.exists(bound, term) }.at(body.span)
    }

    #[inline(never)]
    fn let_in(
        &mut self,
        scope: &Scope,
        variable: VariableId,
        value: &Expr,
        body: &Expr,
        context: Context,
    ) -> Result<Term> {
        let term = self.lower(scope, value, context)?;
        let mut inner = self.inside(scope, value.span)?;
        inner.locals.push(Local { variable: Some(variable), now: term, next: term });
        self.lower(&inner, body, context)
    }

    #[inline(never)]
    fn application(
        &mut self,
        scope: &Scope,
        callee: Reference<Callee>,
        primed: bool,
        exprs: &[Expr],
        context: Context,
    ) -> Result<Term> {
        let args = self.each(scope, exprs, context)?;
        let mut next_args = Vec::new();
        if let Callee::Definition(id) = callee.id {
            check_count("arguments", self.model[id].params.len(), args.len()).at(callee.span)?;
            next_args.clone_from(&args);
            if !context.from_next {
                // mypyvy substitutes the argument's text, so under the definition's `new` it is read there.
                for position in self.used_in_next_state(id, context.framed, callee.span)? {
                    next_args[position] =
                        self.lower(scope, &exprs[position], Context { next: true, ..context })?;
                }
            }
        }
        self.apply(scope, Application { callee, primed, args, next_args }, context)
    }

    pub fn apply(&mut self, scope: &Scope, application: Application, context: Context) -> Result<Term> {
        let Application { callee: Reference { id: callee, span }, primed, args, next_args } = application;
        let used = Use { name: self.model.callee_name(callee), span, primed };
        let op = match callee {
            Callee::Definition(id) => {
                return self.inline(scope, id, used, [args, next_args].concat(), context);
            }
            Callee::Symbol(id) if self.model[id].mutable => {
                let symbol = self.symbol(id, span)?;
                if context.admit(used, Tense::State)? { Op::Next(symbol) } else { Op::Now(symbol) }
            }
            Callee::Symbol(_) | Callee::Value(..) if primed => {
                let message = format!("`{}` is immutable, so it takes no prime", used.name);
                return Err(Fault::new(WrongState, span, message));
            }
            Callee::Symbol(id) => Op::Now(self.symbol(id, span)?),
            Callee::Value(sort, index) => Op::Value(self.sort(typed::Sort::Declared(sort), span)?, index),
        };
        self.terms.add(op, args).at(span)
    }

    /// `args` are the definition's own arguments, and then the same as it reads them in the next state.
    fn inline(
        &mut self,
        scope: &Scope,
        id: DefinitionId,
        used: Use,
        args: Vec<Term>,
        context: Context,
    ) -> Result<Term> {
        let span = used.span;
        let block = self.model[id].block;
        if block.is_some() && block != scope.block {
            return Err(Fault::new(
                OutOfScope,
                span,
                format!("`{}` belongs to another proof block", used.name),
            ));
        }
        let mut body = self.body(id, context.framed, span)?;
        let most = if context.foresees && !used.primed { Tense::Step } else { context.most };
        if (Context { most, ..context }).admit(used, self.terms.tense(body))? {
            body = self.terms.prime(body).at(span)?;
        }
        let of_block = &scope.params[..self.block_variables(block).len()];
        let applied = self.terms.substitute(body, &[of_block, &args].concat()).at(span)?;
        if context.foresees { self.one_state(applied, span) } else { Ok(applied) }
    }

    #[inline(never)]
    fn temporal_operator(
        &mut self,
        scope: &Scope,
        operator: Operator,
        args: &[Expr],
        span: Span,
        context: Context,
    ) -> Result<Term> {
        let frozen = self.freeze(scope, "a temporal operator", span, context)?;
        let args = self.each(&frozen.scope, args, Context::new("a temporal formula", Tense::Step))?;
        let formula = self.operator(operator, args, span)?;
        self.thaw(&frozen, formula, span, context)
    }

    #[inline(never)]
    fn enabled_operator(&mut self, scope: &Scope, step: &Expr, span: Span, context: Context) -> Result<Term> {
        let frozen = self.freeze(scope, "`enabled`", step.span, context)?;
        let term = self.lower(&frozen.scope, step, Context::new("`enabled`", Tense::Step))?;
        let condition = self.enabled(term, self.mentions(step).names_transition, step.span)?;
        self.record_condition(span, &frozen.scope, &[], condition)?;
        self.thaw(&frozen, condition, step.span, context)
    }

    fn freeze(&mut self, scope: &Scope, what: &str, span: Span, context: Context) -> Result<Box<Frozen>> {
        if context.most == Tense::Rigid {
            let message = format!("{what} depends on the state, but {} may not", context.what);
            return Err(Fault::new(WrongState, span, message));
        }
        let mut inner = self.inside(scope, span)?;
        let mut params = Vec::new();
        let mut values = Vec::new();
        let mut unused: HashSet<Term> = scope.params.iter().copied().collect();
        for local in &mut inner.locals {
            let mut value = if context.next { local.next } else { local.now };
            if !unused.remove(&value) {
                values.push(value);
                value = self.terms.params(inner.params.len(), &[self.terms.sort(value)]).at(span)?[0];
                inner.params.push(value);
                params.push(value);
            }
            local.now = value;
            local.next = value;
        }
        Ok(Box::new(Frozen { scope: inner, params, values }))
    }

    /// A one-state formula in a frozen scope, as it is outside.
    fn thaw(&mut self, frozen: &Frozen, formula: Term, span: Span, context: Context) -> Result<Term> {
        let formula = if context.next { self.terms.prime(formula).at(span)? } else { formula };
        self.terms.replace(formula, &frozen.params, &frozen.values).at(span)
    }

    #[inline(never)]
    fn operator(&mut self, operator: Operator, args: Vec<Term>, span: Span) -> Result<Term> {
        if let Some(arity) = operator.arity() {
            check_count("operands", arity, args.len()).at(span)?;
        }
        match operator {
            Operator::Not => self.terms.not(args[0]).at(span),
            Operator::And => self.terms.and(args).at(span),
            Operator::Or => self.terms.or(args).at(span),
            Operator::Implies => self.terms.implies(args[0], args[1]).at(span),
            Operator::Iff | Operator::Equal => self.terms.equal(args[0], args[1]).at(span),
            Operator::Unequal | Operator::Distinct => distinct(&mut self.terms, &args).at(span),
            Operator::If => self.terms.add(Op::Ite, args).at(span),
            Operator::Less => self.less(args[0], args[1], span),
            Operator::Greater => self.less(args[1], args[0], span),
            Operator::AtMost => {
                let greater = self.less(args[1], args[0], span)?;
                self.terms.not(greater).at(span)
            }
            Operator::AtLeast => {
                let less = self.less(args[0], args[1], span)?;
                self.terms.not(less).at(span)
            }
            Operator::Add
            | Operator::Negate
            | Operator::Multiply
            | Operator::Divide
            | Operator::Remainder
            | Operator::Min
            | Operator::Max => self.arithmetic(operator, args, span),
            Operator::Always => self.always(args[0], span),
            Operator::Eventually => self.eventually(args[0], span),
            Operator::Until => self.until(args[0], args[1], span),
            Operator::LeadsTo => self.leads_to(args[0], args[1], span),
        }
    }
}

fn check_count(what: &'static str, expected: usize, found: usize) -> kernel::Result<()> {
    if expected == found { Ok(()) } else { Err(kernel::Error::Count { what, expected, found }) }
}

fn distinct(terms: &mut Terms, args: &[Term]) -> kernel::Result<Term> {
    let mut pairs = Vec::new();
    for (index, &left) in args.iter().enumerate() {
        for &right in &args[index + 1..] {
            let same = terms.equal(left, right)?;
            pairs.push(terms.not(same)?);
        }
    }
    terms.and(pairs)
}
