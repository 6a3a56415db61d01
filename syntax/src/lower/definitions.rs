//! Definitions and transitions. Each is expanded once, when it is first needed, after those that it uses.

use std::collections::BTreeSet;

use kernel::{Definition, Op, Sort, Symbol, Tense, Term, Transition};

use super::Lowering;
use super::context::Context;
use super::mentions::Mentions;
use super::scope::Scope;
use crate::source::DiagnosticKind::{NotAssignable, UnconstrainedChange, UndeclaredChange, UnknownReference};
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, Body, Callee, DefinitionId, Expr, ExprKind, Reference, SymbolId};
use crate::walk::{in_dependency_order, params_in, subterms_where};

const EXPANDED: &str = "a definition is expanded before what uses it";

/// The scope of its terms: the variables of its block, its parameters, and those again as they are
/// read in the next state.
pub(super) struct Expansion {
    /// Each transition in it stands for its body.
    pub bare: Term,
    /// Each transition in it stands for its body and its frame. A frame is as large as the
    /// vocabulary, so a transition gets this only when it is asked for.
    framed: Option<Term>,
    pub transition: Option<Transition>,
    pub mentions: Mentions,
}

impl Expansion {
    /// For a term in which no transition stands.
    fn plain(body: Term) -> Expansion {
        Expansion { bare: body, framed: Some(body), transition: None, mentions: Mentions::default() }
    }

    fn of_transition(id: DefinitionId, bare: Term, transition: Transition) -> Expansion {
        Expansion { bare, framed: None, transition: Some(transition), mentions: Mentions::of_transition(id) }
    }
}

impl Lowering<'_> {
    pub fn expansion(&self, id: DefinitionId) -> &Expansion {
        self.expansions[id.index()].as_ref().expect(EXPANDED)
    }

    /// What an expanded definition stands for, with or without the frames of transitions.
    pub fn body(&mut self, id: DefinitionId, framed: bool, span: Span) -> Result<Term> {
        let expansion = self.expansions[id.index()].as_mut().expect(EXPANDED);
        if !framed {
            return Ok(expansion.bare);
        }
        if let (None, Some(transition)) = (expansion.framed, &expansion.transition) {
            let sorts: Vec<Sort> = transition.params.iter().map(|param| param.sort).collect();
            let params = self.terms.params(0, &sorts).at(span)?;
            expansion.framed =
                Some(kernel::step(&mut self.terms, &self.statement, transition, &params).at(span)?);
        }
        Ok(expansion.framed.unwrap_or(expansion.bare))
    }

    /// The positions of the parameters that a definition reads in the next state.
    pub fn used_in_next_state(&mut self, id: DefinitionId, framed: bool, span: Span) -> Result<Vec<usize>> {
        let body = self.body(id, framed, span)?;
        let definition = &self.model[id];
        let first = self.block_variables(definition.block).len() + definition.params.len();
        if self.terms.params_below(body) as usize <= first {
            return Ok(Vec::new());
        }
        Ok(params_in(&self.terms, &[body]).range(first..).map(|index| index - first).collect())
    }

    /// An unused definition may be at fault too, and a printer may use it.
    pub fn expand_all(&mut self) -> Result<()> {
        self.expand((0..self.expansions.len() as u32).map(DefinitionId).collect())
    }

    /// Expands the definitions that an expression uses.
    pub fn expand_for(&mut self, expr: &Expr) -> Result<()> {
        self.expand(self.unexpanded(&[expr]))
    }

    fn unexpanded(&self, exprs: &[&Expr]) -> Vec<DefinitionId> {
        let mut found = Vec::new();
        for expr in exprs {
            expr.walk(&mut |part| {
                if let ExprKind::Apply { callee: Reference { id: Callee::Definition(id), .. }, .. } =
                    *part.kind
                    && self.expansions[id.index()].is_none()
                {
                    found.push(id);
                }
            });
        }
        found
    }

    pub fn expand(&mut self, mut wanted: Vec<DefinitionId>) -> Result<()> {
        wanted.retain(|id| self.expansions[id.index()].is_none());
        let order = in_dependency_order(wanted, |id| self.unexpanded(&self.model.body_exprs(id)))
            .map_err(|id| Fault::recursive(&self.model[id].name.text, self.model[id].name.span))?;
        for id in order {
            self.expansions[id.index()] = Some(self.expand_one(id)?);
        }
        Ok(())
    }

    fn expand_one(&mut self, id: DefinitionId) -> Result<Expansion> {
        let definition = &self.model[id];
        let span = definition.name.span;
        let outer = self.scope(definition.block)?;
        let scope = self.extend(&outer, &definition.params, span)?;
        match &definition.body {
            Body::Term { tense, modifies, term } => {
                let expansion = self.expand_term(&scope, definition, *tense, term)?;
                self.modified(modifies)?;
                Ok(expansion)
            }
            Body::Transition { modifies, formula } => self.expand_transition(&scope, id, modifies, formula),
            Body::Statements(statements) => {
                let transition = self.execute(&scope, definition, statements)?;
                Ok(Expansion::of_transition(id, transition.body, transition))
            }
            Body::Formulas(formulas) => {
                let parts = formulas.iter().map(|&id| self.open_formula(id)).collect::<Result<Vec<_>>>()?;
                Ok(Expansion::plain(self.terms.and(parts).at(span)?))
            }
            Body::Shorthand(term) => {
                let body = self.lower(&scope, term, Context::new("a fact", Tense::State))?;
                self.record_supplied(&scope, definition, body);
                Ok(Expansion::plain(body))
            }
        }
    }

    /// The scope of a two-state body, in which each parameter has a second meaning unless it is passed by value.
    fn step_scope(&mut self, scope: &Scope, body: &Expr, span: Span) -> Result<Scope> {
        if is_from_next(body) { self.inside(scope, span) } else { self.with_next_copies(scope, span) }
    }

    fn expand_term(
        &mut self,
        scope: &Scope,
        definition: &typed::Definition,
        tense: Tense,
        term: &Expr,
    ) -> Result<Expansion> {
        let span = definition.name.span;
        let (inner, what) = match tense {
            Tense::Rigid => (scope.clone(), "a `zerostate` definition"),
            Tense::State => (scope.clone(), "a definition without `twostate`"),
            Tense::Step => (self.step_scope(scope, term, span)?, "a step"),
        };
        let context = Context::new(what, tense);
        let bare = self.lower(&inner, term, context.without_frames())?;
        let framed = if tense == Tense::Step { self.lower(&inner, term, context)? } else { bare };

        let body = self.with_one_copy(scope, framed, span)?;
        self.record_supplied(scope, definition, body);
        let (mut params, [body]) = self.close(scope, [body], span)?;
        params.extend(self.binders(&definition.params)?);
        self.definitions.push(Definition { name: definition.name.text.clone(), params, body });
        let origin = self.origin(span, scope.block)?;
        self.origins.definitions.push(origin);
        Ok(Expansion { bare, framed: Some(framed), transition: None, mentions: self.mentions(term) })
    }

    fn expand_transition(
        &mut self,
        scope: &Scope,
        id: DefinitionId,
        modifies: &[Reference<SymbolId>],
        formula: &Expr,
    ) -> Result<Expansion> {
        let definition = &self.model[id];
        let span = definition.name.span;
        let inner = self.step_scope(scope, formula, span)?;
        let bare = self.lower(&inner, formula, Context::new("a step", Tense::Step).without_frames())?;
        let mut transition = Transition {
            name: definition.name.text.clone(),
            params: self.binders(&definition.params)?,
            modifies: self.modified(modifies)?,
            body: self.with_one_copy(scope, bare, span)?,
        };
        if is_from_next(formula) {
            transition.body =
                kernel::read_in_step(&mut self.terms, &self.statement, &transition, transition.body)
                    .at(span)?;
        }
        self.check_modifies(&transition, modifies, span)?;
        Ok(Expansion::of_transition(id, bare, transition))
    }

    /// What a step of a trace names. As in mypyvy, a definition gets the frame of its own `modifies`.
    pub fn as_transition(&mut self, Reference { id, span }: Reference<DefinitionId>) -> Result<Transition> {
        if let Some(transition) = self.expansion(id).transition.clone() {
            self.terms.spend(transition.modifies.len()).at(span)?;
            return Ok(transition);
        }
        let definition = &self.model[id];
        let Body::Term { modifies, .. } = &definition.body else { return Err(self.no_transition(id, span)) };
        self.terms.spend(modifies.len()).at(span)?;
        let scope = self.extend(&Scope::default(), &definition.params, span)?;
        Ok(Transition {
            name: definition.name.text.clone(),
            params: self.binders(&definition.params)?,
            modifies: self.modified(modifies)?,
            body: self.with_one_copy(&scope, self.expansion(id).bare, span)?,
        })
    }

    /// The number that the statement has for a transition.
    pub fn transition_number(&self, Reference { id, span }: Reference<DefinitionId>) -> Result<usize> {
        self.transition_numbers.get(&id).copied().ok_or_else(|| self.no_transition(id, span))
    }

    pub fn no_transition(&self, id: DefinitionId, span: Span) -> Fault {
        Fault::new(UnknownReference, span, format!("`{}` is not a transition", self.model[id].name.text))
    }

    /// The body with each parameter the same in the next state as in this one.
    fn with_one_copy(&mut self, scope: &Scope, body: Term, span: Span) -> Result<Term> {
        if self.terms.params_below(body) as usize <= scope.params.len() {
            return Ok(body);
        }
        let own = &scope.params[self.block_variables(scope.block).len()..];
        self.terms.substitute(body, &[&scope.params, own].concat()).at(span)
    }

    fn record_supplied(&mut self, scope: &Scope, definition: &typed::Definition, body: Term) {
        let Some(block) = scope.block else { return };
        let used = self.used_of_block(scope, &[body]).into_iter().map(|position| position as u32).collect();
        let key = (self.blocks[block.index()].name.clone(), definition.name.text.clone());
        self.origins.supplied.insert(key, used);
    }

    fn modified(&self, modifies: &[Reference<SymbolId>]) -> Result<Vec<Symbol>> {
        let mut symbols = Vec::new();
        for &Reference { id, span } in modifies {
            let typed::Symbol { name, mutable, derived, .. } = &self.model[id];
            if derived.is_some() || !mutable {
                let problem = if derived.is_some() {
                    "is derived, so it changes by itself"
                } else {
                    "is not a mutable symbol"
                };
                let fault = Fault::new(NotAssignable, span, format!("`{}` {problem}", name.text));
                return Err(fault.help("remove it from `modifies`"));
            }
            symbols.push(self.symbol(id, span)?);
        }
        Ok(symbols)
    }

    fn check_modifies(
        &mut self,
        transition: &Transition,
        written: &[Reference<SymbolId>],
        span: Span,
    ) -> Result<()> {
        let changing =
            subterms_where(&self.terms, [transition.body], |term| self.terms.tense(term) == Tense::Step);
        let visited = changing.iter().map(|&term| 1 + self.terms.node(term).args.len()).sum();
        self.terms.spend(visited).at(span)?;
        let next = |term| if let Op::Next(symbol) = self.terms.node(term).op { Some(symbol) } else { None };
        let updated: BTreeSet<Symbol> = changing.into_iter().filter_map(next).collect();
        let modified: BTreeSet<&Symbol> = transition.modifies.iter().collect();
        let is_framed = |symbol: &&Symbol| !modified.contains(symbol) && !self.is_derived(**symbol);
        if let Some(&symbol) = updated.iter().find(is_framed) {
            let name = self.symbol_name(symbol);
            let message =
                format!("`{}` speaks of `{name}` in the next state, but does not modify it", transition.name);
            return Err(
                Fault::new(UndeclaredChange, span, message).help(format!("add `{name}` to `modifies`"))
            );
        }
        for (reference, &symbol) in written.iter().zip(&transition.modifies) {
            if !updated.contains(&symbol) {
                let message =
                    format!("`{}` lets `{}` change to any value", transition.name, self.symbol_name(symbol));
                self.notes.add(Fault::new(UnconstrainedChange, reference.span, message));
            }
        }
        Ok(())
    }
}

fn is_from_next(body: &Expr) -> bool {
    matches!(*body.kind, ExprKind::FromNext(_))
}
