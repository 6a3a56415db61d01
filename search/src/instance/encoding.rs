//! An instance of a system whose states are rows of bits, so that several solvers and circuits can share them.

use std::ops::Range;

use kernel::{Sort, Symbol, SymbolDecl, Term, Terms};

use super::circuit::{Answer, Bit};
use super::domain::{Domain, Domains};
use super::dynamics::Dynamics;
use super::finder::{Finder, Value};
use super::structure::{World, count};

use super::wiring::Wiring;
use crate::base::control::Deadline;

use crate::base::trace::State;
use crate::base::tuning;

/// A row has the cells of all symbols and then the parameters. Each has the bits that its domain gives it.
pub(crate) struct Encoding {
    pub domains: Domains,
    params: Vec<Sort>,
    /// The cells of immutable relations that the axioms and the numbering leave no choice.
    settled: Vec<(Symbol, Vec<Option<u32>>)>,
}

/// A solver with the first state of an encoding, and the parameters.
pub(crate) struct StateSolver {
    pub finder: Finder,
    pub params: Vec<Value>,
}

impl AsRef<Domains> for Encoding {
    fn as_ref(&self) -> &Domains {
        &self.domains
    }
}

fn bits_of(value: &Value, domain: Domain) -> impl Iterator<Item = Bit> {
    domain.row_elements().map(|element| value.is(element))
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
        Encoding::with_state(terms, dynamics, params, sizes, Some(dynamics.init), deadline)
    }

    /// `None` unless the axioms allow a state at these sizes, and one that is `wanted` if that is given.
    pub fn with_state(
        terms: &Terms,
        dynamics: &Dynamics,
        params: &[Sort],
        sizes: &[u32],
        wanted: Option<Term>,
        deadline: &Deadline,
    ) -> Option<Encoding> {
        let mut finder = Finder::new(terms, sizes, deadline);
        dynamics.admit_first(&mut finder, terms);
        let wanted = wanted.map_or(Bit::TRUE, |formula| finder.ground(terms, formula, 0, &[]));
        let sizes = &finder.sizes().to_vec();
        finder.conflicts = 100 * tuning().cell_conflicts;
        if finder.solve(&[wanted]) != Answer::Found {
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
        Some(Encoding { domains: finder.domains().clone(), params: params.to_vec(), settled })
    }

    /// Those at which the system is given long runs, smallest first. The formulas say which sorts matter.
    pub fn for_long_runs(
        terms: &Terms,
        dynamics: &Dynamics,
        params: &[Sort],
        formulas: &[Term],
        deadline: &Deadline,
    ) -> Vec<Encoding> {
        dynamics
            .sizing(terms, formulas)
            .for_long_runs(|sizes| Encoding::new(terms, dynamics, params, sizes, deadline))
    }

    pub fn sizes(&self) -> &[u32] {
        self.domains.sizes()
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
            row.extend(self.domains[sort].row_elements().map(|element| element == value));
        }
        row
    }

    /// Where the cells of a symbol are in a row.
    pub fn places(&self, terms: &Terms, symbol: Symbol) -> std::ops::Range<usize> {
        let width = |decl: &SymbolDecl| {
            count(self.sizes(), &decl.args) * self.domains[decl.result].row_elements().len()
        };
        let start = terms.symbols()[..symbol.0 as usize].iter().map(width).sum();
        start..start + width(&terms.symbols()[symbol.0 as usize])
    }

    /// The places of a row that no step changes, with its values there.
    pub fn rigid(&self, terms: &Terms, row: &[bool]) -> Vec<(usize, bool)> {
        let width = |sort: Sort| self.domains[sort].row_elements().len();
        let is_mutable = |decl: &SymbolDecl| {
            std::iter::repeat_n(decl.mutable, count(self.sizes(), &decl.args) * width(decl.result))
        };
        // The parameters follow the symbols.
        let mutable = terms.symbols().iter().flat_map(is_mutable).chain(std::iter::repeat(false));
        let places = row.iter().copied().enumerate().zip(mutable);
        places.filter(|&(_, is_mutable)| !is_mutable).map(|(place, _)| place).collect()
    }

    /// The places in a row of each cell of a symbol, with its sort.
    pub fn cell_places(&self, terms: &Terms) -> Vec<(Range<usize>, Sort)> {
        let mut cells = Vec::new();
        let mut start = 0;
        for decl in terms.symbols() {
            let width = self.domains[decl.result].row_elements().len();
            for _ in 0..count(self.sizes(), &decl.args) {
                cells.push((start..start + width, decl.result));
                start += width;
            }
        }
        cells
    }

    /// The state that a row stands for, and the parameters.
    pub fn state(&self, terms: &Terms, mut row: &[bool]) -> (State, Vec<u32>) {
        let mut next = |sort: Sort| {
            let domain = self.domains[sort];
            domain.decode(row.split_off(..domain.row_elements().len()).unwrap_or_default())
        };
        let table =
            |decl: &SymbolDecl| (0..count(self.sizes(), &decl.args)).map(|_| next(decl.result)).collect();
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
        cells.iter().flat_map(|(cell, sort)| bits_of(cell, self.domains[*sort])).collect()
    }

    /// From a row to whether a formula over the parameters holds in it. `None` if that is too large.
    pub fn test(&self, terms: &Terms, formula: Term, deadline: &Deadline) -> Option<Wiring> {
        let mut state_solver = self.solver(Finder::new(terms, self.sizes(), deadline));
        let holds = state_solver.ground(terms, formula, 0, &[]);
        self.wiring(terms, state_solver, &[holds])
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
