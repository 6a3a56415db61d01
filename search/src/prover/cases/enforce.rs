//! Makes the formulas of the agenda have their values: passes a value down to the parts, or waits until it can.

use kernel::{Op, Sort, Term};

use super::atoms::is_element;
use super::evaluate::{Shape, implication};
use super::plan::Method;
use super::state::{Progress, State};
use super::trail::Reason;
use crate::base::work;

/// Whether a formula needs another look.
enum Look {
    Done,
    Again,
}

impl State<'_> {
    /// Assumes the hypotheses, denies the goal, and derives what follows.
    pub fn assume_all(&mut self, hypotheses: &[Term], goal: Term) -> Progress<()> {
        for &hypothesis in hypotheses {
            self.assume(hypothesis, Reason::Assume(hypothesis, true))?;
        }
        self.impose(goal, false, Reason::Assume(goal, false))?;
        if let Method::AtConstants = self.plan.method {
            // The goal is the largest formula, and is best looked at when the most is known.
            self.trail.agenda.rotate_right(1);
        }
        self.propagate()
    }

    /// Derives the conjuncts of a hypothesis. A definition is not enforced, but unfolded where its symbol is met.
    fn assume(&mut self, formula: Term, reason: Reason) -> Progress<()> {
        let literal = self.literal(formula, true);
        if !self.derive(literal, reason)? {
            return Ok(());
        }
        match (&self.plan.method, self.defined_op(formula)) {
            (Method::Exhaustive { .. }, Some(op)) => drop(self.definitions.insert(op, formula)),
            (Method::Matching { .. } | Method::AtConstants, Some(_)) => {}
            (Method::Exhaustive { ignored, .. }, None) if ignored.contains(&formula) => {}
            (_, None) if self.terms.node(formula).op == Op::And => {
                for case in 0..self.arity(formula) {
                    self.assume(self.arg(formula, case), Reason::Define(formula, case as u32))?;
                }
            }
            (_, None) => self.trail.agenda.push((formula, true)),
        }
        Ok(())
    }

    fn defined_op(&self, formula: Term) -> Option<Op> {
        let body = if let Shape::Universal = self.shape(formula) { self.arg(formula, 0) } else { formula };
        let Shape::Equation(head, _) = self.shape(body) else { return None };
        match self.terms.node(head).op {
            ref op @ (Op::Now(symbol) | Op::Next(symbol)) if self.plan.defined.contains(&symbol.0) => {
                Some(op.clone())
            }
            _ => None,
        }
    }

    pub fn propagate(&mut self) -> Progress<()> {
        while let Some((formula, holds)) = self.trail.agenda.pop() {
            work::spend(3);
            self.look();
            if let Look::Again = self.enforce(formula, holds)? {
                self.trail.wait(formula, holds, self.unknown, &self.awaited);
            }
        }
        Ok(())
    }

    fn enforce(&mut self, formula: Term, holds: bool) -> Progress<Look> {
        match self.shape(formula) {
            Shape::Not(inner) => return self.enforce(inner, !holds),
            Shape::Junction(is_conjunction) if is_conjunction == holds => {
                for case in self.relevant_parts(formula) {
                    self.impose(self.arg(formula, case), holds, Reason::Define(formula, case as u32))?;
                }
            }
            Shape::Junction(_) => return self.some_part(formula, holds),
            Shape::Equation(left, right) if left != right && self.terms.sort(left) == Sort::BOOL => {
                return self.equivalence(left, right, holds);
            }
            Shape::Equation(left, right) => return self.equation_of_elements(left, right, holds),
            Shape::Universal if holds => {
                for instance in self.bodies(formula)?.iter() {
                    self.impose(instance.formula, true, Reason::Instance(instance.number))?;
                }
            }
            Shape::Universal => {
                let body = self.skolem_body(formula)?;
                self.impose(body, false, Reason::Skolem(formula))?;
            }
            Shape::Other => return self.enforce_atom(formula, holds),
        }
        Ok(Look::Done)
    }

    /// Some part must have the value. Nothing follows while two may, so the later ones are not looked at then.
    fn some_part(&mut self, formula: Term, holds: bool) -> Progress<Look> {
        let reason = Reason::Define(formula, self.arity(formula) as u32);
        for case in self.relevant_parts(formula) {
            let literal = self.literal(self.arg(formula, case), holds);
            if self.trail.value(literal) == Some(true) {
                return Ok(Look::Done);
            }
        }
        let mut possible = None;
        for case in 0..self.arity(formula) {
            let part = self.arg(formula, case);
            match self.truth(part)? {
                Some(value) if value == holds => return Ok(Look::Done),
                Some(_) => {}
                None if possible.replace(part).is_some() => return Ok(Look::Again),
                None => {}
            }
        }
        self.impose(possible.unwrap_or(formula), holds == possible.is_some(), reason)?;
        Ok(Look::Done)
    }

    fn equivalence(&mut self, left: Term, right: Term, holds: bool) -> Progress<Look> {
        if let Some(known) = self.truth(left)? {
            let wanted = known == holds;
            self.impose(right, wanted, Reason::Equivalence([(left, known), (right, !wanted)]))?;
        } else if let Some(known) = self.truth(right)? {
            let wanted = known == holds;
            self.impose(left, wanted, Reason::Equivalence([(left, !wanted), (right, known)]))?;
        } else {
            return Ok(Look::Again);
        }
        Ok(Look::Done)
    }

    fn equation_of_elements(&mut self, left: Term, right: Term, holds: bool) -> Progress<Look> {
        if let Some((value, reason)) = self.equality(left, right)? {
            let same = self.equation(left, right);
            self.derive(if value { same } else { !same }, reason)?;
            return Ok(Look::Done);
        }
        for (open, known) in [(left, right), (right, left)] {
            let cell = self.simplest(open)?;
            let element = self.simplest(known)?;
            if holds && self.may_stand_for(element, cell) && self.cell(cell)? == Some(cell) {
                let has_it = self.equation(cell, element);
                self.derive(has_it, Reason::Chain([cell, open, known, element]))?;
                let variable = self.literal(cell, true).variable();
                self.trail.set_alias(variable, element);
                self.trail.wake(variable);
                return Ok(Look::Done);
            }
        }
        Ok(Look::Again)
    }

    /// Whether a cell that equals this term is to be read as it. A constant keeps its name, which other cells have in theirs.
    fn may_stand_for(&self, term: Term, cell: Term) -> bool {
        match (&self.plan.method, &self.terms.node(term).op, &self.terms.node(cell).op) {
            (Method::AtConstants, Op::Param(..), _) => true,
            (Method::AtConstants, Op::Now(_) | Op::Next(_), Op::Next(_)) => true,
            (Method::AtConstants, Op::Now(_), Op::Now(_)) => true,
            _ => is_element(self.terms, term),
        }
    }

    fn enforce_atom(&mut self, formula: Term, holds: bool) -> Progress<Look> {
        let simplest = self.simplest(formula)?;
        if self.terms.node(simplest).op == Op::Ite {
            return Ok(Look::Again);
        }
        if simplest != formula {
            self.impose(simplest, holds, Reason::Equivalence([(formula, holds), (simplest, !holds)]))?;
            return Ok(Look::Done);
        }
        let Some(cell) = self.cell(formula)? else { return Ok(Look::Again) };
        self.impose(cell, holds, implication(formula, cell, holds))?;
        Ok(Look::Done)
    }
}
