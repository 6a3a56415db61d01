//! Hundreds of random runs of one instance at once, one in each lane.

use kernel::{Term, Terms};
use rustc_hash::FxHashMap;

use super::batch::{Batch, Watch};
use super::step_circuit::{Die, StepCircuit, StepCompiler};
use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::circuit::{Answer, Bit};
use crate::instance::dynamics::Dynamics;
use crate::instance::encoding::{Encoding, StateSolver};
use crate::instance::finder::Finder;
use crate::instance::random::Random;
use crate::instance::wiring::{Mask, WIRES, Wiring, Word};

/// What the runs of all instances of a system have in common.
#[derive(Clone, Copy)]
pub(crate) struct RunSetup<'a> {
    pub dynamics: &'a Dynamics,
    /// One for each transition, from [`Dynamics::guards`].
    pub guards: &'a [Term],
    pub watch: Option<Watch>,
    pub seed: u64,
    pub deadline: &'a Deadline,
}

/// Finds initial states.
struct InitialSolver {
    solver: StateSolver,
    row: Vec<Bit>,
    is_initial: Bit,
    wait_begins: Bit,
}

impl InitialSolver {
    fn new(terms: &Terms, encoding: &Encoding, setup: RunSetup) -> InitialSolver {
        let RunSetup { dynamics, watch, seed, deadline, .. } = setup;
        let mut solver = encoding.solver(Finder::randomised(terms, encoding.sizes(), seed, deadline));
        dynamics.admit(&mut solver.finder, terms, 0);
        solver.finder.conflicts = tuning().initial_conflicts;
        let row = encoding.bits(terms, &mut solver, 0);
        let is_initial = solver.ground(terms, dynamics.init, 0, &[]);
        let wait_begins = solver.ground(terms, watch.map_or(dynamics.init, |watch| watch.begins), 0, &[]);
        InitialSolver { solver, row, is_initial, wait_begins }
    }

    /// So many random states, with these values at some places of the row. In half the wait begins, if it can.
    fn batch(&mut self, count: usize, fixed: &[(usize, bool)], random: &mut Random) -> Option<Batch> {
        let InitialSolver { solver, row, is_initial, wait_begins } = self;
        let given: Vec<Bit> =
            fixed.iter().map(|&(place, value)| if value { row[place] } else { !row[place] }).collect();
        let mut rows = Vec::new();
        for number in 0..count {
            let mut is_found =
                |wishes: &[Bit]| solver.finder.sample(&[wishes, &given].concat(), random) == Answer::Found;
            if number % 2 == 1 && is_found(&[*is_initial, *wait_begins]) || is_found(&[*is_initial]) {
                rows.push(solver.read(row));
            }
        }
        if rows.is_empty() { None } else { Some(Batch::of(&rows, false)) }
    }
}

pub(crate) struct BitSimulator {
    encoding: Encoding,
    circuits: Vec<StepCircuit>,
    trigger: Option<Wiring>,
    initial: InitialSolver,
    /// For each transition, the lanes that seldom take it and those that are keen to.
    biases: Vec<(Mask, Mask)>,
    rolls: FxHashMap<Die, Vec<Vec<Mask>>>,
    random: Random,
    slots: Vec<Mask>,
    wires: usize,
}

impl BitSimulator {
    /// `None` if the instance is too large.
    pub fn new(terms: &Terms, encoding: Encoding, setup: RunSetup) -> Option<BitSimulator> {
        let RunSetup { dynamics, guards, watch, seed, deadline } = setup;
        let along = watch.map(|watch| watch.lasts);
        let compiler = StepCompiler { terms, encoding: &encoding, dynamics, along, deadline };
        let mut circuits = Vec::new();
        for (transition, &guard) in guards.iter().enumerate() {
            circuits.push(compiler.compile(transition, guard)?);
        }
        let trigger = match watch {
            Some(watch) => Some(encoding.test(terms, watch.begins, deadline)?),
            None => None,
        };
        let initial = InitialSolver::new(terms, &encoding, setup);
        let mut random = Random::new(seed);
        let mut rolled = FxHashMap::default();
        for &die in circuits.iter().flat_map(|circuit| &circuit.dice) {
            rolled.entry(die).or_insert_with(|| rolls(die, &mut random));
        }
        let wires = WIRES * circuits.iter().map(|circuit| circuit.work).sum::<usize>();
        Some(BitSimulator {
            encoding,
            circuits,
            trigger,
            initial,
            biases: Vec::new(),
            rolls: rolled,
            random,
            slots: Vec::new(),
            wires,
        })
    }

    pub fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    pub fn work(&self) -> u64 {
        (self.wires / WIRES) as u64 + self.initial.solver.finder.effort()
    }

    pub(super) fn is_watching(&self) -> bool {
        self.trigger.is_some()
    }

    /// Begins runs from random initial states.
    pub fn start(&mut self) -> Option<Batch> {
        let batch = self.initial_states()?;
        Some(self.start_from(batch))
    }

    /// Begins runs from so many initial states that have the immutable symbols and the parameters of a row.
    pub fn start_around(&mut self, terms: &Terms, row: &[bool], count: usize) -> Option<Batch> {
        let batch = self.initial.batch(count, &self.encoding.rigid(terms, row), &mut self.random)?;
        Some(self.start_from(batch))
    }

    /// Begins runs from these states.
    pub fn start_from(&mut self, batch: Batch) -> Batch {
        let seed = self.draw_seed();
        self.start_seeded(batch, seed)
    }

    pub(super) fn initial_states(&mut self) -> Option<Batch> {
        self.initial.batch(tuning().initial_states, &[], &mut self.random)
    }

    pub(super) fn draw_seed(&mut self) -> u64 {
        self.random.next()
    }

    /// The lanes that win so many tosses of a coin.
    fn lucky(&mut self, tosses: usize) -> Mask {
        (0..tosses).fold(Mask::ALL, |lanes, _| lanes & Mask(std::array::from_fn(|_| self.random.next())))
    }

    /// Begins runs that depend on the seed alone. Each lane gets biases of its own, since runs that take all
    /// transitions equally often are too much alike.
    pub fn start_seeded(&mut self, mut batch: Batch, seed: u64) -> Batch {
        self.random = Random::new(seed);
        let slow = self.lucky(3);
        self.biases = (0..self.circuits.len()).map(|_| (slow | self.lucky(2), self.lucky(1))).collect();
        self.watch(&mut batch);
        batch
    }

    fn watch(&mut self, batch: &mut Batch) {
        if let Some(trigger) = &self.trigger {
            self.wires += trigger.size();
            batch.waiting = batch.waiting | trigger.run(&batch.row, &mut self.slots)[0];
        }
    }

    /// The transitions that change something, in a random order.
    fn shuffled(&mut self) -> Vec<usize> {
        let mut left: Vec<usize> =
            (0..self.circuits.len()).filter(|&own| !self.circuits[own].changes.is_empty()).collect();
        (0..left.len()).map(|_| left.swap_remove(self.random.below(left.len()))).collect()
    }

    /// Offers each transition once to the `active` lanes.
    pub fn sweep(&mut self, batch: &mut Batch, active: Mask) {
        self.shuffled().into_iter().for_each(|transition| self.step(batch, transition, active));
    }

    /// Offers each transition once to all lanes. After each, `visit` gets its number and the new states.
    pub fn sweep_with(&mut self, batch: &mut Batch, mut visit: impl FnMut(usize, &Batch)) {
        self.sweep_until(batch, |transition, batch| {
            visit(transition, batch);
            false
        });
    }

    /// The same, until `is_done` says so. Returns whether it did.
    pub(super) fn sweep_until(
        &mut self,
        batch: &mut Batch,
        mut is_done: impl FnMut(usize, &Batch) -> bool,
    ) -> bool {
        self.shuffled().into_iter().any(|transition| {
            self.step(batch, transition, Mask::ALL);
            is_done(transition, batch)
        })
    }

    /// Offers one transition to the `active` lanes.
    pub fn step(&mut self, batch: &mut Batch, transition: usize, active: Mask) {
        let (reluctant, keen) = self.biases[transition];
        let willing = active & reluctant.select(self.lucky(3), keen | self.lucky(1));
        let width = batch.row.len();
        let circuit = &self.circuits[transition];
        for die in &circuit.dice {
            let kept = &self.rolls[die];
            let roll = &kept[self.random.below(kept.len())];
            let turn = self.random.below(64) as u32;
            batch.row.extend(roll.iter().map(|lanes| Mask(lanes.0.map(|bits| bits.rotate_left(turn)))));
        }
        let outputs = circuit.wiring.run(&batch.row, &mut self.slots);
        let wires = circuit.wiring.size() + batch.row.len() - width + WIRES;
        self.wires += wires;
        batch.row.truncate(width);
        let moved = willing & outputs[0];
        for (&place, &next) in circuit.changes.iter().zip(&outputs[2..]) {
            batch.row[place] = moved.select(next, batch.row[place]);
        }
        batch.waiting = batch.waiting & (!moved | outputs[1]);
        self.watch(batch);
    }
}

fn rolls(die: Die, random: &mut Random) -> Vec<Vec<Mask>> {
    let roll = |_| {
        let face = |lane: usize| {
            let is_low = die.is_thrifty && random.below(4) < [0, 2, 3, 3][lane / 64 % 4];
            if is_low { 0 } else { random.below(die.faces as usize) }
        };
        let faces: Vec<usize> = (0..Mask::LANES).map(face).collect();
        (0..die.faces as usize - 1).map(|most| Mask::of(|lane| faces[lane] <= most)).collect()
    };
    (0..tuning().kept_rolls).map(roll).collect()
}
