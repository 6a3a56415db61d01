//! The system and its claims.

use kernel::{Formula, Tense, Term};

use super::Reader;
use super::lower::Context;
use super::names::{Meaning, Scope};
use crate::diagnostic::{At, Result};
use crate::parse::ast::{self, Declaration, Role};
use crate::walk::params_in;

impl Reader<'_> {
    pub fn read_statement(&mut self, declarations: &[Declaration]) -> Result<()> {
        let mut derived = 0;
        for declaration in declarations {
            match declaration {
                Declaration::Symbol(ast::Symbol { derived: Some(formula), .. }) => {
                    let context = Context::new("a derived relation", Tense::State);
                    self.statement.derived[derived].formula =
                        self.formula(&Scope::default(), formula, context)?;
                    derived += 1;
                }
                Declaration::Definition(definition) if definition.is_transition => {
                    if let Some(Meaning::Macro(number)) = self.meaning(None, &definition.name.text) {
                        self.expand(vec![number])?;
                        self.statement.transitions.extend(self.expansion(number).transition.clone());
                    }
                }
                Declaration::Formula(formula) => self.statement_formula(formula)?,
                _ => {}
            }
        }
        for block in 0..self.blocks.len() {
            self.blocks[block].params = self.sorted(None, &self.blocks[block].liveness.params)?;
            if !self.blocks[block].liveness.is_lemma {
                let property = self.property(block)?;
                self.statement.properties.push(property);
            }
        }
        Ok(())
    }

    fn claims_invariants(&self) -> bool {
        self.blocks.iter().all(|block| block.liveness.is_lemma)
    }

    fn statement_formula(&mut self, written: &ast::Formula) -> Result<()> {
        let role = match written.role {
            Role::Invariant if self.claims_invariants() => Role::Safety,
            Role::Invariant | Role::ProofInvariant | Role::Lemma | Role::Theorem(_) => return Ok(()),
            role => role,
        };
        let (formula, origin) = (self.closed_formula(written, None)?, self.origin(written.body.span, None));
        match role {
            Role::Axiom => self.statement.axioms.push(formula),
            Role::Init => self.statement.inits.push(formula),
            Role::Always => {
                self.statement.always.push(formula);
                self.origins.always.push(origin);
            }
            _ => {
                self.statement.safety.push(formula);
                self.origins.invariants.push(origin);
            }
        }
        Ok(())
    }

    /// The invariants that are not claimed.
    pub fn read_invariants(&mut self, declarations: &[Declaration]) -> Result<()> {
        let claimed = self.claims_invariants();
        for (declaration, block) in self.with_blocks(declarations) {
            if let Declaration::Formula(written) = declaration
                && (written.role == Role::ProofInvariant || written.role == Role::Invariant && !claimed)
            {
                let invariant = self.closed_formula(written, block)?;
                self.proof.invariants.push(invariant);
                self.origins.invariants.push(self.origin(written.body.span, block));
            }
        }
        Ok(())
    }

    /// A formula, universally closed over the parameters of its block that it uses.
    pub fn closed_formula(&mut self, written: &ast::Formula, block: Option<usize>) -> Result<Formula> {
        let scope = self.scope(block)?;
        let open = self.formula(&scope, &written.body, written.role.context())?;
        let used: Vec<Term> =
            params_in(&self.terms, &[open]).into_iter().map(|index| scope.params[index]).collect();
        let term = self.terms.forall(&used, open).at(written.body.span)?;
        Ok(Formula { name: written.label.as_ref().map(|label| label.text.clone()), term })
    }
}
