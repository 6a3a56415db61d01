//! The sizes at which a system is run at random by circuits.

use kernel::{Sort, SymbolDecl, Terms};

use super::Sizing;
use super::sampling::is_supply;
use crate::base::{is_unbounded, tuning};
use crate::instance::domain::Domains;
use crate::instance::random::Random;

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

    /// Instances for a search that has grown long, each as the sizes to try for it. In some, the supplies last long. In
    /// others, some sorts are so small that a run soon gets far.
    pub fn for_further_runs(&self, terms: &Terms, smallest: &Domains, seed: u64) -> Vec<Vec<Vec<u32>>> {
        let tuning = tuning();
        let is_long = |sort: Sort| smallest[sort].is_numbered() && is_supply(terms, sort);
        let mut long = Vec::new();
        if self.open.iter().any(|&sort| is_long(sort)) {
            for (others, &length) in (2..).zip(tuning.supply_lengths.iter()) {
                let sizes = |length: u32| {
                    let values = |sort: Sort| if is_long(sort) { length } else { others };
                    self.with_values(smallest, |sort| values(sort).max(smallest[sort].values()))
                };
                long.push(vec![sizes(length), sizes(length * 2 / 3)]);
            }
        }
        let mut random = Random::new(seed);
        let mut uneven = Vec::new();
        while self.open.len() >= 3 && uneven.len() < tuning.uneven_instances {
            uneven.push(vec![self.with_values(smallest, |sort| {
                if is_table(terms, sort) {
                    tuning.table_sort_size
                } else if smallest[sort].is_numbered() {
                    tuning.ordered_size - random.below(2) as u32
                } else {
                    [1, 1, 2, 2, 3][random.below(5)]
                }
            })]);
        }
        let later = long.split_off(long.len().min(1));
        [long, uneven, later].concat()
    }

    /// Instances in which a wait goes on for long before a sort that need not be finite is used up. Once one is, all that
    /// draws on it seems to have settled.
    pub fn for_long_waits(&self, terms: &Terms, smallest: &Domains) -> Vec<Vec<u32>> {
        let tuning = tuning();
        let is_long = |sort: Sort| smallest[sort].is_numbered() && is_unbounded(terms, sort);
        if !self.open.iter().any(|&sort| is_long(sort)) {
            return Vec::new();
        }
        let sizes = |(others, &length): (u32, &u32)| {
            self.with_values(smallest, |sort| {
                let values = match sort {
                    _ if !is_long(sort) => others,
                    _ if is_supply(terms, sort) => length,
                    _ => length / 2,
                };
                values.max(smallest[sort].values())
            })
        };
        (2..).zip(tuning.waiting_lengths.iter()).map(sizes).filter(|sizes| self.affords(sizes)).collect()
    }

    /// Instances whose counterexamples to induction have few accidents, though they are small. A supply is long enough
    /// for its values to differ, and each of the `sliced` sorts has only the element that a violation is about.
    pub fn for_revealing_steps(&self, terms: &Terms, smallest: &Domains, sliced: &[Sort]) -> Vec<Vec<u32>> {
        let tuning = tuning();
        let is_long = |sort: Sort| smallest[sort].is_numbered() && is_supply(terms, sort);
        if !self.open.iter().any(|&sort| is_long(sort)) && (sliced.is_empty() || self.open.len() < 3) {
            return Vec::new();
        }
        let sizes = |(others, &length): (u32, &u32)| {
            self.with_values(smallest, |sort| {
                if is_long(sort) {
                    length.max(smallest[sort].values())
                } else if sliced.contains(&sort) && self.open.len() >= 3 {
                    1
                } else if is_table(terms, sort) {
                    2 * others
                } else {
                    others.max(smallest[sort].values())
                }
            })
        };
        (2..).zip(tuning.revealing_lengths.iter()).map(sizes).collect()
    }

    fn with_values(&self, base: &Domains, mut values: impl FnMut(Sort) -> u32) -> Vec<u32> {
        let mut domains = base.clone();
        for &sort in &self.open {
            domains.set_size(sort, base[sort].size_for(values(sort)));
        }
        self.constrained(domains).into_sizes()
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
        self.past_thresholds(domains)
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

/// Whether the elements of a sort are only the rows of immutable tables. A step then needs one that happens to fit.
fn is_table(terms: &Terms, sort: Sort) -> bool {
    let is_column =
        |decl: &SymbolDecl| !decl.mutable && decl.result != Sort::BOOL && decl.args.first() == Some(&sort);
    terms.symbols().iter().any(is_column) && terms.symbols().iter().all(|decl| decl.result != sort)
}

fn add_if_new<T: AsRef<Domains>>(found: &mut Vec<T>, next: Option<T>) {
    if let Some(next) = next
        && found.iter().all(|other| other.as_ref().sizes() != next.as_ref().sizes())
    {
        found.push(next);
    }
}
