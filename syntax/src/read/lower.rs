//! Expressions to kernel terms. Checks which states each may speak of.

use kernel::{Op, Sort, Tense, Term};

use super::Reader;
use super::infer::{Sorts, binders};
use super::names::{Local, Meaning, Scope};
use crate::diagnostic::{At, Fault, Result};
use crate::parse::ast::{Expr, ExprKind, Name, Operator, Variable};

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// For messages: "an axiom".
    what: &'static str,
    most: Tense,
    /// Whether a transition's name includes its frame. In mypyvy's own declarations it does not.
    framed: bool,
    /// Under `new`.
    next: bool,
    /// In the body of a transition.
    of_transition: bool,
}

impl Context {
    pub fn new(what: &'static str, most: Tense) -> Context {
        Context { what, most, framed: true, next: false, of_transition: false }
    }

    pub fn of_transition(self, of_transition: bool) -> Context {
        Context { of_transition, ..self }
    }

    pub fn bare(self) -> Context {
        Context { framed: false, ..self }
    }

    /// Checks a use of `name`, whose own meaning has this tense. Returns whether it is moved to
    /// the next state.
    fn admit(self, name: &Name, primed: bool, tense: Tense) -> Result<bool> {
        let (text, what) = (&name.text, self.what);
        let fault = |message: String| Err(Fault::new(name.span, message));
        if primed && self.next {
            fault(format!("`{text}` is primed inside `new`, but a step has only two states"))
        } else if tense == Tense::Step && (primed || self.next) {
            fault(format!("`{text}` speaks of two states already, so it cannot be moved to the next one"))
        } else if tense == Tense::State && self.most == Tense::Rigid {
            fault(format!("`{text}` depends on the state, but {what} may use only immutable symbols"))
        } else if (primed || tense == Tense::Step) && self.most < Tense::Step {
            fault(format!("`{text}` speaks of the next state here, but {what} may not"))
        } else {
            Ok(primed || self.next)
        }
    }
}

impl Reader<'_> {
    /// A formula, closed over its implicitly quantified capitals.
    pub fn formula(&mut self, scope: &Scope, expr: &Expr, context: Context) -> Result<Term> {
        self.term(scope, expr, Some(Sort::BOOL), context)
    }

    pub fn term(&mut self, scope: &Scope, expr: &Expr, sort: Option<Sort>, context: Context) -> Result<Term> {
        let free = self.expand_for(scope, &[], expr)?;
        let capitals = if sort == Some(Sort::BOOL) { self.capitals(scope, free) } else { Vec::new() };
        for Variable { name, .. } in capitals.iter().filter(|_| self.in_statement) {
            self.statement_capitals.entry(name.text.clone()).or_insert(name.span);
        }
        let sorts = self.infer(scope, &capitals, &[(expr, sort)])?;
        capitals.iter().for_each(|Variable { name, .. }| self.saw_capital(name, sorts[&name.span]));
        Lowering { reader: self, sorts: &sorts }.quantifier(scope, true, &capitals, expr, context)
    }

    /// A name at its arguments. A macro's parameters stand for `next_args` under its own `new`s.
    pub fn apply(
        &mut self,
        (name, meaning): (&Name, Meaning),
        primed: bool,
        (args, next_args): (Vec<Term>, Vec<Term>),
        context: Context,
    ) -> Result<Term> {
        let immutable =
            || Fault::new(name.span, format!("`{}` is immutable, so it takes no prime", name.text));
        let op = match meaning {
            Meaning::Symbol(symbol) if self.terms.symbols()[symbol.0 as usize].mutable => {
                if context.admit(name, primed, Tense::State)? { Op::Next(symbol) } else { Op::Now(symbol) }
            }
            Meaning::Macro(number) => {
                let body = self.body(number, context.framed, name.span)?;
                let moved = context.admit(name, primed, self.terms.tense(body))?;
                self.note_inlined_primes(name, number);
                if primed && self.terms.tense(body) == Tense::State {
                    self.note_primed_definition(name);
                }
                let body = if moved { self.terms.prime(body).at(name.span)? } else { body };
                let outer = self.scope(self.macros[number].block)?.params;
                return self.terms.substitute(body, &[outer, args, next_args].concat()).at(name.span);
            }
            _ if primed => return Err(immutable()),
            Meaning::Symbol(symbol) => Op::Now(symbol),
            Meaning::Value(sort, index) => Op::Value(sort, index),
            Meaning::Later => unreachable!("`resolve` refuses a name that has no meaning yet"),
        };
        self.terms.add(op, args).at(name.span)
    }
}

struct Lowering<'r, 'a> {
    reader: &'r mut Reader<'a>,
    sorts: &'r Sorts,
}

impl Lowering<'_, '_> {
    fn lower(&mut self, scope: &Scope, expr: &Expr, context: Context) -> Result<Term> {
        self.reader.terms.spend(1 + scope.locals.len() / 16).at(expr.span)?;
        match &*expr.kind {
            ExprKind::Apply { name, primed, args } => self.application(scope, name, *primed, args, context),
            ExprKind::New(inner) => self.lower(scope, inner, under_new(expr, context)?),
            ExprKind::Operator(operator, args) => {
                let args = self.each(scope, args, context)?;
                self.operator(*operator, args).at(expr.span)
            }
            ExprKind::Quantifier { universal, variables, body } => {
                self.quantifier(scope, *universal, variables, body, context)
            }
            ExprKind::Let { variable, value, body } => {
                let value = self.lower(scope, value, context)?;
                let mut inner = self.reader.inside(scope, expr.span)?;
                inner.locals.push(Local {
                    name: variable.name.text.as_str().into(),
                    now: value,
                    next: value,
                });
                self.lower(&inner, body, context)
            }
        }
    }

    fn each(&mut self, scope: &Scope, exprs: &[Expr], context: Context) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for expr in exprs {
            terms.push(self.lower(scope, expr, context)?);
        }
        Ok(terms)
    }

    fn quantifier(
        &mut self,
        scope: &Scope,
        universal: bool,
        variables: &[Variable],
        body: &Expr,
        context: Context,
    ) -> Result<Term> {
        let inner = self.reader.extend(scope, &binders(variables, self.sorts), body.span)?;
        let (bound, term) = (&inner.params[scope.params.len()..], self.lower(&inner, body, context)?);
        let terms = &mut self.reader.terms;
        if universal { terms.forall(bound, term) } else { terms.exists(bound, term) }.at(body.span)
    }

    fn application(
        &mut self,
        scope: &Scope,
        name: &Name,
        primed: bool,
        args: &[Expr],
        context: Context,
    ) -> Result<Term> {
        if let Some(local) = scope.local(&name.text) {
            if primed && (local.now == local.next || context.next) {
                return Err(Fault::new(
                    name.span,
                    format!("`{}` is a variable, so it takes no prime", name.text),
                ));
            }
            if primed {
                self.reader.suspect_primed_parameter(name, context.of_transition);
            }
            return Ok(if primed || context.next { local.next } else { local.now });
        }
        let meaning = self.reader.resolve(scope.block, name, scope.names())?;
        let now = self.each(scope, args, context)?;
        let mut next = now.clone();
        if let Meaning::Macro(number) = meaning {
            // mypyvy substitutes the argument's text, so under the macro's `new` it is read there.
            for position in self.reader.used_under_new(number, context.framed, name.span)? {
                next[position] = self.lower(scope, &args[position], Context { next: true, ..context })?;
            }
        }
        self.reader.apply((name, meaning), primed, (now, next), context)
    }

    fn operator(&mut self, operator: Operator, args: Vec<Term>) -> kernel::Result<Term> {
        let terms = &mut self.reader.terms;
        match operator {
            Operator::Not => terms.not(args[0]),
            Operator::And => terms.and(args),
            Operator::Or => terms.or(args),
            Operator::Implies => terms.implies(args[0], args[1]),
            Operator::Iff | Operator::Equal => terms.equal(args[0], args[1]),
            Operator::If => terms.add(Op::Ite, args),
            Operator::Unequal | Operator::Distinct => {
                let mut pairs = Vec::new();
                for (index, &left) in args.iter().enumerate() {
                    for &right in &args[index + 1..] {
                        let same = terms.equal(left, right)?;
                        pairs.push(terms.not(same)?);
                    }
                }
                terms.and(pairs)
            }
        }
    }
}

fn under_new(expr: &Expr, context: Context) -> Result<Context> {
    if context.next {
        return Err(Fault::new(expr.span, "`new` inside `new`: a step has only two states"));
    }
    if context.most < Tense::Step {
        return Err(Fault::new(
            expr.span,
            format!("`new` speaks of the next state, but {} may not", context.what),
        ));
    }
    Ok(Context { next: true, ..context })
}
