//! The variables that formulas stand for, and the instances of universal formulas.

use indexmap::IndexMap;
use kernel::{Op, Result, Sort, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::prover::derivation::Literal;

/// As in `replay`, both ways of writing an equation have one variable. Most equations are never written down, so a
/// variable is made from the two sides. A term that is no formula has a variable too, which never has a value.
#[derive(Default)]
pub(super) struct Atoms {
    keys: Vec<(Term, Option<Term>)>,
    variables: FxHashMap<(Term, Option<Term>), usize>,
}

impl Atoms {
    pub fn count(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    fn variable(&mut self, key: (Term, Option<Term>)) -> usize {
        *self.variables.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() - 1
        })
    }

    #[inline]
    pub fn equation(&mut self, left: Term, right: Term) -> Literal {
        Literal::new(self.variable((left.min(right), Some(left.max(right)))), true)
    }

    #[inline]
    pub fn literal(&mut self, terms: &Terms, formula: Term) -> Literal {
        let node = terms.node(formula);
        match (&node.op, &node.args[..]) {
            (Op::Not, &[inner]) => !self.literal(terms, inner),
            (Op::Eq, &[left, right]) => self.equation(left, right),
            _ => Literal::new(self.variable((formula, None)), true),
        }
    }

    pub fn formula(&self, terms: &mut Terms, literal: Literal) -> Result<(Term, bool)> {
        let formula = match self.keys[literal.variable()] {
            (left, Some(right)) => terms.equal(left, right)?,
            (formula, None) => formula,
        };
        Ok((formula, literal.positive()))
    }
}

/// It serves all premises over one table of terms.
#[derive(Default)]
pub(crate) struct Instances(IndexMap<(Term, Vec<Term>), Term, FxBuildHasher>);

/// A universal formula at some terms.
#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub number: usize,
    pub formula: Term,
}

impl Instances {
    pub(super) fn at(&mut self, terms: &mut Terms, universal: Term, args: Vec<Term>) -> Result<Instance> {
        let key = (universal, args);
        if let Some((number, _, &formula)) = self.0.get_full(&key) {
            return Ok(Instance { number, formula });
        }
        let formula = terms.instantiate(universal, &key.1)?;
        Ok(Instance { number: self.0.insert_full(key, formula).0, formula })
    }

    pub(super) fn universal_and_args(&self, number: usize) -> (Term, Vec<Term>) {
        self.0.get_index(number).expect("a number that `at` gave").0.clone()
    }
}

/// The terms for the elements of `bool` or of an enum, in order.
pub(crate) fn elements(terms: &mut Terms, sort: Sort) -> Result<Vec<Term>> {
    if sort == Sort::BOOL {
        return Ok(vec![terms.or([])?, terms.and([])?]);
    }
    (0..terms.values(sort).len() as u32).map(|value| terms.add(Op::Value(sort, value), Vec::new())).collect()
}

/// Whether the sort has no [`elements`], so that only equations tell its terms apart.
pub(super) fn is_open_sort(terms: &Terms, sort: Sort) -> bool {
    sort != Sort::BOOL && terms.values(sort).is_empty()
}

/// Whether a term is one of the [`elements`] of its sort.
pub(super) fn is_element(terms: &Terms, term: Term) -> bool {
    let node = terms.node(term);
    matches!(node.op, Op::Value(..) | Op::And | Op::Or) && node.args.is_empty()
}
