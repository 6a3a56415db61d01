//! The values of the symbols, part of the way through a transition's statements.
//!
//! A write in a nested block is made again in each block around it, under one more condition. So a value is worked
//! out only when it is read, and a block's writes are taken back at its end.

use kernel::{Op, Result, Symbol, Tense, Term};
use rustc_hash::FxHashMap;

use super::builder::{Image, Images};
use super::{Builder, Write};

#[derive(Default)]
pub(crate) struct Store {
    histories: FxHashMap<Symbol, History>,
    /// The symbol of each write, in order.
    written: Vec<Symbol>,
}

/// The writes to one symbol.
#[derive(Default)]
struct History {
    writes: Vec<Write>,
    /// The value after each of the first writes.
    values: Vec<Term>,
    /// How many of the writes have no value.
    loose: usize,
}

impl Store {
    /// The number of writes.
    pub fn len(&self) -> usize {
        self.written.len()
    }

    pub fn has(&self, symbol: Symbol) -> bool {
        self.histories.get(&symbol).is_some_and(|history| !history.writes.is_empty())
    }

    /// Whether the symbol has a write without a value.
    pub fn is_loose(&self, symbol: Symbol) -> bool {
        self.histories.get(&symbol).is_some_and(|history| history.loose > 0)
    }

    pub fn write(&mut self, builder: &mut Builder, write: &Write) -> Result<()> {
        builder.spend(write.weight())?;
        let history = self.histories.entry(write.symbol).or_default();
        history.loose += usize::from(write.value.is_none());
        history.writes.push(write.clone());
        self.written.push(write.symbol);
        Ok(())
    }

    /// Takes back all but the first writes.
    pub fn truncate(&mut self, len: usize) {
        for symbol in self.written.drain(len..) {
            let history = self.histories.entry(symbol).or_default();
            let was_loose = history.writes.pop().is_some_and(|write| write.value.is_none());
            history.loose -= usize::from(was_loose);
            history.values.truncate(history.writes.len());
        }
    }

    /// A one-state term, as it is after the writes.
    pub fn read(&mut self, builder: &mut Builder, term: Term) -> Result<Term> {
        if self.written.is_empty() {
            return Ok(term);
        }
        let mut images = Images::default();
        for part in builder.spend_on(term, |terms, part| terms.tense(part) > Tense::Rigid)? {
            if let Op::Now(symbol) = builder.terms.node(part).op
                && self.has(symbol)
                && !images.contains_key(&Op::Now(symbol))
            {
                images.insert(Op::Now(symbol), self.value(builder, symbol)?);
            }
        }
        builder.rewrite(term, &images)
    }

    /// The symbol's writes, laid over its value before the step.
    pub fn value(&mut self, builder: &mut Builder, symbol: Symbol) -> Result<Image> {
        let History { writes, values, .. } = self.histories.entry(symbol).or_default();
        let point = builder.point(symbol)?;
        let mut value = match values.last() {
            Some(&value) => value,
            None => builder.terms.add(Op::Now(symbol), point.clone())?,
        };
        for write in &writes[values.len()..] {
            let written = match write.value {
                Some(written) => written,
                None => builder.terms.add(Op::Next(symbol), point.clone())?,
            };
            let condition = builder.and(write.conditions.clone())?;
            value = builder.ite(condition, written, value)?;
            values.push(value);
        }
        Ok(Image { point, value })
    }
}
