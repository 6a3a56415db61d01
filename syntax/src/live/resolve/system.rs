//! The statement: the system and its claims. And formula lines, of which the proof has some too.

use printer::fresh;

use super::Resolver;
use super::definitions::Text;
use super::names::Meaning;
use super::parts::Claims;
use super::scope::Scope;
use crate::live::parse::ast::{self, Declaration};
use crate::source::DiagnosticKind::{ClaimedTheorems, UnclaimedInvariants};
use crate::source::{Fault, Result, Span};
use crate::typed::{Clause, Formula, FormulaId, Name, Property, PropertyId, Role, Tense};

impl<'a> Resolver<'a> {
    /// Returns the properties that it claims.
    pub fn resolve_statement(&mut self, declarations: &[&'a Declaration]) -> Result<Vec<Property>> {
        self.declare_signature(declarations)?;
        self.declare_definitions(declarations)?;
        self.declare_safety(declarations)?;
        for declaration in declarations {
            if let Declaration::Symbol(symbol) = declaration
                && let Some(formula) = &symbol.derived
                && let Some(Meaning::Symbol(id)) = self.names.meaning(None, &symbol.name.text)
            {
                self.model[id].derived = Some(self.formula(&mut Scope::default(), formula)?);
            }
        }
        let mut first_theorem = None;
        for declaration in declarations {
            if let Some(clause) = self.clause(declaration)? {
                self.model.clauses.push(clause);
            }
            if let Declaration::Formula(ast::Formula { role: ast::Role::Theorem(_), body, .. }) = declaration
            {
                first_theorem.get_or_insert(body.span);
            }
        }
        let mut claims = Vec::new();
        for declaration in declarations {
            if let Declaration::Liveness(liveness) = declaration {
                let params = self.sorted(None, &liveness.params)?;
                claims.push(self.property(liveness, params)?);
            }
        }
        if let Some(span) = first_theorem {
            self.claim_theorems(span)?;
        }
        Ok(claims)
    }

    fn clause(&mut self, declaration: &'a Declaration) -> Result<Option<Clause>> {
        match declaration {
            Declaration::Definition(definition) if definition.is_transition => {
                let Some(Meaning::Definition(number)) = self.names.meaning(None, &definition.name.text)
                else {
                    unreachable!("a transition has been declared as a definition")
                };
                let id = self.definition(number)?;
                self.transitions.insert(&definition.name.text, id);
                Ok(Some(Clause::Transition(id)))
            }
            Declaration::InitiallyFinite(set) => {
                Ok(Some(Clause::InitiallyFinite(self.set(&mut Scope::default(), set)?)))
            }
            Declaration::Formula(formula) if !self.is_unclaimed(formula) => {
                Ok(Some(Clause::Formula(self.formula_line(formula, None)?)))
            }
            _ => Ok(None),
        }
    }

    /// Whether it is a top-level invariant that only serves the proof.
    fn is_unclaimed(&self, formula: &ast::Formula) -> bool {
        formula.role == ast::Role::Invariant && self.claims != Claims::Invariants
    }

    /// Without transitions, theorems are claimed of the system that may start anywhere and go anywhere.
    fn claim_theorems(&mut self, span: Span) -> Result<()> {
        let mut states = "reachable state";
        if self.transitions.is_empty() {
            states = "state that satisfies the axioms";
            let name =
                Name { text: fresh("anything", |text| self.names.meaning(None, text).is_some()), span };
            self.model.clauses.push(Clause::AnyStep(name.clone()));
            self.declare_definition(name, None, Text::Conjunction(Vec::new()))?;
        }
        let message = format!("there is no other claim, so the theorems are claimed of every {states}");
        self.note(Fault::new(ClaimedTheorems, span, message));
        Ok(())
    }

    /// The invariants that are not claimed.
    pub fn resolve_invariants(&mut self, declarations: &'a [Declaration]) -> Result<()> {
        let first_unclaimed = declarations.iter().find_map(|declaration| match declaration {
            Declaration::Formula(written) if self.is_unclaimed(written) => Some(written),
            _ => None,
        });
        if let Some(first) = first_unclaimed {
            let message = "the model has a `liveness` block, so its `invariant` lines serve the proof, and are not in the theorem";
            let help = "write `safety` for each that you claim, and put the others in a `proof { … }` block";
            self.note(Fault::new(UnclaimedInvariants, first.body.span, message).help(help));
        }
        for (declaration, block) in self.names.with_blocks(declarations) {
            if let Declaration::Formula(written) = declaration
                && (written.role == ast::Role::ProofInvariant || self.is_unclaimed(written))
            {
                let invariant = self.formula_line(written, block)?;
                self.model.proof.invariants.push(invariant);
            }
        }
        Ok(())
    }

    /// A line is resolved once.
    pub fn formula_line(
        &mut self,
        written: &'a ast::Formula,
        block: Option<PropertyId>,
    ) -> Result<FormulaId> {
        if let Some(&id) = self.formulas.get(&written.body.span) {
            return Ok(id);
        }
        let role = match written.role {
            ast::Role::Axiom => Role::Axiom,
            ast::Role::Init => Role::Init,
            ast::Role::Safety => Role::Safety,
            ast::Role::Invariant | ast::Role::ProofInvariant => Role::Invariant,
            ast::Role::Always | ast::Role::Lemma => Role::Always,
            ast::Role::Theorem(tense) => Role::Theorem(tense),
        };
        let mut body = self.formula(&mut Scope::of(block), &written.body)?;
        if role == Role::Theorem(Tense::Step) {
            body = self.in_its_dialect(body);
        }
        let label = written.label.as_ref().map(|label| self.label(label).text);
        let id = self.model.add_formula(Formula { role, label, block, body });
        self.formulas.insert(written.body.span, id);
        Ok(id)
    }
}
