//! The comparisons of integers that a model suggests, and the integers that may serve as rankings.

use kernel::{Op, Result, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use super::atom::{Atom, AtomKind, AtomOrigin, Template};
use super::pool::{AtomPool, is_indexed, variables_in};
use crate::base::cap::AtMost;
use crate::base::linear::Linear;
use crate::base::tuning;

/// The number of a variable that no atom has.
const FURTHER: usize = 64;

/// Adds the signs of the integer symbols and the order among them; and next to each comparison of the pool, those that
/// are off by one, since a guard and the invariant that it keeps differ by one step.
pub fn add_comparisons(terms: &mut Terms, first: usize, pool: &mut AtomPool) -> Result<()> {
    let mut written = differences(terms, pool.atoms());
    let without_arguments = at_bounds(terms, first, &written);
    let mut amounts: Vec<Linear> = Vec::new();
    written.retain(|difference| !has_integer_variable(terms, first, difference));
    amounts.extend(
        without_arguments.iter().flat_map(|difference| (0..=1).filter_map(|more| difference.plus(more))),
    );
    amounts.extend(written.iter().flat_map(|difference| (-1..=2).filter_map(|more| difference.plus(more))));
    let mut symbols = applications(terms, first)?;
    if let Some(int) = terms.int().filter(|_| is_indexed(terms)) {
        let place = terms.params(first + FURTHER, &[int])?[0];
        symbols.retain(|symbol| !has_integer_variable(terms, first, symbol));
        symbols.extend(Linear::of(terms, place));
    }
    for (number, one) in symbols.iter().enumerate() {
        amounts.extend((0..=1).filter_map(|less| one.plus(-less)));
        let pairs = symbols[..number].iter().filter_map(|other| one.clone().plus_multiple(other, -1));
        let pairs = pairs.filter(|_| tuning().compared_integers.admits(symbols.len()));
        amounts.extend(pairs.flat_map(|pair| (0..=1).filter_map(move |less| pair.plus(-less))));
    }
    for amount in amounts.into_iter().filter(|amount| !amount.form.is_empty()) {
        let [less, more] = amount.sides(terms)?;
        let atom = terms.at_most(less, more)?;
        pool.add(terms, atom, AtomKind::Compared.found_in(AtomOrigin::Search))?;
    }
    Ok(())
}

/// Integers that may only fall: the distance to where a comparison changes, from either side; and each symbol.
pub fn measures(terms: &mut Terms, first: usize, atoms: &[Atom]) -> Result<Vec<Template>> {
    let written: Vec<Atom> =
        atoms.iter().filter(|atom| atom.class.origin != AtomOrigin::Search).cloned().collect();
    let mut differences = differences(terms, &written);
    differences.extend(at_bounds(terms, first, &differences));
    let mut amounts = applications(terms, first)?;
    for difference in differences {
        amounts.extend(Linear::default().plus_multiple(&difference, -1));
        amounts.extend(difference.plus(1));
    }
    let mut seen = FxHashSet::default();
    let mut measures = Vec::new();
    for amount in amounts {
        let term = amount.term(terms)?;
        let open = variables_in(terms, term, first);
        let sorts: Vec<_> = open.iter().map(|&variable| terms.sort(variable)).collect();
        let renumbered = terms.params(first, &sorts)?;
        let formula = terms.replace(term, &open, &renumbered)?;
        if terms.tense(term) == Tense::State
            && !has_integer_variable(terms, first, &amount)
            && seen.insert(formula)
        {
            measures.push(Template { formula, sorts });
        }
    }
    Ok(measures.into_iter().at_most(tuning().integer_measures).collect())
}

/// For a ≤ b, what is not negative where it holds: b − a. For a = b, that both ways.
fn differences(terms: &Terms, atoms: &[Atom]) -> Vec<Linear> {
    let mut found = Vec::new();
    for node in atoms.iter().map(|atom| terms.node(atom.template.formula)) {
        if let (Op::AtMost | Op::Eq, &[left, right]) = (&node.op, &node.args[..])
            && terms.int() == Some(terms.sort(left))
        {
            found.extend(Linear::difference(terms, right, left));
            found.extend(Linear::difference(terms, left, right).filter(|_| node.op == Op::Eq));
        }
    }
    // A remainder goes round, so a bound on one says little.
    found.retain(|difference| {
        difference
            .form
            .parts()
            .all(|(leaf, factor)| factor.abs() == 1 || !matches!(terms.node(leaf).op, Op::Divide(_)))
    });
    found
}

/// The integer symbols, at variables.
fn applications(terms: &mut Terms, first: usize) -> Result<Vec<Linear>> {
    let mut all = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
        if terms.int() == Some(decl.result) {
            let args = terms.params(first, &decl.args)?;
            let application = terms.add(Op::Now(symbol), args)?;
            all.extend(Linear::of(terms, application));
        }
    }
    Ok(all)
}

fn is_integer_variable(terms: &Terms, first: usize, term: Term) -> bool {
    matches!(terms.node(term).op, Op::Param(index, sort) if index as usize >= first && terms.int() == Some(sort))
}

fn has_integer_variable(terms: &Terms, first: usize, amount: &Linear) -> bool {
    let leaves = amount.form.parts().map(|(leaf, _)| leaf);
    subterms(terms, leaves).into_iter().any(|part| is_integer_variable(terms, first, part))
}

/// The differences that have a variable, such as the argument of a transition, with each bound of one in its place.
fn at_bounds(terms: &Terms, first: usize, differences: &[Linear]) -> Vec<Linear> {
    let without_variable = |difference: &Linear| {
        let mut parts = difference.form.parts();
        let (variable, factor) = parts.find(|&(leaf, _)| is_integer_variable(terms, first, leaf))?;
        let mut rest = difference.clone();
        rest.form.add_part(variable, -factor)?;
        (!has_integer_variable(terms, first, &rest)).then_some((rest, factor))
    };
    let open: Vec<(Linear, i64)> = differences.iter().filter_map(without_variable).collect();
    let is_closed =
        |rest: &Linear| rest.form.parts().all(|(leaf, _)| terms.params_below(leaf) as usize <= first);
    let bounds = open.iter().filter(|(rest, factor)| factor.abs() == 1 && is_closed(rest));
    let at_bound = |(bound, sign): &(Linear, i64)| {
        let (bound, sign) = (bound.clone(), *sign);
        open.iter().filter_map(move |(rest, factor)| rest.clone().plus_multiple(&bound, -factor * sign))
    };
    bounds.flat_map(at_bound).at_most(tuning().integer_measures).collect()
}
