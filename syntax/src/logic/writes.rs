//! A transition's formula from its assignments. Every term here speaks of the state before the step.

use std::collections::BTreeSet;

use kernel::{Op, Result, Symbol, Term};

use super::builder::{Image, Images};
use super::{Builder, SPARE};

/// At the points that meet the `conditions`, a symbol gets a value. A point is the `Param`s from
/// [`SPARE`] on.
#[derive(Clone)]
pub(crate) struct Write {
    pub symbol: Symbol,
    pub conditions: Vec<Term>,
    /// `None` is any value at each point, separately. It is read back from the next state, so no
    /// later write may touch the symbol.
    pub value: Option<Term>,
}

/// What some statements ask and do.
#[derive(Default)]
pub(crate) struct Effect {
    pub guards: Vec<Term>,
    pub writes: Vec<Write>,
}

impl Builder<'_> {
    pub fn point(&mut self, symbol: Symbol) -> Result<Vec<Term>> {
        let sorts = self.terms.symbols()[symbol.0 as usize].args.clone();
        self.terms.params(SPARE, &sorts)
    }
}

impl Write {
    /// The work of copying or shifting its conditions, which is far quicker than making a term of them.
    pub(super) fn weight(&self) -> usize {
        1 + self.conditions.len() / 32
    }

    /// For all `variables`, each of which is one of the `args`, the symbol at `args` gets the value.
    pub fn new(
        builder: &mut Builder,
        symbol: Symbol,
        variables: &[Term],
        args: &[Term],
        value: Option<Term>,
    ) -> Result<Write> {
        let point = builder.point(symbol)?;
        let place = |variable: &Term| Some(point[args.iter().position(|arg| arg == variable)?]);
        let (places, mut conditions): (Vec<Term>, _) =
            (variables.iter().filter_map(place).collect(), Vec::new());
        for (&place, &arg) in point.iter().zip(args) {
            let arg = builder.put(arg, variables, &places)?;
            conditions.push(builder.equal(place, arg)?);
        }
        let value = value.map(|value| builder.put(value, variables, &places)).transpose()?;
        Ok(Write { symbol, conditions, value })
    }
}

impl Effect {
    /// Replaces a `Param`.
    pub fn put(&mut self, builder: &mut Builder, variable: Term, value: Term) -> Result<()> {
        let writes =
            self.writes.iter_mut().flat_map(|write| write.conditions.iter_mut().chain(&mut write.value));
        for term in self.guards.iter_mut().chain(writes) {
            *term = builder.put(*term, &[variable], &[value])?;
        }
        Ok(())
    }

    /// The effect of these statements where a condition holds, and none elsewhere.
    pub fn only_if(mut self, builder: &mut Builder, condition: Term) -> Result<Effect> {
        builder.spend(self.writes.iter().map(Write::weight).sum())?;
        self.writes.iter_mut().for_each(|write| write.conditions.insert(0, condition));
        let guard = builder.and(self.guards)?;
        Ok(Effect { guards: vec![builder.implies(condition, guard)?], writes: self.writes })
    }

    /// The symbols that are written, in the order of their first writes, and the step's formula.
    /// `values` has the value of each after all the writes.
    pub fn formula(
        &self,
        builder: &mut Builder,
        values: &Images,
        choices: &[Term],
    ) -> Result<(Vec<Symbol>, Term)> {
        let mut seen = BTreeSet::new();
        let mut parts = self.guards.clone();
        let modifies: Vec<Symbol> =
            self.writes.iter().map(|write| write.symbol).filter(|&symbol| seen.insert(symbol)).collect();
        let loose = self.writes.iter().filter(|write| write.value.is_none());
        let loose: BTreeSet<Symbol> = loose.map(|write| write.symbol).collect();
        for &symbol in &modifies {
            let Image { point, value } = &values[&Op::Now(symbol)];
            let after = builder.terms.add(Op::Next(symbol), point.clone())?;
            let update = match loose.contains(&symbol) {
                true => self.by_cases(builder, symbol, after)?,
                false => builder.equal(after, *value)?,
            };
            let used = builder.used(point, update)?;
            parts.push(builder.terms.forall(&used, update)?);
        }
        let body = builder.and(parts)?;
        Ok((modifies, builder.exists(choices, body)?))
    }

    /// That `after` is what the last write at its point says, if that says anything.
    fn by_cases(&self, builder: &mut Builder, symbol: Symbol, after: Term) -> Result<Term> {
        builder.spend(self.writes.len())?;
        let before = builder.terms.add(Op::Now(symbol), builder.terms.node(after).args.clone())?;
        let mut update = builder.equal(after, before)?;
        for write in self.writes.iter().filter(|write| write.symbol == symbol) {
            let condition = builder.and(write.conditions.clone())?;
            let then = builder.equal(after, write.value.unwrap_or(after))?;
            update = builder.ite(condition, then, update)?;
        }
        Ok(update)
    }
}
