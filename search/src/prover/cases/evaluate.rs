//! Works out the value of a term from what is known, and derives each step of that.
//!
//! An if-then-else is followed from the top, as far as its conditions are known, and the term is known to equal the part
//! that has been reached. So what is learnt below a node of a decision diagram holds on every path to that node.

use std::rc::Rc;

use kernel::{Op, Sort, Term};

use super::atoms::{Instance, elements, is_element, is_open_sort};
use super::plan::Method;
use super::state::{Progress, State, Stop};
use super::trail::Reason;
use crate::base::{tuning, work};
use crate::instance::{count, tuples};

/// A universal formula or a `Param` is split before any symbol.
const FIRST: u32 = 0;

/// The operator of a term, as far as it matters here.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Not(Term),
    /// A conjunction if it is `true`, and otherwise a disjunction.
    Junction(bool),
    Equation(Term, Term),
    Universal,
    /// An if-then-else, a symbol at some terms, a `Param`, an enum's value, or arithmetic.
    Other,
}

impl<'a> State<'a> {
    pub fn shape(&self, term: Term) -> Shape {
        let node = self.terms.node(term);
        match node.op {
            Op::Not => Shape::Not(node.args[0]),
            Op::And => Shape::Junction(true),
            Op::Or => Shape::Junction(false),
            Op::Eq => Shape::Equation(node.args[0], node.args[1]),
            Op::Forall(_) => Shape::Universal,
            Op::Ite | Op::Now(_) | Op::Next(_) | Op::Param(..) | Op::Value(..) | Op::Bound(..) => {
                Shape::Other
            }
            Op::Number(_) | Op::Add | Op::Multiply(_) | Op::Divide(_) | Op::AtMost | Op::Sum(_) => {
                Shape::Other
            }
        }
    }

    pub fn arity(&self, term: Term) -> usize {
        self.terms.node(term).args.len()
    }

    pub fn arg(&self, term: Term, position: usize) -> Term {
        self.terms.node(term).args[position]
    }

    /// The positions of those of a conjunction or a disjunction.
    pub fn relevant_parts(&self, formula: Term) -> impl Iterator<Item = usize> + use<'a> {
        let chosen = match &self.plan.method {
            Method::Matching { relevant, .. } => relevant.iter().find(|&&(own, _)| own == formula),
            Method::Exhaustive { .. } | Method::AtConstants => None,
        };
        let all = 0..if chosen.is_none() { self.arity(formula) } else { 0 };
        all.chain(chosen.into_iter().flat_map(|(_, positions)| positions.iter().copied()))
    }

    /// If the value is known, its literal has been derived.
    pub fn truth(&mut self, formula: Term) -> Progress<Option<bool>> {
        let literal = self.literal(formula, true);
        if let Some(known) = self.trail.value(literal) {
            return Ok(Some(known));
        }
        if self.is_awaited(literal.variable()) {
            return Ok(None);
        }
        let found = match self.shape(formula) {
            Shape::Not(inner) => return Ok(self.truth(inner)?.map(|holds| !holds)),
            Shape::Junction(is_conjunction) => self.junction(formula, is_conjunction)?,
            Shape::Equation(left, right) => self.equality(left, right)?,
            Shape::Universal => self.universal(formula)?,
            Shape::Other => self.atom(formula)?,
        };
        work::spend(1);
        let Some((holds, reason)) = found else {
            self.wait_for(literal.variable());
            return Ok(None);
        };
        self.derive(if holds { literal } else { !literal }, reason)?;
        Ok(Some(holds))
    }

    fn junction(&mut self, formula: Term, is_conjunction: bool) -> Progress<Option<(bool, Reason)>> {
        let mut is_known = self.relevant_parts(formula).count() == self.arity(formula);
        for case in self.relevant_parts(formula) {
            match self.truth(self.arg(formula, case))? {
                Some(holds) if holds != is_conjunction => {
                    return Ok(Some((holds, Reason::Define(formula, case as u32))));
                }
                Some(_) => {}
                None => is_known = false,
            }
        }
        Ok(is_known.then(|| (is_conjunction, Reason::Define(formula, self.arity(formula) as u32))))
    }

    pub fn equality(&mut self, left: Term, right: Term) -> Progress<Option<(bool, Reason)>> {
        if left == right {
            return Ok(Some((true, Reason::Chain([left; 4]))));
        }
        if self.terms.sort(left) == Sort::BOOL {
            let (Some(one), Some(other)) = (self.truth(left)?, self.truth(right)?) else { return Ok(None) };
            return Ok(Some((one == other, Reason::Equivalence([(left, one), (right, other)]))));
        }
        let one = self.simplest(left)?;
        let other = self.simplest(right)?;
        if one == other {
            return Ok(Some((true, Reason::Chain([left, one, one, right]))));
        }
        if self.is_name(one) && self.is_name(other) {
            let same = self.equation(one, other);
            if self.trail.value(same) == Some(false) {
                return Ok(Some((false, Reason::Chain([one, left, right, other]))));
            }
            if self.trail.value(same).is_none() {
                let equation = self.terms.equal(one, other)?;
                self.wait_for(same.variable());
                self.offer(equation, FIRST);
            }
            return Ok(None);
        }
        if !is_element(self.terms, one) || !is_element(self.terms, other) {
            return Ok(None);
        }
        let same = self.equation(one, other);
        self.derive(!same, Reason::Distinct(one.min(other), one.max(other)))?;
        Ok(Some((false, Reason::Chain([one, left, right, other]))))
    }

    /// Whether a term that has no simpler one stands for an element of an open sort.
    fn is_name(&self, term: Term) -> bool {
        is_open_sort(self.terms, self.terms.sort(term)) && self.terms.node(term).op != Op::Ite
    }

    /// True instances do not make the formula true by any rule. If its body is not evidently true of all, it is split.
    fn universal(&mut self, formula: Term) -> Progress<Option<(bool, Reason)>> {
        let mut is_known = true;
        for instance in self.bodies(formula)?.iter() {
            match self.truth(instance.formula)? {
                Some(false) => return Ok(Some((false, Reason::Instance(instance.number)))),
                Some(true) => {}
                None => is_known = false,
            }
        }
        let is_exhaustive = matches!(self.plan.method, Method::Exhaustive { .. });
        if !is_known && is_exhaustive {
            return Ok(None);
        }
        let unknown = self.unknown;
        let body = self.skolem_body(formula)?;
        let holds = self.truth(body)?;
        self.unknown = unknown;
        if holds == Some(true) {
            return Ok(Some((true, Reason::Skolem(formula))));
        }
        if is_exhaustive {
            self.offer(formula, FIRST);
        }
        Ok(None)
    }

    fn atom(&mut self, formula: Term) -> Progress<Option<(bool, Reason)>> {
        let simplest = self.simplest(formula)?;
        if simplest != formula {
            let holds = self.truth(simplest)?;
            if holds.is_none() && self.is_switch(formula) {
                self.offer(formula, FIRST);
            }
            return Ok(
                holds.map(|holds| (holds, Reason::Equivalence([(formula, !holds), (simplest, holds)])))
            );
        }
        let Some(cell) = self.cell(formula)? else { return Ok(None) };
        if cell == formula {
            self.offer_cell(cell);
            return Ok(None);
        }
        Ok(self.truth(cell)?.map(|holds| (holds, implication(cell, formula, holds))))
    }

    fn is_switch(&self, formula: Term) -> bool {
        match (&self.plan.method, &self.terms.node(formula).op) {
            (Method::Exhaustive { switches, .. }, Op::Now(symbol) | Op::Next(symbol)) => {
                switches.contains(symbol)
            }
            _ => false,
        }
    }

    fn offer_cell(&mut self, cell: Term) {
        let rank = match self.terms.node(cell).op {
            Op::Param(..) => FIRST,
            _ => self.plan.order.get(&cell).map_or(u32::MAX, |&place| place + 1),
        };
        self.offer(cell, rank);
    }

    /// A *cell* is a `Param`, or a symbol at elements. This is the one that a term reads, if its arguments are known.
    pub fn cell(&mut self, term: Term) -> Progress<Option<Term>> {
        let node = self.terms.node(term);
        if !matches!(node.op, Op::Now(_) | Op::Next(_) | Op::Param(..)) {
            return Ok(None);
        }
        if node.args.iter().all(|&arg| is_element(self.terms, arg)) {
            return Ok(Some(term));
        }
        let mut args = Vec::new();
        for position in 0..self.arity(term) {
            args.extend(self.element(self.arg(term, position))?);
        }
        if args.len() < self.arity(term) {
            return Ok(None);
        }
        let op = self.terms.node(term).op.clone();
        Ok(Some(self.terms.add(op, args)?))
    }

    /// If it is known, the term's equation with it has been derived.
    fn element(&mut self, term: Term) -> Progress<Option<Term>> {
        if self.terms.sort(term) != Sort::BOOL {
            let simplest = self.simplest(term)?;
            return Ok((is_element(self.terms, simplest) || self.is_name(simplest)).then_some(simplest));
        }
        let Some(holds) = self.truth(term)? else { return Ok(None) };
        let element = if holds { self.terms.and([])? } else { self.terms.or([])? };
        if element != term {
            self.truth(element)?;
            let same = self.equation(term, element);
            self.derive(same, Reason::Equivalence([(term, holds), (element, holds)]))?;
        }
        Ok(Some(element))
    }

    /// The simplest term that this one is known to equal. Their equation has been derived.
    pub fn simplest(&mut self, term: Term) -> Progress<Term> {
        if !matches!(self.shape(term), Shape::Other) || is_element(self.terms, term) {
            return Ok(term);
        }
        let variable = self.literal(term, true).variable();
        let start = self.trail.alias(variable).unwrap_or(term);
        let mut here = start;
        while let Some(next) = self.simpler(here)? {
            if here != term {
                let same = self.equation(term, next);
                self.derive(same, Reason::Chain([term, here, here, next]))?;
            }
            here = next;
        }
        if here != start {
            self.trail.set_alias(variable, here);
        }
        Ok(here)
    }

    fn simpler(&mut self, term: Term) -> Progress<Option<Term>> {
        let op = &self.terms.node(term).op;
        let (next, reason) = if *op == Op::Ite {
            let Some(holds) = self.truth(self.arg(term, 0))? else { return Ok(None) };
            (self.arg(term, if holds { 1 } else { 2 }), Reason::Define(term, u32::from(!holds)))
        } else if let Some(&definition) = self.definitions.get(op) {
            let args = self.terms.node(term).args.clone();
            if args.is_empty() {
                return Ok(Some(self.arg(definition, 1)));
            }
            let instance = self.instances.at(self.terms, definition, args)?;
            (self.arg(instance.formula, 1), Reason::Instance(instance.number))
        } else if self.terms.sort(term) == Sort::BOOL {
            return Ok(None);
        } else {
            match self.cell(term)? {
                None => return Ok(None),
                Some(cell) if cell == term => return Ok(self.value_of_cell(cell)),
                Some(cell) => (cell, Reason::Congruence(term, cell)),
            }
        };
        let same = self.equation(term, next);
        self.derive(same, reason)?;
        Ok(Some(next))
    }

    fn value_of_cell(&mut self, cell: Term) -> Option<Term> {
        let variable = self.literal(cell, true).variable();
        let value = self.trail.alias(variable);
        if value.is_none() {
            self.wait_for(variable);
            if !self.is_name(cell) {
                self.offer_cell(cell);
            }
        }
        value
    }

    pub fn bodies(&mut self, universal: Term) -> Progress<Rc<[Instance]>> {
        if let Some(known) = self.bodies.get(&universal) {
            return Ok(known.clone());
        }
        let Op::Forall(sorts) = self.terms.node(universal).op.clone() else { return Err(Stop::GaveUp) };
        let all: Vec<Vec<Term>> = match &self.plan.method {
            Method::Exhaustive { .. } => self.all_tuples(&sorts)?,
            Method::AtConstants => self.constant_tuples(&sorts)?,
            Method::Matching { tuples: offered, .. } => {
                let fits = |args: &&Vec<Term>| {
                    args.iter().map(|&arg| self.terms.sort(arg)).eq(sorts.iter().copied())
                };
                offered.iter().filter(fits).cloned().collect()
            }
        };
        work::spend(10 * all.len() as u64);
        let instances = all.into_iter().map(|args| self.instances.at(self.terms, universal, args));
        let instances: Rc<[Instance]> = instances.collect::<kernel::Result<_>>()?;
        self.bodies.insert(universal, instances.clone());
        Ok(instances)
    }

    fn all_tuples(&mut self, sorts: &[Sort]) -> Progress<Vec<Vec<Term>>> {
        let columns =
            sorts.iter().map(|&sort| elements(self.terms, sort)).collect::<kernel::Result<Vec<_>>>()?;
        let sizes: Vec<u32> = columns.iter().map(|column| column.len() as u32).collect();
        let places: Vec<Sort> = (0..sorts.len() as u32).map(Sort).collect();
        if sizes.contains(&0) || !tuning().split_instances.admits(count(&sizes, &places)) {
            return Err(Stop::GaveUp);
        }
        let terms_of = |tuple: Vec<u32>| {
            tuple.iter().zip(&columns).map(|(&value, column)| column[value as usize]).collect()
        };
        Ok(tuples(&sizes, &places).map(terms_of).collect())
    }

    pub fn skolem_body(&mut self, universal: Term) -> Progress<Term> {
        if let Some(&(body, _)) = self.skolems.get(&universal) {
            return Ok(body);
        }
        let Op::Forall(sorts) = self.terms.node(universal).op.clone() else { return Err(Stop::GaveUp) };
        let first = self.unused_param;
        self.unused_param += sorts.len() as u32;
        let constants = self.terms.params(first as usize, &sorts)?;
        let body = self.instances.at(self.terms, universal, constants)?.formula;
        self.skolems.insert(universal, (body, first));
        Ok(body)
    }
}

/// Why `to` has the value that `from` has. They are one relation, at arguments that are known to be equal.
pub(super) fn implication(from: Term, to: Term, holds: bool) -> Reason {
    if holds { Reason::Congruence(from, to) } else { Reason::Congruence(to, from) }
}
