//! Gives each waiting state a rank, and a demand that is helpful there, from the components of a product.
//!
//! No edge raises the rank, and one that meets the helpful demand lowers it. The demand is a part of the rank, so it stays
//! helpful until the rank falls. Each component gets the least rank that will do, which keeps the tables small.
//!
//! The kernel's state also has the temporal symbols. So a state has several *entries*, each for some values of those, and
//! its rank is that of the least entry which applies. Each step has an edge from that entry to one that applies afterwards.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::stages::stages;
use crate::explicit::{
    Component, Demand, Fate, Instance, Limited, Limits, Literal, Node, Product, Question, Recurrence, Seen,
    visit_components,
};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub stage: u32,
    pub level: u32,
    /// The position of the helpful demand among those that are ever helpful.
    pub helpful: u32,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub rank: Rank,
    /// It applies if all these hold. They are sorted.
    pub literals: Vec<Literal>,
}

/// Of one property.
pub(super) struct Ranks<'a> {
    /// Any of its questions, which all number the assumptions alike.
    pub question: &'a Question,
    pub tables: Vec<RankTable>,
    /// Those that are helpful somewhere.
    pub demands: IndexSet<Demand>,
}

/// For one value of the property's parameters.
pub(super) struct RankTable {
    pub params: Vec<u32>,
    /// By state. The least entry comes first.
    pub entries: Vec<Vec<Entry>>,
    pub may_wait: Vec<bool>,
}

struct Ranking<'a> {
    demands: &'a mut IndexSet<Demand>,
    stages: FxHashMap<u32, u32>,
    /// That of the present component.
    stage: u32,
    /// By node, the rank of its last entry, which assumes least.
    ranks: Vec<Option<Rank>>,
    entries: Vec<Vec<Entry>>,
}

/// The edges that leave a component for the highest rank of its stage.
struct Exits {
    rank: Option<Rank>,
    seen: Seen,
}

impl<'a> Ranks<'a> {
    /// For the property at a position among the instance's claims. It holds there.
    pub fn of(instance: &'a Instance, position: usize, limits: &Limits) -> Limited<Ranks<'a>> {
        let Instance { graph, temporal, .. } = instance;
        let questions = instance.questions(position);
        let mut demands = IndexSet::new();
        let mut tables = Vec::new();
        for question in questions {
            let product = &mut Product::new(graph, temporal, question, limits);
            let entries = vec![Vec::new(); graph.len()];
            let beginnings = product.beginnings()?;
            let stages = stages(product, &beginnings)?;
            let mut ranking = Ranking { demands: &mut demands, stages, stage: 0, ranks: Vec::new(), entries };
            visit_components(product, &beginnings, &mut |product, component| {
                ranking.add(product, &component).map(ControlFlow::Continue)
            })?;
            tables.push(RankTable {
                params: question.params.clone(),
                entries: ranking.entries.into_iter().map(without_hidden).collect(),
                may_wait: (0..graph.len()).map(|state| product.may_wait_in(state)).collect(),
            });
        }
        Ok(Ranks { question: &questions[0], tables, demands })
    }
}

impl Ranking<'_> {
    fn add(&mut self, product: &mut Product, component: &Component) -> Limited<()> {
        self.ranks.resize(product.node_bound(), None);
        self.stage = self.stages.get(&product.tableau_state(component.nodes[0])).copied().unwrap_or(0);
        let of_parts = component.nodes.iter().filter_map(|&node| self.ranks[node as usize].take()).max();
        let mut within = product.nothing_seen();
        let mut exits = Exits { rank: None, seen: product.nothing_seen() };
        let mut edges = Vec::new();
        for &node in component.nodes {
            product.list_edges(node, component.banned, &mut edges)?;
            for &edge in &edges {
                let rank = self.ranks[edge.target as usize];
                if rank.is_some_and(|rank| rank.stage < self.stage) {
                    continue;
                }
                if rank > exits.rank {
                    exits.rank = rank;
                    exits.seen.clear();
                }
                match rank {
                    None => product.observe(edge, &mut within),
                    Some(_) if rank == exits.rank => product.observe(edge, &mut exits.seen),
                    Some(_) => {}
                }
            }
        }

        // A strong assumption is met wherever it is never enabled again. That is ruled out where it is enabled now.
        let is_enabled =
            |demand| component.nodes.iter().all(|&node| product.is_enabled_in(demand, product.state(node)));
        let is_obliged =
            |cell| product.obligations(component.nodes[0]).contains(&Literal { cell, holds: true });
        let ranked = |demand: Demand| {
            let is_excusable = product.is_strong(demand) && !is_enabled(demand);
            let may_help = match demand {
                Demand::Fulfilment(cell) if !is_obliged(cell) => false,
                _ => !within.has_edge || !is_excusable && product.is_starved(demand, &within),
            };
            let is_met = is_excusable || product.is_met(demand, &exits.seen);
            may_help.then(|| (self.least_rank(demand, exits.rank, is_met), demand))
        };
        if let Some(best) = product.demands().filter_map(ranked).min() {
            self.enter(product, component.nodes, best, component.banned);
            return Ok(());
        }
        let Fate::Split(strong) = component.fate else { return Ok(()) };
        // While one may yet be enabled it is helpful. Once it cannot, the next entry applies, and at last those of the parts.
        let mut below = of_parts;
        for (count, &assumption) in strong.iter().enumerate().rev() {
            let demand = Demand::Assumption(assumption);
            let above_exits = self.least_rank(demand, exits.rank, product.is_met(demand, &exits.seen));
            let rank = above_exits.max(self.least_rank(demand, below, true));
            self.enter(
                product,
                component.nodes,
                (rank, demand),
                &[component.banned, &strong[..count]].concat(),
            );
            below = Some(rank);
        }
        Ok(())
    }

    /// The least with this demand that is not below `bound`, or that is above it.
    fn least_rank(&self, demand: Demand, bound: Option<Rank>, must_exceed: bool) -> Rank {
        let helpful = self.demands.get_index_of(&demand).unwrap_or(self.demands.len()) as u32;
        let Some(bound) = bound else { return Rank { stage: self.stage, level: 0, helpful } };
        let fits = helpful > bound.helpful || helpful == bound.helpful && !must_exceed;
        Rank { stage: self.stage, level: bound.level + u32::from(!fits), helpful }
    }

    fn enter(&mut self, product: &Product, nodes: &[Node], (rank, demand): (Rank, Demand), banned: &[usize]) {
        let never_again = |&assumption: &usize| match product.question.assumptions[assumption].recurrence {
            Recurrence::Strong { cell, .. } => Some(Literal { cell, holds: false }),
            Recurrence::Plain(_) | Recurrence::Temporal(_) => None,
        };
        for &node in nodes {
            self.ranks[node as usize] = Some(rank);
            let state = product.state(node);
            if banned.iter().any(|&assumption| product.is_enabled_in(Demand::Assumption(assumption), state)) {
                continue;
            }
            let mut literals = product.obligations(node).to_vec();
            literals.extend(banned.iter().filter_map(never_again));
            literals.sort_unstable();
            literals.dedup();
            if literals.windows(2).all(|pair| pair[0].cell != pair[1].cell) {
                self.demands.insert(demand);
                self.entries[state].push(Entry { rank, literals });
            }
        }
    }
}

/// Sorted, and without those that apply only where an earlier one does.
fn without_hidden(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.sort_by_key(|entry| (entry.rank, entry.literals.len()));
    let mut kept: Vec<Entry> = Vec::new();
    for entry in entries {
        let hides = |earlier: &Entry| earlier.literals.iter().all(|literal| entry.literals.contains(literal));
        if !kept.iter().any(hides) {
            kept.push(entry);
        }
    }
    kept
}
