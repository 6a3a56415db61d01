//! Where a chain of pointers leads.
//!
//! Transitive closure is not first-order, but its change under the assignment of one pointer is, as long as there is no
//! cycle (Itzhaky et al., CAV 2013). So the ghost leaves out a pointer that would close a cycle. It is then always the
//! order of a forest, whatever the model does.

use kernel::{Op, Result, Sort, Symbol, Tense, Term, Terms, Transition};
use syntax::{Model, subterms};

use super::extension::{Extension, different, related};
use crate::base::{has_free_size, hypotheses, symbols_in};

pub(super) struct Closure {
    sort: Sort,
    pointer: Symbol,
    /// For each transition.
    assignments: Vec<Option<Assignment>>,
    /// Whether the inits say anything of the pointer.
    is_initialised: bool,
}

/// Its terms are over a transition's parameters.
#[derive(Clone, Copy)]
struct Assignment {
    condition: Term,
    place: Term,
}

impl Closure {
    /// One for each mutable function from a sort to itself that each step assigns at one place at most.
    pub fn all(model: &mut Model) -> Result<Vec<Closure>> {
        let Model { terms, statement, .. } = model;
        let mut closures = Vec::new();
        'symbols: for (pointer, decl) in (0..).map(Symbol).zip(&statement.symbols) {
            if !decl.mutable || decl.args != [decl.result] || !has_free_size(terms, decl.result) {
                continue;
            }
            let mut assignments = Vec::new();
            for transition in &statement.transitions {
                if !transition.modifies.contains(&pointer) {
                    assignments.push(None);
                    continue;
                }
                let Some(assignment) = assignment(terms, transition, pointer)? else { continue 'symbols };
                assignments.push(Some(assignment));
            }
            if assignments.iter().any(Option::is_some) {
                let is_initialised =
                    statement.inits.iter().any(|init| symbols_in(terms, init.term).contains(&pointer));
                closures.push(Closure { sort: decl.result, pointer, assignments, is_initialised });
            }
        }
        Ok(closures)
    }

    /// Returns what the ghost is, for the log.
    pub fn add_to(&self, extension: &mut Extension) -> Result<String> {
        let reaches = extension.declare("reaches", &[self.sort; 2], Sort::BOOL)?;
        let terms = &mut extension.model.terms;
        let variables = terms.params(0, &[self.sort; 3])?;
        let [x, y, z] = [variables[0], variables[1], variables[2]];
        let next = terms.add(Op::Now(self.pointer), vec![x])?;
        let same = terms.equal(x, y)?;
        let start = if self.is_initialised {
            let after_y = terms.add(Op::Now(self.pointer), vec![y])?;
            let ends_there = [terms.equal(next, y)?, terms.equal(after_y, y)?];
            let ends_there = terms.and(ends_there)?;
            terms.or([same, ends_there])?
        } else {
            same
        };
        let x_x = related(terms, reaches, x, x)?;
        let x_y = related(terms, reaches, x, y)?;
        let y_x = related(terms, reaches, y, x)?;
        let y_z = related(terms, reaches, y, z)?;
        let z_y = related(terms, reaches, z, y)?;
        let x_z = related(terms, reaches, x, z)?;
        let comparable = terms.or([y_z, z_y])?;
        let distinct = terms.not(same)?;
        let by_pointer = [
            different(terms, x, next)?,
            related(terms, reaches, x, next)?,
            related(terms, reaches, next, y)?,
        ];
        let by_pointer = terms.and(by_pointer)?;
        extension.define(reaches, start, |terms, transition, pair| {
            self.assignments[transition]
                .map(|assignment| self.update(terms, reaches, assignment, pair))
                .transpose()
        })?;
        extension.claim(&[x], &[], x_x)?;
        extension.claim(&[x, y], &[x_y, y_x], same)?;
        extension.claim(&[x, y, z], &[x_y, y_z], x_z)?;
        extension.claim(&[x, y, z], &[x_y, x_z], comparable)?;
        extension.claim(&[x, y], &[x_y, distinct], by_pointer)?;
        Ok(format!("the closure of `{}`", extension.model.terms.symbols()[self.pointer.0 as usize].name))
    }

    /// The paths through the old pointer go, and those through the new one come.
    fn update(
        &self,
        terms: &mut Terms,
        reaches: Symbol,
        assignment: Assignment,
        [from, to]: [Term; 2],
    ) -> Result<Term> {
        let Assignment { condition, place } = assignment;
        let target = terms.add(Op::Next(self.pointer), vec![place])?;
        let as_before = related(terms, reaches, from, to)?;
        let comes_by = related(terms, reaches, from, place)?;
        let ends_in_time = related(terms, reaches, to, place)?;
        let avoids = [terms.not(comes_by)?, ends_in_time];
        let avoids = terms.or(avoids)?;
        let closes_cycle = related(terms, reaches, target, place)?;
        let goes_on = [comes_by, terms.not(closes_cycle)?, related(terms, reaches, target, to)?];
        let cases = [terms.and([as_before, avoids])?, terms.and(goes_on)?];
        let changed = terms.or(cases)?;
        if condition == terms.and([])? {
            Ok(changed)
        } else {
            terms.add(Op::Ite, vec![condition, changed, as_before])
        }
    }
}

/// `None` unless the transition gives the function its next value everywhere, and compares the argument with one term.
fn assignment(terms: &mut Terms, transition: &Transition, pointer: Symbol) -> Result<Option<Assignment>> {
    let sort = terms.symbols()[pointer.0 as usize].result;
    let first = transition.params.len();
    let any = terms.params(first, &[sort])?[0];
    let old = terms.add(Op::Now(pointer), vec![any])?;
    let new = terms.add(Op::Next(pointer), vec![any])?;
    for conjunct in hypotheses(terms, transition.body) {
        if terms.node(conjunct).op != Op::Forall(vec![sort]) {
            continue;
        }
        let equation = terms.instantiate(conjunct, &[any])?;
        let Some(value) = other_side(terms, equation, new) else { continue };
        let is_assigned = is_assigned(terms, value, old)?;
        let places: Vec<Term> = subterms(terms, [is_assigned])
            .into_iter()
            .filter_map(|part| other_side(terms, part, any))
            .collect();
        let [place] = places[..] else { return Ok(None) };
        if !terms.is_closed(place)
            || terms.params_below(place) as usize > first
            || terms.tense(place) == Tense::Step
        {
            return Ok(None);
        }
        let is_test = other_side(terms, is_assigned, any).is_some();
        let condition =
            if is_test { terms.and([])? } else { terms.replace(is_assigned, &[any], &[place])? };
        return Ok(Some(Assignment { condition, place }));
    }
    Ok(None)
}

/// What an equation says that a term equals.
fn other_side(terms: &Terms, equation: Term, side: Term) -> Option<Term> {
    match (&terms.node(equation).op, &terms.node(equation).args[..]) {
        (Op::Eq, &[left, right]) if left == side => Some(right),
        (Op::Eq, &[left, right]) if right == side => Some(left),
        _ => None,
    }
}

/// That the choices in `value` lead to another term than `old`.
fn is_assigned(terms: &mut Terms, value: Term, old: Term) -> Result<Term> {
    let node = terms.node(value).clone();
    if node.op != Op::Ite {
        return if value == old { terms.or([]) } else { terms.and([]) };
    }
    let never = terms.or([])?;
    let always = terms.and([])?;
    let mut cases = Vec::new();
    for (test, branch) in [(node.args[0], node.args[1]), (terms.not(node.args[0])?, node.args[2])] {
        match is_assigned(terms, branch, old)? {
            inner if inner == never => {}
            inner if inner == always => cases.push(test),
            inner => cases.push(terms.and([test, inner])?),
        }
    }
    if let [only] = cases[..] { Ok(only) } else { terms.or(cases) }
}
