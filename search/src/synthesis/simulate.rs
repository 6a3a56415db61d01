//! Collects samples by random runs of small instances.

use kernel::{Term, Terms};

use super::oracle::{Instance, Query};
use super::problem::Problem;
use super::samples::{Pool, Samples, Situation};
use crate::base::control::Deadline;
use crate::finite::{Answer, Finder, Random, sorts_of, tuples};

const RUN: usize = 24;

pub(super) struct Simulator {
    instance: Instance,
    random: Random,
    /// How much of the effort it gets, in sixteenths.
    pub share: usize,
}

impl Simulator {
    pub fn new(
        terms: &Terms,
        problem: &Problem,
        sizes: &[u32],
        share: usize,
        seed: u64,
        deadline: &Deadline,
    ) -> Simulator {
        let instance = Instance::new(Finder::randomised(terms, sizes, seed, deadline), terms, problem);
        Simulator { instance, random: Random::new(seed), share }
    }

    pub fn sizes(&self) -> &[u32] {
        self.instance.finder.sizes()
    }

    /// A random state in which the formulas hold.
    pub fn state(&mut self, terms: &Terms, holds: &[Term], samples: &mut Samples) -> Option<usize> {
        let assumptions =
            self.instance.assumptions(terms, &Query { holds: holds.to_vec(), ..Query::default() });
        let found = self.instance.finder.sample(&assumptions, &mut self.random) == Answer::Found;
        found.then(|| samples.step(self.instance.structure()).before)
    }

    /// Adds a run from a situation of a pool to that pool, and returns the situations on it.
    pub fn run(
        &mut self,
        terms: &Terms,
        problem: &Problem,
        pool: Pool,
        from: usize,
        steps: usize,
        samples: &mut Samples,
    ) -> Vec<usize> {
        let certain = samples.pool(pool).is_certain(from);
        let Instance { finder, params, junction, .. } = &mut self.instance;
        let start = samples.situation(from);
        let mut assumptions: Vec<_> =
            params.iter().zip(start.params.values()).map(|(param, &value)| param.is(value)).collect();
        if pool == Pool::Waiting {
            assumptions.push(finder.ground(terms, problem.waits_on, 0, &[]));
        }
        let mut run = vec![from];
        for _ in 0..steps {
            let before = run[run.len() - 1];
            if junction.wander(finder, &samples.situation(before).state, &assumptions, &mut self.random)
                != Answer::Found
            {
                break;
            }
            let after = samples.number(Situation { state: finder.state(1), ..(*start).clone() });
            samples.add_step(pool, super::samples::Step { before, after }, certain);
            run.push(after);
        }
        run
    }

    /// Adds runs from initial states, of about its share of `steps` steps in all.
    pub fn explore(&mut self, terms: &Terms, problem: &Problem, steps: usize, samples: &mut Samples) {
        let mut left = steps * self.share / 16;
        while left > 0 {
            let mut start = vec![problem.dynamics.init];
            start.extend(problem.from_start.then_some(problem.waits_now));
            let Some(initial) = self.state(terms, &start, samples) else { return };
            samples.add_state(Pool::Reached, initial, true);
            let at_once =
                !self.triggers(terms, problem, &[initial], samples).is_empty() && self.random.below(4) > 0;
            let lead_in = if problem.from_start || at_once { 0 } else { RUN };
            let reached = self.run(terms, problem, Pool::Reached, initial, lead_in, samples);
            left = left.saturating_sub(reached.len().div_ceil(2));
            let mut triggers = self.triggers(terms, problem, &reached, samples);
            for &trigger in triggers.iter().take(RUN) {
                samples.add_state(Pool::Waiting, trigger, true);
            }
            // The first trigger of a run is the one furthest from a stable state.
            for turn in 0..triggers.len().min(2) {
                let trigger =
                    triggers.swap_remove(if turn == 0 { 0 } else { self.random.below(triggers.len()) });
                samples.add_state(Pool::Waiting, trigger, true);
                left =
                    left.saturating_sub(self.run(terms, problem, Pool::Waiting, trigger, RUN, samples).len());
            }
        }
    }

    /// For each state in which some parameters trigger the property, the situation with one such choice.
    fn triggers(
        &mut self,
        terms: &Terms,
        problem: &Problem,
        reached: &[usize],
        samples: &mut Samples,
    ) -> Vec<usize> {
        let choices: Vec<Vec<u32>> = tuples(self.sizes(), &sorts_of(&problem.params)).take(64).collect();
        let mut triggers = Vec::new();
        for &number in reached {
            let mut situation = (*samples.situation(number)).clone();
            let offset = self.random.below(choices.len());
            for choice in choices.iter().cycle().skip(offset).take(choices.len()) {
                situation.params = (0..).zip(choice.iter().copied()).collect();
                let mut holds = |formula| samples.evaluator.holds(terms, formula, situation.world());
                if holds(problem.whenever) && holds(problem.waits_now) {
                    triggers.push(samples.number(situation));
                    break;
                }
            }
        }
        triggers
    }
}
