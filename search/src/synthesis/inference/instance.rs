//! One instance of the system: its random runs, and the values of the features in its states.

use std::rc::Rc;

use kernel::Terms;

use super::corpus::{Block, Layout};
use super::problem::Problem;
use crate::base::tuning;
use crate::instance::{Batch, BitSimulator, Encoding, Finder, Mask, WIRES, Wiring, Word, count, tuples};
use crate::synthesis::vocabulary::Feature;

pub struct Instance {
    pub layout: Rc<Layout>,
    features: Wiring,
    simulator: BitSimulator,
    work: u64,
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
        Some(Instance { layout, features: wiring, simulator, work })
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

    fn block(&mut self, batch: &Batch, is_certain: bool) -> Block {
        self.work += (self.features.size() / WIRES) as u64;
        Block {
            layout: self.layout.clone(),
            values: self.features.run(&batch.row, &mut Vec::new()),
            waiting: batch.waiting,
            is_certain,
        }
    }

    /// The states on runs from initial states, as so many blocks. The gaps between them grow.
    pub fn explore(&mut self, blocks: usize, sweeps: usize) -> Vec<Block> {
        self.simulator.start().map_or(Vec::new(), |initial| self.follow(initial, blocks, sweeps))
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
        let mut batch = self.simulator.start_from(Batch::of(rows, waiting));
        let tuning = tuning();
        let spread: [usize; Mask::WORDS] = std::array::from_fn(|word| tuning.spread_sweeps.at(word));
        for sweep in 0..spread.into_iter().max().unwrap_or(0) {
            let mut active = Mask(spread.map(|sweeps| if sweep < sweeps { u64::MAX } else { 0 }));
            active.0[0] &= u64::MAX << rows.len();
            self.simulator.sweep(&mut batch, active);
        }
        self.block(&batch, is_certain)
    }
}
