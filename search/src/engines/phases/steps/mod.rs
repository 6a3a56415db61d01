//! Thousands of sampled steps of a wait, and the values of formulas on all of them at once.
//!
//! A step is a lane of a block. Each sampled state also has a lane of its own, with itself as its next state.

mod dead_cells;
mod instance;
mod scrambling;

use kernel::{Result, Term, Terms};
use rustc_hash::FxHashMap;

use super::lanes::LaneSet;
use crate::base::control::Deadline;
use crate::base::{at_rest, tuning, work};
use crate::explicit::RowSet;
use crate::instance::{
    Batch, BitSimulator, Dynamics, Encoding, Mask, Random, RunSetup, Structure, Watch, Wiring, Word, World,
    sorts_of,
};
use crate::synthesis::samples::{Wait, WrittenSystem};
use dead_cells::{Local, locals};
use instance::Instance;

pub struct Block {
    pub instance: usize,
    /// The row before, and then the row after.
    pub rows: Vec<Mask>,
    /// The lanes in use; and those of them that are a step of the wait.
    states: Mask,
    steps: Mask,
    /// The lanes in which the two rows differ.
    moving: Mask,
    /// Whether its steps only change dead variables, and are none of the system.
    is_scrambled: bool,
    /// Whether runs from initial states led to them. Otherwise they began in a state that nothing ruled out.
    is_certain: bool,
}

pub struct Steps {
    instances: Vec<Instance>,
    blocks: Vec<Block>,
    /// For the first blocks.
    values: FxHashMap<Term, Vec<Mask>>,
    dynamics: Dynamics,
    guards: Vec<Term>,
    watch: Watch,
    params: Vec<kernel::Sort>,
    /// Where standing still is a step.
    may_idle: Term,
    /// The variables that are dead at some labels.
    locals: Vec<Local>,
    random: Random,
    deadline: Deadline,
}

impl Steps {
    /// It has the steps of some runs of each instance.
    pub fn new(
        terms: &mut Terms,
        system: &WrittenSystem,
        wait: &Wait,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Steps> {
        let dynamics = system.dynamics.clone();
        let mut idle_steps = Vec::new();
        for (step, sorts) in &dynamics.steps {
            let args = terms.params(wait.params.len(), sorts)?;
            let step = terms.substitute(*step, &args)?;
            let idle = at_rest(terms, step)?;
            idle_steps.push(terms.exists(&args, idle)?);
        }
        let mut steps = Steps {
            instances: Vec::new(),
            blocks: Vec::new(),
            values: FxHashMap::default(),
            guards: dynamics.guards(terms)?,
            dynamics,
            watch: wait.watch(terms)?,
            params: sorts_of(&wait.params),
            may_idle: terms.or(idle_steps)?,
            locals: Vec::new(),
            random: Random::new(seed),
            deadline: deadline.clone(),
        };
        let formulas = &system.formulas();
        let mut encodings =
            Encoding::for_long_runs(terms, &steps.dynamics, &steps.params, formulas, deadline);
        let sizing = steps.dynamics.sizing(terms, formulas);
        let long = encodings.first().map_or(Vec::new(), |first| sizing.for_long_waits(terms, &first.domains));
        if !long.is_empty() {
            // They take the place of the largest.
            encodings.truncate(2);
            let encode =
                |sizes: &Vec<u32>| Encoding::new(terms, &steps.dynamics, &steps.params, sizes, deadline);
            encodings.extend(long.iter().filter_map(encode));
        }
        for encoding in encodings {
            steps.add_instance(terms, encoding);
        }
        if tuning().dead_variables {
            let locals = locals(terms, wait.params.len())?;
            steps.find_dead(terms, locals);
        }
        Ok(steps)
    }

    fn add_instance(&mut self, terms: &Terms, encoding: Encoding) -> Option<usize> {
        let Steps { dynamics, guards, deadline, .. } = self;
        let setup =
            RunSetup { dynamics, guards, watch: Some(self.watch), seed: self.random.next(), deadline };
        self.instances.push(Instance::new(BitSimulator::new(terms, encoding, setup)?)?);
        self.run_from_start(terms, self.instances.len() - 1);
        Some(self.instances.len() - 1)
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn sizes(&self, instance: usize) -> &[u32] {
        self.instances[instance].simulator.encoding().sizes()
    }

    /// The lanes whose first state is a sample.
    pub fn states(&self) -> LaneSet {
        self.blocks.iter().map(|block| block.states).collect()
    }

    pub fn steps(&self) -> LaneSet {
        self.blocks.iter().map(|block| block.steps).collect()
    }

    /// Without those that only change dead variables.
    pub fn real(&self) -> LaneSet {
        self.blocks.iter().map(|block| Mask::splat(!block.is_scrambled)).collect()
    }

    pub fn moving(&self) -> LaneSet {
        self.blocks.iter().map(|block| block.moving).collect()
    }

    pub fn certain(&self) -> LaneSet {
        self.blocks.iter().map(|block| Mask::splat(block.is_certain)).collect()
    }

    /// The lanes in which a formula over the property's parameters holds.
    pub fn holds(&mut self, terms: &Terms, formula: Term) -> LaneSet {
        let values = self.values.entry(formula).or_default();
        for block in &self.blocks[values.len()..] {
            values.push(if block.states == Mask::NONE {
                Mask::NONE
            } else {
                self.instances[block.instance].evaluate(terms, formula, &block.rows, &self.deadline)
            });
        }
        values.iter().copied().collect()
    }

    /// From the rows of a block of this instance to the formulas at each tuple.
    pub fn wiring(
        &mut self,
        terms: &Terms,
        instance: usize,
        formulas: &[Term],
        sorts: &[kernel::Sort],
    ) -> Option<Wiring> {
        self.instances[instance].wiring(terms, formulas, sorts, &self.deadline)
    }

    pub fn structure(&self, terms: &Terms, block: usize, lane: usize) -> Structure {
        let Block { instance, rows, .. } = &self.blocks[block];
        let encoding = self.instances[*instance].simulator.encoding();
        let bits: Vec<bool> = rows.iter().map(|bit| bit.has(lane)).collect();
        let (before, after) = bits.split_at(bits.len() / 2);
        let (now, params) = encoding.state(terms, before);
        let next = encoding.state(terms, after).0;
        Structure { sizes: encoding.sizes().to_vec(), now, next, params: (0..).zip(params).collect() }
    }

    /// Drops the uncertain samples that an invariant rules out.
    pub fn restrict(&mut self, terms: &Terms, invariant: Term) {
        for block in self.blocks.iter_mut().filter(|block| !block.is_certain && block.states != Mask::NONE) {
            let holds =
                self.instances[block.instance].evaluate(terms, invariant, &block.rows, &self.deadline);
            (block.states, block.steps) = (block.states & holds, block.steps & holds);
        }
    }

    /// Gives stronger invariants their chance to rule out what weaker ones could not.
    pub fn forget_uncertain(&mut self) {
        for block in self.blocks.iter_mut().filter(|block| !block.is_certain) {
            (block.states, block.steps) = (Mask::NONE, Mask::NONE);
        }
        for instance in &mut self.instances {
            instance.known[0] = RowSet::new(2 * instance.words());
        }
    }

    fn run_from_start(&mut self, terms: &Terms, instance: usize) {
        let mut found = self.lists(instance);
        if let Some(batch) = self.instances[instance].simulator.start() {
            self.run(terms, instance, batch, tuning().phase_sweeps, None, &mut found);
        }
        self.keep(terms, instance, &found, tuning().phase_steps, true);
    }

    /// Adds steps that satisfy `tail`, on short runs from the states in these lanes.
    pub fn replenish(&mut self, terms: &Terms, from: &LaneSet, tail: Term) {
        for (instance, is_certain) in (0..self.instances.len()).flat_map(|own| [(own, true), (own, false)]) {
            let own = &self.instances[instance];
            let mut starts = RowSet::new(2 * own.words());
            for (block, lanes) in self.blocks.iter().zip(from.masks()) {
                if (block.instance, block.is_certain) == (instance, is_certain) {
                    own.extract(&block.rows, lanes, &mut starts);
                }
            }
            if starts.len() == 0 {
                continue;
            }
            let mut found = self.lists(instance);
            for _ in 0..tuning().replenishing_batches {
                let numbers: Vec<usize> = (0..Mask::LANES).map(|_| self.random.below(starts.len())).collect();
                let own = &mut self.instances[instance];
                let mut row = own.pack(&starts.rows, &numbers);
                row.truncate(own.width);
                let batch = own.simulator.start_from(Batch { row, waiting: Mask::ALL });
                self.run(terms, instance, batch, tuning().replenishing_sweeps, Some(tail), &mut found);
            }
            self.keep(terms, instance, &found, tuning().replenishing_steps, is_certain);
        }
    }

    /// Adds a step or a state that a solver has found, and short runs from it. Returns whether its instance can be run.
    pub fn add(&mut self, terms: &Terms, found: &Structure, is_certain: bool) -> bool {
        let known = (0..self.instances.len()).find(|&instance| self.sizes(instance) == found.sizes);
        let instance = known.or_else(|| {
            let encoding = Encoding::new(terms, &self.dynamics, &self.params, &found.sizes, &self.deadline)?;
            self.add_instance(terms, encoding)
        });
        let Some(instance) = instance else { return false };
        let own = &mut self.instances[instance];
        let halves = [&found.now, &found.next]
            .map(|now| own.simulator.encoding().row(terms, World { now, ..found.world() }));
        let batch = own.simulator.start_from(Batch::of(&halves, true));
        let mut step = RowSet::new(2 * own.words());
        own.extract(&Batch::of(&[halves.concat()], true).row, Mask::of(|lane| lane == 0), &mut step);
        let mut lists = self.lists(instance);
        self.run(terms, instance, batch, tuning().spreading_sweeps, None, &mut lists);
        lists.insert(0, step);
        self.keep(terms, instance, &lists, tuning().spreading_steps, is_certain);
        true
    }

    /// About so many of these steps that change something, each with whether it is certain. Those of small instances
    /// come first.
    pub fn draw(&mut self, terms: &Terms, from: &LaneSet, count: usize) -> Vec<(Structure, bool)> {
        let mut lanes = Vec::new();
        for (block, own) in from.and(&self.moving()).masks().enumerate() {
            if self.blocks[block].instance <= 1 {
                lanes.extend((0..Mask::LANES).filter(|&lane| own.has(lane)).map(|lane| (block, lane)));
            }
        }
        let drawn = lanes.iter().step_by(lanes.len() / count.max(1) + 1).take(count);
        drawn
            .map(|&(block, lane)| (self.structure(terms, block, lane), self.blocks[block].is_certain))
            .collect()
    }

    /// An empty list for each transition.
    fn lists(&self, instance: usize) -> Vec<RowSet> {
        self.dynamics.steps.iter().map(|_| RowSet::new(2 * self.instances[instance].words())).collect()
    }

    /// Adds the steps of the wait to their transitions' lists.
    fn run(
        &mut self,
        terms: &Terms,
        instance: usize,
        mut batch: Batch,
        sweeps: usize,
        wanted: Option<Term>,
        found: &mut [RowSet],
    ) {
        let own = &mut self.instances[instance];
        let first = batch.row.repeat(2);
        if let (Some(list), None) = (found.first_mut(), wanted) {
            own.extract(&first, batch.waiting, list);
        }
        for _ in (0..sweeps).take_while(|_| !self.deadline.passed()) {
            let mut before = batch.clone();
            let mut taken = Vec::new();
            own.simulator.sweep_with(&mut batch, |transition, after| {
                let moved = differences(&before.row, &after.row);
                let lanes = moved & before.waiting & after.waiting;
                taken.push((transition, [&before.row[..], &after.row].concat(), lanes));
                // A wait may begin here, and end with the next step.
                let begun = after.waiting & !before.waiting;
                if begun != Mask::NONE && wanted.is_none() {
                    taken.push((transition, after.row.repeat(2), begun));
                }
                before.clone_from(after);
            });
            for (transition, rows, mut lanes) in taken.into_iter().filter(|(.., lanes)| *lanes != Mask::NONE)
            {
                if let Some(wanted) = wanted {
                    lanes = lanes & own.evaluate(terms, wanted, &rows, &self.deadline);
                }
                own.extract(&rows, lanes, &mut found[transition]);
            }
        }
    }

    /// Makes blocks of at most so many new steps, drawn evenly from the lists, and of their states.
    fn keep(&mut self, terms: &Terms, instance: usize, lists: &[RowSet], most: usize, is_certain: bool) {
        let first_block = self.blocks.len();
        let own = &mut self.instances[instance];
        let words = own.words();
        let known = &mut own.known[usize::from(is_certain)];
        let first = known.len();
        let mut left: Vec<Vec<usize>> = lists.iter().map(|list| (0..list.len()).collect()).collect();
        while known.len() < first + most && left.iter().any(|numbers| !numbers.is_empty()) {
            for (list, numbers) in lists.iter().zip(&mut left).filter(|(_, numbers)| !numbers.is_empty()) {
                let step = list.rows.get(numbers.swap_remove(self.random.below(numbers.len())));
                known.insert(step);
                for state in step.chunks(words.max(1)) {
                    known.insert(&state.repeat(2));
                }
                work::spend(3);
            }
        }
        let numbers: Vec<usize> = (first..known.len()).collect();
        for numbers in numbers.chunks(Mask::LANES) {
            let rows = own.pack(&own.known[usize::from(is_certain)].rows, numbers);
            let states = Mask::of(|lane| lane < numbers.len());
            let moved = differences(&rows[..own.width], &rows[own.width..]);
            let is_step = moved | own.evaluate(terms, self.may_idle, &rows, &self.deadline);
            let steps = states & is_step & own.evaluate(terms, self.watch.lasts, &rows, &self.deadline);
            self.blocks.push(Block {
                instance,
                rows,
                states,
                steps,
                moving: moved,
                is_scrambled: false,
                is_certain,
            });
        }
        (first_block..self.blocks.len()).step_by(2).for_each(|block| self.scramble(terms, block));
    }
}

/// The lanes in which two rows differ.
fn differences(one: &[Mask], other: &[Mask]) -> Mask {
    one.iter().zip(other).fold(Mask::NONE, |lanes, (&one, &other)| lanes | one ^ other)
}
