//! Where each cell of a state is in a row of bits. A cell holds the number of its element, in binary.

use std::ops::Range;

use kernel::{Sort, Symbol, SymbolDecl};

use super::constants::Constants;
use crate::base::trace::State;
use crate::base::tuning;
use crate::explicit::limits::{Limit, Limited};
use crate::explicit::rows::{Rows, flip_bit, has_bit};
use crate::instance::{Bit, Circuit, Domains, Finder, Value, count};

/// One symbol at one tuple.
#[derive(Clone)]
pub(crate) struct Cell {
    pub sort: Sort,
    /// Empty if it has the same value in every state.
    pub places: Range<usize>,
    /// That value.
    fixed: u32,
}

impl Cell {
    pub fn read(&self, row: &[u64]) -> u32 {
        let digits = self.places.clone().enumerate();
        digits.fold(self.fixed, |value, (digit, place)| value | u32::from(has_bit(row, place)) << digit)
    }

    /// Into a row that has 0 here.
    pub(in crate::explicit) fn write(&self, row: &mut [u64], value: u32) {
        for (digit, place) in self.places.clone().enumerate() {
            if value >> digit & 1 == 1 {
                flip_bit(row, place);
            }
        }
    }
}

pub(crate) struct Layout {
    pub domains: Domains,
    /// By the statement's symbols.
    pub tables: Vec<Vec<Cell>>,
    /// The words of a row.
    pub width: usize,
}

impl Layout {
    /// Also returns a row for each valuation of the constants, with 0 in all other cells.
    pub(in crate::explicit) fn new(symbols: &[SymbolDecl], constants: &Constants) -> Limited<(Layout, Rows)> {
        let Constants { domains, valuations, .. } = constants;
        let sizes = symbols.iter().map(|decl| count(domains.sizes(), &decl.args));
        if !tuning().explored_cells.admits(sizes.fold(0, usize::saturating_add)) {
            return Err(Limit::Size);
        }
        let mut bits = 0;
        let mut constant_cells = Vec::new();
        let mut tables = Vec::new();
        for (symbol, decl) in (0..).map(Symbol).zip(symbols) {
            let is_constant = constants.symbols.contains(&symbol);
            let domain = domains[decl.result];
            let values = if is_constant { domain.size() } else { domain.values() };
            let mut table = Vec::new();
            for _ in 0..count(domains.sizes(), &decl.args) {
                let mut cell = Cell { sort: decl.result, places: bits..bits, fixed: 0 };
                let mut column = valuations.iter().map(|valuation| valuation[constant_cells.len()]);
                let first = if is_constant { column.next() } else { None };
                match first {
                    Some(first) if column.all(|value| value == first) => cell.fixed = first,
                    _ => cell.places.end += values.next_power_of_two().ilog2() as usize,
                }
                bits = cell.places.end;
                if is_constant {
                    constant_cells.push(cell.clone());
                }
                table.push(cell);
            }
            tables.push(table);
        }

        let width = bits.div_ceil(64).max(1);
        let mut rows = Rows::new(width);
        for valuation in valuations {
            let mut row = vec![0; width];
            constant_cells.iter().zip(valuation).for_each(|(cell, &value)| cell.write(&mut row, value));
            rows.push(&row);
        }
        Ok((Layout { domains: domains.clone(), tables, width }, rows))
    }

    pub fn sizes(&self) -> &[u32] {
        self.domains.sizes()
    }

    pub fn state(&self, row: &[u64]) -> State {
        let table = |cells: &Vec<Cell>| cells.iter().map(|cell| cell.read(row)).collect();
        State { tables: self.tables.iter().map(table).collect() }
    }

    /// A new input for each bit of a row.
    pub(super) fn inputs(&self, circuit: &mut Circuit) -> Vec<Bit> {
        (0..64 * self.width).map(|_| circuit.input()).collect()
    }

    /// Makes a symbol at a time what a row says of it.
    pub(super) fn read_table(&self, finder: &mut Finder, symbol: Symbol, time: usize, row: &[Bit]) {
        let cells = &self.tables[symbol.0 as usize];
        let table = cells.iter().map(|cell| self.value(&mut finder.circuit, cell, row)).collect();
        finder.define(symbol, time, table);
    }

    pub(super) fn value(&self, circuit: &mut Circuit, cell: &Cell, row: &[Bit]) -> Value {
        let digits = &row[cell.places.clone()];
        let mut is = |element: u32| {
            let literal = |(digit, &bit): (usize, &Bit)| if element >> digit & 1 == 1 { bit } else { !bit };
            let fits = element >> digits.len() == 0;
            if fits { circuit.and(digits.iter().enumerate().map(literal).collect()) } else { Bit::FALSE }
        };
        match self.domains[cell.sort].size() {
            _ if digits.is_empty() => Value::Known(cell.fixed),
            2 => Value::Truth(digits[0]),
            size => Value::Choice((0..size).map(&mut is).collect()),
        }
    }
}
