//! Finds a fair lasso in a product: a shortest way into a fair component, and then a short fair loop in that.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::{Fate, visit_components};
use super::product::{Demand, Edge, Node, Product};
use crate::explicit::limits::Limited;

const NONE: u32 = u32::MAX;

/// The states of a run from an initial one. The last has a step back to the one at `loops_to`.
pub(in crate::explicit) struct Lasso {
    pub states: Vec<usize>,
    pub loops_to: usize,
}

pub(in crate::explicit) fn has_fair_trace(product: &mut Product) -> Limited<bool> {
    let beginnings = product.beginnings()?;
    let mut is_found = false;
    visit_components(product, &beginnings, &mut |_, component| {
        is_found = matches!(component.fate, Fate::Fair);
        Ok(if is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok(is_found)
}

pub(in crate::explicit) fn fair_lasso(product: &mut Product) -> Limited<Option<Lasso>> {
    let beginnings = product.beginnings()?;
    // By node, the number of its fair component; and for each of those, the assumptions that are banned in it.
    let mut component_of: Vec<u32> = Vec::new();
    let mut bans: Vec<Vec<usize>> = Vec::new();
    visit_components(product, &beginnings, &mut |product, component| {
        let graph = product.graph;
        let is_wanted = !graph.repeats_dead_ends || graph.is_dead_end(product.state(component.nodes[0]));
        if is_wanted && matches!(component.fate, Fate::Fair) {
            component_of.resize(product.node_bound(), NONE);
            component.nodes.iter().for_each(|&node| component_of[node as usize] = bans.len() as u32);
            bans.push(component.banned.to_vec());
        }
        Ok(ControlFlow::Continue(()))
    })?;
    if bans.is_empty() {
        return Ok(None);
    }
    component_of.resize(product.node_bound(), NONE);
    let stem = stem(product, &beginnings, &component_of)?;
    let Some((&entry, before)) = stem.split_last() else { return Ok(None) };
    let own = component_of[entry as usize];
    let is_inside = |node: Node| component_of[node as usize] == own;
    let cycle = Looping { product, is_inside: &is_inside, banned: &bans[own as usize] }.fair_loop(entry)?;

    let mut states = product.graph.path_to(product.state(stem[0]));
    states.pop();
    states.extend(before.iter().map(|&node| product.state(node)));
    let loops_to = states.len();
    states.extend(cycle.iter().map(|edge| product.state(edge.source)));
    Ok(Some(Lasso { states, loops_to }))
}

/// A path from a beginning into a fair component. With the way to that beginning, it is a shortest one.
fn stem(product: &mut Product, beginnings: &[Node], component_of: &[u32]) -> Limited<Vec<Node>> {
    let mut parents = vec![NONE; component_of.len()];
    let mut later = beginnings.iter().copied().peekable();
    let mut level: Vec<Node> = Vec::new();
    let mut edges = Vec::new();
    for depth in 0.. {
        while let Some(node) = later.next_if(|&node| product.graph.depth(product.state(node)) <= depth) {
            if parents[node as usize] == NONE {
                parents[node as usize] = node;
                level.push(node);
            }
        }
        if let Some(&entry) = level.iter().find(|&&node| component_of[node as usize] != NONE) {
            let parent = |&node: &Node| Some(parents[node as usize]).filter(|&parent| parent != node);
            let mut path: Vec<Node> = std::iter::successors(Some(entry), parent).collect();
            path.reverse();
            return Ok(path);
        }
        if level.is_empty() && later.peek().is_none() {
            break;
        }
        for node in std::mem::take(&mut level) {
            product.list_edges(node, &[], &mut edges)?;
            for edge in &edges {
                if parents[edge.target as usize] == NONE {
                    parents[edge.target as usize] = node;
                    level.push(edge.target);
                }
            }
        }
    }
    Ok(Vec::new())
}

/// Walks within one fair component.
struct Looping<'l, 'a> {
    product: &'l mut Product<'a>,
    is_inside: &'l dyn Fn(Node) -> bool,
    banned: &'l [usize],
}

impl Looping<'_, '_> {
    /// Goes to the nearest edge that meets a demand which is starved so far, and home once there is none.
    fn fair_loop(&mut self, home: Node) -> Limited<Vec<Edge>> {
        let mut walk: Vec<Edge> = Vec::new();
        let mut visited = FxHashSet::from_iter([home]);
        let mut seen = self.product.nothing_seen();
        loop {
            let here = walk.last().map_or(home, |edge| edge.target);
            let starved: Vec<Demand> =
                self.product.demands().filter(|&demand| self.product.is_starved(demand, &seen)).collect();
            if starved.is_empty() && here == home && seen.has_edge {
                return Ok(walk);
            }
            let mut own = self.product.nothing_seen();
            let mut worth = |product: &Product, edge: Edge| {
                own.clear();
                product.observe(edge, &mut own);
                let met = starved.iter().filter(|&&demand| product.is_met(demand, &own)).count();
                // The last edge had best lead home, and the others to where the walk has not been.
                let is_last = met == starved.len();
                let leads_on =
                    if is_last { edge.target == home } else { met > 0 && !visited.contains(&edge.target) };
                2 * met + usize::from(leads_on)
            };
            let path = self.nearest(here, &mut worth)?;
            assert!(!path.is_empty(), "a fair component has an edge for each demand, and a way home");
            path.iter().for_each(|&edge| self.product.observe(edge, &mut seen));
            visited.extend(path.iter().map(|edge| edge.target));
            walk.extend(path);
        }
    }

    /// A shortest path that ends with an edge of some worth: of the most, among the edges from that node.
    fn nearest(&mut self, from: Node, worth: &mut dyn FnMut(&Product, Edge) -> usize) -> Limited<Vec<Edge>> {
        let mut arrivals: FxHashMap<Node, Edge> = FxHashMap::default();
        let mut queue = std::collections::VecDeque::from([from]);
        let mut edges = Vec::new();
        while let Some(node) = queue.pop_front() {
            self.product.list_edges(node, self.banned, &mut edges)?;
            edges.retain(|edge| (self.is_inside)(edge.target));
            let valued = edges.iter().rev().map(|&edge| (worth(self.product, edge), edge));
            if let Some((1.., last)) = valued.max_by_key(|&(worth, _)| worth) {
                let before = |edge: &Edge| arrivals.get(&edge.source).copied();
                let mut path: Vec<Edge> = std::iter::successors(Some(last), before).collect();
                path.reverse();
                return Ok(path);
            }
            for &edge in &edges {
                if edge.target != from && !arrivals.contains_key(&edge.target) {
                    arrivals.insert(edge.target, edge);
                    queue.push_back(edge.target);
                }
            }
        }
        Ok(Vec::new())
    }
}
