//! The value of a term in a finite structure.

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::structure::{World, advance, tuples};
use crate::base::trace::State;

/// Keep one for many evaluations. It serves one table of terms, which must not be truncated.
#[derive(Default)]
pub(crate) struct Evaluator {
    code: Code,
    known: FxHashMap<(u32, u64), u32>,
    bound: Vec<u32>,
}

impl Evaluator {
    /// The element that a closed term denotes; `false` is 0 and `true` is 1.
    pub fn value(&mut self, terms: &Terms, term: Term, world: World) -> u32 {
        let position = self.code.compile(terms, term);
        self.known.clear();
        Evaluation { code: &self.code, known: &mut self.known, bound: &mut self.bound, world }.value(position)
    }

    pub fn holds(&mut self, terms: &Terms, formula: Term, world: World) -> bool {
        self.value(terms, formula, world) == 1
    }

    /// The term's value at each tuple of values for the `Param`s numbered from `first`.
    pub fn table(
        &mut self,
        terms: &Terms,
        term: Term,
        world: World,
        first: usize,
        sorts: &[Sort],
    ) -> Vec<u32> {
        let mut params = world.params.clone();
        let at = |tuple: Vec<u32>| {
            params.extend((first as u32..).zip(tuple));
            self.value(terms, term, World { params: &params, ..world })
        };
        tuples(world.sizes, sorts).map(at).collect()
    }
}

struct Evaluation<'a> {
    code: &'a Code,
    known: &'a mut FxHashMap<(u32, u64), u32>,
    bound: &'a mut Vec<u32>,
    world: World<'a>,
}

impl Evaluation<'_> {
    fn value(&mut self, position: u32) -> u32 {
        let instruction = &self.code.instructions[position as usize];
        let key = if instruction.remember { instruction.key(self.world.sizes, self.bound) } else { None };
        let Some(key) = key else { return self.compute(instruction) };
        if let Some(&value) = self.known.get(&(position, key)) {
            return value;
        }
        let value = self.compute(instruction);
        self.known.insert((position, key), value);
        value
    }

    fn compute(&mut self, Instruction { op, args, .. }: &Instruction) -> u32 {
        match op {
            Op::Bound(index, _) => self.bound[self.bound.len() - 1 - *index as usize],
            Op::Param(index, _) => self.world.params.get(index).copied().unwrap_or(0),
            Op::Value(_, index) => *index,
            Op::Now(symbol) => self.apply(self.world.now, symbol.0, args),
            Op::Next(symbol) => self.apply(self.world.next, symbol.0, args),
            Op::Not => 1 - self.value(args[0]),
            Op::And => args.iter().all(|&arg| self.value(arg) == 1).into(),
            Op::Or => args.iter().any(|&arg| self.value(arg) == 1).into(),
            Op::Eq => (self.value(args[0]) == self.value(args[1])).into(),
            Op::Ite => {
                let branch = if self.value(args[0]) == 1 { args[1] } else { args[2] };
                self.value(branch)
            }
            Op::Forall(sorts) => self.forall(sorts, args[0]).into(),
        }
    }

    fn apply(&mut self, state: &State, symbol: u32, args: &[u32]) -> u32 {
        let mut index = 0;
        for &arg in args {
            let size = self.world.sizes[self.code.instructions[arg as usize].sort.0 as usize];
            index = index * size as usize + self.value(arg) as usize;
        }
        state.tables[symbol as usize][index]
    }

    fn forall(&mut self, sorts: &[Sort], body: u32) -> bool {
        let (outer, sizes) = (self.bound.len(), self.world.sizes);
        self.bound.resize(outer + sorts.len(), 0);
        let mut holds = self.value(body) == 1;
        while holds && advance(&mut self.bound[outer..], |position| sizes[sorts[position].0 as usize]) {
            holds = self.value(body) == 1;
        }
        self.bound.truncate(outer);
        holds
    }
}
