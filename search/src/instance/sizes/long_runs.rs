//! The sizes at which a system is run at random by circuits.

use kernel::Sort;

use super::Sizing;
use crate::base::tuning;
use crate::instance::domain::Domains;

impl Sizing {
    /// Instances with about two, three and four values in each sort; and one in which the numbered sorts are
    /// longer, since runs use them up. The axioms may allow fewer: `make` then returns `None`.
    pub fn for_long_runs<T: AsRef<Domains>>(&self, make: impl Fn(&[u32]) -> Option<T>) -> Vec<T> {
        let make = |domains: Domains| make(self.constrained(domains).sizes());
        let Some(smallest) = self.up_to(tuning().smallest_instance).find_map(make) else { return Vec::new() };
        let base = smallest.as_ref();
        let mut found: Vec<T> = Vec::new();
        for &values in tuning().long_run_sizes.iter() {
            let from = found.last().map_or(base, T::as_ref);
            let next = self.grown(from, &self.at_least(base, |_| values), &make);
            add_if_new(&mut found, next);
        }
        if let Some(last) = found.last().map(T::as_ref)
            && last.numbered().next().is_some()
        {
            // A window is the longer by its headroom.
            let is_alone = last.numbered().count() == 1 && last.windows().next().is_none();
            let length = if is_alone { tuning().lone_ordered_size } else { tuning().ordered_size };
            let long = self.at_least(base, |sort| if last[sort].is_numbered() { length } else { 3 });
            let next = self.grown(found[0].as_ref(), &long, &make);
            add_if_new(&mut found, next);
        }
        if found.is_empty() { vec![smallest] } else { found }
    }

    /// Each open sort has at least so many values. A window has them on top of what the numerals need.
    fn at_least(&self, base: &Domains, values: impl Fn(Sort) -> u32) -> Domains {
        let mut domains = base.clone();
        for &sort in &self.open {
            let size = match base[sort].window() {
                Some(_) => base[sort].size() + values(sort) - 1,
                None => base[sort].size().max(values(sort)),
            };
            domains.set_size(sort, size);
        }
        domains
    }

    /// As near to the wanted sizes as the axioms allow. `None` if that is no larger.
    fn grown<T: AsRef<Domains>>(
        &self,
        from: &Domains,
        wanted: &Domains,
        make: &impl Fn(Domains) -> Option<T>,
    ) -> Option<T> {
        // One sort may have to be larger than another.
        let stretched = self.open.iter().map(|&sort| wanted.clone().with_more([sort], 1));
        if let Some(found) = [wanted.clone()].into_iter().chain(stretched).find_map(make) {
            return Some(found);
        }
        // One sort may be able to grow only once another has.
        let mut best: Option<T> = None;
        for sort in wanted.sorts().chain(wanted.sorts()) {
            let mut domains = best.as_ref().map_or(from, T::as_ref).clone();
            if domains[sort].size() < wanted[sort].size() {
                domains.set_size(sort, wanted[sort].size());
                best = make(domains).or(best);
            }
        }
        best
    }
}

fn add_if_new<T: AsRef<Domains>>(found: &mut Vec<T>, next: Option<T>) {
    if let Some(next) = next
        && found.iter().all(|other| other.as_ref().sizes() != next.as_ref().sizes())
    {
        found.push(next);
    }
}
