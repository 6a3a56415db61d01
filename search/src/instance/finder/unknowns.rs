//! The unknowns of a finder: the cells of each symbol's table in each state, and the `Param`s.

use std::sync::Arc;

use kernel::{Sort, Symbol, SymbolDecl};

use super::Finder;
use super::value::Value;
use crate::base::trace::State;
use crate::instance::circuit::Bit;
use crate::instance::domain::Coding;
use crate::instance::structure::{count, tuples};

impl Finder {
    /// A new unknown element of a sort.
    pub fn unknown(&mut self, sort: Sort) -> Value {
        let size = self.size(sort);
        let value = if sort == Sort::BOOL { Value::Truth(self.circuit.input()) } else { self.choice(size) };
        (self.domains[sort].values()..size).for_each(|element| self.require(!value.is(element)));
        value
    }

    /// A new unknown number below `size`.
    pub fn choice(&mut self, size: u32) -> Value {
        self.spend(size as usize * size as usize);
        match Coding::for_size(size) {
            _ if self.exhausted => Value::Known(0),
            Coding::Constant => Value::Known(0),
            Coding::OneBit => Value::Truth(self.circuit.input()),
            Coding::OneHot => self.one_of(size),
        }
    }

    fn one_of(&mut self, size: u32) -> Value {
        let bits: Arc<[Bit]> = (0..size).map(|_| self.circuit.input()).collect();
        self.circuit.require_any(&bits);
        for (index, &one) in bits.iter().enumerate() {
            bits[..index].iter().for_each(|&other| self.circuit.require_any(&[!one, !other]));
        }
        Value::Choice(bits)
    }

    /// The unknown that stands for a `Param`.
    pub fn param(&mut self, index: u32, sort: Sort) -> Value {
        if let Some(value) = self.params.get(&(index, sort)) {
            return value.clone();
        }
        let value = self.unknown(sort);
        self.params.insert((index, sort), value.clone());
        value
    }

    pub fn table(&mut self, symbol: u32, time: usize) -> Arc<[Value]> {
        let decl = &self.symbols[symbol as usize];
        let key = (symbol, if decl.mutable { time } else { 0 });
        if let Some(table) = self.tables.get(&key) {
            return table.clone();
        }
        let cells = count(self.sizes(), &decl.args);
        let result = decl.result;
        self.spend(cells);
        let cells = if self.exhausted { 0 } else { cells };
        let table = self.arithmetic(symbol, cells).unwrap_or_else(|| {
            let table: Arc<[Value]> = (0..cells).map(|_| self.unknown(result)).collect();
            if self.founded.contains(&Symbol(symbol)) {
                self.forbid_cycles(&table);
            }
            table
        });
        self.tables.insert(key, table.clone());
        table
    }

    /// The table of a natural sort's own symbol. The last element of the window is its own successor.
    pub(super) fn arithmetic(&self, symbol: u32, cells: usize) -> Option<Arc<[Value]>> {
        let builtin = self.domains.windows().find_map(|window| window.symbols?.builtin(Symbol(symbol)))?;
        let decl = &self.symbols[symbol as usize];
        let cell = |args: Vec<u32>| Value::Known(builtin.value(&args).min(self.size(decl.result) - 1));
        Some(tuples(self.sizes(), &decl.args).take(cells).map(cell).collect())
    }

    /// A binary relation has no cycle if it lies within a strict order.
    fn forbid_cycles(&mut self, relation: &[Value]) {
        let size = relation.len().isqrt();
        self.spend(size * relation.len());
        let order: Vec<Bit> = relation.iter().map(|_| self.circuit.input()).collect();
        if self.exhausted {
            return;
        }
        for (pair, cell) in relation.iter().enumerate() {
            let x = pair / size;
            let y = pair % size;
            self.circuit.require_any(&[if x == y { !order[pair] } else { Bit::TRUE }]);
            self.circuit.require_any(&[cell.is(0), order[pair]]);
            (0..size).for_each(|z| {
                self.circuit.require_any(&[cell.is(0), !order[y * size + z], order[x * size + z]]);
            });
        }
    }

    /// Gives some cells of an immutable symbol their values, before any formula mentions it.
    pub(in crate::instance) fn settle(&mut self, symbol: Symbol, values: &[Option<u32>]) {
        let table = self.table(symbol.0, 0);
        let cells = table.iter().zip(values).map(|(cell, value)| {
            value.inspect(|&value| self.require(cell.is(value))).map_or(cell.clone(), Value::Known)
        });
        let cells = cells.collect();
        self.tables.insert((symbol.0, 0), cells);
    }

    /// Makes a symbol the same in state 1 as in state 0, before any formula mentions it there.
    pub(in crate::instance) fn keep(&mut self, symbol: u32) {
        let table = self.table(symbol, 0);
        self.tables.insert((symbol, 1), table);
    }

    /// The mutable constants of these sorts, at a time.
    pub fn constants(&mut self, sorts: &[Sort], time: usize) -> Vec<Value> {
        let is_wanted =
            |decl: &SymbolDecl| decl.mutable && decl.args.is_empty() && sorts.contains(&decl.result);
        let wanted: Vec<u32> =
            (0..).zip(&self.symbols).filter(|(_, decl)| is_wanted(decl)).map(|(symbol, _)| symbol).collect();
        wanted.into_iter().filter_map(|symbol| self.table(symbol, time).first().cloned()).collect()
    }

    /// That two states agree on these symbols.
    pub fn same_states(&mut self, one: usize, other: usize, symbols: &[Symbol]) -> Bit {
        let mut agree = Vec::new();
        for &Symbol(symbol) in symbols {
            let size = self.size(self.symbols[symbol as usize].result);
            let left = self.table(symbol, one);
            let right = self.table(symbol, other);
            agree.extend(left.iter().zip(&*right).map(|(left, right)| self.equal(left, right, size)));
        }
        self.and(agree)
    }

    /// Bits that make the state at `time` equal to `state`, immutable symbols included.
    pub fn pin(&mut self, time: usize, state: &State) -> Vec<Bit> {
        let mut bits = Vec::new();
        for (symbol, values) in (0..).zip(&state.tables) {
            bits.extend(self.table(symbol, time).iter().zip(values).map(|(cell, &value)| cell.is(value)));
        }
        bits
    }

    pub(super) fn equal(&mut self, left: &Value, right: &Value, size: u32) -> Bit {
        match (left, right) {
            (Value::Known(element), other) | (other, Value::Known(element)) => other.is(*element),
            _ if left == right => Bit::TRUE,
            _ => {
                self.spend(size as usize);
                let cases = (0..size).map(|v| self.circuit.or(vec![!left.is(v), right.is(v)])).collect();
                self.circuit.and(cases)
            }
        }
    }
}
