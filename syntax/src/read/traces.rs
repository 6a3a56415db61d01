//! `sat trace` and `unsat trace` blocks, with mypyvy's meaning.
//!
//! They are read last, with the work that is left, so that they change nothing else in a model.

use std::mem::{replace, take};

use kernel::{Op, Sort, Tense, Term, Transition};

use super::Reader;
use super::liveness::check_count;
use super::lower::Context;
use super::names::{Names, Scope};
use super::notes::Topic;
use crate::diagnostic::{At, Fault, Result};
use crate::model::TraceQuery;
use crate::parse::ast::{Call, Declaration, Role, Trace, TraceLine};
use crate::span::Span;
use crate::walk::subterms;

/// Blocks that may be skipped before the rest are too. A message may look at every name.
const SKIPPED: usize = 20;

/// The formulas that many blocks share, each made when it is first needed.
struct Shared<'d> {
    declarations: &'d [Declaration],
    init: Option<Term>,
    any_step: Option<Term>,
}

impl Reader<'_> {
    /// `names` are those of the statement: a block does not see the proof's.
    pub fn read_traces(&mut self, declarations: &[Declaration], names: Names) -> Vec<TraceQuery> {
        let all = (replace(&mut self.globals, names), take(&mut self.shared));
        let mut shared = Shared { declarations, init: None, any_step: None };
        let mut queries = Vec::new();
        let mut skipped = 0;
        for declaration in declarations {
            let Declaration::Trace(trace) = declaration else { continue };
            if skipped == SKIPPED {
                let message = "too many `trace` blocks cannot be read, so none is read from here on";
                self.notes.add(Topic::Trace, Fault::new(trace.span, message));
                break;
            }
            match self.trace(trace, &mut shared) {
                Ok(query) => queries.push(query),
                Err(mut fault) => {
                    fault.text.message.insert_str(0, "this `trace` block cannot be read: ");
                    self.notes.add(Topic::Trace, fault);
                    skipped += 1;
                }
            }
        }
        (self.globals, self.shared) = all;
        queries
    }

    fn trace(&mut self, trace: &Trace, shared: &mut Shared) -> Result<TraceQuery> {
        let lines = trace.lines.as_ref().map_err(Fault::clone)?;
        let span = trace.span;
        let mut states = Vec::new();
        let mut steps = Vec::new();
        let mut asserted = Vec::new();
        if matches!(lines.first(), Some(TraceLine::Any | TraceLine::Calls(_))) {
            asserted.push(self.init(shared, span)?);
        }
        for line in lines {
            match line {
                TraceLine::Init(_) if steps.is_empty() => asserted.push(self.init(shared, span)?),
                TraceLine::Init(span) => {
                    return Err(Fault::new(*span, "`assert init` may only stand before the first step"));
                }
                TraceLine::Assert(formula) => {
                    let context = Context::new("an `assert`", Tense::State);
                    asserted.push(self.formula(&Scope::default(), formula, context)?);
                }
                TraceLine::Any => steps.push(self.any_step(shared, span)?),
                TraceLine::Calls(calls) => {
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

    /// The inits as written. A statement that claims only theorems may have dropped them.
    fn init(&mut self, shared: &mut Shared, span: Span) -> Result<Term> {
        if let Some(init) = shared.init {
            return Ok(init);
        }
        let mut inits = Vec::new();
        self.terms.spend(shared.declarations.len()).at(span)?;
        for declaration in shared.declarations {
            if let Declaration::Formula(formula) = declaration
                && formula.role == Role::Init
            {
                inits.push(self.formula_line(&Scope::default(), formula)?);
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

    /// An argument is read in the state before the step.
    fn call(&mut self, Call { name, args: written }: &Call) -> Result<Term> {
        let transition = self.as_transition(name)?;
        if let Some(written) = written {
            check_count(name, transition.params.len(), written.len())?;
        }
        let mut args = Vec::new();
        let mut open = Vec::new();
        for (position, param) in transition.params.iter().enumerate() {
            args.push(match written.as_ref().and_then(|written| written[position].as_ref()) {
                Some(arg) => {
                    let context = Context::new("an argument in a trace", Tense::State);
                    self.term(&Scope::default(), arg, Some(param.sort), context)?
                }
                None => {
                    open.extend(self.terms.params(open.len(), &[param.sort]).at(name.span)?);
                    open[open.len() - 1]
                }
            });
        }
        let step = kernel::step(&mut self.terms, &self.statement, &transition, &args).at(name.span)?;
        self.terms.exists(&open, step).at(name.span)
    }

    /// A definition or a label of the file may use what the proof declares.
    fn require_statement_vocabulary(&mut self, roots: impl Iterator<Item = Term>, span: Span) -> Result<()> {
        let sorts = self.statement.sorts.len();
        let symbols = self.statement.symbols.len();
        if self.terms.sorts().len() == sorts + 1 && self.terms.symbols().len() == symbols {
            return Ok(());
        }
        let is_added = |sort: &Sort| sort.0 as usize > sorts;
        let all = subterms(&self.terms, roots);
        self.terms.spend(all.iter().map(|&term| 1 + self.terms.node(term).args.len()).sum()).at(span)?;
        let is_foreign = |&term: &Term| match &self.terms.node(term).op {
            Op::Now(symbol) | Op::Next(symbol) => symbol.0 as usize >= symbols,
            Op::Forall(sorts) => sorts.iter().any(is_added),
            _ => is_added(&self.terms.sort(term)),
        };
        if all.iter().any(is_foreign) {
            return Err(Fault::new(span, "through a definition, it uses a name that the proof declares"));
        }
        Ok(())
    }
}
