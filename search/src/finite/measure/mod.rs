//! What a ranking means on a finite instance: whether a step conserves it, and whether it reduces it.
//!
//! This agrees with the kernel's formulas without hints, but spells a permutation out instead of
//! quantifying over swaps. It is written once for known steps and for steps that a solver chooses.

mod anatomy;
#[cfg(test)]
mod tests;

pub(crate) use anatomy::{Anatomy, anatomy, hints_mut, measured_terms};

use kernel::{Constructor, Sort, Tense, Term, Terms};
use syntax::Rank;

use crate::finite::{Bit, Evaluator, Finder, Value, World, count, sorts_of, tuples};

/// Permutations tried in one comparison. Those beyond are taken not to fit.
const PERMUTATIONS: usize = 200_000;
const COMPARISONS: usize = 500_000;

pub(crate) trait Logic {
    type Truth: Copy + PartialEq + std::ops::Not<Output = Self::Truth>;
    const TRUE: Self::Truth;
    const FALSE: Self::Truth;

    fn and(&mut self, left: Self::Truth, right: Self::Truth) -> Self::Truth;

    fn or(&mut self, left: Self::Truth, right: Self::Truth) -> Self::Truth {
        !self.and(!left, !right)
    }
}

/// A step, at which one-state terms can be read.
pub(crate) trait Reader: Logic {
    fn sizes(&self) -> &[u32];

    /// Whether the term is `element`, at each tuple for the `Param`s that follow the property's.
    fn table(
        &mut self,
        terms: &Terms,
        term: Term,
        scope: &[Sort],
        after: bool,
        element: u32,
    ) -> Vec<Self::Truth>;
}

/// The logic of a known step.
pub(crate) struct Plain;

impl Logic for Plain {
    type Truth = bool;
    const TRUE: bool = true;
    const FALSE: bool = false;

    fn and(&mut self, left: bool, right: bool) -> bool {
        left && right
    }
}

pub(crate) struct KnownStep<'a> {
    pub evaluator: &'a mut Evaluator,
    pub world: World<'a>,
    /// The number of the property's parameters.
    pub first: usize,
}

impl Logic for KnownStep<'_> {
    type Truth = bool;
    const TRUE: bool = true;
    const FALSE: bool = false;

    fn and(&mut self, left: bool, right: bool) -> bool {
        left && right
    }
}

impl Reader for KnownStep<'_> {
    fn sizes(&self) -> &[u32] {
        self.world.sizes
    }

    fn table(&mut self, terms: &Terms, term: Term, scope: &[Sort], after: bool, element: u32) -> Vec<bool> {
        let world = if after { World { now: self.world.next, ..self.world } } else { self.world };
        let values = self.evaluator.table(terms, term, world, self.first, scope);
        values.into_iter().map(|value| value == element).collect()
    }
}

/// The step between a finder's states 0 and 1.
pub(crate) struct OpenStep<'a> {
    pub finder: &'a mut Finder,
    pub params: &'a [Value],
}

impl Logic for OpenStep<'_> {
    type Truth = Bit;
    const TRUE: Bit = Bit::TRUE;
    const FALSE: Bit = Bit::FALSE;

    fn and(&mut self, left: Bit, right: Bit) -> Bit {
        self.finder.and(vec![left, right])
    }
}

impl Reader for OpenStep<'_> {
    fn sizes(&self) -> &[u32] {
        self.finder.sizes()
    }

    fn table(&mut self, terms: &Terms, term: Term, scope: &[Sort], after: bool, element: u32) -> Vec<Bit> {
        let all = tuples(self.finder.sizes(), scope);
        let at = |tuple: Vec<u32>| {
            let args: Vec<Value> =
                self.params.iter().cloned().chain(tuple.into_iter().map(Value::Known)).collect();
            self.finder.denote(terms, term, after.into(), &args).is(element)
        };
        all.map(at).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change<T> {
    pub conserved: T,
    pub reduced: T,
}

/// Something read before and after the step.
#[derive(Clone)]
pub(crate) struct Both<T> {
    pub before: T,
    pub after: T,
}

#[derive(Clone)]
pub(crate) struct Order<T> {
    pub width: usize,
    less: Vec<T>,
    /// It is strict, and the same after the step.
    pub fixed: T,
}

impl<T: Copy> Order<T> {
    pub fn less(&self, smaller: usize, larger: usize) -> T {
        self.less[smaller * self.width + larger]
    }
}

/// A ranking's terms, tabulated. Tables are indexed by the tuple of the enclosing aggregations.
#[derive(Clone)]
pub(crate) enum Measure<T> {
    Bin(Both<Vec<T>>),
    /// For each tuple of the order, whether the terms are that tuple.
    Pos(Vec<Both<Vec<T>>>, Order<T>),
    Pw(Vec<Measure<T>>),
    Lex(Vec<Measure<T>>),
    /// For each arm, whether its guard is the first to hold.
    Lin(Vec<(Both<Vec<T>>, Measure<T>)>),
    /// `DomPw` has no swaps.
    DomPerm {
        width: usize,
        swaps: u32,
        part: Box<Measure<T>>,
    },
    DomLex(Order<T>, Box<Measure<T>>),
    /// Whether a tuple is the least that satisfies the guard.
    DomLin(Order<T>, Both<Vec<T>>, Box<Measure<T>>),
}

fn read_both<R: Reader>(
    step: &mut R,
    terms: &Terms,
    term: Term,
    scope: &[Sort],
    element: u32,
) -> Both<Vec<R::Truth>> {
    let before = step.table(terms, term, scope, false, element);
    let rigid = terms.tense(term) == Tense::Rigid;
    Both { after: if rigid { before.clone() } else { step.table(terms, term, scope, true, element) }, before }
}

fn read_order<R: Reader>(step: &mut R, terms: &Terms, formula: Term, sorts: &[Sort]) -> Order<R::Truth> {
    let width = count(step.sizes(), sorts);
    let Both { before, after } = read_both(step, terms, formula, &sorts.repeat(2), 1);
    let mut broken = R::FALSE;
    let mut excuse = |step: &mut R, one, other| {
        let both = step.and(one, other);
        broken = step.or(broken, both);
    };
    for (pair, (&less, &later)) in before.iter().zip(&after).enumerate() {
        let (x, y) = (pair / width, pair % width);
        excuse(step, less, !later);
        excuse(step, !less, later);
        excuse(step, less, before[y * width + x]);
        for z in (0..width).filter(|_| less != R::FALSE) {
            let through = step.and(less, before[y * width + z]);
            excuse(step, through, !before[x * width + z]);
        }
    }
    Order { width, less: before, fixed: !broken }
}

impl<T: Copy + PartialEq + std::ops::Not<Output = T>> Measure<T> {
    /// A hole is read as a ranking that never changes.
    pub fn read<R: Reader<Truth = T>>(
        step: &mut R,
        terms: &Terms,
        rank: &Rank,
        scope: &[Sort],
    ) -> Measure<T> {
        let Rank::Node(constructor, parts) = rank else { return Measure::Pw(Vec::new()) };
        let all = |step: &mut R| parts.iter().map(|part| Measure::read(step, terms, part, scope)).collect();
        let sorts = sorts_of(anatomy(constructor).tuple);
        let inner = [scope, &sorts].concat();
        let only = |step: &mut R| Box::new(Measure::read(step, terms, &parts[0], &inner));
        let width = count(step.sizes(), &sorts);
        match constructor {
            Constructor::Bin { formula } => Measure::Bin(read_both(step, terms, *formula, scope, 1)),
            Constructor::Pos { terms: tuple, order } => {
                let sorts: Vec<Sort> = tuple.iter().map(|&term| terms.sort(term)).collect();
                let places: Vec<_> = tuples(step.sizes(), &sorts).collect();
                let at = |place: Vec<u32>| {
                    let mut is = Both::filled(R::TRUE, count(step.sizes(), scope));
                    for (&term, element) in tuple.iter().zip(place) {
                        let agrees = read_both(step, terms, term, scope, element);
                        is = is.zip(&agrees, |left, right| step.and(left, right));
                    }
                    is
                };
                Measure::Pos(places.into_iter().map(at).collect(), read_order(step, terms, *order, &sorts))
            }
            Constructor::Pw { .. } => Measure::Pw(all(step)),
            Constructor::Lex { .. } => Measure::Lex(all(step)),
            Constructor::Lin { guards } => {
                let mut none = Both::filled(R::TRUE, count(step.sizes(), scope));
                let arm = |(&guard, part)| {
                    let holds = read_both(step, terms, guard, scope, 1);
                    let first = none.zip(&holds, |none, holds| step.and(none, holds));
                    none = none.zip(&holds, |none, holds| step.and(none, !holds));
                    (first, Measure::read(step, terms, part, scope))
                };
                Measure::Lin(guards.iter().zip(parts).map(arm).collect())
            }
            Constructor::DomPw { .. } => Measure::DomPerm { width, swaps: 0, part: only(step) },
            Constructor::DomPerm { swaps, .. } => Measure::DomPerm { width, swaps: *swaps, part: only(step) },
            Constructor::DomLex { order, .. } => {
                Measure::DomLex(read_order(step, terms, *order, &sorts), only(step))
            }
            Constructor::DomLin { order, guard, .. } => {
                let order = read_order(step, terms, *order, &sorts);
                let guarded = read_both(step, terms, *guard, &inner, 1);
                let (before, after) =
                    (least(step, &order, &guarded.before), least(step, &order, &guarded.after));
                Measure::DomLin(order, Both { before, after }, only(step))
            }
        }
    }

    /// The part that a path of positions leads to.
    pub fn part_mut(&mut self, path: &[usize]) -> Option<&mut Measure<T>> {
        path.iter().try_fold(self, |measure, &index| match measure {
            Measure::Bin(_) | Measure::Pos(..) => None,
            Measure::Pw(parts) | Measure::Lex(parts) => parts.get_mut(index),
            Measure::Lin(arms) => arms.get_mut(index).map(|arm| &mut arm.1),
            Measure::DomPerm { part, .. } | Measure::DomLex(_, part) | Measure::DomLin(_, _, part) => {
                Some(&mut **part)
            }
        })
    }

    /// Compares the enclosing tuple `low` after the step with `high` before it.
    pub fn compare<L: Logic<Truth = T>>(&self, logic: &mut L, low: usize, high: usize) -> Change<T> {
        let never = Change { conserved: L::FALSE, reduced: L::FALSE };
        let same = Change { conserved: L::TRUE, reduced: L::FALSE };
        let falls = Change { conserved: L::TRUE, reduced: L::TRUE };
        match self {
            Measure::Bin(holds) => {
                let (low, high) = (holds.after[low], holds.before[high]);
                Change { conserved: logic.or(!low, high), reduced: logic.and(!low, high) }
            }
            Measure::Pos(is, order) => {
                let mut whole = never;
                for (from, to) in (0..order.width).flat_map(|from| (0..order.width).map(move |to| (from, to)))
                {
                    let case = logic.and(is[from].before[high], is[to].after[low]);
                    let change = if from == to { same } else { falls.given(logic, order.less(to, from)) };
                    whole = whole.or_given(logic, case, change);
                }
                whole.given(logic, order.fixed)
            }
            Measure::Pw(parts) => parts.iter().fold(same, |whole, part| {
                let change = part.compare(logic, low, high);
                whole.beside(logic, change)
            }),
            Measure::Lex(parts) => parts.iter().fold(same, |whole, part| {
                let change = part.compare(logic, low, high).given(logic, whole.conserved);
                change.or_given(logic, whole.reduced, falls)
            }),
            Measure::Lin(arms) => {
                let (mut whole, mut lower) = (never, L::FALSE);
                for (first, part) in arms {
                    let (stays, leaves) = (
                        logic.and(first.after[low], first.before[high]),
                        logic.and(lower, first.before[high]),
                    );
                    let change = part.compare(logic, low, high);
                    whole = whole.or_given(logic, stays, change).or_given(logic, leaves, falls);
                    lower = logic.or(lower, first.after[low]);
                }
                whole
            }
            Measure::DomPerm { width, swaps, part } => permuted(logic, part, *width, *swaps, low, high),
            Measure::DomLex(order, part) => {
                let width = order.width;
                let changes: Vec<_> =
                    (0..width).map(|y| part.compare(logic, low * width + y, high * width + y)).collect();
                let (mut conserved, mut one_shrinks) = (order.fixed, L::FALSE);
                for (y, change) in changes.iter().enumerate() {
                    let allowed = changes.iter().enumerate().fold(change.conserved, |allowed, (x, other)| {
                        let outweighs = logic.and(order.less(x, y), other.reduced);
                        logic.or(allowed, outweighs)
                    });
                    (conserved, one_shrinks) =
                        (logic.and(conserved, allowed), logic.or(one_shrinks, change.reduced));
                }
                Change { conserved, reduced: logic.and(conserved, one_shrinks) }
            }
            Measure::DomLin(order, least, part) => {
                let (width, mut whole) = (order.width, never);
                for (from, to) in (0..width).flat_map(|from| (0..width).map(move |to| (from, to))) {
                    let (low, high) = (low * width + to, high * width + from);
                    let case = logic.and(least.before[high], least.after[low]);
                    if case != L::FALSE {
                        let change = if from == to {
                            part.compare(logic, low, high)
                        } else {
                            falls.given(logic, order.less(to, from))
                        };
                        whole = whole.or_given(logic, case, change);
                    }
                }
                whole.given(logic, order.fixed)
            }
        }
    }
}

/// Whether a ranking has too many tuples at these sizes to be tabulated and compared.
pub(crate) fn is_unwieldy(terms: &Terms, rank: &Rank, sizes: &[u32]) -> bool {
    comparisons(terms, rank, sizes) > COMPARISONS
}

fn comparisons(terms: &Terms, rank: &Rank, sizes: &[u32]) -> usize {
    let Rank::Node(constructor, parts) = rank else { return 0 };
    let inner = parts.iter().fold(1usize, |sum, part| sum.saturating_add(comparisons(terms, part, sizes)));
    let width = match constructor {
        Constructor::Pos { terms: tuple, .. } => {
            count(sizes, &tuple.iter().map(|&term| terms.sort(term)).collect::<Vec<_>>())
        }
        _ => count(sizes, &sorts_of(anatomy(constructor).tuple)),
    };
    let each = inner.saturating_mul(width);
    match constructor {
        Constructor::DomPerm { .. } => each.saturating_mul(width),
        Constructor::Pos { .. } | Constructor::DomLex { .. } | Constructor::DomLin { .. } => {
            each.saturating_add(width.saturating_pow(3))
        }
        _ => each,
    }
}

impl<T: Copy> Both<Vec<T>> {
    fn filled(value: T, length: usize) -> Both<Vec<T>> {
        Both { before: vec![value; length], after: vec![value; length] }
    }

    fn zip(&self, other: &Both<Vec<T>>, mut join: impl FnMut(T, T) -> T) -> Both<Vec<T>> {
        let mut zip = |left: &[T], right: &[T]| left.iter().zip(right).map(|(&l, &r)| join(l, r)).collect();
        Both { before: zip(&self.before, &other.before), after: zip(&self.after, &other.after) }
    }
}

impl<T: Copy> Change<T> {
    fn given<L: Logic<Truth = T>>(self, logic: &mut L, condition: T) -> Change<T> {
        Change {
            conserved: logic.and(condition, self.conserved),
            reduced: logic.and(condition, self.reduced),
        }
    }

    /// This change or, under a condition, another.
    fn or_given<L: Logic<Truth = T>>(self, logic: &mut L, condition: T, other: Change<T>) -> Change<T> {
        let other = other.given(logic, condition);
        Change {
            conserved: logic.or(self.conserved, other.conserved),
            reduced: logic.or(self.reduced, other.reduced),
        }
    }

    /// The pointwise product.
    fn beside<L: Logic<Truth = T>>(self, logic: &mut L, other: Change<T>) -> Change<T> {
        let (conserved, one_shrinks) =
            (logic.and(self.conserved, other.conserved), logic.or(self.reduced, other.reduced));
        Change { conserved, reduced: logic.and(conserved, one_shrinks) }
    }
}

/// For each enclosing tuple, which tuple is the least member.
fn least<L: Logic>(logic: &mut L, order: &Order<L::Truth>, members: &[L::Truth]) -> Vec<L::Truth> {
    let is_least = |index: usize| {
        let (outer, y) = (index - index % order.width, index % order.width);
        (0..order.width).filter(|&rival| rival != y).fold(members[index], |least, rival| {
            let beaten = logic.or(order.less(y, rival), !members[outer + rival]);
            logic.and(least, beaten)
        })
    };
    (0..members.len()).map(is_least).collect()
}

fn permuted<L: Logic>(
    logic: &mut L,
    part: &Measure<L::Truth>,
    width: usize,
    swaps: u32,
    low: usize,
    high: usize,
) -> Change<L::Truth> {
    let (low, high) = (low * width, high * width);
    let same = Change { conserved: L::TRUE, reduced: L::FALSE };
    let pointwise = (0..width).fold(same, |whole, y| {
        let change = part.compare(logic, low + y, high + y);
        whole.beside(logic, change)
    });
    if swaps == 0 || pointwise.conserved == L::TRUE {
        return pointwise;
    }
    if let Measure::Bin(holds) = part {
        return counted(logic, &holds.after[low..low + width], &holds.before[high..high + width], swaps);
    }
    let pairs =
        (0..width * width).map(|pair| part.compare(logic, low + pair / width, high + pair % width)).collect();
    Matching { pairs, image: (0..width).collect(), left: PERMUTATIONS }.from(logic, 0, swaps)
}

/// A permutation of truth values needs one swap for each that became true, with one that became false.
fn counted<L: Logic>(logic: &mut L, low: &[L::Truth], high: &[L::Truth], swaps: u32) -> Change<L::Truth> {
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
    let (gained, lost) = (at_least(low, high), at_least(high, low));
    (0..=most).fold(Change { conserved: L::FALSE, reduced: L::FALSE }, |whole, number| {
        whole.or_given(
            logic,
            !gained[number + 1],
            Change { conserved: lost[number], reduced: lost[number + 1] },
        )
    })
}

/// Goes through the permutations that a number of swaps can make, each once.
struct Matching<T> {
    /// The change from each tuple before the step to each tuple after it.
    pairs: Vec<Change<T>>,
    image: Vec<usize>,
    left: usize,
}

impl<T: Copy + PartialEq> Matching<T> {
    fn from<L: Logic<Truth = T>>(&mut self, logic: &mut L, y: usize, swaps: u32) -> Change<T> {
        let width = self.image.len();
        let same = Change { conserved: L::TRUE, reduced: L::FALSE };
        if swaps == 0 || y == width {
            self.left = self.left.saturating_sub(1);
            return (y..width)
                .rev()
                .fold(same, |rest, y| self.pairs[y * width + self.image[y]].beside(logic, rest));
        }
        let mut whole = Change { conserved: L::FALSE, reduced: L::FALSE };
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
