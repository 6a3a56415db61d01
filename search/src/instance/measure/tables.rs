//! A ranking's terms, tabulated before and after a step.

use std::ops::Not;

use kernel::{Constructor, Sort, Tense, Term, Terms};
use syntax::Rank;
use syntax::integers::ranked_integer;

use super::anatomy::anatomy;
use super::logic::Logic;
use crate::base::is_founded_order;
use crate::instance::{count, sorts_of, tuples};

/// A step, at which one-state terms can be read.
pub(crate) trait Reader: Logic<Truth: Not<Output = <Self as Logic>::Truth>> {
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

    /// The same for an integer term, with all its possible values.
    fn numbers(&mut self, terms: &Terms, term: Term, scope: &[Sort], after: bool) -> Vec<Cases<Self::Truth>>;
}

/// Integers, each with whether a term has that value.
pub(crate) type Cases<T> = Vec<(i64, T)>;

/// Something read before and after the step.
#[derive(Clone)]
pub(crate) struct Both<T> {
    pub before: T,
    pub after: T,
}

#[derive(Clone)]
pub(crate) struct OrderTable<T> {
    pub width: usize,
    less: Vec<T>,
    /// It is strict, and the same after the step.
    pub fixed: T,
}

impl<T: Copy> OrderTable<T> {
    pub fn less(&self, smaller: usize, larger: usize) -> T {
        self.less[smaller * self.width + larger]
    }
}

/// A ranking's terms, tabulated. Tables are indexed by the tuple of the enclosing aggregations.
#[derive(Clone)]
pub(crate) enum Measure<T> {
    Bin(Both<Vec<T>>),
    /// For each tuple of the order, whether the terms are that tuple.
    Pos(Vec<Both<Vec<T>>>, OrderTable<T>),
    /// The position of an integer among the natural numbers. It need not be in the window.
    Integer(Both<Vec<Cases<T>>>),
    Pw(Vec<Measure<T>>),
    Lex(Vec<Measure<T>>),
    /// For each arm, whether its guard is the first to hold.
    Lin(Vec<(Both<Vec<T>>, Measure<T>)>),
    /// With the number of swaps. `DomPw` has none.
    DomPerm(Aggregation<T>, u32),
    DomLex(Aggregation<T>, OrderTable<T>),
    /// With whether a tuple is the least that satisfies the guard.
    DomLin(Aggregation<T>, OrderTable<T>, Both<Vec<T>>),
}

impl<T> Measure<T> {
    /// A hole is read as a ranking that never changes.
    pub fn read<R: Reader<Truth = T>>(step: &mut R, terms: &Terms, rank: &Rank) -> Measure<T> {
        read(step, terms, rank, &[], &mut 0)
    }

    pub fn order(&self) -> Option<&OrderTable<T>> {
        match self {
            Measure::Pos(_, order) | Measure::DomLex(_, order) | Measure::DomLin(_, order, _) => Some(order),
            _ => None,
        }
    }

    pub fn aggregation(&self) -> Option<&Aggregation<T>> {
        match self {
            Measure::DomPerm(over, _) | Measure::DomLex(over, _) | Measure::DomLin(over, ..) => Some(over),
            _ => None,
        }
    }

    /// The part that a list of positions leads to.
    pub fn part_mut(&mut self, route: &[usize]) -> Option<&mut Measure<T>> {
        route.iter().try_fold(self, |measure, &index| match measure {
            Measure::Bin(_) | Measure::Pos(..) | Measure::Integer(_) => None,
            Measure::Pw(parts) | Measure::Lex(parts) => parts.get_mut(index),
            Measure::Lin(arms) => arms.get_mut(index).map(|arm| &mut arm.1),
            Measure::DomPerm(over, _) | Measure::DomLex(over, _) | Measure::DomLin(over, ..) => {
                Some(&mut *over.part)
            }
        })
    }
}

/// The one part of a constructor that aggregates a tuple.
#[derive(Clone)]
pub(crate) struct Aggregation<T> {
    /// The constructor's position in prefix order.
    pub node: usize,
    /// The number of tuples.
    pub width: usize,
    pub part: Box<Measure<T>>,
}

/// `nodes` counts the constructors that have been read.
fn read<R: Reader>(
    step: &mut R,
    terms: &Terms,
    rank: &Rank,
    scope: &[Sort],
    nodes: &mut usize,
) -> Measure<R::Truth> {
    let Rank::Node(constructor, parts) = rank else { return Measure::Pw(Vec::new()) };
    let node = std::mem::replace(nodes, *nodes + 1);
    let sorts = sorts_of(anatomy(constructor).tuple);
    let inner = [scope, &sorts].concat();
    let width = count(step.sizes(), &sorts);
    let all = |step: &mut R, nodes: &mut usize| {
        parts.iter().map(|part| read(step, terms, part, scope, nodes)).collect()
    };
    let only = |step: &mut R, nodes| Aggregation {
        node,
        width,
        part: Box::new(read(step, terms, &parts[0], &inner, nodes)),
    };
    match constructor {
        Constructor::Bin { formula } => Measure::Bin(read_both(step, terms, *formula, scope, 1)),
        Constructor::Pos { terms: tuple, .. } if ranked_integer(terms, constructor).is_some() => {
            let [before, after] = [false, true].map(|after| step.numbers(terms, tuple[0], scope, after));
            Measure::Integer(Both { before, after })
        }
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
        Constructor::Pw { .. } => Measure::Pw(all(step, nodes)),
        Constructor::Lex { .. } => Measure::Lex(all(step, nodes)),
        Constructor::Lin { guards } => {
            let mut none = Both::filled(R::TRUE, count(step.sizes(), scope));
            let arm = |(&guard, part)| {
                let holds = read_both(step, terms, guard, scope, 1);
                let first = none.zip(&holds, |none, holds| step.and(none, holds));
                none = none.zip(&holds, |none, holds| step.and(none, !holds));
                (first, read(step, terms, part, scope, nodes))
            };
            Measure::Lin(guards.iter().zip(parts).map(arm).collect())
        }
        Constructor::DomPw { .. } => Measure::DomPerm(only(step, nodes), 0),
        Constructor::DomPerm { swaps, .. } => Measure::DomPerm(only(step, nodes), *swaps),
        Constructor::DomLex { order, .. } => {
            let order = read_order(step, terms, *order, &sorts);
            Measure::DomLex(only(step, nodes), order)
        }
        Constructor::DomLin { order, guard, .. } => {
            let order = read_order(step, terms, *order, &sorts);
            let guarded = read_both(step, terms, *guard, &inner, 1);
            let before = least(step, &order, &guarded.before);
            let after = least(step, &order, &guarded.after);
            Measure::DomLin(only(step, nodes), order, Both { before, after })
        }
    }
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

fn read_order<R: Reader>(step: &mut R, terms: &Terms, formula: Term, sorts: &[Sort]) -> OrderTable<R::Truth> {
    let width = count(step.sizes(), sorts);
    let Both { before, after } = read_both(step, terms, formula, &sorts.repeat(2), 1);
    if is_founded_order(terms, formula) {
        return OrderTable { width, less: before, fixed: R::TRUE };
    }
    let mut broken = R::FALSE;
    let mut excuse = |step: &mut R, one, other| {
        let both = step.and(one, other);
        broken = step.or(broken, both);
    };
    for (pair, (&less, &later)) in before.iter().zip(&after).enumerate() {
        let x = pair / width;
        let y = pair % width;
        excuse(step, less, !later);
        excuse(step, !less, later);
        excuse(step, less, before[y * width + x]);
        if less == R::FALSE {
            continue;
        }
        for z in 0..width {
            let through = step.and(less, before[y * width + z]);
            excuse(step, through, !before[x * width + z]);
        }
    }
    OrderTable { width, less: before, fixed: !broken }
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

/// For each enclosing tuple, which tuple is the least member.
fn least<R: Reader>(step: &mut R, order: &OrderTable<R::Truth>, members: &[R::Truth]) -> Vec<R::Truth> {
    let is_least = |index: usize| {
        let outer = index - index % order.width;
        let y = index % order.width;
        (0..order.width).filter(|&rival| rival != y).fold(members[index], |least, rival| {
            let beaten = step.or(order.less(y, rival), !members[outer + rival]);
            step.and(least, beaten)
        })
    };
    (0..members.len()).map(is_least).collect()
}
