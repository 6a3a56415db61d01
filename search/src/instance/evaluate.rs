//! The value of a term in a finite structure.

use kernel::{Op, Sort, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::interpreter::{Interpreter, Operation, QuantifierRange, Relation, Side, Values};
use super::structure::{World, advance};
use super::window::Window;
use crate::base::sorts::{Arithmetic, Builtin};
use crate::base::trace::{element_for, integer};
use crate::base::tuning;

/// Keep one for many evaluations. It serves one table of terms, which must not be truncated.
#[derive(Default)]
pub(crate) struct Evaluator {
    code: Code,
    known: FxHashMap<(u32, u64), u64>,
    bound: Vec<u32>,
    /// The sorts that are read as all of ℕ or ℤ.
    windows: Vec<Window>,
    /// Whether the last evaluation had to leave out integers that might have mattered.
    is_unsure: bool,
}

impl Evaluator {
    /// One that reads the window of a natural sort as a structure over all the numbers.
    pub fn exact(terms: &Terms) -> Evaluator {
        Evaluator { windows: Window::all(terms), ..Evaluator::default() }
    }

    /// The sizes up to which the variables of a formula's scope must range, for it to show all that it can.
    pub fn horizon(&mut self, terms: &Terms, formula: Term, sizes: &[u32], variables: usize) -> Vec<u32> {
        let position = self.code.compile(terms, formula);
        let mut horizon = sizes.to_vec();
        for &window in &self.windows {
            let size = &mut horizon[window.sort.0 as usize];
            *size = match window.symbols {
                Some(symbols) => {
                    *size + variables as u32 * resolution(&self.code, window.sort, symbols, position)
                }
                None => wide_size(&self.code, position, *size, variables as u32).0,
            };
        }
        horizon
    }

    /// The element that a closed term denotes; `false` is 0 and `true` is 1.
    pub fn value(&mut self, terms: &Terms, term: Term, world: World) -> u32 {
        let position = self.code.compile(terms, term);
        self.at(position, world)
    }

    /// The value of a closed integer term, wherever it lies.
    pub fn number(&mut self, terms: &Terms, term: Term, world: World) -> i64 {
        let position = self.code.compile(terms, term);
        integer(self.anywhere(position, world))
    }

    /// An integer beyond the window is its last element.
    fn at(&mut self, position: u32, world: World) -> u32 {
        let element = self.anywhere(position, world);
        match self.code.instructions[position as usize] {
            Instruction { is_integer: true, sort, .. } => {
                element.min((world.sizes[sort.0 as usize] - 1).into()) as u32
            }
            _ => element as u32,
        }
    }

    fn anywhere(&mut self, position: u32, world: World) -> u64 {
        self.known.clear();
        self.is_unsure = false;
        let Evaluator { code, known, bound, windows, is_unsure } = self;
        Interpreter { code, bound, values: ElementValues { world, windows, known, is_unsure } }
            .value(position)
    }

    /// It is `false` where a quantifier over the integers would take too long.
    pub fn holds(&mut self, terms: &Terms, formula: Term, world: World) -> bool {
        self.value(terms, formula, world) == 1 && !self.is_unsure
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
fn resolution(code: &Code, own: Sort, symbols: Arithmetic, position: u32) -> u32 {
    let mut all: Vec<u32> = Vec::new();
    for Instruction { op, args, .. } in &code.instructions[..=position as usize] {
        let inner = args.iter().map(|&arg| all[arg as usize]).max().unwrap_or(2);
        all.push(match op {
            Op::Now(symbol) if *symbol == symbols.successor => inner + 1,
            Op::Forall(sorts) => {
                inner.saturating_mul(1 + sorts.iter().filter(|&&sort| sort == own).count() as u32)
            }
            _ => inner,
        });
    }
    all[position as usize]
}

/// The elements of `int` over which so many variables of a term must range, if it reads none beyond the first `size`; and
/// whether they are too many, so that there are fewer.
fn wide_size(code: &Code, position: u32, size: u32, variables: u32) -> (u32, bool) {
    let reach =
        code.instructions[position as usize].extent.beyond(size.into()).saturating_add(variables.into());
    let wanted = reach.saturating_mul(4).max(size.into());
    let most = (tuning().confirmed_tuples as f64).powf(1.0 / f64::from(variables.max(1))) as u64;
    (wanted.min(most.max(size.into())) as u32, wanted > most)
}

/// Each term denotes one element.
struct ElementValues<'a> {
    world: World<'a>,
    windows: &'a [Window],
    known: &'a mut FxHashMap<(u32, u64), u64>,
    is_unsure: &'a mut bool,
}

enum ElementLookup<'a> {
    Table {
        cells: &'a [u32],
        index: usize,
    },
    /// It is computed, since its arguments may lie beyond the window.
    Builtin {
        builtin: Builtin,
        args: [u32; Builtin::MOST_ARGS],
        count: usize,
    },
}

impl<'a> Values for ElementValues<'a> {
    type Value = u64;
    type Truth = bool;
    type Conjuncts = bool;
    type Lookup = ElementLookup<'a>;
    type Key = (u32, u64);

    #[inline]
    fn size(&self, sort: Sort) -> u32 {
        self.world.sizes[sort.0 as usize]
    }

    fn element(&self, element: u32) -> u64 {
        element.into()
    }

    fn param(&mut self, index: u32, _: Sort) -> u64 {
        self.world.params.get(&index).copied().unwrap_or(0).into()
    }

    fn truth(&self, formula: u64) -> bool {
        formula == 1
    }

    fn formula(&self, truth: bool) -> u64 {
        truth.into()
    }

    fn decided(&self, truth: bool) -> Option<bool> {
        Some(truth)
    }

    fn no_conjuncts(&self) -> bool {
        true
    }

    fn conjoin(&self, conjuncts: &mut bool, conjunct: bool) -> bool {
        *conjuncts &= conjunct;
        *conjuncts
    }

    fn conjunction(&mut self, conjuncts: bool) -> bool {
        conjuncts
    }

    fn equal(&mut self, left: u64, right: u64, _: Sort) -> u64 {
        (left == right).into()
    }

    fn select(&mut self, condition: bool, then: u64, otherwise: u64, _: Sort) -> u64 {
        if condition { then } else { otherwise }
    }

    fn number(&mut self, number: i64) -> u64 {
        element_for(number)
    }

    fn calculate(&mut self, left: u64, right: u64, operation: Operation) -> u64 {
        element_for(operation(integer(left), integer(right)))
    }

    fn compare(&mut self, left: u64, right: u64, relation: Relation) -> bool {
        relation(&integer(left), &integer(right))
    }

    fn select_number(&mut self, condition: bool, then: u64, otherwise: u64) -> u64 {
        if condition { then } else { otherwise }
    }

    fn confine(&mut self, number: u64, sort: Sort) -> u64 {
        number.min((self.size(sort) - 1).into())
    }

    #[inline]
    fn begin_lookup(&mut self, symbol: Symbol, side: Side) -> ElementLookup<'a> {
        match self.windows.iter().find_map(|window| window.symbols?.builtin(symbol)) {
            Some(builtin) => ElementLookup::Builtin { builtin, args: [0; Builtin::MOST_ARGS], count: 0 },
            None => ElementLookup::Table { cells: side.table(self.world, symbol), index: 0 },
        }
    }

    #[inline]
    fn narrow(&self, lookup: &mut ElementLookup<'a>, argument: u64, sort: Sort) {
        let argument = argument as u32;
        match lookup {
            ElementLookup::Table { index, .. } => {
                // The last element of a window stands for all beyond it.
                let size = self.size(sort);
                *index = *index * size as usize + argument.min(size - 1) as usize;
            }
            ElementLookup::Builtin { args, count, .. } => {
                args[*count] = argument;
                *count += 1;
            }
        }
    }

    #[inline]
    fn finish_lookup(&mut self, lookup: &ElementLookup<'a>, _: Sort) -> u64 {
        match lookup {
            ElementLookup::Table { cells, index } => cells[*index].into(),
            ElementLookup::Builtin { builtin, args, count } => builtin.value(&args[..*count]).into(),
        }
    }

    /// A variable over a window ranges far enough beyond it, and beyond all that is named, to show all that it can.
    fn range(&mut self, code: &Code, sorts: &[Sort], body: u32, bound: &[u32]) -> QuantifierRange {
        let mut widened = None;
        for &window in self.windows.iter().filter(|window| sorts.contains(&window.sort)) {
            let named = bound.iter().chain(self.world.params.values()).copied().max().unwrap_or(0);
            let size = &mut widened.get_or_insert_with(|| self.world.sizes.to_vec())[window.sort.0 as usize];
            *size = (*size).max(named + 1);
            if let Some(symbols) = window.symbols {
                *size += sorts.len() as u32 * resolution(code, window.sort, symbols, body);
            } else {
                let variables = sorts.iter().filter(|&&sort| sort == window.sort).count() as u32;
                let (wide, is_cut) = wide_size(code, body, *size, variables);
                *size = wide;
                *self.is_unsure |= is_cut;
            }
        }
        widened.map_or(QuantifierRange::Instance, QuantifierRange::Widened)
    }

    #[inline]
    fn key(&self, position: u32, instruction: &Instruction, bound: &[u32]) -> Option<(u32, u64)> {
        // Beyond a window, two values of a variable may have the same key.
        if !instruction.remember || !self.windows.is_empty() && !instruction.is_closed() {
            return None;
        }
        Some((position, instruction.key(self.world.sizes, bound)?))
    }

    fn recall(&self, key: &(u32, u64)) -> Option<u64> {
        self.known.get(key).copied()
    }

    fn remember(&mut self, key: (u32, u64), value: &u64) {
        self.known.insert(key, *value);
    }
}
