//! Whether some permutation makes a `domperm` conserved or reduced, in the logics that allow any.

use super::compare::{Cell, Comparer, Pair, pairings, unpermuted};
use super::logic::{Change, Logic};
use super::tables::{Aggregation, Measure};
use crate::base::tuning;

pub(crate) fn any_permutation<T: Cell + PartialEq, C: Comparer<T, Truth = T>>(
    logic: &mut C,
    over: &Aggregation<T>,
    swaps: u32,
    at: Pair,
) -> Change<T> {
    let width = over.width;
    let in_place = unpermuted(logic, over, at);
    if in_place.conserved == C::TRUE {
        return in_place;
    }
    if let Measure::Bin(holds) = &*over.part {
        return counted(
            logic,
            &holds.after[at.low * width..][..width],
            &holds.before[at.high * width..][..width],
            swaps,
        );
    }
    let pairs = pairings(logic, over, at);
    Permutations { pairs, image: (0..width).collect(), left: tuning().permutations }.from(logic, 0, swaps)
}

/// A permutation of truth values needs one swap for each that became true, with one that became false.
fn counted<L: Logic<Truth: Cell>>(
    logic: &mut L,
    low: &[L::Truth],
    high: &[L::Truth],
    swaps: u32,
) -> Change<L::Truth> {
    let most = low.len().min(swaps as usize);
    let mut at_least = |now: &[L::Truth], then: &[L::Truth]| {
        let mut counter = vec![L::FALSE; most + 2];
        counter[0] = L::TRUE;
        for (&now, &then) in now.iter().zip(then) {
            let only_now = logic.and(now, !then);
            for number in (1..counter.len()).rev() {
                let reached = logic.and(counter[number - 1], only_now);
                counter[number] = logic.or(counter[number], reached);
            }
        }
        counter
    };
    let gained = at_least(low, high);
    let lost = at_least(high, low);
    (0..=most).fold(L::GROWS, |whole, number| {
        whole.or_given(
            logic,
            !gained[number + 1],
            Change { conserved: lost[number], reduced: lost[number + 1] },
        )
    })
}

/// Goes through the permutations that a number of swaps can make, each once.
struct Permutations<T> {
    /// The change from each tuple before the step to each tuple after it.
    pairs: Vec<Change<T>>,
    image: Vec<usize>,
    left: usize,
}

impl<T: Copy + PartialEq> Permutations<T> {
    fn from<L: Logic<Truth = T>>(&mut self, logic: &mut L, y: usize, swaps: u32) -> Change<T> {
        let width = self.image.len();
        if swaps == 0 || y == width {
            self.left = self.left.saturating_sub(1);
            return (y..width)
                .rev()
                .fold(L::STAYS, |rest, y| self.pairs[y * width + self.image[y]].beside(logic, rest));
        }
        let mut whole = L::GROWS;
        for other in y..width {
            let here = self.pairs[y * width + self.image[other]];
            if here.conserved != L::FALSE && whole.conserved != L::TRUE && self.left > 0 {
                self.image.swap(y, other);
                let rest = self.from(logic, y + 1, swaps - u32::from(other != y));
                self.image.swap(y, other);
                let change = here.beside(logic, rest);
                whole = whole.or_given(logic, L::TRUE, change);
            }
        }
        whole
    }
}
