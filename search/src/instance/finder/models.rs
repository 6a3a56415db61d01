//! Reads the last model that a finder has found, and moves to a random or a smaller one.

use kernel::{Sort, SymbolDecl};

use super::Finder;
use super::value::Value;
use crate::base::trace::State;
use crate::base::tuning;
use crate::instance::circuit::{Answer, Bit};
use crate::instance::random::Random;
use crate::instance::structure::{Structure, count};

impl Finder {
    /// An unknown's value in the last model found.
    pub fn read(&self, value: &Value) -> u32 {
        match value {
            Value::Known(element) => *element,
            Value::Truth(bit) => self.circuit.value(*bit).into(),
            Value::Choice(bits) => bits.iter().position(|&bit| self.circuit.value(bit)).unwrap_or(0) as u32,
            // `denote` gives elements, so no unknown is one of these.
            Value::Number(_) => 0,
        }
    }

    /// A state of the last model found. A symbol that no formula mentions is 0 everywhere.
    pub fn state(&self, time: usize) -> State {
        let table = |(symbol, decl): (u32, &SymbolDecl)| match self
            .tables
            .get(&(symbol, if decl.mutable { time } else { 0 }))
        {
            Some(table) => table.iter().map(|cell| self.read(cell)).collect(),
            None => match self.arithmetic(symbol, usize::MAX) {
                Some(table) => table.iter().map(|cell| self.read(cell)).collect(),
                None => vec![0; count(self.sizes(), &decl.args)],
            },
        };
        State { tables: (0..).zip(&self.symbols).map(table).collect() }
    }

    /// States 0 and 1 of the last model found, with its `Param`s.
    pub fn structure(&self) -> Structure {
        let params = self.params.iter().map(|(&(index, _), value)| (index, self.read(value))).collect();
        Structure { sizes: self.sizes().to_vec(), now: self.state(0), next: self.state(1), params }
    }

    /// As `structure`, with only these `Param`s, which are the first.
    pub fn structure_with(&self, params: &[Value]) -> Structure {
        let params = (0..).zip(params).map(|(index, value)| (index, self.read(value))).collect();
        Structure { params, ..self.structure() }
    }

    /// Like `solve`, but first tries to give random values to a few cells.
    pub fn sample(&mut self, assumptions: &[Bit], random: &mut Random) -> Answer {
        let tables: Vec<_> = self.tables.iter().filter(|(_, table)| !table.is_empty()).collect();
        let mut wishes = assumptions.to_vec();
        for _ in 0..tables.len().min(tuning().random_cells) {
            let (&(symbol, _), table) = tables[random.below(tables.len())];
            let size = self.size(self.symbols[symbol as usize].result);
            wishes.push(table[random.below(table.len())].is(random.below(size as usize) as u32));
        }
        loop {
            let answer = self.solve(&wishes);
            if answer != Answer::Impossible || wishes.len() == assumptions.len() {
                return answer;
            }
            wishes.truncate(assumptions.len() + (wishes.len() - assumptions.len()) / 2);
        }
    }

    /// After a model was found under `assumptions`, moves to one in which no further tuple of a
    /// relation can be made false, as far as time allows.
    pub fn minimise(&mut self, assumptions: &[Bit]) {
        let relations =
            self.tables.iter().filter(|(key, _)| self.symbols[key.0 as usize].result == Sort::BOOL);
        let cells: Vec<Bit> = relations.flat_map(|(_, table)| table.iter().map(|cell| cell.is(1))).collect();
        let allowed = self.conflicts;
        self.conflicts = allowed.min(tuning().minimising_conflicts);
        for &cell in &cells {
            if self.circuit.value(cell) {
                let mut wishes = assumptions.to_vec();
                wishes.extend(cells.iter().filter(|&&other| !self.circuit.value(other)).map(|&other| !other));
                wishes.push(!cell);
                self.solve(&wishes);
            }
        }
        self.conflicts = allowed;
    }

    /// After a model was found under `assumptions`, moves to one in which each unknown in turn is least.
    pub fn lower(&mut self, mut assumptions: Vec<Bit>, unknowns: &[Value]) {
        for unknown in unknowns {
            let found = self.read(unknown);
            let mut is_possible = |&element: &u32| {
                self.solve(&[&assumptions[..], &[unknown.is(element)]].concat()) == Answer::Found
            };
            let least = (0..found).find(&mut is_possible).unwrap_or(found);
            assumptions.push(unknown.is(least));
        }
    }
}
