//! Writes a trace over windows as a run over all the numbers, which `replay` can check.
//!
//! That is how a certificate shows a run of a system with numbers. It is also how a counterexample with integers is
//! confirmed, since no evaluator can try all of them.

use kernel::{
    FairLoop, Op, Property, Result, Sort, SortDecl, SortKind, Statement, Symbol, SymbolicRun, Term, Terms,
};
use kernel::{Transition, evidence::Refutation};
use syntax::Model;

use super::claim::Claim;
use crate::base::claims::{ClaimId, Counterexample};
use crate::base::control::Deadline;
use crate::base::sorts::{Builtin, SortClass};
use crate::base::trace::{Move, Trace, integer};
use crate::base::{hypotheses, tuning};
use crate::instance::{Dynamics, Window, count, sorts_of};
use crate::prover::{Implication, ProverAnswer, Tactic};

/// The declaration that a proof needs for a symbolic run, if the table lacks it. It is then added to the table.
pub(crate) fn add_integers(terms: &mut Terms) -> Result<Option<SortDecl>> {
    let decl = SortDecl { name: "int".into(), kind: SortKind::Int };
    terms.int().is_none().then(|| terms.declare_sort(decl.clone()).map(|_| decl)).transpose()
}

/// A path, or with `fair` a lasso for the property with that number, and its state with the trigger. `None` if it is not
/// shown to be one. The table must have the integers.
pub(crate) fn proved_run(
    terms: &mut Terms,
    statement: &Statement,
    trace: &Trace,
    fair: Option<(u32, usize)>,
    deadline: &Deadline,
) -> Option<SymbolicRun> {
    let mut trace = trace.clone();
    if let Some((property, triggered)) = fair {
        let dynamics = &Dynamics::foreseeing(terms, statement).ok()?;
        Claim { terms, dynamics, property: &statement.properties[property as usize] }.foresee(&mut trace);
        // The checker wants a trigger in the loop to hold in every turn.
        if !trace.shifts.is_empty() && trace.loops_to.is_some_and(|start| start <= triggered) {
            trace = unrolled(terms, trace)?;
        }
    }
    let mut run = Writer { terms, trace: &trace }.run(statement, fair).ok()?;
    let count = terms.count();
    let evidence = evidence(terms, statement, &run, deadline);
    terms.truncate(count);
    run.evidence = evidence?;
    Some(run)
}

fn evidence(
    terms: &mut Terms,
    statement: &Statement,
    run: &SymbolicRun,
    deadline: &Deadline,
) -> Option<Refutation> {
    let (given, goal) = replay::run_premise(terms, statement, run).ok()?;
    let work = tuning().run_premise_work.saturating_mul(1 + hypotheses(terms, goal).len() as u64);
    let implication = Implication { terms, hypotheses: &[given], goal };
    let answer = match implication.instantiate(Tactic::opening(0), work, deadline) {
        ProverAnswer::Unknown => implication.with_z3(Tactic::numbered(0, 0), work, deadline),
        answer => answer,
    };
    let ProverAnswer::Proved(evidence) = answer else { return None };
    evidence.fitted(terms, given, goal, &|_| None)
}

/// The same lasso, with the first turn of its loop in the stem.
fn unrolled(terms: &Terms, mut lasso: Trace) -> Option<Trace> {
    let (start, end) = (lasso.loops_to?, lasso.states.len());
    for time in start..end {
        let state = lasso.shifted(terms, &lasso.states[time], 1)?;
        lasso.states.push(state);
    }
    lasso.moves.extend_from_within(start..end);
    Some(Trace { loops_to: Some(end), ..lasso })
}

/// Whether a run over all the numbers breaks the claim as the counterexample says. The breach is made part of the
/// transitions that it takes, so that the rule for runs sees it.
pub(crate) fn is_real(
    model: &Model,
    claim: ClaimId,
    counterexample: &Counterexample,
    deadline: &Deadline,
) -> bool {
    let (mut terms, mut statement) = (model.terms.clone(), model.statement.clone());
    let Counterexample { mut trace, triggered } = counterexample.clone();
    let breach =
        Breach { terms: &mut terms, statement: &mut statement, trace: &mut trace }.add(claim, triggered);
    let fair = if let ClaimId::Liveness(number) = claim { Some((number, triggered)) } else { None };
    breach.is_ok() && proved_run(&mut terms, &statement, &trace, fair, deadline).is_some()
}

struct Breach<'a> {
    terms: &'a mut Terms,
    statement: &'a mut Statement,
    trace: &'a mut Trace,
}

impl Breach<'_> {
    fn add(&mut self, claim: ClaimId, triggered: usize) -> Result<()> {
        add_integers(self.terms)?;
        let steps = self.trace.moves.len();
        match claim {
            ClaimId::Safety(number) => {
                let body = self.terms.and([])?;
                let stay = Transition { name: String::new(), params: Vec::new(), modifies: Vec::new(), body };
                let taken = Move { transition: self.statement.transitions.len() as u32, args: Vec::new() };
                self.statement.transitions.push(stay);
                self.trace.push(taken, self.trace.states[steps].clone());
                self.deny(self.statement.safety[number as usize].term, &[], steps)
            }
            ClaimId::Always(number) => {
                self.deny(self.statement.always[number as usize].term, &[], steps.saturating_sub(1))
            }
            ClaimId::Liveness(number) => {
                let Property { params, whenever, eventually, .. } =
                    self.statement.properties[number as usize].clone();
                // A fair trace need not reach the part of a trigger which says that a temporal claim fails. This must.
                let whole = whenever.map(|whenever| self.terms.add(Op::And, vec![whenever])).transpose()?;
                self.statement.properties[number as usize].whenever = whole;
                self.deny(eventually, &params, triggered.min(self.trace.loops_to.unwrap_or(0)))
            }
        }
    }

    /// Makes the moves from `first` on require that a formula fails, at the trace's parameters.
    fn deny(&mut self, formula: Term, params: &[kernel::Binder], first: usize) -> Result<()> {
        let count = self.statement.transitions.len();
        for mut transition in self.statement.transitions.clone() {
            let args = self.terms.params(transition.params.len(), &sorts_of(params))?;
            let holds = self.terms.substitute(formula, &args)?;
            let parts = [transition.body, self.terms.not(holds)?];
            transition.body = self.terms.and(parts)?;
            transition.params.extend_from_slice(params);
            self.statement.transitions.push(transition);
        }
        for taken in self.trace.moves.iter_mut().skip(first) {
            taken.transition += count as u32;
            taken.args.extend(self.trace.bindings.iter().take(params.len()).map(|binding| binding.value));
        }
        Ok(())
    }
}

struct Writer<'a> {
    terms: &'a mut Terms,
    trace: &'a Trace,
}

/// A symbol's table in one state, or a part of it.
#[derive(Clone, Copy)]
struct Cells<'a> {
    values: &'a [u32],
    shifts: &'a [i64],
    result: Sort,
}

impl Writer<'_> {
    fn run(&mut self, statement: &Statement, fair: Option<(u32, usize)>) -> Result<SymbolicRun> {
        let trace = self.trace;
        let size =
            |sort| if Window::of(self.terms, sort).is_some() { 0 } else { trace.sizes[sort.0 as usize] };
        let sizes = (1..=statement.sorts.len() as u32).map(Sort).map(size).collect();
        let symbols = (0..self.terms.claimable(statement) as u32).map(Symbol);
        let mut states = Vec::new();
        for time in 0..trace.states.len() {
            states.push(symbols.clone().map(|symbol| self.symbol(symbol, time)).collect::<Result<_>>()?);
        }
        let mut moves = Vec::new();
        for Move { transition, args } in &trace.moves {
            let params = statement.transitions[*transition as usize].params.iter().zip(args);
            moves.push((
                *transition,
                params.map(|(param, &arg)| self.element(param.sort, arg)).collect::<Result<_>>()?,
            ));
        }
        let params = trace.bindings.iter().map(|binding| self.element(binding.sort, binding.value));
        let params = params.collect::<Result<_>>()?;
        let fair_loop = fair.zip(trace.loops_to).map(|((property, triggered), loops_to)| FairLoop {
            property,
            params,
            loops_to: loops_to as u32,
            triggered: triggered as u32,
        });
        Ok(SymbolicRun { sizes, states, moves, fair_loop, evidence: Refutation { steps: Vec::new() } })
    }

    fn element(&mut self, sort: Sort, element: u32) -> Result<Term> {
        match SortClass::of(self.terms, sort) {
            SortClass::Bool => self.terms.add(if element == 1 { Op::And } else { Op::Or }, Vec::new()),
            SortClass::Integer => self.terms.number(integer(element)),
            _ => self.terms.number(element.into()),
        }
    }

    /// Variable 0 is the turn, and the others are a symbol's arguments.
    fn variable(&mut self, number: usize, sort: Sort) -> Result<Term> {
        let int = self.terms.int().ok_or(kernel::Error::NoIntegers)?;
        self.terms.add(Op::Param(number as u32, if sort == Sort::BOOL { sort } else { int }), Vec::new())
    }

    fn symbol(&mut self, symbol: Symbol, time: usize) -> Result<Term> {
        let trace = self.trace;
        let decl = self.terms.symbols()[symbol.0 as usize].clone();
        let args = (1..).zip(&decl.args).map(|(number, &sort)| self.variable(number, sort));
        let args = args.collect::<Result<Vec<_>>>()?;
        let values = trace.states[time].tables.get(symbol.0 as usize).filter(|table| !table.is_empty());
        let is_in_loop = trace.loops_to.is_some_and(|start| start <= time);
        let shifts =
            trace.shifts.get(symbol.0 as usize).filter(|_| is_in_loop).map_or(&[][..], Vec::as_slice);
        match (Builtin::of(self.terms, symbol), values.filter(|_| decl.mutable || time == 0)) {
            (Some(Builtin::Less), _) => self.terms.less(args[0], args[1]),
            (Some(Builtin::Successor), _) => {
                let one = self.terms.number(1)?;
                self.terms.add(Op::Add, vec![args[0], one])
            }
            (Some(Builtin::Zero), _) | (None, None) => self.element(decl.result, 0),
            (None, Some(values)) => {
                self.table(Cells { values, shifts, result: decl.result }, &decl.args, &args)
            }
        }
    }

    /// The last element of each sort is the case that is left over, so in a window it stands for all beyond.
    fn table(&mut self, cells: Cells, sorts: &[Sort], args: &[Term]) -> Result<Term> {
        let Some((&sort, later)) = sorts.split_first() else { return self.cell(cells) };
        let width = count(&self.trace.sizes, later);
        let mut rows = Vec::new();
        for (element, values) in cells.values.chunks(width).enumerate() {
            let shifts = cells.shifts.get(element * width..(element + 1) * width).unwrap_or_default();
            rows.push(self.table(Cells { values, shifts, ..cells }, later, &args[1..])?);
        }
        let last = rows.pop().ok_or(kernel::Error::Empty("a table"))?;
        (0..).zip(rows).filter(|&(_, row)| row != last).try_fold(last, |otherwise, (element, row)| {
            let element = self.element(sort, element)?;
            let is_element = self.terms.equal(args[0], element)?;
            self.terms.add(Op::Ite, vec![is_element, row, otherwise])
        })
    }

    fn cell(&mut self, Cells { values, shifts, result }: Cells) -> Result<Term> {
        let first = self.element(result, values[0])?;
        let Some(&shift) = shifts.first().filter(|&&shift| shift != 0) else { return Ok(first) };
        let turn = self.variable(0, result)?;
        let added = self.terms.add(Op::Multiply(shift), vec![turn])?;
        self.terms.add(Op::Add, vec![first, added])
    }
}
