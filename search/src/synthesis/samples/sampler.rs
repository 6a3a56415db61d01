//! Finds states and steps of a system's small instances: at random, or in answer to a query.

use std::rc::Rc;

use kernel::{Op, Result, Terms};
use syntax::subterms;

use super::instances::SmallInstances;
use super::long_runs::LongRuns;
use super::query::Query;
use super::short_runs::ShortRuns;
use super::store::{SampledStep, Samples, Situation};
use super::system::{Pool, WrittenSystem};
use super::window::windowed;
use crate::base::control::Deadline;
use crate::base::{has_numbers, tuning};
use crate::instance::measure::is_unwieldy;
use crate::instance::{InstanceRange, SampledSizes, Structure};
use crate::traces::axioms::Axioms;

/// A few situations that stand for all.
pub struct Probes {
    /// Those that the proof is about: they wait for the goal, or are reached if there is none.
    pub typical: Vec<Rc<Situation>>,
    /// Some of these are not reachable, and so tell apart what only an invariant makes the same.
    pub others: Vec<Rc<Situation>>,
}

pub struct Sampler {
    system: WrittenSystem,
    instances: SmallInstances,
    reach: InstanceRange,
    short_runs: Vec<ShortRuns>,
    /// It is made when it is first needed, from the seed and the deadline.
    long_runs: Option<LongRuns>,
    seed: u64,
    deadline: Deadline,
}

/// Weakens the system's axioms if they have no small instance.
pub fn instances_of(
    terms: &mut Terms,
    system: &mut WrittenSystem,
    deadline: &Deadline,
) -> Result<SmallInstances> {
    let mut instances = SmallInstances::new(terms, system, deadline);
    let written = system.dynamics.axioms.clone();
    if instances.simulated().is_empty() {
        for axioms in [1, 2].map(|outside| windowed(terms, &written, outside)) {
            if instances.simulated().is_empty() {
                system.dynamics.axioms = axioms?;
                instances = SmallInstances::new(terms, system, deadline);
            }
        }
    }
    // Guesses are made without the axioms that are still in the way. The prover has them all.
    if instances.simulated().is_empty() {
        let Axioms { small, others } = Axioms::split(terms, &written, deadline);
        if !others.is_empty() {
            system.dynamics.axioms = small;
            instances = SmallInstances::new(terms, system, deadline);
        }
    }
    Ok(instances)
}

impl Sampler {
    pub fn new(
        terms: &mut Terms,
        mut system: WrittenSystem,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Sampler> {
        let instances = instances_of(terms, &mut system, deadline)?;
        let is_wieldy = |SampledSizes { sizes, .. }: &&SampledSizes| {
            system.wait.as_ref().is_none_or(|wait| !is_unwieldy(terms, &wait.rank, sizes))
        };
        let wieldy = instances.simulated().iter().filter(is_wieldy);
        let short_runs =
            wieldy.map(|sampled| ShortRuns::new(terms, &system, sampled, seed, deadline)).collect();
        Ok(Sampler {
            system,
            instances,
            reach: InstanceRange::Usual,
            short_runs,
            long_runs: None,
            seed,
            deadline: deadline.clone(),
        })
    }

    pub fn system(&self) -> &WrittenSystem {
        &self.system
    }

    /// If not, there are no samples, and every guess would seem to hold.
    pub fn has_instances(&self) -> bool {
        !self.short_runs.is_empty()
    }

    pub fn first_samples(&mut self, terms: &mut Terms) -> Result<(Samples, Probes)> {
        let mut samples = Samples::new();
        // Short runs do not take so many transitions, nor get far from the numerals.
        if self.system.dynamics.steps.len() > tuning().short_run_steps / 2 || has_numbers(terms) {
            self.draw_long_runs(terms, &mut samples)?;
        }
        let system = &self.system;
        let mut typical = Vec::new();
        let mut others = Vec::new();
        for runs in &mut self.short_runs {
            runs.explore(terms, system, tuning().first_steps, &mut samples);
            for _ in 0..runs.share() {
                others.extend(runs.state(terms, &system.invariants, &mut samples));
            }
            if let Some(wait) = &system.wait
                && samples.pool(Pool::Waiting).list().is_empty()
            {
                let holds =
                    [&system.invariants[..], &wait.pending, &[wait.whenever, wait.waits_now]].concat();
                typical.extend(runs.state(terms, &holds, &mut samples));
            }
        }
        let spread = |pool| {
            let list = samples.pool(pool).list();
            list.iter().step_by(list.len() / tuning().probes + 1)
        };
        if system.wait.is_some() {
            typical.extend(spread(Pool::Waiting));
            others.extend(spread(Pool::Reached));
        } else {
            typical.extend(spread(Pool::Reached));
        }
        let [typical, others] =
            [typical, others].map(|list| list.iter().map(|&number| samples.situation(number)).collect());
        Ok((samples, Probes { typical, others }))
    }

    /// Adds random runs from initial states, of about this many steps for each instance.
    pub fn explore(&mut self, terms: &mut Terms, steps: usize, samples: &mut Samples) -> Result<()> {
        for runs in &mut self.short_runs {
            runs.explore(terms, &self.system, steps, samples);
        }
        if steps > 0 { self.draw_long_runs(terms, samples) } else { Ok(()) }
    }

    /// Adds steps of long runs.
    pub fn draw_long_runs(&mut self, terms: &mut Terms, samples: &mut Samples) -> Result<()> {
        let long_runs = self
            .long_runs
            .take()
            .map_or_else(|| LongRuns::new(terms, &self.system, self.seed, &self.deadline), Ok)?;
        for step in self.long_runs.insert(long_runs).draw_long_runs(terms, &self.system, samples) {
            if self.system.wait.as_ref().is_some_and(|wait| samples.holds_of(terms, wait.waits_on, step)) {
                samples.add_step(Pool::Waiting, step, true);
            }
        }
        samples.keep_to_tail(terms);
        Ok(())
    }

    /// Whether long runs have been drawn.
    pub fn has_roamed(&self) -> bool {
        self.long_runs.is_some()
    }

    /// An answer that a long run has met during the wait.
    pub fn recollect(
        &mut self,
        terms: &mut Terms,
        query: &Query,
        samples: &mut Samples,
    ) -> Result<Option<SampledStep>> {
        let (Some(long_runs), Some(wait)) = (&mut self.long_runs, &self.system.wait) else { return Ok(None) };
        // A solver would choose the variables that are left open.
        let holds = query.within(terms, samples.tail())?.holds;
        let all = terms.and(holds.into_iter().chain(query.step.then_some(wait.waits_on)))?;
        let mut open = subterms(terms, [all]);
        open.retain(
            |&part| matches!(terms.node(part).op, Op::Param(index, _) if index as usize >= wait.params.len()),
        );
        let holds = vec![terms.exists(&open, all)?];
        Ok(long_runs.find(terms, &Query { holds, ..*query }, samples))
    }

    /// `None` means that no instance within reach has one, or that the solver gave up.
    pub fn find(&mut self, terms: &Terms, query: &Query) -> Option<Structure> {
        self.instances.find(terms, &self.system, query, self.reach)
    }

    /// Returns the reach so far.
    pub fn set_reach(&mut self, reach: InstanceRange) -> InstanceRange {
        std::mem::replace(&mut self.reach, reach)
    }

    /// Brings these sizes within the usual reach. Returns whether that is news.
    pub fn widen(&mut self, terms: &Terms, sizes: &[u32]) -> bool {
        self.instances.widen(terms, &self.system, sizes)
    }

    /// Brings the large instances within the usual reach.
    pub fn widen_fully(&mut self) {
        self.instances.widen_fully();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::fixtures::forever;

    fn sampler(text: &str, seed: u64) -> (Terms, Sampler) {
        let mut model = syntax::parse(text).unwrap();
        let system = WrittenSystem::new(&mut model.terms, &model.statement, &model.proof, None).unwrap();
        let sampler = Sampler::new(&mut model.terms, system, seed, &forever()).unwrap();
        (model.terms, sampler)
    }

    const COUNTER: &str = "
        sort time
        immutable relation lt(time, time)
        immutable function later(time): time
        axiom !lt(X, X)
        axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
        axiom lt(X, later(X))
        mutable constant now: time
        mutable relation seen(time)
        init !seen(X)
        transition tick() modifies now, seen
          now' = later(now) & (seen'(X) <-> seen(X) | X = now)
        safety seen(X) -> lt(X, now)
    ";

    #[test]
    fn an_infinite_sort_is_sampled_through_a_window() {
        let (mut terms, mut sampler) = sampler(COUNTER, 0);
        let (mut samples, _) = sampler.first_samples(&mut terms).unwrap();
        let reached = samples.pool(Pool::Reached).list().to_vec();
        let safety = sampler.system().invariants[0];
        assert!(reached.iter().any(|&number| samples.situation(number).state.tables[3].contains(&1)));
        assert!(reached.iter().all(|&number| samples.holds(&terms, safety, number)));
        assert!(samples.pool(Pool::Waiting).list().is_empty());
    }

    #[test]
    fn long_runs_answer_a_query_with_a_real_step_or_not_at_all() {
        let mut model = syntax::parse(
            "finite sort node  enum stage { s0, s1, s2, s3 }  mutable pc(node): stage  init pc(N) = s0
            transition one(n: node) { require pc(n) = s0  pc(n) := s1 }
            transition two(n: node) { require pc(n) = s1  pc(n) := s2 }
            liveness p(h: node) { fair second(n: node): two(n)  fair lost(n: node): pc(n) = s3  eventually pc(h) = s2 }",
        )
        .unwrap();
        let mut terms = std::mem::replace(&mut model.terms, Terms::new(0));
        let wait = Rc::new(super::super::Wait::new(&mut terms, &model, &model.sketches[0]).unwrap().unwrap());
        let system =
            WrittenSystem::new(&mut terms, &model.statement, &model.proof, Some(wait.clone())).unwrap();
        let mut sampler = Sampler::new(&mut terms, system, 0, &forever()).unwrap();
        let mut samples = Samples::new();
        sampler.draw_long_runs(&mut terms, &mut samples).unwrap();
        let [taken, unreachable] = [0, 1].map(|number| {
            let query = Query::step(vec![wait.assumptions[number].met]);
            sampler.recollect(&mut terms, &query, &mut samples).unwrap().map(|step| samples.structure(step))
        });
        let step = taken.unwrap();
        let changed: Vec<usize> = (0..step.now.tables[0].len())
            .filter(|&n| step.now.tables[0][n] != step.next.tables[0][n])
            .collect();
        let [mover] = changed[..] else { panic!("{step:?}") };
        assert_eq!((step.now.tables[0][mover], step.next.tables[0][mover]), (1, 2));
        assert!(mover as u32 != step.params[&0] && unreachable.is_none());
    }

    #[test]
    fn samples_depend_on_the_seed_alone() {
        let [first, again, other] = [1, 1, 2].map(|seed| {
            let (mut terms, mut sampler) = sampler(COUNTER, seed);
            let (samples, _) = sampler.first_samples(&mut terms).unwrap();
            samples
                .pool(Pool::Reached)
                .list()
                .iter()
                .map(|&number| samples.situation(number))
                .collect::<Vec<_>>()
        });
        assert!(first == again && first != other);
    }
}
