//! The value of a term in a finite structure.

use std::borrow::Cow;

use kernel::{Op, Sort, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::naturals::{Natural, naturals};
use super::structure::{World, advance};
use crate::base::trace::State;

/// Keep one for many evaluations. It serves one table of terms, which must not be truncated.
#[derive(Default)]
pub(crate) struct Evaluator {
    code: Code,
    known: FxHashMap<(u32, u64), u32>,
    bound: Vec<u32>,
    /// The sorts that are read as all of ℕ.
    naturals: Vec<Natural>,
}

impl Evaluator {
    /// One that reads the window of a natural sort as a structure over all the numbers.
    pub fn exact(terms: &Terms) -> Evaluator {
        Evaluator { naturals: naturals(terms), ..Evaluator::default() }
    }

    /// The sizes up to which the variables of a formula's scope must range, for it to show all that it can.
    pub fn horizon(&mut self, terms: &Terms, formula: Term, sizes: &[u32], variables: usize) -> Vec<u32> {
        let position = self.code.compile(terms, formula);
        let mut horizon = sizes.to_vec();
        for &natural in &self.naturals {
            horizon[natural.sort.0 as usize] += variables as u32 * resolution(&self.code, natural, position);
        }
        horizon
    }

    /// The element that a closed term denotes; `false` is 0 and `true` is 1.
    pub fn value(&mut self, terms: &Terms, term: Term, world: World) -> u32 {
        let position = self.code.compile(terms, term);
        self.at(position, world)
    }

    fn at(&mut self, position: u32, world: World) -> u32 {
        self.known.clear();
        let Evaluator { code, known, bound, naturals } = self;
        Evaluation { code, known, bound, naturals, world }.value(position)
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
        let position = self.code.compile(terms, term);
        let mut params = world.params.clone();
        let mentioned = self.code.instructions[position as usize].params;
        let used: Vec<usize> =
            (0..sorts.len()).filter(|place| mentioned >> (first + place).min(63) & 1 == 1).collect();
        let size = |place: usize| world.sizes[sorts[place].0 as usize];
        // It is evaluated once for each tuple of the variables that it has.
        let mut known = vec![None; used.iter().map(|&place| size(place) as usize).product()];
        let mut tuple = vec![0; sorts.len()];
        let mut table = Vec::new();
        loop {
            let key = used.iter().fold(0, |key, &place| key * size(place) as usize + tuple[place] as usize);
            table.push(*known[key].get_or_insert_with(|| {
                params.extend(used.iter().map(|&place| ((first + place) as u32, tuple[place])));
                self.at(position, World { params: &params, ..world })
            }));
            if !advance(&mut tuple, size) {
                return table;
            }
        }
    }
}

/// A distance from which on a term cannot tell how far apart two numbers beyond the window are. Each
/// variable that it quantifies may be put between the two, and so divides a gap.
fn resolution(code: &Code, natural: Natural, position: u32) -> u32 {
    let mut all: Vec<u32> = Vec::new();
    for Instruction { op, args, .. } in &code.instructions[..=position as usize] {
        let inner = args.iter().map(|&arg| all[arg as usize]).max().unwrap_or(2);
        all.push(match op {
            Op::Now(symbol) if *symbol == natural.symbols.successor => inner + 1,
            Op::Forall(sorts) => {
                inner.saturating_mul(1 + sorts.iter().filter(|&&sort| sort == natural.sort).count() as u32)
            }
            _ => inner,
        });
    }
    all[position as usize]
}

struct Evaluation<'a> {
    code: &'a Code,
    known: &'a mut FxHashMap<(u32, u64), u32>,
    bound: &'a mut Vec<u32>,
    naturals: &'a [Natural],
    world: World<'a>,
}

impl Evaluation<'_> {
    fn value(&mut self, position: u32) -> u32 {
        let instruction = &self.code.instructions[position as usize];
        let is_kept = instruction.remember && (self.naturals.is_empty() || instruction.is_closed());
        let key = if is_kept { instruction.key(self.world.sizes, self.bound) } else { None };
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
        if let Some(builtin) =
            self.naturals.iter().find_map(|natural| natural.symbols.builtin(Symbol(symbol)))
        {
            let values: Vec<u32> = args.iter().map(|&arg| self.value(arg)).collect();
            return builtin.value(&values);
        }
        let mut index = 0;
        for &arg in args {
            let size = self.world.sizes[self.code.instructions[arg as usize].sort.0 as usize];
            index = index * size as usize + self.value(arg).min(size - 1) as usize;
        }
        state.tables[symbol as usize][index]
    }

    fn forall(&mut self, sorts: &[Sort], body: u32) -> bool {
        let outer = self.bound.len();
        let mut sizes = Cow::Borrowed(self.world.sizes);
        for &natural in self.naturals.iter().filter(|natural| sorts.contains(&natural.sort)) {
            let named = self.bound.iter().chain(self.world.params.values()).copied().max().unwrap_or(0);
            let size = &mut sizes.to_mut()[natural.sort.0 as usize];
            *size = (*size).max(named + 1) + sorts.len() as u32 * resolution(self.code, natural, body);
        }
        self.bound.resize(outer + sorts.len(), 0);
        let mut holds = self.value(body) == 1;
        while holds && advance(&mut self.bound[outer..], |position| sizes[sorts[position].0 as usize]) {
            holds = self.value(body) == 1;
        }
        self.bound.truncate(outer);
        holds
    }
}
