//! The sizes at which runs are unrolled, and at which one is shown to the user.

use std::ops::RangeInclusive;

use super::Sizing;
use crate::base::tuning;
use crate::instance::domain::Domains;

/// The sizes that are tried for a run to show, in this order; and those that are tried if the system can start at
/// none of them.
const SHOWN: [u32; 6] = [3, 2, 4, 1, 5, 6];
const SHOWN_LARGE: RangeInclusive<u32> = 7..=24;
/// What a window gets besides, so that a counter has room to grow.
const MORE_NUMBERS: u32 = 7;

impl Sizing {
    /// For each size of the largest sort, the uniform instance or, if `start` fails there, the largest other.
    pub fn for_unrolling<T>(&self, largest: &[u32], mut start: impl FnMut(&[u32]) -> Option<T>) -> Vec<T> {
        let mut taken: Vec<Domains> = Vec::new();
        let mut started = Vec::new();
        for &largest in largest {
            let mut all = self.with_largest(largest);
            if all.is_empty() && taken.is_empty() {
                all.push(self.uniform(1));
            }
            all.retain(|domains| taken.iter().all(|other| other.sizes() != domains.sizes()));
            for domains in all.into_iter().rev().take(tuning().unrolled_instances) {
                if let Some(instance) = start(domains.sizes()) {
                    started.push(instance);
                    taken.push(domains);
                    break;
                }
            }
        }
        started
    }

    /// The instances for a run that the user looks at, best first.
    pub fn for_showing(&self) -> impl Iterator<Item = Domains> {
        let roomy = |values| {
            let windows = self.smallest.windows().map(|window| window.sort);
            self.constrained(self.uniform(values).with_more(windows, MORE_NUMBERS))
        };
        let usual =
            move |largest| [roomy(largest)].into_iter().chain(self.with_largest(largest).into_iter().rev());
        SHOWN.into_iter().flat_map(usual).chain(SHOWN_LARGE.map(roomy))
    }
}
