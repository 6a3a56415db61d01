//! Looks at a satisfying assignment for what the theories leave out, and adds atoms or clauses against it.
//!
//! The theories are combined by their models (de Moura and Bjørner, SMT 2007): an equation becomes an atom only when one
//! theory has it and the other does not.

use kernel::{Error, Op, Term};
use rustc_hash::FxHashMap;

use super::Ground;
use crate::prover::derivation::{Result, Rule};

pub enum Refinement {
    /// The solver must decide this formula.
    Atom(Term),
    /// This equation must hold unless one side is less than the other.
    Antisymmetry(Term),
}

impl Ground<'_> {
    /// If there are none, the leaves have integer values that agree with every atom and every class.
    pub(super) fn refinements(&mut self) -> Result<Vec<Refinement>> {
        if self.integers.is_empty() {
            return Ok(Vec::new());
        }
        if let Some(atom) = self.arithmetic.branch(&mut self.derivation.terms)? {
            return Ok(vec![Refinement::Atom(atom)]);
        }
        let equations = self.arithmetic.false_equations(|literal| self.holds(literal));
        let found = Vec::from_iter(equations.into_iter().map(Refinement::Antisymmetry));
        if found.is_empty() { self.disagreements() } else { Ok(found) }
    }

    pub(super) fn refine(&mut self, refinement: Refinement) -> Result<()> {
        match refinement {
            Refinement::Atom(formula) => drop(self.formula(formula)?),
            Refinement::Antisymmetry(equation) => drop(self.apply(Rule::Define(equation, 0))?),
        }
        Ok(())
    }

    /// Members of one class with different values, and arguments with one value in different classes.
    fn disagreements(&mut self) -> Result<Vec<Refinement>> {
        let mut found = Vec::new();
        let mut by_class = FxHashMap::default();
        let mut by_value = FxHashMap::default();
        let terms = &mut self.derivation.terms;
        for &node in &self.integers {
            let (term, root) = (self.equality.term(node), self.equality.root(node));
            let value = self.arithmetic.value(term).ok_or(Error::Overflow)?;
            let (member, its_value) = *by_class.entry(root).or_insert((term, value));
            if its_value != value {
                found.push(Refinement::Atom(terms.equal(member, term)?));
            }
            let is_application = |term: Term| matches!(terms.node(term).op, Op::Now(_) | Op::Next(_));
            if self.equality.parents(node).any(is_application)
                && let Some((other, its_root)) = by_value.insert(value, (term, root))
                && its_root != root
            {
                found.push(Refinement::Antisymmetry(terms.equal(other, term)?));
            }
        }
        Ok(found)
    }
}
