//! Hundreds of random runs of one instance at once, one in each lane.

use kernel::{Term, Terms};
use rustc_hash::FxHashMap;

use super::circuit::{Answer, Bit};
use super::dynamics::Dynamics;
use super::encoding::{Encoding, StateSolver};
use super::finder::Finder;
use super::random::Random;
use super::step_circuit::{Die, StepCircuit};
use super::wiring::{Mask, WIRES, Wiring, Word};
use crate::base::control::Deadline;
use crate::base::log;
use crate::base::tuning;

/// Rolls of each kind of die that are kept. Each use turns one by a random number of lanes.
const ROLLS: usize = 8;

/// A wait begins in each state with `begins`, and goes on over each step with `lasts`.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub begins: Term,
    pub lasts: Term,
}

/// A state in each lane.
#[derive(Clone)]
pub(crate) struct Batch {
    pub row: Vec<Mask>,
    pub waiting: Mask,
}

impl Batch {
    /// The lanes take the rows in turn.
    pub fn of(rows: &[Vec<bool>], waiting: bool) -> Batch {
        let lanes: Vec<Mask> = (0..rows.len()).map(|own| Mask::of(|lane| lane % rows.len() == own)).collect();
        let bit = |place: usize| {
            rows.iter().zip(&lanes).filter(|(row, _)| row[place]).fold(Mask::NONE, |all, (_, &own)| all | own)
        };
        Batch { row: (0..rows[0].len()).map(bit).collect(), waiting: Mask::splat(waiting) }
    }

    pub fn lane(&self, lane: usize) -> Vec<bool> {
        self.row.iter().map(|bit| bit.has(lane)).collect()
    }
}

pub(crate) struct BitSimulator {
    circuits: Vec<StepCircuit>,
    trigger: Option<Wiring>,
    /// Finds initial states: with their row, and the bits for "initial" and for "the wait begins".
    starts: (StateSolver, Vec<Bit>, [Bit; 2]),
    /// For each transition, the lanes that seldom take it and those that are keen to.
    biases: Vec<(Mask, Mask)>,
    rolls: FxHashMap<Die, Vec<Vec<Mask>>>,
    random: Random,
    slots: Vec<Mask>,
    wires: usize,
}

impl BitSimulator {
    /// There is a guard for each transition. `None` if the instance is too large.
    pub fn new(
        terms: &Terms,
        (encoding, dynamics): (&Encoding, &Dynamics),
        (guards, watch): (&[Term], Option<Watch>),
        seed: u64,
        deadline: &Deadline,
    ) -> Option<BitSimulator> {
        let circuit = |guarded| {
            StepCircuit::new(terms, (encoding, dynamics), guarded, watch.map(|watch| watch.lasts), deadline)
        };
        let circuits: Vec<StepCircuit> =
            guards.iter().copied().enumerate().map(circuit).collect::<Option<_>>()?;
        let mut trigger = None;
        if let Some(watch) = watch {
            let mut state_solver = encoding.solver(Finder::new(terms, encoding.sizes(), deadline));
            let begins = state_solver.ground(terms, watch.begins, 0, &[]);
            trigger = Some(encoding.wiring(terms, state_solver, &[begins])?);
        }
        let mut state_solver = encoding.solver(Finder::randomised(terms, encoding.sizes(), seed, deadline));
        dynamics.admit(&mut state_solver.finder, terms, 0);
        state_solver.finder.conflicts = tuning().initial_conflicts;
        let formulas = [dynamics.init, watch.map_or(dynamics.init, |watch| watch.begins)];
        let row = encoding.bits(terms, &mut state_solver, 0);
        let bits = formulas.map(|formula| state_solver.ground(terms, formula, 0, &[]));
        let mut random = Random::new(seed);
        let mut rolled = FxHashMap::default();
        for &die in circuits.iter().flat_map(|circuit| &circuit.dice) {
            rolled.entry(die).or_insert_with(|| rolls(die, &mut random));
        }
        let wires = WIRES * circuits.iter().map(|circuit| circuit.work).sum::<usize>();
        Some(BitSimulator {
            circuits,
            trigger,
            starts: (state_solver, row, bits),
            biases: Vec::new(),
            rolls: rolled,
            random,
            slots: Vec::new(),
            wires,
        })
    }

    pub fn work(&self) -> u64 {
        (self.wires / WIRES) as u64 + self.starts.0.finder.effort()
    }

    pub fn seed(&mut self) -> u64 {
        self.random.next()
    }

    /// Random initial states. In half of them the wait begins, if it can.
    pub fn initial(&mut self) -> Option<Batch> {
        self.initial_with(tuning().initial_states, &[])
    }

    /// The same, but only so many, and with these values at some places of the row.
    pub fn initial_with(&mut self, count: usize, fixed: &[(usize, bool)]) -> Option<Batch> {
        let (state_solver, row, [init, begins]) = &mut self.starts;
        let mut rows = Vec::new();
        let given: Vec<Bit> =
            fixed.iter().map(|&(place, value)| if value { row[place] } else { !row[place] }).collect();
        for number in 0..count {
            let mut is_found = |wishes: &[Bit]| {
                state_solver.finder.sample(&[wishes, &given].concat(), &mut self.random) == Answer::Found
            };
            if number % 2 == 1 && is_found(&[*init, *begins]) || is_found(&[*init]) {
                rows.push(state_solver.read(row));
            }
        }
        (!rows.is_empty()).then(|| Batch::of(&rows, false))
    }

    /// The lanes that win so many tosses of a coin.
    fn lucky(&mut self, tosses: usize) -> Mask {
        (0..tosses).fold(Mask::ALL, |lanes, _| lanes & Mask(std::array::from_fn(|_| self.random.next())))
    }

    /// Begins runs that depend on the seed alone. Each lane gets biases of its own, since runs that take all
    /// transitions equally often are too much alike.
    pub fn start(&mut self, batch: &mut Batch, seed: u64) {
        self.random = Random::new(seed);
        let slow = self.lucky(3);
        self.biases = (0..self.circuits.len()).map(|_| (slow | self.lucky(2), self.lucky(1))).collect();
        self.watch(batch);
    }

    fn watch(&mut self, batch: &mut Batch) {
        if let Some(trigger) = &self.trigger {
            self.wires += trigger.size();
            batch.waiting = batch.waiting | trigger.run(&batch.row, &mut self.slots)[0];
        }
    }

    /// The transitions that change something, in a random order.
    pub fn shuffled(&mut self) -> Vec<usize> {
        let mut left: Vec<usize> =
            (0..self.circuits.len()).filter(|&own| !self.circuits[own].changes.is_empty()).collect();
        (0..left.len()).map(|_| left.swap_remove(self.random.below(left.len()))).collect()
    }

    /// Offers each transition once to the `active` lanes.
    pub fn sweep(&mut self, batch: &mut Batch, active: Mask) {
        self.shuffled().into_iter().for_each(|transition| self.step(batch, transition, active));
    }

    pub fn step(&mut self, batch: &mut Batch, transition: usize, active: Mask) {
        let (reluctant, keen) = self.biases[transition];
        let willing = active & reluctant.select(self.lucky(3), keen | self.lucky(1));
        let width = batch.row.len();
        let circuit = &self.circuits[transition];
        for die in &circuit.dice {
            let roll = &self.rolls[die][self.random.below(ROLLS)];
            let turn = self.random.below(64) as u32;
            batch.row.extend(roll.iter().map(|lanes| Mask(lanes.0.map(|bits| bits.rotate_left(turn)))));
        }
        let outputs = circuit.wiring.run(&batch.row, &mut self.slots);
        let wires = circuit.wiring.size() + batch.row.len() - width + WIRES;
        self.wires += wires;
        log::spend((wires / WIRES) as u64);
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
    (0..ROLLS).map(roll).collect()
}
