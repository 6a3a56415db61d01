//! The change that a ranking's tables show. Each function here is the finite reading of the
//! kernel's function for the same constructor.

use std::ops::Not;

use kernel::Site;

use super::logic::{Change, Logic};
use super::tables::{Aggregation, Both, Measure, OrderTable};

/// The enclosing tuples that are compared, by their positions in a table: `low` after the step,
/// and `high` before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pair {
    pub low: usize,
    pub high: usize,
}

impl Pair {
    /// Outside all aggregations.
    pub const ROOT: Pair = Pair { low: 0, high: 0 };

    fn inner(self, width: usize, low: usize, high: usize) -> Pair {
        Pair { low: self.low * width + low, high: self.high * width + high }
    }
}

/// An existential of the kernel's formulas, at values for the variables around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Existential {
    /// The position of its constructor in prefix order.
    pub node: usize,
    pub site: Site,
    pub at: Pair,
    /// At `Outweighs`, the tuple that grew.
    pub grew: Option<usize>,
}

impl Existential {
    pub fn new<T>(over: &Aggregation<T>, site: Site, at: Pair) -> Existential {
        Existential { node: over.node, site, at, grew: None }
    }
}

/// A logic in which tables of `T` are compared. It has a say in every existential.
pub(crate) trait Comparer<T>: Logic<Truth: From<T>> {
    /// One case of an existential, whose body `holds` for the `chosen` tuple. At `Moves`, that is
    /// two tuples laid end to end.
    fn witness(&mut self, _: Existential, _chosen: usize, holds: Self::Truth) -> Self::Truth {
        holds
    }

    /// That the part changes `pointwise` under some permutation that so many swaps can make.
    fn permuted(&mut self, over: &Aggregation<T>, swaps: u32, at: Pair) -> Change<Self::Truth>;
}

/// What a table holds.
pub(crate) trait Cell: Copy + Not<Output = Self> {}

impl<T: Copy + Not<Output = T>> Cell for T {}

/// Where a disjunction has several true cases, the first is the most natural reason.
pub(crate) fn compare<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    measure: &Measure<T>,
    at: Pair,
) -> Change<C::Truth> {
    match measure {
        Measure::Bin(holds) => {
            let not_low = (!holds.after[at.low]).into();
            let high = holds.before[at.high].into();
            Change { conserved: logic.or(not_low, high), reduced: logic.and(not_low, high) }
        }
        Measure::Pos(is, order) => position(logic, is, order, at),
        Measure::Integer(cases) => integer(logic, &cases.before[at.high], &cases.after[at.low]),
        Measure::Pw(parts) => pointwise(logic, parts.len(), |logic, index| compare(logic, &parts[index], at)),
        Measure::Lex(parts) => parts.iter().fold(C::STAYS, |whole, part| {
            let change = compare(logic, part, at).given(logic, whole.conserved);
            change.map(|holds| logic.or(whole.reduced, holds))
        }),
        Measure::Lin(arms) => linear(logic, arms, at),
        Measure::DomPerm(over, 0) => unpermuted(logic, over, at),
        Measure::DomPerm(over, swaps) => logic.permuted(over, *swaps, at),
        Measure::DomLex(over, order) => domain_lexicographic(logic, over, order, at),
        Measure::DomLin(over, order, least) => domain_linear(logic, over, order, least, at),
    }
}

/// None of so many parts grows, and one shrinks.
pub(crate) fn pointwise<L: Logic>(
    logic: &mut L,
    parts: usize,
    mut part: impl FnMut(&mut L, usize) -> Change<L::Truth>,
) -> Change<L::Truth> {
    (0..parts).fold(L::STAYS, |whole, index| {
        let change = part(logic, index);
        whole.beside(logic, change)
    })
}

fn position<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    is: &[Both<Vec<T>>],
    order: &OrderTable<T>,
    at: Pair,
) -> Change<C::Truth> {
    let mut whole = C::GROWS;
    for (from, to) in pairs(order.width) {
        let case = logic.and(is[from].before[at.high].into(), is[to].after[at.low].into());
        let change = if from == to { C::STAYS } else { C::FALLS.given(logic, order.less(to, from).into()) };
        whole = whole.or_given(logic, case, change);
    }
    whole.given(logic, order.fixed.into())
}

fn integer<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    before: &[(i64, T)],
    after: &[(i64, T)],
) -> Change<C::Truth> {
    let mut whole = C::GROWS;
    for &(from, is_from) in before {
        for &(to, is_to) in after.iter().filter(|&&(to, _)| to <= from) {
            let case = logic.and(is_from.into(), is_to.into());
            whole = whole.or_given(logic, case, if to == from { C::STAYS } else { C::FALLS });
        }
    }
    whole
}

fn linear<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    arms: &[(Both<Vec<T>>, Measure<T>)],
    at: Pair,
) -> Change<C::Truth> {
    let mut whole = C::GROWS;
    let mut lower = C::FALSE;
    for (first, part) in arms {
        let low = first.after[at.low].into();
        let high = first.before[at.high].into();
        let stays = logic.and(low, high);
        let leaves = logic.and(lower, high);
        let change = compare(logic, part, at);
        whole = whole.or_given(logic, stays, change).or_given(logic, leaves, C::FALLS);
        lower = logic.or(lower, low);
    }
    whole
}

/// The change from tuple `high` to tuple `low`, which may be the one that shrinks.
fn pairing<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    over: &Aggregation<T>,
    at: Pair,
    low: usize,
    high: usize,
) -> Change<C::Truth> {
    let change = compare(logic, &over.part, at.inner(over.width, low, high));
    Change {
        reduced: logic.witness(Existential::new(over, Site::Shrinks, at), low, change.reduced),
        ..change
    }
}

/// At `low * width + high`, the change from tuple `high` to tuple `low`.
pub(crate) fn pairings<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    over: &Aggregation<T>,
    at: Pair,
) -> Vec<Change<C::Truth>> {
    pairs(over.width).map(|(low, high)| pairing(logic, over, at, low, high)).collect()
}

pub(crate) fn unpermuted<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    over: &Aggregation<T>,
    at: Pair,
) -> Change<C::Truth> {
    pointwise(logic, over.width, |logic, y| pairing(logic, over, at, y, y))
}

fn domain_lexicographic<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    over: &Aggregation<T>,
    order: &OrderTable<T>,
    at: Pair,
) -> Change<C::Truth> {
    let changes: Vec<_> =
        (0..over.width).map(|y| compare(logic, &over.part, at.inner(over.width, y, y))).collect();
    let shrinks = Existential::new(over, Site::Shrinks, at);
    let mut conserved = order.fixed.into();
    let mut one_shrinks = C::FALSE;
    for (y, change) in changes.iter().enumerate() {
        let outweighed = Existential { site: Site::Outweighs, grew: Some(y), ..shrinks };
        let allowed = changes.iter().enumerate().fold(change.conserved, |allowed, (x, other)| {
            let outweighs = logic.and(order.less(x, y).into(), other.reduced);
            let outweighs = logic.witness(outweighed, x, outweighs);
            logic.or(allowed, outweighs)
        });
        let reduced = logic.witness(shrinks, y, change.reduced);
        (conserved, one_shrinks) = (logic.and(conserved, allowed), logic.or(one_shrinks, reduced));
    }
    Change { conserved, reduced: logic.and(conserved, one_shrinks) }
}

fn domain_linear<T: Cell, C: Comparer<T>>(
    logic: &mut C,
    over: &Aggregation<T>,
    order: &OrderTable<T>,
    least: &Both<Vec<T>>,
    at: Pair,
) -> Change<C::Truth> {
    let mut whole = C::GROWS;
    for (from, to) in pairs(over.width) {
        let inner = at.inner(over.width, to, from);
        let case = logic.and(least.before[inner.high].into(), least.after[inner.low].into());
        if case == C::FALSE {
            continue;
        }
        let (site, chosen, change) = if from == to {
            (Site::Stays, from, compare(logic, &over.part, inner))
        } else {
            (Site::Moves, from * over.width + to, C::FALLS.given(logic, order.less(to, from).into()))
        };
        let change = change.map(|holds| logic.witness(Existential::new(over, site, at), chosen, holds));
        whole = whole.or_given(logic, case, change);
    }
    whole.given(logic, order.fixed.into())
}

fn pairs(width: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..width).flat_map(move |left| (0..width).map(move |right| (left, right)))
}
