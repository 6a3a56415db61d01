//! Names that stand for terms: definitions, transitions, labels and `safety`. Each is expanded
//! once, when it is first needed, after those that it uses.

use std::collections::BTreeSet;

use kernel::{Binder, Definition, Op, Sort, Symbol, Tense, Term, Transition};

use super::Reader;
use super::lower::Context;
use super::mentions::Mentions;
use super::names::{Meaning, Scope};
use super::notes::Topic;
use super::parts::Claims;
use crate::diagnostic::{At, Fault, Result};
use crate::parse::ast::{self, Body, Declaration, Expr, Fact, Name, Role, Variable};
use crate::span::Span;
use crate::walk::{in_dependency_order, params_in, subterms_where};

pub(super) struct Macro<'a> {
    pub name: Name,
    pub block: Option<usize>,
    pub text: Text<'a>,
    pub expansion: Option<Expansion>,
    /// Known once it is expanded.
    pub mentions: Mentions,
}

#[derive(Clone)]
pub(super) enum Text<'a> {
    Definition(&'a ast::Definition),
    Conjunction(Vec<&'a ast::Formula>),
}

/// The scope of its terms: the parameters of its block, its own, and its own again as they are
/// read under `new`.
pub(super) struct Expansion {
    pub params: Vec<Binder>,
    /// Each transition in it stands for its body.
    pub bare: Term,
    /// Each transition in it stands for its body and its frame. A frame is as large as the
    /// vocabulary, so a transition gets this only when it is asked for.
    pub framed: Option<Term>,
    pub transition: Option<Transition>,
}

impl Expansion {
    /// For a term in which no transition stands.
    pub fn plain(params: Vec<Binder>, body: Term) -> Expansion {
        Expansion { params, bare: body, framed: Some(body), transition: None }
    }
}

impl Role {
    pub(super) fn context(self) -> Context {
        match self {
            Role::Axiom => Context::new("an axiom", Tense::Rigid),
            Role::Init => Context::new("an `init`", Tense::State),
            Role::Safety | Role::Invariant | Role::ProofInvariant => {
                Context::new("an invariant", Tense::State)
            }
            Role::Always | Role::Lemma => Context::new("a claim", Tense::Step),
            Role::Theorem(Tense::Rigid) => Context::new("a `zerostate` theorem", Tense::Rigid),
            Role::Theorem(tense) => Context::new("a theorem without `twostate`", tense).bare(),
        }
    }
}

impl<'a> Reader<'a> {
    pub fn declare_macros(&mut self, declarations: &[&'a Declaration]) -> Result<()> {
        let mut all = self.with_blocks(declarations.iter().copied());
        all.sort_by_key(|(_, block)| block.is_some());
        for (declaration, block) in all {
            match declaration {
                Declaration::Definition(definition) => {
                    self.declare_macro(&definition.name, block, Text::Definition(definition))?;
                }
                Declaration::Formula(formula @ ast::Formula { label: Some(label), .. }) => {
                    self.declare_macro(&self.label(label), block, Text::Conjunction(vec![formula]))?;
                }
                Declaration::Ghost(ghost) => self.bind(&ghost.name, Meaning::Later, block)?,
                Declaration::Fact(fact) => {
                    if let Fact::Witness { name, .. } | Fact::Defined { name, .. } = &**fact {
                        self.bind(name, Meaning::Later, block)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn declare_safety(&mut self, declarations: &[&'a Declaration]) -> Result<()> {
        let safety = declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Formula(formula) if formula.role == Role::Safety => Some(formula),
            _ => None,
        });
        let safety: Vec<_> = safety.collect();
        let span = safety.first().map_or(Span::default(), |formula| formula.body.span);
        self.declare_macro(&Name { text: "safety".into(), span }, None, Text::Conjunction(safety))
    }

    fn declare_macro(&mut self, name: &Name, block: Option<usize>, text: Text<'a>) -> Result<()> {
        // Finding what it needs looks at each parameter of its block.
        self.terms.spend(16 + block.map_or(0, |block| self.blocks[block].params.len())).at(name.span)?;
        self.macros.push(Macro {
            name: name.clone(),
            block,
            text,
            expansion: None,
            mentions: Mentions::default(),
        });
        self.bind(name, Meaning::Macro(self.macros.len() - 1), block)
    }

    /// Adds a macro that has no text.
    pub fn ready_macro(&mut self, name: &Name, block: Option<usize>, expansion: Expansion) -> Meaning {
        let text = Text::Conjunction(Vec::new());
        let mentions = Mentions::default();
        self.macros.push(Macro { name: name.clone(), block, text, expansion: Some(expansion), mentions });
        Meaning::Macro(self.macros.len() - 1)
    }

    pub fn is_unclaimed_invariant(&self, number: usize) -> bool {
        let Text::Conjunction(parts) = &self.macros[number].text else { return false };
        self.claims == Claims::NoOthers && parts.first().is_some_and(|part| part.role == Role::Invariant)
    }

    pub fn expansion(&self, number: usize) -> &Expansion {
        self.macros[number].expansion.as_ref().expect("a macro is expanded before what uses it")
    }

    /// What an expanded macro stands for, with or without the frames of transitions.
    pub fn body(&mut self, number: usize, framed: bool, span: Span) -> Result<Term> {
        let expansion =
            self.macros[number].expansion.as_mut().expect("a macro is expanded before what uses it");
        if framed && let (None, Some(transition)) = (expansion.framed, &expansion.transition) {
            let sorts: Vec<Sort> = transition.params.iter().map(|param| param.sort).collect();
            let params = self.terms.params(0, &sorts).at(span)?;
            expansion.framed =
                Some(kernel::step(&mut self.terms, &self.statement, transition, &params).at(span)?);
        }
        Ok(if framed { expansion.framed.unwrap_or(expansion.bare) } else { expansion.bare })
    }

    /// The positions of the parameters that a macro reads under `new`.
    pub fn used_under_new(&mut self, number: usize, framed: bool, span: Span) -> Result<Vec<usize>> {
        let body = self.body(number, framed, span)?;
        let outer = self.macros[number].block.map_or(0, |block| self.blocks[block].params.len());
        let first = outer + self.expansion(number).params.len();
        if self.terms.params_below(body) as usize <= first {
            return Ok(Vec::new());
        }
        Ok(params_in(&self.terms, &[body]).range(first..).map(|index| index - first).collect())
    }

    pub fn expand_all(&mut self) -> Result<()> {
        self.expand((0..self.macros.len()).collect())
    }

    /// Expands the macros that an expression uses, and returns its free names.
    pub fn expand_for<'e>(
        &mut self,
        scope: &'e Scope,
        variables: &'e [Variable],
        expr: &'e Expr,
    ) -> Result<Vec<(&'e Name, bool)>> {
        self.terms.spend(3 * (scope.locals.len() + variables.len())).at(expr.span)?;
        let free = expr
            .free_names(scope.names().chain(variables.iter().map(|variable| variable.name.text.as_str())));
        self.expand(self.unexpanded(scope.block, &free))?;
        Ok(free)
    }

    fn unexpanded(&self, block: Option<usize>, names: &[(&Name, bool)]) -> Vec<usize> {
        names
            .iter()
            .filter_map(|(name, _)| {
                if let Meaning::Macro(number) = self.meaning(block, &name.text)? {
                    Some(number)
                } else {
                    None
                }
            })
            .filter(|&number| self.macros[number].expansion.is_none())
            .collect()
    }

    pub fn expand(&mut self, wanted: Vec<usize>) -> Result<()> {
        let needs = |number: usize| {
            let Macro { block, text, expansion, .. } = &self.macros[number];
            let outer = block.map_or(&[][..], |block| &self.blocks[block].params);
            let bound = |own: &'a [Variable]| {
                outer
                    .iter()
                    .map(|param| param.name.as_str())
                    .chain(own.iter().map(|variable| variable.name.text.as_str()))
            };
            match text {
                _ if expansion.is_some() => Vec::new(),
                Text::Definition(definition) => {
                    self.unexpanded(*block, &definition.body.free_names(bound(&definition.params)))
                }
                Text::Conjunction(parts) => {
                    let unread = parts.iter().filter(|part| !self.formulas.contains_key(&part.body.span));
                    unread
                        .flat_map(|part| self.unexpanded(*block, &part.body.free_names(bound(&[]))))
                        .collect()
                }
            }
        };
        let order = in_dependency_order(wanted, needs).map_err(|number| {
            let name = &self.macros[number].name;
            Fault::new(name.span, format!("`{}` is defined in terms of itself", name.text))
                .help("definitions are inlined, so they cannot be recursive")
        })?;
        for number in order {
            if self.macros[number].expansion.is_none() {
                let scope = self.scope(self.macros[number].block)?;
                self.macros[number].expansion = Some(match self.macros[number].text.clone() {
                    Text::Definition(definition) => self.expand_definition(&scope, definition)?,
                    Text::Conjunction(parts) => {
                        let parts = parts.iter().map(|part| self.formula_line(&scope, part));
                        let parts = parts.collect::<Result<Vec<_>>>()?;
                        let all = self.terms.and(parts).at(self.macros[number].name.span)?;
                        Expansion::plain(Vec::new(), all)
                    }
                });
                self.macros[number].mentions = self.mentions_of_macro(number);
            }
        }
        Ok(())
    }

    fn expand_definition(&mut self, outer: &Scope, definition: &ast::Definition) -> Result<Expansion> {
        let name = definition.name.text.clone();
        let span = definition.name.span;
        let formula = match &definition.body {
            Body::Formula(formula) => formula,
            Body::Statements(all) => {
                return self.expand_statements(&definition.name, &definition.params, all);
            }
        };
        let sort = self.result_sort(outer.block, &definition.result)?;
        let params = self.parameters(outer, &definition.params, formula, sort)?;
        let is_old = definition.tense == Tense::Step && self.old_files.contains(&span.file);
        let single = self.extend(outer, &params, span)?;
        let own = single.params[outer.params.len()..].to_vec();
        let (scope, what) = match definition.tense {
            Tense::Rigid => (single.clone(), "a `zerostate` definition"),
            Tense::State => (single.clone(), "a definition without `twostate`"),
            // The older mypyvy passes arguments by value.
            Tense::Step if is_old => (single.clone(), "a step"),
            Tense::Step => (self.with_next_copies(&single, outer.locals.len(), span)?, "a step"),
        };
        let context = Context::new(what, definition.tense)
            .of_transition(definition.is_transition)
            .in_old_dialect(is_old);
        let bare = self.term(&scope, formula, Some(sort), context.bare())?;
        let modifies = definition.modifies.iter().map(|name| self.modified(name)).collect::<Result<_>>()?;
        if definition.is_transition {
            let body = self.with_one_copy(bare, &single, &own, span)?;
            let mut transition = Transition { name, params: params.clone(), modifies, body };
            if is_old {
                transition.body =
                    kernel::read_in_step(&mut self.terms, &self.statement, &transition, body).at(span)?;
            }
            self.check_modifies(definition, &transition)?;
            return Ok(Expansion { params, bare, framed: None, transition: Some(transition) });
        }
        let framed = match definition.tense {
            Tense::Step => self.term(&scope, formula, Some(sort), context)?,
            Tense::Rigid | Tense::State => bare,
        };
        let body = self.with_one_copy(framed, &single, &own, span)?;
        self.note_supplied(&single, &definition.name, body);
        let (used, [body]) = self.close(&single, [body], span)?;
        self.definitions.push(Definition { name, params: [used, params.clone()].concat(), body });
        let origin = self.origin(span, outer.block)?;
        self.origins.definitions.push(origin);
        Ok(Expansion { params, bare, framed: Some(framed), transition: None })
    }

    /// What a step of a trace names. As in mypyvy, a definition gets the frame of its own `modifies`.
    pub fn as_transition(&mut self, name: &Name) -> Result<Transition> {
        let refusal = || Fault::new(name.span, format!("`{}` is not a transition", name.text));
        let Meaning::Macro(number) = self.resolve(None, name, [].into_iter())? else { return Err(refusal()) };
        let Expansion { params, bare, transition, .. } = self.expansion(number);
        if let Some(transition) = transition.clone() {
            return self.terms.spend(transition.modifies.len()).at(name.span).map(|()| transition);
        }
        let params = params.clone();
        let bare = *bare;
        let definition = match self.macros[number].text {
            Text::Definition(definition) if self.terms.sort(bare) == Sort::BOOL => definition,
            _ => return Err(refusal()),
        };
        self.terms.spend(definition.modifies.len()).at(name.span)?;
        let modifies = definition.modifies.iter().map(|name| self.modified(name)).collect::<Result<_>>()?;
        let single = self.extend(&Scope::default(), &params, name.span)?;
        let body = self.with_one_copy(bare, &single, &single.params, name.span)?;
        Ok(Transition { name: name.text.clone(), params, modifies, body })
    }

    /// The body with each of its `own` parameters the same under `new` as outside it.
    fn with_one_copy(&mut self, body: Term, single: &Scope, own: &[Term], span: Span) -> Result<Term> {
        if self.terms.params_below(body) as usize <= single.params.len() {
            return Ok(body);
        }
        self.terms.substitute(body, &[&single.params, own].concat()).at(span)
    }

    pub fn is_derived(&self, symbol: Symbol) -> bool {
        self.statement.derived.binary_search_by_key(&symbol, |derived| derived.symbol).is_ok()
    }

    fn modified(&self, name: &Name) -> Result<Symbol> {
        let problem = match self.resolve(None, name, [].into_iter())? {
            Meaning::Symbol(symbol) if self.is_derived(symbol) => "is derived, so it changes by itself",
            Meaning::Symbol(symbol) if self.terms.symbols()[symbol.0 as usize].mutable => return Ok(symbol),
            _ => "is not a mutable symbol",
        };
        Err(Fault::new(name.span, format!("`{}` {problem}", name.text)).help("remove it from `modifies`"))
    }

    fn check_modifies(&mut self, written: &ast::Definition, transition: &Transition) -> Result<()> {
        let changing =
            subterms_where(&self.terms, [transition.body], |term| self.terms.tense(term) == Tense::Step);
        let visited = changing.iter().map(|&term| 1 + self.terms.node(term).args.len()).sum();
        self.terms.spend(visited).at(written.name.span)?;
        let next = |term| if let Op::Next(symbol) = self.terms.node(term).op { Some(symbol) } else { None };
        let updated: BTreeSet<Symbol> = changing.into_iter().filter_map(next).collect();
        let modified: BTreeSet<&Symbol> = transition.modifies.iter().collect();
        let is_framed = |symbol: &&Symbol| !modified.contains(symbol) && !self.is_derived(**symbol);
        if let Some(symbol) = updated.iter().find(is_framed) {
            let name = &self.terms.symbols()[symbol.0 as usize].name;
            let message =
                format!("`{}` speaks of `{name}` in the next state, but does not modify it", transition.name);
            return Err(Fault::new(written.name.span, message).help(format!("add `{name}` to `modifies`")));
        }
        for (name, symbol) in written.modifies.iter().zip(&transition.modifies) {
            if !updated.contains(symbol) {
                let message = format!("`{}` lets `{}` change to any value", transition.name, name.text);
                self.notes.add(Topic::Unconstrained, Fault::new(name.span, message));
            }
        }
        Ok(())
    }
}
