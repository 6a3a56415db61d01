//! Walks the DAG of terms.

use kernel::{Term, Terms};
use rustc_hash::FxHashSet;

/// Each subterm of the roots once, from the outside in and from left to right.
pub(crate) fn subterms(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut pending: Vec<Term> = roots.into_iter().collect();
    pending.reverse();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            found.push(term);
            pending.extend(terms.node(term).args.iter().rev());
        }
    }
    found
}
