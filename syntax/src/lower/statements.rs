//! Transitions that are written as statements, by symbolic execution. `logic` makes the formula from the writes.

use std::collections::HashSet;

use kernel::{Op, Sort, Symbol, Tense, Term, Transition, limits};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::logic::{Builder, Effect, Images, SPARE, Store, Write};
use crate::source::DiagnosticKind::{NotAssignable, TooLarge, WrongState};
use crate::source::{At, Fault, Result, Span};
use crate::typed::{Definition, Expr, Operator, Reference, Statement, SymbolId, VariableId};

struct Execution<'l, 'm> {
    lowering: &'l mut Lowering<'m>,
    /// What each free choice has chosen, as `Param`s beyond those of a point.
    choices: Vec<Term>,
}

/// A `let`, whose variable stands for itself until its block ends, so that later writes cannot reach into its value.
struct Binding {
    param: Term,
    value: Term,
    span: Span,
}

fn context() -> Context {
    Context::new("a statement", Tense::State)
}

impl Lowering<'_> {
    pub fn execute(
        &mut self,
        scope: &Scope,
        definition: &Definition,
        body: &[Statement],
    ) -> Result<Transition> {
        let span = definition.name.span;
        let mut store = Store::default();
        let mut execution = Execution { lowering: self, choices: Vec::new() };
        let (mut effect, bindings) = execution.statements(scope, body, &mut store)?;
        let mut values = Images::default();
        for write in &effect.writes {
            values
                .insert(Op::Now(write.symbol), store.value(&mut execution.builder(), write.symbol).at(span)?);
        }
        for Binding { param, value, span } in bindings.into_iter().rev() {
            let builder = &mut execution.builder();
            effect.put(builder, param, value).at(span)?;
            for image in values.values_mut() {
                image.value = builder.put(image.value, &[param], &[value]).at(span)?;
            }
        }
        let choices = std::mem::take(&mut execution.choices);
        let (modifies, body) = effect.formula(&mut execution.builder(), &values, &choices).at(span)?;
        let params = self.binders(&definition.params)?;
        Ok(Transition { name: definition.name.text.clone(), params, modifies, body })
    }
}

impl Execution<'_, '_> {
    fn builder(&mut self) -> Builder<'_> {
        Builder::new(&mut self.lowering.terms)
    }

    fn choose(&mut self, sort: Sort, span: Span) -> Result<Term> {
        if self.choices.len() == limits::VARIABLES {
            let message = format!("a transition may make at most {} free choices", limits::VARIABLES);
            return Err(Fault::new(TooLarge, span, message));
        }
        let number = SPARE + limits::VARIABLES + self.choices.len();
        let choice = self.lowering.terms.params(number, &[sort]).at(span)?[0];
        self.choices.push(choice);
        Ok(choice)
    }

    /// A branch, which leaves the store as it was.
    fn block(&mut self, outer: &Scope, statements: &[Statement], store: &mut Store) -> Result<Effect> {
        let before = store.len();
        let (mut effect, bindings) = self.statements(outer, statements, store)?;
        store.truncate(before);
        for Binding { param, value, span } in bindings.into_iter().rev() {
            effect.put(&mut self.builder(), param, value).at(span)?;
        }
        Ok(effect)
    }

    /// Their effect, in which the variables of their `let`s still stand.
    fn statements(
        &mut self,
        outer: &Scope,
        statements: &[Statement],
        store: &mut Store,
    ) -> Result<(Effect, Vec<Binding>)> {
        let mut scope = outer.clone();
        let mut effect = Effect::default();
        let mut bindings = Vec::new();
        for statement in statements {
            let (span, more) = match statement {
                Statement::Require { for_all, formula } => {
                    let guards = self.require(&scope, for_all, formula, store)?;
                    (formula.span, Effect { guards, writes: Vec::new() })
                }
                Statement::Let { variable, value } => {
                    bindings.push(self.bind(&mut scope, *variable, value, store)?);
                    continue;
                }
                Statement::Assign { target, for_all, args, value } => {
                    let write = self.assign(&scope, *target, for_all, args, value.as_ref(), store)?;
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
        Ok((effect, bindings))
    }

    /// The conjuncts as written, each under the variables that it has.
    fn require(
        &mut self,
        scope: &Scope,
        for_all: &[VariableId],
        formula: &Expr,
        store: &mut Store,
    ) -> Result<Vec<Term>> {
        let whole = self.lowering.quantifier(scope, true, for_all, formula, context())?;
        let parts = match formula.operands(Operator::And) {
            Some([_, _, ..]) => self.builder().distribute(whole).at(formula.span)?,
            _ => vec![whole],
        };
        parts.into_iter().map(|part| self.read(store, part, formula.span)).collect()
    }

    fn evaluate(&mut self, scope: &Scope, expr: &Expr, store: &mut Store) -> Result<Term> {
        let term = self.lowering.lower(scope, expr, context())?;
        self.read(store, term, expr.span)
    }

    /// A term as it is after the statements so far.
    fn read(&mut self, store: &mut Store, term: Term, span: Span) -> Result<Term> {
        if store.len() > 0 && !self.lowering.statement.derived.is_empty() {
            self.check_derived(store, term, span)?;
        }
        store.read(&mut self.builder(), term).at(span)
    }

    fn symbols_in(&mut self, term: Term, span: Span) -> Result<Vec<Symbol>> {
        let parts = self.builder().spend_on(term, |terms, part| terms.tense(part) > Tense::Rigid).at(span)?;
        let terms = &self.lowering.terms;
        let symbol = |part| if let Op::Now(symbol) = terms.node(part).op { Some(symbol) } else { None };
        Ok(parts.into_iter().filter_map(symbol).collect())
    }

    /// A derived relation has a value before the step and one after it, and none in between.
    fn check_derived(&mut self, store: &Store, term: Term, span: Span) -> Result<()> {
        let mut pending = self.symbols_in(term, span)?;
        pending.retain(|&symbol| self.lowering.is_derived(symbol));
        let Some(&read) = pending.first() else { return Ok(()) };
        let mut seen = HashSet::new();
        while let Some(symbol) = pending.pop() {
            if store.has(symbol) || !self.lowering.has_derived_formulas {
                let name = self.lowering.symbol_name(read);
                let message = format!("`{name}` is derived, and may have changed with an assignment above");
                let help = "read it before the assignments, or make it a `definition`";
                return Err(Fault::new(WrongState, span, message).help(help));
            }
            let derived = &self.lowering.statement.derived;
            if let Ok(position) = derived.binary_search_by_key(&symbol, |one| one.symbol)
                && seen.insert(symbol)
            {
                pending.extend(self.symbols_in(derived[position].formula, span)?);
            }
        }
        Ok(())
    }

    fn bind(
        &mut self,
        scope: &mut Scope,
        variable: VariableId,
        expr: &Expr,
        store: &mut Store,
    ) -> Result<Binding> {
        let value = self.evaluate(scope, expr, store)?;
        *scope = self.lowering.extend(scope, &[variable], expr.span)?;
        Ok(Binding { param: scope.params[scope.params.len() - 1], value, span: expr.span })
    }

    fn branches(
        &mut self,
        scope: &Scope,
        span: Span,
        condition: Option<&Expr>,
        blocks: [&[Statement]; 2],
        store: &mut Store,
    ) -> Result<Effect> {
        let holds = match condition {
            Some(condition) => self.evaluate(scope, condition, store)?,
            None => self.choose(Sort::BOOL, span)?,
        };
        let fails = self.builder().not(holds).at(span)?;
        let mut both = Effect::default();
        for (condition, block) in [holds, fails].into_iter().zip(blocks) {
            self.lowering.terms.spend(scope.locals.len()).at(span)?;
            let own = self.block(scope, block, store)?;
            let own = own.only_if(&mut self.builder(), condition).at(span)?;
            both.guards.extend(own.guards);
            both.writes.extend(own.writes);
        }
        Ok(both)
    }

    fn assigned(&self, Reference { id, span }: Reference<SymbolId>, store: &Store) -> Result<Symbol> {
        let symbol = self.lowering.symbol(id, span)?;
        let declared = &self.lowering.model[id];
        let problem = if declared.derived.is_some() {
            "it is derived, and changes by itself"
        } else if store.is_loose(symbol) {
            "a `*` above has already chosen its next value at many places"
        } else if !declared.mutable {
            "it is immutable"
        } else {
            return Ok(symbol);
        };
        Err(Fault::new(NotAssignable, span, format!("cannot assign to `{}`: {problem}", declared.name.text)))
    }

    fn assign(
        &mut self,
        outer: &Scope,
        target: Reference<SymbolId>,
        for_all: &[VariableId],
        args: &[Expr],
        value: Option<&Expr>,
        store: &mut Store,
    ) -> Result<Write> {
        let symbol = self.assigned(target, store)?;
        let span = target.span;
        let scope = self.lowering.extend(outer, for_all, span)?;
        let args = args.iter().map(|arg| self.evaluate(&scope, arg, store)).collect::<Result<Vec<_>>>()?;
        let value = match value {
            Some(value) => Some(self.evaluate(&scope, value, store)?),
            None if for_all.is_empty() => {
                let sort = self.lowering.terms.symbols()[symbol.0 as usize].result;
                Some(self.choose(sort, span)?)
            }
            None => None,
        };
        Write::new(&mut self.builder(), symbol, scope.params_beyond(outer), &args, value).at(span)
    }
}
