//! The sizes at which steps are sampled, and to which queries about steps go.

use kernel::{Sort, Terms};

use super::Sizing;
use crate::base::{is_unbounded, tuning};
use crate::instance::domain::Domains;

/// Which instances a query goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstanceRange {
    Small,
    Usual,
    /// Also a larger instance, for finished arguments. A few constants and their neighbours can
    /// name every element of a small one, and so make a ranking that fits no other.
    Large,
}

/// Sizes that are worth simulating.
pub struct SampledSizes {
    pub sizes: Vec<u32>,
    /// Of [`SampledSizes::FULL_SHARE`], how much of the usual effort they get.
    pub share: usize,
}

impl SampledSizes {
    pub const FULL_SHARE: usize = 16;
}

impl Sizing {
    /// Offers `add`, for each size of the largest sort, the largest instance; and then some lopsided ones and a
    /// large one. It returns whether the instance is new and has a step. The more sorts there are, and the more a
    /// symbol or one of the `scopes` relates, the sooner this stops.
    pub fn for_samples(
        &self,
        terms: &Terms,
        scopes: &[&[Sort]],
        mut add: impl FnMut(&[u32], InstanceRange) -> bool,
    ) -> Vec<SampledSizes> {
        let mut offer = |domains: &Domains, range: InstanceRange| {
            let is_small = self.open.iter().all(|&sort| domains[sort].values() <= 3);
            let is_affordable = self.affords(domains.sizes()) || domains.sizes() == self.smallest.sizes();
            is_affordable && add(domains.sizes(), if is_small { InstanceRange::Small } else { range })
        };
        let is_wide = self.is_wide(terms, scopes);
        let enough = match self.open.len() {
            _ if is_wide => tuning().wide_sample_size,
            0 => 1,
            1 => tuning().one_sort_sample_size,
            _ => tuning().sample_size,
        };
        let mut sampled = Vec::new();
        let mut widest = None;
        for largest in 1..=enough + 2 {
            let mut candidates =
                self.with_largest(largest).into_iter().rev().map(|own| self.past_thresholds(own));
            let Some(domains) = candidates.find(|domains| offer(domains, InstanceRange::Usual)) else {
                continue;
            };
            let fewest = self.open.iter().map(|&sort| domains[sort].values()).min().unwrap_or(enough);
            let share =
                if fewest >= enough.min(3) { SampledSizes::FULL_SHARE } else { 4usize.pow(fewest - 1) };
            sampled.push(SampledSizes { sizes: domains.sizes().to_vec(), share });
            widest = Some(domains);
            if fewest >= enough {
                break;
            }
        }
        let Some(widest) = widest else { return sampled };
        if self.open.is_empty() {
            return sampled;
        }
        if self.open.len() > 1 && tuning().lopsided_instances {
            for &sort in &self.open {
                offer(&self.lopsided(sort, 3, 1), InstanceRange::Usual);
                if !is_supply(terms, sort) {
                    offer(&self.lopsided(sort, enough, 2), InstanceRange::Usual);
                    continue;
                }
                let long =
                    self.lopsided(sort, enough + 3, if self.open.len() == 2 { 3 } else { enough.max(2) - 1 });
                if offer(&long, InstanceRange::Usual) {
                    sampled.push(SampledSizes { sizes: long.into_sizes(), share: SampledSizes::FULL_SHARE });
                }
            }
        }
        for more in (1..=if is_wide { 1 } else { 2 }).rev() {
            let large = widest.clone().with_more(self.open.iter().copied(), more);
            if offer(&large, InstanceRange::Large) {
                sampled.push(SampledSizes { sizes: large.into_sizes(), share: SampledSizes::FULL_SHARE / 2 });
                break;
            }
        }
        sampled
    }

    /// Whether there are three open sorts, or a mutable symbol or a scope has three places of open sorts.
    fn is_wide(&self, terms: &Terms, scopes: &[&[Sort]]) -> bool {
        let has_three = |sorts: &[Sort]| sorts.iter().filter(|sort| self.open.contains(sort)).count() >= 3;
        let mut mutable = terms.symbols().iter().filter(|decl| decl.mutable);
        has_three(&self.open)
            || mutable.any(|decl| has_three(&[&decl.args[..], &[decl.result]].concat()))
            || scopes.iter().any(|sorts| has_three(sorts))
    }

    fn lopsided(&self, sort: Sort, own: u32, others: u32) -> Domains {
        self.smallest.clone().with_values(self.open.iter().copied(), others).with_values([sort], own)
    }
}

/// A sort that need not be finite is often a supply, of tickets or of time, that runs out too soon.
pub(super) fn is_supply(terms: &Terms, sort: Sort) -> bool {
    tuning().supply_instances
        && is_unbounded(terms, sort)
        && terms.symbols().iter().any(|decl| decl.mutable && decl.result == sort)
}
