//! The statement: the system and its claims. And formula lines, of which the proof has some too.

use kernel::{Formula, Symbol, Tense, Term, Transition};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::source::{At, Result};
use crate::typed::{Clause, DefinitionId, Expr, FormulaId, Name, Role, Side};

fn context_of(role: Role) -> Context {
    match role {
        Role::Axiom => Context::new("an axiom", Tense::Rigid),
        Role::Init => Context::new("an `init`", Tense::State),
        Role::Safety | Role::Invariant => Context::new("an invariant", Tense::State),
        Role::Always => Context::new("a claim", Tense::Step),
        Role::Theorem(Tense::Rigid) => Context::new("a `zerostate` theorem", Tense::Rigid),
        Role::Theorem(tense) => Context::new("a theorem without `twostate`", tense).without_frames(),
    }
}

impl Lowering<'_> {
    pub fn lower_statement(&mut self) -> Result<()> {
        let model = self.model;
        self.declare_signature()?;
        let symbols = model.symbols.iter().filter(|symbol| symbol.side == Side::Statement);
        for (number, formula) in symbols.filter_map(|symbol| symbol.derived.as_ref()).enumerate() {
            self.statement.derived[number].formula = self.state_formula(formula, "a derived relation")?;
        }
        self.has_derived_formulas = true;
        for clause in &model.clauses {
            match clause {
                Clause::Transition(id) => self.add_transition(*id)?,
                Clause::Formula(id) => self.add_formula(*id)?,
                Clause::InitiallyFinite(set) => self.assume_finite(set)?,
                Clause::AnyStep(name) => self.allow_any_step(name)?,
            }
        }
        for claim in model.properties.iter().filter(|property| !property.is_lemma) {
            let property = self.property(claim)?;
            self.statement.properties.push(property);
            let origin = self.origin(claim.name.span, None)?;
            self.origins.properties.push(origin);
        }
        Ok(())
    }

    pub fn goal(&mut self, goal: &Expr) -> Result<Term> {
        self.state_formula(goal, "the goal of a run")
    }

    fn state_formula(&mut self, formula: &Expr, what: &'static str) -> Result<Term> {
        let term = self.term(&Scope::default(), formula, Context::new(what, Tense::State))?;
        self.refuse_temporal(term, formula.span, what)?;
        Ok(term)
    }

    fn add_transition(&mut self, id: DefinitionId) -> Result<()> {
        let span = self.model[id].name.span;
        self.expand(vec![id])?;
        self.refuse_temporal(self.expansion(id).bare, span, "a transition")?;
        let transition = self.expansion(id).transition.clone().ok_or_else(|| self.no_transition(id, span))?;
        self.transition_numbers.insert(id, self.statement.transitions.len());
        self.statement.transitions.push(transition);
        let origin = self.origin(span, None)?;
        self.origins.transitions.push(origin);
        Ok(())
    }

    fn add_formula(&mut self, id: FormulaId) -> Result<()> {
        let written = &self.model[id];
        let formula = self.closed_formula(id)?;
        let origin = self.origin(written.body.span, None)?;
        self.refuse_temporal(formula.term, written.body.span, "this line")?;
        match written.role {
            Role::Axiom => self.statement.axioms.push(formula),
            Role::Init => self.statement.inits.push(formula),
            Role::Always | Role::Theorem(Tense::Step) => {
                self.statement.always.push(formula);
                self.origins.always.push(origin);
            }
            Role::Safety | Role::Invariant | Role::Theorem(_) => {
                self.origins.claims_invariants |= written.role == Role::Invariant;
                self.statement.safety.push(formula);
                self.origins.invariants.push(origin);
            }
        }
        Ok(())
    }

    /// An init could restrict the immutable symbols, and so weaken the claims.
    fn allow_any_step(&mut self, name: &Name) -> Result<()> {
        self.statement.inits.clear();
        self.statement.initially_finite.clear();
        let symbols = (0..).map(Symbol).zip(&self.statement.symbols);
        let changeable = symbols.filter(|&(symbol, decl)| decl.mutable && !self.is_derived(symbol));
        let modifies = changeable.map(|(symbol, _)| symbol).collect();
        let body = self.terms.and([]).at(name.span)?;
        self.statement.transitions.push(Transition {
            name: name.text.clone(),
            params: Vec::new(),
            modifies,
            body,
        });
        let origin = self.origin(name.span, None)?;
        self.origins.transitions.push(origin);
        Ok(())
    }

    pub fn lower_invariants(&mut self) -> Result<()> {
        let model = self.model;
        for &id in &model.proof.invariants {
            let invariant = self.closed_formula(id)?;
            let origin = self.origin(model[id].body.span, model[id].block)?;
            self.proof.invariants.push(invariant);
            self.origins.invariants.push(origin);
        }
        Ok(())
    }

    /// The formula of a line, in the scope of its block. It is lowered once.
    pub fn open_formula(&mut self, id: FormulaId) -> Result<Term> {
        if let Some(term) = self.formulas[id.index()] {
            return Ok(term);
        }
        let written = &self.model[id];
        let scope = self.scope(written.block)?;
        let term = self.term(&scope, &written.body, context_of(written.role))?;
        self.formulas[id.index()] = Some(term);
        Ok(term)
    }

    /// The formula of a line, for all values of those variables of its block that it uses.
    pub fn closed_formula(&mut self, id: FormulaId) -> Result<Formula> {
        let written = &self.model[id];
        let scope = self.scope(written.block)?;
        let open = self.open_formula(id)?;
        let used: Vec<Term> =
            self.used_of_block(&scope, &[open]).into_iter().map(|position| scope.params[position]).collect();
        let term = self.terms.forall(&used, open).at(written.body.span)?;
        Ok(Formula { name: written.label.clone(), term })
    }
}
