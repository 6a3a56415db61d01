//! The product of a graph and a tableau: the runs that wait. Its edges are listed when they are needed, and never stored.

use rustc_hash::FxHashMap;

use super::tableau::Tableau;
use crate::base::work;
use crate::explicit::formula::{Atom, Literal, Question, Recurrence, Temporal};
use crate::explicit::graph::Graph;
use crate::explicit::limits::{Limit, Limited, Limits};
use crate::explicit::rows::has_bit;

/// The nodes whose edges are listed between two looks at the clock.
const POLLED: usize = 1024;

/// The tableau's state times the number of expanded states, plus the system's state.
pub(crate) type Node = u32;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub source: Node,
    pub target: Node,
    /// The system's state at the source, its step, and the tableau's move.
    state: u32,
    step: u32,
    tableau_move: u32,
}

/// Something that a fair trace does on infinitely many steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Demand {
    /// By its number in the question.
    Assumption(usize),
    /// It does not postpone this temporal cell.
    Fulfilment(u32),
}

/// What holds on at least one of some edges.
pub(crate) struct Seen {
    of_states: Vec<u64>,
    of_steps: Vec<u64>,
    marks: Vec<u64>,
    pub has_edge: bool,
}

pub(crate) struct Product<'a> {
    pub graph: &'a Graph,
    pub question: &'a Question,
    temporal: &'a Temporal,
    tableau: Tableau<'a>,
    /// The states that are not expanded have no label, so they are left out.
    states: u32,
    /// If the wait is an atom of states, its place in their labels.
    waiting: Option<usize>,
    limits: &'a Limits,
    began: u64,
    listed: usize,
}

impl<'a> Product<'a> {
    pub fn new(
        graph: &'a Graph,
        temporal: &'a Temporal,
        question: &'a Question,
        limits: &'a Limits,
    ) -> Product<'a> {
        Product {
            graph,
            question,
            temporal,
            tableau: Tableau::new(temporal, question),
            states: graph.expanded() as u32,
            waiting: temporal.state_atom(question.waits),
            limits,
            began: work::spent(),
            listed: 0,
        }
    }

    pub fn state(&self, node: Node) -> usize {
        (node % self.states) as usize
    }

    pub fn tableau_state(&self, node: Node) -> u32 {
        node / self.states
    }

    pub fn obligations(&self, node: Node) -> &[Literal] {
        &self.tableau.states[self.tableau_state(node) as usize]
    }

    /// False only if the goal holds in the state.
    #[inline]
    pub fn may_wait_in(&self, state: usize) -> bool {
        self.waiting.is_none_or(|place| has_bit(self.graph.state_label(state), place))
    }

    /// Above each node so far.
    pub fn node_bound(&self) -> usize {
        self.tableau.states.len() * self.states as usize
    }

    /// For a search that keeps so many bytes for each node.
    pub fn check_memory(&self, node_bytes: usize) -> Limited<()> {
        if self.node_bound() >= Node::MAX as usize {
            return Err(Limit::Memory);
        }
        self.limits.check_memory(self.graph.bytes() + self.tableau.bytes() + self.node_bound() * node_bytes)
    }

    /// The nodes at which a wait begins, nearest to an initial state first.
    pub fn beginnings(&mut self) -> Limited<Vec<Node>> {
        let read = self.temporal.atoms_in(self.question.begins);
        let mut known: FxHashMap<Vec<bool>, Vec<u32>> = FxHashMap::default();
        let mut values = Vec::new();
        let mut nodes = Vec::new();
        for state in 0..self.states {
            let holds = |atom| self.graph.holds(atom, state as usize, 0);
            values.clear();
            values.extend(read.iter().copied().map(holds));
            if !known.contains_key(&values) {
                self.limits.check_time(self.began)?;
                known.insert(values.clone(), self.tableau.beginnings(&holds)?);
                self.check_memory(0)?;
            }
            nodes.extend(known[&values].iter().map(|obligations| obligations * self.states + state));
        }
        work::spend(u64::from(self.states) / 4);
        Ok(nodes)
    }

    /// Replaces the contents of `edges`. The `banned` assumptions are strong ones, and are taken never to be enabled.
    pub fn list_edges(&mut self, source: Node, banned: &[usize], edges: &mut Vec<Edge>) -> Limited<()> {
        self.listed += 1;
        if self.listed.is_multiple_of(POLLED) {
            self.limits.check_time(self.began)?;
        }
        edges.clear();
        let graph = self.graph;
        let state = self.state(source);
        let known_states = self.tableau.states.len();
        let mut moves = None;
        for step in graph.steps_from(state) {
            let target = graph.target(step);
            let waits = target < self.states as usize && self.may_wait_in(target);
            let holds = |atom| graph.holds(atom, state, step);
            if !waits || banned.iter().any(|&banned| self.enabled(banned).is_some_and(holds)) {
                continue;
            }
            // Unless the tableau reads the step, its moves are the same for all steps from a state.
            if moves.is_none() || matches!(self.tableau.atoms.last(), Some(Atom::Step(_))) {
                moves = Some(self.tableau.moves_from(source / self.states, holds)?);
            }
            for tableau_move in moves.clone().unwrap_or_default() {
                let obligations = self.tableau.moves[tableau_move].to;
                edges.push(Edge {
                    source,
                    target: obligations.wrapping_mul(self.states).wrapping_add(target as u32),
                    state: state as u32,
                    step: step as u32,
                    tableau_move: tableau_move as u32,
                });
            }
        }
        work::spend(1 + edges.len() as u64 / 4);
        if self.tableau.states.len() > known_states { self.check_memory(0) } else { Ok(()) }
    }

    fn enabled(&self, assumption: usize) -> Option<Atom> {
        match self.question.assumptions[assumption].recurrence {
            Recurrence::Strong { enabled, .. } => Some(enabled),
            Recurrence::Plain(_) | Recurrence::Temporal(_) => None,
        }
    }

    pub fn nothing_seen(&self) -> Seen {
        let (of_states, of_steps) = self.graph.label_widths();
        Seen {
            of_states: vec![0; of_states],
            of_steps: vec![0; of_steps],
            marks: vec![0; self.tableau.mark_count().div_ceil(64)],
            has_edge: false,
        }
    }

    #[inline]
    pub fn observe(&self, edge: Edge, seen: &mut Seen) {
        let add =
            |all: &mut [u64], more: &[u64]| all.iter_mut().zip(more).for_each(|(all, more)| *all |= more);
        add(&mut seen.of_states, self.graph.state_label(edge.state as usize));
        add(&mut seen.of_steps, self.graph.step_label(edge.step as usize));
        add(&mut seen.marks, &self.tableau.moves[edge.tableau_move as usize].marks);
        seen.has_edge = true;
    }

    pub fn demands(&self) -> impl Iterator<Item = Demand> {
        let assumptions = (0..self.question.assumptions.len()).map(Demand::Assumption);
        assumptions.chain(self.tableau.cells.iter().map(|&cell| Demand::Fulfilment(cell)))
    }

    pub fn is_strong(&self, demand: Demand) -> bool {
        matches!(demand, Demand::Assumption(assumption) if self.enabled(assumption).is_some())
    }

    /// Whether it is a strong assumption, and is enabled in the state whatever the step.
    pub fn is_enabled_in(&self, demand: Demand, state: usize) -> bool {
        let Demand::Assumption(assumption) = demand else { return false };
        matches!(self.enabled(assumption), Some(Atom::State(place)) if has_bit(self.graph.state_label(state), place))
    }

    /// Whether one of the edges meets it. One that is strong has to be taken.
    pub fn is_met(&self, demand: Demand, seen: &Seen) -> bool {
        let cells = &self.tableau.cells;
        match demand {
            Demand::Fulfilment(cell) => {
                cells.binary_search(&cell).is_ok_and(|place| has_bit(&seen.marks, place))
            }
            Demand::Assumption(number) => match self.question.assumptions[number].recurrence {
                Recurrence::Plain(atom) | Recurrence::Strong { taken: atom, .. } => seen.has(atom),
                Recurrence::Temporal(_) => has_bit(&seen.marks, cells.len() + number),
            },
        }
    }

    /// Whether a loop through just these edges would be unfair to it.
    pub fn is_starved(&self, demand: Demand, seen: &Seen) -> bool {
        let is_owed = match demand {
            Demand::Assumption(assumption) => {
                self.enabled(assumption).is_none_or(|enabled| seen.has(enabled))
            }
            Demand::Fulfilment(_) => true,
        };
        is_owed && !self.is_met(demand, seen)
    }
}

impl Seen {
    fn has(&self, atom: Atom) -> bool {
        match atom {
            Atom::State(place) => has_bit(&self.of_states, place),
            Atom::Step(place) => has_bit(&self.of_steps, place),
        }
    }

    pub fn clear(&mut self) {
        for words in [&mut self.of_states, &mut self.of_steps, &mut self.marks] {
            words.fill(0);
        }
        self.has_edge = false;
    }
}
