//! What a formula is made of.

use kernel::{Node, Op, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::subterms;

use super::rewrite::{Visit, rewrite};
use super::tuning;

/// The conjuncts of a formula, each once and in order, however the conjunctions are nested.
pub fn hypotheses(terms: &Terms, given: Term) -> Vec<Term> {
    let mut found = Vec::new();
    let mut pending = vec![given];
    let mut seen = FxHashSet::default();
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

/// What a two-state term says of a step that changes nothing.
pub fn at_rest(terms: &mut Terms, term: Term) -> kernel::Result<Term> {
    rewrite(terms, term, |terms, part, _| {
        Ok(match terms.node(part).op {
            _ if terms.tense(part) < Tense::Step => Visit::Replace(part),
            Op::Next(symbol) => Visit::Rebuild(Op::Now(symbol)),
            _ => Visit::descend(terms, part),
        })
    })
}

/// For a formula `left until right` with this `left`: its `right`.
pub fn awaited(terms: &mut Terms, formula: Term, wanted: Term) -> kernel::Result<Option<Term>> {
    let Node { op: Op::Now(symbol), args } = terms.node(formula).clone() else { return Ok(None) };
    match terms.until(symbol) {
        Some([left, right]) if left == wanted => terms.substitute(right, &args).map(Some),
        _ => Ok(None),
    }
}

/// A trigger or goal as it was written: one that is a step stands in a property as `false until` that step.
pub fn as_step(terms: &mut Terms, formula: Term) -> kernel::Result<Term> {
    let never = terms.or([])?;
    Ok(awaited(terms, formula, never)?.unwrap_or(formula))
}

/// Whether a formula of a claim has a temporal operator.
pub fn is_temporal(terms: &Terms, formula: Term) -> bool {
    symbols_in(terms, formula).into_iter().any(|symbol| terms.until(symbol).is_some())
}

/// Whether `term` is `pattern` with terms in place of its `Param`s from `first_hole` on.
pub fn is_instance(terms: &Terms, pattern: Term, first_hole: usize, term: Term) -> bool {
    let mut pending = vec![(pattern, term)];
    let mut seen = FxHashSet::default();
    let mut filled = FxHashMap::default();
    while let Some((pattern, term)) = pending.pop() {
        let wanted = terms.node(pattern);
        let found = terms.node(term);
        let fits = match wanted.op {
            _ if !seen.insert((pattern, term)) => true,
            // The number of a quantified variable depends on its depth, so only closed terms are compared.
            Op::Param(index, sort) if index as usize >= first_hole => {
                sort == terms.sort(term)
                    && (!terms.is_closed(term) || *filled.entry(index).or_insert(term) == term)
            }
            _ => {
                pending.extend(wanted.args.iter().copied().zip(found.args.iter().copied()));
                wanted.op == found.op && wanted.args.len() == found.args.len()
            }
        };
        if !fits {
            return false;
        }
    }
    true
}

/// Whether the formula is a well-founded relation between two variables. That is an order for a ranking
/// even if it is not transitive.
pub fn is_founded_order(terms: &Terms, formula: Term) -> bool {
    let Node { op: Op::Now(symbol), args } = terms.node(formula) else { return false };
    let is_variable = |arg: &Term| matches!(terms.node(*arg).op, Op::Param(..));
    terms.founded().contains_key(symbol) && args[0] != args[1] && args.iter().all(is_variable)
}

/// The term that a formula compares with a value of an enum.
pub fn tested(terms: &Terms, formula: Term) -> Option<Term> {
    let (Op::Eq, &[left, right]) = (&terms.node(formula).op, &terms.node(formula).args[..]) else {
        return None;
    };
    [(left, right), (right, left)]
        .into_iter()
        .find(|&(_, value)| matches!(terms.node(value).op, Op::Value(..)))
        .map(|(term, _)| term)
}

/// Whether a formula goes through the values of a large enum.
pub fn has_many_labels(terms: &Terms, formula: Term) -> bool {
    let is_value = |part: &Term| matches!(terms.node(*part).op, Op::Value(..));
    (0..terms.sorts().len() as u32).any(|sort| terms.values(Sort(sort)).len() > tuning().long_enum)
        && subterms(terms, [formula]).into_iter().filter(is_value).count() > tuning().long_enum
}
