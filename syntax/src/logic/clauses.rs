//! A step's formula as a conjunction of clauses, some of which assign to a symbol.

use std::collections::BTreeSet;

use kernel::{Error, Node, Op, Result, Symbol, Tense, Term, limits};

use super::{Builder, SPARE};

/// For all `variables` that meet the `conditions`, `formula` holds.
#[derive(Clone)]
pub(super) struct Clause {
    pub variables: Vec<Term>,
    pub conditions: Vec<Term>,
    pub formula: Term,
    /// The symbols that it reads in the next state.
    pub reads: BTreeSet<Symbol>,
}

/// Clauses under an existential quantifier for the `choices`, which are `Param`s from `first` on.
#[derive(Clone)]
pub(super) struct Clauses {
    pub first: usize,
    pub choices: Vec<Term>,
    pub all: Vec<Clause>,
}

/// Where `condition` holds of a point, a symbol's next value there is `value`.
#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub condition: Term,
    pub value: Term,
}

impl Builder<'_> {
    /// The applications of symbols in the next state.
    pub(super) fn next_terms(&mut self, term: Term) -> Result<Vec<(Symbol, Term)>> {
        let parts = self.spend_on(term, |terms, part| terms.tense(part) == Tense::Step)?;
        let next =
            |part| if let Op::Next(symbol) = self.terms.node(part).op { Some((symbol, part)) } else { None };
        Ok(parts.into_iter().filter_map(next).collect())
    }

    fn reads_next(&mut self, term: Term, symbol: Symbol) -> Result<bool> {
        Ok(self.next_terms(term)?.iter().any(|&(found, _)| found == symbol))
    }

    fn is_step(&self, term: Term) -> bool {
        self.terms.tense(term) == Tense::Step
    }
}

impl Clauses {
    pub fn choose(&mut self, builder: &mut Builder, sort: kernel::Sort) -> Result<Term> {
        if self.choices.len() == limits::VARIABLES {
            return Err(Error::Limit("variables"));
        }
        self.choices.extend(builder.terms.params(self.first + self.choices.len(), &[sort])?);
        Ok(self.choices[self.choices.len() - 1])
    }

    /// Adds clauses whose conjunction is equivalent to a closed formula.
    pub fn add(&mut self, builder: &mut Builder, formula: Term) -> Result<()> {
        let mut pending = vec![(Vec::new(), Vec::new(), formula)];
        while let Some((mut variables, mut conditions, formula)) = pending.pop() {
            builder.spend(1 + variables.len() + conditions.len())?;
            let within = |more: Option<Term>, formula| {
                (variables.clone(), conditions.iter().copied().chain(more).collect(), formula)
            };
            let Node { op, args } = builder.terms.node(formula).clone();
            let negation = builder.not(formula)?;
            let cases = builder.disjuncts(formula)?.unwrap_or_default();
            let (stepping, others): (Vec<Term>, Vec<Term>) =
                cases.iter().partition(|&&case| builder.is_step(case));
            if !builder.is_step(formula) {
                self.push(builder, &variables, conditions, formula)?;
            } else if let Some(parts) = builder.conjuncts(formula)? {
                pending.extend(parts.into_iter().rev().map(|part| within(None, part)));
            } else if let [only] = stepping[..] {
                let excused = builder.or(others)?;
                pending.push(within(Some(builder.not(excused)?), only));
            } else if op == Op::Ite {
                pending
                    .extend([within(Some(builder.not(args[0])?), args[2]), within(Some(args[0]), args[1])]);
            } else if let Op::Forall(sorts) = op {
                let bound = builder.terms.params(SPARE + limits::VARIABLES + variables.len(), &sorts)?;
                let body = builder.terms.instantiate(formula, &bound)?;
                variables.extend(bound);
                pending.push((variables, conditions, body));
            } else if let Op::Forall(sorts) = builder.terms.node(negation).op.clone()
                && Clause::scope(builder, &variables, &conditions, formula)?.is_empty()
            {
                let chosen =
                    sorts.iter().map(|&sort| self.choose(builder, sort)).collect::<Result<Vec<_>>>()?;
                let fails = builder.terms.instantiate(negation, &chosen)?;
                pending.push((Vec::new(), std::mem::take(&mut conditions), builder.not(fails)?));
            } else {
                self.push(builder, &variables, conditions, formula)?;
            }
        }
        Ok(())
    }

    fn push(
        &mut self,
        builder: &mut Builder,
        variables: &[Term],
        conditions: Vec<Term>,
        formula: Term,
    ) -> Result<()> {
        let variables = Clause::scope(builder, variables, &conditions, formula)?;
        let mut reads = BTreeSet::new();
        for &part in conditions.iter().chain([&formula]) {
            reads.extend(builder.next_terms(part)?.into_iter().map(|(symbol, _)| symbol));
        }
        self.all.push(Clause { variables, conditions, formula, reads });
        Ok(())
    }
}

impl Clause {
    fn scope(
        builder: &mut Builder,
        variables: &[Term],
        conditions: &[Term],
        formula: Term,
    ) -> Result<Vec<Term>> {
        let all = builder.terms.and(conditions.iter().copied().chain([formula]))?;
        builder.used(variables, all)
    }

    /// The clause without its quantifier.
    pub fn open(&self, builder: &mut Builder) -> Result<Term> {
        let condition = builder.and(self.conditions.clone())?;
        builder.implies(condition, self.formula)
    }

    pub fn closed(&self, builder: &mut Builder) -> Result<Term> {
        let open = self.open(builder)?;
        if builder.is_tautology(open)? { builder.truth(true) } else { builder.forall(&self.variables, open) }
    }

    /// The clause as an assignment to the symbol at `point`, if it is equivalent to one that does not
    /// read the symbol's next value.
    pub fn assignment(
        &self,
        builder: &mut Builder,
        symbol: Symbol,
        point: &[Term],
    ) -> Result<Option<Assignment>> {
        let Node { op, args } = builder.terms.node(self.formula).clone();
        let truth = builder.truth(true)?;
        let sides = match op {
            Op::Eq => vec![(args[0], args[1]), (args[1], args[0])],
            _ => vec![(self.formula, truth)],
        };
        for (mut place, mut value) in sides {
            if builder.terms.node(place).op == Op::Not {
                (place, value) = (builder.not(place)?, builder.not(value)?);
            }
            let Node { op, args } = builder.terms.node(place).clone();
            if op == Op::Next(symbol) {
                for &part in args.iter().chain(&self.conditions).chain([&value]) {
                    if builder.reads_next(part, symbol)? {
                        return Ok(None);
                    }
                }
                return self.at_point(builder, &args, value, point);
            }
        }
        Ok(None)
    }

    /// `None` if the value depends on a variable that the point does not determine.
    fn at_point(
        &self,
        builder: &mut Builder,
        args: &[Term],
        value: Term,
        point: &[Term],
    ) -> Result<Option<Assignment>> {
        let mut variables = self.variables.clone();
        let mut conditions = self.conditions.clone();
        let mut from = Vec::new();
        let mut to = Vec::new();
        for (&arg, &place) in args.iter().zip(point) {
            match variables.iter().position(|&variable| variable == arg) {
                Some(position) => {
                    from.push(variables.remove(position));
                    to.push(place);
                }
                None => conditions.push(builder.equal(place, arg)?),
            }
        }
        if !builder.used(&variables, value)?.is_empty() {
            return Ok(None);
        }
        let condition = builder.and(conditions)?;
        let condition = builder.put(condition, &from, &to)?;
        let condition = builder.exists(&variables, condition)?;
        let value = builder.put(value, &from, &to)?;
        Ok(Some(Assignment { condition, value }))
    }
}
