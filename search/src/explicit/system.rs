//! A statement with the formulas that exploration needs, made once for all its instances.

use kernel::{Property, Result, Sort, Statement, Symbol, Tense, Term, Terms};

use super::compile::{Formulas, bodies};
use crate::base::symbols_in;
use crate::instance::{Dynamics, Sizing};
use crate::traces::claim::{Claim, unconditional};

pub(crate) struct System<'a> {
    pub terms: Terms,
    pub statement: &'a Statement,
    pub(super) formulas: Formulas,
    /// Without the temporal symbols, and with them.
    pub(super) plain: Dynamics,
    foreseeing: Dynamics,
    any_run: Property,
    /// For each property, one that is false just if some fair trace reaches its trigger.
    pub(super) occasions: Vec<Property>,
}

impl<'a> System<'a> {
    /// `sizes` are those that the user has set.
    pub fn new(mut terms: Terms, statement: &'a Statement, sizes: &[(Sort, u32)]) -> Result<System<'a>> {
        let plain = Dynamics::new(&mut terms, statement)?.sized(&terms, sizes);
        let foreseeing = Dynamics::foreseeing(&mut terms, statement)?;
        let bodies = bodies(&mut terms, statement)?;
        let any_run = unconditional(&mut terms)?;
        let checked = kernel::System { axioms: plain.axioms.clone(), init: plain.init };
        let mut occasions = Vec::new();
        for property in &statement.properties {
            let whenever = Some(checked.occasion(&mut terms, property)?);
            occasions.push(Property { whenever, eventually: any_run.eventually, ..property.clone() });
        }
        let formulas = Formulas { axioms: checked.axioms, init: checked.init, bodies, unread: Vec::new() };
        Ok(System { terms, statement, formulas, plain, foreseeing, any_run, occasions })
    }

    /// Visits only one value of the immutable symbols that only axioms mention, for each value of the others. No step and
    /// no claim can tell the rest from that one.
    pub(super) fn without_unread_constants(mut self) -> System<'a> {
        let Formulas { axioms, init, bodies, .. } = &self.formulas;
        let Statement { symbols, safety, always, properties, .. } = self.statement;
        let terms = &self.terms;
        let mut formulas = Vec::from_iter(bodies.iter().copied().chain([*init]));
        formulas.extend(axioms.iter().filter(|&&axiom| terms.tense(axiom) > Tense::Rigid));
        formulas.extend(safety.iter().chain(always).map(|claim| claim.term));
        for property in properties {
            formulas.extend(property.whenever.into_iter().chain([property.eventually]));
            formulas.extend(property.fairness.iter().map(|line| line.formula));
        }
        let temporal = (symbols.len()..terms.claimable(self.statement)).map(|symbol| Symbol(symbol as u32));
        formulas.extend(temporal.filter_map(|symbol| terms.until(symbol)).flatten());

        let mut is_read = Vec::from_iter(terms.symbols().iter().map(|decl| decl.mutable));
        for symbol in formulas.into_iter().flat_map(|formula| symbols_in(terms, formula)) {
            is_read[symbol.0 as usize] = true;
        }
        let all = (0..symbols.len() as u32).map(Symbol);
        self.formulas.unread = all.filter(|symbol| !is_read[symbol.0 as usize]).collect();
        self
    }

    /// For the sorts and the numerals of the system and of all its claims.
    pub fn sizing(&self) -> Sizing {
        let Statement { safety, always, properties, .. } = self.statement;
        let mut claimed: Vec<Term> = safety.iter().chain(always).map(|claim| claim.term).collect();
        for property in properties {
            claimed.extend(self.claim(Some(property)).formulas(&[]));
        }
        self.claim(None).sizing(&claimed)
    }

    /// To evaluate a trace: a lasso against a property, or else a path.
    pub(super) fn claim<'c>(&'c self, property: Option<&'c Property>) -> Claim<'c> {
        match property {
            Some(property) => Claim { terms: &self.terms, dynamics: &self.foreseeing, property },
            None => Claim { terms: &self.terms, dynamics: &self.plain, property: &self.any_run },
        }
    }
}
