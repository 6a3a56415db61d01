//! How large a formula is on an instance.

use kernel::{Op, Term, Terms};
use rustc_hash::FxHashMap;

/// Measures terms with their quantifiers written out, and without sharing.
pub(super) struct GroundSize<'a> {
    terms: &'a Terms,
    /// By sort.
    sizes: &'a [u32],
    known: FxHashMap<Term, u64>,
}

impl<'a> GroundSize<'a> {
    pub fn new(terms: &'a Terms, sizes: &'a [u32]) -> GroundSize<'a> {
        GroundSize { terms, sizes, known: FxHashMap::default() }
    }

    pub fn of(&mut self, all: &[Term]) -> u64 {
        all.iter().fold(0, |sum, &term| sum.saturating_add(self.of_one(term)))
    }

    fn of_one(&mut self, term: Term) -> u64 {
        if let Some(&size) = self.known.get(&term) {
            return size;
        }
        let node = self.terms.node(term);
        let mut size = self.of(&node.args).saturating_add(1);
        if let Op::Forall(sorts) | Op::Sum(sorts) = &node.op {
            for sort in sorts {
                size = size.saturating_mul(self.sizes[sort.0 as usize].into());
            }
        }
        self.known.insert(term, size);
        size
    }
}
