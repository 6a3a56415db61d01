//! Gives the elements and symbols of a run their names, and prints it.

use kernel::{Founded, Meaning, Op, Proof, Sort, Statement, Symbol, SymbolDecl, Terms};
use search::{Move, Trace, integer};
use syntax::Printer;

use super::Ending;
use crate::describe::text::{indented, table};

/// A table with more rows than this leaves out what is false throughout.
const ROWS: usize = 24;

pub struct View<'a> {
    pub terms: &'a Terms,
    pub statement: &'a Statement,
    pub trace: &'a Trace,
}

/// A symbol at some arguments, with its value in each state.
pub struct Cell<'a> {
    number: Symbol,
    pub symbol: &'a SymbolDecl,
    pub args: Vec<u32>,
    pub name: String,
    pub values: Vec<u32>,
    /// What each turn of a loop adds to it.
    pub shift: i64,
}

impl Cell<'_> {
    fn is_false_in(&self, states: std::ops::Range<usize>) -> bool {
        self.symbol.result == Sort::BOOL && self.values[states].iter().all(|&value| value == 0)
    }
}

impl<'a> View<'a> {
    pub fn element(&self, sort: Sort, value: u32) -> String {
        match self.terms.values(sort).get(value as usize) {
            _ if sort == Sort::BOOL => (value != 0).to_string(),
            Some(name) => name.clone(),
            None if self.is_integer(sort) => integer(value).to_string(),
            // The last element of a natural sort stands for all the numbers from there on.
            None if self.order_of(sort).is_some() => {
                format!("{value}{}", if value + 1 == self.size(sort) { "…" } else { "" })
            }
            None => format!("{}{value}", self.terms.sorts()[sort.0 as usize].name),
        }
    }

    pub fn is_integer(&self, sort: Sort) -> bool {
        self.terms.int() == Some(sort)
    }

    /// Whether it is the last element of `int`, at which a table has its value for all the integers that it does not list.
    fn is_rest(&self, sort: Sort, element: u32) -> bool {
        self.is_integer(sort) && element + 1 == self.size(sort)
    }

    /// The number of the `<` of a natural sort. Its zero and its successor follow.
    fn order_of(&self, sort: Sort) -> Option<usize> {
        let naturals = self.statement.founded.iter().filter(|(_, founded)| **founded == Founded::Natural);
        naturals
            .map(|(symbol, _)| symbol.0 as usize)
            .find(|&order| self.terms.symbols()[order].args[0] == sort)
    }

    /// A temporal symbol at some arguments, as the formula that it stands for.
    fn temporal(&self, symbol: Symbol) -> Option<impl FnMut(&[String]) -> String> {
        if !matches!(self.terms.meanings().get(&symbol)?, Meaning::Until { .. }) {
            return None;
        }
        let mut terms = self.terms.clone();
        let args = terms.params(0, &self.terms.symbols()[symbol.0 as usize].args).ok()?;
        let applied = terms.add(Op::Now(symbol), args).ok()?;
        Some(move |names: &[String]| {
            Printer::new(&terms, self.statement, &Proof::default(), &[]).term_text(names, applied)
        })
    }

    pub fn size(&self, sort: Sort) -> u32 {
        self.trace.sizes.get(sort.0 as usize).copied().unwrap_or(1).max(1)
    }

    pub fn elements(&self, sort: Sort) -> Vec<String> {
        (0..self.size(sort)).map(|value| self.element(sort, value)).collect()
    }

    pub fn cells(&self, mutable: bool) -> Vec<Cell<'a>> {
        let mut cells = Vec::new();
        let Some(first) = self.trace.states.first() else { return cells };
        for (number, (symbol, table)) in self.terms.symbols().iter().zip(&first.tables).enumerate() {
            let order = self.order_of(symbol.args.first().copied().unwrap_or(symbol.result));
            if symbol.mutable != mutable || order.is_some_and(|order| (order..order + 3).contains(&number)) {
                continue;
            }
            let start = cells.len();
            let mut formula = self.temporal(Symbol(number as u32));
            for index in 0..table.len() {
                let mut args = Vec::new();
                let mut rest = index as u32;
                for &sort in symbol.args.iter().rev() {
                    args.insert(0, rest % self.size(sort));
                    rest /= self.size(sort);
                }
                let text = |(&sort, &arg): (&Sort, &u32)| {
                    if self.is_rest(sort, arg) { "any other".into() } else { self.element(sort, arg) }
                };
                let texts: Vec<String> = symbol.args.iter().zip(&args).map(text).collect();
                let name = if let Some(formula) = &mut formula {
                    formula(&texts)
                } else if args.is_empty() {
                    symbol.name.clone()
                } else {
                    format!("{}({})", symbol.name, texts.join(", "))
                };
                let values = self.trace.states.iter().map(|state| state.tables[number][index]).collect();
                let shift =
                    self.trace.shifts.get(number).and_then(|shifts| shifts.get(index)).copied().unwrap_or(0);
                cells.push(Cell { number: Symbol(number as u32), symbol, args, name, values, shift });
            }
            if symbol.args.iter().any(|&sort| self.is_integer(sort)) {
                let table = cells.split_off(start);
                cells.extend(self.listed(symbol, table));
            }
        }
        cells
    }

    /// The cells of a table over integers in their order, without those that the case for any other covers.
    fn listed(&self, symbol: &SymbolDecl, mut table: Vec<Cell<'a>>) -> Vec<Cell<'a>> {
        let args = |cell: &Cell| Vec::from_iter(symbol.args.iter().copied().zip(cell.args.iter().copied()));
        let place = |cell: &Cell, moved: usize| {
            args(cell).into_iter().enumerate().fold(0, |place, (position, (sort, arg))| {
                place * self.size(sort) as usize
                    + if position == moved { self.size(sort) - 1 } else { arg } as usize
            })
        };
        let last = symbol.args.iter().rposition(|&sort| self.is_integer(sort)).unwrap_or(0);
        let is_listed = |cell: &Cell| {
            let rest = &table[place(cell, last)];
            rest.args == cell.args || (&rest.values, rest.shift) != (&cell.values, cell.shift)
        };
        let mut kept = Vec::from_iter(table.iter().map(is_listed)).into_iter();
        table.retain(|_| kept.next() == Some(true));
        let key = |(sort, arg)| {
            (self.is_rest(sort, arg), if self.is_integer(sort) { integer(arg) } else { arg.into() })
        };
        table.sort_by_cached_key(|cell| Vec::from_iter(args(cell).into_iter().map(key)));
        table
    }

    /// What each turn of the loop adds to the numbers that it does not bring back.
    pub fn shifts(&self, cells: &[Cell]) -> Option<String> {
        let moving = cells.iter().filter(|cell| cell.shift != 0);
        let shifts: Vec<String> = moving.map(|cell| format!("{} to {}", cell.shift, cell.name)).collect();
        (!shifts.is_empty()).then(|| format!("each turn adds {}", shifts.join(", ")))
    }

    /// The value of a cell when the loop begins for the second time.
    fn after_one_turn(&self, cell: &Cell, state: usize) -> String {
        match cell.values[state] {
            _ if cell.shift == 0 => self.value(cell, state),
            value if self.is_integer(cell.symbol.result) => (integer(value) + cell.shift).to_string(),
            value => (i64::from(value) + cell.shift).to_string(),
        }
    }

    pub fn value(&self, cell: &Cell, state: usize) -> String {
        self.element(cell.symbol.result, cell.values[state])
    }

    pub fn step(&self, step: &Move) -> (&'a str, Vec<String>) {
        let transition = &self.statement.transitions[step.transition as usize];
        let args =
            transition.params.iter().zip(&step.args).map(|(param, &value)| self.element(param.sort, value));
        (&transition.name, args.collect())
    }

    pub fn step_text(&self, step: &Move) -> String {
        let (name, args) = self.step(step);
        format!("{name}({})", args.join(", "))
    }

    /// The order of an `ordered` sort, as `a < b < c`, if that is what its cells say.
    fn chain(&self, cells: &[Cell]) -> Option<String> {
        let symbol = cells[0].symbol;
        let sort = *cells[0].symbol.args.first()?;
        let is_order = !symbol.mutable && symbol.args == [sort; 2] && symbol.result == Sort::BOOL;
        if !is_order || symbol.name.strip_suffix("_lt")? != self.terms.sorts()[sort.0 as usize].name {
            return None;
        }
        let below =
            |element: u32| cells.iter().filter(|cell| cell.args[1] == element && cell.values[0] == 1).count();
        let mut elements: Vec<(usize, u32)> =
            (0..self.size(sort)).map(|element| (below(element), element)).collect();
        let agrees = |cell: &Cell| {
            (cell.values[0] == 1) == (elements[cell.args[0] as usize] < elements[cell.args[1] as usize])
        };
        if !cells.iter().all(agrees) {
            return None;
        }
        elements.sort_unstable();
        Some(elements.iter().map(|&(_, element)| self.element(sort, element)).collect::<Vec<_>>().join(" < "))
    }

    /// A whole state, with a line for each symbol. A relation lists where it holds.
    fn state(&self, cells: &[Cell], state: usize) -> Vec<String> {
        let line = |cells: &[Cell]| {
            if let Some(chain) = self.chain(cells) {
                return chain;
            }
            let fact = |cell: &Cell| match cell.symbol.result {
                Sort::BOOL => (!cell.is_false_in(state..state + 1)).then(|| cell.name.clone()),
                _ => Some(format!("{} = {}", cell.name, self.value(cell, state))),
            };
            match (cells.iter().filter_map(fact).collect::<Vec<_>>(), cells[0].symbol) {
                (facts, _) if !facts.is_empty() => facts.join(", "),
                (_, symbol) if symbol.args.is_empty() => format!("!{}", symbol.name),
                (_, symbol) => format!("{} holds nowhere", symbol.name),
            }
        };
        cells.chunk_by(|one, other| one.symbol.name == other.symbol.name).map(line).collect()
    }

    /// The elements, the parameters and these cells of immutable symbols.
    fn setting(&self, immutable: &[Cell]) -> Vec<String> {
        let sorts = (0..)
            .map(Sort)
            .zip(self.terms.sorts())
            .skip(1)
            .filter(|&(sort, _)| self.terms.values(sort).is_empty() && !self.is_integer(sort));
        let mut lines: Vec<String> = sorts
            .map(|(sort, decl)| format!("{} = {{{}}}", decl.name, self.elements(sort).join(", ")))
            .collect();
        lines.extend(
            self.trace
                .bindings
                .iter()
                .map(|binding| format!("{} = {}", binding.name, self.element(binding.sort, binding.value))),
        );
        lines.extend(self.state(immutable, 0));
        lines
    }

    /// One state, or a step with a column for before and one for after. Symbols that are not `relevant` are only named.
    pub fn tables(&self, relevant: Option<&[Symbol]>) -> String {
        let is_shown = |cell: &Cell| relevant.is_none_or(|all| all.binary_search(&cell.number).is_ok());
        let all = self.cells(false).into_iter().chain(self.cells(true));
        let (shown, hidden): (Vec<Cell>, Vec<Cell>) = all.partition(is_shown);
        let (cells, immutable): (Vec<Cell>, Vec<Cell>) =
            shown.into_iter().partition(|cell| cell.symbol.mutable);
        let mut lines = self.setting(&immutable);
        let states = self.trace.states.len();
        lines.extend(self.trace.moves.iter().map(|step| format!("step: {}", self.step_text(step))));
        let heading = if states == 1 { &["", "value"][..] } else { &["", "before", "after", ""] };
        let mut rows = vec![heading.iter().map(|&text| text.into()).collect()];
        for cell in cells.iter().filter(|cell| cells.len() <= ROWS || !cell.is_false_in(0..states)) {
            let changed = cell.values.first() != cell.values.last();
            let values =
                (0..states).map(|state| self.value(cell, state)).chain(changed.then(|| "(changed)".into()));
            rows.push([cell.name.clone()].into_iter().chain(values).collect());
        }
        lines.extend((rows.len() > 1).then(|| table(&rows)));
        lines.extend((rows.len() <= cells.len()).then(|| "Whatever is not listed is false.".into()));
        let named = hidden.iter().filter(|cell| self.terms.until(cell.number).is_none());
        let mut names: Vec<&str> = named.map(|cell| cell.symbol.name.as_str()).collect();
        names.dedup();
        if !names.is_empty() {
            lines.push(format!("The failure does not depend on {}.", names.join(", ")));
        }
        lines.join("\n")
    }

    /// The first state, then what changes at each step. The state in which the run ends, or in
    /// which its loop begins, is given in full.
    pub fn path(&self, ending: Ending) -> String {
        let mut lines = self.setting(&self.cells(false));
        let cells = self.cells(true);
        let trace = self.trace;
        lines.push(
            if trace.loops_to.is_some_and(|start| start > 0) { "stem, from state 0:" } else { "state 0:" }
                .into(),
        );
        let whole = |state| self.state(&cells, state).into_iter().map(|line| indented(&line));
        lines.extend(whole(0));
        for (from, step) in trace.moves.iter().enumerate() {
            lines.extend(
                (ending == Ending::Waits { triggered: from }).then(|| {
                    format!("the wait begins in state {from}, and the goal never holds from there on")
                }),
            );
            if trace.loops_to == Some(from) {
                if from > 0 {
                    lines.push(format!("state {from}, to which the run keeps returning:"));
                    lines.extend(whole(from));
                }
                lines.push(format!("loop, for ever, from state {from}:"));
            }
            let to = if from + 1 < trace.states.len() { from + 1 } else { trace.loops_to.unwrap_or(from) };
            lines.push(format!("state {from} to {to}: {}", self.step_text(step)));
            let change = |cell: &Cell| {
                let before = self.value(cell, from);
                let after = if to > from { self.value(cell, to) } else { self.after_one_turn(cell, to) };
                (before != after).then(|| format!("  {}: {before} -> {after}", cell.name))
            };
            let changes: Vec<String> = cells.iter().filter_map(change).collect();
            lines.extend(if changes.is_empty() { vec!["  nothing changes".into()] } else { changes });
        }
        lines.extend(self.shifts(&cells));
        let last = trace.states.len().saturating_sub(1);
        if last > 0 && matches!(ending, Ending::Stuck | Ending::Breaks) {
            lines.push(format!("state {last}, in full:"));
            lines.extend(whole(last));
        }
        lines
            .extend((ending == Ending::Stuck).then(|| format!("no transition can be taken in state {last}")));
        lines.join("\n")
    }
}
