//! Counterexamples, lassos and deadlocks, with the model's names. `view` prints them, and `graph` draws them.

mod graph;
mod view;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use kernel::{Node, Op, Sort, Symbol, Terms};
use search::ClaimId;
use serde::Serialize;

use view::{Cell, View};

/// A run of a small instance. It displays as the command prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The elements of each sort but `int`.
    pub sorts: BTreeMap<String, Vec<String>>,
    pub parameters: Vec<Parameter>,
    pub immutable: State,
    pub states: Vec<State>,
    /// Step i leaves state i.
    pub steps: Vec<Step>,
    /// In a lasso, the state to which the last step returns.
    pub loops_to: Option<usize>,
    /// What each turn of the loop adds to the numbers that it does not bring back, under their names in a state.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub shifts: BTreeMap<String, i64>,
    #[serde(skip)]
    pub ending: Ending,
    #[serde(skip)]
    source: Arc<Source>,
    /// The only symbols that the text of a single step shows, in increasing order.
    #[serde(skip)]
    relevant: Option<Vec<Symbol>>,
}

/// The value of each symbol at each tuple of elements, under a name such as `pc(node0)`.
pub type State = BTreeMap<String, Value>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    Bool(bool),
    Integer(i64),
    Element(String),
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    pub transition: String,
    pub args: Vec<String>,
}

/// Why a trace is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// A lasso, in which the wait begins in this state.
    Waits { triggered: usize },
    /// A lasso against a claim that has no goal to wait for.
    Loops,
    /// No transition can be taken in its last state.
    Stuck,
    /// Its last state or step is the point.
    Breaks,
    /// It is a counterexample to a premise, and need not start in an initial state.
    Step,
}

impl Ending {
    pub(crate) fn against(model: &syntax::Model, claim: ClaimId, triggered: usize) -> Ending {
        let ClaimId::Liveness(number) = claim else { return Ending::Breaks };
        match model.terms.node(model.statement.properties[number as usize].eventually) {
            Node { op: Op::Or, args } if args.is_empty() => Ending::Loops,
            _ => Ending::Waits { triggered },
        }
    }
}

/// The run as search gave it. Few traces of a verdict are printed or drawn, so that is done on demand.
struct Source {
    model: Arc<syntax::Model>,
    terms: Arc<Terms>,
    run: search::Trace,
}

impl Source {
    fn view(&self) -> View<'_> {
        View { terms: &self.terms, statement: &self.model.statement, trace: &self.run }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Source").finish_non_exhaustive()
    }
}

impl Trace {
    /// `terms` extend the model's, and declare the symbols of the run.
    #[doc(hidden)]
    pub fn new(model: &Arc<syntax::Model>, terms: &Arc<Terms>, run: &search::Trace, ending: Ending) -> Trace {
        let source = Arc::new(Source { model: model.clone(), terms: terms.clone(), run: run.clone() });
        let view = source.view();
        let sorts = (0..)
            .map(Sort)
            .zip(terms.sorts())
            .filter(|(sort, _)| *sort != Sort::BOOL && !view.is_integer(*sort));
        let parameter = |binding: &search::Binding| Parameter {
            name: binding.name.clone(),
            value: view.element(binding.sort, binding.value),
        };
        let step = |step: &search::Move| {
            let (transition, args) = view.step(step);
            Step { transition: transition.into(), args }
        };
        let mutable = view.cells(true);
        Trace {
            sorts: sorts.map(|(sort, decl)| (decl.name.clone(), view.elements(sort))).collect(),
            parameters: run.bindings.iter().map(parameter).collect(),
            immutable: state(&view, &view.cells(false), 0),
            states: (0..run.states.len()).map(|number| state(&view, &mutable, number)).collect(),
            steps: run.moves.iter().map(step).collect(),
            loops_to: run.loops_to,
            shifts: mutable
                .iter()
                .filter(|cell| cell.shift != 0)
                .map(|cell| (cell.name.clone(), cell.shift))
                .collect(),
            ending,
            source: source.clone(),
            relevant: None,
        }
    }

    pub(crate) fn showing_only(self, relevant: &[Symbol]) -> Trace {
        Trace { relevant: Some(relevant.to_vec()), ..self }
    }

    /// Each state as a graph, for a page.
    #[doc(hidden)]
    pub fn html(&self) -> String {
        self.source.view().html(self.ending)
    }
}

fn state(view: &View, cells: &[Cell], number: usize) -> State {
    let value = |cell: &Cell| match cell.symbol.result {
        Sort::BOOL => Value::Bool(cell.values[number] != 0),
        sort if view.is_integer(sort) => Value::Integer(search::integer(cell.values[number])),
        _ => Value::Element(view.value(cell, number)),
    };
    cells.iter().map(|cell| (cell.name.clone(), value(cell))).collect()
}

impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let view = self.source.view();
        match self.ending {
            Ending::Step => out.write_str(&view.tables(self.relevant.as_deref())),
            ending => out.write_str(&view.path(ending)),
        }
    }
}
