//! Turns the transitions, which only relate two states, into circuits that list the next states.
//!
//! An *action* is a transition at one tuple of arguments. The cells that it may change are taken in turn, and each gets
//! the values that do not make the formula false whatever the later cells are. Where that is evidently one value, it is a
//! function of the state. Elsewhere the action has a [`Choice`], and each value that is allowed is tried.

use std::ops::Range;

use kernel::{Sort, Statement, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashMap;

use super::layout::{Cell, Layout};
use super::order::{Dependence, choice_order};
use crate::base::{tuning, work};
use crate::explicit::limits::{Limit, Limited, Limits};
use crate::instance::{Bit, Finder, OpenCells, Part, Places, Value, Wiring, count, tuples};

/// The circuits read a list of inputs: the bits of a row, and then one for each value of each choice so far.
pub(in crate::explicit) struct Relation {
    /// An output for each action: false where it has no step.
    pub guards: Wiring,
    pub actions: Vec<Action>,
    pub inputs: usize,
}

pub(in crate::explicit) struct Action {
    pub transition: u32,
    pub args: Vec<Argument>,
    pub choices: Vec<Choice>,
    /// Whether the choices make a step; then, for each of `places`, whether that bit of the row changes.
    pub effect: Wiring,
    pub places: Vec<usize>,
}

pub(in crate::explicit) enum Argument {
    Known(u32),
    /// By its number among the action's choices.
    Chosen(usize),
}

pub(in crate::explicit) struct Choice {
    /// An output for each value.
    pub allowed: Wiring,
    /// They say which value is being tried.
    pub inputs: Range<usize>,
}

/// A cell of the next state, or an argument that is chosen like one.
struct Unknown {
    value: Value,
    sort: Sort,
    /// The cell, and its value before the step.
    old: Option<(Cell, Value)>,
    dependence: Dependence,
}

/// The choices of one action, as far as they are compiled.
#[derive(Default)]
struct Draft {
    guard: Vec<Bit>,
    choices: Vec<Choice>,
    /// What the last choice must meet besides, for the later cells to have a value.
    conditions: Vec<Bit>,
    /// Bits of the row, each with whether it changes.
    flips: Vec<(usize, Bit)>,
}

pub(super) struct Compiler<'a> {
    terms: &'a Terms,
    layout: &'a Layout,
    limits: &'a Limits,
    began: u64,
    finder: Finder,
    row: Vec<Bit>,
    /// The inputs of the choices. All actions share them.
    tried: Vec<Bit>,
    places: Places,
    open: OpenCells,
    unknowns: Vec<Unknown>,
    /// For each symbol that may change, its unknowns.
    tables: FxHashMap<Symbol, Range<usize>>,
    guards: Vec<Bit>,
    actions: Vec<Action>,
    wires: usize,
}

/// A system's formulas, as the compiler takes them.
pub(in crate::explicit) struct Formulas {
    /// Those of the derived relations among them.
    pub axioms: Vec<Term>,
    pub init: Term,
    /// For each transition, its body with all that it leaves alone read in the first state.
    pub bodies: Vec<Term>,
    /// The immutable symbols whose values are not to tell states apart.
    pub unread: Vec<Symbol>,
}

/// From a row with the constants to the initial states that have those.
pub(super) fn starts(
    mut compiler: Compiler,
    statement: &Statement,
    formulas: &Formulas,
    constants: &[Symbol],
) -> Limited<Relation> {
    let mut unknowns = Vec::new();
    for symbol in (0..statement.symbols.len() as u32).map(Symbol) {
        if constants.contains(&symbol) {
            compiler.layout.read_table(&mut compiler.finder, symbol, 0, &compiler.row);
        } else {
            unknowns.extend(compiler.open_table(statement, symbol, 0));
        }
    }
    let terms = compiler.terms;
    let holding = lasting(terms, formulas).chain([formulas.init]);
    let demands = holding.map(|formula| compiler.finder.ground(terms, formula, 0, &[])).collect();
    compiler.add(0, &[], demands, &unknowns)?;
    Ok(compiler.finish())
}

pub(super) fn steps(mut compiler: Compiler, statement: &Statement, formulas: &Formulas) -> Limited<Relation> {
    for (symbol, decl) in (0..).map(Symbol).zip(&statement.symbols) {
        compiler.layout.read_table(&mut compiler.finder, symbol, 0, &compiler.row);
        if decl.mutable {
            compiler.open_table(statement, symbol, 1);
        }
    }
    for number in 0..statement.transitions.len() {
        compiler.add_transition(statement, number, formulas.bodies[number])?;
    }
    Ok(compiler.finish())
}

/// The axioms that are about more than the constants.
fn lasting<'a>(terms: &'a Terms, formulas: &'a Formulas) -> impl Iterator<Item = Term> + 'a {
    formulas.axioms.iter().copied().filter(|&axiom| terms.tense(axiom) > Tense::Rigid)
}

impl<'a> Compiler<'a> {
    pub fn new(terms: &'a Terms, layout: &'a Layout, limits: &'a Limits) -> Compiler<'a> {
        let mut finder = Finder::new(terms, layout.sizes(), &limits.deadline);
        let row = layout.inputs(&mut finder.circuit);
        Compiler {
            terms,
            layout,
            limits,
            began: work::spent(),
            finder,
            places: Places::of(&row),
            row,
            tried: Vec::new(),
            open: OpenCells::default(),
            unknowns: Vec::new(),
            tables: FxHashMap::default(),
            guards: Vec::new(),
            actions: Vec::new(),
            wires: 0,
        }
    }

    fn finish(self) -> Relation {
        Relation {
            guards: Wiring::at(&self.finder.circuit, &self.places, &self.guards),
            actions: self.actions,
            inputs: self.row.len() + self.tried.len(),
        }
    }

    fn add_unknown(&mut self, sort: Sort, old: Option<(Cell, Value)>, dependence: Dependence) -> usize {
        let value = self.open.add(&mut self.finder.circuit, self.layout.domains[sort]);
        self.unknowns.push(Unknown { value, sort, old, dependence });
        self.unknowns.len() - 1
    }

    /// At time 0 there is no step, and the row has 0 for the symbol.
    fn open_table(&mut self, statement: &Statement, symbol: Symbol, time: usize) -> Range<usize> {
        let first = self.unknowns.len();
        let dependence = Dependence::of(self.terms, statement, symbol);
        for (number, cell) in self.layout.tables[symbol.0 as usize].iter().enumerate() {
            let old =
                if time == 0 { Value::Known(0) } else { self.finder.table(symbol.0, 0)[number].clone() };
            self.add_unknown(cell.sort, Some((cell.clone(), old)), dependence);
        }
        let table = self.unknowns[first..].iter().map(|unknown| unknown.value.clone()).collect();
        self.finder.define(symbol, time, table);
        self.tables.insert(symbol, first..self.unknowns.len());
        first..self.unknowns.len()
    }

    /// If there are too many tuples, the last arguments are choices.
    fn add_transition(&mut self, statement: &Statement, number: usize, body: Term) -> Limited<()> {
        let transition = &statement.transitions[number];
        let domains = &self.layout.domains;
        let values: Vec<u32> = domains.sorts().map(|sort| domains[sort].values()).collect();
        let sorts: Vec<Sort> = transition.params.iter().map(|param| param.sort).collect();
        let is_few = |&known: &usize| count(&values, &sorts[..known]) <= tuning().actions_of_transition;
        let known = (0..=sorts.len()).rfind(is_few).unwrap_or(0);

        let mut unknowns: Vec<usize> =
            sorts[known..].iter().map(|&sort| self.add_unknown(sort, None, Dependence::Argument)).collect();
        let chosen: Vec<Value> =
            unknowns.iter().map(|&unknown| self.unknowns[unknown].value.clone()).collect();
        let mut changing = transition.modifies.clone();
        changing.extend(statement.derived.iter().map(|derived| derived.symbol));
        changing.sort_unstable();
        changing.dedup();
        unknowns.extend(changing.iter().filter_map(|symbol| self.tables.get(symbol)).flat_map(Range::clone));

        for tuple in tuples(&values, &sorts[..known]) {
            let args =
                Vec::from_iter(tuple.iter().map(|&element| Value::Known(element)).chain(chosen.clone()));
            self.finder.make_room();
            let demand = self.finder.ground(self.terms, body, 0, &args);
            self.add(number as u32, &tuple, vec![demand], &unknowns)?;
        }
        Ok(())
    }

    /// Adds the actions for a conjunction: one for each case of a wide disjunction in it, which no cell could be read from.
    fn add(&mut self, transition: u32, args: &[u32], demands: Vec<Bit>, unknowns: &[usize]) -> Limited<()> {
        let mut cases = vec![demands];
        let mut room = tuning().cases_of_action;
        while let Some(demands) = cases.pop() {
            self.limits.check_time(self.began)?;
            let circuit = &mut self.finder.circuit;
            let parts = self.open.parts(circuit, demands);
            let size = self.wires + circuit.size();
            if self.finder.is_exhausted() || !tuning().explored_gates.admits(size) {
                return Err(Limit::Size);
            }
            let circuit = &self.finder.circuit;
            let widest = parts.iter().max_by_key(|part| part.cells.len());
            let split = widest.filter(|part| part.cells.len() > tuning().narrow_disjunction);
            match split.and_then(|part| Some((part.bit, circuit.parts(part.bit)?))) {
                Some((wide, negated_cases)) if wide.negated() && negated_cases.len() <= room => {
                    room -= negated_cases.len() - 1;
                    let others = parts.iter().map(|part| part.bit).filter(|&bit| bit != wide);
                    cases.extend(negated_cases.iter().map(|&case| others.clone().chain([!case]).collect()));
                }
                _ => self.add_action(transition, args, &parts, unknowns)?,
            }
        }
        Ok(())
    }

    fn add_action(
        &mut self,
        transition: u32,
        args: &[u32],
        parts: &[Part],
        unknowns: &[usize],
    ) -> Limited<()> {
        let mut draft = Draft::default();
        draft.guard.extend(parts.iter().filter(|part| part.cells.is_empty()).map(|part| part.bit));
        if self.finder.circuit.and(draft.guard.clone()) == Bit::FALSE {
            return Ok(());
        }
        let mut args: Vec<Argument> = args.iter().map(|&element| Argument::Known(element)).collect();
        self.open.forget_choices();
        for (number, concerned) in choice_order(parts, unknowns, |unknown| self.unknowns[unknown].dependence)
        {
            self.limits.check_time(self.began)?;
            if !tuning().explored_gates.admits(self.wires + self.finder.circuit.size()) {
                return Err(Limit::Size);
            }
            let allowed = self.open.allowed(&mut self.finder.circuit, number, &concerned);
            let value = match self.evident_value(number, &allowed, &mut draft) {
                Some(value) => value,
                None => self.choose(self.unknowns[number].sort, allowed, &mut draft),
            };
            self.open.assign(number, &value);
            match self.unknowns[number].old.clone() {
                Some((cell, old)) => self.note_change(&cell, &old, &value, &mut draft),
                None => args.push(Argument::Chosen(draft.choices.len() - 1)),
            }
        }

        let circuit = &mut self.finder.circuit;
        let mut outputs = vec![circuit.and(draft.conditions)];
        outputs.extend(draft.flips.iter().map(|&(_, flips)| flips));
        let effect = Wiring::at(circuit, &self.places, &outputs);
        self.wires += effect.size();
        self.guards.push(circuit.and(draft.guard));
        let places = draft.flips.iter().map(|&(place, _)| place).collect();
        self.actions.push(Action { transition, args, choices: draft.choices, effect, places });
        Ok(())
    }

    /// The value of a cell that has at most one, if the gates show that.
    fn evident_value(&self, number: usize, allowed: &[Bit], draft: &mut Draft) -> Option<Value> {
        let (_, old) = self.unknowns[number].old.as_ref()?;
        if (0..).zip(allowed).all(|(element, &bit)| bit == old.is(element)) {
            return Some(old.clone());
        }
        if let (&[low, high], Value::Truth(_)) = (allowed, &self.unknowns[number].value)
            && low == !high
        {
            return Some(Value::truth(high));
        }
        let mut possible = (0..).zip(allowed).filter(|&(_, &bit)| bit != Bit::FALSE);
        let (only, &condition) = possible.next().unwrap_or((0, &Bit::FALSE));
        if possible.next().is_some() {
            return None;
        }
        if draft.choices.is_empty() {
            draft.guard.push(condition);
        } else {
            draft.conditions.push(condition);
        }
        Some(Value::Known(only))
    }

    fn choose(&mut self, sort: Sort, mut allowed: Vec<Bit>, draft: &mut Draft) -> Value {
        let circuit = &mut self.finder.circuit;
        let first = draft.choices.last().map_or(self.row.len(), |last| last.inputs.end);
        let inputs = first..first + allowed.len();
        for place in self.row.len() + self.tried.len()..inputs.end {
            let input = circuit.input();
            self.places.add(input, place);
            self.tried.push(input);
        }
        let condition = circuit.and(std::mem::take(&mut draft.conditions));
        allowed.iter_mut().for_each(|bit| *bit = circuit.and(vec![*bit, condition]));
        let mut is_tried = self.tried[first - self.row.len()..][..allowed.len()].to_vec();
        for (tried, _) in is_tried.iter_mut().zip(&allowed).filter(|&(_, &bit)| bit == Bit::FALSE) {
            *tried = Bit::FALSE;
        }
        let wiring = Wiring::at(circuit, &self.places, &allowed);
        self.wires += wiring.size();
        draft.choices.push(Choice { allowed: wiring, inputs });
        is_tried.resize(self.layout.domains[sort].size() as usize, Bit::FALSE);
        match is_tried[..] {
            [_] => Value::Known(0),
            [_, high] => Value::truth(high),
            _ => Value::Choice(is_tried.into()),
        }
    }

    fn note_change(&mut self, cell: &Cell, old: &Value, new: &Value, draft: &mut Draft) {
        if old == new {
            return;
        }
        let circuit = &mut self.finder.circuit;
        let size = self.layout.domains[cell.sort].size();
        for (digit, place) in cell.places.clone().enumerate() {
            let elements = (0..size).filter(|element| element >> digit & 1 == 1);
            let is_set = circuit.or(elements.map(|element| new.is(element)).collect());
            draft.flips.push((place, circuit.ite(self.row[place], !is_set, is_set)));
        }
    }
}

/// The formula of each transition, with the derived relations' formulas after it.
pub(in crate::explicit) fn bodies(terms: &mut Terms, statement: &Statement) -> kernel::Result<Vec<Term>> {
    let derived = terms.and(statement.derived.iter().map(|derived| derived.formula))?;
    let derived_after = terms.prime(derived)?;
    let body = |transition: &kernel::Transition| {
        let whole = terms.and([transition.body, derived_after])?;
        kernel::read_in_step(terms, statement, transition, whole)
    };
    statement.transitions.iter().map(body).collect()
}
