//! Sort inference, by unification. The unknowns are numerals, and variables that are written without a sort.
//!
//! An [`Inference`] covers one declaration or line. It makes the typed tree as it goes, with a stand-in wherever a
//! sort is unknown, and [`Inference::finish`] puts the sorts in.

use foldhash::HashMap;

use super::Resolver;
use super::scope::Scope;
use crate::live::parse::ast;
use crate::source::DiagnosticKind::{SortMismatch, UninferredSort};
use crate::source::{Fault, Result, Span};
use crate::typed::{Expr, Model, Name, Operator, Shape, Sort, VariableId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guess {
    Known(Sort),
    /// The same as the unknown with this number.
    Like(u32),
}

pub(super) const BOOL: Guess = Guess::Known(Sort::Bool);
pub(super) const INT: Guess = Guess::Known(Sort::Int);

impl Guess {
    pub fn or_stand_in(self) -> Sort {
        match self {
            Guess::Known(sort) => sort,
            Guess::Like(_) => Sort::Bool,
        }
    }
}

/// Capitals that are quantified implicitly. They are judged for slips once their sorts are known.
struct Implicit<'a> {
    variables: Vec<VariableId>,
    /// The formula that they are quantified over; `None` on the left of an assignment.
    formula: Option<&'a ast::Expr>,
}

pub(super) struct Inference<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    pub scope: &'r mut Scope<'a>,
    /// A union-find forest over the unknowns.
    guesses: Vec<Guess>,
    /// The unknown of each variable that has one, in the order of their ids.
    variables: Vec<(VariableId, u32)>,
    numerals: Vec<(Span, u32)>,
    /// The operators on numbers whose operands had an unknown sort.
    numeric: Vec<(Operator, Guess)>,
    implicit: Vec<Implicit<'a>>,
}

impl<'a> Resolver<'a> {
    /// Adds the parameters to the scope, with sorts from the body where they are left out. A body of sort `bool`
    /// is closed over its capitals.
    pub fn with_params(
        &mut self,
        scope: &mut Scope<'a>,
        params: &'a [ast::Variable],
        body: &'a ast::Expr,
        sort: Option<Sort>,
    ) -> Result<(Vec<VariableId>, Expr)> {
        let mut inference = Inference::new(self, scope);
        let params = inference.bind(params)?;
        let mut body = inference.closed(body, sort)?;
        inference.finish([&mut body])?;
        Ok((params, body))
    }

    pub fn term(&mut self, scope: &mut Scope<'a>, expr: &'a ast::Expr, sort: Option<Sort>) -> Result<Expr> {
        Ok(self.with_params(scope, &[], expr, sort)?.1)
    }

    pub fn formula(&mut self, scope: &mut Scope<'a>, expr: &'a ast::Expr) -> Result<Expr> {
        self.term(scope, expr, Some(Sort::Bool))
    }

    pub fn optional_formula(
        &mut self,
        scope: &mut Scope<'a>,
        expr: Option<&'a ast::Expr>,
    ) -> Result<Option<Expr>> {
        expr.map(|expr| self.formula(scope, expr)).transpose()
    }
}

impl<'r, 'a> Inference<'r, 'a> {
    pub fn new(resolver: &'r mut Resolver<'a>, scope: &'r mut Scope<'a>) -> Inference<'r, 'a> {
        Inference {
            resolver,
            scope,
            guesses: Vec::new(),
            variables: Vec::new(),
            numerals: Vec::new(),
            numeric: Vec::new(),
            implicit: Vec::new(),
        }
    }

    fn unknown(&mut self) -> u32 {
        let number = self.guesses.len() as u32;
        self.guesses.push(Guess::Like(number));
        number
    }

    pub fn guess_of_numeral(&mut self, span: Span) -> Guess {
        let number = self.unknown();
        self.numerals.push((span, number));
        Guess::Like(number)
    }

    pub fn saw_operands(&mut self, operator: Operator, guess: Guess) {
        use Operator::{AtLeast, AtMost, Greater, Less};
        let is_numeric = operator.is_arithmetic() || matches!(operator, Less | AtMost | Greater | AtLeast);
        if is_numeric && matches!(guess, Guess::Like(_)) {
            self.numeric.push((operator, guess));
        }
    }

    pub fn guess_of(&self, variable: VariableId) -> Guess {
        match self.variables.binary_search_by_key(&variable, |&(id, _)| id) {
            Ok(position) => Guess::Like(self.variables[position].1),
            Err(_) => Guess::Known(self.resolver.model[variable].sort),
        }
    }

    fn bind_one(&mut self, name: &'a Name, written_sort: Option<&Name>) -> Result<VariableId> {
        let guess = match written_sort {
            Some(sort) => Guess::Known(self.resolver.names.sort(self.scope.block, sort)?),
            None => Guess::Like(self.unknown()),
        };
        let variable = self.resolver.add_variable(name, guess.or_stand_in(), written_sort);
        if let Guess::Like(number) = guess {
            self.variables.push((variable, number));
        }
        self.scope.push(name, variable);
        Ok(variable)
    }

    /// Adds variables to the scope.
    pub fn bind(&mut self, written: &'a [ast::Variable]) -> Result<Vec<VariableId>> {
        self.resolver.check_variables(written.iter().map(|variable| &variable.name))?;
        written.iter().map(|variable| self.bind_one(&variable.name, variable.sort.as_ref())).collect()
    }

    /// Adds the capitals among some free names to the scope.
    pub fn bind_capitals(&mut self, free: &[ast::FreeName<'a>]) -> Result<Vec<VariableId>> {
        let names = self.resolver.capitals(self.scope, free);
        self.resolver.check_variables(names.iter().copied())?;
        names.into_iter().map(|name| self.bind_one(name, None)).collect()
    }

    /// Marks capitals as quantified implicitly, over a formula or else over an assignment.
    pub fn watch_capitals(&mut self, variables: &[VariableId], formula: Option<&'a ast::Expr>) {
        if !variables.is_empty() {
            self.implicit.push(Implicit { variables: variables.to_vec(), formula });
        }
    }

    /// The free names of an outermost expression. The definitions among them are resolved, so their sorts are known.
    pub fn prepare(&mut self, expr: &'a ast::Expr) -> Result<Vec<ast::FreeName<'a>>> {
        let mut free = expr.free_names([]);
        self.keep_free(&mut free)?;
        Ok(free)
    }

    /// Drops the names that the scope binds, and resolves the definitions among the others.
    pub fn keep_free(&mut self, names: &mut Vec<ast::FreeName<'a>>) -> Result<()> {
        names.retain(|free| self.resolver.variable(self.scope, &free.name.text).is_none());
        self.resolver.resolve_definitions_among(self.scope.block, names)
    }

    /// A formula, and the capitals for all values of which it is meant.
    pub fn open_formula(&mut self, expr: &'a ast::Expr) -> Result<(Vec<VariableId>, Expr)> {
        let depth = self.scope.depth();
        let free = self.prepare(expr)?;
        let capitals = self.bind_capitals(&free)?;
        self.watch_capitals(&capitals, Some(expr));
        let formula = self.check(expr, BOOL)?;
        self.scope.truncate(depth);
        Ok((capitals, formula))
    }

    /// An outermost expression. Only one that must be a formula may have capitals.
    pub fn closed(&mut self, expr: &'a ast::Expr, sort: Option<Sort>) -> Result<Expr> {
        if sort == Some(Sort::Bool) {
            let (capitals, formula) = self.open_formula(expr)?;
            return Ok(Expr::for_all(capitals, formula));
        }
        self.prepare(expr)?;
        match sort {
            Some(sort) => self.check(expr, Guess::Known(sort)),
            None => Ok(self.infer(expr)?.0),
        }
    }

    fn root(&mut self, start: Guess) -> Guess {
        let mut root = start;
        while let Guess::Like(number) = root
            && self.guesses[number as usize] != root
        {
            root = self.guesses[number as usize];
        }
        let mut on_the_way = start;
        while let Guess::Like(number) = on_the_way
            && on_the_way != root
        {
            on_the_way = std::mem::replace(&mut self.guesses[number as usize], root);
        }
        root
    }

    pub fn unify(&mut self, expected: Guess, found: Guess, span: Span) -> Result<()> {
        match (self.root(expected), self.root(found)) {
            (Guess::Like(number), other) | (other, Guess::Like(number)) => {
                self.guesses[number as usize] = other
            }
            (Guess::Known(expected), Guess::Known(found)) if expected != found => {
                let describe = |sort| match sort {
                    Sort::Bool => "a formula".into(),
                    _ => format!("a term of sort `{}`", self.resolver.model.sort_name(sort)),
                };
                let message = format!("expected {}, found {}", describe(expected), describe(found));
                return Err(Fault::new(SortMismatch, span, message));
            }
            (Guess::Known(_), Guess::Known(_)) => {}
        }
        Ok(())
    }

    /// Gives each unknown its sort, in the model and in `exprs`, which must be all that this has made.
    pub fn finish<'e>(mut self, exprs: impl IntoIterator<Item = &'e mut Expr>) -> Result<()> {
        if self.guesses.is_empty() {
            return Ok(());
        }
        let numerals = self.solve_numerals()?;
        for (variable, number) in std::mem::take(&mut self.variables) {
            let Guess::Known(sort) = self.root(Guess::Like(number)) else {
                let Name { text, span } = &self.resolver.model[variable].name;
                return Err(Fault::new(UninferredSort, *span, format!("cannot infer the sort of `{text}`"))
                    .help(format!("declare it with its sort, as in `forall {text}: node.`")));
            };
            self.resolver.model[variable].sort = sort;
        }
        for expr in exprs {
            put_sorts(&self.resolver.model, &numerals, expr);
        }
        for Implicit { variables, formula } in self.implicit {
            self.resolver.saw_capitals(&variables);
            if let Some(formula) = formula {
                self.resolver.suspect_lone_variables(formula, &variables);
            }
        }
        Ok(())
    }

    /// Numbers whose sort nothing tells are integers. In a model with just one natural sort, they are of that, unless
    /// an operator needs integers. A comparison alone tells nothing in a model with an ordered sort.
    fn solve_numerals(&mut self) -> Result<HashMap<Span, Sort>> {
        use Operator::{Divide, Multiply, Negate, Remainder};
        let numeric = std::mem::take(&mut self.numeric);
        for &(operator, guess) in &numeric {
            if matches!(operator, Negate | Multiply | Divide | Remainder) {
                self.default_to(guess, Sort::Int);
            }
        }
        let mut sorts = HashMap::default();
        for (span, number) in std::mem::take(&mut self.numerals) {
            let sort = match self.root(Guess::Like(number)) {
                Guess::Known(sort) => sort,
                unknown => {
                    let sort = self.only_natural(span)?.unwrap_or(Sort::Int);
                    self.default_to(unknown, sort);
                    sort
                }
            };
            self.resolver.model.has_integers |= sort == Sort::Int;
            sorts.insert(span, sort);
        }
        for (operator, guess) in numeric {
            if operator == Operator::Add || self.resolver.model.structures.is_empty() {
                self.default_to(guess, Sort::Int);
            }
        }
        Ok(sorts)
    }

    fn default_to(&mut self, guess: Guess, sort: Sort) {
        if let Guess::Like(root) = self.root(guess) {
            self.guesses[root as usize] = Guess::Known(sort);
        }
    }

    fn only_natural(&mut self, span: Span) -> Result<Option<Sort>> {
        self.resolver.spend(self.resolver.model.structures.len() / 8, span)?;
        let structures = self.resolver.model.structures.iter();
        let mut naturals = structures.filter(|structure| structure.shape == Shape::Natural);
        Ok(match (naturals.next(), naturals.next()) {
            (Some(only), None) => Some(Sort::Declared(only.sorts[0])),
            _ => None,
        })
    }
}

fn put_sorts(model: &Model, numerals: &HashMap<Span, Sort>, expr: &mut Expr) {
    for part in expr.parts_mut() {
        put_sorts(model, numerals, part);
    }
    expr.sort = model.sort_of(&expr.kind).unwrap_or_else(|| numerals[&expr.span]);
}
