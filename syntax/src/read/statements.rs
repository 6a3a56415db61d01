//! Transitions that are written as statements. They run in order, and each reads what the earlier
//! ones have written.

use kernel::{Op, Sort, Symbol, Tense, Term, Transition};

use super::Reader;
use super::infer::binders;
use super::lower::Context;
use super::macros::Expansion;
use super::names::{Local, Meaning, Scope};
use super::notes::Topic;
use crate::diagnostic::{At, Fault, Result, counted};
use crate::logic::{Builder, Effect, SPARE, Store, Write};
use crate::parse::ast::{Expr, ExprKind, Name, Operator, Statement, Variable};
use crate::span::Span;

struct Execution<'r, 'a> {
    reader: &'r mut Reader<'a>,
    /// What each `*` has chosen, as `Param`s beyond those of a point.
    choices: Vec<Term>,
}

fn context() -> Context {
    Context::new("a statement", Tense::State)
}

impl Reader<'_> {
    pub fn expand_statements(
        &mut self,
        name: &Name,
        params: &[Variable],
        body: &[Statement],
    ) -> Result<Expansion> {
        let span = name.span;
        let params = self.statement_parameters(params, body)?;
        if self.sources.is_mypyvy(span) {
            let message = "these statements run in order; an older mypyvy read them all in the state before";
            self.notes.add(Topic::Statements, Fault::new(span, message));
        }
        let scope = self.extend(&Scope::default(), &params, span)?;
        let mut store = Store::default();
        let mut execution = Execution { reader: self, choices: Vec::new() };
        let effect = execution.block(&scope, body, &mut store)?;
        let choices = execution.choices;
        let (modifies, body) =
            effect.formula(&mut Builder::new(&mut self.terms), &store, &choices).at(span)?;
        let transition = Transition { name: name.text.clone(), params: params.clone(), modifies, body };
        Ok(Expansion { params, bare: body, framed: None, transition: Some(transition) })
    }
}

impl Execution<'_, '_> {
    fn builder(&mut self) -> Builder<'_> {
        Builder::new(&mut self.reader.terms)
    }

    fn choose(&mut self, sort: Sort, span: Span) -> Result<Term> {
        let number = SPARE + kernel::limits::VARIABLES + self.choices.len();
        if self.choices.len() == kernel::limits::VARIABLES {
            return Err(Fault::new(
                span,
                format!("a transition may make at most {} free choices", self.choices.len()),
            ));
        }
        self.choices.extend(self.reader.terms.params(number, &[sort]).at(span)?);
        Ok(self.choices[self.choices.len() - 1])
    }

    fn block(&mut self, outer: &Scope, statements: &[Statement], store: &mut Store) -> Result<Effect> {
        let mut scope = outer.clone();
        let mut effect = Effect::default();
        let mut values = Vec::new();
        for statement in statements {
            let (span, more) = match statement {
                Statement::Require(formula) => {
                    let guards = self.require(&scope, formula, store)?;
                    (formula.span, Effect { guards, writes: Vec::new() })
                }
                Statement::Let(variable, value) => {
                    values.push(self.bind(&mut scope, variable, value, store)?);
                    (value.span, Effect::default())
                }
                Statement::Assign { target, args, value } => {
                    let write = self.assign(&scope, target, args, value.as_ref(), store)?;
                    (target.span, Effect { guards: Vec::new(), writes: vec![write] })
                }
                Statement::If { span, condition, then, otherwise } => {
                    (*span, self.branches(&scope, *span, condition.as_ref(), [then, otherwise], store)?)
                }
            };
            for write in &more.writes {
                store.write(&mut self.builder(), write).at(span)?;
            }
            effect.guards.extend(more.guards);
            effect.writes.extend(more.writes);
        }
        // A `let` has stood for itself, so that later writes could not reach into its value.
        for (span, variable, value) in values.into_iter().rev() {
            effect.put(&mut self.builder(), store, variable, value).at(span)?;
        }
        Ok(effect)
    }

    /// The conjuncts as written, each under the capitals that it has.
    fn require(&mut self, scope: &Scope, formula: &Expr, store: &Store) -> Result<Vec<Term>> {
        let whole = self.reader.formula(scope, formula, context())?;
        let span = formula.span;
        let parts = match &*formula.kind {
            ExprKind::Operator(Operator::And, parts) if parts.len() > 1 => {
                self.builder().distribute(whole).at(span)?
            }
            _ => vec![whole],
        };
        parts.into_iter().map(|part| self.read(store, part, span)).collect()
    }

    /// A term as it is after the statements so far.
    fn read(&mut self, store: &Store, term: Term, span: Span) -> Result<Term> {
        if store.len() > 0 && !self.reader.statement.derived.is_empty() {
            self.check_derived(store, term, span)?;
        }
        store.read(&mut self.builder(), term).at(span)
    }

    fn symbols_in(&mut self, term: Term, span: Span) -> Result<Vec<Symbol>> {
        let parts = self.builder().spend_on(term, |terms, part| terms.tense(part) > Tense::Rigid).at(span)?;
        let symbol =
            |part| if let Op::Now(symbol) = self.reader.terms.node(part).op { Some(symbol) } else { None };
        Ok(parts.into_iter().filter_map(symbol).collect())
    }

    /// A derived relation has a value before the step and one after it, and none in between.
    fn check_derived(&mut self, store: &Store, term: Term, span: Span) -> Result<()> {
        let mut pending = self.symbols_in(term, span)?;
        pending.retain(|&symbol| self.reader.is_derived(symbol));
        let (Some(&read), mut seen) = (pending.first(), std::collections::HashSet::new()) else {
            return Ok(());
        };
        while let Some(symbol) = pending.pop() {
            let derived = &self.reader.statement.derived;
            if store.has(symbol) || !self.reader.has_derived_formulas {
                let name = &self.reader.terms.symbols()[read.0 as usize].name;
                return Err(Fault::new(
                    span,
                    format!("`{name}` is derived, and may have changed with an assignment above"),
                )
                .help("read it before the assignments, or make it a `definition`"));
            }
            if let (Ok(position), true) =
                (derived.binary_search_by_key(&symbol, |one| one.symbol), seen.insert(symbol))
            {
                pending.extend(self.symbols_in(derived[position].formula, span)?);
            }
        }
        Ok(())
    }

    /// A capital could mean "for all" as well as "for some" here.
    fn refuse_capitals(&mut self, scope: &Scope, expr: &Expr, help: &str) -> Result<()> {
        let free = self.reader.expand_for(scope, &[], expr)?;
        match self.reader.capitals(scope, free).first() {
            Some(Variable { name, .. }) => {
                Err(Fault::new(name.span, format!("nothing binds `{}` here", name.text)).help(help))
            }
            None => Ok(()),
        }
    }

    fn closed(&mut self, scope: &Scope, expr: &Expr, sort: Option<Sort>, store: &Store) -> Result<Term> {
        self.refuse_capitals(scope, expr, "bind it with `forall` or `exists`")?;
        let term = self.reader.term(scope, expr, sort, context())?;
        self.read(store, term, expr.span)
    }

    fn bind(
        &mut self,
        scope: &mut Scope,
        variable: &Variable,
        value: &Expr,
        store: &Store,
    ) -> Result<(Span, Term, Term)> {
        self.reader.check_variables(std::slice::from_ref(variable))?;
        let sort = variable.sort.as_ref().map(|sort| self.reader.sort(None, sort)).transpose()?;
        let term = self.closed(scope, value, sort, store)?;
        let name = variable.name.text.clone();
        self.reader.gloss_sort(variable.name.span, self.reader.terms.sort(term));
        *scope = self.reader.extend(
            scope,
            &[kernel::Binder { name, sort: self.reader.terms.sort(term) }],
            value.span,
        )?;
        Ok((value.span, scope.params[scope.params.len() - 1], term))
    }

    fn branches(
        &mut self,
        scope: &Scope,
        span: Span,
        condition: Option<&Expr>,
        blocks: [&[Statement]; 2],
        store: &Store,
    ) -> Result<Effect> {
        let holds = match condition {
            Some(condition) => self.closed(scope, condition, Some(Sort::BOOL), store)?,
            None => self.choose(Sort::BOOL, span)?,
        };
        let fails = self.builder().not(holds).at(span)?;
        let mut both = Effect::default();
        for (condition, block) in [holds, fails].into_iter().zip(blocks) {
            self.reader.terms.spend(4 * store.len() + scope.locals.len()).at(span)?;
            let own = self.block(scope, block, &mut store.clone())?;
            let own = own.only_if(&mut self.builder(), condition).at(span)?;
            both.guards.extend(own.guards);
            both.writes.extend(own.writes);
        }
        Ok(both)
    }

    fn assigned(&self, scope: &Scope, target: &Name, store: &Store) -> Result<Symbol> {
        let problem = match scope
            .local(&target.text)
            .map_or_else(|| self.reader.resolve(None, target, scope.names()).map(Some), |_| Ok(None))?
        {
            Some(Meaning::Symbol(symbol)) if self.reader.is_derived(symbol) => {
                "it is derived, and changes by itself"
            }
            Some(Meaning::Symbol(symbol)) if store.loose.contains(&symbol) => {
                "a `*` above has already chosen its next value at many places"
            }
            Some(Meaning::Symbol(symbol)) if self.reader.terms.symbols()[symbol.0 as usize].mutable => {
                return Ok(symbol);
            }
            Some(Meaning::Symbol(_)) => "it is immutable",
            _ => "it is not a mutable symbol",
        };
        Err(Fault::new(target.span, format!("cannot assign to `{}`: {problem}", target.text)))
    }

    fn assign(
        &mut self,
        outer: &Scope,
        target: &Name,
        args: &[Expr],
        value: Option<&Expr>,
        store: &Store,
    ) -> Result<Write> {
        let symbol = self.assigned(outer, target, store)?;
        let span = target.span;
        let decl = self.reader.terms.symbols()[symbol.0 as usize].clone();
        if decl.args.len() != args.len() {
            let name = &target.text;
            let count = counted(decl.args.len(), "argument");
            return Err(Fault::new(span, format!("`{name}` takes {count}, but has {} here", args.len()))
                .help("a capital stands for all values of an argument, as in `r(n, X) := false`"));
        }
        let bare = args.iter().filter_map(|arg| match &*arg.kind {
            ExprKind::Apply { name, primed: false, args }
                if args.is_empty() && outer.local(&name.text).is_none() =>
            {
                Some((name, false))
            }
            _ => None,
        });
        let patterns = self.reader.capitals(outer, bare.collect());
        let mut exprs: Vec<(&Expr, Option<Sort>)> =
            args.iter().zip(decl.args.iter().copied().map(Some)).collect();
        let is_pattern = |arg: &&(&Expr, _)| patterns.iter().any(|pattern| pattern.name.span == arg.0.span);
        let sorts = self.reader.infer(
            outer,
            &patterns,
            &exprs.iter().filter(is_pattern).copied().collect::<Vec<_>>(),
        )?;
        self.reader.saw_capitals(&patterns, &sorts);
        self.reader.saw_arguments(outer, args);
        let scope = self.reader.extend(outer, &binders(&patterns, &sorts), span)?;
        exprs.extend(value.map(|value| (value, Some(decl.result))));
        let mut read = Vec::new();
        for (expr, sort) in exprs {
            self.refuse_capitals(
                &scope,
                expr,
                "a capital must stand alone as an argument on the left of `:=`",
            )?;
            let term = self.reader.term(&scope, expr, sort, context())?;
            read.push(self.read(store, term, expr.span)?);
        }
        let value = match value {
            Some(_) => read.pop(),
            None if patterns.is_empty() => Some(self.choose(decl.result, span)?),
            None => None,
        };
        let variables: Vec<Term> =
            scope.locals[outer.locals.len()..].iter().map(|Local { now, .. }| *now).collect();
        Write::new(&mut self.builder(), symbol, &variables, &read, value).at(span)
    }
}
