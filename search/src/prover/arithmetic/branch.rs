//! Where the rational solution is none in integers: a value that is a fraction, or a false equation that it satisfies.

use batsat::Lit;
use dashu_ratio::RBig;
use kernel::{Error, Term, Terms};
use rustc_hash::FxHashMap;

use super::Arithmetic;
use super::cuts::forced_fraction;
use super::simplex::Unknown;
use crate::base::linear::{Form, Linear};
use crate::prover::derivation::Result;

/// One branch in so many is on a single leaf, since forms alone can go astray in a bounded problem.
const PLAIN_BRANCH: u32 = 3;

impl Arithmetic {
    /// An atom that the solution violates whether it is true or false.
    pub fn branch(&mut self, terms: &mut Terms) -> Result<Option<Term>> {
        let is_fraction = |leaf: &&Unknown| !self.simplex.value(**leaf).denominator().is_one();
        let Some(&fraction) = self.leaves.values().find(is_fraction) else { return Ok(None) };
        self.branches += 1;
        let with_tightness = |tightness: usize| {
            let simplex = &self.simplex;
            let forms = self.forms.iter().filter(move |&(_, &own)| simplex.tightness(own) == tightness);
            forms.map(|(form, _)| form)
        };
        let is_plain = self.branches.is_multiple_of(PLAIN_BRANCH);
        let tight: Vec<_> = with_tightness(2).chain(with_tightness(1).filter(|_| !is_plain)).collect();
        self.budget.spend((tight.len() * self.leaves.len()) as u64);
        let form = forced_fraction(&tight, |form| self.value_of(form)).unwrap_or(Form::of(fraction));
        let floor = i64::try_from(self.value_of(&form).floor()).map_err(|_| Error::Overflow)?;
        let leaves: FxHashMap<Unknown, Term> = self.leaves.iter().map(|(&term, &own)| (own, term)).collect();
        let left = Linear { form: form.map(|leaf| leaves[&leaf]), constant: 0 }.term(terms)?;
        let right = terms.number(floor)?;
        Ok(Some(terms.at_most(left, right)?))
    }

    /// The equations that the solver has made false, though their sides have one value.
    pub fn false_equations(&self, holds: impl Fn(Lit) -> bool) -> Vec<Term> {
        let equations = self.comparisons.iter().filter(|(_, own)| own.is_equation);
        let broken = equations.filter(|&(&literal, own)| {
            let multiple = self.simplex.value(own.unknown) * RBig::from(own.factor);
            !holds(literal) && multiple == -RBig::from(own.constant)
        });
        broken.map(|(_, own)| own.formula).collect()
    }
}
