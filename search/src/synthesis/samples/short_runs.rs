//! Collects samples from short runs of one instance, which a solver takes.

use kernel::{Sort, Term, Terms};

use super::store::{SampledStep, Samples, Situation};
use super::system::{Pool, WrittenSystem};
use crate::base::control::Deadline;
use crate::base::{is_unbounded, tuning};
use crate::instance::{Evaluator, Finder, Random, SampledSizes, SatSimulator, StepPolicy, sorts_of, tuples};

pub struct ShortRuns {
    simulator: SatSimulator,
    evaluator: Evaluator,
    share: usize,
    /// The sorts of which the current run takes the least element that it can.
    spared: Vec<Sort>,
}

impl ShortRuns {
    pub fn new(
        terms: &Terms,
        system: &WrittenSystem,
        sampled: &SampledSizes,
        seed: u64,
        deadline: &Deadline,
    ) -> ShortRuns {
        let dynamics = &system.dynamics;
        let mut finder = Finder::randomised(terms, &sampled.sizes, seed, deadline);
        finder.conflicts = tuning().query_conflicts;
        dynamics.admit_first(&mut finder, terms);
        let mut simulator =
            SatSimulator::new(terms, dynamics, &sorts_of(system.params()), finder, Random::new(seed));
        if !dynamics.recurrences.is_empty() {
            simulator.look_ahead(terms, dynamics);
        }
        ShortRuns { simulator, evaluator: Evaluator::default(), share: sampled.share, spared: Vec::new() }
    }

    /// How much of the effort it gets, in sixteenths.
    pub fn share(&self) -> usize {
        self.share
    }

    /// A random state in which the formulas hold.
    pub fn state(&mut self, terms: &Terms, holds: &[Term], samples: &mut Samples) -> Option<usize> {
        self.simulator.state(terms, holds, &self.spared).map(|found| samples.step(found).before)
    }

    /// Adds a run from a situation of a pool to that pool, and returns the situations on it.
    fn run(
        &mut self,
        terms: &Terms,
        system: &WrittenSystem,
        pool: Pool,
        from: usize,
        steps: usize,
        samples: &mut Samples,
    ) -> Vec<usize> {
        let start = samples.situation(from);
        let certain = samples.pool(pool).is_certain(from);
        let along = system.wait_in(pool).map(|wait| wait.waits_on);
        let mut run = vec![from];
        let params: Vec<u32> = start.params.values().copied().collect();
        let policy = StepPolicy { params: &params, along, spared: &self.spared, has_even_arguments: false };
        for (_, state) in self.simulator.run(terms, &start.state, steps, policy).steps {
            let after = samples.number(Situation { state, ..(*start).clone() });
            samples.add_step(pool, SampledStep { before: run[run.len() - 1], after }, certain);
            run.push(after);
        }
        run
    }

    /// Adds runs from initial states, of about its share of `steps` steps in all.
    pub fn explore(&mut self, terms: &Terms, system: &WrittenSystem, steps: usize, samples: &mut Samples) {
        let mut left = steps * self.share / SampledSizes::FULL_SHARE;
        let from_start = system.wait.as_ref().filter(|wait| wait.from_start);
        let mut start = vec![system.dynamics.init];
        start.extend(from_start.into_iter().flat_map(|wait| [wait.whenever, wait.waits_now]));
        while left > 0 {
            // A run that takes random elements of an ordered supply uses it up in a few steps.
            self.spared = if self.spared.is_empty() { supplies(terms, system) } else { Vec::new() };
            let Some(initial) = self.state(terms, &start, samples) else { break };
            samples.add_state(Pool::Reached, initial, true);
            let at_once = !self.triggers(terms, system, &[initial], samples).is_empty()
                && self.simulator.random.below(4) > 0;
            let lead_in = if from_start.is_some() || at_once { 0 } else { tuning().short_run_steps };
            let reached = self.run(terms, system, Pool::Reached, initial, lead_in, samples);
            left = left.saturating_sub(reached.len().div_ceil(2));
            let mut triggers = self.triggers(terms, system, &reached, samples);
            for &trigger in triggers.iter().take(tuning().short_run_steps) {
                samples.add_state(Pool::Waiting, trigger, true);
            }
            // The first trigger of a run is the one furthest from a stable state.
            for turn in 0..triggers.len().min(2) {
                let trigger = triggers.swap_remove(if turn == 0 {
                    0
                } else {
                    self.simulator.random.below(triggers.len())
                });
                samples.add_state(Pool::Waiting, trigger, true);
                left = left.saturating_sub(
                    self.run(terms, system, Pool::Waiting, trigger, tuning().short_run_steps, samples).len(),
                );
            }
        }
        self.spared.clear();
    }

    /// For each state in which some parameters trigger the property, the situation with one such choice.
    fn triggers(
        &mut self,
        terms: &Terms,
        system: &WrittenSystem,
        reached: &[usize],
        samples: &mut Samples,
    ) -> Vec<usize> {
        let Some(wait) = &system.wait else { return Vec::new() };
        let choices: Vec<Vec<u32>> = tuples(self.simulator.sizes(), &sorts_of(&wait.params))
            .take(tuning().trigger_parameters)
            .collect();
        let mut triggers = Vec::new();
        for &number in reached {
            let mut situation = (*samples.situation(number)).clone();
            let offset = self.simulator.random.below(choices.len());
            for choice in choices.iter().cycle().skip(offset).take(choices.len()) {
                situation.params = (0..).zip(choice.iter().copied()).collect();
                let mut holds = |formula| self.evaluator.holds(terms, formula, situation.world());
                if holds(wait.whenever) && holds(wait.waits_now) {
                    triggers.push(samples.number(situation));
                    break;
                }
            }
        }
        triggers
    }
}

/// The sorts that may be infinite and may have an order, along which their elements are then numbered.
fn supplies(terms: &Terms, system: &WrittenSystem) -> Vec<Sort> {
    let mut sorts = system.roles.orderable_sorts(terms);
    sorts.retain(|&sort| is_unbounded(terms, sort));
    sorts
}
