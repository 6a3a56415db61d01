//! The statement hash: it names a theorem, whatever its proof and however its terms are numbered.

use sha2::{Digest as _, Sha256};

use crate::certificate::{encode, sha256};
use crate::statement::{Fairness, Formula, Property, Set, Statement, Transition, sorts_of};
use crate::term::{Op, Term, Terms};

pub type Digest = [u8; 32];

/// It is also the number of `Op::Number`, whose whole encoding is shorter than any that this begins.
const UNTIL: u32 = 11;

fn each<'a, T, U>(list: &'a [T], part: impl FnMut(&'a T) -> U) -> Vec<U> {
    list.iter().map(part).collect()
}

/// Hashes the statement, without the names of binders, and with each
/// term replaced by the hash of its structure. Those terms must be in `terms`.
pub fn statement_hash(terms: &Terms, statement: &Statement) -> Digest {
    let mut digests = vec![Digest::default(); terms.count()];
    // A temporal symbol counts as its meaning, whose terms have only earlier symbols.
    let mut order: Vec<Term> = (0..terms.count() as u32).map(Term).collect();
    order.sort_by_key(|&term| terms.summary(term).symbols);
    for term in order {
        let node = terms.node(term);
        let digest = |term: &Term| digests[term.0 as usize];
        let head = match node.op {
            Op::Now(symbol) | Op::Next(symbol) => terms.until(symbol).map(|parts| {
                encode(&(UNTIL, node.op == Op::Next(symbol), parts.each_ref().map(digest), node.args.len()))
            }),
            _ => None,
        };
        let mut whole = Sha256::new_with_prefix(head.unwrap_or_else(|| encode(&(&node.op, node.args.len()))));
        node.args.iter().for_each(|arg| whole.update(digest(arg)));
        digests[term.0 as usize] = whole.finalize().into();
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
    let Statement {
        sorts,
        symbols,
        axioms,
        derived,
        inits,
        transitions,
        safety,
        always,
        properties,
        founded,
        initially_finite,
    } = statement;
    let mut bytes = encode(&(
        "rankcert statement 1",
        (sorts, symbols),
        each(axioms, formula),
        each(derived, |derived| (derived.symbol, term(&derived.formula))),
        each(inits, formula),
        each(transitions, transition),
        each(safety, formula),
        each(always, formula),
        each(properties, property),
    ));
    if !(founded.is_empty() && initially_finite.is_empty()) {
        let set = |Set { params, tuple, member }: &Set| (sorts_of(params), sorts_of(tuple), term(member));
        bytes.extend(encode(&(founded, each(initially_finite, set))));
    }
    sha256(&bytes)
}
