//! Splits into cases until each has a conflict, and learns a clause from each.

use std::collections::BinaryHeap;

use kernel::{Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::elements;
use super::state::{Progress, State, Stop};
use super::trail::Reason;
use crate::base::work;
use crate::prover::derivation::{ClauseId, Literal};

pub(super) struct Splitting<'s, 'a> {
    state: &'s mut State<'a>,
    /// What is assigned before this position follows from the premise alone.
    root_end: usize,
    /// By variable: the clause that says just that.
    units: FxHashMap<usize, ClauseId>,
}

impl<'s, 'a> Splitting<'s, 'a> {
    pub fn new(state: &'s mut State<'a>) -> Splitting<'s, 'a> {
        Splitting { root_end: state.trail.end(), state, units: FxHashMap::default() }
    }

    /// The empty clause, from a conflict outside all cases.
    pub fn conclude(&mut self, conflict: ClauseId) -> Progress<ClauseId> {
        self.learn(conflict, self.root_end)
    }

    /// A conflict, by splitting the next unknown.
    pub fn split_next(&mut self) -> Progress<ClauseId> {
        let plan = self.state.plan;
        if plan.deadline.passed() || work::spent() > plan.work_limit {
            return Err(Stop::GaveUp);
        }
        if let Some(deferred) = self.state.deferred.take() {
            return self.split_constants(deferred);
        }
        let unknown = self.state.trail.first_unknown().ok_or(Stop::GaveUp)?;
        let terms = &mut *self.state.terms;
        if terms.sort(unknown) == Sort::BOOL {
            return self.split(&[(unknown, false), (unknown, true)], None);
        }
        let each = elements(terms, terms.sort(unknown))?.into_iter();
        let cases =
            each.map(|element| Ok((terms.equal(unknown, element)?, true))).collect::<Progress<Vec<_>>>()?;
        self.split(&cases, Some(Reason::Exhaust(unknown)))
    }

    /// A cell is known by its arguments, so nothing is assumed of any until it is known which constants are equal.
    fn split_constants(&mut self, deferred: (Vec<Term>, Term)) -> Progress<ClauseId> {
        if let Some(equation) = self.state.undecided_pair()? {
            self.state.deferred = Some(deferred);
            return self.split(&[(equation, false), (equation, true)], None);
        }
        let conflict = match self.state.assume_all(&deferred.0, deferred.1) {
            Ok(()) => self.split_next(),
            Err(Stop::Conflict(conflict)) => Ok(conflict),
            Err(Stop::GaveUp) => Err(Stop::GaveUp),
        };
        self.state.deferred = Some(deferred);
        conflict
    }

    /// A conflict, from the alternatives of a disjunction that holds.
    pub fn split_alternatives(&mut self, disjunction: Term) -> Progress<ClauseId> {
        let cases: Vec<(Term, bool)> =
            self.state.terms.node(disjunction).args.iter().map(|&case| (case, true)).collect();
        for &(case, _) in &cases {
            let literal = self.state.literal(case, true);
            if self.state.trail.value(literal) == Some(true) {
                return self.split_next();
            }
        }
        self.split(&cases, Some(Reason::Define(disjunction, cases.len() as u32)))
    }

    /// `cover` says that one of the cases holds. A conflict that does not rest on its case is returned at once.
    fn split(&mut self, cases: &[(Term, bool)], cover: Option<Reason>) -> Progress<ClauseId> {
        let start = self.state.trail.end();
        let mut reasons = Vec::new();
        let mut decided = FxHashSet::default();
        for &(formula, holds) in cases {
            let decision = self.state.literal(formula, holds);
            match self.state.trail.value(decision) {
                Some(false) => continue,
                Some(true) => return Err(Stop::GaveUp),
                None => {}
            }
            let conflict = match self
                .state
                .impose(formula, holds, Reason::Decision)
                .and_then(|()| self.state.propagate())
            {
                Ok(()) => self.split_next()?,
                Err(Stop::Conflict(conflict)) => conflict,
                Err(Stop::GaveUp) => return Err(Stop::GaveUp),
            };
            let learnt = self.learn(conflict, start)?;
            self.state.trail.go_back(start);
            if !self.state.literals(learnt).contains(&!decision) {
                return Ok(learnt);
            }
            reasons.push(learnt);
            decided.insert(decision.variable());
        }
        reasons.extend(cover.map(|cover| self.state.clause_of(cover)).transpose()?);

        let mut literals = Vec::new();
        for &reason in &reasons {
            literals.extend(
                self.state.literals(reason).iter().filter(|literal| decided.insert(literal.variable())),
            );
        }
        work::spend(5 + literals.len() as u64 / 2);
        Ok(self.state.add_resolvent(literals, reasons, true))
    }

    /// Resolves a conflict with the reasons of all that was derived from this position on. So the result has at most
    /// the decision there, and what was known before. An earlier literal is resolved too if that adds none.
    fn learn(&mut self, conflict: ClauseId, start: usize) -> Progress<ClauseId> {
        let mut pending: BinaryHeap<(usize, Literal)> = BinaryHeap::new();
        let mut seen = FxHashSet::default();
        let mut kept = Vec::new();
        let mut reasons = vec![conflict];
        let mut units = Vec::new();
        let mut causes = self.state.literals(conflict);
        loop {
            let new = causes.iter().filter(|literal| seen.insert(literal.variable()));
            pending.extend(new.map(|&literal| (self.state.trail.position(literal), literal)));
            causes = loop {
                let Some((position, literal)) = pending.pop() else {
                    work::spend(5 + seen.len() as u64);
                    if reasons.len() + units.len() == 1 {
                        return Ok(conflict);
                    }
                    units.extend(reasons.into_iter().rev());
                    return Ok(self.state.add_resolvent(kept, units, true));
                };
                let reason = self.state.trail.reason(literal);
                if position < self.root_end {
                    units.push(self.unit(literal)?);
                } else if reason == Reason::Decision {
                    kept.push(literal);
                } else {
                    let clause = self.state.clause_of(reason)?;
                    let literals = self.state.literals(clause);
                    if position >= start || self.count_new(&literals, &seen) <= 1 {
                        reasons.push(clause);
                        break literals;
                    }
                    kept.push(literal);
                }
            };
        }
    }

    /// The literals that a learnt clause would gain.
    fn count_new(&self, literals: &[Literal], seen: &FxHashSet<usize>) -> usize {
        let trail = &self.state.trail;
        let is_free = |literal: Literal| {
            trail.position(literal) < self.root_end || matches!(trail.reason(literal), Reason::Distinct(..))
        };
        literals.iter().filter(|&&literal| !seen.contains(&literal.variable()) && !is_free(literal)).count()
    }

    /// For a literal that is false outside all cases.
    fn unit(&mut self, literal: Literal) -> Progress<ClauseId> {
        if let Some(&known) = self.units.get(&literal.variable()) {
            return Ok(known);
        }
        let mut unit = self.state.clause_of(self.state.trail.reason(literal))?;
        let literals = self.state.literals(unit);
        if literals.len() > 1 {
            let others = literals.iter().filter(|other| other.variable() != literal.variable());
            let mut reasons = others.map(|&other| self.unit(other)).collect::<Progress<Vec<_>>>()?;
            reasons.push(unit);
            unit = self.state.add_resolvent(vec![!literal], reasons, false);
        }
        self.units.insert(literal.variable(), unit);
        Ok(unit)
    }
}
