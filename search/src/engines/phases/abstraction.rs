//! What the sampled steps do to the atoms over one list of variables.
//!
//! A *point* is the atoms' values at one tuple of one state. Each step gives an *edge* between points for each tuple.

use indexmap::IndexSet;
use kernel::{Result, Sort, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lanes::count_lanes;
use super::plan::Tail;
use super::steps::Steps;
use crate::base::{tuning, work};
use crate::explicit::{RowSet, Rows};
use crate::instance::{Mask, Random, Wiring, Word, count, ones};
use crate::synthesis::samples::Wait;
use crate::synthesis::vocabulary::{Point, ScopeAtom};

const POINT_WORDS: usize = size_of::<Point>() / size_of::<u64>();

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    from: u32,
    to: u32,
    /// A bit for each of the abstraction's assumptions that the step meets at the tuple.
    meets: u64,
}

pub struct Graph {
    /// Of points, in a random order. Each point has an edge to itself.
    pub pairs: Vec<(u32, u32)>,
    /// For each point, the assumptions that a step from it meets.
    pub meets: Vec<u64>,
}

pub struct Abstraction {
    pub sorts: Vec<Sort>,
    pub atoms: Vec<ScopeAtom>,
    /// Those whose parameters are the first of the variables.
    pub assumptions: Vec<usize>,
    /// The atoms, the same after the step, and that each assumption is met.
    formulas: Vec<Term>,
    wirings: FxHashMap<usize, Option<Wiring>>,
    points: RowSet,
    edges: IndexSet<Edge, FxBuildHasher>,
    /// By block: for each tuple, the edge of each lane.
    blocks: FxHashMap<usize, Vec<u32>>,
}

impl Abstraction {
    pub fn new(terms: &mut Terms, sorts: &[Sort], atoms: Vec<ScopeAtom>, wait: &Wait) -> Result<Abstraction> {
        let sorts = sorts.to_vec();
        let fitting =
            (0..wait.assumptions.len()).filter(|&own| sorts.starts_with(&wait.assumptions[own].sorts));
        let assumptions: Vec<usize> = fitting.take(u64::BITS as usize).collect();
        let mut formulas: Vec<Term> = atoms.iter().map(|atom| atom.formula).collect();
        for atom in &atoms {
            formulas.push(terms.prime(atom.formula)?);
        }
        formulas.extend(assumptions.iter().map(|&own| wait.assumptions[own].met));
        Ok(Abstraction {
            sorts,
            atoms,
            assumptions,
            formulas,
            wirings: FxHashMap::default(),
            points: RowSet::new(POINT_WORDS),
            edges: IndexSet::default(),
            blocks: FxHashMap::default(),
        })
    }

    /// Takes the steps of a block into account from now on. Returns whether that is news.
    pub fn include(&mut self, terms: &Terms, steps: &mut Steps, block: usize) -> bool {
        let instance = steps.blocks()[block].instance;
        if self.blocks.contains_key(&block)
            || count(steps.sizes(instance), &self.sorts) > tuning().most_phase_tuples
        {
            return false;
        }
        let wiring = self
            .wirings
            .entry(instance)
            .or_insert_with(|| steps.wiring(terms, instance, &self.formulas, &self.sorts));
        let Some(wiring) = wiring else { return false };
        let values = wiring.run(&steps.blocks()[block].rows, &mut Vec::new());
        let mut edges = Vec::new();
        for at_tuple in values.chunks(self.formulas.len().max(1)) {
            let (before, rest) = at_tuple.split_at(self.atoms.len());
            let (after, meets) = rest.split_at(self.atoms.len());
            let [before, after, meets] = [(before, POINT_WORDS), (after, POINT_WORDS), (meets, 1)]
                .map(|(bits, words)| by_lane(bits, words));
            for lane in 0..Mask::LANES {
                let from = self.points.insert(before.get(lane));
                let to = self.points.insert(after.get(lane));
                edges.push(self.edges.insert_full(Edge { from, to, meets: meets.get(lane)[0] }).0 as u32);
            }
            work::spend(Mask::LANES as u64);
        }
        self.blocks.insert(block, edges);
        true
    }

    /// Includes blocks of the tail, the newest first, until it has enough of it.
    fn cover(&mut self, terms: &Terms, steps: &mut Steps, tail: &Tail) {
        let mut lanes_in_all = 0;
        let blocks: Vec<(usize, Mask)> = tail.states.masks().enumerate().collect();
        for &(block, lanes) in blocks.iter().filter(|(_, lanes)| *lanes != Mask::NONE) {
            let tuples = count(steps.sizes(steps.blocks()[block].instance), &self.sorts);
            if tuples <= tuning().phase_tuples && lanes_in_all < tuning().abstracted_steps {
                self.include(terms, steps, block);
                lanes_in_all += tuples * count_lanes(lanes);
            }
        }
    }

    /// The edges of the tail. A state without a step has one to itself.
    pub fn graph(&mut self, terms: &Terms, steps: &mut Steps, tail: &Tail) -> Graph {
        self.cover(terms, steps, tail);
        let mut is_state = vec![false; self.edges.len()];
        let mut is_step = is_state.clone();
        for (block, (states, taken)) in tail.states.masks().zip(tail.steps.masks()).enumerate() {
            if states == Mask::NONE {
                continue;
            }
            let Some(edges) = self.blocks.get(&block) else { continue };
            for (lanes, marks) in [(states, &mut is_state), (taken, &mut is_step)] {
                let lanes = lanes
                    .0
                    .iter()
                    .enumerate()
                    .flat_map(|(word, &bits)| ones(bits).map(move |bit| 64 * word + bit));
                for lane in lanes {
                    edges
                        .iter()
                        .skip(lane)
                        .step_by(Mask::LANES)
                        .for_each(|&edge| marks[edge as usize] = true);
                }
            }
            work::spend(edges.len() as u64 / 50);
        }
        let mut pairs = Vec::new();
        let mut meets = vec![0; self.points.len()];
        let mut is_listed = vec![false; self.points.len()];
        for (own, &Edge { from, to, meets: met }) in
            self.edges.iter().enumerate().filter(|&(own, _)| is_state[own])
        {
            if !std::mem::replace(&mut is_listed[from as usize], true) {
                pairs.push((from, from));
            }
            if is_step[own] {
                meets[from as usize] |= met;
                if from != to {
                    pairs.push((from, to));
                }
            }
        }
        work::spend((self.edges.len() / 40 + pairs.len() / 5) as u64);
        let mut random = Random::new(pairs.len() as u64);
        for place in 1..pairs.len() {
            pairs.swap(place, random.below(place + 1));
        }
        Graph { pairs, meets }
    }

    pub fn points(&self) -> &Rows {
        &self.points.rows
    }
}

/// For each lane, its bits as a row of so many words.
fn by_lane(bits: &[Mask], words: usize) -> Rows {
    let mut rows = Rows::new(words);
    for word in 0..Mask::WORDS {
        rows.push_lanes(&Vec::from_iter(bits.iter().map(|bit| bit.0[word])), 64);
    }
    rows
}
