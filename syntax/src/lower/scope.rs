//! The terms that variables stand for.

use std::collections::HashSet;

use kernel::{Binder, Sort, Term, limits};
use printer::fresh;

use super::Lowering;
use crate::model::PHASE_INFIX;
use crate::source::DiagnosticKind::TooLarge;
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, PropertyId, VariableId};
use crate::walk::{params, params_in};

/// A variable in scope.
#[derive(Clone)]
pub(super) struct Local {
    /// `None` for a parameter that has no name here.
    pub variable: Option<VariableId>,
    pub now: Term,
    /// What it means in the next state. It differs from `now` for the parameter of a two-state
    /// definition, and for an aggregated variable in a hint.
    pub next: Term,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The proof block whose variables are the first `Param`s.
    pub block: Option<PropertyId>,
    pub locals: Vec<Local>,
    /// The `Param`s in use.
    pub params: Vec<Term>,
}

impl Scope {
    pub fn local(&self, variable: VariableId) -> Option<&Local> {
        self.locals.iter().rev().find(|local| local.variable == Some(variable))
    }

    /// The `Param`s that it has beyond those of a scope around it.
    pub fn params_beyond(&self, outer: &Scope) -> &[Term] {
        &self.params[outer.params.len()..]
    }
}

/// What a property's proof is about: the property, or with `fix` a lemma that has more parameters.
pub(super) struct Block {
    pub name: String,
    pub variables: Vec<VariableId>,
    /// The name of the argument that has its `pending` lines: its own, or if it has phases that of a further one.
    pub pending_name: String,
    pub phase_names: Vec<String>,
}

impl Block {
    pub fn all(model: &typed::Model) -> Vec<Block> {
        let mut names: HashSet<String> =
            model.properties.iter().map(|property| property.name.text.clone()).collect();
        let mut new_name = |wanted: String| {
            let name = fresh(&wanted, |name| names.contains(name));
            names.insert(name.clone());
            name
        };
        let mut blocks = Vec::new();
        for property in &model.properties {
            let mut name = property.name.text.clone();
            let mut variables = property.all_params();
            if let Some(typed::Argument { fix: Some(fix), .. }) = &property.argument {
                name = new_name(format!("{name}_fixed"));
                variables.extend(&fix.variables);
            }
            // Search numbers the phases that it finds, so a bare number is left to it.
            let mut phase_names = Vec::new();
            for (number, phase) in (1..).zip(property.argument.iter().flat_map(|argument| &argument.phases)) {
                let ending =
                    phase.label.as_ref().map_or(format!("{number}_written"), |label| label.text.clone());
                phase_names.push(new_name(format!("{name}{PHASE_INFIX}{ending}")));
            }
            let pending_name = if phase_names.is_empty() {
                name.clone()
            } else {
                new_name(format!("{name}{PHASE_INFIX}0_pending"))
            };
            blocks.push(Block { name, variables, pending_name, phase_names });
        }
        blocks
    }
}

impl Lowering<'_> {
    pub fn block_variables(&self, block: Option<PropertyId>) -> &[VariableId] {
        block.map_or(&[], |block| &self.blocks[block.index()].variables)
    }

    /// The scope at the top of the model or of a proof block.
    pub fn scope(&mut self, block: Option<PropertyId>) -> Result<Scope> {
        let Some(property) = block else { return Ok(Scope::default()) };
        let variables = self.block_variables(block).to_vec();
        self.extend(&Scope { block, ..Scope::default() }, &variables, self.model[property].name.span)
    }

    /// A copy of the scope, to add variables to.
    pub fn inside(&mut self, scope: &Scope, span: Span) -> Result<Scope> {
        self.terms.spend(scope.locals.len()).at(span)?;
        Ok(scope.clone())
    }

    /// The scope with the variables as its next `Param`s.
    pub fn extend(&mut self, scope: &Scope, variables: &[VariableId], span: Span) -> Result<Scope> {
        let mut inner = self.extend_unnamed(scope, &self.sorts_of(variables)?, span)?;
        for (local, &variable) in inner.locals[scope.locals.len()..].iter_mut().zip(variables) {
            local.variable = Some(variable);
        }
        Ok(inner)
    }

    /// The scope with the `declared` parameters of something else, for which there are `variables` or none.
    pub fn extend_as(
        &mut self,
        scope: &Scope,
        declared: &[Binder],
        variables: &[VariableId],
        span: Span,
    ) -> Result<Scope> {
        if !variables.is_empty() {
            return self.extend(scope, variables, span);
        }
        let sorts: Vec<Sort> = declared.iter().map(|binder| binder.sort).collect();
        self.extend_unnamed(scope, &sorts, span)
    }

    fn extend_unnamed(&mut self, scope: &Scope, sorts: &[Sort], span: Span) -> Result<Scope> {
        if scope.params.len() + sorts.len() > limits::VARIABLES {
            let message = format!("more than {} variables are in scope", limits::VARIABLES);
            return Err(Fault::new(TooLarge, span, message));
        }
        self.terms.spend(sorts.len()).at(span)?;
        let params = self.terms.params(scope.params.len(), sorts).at(span)?;
        let mut inner = self.inside(scope, span)?;
        inner.locals.extend(params.iter().map(|&param| Local { variable: None, now: param, next: param }));
        inner.params.extend(params);
        Ok(inner)
    }

    /// The scope with a second `Param` for each local but its block's: its meaning in the next state.
    pub fn with_next_copies(&mut self, scope: &Scope, span: Span) -> Result<Scope> {
        let first = self.block_variables(scope.block).len();
        let mut inner = self.inside(scope, span)?;
        for local in &mut inner.locals[first..] {
            local.next = self.terms.params(inner.params.len(), &[self.terms.sort(local.now)]).at(span)?[0];
            inner.params.push(local.next);
        }
        Ok(inner)
    }

    /// The positions of the block's variables that the terms use.
    pub fn used_of_block(&self, scope: &Scope, terms: &[Term]) -> Vec<usize> {
        match self.block_variables(scope.block).len() {
            0 => Vec::new(),
            count => params_in(&self.terms, terms).range(..count).copied().collect(),
        }
    }

    /// Drops from the scope of `open` the block's variables that it does not use. Returns those
    /// that are left, and the terms with their `Param`s renumbered.
    pub fn close<const N: usize>(
        &mut self,
        scope: &Scope,
        mut open: [Term; N],
        span: Span,
    ) -> Result<(Vec<Binder>, [Term; N])> {
        let used = self.used_of_block(scope, &open);
        for term in &mut open {
            *term = self.keep_of_block(scope, &used, *term, span)?;
        }
        let variables = self.block_variables(scope.block);
        let kept: Vec<VariableId> = used.into_iter().map(|position| variables[position]).collect();
        Ok((self.binders(&kept)?, open))
    }

    /// Renumbers the `Param`s of a term for a scope that has only the block's variables at the positions `kept`.
    pub fn keep_of_block(&mut self, scope: &Scope, kept: &[usize], term: Term, span: Span) -> Result<Term> {
        if scope.block.is_none() {
            return Ok(term);
        }
        let count = self.block_variables(scope.block).len();
        let mut from = Vec::new();
        let mut to = Vec::new();
        for (param, position) in params(&self.terms, &[term]) {
            let renumbered = match position.checked_sub(count) {
                Some(beyond) => kept.len() + beyond,
                None => kept.binary_search(&position).map_err(|_| kernel::Error::Scope).at(span)?,
            };
            from.push(param);
            to.extend(self.terms.params(renumbered, &[self.terms.sort(param)]).at(span)?);
        }
        self.terms.replace(term, &from, &to).at(span)
    }
}
