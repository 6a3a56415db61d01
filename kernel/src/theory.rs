//! What a statement and its proof say beyond first-order logic. Format 1 has none of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, count, require, within};
use crate::statement::{Set, Statement, sorts_of};
use crate::tense::Tense;
use crate::term::{Meaning, Node, Op, Symbol, SymbolDecl, Term, Terms};

/// A set with evidently finite bounds on it: in the first state, and after a step of each transition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiniteSet {
    pub set: Set,
    /// Scope: the set's.
    pub start: Term,
    /// Two-state. Scope: the transition's parameters, then the set's.
    pub steps: Vec<Term>,
}

impl Terms {
    /// The `left` and `right` of a temporal symbol.
    pub fn until(&self, symbol: Symbol) -> Option<[Term; 2]> {
        let &Meaning::Until { left, right } = self.meanings().get(&symbol)? else { return None };
        Some([left, right])
    }

    /// The symbols that a property may use: the statement's, and the temporal ones that follow them.
    pub fn claimable(&self, statement: &Statement) -> usize {
        let own = statement.symbols.len();
        own + (own as u32..).map_while(|symbol| self.until(Symbol(symbol))).count()
    }
}

/// What the meanings of the proof's symbols make true, as formulas.
#[derive(Clone, Debug, Default)]
pub struct Laws {
    /// Of the first state.
    pub start: Vec<Term>,
    /// Of every state.
    pub states: Vec<Term>,
    /// Of every step.
    pub steps: Vec<Term>,
    /// By transition, of the steps that are taken to be its. Scope: its parameters.
    pub updates: BTreeMap<u32, Vec<Term>>,
}

/// Sound because the symbols can be given their meanings one after another, on any sequence of states,
/// each from the earlier ones. A step that is one of several transitions is taken to be any one of them.
/// A finite path is first continued by repeating its last state, so the laws hold of its steps too.
pub fn laws(terms: &mut Terms, statement: &Statement) -> Result<Laws> {
    let mut laws = Laws::default();
    for (symbol, meaning) in terms.meanings().clone() {
        let SymbolDecl { name, mutable, .. } = terms.symbols()[symbol.0 as usize].clone();
        require(symbol.0 as usize >= statement.symbols.len() && mutable, Error::Redefined(name.clone()))?;
        laws.add(terms, statement, symbol, &meaning).map_err(within("symbol", name))?;
    }
    Ok(laws)
}

impl Laws {
    fn add(
        &mut self,
        terms: &mut Terms,
        statement: &Statement,
        symbol: Symbol,
        meaning: &Meaning,
    ) -> Result<()> {
        let sorts = terms.symbols()[symbol.0 as usize].args.clone();
        let args = terms.params(0, &sorts)?;
        match *meaning {
            // Either `right` holds of this step, or `left` does and the wait goes on. So `right` implies
            // the symbol, which implies `left` or `right`: if both are one-state, that is a law of one state.
            Meaning::Until { left, right } => {
                let left = admit_below(terms, symbol.0, left, &args, Tense::Step)?;
                let right = admit_below(terms, symbol.0, right, &args, Tense::Step)?;
                for (later, list) in
                    [(Op::Next(symbol), &mut self.steps), (Op::Now(symbol), &mut self.states)]
                {
                    let later = terms.add(later, args.clone())?;
                    let waits = terms.and([left, later])?;
                    let value = terms.or([right, waits])?;
                    list.push(terms.equation(Op::Now(symbol), &args, value)?);
                }
                self.states.pop_if(|law| terms.tense(*law) == Tense::Step);
            }
            // A definition by recursion over the steps, since no update reads the value that it gives.
            Meaning::Ghost { start, ref updates } => {
                let start = admit_below(terms, symbol.0, start, &args, Tense::State)?;
                self.start.push(terms.equation(Op::Now(symbol), &args, start)?);
                count("updates", statement.transitions.len(), updates.len())?;
                for ((number, transition), &update) in (0..).zip(&statement.transitions).zip(updates) {
                    let scope = terms.params(0, &[&sorts_of(&transition.params)[..], &sorts].concat())?;
                    let value = admit_below(terms, symbol.0 + 1, update, &scope, Tense::Step)?;
                    require(terms.unprime(value, &mut |other| other != symbol)? == value, Error::Vocabulary)?;
                    let law = terms.equation(Op::Next(symbol), &scope[transition.params.len()..], value)?;
                    self.updates.entry(number).or_default().push(law);
                }
            }
        }
        Ok(())
    }
}

/// Reads a term that may use only so many of the first symbols.
fn admit_below(terms: &mut Terms, symbols: u32, term: Term, args: &[Term], most: Tense) -> Result<Term> {
    let term = terms.admit(term, args, most)?;
    require(terms.summary(term).symbols <= symbols, Error::Vocabulary).map(|()| term)
}

/// For an `Until` symbol at rigid arguments, a formula that holds of infinitely many steps: that the
/// symbol fails or its `right` holds. Sound because wherever the symbol holds, `right` holds then or later,
/// and rigid arguments still have the same values by then.
pub fn fulfilled(terms: &mut Terms, owed: Term) -> Result<Term> {
    let Node { op: Op::Now(symbol), args } = terms.node(owed).clone() else { return Err(Error::NotAwaited) };
    let [_, right] = terms.until(symbol).ok_or(Error::NotAwaited)?;
    require(args.iter().all(|&arg| terms.tense(arg) == Tense::Rigid), Error::Tense(Tense::Rigid))?;
    let cases = [terms.not(owed)?, terms.substitute(right, &args)?];
    terms.or(cases)
}
