//! Questions about finite runs, with mypyvy's meaning.
//!
//! They are lowered last, with the work that is left, so that they change nothing else in a model.

use std::mem::take;

use kernel::{Op, Sort, Tense, Term, Transition};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::model::TraceQuery;
use crate::source::DiagnosticKind::OutOfScope;
use crate::source::{At, Fault, Result, Span};
use crate::typed::{Call, Clause, Role, Trace, TraceLine};
use crate::walk::subterms;

/// The formulas that many traces share, each made when it is first needed.
#[derive(Default)]
struct Shared {
    init: Option<Term>,
    any_step: Option<Term>,
}

impl Lowering<'_> {
    /// One that is at fault becomes a note.
    pub fn trace_queries(&mut self) -> Vec<TraceQuery> {
        let mut shared = Shared::default();
        let mut queries = Vec::new();
        for trace in &self.model.traces {
            match self.trace(trace, &mut shared) {
                Ok(query) => queries.push(query),
                Err(fault) => self.notes.add_unreadable_trace(fault),
            }
        }
        queries
    }

    fn trace(&mut self, trace: &Trace, shared: &mut Shared) -> Result<TraceQuery> {
        let span = trace.span;
        let mut states = Vec::new();
        let mut steps = Vec::new();
        let mut asserted = Vec::new();
        for line in &trace.lines {
            match line {
                TraceLine::Init => asserted.push(self.init(shared, span)?),
                TraceLine::Assert(formula) => {
                    let context = Context::new("an `assert`", Tense::State);
                    asserted.push(self.term(&Scope::default(), formula, context)?);
                }
                TraceLine::AnyStep => steps.push(self.any_step(shared, span)?),
                TraceLine::Step(calls) => {
                    let each = calls.iter().map(|call| self.call(call)).collect::<Result<Vec<_>>>()?;
                    steps.push(self.terms.or(each).at(span)?);
                }
            }
            if states.len() < steps.len() {
                states.push(self.terms.and(take(&mut asserted)).at(span)?);
            }
        }
        states.push(self.terms.and(asserted).at(span)?);
        self.require_statement_vocabulary(states.iter().chain(&steps).copied(), span)?;
        Ok(TraceQuery { sat: trace.sat, origin: self.origin(span, None)?, states, steps })
    }

    /// The inits as written. A statement that allows any step has dropped them.
    fn init(&mut self, shared: &mut Shared, span: Span) -> Result<Term> {
        if let Some(init) = shared.init {
            return Ok(init);
        }
        let model = self.model;
        self.terms.spend(model.clauses.len()).at(span)?;
        let mut inits = Vec::new();
        for clause in &model.clauses {
            if let Clause::Formula(id) = *clause
                && model[id].role == Role::Init
            {
                inits.push(self.open_formula(id)?);
            }
        }
        Ok(*shared.init.insert(self.terms.and(inits).at(span)?))
    }

    /// A step of a written transition, or one that changes nothing.
    fn any_step(&mut self, shared: &mut Shared, span: Span) -> Result<Term> {
        if let Some(step) = shared.any_step {
            return Ok(step);
        }
        let body = self.terms.and([]).at(span)?;
        let stutter = Transition { name: String::new(), params: Vec::new(), modifies: Vec::new(), body };
        let terms = &mut self.terms;
        let statement = &self.statement;
        let written = &statement.transitions[..self.transition_numbers.len()];
        let closed = |transition: &Transition| {
            let sorts: Vec<Sort> = transition.params.iter().map(|param| param.sort).collect();
            let params = terms.params(0, &sorts)?;
            let step = kernel::step(terms, statement, transition, &params)?;
            terms.exists(&params, step)
        };
        let each = written.iter().chain([&stutter]).map(closed).collect::<kernel::Result<Vec<_>>>();
        Ok(*shared.any_step.insert(self.terms.or(each.at(span)?).at(span)?))
    }

    fn call(&mut self, call: &Call) -> Result<Term> {
        let span = call.transition.span;
        let transition = self.as_transition(call.transition)?;
        let context = Context::new("an argument in a trace", Tense::State);
        let mut args = Vec::new();
        let mut open = Vec::new();
        for (position, param) in transition.params.iter().enumerate() {
            if let Some(Some(arg)) = call.args.get(position) {
                args.push(self.term(&Scope::default(), arg, context)?);
            } else {
                let any = self.terms.params(open.len(), &[param.sort]).at(span)?[0];
                open.push(any);
                args.push(any);
            }
        }
        let step = kernel::step(&mut self.terms, &self.statement, &transition, &args).at(span)?;
        self.terms.exists(&open, step).at(span)
    }

    /// A definition or a label may use what the proof declares.
    fn require_statement_vocabulary(&mut self, roots: impl Iterator<Item = Term>, span: Span) -> Result<()> {
        let sorts = self.statement.sorts.len();
        let symbols = self.statement.symbols.len();
        if self.terms.sorts().len() == sorts + 1 && self.terms.symbols().len() == symbols {
            return Ok(());
        }
        let int = self.terms.int();
        let is_added = |&sort: &Sort| sort.0 as usize > sorts && int != Some(sort);
        let all = subterms(&self.terms, roots);
        self.terms.spend(all.iter().map(|&term| 1 + self.terms.node(term).args.len()).sum()).at(span)?;
        let is_foreign = |&term: &Term| match &self.terms.node(term).op {
            Op::Now(symbol) | Op::Next(symbol) => symbol.0 as usize >= symbols,
            Op::Forall(sorts) | Op::Sum(sorts) => sorts.iter().any(is_added),
            _ => is_added(&self.terms.sort(term)),
        };
        if all.iter().any(is_foreign) {
            return Err(Fault::new(
                OutOfScope,
                span,
                "through a definition, it uses a name that the proof declares",
            ));
        }
        Ok(())
    }
}
