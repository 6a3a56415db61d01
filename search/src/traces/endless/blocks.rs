//! The infinite structure that a trace with blocks stands for, and the exact values of formulas in it.
//!
//! Each block becomes a copy of ℕ, ℤ or ℚ. A symbol has the value that its table gives for the blocks, except within one:
//!
//! - an immutable binary relation holds of two different elements of a block if the first is the smaller;
//! - a function into a block gives its first argument that lies there, or else the block's 0. In ℕ and ℤ, an immutable
//!   unary function gives the element after its argument.
//!
//! Immutable symbols are read in the first state, so they cannot change. A quantifier needs to try only finitely many
//! elements of a block. Call 0 and the elements that are in scope the *anchors*. In ℚ, an automorphism that fixes the anchors
//! takes any element to any other in the same gap between them. In ℕ and ℤ, a formula with r nested variables and d nested
//! functions cannot tell apart distances of (d + 1)·2ʳ or more, by the Ehrenfeucht–Fraïssé game on linear orders.

use std::ops::Range;

use kernel::{Op, Sort, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::trace::Trace;
use crate::base::tuning;
use crate::base::work;

/// The distance from the outermost anchor to the next element of ℚ. It can be halved this many times.
const HALVINGS: u32 = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BlockOrder {
    Naturals,
    Integers,
    Rationals,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Element {
    sort: Sort,
    /// The element of the finite instance.
    number: u32,
    /// Its place in that block, and otherwise 0.
    offset: i64,
}

impl Element {
    fn of(sort: Sort, number: u32) -> Element {
        Element { sort, number, offset: 0 }
    }

    fn truth(holds: bool) -> Element {
        Element::of(Sort::BOOL, holds.into())
    }

    fn is_beside(self, other: Element) -> bool {
        self.sort == other.sort && self.number == other.number
    }
}

/// How deeply a term nests what can tell distances within a block.
#[derive(Clone, Copy, Default)]
struct Nesting {
    variables: u32,
    functions: u32,
}

/// What a quantifier's variables are added to.
#[derive(Clone, Copy)]
enum Scope {
    Params,
    Bound,
}

/// Each answer is `None` if it takes too much work.
pub(super) struct Expansion<'a> {
    terms: &'a Terms,
    trace: &'a Trace,
    blocks: &'a [(Sort, u32)],
    order: BlockOrder,
    nestings: FxHashMap<Term, Nesting>,
    evaluations: u64,
    time: usize,
    /// The values of the `Param`s. One that is given gets its sort where it is read, and its offset is an anchor anyway.
    params: Vec<Element>,
    /// The values of the quantified variables, innermost last.
    bound: Vec<Element>,
}

type Test<'t, 'a> = &'t dyn Fn(&mut Expansion<'a>) -> Option<bool>;

impl<'a> Expansion<'a> {
    pub fn new(
        terms: &'a Terms,
        trace: &'a Trace,
        blocks: &'a [(Sort, u32)],
        order: BlockOrder,
    ) -> Expansion<'a> {
        Expansion {
            terms,
            trace,
            blocks,
            order,
            nestings: FxHashMap::default(),
            evaluations: 0,
            time: 0,
            params: Vec::new(),
            bound: Vec::new(),
        }
    }

    /// An argument that is a block stands for its 0.
    pub fn holds(&mut self, formula: Term, time: usize, args: &[u32]) -> Option<bool> {
        self.recurs(formula, time..time + 1, args, &[])
    }

    /// Whether for all values of further `Param`s with these sorts, the formula holds at one of the times.
    pub fn recurs(
        &mut self,
        formula: Term,
        times: Range<usize>,
        args: &[u32],
        sorts: &[Sort],
    ) -> Option<bool> {
        self.params = args.iter().map(|&number| Element::of(Sort::BOOL, number)).collect();
        self.bound.clear();
        let nesting = self.nesting(formula);
        self.for_all(sorts, Scope::Params, nesting, &|expansion| {
            for time in times.clone() {
                expansion.time = time;
                if expansion.is_true(formula)? {
                    return Some(true);
                }
            }
            Some(false)
        })
    }

    fn is_true(&mut self, formula: Term) -> Option<bool> {
        Some(self.value(formula)?.number == 1)
    }

    fn value(&mut self, term: Term) -> Option<Element> {
        self.evaluations += 1;
        if self.evaluations > tuning().block_evaluations {
            return None;
        }
        let node = self.terms.node(term);
        let args = &node.args;
        Some(match node.op {
            Op::Bound(index, _) => self.bound[self.bound.len() - 1 - index as usize],
            Op::Param(index, sort) => Element { sort, ..*self.params.get(index as usize)? },
            Op::Value(sort, number) => Element::of(sort, number),
            Op::Now(symbol) => self.application(symbol, self.time, args)?,
            Op::Next(symbol) if self.time + 1 < self.trace.states.len() => {
                self.application(symbol, self.time + 1, args)?
            }
            Op::Next(symbol) => self.application(symbol, self.trace.loops_to?, args)?,
            Op::Not => Element::truth(!self.is_true(args[0])?),
            Op::And => Element::truth(!self.has_value(args, false)?),
            Op::Or => Element::truth(self.has_value(args, true)?),
            Op::Eq => Element::truth(self.value(args[0])? == self.value(args[1])?),
            Op::Ite => {
                let branch = if self.is_true(args[0])? { args[1] } else { args[2] };
                self.value(branch)?
            }
            Op::Forall(ref sorts) => {
                let nesting = self.nesting(args[0]);
                Element::truth(
                    self.for_all(sorts, Scope::Bound, nesting, &|expansion| expansion.is_true(args[0]))?,
                )
            }
            Op::Number(_) | Op::Add | Op::Multiply(_) | Op::Divide(_) | Op::AtMost | Op::Sum(_) => {
                return None;
            }
        })
    }

    fn has_value(&mut self, formulas: &[Term], wanted: bool) -> Option<bool> {
        for &formula in formulas {
            if self.is_true(formula)? == wanted {
                return Some(true);
            }
        }
        Some(false)
    }

    fn application(&mut self, symbol: Symbol, time: usize, args: &[Term]) -> Option<Element> {
        let decl = &self.terms.symbols()[symbol.0 as usize];
        let args = args.iter().map(|&arg| self.value(arg)).collect::<Option<Vec<_>>>()?;
        if let [left, right] = args[..]
            && !decl.mutable
            && decl.result == Sort::BOOL
            && left.is_beside(right)
            && left != right
        {
            return Some(Element::truth(left.offset < right.offset));
        }
        let size = |arg: &Element| self.trace.sizes[arg.sort.0 as usize] as usize;
        let row = args.iter().fold(0, |row, arg| row * size(arg) + arg.number as usize);
        let state = &self.trace.states[if decl.mutable { time } else { 0 }];
        let mut value = Element::of(decl.result, *state.tables.get(symbol.0 as usize)?.get(row)?);
        if self.blocks.contains(&(value.sort, value.number))
            && let Some(arg) = args.iter().find(|arg| arg.is_beside(value))
        {
            let is_successor = !decl.mutable && args.len() == 1 && self.order != BlockOrder::Rationals;
            value.offset = arg.offset + i64::from(is_successor);
        }
        Some(value)
    }

    /// `inner` is the nesting of what the test evaluates.
    fn for_all(&mut self, sorts: &[Sort], scope: Scope, inner: Nesting, test: Test<'_, 'a>) -> Option<bool> {
        let Some((&sort, rest)) = sorts.split_first() else { return test(self) };
        let nesting = Nesting { variables: inner.variables + self.with_blocks(rest), ..inner };
        for number in 0..self.trace.sizes[sort.0 as usize] {
            for offset in self.offsets(Element::of(sort, number), nesting)? {
                self.variables(scope).push(Element { sort, number, offset });
                let holds = self.for_all(rest, scope, inner, test);
                self.variables(scope).pop();
                if !holds? {
                    return Some(false);
                }
            }
        }
        Some(true)
    }

    fn variables(&mut self, scope: Scope) -> &mut Vec<Element> {
        match scope {
            Scope::Params => &mut self.params,
            Scope::Bound => &mut self.bound,
        }
    }

    /// Enough places in a block to stand for all, in a formula with this nesting.
    fn offsets(&self, block: Element, nesting: Nesting) -> Option<Vec<i64>> {
        if !self.blocks.contains(&(block.sort, block.number)) {
            return Some(vec![0]);
        }
        let in_scope = self.params.iter().chain(&self.bound).filter(|element| element.is_beside(block));
        let mut anchors: Vec<i64> = in_scope.map(|element| element.offset).chain([0]).collect();
        anchors.sort_unstable();
        anchors.dedup();
        let least = anchors[0];
        let greatest = anchors[anchors.len() - 1];
        if self.order == BlockOrder::Rationals {
            let mut offsets = vec![least - (1 << HALVINGS), greatest + (1 << HALVINGS)];
            for pair in anchors.windows(2) {
                if pair[1] - pair[0] < 2 {
                    return None;
                }
                offsets.push(pair[0].midpoint(pair[1]));
            }
            return Some([anchors, offsets].concat());
        }
        let distance = 2i64.checked_pow(nesting.variables)?.checked_mul(i64::from(nesting.functions) + 1)?;
        if distance > tuning().block_evaluations.isqrt() as i64 {
            return None;
        }
        let first = if self.order == BlockOrder::Naturals { 0 } else { least - distance };
        Some((first..=greatest + distance).collect())
    }

    /// How many of the sorts have a block.
    fn with_blocks(&self, sorts: &[Sort]) -> u32 {
        sorts.iter().filter(|&&sort| self.blocks.iter().any(|&(own, _)| own == sort)).count() as u32
    }

    fn nesting(&mut self, term: Term) -> Nesting {
        if let Some(&known) = self.nestings.get(&term) {
            return known;
        }
        let node = self.terms.node(term);
        let mut nesting = Nesting::default();
        for &arg in &node.args {
            let inner = self.nesting(arg);
            nesting.variables = nesting.variables.max(inner.variables);
            nesting.functions = nesting.functions.max(inner.functions);
        }
        match &node.op {
            Op::Forall(sorts) => nesting.variables += self.with_blocks(sorts),
            Op::Now(_) | Op::Next(_) if !node.args.is_empty() => {
                nesting.functions += self.with_blocks(&[self.terms.sort(term)]);
            }
            _ => {}
        }
        self.nestings.insert(term, nesting);
        nesting
    }
}

impl Drop for Expansion<'_> {
    fn drop(&mut self) {
        work::spend(self.evaluations / 4);
    }
}
