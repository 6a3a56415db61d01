//! The rule for freedom from deadlock.

use crate::annex::Successor;
use crate::error::{Error, Result, lookup, require};
use crate::format::Format;
use crate::frame::Frame;
use crate::statement::{Statement, sorts_of};
use crate::tense::Tense;
use crate::term::{Op, Term, Terms};

/// Pairs of a `given` and a goal, whose validity gives a next step to each state with `known`.
///
/// Sound: by the last premise, some successor's guard holds at some values. Let the next state have
/// that successor's updates, and be like this one elsewhere. There is such a state, because each
/// symbol has at most one update, and none reads the next state. It leaves alone what the transition
/// may not change, and by the successor's premise it satisfies the transition and the derived
/// formulas. Nothing is assumed of it but the updates. The axioms are rigid, so they still hold. Guards
/// and updates may use the proof's sorts and symbols, which have a meaning at the end of any path.
pub(crate) fn premises(
    terms: &mut Terms,
    statement: &Statement,
    known: Term,
    successors: &[Successor],
) -> Result<Vec<(Term, Term)>> {
    let mut premises = Vec::new();
    let mut guards = Vec::new();
    for (number, successor) in (1..).zip(successors) {
        let taken = takes(terms, statement, known, successor);
        let (premise, guard) = taken.map_err(|cause| Error::InSuccessor(number, Box::new(cause)))?;
        premises.push(premise);
        guards.push(guard);
    }
    premises.push((known, terms.or(guards)?));
    Ok(premises)
}

/// A successor's premise, and that its guard holds somewhere.
fn takes(
    terms: &mut Terms,
    statement: &Statement,
    known: Term,
    successor: &Successor,
) -> Result<((Term, Term), Term)> {
    let transition = lookup("transition", &statement.transitions, successor.transition)?;
    let frame = Frame::new(Format::NEWEST, terms, statement, transition)?;
    let scope = terms.params(0, &[sorts_of(&transition.params), sorts_of(&successor.choices)].concat())?;
    let guard = terms.admit_formula(successor.guard, &scope, Tense::State)?;
    let is_ordered = successor.updates.is_sorted_by(|earlier, later| earlier.0 < later.0);
    require(is_ordered, Error::NotCanonical("the list of updates"))?;
    let mut given = vec![known, guard];
    for &(symbol, value) in &successor.updates {
        let point = terms.params(scope.len(), &lookup("symbol", &statement.symbols, symbol.0)?.args)?;
        let value = terms.admit(value, &[&scope[..], &point].concat(), Tense::State)?;
        let after = terms.add(Op::Next(symbol), point.clone())?;
        require(frame.read(terms, after)? == after, Error::NotCanonical("an update of an unchanged symbol"))?;
        let same = terms.equal(after, value)?;
        given.push(terms.forall(&point, same)?);
    }
    let derived = terms.and(statement.derived.iter().map(|derived| derived.formula))?;
    let parts = [terms.admit_formula(transition.body, &scope, Tense::Step)?, terms.prime(derived)?];
    let step = terms.and(parts)?;
    Ok(((terms.and(given)?, frame.read(terms, step)?), terms.exists(&scope, guard)?))
}
