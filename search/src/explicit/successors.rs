//! Lists the next states of up to 64 states at once, one in each lane of a word.
//!
//! At a choice each lane takes its first allowed value, and the lanes that have another come back for it. So the circuits
//! are run about as often as the busiest lane has successors, and just once where all is determined.

use std::ops::Range;

use super::compile::{Action, Argument, Relation};
use super::limits::{Limited, Limits};
use super::rows::{LANES, Rows, flip_bit};
use crate::base::trace::Move;
use crate::base::work;
use crate::instance::{all_lanes, ones};

/// The passes through circuits between two looks at the clock.
const POLLED: usize = 256;

/// One step that has been found.
pub(super) struct Successor<'a> {
    /// The number of the row that it leaves.
    pub source: usize,
    pub row: &'a [u64],
    action: &'a Action,
    inputs: &'a [u64],
    lane: usize,
}

impl Successor<'_> {
    pub fn taken(&self) -> Move {
        let element = |argument: &Argument| match *argument {
            Argument::Known(element) => element,
            Argument::Chosen(choice) => {
                let values = &self.inputs[self.action.choices[choice].inputs.clone()];
                values.iter().position(|lanes| lanes >> self.lane & 1 == 1).unwrap_or(0) as u32
            }
        };
        Move { transition: self.action.transition, args: self.action.args.iter().map(element).collect() }
    }
}

pub(super) struct Stepper<'a> {
    relation: &'a Relation,
    rows: &'a Rows,
    limits: &'a Limits,
    began: u64,
    passes: usize,
    /// The planes of the rows, and then of the values that are being tried.
    inputs: Vec<u64>,
    /// Like `inputs`: the values that are still to be tried.
    untried: Vec<u64>,
    slots: Vec<u64>,
    /// A next row for each lane.
    next: Vec<u64>,
}

impl<'a> Stepper<'a> {
    pub fn new(relation: &'a Relation, rows: &'a Rows, limits: &'a Limits) -> Stepper<'a> {
        Stepper {
            relation,
            rows,
            limits,
            began: work::spent(),
            passes: 0,
            inputs: vec![0; relation.inputs],
            untried: vec![0; relation.inputs],
            slots: Vec::new(),
            next: vec![0; LANES * rows.width()],
        }
    }

    /// A successor may be visited more than once.
    pub fn expand(
        &mut self,
        sources: Range<usize>,
        visit: &mut impl FnMut(Successor) -> Limited<()>,
    ) -> Limited<()> {
        for first in sources.clone().step_by(LANES) {
            let batch = first..sources.end.min(first + LANES);
            self.rows.planes(batch.clone(), &mut self.inputs);
            let guards = self.relation.guards.run(&self.inputs, &mut self.slots);
            for (action, guard) in self.relation.actions.iter().zip(guards) {
                self.take(action, first, guard & all_lanes(batch.len()), visit)?;
            }
        }
        Ok(())
    }

    /// Goes through the action's choices depth first.
    fn take(
        &mut self,
        action: &Action,
        first: usize,
        enabled: u64,
        visit: &mut impl FnMut(Successor) -> Limited<()>,
    ) -> Limited<()> {
        let mut lanes = enabled;
        let mut made = 0;
        loop {
            if lanes != 0 {
                self.passes += 1;
                if self.passes.is_multiple_of(POLLED) {
                    self.limits.check_time(self.began)?;
                }
                if let Some(choice) = action.choices.get(made) {
                    let allowed = choice.allowed.outputs(&self.inputs, &mut self.slots);
                    for (untried, allowed) in self.untried[choice.inputs.clone()].iter_mut().zip(allowed) {
                        *untried = allowed & lanes;
                    }
                    made += 1;
                } else {
                    self.finish(action, first, lanes, visit)?;
                }
            } else {
                made = made.saturating_sub(1);
            }
            let Some(last) = made.checked_sub(1) else { return Ok(()) };
            lanes = self.try_next(action.choices[last].inputs.clone());
        }
    }

    /// Returns the lanes that had a value left.
    fn try_next(&mut self, values: Range<usize>) -> u64 {
        let mut served = 0;
        for (tried, untried) in self.inputs[values.clone()].iter_mut().zip(&mut self.untried[values]) {
            *tried = *untried & !served;
            *untried ^= *tried;
            served |= *tried;
        }
        served
    }

    fn finish(
        &mut self,
        action: &Action,
        first: usize,
        lanes: u64,
        visit: &mut impl FnMut(Successor) -> Limited<()>,
    ) -> Limited<()> {
        let width = self.rows.width();
        let mut outputs = action.effect.outputs(&self.inputs, &mut self.slots);
        let lanes = lanes & outputs.next().unwrap_or(0);
        for lane in ones(lanes) {
            for (next, &word) in self.next[lane * width..].iter_mut().zip(self.rows.get(first + lane)) {
                *next = word;
            }
        }
        for (&place, flips) in action.places.iter().zip(outputs) {
            for lane in ones(flips & lanes) {
                flip_bit(&mut self.next[lane * width..], place);
            }
        }
        work::spend(lanes.count_ones().into());
        for lane in ones(lanes) {
            let row = &self.next[lane * width..][..width];
            visit(Successor { source: first + lane, row, action, inputs: &self.inputs, lane })?;
        }
        Ok(())
    }
}
