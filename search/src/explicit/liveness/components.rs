//! Splits a product into strongly connected components, and says of each why no fair trace stays in it, if none does.
//!
//! The search is path-based (Gabow, 2000). A component that is unfair only to strong assumptions is split again without
//! the edges on which those are enabled, as for a Streett automaton (Emerson and Lei, 1987).

use std::ops::ControlFlow;

use super::product::{Demand, Edge, Node, Product, Seen};
use crate::explicit::limits::Limited;

const UNVISITED: u32 = 0;
const DONE: u32 = u32::MAX;

pub(crate) struct Component<'a> {
    pub nodes: &'a [Node],
    /// The strong assumptions that are taken never to be enabled again.
    pub banned: &'a [usize],
    pub fate: Fate<'a>,
}

pub(crate) enum Fate<'a> {
    /// It has no edge within it, or none that meets some demand which is not strong.
    Unfair,
    /// These strong assumptions are enabled in it, and never taken. Its parts without them have been visited already.
    Split(&'a [usize]),
    Fair,
}

/// Is shown each component after all that it has an edge to.
pub(crate) type Visitor<'v> = dyn FnMut(&mut Product, Component) -> Limited<ControlFlow<()>> + 'v;

pub(crate) fn visit_components(
    product: &mut Product,
    beginnings: &[Node],
    visit: &mut Visitor,
) -> Limited<()> {
    let seen = product.nothing_seen();
    let mut search = Search { product, visit, positions: Vec::new(), edges: Vec::new(), seen, suspect: None };
    search.fit()?;
    search.split(beginnings, &[]).map(drop)
}

struct Search<'s, 'a, 'v> {
    product: &'s mut Product<'a>,
    visit: &'s mut Visitor<'v>,
    /// By node: one more than its position among the nodes whose components are not finished.
    positions: Vec<u32>,
    edges: Vec<Edge>,
    seen: Seen,
    /// The demand that was last starved. Neighbouring components tend to starve the same one.
    suspect: Option<Demand>,
}

impl Search<'_, '_, '_> {
    /// The tableau grows as it is used.
    fn fit(&mut self) -> Limited<()> {
        if self.positions.len() < self.product.node_bound() {
            self.product.check_memory(2 * size_of::<u32>())?;
            self.positions.resize(self.product.node_bound(), UNVISITED);
        }
        Ok(())
    }

    fn split(&mut self, roots: &[Node], banned: &[usize]) -> Limited<ControlFlow<()>> {
        let mut unfinished: Vec<Node> = Vec::new();
        // The positions at which components may begin.
        let mut boundaries: Vec<u32> = Vec::new();
        // For each node of the path, its position and where its targets begin in `pending`.
        let mut path: Vec<(u32, u32)> = Vec::new();
        let mut pending: Vec<Node> = Vec::new();
        let mut roots = roots.iter().copied();
        loop {
            let next = match path.last() {
                Some(&(_, first)) if pending.len() > first as usize => pending.pop(),
                Some(&(position, _)) => {
                    path.pop();
                    if boundaries.pop_if(|boundary| *boundary == position).is_some() {
                        if self.finish(&unfinished[position as usize - 1..], banned)?.is_break() {
                            return Ok(ControlFlow::Break(()));
                        }
                        unfinished.truncate(position as usize - 1);
                    }
                    continue;
                }
                None => roots.next(),
            };
            let Some(node) = next else { return Ok(ControlFlow::Continue(())) };
            match self.positions[node as usize] {
                UNVISITED => {
                    unfinished.push(node);
                    let position = unfinished.len() as u32;
                    self.positions[node as usize] = position;
                    boundaries.push(position);
                    path.push((position, pending.len() as u32));
                    self.product.list_edges(node, banned, &mut self.edges)?;
                    self.fit()?;
                    // Edges back to the path are dealt with at once, which keeps `pending` short on a long path.
                    for edge in &self.edges {
                        match self.positions[edge.target as usize] {
                            UNVISITED => pending.push(edge.target),
                            earlier => merge(&mut boundaries, earlier),
                        }
                    }
                }
                earlier => merge(&mut boundaries, earlier),
            }
        }
    }

    /// Each edge from these nodes leads to one of them, or to a node that is done.
    fn finish(&mut self, nodes: &[Node], banned: &[usize]) -> Limited<ControlFlow<()>> {
        self.seen.clear();
        for &node in nodes {
            self.product.list_edges(node, banned, &mut self.edges)?;
            for &edge in self.edges.iter().filter(|edge| self.positions[edge.target as usize] != DONE) {
                self.product.observe(edge, &mut self.seen);
            }
        }
        let mut strong = Vec::new();
        let fate = if !self.seen.has_edge || self.starves(&mut strong) {
            Fate::Unfair
        } else if strong.is_empty() {
            Fate::Fair
        } else {
            nodes.iter().for_each(|&node| self.positions[node as usize] = UNVISITED);
            if self.split(nodes, &[banned, &strong].concat())?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            Fate::Split(&strong)
        };
        nodes.iter().for_each(|&node| self.positions[node as usize] = DONE);
        (self.visit)(self.product, Component { nodes, banned, fate })
    }

    /// Whether a demand that is not strong is starved. If none is, `strong` gets the strong assumptions that are.
    fn starves(&mut self, strong: &mut Vec<usize>) -> bool {
        let product = &*self.product;
        let demands = self.suspect.into_iter().chain(product.demands());
        for demand in demands.filter(|&demand| product.is_starved(demand, &self.seen)) {
            match demand {
                Demand::Assumption(assumption) if product.is_strong(demand) => strong.push(assumption),
                _ => {
                    self.suspect = Some(demand);
                    return true;
                }
            }
        }
        false
    }
}

/// After an edge to a node at this position, all that lie between are in one component. Nothing lies after `DONE`.
fn merge(boundaries: &mut Vec<u32>, position: u32) {
    while boundaries.pop_if(|boundary| *boundary > position).is_some() {}
}
