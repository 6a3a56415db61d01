//! An evaluator for terms with integers that shares nothing with the checker. Its numbers are wider than the checker's.

use std::ops::RangeInclusive;

use kernel::{Op, Sort, Term, Terms};

use super::Dice;

/// One state of [`Draft::with_integers`](super::Draft::with_integers), with three elements in each other sort.
pub struct Numbers {
    seed: u64,
    /// The values that an integer symbol may have.
    pub values: Vec<i64>,
    /// Those of a quantified integer.
    pub range: RangeInclusive<i128>,
    pub params: Vec<i128>,
}

impl Numbers {
    pub fn random(dice: &mut Dice, values: &[i64]) -> Numbers {
        Numbers {
            seed: dice.below(1 << 30) as u64,
            values: values.into(),
            range: -12..=12,
            params: Vec::new(),
        }
    }

    pub fn holds(&self, terms: &Terms, formula: Term) -> bool {
        self.value(terms, formula, &mut Vec::new()) == 1
    }

    fn elements(&self, terms: &Terms, sort: Sort) -> RangeInclusive<i128> {
        match sort {
            Sort::BOOL => 0..=1,
            _ if terms.int() == Some(sort) => self.range.clone(),
            _ => 0..=2,
        }
    }

    fn value(&self, terms: &Terms, term: Term, bound: &mut Vec<i128>) -> i128 {
        let node = terms.node(term);
        if let Op::Forall(sorts) | Op::Sum(sorts) = &node.op {
            let mut all = self.instances(terms, sorts, node.args[0], bound).into_iter();
            return if let Op::Sum(_) = node.op { all.sum() } else { all.all(|holds| holds == 1).into() };
        }
        let args: Vec<i128> = node.args.iter().map(|&arg| self.value(terms, arg, bound)).collect();
        match node.op {
            Op::Bound(index, _) => bound[bound.len() - 1 - index as usize],
            Op::Param(index, _) => self.params[index as usize],
            Op::Value(_, index) => index.into(),
            Op::Now(symbol) | Op::Next(symbol) => {
                let cell = args.iter().fold(u64::from(symbol.0), |cell, &arg| cell * 3 + arg as u64 + 100);
                let mut dice = Dice::new(self.seed << 30 | cell);
                match terms.sort(term) {
                    sort if terms.int() == Some(sort) => dice.pick(&self.values).into(),
                    sort => dice.pick(&Vec::from_iter(self.elements(terms, sort))),
                }
            }
            Op::Not => 1 - args[0],
            Op::And => (!args.contains(&0)).into(),
            Op::Or => args.contains(&1).into(),
            Op::Eq => (args[0] == args[1]).into(),
            Op::Ite => args[if args[0] == 1 { 1 } else { 2 }],
            Op::Number(number) => number.into(),
            Op::Add => args.iter().sum(),
            Op::Multiply(factor) => args[0] * i128::from(factor),
            Op::Divide(divisor) => (args[0] - args[0].rem_euclid(divisor.into())) / i128::from(divisor),
            Op::AtMost => (args[0] <= args[1]).into(),
            Op::Forall(_) | Op::Sum(_) => unreachable!(),
        }
    }

    fn instances(&self, terms: &Terms, sorts: &[Sort], body: Term, bound: &mut Vec<i128>) -> Vec<i128> {
        let Some((&sort, later)) = sorts.split_first() else { return vec![self.value(terms, body, bound)] };
        let mut all = Vec::new();
        for element in self.elements(terms, sort) {
            bound.push(element);
            all.extend(self.instances(terms, later, body, bound));
            bound.pop();
        }
        all
    }
}
