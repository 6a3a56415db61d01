//! Gives functions of the state their symbols, each defined by a decision diagram.

use std::ops::Range;

use kernel::{Fact, Op, Proof, Result, Sort, Statement, Symbol, SymbolDecl, Term, Terms, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Model, subterms};

use super::diagram::{Row, diagram};
use super::ranks::{Entry, Rank, RankTable};
use crate::base::rewrite::{Visit, rewrite};
use crate::base::tuning;
use crate::explicit::{Cell, Instance, Literal};
use crate::instance::tuples;
use crate::prover::cases::elements;

pub(super) struct Tabulator<'a> {
    pub terms: &'a mut Terms,
    /// It has the definitions so far.
    pub proof: Proof,
    instance: &'a Instance<'a>,
    transitions: usize,
    first_symbol: u32,
    /// All that a new symbol may not be called.
    names: FxHashSet<String>,
    /// The cells of the state, and each state's values there.
    cells: Vec<Term>,
    states: Vec<Vec<u32>>,
}

/// What a diagram says of a state, given its entries and whether it may wait. `None` if anything will do.
type StateResult<'r> = dyn Fn(&mut Tabulator, &[Entry], bool) -> Result<Option<Term>> + 'r;

impl<'a> Tabulator<'a> {
    pub fn new(terms: &'a mut Terms, model: &Model, instance: &'a Instance<'a>) -> Result<Tabulator<'a>> {
        let layout = instance.layout();
        let mut cells: Vec<(Vec<u32>, Symbol, &Cell)> = Vec::new();
        for (symbol, (decl, table)) in
            (0..).map(Symbol).zip(model.statement.symbols.iter().zip(&layout.tables))
        {
            cells.extend(
                tuples(layout.sizes(), &decl.args).zip(table).map(|(args, cell)| (args, symbol, cell)),
            );
        }
        // The cells of one process are near each other, after those that all share.
        cells.sort_by_key(|(args, symbol, _)| (args.first().copied(), *symbol));
        let graph = &instance.graph;
        let values = |state| cells.iter().map(|(_, _, cell)| cell.read(graph.row(state))).collect();
        let written = &model.proof;
        Ok(Tabulator {
            proof: Proof {
                sorts: written.sorts.clone(),
                symbols: written.symbols.clone(),
                ..Proof::default()
            },
            instance,
            transitions: model.statement.transitions.len(),
            first_symbol: terms.symbols().len() as u32,
            names: names(terms, model),
            states: (0..graph.len()).map(values).collect(),
            cells: cells
                .iter()
                .map(|(args, symbol, _)| applied(terms, *symbol, args))
                .collect::<Result<_>>()?,
            terms,
        })
    }

    pub fn defined(&self) -> Range<u32> {
        self.first_symbol..self.terms.symbols().len() as u32
    }

    /// The order in which the diagrams test the cells, each beside its next value.
    pub fn order(&mut self) -> Result<FxHashMap<Term, u32>> {
        let mut cells = self.cells.clone();
        for cell in &self.instance.temporal.cells {
            cells.push(applied(self.terms, cell.symbol, &cell.args)?);
        }
        let mut order = FxHashMap::default();
        for (place, cell) in (0..).zip(cells) {
            order.insert(self.terms.prime(cell)?, 2 * place + 1);
            order.insert(cell, 2 * place);
        }
        Ok(order)
    }

    pub fn reachable(&mut self) -> Result<Term> {
        let truth = self.terms.and([])?;
        let falsity = self.terms.or([])?;
        let mut rows: Vec<Row> = self.states.iter().map(|values| Row { values, result: truth }).collect();
        let body = diagram(self.terms, &self.cells, &mut rows, Some(falsity))?;
        self.define("reachable", &[], body)
    }

    /// For each stage, that some entry of the state in that stage applies.
    pub fn stages(&mut self, name: &str, params: &[Term], tables: &[RankTable]) -> Result<Vec<Term>> {
        let last = largest(tables, |rank| rank.stage);
        let mut stages = Vec::new();
        for stage in 0..=last {
            let body = self.table(params, tables, &|own, entries, may_wait| {
                may_wait.then(|| own.some_applies(in_stage(entries, stage))).transpose()
            })?;
            let name = if last == 0 { name.into() } else { format!("{name}{stage}") };
            stages.push(self.define(&name, params, body)?);
        }
        Ok(stages)
    }

    /// The binary digits of a part of the rank, the lowest first.
    pub fn digits(
        &mut self,
        name: &str,
        params: &[Term],
        (tables, stages): (&[RankTable], &[Term]),
        part: fn(Rank) -> u32,
    ) -> Result<Vec<Term>> {
        let mut digits = Vec::new();
        for digit in 0..u32::BITS - largest(tables, part).leading_zeros() {
            let is_set = |entry: &Entry| part(entry.rank) >> digit & 1 == 1;
            let mut later = None;
            for (stage, &applies) in stages.iter().enumerate().rev() {
                let own = self.table(params, tables, &|own, entries, _| {
                    own.first_applying(in_stage(entries, stage as u32), &is_set)
                })?;
                later = Some(self.choice(applies, own, later)?);
            }
            let body = later.map_or_else(|| self.terms.or([]), Ok)?;
            digits.push(self.define(&format!("{name}{digit}"), params, body)?);
        }
        Ok(digits)
    }

    /// If there is no `otherwise`, anything will do there.
    fn choice(&mut self, condition: Term, then: Term, otherwise: Option<Term>) -> Result<Term> {
        match otherwise {
            Some(otherwise) if otherwise != then => self.terms.add(Op::Ite, vec![condition, then, otherwise]),
            _ => Ok(then),
        }
    }

    fn table(&mut self, params: &[Term], tables: &[RankTable], result: &StateResult) -> Result<Term> {
        let mut results = Vec::new();
        for table in tables {
            for state in 0..self.states.len() {
                if let Some(result) = result(self, &table.entries[state], table.may_wait[state])? {
                    results.push(([&table.params[..], &self.states[state]].concat(), result));
                }
            }
        }
        let mut rows: Vec<Row> =
            results.iter().map(|(values, result)| Row { values, result: *result }).collect();
        diagram(self.terms, &[params, &self.cells].concat(), &mut rows, None)
    }

    pub fn holds(&mut self, literal: Literal) -> Result<Term> {
        let cell = &self.instance.temporal.cells[literal.cell as usize];
        let holds = applied(self.terms, cell.symbol, &cell.args)?;
        if literal.holds { Ok(holds) } else { self.terms.not(holds) }
    }

    fn applies(&mut self, entry: &Entry) -> Result<Term> {
        let literals =
            entry.literals.iter().map(|&literal| self.holds(literal)).collect::<Result<Vec<_>>>()?;
        self.terms.and(literals)
    }

    fn some_applies(&mut self, entries: &[Entry]) -> Result<Term> {
        let is_needed = |entry: &&Entry| {
            let covers =
                |other: &Entry| other.literals.iter().all(|literal| entry.literals.contains(literal));
            entries.iter().filter(|other| covers(other)).count() == 1
        };
        let mut cases =
            entries.iter().filter(is_needed).map(|entry| self.applies(entry)).collect::<Result<Vec<_>>>()?;
        cases.sort_unstable();
        self.terms.or(cases)
    }

    /// That something is true of the first entry that applies.
    fn first_applying(
        &mut self,
        entries: &[Entry],
        is_true: &dyn Fn(&Entry) -> bool,
    ) -> Result<Option<Term>> {
        let mut later = None;
        for entry in entries.iter().rev() {
            let own = if is_true(entry) { self.terms.and([])? } else { self.terms.or([])? };
            let applies = self.applies(entry)?;
            later = Some(self.choice(applies, own, later)?);
        }
        Ok(later)
    }

    /// The symbol at the parameters. The kernel copies a mutable symbol's definition for each transition, so a large
    /// body becomes an immutable function of the cells that it reads.
    fn define(&mut self, name: &str, params: &[Term], mut body: Term) -> Result<Term> {
        let parts = subterms(self.terms, [body]);
        let mut args = params.to_vec();
        args.extend(parts.iter().filter(|&&part| matches!(self.terms.node(part).op, Op::Now(_))));
        let copies = parts.len() * self.transitions;
        if copies > tuning().copied_table_terms && args.len() < limits::VARIABLES {
            let sorts: Vec<Sort> = args.iter().map(|&arg| self.terms.sort(arg)).collect();
            let variables: FxHashMap<Term, Term> =
                args.iter().copied().zip(self.terms.params(0, &sorts)?).collect();
            let table = rewrite(self.terms, body, |terms, part, _| {
                Ok(variables
                    .get(&part)
                    .map_or_else(|| Visit::descend(terms, part), |&variable| Visit::Replace(variable)))
            })?;
            body = self.introduce(&format!("{name}_table"), false, args, table)?;
        }
        self.introduce(name, true, params.to_vec(), body)
    }

    fn introduce(&mut self, name: &str, mutable: bool, args: Vec<Term>, body: Term) -> Result<Term> {
        let name = printer::fresh(&name[..name.len().min(limits::NAME)], |name| self.names.contains(name));
        self.names.insert(name.clone());
        let sorts = args.iter().map(|&arg| self.terms.sort(arg)).collect();
        let decl = SymbolDecl { name, args: sorts, result: Sort::BOOL, mutable };
        let symbol = self.terms.declare_symbol(decl.clone())?;
        self.proof.symbols.push(decl);
        self.proof.facts.push(Fact::Define { symbol, body });
        self.terms.add(Op::Now(symbol), args)
    }
}

fn largest(tables: &[RankTable], part: fn(Rank) -> u32) -> u32 {
    let entries = tables.iter().flat_map(|table| table.entries.iter().flatten());
    entries.map(|entry| part(entry.rank)).max().unwrap_or(0)
}

/// The entries are sorted.
fn in_stage(entries: &[Entry], stage: u32) -> &[Entry] {
    let below = |stage| entries.partition_point(|entry| entry.rank.stage < stage);
    &entries[below(stage)..below(stage + 1)]
}

fn applied(terms: &mut Terms, symbol: Symbol, args: &[u32]) -> Result<Term> {
    let sorts = terms.symbols()[symbol.0 as usize].args.clone();
    let element = |(&sort, &value): (&Sort, &u32)| Ok(elements(terms, sort)?[value as usize]);
    let args = sorts.iter().zip(args).map(element).collect::<Result<_>>()?;
    terms.add(Op::Now(symbol), args)
}

fn names(terms: &Terms, model: &Model) -> FxHashSet<String> {
    let Statement { axioms, inits, safety, always, transitions, .. } = &model.statement;
    let mut names: FxHashSet<String> = terms.symbols().iter().map(|symbol| symbol.name.clone()).collect();
    names.extend((0..terms.sorts().len() as u32).flat_map(|sort| terms.values(Sort(sort))).cloned());
    names.extend(transitions.iter().map(|transition| transition.name.clone()));
    names.extend(
        [axioms, inits, safety, always].into_iter().flatten().filter_map(|formula| formula.name.clone()),
    );
    names.extend(model.definitions.iter().map(|definition| definition.name.clone()));
    names
}
