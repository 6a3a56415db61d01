//! Copies formulas into the table of a cone.

use kernel::{Op, Result, Term, Terms};
use rustc_hash::FxHashMap;

use super::influence::is_frame;
use crate::base::transfer::Transfer;

pub(super) struct Restriction<'a> {
    pub whole: &'a Terms,
    pub terms: Terms,
    transfer: Transfer<'a>,
    weakened: FxHashMap<(Term, bool), Term>,
}

impl<'a> Restriction<'a> {
    /// `terms` has some of the symbols of the whole table.
    pub fn new(whole: &'a Terms, terms: Terms) -> Restriction<'a> {
        Restriction { whole, transfer: Transfer::new(whole, &terms), terms, weakened: FxHashMap::default() }
    }

    /// `None` if it has a symbol that is left out.
    pub fn copy(&mut self, term: Term) -> Option<Term> {
        self.transfer.term(&mut self.terms, term)
    }

    pub fn copy_all<'p>(&mut self, places: impl IntoIterator<Item = &'p mut Term>) -> Option<()> {
        self.transfer.all(&mut self.terms, places)
    }

    /// The formula without what it says of the symbols that are left out. Those keep their values.
    pub fn weaken(&mut self, formula: Term) -> Result<Term> {
        self.bound(formula, true)
    }

    pub fn is_true(&self, formula: Term) -> bool {
        self.terms.node(formula).op == Op::And && self.terms.node(formula).args.is_empty()
    }

    /// A formula that this one implies or, if not `is_upper`, that implies it.
    fn bound(&mut self, formula: Term, is_upper: bool) -> Result<Term> {
        if let Some(done) = self.copy(formula).or_else(|| self.weakened.get(&(formula, is_upper)).copied()) {
            return Ok(done);
        }
        let truth = self.terms.and([])?;
        let falsity = self.terms.or([])?;
        let kernel::Node { op, args } = self.whole.node(formula);
        let result = match op {
            _ if is_frame(self.whole, formula) => truth,
            Op::Not => match self.bound(args[0], !is_upper)? {
                inner if inner == truth => falsity,
                inner if inner == falsity => truth,
                inner => self.terms.not(inner)?,
            },
            Op::And | Op::Or => {
                let (neutral, dominant) = if *op == Op::And { (truth, falsity) } else { (falsity, truth) };
                let mut parts =
                    args.iter().map(|&arg| self.bound(arg, is_upper)).collect::<Result<Vec<_>>>()?;
                parts.retain(|&part| part != neutral);
                match op {
                    _ if parts.contains(&dominant) => dominant,
                    Op::And => self.terms.and(parts)?,
                    _ => self.terms.or(parts)?,
                }
            }
            Op::Forall(_) => match self.bound(args[0], is_upper)? {
                body if self.terms.is_closed(body) => body,
                body => self.terms.add(op.clone(), vec![body])?,
            },
            _ if is_upper => truth,
            _ => falsity,
        };
        self.weakened.insert((formula, is_upper), result);
        Ok(result)
    }
}
