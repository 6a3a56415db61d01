//! Transitions that are written as statements. One inference covers all of them, and the parameters.

use super::Resolver;
use super::expr::check_argument_count;
use super::infer::{BOOL, Guess, Inference};
use super::scope::Scope;
use crate::live::parse::ast::{self, FreeName};
use crate::source::DiagnosticKind::{NotAssignable, OutOfScope, SequentialStatements};
use crate::source::{Fault, Result};
use crate::typed::{Expr, Name, Reference, Statement, SymbolId, VariableId};

const UNBOUND_IN_TERM: &str = "bind it with `forall` or `exists`";
const UNBOUND_IN_ASSIGNMENT: &str = "a capital must stand alone as an argument on the left of `:=`";

impl<'a> Resolver<'a> {
    pub fn statements(
        &mut self,
        name: &Name,
        params: &'a [ast::Variable],
        written: &'a [ast::Statement],
    ) -> Result<(Vec<VariableId>, Vec<Statement>)> {
        if self.sources.is_mypyvy(name.span) {
            let message = "these statements run in order; an older mypyvy read them all in the state before";
            self.note(Fault::new(SequentialStatements, name.span, message));
        }
        let mut scope = Scope::default();
        let mut inference = Inference::new(self, &mut scope);
        let params = inference.bind(params)?;
        let mut statements = inference.block(written)?;
        let mut exprs = Vec::new();
        Statement::collect_exprs_mut(&mut statements, &mut exprs);
        inference.finish(exprs)?;
        Ok((params, statements))
    }
}

impl<'a> Inference<'_, 'a> {
    fn block(&mut self, written: &'a [ast::Statement]) -> Result<Vec<Statement>> {
        let depth = self.scope.depth();
        let mut statements = Vec::with_capacity(written.len());
        for statement in written {
            statements.push(match statement {
                ast::Statement::Require(formula) => {
                    let (for_all, formula) = self.open_formula(formula)?;
                    Statement::Require { for_all, formula }
                }
                ast::Statement::Let(variable, value) => {
                    self.refuse_capitals(value, UNBOUND_IN_TERM)?;
                    let (variable, value) = self.bind_to(variable, value)?;
                    Statement::Let { variable, value }
                }
                ast::Statement::Assign { target, args, value } => {
                    self.assignment(target, args, value.as_ref())?
                }
                ast::Statement::If { span, condition, then, otherwise } => Statement::If {
                    span: *span,
                    condition: self.without_capitals(condition.as_ref(), BOOL, UNBOUND_IN_TERM)?,
                    then: self.block(then)?,
                    otherwise: self.block(otherwise)?,
                },
            });
        }
        self.scope.truncate(depth);
        Ok(statements)
    }

    /// A capital could mean "for all" as well as "for some" here.
    fn refuse_capitals(&mut self, expr: &'a ast::Expr, help: &str) -> Result<()> {
        let free = self.prepare(expr)?;
        match self.resolver.capitals(self.scope, &free).first() {
            Some(name) => {
                Err(Fault::new(OutOfScope, name.span, format!("nothing binds `{}` here", name.text))
                    .help(help))
            }
            None => Ok(()),
        }
    }

    /// `None` is a `*`.
    fn without_capitals(
        &mut self,
        expr: Option<&'a ast::Expr>,
        sort: Guess,
        help: &str,
    ) -> Result<Option<Expr>> {
        let Some(expr) = expr else { return Ok(None) };
        self.refuse_capitals(expr, help)?;
        self.check(expr, sort).map(Some)
    }

    fn target(&mut self, name: &Name) -> Result<SymbolId> {
        if self.resolver.variable(self.scope, &name.text).is_none()
            && let Some(id) = self.resolver.symbol(name, |resolver| resolver.variable_names(self.scope))?
        {
            return Ok(id);
        }
        let message = format!("cannot assign to `{}`: it is not a mutable symbol", name.text);
        Err(Fault::new(NotAssignable, name.span, message))
    }

    fn assignment(
        &mut self,
        name: &Name,
        written: &'a [ast::Expr],
        value: Option<&'a ast::Expr>,
    ) -> Result<Statement> {
        let id = self.target(name)?;
        let sorts = self.resolver.model[id].args.clone();
        check_argument_count(name, sorts.len(), written.len()).map_err(|fault| {
            fault.help("a capital stands for all values of an argument, as in `r(n, X) := false`")
        })?;

        let bare = written.iter().filter_map(|arg| match &*arg.kind {
            ast::ExprKind::Apply { name, primed: false, args } if args.is_empty() => {
                Some(FreeName { name, is_applied: false })
            }
            _ => None,
        });
        let depth = self.scope.depth();
        let for_all = self.bind_capitals(&bare.collect::<Vec<_>>())?;
        self.watch_capitals(&for_all, None);
        self.resolver.saw_arguments(self.scope, written);
        for arg in written {
            self.refuse_capitals(arg, UNBOUND_IN_ASSIGNMENT)?;
        }
        let args = self.arguments(written, &sorts)?;
        let result = Guess::Known(self.resolver.model[id].result);
        let value = self.without_capitals(value, result, UNBOUND_IN_ASSIGNMENT)?;
        self.scope.truncate(depth);
        Ok(Statement::Assign { target: Reference { id, span: name.span }, for_all, args, value })
    }
}
