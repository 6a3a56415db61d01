//! One instance whose steps are sampled: its simulator, and circuits for formulas about a step.

use kernel::{Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::control::Deadline;
use crate::base::work;
use crate::explicit::{RowSet, Rows};
use crate::instance::{Bit, BitSimulator, Finder, Mask, StateSolver, Wiring, Word, ones, tuples};

pub struct Instance {
    pub simulator: BitSimulator,
    /// The bits of a row.
    pub width: usize,
    /// The certain steps so far, and the others.
    pub known: [RowSet; 2],
    /// The circuit for formulas about a step, and its inputs.
    circuit: Option<(StateSolver, Vec<Bit>)>,
    wirings: FxHashMap<Term, Option<Wiring>>,
}

impl Instance {
    /// `None` if it has no initial state.
    pub fn new(mut simulator: BitSimulator) -> Option<Instance> {
        let width = simulator.start()?.row.len();
        let known = [(); 2].map(|()| RowSet::new(2 * width.div_ceil(64)));
        Some(Instance { simulator, width, known, circuit: None, wirings: FxHashMap::default() })
    }

    /// Each half of a step's row begins a word.
    pub fn words(&self) -> usize {
        self.width.div_ceil(64)
    }

    /// The circuit for some formulas at each tuple, tuple by tuple. `None` if it is too large.
    pub fn wiring(
        &mut self,
        terms: &Terms,
        formulas: &[Term],
        sorts: &[kernel::Sort],
        deadline: &Deadline,
    ) -> Option<Wiring> {
        let encoding = self.simulator.encoding();
        self.circuit.take_if(|(solver, _)| solver.finder.is_full());
        let (solver, inputs) = self.circuit.get_or_insert_with(|| {
            let mut solver = encoding.solver(Finder::new(terms, encoding.sizes(), deadline));
            let inputs = [0, 1].map(|time| encoding.bits(terms, &mut solver, time)).concat();
            (solver, inputs)
        });
        let mut outputs = Vec::new();
        for tuple in tuples(encoding.sizes(), sorts) {
            outputs.extend(formulas.iter().map(|&formula| solver.ground(terms, formula, 0, &tuple)));
        }
        solver.wiring(inputs, &outputs)
    }

    /// A formula that is too large holds nowhere.
    pub fn evaluate(&mut self, terms: &Terms, formula: Term, rows: &[Mask], deadline: &Deadline) -> Mask {
        if !self.wirings.contains_key(&formula) {
            let wiring = self.wiring(terms, &[formula], &[], deadline);
            self.wirings.insert(formula, wiring);
        }
        self.wirings[&formula].as_ref().map_or(Mask::NONE, |wiring| wiring.run(rows, &mut Vec::new())[0])
    }

    /// Adds the steps in these lanes to a list.
    pub fn extract(&self, rows: &[Mask], lanes: Mask, list: &mut RowSet) {
        let words = self.words();
        let mut planes = vec![0; 2 * 64 * words];
        for (word, &wanted) in lanes.0.iter().enumerate().filter(|(_, wanted)| **wanted != 0) {
            for (half, planes) in rows.chunks(self.width.max(1)).zip(planes.chunks_mut(64 * words)) {
                half.iter().zip(planes).for_each(|(bit, plane)| *plane = bit.0[word]);
            }
            let mut all = Rows::new(2 * words);
            all.push_lanes(&planes, 64);
            for lane in ones(wanted) {
                list.insert(all.get(lane));
            }
            work::spend(10 * words as u64 + 10);
        }
    }

    /// At most [`Mask::LANES`] steps of a list, in the lanes of a block.
    pub fn pack(&self, list: &Rows, numbers: &[usize]) -> Vec<Mask> {
        let words = self.words();
        let mut rows = vec![Mask::NONE; 2 * self.width];
        let mut planes = vec![0; 2 * 64 * words];
        for (word, numbers) in numbers.chunks(64).enumerate() {
            list.planes(numbers.iter().copied(), &mut planes);
            for (half, planes) in rows.chunks_mut(self.width.max(1)).zip(planes.chunks(64 * words)) {
                half.iter_mut().zip(planes).for_each(|(bit, &plane)| bit.0[word] = plane);
            }
        }
        rows
    }
}
