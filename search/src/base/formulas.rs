//! What a formula is made of.

use kernel::{Op, Symbol, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

/// The conjuncts of a formula, each once and in order, however the conjunctions are nested.
pub fn hypotheses(terms: &Terms, given: Term) -> Vec<Term> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![given], FxHashSet::default());
    while let Some(formula) = pending.pop() {
        let node = terms.node(formula);
        match node.op {
            _ if !seen.insert(formula) => {}
            Op::And => pending.extend(node.args.iter().rev()),
            _ => found.push(formula),
        }
    }
    found
}

/// The symbols that a term applies, in either state, in increasing order.
pub fn symbols_in(terms: &Terms, term: Term) -> Vec<Symbol> {
    let applied = subterms(terms, [term]).into_iter().filter_map(|part| match terms.node(part).op {
        Op::Now(symbol) | Op::Next(symbol) => Some(symbol),
        _ => None,
    });
    let mut symbols: Vec<Symbol> = applied.collect();
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}
