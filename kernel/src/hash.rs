//! The statement hash: it names a theorem, whatever its proof and however its terms are numbered.

use sha2::{Digest as _, Sha256};

use crate::certificate::{encode, sha256};
use crate::statement::{Fairness, Formula, Property, Statement, Transition, sorts_of};
use crate::term::{Term, Terms};

pub type Digest = [u8; 32];

fn each<'a, T, U>(list: &'a [T], part: impl FnMut(&'a T) -> U) -> Vec<U> {
    list.iter().map(part).collect()
}

/// Hashes every field of the statement but the names of binders, with each term replaced by the
/// hash of its structure. The statement's terms must be in `terms`.
pub fn statement_hash(terms: &Terms, statement: &Statement) -> Digest {
    let mut digests: Vec<Digest> = Vec::with_capacity(terms.count());
    for index in 0..terms.count() as u32 {
        let node = terms.node(Term(index));
        let head = Sha256::new_with_prefix(encode(&(&node.op, node.args.len())));
        let whole = node.args.iter().fold(head, |so_far, arg| so_far.chain_update(digests[arg.0 as usize]));
        digests.push(whole.finalize().into());
    }
    let term = |term: &Term| &digests[term.0 as usize];
    let formula = |Formula { name, term: body }: &Formula| (name.clone(), term(body));
    let transition = |Transition { name, params, modifies, body }: &Transition| {
        (name.clone(), sorts_of(params), modifies.clone(), term(body))
    };
    let fair =
        |Fairness { name, params, formula }: &Fairness| (name.clone(), sorts_of(params), term(formula));
    let property = |Property { name, params, fairness, whenever, eventually }: &Property| {
        let whenever = whenever.as_ref().map(term);
        (name.clone(), sorts_of(params), each(fairness, fair), whenever, term(eventually))
    };
    // No `..` in these patterns: a field added later cannot be left out by accident.
    let Statement { sorts, symbols, axioms, derived, inits, transitions, safety, always, properties } =
        statement;
    sha256(&encode(&(
        "rankcert statement 1",
        (sorts, symbols),
        each(axioms, formula),
        each(derived, |derived| (derived.symbol, term(&derived.formula))),
        each(inits, formula),
        each(transitions, transition),
        each(safety, formula),
        each(always, formula),
        each(properties, property),
    )))
}
