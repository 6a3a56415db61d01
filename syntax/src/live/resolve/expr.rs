//! Expressions: their names, their numbers of arguments, and what each form asks of sorts.
//!
//! The functions call each other as deep as the text is nested. Each form has its own, so that frames stay small.

use super::dialect::{inside_old, is_new, mixed};
use super::infer::{BOOL, Guess, INT, Inference};
use crate::live::parse::ast;
use crate::source::DiagnosticKind::WrongCount;
use crate::source::{Fault, Result, Span, counted};
use crate::typed::{Callee, Expr, ExprKind, Name, Operator, Reference, Sort, VariableId};

/// The work for each node. A ghost's update is resolved once for each transition that it is for.
const NODE: usize = 10;

type Inferred = (Box<ExprKind>, Guess);

impl<'a> Inference<'_, 'a> {
    pub fn check(&mut self, expr: &'a ast::Expr, expected: Guess) -> Result<Expr> {
        let (typed, found) = self.infer(expr)?;
        self.unify(expected, found, expr.span)?;
        Ok(typed)
    }

    pub fn infer(&mut self, expr: &'a ast::Expr) -> Result<(Expr, Guess)> {
        let span = expr.span;
        self.resolver.spend(NODE, span)?;
        let is_old = self.is_in_old_dialect(span);
        let (kind, guess) = match &*expr.kind {
            _ if is_old && is_new(expr) => Err(mixed(span)),
            ast::ExprKind::Apply { args, .. } if is_old && inside_old(expr).is_some() => {
                self.wrapped(&args[0], ExprKind::Previous)
            }
            ast::ExprKind::Apply { name, primed: false, args } if self.is_enabled(name, args) => {
                self.enabled(&args[0])
            }
            ast::ExprKind::Apply { name, primed: false, args } if self.is_extremum(name, args) => {
                self.operator(if name.text == "min" { Operator::Min } else { Operator::Max }, args)
            }
            ast::ExprKind::Apply { name, primed, args } => self.application(name, *primed, args, span),
            ast::ExprKind::New(inner) => self.wrapped(inner, ExprKind::Next),
            ast::ExprKind::Numeral(value) => {
                Ok((Box::new(ExprKind::Numeral(*value)), self.guess_of_numeral(span)))
            }
            ast::ExprKind::Sum { variables, body } => self.sum(variables, body),
            ast::ExprKind::Operator(operator, args) => self.operator(*operator, args),
            ast::ExprKind::Quantifier { universal, variables, body } => {
                self.quantifier(*universal, variables, body)
            }
            ast::ExprKind::Let { variable, value, body } => self.let_in(variable, value, body),
        }?;
        Ok((Expr { kind, sort: guess.or_stand_in(), span }, guess))
    }

    fn is_in_old_dialect(&self, span: Span) -> bool {
        self.resolver.old_files.contains(&span.file) && self.resolver.variable(self.scope, "old").is_none()
    }

    /// The model may have its own meaning for the word.
    fn is_enabled(&self, name: &Name, args: &[ast::Expr]) -> bool {
        name.text == "enabled"
            && args.len() == 1
            && self.resolver.names.meaning(self.scope.block, "enabled").is_none()
    }

    fn is_extremum(&self, name: &Name, args: &[ast::Expr]) -> bool {
        matches!(name.text.as_str(), "min" | "max")
            && args.len() > 1
            && self.resolver.names.meaning(self.scope.block, &name.text).is_none()
    }

    /// A form that has the sort of what is inside.
    #[inline(never)]
    fn wrapped(&mut self, inner: &'a ast::Expr, form: impl FnOnce(Expr) -> ExprKind) -> Result<Inferred> {
        let (inner, guess) = self.infer(inner)?;
        Ok((Box::new(form(inner)), guess))
    }

    #[inline(never)]
    fn enabled(&mut self, step: &'a ast::Expr) -> Result<Inferred> {
        Ok((Box::new(ExprKind::Enabled(self.check(step, BOOL)?)), BOOL))
    }

    fn operator(&mut self, operator: Operator, written: &'a [ast::Expr]) -> Result<Inferred> {
        use Operator::{AtLeast, AtMost, Distinct, Equal, Greater, If, Less, Unequal};
        // The operand that tells the sort of those after it. All others are formulas.
        let leading = match operator {
            If => Some(1),
            Equal | Unequal | Distinct | Less | AtMost | Greater | AtLeast => Some(0),
            _ if operator.is_arithmetic() => Some(0),
            _ => None,
        };
        let mut expected = BOOL;
        let mut args = Vec::with_capacity(written.len());
        for (position, arg) in written.iter().enumerate() {
            let (typed, found) = self.infer(arg)?;
            if leading == Some(position) {
                expected = found;
            }
            self.unify(expected, found, arg.span)?;
            args.push(typed);
        }
        self.saw_operands(operator, expected);
        let result = if operator == If || operator.is_arithmetic() { expected } else { BOOL };
        Ok((Box::new(ExprKind::Operator(operator, args)), result))
    }

    #[inline(never)]
    fn sum(&mut self, written: &'a [ast::Variable], body: &'a ast::Expr) -> Result<Inferred> {
        let depth = self.scope.depth();
        let variables = self.bind(written)?;
        let body = self.check(body, INT)?;
        self.scope.truncate(depth);
        self.resolver.model.has_integers = true;
        Ok((Box::new(ExprKind::Sum { variables, body }), INT))
    }

    #[inline(never)]
    fn quantifier(
        &mut self,
        universal: bool,
        written: &'a [ast::Variable],
        body: &'a ast::Expr,
    ) -> Result<Inferred> {
        let depth = self.scope.depth();
        let variables = self.bind(written)?;
        let body = self.check(body, BOOL)?;
        self.scope.truncate(depth);
        Ok((Box::new(ExprKind::Quantifier { universal, variables, body }), BOOL))
    }

    #[inline(never)]
    fn let_in(
        &mut self,
        written: &'a ast::Variable,
        value: &'a ast::Expr,
        body: &'a ast::Expr,
    ) -> Result<Inferred> {
        let depth = self.scope.depth();
        let (variable, value) = self.bind_to(written, value)?;
        let (body, guess) = self.infer(body)?;
        self.scope.truncate(depth);
        Ok((Box::new(ExprKind::Let { variable, value, body }), guess))
    }

    /// Adds the variable of a `let` to the scope.
    pub fn bind_to(
        &mut self,
        written: &'a ast::Variable,
        value: &'a ast::Expr,
    ) -> Result<(VariableId, Expr)> {
        let (typed, found) = self.infer(value)?;
        let variable = self.bind(std::slice::from_ref(written))?[0];
        self.unify(self.guess_of(variable), found, value.span)?;
        Ok((variable, typed))
    }

    #[inline(never)]
    fn application(
        &mut self,
        name: &'a Name,
        primed: bool,
        written: &'a [ast::Expr],
        span: Span,
    ) -> Result<Inferred> {
        self.resolver.saw_name(self.scope, name, span);
        self.resolver.saw_arguments(self.scope, written);
        if let Some(id) = self.resolver.variable(self.scope, &name.text) {
            return self.variable(name, id, primed, written.len());
        }
        let callee = self.callee(name)?;
        let sorts = self.resolver.model.argument_sorts(callee);
        check_argument_count(name, sorts.len(), written.len())?;
        let args = self.arguments(written, &sorts)?;
        self.resolver.note_primes(self.scope.block, name, callee, primed);
        let guess = Guess::Known(self.resolver.model.result_sort(callee));
        Ok((
            Box::new(ExprKind::Apply { callee: Reference { id: callee, span: name.span }, primed, args }),
            guess,
        ))
    }

    pub fn callee(&mut self, name: &Name) -> Result<Callee> {
        self.resolver.callee(self.scope.block, name, |resolver| resolver.variable_names(self.scope))
    }

    pub fn arguments(&mut self, written: &'a [ast::Expr], sorts: &[Sort]) -> Result<Vec<Expr>> {
        let mut args = Vec::with_capacity(written.len());
        for (arg, &sort) in written.iter().zip(sorts) {
            args.push(self.check(arg, Guess::Known(sort))?);
        }
        Ok(args)
    }

    #[inline(never)]
    fn variable(&mut self, name: &Name, id: VariableId, primed: bool, arguments: usize) -> Result<Inferred> {
        check_argument_count(name, 0, arguments)?;
        if primed {
            self.resolver.suspect_primed_parameter(name, self.scope.of_transition);
        }
        let variable = Reference { id, span: name.span };
        Ok((Box::new(ExprKind::Variable { variable, primed }), self.guess_of(id)))
    }
}

pub(super) fn check_argument_count(name: &Name, declared: usize, written: usize) -> Result<()> {
    if declared == written {
        return Ok(());
    }
    let message = format!("`{}` takes {}, but has {written} here", name.text, counted(declared, "argument"));
    Err(Fault::new(WrongCount, name.span, message))
}
