//! The variables in scope, and the lists that declare them.

use foldhash::{HashMap, HashSet};
use kernel::limits;
use printer::is_capital;

use super::Resolver;
use super::names::Meaning;
use crate::live::parse::ast;
use crate::source::DiagnosticKind::{AmbiguousName, MissingSort, SortMismatch, TooLarge, WrongCount};
use crate::source::{Fault, Result, counted};
use crate::typed::{Name, PropertyId, Side, Sort, Variable, VariableId};

/// A stack of variables, on top of those of a proof block.
#[derive(Default)]
pub(super) struct Scope<'a> {
    /// The proof block whose names and variables are visible.
    pub block: Option<PropertyId>,
    /// In the formula of a transition.
    pub of_transition: bool,
    stack: Vec<&'a str>,
    /// Innermost last.
    by_name: HashMap<&'a str, Vec<VariableId>>,
}

impl<'a> Scope<'a> {
    pub fn of(block: Option<PropertyId>) -> Scope<'a> {
        Scope { block, ..Scope::default() }
    }

    pub fn push(&mut self, name: &'a Name, variable: VariableId) {
        self.stack.push(&name.text);
        self.by_name.entry(&name.text).or_default().push(variable);
    }

    pub fn extend(&mut self, written: &'a [ast::Variable], variables: &[VariableId]) {
        for (written, &variable) in written.iter().zip(variables) {
            self.push(&written.name, variable);
        }
    }

    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Forgets the variables that were added since it had this depth.
    pub fn truncate(&mut self, depth: usize) {
        for name in self.stack.drain(depth..) {
            self.by_name.entry(name).or_default().pop();
        }
    }

    /// A variable of the stack, and not of the block.
    pub fn own(&self, name: &str) -> Option<VariableId> {
        self.by_name.get(name)?.last().copied()
    }
}

impl Resolver<'_> {
    pub fn variable(&self, scope: &Scope, name: &str) -> Option<VariableId> {
        scope.own(name).or_else(|| self.names.blocks[scope.block?.index()].variables.get(name).copied())
    }

    pub fn variable_names(&self, scope: &Scope) -> Vec<String> {
        let of_block = scope.block.iter().flat_map(|block| self.names.blocks[block.index()].variables.keys());
        scope.stack.iter().map(|name| name.to_string()).chain(of_block.cloned()).collect()
    }

    /// Those of the `free` names that are in capitals and that nothing declares, each once. It stops
    /// when there are more than one scope may have.
    pub fn capitals<'n>(&self, scope: &Scope, free: &[ast::FreeName<'n>]) -> Vec<&'n Name> {
        let mut seen = HashSet::default();
        let is_implicit = |name: &&'n Name| {
            is_capital(&name.text)
                && self.variable(scope, &name.text).is_none()
                && self.names.meaning(scope.block, &name.text).is_none()
                && seen.insert(&name.text)
        };
        let bare = free.iter().filter(|free| !free.is_applied).map(|free| free.name);
        bare.filter(is_implicit).take(limits::VARIABLES + 1).collect()
    }

    /// As in mypyvy, a variable may hide another, but not a symbol of the system. Only its own
    /// file counts, so that adding a symbol never breaks an included one.
    pub fn check_variables<'n>(&self, names: impl IntoIterator<Item = &'n Name>) -> Result<()> {
        let mut seen = HashMap::default();
        for (index, name) in names.into_iter().enumerate() {
            if index == limits::VARIABLES {
                return Err(Fault::new(TooLarge, name.span, format!("more than {index} variables")));
            }
            if let Some(earlier) = seen.insert(&name.text, name.span) {
                return Err(self.declared_twice(name, earlier));
            }
            if let Some(&(Meaning::Symbol(symbol), declared)) = self.names.globals.terms.get(&name.text)
                && self.model[symbol].side == Side::Statement
                && declared.file == name.span.file
            {
                let message = format!("the variable `{}` would hide the symbol of that name", name.text);
                return Err(Fault::new(AmbiguousName, name.span, message).help("rename the variable"));
            }
        }
        Ok(())
    }

    pub fn add_variable(&mut self, name: &Name, sort: Sort, written_sort: Option<&Name>) -> VariableId {
        let sort_span = written_sort.unwrap_or(name).span;
        self.model.add_variable(Variable { name: name.clone(), sort, sort_span })
    }

    /// Variables that must be written with their sorts. They are in no scope yet.
    pub fn sorted(
        &mut self,
        block: Option<PropertyId>,
        written: &[ast::Variable],
    ) -> Result<Vec<VariableId>> {
        self.check_variables(written.iter().map(|variable| &variable.name))?;
        let mut variables = Vec::new();
        for ast::Variable { name, sort } in written {
            let Some(sort) = sort else {
                let message = format!("`{0}` needs a sort here, as in `{0}: node`", name.text);
                return Err(Fault::new(MissingSort, name.span, message));
            };
            variables.push(self.add_variable(name, self.names.sort(block, sort)?, Some(sort)));
        }
        Ok(variables)
    }

    /// Variables for the `declared` parameters of `owner`, if any are written. They are in no scope yet.
    pub fn renamed(
        &mut self,
        block: Option<PropertyId>,
        owner: &Name,
        written: &[ast::Variable],
        declared: &[VariableId],
    ) -> Result<Vec<VariableId>> {
        self.check_variables(written.iter().map(|variable| &variable.name))?;
        if !written.is_empty() {
            check_parameter_count(owner, declared.len(), written.len())?;
        }
        let mut variables = Vec::new();
        for (ast::Variable { name, sort }, &param) in written.iter().zip(declared) {
            let expected = self.model[param].sort;
            if let Some(sort) = sort
                && self.names.sort(block, sort)? != expected
            {
                let message = format!(
                    "this parameter of `{}` has sort `{}`",
                    owner.text,
                    self.model.sort_name(expected)
                );
                return Err(Fault::new(SortMismatch, sort.span, message));
            }
            variables.push(self.add_variable(name, expected, sort.as_ref()));
        }
        Ok(variables)
    }
}

pub(super) fn check_parameter_count(owner: &Name, declared: usize, written: usize) -> Result<()> {
    if declared == written {
        return Ok(());
    }
    let message = format!("`{}` has {}, but {written} here", owner.text, counted(declared, "parameter"));
    Err(Fault::new(WrongCount, owner.span, message))
}
