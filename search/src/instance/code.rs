//! Terms, annotated with what their values depend on.

use kernel::{Op, Sort, Tense, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::tuning;

pub(super) struct Instruction {
    pub op: Op,
    /// Positions in the [`Code`].
    pub args: Vec<u32>,
    pub sort: Sort,
    pub is_integer: bool,
    pub extent: Extent,
    pub rigid: bool,
    /// A bit for each `Param` in it. The last bit stands for all the later ones too.
    pub params: u64,
    /// Whether its values are worth remembering. That bounds the work on a shared term.
    pub remember: bool,
    loose: Vec<(u32, Sort)>,
    cost: u32,
}

/// How far from 0 a term can tell integers apart: so many times the size of those that it reads, and so much more.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    times: u32,
    more: u32,
}

impl Extent {
    /// The terms that a sum is taken to have.
    const TERMS: u32 = 6;

    pub fn beyond(self, size: u64) -> u64 {
        size.saturating_mul(self.times.into()).saturating_add(self.more.into())
    }

    fn of(terms: &Terms, term: Term, parts: impl Iterator<Item = Extent>) -> Extent {
        let node = terms.node(term);
        let size = |number: i64| number.unsigned_abs().try_into().unwrap_or(u32::MAX);
        let adds = matches!(node.op, Op::Add | Op::AtMost)
            || node.op == Op::Eq && terms.sort(node.args[0]) != Sort::BOOL;
        let join = if adds { u32::saturating_add } else { u32::max };
        let whole = parts.fold(Extent::default(), |whole, part| Extent {
            times: join(whole.times, part.times),
            more: join(whole.more, part.more),
        });
        let scaled = |factor: u32| Extent {
            times: whole.times.saturating_mul(factor),
            more: whole.more.saturating_mul(factor),
        };
        match node.op {
            Op::Number(number) => Extent { times: 0, more: size(number) },
            Op::Multiply(factor) => scaled(size(factor)),
            Op::Divide(divisor) => Extent { more: whole.more.saturating_add(size(divisor)), ..whole },
            Op::Sum(_) => scaled(Extent::TERMS),
            Op::Now(_) | Op::Next(_) | Op::Param(..) | Op::Bound(..)
                if terms.int() == Some(terms.sort(term)) =>
            {
                Extent { times: whole.times.max(1), ..whole }
            }
            _ => whole,
        }
    }
}

impl Instruction {
    pub fn is_closed(&self) -> bool {
        self.loose.is_empty()
    }

    /// A number for the values of the quantified variables that the term uses, if it fits.
    pub fn key(&self, sizes: &[u32], bound: &[u32]) -> Option<u64> {
        self.loose.iter().try_fold(0u64, |key, &(index, sort)| {
            let value = bound[bound.len() - 1 - index as usize];
            key.checked_mul(sizes[sort.0 as usize].into())?.checked_add(value.into())
        })
    }
}

/// Serves one table of terms, which may grow meanwhile but must not be truncated.
#[derive(Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    positions: FxHashMap<Term, u32>,
}

impl Code {
    pub fn compile(&mut self, terms: &Terms, term: Term) -> u32 {
        if let Some(&position) = self.positions.get(&term) {
            return position;
        }
        let node = terms.node(term);
        let args: Vec<u32> = node.args.iter().map(|&arg| self.compile(terms, arg)).collect();
        let parts = || args.iter().map(|&arg| &self.instructions[arg as usize]);
        let mut loose: Vec<_> = parts().flat_map(|part| part.loose.iter().copied()).collect();
        let mut cost = 1 + parts().map(|part| if part.remember { 2 } else { part.cost }).sum::<u32>();
        let cheap = tuning().cached_term_size;
        let mut params = parts().fold(0, |params, part| params | part.params);
        let extent = Extent::of(terms, term, parts().map(|part| part.extent));
        match &node.op {
            Op::Param(index, _) => params |= 1 << (*index).min(63),
            Op::Bound(index, sort) => loose.push((*index, *sort)),
            Op::Forall(sorts) | Op::Sum(sorts) => {
                let width = sorts.len() as u32;
                loose.retain(|&(index, _)| index >= width);
                loose.iter_mut().for_each(|(index, _)| *index -= width);
                cost += cheap;
            }
            _ => {}
        }
        loose.sort_unstable();
        loose.dedup();
        self.instructions.push(Instruction {
            op: node.op.clone(),
            args,
            sort: terms.sort(term),
            is_integer: terms.int() == Some(terms.sort(term)),
            extent,
            rigid: terms.tense(term) == Tense::Rigid,
            params,
            remember: cost > cheap,
            loose,
            cost,
        });
        let position = self.instructions.len() as u32 - 1;
        self.positions.insert(term, position);
        position
    }
}
