//! Strict total orders, as a lazy theory of the instantiation loop.
//!
//! To close an assignment under transitivity and totality takes instances for all triples of elements. But the assignment
//! extends to a total order exactly if its comparisons have no cycle. So the loop instantiates those axioms only along
//! cycles, and evaluates all other formulas in one such extension. The evidence is made of ordinary instances.

use std::collections::VecDeque;

use batsat::Lit;
use kernel::{Op, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::equality::{Equality, NodeId, Signature};
use super::relevance::Class;
use super::truth::Truth;
use super::violation::Violation;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Law {
    Irreflexive,
    Transitive,
    Total,
}

/// An asserted universal that states a law of a relation.
#[derive(Clone)]
pub struct OrderAxiom {
    law: Law,
    head: Signature,
    sort: Sort,
    universal: Lit,
    /// For each of its variables, which it is of `x`, `y` and `z` in the usual form of the law.
    roles: Vec<usize>,
}

/// A comparison of two variables, by their positions. `head` is `None` for equality.
#[derive(PartialEq, Eq)]
struct Comparison {
    holds: bool,
    head: Option<Signature>,
    left: usize,
    right: usize,
}

/// The literals of a clause that only compares its variables.
fn comparisons(terms: &Terms, body: Term, width: usize) -> Option<Vec<Comparison>> {
    let position = |term: Term| match terms.node(term).op {
        Op::Bound(index, _) => width.checked_sub(1 + index as usize),
        _ => None,
    };
    let mut found = Vec::new();
    let mut pending = vec![(body, true)];
    while let Some((part, holds)) = pending.pop() {
        let node = terms.node(part);
        match (&node.op, &node.args[..], holds) {
            (Op::Not, &[inner], _) => pending.push((inner, !holds)),
            (Op::Or, parts, true) | (Op::And, parts, false) => {
                pending.extend(parts.iter().map(|&part| (part, holds)));
            }
            (op @ (Op::Now(_) | Op::Eq), &[left, right], _) => {
                let head = (*op != Op::Eq).then(|| Signature::of(op));
                found.push(Comparison { holds, head, left: position(left)?, right: position(right)? });
            }
            _ => return None,
        }
        // No law has more literals.
        if found.len() + pending.len() > 3 {
            return None;
        }
    }
    Some(found)
}

impl OrderAxiom {
    pub fn of(terms: &Terms, formula: Term, universal: Lit) -> Option<OrderAxiom> {
        let node = terms.node(formula);
        let Op::Forall(sorts) = &node.op else { return None };
        let sort = sorts[0];
        if sort == Sort::BOOL || terms.int() == Some(sort) || sorts.iter().any(|&other| other != sort) {
            return None;
        }
        let clause = comparisons(terms, node.args[0], sorts.len())?;
        let head = clause.iter().find_map(|comparison| comparison.head)?;
        let has = |holds, head, left, right| clause.contains(&Comparison { holds, head, left, right });
        let less = |holds, left, right| has(holds, Some(head), left, right);
        let (law, roles) = match (sorts.len(), clause.len()) {
            (1, 1) if less(false, 0, 0) => (Law::Irreflexive, vec![0]),
            (2, 3)
                if less(true, 0, 1)
                    && less(true, 1, 0)
                    && (has(true, None, 0, 1) || has(true, None, 1, 0)) =>
            {
                (Law::Total, vec![0, 1])
            }
            (3, 3) => {
                let Comparison { left: x, right: z, .. } = *clause.iter().find(|literal| literal.holds)?;
                let y = (0..3).find(|&y| y != x && y != z)?;
                if x == z || !(less(false, x, y) && less(false, y, z) && less(true, x, z)) {
                    return None;
                }
                let mut roles = vec![0; 3];
                roles[y] = 1;
                roles[z] = 2;
                (Law::Transitive, roles)
            }
            _ => return None,
        };
        Some(OrderAxiom { law, head, sort, universal, roles })
    }

    fn at(&self, elements: &[&Class]) -> Violation {
        let args = self.roles.iter().map(|&role| elements[role].member).collect();
        Violation { universal: self.universal, args: Some(args), generation: 1, cost: 0 }
    }
}

/// A relation for which all three laws are asserted.
pub struct TotalOrder {
    irreflexive: OrderAxiom,
    transitive: OrderAxiom,
    total: OrderAxiom,
}

impl TotalOrder {
    pub fn all(axioms: &[OrderAxiom]) -> Vec<TotalOrder> {
        let find = |head, law| axioms.iter().find(|axiom| axiom.head == head && axiom.law == law).cloned();
        let order = |total: &OrderAxiom| {
            Some(TotalOrder {
                irreflexive: find(total.head, Law::Irreflexive)?,
                transitive: find(total.head, Law::Transitive)?,
                total: total.clone(),
            })
        };
        axioms.iter().filter(|axiom| axiom.law == Law::Total).filter_map(order).collect()
    }

    /// An extension of the assignment, or else the instances that rule out at most `most` of its cycles.
    pub fn extend(
        &self,
        equality: &Equality,
        domains: &[Vec<Class>],
        most: usize,
        budget: &Budget,
    ) -> Result<Extension, Vec<Violation>> {
        let OrderAxiom { head, sort, .. } = self.total;
        let classes = &domains[sort.0 as usize];
        let places: FxHashMap<NodeId, usize> = classes.iter().map(|class| class.root).zip(0..).collect();
        let mut edges = Vec::new();
        for (node, _, holds) in equality.relations().filter(|&(_, other, _)| other == head) {
            let place = |position: usize| places.get(&equality.root(equality.args(node)[position])).copied();
            match (place(0), place(1)) {
                (Some(from), Some(to)) if holds => edges.push(Edge { is_denial: false, from, to }),
                (Some(to), Some(from)) if from != to => edges.push(Edge { is_denial: true, from, to }),
                _ => {}
            }
        }
        edges.sort_unstable();
        edges.dedup();
        budget.spend((edges.len() + classes.len().pow(2) / 4) as u64);
        let mut graph = Graph::new(classes.len());
        let mut violations = Vec::new();
        let mut cycles = 0;
        for edge in edges {
            if edge.from != edge.to && !graph.reaches(edge.to, edge.from) {
                graph.add(edge);
            } else if cycles < most {
                cycles += 1;
                let cycle = [vec![edge], graph.path(edge.to, edge.from)].concat();
                violations.extend(self.against(&cycle, classes));
            }
        }
        if cycles > 0 {
            return Err(violations);
        }
        let count_below = |high| (0..classes.len()).filter(|&low| graph.reaches(low, high)).count();
        let heights = (0..classes.len()).map(count_below).collect();
        let axioms = [&self.irreflexive, &self.transitive, &self.total].map(|axiom| axiom.universal);
        Ok(Extension { head, axioms, places, graph, heights })
    }

    fn against(&self, cycle: &[Edge], classes: &[Class]) -> Vec<Violation> {
        let denials = cycle.iter().filter(|edge| edge.is_denial);
        let mut instances: Vec<Violation> =
            denials.map(|edge| self.total.at(&[&classes[edge.from], &classes[edge.to]])).collect();
        // With denials alone, the elements may just be equal.
        if instances.len() < cycle.len() {
            let start = &classes[cycle[0].from];
            for edge in &cycle[1..] {
                instances.push(self.transitive.at(&[start, &classes[edge.from], &classes[edge.to]]));
            }
            instances.push(self.irreflexive.at(&[start]));
        }
        instances
    }
}

/// That one class is below another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    /// The assignment says only that `to` is not below `from`.
    is_denial: bool,
    from: usize,
    to: usize,
}

/// It has no cycle, and keeps its transitive closure.
struct Graph {
    edges: Vec<Vec<Edge>>,
    /// For each vertex, a bit for each one that it reaches.
    closure: Vec<Vec<u64>>,
}

impl Graph {
    fn new(size: usize) -> Graph {
        Graph { edges: vec![Vec::new(); size], closure: vec![vec![0; size.div_ceil(64)]; size] }
    }

    fn reaches(&self, from: usize, to: usize) -> bool {
        self.closure[from][to / 64] >> (to % 64) & 1 == 1
    }

    fn add(&mut self, edge: Edge) {
        self.edges[edge.from].push(edge);
        if self.reaches(edge.from, edge.to) {
            return;
        }
        let mut gained = self.closure[edge.to].clone();
        gained[edge.to / 64] |= 1 << (edge.to % 64);
        for vertex in 0..self.closure.len() {
            if vertex == edge.from || self.reaches(vertex, edge.from) {
                self.closure[vertex].iter_mut().zip(&gained).for_each(|(word, more)| *word |= more);
            }
        }
    }

    /// A shortest one. `from` is `to`, or reaches it.
    fn path(&self, from: usize, to: usize) -> Vec<Edge> {
        let mut arrivals: Vec<Option<Edge>> = vec![None; self.edges.len()];
        let mut queue = VecDeque::from([from]);
        while let Some(vertex) = queue.pop_front()
            && vertex != to
        {
            for &edge in &self.edges[vertex] {
                if arrivals[edge.to].is_none() {
                    arrivals[edge.to] = Some(edge);
                    queue.push_back(edge.to);
                }
            }
        }
        let mut path: Vec<Edge> = std::iter::successors(arrivals[to], |edge| arrivals[edge.from]).collect();
        path.reverse();
        path
    }
}

/// A total order of the relevant classes that agrees with the assignment.
pub struct Extension {
    pub head: Signature,
    /// They hold in it, so their instances need not be searched.
    pub axioms: [Lit; 3],
    places: FxHashMap<NodeId, usize>,
    graph: Graph,
    heights: Vec<usize>,
}

impl Extension {
    /// It is certain only where the assignment implies it.
    pub fn truth(&self, low: NodeId, high: NodeId) -> Truth {
        let (Some(&low), Some(&high)) = (self.places.get(&low), self.places.get(&high)) else {
            return Truth::OPEN;
        };
        if self.graph.reaches(low, high) {
            Truth::TRUE
        } else if low == high || self.graph.reaches(high, low) {
            Truth::FALSE
        } else if (self.heights[low], low) < (self.heights[high], high) {
            Truth::OPEN.not()
        } else {
            Truth::OPEN
        }
    }
}
