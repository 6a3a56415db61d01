//! Formulas about an order on tuples.

use crate::error::Result;
use crate::logic::Comparison;
use crate::tense::Tense;
use crate::term::{Node, Op, Sort, Term, Terms};

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Down,
    Up,
}

/// A one-state formula that compares two tuples. It sees `params` and the two tuples and nothing
/// else, so it cannot depend on a variable that a constructor aggregates.
pub(crate) struct Order<'a> {
    formula: Term,
    params: &'a [Term],
    sorts: Vec<Sort>,
    /// By direction, whether it evidently has no endless chain.
    ends: [bool; 2],
}

impl<'a> Order<'a> {
    /// `params` are the `Param`s numbered from 0. An order has no endless chain downwards if its conjuncts say that one
    /// place of the tuples [`descends`]: a chain of tuples would be a chain at that place. Upwards, the tuples change roles.
    pub fn new(terms: &mut Terms, formula: Term, params: &'a [Term], sorts: Vec<Sort>) -> Result<Order<'a>> {
        let mut order = Order { formula, params, sorts, ends: [false; 2] };
        if !terms.founded().is_empty() || terms.int().is_some() {
            let x = order.tuple(terms, 0)?;
            let y = order.tuple(terms, 1)?;
            let less = order.less(terms, &x, &y)?;
            let Node { op, args } = terms.node(less).clone();
            let conjuncts = if op == Op::And { args } else { vec![less] };
            for (&x, &y) in x.iter().zip(&y) {
                terms.spend(conjuncts.len())?;
                order.ends[Direction::Down as usize] |= descends(terms, &conjuncts, params, x, y);
                order.ends[Direction::Up as usize] |= descends(terms, &conjuncts, params, y, x);
            }
        }
        Ok(order)
    }

    pub fn ends(&self, direction: Direction) -> bool {
        self.ends[direction as usize]
    }

    pub fn less(&self, terms: &mut Terms, smaller: &[Term], larger: &[Term]) -> Result<Term> {
        terms.admit_formula(self.formula, &[self.params, smaller, larger].concat(), Tense::State)
    }

    fn tuple(&self, terms: &mut Terms, number: usize) -> Result<Vec<Term>> {
        terms.params(self.params.len() + number * self.sorts.len(), &self.sorts)
    }

    /// The order is asymmetric and transitive. On a finite set it is then well-founded. One with no endless
    /// chain needs no condition: its transitive closure is such an order, and serves in its place.
    pub fn strict(&self, terms: &mut Terms) -> Result<Term> {
        if self.ends.contains(&true) {
            return terms.and([]);
        }
        let x = self.tuple(terms, 0)?;
        let y = self.tuple(terms, 1)?;
        let z = self.tuple(terms, 2)?;
        let xy = self.less(terms, &x, &y)?;
        let yx = self.less(terms, &y, &x)?;
        let yz = self.less(terms, &y, &z)?;
        let xz = self.less(terms, &x, &z)?;
        let not_yx = terms.not(yx)?;
        let one_way = terms.implies(xy, not_yx)?;
        let asymmetric = terms.forall(&[&x[..], &y].concat(), one_way)?;
        let both = terms.and([xy, yz])?;
        let through = terms.implies(both, xz)?;
        let transitive = terms.forall(&[x, y, z].concat(), through)?;
        terms.and([asymmetric, transitive])
    }

    /// The order is strict, and the step does not change it.
    pub fn fixed(&self, terms: &mut Terms) -> Result<Term> {
        let x = self.tuple(terms, 0)?;
        let y = self.tuple(terms, 1)?;
        let before = self.less(terms, &x, &y)?;
        let after = terms.prime(before)?;
        let same = terms.equal(after, before)?;
        let unchanged = terms.forall(&[x, y].concat(), same)?;
        let strict = self.strict(terms)?;
        terms.and([unchanged, strict])
    }
}

/// Whether the conjuncts allow no endless chain of steps from `last` to `next`. That is so if one is a well-founded relation
/// between them. It is also so if an integer moves towards a bound that has only `params`, since their distance falls.
fn descends(terms: &Terms, conjuncts: &[Term], params: &[Term], next: Term, last: Term) -> bool {
    let is_founded = |&part: &Term| {
        let Node { op, args } = terms.node(part);
        matches!(op, Op::Now(symbol) if terms.founded().contains_key(symbol)) && *args == [next, last]
    };
    let comparisons = Vec::from_iter(conjuncts.iter().filter_map(|&part| terms.comparison(part)));
    let is_less = |low, high| comparisons.contains(&Comparison { low, high, is_strict: true });
    let is_fixed = |bound| terms.params_below(bound) as usize <= params.len();
    conjuncts.iter().any(is_founded)
        || is_less(next, last) && comparisons.iter().any(|it| it.high == next && is_fixed(it.low))
        || is_less(last, next) && comparisons.iter().any(|it| it.low == next && is_fixed(it.high))
}
