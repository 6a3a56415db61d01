//! Generous, evidently finite bounds on a set, for the induction that shows it to be finite.

use kernel::{FiniteSet, Op, Result, Set, Sort, Statement, Symbol, Tense, Term, Terms};

use super::Builder;
use crate::walk::subterms;

/// The terms that one variable may equal, at most.
const MOST_TERMS: usize = 24;

/// A set, with bounds by the `finite` sets before it, by the terms that a step names, and by the
/// author's `within`, which has the set's scope.
pub fn finite_set(
    terms: &mut Terms,
    statement: &Statement,
    finite: &[FiniteSet],
    set: Set,
    within: Option<Term>,
) -> Result<FiniteSet> {
    let builder = &mut Builder::new(terms);
    let earlier: Vec<&Set> = finite.iter().map(|finite| &finite.set).collect();
    let mut later = Vec::new();
    for &set in &earlier {
        later.push(Set { member: builder.terms.prime(set.member)?, ..set.clone() });
    }
    let own = builder.terms.params(0, &set.sorts())?;
    let inits = statement.inits.iter().map(|init| init.term);
    let at_start: Vec<&Set> = statement.initially_finite.iter().chain(earlier.iter().copied()).collect();
    let named =
        builder.named(&inits.chain([set.member]).collect::<Vec<_>>(), &own[..set.params.len()], &own, &[])?;
    let mut start = vec![builder.bound(&own, set.params.len(), &named, &at_start)?];
    let in_step: Vec<&Set> = earlier.iter().copied().chain(&later).chain([&set]).collect();
    if let Some(within) = within {
        kernel::check_finite_set(builder.terms, &in_step, within, &own[set.params.len()..])?;
        let suits_start = builder.terms.tense(within) < Tense::Step
            && kernel::check_finite_set(builder.terms, &at_start, within, &own[set.params.len()..]).is_ok();
        start.extend(suits_start.then_some(within));
    }
    let mut steps = Vec::new();
    for transition in &statement.transitions {
        let sorts: Vec<Sort> = transition.params.iter().map(|param| param.sort).collect();
        let args = builder.terms.params(0, &sorts)?;
        let own = builder.terms.params(sorts.len(), &set.sorts())?;
        let before = builder.terms.substitute(set.member, &own)?;
        let given = [&args, &own[..set.params.len()]].concat();
        let roots = [transition.body, before, builder.terms.prime(before)?];
        let named = builder.named(&roots, &given, &own, &transition.modifies)?;
        let mut cases = vec![before, builder.bound(&own, set.params.len(), &named, &in_step)?];
        cases.extend(within.map(|within| builder.terms.substitute(within, &own)).transpose()?);
        steps.push(builder.or(cases)?);
    }
    let start = builder.or(start)?;
    Ok(FiniteSet { set, start, steps })
}

impl Builder<'_> {
    fn is_unbounded(&self, sort: Sort) -> bool {
        !self.terms.sorts()[sort.0 as usize].kind.is_finite()
    }

    /// The `given` variables, the closed terms of the roots without other variables of `own`, and the
    /// modified functions at those.
    fn named(
        &mut self,
        roots: &[Term],
        given: &[Term],
        own: &[Term],
        modifies: &[Symbol],
    ) -> Result<Vec<Term>> {
        let (mut named, tuple): (_, Vec<Term>) =
            (given.to_vec(), own.iter().copied().filter(|one| !given.contains(one)).collect());
        let parts = subterms(self.terms, roots.iter().copied());
        self.spend(parts.len())?;
        for part in parts {
            let is_term = self.terms.sort(part) != Sort::BOOL
                && self.terms.is_closed(part)
                && self.terms.node(part).op != Op::Ite;
            if is_term
                && named.len() < 4 * MOST_TERMS
                && !named.contains(&part)
                && self.used(&tuple, part)?.is_empty()
            {
                named.push(part);
            }
        }
        for &symbol in modifies.iter().take(MOST_TERMS) {
            let decl = self.terms.symbols()[symbol.0 as usize].clone();
            let at = |sort: &Sort| named.iter().copied().find(|&term| self.terms.sort(term) == *sort);
            if let (Some(args), true) = (decl.args.iter().map(at).collect(), self.is_unbounded(decl.result)) {
                named.push(self.terms.add(Op::Next(symbol), args)?);
            }
        }
        Ok(named)
    }

    /// That each variable of the tuple is one of the `named` terms, or a place in one of the sets.
    fn bound(&mut self, own: &[Term], params: usize, named: &[Term], sets: &[&Set]) -> Result<Term> {
        let mut each = Vec::new();
        let fresh = own.iter().map(|&variable| self.terms.params_below(variable) as usize).max().unwrap_or(0);
        for &variable in &own[params..] {
            let sort = self.terms.sort(variable);
            let mut cases = Vec::new();
            let is_natural = |(symbol, founded): &(&Symbol, &kernel::Founded)| {
                **founded == kernel::Founded::Natural
                    && self.terms.symbols()[symbol.0 as usize].args[0] == sort
            };
            let natural = self.terms.founded().iter().find(is_natural).map(|(&symbol, _)| symbol);
            let alike: Vec<Term> = named
                .iter()
                .copied()
                .filter(|&term| self.terms.sort(term) == sort)
                .take(MOST_TERMS)
                .collect();
            for term in alike {
                cases.push(match natural {
                    Some(order) => self
                        .terms
                        .add(Op::Now(order), vec![term, variable])
                        .and_then(|above| self.not(above))?,
                    None => self.terms.equal(variable, term)?,
                });
            }
            for set in sets.iter().rev().take(MOST_TERMS) {
                cases.extend(self.places(set, variable, &own[..params], fresh)?);
            }
            each.extend(self.is_unbounded(sort).then(|| self.or(cases)).transpose()?);
        }
        self.and(each)
    }

    /// For each place of the set's tuples that fits, that the variable is there in some tuple. The set's
    /// parameters are of finite sorts, or else among the `given` ones.
    fn places(&mut self, set: &Set, variable: Term, given: &[Term], fresh: usize) -> Result<Vec<Term>> {
        let free = self.terms.params(fresh, &set.sorts())?;
        let mut found = Vec::new();
        let param = |&param: &Term| match self.is_unbounded(self.terms.sort(param)) {
            true => given.iter().copied().find(|&one| self.terms.sort(one) == self.terms.sort(param)),
            false => Some(param),
        };
        let Some(params) = free[..set.params.len()].iter().map(param).collect::<Option<Vec<_>>>() else {
            return Ok(found);
        };
        for place in set.params.len()..free.len() {
            if self.terms.sort(free[place]) == self.terms.sort(variable) {
                let mut args = [&params, &free[params.len()..]].concat();
                args[place] = variable;
                let member = self.terms.substitute(set.member, &args)?;
                let others = self.used(&free, member)?;
                found.push(self.terms.exists(&others, member)?);
            }
        }
        Ok(found)
    }
}
