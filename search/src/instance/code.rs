//! Terms, annotated with what their values depend on.

use kernel::{Op, Sort, Tense, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::tuning;

pub(super) struct Instruction {
    pub op: Op,
    /// Positions in the [`Code`].
    pub args: Vec<u32>,
    pub sort: Sort,
    pub rigid: bool,
    /// A bit for each `Param` in it. The last bit stands for all the later ones too.
    pub params: u64,
    /// Whether its values are worth remembering. That bounds the work on a shared term.
    pub remember: bool,
    loose: Vec<(u32, Sort)>,
    cost: u32,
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
        match &node.op {
            Op::Param(index, _) => params |= 1 << (*index).min(63),
            Op::Bound(index, sort) => loose.push((*index, *sort)),
            Op::Forall(sorts) => {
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
