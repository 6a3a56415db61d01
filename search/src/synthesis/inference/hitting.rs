//! A cheapest choice of items that meets each of some sets, where further sets turn up as choices are tried.

use crate::base::control::Deadline;
use crate::base::work::MILLISECOND;
use crate::base::{tuning, work};
use crate::instance::ones;

/// With more sets than this, the search gives up.
const MOST_SETS: usize = 64 * SET_WORDS;
const SET_WORDS: usize = 48;

/// A bit for each item.
pub type Items = Vec<u64>;

pub enum HittingVerdict {
    Accepted,
    /// The choice misses this set, which every acceptable one meets.
    Misses(Items),
    Refused,
}

pub struct HittingSearch<'a> {
    /// In increasing order.
    costs: &'a [u32],
    /// Whether an item may join others. If not, it may join no more of them either.
    fits: &'a dyn Fn(&[usize], usize) -> bool,
    words: usize,
    sets: Vec<Items>,
    /// For each item, the sets that have it.
    hits: Vec<[u64; SET_WORDS]>,
    chosen: Vec<usize>,
    /// For each depth, the sets that are met, and the items that may still be chosen.
    met: Vec<[u64; SET_WORDS]>,
    allowed: Vec<Items>,
    pub work: u64,
    limit: u64,
    deadline: &'a Deadline,
    /// The work at which it is next looked at.
    poll: u64,
    /// The work that the thread has been told of.
    counted: u64,
}

impl<'a> HittingSearch<'a> {
    pub fn new(
        costs: &'a [u32],
        fits: &'a dyn Fn(&[usize], usize) -> bool,
        limit: u64,
        deadline: &'a Deadline,
    ) -> HittingSearch<'a> {
        let (sets, chosen, met, allowed) = Default::default();
        let hits = vec![[0; SET_WORDS]; costs.len()];
        HittingSearch {
            costs,
            fits,
            words: costs.len().div_ceil(64),
            sets,
            hits,
            chosen,
            met,
            allowed,
            work: 0,
            limit,
            deadline,
            poll: 0,
            counted: 0,
        }
    }

    /// `judge` sees the choices that meet all sets so far, and adds to the work.
    pub fn solve(
        &mut self,
        most: u32,
        judge: &mut dyn FnMut(&[usize], &mut u64) -> HittingVerdict,
    ) -> Option<Vec<usize>> {
        let depth = most as usize + 2;
        (self.met, self.allowed) = (vec![[0; SET_WORDS]; depth], vec![vec![u64::MAX; self.words]; depth]);
        let stride = tuning().lemma_cost_stride;
        for budget in (most % stride..=most).step_by(stride as usize) {
            let mut sets = std::mem::take(&mut self.sets);
            sets.sort_by_cached_key(|set| set.iter().map(|word| word.count_ones()).sum::<u32>());
            self.hits.iter_mut().for_each(|hits| hits[..sets.len().div_ceil(64)].fill(0));
            sets.into_iter().for_each(|set| self.add(set));
            self.allowed[0].fill(u64::MAX);
            let is_found = self.branch(budget, judge);
            self.count_work();
            if is_found {
                return Some(std::mem::take(&mut self.chosen));
            }
        }
        None
    }

    fn count_work(&mut self) {
        work::spend((self.work - self.counted) / 2);
        self.counted = self.work;
    }

    fn add(&mut self, set: Items) {
        let number = self.sets.len();
        for (word, &bits) in set.iter().enumerate() {
            ones(bits).for_each(|bit| self.hits[64 * word + bit][number / 64] |= 1 << (number % 64));
        }
        if number + 1 == MOST_SETS || set.iter().all(|&word| word == 0) {
            self.limit = 0;
        }
        self.sets.push(set);
    }

    fn unmet(&self, depth: usize) -> impl Iterator<Item = usize> {
        let words = self.met[depth][..self.sets.len().div_ceil(64)].iter().enumerate();
        words
            .flat_map(|(word, &met)| ones(!met).map(move |bit| 64 * word + bit))
            .take_while(|&set| set < self.sets.len())
    }

    /// The allowed items of a set among the first `count`, a word at a time.
    fn candidates(&self, set: usize, depth: usize, count: usize) -> impl Iterator<Item = u64> {
        let words = self.sets[set].iter().zip(&self.allowed[depth]).take(count.div_ceil(64)).enumerate();
        words.map(move |(word, (has, may))| {
            has & may & if word == count / 64 { (1 << (count % 64)) - 1 } else { u64::MAX }
        })
    }

    fn branch(&mut self, budget: u32, judge: &mut dyn FnMut(&[usize], &mut u64) -> HittingVerdict) -> bool {
        let depth = self.chosen.len();
        if self.work >= self.poll {
            self.count_work();
            self.poll = self.work + MILLISECOND;
            self.limit *= u64::from(!self.deadline.passed());
        }
        if self.work >= self.limit {
            return false;
        }
        if self.unmet(depth).next().is_none() {
            match judge(&self.chosen, &mut self.work) {
                HittingVerdict::Accepted => return true,
                HittingVerdict::Misses(set) => self.add(set),
                HittingVerdict::Refused => return false,
            }
        }
        let affordable = self.costs.partition_point(|&cost| cost <= budget);
        let size = |&set: &usize| self.candidates(set, depth, affordable).map(u64::count_ones).sum::<u32>();
        let Some(set) = self.unmet(depth).take(tuning().compared_sets).min_by_key(size) else { return false };
        self.work += 1;
        for word in 0..affordable.div_ceil(64) {
            for item in ones(self.sets[set][word] & self.allowed[depth][word]).map(|bit| 64 * word + bit) {
                if item >= affordable {
                    return false;
                }
                if !(self.fits)(&self.chosen, item) {
                    continue;
                }
                // A later sibling need not try it again.
                self.allowed[depth][word] &= !(1 << (item % 64));
                if self.descend(item, budget - self.costs[item], judge) {
                    return true;
                }
            }
        }
        false
    }

    fn descend(
        &mut self,
        item: usize,
        budget: u32,
        judge: &mut dyn FnMut(&[usize], &mut u64) -> HittingVerdict,
    ) -> bool {
        let depth = self.chosen.len();
        let count = self.sets.len();
        let (above, below) = self.met.split_at_mut(depth + 1);
        let above = &above[depth];
        let hits = &self.hits[item];
        if budget < self.costs[0] && (0..count / 64).any(|word| above[word] | hits[word] != u64::MAX) {
            return false;
        }
        self.work += 1;
        for word in 0..SET_WORDS {
            below[0][word] = above[word] | hits[word];
        }
        let (above, below) = self.allowed.split_at_mut(depth + 1);
        below[0].copy_from_slice(&above[depth]);
        self.chosen.push(item);
        let is_found = self.branch(budget, judge);
        if !is_found {
            self.chosen.pop();
        }
        is_found
    }
}

#[cfg(test)]
mod tests {
    use super::{HittingSearch, HittingVerdict};
    use crate::instance::Random;
    use crate::instance::fixtures::forever;

    #[test]
    fn the_choice_is_within_a_stride_of_the_cheapest() {
        let costs = [1, 3, 3, 4, 4, 4, 4, 5, 7, 9];
        let mut random = Random::new(1);
        let cost =
            |choice: u64| (0..10).filter(|item| choice >> item & 1 == 1).map(|item| costs[item]).sum::<u32>();
        let mut solved = 0;
        for _ in 0..300 {
            let sets: Vec<u64> = (0..8).map(|_| random.next() & random.next() & 1023).collect();
            let missed = |choice: u64| sets.iter().find(|&&set| set & choice == 0);
            let cheapest = (0..1024)
                .filter(|&choice| missed(choice).is_none())
                .map(cost)
                .min()
                .filter(|&least| least <= 14);
            let bits = |items: &[usize]| items.iter().map(|item| 1 << item).sum::<u64>();
            let mut judge = |items: &[usize], _: &mut u64| {
                missed(bits(items)).map_or(HittingVerdict::Accepted, |&set| HittingVerdict::Misses(vec![set]))
            };
            let found = HittingSearch::new(&costs, &|_, _| true, u64::MAX, &forever())
                .solve(14, &mut judge)
                .map(|items| cost(bits(&items)));
            assert_eq!(found.map(|cost| cost.div_ceil(2)), cheapest.map(|cost| cost.div_ceil(2)));
            solved += usize::from(found.is_some());
        }
        assert!((50..290).contains(&solved));
    }
}
