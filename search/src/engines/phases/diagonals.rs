//! Lemmas in which one variable stands twice by accident.
//!
//! On a small instance, "`m` knows the count of `n`" does nearly as well as "`m` knows all that `n` does", and has a variable
//! less. So a lemma about `count(n, n)` suggests the same about `count(n, i)`.

use kernel::{Op, Result, Symbol, Term, Terms};
use syntax::subterms;

use super::lemma::{Lemma, Reason};
use crate::base::cap::AtMost;
use crate::base::rewrite::{Visit, rewrite};
use crate::base::tuning;
use crate::synthesis::samples::Wait;
use crate::synthesis::waiting::context::Context;

/// A symbol, and the position of one of its arguments.
type Place = (Symbol, usize);

/// The lemma, with a new variable in some of the places of an old one.
pub fn off_the_diagonal(context: &mut Context, wait: &Wait, lemma: &Lemma) -> Result<Vec<Lemma>> {
    let Context { terms, finite, .. } = context;
    let (member, sorts) = match (&lemma.reason, &lemma.set) {
        (Reason::Starves { set, .. }, _) | (_, Some(set)) => set,
        _ => return Ok(Vec::new()),
    };
    let first = wait.params.len();
    let mut found = Vec::new();
    for old in terms.params(first, sorts)? {
        let sort = terms.sort(old);
        let wider = [&sorts[..], &[sort]].concat();
        let new = terms.params(first + sorts.len(), &[sort])?[0];
        for places in choices(terms, *member, old) {
            let generalised = renamed(terms, *member, &places, old, new)?;
            let set = (generalised, &wider[..]);
            match lemma.reason {
                Reason::Starves { assumption, .. } => {
                    found.push(Lemma::starved(terms, wait, set, assumption, lemma.price)?)
                }
                Reason::Settles(_) => {
                    for shrinks in [true, false] {
                        found.extend(Lemma::settled(terms, finite, wait, set, shrinks, lemma.price)?);
                    }
                }
            }
        }
    }
    Ok(found)
}

/// One place of each symbol that has the variable twice, and at most one of each other. None if there is no such symbol.
fn choices(terms: &Terms, formula: Term, variable: Term) -> Vec<Vec<Place>> {
    let mut places: Vec<Place> = Vec::new();
    let mut doubled = Vec::new();
    for part in subterms(terms, [formula]) {
        let Op::Now(symbol) = terms.node(part).op else { continue };
        let args = terms.node(part).args.iter().enumerate();
        let own: Vec<Place> = args.filter(|&(_, &arg)| arg == variable).map(|(at, _)| (symbol, at)).collect();
        if own.len() > 1 {
            doubled.push(symbol);
        }
        places.extend(own);
    }
    if doubled.is_empty() {
        return Vec::new();
    }
    places.sort_unstable();
    places.dedup();
    let mut choices = vec![Vec::new()];
    for of_symbol in places.chunk_by(|one, other| one.0 == other.0) {
        let (symbol, _) = of_symbol[0];
        let mut extended = if doubled.contains(&symbol) { Vec::new() } else { choices.clone() };
        for &place in of_symbol {
            for others in &choices {
                extended.push([&others[..], &[place]].concat());
            }
        }
        choices = extended.into_iter().at_most(tuning().diagonal_choices).collect();
    }
    choices
}

/// The formula with `new` for `old` in these places.
fn renamed(terms: &mut Terms, formula: Term, places: &[Place], old: Term, new: Term) -> Result<Term> {
    rewrite(terms, formula, |terms, part, _| {
        let mut node = terms.node(part).clone();
        for &(symbol, at) in places {
            if node.op == Op::Now(symbol) && node.args[at] == old {
                node.args[at] = new;
                return terms.add(node.op, node.args).map(Visit::Replace);
            }
        }
        Ok(Visit::descend(terms, part))
    })
}
