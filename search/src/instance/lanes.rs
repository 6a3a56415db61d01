//! Evaluates many formulas at up to 64 tuples at once, one tuple in each bit of a word.

use kernel::{Sort, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::interpreter::{Interpreter, Operation, QuantifierRange, Relation, Side, Values};
use super::structure::{World, count, tuples};
use crate::base::cap::Cap;
use crate::base::trace::{element_for, integer};
use crate::base::work;

const WIDTH: usize = 64;
/// The tuples are the bits of a word, so it cannot be tuned.
const LANE_TUPLES: Cap = Cap { name: "lane_tuples", limit: WIDTH };

#[derive(Clone, Copy)]
enum Lane {
    Same(u32),
    Truths(u64),
    Elements([u8; WIDTH]),
    /// Integers that have been calculated, by their place in a list.
    Numbers(usize),
}

impl Lane {
    /// The element in a lane. Calculated integers have none.
    fn at(&self, lane: usize) -> usize {
        match self {
            Lane::Same(value) => *value as usize,
            Lane::Truths(mask) => (mask >> lane & 1) as usize,
            Lane::Elements(elements) => elements[lane] as usize,
            Lane::Numbers(_) => 0,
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
        work::spend(self.code.instructions.len() as u64 * 3 / 4);
        self.closed.clear();
        self.closed.resize(self.code.instructions.len(), None);
        let all = all_lanes(width);
        let values = LaneValues {
            world,
            width,
            all,
            first: self.first,
            variables,
            closed: &mut self.closed,
            open: FxHashMap::default(),
            numbers: Vec::new(),
        };
        let mut interpreter = Interpreter { code: &self.code, values, bound: &mut Vec::new() };
        self.formulas.iter().map(|&formula| interpreter.truth(formula) & all).collect()
    }
}

/// Each term denotes an element in each lane. The bits of a word beyond the lanes mean nothing.
struct LaneValues<'a> {
    world: World<'a>,
    width: usize,
    /// A bit for each lane.
    all: u64,
    first: usize,
    variables: Vec<[u8; WIDTH]>,
    /// Values already computed, of terms without and with quantified variables.
    closed: &'a mut [Option<Lane>],
    open: FxHashMap<(u32, u64), Lane>,
    /// A number for each lane, one list after another.
    numbers: Vec<i64>,
}

enum LaneKey {
    Closed(u32),
    Open(u32, u64),
}

/// A lane reads the cell at `shared` plus its own offset.
struct LaneLookup<'a> {
    cells: &'a [u32],
    shared: usize,
    offsets: Option<[u32; WIDTH]>,
    /// The number of cells that the arguments so far leave possible.
    stride: u32,
}

impl LaneValues<'_> {
    fn truths(&self, holds: impl Fn(usize) -> bool) -> u64 {
        (0..self.width).fold(0, |mask, lane| mask | u64::from(holds(lane)) << lane)
    }

    fn number_at(&self, value: &Lane, lane: usize) -> i64 {
        match *value {
            Lane::Numbers(first) => self.numbers[first + lane],
            _ => integer(value.at(lane) as u64),
        }
    }

    fn each_number(&mut self, number: impl Fn(&Self, usize) -> i64) -> Lane {
        let first = self.numbers.len();
        for lane in 0..self.width {
            self.numbers.push(number(self, lane));
        }
        Lane::Numbers(first)
    }

    fn each(&self, sort: Sort, element: impl Fn(usize) -> usize) -> Lane {
        if sort == Sort::BOOL {
            return Lane::Truths(self.truths(|lane| element(lane) == 1));
        }
        let mut elements = [0; WIDTH];
        (0..self.width).for_each(|lane| elements[lane] = element(lane) as u8);
        Lane::Elements(elements)
    }
}

impl<'a> Values for LaneValues<'a> {
    type Value = Lane;
    type Truth = u64;
    type Conjuncts = u64;
    type Lookup = LaneLookup<'a>;
    type Key = LaneKey;

    #[inline]
    fn size(&self, sort: Sort) -> u32 {
        self.world.sizes[sort.0 as usize]
    }

    fn element(&self, element: u32) -> Lane {
        Lane::Same(element)
    }

    fn param(&mut self, index: u32, _: Sort) -> Lane {
        match self.variables.get((index as usize).wrapping_sub(self.first)) {
            Some(&elements) => Lane::Elements(elements),
            None => Lane::Same(self.world.params.get(&index).copied().unwrap_or(0)),
        }
    }

    #[inline]
    fn truth(&self, formula: Lane) -> u64 {
        match formula {
            Lane::Same(truth) => self.all * u64::from(truth),
            Lane::Truths(mask) => mask,
            Lane::Elements(_) | Lane::Numbers(_) => self.truths(|lane| formula.at(lane) == 1),
        }
    }

    fn formula(&self, truth: u64) -> Lane {
        Lane::Truths(truth)
    }

    fn decided(&self, truth: u64) -> Option<bool> {
        match truth & self.all {
            0 => Some(false),
            lanes if lanes == self.all => Some(true),
            _ => None,
        }
    }

    fn no_conjuncts(&self) -> u64 {
        self.all
    }

    fn conjoin(&self, conjuncts: &mut u64, conjunct: u64) -> bool {
        *conjuncts &= conjunct;
        *conjuncts != 0
    }

    fn conjunction(&mut self, conjuncts: u64) -> u64 {
        conjuncts
    }

    fn equal(&mut self, left: Lane, right: Lane, _: Sort) -> Lane {
        match (&left, &right) {
            (Lane::Same(left), Lane::Same(right)) => Lane::Same((left == right).into()),
            _ => Lane::Truths(self.truths(|lane| left.at(lane) == right.at(lane))),
        }
    }

    fn select(&mut self, condition: u64, then: Lane, otherwise: Lane, sort: Sort) -> Lane {
        self.each(sort, |lane| if condition >> lane & 1 == 1 { then.at(lane) } else { otherwise.at(lane) })
    }

    fn number(&mut self, number: i64) -> Lane {
        self.each_number(|_, _| number)
    }

    fn calculate(&mut self, left: Lane, right: Lane, operation: Operation) -> Lane {
        self.each_number(|this, lane| operation(this.number_at(&left, lane), this.number_at(&right, lane)))
    }

    fn compare(&mut self, left: Lane, right: Lane, relation: Relation) -> u64 {
        self.truths(|lane| relation(&self.number_at(&left, lane), &self.number_at(&right, lane)))
    }

    fn select_number(&mut self, condition: u64, then: Lane, otherwise: Lane) -> Lane {
        self.each_number(|this, lane| {
            this.number_at(if condition >> lane & 1 == 1 { &then } else { &otherwise }, lane)
        })
    }

    fn confine(&mut self, number: Lane, sort: Sort) -> Lane {
        let last = u64::from(self.size(sort) - 1);
        self.each(sort, |lane| element_for(self.number_at(&number, lane)).min(last) as usize)
    }

    #[inline]
    fn begin_lookup(&mut self, symbol: Symbol, side: Side) -> LaneLookup<'a> {
        let cells = side.table(self.world, symbol);
        LaneLookup { cells, shared: 0, offsets: None, stride: cells.len() as u32 }
    }

    #[inline]
    fn narrow(&self, lookup: &mut LaneLookup<'a>, argument: Lane, sort: Sort) {
        lookup.stride /= self.size(sort);
        let stride = lookup.stride;
        if let Lane::Same(element) = argument {
            lookup.shared += (stride * element) as usize;
            return;
        }
        let offsets = &mut lookup.offsets.get_or_insert([0; WIDTH])[..self.width];
        (0..).zip(offsets).for_each(|(lane, offset)| *offset += stride * argument.at(lane) as u32);
    }

    #[inline]
    fn finish_lookup(&mut self, lookup: &LaneLookup<'a>, result: Sort) -> Lane {
        let LaneLookup { cells, shared, offsets, .. } = lookup;
        match offsets {
            None => Lane::Same(cells[*shared]),
            Some(offsets) => self.each(result, |lane| cells[shared + offsets[lane] as usize] as usize),
        }
    }

    fn range(&mut self, _: &Code, _: &[Sort], _: u32, _: &[u32]) -> QuantifierRange {
        QuantifierRange::Instance
    }

    /// The formulas have many subterms in common, so every closed term is remembered.
    #[inline]
    fn key(&self, position: u32, instruction: &Instruction, bound: &[u32]) -> Option<LaneKey> {
        if instruction.is_closed() {
            return Some(LaneKey::Closed(position));
        }
        if !instruction.remember {
            return None;
        }
        Some(LaneKey::Open(position, instruction.key(self.world.sizes, bound)?))
    }

    #[inline]
    fn recall(&self, key: &LaneKey) -> Option<Lane> {
        match *key {
            LaneKey::Closed(position) => self.closed[position as usize],
            LaneKey::Open(position, variables) => self.open.get(&(position, variables)).copied(),
        }
    }

    #[inline]
    fn remember(&mut self, key: LaneKey, value: &Lane) {
        match key {
            LaneKey::Closed(position) => self.closed[position as usize] = Some(*value),
            LaneKey::Open(position, variables) => {
                self.open.insert((position, variables), *value);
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
