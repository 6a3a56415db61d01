//! The system and its claims.

use kernel::{Formula, Symbol, Tense, Term, Transition};
use printer::fresh;

use super::Reader;
use super::lower::Context;
use super::macros::Expansion;
use super::names::{Meaning, Scope};
use super::notes::Topic;
use super::parts::Claims;
use crate::diagnostic::{At, Fault, Result};
use crate::parse::ast::{self, Declaration, Name, Role};
use crate::span::Span;
use crate::walk::params_in;

impl<'a> Reader<'a> {
    pub fn read_statement(&mut self, declarations: &[&'a Declaration]) -> Result<()> {
        self.declare(declarations)?;
        let formulas = declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Symbol(symbol) => symbol.derived.as_ref(),
            _ => None,
        });
        for (number, formula) in formulas.enumerate() {
            let context = Context::new("a derived relation", Tense::State);
            self.statement.derived[number].formula = self.formula(&Scope::default(), formula, context)?;
            self.refuse_temporal(self.statement.derived[number].formula, formula.span, "a derived relation")?;
        }
        self.has_derived_formulas = true;
        let mut first_theorem = None;
        for declaration in declarations {
            match declaration {
                Declaration::Definition(definition) if definition.is_transition => {
                    if let Some(Meaning::Macro(number)) = self.meaning(None, &definition.name.text) {
                        self.expand(vec![number])?;
                        self.refuse_temporal(
                            self.expansion(number).bare,
                            definition.name.span,
                            "a transition",
                        )?;
                        self.transition_numbers
                            .insert(&definition.name.text, self.statement.transitions.len());
                        self.statement.transitions.extend(self.expansion(number).transition.clone());
                        let origin = self.place(definition.name.span)?;
                        self.origins.transitions.push(origin);
                    }
                }
                Declaration::InitiallyFinite(set) => self.assume_finite(set)?,
                Declaration::Formula(formula) => {
                    if let Role::Theorem(_) = formula.role {
                        first_theorem.get_or_insert(formula.body.span);
                    }
                    self.statement_formula(formula)?;
                }
                _ => {}
            }
        }
        for declaration in declarations {
            if let Declaration::Liveness(liveness) = declaration {
                let property = self.property(liveness)?;
                self.statement.properties.push(property);
                let origin = self.place(liveness.name.span)?;
                self.origins.properties.push(origin);
            }
        }
        first_theorem.map_or(Ok(()), |span| self.claim_theorems(span))
    }

    fn statement_formula(&mut self, written: &ast::Formula) -> Result<()> {
        if written.role == Role::Invariant && self.claims != Claims::Invariants {
            return Ok(());
        }
        let formula = self.closed_formula(written, None)?;
        let origin = self.origin(written.body.span, None)?;
        self.refuse_temporal(formula.term, written.body.span, "this line")?;
        match written.role {
            Role::Axiom => self.statement.axioms.push(formula),
            Role::Init => self.statement.inits.push(formula),
            Role::Always | Role::Theorem(Tense::Step) => {
                self.statement.always.push(formula);
                self.origins.always.push(origin);
            }
            _ => {
                self.origins.claims_invariants |= written.role == Role::Invariant;
                self.statement.safety.push(formula);
                self.origins.invariants.push(origin);
            }
        }
        Ok(())
    }

    /// Without transitions, theorems are claimed of the system that may start anywhere and go
    /// anywhere. An `init` could restrict the immutable symbols, and so weaken the claims.
    fn claim_theorems(&mut self, span: Span) -> Result<()> {
        let mut states = "reachable state";
        if self.statement.transitions.is_empty() {
            states = "state that satisfies the axioms";
            self.statement.inits.clear();
            self.terms.theory_mut().initially_finite.clear();
            let name = Name { text: fresh("anything", |text| self.meaning(None, text).is_some()), span };
            let symbols = (0..).map(Symbol).zip(&self.statement.symbols);
            let changeable = symbols.filter(|&(symbol, decl)| decl.mutable && !self.is_derived(symbol));
            let modifies = changeable.map(|(symbol, _)| symbol).collect();
            let body = self.terms.and([]).at(span)?;
            let meaning = self.ready_macro(&name, None, Expansion::plain(Vec::new(), body));
            self.bind(&name, meaning, None)?;
            let origin = self.place(span)?;
            self.origins.transitions.push(origin);
            self.statement.transitions.push(Transition {
                name: name.text,
                params: Vec::new(),
                modifies,
                body,
            });
        }
        let message = format!("there is no other claim, so the theorems are claimed of every {states}");
        self.notes.add(Topic::Theorems, Fault::new(span, message));
        Ok(())
    }

    /// The invariants that are not claimed.
    pub fn read_invariants(&mut self, declarations: &[Declaration]) -> Result<()> {
        let claimed = self.claims == Claims::Invariants;
        let unclaimed = declarations.iter().find_map(|declaration| match declaration {
            Declaration::Formula(written) if written.role == Role::Invariant && !claimed => Some(written),
            _ => None,
        });
        if let Some(first) = unclaimed {
            let message = "the model has a `liveness` block, so its `invariant` lines serve the proof, and are not in the theorem";
            let help = "write `safety` for each that you claim, and put the others in a `proof { … }` block";
            self.notes.add(Topic::Invariants, Fault::new(first.body.span, message).help(help));
        }
        for (declaration, block) in self.with_blocks(declarations) {
            if let Declaration::Formula(written) = declaration
                && (written.role == Role::ProofInvariant || written.role == Role::Invariant && !claimed)
            {
                let invariant = self.closed_formula(written, block)?;
                let origin = self.origin(written.body.span, block)?;
                self.proof.invariants.push(invariant);
                self.origins.invariants.push(origin);
            }
        }
        Ok(())
    }

    /// The formula of a line, in the scope of its block. It is read once.
    pub fn formula_line(&mut self, scope: &Scope, written: &ast::Formula) -> Result<Term> {
        if let Some(&term) = self.formulas.get(&written.body.span) {
            return Ok(term);
        }
        let is_old =
            written.role == Role::Theorem(Tense::Step) && self.old_files.contains(&written.body.span.file);
        let term = self.formula(scope, &written.body, written.role.context().in_old_dialect(is_old))?;
        self.formulas.insert(written.body.span, term);
        Ok(term)
    }

    /// A formula, universally closed over the parameters of its block that it uses.
    pub fn closed_formula(&mut self, written: &ast::Formula, block: Option<usize>) -> Result<Formula> {
        let scope = self.scope(block)?;
        let open = self.formula_line(&scope, written)?;
        let used: Vec<Term> =
            params_in(&self.terms, &[open]).into_iter().map(|index| scope.params[index]).collect();
        let term = self.terms.forall(&used, open).at(written.body.span)?;
        Ok(Formula { name: written.label.as_ref().map(|label| self.label(label).text), term })
    }
}
