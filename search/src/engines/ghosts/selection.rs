//! Chooses the sets whose order of arrival is worth a ghost.
//!
//! A protocol that depends on such an order keeps a part of it in its state, as a pointer to whoever came just before. So
//! random runs are watched for links between two members that always agree with the order. If there is none, the order is
//! of no consequence. If they tell the whole order, the model can already speak of it.

use std::cmp::Reverse;

use kernel::{Op, Result, Sort, Symbol, Term, Terms};
use syntax::Model;

use super::arrival::Arrival;
use super::links::{self, Set};
use crate::base::control::Deadline;
use crate::base::sorts::sorts;
use crate::base::structures::Role;
use crate::base::{has_free_size, is_unbounded, tuning, work};
use crate::instance::{Batch, BitSimulator, Encoding, Finder, Mask, RunSetup, Wiring, Word, tuples};
use crate::synthesis::samples::WrittenSystem;

/// A candidate, with its order in each lane of the runs.
struct Watched {
    arrival: Arrival,
    /// The number of its set.
    set: usize,
    /// By pair of elements, now and in each snapshot.
    before: Vec<Mask>,
    snapshots: Vec<Vec<Mask>>,
}

/// The formulas by which the orders of arrival in one sort are judged.
struct SortFormulas {
    sort: Sort,
    sets: Vec<Set>,
    links: Vec<Term>,
    guards: Vec<Term>,
    orders: Vec<Term>,
}

/// Runs of one instance, as far as they concern one sort.
struct Runs<'a> {
    simulator: &'a mut BitSimulator,
    size: usize,
    /// From a row to each set at each element, and to each of some formulas at each pair.
    sets: Wiring,
    pairs: Wiring,
    initial_orders: Wiring,
}

/// The best first, and at most one for each symbol.
pub(super) fn informative(model: &mut Model, seed: u64, deadline: &Deadline) -> Result<Vec<Arrival>> {
    let Model { terms, statement, proof, .. } = model;
    let system = WrittenSystem::new(terms, statement, proof, None)?;
    let dynamics = &system.dynamics;
    let mut vocabularies = Vec::new();
    for sort in sorts(terms).filter(|&sort| has_free_size(terms, sort)).collect::<Vec<_>>() {
        if has_timestamps(terms, &system, sort) {
            continue;
        }
        let sets = links::sets(terms, statement, sort)?;
        let links = links::links(terms, statement, sort)?;
        if !sets.is_empty() && !links.is_empty() {
            let guards = links::guards(terms, statement, sort)?;
            let orders = initial_orders(terms, &system, sort)?;
            vocabularies.push(SortFormulas { sort, sets, links, guards, orders });
        }
    }
    if vocabularies.is_empty() {
        return Ok(Vec::new());
    }
    let guards = &dynamics.guards(terms)?;
    let mut encodings = Encoding::for_long_runs(terms, dynamics, &[], &system.formulas(), deadline);
    encodings.truncate(tuning().long_run_sizes.len());
    let setup = RunSetup { dynamics, guards, watch: None, seed, deadline };
    let simulator =
        encodings.into_iter().rev().find_map(|encoding| BitSimulator::new(terms, encoding, setup));
    let Some(mut simulator) = simulator else { return Ok(Vec::new()) };

    let mut scored = Vec::new();
    for SortFormulas { sort, sets, links, guards, orders } in vocabularies {
        let encoding = simulator.encoding();
        let members: Vec<Term> = sets.iter().map(|set| set.member).collect();
        let (Some(of_sets), Some(pairs), Some(initial_orders)) = (
            wiring(terms, encoding, &members, &[sort], deadline),
            wiring(terms, encoding, &[&links[..], &guards].concat(), &[sort; 2], deadline),
            wiring(terms, encoding, &orders, &[sort; 2], deadline),
        ) else {
            continue;
        };
        let size = encoding.domains[sort].size() as usize;
        let mut runs = Runs { simulator: &mut simulator, size, sets: of_sets, pairs, initial_orders };
        let Some(observed) = runs.observe(sort, &sets, &orders) else { continue };
        for watched in &observed.watched {
            if !deadline.passed() {
                scored.extend(observed.score(watched, links.len()));
            }
        }
    }
    scored.sort_by_key(|&(score, _)| Reverse(score));
    let mut chosen: Vec<Arrival> = Vec::new();
    for (_, arrival) in scored {
        if chosen.iter().all(|other| other.symbol != arrival.symbol) {
            chosen.push(arrival);
        }
    }
    Ok(chosen)
}

/// Whether each element has a number that can grow for ever. That puts them in order already.
fn has_timestamps(terms: &Terms, system: &WrittenSystem, sort: Sort) -> bool {
    let mut times = system.roles.orderable_sorts(terms);
    times.retain(|&time| time != sort && is_unbounded(terms, time));
    terms
        .symbols()
        .iter()
        .any(|decl| decl.mutable && decl.args.contains(&sort) && times.contains(&decl.result))
}

/// The declared orders of a sort, in both directions.
fn initial_orders(terms: &mut Terms, system: &WrittenSystem, sort: Sort) -> Result<Vec<Term>> {
    let pair = terms.params(0, &[sort; 2])?;
    let mut orders = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
        if system.roles.of(symbol) == Some(Role::StrictOrder) && decl.args[0] == sort {
            orders.push(terms.add(Op::Now(symbol), vec![pair[0], pair[1]])?);
            orders.push(terms.add(Op::Now(symbol), vec![pair[1], pair[0]])?);
        }
    }
    Ok(orders)
}

/// From a row to the table of each formula.
fn wiring(
    terms: &Terms,
    encoding: &Encoding,
    formulas: &[Term],
    sorts: &[Sort],
    deadline: &Deadline,
) -> Option<Wiring> {
    let mut solver = encoding.solver(Finder::new(terms, encoding.sizes(), deadline));
    let mut outputs = Vec::new();
    for &formula in formulas {
        outputs.extend(tuples(encoding.sizes(), sorts).map(|tuple| solver.ground(terms, formula, 0, &tuple)));
    }
    encoding.wiring(terms, solver, &outputs)
}

/// What the runs have shown.
struct Observed {
    size: usize,
    watched: Vec<Watched>,
    /// For each snapshot, the outputs of the two wirings.
    members: Vec<Vec<Mask>>,
    pairs: Vec<Vec<Mask>>,
}

impl Runs<'_> {
    fn observe(&mut self, sort: Sort, sets: &[Set], orders: &[Term]) -> Option<Observed> {
        let size = self.size;
        let mut batch = self.simulator.start()?;
        let mut slots = Vec::new();
        let mut members = self.sets.run(&batch.row, &mut slots);
        let watched = self.candidates(sort, sets, orders, &batch, &members);
        let mut observed = Observed { size, watched, members: Vec::new(), pairs: Vec::new() };
        for sweep in 1..=tuning().ghost_sweeps {
            self.simulator.sweep_with(&mut batch, |_, batch| {
                let after = self.sets.run(&batch.row, &mut slots);
                for watched in &mut observed.watched {
                    let own = watched.set * size..(watched.set + 1) * size;
                    watched.follow(&members[own.clone()], &after[own]);
                }
                members = after;
            });
            // Snapshots are taken ever more seldom, since some protocols end soon and others take long to get going.
            if sweep.is_multiple_of(1 + sweep / 8) {
                observed.members.push(members.clone());
                observed.pairs.push(self.pairs.run(&batch.row, &mut slots));
                observed
                    .watched
                    .iter_mut()
                    .for_each(|watched| watched.snapshots.push(watched.before.clone()));
            }
        }
        Some(observed)
    }

    /// Each set, and also with each initial order if it has several members at the start.
    fn candidates(
        &self,
        sort: Sort,
        sets: &[Set],
        orders: &[Term],
        batch: &Batch,
        members: &[Mask],
    ) -> Vec<Watched> {
        let size = self.size;
        let tables = self.initial_orders.run(&batch.row, &mut Vec::new());
        let mut watched = Vec::new();
        for (set, (&Set { member, symbol }, members)) in sets.iter().zip(members.chunks(size)).enumerate() {
            let mut starts = vec![(None, vec![Mask::NONE; size * size])];
            for (&order, table) in orders.iter().zip(tables.chunks(size * size)) {
                let cell = |pair: usize| table[pair] & members[pair / size] & members[pair % size];
                let before: Vec<Mask> = (0..size * size).map(cell).collect();
                if before != starts[0].1 {
                    starts.push((Some(order), before));
                }
            }
            for (initial_order, before) in starts {
                let arrival = Arrival { sort, member, symbol, initial_order, is_total: false };
                watched.push(Watched { arrival, set, before, snapshots: Vec::new() });
            }
        }
        watched
    }
}

impl Watched {
    /// The ghost's update.
    fn follow(&mut self, old: &[Mask], new: &[Mask]) {
        let size = old.len();
        for (pair, before) in self.before.iter_mut().enumerate() {
            let [earlier, later] = [pair / size, pair % size];
            *before = old[earlier] & new[earlier] & new[later] & (!old[later] | *before);
        }
    }
}

impl Observed {
    /// The more pairs of members the links put in order, and the larger a part of all, the higher. The first `links`
    /// formulas about pairs are links, and any of them all may serve as a link's condition.
    fn score(&self, watched: &Watched, links: usize) -> Option<(u64, Arrival)> {
        let size = self.size;
        let formulas = self.pairs.first()?.len() / (size * size);
        // For each snapshot and pair of different members.
        let mut cases = Vec::new();
        let mut is_total = true;
        for (snapshot, (members, before)) in self.members.iter().zip(&watched.snapshots).enumerate() {
            let members = &members[watched.set * size..];
            for pair in (0..size * size).filter(|pair| pair / size != pair % size) {
                let both = members[pair / size] & members[pair % size];
                is_total &= both == before[pair] | before[pair % size * size + pair / size];
                cases.push(Case { snapshot, pair, in_order: before[pair], otherwise: both & !before[pair] });
            }
        }
        let holds =
            |formula: usize, case: &Case| self.pairs[case.snapshot][formula * size * size + case.pair];
        let agrees = |link: usize, guard: usize| {
            let exception = cases
                .iter()
                .position(|case| holds(link, case) & holds(guard, case) & case.otherwise != Mask::NONE);
            work::spend(1 + exception.unwrap_or(cases.len()) as u64 / 8);
            exception.is_none()
        };
        let mut told = vec![Mask::NONE; cases.len()];
        for link in 0..links {
            // A condition that tells the order by itself shows nothing of the link.
            for guard in
                (0..formulas).filter(|&guard| agrees(link, guard) && (guard == link || !agrees(guard, guard)))
            {
                for (told, case) in told.iter_mut().zip(&cases) {
                    *told = *told | holds(link, case) & holds(guard, case) & case.in_order;
                }
            }
        }
        let ones = |lanes: Mask| lanes.0.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
        let told: u64 = told.into_iter().map(ones).sum();
        let all: u64 = cases.iter().map(|case| ones(case.in_order)).sum();
        let is_informative =
            told < all && all >= Mask::LANES as u64 && 100 * told >= tuning().linked_percent * all;
        if is_informative {
            Some((told * told / all, Arrival { is_total, ..watched.arrival.clone() }))
        } else {
            None
        }
    }
}

/// A pair of elements in a snapshot, with the lanes in which both are members.
struct Case {
    snapshot: usize,
    pair: usize,
    in_order: Mask,
    otherwise: Mask,
}
