//! A sum, read as the application of a function to its largest terms that have none of its variables.
//!
//! A sum in a universal formula has the same function as each of its instances, so a pattern can look them up.

use std::hash::{Hash, Hasher};

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHasher};

use crate::prover::equality::Signature;

pub struct Skeleton {
    pub head: Signature,
    /// Each with the number of variables that the sum binds above it.
    pub holes: Vec<(Term, u32)>,
}

impl Skeleton {
    pub fn of(terms: &Terms, sum: Term) -> Skeleton {
        let mut reader =
            Reader { terms, hasher: FxHasher::default(), holes: Vec::new(), uses: FxHashMap::default() };
        reader.rebuild(sum, 0);
        Skeleton { head: Signature(reader.hasher.finish()).with(0), holes: reader.holes }
    }
}

/// Subterms are shared, so a body may have exponentially many places. Those past this many holes are not told apart.
const MOST_HOLES: usize = 64;

struct Reader<'a> {
    terms: &'a Terms,
    hasher: FxHasher,
    holes: Vec<(Term, u32)>,
    uses: FxHashMap<(Term, u32, u32), bool>,
}

impl Reader<'_> {
    fn rebuild(&mut self, term: Term, depth: u32) {
        let node = self.terms.node(term);
        (&node.op, node.args.len()).hash(&mut self.hasher);
        let depth = depth + node.op.binders().len() as u32;
        for &arg in &node.args {
            let is_fixed =
                self.terms.sort(arg) == Sort::BOOL && !matches!(self.terms.node(arg).op, Op::Bound(..));
            if self.holes.len() >= MOST_HOLES {
                return;
            } else if is_fixed || self.uses_variable(arg, 0, depth) {
                self.rebuild(arg, depth);
            } else {
                self.holes.push((arg, depth));
                self.hasher.write_u8(u8::MAX);
            }
        }
    }

    /// Whether the term has a variable with an index from `first` to below `end`.
    fn uses_variable(&mut self, term: Term, first: u32, end: u32) -> bool {
        if self.terms.is_closed(term) {
            return false;
        }
        if let Some(&known) = self.uses.get(&(term, first, end)) {
            return known;
        }
        let node = self.terms.node(term);
        let inner = node.op.binders().len() as u32;
        let uses = match node.op {
            Op::Bound(index, _) => (first..end).contains(&index),
            _ => node.args.iter().any(|&arg| self.uses_variable(arg, first + inner, end + inner)),
        };
        self.uses.insert((term, first, end), uses);
        uses
    }
}
