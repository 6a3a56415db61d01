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
        let wider = [&sorts[..], &[terms.sort(old)]].concat();
        let new = terms.params(first + sorts.len(), &wider[sorts.len()..])?[0];
        for places in choices(terms, *member, old) {
            let set = (renamed(terms, *member, &places, [old, new])?, &wider[..]);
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
        doubled.extend((own.len() > 1).then_some(symbol));
        places.extend(own);
    }
    if doubled.is_empty() {
        return Vec::new();
    }
    places.sort_unstable();
    places.dedup();
    places.chunk_by(|one, other| one.0 == other.0).fold(vec![Vec::new()], |chosen, own| {
        let without = chosen.iter().filter(|_| !doubled.contains(&own[0].0)).cloned();
        let with =
            own.iter().flat_map(|&place| chosen.iter().map(move |others| [&others[..], &[place]].concat()));
        without.chain(with).at_most(tuning().diagonal_choices).collect()
    })
}

fn renamed(terms: &mut Terms, formula: Term, places: &[Place], [old, new]: [Term; 2]) -> Result<Term> {
    rewrite(terms, formula, |terms, part, _| {
        let mut node = terms.node(part).clone();
        let is_chosen = |&&(symbol, at): &&Place| node.op == Op::Now(symbol) && node.args[at] == old;
        let Some(&(_, at)) = places.iter().find(is_chosen) else { return Ok(Visit::descend(terms, part)) };
        node.args[at] = new;
        terms.add(node.op, node.args).map(Visit::Replace)
    })
}
