//! Ground temporal formulas, and what a liveness claim asks of one instance.

use kernel::Symbol;
use rustc_hash::FxHashSet;

/// A formula without temporal operators, by its place in the label of a state or of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    State(usize),
    Step(usize),
}

/// That a temporal cell holds, or that it fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal {
    pub cell: u32,
    pub holds: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FormulaId(u32);

/// In negation normal form.
pub(super) enum Formula {
    Atom(Atom),
    Now(Literal),
    Next(Literal),
    All(Vec<FormulaId>),
    Any(Vec<FormulaId>),
}

/// A temporal symbol at one tuple: `left` until `right`. Each side is given negated, and then as it is.
pub(crate) struct TemporalCell {
    pub symbol: Symbol,
    pub args: Vec<u32>,
    pub(super) left: [FormulaId; 2],
    pub(super) right: [FormulaId; 2],
}

/// The formulas of all the claims.
#[derive(Default)]
pub(crate) struct Temporal {
    formulas: Vec<Formula>,
    pub cells: Vec<TemporalCell>,
}

impl Temporal {
    pub(super) fn add(&mut self, formula: Formula) -> FormulaId {
        self.formulas.push(formula);
        FormulaId(self.formulas.len() as u32 - 1)
    }

    pub(super) fn get(&self, id: FormulaId) -> &Formula {
        &self.formulas[id.0 as usize]
    }

    /// The place in a state's label, if the formula is just that.
    pub(super) fn state_atom(&self, id: FormulaId) -> Option<usize> {
        match self.get(id) {
            &Formula::Atom(Atom::State(place)) => Some(place),
            _ => None,
        }
    }

    /// The atoms and the literals of which a formula is a Boolean combination.
    fn leaves(&self, id: FormulaId) -> Vec<FormulaId> {
        let mut pending = vec![id];
        let mut seen = FxHashSet::default();
        let mut leaves = Vec::new();
        while let Some(id) = pending.pop() {
            match self.get(id) {
                _ if !seen.insert(id) => {}
                Formula::All(parts) | Formula::Any(parts) => pending.extend(parts),
                Formula::Atom(_) | Formula::Now(_) | Formula::Next(_) => leaves.push(id),
            }
        }
        leaves
    }

    /// Those outside its cells.
    pub(super) fn atoms_in(&self, id: FormulaId) -> Vec<Atom> {
        let atom = |leaf| if let &Formula::Atom(atom) = self.get(leaf) { Some(atom) } else { None };
        self.leaves(id).into_iter().filter_map(atom).collect()
    }

    pub(super) fn temporal_parts(&self, id: FormulaId) -> impl Iterator<Item = FormulaId> {
        self.leaves(id).into_iter().filter(|&leaf| !matches!(self.get(leaf), Formula::Atom(_)))
    }
}

/// What must happen on infinitely many steps.
#[derive(Clone, Copy)]
pub(crate) enum Recurrence {
    Plain(Atom),
    /// `taken`, if `enabled` does. The cell says that it is enabled now or later.
    Strong {
        enabled: Atom,
        taken: Atom,
        cell: u32,
    },
    Temporal(FormulaId),
}

/// A fairness line at one tuple. A property without any has the one assumption `true`.
pub(crate) struct Assumption {
    pub line: usize,
    pub args: Vec<u32>,
    pub recurrence: Recurrence,
}

/// Is there a fair trace that comes to a state with `begins`, and has `waits` from there on?
pub(crate) struct Question {
    /// The values of the property's parameters.
    pub params: Vec<u32>,
    pub(super) begins: FormulaId,
    pub(super) waits: FormulaId,
    pub assumptions: Vec<Assumption>,
}
