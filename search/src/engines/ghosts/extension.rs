//! A copy of the model, to which a ghost and its invariants are added as if the author had written them.

use kernel::{Fact, Formula, Meaning, Op, Result, Sort, Symbol, SymbolDecl, Term, Terms};
use syntax::{Model, Origin};

use crate::base::control::Deadline;
use crate::base::sorts::sorts;
use crate::knowledge::Knowledge;

pub(super) struct Extension {
    pub model: Model,
}

impl Extension {
    /// It has the invariants that have been found so far.
    pub fn new(knowledge: &Knowledge, deadline: &Deadline) -> Extension {
        let mut model = knowledge.model.clone();
        model.terms = knowledge.workspace(deadline).terms;
        model.proof.invariants = knowledge.whole().proof.invariants;
        Extension { model }
    }

    /// Declares a mutable symbol, under a name that is not taken.
    pub fn declare(&mut self, wish: &str, args: &[Sort], result: Sort) -> Result<Symbol> {
        let names =
            (1..).map(|number| if number == 1 { wish.to_string() } else { format!("{wish}{number}") });
        let name = names.into_iter().find(|name| !self.is_taken(name)).unwrap_or_default();
        let decl = SymbolDecl { name, args: args.to_vec(), result, mutable: true };
        self.model.proof.symbols.push(decl.clone());
        self.model.terms.declare_symbol(decl)
    }

    fn is_taken(&self, name: &str) -> bool {
        let Model { terms, statement, definitions, sketches, .. } = &self.model;
        let mut params = statement.transitions.iter().flat_map(|transition| &transition.params);
        let mut values = sorts(terms).flat_map(|sort| terms.values(sort));
        terms.symbols().iter().any(|decl| decl.name == name)
            || terms.sorts().iter().any(|decl| decl.name == name)
            || values.any(|value| value == name)
            || definitions.iter().any(|definition| definition.name == name)
            || sketches.iter().any(|sketch| sketch.property.name == name)
            || statement.safety.iter().any(|claim| claim.name.as_deref() == Some(name))
            || statement.transitions.iter().any(|transition| transition.name == name)
            || params.any(|param| param.name == name)
    }

    /// `update` gets the number of a transition and the ghost's two arguments, and returns `None` if it stays as it is.
    pub fn define(
        &mut self,
        ghost: Symbol,
        start: Term,
        mut update: impl FnMut(&mut Terms, usize, [Term; 2]) -> Result<Option<Term>>,
    ) -> Result<()> {
        let Model { terms, statement, .. } = &mut self.model;
        let sorts = terms.symbols()[ghost.0 as usize].args.clone();
        let mut updates = Vec::new();
        for (number, transition) in statement.transitions.iter().enumerate() {
            let args = terms.params(transition.params.len(), &sorts)?;
            updates.push(match update(terms, number, [args[0], args[1]])? {
                Some(value) => value,
                None => terms.add(Op::Now(ghost), args)?,
            });
        }
        terms.declare_meaning(ghost, Meaning::Ghost { start, updates })
    }

    /// Adds a fact for the prover. What it declares is kept out of the formulas that search guesses.
    pub fn state(&mut self, fact: Fact) {
        let origin = Origin { file: String::new(), line: 0, column: 0, block: Some(String::new()) };
        self.model.proof.facts.push(fact);
        self.model.origins.facts.push(origin);
    }

    /// Adds the invariant that the conditions imply the conclusion, for all values of the variables.
    pub fn claim(&mut self, variables: &[Term], conditions: &[Term], conclusion: Term) -> Result<()> {
        let terms = &mut self.model.terms;
        let condition = terms.and(conditions.iter().copied())?;
        let body = if conditions.is_empty() { conclusion } else { terms.implies(condition, conclusion)? };
        let term = terms.forall(variables, body)?;
        self.model.proof.invariants.push(Formula { name: None, term });
        Ok(())
    }
}

pub(super) fn related(terms: &mut Terms, relation: Symbol, left: Term, right: Term) -> Result<Term> {
    terms.add(Op::Now(relation), vec![left, right])
}

pub(super) fn different(terms: &mut Terms, left: Term, right: Term) -> Result<Term> {
    let same = terms.equal(left, right)?;
    terms.not(same)
}
