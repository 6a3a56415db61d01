//! The cells of a next state while they get their values one after another, and what a formula still allows them.
//!
//! The formula is evaluated in three values: a cell that has no value yet makes true whatever reads it. So a value that
//! is not allowed makes the formula false for sure, and once all other cells have theirs, one that is allowed makes it true.

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Bit, Circuit};
use super::domain::{Coding, Domain};
use super::finder::Value;
use crate::base::tuning;

/// A conjunct of the formula.
pub(crate) struct Part {
    pub bit: Bit,
    /// The cells that it reads, in order.
    pub cells: Vec<usize>,
    /// The same, each with an element whose bit it reads.
    elements: Vec<(usize, u32)>,
}

#[derive(Default)]
pub(crate) struct OpenCells {
    cells: Vec<(Value, Domain)>,
    /// By the gate of an input: its cell and its element.
    inputs: FxHashMap<usize, (usize, u32)>,
    /// By gate, whether it depends on a cell. Those that this module has made since do not.
    is_open: Vec<bool>,
    chosen: FxHashMap<Bit, Bit>,
    known: FxHashMap<Bit, Bit>,
    /// The gates that it has gone through.
    pub visits: usize,
}

impl OpenCells {
    /// Cells are numbered from 0, in the order in which they are added.
    pub fn adopt(&mut self, unknown: &Value, domain: Domain) {
        for element in domain.row_elements() {
            self.inputs.insert(unknown.is(element).gate(), (self.cells.len(), element));
        }
        self.cells.push((unknown.clone(), domain));
    }

    /// A cell of new inputs, of which no solver is told.
    pub fn add(&mut self, circuit: &mut Circuit, domain: Domain) -> Value {
        let unknown = match domain.coding() {
            Coding::Constant => Value::Known(0),
            Coding::OneBit => Value::Truth(circuit.input()),
            Coding::OneHot => Value::Choice((0..domain.size()).map(|_| circuit.input()).collect()),
        };
        self.adopt(&unknown, domain);
        unknown
    }

    fn classify_new_gates(&mut self, circuit: &Circuit) {
        for bit in circuit.gates_from(self.is_open.len()) {
            let depends = |parts: &[Bit]| parts.iter().any(|part| self.is_open[part.gate()]);
            self.is_open
                .push(circuit.parts(bit).map_or_else(|| self.inputs.contains_key(&bit.gate()), depends));
        }
    }

    fn depends(&self, bit: Bit) -> bool {
        self.is_open.get(bit.gate()) == Some(&true)
    }

    /// Splits conjunctions, also under conditions on the current state.
    pub fn parts(&mut self, circuit: &mut Circuit, demands: Vec<Bit>) -> Vec<Part> {
        self.classify_new_gates(circuit);
        let most = self.visits + tuning().compiled_terms.limit;
        let mut pending: Vec<(Bit, Bit)> = demands.into_iter().map(|bit| (Bit::FALSE, bit)).collect();
        let mut found = Vec::new();
        while let Some((unless, bit)) = pending.pop() {
            let parts = match circuit.parts(bit) {
                Some(parts) if self.depends(bit) => parts.to_vec(),
                _ => Vec::new(),
            };
            let (open, closed): (Vec<Bit>, Vec<Bit>) =
                parts.iter().map(|&part| !part).partition(|&part| self.depends(part));
            self.visits += parts.len();
            match (bit.negated(), &open[..]) {
                (false, [_, ..]) if self.visits < most => {
                    pending.extend(parts.iter().map(|&part| (unless, part)))
                }
                (true, &[only]) => pending.push((circuit.or([closed, vec![unless]].concat()), only)),
                _ => found.push(circuit.or(vec![unless, bit])),
            }
        }
        self.classify_new_gates(circuit);
        found.into_iter().map(|bit| self.part(circuit, bit)).collect()
    }

    fn part(&self, circuit: &Circuit, whole: Bit) -> Part {
        let mut pending = vec![whole];
        let mut seen = FxHashSet::default();
        let mut elements = Vec::new();
        while let Some(bit) = pending.pop() {
            if self.depends(bit) && seen.insert(bit.gate()) {
                elements.extend(self.inputs.get(&bit.gate()));
                pending.extend(circuit.parts(bit).unwrap_or(&[]));
            }
        }
        elements.sort_unstable();
        let mut cells: Vec<usize> = elements.iter().map(|&(cell, _)| cell).collect();
        cells.dedup();
        Part { bit: whole, cells, elements }
    }

    /// For each value of a cell, that these parts may hold with it.
    pub fn allowed(&mut self, circuit: &mut Circuit, cell: usize, parts: &[&Part]) -> Vec<Bit> {
        let (unknown, domain) = self.cells[cell].clone();
        let Value::Choice(bits) = &unknown else {
            let allows = |element| {
                self.assign(cell, &Value::Known(element));
                let each = parts.iter().map(|part| self.possible(circuit, part.bit)).collect();
                circuit.and(each)
            };
            return (0..domain.values()).map(allows).collect();
        };
        // Most parts read the bit of one element, and are the same for all the others.
        bits.iter().for_each(|&bit| self.set(bit, Bit::FALSE));
        let mut readers = vec![Vec::new(); bits.len()];
        let mut otherwise = Vec::new();
        for (number, part) in parts.iter().enumerate() {
            let own = part.elements.iter().filter(|&&(own, _)| own == cell);
            own.for_each(|&(_, element)| readers[element as usize].push(number));
            otherwise.push((number, self.possible(circuit, part.bit)));
        }
        otherwise.retain(|&(_, bit)| bit != Bit::TRUE);
        let allows = |(&bit, readers): (&Bit, &Vec<usize>)| {
            self.set(bit, Bit::TRUE);
            let mut each: Vec<Bit> =
                readers.iter().map(|&number| self.possible(circuit, parts[number].bit)).collect();
            self.set(bit, Bit::FALSE);
            let unread = otherwise.iter().filter(|(number, _)| readers.binary_search(number).is_err());
            each.extend(unread.map(|&(_, bit)| bit));
            circuit.and(each)
        };
        bits.iter().zip(&readers).take(domain.values() as usize).map(allows).collect()
    }

    fn set(&mut self, input: Bit, value: Bit) {
        self.chosen.extend([(input, value), (!input, !value)]);
        self.known.clear();
    }

    pub fn assign(&mut self, cell: usize, value: &Value) {
        let (unknown, domain) = self.cells[cell].clone();
        domain.row_elements().for_each(|element| self.set(unknown.is(element), value.is(element)));
    }

    pub fn forget_choices(&mut self) {
        self.chosen.clear();
        self.known.clear();
    }

    /// That the bit may hold, for all that has been chosen. Once all is, that it holds.
    pub fn possible(&mut self, circuit: &mut Circuit, bit: Bit) -> Bit {
        if !self.depends(bit) {
            return bit;
        }
        let Some(parts) = circuit.parts(bit) else {
            return self.chosen.get(&bit).copied().unwrap_or(Bit::TRUE);
        };
        if let Some(&result) = self.known.get(&bit) {
            return result;
        }
        self.visits += parts.len();
        let mut parts = parts.to_vec();
        for part in &mut parts {
            *part = self.possible(circuit, if bit.negated() { !*part } else { *part });
        }
        let result = if bit.negated() { circuit.or(parts) } else { circuit.and(parts) };
        self.known.insert(bit, result);
        result
    }
}
