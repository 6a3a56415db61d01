//! Expressions to kernel terms. Checks which states each may speak of.

use std::collections::HashSet;

use kernel::{Op, Sort, Tense, Term};

use super::Reader;
use super::dialect::{inside_old, mixed};
use super::infer::{Sorts, binders};
use super::names::{Local, Meaning, Scope};
use crate::diagnostic::{At, Fault, Result};
use crate::parse::ast::{Expr, ExprKind, Name, Operator, Variable};
use crate::span::Span;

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
    /// In the older dialect, where `next` holds except under `old`.
    is_old: bool,
    /// In a line of a proof, where a step that is named is the one that leaves the state.
    foresees: bool,
}

impl Context {
    pub fn new(what: &'static str, most: Tense) -> Context {
        Context {
            what,
            most,
            framed: true,
            next: false,
            of_transition: false,
            is_old: false,
            foresees: false,
        }
    }

    pub fn of_proof(what: &'static str) -> Context {
        Context { foresees: true, ..Context::new(what, Tense::State) }
    }

    pub fn of_transition(self, of_transition: bool) -> Context {
        Context { of_transition, ..self }
    }

    pub fn in_old_dialect(self, is_old: bool) -> Context {
        Context { is_old, next: is_old, ..self }
    }

    pub fn bare(self) -> Context {
        Context { framed: false, ..self }
    }

    /// Checks a use of `name`, whose own meaning has this tense. Returns whether it is moved to
    /// the next state.
    fn admit(self, name: &Name, primed: bool, tense: Tense) -> Result<bool> {
        let text = &name.text;
        let what = self.what;
        let fault = |message: String| Err(Fault::new(name.span, message));
        if self.is_old && tense == Tense::Step {
            if self.next {
                Ok(false)
            } else {
                fault(format!("`{text}` speaks of two states, so it cannot stand in `old`"))
            }
        } else if primed && self.next {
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
        let sorts = self.infer(scope, &capitals, &[(expr, sort)])?;
        self.saw_capitals(&capitals, &sorts);
        self.suspect_lone_variables(expr, &capitals, &sorts);
        Lowering { reader: self, sorts: &sorts }.quantifier(scope, true, &capitals, expr, context)
    }

    /// Whether `old` at this place is the older dialect's.
    pub fn is_old(&self, scope: &Scope, span: Span) -> bool {
        self.old_files.contains(&span.file) && scope.local("old").is_none()
    }

    /// The step in `enabled(…)`, unless the model has its own meaning for that word.
    pub fn inside_enabled<'e>(&self, scope: &Scope, expr: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Apply { name, primed: false, args } = &*expr.kind else { return None };
        let is_ours =
            name.text == "enabled" && args.len() == 1 && self.meaning(scope.block, "enabled").is_none();
        if is_ours { args.first() } else { None }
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
                let most = if context.foresees && !primed { Tense::Step } else { context.most };
                let moved = Context { most, ..context }.admit(name, primed, self.terms.tense(body))?;
                self.note_inlined_primes(name, number);
                if primed && self.terms.tense(body) == Tense::State {
                    self.note_primed_definition(name);
                }
                let body = if moved { self.terms.prime(body).at(name.span)? } else { body };
                let outer = self.scope(self.macros[number].block)?.params;
                let applied = self.terms.substitute(body, &[outer, args, next_args].concat()).at(name.span)?;
                return if context.foresees { self.one_state(applied, name.span) } else { Ok(applied) };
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
        if self.reader.is_old(scope, expr.span) {
            match (inside_old(expr), &*expr.kind) {
                (Some(inner), _) => return self.lower(scope, inner, under_old(expr, context)?),
                (_, ExprKind::New(_) | ExprKind::Apply { primed: true, .. }) => return Err(mixed(expr.span)),
                _ => {}
            }
        }
        if let Some(step) = self.reader.inside_enabled(scope, expr) {
            return self.elsewhen(scope, step.span, context, "`enabled`", &|lowering, inner| {
                let term = lowering.lower(inner, step, Context::new("`enabled`", Tense::Step))?;
                let names_transition = lowering.reader.mentions(step).names_transition;
                let condition = lowering.reader.enabled(term, names_transition, step.span)?;
                lowering.reader.gloss_condition(expr.span, inner, &[], condition);
                Ok(condition)
            });
        }
        match &*expr.kind {
            ExprKind::Apply { name, primed, args } => {
                self.reader.saw_name(scope, name, expr.span);
                self.reader.saw_arguments(scope, args);
                self.application(scope, name, *primed, args, context)
            }
            ExprKind::New(inner) => self.lower(scope, inner, under_new(expr, context)?),
            ExprKind::Numeral(digits, value) => {
                self.reader.plus(self.sorts[&digits.span], None, *value, expr.span)
            }
            ExprKind::Plus(inner, added) => {
                let term = self.lower(scope, inner, context)?;
                self.reader.plus(self.reader.terms.sort(term), Some(term), *added, expr.span)
            }
            ExprKind::Operator(
                operator @ (Operator::Always | Operator::Eventually | Operator::Until | Operator::LeadsTo),
                args,
            ) => self.elsewhen(scope, expr.span, context, "a temporal operator", &|lowering, inner| {
                let args = lowering.each(inner, args, Context::new("a temporal formula", Tense::Step))?;
                match operator {
                    Operator::Always => lowering.reader.always(args[0], expr.span),
                    Operator::Eventually => lowering.reader.eventually(args[0], expr.span),
                    Operator::Until => lowering.reader.until(args[0], args[1], expr.span),
                    _ => lowering.reader.leads_to(args[0], args[1], expr.span),
                }
            }),
            ExprKind::Operator(operator, args) => {
                let args = self.each(scope, args, context)?;
                self.operator(*operator, args, expr.span)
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

    /// A one-state formula that speaks of other states than this one. The variables in scope keep the values
    /// that they have here, so one that stands for a term is read as a variable, and replaced afterwards.
    fn elsewhen(
        &mut self,
        scope: &Scope,
        span: Span,
        context: Context,
        what: &str,
        read: &dyn Fn(&mut Self, &Scope) -> Result<Term>,
    ) -> Result<Term> {
        if context.most == Tense::Rigid {
            return Err(Fault::new(
                span,
                format!("{what} depends on the state, but {} may not", context.what),
            ));
        }
        let mut inner = self.reader.inside(scope, span)?;
        let mut from = Vec::new();
        let mut to = Vec::new();
        let mut own: HashSet<Term> = scope.params.iter().copied().collect();
        for local in &mut inner.locals {
            let mut value = if context.next { local.next } else { local.now };
            if !own.remove(&value) {
                to.push(value);
                value = self
                    .reader
                    .terms
                    .params(inner.params.len(), &[self.reader.terms.sort(value)])
                    .at(span)?[0];
                inner.params.push(value);
                from.push(value);
            }
            (local.now, local.next) = (value, value);
        }
        let formula = read(self, &inner)?;
        let terms = &mut self.reader.terms;
        let formula = if context.next { terms.prime(formula).at(span)? } else { formula };
        terms.replace(formula, &from, &to).at(span)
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
        let bound = &inner.params[scope.params.len()..];
        let term = self.lower(&inner, body, context)?;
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
        if let (Meaning::Macro(number), false) = (meaning, context.is_old) {
            // Today's mypyvy substitutes the argument's text, so under the macro's `new` it is read there.
            for position in self.reader.used_under_new(number, context.framed, name.span)? {
                next[position] = self.lower(scope, &args[position], Context { next: true, ..context })?;
            }
        }
        self.reader.apply((name, meaning), primed, (now, next), context)
    }

    fn operator(&mut self, operator: Operator, mut args: Vec<Term>, span: Span) -> Result<Term> {
        args = match operator {
            Operator::Less | Operator::AtLeast => vec![self.reader.less(args[0], args[1], span)?],
            Operator::Greater | Operator::AtMost => vec![self.reader.less(args[1], args[0], span)?],
            _ => args,
        };
        self.connective(operator, args).at(span)
    }

    /// A comparison has become one application of `<`.
    fn connective(&mut self, operator: Operator, args: Vec<Term>) -> kernel::Result<Term> {
        let terms = &mut self.reader.terms;
        match operator {
            Operator::Less | Operator::Greater => Ok(args[0]),
            Operator::Always | Operator::Eventually | Operator::Until | Operator::LeadsTo => {
                unreachable!("`lower` reads temporal operators itself")
            }
            Operator::Not | Operator::AtMost | Operator::AtLeast => terms.not(args[0]),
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

fn under_old(expr: &Expr, context: Context) -> Result<Context> {
    match (context.is_old, context.next) {
        (true, true) => Ok(Context { next: false, ..context }),
        (true, false) => Err(Fault::new(expr.span, "`old` inside `old`: a step has only two states")),
        (false, _) => Err(Fault::new(
            expr.span,
            format!("`old` has no meaning in {}, where a plain symbol is the current state", context.what),
        )),
    }
}
