//! One instance of the system: its random runs, and the values of the features in its states.

use std::rc::Rc;

use kernel::Terms;

use super::corpus::{Block, Layout, Sample};
use super::description::Description;
use super::lifting::Ternary;
use super::problem::Problem;
use crate::base::{is_enum, tuning};
use crate::instance::{Batch, BitSimulator, Encoding, Finder, Mask, WIRES, Wiring, Word, count, tuples};
use crate::synthesis::vocabulary::Feature;

pub struct Instance {
    pub layout: Rc<Layout>,
    features: Wiring,
    simulator: BitSimulator,
    work: u64,
    /// The runs of `explore_further`, and their work.
    further_runs: usize,
    pub running_work: u64,
}

/// From a row to the tables of all features.
pub struct FeatureCircuit {
    pub wiring: Wiring,
    /// Where each table begins.
    pub offsets: Vec<usize>,
    work: u64,
}

impl FeatureCircuit {
    /// `None` if it is too large.
    pub fn new(
        terms: &Terms,
        problem: &Problem,
        encoding: &Encoding,
        features: &[Feature],
    ) -> Option<FeatureCircuit> {
        let mut state_solver = encoding.solver(Finder::new(terms, encoding.sizes(), &problem.deadline));
        let mut outputs = Vec::new();
        let mut offsets = Vec::new();
        for Feature { formula, sorts, .. } in features {
            offsets.push(outputs.len());
            outputs.extend(
                tuples(encoding.sizes(), sorts).map(|tuple| state_solver.ground(terms, *formula, 0, &tuple)),
            );
            if state_solver.finder.is_exhausted() {
                return None;
            }
        }
        let work = 2 * state_solver.finder.work();
        Some(FeatureCircuit { wiring: encoding.wiring(terms, state_solver, &outputs)?, offsets, work })
    }
}

/// The number of columns at these sizes.
pub fn breadth(features: &[Feature], sizes: &[u32]) -> usize {
    features.iter().map(|feature| count(sizes, &feature.sorts)).fold(0, usize::saturating_add)
}

impl Instance {
    /// `None` if it is too large.
    pub fn new(
        terms: &Terms,
        problem: &Problem,
        encoding: Encoding,
        features: &[Feature],
    ) -> Option<Instance> {
        let FeatureCircuit { wiring, offsets, work } =
            FeatureCircuit::new(terms, problem, &encoding, features)?;
        let layout = Rc::new(Layout { sizes: encoding.sizes().to_vec(), offsets });
        let simulator = BitSimulator::new(terms, encoding, problem.run_setup())?;
        Some(Instance { layout, features: wiring, simulator, work, further_runs: 0, running_work: 0 })
    }

    pub fn encoding(&self) -> &Encoding {
        self.simulator.encoding()
    }

    pub fn work(&self) -> u64 {
        self.work + self.simulator.work()
    }

    pub fn read(&mut self, row: &[bool]) -> Vec<bool> {
        self.work += (self.features.size() / WIRES / 2) as u64;
        self.features.run(row, &mut Vec::new())
    }

    /// What is known of a state if only some places of its row are.
    pub fn describe(&mut self, terms: &Terms, row: &[bool], mut is_known: Vec<bool>) -> Description {
        for (places, sort) in self.encoding().cell_places(terms) {
            // Of an enum, it is worth knowing that only some values are ruled out.
            let tells_value = |place: usize| is_known[place] && (row[place] || !is_enum(terms, sort));
            if places.clone().any(tells_value) {
                is_known[places].fill(true);
            }
        }
        let inputs: Vec<Ternary> =
            row.iter().zip(is_known).map(|(&bit, is_known)| Ternary(is_known.then_some(bit))).collect();
        self.work += (self.features.size() / WIRES / 2) as u64;
        let values = self.features.run(&inputs, &mut Vec::new());
        Description::new(&self.layout, values.into_iter().map(|value| value.0))
    }

    fn block(&mut self, batch: &Batch, is_certain: bool) -> Block {
        self.work += (self.features.size() / WIRES) as u64;
        Block {
            layout: self.layout.clone(),
            values: self.features.run(&batch.row, &mut Vec::new()),
            row: batch.row.clone(),
            waiting: batch.waiting,
            is_certain,
        }
    }

    /// The states on runs from initial states, as so many blocks. The gaps between them grow.
    pub fn explore(&mut self, blocks: usize, sweeps: usize) -> Vec<Block> {
        self.simulator.start().map_or(Vec::new(), |initial| self.follow(initial, blocks, sweeps))
    }

    /// The same, for runs of each length in turn.
    pub fn explore_further(&mut self) -> Vec<Block> {
        let before = self.work();
        let lengths = &tuning().further_run_sweeps;
        let sweeps = lengths.at(self.further_runs % lengths.len());
        let blocks = self.explore(tuning().further_run_blocks, sweeps);
        self.further_runs += 1;
        self.running_work += 1 + self.work() - before;
        blocks
    }

    /// The same, for runs that have the immutable symbols and the parameters of a state.
    pub fn explore_around(&mut self, terms: &Terms, row: &[bool]) -> Vec<Block> {
        let initial = self.simulator.start_around(terms, row, tuning().nearby_starts);
        initial.map_or(Vec::new(), |initial| {
            self.follow(initial, tuning().nearby_blocks, tuning().nearby_sweeps)
        })
    }

    fn follow(&mut self, mut batch: Batch, blocks: usize, sweeps: usize) -> Vec<Block> {
        let mut done = 0;
        let snapshot = |number: usize| {
            while done < number + number * number * sweeps.saturating_sub(blocks) / (blocks * blocks) {
                self.simulator.sweep(&mut batch, Mask::ALL);
                done += 1;
            }
            self.block(&batch, true)
        };
        (0..blocks).map(snapshot).collect()
    }

    /// These states, and others on short runs from them.
    pub fn spread(&mut self, rows: &[Vec<bool>], waiting: bool, is_certain: bool) -> Block {
        let batch = self.simulator.start_from(Batch::of(rows, waiting));
        self.scatter(batch, rows.len(), is_certain)
    }

    /// The states that one transition leads to from a sample, and others on short runs from those.
    pub fn spread_after(&mut self, sample: &Sample, transition: usize) -> Block {
        let start = Batch::of(std::slice::from_ref(&sample.row), sample.is_waiting);
        let mut batch = self.simulator.start_from(start);
        self.simulator.step(&mut batch, transition, Mask::ALL);
        // Nearly a word of lanes keeps the successors themselves.
        self.scatter(batch, u64::BITS as usize - 1, sample.is_certain)
    }

    /// The first `kept` lanes stay as they are.
    fn scatter(&mut self, mut batch: Batch, kept: usize, is_certain: bool) -> Block {
        let tuning = tuning();
        let spread: [usize; Mask::WORDS] = std::array::from_fn(|word| tuning.spread_sweeps.at(word));
        for sweep in 0..spread.into_iter().max().unwrap_or(0) {
            let mut active = Mask(spread.map(|sweeps| if sweep < sweeps { u64::MAX } else { 0 }));
            active.0[0] &= u64::MAX << kept;
            self.simulator.sweep(&mut batch, active);
        }
        self.block(&batch, is_certain)
    }
}
