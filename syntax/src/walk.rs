//! Walks over terms, and over things that depend on each other, without recursion.

use std::collections::{BTreeSet, HashSet};

use kernel::{Op, Term, Terms};

/// Each distinct subterm of `roots`, after its own subterms.
pub(crate) fn subterms(terms: &Terms, roots: &[Term]) -> Vec<Term> {
    let mut seen = HashSet::new();
    let mut stack = roots.to_vec();
    while let Some(term) = stack.pop() {
        if seen.insert(term) {
            stack.extend(&terms.node(term).args);
        }
    }
    let mut found: Vec<Term> = seen.into_iter().collect();
    found.sort_unstable();
    found
}

/// The numbers of the `Param`s in `roots`.
pub(crate) fn params_in(terms: &Terms, roots: &[Term]) -> BTreeSet<usize> {
    let number =
        |term| if let Op::Param(index, _) = terms.node(term).op { Some(index as usize) } else { None };
    subterms(terms, roots).into_iter().filter_map(number).collect()
}

/// All that `roots` lead to, each after what it `needs`; or one that needs itself.
pub(crate) fn in_dependency_order(
    roots: impl IntoIterator<Item = usize>,
    mut needs: impl FnMut(usize) -> Vec<usize>,
) -> Result<Vec<usize>, usize> {
    let (mut order, mut entered, mut left) = (Vec::new(), HashSet::new(), HashSet::new());
    let mut stack: Vec<(usize, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    stack.reverse();
    while let Some((item, ready)) = stack.pop() {
        if ready {
            left.insert(item);
            order.push(item);
        } else if entered.insert(item) {
            stack.push((item, true));
            stack.extend(needs(item).into_iter().rev().map(|needed| (needed, false)));
        } else if !left.contains(&item) {
            return Err(item);
        }
    }
    Ok(order)
}
