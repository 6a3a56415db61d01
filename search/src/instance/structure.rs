//! Finite structures, and tuples of their elements.

use std::collections::BTreeMap;

use kernel::{Sort, Statement, Transition};

use crate::base::trace::State;

/// The value of each `Param`, by its number. One that is missing is 0.
pub(crate) type Params = BTreeMap<u32, u32>;

/// A pair of states over one domain. For one-state formulas, `next` means nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Structure {
    /// The size of each sort, indexed by [`Sort`].
    pub sizes: Vec<u32>,
    pub now: State,
    pub next: State,
    pub params: Params,
}

/// A borrowed [`Structure`].
#[derive(Clone, Copy)]
pub(crate) struct World<'a> {
    pub sizes: &'a [u32],
    pub now: &'a State,
    pub next: &'a State,
    pub params: &'a Params,
}

impl Structure {
    pub fn world(&self) -> World<'_> {
        World { sizes: &self.sizes, now: &self.now, next: &self.next, params: &self.params }
    }

    /// Completes a model of formulas that read what the transition leaves unchanged in the first
    /// state only.
    pub fn keep_unchanged(&mut self, statement: &Statement, transition: &Transition) {
        let mut next = self.next.clone();
        next.tables[..statement.symbols.len()].clone_from_slice(&self.now.tables[..statement.symbols.len()]);
        for symbol in statement.derived.iter().map(|derived| &derived.symbol).chain(&transition.modifies) {
            next.tables[symbol.0 as usize].clone_from(&self.next.tables[symbol.0 as usize]);
        }
        self.next = next;
    }

    /// Whether the two have the same sizes, parameters and immutable symbols.
    pub fn is_of_same_instance(&self, other: &Structure, symbols: &[kernel::SymbolDecl]) -> bool {
        let mut tables = symbols.iter().zip(self.now.tables.iter().zip(&other.now.tables));
        self.sizes == other.sizes
            && self.params == other.params
            && tables.all(|(decl, (own, others))| decl.mutable || own == others)
    }

    /// The values of `count` `Param`s, numbered from `first`.
    pub fn values(&self, first: usize, count: usize) -> Vec<u32> {
        (first..first + count).map(|index| self.params.get(&(index as u32)).copied().unwrap_or(0)).collect()
    }
}

/// All tuples of these sorts, in the order of a table: the last element varies fastest.
pub(crate) fn tuples(sizes: &[u32], sorts: &[Sort]) -> impl Iterator<Item = Vec<u32>> + use<> {
    let bounds: Vec<u32> = sorts.iter().map(|sort| sizes[sort.0 as usize]).collect();
    std::iter::successors(Some(vec![0; sorts.len()]), move |last| {
        let mut tuple = last.clone();
        advance(&mut tuple, |position| bounds[position]).then_some(tuple)
    })
}

/// Moves to the next tuple, if there is one.
pub(super) fn advance(tuple: &mut [u32], bound: impl Fn(usize) -> u32) -> bool {
    for (position, element) in tuple.iter_mut().enumerate().rev() {
        *element += 1;
        if *element < bound(position) {
            return true;
        }
        *element = 0;
    }
    false
}

/// The position of a tuple in a table.
pub(crate) fn cell(sizes: &[u32], sorts: &[Sort], tuple: &[u32]) -> usize {
    let digits = sorts.iter().zip(tuple);
    digits.fold(0, |index, (sort, &element)| index * sizes[sort.0 as usize] as usize + element as usize)
}

/// How many tuples of these sorts there are, or `usize::MAX`.
pub(crate) fn count(sizes: &[u32], sorts: &[Sort]) -> usize {
    sorts.iter().fold(1, |count, sort| count.saturating_mul(sizes[sort.0 as usize] as usize))
}
