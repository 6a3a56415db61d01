//! How one premise is to be taken apart.

use std::ops::Range;

use kernel::{Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::control::Deadline;

pub(crate) struct Plan<'a> {
    pub method: Method<'a>,
    /// The symbols that `defined` facts introduce.
    pub defined: Range<u32>,
    /// Symbols at elements, with their places in the order of splitting. Others come last.
    pub order: &'a FxHashMap<Term, u32>,
    pub deadline: &'a Deadline,
    /// It gives up once the thread has spent so much work.
    pub work_limit: u64,
}

pub(crate) enum Method<'a> {
    /// Unfolds the definitions, and takes universal formulas at all elements.
    Exhaustive {
        /// Hypotheses that are of no use.
        ignored: &'a FxHashSet<Term>,
        /// If the premise assumes this disjunction, its parts are the first cases.
        alternatives: Term,
        /// Defined relations that are split before the cells which they read.
        switches: &'a FxHashSet<Symbol>,
    },
    /// First splits by which constants are equal, and takes universal formulas only at those.
    AtConstants,
    /// Unfolds nothing.
    Matching {
        /// A universal formula is taken at those of these that have its sorts.
        tuples: Vec<Vec<Term>>,
        /// Long conjunctions and disjunctions, each with the positions of the only parts that matter.
        relevant: Vec<(Term, Vec<usize>)>,
    },
}
