//! Puts each query to a few small instances.
//!
//! Nearly every answer comes at once, from one of the smallest. The time goes into showing that the larger ones have none,
//! so those are asked at the same time, each on a core.

use std::cmp::Reverse;

use kernel::{Sort, Terms};

use super::grounding::Grounding;
use super::query::{Core, Query};
use super::system::WrittenSystem;
use crate::base::control::Deadline;
use crate::base::{cores, parallel, tuning, work};
use crate::instance::{Finder, InstanceRange, SampledSizes, Sizing, Structure};

struct SmallInstance {
    /// The least that includes it.
    reach: InstanceRange,
    grounding: Grounding,
    asked: usize,
    /// The work of the last query that it had no answer to.
    refutation_work: u64,
    cores: Vec<Core>,
}

impl SmallInstance {
    fn new(
        terms: &Terms,
        system: &WrittenSystem,
        sizes: &[u32],
        reach: InstanceRange,
        deadline: &Deadline,
    ) -> SmallInstance {
        SmallInstance {
            reach,
            grounding: Grounding::new(Finder::new(terms, sizes, deadline), terms, system),
            asked: 0,
            refutation_work: 0,
            cores: Vec::new(),
        }
    }

    fn may_answer(&self, terms: &Terms, query: &Query) -> bool {
        query.fits(terms, self.grounding.sizes()) && !self.cores.iter().rev().any(|core| core.settles(query))
    }

    fn renew_if_worn(&mut self, terms: &Terms, system: &WrittenSystem, deadline: &Deadline) {
        if self.asked >= tuning().solver_queries || self.grounding.is_full() {
            let finder = Finder::new(terms, self.grounding.sizes(), deadline);
            self.grounding = Grounding::new(finder, terms, system);
            self.asked = 0;
        }
    }

    fn find(&mut self, terms: &Terms, query: &Query) -> Option<Structure> {
        self.asked += 1;
        let usual = tuning().query_conflicts;
        let conflicts = if self.reach == InstanceRange::Large { usual / 8 } else { usual };
        let before = work::spent();
        match self.grounding.find(terms, query, conflicts) {
            Ok(found) => Some(found),
            Err(core) => {
                self.refutation_work = work::spent() - before;
                self.cores.push(core);
                None
            }
        }
    }
}

pub struct SmallInstances {
    /// Smallest first.
    list: Vec<SmallInstance>,
    simulated: Vec<SampledSizes>,
    deadline: Deadline,
}

impl SmallInstances {
    pub fn new(terms: &Terms, system: &WrittenSystem, deadline: &Deadline) -> SmallInstances {
        let mut instances =
            SmallInstances { list: Vec::new(), simulated: Vec::new(), deadline: deadline.clone() };
        let assumptions = system.wait.iter().flat_map(|wait| &wait.assumptions);
        let scopes: Vec<&[Sort]> = assumptions.map(|assumption| &assumption.sorts[..]).collect();
        let sizing = Sizing::new(terms, &system.formulas());
        // The system may start only at sizes that are too large.
        for must_start in [true, false] {
            if instances.simulated.is_empty() {
                let add = |sizes: &[u32], reach| instances.add(terms, system, sizes, reach, must_start);
                instances.simulated = sizing.for_samples(terms, &scopes, add);
            }
        }
        instances
    }

    pub fn simulated(&self) -> &[SampledSizes] {
        &self.simulated
    }

    fn position(&self, sizes: &[u32]) -> Option<usize> {
        self.list.iter().position(|instance| instance.grounding.sizes() == sizes)
    }

    /// Adds an instance, if it is new and has a step.
    fn add(
        &mut self,
        terms: &Terms,
        system: &WrittenSystem,
        sizes: &[u32],
        reach: InstanceRange,
        must_start: bool,
    ) -> bool {
        if self.position(sizes).is_some() {
            return false;
        }
        let mut instance = SmallInstance::new(terms, system, sizes, reach, &self.deadline);
        let has_step =
            instance.grounding.has_step() && (!must_start || instance.grounding.may_start(terms, system));
        if has_step {
            self.insert(instance);
        }
        has_step
    }

    fn insert(&mut self, instance: SmallInstance) {
        self.list.push(instance);
        self.list
            .sort_by_key(|instance| (instance.reach, instance.grounding.sizes().iter().product::<u32>()));
    }

    /// Also asks at these sizes from now on. Returns whether that is news.
    pub fn widen(&mut self, terms: &Terms, system: &WrittenSystem, sizes: &[u32]) -> bool {
        let instance = match self.position(sizes) {
            Some(known) if self.list[known].reach < InstanceRange::Large => return false,
            Some(known) => {
                SmallInstance { reach: InstanceRange::Usual, cores: Vec::new(), ..self.list.remove(known) }
            }
            None => SmallInstance::new(terms, system, sizes, InstanceRange::Usual, &self.deadline),
        };
        self.insert(instance);
        true
    }

    pub fn widen_fully(&mut self) {
        for instance in self.list.iter_mut().filter(|instance| instance.reach == InstanceRange::Large) {
            (instance.reach, instance.cores) = (InstanceRange::Usual, Vec::new());
        }
    }

    pub fn find(
        &mut self,
        terms: &Terms,
        system: &WrittenSystem,
        query: &Query,
        reach: InstanceRange,
    ) -> Option<Structure> {
        let mut slow = Vec::new();
        for instance in self.list.iter_mut().filter(|instance| instance.reach <= reach) {
            if !instance.may_answer(terms, query) {
                continue;
            }
            instance.renew_if_worn(terms, system, &self.deadline);
            if !slow.is_empty() || instance.refutation_work >= tuning().parallel_query_work {
                slow.push(instance);
            } else if let Some(found) = instance.find(terms, query) {
                return Some(found);
            }
        }
        // All of them are asked to the end, so that what their solvers learn does not depend on the load.
        let mut numbered: Vec<(usize, &mut SmallInstance)> = slow.into_iter().enumerate().collect();
        numbered.sort_by_key(|(_, instance)| Reverse(instance.refutation_work));
        let answers = parallel::consume(cores::count(), numbered, |(number, instance)| {
            Some((number, instance.find(terms, query)?))
        });
        let smallest = answers.into_iter().flatten().min_by_key(|&(number, _)| number);
        smallest.map(|(_, found)| found)
    }
}
