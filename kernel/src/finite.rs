//! Evidently finite sets: a syntactic check, like range restriction in Datalog.
//!
//! A formula *confines* some variables, given some that are `known`, if it has only finitely many
//! values for them whenever the known ones range over a finite set. `Param`s that are not asked about
//! have one value each, and a variable of a finite sort is always known.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::term::{Node, Op, SortKind, Term, Terms};
use crate::theory::{Founded, Set};

/// The `Param`s that are not known.
type Open = BTreeSet<Term>;

/// Checks that for each value of its other `Param`s, the formula holds of finitely many `variables`,
/// provided that the `sets` are finite.
pub fn check_finite_set(terms: &mut Terms, sets: &[&Set], formula: Term, variables: &[Term]) -> Result<()> {
    let used = variables.iter().chain([&formula]).map(|&term| terms.params_below(term) as usize);
    let mut check = Check { fresh: used.max().unwrap_or(0), terms, sets };
    let open = check.unbounded(variables).collect();
    let left = check.confine(formula, open)?.first().map(|&variable| check.terms.sort(variable));
    left.map_or(Ok(()), |sort| Err(Error::NotEvidentlyFinite(terms.sorts()[sort.0 as usize].name.clone())))
}

/// The same in a reachable state, where the proof's finite sets are.
pub(crate) fn check_finite_now(terms: &mut Terms, formula: Term, variables: &[Term]) -> Result<()> {
    let theory = terms.theory();
    terms.spend(theory.finite.len())?;
    check_finite_set(
        terms,
        &theory.finite.iter().map(|finite| &finite.set).collect::<Vec<_>>(),
        formula,
        variables,
    )
}

struct Check<'a> {
    terms: &'a mut Terms,
    sets: &'a [&'a Set],
    /// No `Param` from this number on is in use.
    fresh: usize,
}

impl Check<'_> {
    fn unbounded<'v>(&'v self, variables: &'v [Term]) -> impl Iterator<Item = Term> + 'v {
        variables.iter().copied().filter(|&variable| {
            self.terms.sorts()[self.terms.sort(variable).0 as usize].kind == SortKind::Any
        })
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
                return if (op == Op::And) == positive {
                    self.all(&parts, open)
                } else {
                    self.any(&parts, open)
                };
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
                let (body, wider) =
                    (self.terms.not(fails)?, open.iter().copied().chain(self.unbounded(&own)).collect());
                return Ok(&self.confine(body, wider)? & &open);
            }
            Op::Eq if positive => {
                self.close(&mut open, &args[..1], &args[1..])?;
                self.close(&mut open, &args[1..], &args[..1])?;
            }
            // Whatever is below y is not above it, since the order has no cycle.
            Op::Now(symbol) if self.terms.theory().founded.get(&symbol) == Some(&Founded::Natural) => {
                let (below, bound) = if positive { (args[0], args[1]) } else { (args[1], args[0]) };
                self.close(&mut open, &[bound], &[below])?;
            }
            _ => {}
        }
        Ok(open)
    }

    /// Each conjunct may use what the others have confined.
    fn all(&mut self, parts: &[Term], mut open: Open) -> Result<Open> {
        loop {
            let before = open.len();
            open = parts.iter().try_fold(open, |open, &part| self.confine(part, open))?;
            if open.len() == before || open.is_empty() {
                return Ok(open);
            }
        }
    }

    fn any(&mut self, cases: &[Term], open: Open) -> Result<Open> {
        cases.iter().try_fold(Open::new(), |left, &case| Ok(&left | &self.confine(case, open.clone())?))
    }

    /// If the `given` terms have no open variable, those of the `confined` terms that are variables are known.
    fn close(&mut self, open: &mut Open, given: &[Term], confined: &[Term]) -> Result<()> {
        let variables: Vec<Term> = open.iter().copied().collect();
        let sorts: Vec<_> = variables.iter().map(|&variable| self.terms.sort(variable)).collect();
        let others = self.terms.params(self.fresh, &sorts)?;
        for &term in given {
            if self.terms.replace(term, &variables, &others)? != term {
                return Ok(());
            }
        }
        open.retain(|variable| !confined.contains(variable));
        Ok(())
    }

    /// Arguments at which the set's formula is this one. They are guessed, and then tested.
    fn instance(&mut self, set: &Set, formula: Term) -> Result<Option<Vec<Term>>> {
        let (mut args, mut pairs) =
            (self.terms.params(self.fresh, &set.sorts())?, vec![(set.member, formula)]);
        while let Some((pattern, term)) = pairs.pop() {
            self.terms.spend(1 + self.terms.node(pattern).args.len())?;
            let (wanted, found) = (self.terms.node(pattern), self.terms.node(term));
            match wanted.op {
                Op::Param(index, sort) if self.terms.is_closed(term) && self.terms.sort(term) == sort => {
                    *args.get_mut(index as usize).ok_or(Error::Scope)? = term;
                }
                _ if wanted.op == found.op => {
                    pairs.extend(wanted.args.iter().copied().zip(found.args.iter().copied()))
                }
                _ => return Ok(None),
            }
        }
        Ok((self.terms.substitute(set.member, &args)? == formula).then_some(args))
    }
}
