//! The value of a term in a finite structure.

use kernel::{Op, Sort, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::interpreter::{Interpreter, QuantifierRange, Side, Values};
use super::structure::{World, advance};
use super::window::Window;
use crate::base::sorts::Builtin;

/// Keep one for many evaluations. It serves one table of terms, which must not be truncated.
#[derive(Default)]
pub(crate) struct Evaluator {
    code: Code,
    known: FxHashMap<(u32, u64), u32>,
    bound: Vec<u32>,
    /// The sorts that are read as all of ℕ.
    windows: Vec<Window>,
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
            horizon[window.sort.0 as usize] += variables as u32 * resolution(&self.code, window, position);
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
        let Evaluator { code, known, bound, windows } = self;
        Interpreter { code, bound, values: ElementValues { world, windows, known } }.value(position)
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
fn resolution(code: &Code, window: Window, position: u32) -> u32 {
    let mut all: Vec<u32> = Vec::new();
    for Instruction { op, args, .. } in &code.instructions[..=position as usize] {
        let inner = args.iter().map(|&arg| all[arg as usize]).max().unwrap_or(2);
        all.push(match op {
            Op::Now(symbol) if *symbol == window.symbols.successor => inner + 1,
            Op::Forall(sorts) => {
                inner.saturating_mul(1 + sorts.iter().filter(|&&sort| sort == window.sort).count() as u32)
            }
            _ => inner,
        });
    }
    all[position as usize]
}

/// Each term denotes one element.
struct ElementValues<'a> {
    world: World<'a>,
    windows: &'a [Window],
    known: &'a mut FxHashMap<(u32, u64), u32>,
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
    type Value = u32;
    type Truth = bool;
    type Conjuncts = bool;
    type Lookup = ElementLookup<'a>;
    type Key = (u32, u64);

    #[inline]
    fn size(&self, sort: Sort) -> u32 {
        self.world.sizes[sort.0 as usize]
    }

    fn element(&self, element: u32) -> u32 {
        element
    }

    fn param(&mut self, index: u32, _: Sort) -> u32 {
        self.world.params.get(&index).copied().unwrap_or(0)
    }

    fn truth(&self, formula: u32) -> bool {
        formula == 1
    }

    fn formula(&self, truth: bool) -> u32 {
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

    fn equal(&mut self, left: u32, right: u32, _: Sort) -> u32 {
        (left == right).into()
    }

    fn select(&mut self, condition: bool, then: u32, otherwise: u32, _: Sort) -> u32 {
        if condition { then } else { otherwise }
    }

    #[inline]
    fn begin_lookup(&mut self, symbol: Symbol, side: Side) -> ElementLookup<'a> {
        match self.windows.iter().find_map(|window| window.symbols.builtin(symbol)) {
            Some(builtin) => ElementLookup::Builtin { builtin, args: [0; Builtin::MOST_ARGS], count: 0 },
            None => ElementLookup::Table { cells: side.table(self.world, symbol), index: 0 },
        }
    }

    #[inline]
    fn narrow(&self, lookup: &mut ElementLookup<'a>, argument: u32, sort: Sort) {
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
    fn finish_lookup(&mut self, lookup: &ElementLookup<'a>, _: Sort) -> u32 {
        match lookup {
            ElementLookup::Table { cells, index } => cells[*index],
            ElementLookup::Builtin { builtin, args, count } => builtin.value(&args[..*count]),
        }
    }

    /// A variable over a window ranges far enough beyond it, and beyond all that is named, to show all that it can.
    fn range(&self, code: &Code, sorts: &[Sort], body: u32, bound: &[u32]) -> QuantifierRange {
        let mut widened = None;
        for &window in self.windows.iter().filter(|window| sorts.contains(&window.sort)) {
            let named = bound.iter().chain(self.world.params.values()).copied().max().unwrap_or(0);
            let size = &mut widened.get_or_insert_with(|| self.world.sizes.to_vec())[window.sort.0 as usize];
            *size = (*size).max(named + 1) + sorts.len() as u32 * resolution(code, window, body);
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

    fn recall(&self, key: &(u32, u64)) -> Option<u32> {
        self.known.get(key).copied()
    }

    fn remember(&mut self, key: (u32, u64), value: &u32) {
        self.known.insert(key, *value);
    }
}
