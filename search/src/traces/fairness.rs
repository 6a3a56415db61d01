//! Looks for a fair trace that reaches a property's trigger, and finds out why there is none.

use kernel::{Fairness, Property, Result, Sort, Tense, Terms};

use super::claim::Claim;
use super::path::Path;
use super::random_lasso::fair_lasso;
use super::reach::{Reach, shortest};
use super::stall::{stalled, stalling};
use crate::base::control::Deadline;
use crate::base::doubts::Lack;
use crate::base::trace::Trace;
use crate::base::{as_step, tuning};
use crate::instance::{Answer, Domains, Dynamics, Finder};

#[derive(Clone, Copy)]
struct Pass {
    /// The most steps of a lasso.
    steps: usize,
    instance_work: u64,
    total_work: u64,
}

impl Pass {
    fn quick() -> Pass {
        let tuning = tuning();
        Pass {
            steps: tuning.quick_fair_steps,
            instance_work: tuning.quick_fair_instance_work,
            total_work: tuning.quick_fair_work,
        }
    }

    fn thorough() -> Pass {
        let tuning = tuning();
        Pass {
            steps: tuning.thorough_fair_steps,
            instance_work: tuning.thorough_fair_instance_work,
            total_work: tuning.thorough_fair_work,
        }
    }
}

pub(crate) struct Lassos<'a> {
    pub terms: &'a mut Terms,
    pub dynamics: &'a Dynamics,
    pub deadline: &'a Deadline,
}

impl Lassos<'_> {
    /// A fair lasso and its state with the trigger. It prefers at least two elements in each sort,
    /// and a trigger at which the goal does not hold yet.
    pub fn witness(&mut self, property: &Property) -> Result<Option<(usize, Trace)>> {
        let trigger = property.whenever.unwrap_or(self.dynamics.init);
        let waiting = self.terms.not(property.eventually)?;
        let waits = Some(self.terms.and([trigger, waiting])?);
        let [waits, triggered] =
            [waits, property.whenever].map(|whenever| Property { whenever, ..property.clone() });
        for is_roomy in [true, false] {
            for property in [&waits, &triggered] {
                if let Some(found) = self.find(property, Some(is_roomy), Pass::quick())? {
                    return Ok(Some(found));
                }
            }
            let far = if is_roomy { self.far(&waits)? } else { None };
            if let Some(found) = far.map_or_else(
                || self.find(&triggered, Some(is_roomy), Pass::thorough()),
                |far| Ok(Some(far)),
            )? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A fair lasso that comes to rest or goes round, however long that takes.
    fn far(&mut self, property: &Property) -> Result<Option<(usize, Trace)>> {
        let property = &Property { eventually: self.terms.or([])?, ..property.clone() };
        let random_search = stalling(self.terms, self.dynamics, property)?;
        let guards = self.dynamics.guards(self.terms)?;
        let claim = Claim { terms: self.terms, dynamics: self.dynamics, property };
        let confirmed = |lasso: Trace| Some((claim.confirm(&lasso)?, lasso));
        let round = fair_lasso(&claim, &guards, self.deadline).and_then(confirmed);
        Ok(round.or_else(|| {
            stalled(&claim, &random_search, 0, tuning().random_fair_work, self.deadline).and_then(confirmed)
        }))
    }

    /// Whether a fair lasso is found that reaches the trigger.
    pub fn exist(&mut self, property: &Property) -> Result<bool> {
        Ok(self.find(property, None, Pass::thorough())?.is_some())
    }

    /// For a property without a witness.
    pub fn lack(&mut self, property: &Property) -> Result<Lack> {
        let mut needed: Vec<u32> = (0..property.fairness.len() as u32).collect();
        let has_lasso = |lassos: &mut Lassos, lines: &[u32]| {
            let fairness: Vec<Fairness> =
                lines.iter().map(|&line| property.fairness[line as usize].clone()).collect();
            Ok(lassos
                .find(&Property { fairness, whenever: None, ..property.clone() }, None, Pass::quick())?
                .is_some())
        };
        if !self.has_instance(property) {
            return Ok(Lack::Instance);
        }
        if !self.is_triggered(property)? {
            return Ok(Lack::Trigger);
        }
        if property.whenever.is_some() && self.exist(&Property { whenever: None, ..property.clone() })? {
            return Ok(Lack::LassoAfterTrigger);
        }
        for line in needed.clone().into_iter().rev() {
            let others: Vec<u32> = needed.iter().copied().filter(|&other| other != line).collect();
            if !has_lasso(self, &others)? {
                needed = others;
            }
        }
        Ok(Lack::Lasso(needed))
    }

    /// Whether the axioms have a small model.
    fn has_instance(&self, property: &Property) -> bool {
        let claim = Claim { terms: self.terms, dynamics: self.dynamics, property };
        claim.sizing(&[]).up_to(tuning().fair_size).any(|domains| {
            let mut finder = Finder::new(self.terms, domains.sizes(), self.deadline);
            finder.allowance = Pass::quick().instance_work;
            self.dynamics.admit(&mut finder, self.terms, 0);
            finder.solve(&[]) != Answer::Impossible
        })
    }

    fn is_triggered(&mut self, property: &Property) -> Result<bool> {
        let Some(whenever) = property.whenever else { return Ok(true) };
        let params = self.terms.params(0, &crate::instance::sorts_of(&property.params))?;
        let whenever = as_step(self.terms, whenever)?;
        let somewhere = self.terms.exists(&params, whenever)?;
        let is_step = self.terms.tense(whenever) == Tense::Step;
        let claim = Claim { terms: self.terms, dynamics: self.dynamics, property };
        let tuning = tuning();
        let reach = Reach {
            largest: &tuning.trigger_sizes,
            steps: tuning.trigger_steps,
            work: tuning.trigger_work,
            tidy: false,
        };
        Ok(shortest(&claim, &[(somewhere, is_step)], reach, self.deadline).runs[0].is_some())
    }

    /// A lasso on which the wait never ends, were the goal `false`, is just a fair one after the trigger.
    fn find(
        &mut self,
        property: &Property,
        is_roomy: Option<bool>,
        pass: Pass,
    ) -> Result<Option<(usize, Trace)>> {
        let property = &Property { eventually: self.terms.or([])?, ..property.clone() };
        let claim = Claim { terms: self.terms, dynamics: self.dynamics, property };
        let ones = Domains::uniform(self.terms, 1);
        let all: Vec<Domains> = claim.sizing(&[]).up_to(tuning().fair_size).collect();
        // A sort that nothing mentions may as well have two elements.
        let is_unused = |&sort: &Sort| all.iter().all(|domains| domains[sort].size() <= ones[sort].size());
        let unused: Vec<Sort> = ones.sorts().filter(is_unused).collect();
        let mut left = pass.total_work;
        for domains in all {
            let mut domains = domains.with_values(unused.iter().copied(), 2);
            let has_room = domains.sorts().all(|sort| domains[sort].size() >= domains[sort].size_for(2));
            if is_roomy.is_some_and(|wanted| has_room != wanted) {
                continue;
            }
            for &sort in &self.dynamics.growing {
                let more = if domains[sort].window().is_some() {
                    tuning().window_growth
                } else {
                    tuning().counter_growth
                };
                domains = domains.with_more([sort], more);
            }
            if left == 0 || self.deadline.passed() {
                break;
            }
            let mut path = Path::new(&claim, domains.sizes(), self.deadline);
            path.finder.allowance = pass.instance_work;
            path.tidy = false;
            if let Some(lasso) = path.lasso(pass.steps, pass.instance_work) {
                // A loop in which counters grow is no trace as it stands, so it cannot be confirmed.
                let triggered =
                    if self.dynamics.growing.is_empty() { claim.confirm(&lasso) } else { Some(0) };
                if let Some(triggered) = triggered {
                    return Ok(Some((triggered, lasso)));
                }
            }
            left = left.saturating_sub(path.finder.work());
        }
        Ok(None)
    }
}
