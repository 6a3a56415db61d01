//! Proposes lemmas: the closed cubes of the tail, as sets that settle or that starve an assumption.

use kernel::{Result, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::abstraction::{Abstraction, Graph};
use super::cubes::{Choice, CubeSearch, Demand, Found};
use super::edges::{Edges, bits};
use super::lemma::{Lemma, comparison, count_of};
use super::plan::Tail;
use super::steps::Steps;
use super::surcharges::{Surcharges, is_exhaustion};
use crate::base::options::schedules::{PhaseForm, PhaseTier, WIDEST_SCOPE};
use crate::base::{is_unbounded, tuning, work};
use crate::synthesis::samples::Wait;
use crate::synthesis::vocabulary::{CHEAPEST, SCOPE_ATOMS, ScopeAtom, ScopeLiteral};
use crate::synthesis::waiting::context::Context;

/// A lemma, and the scope that it comes from if it is a cube.
pub struct Proposal {
    pub lemma: Lemma,
    pub scope: Option<Vec<Sort>>,
}

struct ScopeState {
    abstraction: Abstraction,
    /// Cheapest first.
    choices: Vec<Choice>,
    /// Whether a variable's sort may be infinite.
    is_unbounded: bool,
    /// That of the tail at the last proposal, unless the tail has changed since.
    graph: Option<Graph>,
}

/// One beyond those of the vocabulary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LearntAtom {
    pub formula: Term,
    /// That of its variable.
    pub sort: Sort,
}

pub struct Proposer {
    surcharges: Surcharges,
    scopes: FxHashMap<Vec<Sort>, ScopeState>,
    learnt: Vec<LearntAtom>,
}

/// One search of one graph.
struct Search<'a, 'c> {
    context: &'a mut Context<'c>,
    wait: &'a Wait,
    state: &'a ScopeState,
    graph: &'a Graph,
    tier: &'a PhaseTier,
    found: Vec<Lemma>,
}

impl Proposer {
    pub fn new(context: &Context) -> Proposer {
        let surcharges = Surcharges::new(context.terms, context.sampler.system());
        Proposer { surcharges, scopes: FxHashMap::default(), learnt: Vec::new() }
    }

    /// Returns whether it is news.
    pub fn learn(&mut self, atom: LearntAtom) -> bool {
        if self.learnt.contains(&atom) {
            return false;
        }
        self.learnt.push(atom);
        // The wide ones take long to make.
        self.scopes.retain(|sorts, _| !sorts.contains(&atom.sort) || sorts.len() >= WIDEST_SCOPE);
        true
    }

    pub fn forget_tail(&mut self) {
        self.scopes.values_mut().for_each(|state| state.graph = None);
    }

    /// The lemmas of a tier that the sampled tail suggests.
    pub fn propose(
        &mut self,
        context: &mut Context,
        wait: &Wait,
        steps: &mut Steps,
        tail: &Tail,
        tier: &PhaseTier,
    ) -> Result<Vec<Proposal>> {
        let mut proposals = Vec::new();
        for sorts in scopes(context, wait, tier) {
            if context.deadline.passed() {
                break;
            }
            if !self.scopes.contains_key(&sorts) {
                self.scopes.insert(
                    sorts.clone(),
                    ScopeState::new(context, wait, &sorts, &self.learnt, &self.surcharges)?,
                );
            }
            let Some(state) = self.scopes.get_mut(&sorts) else { continue };
            let graph =
                state.graph.take().unwrap_or_else(|| state.abstraction.graph(context.terms, steps, tail));
            let mut search = Search { context, wait, state, graph: &graph, tier, found: Vec::new() };
            if tier.form == PhaseForm::Settling {
                search.settling()?;
            } else {
                (0..state.abstraction.assumptions.len())
                    .try_for_each(|assumption| search.starving(assumption))?;
            }
            proposals
                .extend(search.found.into_iter().map(|lemma| Proposal { lemma, scope: Some(sorts.clone()) }));
            state.graph = Some(graph);
        }
        Ok(proposals)
    }

    /// Has a scope look at a block that refutes one of its proposals. Returns whether that is news.
    pub fn include(&mut self, terms: &Terms, steps: &mut Steps, scope: &[Sort], block: usize) -> bool {
        self.scopes.get_mut(scope).is_some_and(|state| state.abstraction.include(terms, steps, block))
    }
}

/// The lists of variables of a tier.
fn scopes(context: &Context, wait: &Wait, tier: &PhaseTier) -> Vec<Vec<Sort>> {
    let lists = context.vocabulary.aggregated();
    let mut scopes = Vec::new();
    if tier.form == PhaseForm::Settling {
        scopes.extend(lists.iter().filter(|list| list.len() <= tier.variables).cloned());
    } else {
        for assumption in &wait.assumptions {
            for further in lists.iter().filter(|list| list.len() <= tier.variables) {
                let sorts = [&assumption.sorts[..], further].concat();
                if !scopes.contains(&sorts) && (further.is_empty() || sorts.len() <= WIDEST_SCOPE) {
                    scopes.push(sorts);
                }
            }
        }
    }
    scopes
}

impl ScopeState {
    fn new(
        context: &mut Context,
        wait: &Wait,
        sorts: &[Sort],
        learnt: &[LearntAtom],
        surcharges: &Surcharges,
    ) -> Result<ScopeState> {
        let id = context.vocabulary.scope(context.terms, sorts)?;
        let Context { terms, finite, vocabulary, .. } = context;
        let variables = terms.params(wait.params.len(), sorts)?;
        let mut atoms = Vec::new();
        for &LearntAtom { formula: atom, sort } in learnt {
            let own = terms.params(wait.params.len(), &[sort])?;
            for (place, &variable) in variables.iter().enumerate().filter(|&(place, _)| sorts[place] == sort)
            {
                let formula = terms.replace(atom, &own, &[variable])?;
                atoms.push(ScopeAtom { formula, cost: CHEAPEST, variables: 1 << place, rigid: false });
            }
        }
        for atom in vocabulary[id].atoms() {
            if !is_exhaustion(terms, finite, atom.formula)? {
                atoms.push(atom.clone());
            }
        }
        SCOPE_ATOMS.truncate(&mut atoms);
        let abstraction = Abstraction::new(terms, sorts, atoms, wait)?;
        let is_unbounded = sorts.iter().any(|&sort| is_unbounded(terms, sort));
        let mut choices = Vec::new();
        for (atom, own) in abstraction.atoms.iter().enumerate() {
            let cost = own.cost + surcharges.of(terms, own.formula);
            for literal in [true, false].map(|positive| ScopeLiteral { atom, positive }) {
                let formula = if literal.positive { own.formula } else { terms.not(own.formula)? };
                let confines =
                    is_unbounded && comparison(terms, finite, wait, &count_of(formula, sorts)).is_some();
                choices.push(Choice { literal, cost, confines });
            }
        }
        choices.sort_by_key(|choice| choice.cost);
        Ok(ScopeState { abstraction, choices, is_unbounded, graph: None })
    }
}

fn count(words: impl Iterator<Item = u64>) -> usize {
    words.map(|word| word.count_ones() as usize).sum()
}

impl Search<'_, '_> {
    fn edges(&self, pairs: &[(u32, u32)]) -> Edges {
        Edges::new(self.state.abstraction.points(), pairs, self.state.abstraction.atoms.len())
    }

    /// The tier's choices that tell some of these edges apart, and no two of which do so alike.
    fn choices(&self, edges: &Edges) -> Vec<Choice> {
        let mut meanings = rustc_hash::FxHashSet::default();
        let mut choices = self.state.choices.clone();
        choices.retain(|choice| {
            let values = [&edges.from, &edges.to]
                .into_iter()
                .flat_map(|ends| ends.words(choice.literal).zip(&edges.all).map(|(holds, all)| holds & all));
            choice.cost <= self.tier.atom_cost && {
                let values: Vec<u64> = values.collect();
                let is_telling = values.iter().any(|&word| word != 0) && values != edges.all.repeat(2);
                work::spend(values.len() as u64 / 20);
                is_telling && meanings.insert(values) || choice.confines
            }
        });
        choices
    }

    /// A search in which a cube must gain the tier's share of `total`, which is a number of these edges.
    fn cubes<'s>(&'s self, edges: &'s Edges, choices: &'s [Choice], total: usize) -> CubeSearch<'s> {
        let PhaseTier { price, gain, effort, .. } = *self.tier;
        let count = count(edges.all.iter().copied()).max(1);
        let looked_at = count.min(if gain > 0 { tuning().weighed_edges } else { 8 * tuning().weighed_edges });
        // A lemma takes away a whole step for any one tuple.
        let tuples = 2usize.pow(self.state.abstraction.sorts.len() as u32);
        let least = total * gain * looked_at / (1000 * count * tuples);
        CubeSearch::new(
            edges,
            choices,
            looked_at,
            price,
            least,
            effort * work::MILLISECOND,
            &self.context.deadline,
        )
    }

    /// A few literals that hold at all the points at which an assumption is not met, and at few others. They say that its
    /// step is enabled.
    fn enabling(&self, unmet: &[(u32, u32)], met: &[(u32, u32)]) -> Vec<ScopeLiteral> {
        let unmet = self.edges(unmet);
        let mut met = self.edges(&met[..met.len().min(tuning().weighed_edges)]);
        let mut common = self.state.choices.clone();
        common.retain(|choice| {
            unmet.from.words(choice.literal).zip(&unmet.all).all(|(holds, all)| all & !holds == 0)
        });
        let mut chosen = Vec::new();
        loop {
            let removed = |choice: &&Choice| {
                count(met.from.words(choice.literal).zip(&met.all).map(|(holds, left)| left & !holds))
            };
            let left = count(met.all.iter().copied());
            let best = common
                .iter()
                .min_by_key(|choice| std::cmp::Reverse(100 * removed(choice) / choice.cost as usize));
            let Some(best) =
                best.filter(|choice| left > 0 && 4 * removed(choice) >= left && chosen.len() < 4)
            else {
                return chosen;
            };
            chosen.push(best.literal);
            met.all = met.from.words(best.literal).zip(&met.all).map(|(holds, left)| left & holds).collect();
        }
    }

    /// The cubes that no edge leaves, and in which an assumption is never met.
    fn starving(&mut self, own: usize) -> Result<()> {
        let abstraction = &self.state.abstraction;
        let number = abstraction.assumptions[own];
        let assumption = &self.wait.assumptions[number];
        if abstraction.sorts.len() != assumption.sorts.len() + self.tier.variables {
            return Ok(());
        }
        let is_met = |point: u32| self.graph.meets[point as usize] >> own & 1 == 1;
        let states = self.graph.pairs.iter().filter(|(from, to)| from == to);
        let (met, unmet): (Vec<_>, Vec<_>) = states.partition(|&&(point, _)| is_met(point));
        if unmet.is_empty() {
            return Ok(());
        }
        let start = self.enabling(&unmet, &met);
        let holds = |literal: &ScopeLiteral, point: u32| {
            (abstraction.points().get(point as usize)[literal.atom / 64] >> (literal.atom % 64) & 1 == 1)
                == literal.positive
        };
        let mut pairs = self.graph.pairs.clone();
        pairs.retain(|&(from, _)| start.iter().all(|literal| holds(literal, from)));
        work::spend(self.graph.pairs.len() as u64 / 10);
        let edges = self.edges(&pairs);
        let barred = bits(pairs.iter().map(|&(from, _)| is_met(from)));
        let wanted = bits(pairs.iter().map(|&(from, to)| from == to && !is_met(from)));
        let choices = self.choices(&edges);
        let mut search = self.cubes(&edges, &choices, met.len() + unmet.len());
        search.extend(&Demand {
            start: &start,
            price: CHEAPEST,
            needs_confining: false,
            barred: &barred,
            wanted: &wanted,
        });
        for Found { literals, price, .. } in search.best() {
            let set = (self.formula(&literals, assumption.owed)?, &abstraction.sorts[..]);
            self.found.push(Lemma::starved(
                self.context.terms,
                self.wait,
                set,
                number,
                price + self.tier.variables as u32,
            )?);
        }
        Ok(())
    }

    /// The cubes that some edge leaves and none enters, and those for which it is the other way round.
    fn settling(&mut self) -> Result<()> {
        let mut pairs = self.graph.pairs.clone();
        pairs.retain(|(from, to)| from != to);
        let mut edges = self.edges(&pairs);
        let choices = self.choices(&edges);
        let barred = vec![0; edges.all.len()];
        let ScopeState { abstraction, is_unbounded, .. } = self.state;
        // What lies outside a finite set may be infinite.
        for shrinks in [true, false].into_iter().filter(|&shrinks| shrinks || !is_unbounded) {
            edges.reverse();
            let mut search = self.cubes(&edges, &choices, pairs.len());
            for &Choice { literal, cost, confines } in
                choices.iter().filter(|choice| choice.cost <= self.tier.price)
            {
                let wanted: Vec<u64> = edges.from.words(literal.negated()).collect();
                let needs_confining = *is_unbounded && !confines;
                search.extend(&Demand {
                    start: &[literal],
                    price: cost,
                    needs_confining,
                    barred: &barred,
                    wanted: &wanted,
                });
            }
            for Found { literals, price, .. } in search.best() {
                let set = (self.formula(&literals, None)?, &abstraction.sorts[..]);
                self.found.extend(Lemma::settled(
                    self.context.terms,
                    self.context.finite,
                    self.wait,
                    set,
                    shrinks,
                    price,
                )?);
            }
        }
        Ok(())
    }

    /// The conjunction of some literals, and of another formula.
    fn formula(&mut self, literals: &[ScopeLiteral], other: Option<Term>) -> Result<Term> {
        let mut parts = Vec::from_iter(other);
        for &ScopeLiteral { atom, positive } in literals {
            let atom = self.state.abstraction.atoms[atom].formula;
            let literal = if positive { atom } else { self.context.terms.not(atom)? };
            if Some(literal) != other {
                parts.push(literal);
            }
        }
        self.context.terms.and(parts)
    }
}
