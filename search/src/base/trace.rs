//! States and steps of a small instance of a model: what counterexamples are made of.

use kernel::{Sort, Statement, Terms};

/// The integer that an element of `int` is. They go 0, 1, 2, −1, 3, 4, 5, −2 and so on, so that the first few are an
/// interval, and most of it is positive.
pub fn integer(element: impl Into<u64>) -> i64 {
    let element = element.into();
    let (round, place) = ((element / 4) as i64, (element % 4) as i64);
    if place == 3 { -round - 1 } else { round.saturating_mul(3).saturating_add(place) }
}

/// The inverse of [`integer`]. The least integers all get the last element.
pub(crate) fn element_for(integer: i64) -> u64 {
    let size = integer.unsigned_abs();
    if integer < 0 { (size - 1).saturating_mul(4).saturating_add(3) } else { size + size / 3 }
}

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
    /// By symbol and cell, what each turn of the loop adds to a number. It is empty if the loop repeats its states.
    pub shifts: Vec<Vec<i64>>,
}

impl Trace {
    /// Adds a step to a path.
    pub(crate) fn push(&mut self, taken: Move, next: State) {
        self.moves.push(taken);
        self.states.push(next);
    }

    /// A state of the loop, so many turns later. `None` if a number would be no element.
    pub fn shifted(&self, terms: &Terms, state: &State, turns: i64) -> Option<State> {
        let mut state = state.clone();
        for ((table, shifts), decl) in state.tables.iter_mut().zip(&self.shifts).zip(terms.symbols()) {
            for (value, shift) in table.iter_mut().zip(shifts) {
                let added = shift.checked_mul(turns)?;
                *value = match terms.int() == Some(decl.result) {
                    true => element_for(integer(*value).checked_add(added)?).try_into().ok()?,
                    false => i64::from(*value).checked_add(added)?.try_into().ok()?,
                };
            }
        }
        Some(state)
    }

    /// Without the symbols that only a proof or a temporal formula has.
    pub(crate) fn over(mut self, statement: &Statement) -> Trace {
        self.states.iter_mut().for_each(|state| state.tables.truncate(statement.symbols.len()));
        self.shifts.truncate(statement.symbols.len());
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
