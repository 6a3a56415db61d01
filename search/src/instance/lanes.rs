//! Evaluates many formulas at up to 64 tuples at once, one tuple in each bit of a word.

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::structure::{World, advance, count, tuples};
use crate::base::cap::Cap;
use crate::base::trace::State;

const WIDTH: usize = 64;
/// The tuples are the bits of a word, so it cannot be tuned.
const LANE_TUPLES: Cap = Cap { name: "lane_tuples", limit: WIDTH };

#[derive(Clone, Copy)]
enum Lane {
    Same(u32),
    Truths(u64),
    Elements([u8; WIDTH]),
}

impl Lane {
    fn at(&self, lane: usize) -> usize {
        match self {
            Lane::Same(value) => *value as usize,
            Lane::Truths(mask) => (mask >> lane & 1) as usize,
            Lane::Elements(elements) => elements[lane] as usize,
        }
    }
}

/// Formulas whose `Param`s from `first` on range over the tuples of `sorts`.
pub(crate) struct Lanes {
    code: Code,
    formulas: Vec<u32>,
    first: usize,
    sorts: Vec<Sort>,
    closed: Vec<Option<Lane>>,
}

/// The word with one bit for each of `width` tuples.
pub(crate) fn all_lanes(width: usize) -> u64 {
    if width >= WIDTH { u64::MAX } else { (1 << width) - 1 }
}

/// The positions of the set bits, lowest first.
pub(crate) fn ones(mask: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

impl Lanes {
    pub fn new(
        terms: &Terms,
        formulas: impl IntoIterator<Item = Term>,
        first: usize,
        sorts: &[Sort],
    ) -> Lanes {
        let mut code = Code::default();
        let formulas = formulas.into_iter().map(|formula| code.compile(terms, formula)).collect();
        Lanes { code, formulas, first, sorts: sorts.to_vec(), closed: Vec::new() }
    }

    /// The number of tuples; 0 if they do not fit in a word.
    pub fn width(&self, sizes: &[u32]) -> usize {
        let width = count(sizes, &self.sorts);
        if LANE_TUPLES.admits(width) && sizes.iter().all(|&size| size <= 256) { width } else { 0 }
    }

    /// For each formula, the tuples at which it holds, in the order of a table.
    pub fn masks(&mut self, world: World) -> Vec<u64> {
        let width = self.width(world.sizes);
        if width == 0 {
            return vec![0; self.formulas.len()];
        }
        let mut variables = vec![[0; WIDTH]; self.sorts.len()];
        for (lane, tuple) in tuples(world.sizes, &self.sorts).enumerate() {
            variables.iter_mut().zip(tuple).for_each(|(variable, element)| variable[lane] = element as u8);
        }
        self.closed.clear();
        self.closed.resize(self.code.instructions.len(), None);
        let mut sweep = Sweep {
            code: &self.code,
            world,
            width,
            first: self.first,
            variables,
            closed: &mut self.closed,
            open: FxHashMap::default(),
            bound: Vec::new(),
        };
        self.formulas.iter().map(|&formula| sweep.mask(formula)).collect()
    }
}

struct Sweep<'a> {
    code: &'a Code,
    world: World<'a>,
    width: usize,
    first: usize,
    variables: Vec<[u8; WIDTH]>,
    /// Values already computed, of terms without and with quantified variables.
    closed: &'a mut [Option<Lane>],
    open: FxHashMap<(u32, u64), Lane>,
    bound: Vec<u32>,
}

impl Sweep<'_> {
    fn mask(&mut self, position: u32) -> u64 {
        match self.value(position) {
            Lane::Same(truth) => all_lanes(self.width) * u64::from(truth),
            Lane::Truths(mask) => mask,
            lanes => self.truths(|lane| lanes.at(lane) == 1),
        }
    }

    fn truths(&self, holds: impl Fn(usize) -> bool) -> u64 {
        (0..self.width).fold(0, |mask, lane| mask | u64::from(holds(lane)) << lane)
    }

    fn each(&self, sort: Sort, element: impl Fn(usize) -> usize) -> Lane {
        if sort == Sort::BOOL {
            return Lane::Truths(self.truths(|lane| element(lane) == 1));
        }
        let mut elements = [0; WIDTH];
        (0..self.width).for_each(|lane| elements[lane] = element(lane) as u8);
        Lane::Elements(elements)
    }

    fn value(&mut self, position: u32) -> Lane {
        let instruction = &self.code.instructions[position as usize];
        if instruction.is_closed() {
            let value = self.closed[position as usize].unwrap_or_else(|| self.compute(instruction));
            self.closed[position as usize] = Some(value);
            return value;
        }
        let key = if instruction.remember { instruction.key(self.world.sizes, &self.bound) } else { None };
        let Some(key) = key else { return self.compute(instruction) };
        if let Some(&value) = self.open.get(&(position, key)) {
            return value;
        }
        let value = self.compute(instruction);
        self.open.insert((position, key), value);
        value
    }

    fn compute(&mut self, instruction: &Instruction) -> Lane {
        let args = &instruction.args;
        let all = all_lanes(self.width);
        match &instruction.op {
            Op::Bound(index, _) => Lane::Same(self.bound[self.bound.len() - 1 - *index as usize]),
            Op::Param(index, _) => match self.variables.get((*index as usize).wrapping_sub(self.first)) {
                Some(&elements) => Lane::Elements(elements),
                None => Lane::Same(self.world.params.get(index).copied().unwrap_or(0)),
            },
            Op::Value(_, index) => Lane::Same(*index),
            Op::Now(symbol) => self.apply(self.world.now, symbol.0, instruction),
            Op::Next(symbol) => self.apply(self.world.next, symbol.0, instruction),
            Op::Not => Lane::Truths(all ^ self.mask(args[0])),
            Op::And => Lane::Truths(
                args.iter().fold(all, |mask, &arg| if mask == 0 { 0 } else { mask & self.mask(arg) }),
            ),
            Op::Or => Lane::Truths(
                args.iter().fold(0, |mask, &arg| if mask == all { all } else { mask | self.mask(arg) }),
            ),
            Op::Eq => match (self.value(args[0]), self.value(args[1])) {
                (Lane::Same(left), Lane::Same(right)) => Lane::Same((left == right).into()),
                (left, right) => Lane::Truths(self.truths(|lane| left.at(lane) == right.at(lane))),
            },
            Op::Ite => match self.mask(args[0]) {
                0 => self.value(args[2]),
                condition if condition == all => self.value(args[1]),
                condition => {
                    let branches = [self.value(args[2]), self.value(args[1])];
                    self.each(instruction.sort, |lane| branches[(condition >> lane & 1) as usize].at(lane))
                }
            },
            Op::Forall(sorts) => {
                let outer = self.bound.len();
                let sizes = self.world.sizes;
                self.bound.resize(outer + sorts.len(), 0);
                let mut mask = self.mask(args[0]);
                while mask != 0
                    && advance(&mut self.bound[outer..], |position| sizes[sorts[position].0 as usize])
                {
                    mask &= self.mask(args[0]);
                }
                self.bound.truncate(outer);
                Lane::Truths(mask)
            }
        }
    }

    fn apply(&mut self, state: &State, symbol: u32, instruction: &Instruction) -> Lane {
        let table = &state.tables[symbol as usize];
        // A lane's cell is `shared` plus its own offset.
        let mut shared = 0;
        let mut stride = 1;
        let mut offsets = None;
        for &arg in instruction.args.iter().rev() {
            match self.value(arg) {
                Lane::Same(element) => shared += stride * element as usize,
                lanes => {
                    let offsets = &mut offsets.get_or_insert([0u32; WIDTH])[..self.width];
                    (0..).zip(offsets).for_each(|(lane, offset)| *offset += (stride * lanes.at(lane)) as u32);
                }
            }
            stride *= self.world.sizes[self.code.instructions[arg as usize].sort.0 as usize] as usize;
        }
        match offsets {
            None => Lane::Same(table[shared]),
            Some(offsets) => {
                self.each(instruction.sort, |lane| table[shared + offsets[lane] as usize] as usize)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Lanes, ones};
    use crate::instance::fixtures::{NODE, random_step, ranking};
    use crate::instance::{Evaluator, Random};

    #[test]
    fn lanes_agree_with_the_evaluator() {
        let formulas = [
            "link(x, ptr(y)) <-> hue(ptr(x)) = hue(at)",
            "exists z: node. link(x, z) & forall w: node. lt(w, z) -> ptr(w) != y",
            "(if on(x) then ptr(y) else h) = (if on(at) then x else ptr(ptr(x)))",
            "forall c: colour. hue(x) = c | hue(y) = c | c = blue",
        ];
        let mut random = Random::new(2);
        for text in formulas {
            let (terms, rank) = ranking(&format!("dompw[x: node, y: node](bin({text}))"));
            let kernel::Constructor::Bin { formula } = rank.flatten().unwrap()[1] else {
                panic!("not a bin")
            };
            let mut lanes = Lanes::new(&terms, [formula], 1, &[NODE; 2]);
            let mut true_somewhere = false;
            for _ in 0..100 {
                let step = random_step(&terms, &mut random);
                let table = Evaluator::default().table(&terms, formula, step.world(), 1, &[NODE; 2]);
                let expected: Vec<usize> = (0..table.len()).filter(|&tuple| table[tuple] == 1).collect();
                assert_eq!(ones(lanes.masks(step.world())[0]).collect::<Vec<_>>(), expected, "{text}");
                true_somewhere |= !expected.is_empty();
            }
            assert!(true_somewhere, "{text}");
        }
    }
}
