//! Why one of finitely many places is free.
//!
//! A one-to-one function from agents to places says that there are enough places. If each place were held by another
//! agent, then the map from a place to that function's value at its holder would be one-to-one, and so onto: every agent
//! would hold a place. That is a `pigeonhole` fact, with a witness for the holder where the model has no function for it.

use kernel::{Binder, Fact, Op, Result, Sort, Symbol, SymbolDecl, Term, Terms};
use syntax::{Model, subterms};

use super::extension::Extension;
use crate::base::{has_free_size, hypotheses, is_unbounded, symbols_in};

pub(super) struct Counting {
    agent: Sort,
    place: Sort,
    injection: Symbol,
    /// The mutable symbols that may say who holds a place.
    holdings: Vec<Symbol>,
}

impl Counting {
    /// One for each function that an axiom says is one-to-one, into a finite sort.
    pub fn all(model: &Model) -> Vec<Counting> {
        let Model { terms, statement, .. } = model;
        let axioms = statement.axioms.iter().flat_map(|axiom| hypotheses(terms, axiom.term));
        let mut all = Vec::new();
        for injection in axioms.filter_map(|axiom| injection(terms, axiom)) {
            let SymbolDecl { args, result: place, .. } = &terms.symbols()[injection.0 as usize];
            let (agent, place) = (args[0], *place);
            let is_holding = |decl: &SymbolDecl| match decl.result {
                Sort::BOOL => decl.args == [agent, place] || decl.args == [place, agent],
                result if result == place => decl.args == [agent],
                result => result == agent && decl.args == [place],
            };
            let symbols = (0..).map(Symbol).zip(&statement.symbols);
            let holdings: Vec<Symbol> = symbols
                .filter(|(_, decl)| decl.mutable && is_holding(decl))
                .map(|(symbol, _)| symbol)
                .collect();
            if agent != place
                && has_free_size(terms, place)
                && !is_unbounded(terms, place)
                && !holdings.is_empty()
            {
                all.push(Counting { agent, place, injection, holdings });
            }
        }
        all
    }

    /// Returns what has been added, for the log.
    pub fn add_to(&self, extension: &mut Extension) -> Result<String> {
        for &holding in &self.holdings {
            let decl = extension.model.terms.symbols()[holding.0 as usize].clone();
            let fact = if decl.result == self.agent {
                self.pigeonhole_with_spare(&mut extension.model.terms, holding)?
            } else {
                let holder = self.witness(extension, holding, &decl)?;
                self.pigeonhole(&mut extension.model.terms, holder)?
            };
            extension.state(fact);
        }
        Ok(format!("a count, by `{}`", extension.model.terms.symbols()[self.injection.0 as usize].name))
    }

    /// For a relation between agents and places, or a function from agents to places.
    fn witness(&self, extension: &mut Extension, holding: Symbol, decl: &SymbolDecl) -> Result<Symbol> {
        let symbol = extension.declare("holder", &[self.place], self.agent)?;
        let terms = &mut extension.model.terms;
        let scope = terms.params(0, &[self.place, self.agent])?;
        let [place, agent] = [scope[0], scope[1]];
        let args = decl.args.iter().map(|&sort| if sort == self.agent { agent } else { place });
        let applied = terms.add(Op::Now(holding), args.collect())?;
        let such_that = if decl.result == Sort::BOOL { applied } else { terms.equal(applied, place)? };
        extension.state(Fact::Witness { symbol, such_that });
        Ok(symbol)
    }

    fn pigeonhole(&self, terms: &mut Terms, holder: Symbol) -> Result<Fact> {
        let place = terms.params(0, &[self.place])?;
        let agent = terms.add(Op::Now(holder), place)?;
        let image = terms.add(Op::Now(self.injection), vec![agent])?;
        Ok(Fact::Pigeonhole { params: Vec::new(), element: binder("x", self.place), image })
    }

    /// A function has a value even at a place that is never held. Any agent may stand in for that value.
    fn pigeonhole_with_spare(&self, terms: &mut Terms, holder: Symbol) -> Result<Fact> {
        let scope = terms.params(0, &[self.agent, self.place, self.place])?;
        let [stand_in, spare, place] = [scope[0], scope[1], scope[2]];
        let choice = vec![terms.equal(place, spare)?, stand_in, terms.add(Op::Now(holder), vec![place])?];
        let agent = terms.add(Op::Ite, choice)?;
        let image = terms.add(Op::Now(self.injection), vec![agent])?;
        let params = vec![binder("P1", self.agent), binder("P2", self.place)];
        Ok(Fact::Pigeonhole { params, element: binder("x", self.place), image })
    }
}

fn binder(name: &str, sort: Sort) -> Binder {
    Binder { name: name.into(), sort }
}

/// The unary function of an axiom that has just two equations, as `f(X) = f(Y) -> X = Y` has.
fn injection(terms: &Terms, axiom: Term) -> Option<Symbol> {
    let [symbol] = symbols_in(terms, axiom)[..] else { return None };
    let parts = subterms(terms, [axiom]);
    let count = |op: Op| parts.iter().filter(|&&part| terms.node(part).op == op).count();
    let is_unary = terms.symbols()[symbol.0 as usize].args.len() == 1;
    if is_unary && count(Op::Eq) == 2 && count(Op::Now(symbol)) == 2 { Some(symbol) } else { None }
}
