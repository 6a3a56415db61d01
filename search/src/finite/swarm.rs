//! Hundreds of random runs of one instance at once, one in each lane.

use kernel::{Term, Terms};
use rustc_hash::FxHashMap;

use super::circuit::{Answer, Bit};
use super::dynamics::Dynamics;
use super::finder::Finder;
use super::motion::{Die, Motion};
use super::random::Random;
use super::scene::{Scene, Take};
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
pub(crate) struct Crowd {
    pub row: Vec<Mask>,
    pub waiting: Mask,
}

impl Crowd {
    /// The lanes take the rows in turn.
    pub fn of(rows: &[Vec<bool>], waiting: bool) -> Crowd {
        let lanes: Vec<Mask> = (0..rows.len()).map(|own| Mask::of(|lane| lane % rows.len() == own)).collect();
        let bit = |place: usize| {
            rows.iter().zip(&lanes).filter(|(row, _)| row[place]).fold(Mask::NONE, |all, (_, &own)| all | own)
        };
        Crowd { row: (0..rows[0].len()).map(bit).collect(), waiting: Mask::splat(waiting) }
    }

    pub fn lane(&self, lane: usize) -> Vec<bool> {
        self.row.iter().map(|bit| bit.has(lane)).collect()
    }
}

pub(crate) struct Swarm {
    motions: Vec<Motion>,
    trigger: Option<Wiring>,
    /// Finds initial states: with their row, and the bits for "initial" and for "the wait begins".
    starts: (Take, Vec<Bit>, [Bit; 2]),
    /// For each transition, the lanes that seldom take it and those that are keen to.
    tempers: Vec<(Mask, Mask)>,
    rolls: FxHashMap<Die, Vec<Vec<Mask>>>,
    random: Random,
    slots: Vec<Mask>,
    wires: usize,
}

impl Swarm {
    /// There is a guard for each transition. `None` if the instance is too large.
    pub fn new(
        terms: &Terms,
        (scene, dynamics): (&Scene, &Dynamics),
        (guards, watch): (&[Term], Option<Watch>),
        seed: u64,
        deadline: &Deadline,
    ) -> Option<Swarm> {
        let motion = |guarded| {
            Motion::new(terms, (scene, dynamics), guarded, watch.map(|watch| watch.lasts), deadline)
        };
        let motions: Vec<Motion> = guards.iter().copied().enumerate().map(motion).collect::<Option<_>>()?;
        let mut trigger = None;
        if let Some(watch) = watch {
            let mut take = scene.take(Finder::new(terms, &scene.sizes, deadline));
            let begins = take.ground(terms, watch.begins, 0, &[]);
            trigger = Some(scene.wiring(terms, take, &[begins])?);
        }
        let mut take = scene.take(Finder::randomised(terms, &scene.sizes, seed, deadline));
        dynamics.admit(&mut take.finder, terms, 0);
        take.finder.conflicts = tuning().initial_conflicts;
        let formulas = [dynamics.init, watch.map_or(dynamics.init, |watch| watch.begins)];
        let (row, bits) =
            (scene.bits(terms, &mut take, 0), formulas.map(|formula| take.ground(terms, formula, 0, &[])));
        let (mut random, mut rolled) = (Random::new(seed), FxHashMap::default());
        for &die in motions.iter().flat_map(|motion| &motion.dice) {
            rolled.entry(die).or_insert_with(|| rolls(die, &mut random));
        }
        let wires = WIRES * motions.iter().map(|motion| motion.work).sum::<usize>();
        Some(Swarm {
            motions,
            trigger,
            starts: (take, row, bits),
            tempers: Vec::new(),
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
    pub fn initial(&mut self) -> Option<Crowd> {
        self.initial_with(tuning().initial_states, &[])
    }

    /// The same, but only so many, and with these values at some places of the row.
    pub fn initial_with(&mut self, count: usize, fixed: &[(usize, bool)]) -> Option<Crowd> {
        let ((take, row, [init, begins]), mut rows) = (&mut self.starts, Vec::new());
        let given: Vec<Bit> =
            fixed.iter().map(|&(place, value)| if value { row[place] } else { !row[place] }).collect();
        for number in 0..count {
            let mut is_found = |wishes: &[Bit]| {
                take.finder.sample(&[wishes, &given].concat(), &mut self.random) == Answer::Found
            };
            if number % 2 == 1 && is_found(&[*init, *begins]) || is_found(&[*init]) {
                rows.push(take.read(row));
            }
        }
        (!rows.is_empty()).then(|| Crowd::of(&rows, false))
    }

    /// The lanes that win so many tosses of a coin.
    fn lucky(&mut self, tosses: usize) -> Mask {
        (0..tosses).fold(Mask::ALL, |lanes, _| lanes & Mask(std::array::from_fn(|_| self.random.next())))
    }

    /// Begins runs that depend on the seed alone. Each lane gets habits of its own, since runs that take all
    /// transitions equally often are too much alike.
    pub fn start(&mut self, crowd: &mut Crowd, seed: u64) {
        self.random = Random::new(seed);
        let slow = self.lucky(3);
        self.tempers = (0..self.motions.len()).map(|_| (slow | self.lucky(2), self.lucky(1))).collect();
        self.watch(crowd);
    }

    fn watch(&mut self, crowd: &mut Crowd) {
        if let Some(trigger) = &self.trigger {
            self.wires += trigger.size();
            crowd.waiting = crowd.waiting | trigger.run(&crowd.row, &mut self.slots)[0];
        }
    }

    /// The transitions that change something, in a random order.
    pub fn shuffled(&mut self) -> Vec<usize> {
        let mut left: Vec<usize> =
            (0..self.motions.len()).filter(|&own| !self.motions[own].changes.is_empty()).collect();
        (0..left.len()).map(|_| left.swap_remove(self.random.below(left.len()))).collect()
    }

    /// Offers each transition once to the `active` lanes.
    pub fn sweep(&mut self, crowd: &mut Crowd, active: Mask) {
        self.shuffled().into_iter().for_each(|transition| self.step(crowd, transition, active));
    }

    pub fn step(&mut self, crowd: &mut Crowd, transition: usize, active: Mask) {
        let (reluctant, keen) = self.tempers[transition];
        let willing = active & reluctant.select(self.lucky(3), keen | self.lucky(1));
        let (width, motion) = (crowd.row.len(), &self.motions[transition]);
        for die in &motion.dice {
            let (roll, turn) = (&self.rolls[die][self.random.below(ROLLS)], self.random.below(64) as u32);
            crowd.row.extend(roll.iter().map(|lanes| Mask(lanes.0.map(|bits| bits.rotate_left(turn)))));
        }
        let outputs = motion.wiring.run(&crowd.row, &mut self.slots);
        let wires = motion.wiring.size() + crowd.row.len() - width + WIRES;
        self.wires += wires;
        log::spend((wires / WIRES) as u64);
        crowd.row.truncate(width);
        let moved = willing & outputs[0];
        for (&place, &next) in motion.changes.iter().zip(&outputs[2..]) {
            crowd.row[place] = moved.select(next, crowd.row[place]);
        }
        crowd.waiting = crowd.waiting & (!moved | outputs[1]);
        self.watch(crowd);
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
