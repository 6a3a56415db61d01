//! Formulas about an order on tuples.

use crate::error::Result;
use crate::tense::Tense;
use crate::term::{Sort, Term, Terms};

/// A one-state formula that compares two tuples of finite sorts. It sees `params` and the two
/// tuples and nothing else, so it cannot depend on a variable that a constructor aggregates.
pub(crate) struct Order<'a> {
    formula: Term,
    params: &'a [Term],
    sorts: Vec<Sort>,
}

impl<'a> Order<'a> {
    /// `params` are the `Param`s numbered from 0.
    pub fn new(terms: &Terms, formula: Term, params: &'a [Term], sorts: Vec<Sort>) -> Result<Order<'a>> {
        terms.check_finite(&sorts)?;
        Ok(Order { formula, params, sorts })
    }

    pub fn less(&self, terms: &mut Terms, smaller: &[Term], larger: &[Term]) -> Result<Term> {
        terms.admit_formula(self.formula, &[self.params, smaller, larger].concat(), Tense::State)
    }

    fn tuple(&self, terms: &mut Terms, number: usize) -> Result<Vec<Term>> {
        terms.params(self.params.len() + number * self.sorts.len(), &self.sorts)
    }

    /// The order is asymmetric and transitive. On a finite set it is then well-founded.
    pub fn strict(&self, terms: &mut Terms) -> Result<Term> {
        let (x, y, z) = (self.tuple(terms, 0)?, self.tuple(terms, 1)?, self.tuple(terms, 2)?);
        let (xy, yx) = (self.less(terms, &x, &y)?, self.less(terms, &y, &x)?);
        let (yz, xz) = (self.less(terms, &y, &z)?, self.less(terms, &x, &z)?);
        let not_yx = terms.not(yx)?;
        let one_way = terms.implies(xy, not_yx)?;
        let asymmetric = terms.forall(&[&x[..], &y].concat(), one_way)?;
        let both = terms.and([xy, yz])?;
        let through = terms.implies(both, xz)?;
        let transitive = terms.forall(&[x, y, z].concat(), through)?;
        terms.and([asymmetric, transitive])
    }

    /// The order is strict, and the step does not change it.
    pub fn fixed(&self, terms: &mut Terms) -> Result<Term> {
        let (x, y) = (self.tuple(terms, 0)?, self.tuple(terms, 1)?);
        let before = self.less(terms, &x, &y)?;
        let after = terms.prime(before)?;
        let same = terms.equal(after, before)?;
        let unchanged = terms.forall(&[x, y].concat(), same)?;
        let strict = self.strict(terms)?;
        terms.and([unchanged, strict])
    }
}
