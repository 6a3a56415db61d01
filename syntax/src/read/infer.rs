//! Sort inference: checks an expression's names, arities and sorts, and finds those of its variables.

use std::collections::{HashMap, HashSet};

use kernel::{Binder, Sort, limits};
use printer::is_capital;

use super::Reader;
use super::dialect::inside_old;
use super::names::{Meaning, Scope};
use crate::diagnostic::{DiagnosticKind, Fault, Result, counted};
use crate::parse::ast::{Expr, ExprKind, Name, Operator, Statement, Variable};
use crate::span::Span;

/// The sort of each variable, by the place of its name.
pub(super) type Sorts = HashMap<Span, Sort>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Guess {
    Known(Sort),
    /// The same as the variable with this number.
    Like(usize),
}

const BOOL: Guess = Guess::Known(Sort::BOOL);

struct Inference<'r, 'a> {
    reader: &'r Reader<'a>,
    scope: &'r Scope,
    /// A union-find forest over all variables met.
    variables: Vec<(&'r Name, Guess)>,
    /// The numbers of the variables that the expression binds at this place, by name, innermost last.
    bound: HashMap<&'r str, Vec<usize>>,
    /// The sorts of the scope's variables.
    locals: HashMap<&'r str, Sort>,
}

impl Reader<'_> {
    /// Those of the `free` names that are in capitals and that nothing declares, each once. It stops
    /// when there are more than one scope may have.
    pub fn capitals(&self, scope: &Scope, free: Vec<(&Name, bool)>) -> Vec<Variable> {
        let mut seen = HashSet::new();
        let capitals = free.into_iter().filter(|&(name, applied)| {
            !applied
                && is_capital(&name.text)
                && self.meaning(scope.block, &name.text).is_none()
                && seen.insert(&name.text)
        });
        capitals
            .take(limits::VARIABLES + 1)
            .map(|(name, _)| Variable { name: name.clone(), sort: None })
            .collect()
    }

    /// Checks `exprs`, in which `variables` are free. Their definitions must have been expanded.
    pub fn infer(
        &self,
        scope: &Scope,
        variables: &[Variable],
        exprs: &[(&Expr, Option<Sort>)],
    ) -> Result<Sorts> {
        let mut inference = Inference::new(self, scope);
        inference.bind(variables)?;
        for &(expr, sort) in exprs {
            let found = inference.infer(expr)?;
            inference.unify(sort.map_or(found, Guess::Known), found, expr.span)?;
        }
        inference.solve(inference.variables.len())
    }

    /// The parameters of a transition, with sorts from its statements where they are left out.
    pub fn statement_parameters(&self, params: &[Variable], body: &[Statement]) -> Result<Vec<Binder>> {
        if params.iter().all(|param| param.sort.is_some()) {
            return self.sorted(None, params);
        }
        let scope = Scope::default();
        let mut inference = Inference::new(self, &scope);
        inference.bind(params)?;
        inference.statements(body)?;
        Ok(binders(params, &inference.solve(params.len())?))
    }

    /// The parameters of a declaration, with sorts from its body where they are left out.
    pub fn parameters(
        &mut self,
        scope: &Scope,
        params: &[Variable],
        body: &Expr,
        sort: Sort,
    ) -> Result<Vec<Binder>> {
        if params.iter().all(|param| param.sort.is_some()) {
            return self.sorted(scope.block, params);
        }
        let names = self.expand_for(scope, params, body)?;
        let free = [params, &self.capitals(scope, names)].concat();
        Ok(binders(params, &self.infer(scope, &free, &[(body, Some(sort))])?))
    }

    /// The sorts of the arguments and of the result.
    pub fn signature(&self, meaning: Meaning) -> (Vec<Sort>, Sort) {
        match meaning {
            Meaning::Symbol(symbol) => {
                let decl = &self.terms.symbols()[symbol.0 as usize];
                (decl.args.clone(), decl.result)
            }
            Meaning::Value(sort, _) => (Vec::new(), sort),
            Meaning::Macro(number) => {
                let expansion = self.expansion(number);
                (expansion.params.iter().map(|param| param.sort).collect(), self.terms.sort(expansion.bare))
            }
            Meaning::Later => unreachable!("`resolve` refuses a name that has no meaning yet"),
        }
    }
}

pub(super) fn binders(variables: &[Variable], sorts: &Sorts) -> Vec<Binder> {
    variables
        .iter()
        .map(|Variable { name, .. }| Binder { name: name.text.clone(), sort: sorts[&name.span] })
        .collect()
}

impl<'r, 'a> Inference<'r, 'a> {
    fn new(reader: &'r Reader<'a>, scope: &'r Scope) -> Inference<'r, 'a> {
        let locals = scope.locals.iter().map(|local| (&*local.name, reader.terms.sort(local.now))).collect();
        Inference { reader, scope, variables: Vec::new(), bound: HashMap::new(), locals }
    }

    /// The sorts of the first variables.
    fn solve(&mut self, count: usize) -> Result<Sorts> {
        for number in 0..self.variables.len() {
            let (name, guess) = self.variables[number];
            if let (true, Guess::Like(root)) =
                (name.text.starts_with(|first: char| first.is_ascii_digit()), self.root(guess))
            {
                let unknown = Fault::new(name.span, "cannot tell which sort this number is of")
                    .help("a numeral needs a `natural` sort");
                self.variables[root].1 = Guess::Known(self.reader.only_natural().ok_or(unknown)?);
            }
        }
        let solve = |number: usize| {
            let (name, guess) = self.variables[number];
            match self.root(guess) {
                Guess::Known(sort) => {
                    self.reader.gloss_sort(name.span, sort);
                    Ok((name.span, sort))
                }
                Guess::Like(_) => Err(Fault::of_kind(
                    DiagnosticKind::UninferredSort,
                    name.span,
                    format!("cannot infer the sort of `{}`", name.text),
                )
                .help(format!("declare it with its sort, as in `forall {}: node.`", name.text))),
            }
        };
        (0..count).map(solve).collect()
    }

    /// Checks only as much as tells the sorts of the variables around.
    fn statements(&mut self, all: &'r [Statement]) -> Result<()> {
        let mut lets = Vec::new();
        for statement in all {
            match statement {
                Statement::Require(formula) => self.with_capitals(vec![(formula, BOOL)])?,
                Statement::Let(variable, value) => {
                    let found = self.infer(value)?;
                    let variables = std::slice::from_ref(variable);
                    self.bind(variables)?;
                    self.unify(Guess::Like(self.variables.len() - 1), found, value.span)?;
                    lets.push(variables);
                }
                Statement::Assign { target, args, value } => {
                    let (sorts, result) = self.callee(target, args.len())?;
                    let args = args.iter().zip(sorts.into_iter().map(Guess::Known));
                    self.with_capitals(args.chain(value.iter().zip([result])).collect())?;
                }
                Statement::If { condition, then, otherwise, .. } => {
                    self.with_capitals(condition.iter().zip([BOOL]).collect())?;
                    [then, otherwise].into_iter().try_for_each(|block| self.statements(block))?;
                }
            }
        }
        lets.into_iter().for_each(|variables| self.unbind(variables));
        Ok(())
    }

    fn with_capitals(&mut self, exprs: Vec<(&'r Expr, Guess)>) -> Result<()> {
        let mut capitals = Vec::new();
        for (name, _) in exprs.iter().flat_map(|(expr, _)| expr.free_names([])) {
            let numbers = self.bound.entry(&name.text).or_default();
            if numbers.is_empty() && is_capital(&name.text) && self.reader.meaning(None, &name.text).is_none()
            {
                numbers.push(self.variables.len());
                self.variables.push((name, Guess::Like(self.variables.len())));
                capitals.push(name.text.as_str());
            }
        }
        exprs.into_iter().try_for_each(|(expr, sort)| self.check(expr, sort).map(drop))?;
        capitals.into_iter().for_each(|name| drop(self.bound.remove(name)));
        Ok(())
    }

    fn bind(&mut self, variables: &'r [Variable]) -> Result<()> {
        self.reader.check_variables(variables)?;
        for variable in variables {
            let number = self.variables.len();
            let declared =
                variable.sort.as_ref().map(|sort| self.reader.sort(self.scope.block, sort)).transpose()?;
            self.variables.push((&variable.name, declared.map_or(Guess::Like(number), Guess::Known)));
            self.bound.entry(&variable.name.text).or_default().push(number);
        }
        Ok(())
    }

    fn unbind(&mut self, variables: &'r [Variable]) {
        for variable in variables {
            self.bound.entry(&variable.name.text).or_default().pop();
        }
    }

    fn root(&mut self, start: Guess) -> Guess {
        let mut guess = start;
        while let Guess::Like(number) = guess
            && self.variables[number].1 != guess
        {
            guess = self.variables[number].1;
        }
        let mut on_the_way = start;
        while let Guess::Like(number) = on_the_way
            && on_the_way != guess
        {
            on_the_way = std::mem::replace(&mut self.variables[number].1, guess);
        }
        guess
    }

    fn unify(&mut self, expected: Guess, found: Guess, span: Span) -> Result<()> {
        match (self.root(expected), self.root(found)) {
            (Guess::Like(number), other) | (other, Guess::Like(number)) => self.variables[number].1 = other,
            (Guess::Known(expected), Guess::Known(found)) if expected != found => {
                let describe = |sort| match sort {
                    Sort::BOOL => "a formula".into(),
                    _ => format!("a term of sort `{}`", self.reader.sort_name(sort)),
                };
                return Err(Fault::of_kind(
                    DiagnosticKind::SortMismatch,
                    span,
                    format!("expected {}, found {}", describe(expected), describe(found)),
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn check(&mut self, expr: &'r Expr, expected: Guess) -> Result<Guess> {
        let found = self.infer(expr)?;
        self.unify(expected, found, expr.span).map(|()| found)
    }

    fn infer(&mut self, expr: &'r Expr) -> Result<Guess> {
        if let Some(inner) = inside_old(expr)
            && self.reader.is_old(self.scope, expr.span)
        {
            return self.infer(inner);
        }
        if let Some(step) = self.reader.inside_enabled(self.scope, expr) {
            return self.check(step, BOOL);
        }
        Ok(match &*expr.kind {
            ExprKind::Apply { name, args, .. } => {
                let (expected, result) = self.callee(name, args.len())?;
                args.iter()
                    .zip(expected)
                    .try_for_each(|(arg, sort)| self.check(arg, Guess::Known(sort)).map(drop))?;
                result
            }
            ExprKind::New(inner) | ExprKind::Plus(inner, _) => self.infer(inner)?,
            ExprKind::Numeral(digits, _) => {
                self.variables.push((digits, Guess::Like(self.variables.len())));
                Guess::Like(self.variables.len() - 1)
            }
            ExprKind::Operator(Operator::If, args) => {
                self.check(&args[0], BOOL)?;
                let then = self.infer(&args[1])?;
                self.check(&args[2], then)?
            }
            ExprKind::Operator(
                Operator::Equal
                | Operator::Unequal
                | Operator::Distinct
                | Operator::Less
                | Operator::AtMost
                | Operator::Greater
                | Operator::AtLeast,
                args,
            ) => {
                let first = self.infer(&args[0])?;
                args[1..].iter().try_for_each(|arg| self.check(arg, first).map(drop))?;
                BOOL
            }
            ExprKind::Operator(_, args) => args.iter().try_fold(BOOL, |_, arg| self.check(arg, BOOL))?,
            ExprKind::Quantifier { variables, body, .. } => {
                self.bind(variables)?;
                self.check(body, BOOL).inspect(|_| self.unbind(variables))?
            }
            ExprKind::Let { variable, value, body } => {
                let found = self.infer(value)?;
                let variables = std::slice::from_ref(&**variable);
                self.bind(variables)?;
                self.unify(Guess::Like(self.variables.len() - 1), found, value.span)?;
                self.infer(body).inspect(|_| self.unbind(variables))?
            }
        })
    }

    fn callee(&self, name: &Name, given: usize) -> Result<(Vec<Sort>, Guess)> {
        let bound = self.bound.get(name.text.as_str()).and_then(|numbers| numbers.last());
        let (args, result) = if let Some(&number) = bound {
            (Vec::new(), Guess::Like(number))
        } else if let Some(&sort) = self.locals.get(name.text.as_str()) {
            (Vec::new(), Guess::Known(sort))
        } else {
            let bound = self.bound.iter().filter(|(_, numbers)| !numbers.is_empty());
            let locals = self.scope.names().chain(bound.map(|(&text, _)| text));
            let (args, result) =
                self.reader.signature(self.reader.resolve(self.scope.block, name, locals)?);
            (args, Guess::Known(result))
        };
        if args.len() != given {
            let message =
                format!("`{}` takes {}, but has {given} here", name.text, counted(args.len(), "argument"));
            return Err(Fault::new(name.span, message));
        }
        Ok((args, result))
    }
}
