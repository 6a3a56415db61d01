//! The bits of a term: the interpreter, over values that depend on the solver's choices.

use std::sync::Arc;

use kernel::{Op, Sort, Symbol, Term, Terms};

use super::value::Value;
use super::{Finder, GroundTerm};
use crate::instance::circuit::{Bit, Circuit};
use crate::instance::code::{Code, Instruction};
use crate::instance::domain::Coding;
use crate::instance::interpreter::{Interpreter, Operation, QuantifierRange, Relation, Side, Values};

impl Finder {
    /// Requires a closed formula at time 0.
    pub fn assert(&mut self, terms: &Terms, formula: Term) {
        let bit = self.ground(terms, formula, 0, &[]);
        self.require(bit);
    }

    /// A closed formula at a time. `args` stand for the first `Param`s.
    pub fn ground(&mut self, terms: &Terms, formula: Term, time: usize, args: &[Value]) -> Bit {
        self.denote(terms, formula, time, args).is(1)
    }

    /// Like `ground`, for a term of any sort. An integer beyond the window is its last element.
    pub fn denote(&mut self, terms: &Terms, term: Term, time: usize, args: &[Value]) -> Value {
        let value = self.denote_under(terms, term, time, args, Vec::new());
        self.confine(value, terms.sort(term))
    }

    /// The possible values of an integer term, each with the bit that says so.
    pub fn numbers(&mut self, terms: &Terms, term: Term, time: usize, args: &[Value]) -> Vec<(i64, Bit)> {
        self.denote_under(terms, term, time, args, Vec::new()).numbers()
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

    fn denote_under(
        &mut self,
        terms: &Terms,
        term: Term,
        time: usize,
        args: &[Value],
        mut bound: Vec<u32>,
    ) -> Value {
        let mut code = std::mem::take(&mut self.code);
        let position = code.compile(terms, term);
        self.calls += 1;
        let call = if args.is_empty() { 0 } else { self.calls };
        let values = GateValues { finder: self, time, args, call };
        let value = Interpreter { code: &code, values, bound: &mut bound }.value(position);
        self.code = code;
        value
    }

    /// The value that is each element exactly when `is` says so.
    pub(super) fn by_element(&mut self, sort: Sort, mut is: impl FnMut(&mut Circuit, u32) -> Bit) -> Value {
        let domain = self.domains[sort];
        match domain.coding() {
            Coding::Constant => Value::Known(0),
            Coding::OneBit => Value::truth(is(&mut self.circuit, 1)),
            Coding::OneHot => {
                Value::Choice((0..domain.size()).map(|element| is(&mut self.circuit, element)).collect())
            }
        }
    }

    /// Whether the body says that the variable is below its successor, which no window can show.
    fn is_endless(&self, body: u32, code: &Code) -> bool {
        let at = |position: u32| &code.instructions[position as usize];
        self.domains.windows().filter_map(|window| window.symbols).any(|symbols| match at(body).args[..] {
            [number, next] if at(body).op == Op::Now(symbols.less) => {
                at(next).op == Op::Now(symbols.successor) && at(next).args == [number]
            }
            _ => false,
        })
    }
}

/// Each term denotes gates of the finder's circuit.
struct GateValues<'a> {
    finder: &'a mut Finder,
    time: usize,
    /// They stand for the first `Param`s.
    args: &'a [Value],
    call: u32,
}

struct GateLookup {
    cells: Arc<[Value]>,
    selection: CellSelection,
}

/// The cells that the arguments so far may select.
enum CellSelection {
    Known(usize),
    /// Each with the bits that select it.
    Cases(Vec<(usize, Vec<Bit>)>),
}

/// The cases after one more argument, which is not known.
fn split(cases: &[(usize, Vec<Bit>)], argument: &Value, size: u32) -> CellSelection {
    let mut finer = Vec::new();
    for element in 0..size {
        let is_element = argument.is(element);
        if is_element == Bit::FALSE {
            continue;
        }
        for (index, conditions) in cases {
            finer.push((index * size as usize + element as usize, [&conditions[..], &[is_element]].concat()));
        }
    }
    CellSelection::Cases(finer)
}

impl Values for GateValues<'_> {
    type Value = Value;
    type Truth = Bit;
    type Conjuncts = Option<Vec<Bit>>;
    type Lookup = GateLookup;
    type Key = GroundTerm;

    #[inline]
    fn size(&self, sort: Sort) -> u32 {
        self.finder.size(sort)
    }

    #[inline]
    fn element(&self, element: u32) -> Value {
        Value::Known(element)
    }

    fn param(&mut self, index: u32, sort: Sort) -> Value {
        match self.args.get(index as usize) {
            Some(arg) => arg.clone(),
            None => self.finder.param(index, sort),
        }
    }

    #[inline]
    fn truth(&self, formula: Value) -> Bit {
        formula.is(1)
    }

    #[inline]
    fn formula(&self, truth: Bit) -> Value {
        Value::truth(truth)
    }

    fn decided(&self, truth: Bit) -> Option<bool> {
        match truth {
            Bit::TRUE => Some(true),
            Bit::FALSE => Some(false),
            _ => None,
        }
    }

    #[inline]
    fn no_conjuncts(&self) -> Option<Vec<Bit>> {
        Some(Vec::new())
    }

    /// The conjuncts become `None` once one is false.
    #[inline]
    fn conjoin(&self, conjuncts: &mut Option<Vec<Bit>>, conjunct: Bit) -> bool {
        match (conjunct, &mut *conjuncts) {
            (Bit::TRUE, _) | (_, None) => {}
            (Bit::FALSE, _) => *conjuncts = None,
            (_, Some(bits)) => bits.push(conjunct),
        }
        conjuncts.is_some()
    }

    #[inline]
    fn conjunction(&mut self, conjuncts: Option<Vec<Bit>>) -> Bit {
        conjuncts.map_or(Bit::FALSE, |bits| self.finder.circuit.and(bits))
    }

    fn equal(&mut self, left: Value, right: Value, sort: Sort) -> Value {
        Value::truth(self.finder.equal(&left, &right, self.size(sort)))
    }

    fn select(&mut self, condition: Bit, then: Value, otherwise: Value, sort: Sort) -> Value {
        self.finder.by_element(sort, |circuit, element| {
            circuit.ite(condition, then.is(element), otherwise.is(element))
        })
    }

    fn number(&mut self, number: i64) -> Value {
        Value::Number([(number, Bit::TRUE)].into())
    }

    fn calculate(&mut self, left: Value, right: Value, operation: Operation) -> Value {
        self.finder.calculate(&left, &right, operation)
    }

    fn compare(&mut self, left: Value, right: Value, relation: Relation) -> Bit {
        self.finder.compare(&left, &right, relation)
    }

    fn select_number(&mut self, condition: Bit, then: Value, otherwise: Value) -> Value {
        self.finder.select_number(condition, &then, &otherwise)
    }

    fn confine(&mut self, number: Value, sort: Sort) -> Value {
        self.finder.confine(number, sort)
    }

    #[inline]
    fn begin_lookup(&mut self, symbol: Symbol, side: Side) -> GateLookup {
        let time = match side {
            Side::Now => self.time,
            Side::Next => self.time + 1,
        };
        GateLookup { cells: self.finder.table(symbol.0, time), selection: CellSelection::Known(0) }
    }

    #[inline]
    fn narrow(&self, lookup: &mut GateLookup, argument: Value, sort: Sort) {
        let size = self.size(sort);
        let extend = |index: &mut usize, element: u32| *index = *index * size as usize + element as usize;
        match (&mut lookup.selection, &argument) {
            (CellSelection::Known(index), &Value::Known(element)) => extend(index, element),
            (CellSelection::Cases(cases), &Value::Known(element)) => {
                cases.iter_mut().for_each(|(index, _)| extend(index, element));
            }
            (CellSelection::Known(index), _) => {
                lookup.selection = split(&[(*index, Vec::new())], &argument, size)
            }
            (CellSelection::Cases(cases), _) => lookup.selection = split(cases, &argument, size),
        }
    }

    fn finish_lookup(&mut self, GateLookup { cells, selection }: &GateLookup, result: Sort) -> Value {
        let cases = match selection {
            CellSelection::Known(_) if self.finder.exhausted => return Value::Known(0),
            CellSelection::Known(index) => return cells[*index].clone(),
            CellSelection::Cases(cases) => cases,
        };
        self.finder.spend(cases.len().saturating_sub(1) * self.size(result) as usize);
        match &cases[..] {
            _ if self.finder.exhausted => Value::Known(0),
            [(index, _)] => cells[*index].clone(),
            _ => self.finder.by_element(result, |circuit, element| {
                let selected = |(index, conditions): &(usize, Vec<Bit>)| {
                    circuit.or(conditions
                        .iter()
                        .map(|&bit| !bit)
                        .chain([cells[*index].is(element)])
                        .collect())
                };
                let all = cases.iter().map(selected).collect();
                circuit.and(all)
            }),
        }
    }

    fn range(&mut self, code: &Code, _: &[Sort], body: u32, _: &[u32]) -> QuantifierRange {
        if self.finder.is_endless(body, code) { QuantifierRange::Empty } else { QuantifierRange::Instance }
    }

    #[inline]
    fn may_visit(&mut self) -> bool {
        self.finder.spend(1);
        !self.finder.exhausted
    }

    /// An element takes a gate for each of its values, so even a short term for one is remembered.
    #[inline]
    fn key(&self, position: u32, instruction: &Instruction, bound: &[u32]) -> Option<GroundTerm> {
        let is_compound_element = instruction.sort != Sort::BOOL && !instruction.args.is_empty();
        if !instruction.remember && !is_compound_element {
            return None;
        }
        Some(GroundTerm {
            position,
            time: if instruction.rigid { 0 } else { self.time as u32 },
            call: if instruction.params == 0 { 0 } else { self.call },
            variables: instruction.key(self.finder.sizes(), bound)?,
        })
    }

    #[inline]
    fn recall(&self, key: &GroundTerm) -> Option<Value> {
        self.finder.known.get(key).cloned()
    }

    #[inline]
    fn remember(&mut self, key: GroundTerm, value: &Value) {
        self.finder.known.insert(key, value.clone());
    }
}
