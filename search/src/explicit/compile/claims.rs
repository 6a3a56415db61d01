//! Grounds claims into *atoms*, which a circuit evaluates on each state or step, and temporal formulas over those.

use indexmap::IndexSet;
use kernel::{Property, Statement, Symbol, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::layout::Layout;
use crate::base::{tuning, work};
use crate::explicit::formula::{
    Assumption, Atom, Formula, FormulaId, Literal, Question, Recurrence, Temporal, TemporalCell,
};
use crate::explicit::limits::{Limit, Limited, Limits};
use crate::instance::{Bit, Finder, Value, Wiring, sorts_of, tuples};

/// How far a gate looks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    State,
    Step,
    Temporal,
}

/// The circuits that evaluate the atoms.
pub(in crate::explicit) struct Labelling {
    /// From a row.
    pub of_states: Wiring,
    /// From a row and then the next one.
    pub of_steps: Wiring,
}

pub(in crate::explicit) struct Grounder<'a> {
    terms: &'a Terms,
    layout: &'a Layout,
    limits: &'a Limits,
    began: u64,
    finder: Finder,
    /// The bits of two rows.
    inputs: Vec<Bit>,
    /// By gate.
    reaches: Vec<Reach>,
    /// By the gate of each input that is a temporal symbol at a tuple: those two, and the time.
    temporal_inputs: FxHashMap<usize, (Symbol, Vec<u32>, usize)>,
    cells: IndexSet<(Symbol, Vec<u32>), FxBuildHasher>,
    state_atoms: IndexSet<Bit, FxBuildHasher>,
    step_atoms: IndexSet<Bit, FxBuildHasher>,
    formulas: FxHashMap<Bit, FormulaId>,
    temporal: Temporal,
}

impl<'a> Grounder<'a> {
    pub fn new(
        terms: &'a Terms,
        statement: &Statement,
        layout: &'a Layout,
        limits: &'a Limits,
    ) -> Grounder<'a> {
        let mut finder = Finder::new(terms, layout.sizes(), &limits.deadline);
        let now = layout.inputs(&mut finder.circuit);
        let next = layout.inputs(&mut finder.circuit);
        let mut reaches = vec![Reach::State; 1 + now.len()];
        reaches.extend(next.iter().map(|_| Reach::Step));
        for (symbol, decl) in (0..).map(Symbol).zip(&statement.symbols) {
            layout.read_table(&mut finder, symbol, 0, &now);
            if decl.mutable {
                layout.read_table(&mut finder, symbol, 1, &next);
            }
        }
        let mut temporal_inputs = FxHashMap::default();
        for symbol in (statement.symbols.len() as u32..terms.claimable(statement) as u32).map(Symbol) {
            for time in 0..2 {
                let tuples = tuples(layout.sizes(), &terms.symbols()[symbol.0 as usize].args);
                for (cell, tuple) in finder.table(symbol.0, time).iter().zip(tuples) {
                    temporal_inputs.insert(cell.is(1).gate(), (symbol, tuple, time));
                }
            }
        }
        Grounder {
            terms,
            layout,
            limits,
            began: work::spent(),
            finder,
            inputs: [now, next].concat(),
            reaches,
            temporal_inputs,
            cells: IndexSet::default(),
            state_atoms: IndexSet::default(),
            step_atoms: IndexSet::default(),
            formulas: FxHashMap::default(),
            temporal: Temporal::default(),
        }
    }

    pub fn finish(self) -> (Labelling, Temporal) {
        let wiring = |atoms: &IndexSet<Bit, FxBuildHasher>| {
            Wiring::new(&self.finder.circuit, &self.inputs, &Vec::from_iter(atoms.iter().copied()))
        };
        (
            Labelling { of_states: wiring(&self.state_atoms), of_steps: wiring(&self.step_atoms) },
            self.temporal,
        )
    }

    /// An atom that holds of the states that break a `safety` claim.
    pub fn broken_in_state(&mut self, formula: Term) -> Limited<Atom> {
        let holds = self.ground(formula, &[])?;
        Ok(self.atom(!holds))
    }

    /// One that holds of the steps that break an `always` claim. A state with no step breaks none.
    pub fn broken_in_step(&mut self, formula: Term) -> Limited<Atom> {
        let holds = self.ground(formula, &[])?;
        Ok(Atom::Step(self.step_atoms.insert_full(!holds).0))
    }

    /// One for each value of the property's parameters.
    pub fn questions(&mut self, property: &Property, init: Term) -> Limited<Vec<Question>> {
        let domains = &self.layout.domains;
        let values: Vec<u32> = domains.sorts().map(|sort| domains[sort].values()).collect();
        let mut questions = Vec::new();
        for params in tuples(&values, &sorts_of(&property.params)) {
            let waits = !self.ground(property.eventually, &params)?;
            let triggered = self.ground(property.whenever.unwrap_or(init), &params)?;
            let begins = self.finder.circuit.and(vec![triggered, waits]);
            let mut assumptions = Vec::new();
            for (line, fairness) in property.fairness.iter().enumerate() {
                for args in tuples(domains.sizes(), &sorts_of(&fairness.params)) {
                    let met = self.ground(fairness.formula, &[&params[..], &args].concat())?;
                    assumptions.push(Assumption { line, args, recurrence: self.recurrence(met)? });
                }
            }
            if assumptions.is_empty() {
                let recurrence = Recurrence::Plain(self.atom(Bit::TRUE));
                assumptions.push(Assumption { line: 0, args: Vec::new(), recurrence });
            }
            let begins = self.formula(begins);
            let waits = self.formula(waits);
            questions.push(Question { params, begins, waits, assumptions });
        }
        while let Some((symbol, args)) = self.cells.get_index(self.temporal.cells.len()).cloned() {
            let [left, right] = self.sides(symbol, &args)?;
            let left = [!left, left].map(|bit| self.formula(bit));
            let right = [!right, right].map(|bit| self.formula(bit));
            self.temporal.cells.push(TemporalCell { symbol, args, left, right });
        }
        Ok(questions)
    }

    fn ground(&mut self, formula: Term, args: &[u32]) -> Limited<Bit> {
        self.limits.check_time(self.began)?;
        self.finder.make_room();
        let args: Vec<Value> = args.iter().map(|&element| Value::Known(element)).collect();
        let bit = self.finder.ground(self.terms, formula, 0, &args);
        if self.finder.is_exhausted() || !tuning().explored_gates.admits(self.finder.circuit.size()) {
            return self.limits.check_time(self.began).and(Err(Limit::Size));
        }
        Ok(bit)
    }

    fn sides(&mut self, symbol: Symbol, args: &[u32]) -> Limited<[Bit; 2]> {
        let [left, right] = self.terms.until(symbol).expect("only temporal symbols have cells");
        Ok([self.ground(left, args)?, self.ground(right, args)?])
    }

    fn reach(&mut self, bit: Bit) -> Reach {
        let circuit = &self.finder.circuit;
        for gate in circuit.gates_from(self.reaches.len()) {
            let parts = circuit.parts(gate).unwrap_or_default().iter();
            // The inputs that come after those of the rows are temporal.
            let reach = parts.map(|part| self.reaches[part.gate()]).max().unwrap_or(Reach::Temporal);
            self.reaches.push(reach);
        }
        self.reaches[bit.gate()]
    }

    fn atom(&mut self, bit: Bit) -> Atom {
        match self.reach(bit) {
            Reach::State => Atom::State(self.state_atoms.insert_full(bit).0),
            Reach::Step | Reach::Temporal => Atom::Step(self.step_atoms.insert_full(bit).0),
        }
    }

    /// The conjuncts of a gate: all that are not temporal as one, and the others.
    fn conjuncts(&mut self, bit: Bit) -> (Bit, Vec<Bit>) {
        let positive = if bit.negated() { !bit } else { bit };
        let parts = self.finder.circuit.parts(bit).map_or(vec![positive], <[Bit]>::to_vec);
        let (temporal, plain) = parts.into_iter().partition(|&part| self.reach(part) == Reach::Temporal);
        (self.finder.circuit.and(plain), temporal)
    }

    fn cell(&mut self, symbol: Symbol, args: Vec<u32>) -> u32 {
        self.cells.insert_full((symbol, args)).0 as u32
    }

    fn formula(&mut self, bit: Bit) -> FormulaId {
        if let Some(&known) = self.formulas.get(&bit) {
            return known;
        }
        let formula = match self.temporal_inputs.get(&bit.gate()).cloned() {
            Some((symbol, args, time)) => {
                let literal = Literal { cell: self.cell(symbol, args), holds: !bit.negated() };
                if time == 0 { Formula::Now(literal) } else { Formula::Next(literal) }
            }
            None if bit == Bit::TRUE => Formula::All(Vec::new()),
            None if bit == Bit::FALSE => Formula::Any(Vec::new()),
            None if self.reach(bit) != Reach::Temporal => Formula::Atom(self.atom(bit)),
            None => {
                let (plain, temporal) = self.conjuncts(bit);
                let parts = [plain].into_iter().chain(temporal);
                if bit.negated() {
                    Formula::Any(parts.map(|part| self.formula(!part)).collect())
                } else {
                    Formula::All(parts.map(|part| self.formula(part)).collect())
                }
            }
        };
        let id = self.temporal.add(formula);
        self.formulas.insert(bit, id);
        id
    }

    /// Strong fairness is "taken, or never enabled again". As a Streett pair it needs no state of the tableau.
    fn recurrence(&mut self, met: Bit) -> Limited<Recurrence> {
        if self.reach(met) != Reach::Temporal {
            return Ok(Recurrence::Plain(self.atom(met)));
        }
        let (untaken, temporal) = self.conjuncts(met);
        if let (true, &[owed]) = (met.negated(), &temporal[..])
            && !owed.negated()
            && let Some((symbol, args, 0)) = self.temporal_inputs.get(&owed.gate()).cloned()
            && let [Bit::TRUE, enabled] = self.sides(symbol, &args)?
            && self.reach(enabled) != Reach::Temporal
        {
            let cell = self.cell(symbol, args);
            return Ok(Recurrence::Strong { enabled: self.atom(enabled), taken: self.atom(!untaken), cell });
        }
        Ok(Recurrence::Temporal(self.formula(met)))
    }
}
