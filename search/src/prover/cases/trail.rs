//! What holds in the present case, each with its reason, and the formulas that wait for more to be known.

use kernel::Term;

use crate::prover::derivation::Literal;

/// The rule whose clause forces a literal. Most are never needed, so the clause is not made until it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reason {
    Decision,
    Assume(Term, bool),
    Define(Term, u32),
    /// The clause of an equivalence for these values of its sides.
    Equivalence([(Term, bool); 2]),
    /// By its number among the instances.
    Instance(usize),
    Skolem(Term),
    /// A term may be repeated.
    Chain([Term; 4]),
    Congruence(Term, Term),
    Distinct(Term, Term),
    Exhaust(Term),
}

/// A formula that must have a value, and does not evidently have it yet.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub formula: Term,
    pub holds: bool,
    /// The first, in the order of splitting, of the unknowns that it waits for.
    pub unknown: Option<(u32, Term)>,
    is_awake: bool,
}

#[derive(Clone)]
struct Variable {
    value: Option<bool>,
    position: usize,
    reason: Reason,
    /// A simpler term that the variable's term is known to equal.
    alias: Option<Term>,
    /// The formulas that wait for it.
    watchers: Vec<usize>,
}

enum Change {
    Value(usize),
    Alias(usize, Option<Term>),
    Watcher(usize),
    Waiting,
    Awake(usize),
}

#[derive(Default)]
pub(super) struct Trail {
    variables: Vec<Variable>,
    changes: Vec<Change>,
    waiting: Vec<Waiting>,
    /// The formulas to be looked at, each with the value that it must have.
    pub agenda: Vec<(Term, bool)>,
}

impl Trail {
    #[inline]
    pub fn make_room(&mut self, variables: usize) {
        if self.variables.len() < variables {
            let unset = Variable {
                value: None,
                position: 0,
                reason: Reason::Decision,
                alias: None,
                watchers: Vec::new(),
            };
            self.variables.resize(variables, unset);
        }
    }

    /// Above the position of all that has been assigned so far.
    pub fn end(&self) -> usize {
        self.changes.len()
    }

    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.variables[literal.variable()].value.map(|value| value == literal.positive())
    }

    pub fn position(&self, literal: Literal) -> usize {
        self.variables[literal.variable()].position
    }

    pub fn reason(&self, literal: Literal) -> Reason {
        self.variables[literal.variable()].reason
    }

    #[inline]
    pub fn alias(&self, variable: usize) -> Option<Term> {
        self.variables[variable].alias
    }

    pub fn assign(&mut self, literal: Literal, reason: Reason) {
        let variable = &mut self.variables[literal.variable()];
        variable.value = Some(literal.positive());
        variable.position = self.changes.len();
        variable.reason = reason;
        self.changes.push(Change::Value(literal.variable()));
        self.wake(literal.variable());
    }

    pub fn set_alias(&mut self, variable: usize, alias: Term) {
        let old = self.variables[variable].alias.replace(alias);
        self.changes.push(Change::Alias(variable, old));
    }

    pub fn wake(&mut self, variable: usize) {
        for &number in &self.variables[variable].watchers {
            let waiting = &mut self.waiting[number];
            if !std::mem::replace(&mut waiting.is_awake, true) {
                self.changes.push(Change::Awake(number));
                self.agenda.push((waiting.formula, waiting.holds));
            }
        }
    }

    /// The formula is put on the agenda again once one of the variables is woken.
    pub fn wait(&mut self, formula: Term, holds: bool, unknown: Option<(u32, Term)>, variables: &[usize]) {
        for &variable in variables {
            self.variables[variable].watchers.push(self.waiting.len());
            self.changes.push(Change::Watcher(variable));
        }
        self.waiting.push(Waiting { formula, holds, unknown, is_awake: false });
        self.changes.push(Change::Waiting);
    }

    /// The first unknown that any formula waits for.
    pub fn first_unknown(&self) -> Option<Term> {
        let unknowns =
            self.waiting.iter().filter(|waiting| !waiting.is_awake).filter_map(|waiting| waiting.unknown);
        unknowns.min().map(|(_, unknown)| unknown)
    }

    pub fn go_back(&mut self, end: usize) {
        self.agenda.clear();
        for change in self.changes.drain(end..).rev() {
            match change {
                Change::Value(variable) => self.variables[variable].value = None,
                Change::Alias(variable, old) => self.variables[variable].alias = old,
                Change::Watcher(variable) => drop(self.variables[variable].watchers.pop()),
                Change::Waiting => drop(self.waiting.pop()),
                Change::Awake(number) => self.waiting[number].is_awake = false,
            }
        }
    }
}
