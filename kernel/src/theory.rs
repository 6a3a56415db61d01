//! What a statement and its proof say beyond first-order logic. Format 1 has none of it.
//!
//! It is kept with the signature, in [`Terms`], because it says what symbols mean.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, count, lookup, require, within};
use crate::statement::{Binder, Statement, sorts_of};
use crate::tense::Tense;
use crate::term::{Node, Op, Sort, Symbol, Term, Terms};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Theory {
    /// Of immutable binary relations of the statement. They are assumptions.
    pub founded: BTreeMap<Symbol, Founded>,
    /// The statement assumes that these are finite in the first state.
    pub initially_finite: Vec<Set>,
    /// Of mutable symbols of the proof. Each uses only earlier symbols.
    pub meanings: BTreeMap<Symbol, Meaning>,
    /// The proof shows that these are finite in every reachable state.
    pub finite: Vec<FiniteSet>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Founded {
    /// There is no infinite chain with r(x₁, x₀), r(x₂, x₁), ….
    Well,
    /// The same, and for each y only finitely many x lack r(y, x).
    Natural,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Meaning {
    /// It holds where `right` holds of some step from there on, and `left` of each step before that.
    /// Scope: the symbol's arguments.
    Until { left: Term, right: Term },
    /// It is `start` in the first state, and after each step the update for that step's transition.
    /// An update may read the symbol itself before the step. Scope: the symbol's arguments; in an
    /// update, after the transition's parameters.
    Ghost { start: Term, updates: Vec<Term> },
}

/// For each value of `params`, the tuples of which `member` holds. Scope: `params`, `tuple`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Set {
    pub params: Vec<Binder>,
    pub tuple: Vec<Binder>,
    pub member: Term,
}

/// A set with evidently finite bounds on it: in the first state, and after a step of each transition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FiniteSet {
    pub set: Set,
    /// Scope: the set's.
    pub start: Term,
    /// Two-state. Scope: the transition's parameters, then the set's.
    pub steps: Vec<Term>,
}

impl Set {
    pub fn sorts(&self) -> Vec<Sort> {
        [sorts_of(&self.params), sorts_of(&self.tuple)].concat()
    }
}

impl Theory {
    /// The symbols that a property may use: the statement's, and the temporal ones that follow them.
    pub fn claimable(&self, statement: &Statement) -> usize {
        let is_temporal =
            |&symbol: &u32| matches!(self.meanings.get(&Symbol(symbol)), Some(Meaning::Until { .. }));
        statement.symbols.len() + (statement.symbols.len() as u32..).take_while(is_temporal).count()
    }
}

/// What the meanings of the proof's symbols make true, as formulas.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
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
    let (mut laws, theory) = (Laws::default(), terms.theory());
    for (&symbol, meaning) in &theory.meanings {
        let decl = lookup("symbol", terms.symbols(), symbol.0)?.clone();
        require(
            symbol.0 as usize >= statement.symbols.len() && decl.mutable,
            Error::Redefined(decl.name.clone()),
        )?;
        add_laws(terms, statement, symbol, &decl.args, meaning, &mut laws)
            .map_err(within("symbol", &decl.name))?;
    }
    Ok(laws)
}

fn add_laws(
    terms: &mut Terms,
    statement: &Statement,
    symbol: Symbol,
    sorts: &[Sort],
    meaning: &Meaning,
    laws: &mut Laws,
) -> Result<()> {
    let earlier = |terms: &mut Terms, term, args: &[Term], most, below: u32| {
        let term = terms.admit(term, args, most)?;
        require(terms.summary(term).symbols <= below, Error::Vocabulary).map(|()| term)
    };
    let is = |terms: &mut Terms, op, args: &[Term], value| {
        let applied = terms.add(op, args.to_vec())?;
        let same = terms.equal(applied, value)?;
        terms.forall(args, same)
    };
    let args = terms.params(0, sorts)?;
    match *meaning {
        Meaning::Until { left, right } => {
            let left = earlier(terms, left, &args, Tense::Step, symbol.0)?;
            let right = earlier(terms, right, &args, Tense::Step, symbol.0)?;
            for (again, list) in [(Op::Next(symbol), &mut laws.steps), (Op::Now(symbol), &mut laws.states)] {
                let parts = [left, terms.add(again, args.clone())?];
                let cases = [right, terms.and(parts)?];
                let value = terms.or(cases)?;
                list.push(is(terms, Op::Now(symbol), &args, value)?);
            }
            laws.states.pop_if(|law| terms.tense(*law) == Tense::Step);
        }
        Meaning::Ghost { start, ref updates } => {
            let start = earlier(terms, start, &args, Tense::State, symbol.0)?;
            laws.start.push(is(terms, Op::Now(symbol), &args, start)?);
            count("updates", statement.transitions.len(), updates.len())?;
            for ((number, transition), &update) in (0..).zip(&statement.transitions).zip(updates) {
                let scope = terms.params(0, &[&sorts_of(&transition.params), sorts].concat())?;
                let value = earlier(terms, update, &scope, Tense::Step, symbol.0 + 1)?;
                require(terms.unprime(value, &mut |other| other != symbol)? == value, Error::Vocabulary)?;
                let law = is(terms, Op::Next(symbol), &scope[transition.params.len()..], value)?;
                laws.updates.entry(number).or_default().push(law);
            }
        }
    }
    Ok(())
}

/// For an `Until` symbol at rigid arguments, a formula that holds of infinitely many steps: that the
/// symbol fails or its `right` holds. Sound because wherever the symbol holds, `right` holds later.
pub fn fulfilled(terms: &mut Terms, owed: Term) -> Result<Term> {
    let (Node { op, args }, theory) = (terms.node(owed).clone(), terms.theory());
    let meaning = if let Op::Now(symbol) = op { theory.meanings.get(&symbol) } else { None };
    let Some(&Meaning::Until { right, .. }) = meaning else { return Err(Error::NotAwaited) };
    require(args.iter().all(|&arg| terms.tense(arg) == Tense::Rigid), Error::Tense(Tense::Rigid))?;
    let cases = [terms.not(owed)?, terms.substitute(right, &args)?];
    terms.or(cases)
}
