//! The one walk that gives a term its value, over any kind of [`Values`].
//!
//! The walk decides the order of evaluation, binds quantified variables, and stops at an operand that settles a
//! connective. What a value is, and which values are remembered, is left to its three users: `evaluate`, `lanes` and
//! `finder`. It is compiled once for each.

use std::ops::Not;

use kernel::{Op, Sort, Symbol};

use super::code::{Code, Instruction};
use super::structure::{World, advance};

/// The state of a step in which a symbol is read.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Now,
    Next,
}

impl Side {
    #[inline]
    pub fn table<'a>(self, world: World<'a>, symbol: Symbol) -> &'a [u32] {
        match self {
            Side::Now => &world.now.tables[symbol.0 as usize],
            Side::Next => &world.next.tables[symbol.0 as usize],
        }
    }
}

/// The tuples over which a quantifier ranges.
pub(super) enum QuantifierRange {
    /// Those of the instance.
    Instance,
    /// Those below these sizes, which are indexed by [`Sort`].
    Widened(Vec<u32>),
    /// None, so that the formula holds.
    Empty,
}

pub(super) type Operation = fn(i64, i64) -> i64;
pub(super) type Relation = fn(&i64, &i64) -> bool;

/// What terms denote, and the operations on that.
pub(super) trait Values {
    /// What a term of any sort denotes.
    type Value;
    /// What a formula denotes.
    type Truth: Copy + Not<Output = Self::Truth>;
    /// A conjunction, of which some conjuncts have been read.
    type Conjuncts;
    /// The application of a symbol, of which some arguments have been read.
    type Lookup;
    /// Under which a value is remembered.
    type Key;

    fn size(&self, sort: Sort) -> u32;

    fn element(&self, element: u32) -> Self::Value;
    fn param(&mut self, index: u32, sort: Sort) -> Self::Value;

    fn truth(&self, formula: Self::Value) -> Self::Truth;
    fn formula(&self, truth: Self::Truth) -> Self::Value;
    /// The truth value, if it is the same in all the cases that `truth` stands for.
    fn decided(&self, truth: Self::Truth) -> Option<bool>;

    fn no_conjuncts(&self) -> Self::Conjuncts;
    /// Returns whether the conjunction may still hold.
    fn conjoin(&self, conjuncts: &mut Self::Conjuncts, conjunct: Self::Truth) -> bool;
    fn conjunction(&mut self, conjuncts: Self::Conjuncts) -> Self::Truth;

    fn equal(&mut self, left: Self::Value, right: Self::Value, sort: Sort) -> Self::Value;
    /// If-then-else. The walk itself chooses where the condition is decided.
    fn select(
        &mut self,
        condition: Self::Truth,
        then: Self::Value,
        otherwise: Self::Value,
        sort: Sort,
    ) -> Self::Value;

    /// These four are for integers, which need not be in the window.
    fn number(&mut self, number: i64) -> Self::Value;
    fn calculate(&mut self, left: Self::Value, right: Self::Value, operation: Operation) -> Self::Value;
    fn compare(&mut self, left: Self::Value, right: Self::Value, relation: Relation) -> Self::Truth;
    fn select_number(
        &mut self,
        condition: Self::Truth,
        then: Self::Value,
        otherwise: Self::Value,
    ) -> Self::Value;
    /// The element of the window that stands for an integer.
    fn confine(&mut self, number: Self::Value, sort: Sort) -> Self::Value;

    fn begin_lookup(&mut self, symbol: Symbol, side: Side) -> Self::Lookup;
    /// Takes the next argument, from the left.
    fn narrow(&self, lookup: &mut Self::Lookup, argument: Self::Value, sort: Sort);
    fn finish_lookup(&mut self, lookup: &Self::Lookup, result: Sort) -> Self::Value;

    /// For a quantifier over `sorts`, under variables with the values `bound`.
    fn range(&mut self, code: &Code, sorts: &[Sort], body: u32, bound: &[u32]) -> QuantifierRange;

    /// Called for each term that is visited. With `false`, the term gets an arbitrary value.
    fn may_visit(&mut self) -> bool {
        true
    }

    /// `None` if the value is not worth remembering.
    fn key(&self, position: u32, instruction: &Instruction, bound: &[u32]) -> Option<Self::Key>;
    fn recall(&self, key: &Self::Key) -> Option<Self::Value>;
    fn remember(&mut self, key: Self::Key, value: &Self::Value);
}

pub(super) struct Interpreter<'a, V> {
    pub code: &'a Code,
    pub values: V,
    /// The values of the quantified variables, innermost last.
    pub bound: &'a mut Vec<u32>,
}

impl<V: Values> Interpreter<'_, V> {
    /// The value of the term at a position of the code.
    pub fn value(&mut self, position: u32) -> V::Value {
        if !self.values.may_visit() {
            return self.values.element(0);
        }
        let instruction = &self.code.instructions[position as usize];
        let Some(key) = self.values.key(position, instruction, self.bound) else {
            return self.compute(instruction);
        };
        if let Some(value) = self.values.recall(&key) {
            return value;
        }
        let value = self.compute(instruction);
        self.values.remember(key, &value);
        value
    }

    #[inline]
    pub fn truth(&mut self, position: u32) -> V::Truth {
        let formula = self.value(position);
        self.values.truth(formula)
    }

    fn compute(&mut self, instruction: &Instruction) -> V::Value {
        let Instruction { op, args, sort, .. } = instruction;
        match op {
            Op::Bound(index, _) => self.values.element(self.bound[self.bound.len() - 1 - *index as usize]),
            Op::Param(index, _) => self.values.param(*index, *sort),
            Op::Value(_, index) => self.values.element(*index),
            Op::Now(symbol) => self.apply(*symbol, Side::Now, instruction),
            Op::Next(symbol) => self.apply(*symbol, Side::Next, instruction),
            Op::Not => {
                let operand = self.truth(args[0]);
                self.values.formula(!operand)
            }
            Op::And => {
                let all_hold = self.all_are(true, args);
                self.values.formula(all_hold)
            }
            Op::Or => {
                let all_fail = self.all_are(false, args);
                self.values.formula(!all_fail)
            }
            Op::AtMost => self.compare(args, i64::le),
            Op::Eq if self.code.instructions[args[0] as usize].is_integer => self.compare(args, i64::eq),
            Op::Eq => {
                let left = self.value(args[0]);
                let right = self.value(args[1]);
                self.values.equal(left, right, self.sort(args[0]))
            }
            Op::Ite => self.if_then_else(instruction),
            Op::Forall(sorts) => {
                let holds = self.forall(sorts, args[0]);
                self.values.formula(holds)
            }
            Op::Number(number) => self.values.number(*number),
            Op::Add => self.add(args),
            Op::Multiply(factor) => self.scale(args[0], *factor, i64::saturating_mul),
            Op::Divide(divisor) => self.scale(args[0], *divisor, i64::div_euclid),
            Op::Sum(sorts) => self.sum(sorts, args[0]),
        }
    }

    #[inline(never)]
    fn compare(&mut self, sides: &[u32], relation: Relation) -> V::Value {
        let left = self.value(sides[0]);
        let right = self.value(sides[1]);
        let holds = self.values.compare(left, right, relation);
        self.values.formula(holds)
    }

    #[inline(never)]
    fn add(&mut self, addends: &[u32]) -> V::Value {
        let zero = self.values.number(0);
        addends.iter().fold(zero, |total, &addend| self.plus(total, addend))
    }

    fn plus(&mut self, total: V::Value, addend: u32) -> V::Value {
        let addend = self.value(addend);
        self.values.calculate(total, addend, i64::saturating_add)
    }

    #[inline(never)]
    fn scale(&mut self, operand: u32, number: i64, operation: Operation) -> V::Value {
        let operand = self.value(operand);
        let number = self.values.number(number);
        self.values.calculate(operand, number, operation)
    }

    #[inline(never)]
    fn sum(&mut self, sorts: &[Sort], body: u32) -> V::Value {
        let mut total = Some(self.values.number(0));
        self.for_each(sorts, body, |this| {
            total = total.take().map(|total| this.plus(total, body));
            true
        });
        total.unwrap_or_else(|| self.values.number(0))
    }

    #[inline]
    fn sort(&self, position: u32) -> Sort {
        self.code.instructions[position as usize].sort
    }

    fn apply(&mut self, symbol: Symbol, side: Side, instruction: &Instruction) -> V::Value {
        let mut lookup = self.values.begin_lookup(symbol, side);
        for &arg in &instruction.args {
            let mut argument = self.value(arg);
            if self.code.instructions[arg as usize].is_integer {
                argument = self.values.confine(argument, self.sort(arg));
            }
            self.values.narrow(&mut lookup, argument, self.sort(arg));
        }
        self.values.finish_lookup(&lookup, instruction.sort)
    }

    fn all_are(&mut self, wanted: bool, formulas: &[u32]) -> V::Truth {
        let mut conjuncts = self.values.no_conjuncts();
        for &formula in formulas {
            let truth = self.truth(formula);
            if !self.values.conjoin(&mut conjuncts, if wanted { truth } else { !truth }) {
                break;
            }
        }
        self.values.conjunction(conjuncts)
    }

    fn if_then_else(&mut self, Instruction { args, sort, is_integer, .. }: &Instruction) -> V::Value {
        let condition = self.truth(args[0]);
        match self.values.decided(condition) {
            Some(true) => self.value(args[1]),
            Some(false) => self.value(args[2]),
            None => {
                let then = self.value(args[1]);
                let otherwise = self.value(args[2]);
                if *is_integer {
                    return self.values.select_number(condition, then, otherwise);
                }
                self.values.select(condition, then, otherwise, *sort)
            }
        }
    }

    fn forall(&mut self, sorts: &[Sort], body: u32) -> V::Truth {
        let mut conjuncts = self.values.no_conjuncts();
        self.for_each(sorts, body, |this| {
            let truth = this.truth(body);
            this.values.conjoin(&mut conjuncts, truth)
        });
        self.values.conjunction(conjuncts)
    }

    /// Binds the variables of `body` to each tuple in turn, for as long as `visit` returns `true`.
    #[inline]
    fn for_each(&mut self, sorts: &[Sort], body: u32, mut visit: impl FnMut(&mut Self) -> bool) {
        let widened = match self.values.range(self.code, sorts, body, self.bound) {
            QuantifierRange::Instance => None,
            QuantifierRange::Widened(sizes) => Some(sizes),
            QuantifierRange::Empty => return,
        };
        let outer = self.bound.len();
        self.bound.resize(outer + sorts.len(), 0);
        while visit(self) {
            let size = |variable: usize| match &widened {
                Some(sizes) => sizes[sorts[variable].0 as usize],
                None => self.values.size(sorts[variable]),
            };
            if !advance(&mut self.bound[outer..], size) {
                break;
            }
        }
        self.bound.truncate(outer);
    }
}
