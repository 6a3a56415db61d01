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

/// The values of the symbols that have been written.
#[derive(Clone, Default)]
pub(crate) struct Store {
    images: Images,
    /// Those with a write that has no value.
    pub loose: BTreeSet<Symbol>,
}

impl Builder<'_> {
    pub fn point(&mut self, symbol: Symbol) -> Result<Vec<Term>> {
        let sorts = self.terms.symbols()[symbol.0 as usize].args.clone();
        self.terms.params(SPARE, &sorts)
    }
}

impl Write {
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

impl Store {
    pub fn len(&self) -> usize {
        self.images.len()
    }

    pub fn has(&self, symbol: Symbol) -> bool {
        self.images.contains_key(&Op::Now(symbol))
    }

    /// A one-state term, as it is after the writes.
    pub fn read(&self, builder: &mut Builder, term: Term) -> Result<Term> {
        builder.rewrite(term, &self.images)
    }

    pub fn write(&mut self, builder: &mut Builder, write: &Write) -> Result<()> {
        let now = Op::Now(write.symbol);
        let point = builder.point(write.symbol)?;
        let before = match self.images.get(&now) {
            Some(image) => image.value,
            None => builder.terms.add(now.clone(), point.clone())?,
        };
        let value =
            write.value.map_or_else(|| builder.terms.add(Op::Next(write.symbol), point.clone()), Ok)?;
        let condition = builder.and(write.conditions.clone())?;
        self.images.insert(now, Image { point, value: builder.ite(condition, value, before)? });
        self.loose.extend(write.value.is_none().then_some(write.symbol));
        Ok(())
    }
}

impl Effect {
    /// Replaces a `Param` here and in the store.
    pub fn put(
        &mut self,
        builder: &mut Builder,
        store: &mut Store,
        variable: Term,
        value: Term,
    ) -> Result<()> {
        let writes =
            self.writes.iter_mut().flat_map(|write| write.conditions.iter_mut().chain(&mut write.value));
        let stored = store.images.values_mut().map(|image| &mut image.value);
        for term in self.guards.iter_mut().chain(writes).chain(stored) {
            *term = builder.put(*term, &[variable], &[value])?;
        }
        Ok(())
    }

    /// The effect of these statements where a condition holds, and none elsewhere.
    pub fn only_if(mut self, builder: &mut Builder, condition: Term) -> Result<Effect> {
        builder.spend(self.writes.iter().map(|write| 1 + write.conditions.len()).sum())?;
        self.writes.iter_mut().for_each(|write| write.conditions.insert(0, condition));
        let guard = builder.and(self.guards)?;
        Ok(Effect { guards: vec![builder.implies(condition, guard)?], writes: self.writes })
    }

    /// The symbols that are written, in the order of their first writes, and the step's formula.
    /// `store` has all the writes.
    pub fn formula(
        &self,
        builder: &mut Builder,
        store: &Store,
        choices: &[Term],
    ) -> Result<(Vec<Symbol>, Term)> {
        let mut seen = BTreeSet::new();
        let mut parts = self.guards.clone();
        let modifies: Vec<Symbol> =
            self.writes.iter().map(|write| write.symbol).filter(|&symbol| seen.insert(symbol)).collect();
        for &symbol in &modifies {
            let Image { point, value } = &store.images[&Op::Now(symbol)];
            let after = builder.terms.add(Op::Next(symbol), point.clone())?;
            let update = match store.loose.contains(&symbol) {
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
