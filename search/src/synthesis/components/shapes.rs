//! The ways to aggregate a predicate over a scope's tuples into a ranking.

use std::rc::Rc;

use kernel::{Constructor, Op, Result, Sort, Term, Terms};
use syntax::{Rank, subterms};

use super::predicates::{Judge, Trial};
use super::tree::{aggregate, bin, binders, permuted};
use crate::instance::{all_lanes, ones};
use crate::synthesis::samples::Samples;
use crate::synthesis::vocabulary::{Nesting, ORDERS, OrderRow, Scope, reverse};

/// Shapes are bits. The first are `domlex` by each of the scope's orders.
pub const POINTWISE: u64 = 1 << ORDERS;
const ONE_SWAP: u64 = POINTWISE << 1;
const TWO_SWAPS: u64 = POINTWISE << 2;

pub fn all_shapes(scope: &Scope) -> u64 {
    let counting = match scope.sorts().len() {
        0 => 0,
        1 => ONE_SWAP | TWO_SWAPS,
        _ => ONE_SWAP,
    };
    POINTWISE | counting | all_lanes(scope.orders().len())
}

/// The shape whose premises are the easiest to prove.
pub fn simplest(shapes: u64) -> u64 {
    if shapes & POINTWISE != 0 { POINTWISE } else { shapes & shapes.wrapping_neg() }
}

pub fn is_counting(shapes: u64) -> bool {
    simplest(shapes) > POINTWISE
}

struct TrialOrders {
    /// The shapes whose order, if any, is strict and unchanged.
    usable: u64,
    width: usize,
    ordering: Rc<OrderRow>,
}

/// Judges a predicate that is aggregated over all of a scope's variables.
pub struct ShapeJudge(Vec<TrialOrders>);

impl ShapeJudge {
    pub fn new(scope: &mut Scope, samples: &Samples, trials: &[Trial]) -> ShapeJudge {
        let setting = |trial: &Trial| {
            let ordering = scope.order_row(samples, trial.step.before);
            let after = scope.order_row(samples, trial.step.after);
            let pairs = ordering.less.iter().zip(&after.less).take_while(|_| !Rc::ptr_eq(&ordering, &after));
            let changed = pairs.fold(0, |changed, (before, after)| changed | before ^ after);
            let usable = POINTWISE | ONE_SWAP | TWO_SWAPS | ordering.strict & !changed;
            TrialOrders { usable, width: trial.before.all.count_ones() as usize, ordering }
        };
        ShapeJudge(trials.iter().map(setting).collect())
    }
}

impl Judge for ShapeJudge {
    #[inline]
    fn judge(&mut self, step: usize, before: u64, after: u64, shapes: u64) -> (u64, bool) {
        let TrialOrders { usable, width, ordering } = &self.0[step];
        let grew = after & !before;
        let fell = before & !after;
        if grew == 0 {
            return (shapes & usable, fell != 0);
        }
        if fell == 0 {
            return (0, false);
        }
        let mut outweighed = shapes & usable & (POINTWISE - 1);
        for larger in ones(grew) {
            outweighed &=
                ones(fell).fold(0, |orders, smaller| orders | ordering.less[larger * width + smaller]);
        }
        let gained = grew.count_ones();
        let lost = fell.count_ones();
        let counted = match gained {
            _ if gained > lost => 0,
            1 => ONE_SWAP | TWO_SWAPS,
            2 => TWO_SWAPS,
            _ => 0,
        };
        (outweighed | shapes & counted, outweighed != 0 || gained < lost)
    }
}

/// `domlex` of a formula over one more variable, after `outer` others. If the formula says that
/// the variable is some term, this is that term's position, and is written so.
pub fn ordered(
    terms: &mut Terms,
    first: usize,
    outer: usize,
    sort: Sort,
    order: Term,
    formula: Term,
) -> Result<Rank> {
    let variable = terms.params(first + outer, &[sort])?[0];
    let node = terms.node(formula);
    let is_other = |&side: &Term| !subterms(terms, [side]).contains(&variable);
    match node.args.iter().copied().find(is_other) {
        Some(term) if node.op == Op::Eq && node.args.contains(&variable) => Ok(Rank::Node(
            Constructor::Pos { terms: vec![term], order: reverse(terms, order, first, &[sort])? },
            Vec::new(),
        )),
        _ => Ok(aggregate(binders(outer, &[sort]), Some(order), bin(formula))),
    }
}

/// The ranking of a formula over the scope's variables, in one shape.
pub fn rank(terms: &mut Terms, first: usize, scope: &Scope, shape: u64, formula: Term) -> Result<Rank> {
    let tuple = binders(0, scope.sorts());
    if shape == POINTWISE {
        return Ok(aggregate(tuple, None, bin(formula)));
    }
    if shape > POINTWISE {
        let swaps = if shape == ONE_SWAP { 1 } else { 2 };
        return Ok(permuted(tuple, swaps, bin(formula)));
    }
    let order = &scope.orders()[shape.trailing_zeros() as usize];
    if let [sort] = scope.sorts()[..] {
        return ordered(terms, first, 0, sort, order.formula, formula);
    }
    if let Some(Nesting { inner, inner_order, outer_order }) = order.nesting {
        let sorts = [scope.sorts()[1 - inner], scope.sorts()[inner]];
        let old = terms.params(first, scope.sorts())?;
        let new = terms.params(first, &sorts)?;
        let renumbered = terms.replace(formula, &[old[1 - inner], old[inner]], &new)?;
        let part = ordered(terms, first, 1, sorts[1], inner_order, renumbered)?;
        if outer_order.is_none() || matches!(part, Rank::Node(Constructor::Pos { .. }, _)) {
            return Ok(aggregate(binders(0, &sorts[..1]), outer_order, part));
        }
    }
    Ok(aggregate(tuple, Some(order.formula), bin(formula)))
}
