//! Orders the sets of obligations that a waiting run goes through.
//!
//! A claim about each of five workers has obligations for each. Their ranks depend on one worker each, but the least of
//! them on all five. So a rank begins with its *stage*, the component of its obligations, and each stage has its own tables.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::tuning;
use crate::explicit::{Limited, Node, Product};

/// By the number of a set of obligations. No edge leads to a higher one. One that is missing is 0.
pub(super) fn stages(product: &mut Product, beginnings: &[Node]) -> Limited<FxHashMap<u32, u32>> {
    let mut leads_to: FxHashMap<u32, BTreeSet<u32>> = FxHashMap::default();
    let mut seen = FxHashSet::from_iter(beginnings.iter().copied());
    let mut pending = beginnings.to_vec();
    let mut edges = Vec::new();
    while let Some(node) = pending.pop() {
        product.list_edges(node, &[], &mut edges)?;
        let targets = edges.iter().map(|edge| edge.target);
        let later = targets.clone().chain([node]).map(|node| product.tableau_state(node));
        leads_to.entry(product.tableau_state(node)).or_default().extend(later);
        pending.extend(targets.filter(|&target| seen.insert(target)));
        if !tuning().table_stages.admits(leads_to.len()) {
            return Ok(FxHashMap::default());
        }
    }

    // Two are in one component if they reach the same, and an edge out of it leads to one that reaches less.
    let reach = |start: u32| {
        let mut reached = BTreeSet::from([start]);
        let mut pending = vec![start];
        while let Some(next) = pending.pop() {
            pending.extend(leads_to[&next].iter().filter(|&&later| reached.insert(later)));
        }
        (reached.len(), reached)
    };
    let components = BTreeSet::from_iter(leads_to.keys().copied().map(reach));
    let stage = |start: u32| components.range(..reach(start)).count() as u32;
    Ok(leads_to.keys().map(|&start| (start, stage(start))).collect())
}
