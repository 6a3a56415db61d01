//! Which goals belong together: those whose cones of influence share a mutable symbol, directly or through others.

use std::collections::BTreeMap;

use kernel::Symbol;
use rustc_hash::FxHashMap;
use syntax::Model;

use crate::knowledge::cone::{Influence, seeds};
use crate::knowledge::{Goal, Goals};

/// For each goal about states or steps, the number of its part.
pub(super) fn parts(model: &Model, influence: &Influence, goals: &Goals) -> BTreeMap<Goal, usize> {
    let goals: Vec<Goal> = goals.all().filter(|goal| goal.is_about_states()).collect();
    // A forest in which each part is a tree.
    let mut parents: Vec<usize> = (0..goals.len()).collect();
    let mut first_readers: FxHashMap<Symbol, usize> = FxHashMap::default();
    for (number, &goal) in goals.iter().enumerate() {
        let symbols = influence.closure(seeds(model, goal)).into_iter();
        for symbol in symbols.filter(|symbol| model.terms.symbols()[symbol.0 as usize].mutable) {
            let other = root(&parents, *first_readers.entry(symbol).or_insert(number));
            let own = root(&parents, number);
            parents[own.max(other)] = own.min(other);
        }
    }
    goals.iter().enumerate().map(|(number, &goal)| (goal, root(&parents, number))).collect()
}

fn root(parents: &[usize], mut node: usize) -> usize {
    while parents[node] != node {
        node = parents[node];
    }
    node
}
