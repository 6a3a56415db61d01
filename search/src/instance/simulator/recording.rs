//! Single runs out of a batch, as traces.

use kernel::{Binder, Terms};

use super::batch::Batch;
use super::by_circuit::BitSimulator;
use crate::base::control::Deadline;
use crate::base::trace::{Binding, State, Trace};
use crate::instance::dynamics::Dynamics;
use crate::instance::encoding::Encoding;
use crate::instance::evaluate::Evaluator;
use crate::instance::structure::{Params, World};
use crate::instance::wiring::{Mask, Wiring, Word};

/// The run of one lane.
pub(crate) struct RecordedRun {
    pub rows: Vec<Vec<bool>>,
    /// `transitions[i]` leaves `rows[i]`.
    transitions: Vec<usize>,
}

impl RecordedRun {
    fn new(first: Vec<bool>) -> RecordedRun {
        RecordedRun { rows: vec![first], transitions: Vec::new() }
    }

    fn push(&mut self, transition: usize, row: Vec<bool>) {
        self.transitions.push(transition);
        self.rows.push(row);
    }

    pub fn truncate(&mut self, steps: usize) {
        self.transitions.truncate(steps);
        self.rows.truncate(steps + 1);
    }

    /// `None` if one of its steps is none beyond the end of a window.
    pub fn trace(
        &self,
        terms: &Terms,
        dynamics: &Dynamics,
        encoding: &Encoding,
        params: &[Binder],
    ) -> Option<Trace> {
        let sizes = encoding.sizes();
        let (states, values): (Vec<State>, Vec<Vec<u32>>) =
            self.rows.iter().map(|row| encoding.state(terms, row)).unzip();
        let mut evaluator = Evaluator::exact(terms);
        let mut moves = Vec::new();
        for (pair, &transition) in states.windows(2).zip(&self.transitions) {
            let step = World { sizes, now: &pair[0], next: &pair[1], params: &Params::new() };
            moves.push(dynamics.move_by(transition, terms, step, &mut evaluator)?);
        }
        let bindings = Binding::all(params, &values[0]);
        Some(Trace { sizes: sizes.to_vec(), bindings, states, moves, loops_to: None, shifts: Vec::new() })
    }
}

impl BitSimulator {
    /// So many sweeps, unless `is_done` says otherwise after a step.
    fn follow(
        &mut self,
        mut batch: Batch,
        sweeps: usize,
        deadline: &Deadline,
        mut is_done: impl FnMut(usize, &Batch) -> bool,
    ) {
        for _ in 0..sweeps {
            if self
                .sweep_until(&mut batch, |transition, batch| is_done(transition, batch) || deadline.passed())
            {
                return;
            }
        }
    }

    /// About `count` runs from initial states, without their steps that change nothing.
    pub fn record(&mut self, count: usize, sweeps: usize, deadline: &Deadline) -> Vec<RecordedRun> {
        let Some(batch) = self.start() else { return Vec::new() };
        let lanes = (0..Mask::LANES).step_by(Mask::LANES / count + 1);
        let mut runs: Vec<RecordedRun> =
            lanes.clone().map(|lane| RecordedRun::new(batch.lane(lane))).collect();
        self.follow(batch, sweeps, deadline, |transition, batch| {
            for (run, lane) in runs.iter_mut().zip(lanes.clone()) {
                let row = batch.lane(lane);
                if run.rows.last() != Some(&row) {
                    run.push(transition, row);
                }
            }
            false
        });
        runs
    }

    /// A run without loops from an initial state to one that passes the [test](Encoding::test). If a wait is
    /// watched, it goes on in that state.
    pub fn run_to(&mut self, target: &Wiring, sweeps: usize, deadline: &Deadline) -> Option<RecordedRun> {
        let initial = self.initial_states()?;
        let seed = self.draw_seed();
        let is_watching = self.is_watching();
        let mut slots = Vec::new();
        let mut hits = |batch: &Batch| {
            target.run(&batch.row, &mut slots)[0] & if is_watching { batch.waiting } else { Mask::ALL }
        };

        let batch = self.start_seeded(initial.clone(), seed);
        let mut found = hits(&batch).first();
        if found.is_none() {
            self.follow(batch, sweeps, deadline, |_, batch| {
                found = hits(batch).first();
                found.is_some()
            });
        }
        let lane = found?;

        // Recording all lanes would be dear, so the same runs are taken again for the one that matters.
        let batch = self.start_seeded(initial, seed);
        let mut run = RecordedRun::new(batch.lane(lane));
        let mut waiting = vec![batch.waiting.has(lane)];
        let mut is_reached = hits(&batch).has(lane);
        if !is_reached {
            self.follow(batch, sweeps, deadline, |transition, batch| {
                let row = batch.lane(lane);
                let waits = batch.waiting.has(lane);
                match (0..waiting.len()).find(|&time| waiting[time] == waits && run.rows[time] == row) {
                    Some(earlier) => {
                        run.truncate(earlier);
                        waiting.truncate(earlier + 1);
                    }
                    None => {
                        run.push(transition, row);
                        waiting.push(waits);
                    }
                }
                is_reached = hits(batch).has(lane);
                is_reached
            });
        }
        if is_reached { Some(run) } else { None }
    }
}
