//! Arithmetic on values, case by case. It is exact, so a result may lie beyond the window.

use std::collections::BTreeMap;

use kernel::{Sort, Symbol};

use super::Finder;
use super::value::Value;
use crate::base::trace::element_for;
use crate::instance::circuit::Bit;
use crate::instance::interpreter::{Operation, Relation};

impl Finder {
    pub(super) fn calculate(&mut self, left: &Value, right: &Value, operation: Operation) -> Value {
        let (left, right) = (left.numbers(), right.numbers());
        self.spend(left.len() * right.len());
        let mut ways: BTreeMap<i64, Vec<Bit>> = BTreeMap::new();
        for &(one, is_one) in left.iter().filter(|_| !self.exhausted) {
            for &(other, is_other) in &right {
                ways.entry(operation(one, other)).or_default().push(self.circuit.and(vec![is_one, is_other]));
            }
        }
        number(ways.into_iter().map(|(result, ways)| (result, self.circuit.or(ways))))
    }

    /// Each value of the left side implies a fitting one on the right. So a cell of a next state that stands on the left
    /// has its value read off the gates.
    pub(super) fn compare(&mut self, left: &Value, right: &Value, relation: Relation) -> Bit {
        let (left, right) = (left.numbers(), right.numbers());
        self.spend(left.len() + left.len() * right.len() / 4);
        let mut cases = Vec::new();
        for (one, is_one) in left.into_iter().filter(|_| !self.exhausted) {
            let fitting =
                right.iter().filter(|(other, _)| relation(&one, other)).map(|&(_, is_other)| is_other);
            let clause: Vec<Bit> = fitting.chain([!is_one]).collect();
            if clause.len() <= right.len() {
                cases.push(self.circuit.or(clause));
            }
        }
        self.circuit.and(cases)
    }

    pub(super) fn select_number(&mut self, condition: Bit, then: &Value, otherwise: &Value) -> Value {
        let mut cases: BTreeMap<i64, [Bit; 2]> = BTreeMap::new();
        for (branch, value) in [then, otherwise].into_iter().enumerate() {
            for (number, bit) in value.numbers() {
                cases.entry(number).or_insert([Bit::FALSE; 2])[branch] = bit;
            }
        }
        self.spend(cases.len());
        number(
            cases
                .into_iter()
                .map(|(own, [then, otherwise])| (own, self.circuit.ite(condition, then, otherwise))),
        )
    }

    /// That no cell of a symbol with numbers moves towards 0, or past it, from one state to another.
    pub fn moves_outwards(&mut self, symbol: Symbol, from: usize, to: usize) -> Bit {
        let is_outward: Relation =
            |from, to| from == to || *from >= 0 && to > from || *from <= 0 && to < from;
        let is_integer = self.domains[self.symbols[symbol.0 as usize].result].is_integer();
        let is_later: Relation = |from, to| element_for(*from) <= element_for(*to);
        let (before, after) = (self.table(symbol.0, from), self.table(symbol.0, to));
        let relation = if is_integer { is_outward } else { is_later };
        let cells = before.iter().zip(&*after).map(|(from, to)| self.compare(from, to, relation)).collect();
        self.and(cells)
    }

    /// The element of the window that stands for an integer.
    pub(super) fn confine(&mut self, value: Value, sort: Sort) -> Value {
        let Value::Number(cases) = &value else { return value };
        let last = self.size(sort) - 1;
        if let [(only, Bit::TRUE)] = cases[..] {
            return Value::Known(element_for(only).min(last.into()) as u32);
        }
        let beyond = cases.iter().filter(|&&(number, _)| element_for(number) >= last.into());
        let is_beyond = self.circuit.or(beyond.map(|&(_, bit)| bit).collect());
        self.by_element(sort, |_, element| if element == last { is_beyond } else { value.is(element) })
    }
}

fn number(cases: impl Iterator<Item = (i64, Bit)>) -> Value {
    Value::Number(cases.filter(|&(_, bit)| bit != Bit::FALSE).collect())
}
