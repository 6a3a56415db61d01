//! Puts each query to a few small instances in turn.

use kernel::{Sort, Terms};

use super::grounding::{CONFLICTS, Grounding};
use super::query::{Core, Query};
use super::system::WrittenSystem;
use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::{Finder, InstanceRange, SampledSizes, Sizing, Structure};

struct SmallInstance {
    /// The least that includes it.
    reach: InstanceRange,
    grounding: Grounding,
    asked: usize,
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
            cores: Vec::new(),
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
        instances.simulated =
            sizing.for_samples(terms, &scopes, |sizes, reach| instances.add(terms, system, sizes, reach));
        instances
    }

    pub fn simulated(&self) -> &[SampledSizes] {
        &self.simulated
    }

    fn position(&self, sizes: &[u32]) -> Option<usize> {
        self.list.iter().position(|instance| instance.grounding.sizes() == sizes)
    }

    /// Adds an instance, if it is new and has a step.
    fn add(&mut self, terms: &Terms, system: &WrittenSystem, sizes: &[u32], reach: InstanceRange) -> bool {
        if self.position(sizes).is_some() {
            return false;
        }
        let mut instance = SmallInstance::new(terms, system, sizes, reach, &self.deadline);
        let has_step = instance.grounding.has_step();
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
        self.list.iter_mut().filter(|instance| instance.reach <= reach).find_map(|instance| {
            let sizes = instance.grounding.sizes();
            if !query.fits(terms, sizes) || instance.cores.iter().rev().any(|core| core.settles(query)) {
                return None;
            }
            if instance.asked >= tuning().solver_queries || instance.grounding.is_full() {
                let fresh = SmallInstance::new(terms, system, sizes, instance.reach, &self.deadline);
                (instance.grounding, instance.asked) = (fresh.grounding, 0);
            }
            instance.asked += 1;
            let conflicts = if instance.reach == InstanceRange::Large { CONFLICTS / 8 } else { CONFLICTS };
            instance.grounding.find(terms, query, conflicts).map_err(|core| instance.cores.push(core)).ok()
        })
    }
}
