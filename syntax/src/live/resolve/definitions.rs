//! Names that stand for terms: definitions, transitions, labels and `safety`.
//!
//! Each is resolved once, when it is first needed, after those that it uses. Only then are the sorts of its
//! parameters known, since they may be left out.

use std::collections::BTreeSet;

use super::Resolver;
use super::names::Meaning;
use super::parts::Claims;
use super::scope::Scope;
use crate::live::parse::ast::{self, Declaration, FreeName};
use crate::source::DiagnosticKind::NotAssignable;
use crate::source::{Fault, Result, Span};
use crate::typed::{
    Body, Callee, Definition, DefinitionId, Expr, ExprKind, Name, PropertyId, Reference, Sort, SymbolId,
    Tense, VariableId,
};
use crate::walk::in_dependency_order;

#[derive(Default)]
pub(super) struct Definitions<'a> {
    pub declared: Vec<Declared<'a>>,
    /// Numbered like the model's definitions.
    dependencies: Vec<Dependencies>,
}

pub(super) struct Declared<'a> {
    pub name: Name,
    pub block: Option<PropertyId>,
    pub text: Text<'a>,
    pub resolved: Option<DefinitionId>,
    /// Whether the primes in it have been noted.
    pub is_noted: bool,
}

#[derive(Clone)]
pub(super) enum Text<'a> {
    Definition(&'a ast::Definition),
    Conjunction(Vec<&'a ast::Formula>),
}

/// What a term depends on, itself or through definitions.
#[derive(Default)]
pub(super) struct Dependencies {
    pub state: bool,
    /// Of its proof block. Their ids are in the block's order.
    pub variables: BTreeSet<VariableId>,
}

impl<'a> Resolver<'a> {
    /// Also reserves the names of facts' symbols.
    pub fn declare_definitions(&mut self, declarations: &[&'a Declaration]) -> Result<()> {
        let mut all = self.names.with_blocks(declarations.iter().copied());
        all.sort_by_key(|(_, block)| block.is_some());
        for (declaration, block) in all {
            match declaration {
                Declaration::Definition(definition) => {
                    self.declare_definition(definition.name.clone(), block, Text::Definition(definition))?;
                }
                Declaration::Formula(formula @ ast::Formula { label: Some(label), .. }) => {
                    self.declare_definition(self.label(label), block, Text::Conjunction(vec![formula]))?;
                }
                Declaration::Ghost(ghost) => self.bind(&ghost.name, Meaning::Later, block)?,
                Declaration::Fact(fact) => {
                    if let ast::Fact::Witness { name, .. } | ast::Fact::Defined { name, .. } = &**fact {
                        self.bind(name, Meaning::Later, block)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The word `safety` stands for all those lines together.
    pub fn declare_safety(&mut self, declarations: &[&'a Declaration]) -> Result<()> {
        let lines = declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Formula(formula) if formula.role == ast::Role::Safety => Some(formula),
            _ => None,
        });
        let lines: Vec<_> = lines.collect();
        let span = lines.first().map_or(Span::default(), |formula| formula.body.span);
        self.declare_definition(Name { text: "safety".into(), span }, None, Text::Conjunction(lines))
    }

    pub fn declare_definition(
        &mut self,
        name: Name,
        block: Option<PropertyId>,
        text: Text<'a>,
    ) -> Result<()> {
        self.bind(&name, Meaning::Definition(self.definitions.declared.len()), block)?;
        self.definitions.declared.push(Declared { name, block, text, resolved: None, is_noted: false });
        Ok(())
    }

    /// Gives a name that is reserved a definition that has no text.
    pub fn define(&mut self, definition: Definition) -> Result<DefinitionId> {
        let name = definition.name.clone();
        let block = definition.block;
        let id = self.add_definition(definition)?;
        self.names.rebind(&name, Meaning::Definition(self.definitions.declared.len()), block);
        let text = Text::Conjunction(Vec::new());
        self.definitions.declared.push(Declared { name, block, text, resolved: Some(id), is_noted: false });
        Ok(id)
    }

    pub fn is_unclaimed_invariant(&self, number: usize) -> bool {
        let Text::Conjunction(parts) = &self.definitions.declared[number].text else { return false };
        self.claims == Claims::NoOthers && parts.first().is_some_and(|part| part.role == ast::Role::Invariant)
    }

    pub fn definition(&mut self, number: usize) -> Result<DefinitionId> {
        if self.definitions.declared[number].resolved.is_none() {
            self.resolve_definitions(vec![number])?;
        }
        Ok(self.definitions.declared[number].resolved.expect("it has just been resolved"))
    }

    pub fn resolve_all_definitions(&mut self) -> Result<()> {
        self.resolve_definitions((0..self.definitions.declared.len()).collect())
    }

    pub fn resolve_definitions_among(&mut self, block: Option<PropertyId>, names: &[FreeName]) -> Result<()> {
        self.resolve_definitions(self.unresolved(block, names))
    }

    fn unresolved(&self, block: Option<PropertyId>, names: &[FreeName]) -> Vec<usize> {
        let mut numbers = Vec::new();
        for FreeName { name, .. } in names {
            if let Some(Meaning::Definition(number)) = self.names.meaning(block, &name.text)
                && self.definitions.declared[number].resolved.is_none()
                && self.variable(&Scope::of(block), &name.text).is_none()
            {
                numbers.push(number);
            }
        }
        numbers
    }

    /// The definitions that one uses, as far as they are not resolved.
    fn needs(&self, number: usize) -> Vec<usize> {
        let Declared { block, text, .. } = &self.definitions.declared[number];
        match text {
            Text::Definition(definition) => {
                let params = definition.params.iter().map(|param| param.name.text.as_str());
                self.unresolved(*block, &definition.body.free_names(params))
            }
            Text::Conjunction(parts) => {
                let unread = parts.iter().filter(|part| !self.formulas.contains_key(&part.body.span));
                unread.flat_map(|part| self.unresolved(*block, &part.body.free_names([]))).collect()
            }
        }
    }

    fn resolve_definitions(&mut self, mut wanted: Vec<usize>) -> Result<()> {
        wanted.retain(|&number| self.definitions.declared[number].resolved.is_none());
        let order = in_dependency_order(wanted, |number| self.needs(number)).map_err(|number| {
            let name = &self.definitions.declared[number].name;
            Fault::recursive(&name.text, name.span)
        })?;
        for number in order {
            let Declared { name, block, text, .. } = &self.definitions.declared[number];
            let name = name.clone();
            let block = *block;
            let definition = match text.clone() {
                Text::Definition(written) => self.resolve_definition(written, block)?,
                Text::Conjunction(parts) => {
                    let lines =
                        parts.iter().map(|part| self.formula_line(part, block)).collect::<Result<_>>()?;
                    Definition {
                        name,
                        block,
                        params: Vec::new(),
                        result: Sort::Bool,
                        body: Body::Formulas(lines),
                    }
                }
            };
            self.definitions.declared[number].resolved = Some(self.add_definition(definition)?);
        }
        Ok(())
    }

    fn resolve_definition(
        &mut self,
        written: &'a ast::Definition,
        block: Option<PropertyId>,
    ) -> Result<Definition> {
        let name = written.name.clone();
        let result = self.names.result_sort(block, written.result.as_ref())?;
        let formula = match &written.body {
            ast::Body::Formula(formula) => formula,
            ast::Body::Statements(statements) => {
                let (params, statements) = self.statements(&name, &written.params, statements)?;
                return Ok(Definition { name, block, params, result, body: Body::Statements(statements) });
            }
        };
        let mut scope = Scope::of(block);
        scope.of_transition = written.is_transition;
        let (params, mut term) = self.with_params(&mut scope, &written.params, formula, Some(result))?;
        if written.tense == Tense::Step {
            term = self.in_its_dialect(term);
        }
        let modifies = written.modifies.iter().map(|name| self.modified(name)).collect::<Result<_>>()?;
        let body = if written.is_transition {
            Body::Transition { modifies, formula: term }
        } else {
            Body::Term { tense: written.tense, modifies, term }
        };
        Ok(Definition { name, block, params, result, body })
    }

    fn modified(&mut self, name: &Name) -> Result<Reference<SymbolId>> {
        match self.symbol(name, |_| Vec::new())? {
            Some(id) => Ok(Reference { id, span: name.span }),
            None => {
                Err(Fault::new(NotAssignable, name.span, format!("`{}` is not a mutable symbol", name.text))
                    .help("remove it from `modifies`"))
            }
        }
    }

    /// The symbol that a name of the file is; `None` if it is something else. See [`Resolver::callee`].
    pub fn symbol(
        &mut self,
        name: &Name,
        variables: impl FnOnce(&Self) -> Vec<String>,
    ) -> Result<Option<SymbolId>> {
        // It may be the very definition that is being resolved.
        if let Some(Meaning::Definition(_)) = self.names.meaning(None, &name.text) {
            return Ok(None);
        }
        Ok(match self.callee(None, name, variables)? {
            Callee::Symbol(id) => Some(id),
            Callee::Value(..) | Callee::Definition(_) => None,
        })
    }

    fn add_definition(&mut self, definition: Definition) -> Result<DefinitionId> {
        let block = definition.block;
        let span = definition.name.span;
        let id = self.model.add_definition(definition);
        let (dependencies, work) = match self.model[id].body {
            // Its frame depends on the state even if its body does not.
            Body::Transition { .. } | Body::Statements(_) => {
                (Dependencies { state: true, variables: BTreeSet::new() }, 0)
            }
            _ => self.dependencies(block, &self.model.body_exprs(id)),
        };
        self.definitions.dependencies.push(dependencies);
        self.spend(work, span)?;
        Ok(id)
    }

    pub fn depends_on_state(&self, id: DefinitionId) -> bool {
        self.definitions.dependencies[id.index()].state
    }

    /// What the expressions depend on, and the work of finding that.
    pub fn dependencies(&self, block: Option<PropertyId>, exprs: &[&Expr]) -> (Dependencies, usize) {
        let block = block.map(|block| &self.names.blocks[block.index()]);
        let is_of_block = |id: &VariableId| {
            block.is_some_and(|block| block.params.binary_search(id).is_ok() || block.fixed.contains(id))
        };
        let mut found = Dependencies::default();
        let mut used = BTreeSet::new();
        for expr in exprs {
            expr.walk(&mut |part| match &*part.kind {
                ExprKind::Variable { variable, .. } if is_of_block(&variable.id) => {
                    found.variables.insert(variable.id);
                }
                ExprKind::Apply { callee, .. } => match callee.id {
                    Callee::Symbol(id) => found.state |= self.model[id].mutable,
                    Callee::Value(..) => {}
                    Callee::Definition(id) => {
                        used.insert(id);
                    }
                },
                ExprKind::Operator(operator, _) => found.state |= operator.is_temporal(),
                ExprKind::Enabled(_) => found.state = true,
                _ => {}
            });
        }
        let mut work = 0;
        for id in used {
            let inherited = &self.definitions.dependencies[id.index()];
            found.state |= inherited.state;
            found.variables.extend(&inherited.variables);
            work += 2 * inherited.variables.len();
        }
        (found, work)
    }
}
