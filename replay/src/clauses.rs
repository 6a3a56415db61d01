//! Propositional clauses, and unit propagation along given reasons.

use std::ops::Range;

use kernel::{Terms, limits};

use crate::error::{Fault, Result, require};

/// Packed, because a refutation may keep millions.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, packed)]
pub(crate) struct Literal {
    pub variable: u32,
    pub positive: bool,
}

/// The clauses derived so far. Between steps, a variable has a value only if a clause of one
/// literal gives it that value.
#[derive(Default)]
pub(crate) struct Clauses {
    /// The literals of one clause after another, and where each clause lies among them.
    literals: Vec<Literal>,
    derived: Vec<Range<u32>>,
    values: Vec<Option<bool>>,
}

impl Clauses {
    pub fn new_variable(&mut self) -> u32 {
        self.values.push(None);
        self.values.len() as u32 - 1
    }

    pub fn push(&mut self, clause: Vec<Literal>) -> Result<()> {
        let start = self.literals.len();
        let end = self.literals.len() + clause.len();
        require(end <= limits::LITERALS, Fault::Term(kernel::Error::Limit("the size of a refutation")))?;
        if let [unit] = clause[..] {
            self.values[unit.variable as usize].get_or_insert(unit.positive);
        }
        self.literals.extend(clause);
        self.derived.push(start as u32..end as u32);
        Ok(())
    }

    pub fn ends_empty(&self) -> bool {
        self.derived.last().is_some_and(Range::is_empty)
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.variable as usize].map(|value| value == literal.positive)
    }

    /// Checks that `clause` follows from those derived. Sound because any model of them that
    /// falsified it would have every value that is assigned here, and so falsify the last reason.
    pub fn check(&mut self, terms: &mut Terms, clause: &[Literal], reasons: &[u32]) -> Result<()> {
        let mut assigned = Vec::new();
        for &literal in clause {
            require(self.value(literal) != Some(true), Fault::Needs("a clause that is not true already"))?;
            if self.value(literal).is_none() {
                self.values[literal.variable as usize] = Some(!literal.positive);
                assigned.push(literal.variable);
            }
        }
        let (&last, units) = reasons.split_last().ok_or(Fault::NoConflict)?;
        for &reason in units {
            let forced = self.forced(terms, reason)?.ok_or(Fault::NoConflict)?;
            self.values[forced.variable as usize] = Some(forced.positive);
            assigned.push(forced.variable);
        }
        require(self.forced(terms, last)?.is_none(), Fault::NoConflict)?;
        for variable in assigned {
            self.values[variable as usize] = None;
        }
        Ok(())
    }

    /// The one literal of a clause that is not false, which must have no value; `None` if all are
    /// false.
    fn forced(&self, terms: &mut Terms, reason: u32) -> Result<Option<Literal>> {
        let place = self.derived.get(reason as usize).ok_or(Fault::UnderivedClause(reason))?;
        let clause = &self.literals[place.start as usize..place.end as usize];
        terms.spend(clause.len())?;
        let mut open = clause.iter().copied().filter(|&literal| self.value(literal) != Some(false));
        let Some(first) = open.next() else { return Ok(None) };
        require(self.value(first).is_none() && open.all(|other| other == first), Fault::NotUnit(reason))?;
        Ok(Some(first))
    }
}
