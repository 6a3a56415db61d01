//! An instance of a system whose states are rows of bits, so that several solvers and circuits can share them.

use kernel::{Sort, Symbol, SymbolDecl, Term, Terms};

use super::circuit::{Answer, Bit};
use super::dynamics::Dynamics;
use super::finder::{Finder, Value};
use super::naturals::naturals;
use super::structure::{World, count};
use super::symmetry::break_symmetry;
use super::wiring::Wiring;
use crate::base::control::Deadline;
use crate::base::has_free_size;
use crate::base::trace::State;
use crate::base::tuning;

/// A row has the cells of all symbols and then the parameters. Each is one bit if it has at most two values,
/// and otherwise a bit for each value.
pub(crate) struct Encoding {
    pub sizes: Vec<u32>,
    /// The sorts whose elements are numbered along an order.
    pub numbered: Vec<Sort>,
    /// By sort, whether renumbering its elements changes nothing.
    symmetric: Vec<bool>,
    params: Vec<Sort>,
    /// The cells of immutable relations that the axioms and the numbering leave no choice.
    settled: Vec<(Symbol, Vec<Option<u32>>)>,
}

/// A solver with the first state of an encoding, and the parameters.
pub(crate) struct StateSolver {
    pub finder: Finder,
    pub params: Vec<Value>,
}

pub(super) fn bits_of(value: &Value, size: u32) -> impl Iterator<Item = Bit> {
    if size <= 2 { 1..2 } else { 0..size }.map(|element| value.is(element))
}

impl Encoding {
    /// `None` if the system cannot start at these sizes.
    pub fn new(
        terms: &Terms,
        dynamics: &Dynamics,
        params: &[Sort],
        sizes: &[u32],
        deadline: &Deadline,
    ) -> Option<Encoding> {
        let mut finder = Finder::new(terms, sizes, deadline);
        dynamics.admit(&mut finder, terms, 0);
        let mut numbered = break_symmetry(&mut finder, terms);
        numbered.extend(naturals(terms).iter().map(|natural| natural.sort));
        let init = finder.ground(terms, dynamics.init, 0, &[]);
        finder.conflicts = 100 * tuning().cell_conflicts;
        if finder.solve(&[init]) != Answer::Found {
            return None;
        }
        finder.conflicts = tuning().cell_conflicts;
        let state = finder.state(0);
        let mut settled = Vec::new();
        for (symbol, decl) in (0..).zip(terms.symbols()) {
            if !decl.mutable
                && decl.result == Sort::BOOL
                && count(sizes, &decl.args) <= tuning().fixed_table_cells
            {
                let table = finder.table(symbol, 0);
                let found = &state.tables[symbol as usize];
                let forced = |(cell, &value): (&Value, &u32)| {
                    (finder.solve(&[!cell.is(value)]) == Answer::Impossible).then_some(value)
                };
                settled.push((Symbol(symbol), table.iter().zip(found).map(forced).collect()));
            }
        }
        let is_symmetric = |sort: Sort| has_free_size(terms, sort) && !numbered.contains(&sort);
        let symmetric = (0..sizes.len() as u32).map(Sort).map(is_symmetric).collect();
        Some(Encoding { sizes: sizes.to_vec(), symmetric, numbered, params: params.to_vec(), settled })
    }

    pub fn is_symmetric(&self, sort: Sort) -> bool {
        self.symmetric[sort.0 as usize]
    }

    /// It has yet to be told the axioms.
    pub fn solver(&self, mut finder: Finder) -> StateSolver {
        self.settled.iter().for_each(|(symbol, cells)| finder.settle(*symbol, cells));
        let params = (0..).zip(&self.params).map(|(index, &sort)| finder.param(index, sort)).collect();
        StateSolver { finder, params }
    }

    pub fn row(&self, terms: &Terms, world: World) -> Vec<bool> {
        let cells = terms.symbols().iter().zip(&world.now.tables);
        let cells = cells.flat_map(|(decl, table)| table.iter().map(|&value| (value, decl.result)));
        let params = (0..)
            .zip(&self.params)
            .map(|(index, &sort)| (world.params.get(&index).copied().unwrap_or(0), sort));
        let mut row = Vec::new();
        for (value, sort) in cells.chain(params) {
            row.extend(
                bits_of(&Value::Known(value), self.sizes[sort.0 as usize]).map(|bit| bit == Bit::TRUE),
            );
        }
        row
    }

    /// The places of a row that no step changes, with its values there.
    pub fn rigid(&self, terms: &Terms, row: &[bool]) -> Vec<(usize, bool)> {
        let width = |sort: Sort| bits_of(&Value::Known(0), self.sizes[sort.0 as usize]).count();
        let is_mutable = |decl: &SymbolDecl| {
            std::iter::repeat_n(decl.mutable, count(&self.sizes, &decl.args) * width(decl.result))
        };
        // The parameters follow the symbols.
        let mutable = terms.symbols().iter().flat_map(is_mutable).chain(std::iter::repeat(false));
        let places = row.iter().copied().enumerate().zip(mutable);
        places.filter(|&(_, is_mutable)| !is_mutable).map(|(place, _)| place).collect()
    }

    /// The state that a row stands for, and the parameters.
    pub fn state(&self, terms: &Terms, mut row: &[bool]) -> (State, Vec<u32>) {
        let mut next = |sort: Sort| {
            let size = self.sizes[sort.0 as usize] as usize;
            let bits = row.split_off(..if size <= 2 { 1 } else { size }).unwrap_or_default();
            (if size <= 2 {
                usize::from(bits == [true])
            } else {
                bits.iter().position(|&bit| bit).unwrap_or(0)
            }) as u32
        };
        let table =
            |decl: &SymbolDecl| (0..count(&self.sizes, &decl.args)).map(|_| next(decl.result)).collect();
        let tables = terms.symbols().iter().map(table).collect();
        (State { tables }, self.params.iter().copied().map(next).collect())
    }

    /// The unknowns of the state at a time, in the order of a row, each with its sort.
    pub(super) fn cells(
        &self,
        terms: &Terms,
        state_solver: &mut StateSolver,
        time: usize,
    ) -> Vec<(Value, Sort)> {
        let mut cells = Vec::new();
        for (symbol, decl) in (0..).zip(terms.symbols()) {
            cells.extend(
                state_solver.finder.table(symbol, time).iter().map(|cell| (cell.clone(), decl.result)),
            );
        }
        cells.extend(state_solver.params.iter().cloned().zip(self.params.iter().copied()));
        cells
    }

    pub fn bits(&self, terms: &Terms, state_solver: &mut StateSolver, time: usize) -> Vec<Bit> {
        let cells = self.cells(terms, state_solver, time);
        cells.iter().flat_map(|(cell, sort)| bits_of(cell, self.sizes[sort.0 as usize])).collect()
    }

    /// From a row to some bits about the first state.
    pub fn wiring(&self, terms: &Terms, mut state_solver: StateSolver, outputs: &[Bit]) -> Option<Wiring> {
        let row = self.bits(terms, &mut state_solver, 0);
        state_solver.wiring(&row, outputs)
    }
}

impl StateSolver {
    /// A formula whose `Param`s are the parameters and then a tuple.
    pub fn ground(&mut self, terms: &Terms, formula: Term, time: usize, tuple: &[u32]) -> Bit {
        let args: Vec<Value> =
            self.params.iter().cloned().chain(tuple.iter().map(|&one| Value::Known(one))).collect();
        self.finder.ground(terms, formula, time, &args)
    }

    /// `None` if it ran out of room or time.
    pub fn wiring(&self, inputs: &[Bit], outputs: &[Bit]) -> Option<Wiring> {
        (!self.finder.is_exhausted()).then(|| Wiring::new(&self.finder.circuit, inputs, outputs))
    }

    /// Some bits of a row, in the last model found.
    pub fn read(&self, bits: &[Bit]) -> Vec<bool> {
        bits.iter().map(|&bit| self.finder.circuit.value(bit)).collect()
    }
}
