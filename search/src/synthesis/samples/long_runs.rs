//! Keeps thousands of steps of long runs, and answers queries from them. What it finds is sure to be reachable,
//! which the solver's answers are not.

use kernel::{Result, Terms};

use super::query::{Conditions, Query};
use super::store::{SampledStep, Samples, Situation};
use super::system::WrittenSystem;
use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::measure::is_unwieldy;
use crate::instance::{
    Batch, Bit, BitSimulator, Encoding, Finder, Mask, Random, RunSetup, StateSolver, Word, sorts_of,
};

/// For each lane, one of its steps in a sweep.
struct SweepSteps {
    /// The row before, and then the row after.
    rows: Vec<Mask>,
    /// The lanes that took a step during the wait; and those whose first state is in the wait.
    steps: Mask,
    waiting: Mask,
}

/// The runs of one instance.
struct InstanceRuns {
    simulator: BitSimulator,
    sweeps: Vec<SweepSteps>,
    /// The circuit for queries, and its inputs.
    circuit: Option<(StateSolver, Vec<Bit>, Conditions)>,
}

pub struct LongRuns {
    /// Smallest first.
    instances: Vec<InstanceRuns>,
    random: Random,
    deadline: Deadline,
}

impl LongRuns {
    /// It has made no run yet.
    pub fn new(
        terms: &mut Terms,
        system: &WrittenSystem,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<LongRuns> {
        let mut long_runs =
            LongRuns { instances: Vec::new(), random: Random::new(seed), deadline: deadline.clone() };
        let (Some(wait), dynamics) = (&system.wait, &system.dynamics) else { return Ok(long_runs) };
        let guards = dynamics.guards(terms)?;
        let setup = RunSetup { dynamics, guards: &guards, watch: Some(wait.watch(terms)?), seed, deadline };
        let all =
            Encoding::for_long_runs(terms, dynamics, &sorts_of(&wait.params), &system.formulas(), deadline);
        for encoding in all.into_iter().filter(|encoding| !is_unwieldy(terms, &wait.rank, encoding.sizes())) {
            let simulator = BitSimulator::new(terms, encoding, setup);
            long_runs.instances.extend(simulator.map(|simulator| InstanceRuns {
                simulator,
                sweeps: Vec::new(),
                circuit: None,
            }));
        }
        Ok(long_runs)
    }

    /// Makes new runs, and returns a few steps of each transition. One wait may end in such a step, if another begins.
    pub fn draw_long_runs(
        &mut self,
        terms: &Terms,
        system: &WrittenSystem,
        samples: &mut Samples,
    ) -> Vec<SampledStep> {
        let mut drawn = Vec::new();
        for (number, runs) in self.instances.iter_mut().enumerate() {
            let steps = runs.run(system.dynamics.steps.len(), &mut self.random, &self.deadline);
            if number < tuning().drawn_instances {
                drawn.extend(steps.iter().map(|rows| runs.step(terms, rows, samples)));
            }
        }
        drawn
    }

    /// A step during the wait, or a state in it. The query must have no open variable, and itself say that a step
    /// does not end the wait.
    pub fn find(&mut self, terms: &Terms, query: &Query, samples: &mut Samples) -> Option<SampledStep> {
        let fitting =
            self.instances.iter_mut().filter(|runs| query.fits(terms, runs.simulator.encoding().sizes()));
        fitting.into_iter().find_map(|runs| {
            let rows = runs.find(terms, query, &self.deadline)?;
            let step = runs.step(terms, &rows, samples);
            Some(if query.step { step } else { SampledStep { after: step.before, ..step } })
        })
    }
}

impl InstanceRuns {
    fn step(&self, terms: &Terms, rows: &[bool], samples: &mut Samples) -> SampledStep {
        let encoding = self.simulator.encoding();
        let (before, after) = rows.split_at(rows.len() / 2);
        let [before, after] = [before, after].map(|row| {
            let (state, params) = encoding.state(terms, row);
            samples.number(Situation {
                sizes: encoding.sizes().to_vec(),
                state,
                params: (0..).zip(params).collect(),
            })
        });
        SampledStep { before, after }
    }

    fn find(&mut self, terms: &Terms, query: &Query, deadline: &Deadline) -> Option<Vec<bool>> {
        let encoding = self.simulator.encoding();
        self.circuit.take_if(|(state_solver, ..)| state_solver.finder.is_full());
        let (state_solver, inputs, conditions) = self.circuit.get_or_insert_with(|| {
            let mut state_solver = encoding.solver(Finder::new(terms, encoding.sizes(), deadline));
            let inputs = [0, 1].map(|time| encoding.bits(terms, &mut state_solver, time)).concat();
            (state_solver, inputs, Conditions::default())
        });
        let bits = conditions.bits(terms, &mut state_solver.finder, &state_solver.params, query);
        let all = state_solver.finder.and(bits);
        let wiring = state_solver.wiring(inputs, &[all])?;
        let mut slots = Vec::new();
        self.sweeps.iter().find_map(|SweepSteps { rows, steps, waiting }| {
            let lanes =
                Some(if query.step { *steps } else { *waiting }).filter(|&lanes| lanes != Mask::NONE)?;
            let lane = (wiring.run(rows, &mut slots)[0] & lanes).first()?;
            Some(rows.iter().map(|bit| bit.has(lane)).collect())
        })
    }

    /// Returns, for each transition, steps drawn evenly from the sweeps in which some lane took it.
    fn run(&mut self, transitions: usize, random: &mut Random, deadline: &Deadline) -> Vec<Vec<bool>> {
        let Some(mut batch) = self.simulator.start() else { return Vec::new() };
        let mut drawn = vec![Reservoir::default(); transitions];
        let mut left = tuning().quiet_sweeps;
        while left > 0 && !deadline.passed() {
            left -= 1;
            let mut sweep =
                SweepSteps { rows: batch.row.repeat(2), steps: Mask::NONE, waiting: batch.waiting };
            let mut before = batch.clone();
            self.simulator.sweep_with(&mut batch, |transition, after| {
                let pairs = before.row.iter().zip(&after.row);
                let moved = pairs.fold(Mask::NONE, |moved, (&old, &new)| moved | old ^ new);
                let lanes = moved & before.waiting & after.waiting;
                let from_random_lane = (random.below(Mask::LANES)..Mask::LANES).find(|&lane| lanes.has(lane));
                if let Some(lane) = from_random_lane.or(lanes.first()) {
                    sweep.note(&before, after, lanes);
                    if drawn[transition].offered == 0 {
                        left = tuning().quiet_sweeps;
                    }
                    drawn[transition].offer([before.lane(lane), after.lane(lane)].concat(), random);
                }
                before.row.copy_from_slice(&after.row);
                before.waiting = after.waiting;
            });
            if self.sweeps.len() < tuning().remembered_sweeps {
                self.sweeps.push(sweep);
            } else {
                self.sweeps[random.below(tuning().remembered_sweeps)] = sweep;
            }
        }
        drawn.into_iter().flat_map(|reservoir| reservoir.kept).collect()
    }
}

/// A few of the steps that it is offered, each with the same chance.
#[derive(Clone, Default)]
struct Reservoir {
    kept: Vec<Vec<bool>>,
    offered: usize,
}

impl Reservoir {
    fn offer(&mut self, rows: Vec<bool>, random: &mut Random) {
        self.offered += 1;
        if self.offered <= tuning().drawn_steps {
            self.kept.push(rows);
        } else if let Some(place) = self.kept.get_mut(random.below(self.offered)) {
            *place = rows;
        }
    }
}

impl SweepSteps {
    /// A step that few lanes take displaces their earlier ones.
    fn note(&mut self, before: &Batch, after: &Batch, lanes: Mask) {
        let is_rare = 8 * lanes.0.iter().map(|word| word.count_ones() as usize).sum::<usize>() < Mask::LANES;
        let lanes = if is_rare { lanes } else { lanes & !self.steps };
        for (own, &new) in self.rows.iter_mut().zip(before.row.iter().chain(&after.row)) {
            *own = lanes.select(new, *own);
        }
        (self.steps, self.waiting) = (self.steps | lanes, self.waiting | lanes);
    }
}
