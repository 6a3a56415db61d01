//! Evidently finite sets: a syntactic check, like range restriction in Datalog.
//!
//! A formula *confines* some variables, given some that are `known`, if it has only finitely many
//! values for them whenever the known ones range over a finite set. `Param`s that are not asked about
//! have one value each, and a variable of a finite sort is always known.

use std::collections::BTreeSet;
use std::iter::zip;

use crate::error::{Error, Result, count};
use crate::statement::{Set, Statement, sorts_of};
use crate::tense::Tense;
use crate::term::{Founded, Node, Op, Term, Terms};
use crate::theory::FiniteSet;

/// The `Param`s that are not known.
type Open = BTreeSet<Term>;

/// Checks that for each value of its other `Param`s, the formula holds of finitely many `variables`,
/// provided that the `sets` are finite.
pub fn check_finite_set(terms: &mut Terms, sets: &[&Set], formula: Term, variables: &[Term]) -> Result<()> {
    let used = variables.iter().chain([&formula]).map(|&term| terms.params_below(term) as usize);
    let mut check = Check { fresh: used.max().unwrap_or(0), terms, sets };
    let open = check.unbounded(variables);
    let left = check.confine(formula, open)?.first().map(|&variable| check.terms.sort(variable));
    left.map_or(Ok(()), |sort| Err(Error::NotEvidentlyFinite(terms.sorts()[sort.0 as usize].name.clone())))
}

/// Checks that only finitely many terms of a closed `Sum` are not 0. Over sorts that may be infinite, its body
/// must be "if e then … else 0" for an evidently finite e.
pub fn check_finite_sum(terms: &mut Terms, sum: Term) -> Result<()> {
    let sorts = terms.node(sum).op.binders().to_vec();
    let variables = terms.params(terms.params_below(sum) as usize, &sorts)?;
    let body = terms.instantiate(sum, &variables)?;
    let support = match (&terms.node(body).op, &terms.node(body).args[..]) {
        (Op::Ite, &[condition, _, otherwise]) if terms.node(otherwise).op == Op::Number(0) => condition,
        _ => terms.and([])?,
    };
    check_finite_set(terms, &[], support, &variables)
}

/// [`check_finite_set`] in a reachable state, where the proof's finite sets are.
pub(crate) fn check_finite_now(
    terms: &mut Terms,
    finite: &[FiniteSet],
    formula: Term,
    variables: &[Term],
) -> Result<()> {
    terms.spend(finite.len())?;
    let sets: Vec<&Set> = finite.iter().map(|finite| &finite.set).collect();
    check_finite_set(terms, &sets, formula, variables)
}

impl FiniteSet {
    /// Checks every formula, also a bound that no premise will need.
    pub(crate) fn check_scopes(&self, terms: &mut Terms, statement: &Statement) -> Result<()> {
        let own = terms.params(0, &self.set.sorts())?;
        terms.admit_formula(self.set.member, &own, Tense::State)?;
        terms.admit_formula(self.start, &own, Tense::State)?;
        count("bounds", statement.transitions.len(), self.steps.len())?;
        for (transition, &bound) in zip(&statement.transitions, &self.steps) {
            let scope = terms.params(0, &[sorts_of(&transition.params), self.set.sorts()].concat())?;
            terms.admit_formula(bound, &scope, Tense::Step)?;
        }
        Ok(())
    }
}

impl Set {
    /// That the set lies within a bound at `args`, which is checked to be finite if the `sets` are.
    pub(crate) fn bounded(&self, terms: &mut Terms, by: Term, args: &[Term], sets: &[&Set]) -> Result<Term> {
        let own = terms.params(args.len(), &self.sorts())?;
        let member = terms.substitute(self.member, &own)?;
        let bound = terms.substitute(by, &[args, &own].concat())?;
        check_finite_set(terms, sets, bound, &own[self.params.len()..])?;
        let within = terms.implies(member, bound)?;
        terms.forall(&own, within)
    }
}

struct Check<'a> {
    terms: &'a mut Terms,
    sets: &'a [&'a Set],
    /// No `Param` from this number on is in use.
    fresh: usize,
}

impl Check<'_> {
    fn unbounded(&self, variables: &[Term]) -> Open {
        let kind = |variable| &self.terms.sorts()[self.terms.sort(variable).0 as usize].kind;
        variables.iter().copied().filter(|&variable| !kind(variable).is_finite()).collect()
    }

    /// Those of the `open` variables that the formula does not confine. Sound because subsets, finite
    /// unions and projections of finite sets are finite.
    fn confine(&mut self, formula: Term, mut open: Open) -> Result<Open> {
        self.terms.spend(1 + open.len())?;
        for set in self.sets {
            if let Some(args) = self.instance(set, formula)? {
                self.close(&mut open, &args[..set.params.len()], &args[set.params.len()..])?;
            }
        }
        let positive = self.terms.node(formula).op != Op::Not;
        let atom = if positive { formula } else { self.terms.not(formula)? };
        let Node { op, args } = self.terms.node(atom).clone();
        let mut signed = |part| if positive { Ok(part) } else { self.terms.not(part) };
        match op {
            Op::And | Op::Or => {
                let parts = args.into_iter().map(signed).collect::<Result<Vec<_>>>()?;
                let is_conjunction = (op == Op::And) == positive;
                return if is_conjunction { self.all(&parts, open) } else { self.any(&parts, open) };
            }
            Op::Ite => {
                let branches = [[args[0], signed(args[1])?], [signed(args[2])?, self.terms.not(args[0])?]];
                let cases = [self.terms.and(branches[0])?, self.terms.and(branches[1])?];
                return self.any(&cases, open);
            }
            Op::Forall(sorts) if !positive => {
                let own = self.terms.params(self.fresh, &sorts)?;
                self.fresh += own.len();
                let fails = self.terms.instantiate(atom, &own)?;
                let body = self.terms.not(fails)?;
                return Ok(&self.confine(body, &open | &self.unbounded(&own))? & &open);
            }
            Op::Eq if positive => {
                self.close(&mut open, &args[..1], &args[1..])?;
                self.close(&mut open, &args[1..], &args[..1])?;
            }
            // Finitely many are not above a bound, and those below it are among them, as there is no cycle.
            Op::Now(symbol) if self.terms.founded().get(&symbol) == Some(&Founded::Natural) => {
                let (below, bound) = if positive { (args[0], args[1]) } else { (args[1], args[0]) };
                self.close(&mut open, &[bound], &[below])?;
            }
            _ => {}
        }
        Ok(open)
    }

    /// Each conjunct may use what the others have confined. Between two bounds lie finitely many integers.
    fn all(&mut self, parts: &[Term], mut open: Open) -> Result<Open> {
        let comparisons = Vec::from_iter(parts.iter().filter_map(|&part| self.terms.comparison(part)));
        loop {
            let before = open.len();
            open = parts.iter().try_fold(open, |open, &part| self.confine(part, open))?;
            for lower in &comparisons {
                self.terms.spend(comparisons.len())?;
                for upper in comparisons.iter().filter(|upper| upper.low == lower.high) {
                    self.close(&mut open, &[lower.low, upper.high], &[lower.high])?;
                }
            }
            if open.len() == before || open.is_empty() {
                return Ok(open);
            }
        }
    }

    /// A variable is confined if it is in every case.
    fn any(&mut self, cases: &[Term], open: Open) -> Result<Open> {
        cases.iter().try_fold(Open::new(), |left, &case| Ok(&left | &self.confine(case, open.clone())?))
    }

    /// If the `given` terms have no open variable, they have finitely many values. Those of the `confined`
    /// terms that are variables are then known.
    fn close(&mut self, open: &mut Open, given: &[Term], confined: &[Term]) -> Result<()> {
        let variables: Vec<Term> = open.iter().copied().collect();
        let sorts: Vec<_> = variables.iter().map(|&variable| self.terms.sort(variable)).collect();
        let others = self.terms.params(self.fresh, &sorts)?;
        for &term in given {
            if self.terms.replace(term, &variables, &others)? != term {
                return Ok(());
            }
        }
        confined.iter().for_each(|variable| _ = open.remove(variable));
        Ok(())
    }

    /// Arguments at which the set's formula is this one. They are guessed, and then tested.
    fn instance(&mut self, set: &Set, formula: Term) -> Result<Option<Vec<Term>>> {
        let mut args = self.terms.params(self.fresh, &set.sorts())?;
        let mut pairs = vec![(set.member, formula)];
        while let Some((pattern, term)) = pairs.pop() {
            self.terms.spend(1 + self.terms.node(pattern).args.len() + self.terms.node(term).args.len())?;
            let wanted = self.terms.node(pattern);
            let found = self.terms.node(term);
            match wanted.op {
                Op::Param(index, sort) if self.terms.is_closed(term) && self.terms.sort(term) == sort => {
                    *args.get_mut(index as usize).ok_or(Error::Scope)? = term;
                }
                _ if wanted.op == found.op => pairs.extend(zip(wanted.args.clone(), found.args.clone())),
                _ => return Ok(None),
            }
        }
        Ok((self.terms.substitute(set.member, &args)? == formula).then_some(args))
    }
}
