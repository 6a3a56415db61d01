//! Grounds formulas at fixed sort sizes, over any number of states, and finds their models.

use std::collections::BTreeMap;
use std::rc::Rc;

use kernel::{Op, Sort, Symbol, SymbolDecl, Term, Terms};
use rustc_hash::FxHashMap;

use super::circuit::{Answer, Bit, Circuit};
use super::code::{Code, Instruction};
use super::naturals::{Natural, naturals};
use super::random::Random;
use super::structure::{Structure, advance, count, tuples};
use crate::base::cap::Cap;
use crate::base::control::Deadline;
use crate::base::log;
use crate::base::trace::State;

/// How many ground terms a finder may visit. It bounds memory to some tens of megabytes.
const ROOM: usize = 3_000_000;
const GROUND_TERMS: Cap = Cap { name: "ground_terms", limit: ROOM };

/// An element, or a truth value, that may depend on the solver's choices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Known(u32),
    Truth(Bit),
    /// One bit for each element; exactly one holds.
    Choice(Rc<[Bit]>),
}

impl Value {
    pub fn is(&self, element: u32) -> Bit {
        match self {
            Value::Known(known) => Bit::constant(*known == element),
            Value::Truth(bit) if element == 1 => *bit,
            Value::Truth(bit) => !*bit,
            Value::Choice(bits) => bits[element as usize],
        }
    }

    fn truth(bit: Bit) -> Value {
        match bit {
            Bit::TRUE => Value::Known(1),
            Bit::FALSE => Value::Known(0),
            _ => Value::Truth(bit),
        }
    }
}

/// Where a term is read.
struct Place<'a> {
    code: &'a Code,
    time: usize,
    args: &'a [Value],
    /// Tells calls with different `args` apart.
    call: u32,
    bound: Vec<u32>,
}

/// States are numbered from 0. A formula at time t reads `Now` in state t and `Next` in state
/// t + 1. `Param`s are unknowns, the same at all times.
///
/// Once time or room has run out, grounding returns arbitrary bits and every answer is `Unknown`.
pub(crate) struct Finder {
    sizes: Vec<u32>,
    symbols: Vec<SymbolDecl>,
    naturals: Vec<Natural>,
    /// The relations that are assumed to have no endless descent.
    founded: Vec<Symbol>,
    pub(super) circuit: Circuit,
    code: Code,
    /// By symbol and state; an immutable symbol has only state 0.
    tables: BTreeMap<(u32, usize), Rc<[Value]>>,
    params: BTreeMap<(u32, Sort), Value>,
    known: FxHashMap<(u32, u32, u32, u64), Value>,
    calls: u32,
    visited: usize,
    exhausted: bool,
    deadline: Deadline,
    /// The conflicts that one call to the solver may spend.
    pub conflicts: u64,
    /// Bounds [`Finder::work`].
    pub allowance: u64,
}

impl Finder {
    /// The work of one conflict, in ground terms visited.
    pub const CONFLICT: u64 = 200;

    /// `sizes` is indexed by [`Sort`], and must be right for `bool` and the enums.
    pub fn new(terms: &Terms, sizes: &[u32], deadline: &Deadline) -> Finder {
        Finder::with(Circuit::new(deadline, None), terms, sizes, deadline)
    }

    /// A finder whose models vary from one call to the next.
    pub fn randomised(terms: &Terms, sizes: &[u32], seed: u64, deadline: &Deadline) -> Finder {
        Finder::with(Circuit::new(deadline, Some(seed)), terms, sizes, deadline)
    }

    fn with(circuit: Circuit, terms: &Terms, sizes: &[u32], deadline: &Deadline) -> Finder {
        Finder {
            sizes: sizes.to_vec(),
            symbols: terms.symbols().to_vec(),
            naturals: naturals(terms),
            founded: terms.theory().founded.keys().copied().collect(),
            circuit,
            code: Code::default(),
            tables: BTreeMap::new(),
            params: BTreeMap::new(),
            known: FxHashMap::default(),
            calls: 0,
            visited: 0,
            exhausted: false,
            deadline: deadline.clone(),
            conflicts: u64::MAX,
            allowance: u64::MAX,
        }
    }

    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// A measure of the work done so far that does not depend on the machine.
    pub fn work(&self) -> u64 {
        self.visited as u64 + Finder::CONFLICT * self.circuit.conflicts()
    }

    /// Whether so much has been grounded that little room is left for more.
    pub fn is_full(&self) -> bool {
        self.visited > ROOM / 2
    }

    /// Like `work`, for many easy questions, whose cost is not in their conflicts.
    pub fn effort(&self) -> u64 {
        self.work() + self.circuit.propagations()
    }

    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    /// Gives some cells of an immutable symbol their values, before any formula mentions it.
    pub(super) fn settle(&mut self, symbol: Symbol, values: &[Option<u32>]) {
        let table = self.table(symbol.0, 0);
        let cells = table.iter().zip(values).map(|(cell, value)| {
            value.inspect(|&value| self.require(cell.is(value))).map_or(cell.clone(), Value::Known)
        });
        let cells = cells.collect();
        self.tables.insert((symbol.0, 0), cells);
    }

    /// Makes a symbol the same in state 1 as in state 0, before any formula mentions it there.
    pub(super) fn keep(&mut self, symbol: u32) {
        let table = self.table(symbol, 0);
        self.tables.insert((symbol, 1), table);
    }

    /// Requires a closed formula at time 0.
    pub fn assert(&mut self, terms: &Terms, formula: Term) {
        let bit = self.ground(terms, formula, 0, &[]);
        self.require(bit);
    }

    /// A closed formula at a time. `args` stand for the first `Param`s.
    pub fn ground(&mut self, terms: &Terms, formula: Term, time: usize, args: &[Value]) -> Bit {
        self.denote(terms, formula, time, args).is(1)
    }

    /// Like `ground`, for a term of any sort.
    pub fn denote(&mut self, terms: &Terms, term: Term, time: usize, args: &[Value]) -> Value {
        self.denote_under(terms, term, time, args, Vec::new())
    }

    fn denote_under(
        &mut self,
        terms: &Terms,
        term: Term,
        time: usize,
        args: &[Value],
        bound: Vec<u32>,
    ) -> Value {
        let mut code = std::mem::take(&mut self.code);
        let position = code.compile(terms, term);
        self.calls += 1;
        let call = if args.is_empty() { 0 } else { self.calls };
        let value = self.value(position, &mut Place { code: &code, time, args, call, bound });
        self.code = code;
        value
    }

    /// The body of a universal formula, at a tuple.
    pub fn ground_body(
        &mut self,
        terms: &Terms,
        formula: Term,
        time: usize,
        args: &[Value],
        tuple: &[u32],
    ) -> Bit {
        self.denote_under(terms, terms.node(formula).args[0], time, args, tuple.to_vec()).is(1)
    }

    pub fn require(&mut self, bit: Bit) {
        if !self.exhausted {
            self.circuit.require(bit);
        }
    }

    pub fn require_any(&mut self, bits: &[Bit]) {
        self.spend(1);
        if !self.exhausted {
            self.circuit.require_any(bits);
        }
    }

    /// Whether the last answer, which was `Impossible`, rests on an assumption.
    pub fn is_blamed(&self, bit: Bit) -> bool {
        self.circuit.is_blamed(bit)
    }

    pub fn and(&mut self, parts: Vec<Bit>) -> Bit {
        self.spend(1);
        if self.exhausted { Bit::FALSE } else { self.circuit.and(parts) }
    }

    pub fn or(&mut self, parts: Vec<Bit>) -> Bit {
        self.circuit.or(parts)
    }

    /// A new unknown element of a sort.
    pub fn unknown(&mut self, sort: Sort) -> Value {
        let size = self.size(sort);
        let value = if sort == Sort::BOOL { Value::Truth(self.circuit.input()) } else { self.choice(size) };
        (self.choices(sort)..size).for_each(|element| self.require(!value.is(element)));
        value
    }

    /// How many of a sort's first elements an unknown may take.
    pub(super) fn choices(&self, sort: Sort) -> u32 {
        let natural = self.naturals.iter().find(|natural| natural.sort == sort);
        self.size(sort).saturating_sub(natural.map_or(0, |own| own.headroom))
    }

    /// A new unknown number below `size`.
    pub fn choice(&mut self, size: u32) -> Value {
        self.spend(size as usize * size as usize);
        if size == 1 || self.exhausted {
            return Value::Known(0);
        }
        if size == 2 {
            return Value::Truth(self.circuit.input());
        }
        let bits: Rc<[Bit]> = (0..size).map(|_| self.circuit.input()).collect();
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

    /// That two states agree on the first `symbols` symbols.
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

    pub fn solve(&mut self, assumptions: &[Bit]) -> Answer {
        if self.exhausted || self.deadline.passed() {
            return Answer::Unknown;
        }
        let affordable = self.allowance.saturating_sub(self.work()) / Finder::CONFLICT;
        let before = self.circuit.conflicts();
        let answer = self.circuit.solve(assumptions, self.conflicts.min(affordable));
        log::spend(Finder::CONFLICT * (self.circuit.conflicts() - before));
        answer
    }

    /// Like `solve`, but first tries to give random values to a few cells.
    pub fn sample(&mut self, assumptions: &[Bit], random: &mut Random) -> Answer {
        let tables: Vec<_> = self.tables.iter().filter(|(_, table)| !table.is_empty()).collect();
        let mut wishes = assumptions.to_vec();
        for _ in 0..tables.len().min(4) {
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
        self.conflicts = allowed.min(200);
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

    /// The mutable constants of these sorts, at a time.
    pub fn constants(&mut self, sorts: &[Sort], time: usize) -> Vec<Value> {
        let is_wanted =
            |decl: &SymbolDecl| decl.mutable && decl.args.is_empty() && sorts.contains(&decl.result);
        let wanted: Vec<u32> =
            (0..).zip(&self.symbols).filter(|(_, decl)| is_wanted(decl)).map(|(symbol, _)| symbol).collect();
        wanted.into_iter().filter_map(|symbol| self.table(symbol, time).first().cloned()).collect()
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

    /// An unknown's value in the last model found.
    pub fn read(&self, value: &Value) -> u32 {
        match value {
            Value::Known(element) => *element,
            Value::Truth(bit) => self.circuit.value(*bit).into(),
            Value::Choice(bits) => bits.iter().position(|&bit| self.circuit.value(bit)).unwrap_or(0) as u32,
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
                None => vec![0; count(&self.sizes, &decl.args)],
            },
        };
        State { tables: (0..).zip(&self.symbols).map(table).collect() }
    }

    /// States 0 and 1 of the last model found, with its `Param`s.
    pub fn structure(&self) -> Structure {
        let params = self.params.iter().map(|(&(index, _), value)| (index, self.read(value))).collect();
        Structure { sizes: self.sizes.clone(), now: self.state(0), next: self.state(1), params }
    }

    fn size(&self, sort: Sort) -> u32 {
        self.sizes[sort.0 as usize]
    }

    fn spend(&mut self, work: usize) {
        let before = self.visited;
        if before == 0 {
            // A model has a table for every symbol, whether or not a formula mentions it.
            self.exhausted = self.symbols.iter().any(|decl| count(&self.sizes, &decl.args) > ROOM);
        }
        self.visited = before.saturating_add(work);
        log::spend(work.min(ROOM) as u64);
        if !self.exhausted && !GROUND_TERMS.admits(self.visited)
            || self.visited as u64 > self.allowance
            || (before >> 12 != self.visited >> 12 && self.deadline.passed())
        {
            self.exhausted = true;
        }
    }

    pub fn table(&mut self, symbol: u32, time: usize) -> Rc<[Value]> {
        let decl = &self.symbols[symbol as usize];
        let key = (symbol, if decl.mutable { time } else { 0 });
        if let Some(table) = self.tables.get(&key) {
            return table.clone();
        }
        let cells = count(&self.sizes, &decl.args);
        let result = decl.result;
        self.spend(cells);
        let cells = if self.exhausted { 0 } else { cells };
        let table = self.arithmetic(symbol, cells).unwrap_or_else(|| {
            let table: Rc<[Value]> = (0..cells).map(|_| self.unknown(result)).collect();
            if self.founded.contains(&Symbol(symbol)) {
                self.forbid_cycles(&table);
            }
            table
        });
        self.tables.insert(key, table.clone());
        table
    }

    /// The table of a natural sort's own symbol. The last element of the window is its own successor.
    fn arithmetic(&self, symbol: u32, cells: usize) -> Option<Rc<[Value]>> {
        let builtin = self.naturals.iter().find_map(|natural| natural.symbols.builtin(Symbol(symbol)))?;
        let decl = &self.symbols[symbol as usize];
        let cell = |args: Vec<u32>| Value::Known(builtin.value(&args).min(self.size(decl.result) - 1));
        Some(tuples(&self.sizes, &decl.args).take(cells).map(cell).collect())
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

    /// Whether the body says that the variable is below its successor, which no window can show.
    fn is_endless(&self, body: u32, code: &Code) -> bool {
        let at = |position: u32| &code.instructions[position as usize];
        self.naturals.iter().any(|natural| match at(body).args[..] {
            [number, next] if at(body).op == Op::Now(natural.symbols.less) => {
                at(next).op == Op::Now(natural.symbols.successor) && at(next).args == [number]
            }
            _ => false,
        })
    }

    fn value(&mut self, position: u32, place: &mut Place) -> Value {
        self.spend(1);
        if self.exhausted {
            return Value::Known(0);
        }
        let instruction = &place.code.instructions[position as usize];
        let remember =
            instruction.remember || (instruction.sort != Sort::BOOL && !instruction.args.is_empty());
        let Some(key) = remember.then(|| instruction.key(&self.sizes, &place.bound)).flatten() else {
            return self.compute(instruction, place);
        };
        let time = if instruction.rigid { 0 } else { place.time as u32 };
        let key = (position, time, if instruction.params != 0 { place.call } else { 0 }, key);
        if let Some(value) = self.known.get(&key) {
            return value.clone();
        }
        let value = self.compute(instruction, place);
        self.known.insert(key, value.clone());
        value
    }

    fn compute(&mut self, instruction: &Instruction, place: &mut Place) -> Value {
        let Instruction { op, args, sort, .. } = instruction;
        match op {
            Op::Bound(index, _) => Value::Known(place.bound[place.bound.len() - 1 - *index as usize]),
            Op::Param(index, sort) => match place.args.get(*index as usize) {
                Some(arg) => arg.clone(),
                None => self.param(*index, *sort),
            },
            Op::Value(_, index) => Value::Known(*index),
            Op::Now(symbol) => self.apply(symbol.0, place.time, instruction, place),
            Op::Next(symbol) => self.apply(symbol.0, place.time + 1, instruction, place),
            Op::Not => Value::truth(self.value(args[0], place).is(0)),
            Op::And => Value::truth(self.all_are(1, args, place)),
            Op::Or => Value::truth(!self.all_are(0, args, place)),
            Op::Eq => {
                let left = self.value(args[0], place);
                let right = self.value(args[1], place);
                let size = self.size(place.code.instructions[args[0] as usize].sort);
                Value::truth(self.equal(&left, &right, size))
            }
            Op::Ite => match self.value(args[0], place).is(1) {
                Bit::TRUE => self.value(args[1], place),
                Bit::FALSE => self.value(args[2], place),
                condition => {
                    let then = self.value(args[1], place);
                    let otherwise = self.value(args[2], place);
                    self.by_element(*sort, |circuit, v| circuit.ite(condition, then.is(v), otherwise.is(v)))
                }
            },
            Op::Forall(_) if self.is_endless(args[0], place.code) => Value::Known(1),
            Op::Forall(sorts) => Value::truth(self.forall(sorts, args[0], place)),
        }
    }

    /// The value that is each element exactly when `is` says so.
    fn by_element(&mut self, sort: Sort, mut is: impl FnMut(&mut Circuit, u32) -> Bit) -> Value {
        match self.size(sort) {
            1 => Value::Known(0),
            2 => Value::truth(is(&mut self.circuit, 1)),
            size => Value::Choice((0..size).map(|element| is(&mut self.circuit, element)).collect()),
        }
    }

    fn all_are(&mut self, truth: u32, args: &[u32], place: &mut Place) -> Bit {
        let mut parts = Vec::new();
        for &arg in args {
            match self.value(arg, place).is(truth) {
                Bit::FALSE => return Bit::FALSE,
                Bit::TRUE => {}
                part => parts.push(part),
            }
        }
        self.circuit.and(parts)
    }

    fn forall(&mut self, sorts: &[Sort], body: u32, place: &mut Place) -> Bit {
        let outer = place.bound.len();
        place.bound.resize(outer + sorts.len(), 0);
        let mut parts = Vec::new();
        loop {
            let part = self.value(body, place).is(1);
            parts.push(part);
            if part == Bit::FALSE
                || !advance(&mut place.bound[outer..], |position| self.size(sorts[position]))
            {
                break;
            }
        }
        place.bound.truncate(outer);
        self.circuit.and(parts)
    }

    fn equal(&mut self, left: &Value, right: &Value, size: u32) -> Bit {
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

    fn apply(&mut self, symbol: u32, time: usize, instruction: &Instruction, place: &mut Place) -> Value {
        let table = self.table(symbol, time);
        // The cells that the arguments may select, each with the bits that select it.
        let mut cases = vec![(0, Vec::new())];
        for &arg in &instruction.args {
            let size = self.size(place.code.instructions[arg as usize].sort) as usize;
            match self.value(arg, place) {
                Value::Known(v) => {
                    cases.iter_mut().for_each(|(index, _)| *index = *index * size + v as usize)
                }
                value => {
                    let possible = (0..size).filter(|&v| value.is(v as u32) != Bit::FALSE);
                    let extend = |v: usize| {
                        let bit = value.is(v as u32);
                        cases
                            .iter()
                            .map(move |(index, when)| (index * size + v, [&when[..], &[bit]].concat()))
                    };
                    cases = possible.flat_map(extend).collect();
                }
            }
        }
        self.spend((cases.len().max(1) - 1) * self.size(instruction.sort) as usize);
        match &cases[..] {
            _ if self.exhausted => Value::Known(0),
            [(index, _)] => table[*index].clone(),
            _ => self.by_element(instruction.sort, |circuit, v| {
                let selected = |(index, when): &(usize, Vec<Bit>)| {
                    circuit.or(when.iter().map(|&bit| !bit).chain([table[*index].is(v)]).collect())
                };
                let all = cases.iter().map(selected).collect();
                circuit.and(all)
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Answer, Finder};
    use crate::instance::fixtures::{axioms, forever};

    #[test]
    fn a_grounding_that_is_too_large_is_no_answer() {
        let (terms, formulas) = axioms(
            "sort s immutable relation r(s, s, s, s, s, s, s, s, s) axiom r(A, B, C, D, E, F, G, H, I) & false",
        );
        let mut finder = Finder::new(&terms, &[2, 8], &forever());
        finder.assert(&terms, formulas[0]);
        assert_eq!(finder.solve(&[]), Answer::Unknown);
    }
}
