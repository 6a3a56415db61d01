//! Checks the runs that show a theorem is not empty: a first step, fair traces, and symbolic runs.
//!
//! Sound because the stem, followed by the loop for ever, is then a trace of the system: what is checked of a loop is checked
//! for any turn. The trace passes through every state, and takes each step of the loop infinitely often. So it is fair if each
//! assumption, at all values of its own parameters, holds of some step of the loop.

use std::iter::zip;

use kernel::evidence::FirstStep;
use kernel::{
    Binder, FairTrace, Founded, Op, Property, Sort, Statement, Symbol, SymbolicRun, System, Term, Terms,
    Transition,
};

use crate::error::{Fault, Result, require};
use crate::evaluate::{Evaluator, Moment, START, Value};
use crate::structure::{Structure, check_value};

type Step = [Moment; 2];

fn sorts_of(binders: &[Binder]) -> Vec<Sort> {
    binders.iter().map(|binder| binder.sort).collect()
}

/// The steps from each of so many states to the next, in one turn, and then to `back`. Those of the stem are in the first.
fn steps(states: usize, turn: Value, back: Option<Moment>) -> Vec<Step> {
    let moments = Vec::from_iter((0..states).map(|state| (state, turn)).chain(back));
    let is_stem = |state: usize| back.is_some_and(|(first, _)| state < first);
    let in_turn =
        |step: Step| if is_stem(step[0].0) { step.map(|(state, _)| (state, START.1)) } else { step };
    moments.windows(2).map(|pair| in_turn([pair[0], pair[1]])).collect()
}

/// What is asked of one run.
struct Demands<'a> {
    evaluator: Evaluator<'a>,
    statement: &'a Statement,
    /// What is left to show. A finite structure leaves nothing.
    open: Vec<Term>,
}

impl<'a> Demands<'a> {
    fn new(terms: &'a mut Terms, statement: &'a Statement, structure: &'a Structure<'a>) -> Demands<'a> {
        Demands { evaluator: Evaluator::new(terms, structure), statement, open: Vec::new() }
    }

    fn demand(&mut self, value: Value, what: &'static str) -> Result<()> {
        if let Value::Open(formula) = value {
            self.open.push(formula);
        }
        require(value != Value::Truth(false), Fault::Unsatisfied(what))
    }

    fn holds(&mut self, formula: Term, step: Step, args: &[Value], what: &'static str) -> Result<()> {
        let value = self.evaluator.at(formula, step, args)?;
        self.demand(value, what)
    }

    /// That at `params`, and all values of further variables, the formula holds of one of the steps.
    fn recurs(
        &mut self,
        formula: Term,
        steps: &[Step],
        params: &[Value],
        sorts: Vec<Sort>,
        what: &'static str,
    ) -> Result<()> {
        let value = self.evaluator.quantified(&Op::Forall(sorts), &mut |inner| {
            inner.terms.spend(params.len())?;
            let args = [params, &inner.bound].concat();
            let mut steps = steps.iter();
            inner
                .combine(Op::Or, |inner| steps.next().map(|&step| inner.at(formula, step, &args)).transpose())
        })?;
        self.demand(value, what)
    }

    /// That state 0 is initial, and that the steps are the system's. `arguments` reads those of a move.
    fn path<T>(
        &mut self,
        system: &System,
        steps: &[Step],
        moves: &[(u32, Vec<T>)],
        arguments: impl Fn(&mut Evaluator, &Transition, &[T]) -> Result<Vec<Value>>,
    ) -> Result<()> {
        let axioms = self.evaluator.terms.and(system.axioms.iter().copied())?;
        self.holds(axioms, [START; 2], &[], "the axioms")?;
        self.holds(system.init, [START; 2], &[], "the initial condition")?;
        for (&step, (transition, args)) in zip(steps, moves) {
            let transition =
                self.statement.transitions.get(*transition as usize).ok_or(Fault::Shape("the transition"))?;
            let args = arguments(&mut self.evaluator, transition, args)?;
            self.holds(axioms, [step[1]; 2], &[], "the axioms after the step")?;
            let params = self.evaluator.terms.params(0, &sorts_of(&transition.params))?;
            let formula = kernel::step(self.evaluator.terms, self.statement, transition, &params)?;
            self.holds(formula, step, &args, "the transition")?;
        }
        Ok(())
    }

    fn fair(
        &mut self,
        system: &System,
        property: &Property,
        params: &[Value],
        triggered: Step,
        in_loop: &[Step],
    ) -> Result<()> {
        let whenever = system.occasion(self.evaluator.terms, property)?;
        self.holds(whenever, triggered, params, "the trigger")?;
        for fairness in &property.fairness {
            self.recurs(
                fairness.formula,
                in_loop,
                params,
                sorts_of(&fairness.params),
                "a fairness assumption",
            )?;
        }
        Ok(())
    }

    /// A relation within the order of ℕ is well-founded, and natural if it is all of that order. An empty set is finite.
    fn assumptions(&mut self) -> Result<()> {
        for (&symbol, &founded) in &self.statement.founded {
            let sorts = self.statement.symbols[symbol.0 as usize].args.clone();
            let params = self.evaluator.terms.params(0, &sorts)?;
            let relation = self.evaluator.terms.add(Op::Now(symbol), params)?;
            let value = self.evaluator.quantified(&Op::Forall(sorts), &mut |inner| {
                let [x, y] = [inner.bound[0], inner.bound[1]];
                let is_natural = inner.fold(Op::AtMost, &[Value::Number(0), x])?;
                let is_not_less = inner.fold(Op::AtMost, &[y, x])?;
                let is_less = inner.fold(Op::Ite, &[is_not_less, Value::Truth(false), is_natural])?;
                let is_below = inner.at(relation, [START; 2], &[x, y])?;
                let otherwise = if founded == Founded::Natural { is_not_less } else { Value::Truth(true) };
                inner.fold(Op::Ite, &[is_below, is_less, otherwise])
            })?;
            self.demand(value, "well-foundedness")?;
        }
        for set in &self.statement.initially_finite {
            if set.tuple.iter().any(|variable| self.evaluator.size(variable.sort) == 0) {
                let outside = self.evaluator.terms.not(set.member)?;
                self.recurs(outside, &[[START; 2]], &[], set.sorts(), "an empty initial set")?;
            }
        }
        Ok(())
    }

    /// A temporal symbol has its meaning if it obeys its law, and is again and again false or fulfilled. Those that a
    /// property may use are the first symbols with a meaning, so their laws are the first too.
    fn temporal_symbols(&mut self, steps: &[Step], in_loop: &[Step]) -> Result<()> {
        let symbols = self.statement.symbols.len()..self.evaluator.terms.claimable(self.statement);
        for (symbol, law) in zip(symbols, kernel::laws(self.evaluator.terms, self.statement)?.steps) {
            steps.iter().try_for_each(|&step| self.holds(law, step, &[], "the law of a temporal symbol"))?;
            let terms = &mut *self.evaluator.terms;
            let sorts = terms.symbols()[symbol].args.clone();
            let args = terms.params(0, &sorts)?;
            let owed = terms.add(Op::Now(Symbol(symbol as u32)), args)?;
            let is_settled = kernel::fulfilled(terms, owed)?;
            self.recurs(is_settled, in_loop, &[], sorts, "the fulfilment of a temporal symbol")?;
        }
        Ok(())
    }
}

fn elements(
    evaluator: &Evaluator,
    params: &[Binder],
    elements: &[u32],
    what: &'static str,
) -> Result<Vec<Value>> {
    let fit = params.len() == elements.len()
        && zip(params, elements).all(|(it, &element)| element < evaluator.size(it.sort));
    require(fit, Fault::Shape(what))?;
    Ok(zip(params, elements).map(|(param, &element)| Value::of_element(param.sort, element)).collect())
}

fn finite_arguments(evaluator: &mut Evaluator, transition: &Transition, args: &[u32]) -> Result<Vec<Value>> {
    elements(evaluator, &transition.params, args, "an argument of the transition")
}

fn symbolic_arguments(
    evaluator: &mut Evaluator,
    params: &[Binder],
    values: &[Term],
    turn: Value,
) -> Result<Vec<Value>> {
    require(params.len() == values.len(), Fault::Shape("a list of arguments"))?;
    zip(params, values)
        .try_for_each(|(param, &value)| check_value(evaluator.terms, value, &[], param.sort))?;
    zip(params, values).map(|(param, &value)| evaluator.element(value, param.sort, &[turn])).collect()
}

/// Checks that the model is a structure for the statement's signature, that both its states
/// satisfy the axioms, that the first is initial, and that the transition leads to the second.
pub fn check_first_step(terms: &mut Terms, statement: &Statement, model: &FirstStep) -> Result<()> {
    let system = System::new(terms, statement)?;
    let structure = Structure::finite(terms, statement, &model.sizes, vec![&model.now, &model.next])?;
    let moves = [(model.transition, model.args.clone())];
    Demands::new(terms, statement, &structure).path(
        &system,
        &steps(2, START.1, None),
        &moves,
        finite_arguments,
    )
}

/// A `given` and a goal, about integers alone. If they are valid, the run is a path of the system with at least one step,
/// and with a loop it is a fair trace that reaches the property's trigger.
pub fn run_premise(terms: &mut Terms, statement: &Statement, run: &SymbolicRun) -> Result<(Term, Term)> {
    let system = System::new(terms, statement)?;
    let structure = Structure::symbolic(terms, statement, run)?;
    let [zero, one] = [terms.number(0)?, terms.number(1)?];
    let turn = terms.add(Op::Param(0, terms.sort(zero)), Vec::new())?;
    let later = Value::Open(terms.add(Op::Add, vec![turn, one])?);
    let back = run.fair_loop.as_ref().map(|fair_loop| (fair_loop.loops_to as usize, later));
    let steps = steps(run.states.len(), Value::Open(turn), back);
    let returns = back.is_none_or(|(state, _)| state < steps.len());
    require(
        !steps.is_empty() && steps.len() == run.moves.len() && returns,
        Fault::Shape("the list of moves"),
    )?;
    let mut demands = Demands::new(terms, statement, &structure);
    demands.assumptions()?;
    demands.path(&system, &steps, &run.moves, |evaluator, transition, args| {
        symbolic_arguments(evaluator, &transition.params, args, Value::Open(turn))
    })?;
    if let Some(fair_loop) = &run.fair_loop {
        let property =
            statement.properties.get(fair_loop.property as usize).ok_or(Fault::Shape("the property"))?;
        let triggered = *steps.get(fair_loop.triggered as usize).ok_or(Fault::Shape("the lasso"))?;
        let params =
            symbolic_arguments(&mut demands.evaluator, &property.params, &fair_loop.params, START.1)?;
        let in_loop = &steps[fair_loop.loops_to as usize..];
        demands.fair(&system, property, &params, triggered, in_loop)?;
        demands.temporal_symbols(&steps, in_loop)?;
    }
    let open = demands.open;
    Ok((terms.at_most(zero, turn)?, terms.and(open)?))
}

/// The states of a fair trace that has the right shape, with the temporal symbols that properties may use.
pub struct Lasso<'a> {
    structure: Structure<'a>,
    steps: Vec<Step>,
    params: Vec<Value>,
}

impl<'a> Lasso<'a> {
    /// Checks only the shape: not that the trace is the system's, nor that it is fair.
    pub fn new(
        terms: &mut Terms,
        statement: &Statement,
        property: &Property,
        trace: &'a FairTrace,
    ) -> Result<Lasso<'a>> {
        let FairTrace { sizes, params, states, moves, loops_to, triggered } = trace;
        let has_places = moves.len() == states.len() && (*loops_to.max(triggered) as usize) < states.len();
        require(has_places, Fault::Shape("the lasso"))?;
        let mut structure =
            Structure::finite(terms, statement, sizes, states.iter().map(Vec::as_slice).collect())?;
        let steps = steps(states.len(), START.1, Some((*loops_to as usize, START.1)));
        for symbol in statement.symbols.len()..terms.claimable(statement) {
            let table = meaning(&mut Evaluator::new(terms, &structure), symbol, &steps)?;
            structure.temporal.push(table);
        }
        let params = elements(
            &Evaluator::new(terms, &structure),
            &property.params,
            params,
            "a parameter of the property",
        )?;
        Ok(Lasso { structure, steps, params })
    }

    /// Whether a formula in the property's vocabulary holds of the step from a state, at the trace's parameters.
    pub fn holds(&self, terms: &mut Terms, formula: Term, time: usize) -> Result<bool> {
        Ok(Evaluator::new(terms, &self.structure).at(formula, self.steps[time], &self.params)?
            == Value::Truth(true))
    }
}

/// The table of a temporal symbol on a finite lasso. It is the least solution of the symbol's law, which two sweeps backwards
/// reach: from the start of the loop, the nearest step with `right` is within one round, so the first sweep is right there.
fn meaning(evaluator: &mut Evaluator, symbol: usize, steps: &[Step]) -> Result<Vec<bool>> {
    let [left, right] = evaluator.terms.until(Symbol(symbol as u32)).ok_or(kernel::Error::NotAwaited)?;
    let mut table = Vec::new();
    evaluator.quantified(&Op::Forall(evaluator.terms.symbols()[symbol].args.clone()), &mut |inner| {
        let args = inner.bound.clone();
        let mut holds = vec![false; steps.len()];
        for &step in steps.iter().rev().chain(steps.iter().rev()) {
            let mut is_met =
                |formula| inner.at(formula, step, &args).map(|value| value == Value::Truth(true));
            holds[step[0].0] = is_met(right)? || holds[step[1].0] && is_met(left)?;
        }
        table.extend(holds);
        Ok(Value::Truth(true))
    })?;
    Ok(table)
}

pub(crate) fn check_fair_trace(
    terms: &mut Terms,
    statement: &Statement,
    system: &System,
    property: &Property,
    trace: &FairTrace,
) -> Result<()> {
    let Lasso { structure, steps, params } = Lasso::new(terms, statement, property, trace)?;
    let mut demands = Demands::new(terms, statement, &structure);
    demands.path(system, &steps, &trace.moves, finite_arguments)?;
    demands.fair(
        system,
        property,
        &params,
        steps[trace.triggered as usize],
        &steps[trace.loops_to as usize..],
    )
}
