//! States and steps of a small instance of a model: what counterexamples are made of.

use kernel::{Sort, Statement};

/// A value for every symbol. Elements are numbers from 0; `false` is 0 and `true` is 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// A table for each symbol, immutable ones included; the last argument varies fastest.
    pub tables: Vec<Vec<u32>>,
}

/// A transition with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    pub transition: u32,
    pub args: Vec<u32>,
}

/// The value of a parameter of a property or of a fairness assumption.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: String,
    pub sort: Sort,
    pub value: u32,
}

/// One state, one step, a path or a lasso.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// The size of each sort, indexed by [`Sort`], so `bool` comes first.
    pub sizes: Vec<u32>,
    pub bindings: Vec<Binding>,
    pub states: Vec<State>,
    /// `moves[i]` leaves `states[i]`. Empty for the two states of a two-state lemma.
    pub moves: Vec<Move>,
    /// In a lasso, the state to which the last move returns.
    pub loops_to: Option<usize>,
}

impl Trace {
    /// Adds a step to a path.
    pub(crate) fn push(&mut self, taken: Move, next: State) {
        self.moves.push(taken);
        self.states.push(next);
    }

    /// Without the symbols that only a proof or a temporal formula has.
    pub(crate) fn over(mut self, statement: &Statement) -> Trace {
        self.states.iter_mut().for_each(|state| state.tables.truncate(statement.symbols.len()));
        self
    }
}

impl Binding {
    pub(crate) fn all(params: &[kernel::Binder], values: &[u32]) -> Vec<Binding> {
        let binding = |(binder, &value): (&kernel::Binder, _)| Binding {
            name: binder.name.clone(),
            sort: binder.sort,
            value,
        };
        params.iter().zip(values).map(binding).collect()
    }
}
