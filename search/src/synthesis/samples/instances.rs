//! Chooses a few small instances, and puts each query to them in turn.

use kernel::{Sort, Terms};

use super::grounding::{CONFLICTS, Grounding};
use super::query::{Core, Query};
use super::system::WrittenSystem;
use crate::base::control::Deadline;
use crate::base::is_unbounded;
use crate::base::tuning;
use crate::instance::{Finder, Structure, open_sorts, size_vectors, uniform_sizes, with_headroom};

/// Which instances a query goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstanceRange {
    Small,
    Usual,
    /// Also a larger instance, for finished arguments. A few constants and their neighbours can
    /// name every element of a small one, and so make a ranking that fits no other.
    Large,
}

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
    simulated: Vec<(Vec<u32>, usize)>,
    deadline: Deadline,
}

impl SmallInstances {
    /// Takes, for each size of the largest sort, the largest instance that has a step, and some
    /// lopsided ones. The more sorts there are, and the more a symbol relates, the sooner it stops.
    pub fn new(terms: &Terms, system: &WrittenSystem, deadline: &Deadline) -> SmallInstances {
        let formulas = system.formulas();
        let open: Vec<usize> = open_sorts(terms, &formulas).iter().map(|sort| sort.0 as usize).collect();
        let mut instances =
            SmallInstances { list: Vec::new(), simulated: Vec::new(), deadline: deadline.clone() };
        let is_wide =
            |sorts: &[Sort]| sorts.iter().filter(|sort| open.contains(&(sort.0 as usize))).count() >= 3;
        let wide = open.len() >= 3
            || terms
                .symbols()
                .iter()
                .any(|decl| decl.mutable && is_wide(&[&decl.args[..], &[decl.result]].concat()))
            || system
                .wait
                .iter()
                .flat_map(|wait| &wait.assumptions)
                .any(|assumption| is_wide(&assumption.sorts));
        let enough = if wide { 3 } else { [1, 5, 4][open.len()] };
        let headroom = |sort: usize| with_headroom(terms, Sort(sort as u32), 0);
        let mut widest = None;
        for largest in 1..=enough + 2 {
            let mut candidates = size_vectors(terms, &formulas, largest).into_iter().rev();
            let Some(sizes) =
                candidates.find(|sizes| instances.add(terms, system, sizes, InstanceRange::Usual))
            else {
                continue;
            };
            let smallest = open.iter().map(|&sort| sizes[sort] - headroom(sort)).min().unwrap_or(enough);
            instances
                .simulated
                .push((sizes.clone(), if smallest >= enough.min(3) { 16 } else { 1 << (2 * smallest - 2) }));
            widest = Some(sizes);
            if smallest >= enough {
                break;
            }
        }
        let Some(widest) = widest else { return instances };
        if open.is_empty() {
            return instances;
        }
        let lopsided = if open.len() > 1 && tuning().lopsided_instances { &open[..] } else { &[] };
        for &sort in lopsided {
            // A sort that need not be finite is often a supply, of tickets or of time, that runs out too soon.
            let is_supply = tuning().supply_instances
                && is_unbounded(terms, Sort(sort as u32))
                && terms.symbols().iter().any(|decl| decl.mutable && decl.result.0 as usize == sort);
            let (own, others) = if is_supply {
                (enough + 3, if open.len() == 2 { 3 } else { enough - 1 })
            } else {
                (enough, 2)
            };
            for (own, others, share) in [(3, 1, 0), (own, others, if is_supply { 16 } else { 0 })] {
                let mut sizes = uniform_sizes(terms, 1);
                open.iter().for_each(|&other| {
                    sizes[other] = headroom(other) + if other == sort { own } else { others }
                });
                if instances.add(terms, system, &sizes, InstanceRange::Usual) && share > 0 {
                    instances.simulated.push((sizes, share));
                }
            }
        }
        for more in (1..=if wide { 1 } else { 2 }).rev() {
            let mut sizes = widest.clone();
            open.iter().for_each(|&sort| sizes[sort] += more);
            if instances.add(terms, system, &sizes, InstanceRange::Large) {
                instances.simulated.push((sizes, 8));
                break;
            }
        }
        instances
    }

    /// The sizes worth simulating, each with its share of the effort, in sixteenths.
    pub fn simulated(&self) -> &[(Vec<u32>, usize)] {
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
            if open_sorts(terms, &system.formulas())
                .iter()
                .all(|&sort| sizes[sort.0 as usize] <= with_headroom(terms, sort, 3))
            {
                instance.reach = InstanceRange::Small;
            }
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
