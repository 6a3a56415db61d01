//! Linear arithmetic, as a theory of the SAT solver. It decides the comparisons over the rationals, and logs each
//! contradiction with its multipliers. What is particular to integers is added between searches.
//!
//! | Module | Job |
//! | --- | --- |
//! | `branch`, `cuts` | Where a solution is not one in integers; a form to branch on. |
//! | `separate` | The coefficients of a fact about sums. |
//! | `simplex` | Bounds over the rationals. |
//! | `skeleton` | A sum as a function of its closed parts. |

mod branch;
mod cuts;
mod separate;
mod simplex;
mod skeleton;

pub(super) use separate::{product, separate};
pub(super) use skeleton::Skeleton;

use std::rc::Rc;

use batsat::{Lit, Theory, TheoryArg};
use dashu_ratio::RBig;
use indexmap::IndexMap;
use kernel::{Error, Op, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::budget::Budget;
use super::derivation::{Result, Rule};
use super::equality::Equality;
use super::log::{Entry, Origin, ProofLog};
use crate::base::linear::{Form, Linear};
use simplex::{Contradiction, Side, Simplex, Unknown, whole_multiple};

/// What it takes to write one entry of the tableau.
const WORK_PER_ENTRY: u64 = 6;

/// An atom a ≤ b or a = b, where b − a is `factor` · `unknown` + `constant`.
struct Comparison {
    formula: Term,
    is_equation: bool,
    unknown: Unknown,
    factor: i64,
    constant: i64,
}

pub struct Arithmetic {
    simplex: Simplex<Lit>,
    /// The integer terms that are not linear themselves.
    leaves: IndexMap<Term, Unknown, FxBuildHasher>,
    /// Each as multiples of leaves, and a constant.
    terms: FxHashMap<Term, (Vec<(Unknown, i64)>, i64)>,
    /// Forms over the leaves, with no common divisor and a positive first coefficient.
    forms: IndexMap<Form<Unknown>, Unknown, FxBuildHasher>,
    /// By positive literal.
    comparisons: FxHashMap<Lit, Comparison>,
    /// For each decision level, the simplex's mark and the length of the trail seen when it began.
    levels: Vec<(usize, usize)>,
    seen: usize,
    /// How many times it has branched.
    branches: u32,
    log: ProofLog,
    budget: Rc<Budget>,
}

impl Arithmetic {
    pub fn new(log: ProofLog, budget: Rc<Budget>) -> Arithmetic {
        let (simplex, leaves, terms, forms, comparisons, levels) = Default::default();
        Arithmetic { simplex, leaves, terms, forms, comparisons, levels, seen: 0, branches: 0, log, budget }
    }

    /// Terms and atoms are added only between searches.
    pub fn add_term(&mut self, terms: &Terms, term: Term) {
        if let Some(Linear { form, constant }) = Linear::of(terms, term) {
            let parts = form.parts().map(|(leaf, factor)| (self.add_leaf(leaf), factor)).collect();
            self.terms.insert(term, (parts, constant));
        }
    }

    fn add_leaf(&mut self, term: Term) -> Unknown {
        *self.leaves.entry(term).or_insert_with(|| self.simplex.unknown())
    }

    /// If the sides differ by a constant, this returns the rule that settles the atom instead.
    pub fn add_comparison(&mut self, terms: &Terms, literal: Lit, formula: Term) -> Result<Option<Rule>> {
        let node = terms.node(formula);
        let is_equation = node.op == Op::Eq;
        let Linear { form, constant } =
            Linear::difference(terms, node.args[1], node.args[0]).ok_or(Error::Overflow)?;
        if form.is_empty() {
            return Ok(Some(match constant {
                0 if is_equation => Rule::Define(formula, 0),
                0.. => Rule::Linear(vec![(formula, -1)]),
                _ => Rule::Linear(vec![(formula, 1)]),
            }));
        }
        let (factor, form) = form.map(|leaf| self.add_leaf(leaf)).primitive();
        let unknown = self.unknown_for(form);
        self.comparisons.insert(literal, Comparison { formula, is_equation, unknown, factor, constant });
        Ok(None)
    }

    fn unknown_for(&mut self, form: Form<Unknown>) -> Unknown {
        *self.forms.entry(form).or_insert_with_key(|form| match Vec::from_iter(form.parts())[..] {
            [(leaf, _)] => leaf,
            ref parts => self.simplex.define(parts.iter().map(|&(leaf, factor)| (leaf, factor.into()))),
        })
    }

    fn value_of(&self, form: &Form<Unknown>) -> RBig {
        let share = |(leaf, factor): (Unknown, i64)| self.simplex.value(leaf) * RBig::from(factor);
        form.parts().map(share).fold(RBig::ZERO, |sum, share| sum + share)
    }

    /// The value of a term that has been added, in a solution in integers.
    pub fn value(&self, term: Term) -> Option<i64> {
        let (parts, constant) = self.terms.get(&term)?;
        parts.iter().try_fold(*constant, |sum, &(leaf, factor)| {
            let value = i64::try_from(self.simplex.value(leaf).numerator()).ok()?;
            sum.checked_add(value.checked_mul(factor)?)
        })
    }

    fn check(&mut self, trail: &[Lit]) -> std::result::Result<(), Contradiction<Lit>> {
        while let Some(&literal) = trail.get(self.seen) {
            self.seen += 1;
            let Some(comparison) = self.comparisons.get(&Lit::new(literal.var(), true)) else { continue };
            let &Comparison { is_equation, unknown, factor, constant, .. } = comparison;
            let solving_for =
                |difference: i64| (RBig::from(difference) - RBig::from(constant)) / RBig::from(factor);
            let side = if factor > 0 { Side::Lower } else { Side::Upper };
            if literal.sign() {
                self.simplex.bound(unknown, side, solving_for(0), literal)?;
            }
            match (is_equation, literal.sign()) {
                (true, true) => self.simplex.bound(unknown, side.opposite(), solving_for(0), literal)?,
                (false, false) => self.simplex.bound(unknown, side.opposite(), solving_for(-1), literal)?,
                // A false equation is split once a solution makes its sides equal.
                (true, false) | (false, true) => {}
            }
        }
        self.simplex.solve()
    }

    /// Logs a contradiction. If its multipliers are too large, so that no rule gives it, justifying it will fail.
    fn lemma(&mut self, contradiction: Contradiction<Lit>) -> Vec<Lit> {
        let comparison = |literal: Lit| &self.comparisons[&Lit::new(literal.var(), true)];
        let multiplier = |(literal, weight): &(Lit, RBig)| weight / RBig::from(comparison(*literal).factor);
        let multipliers =
            whole_multiple(&Vec::from_iter(contradiction.iter().map(multiplier))).unwrap_or_default();
        let atoms = contradiction.iter().map(|&(literal, _)| comparison(literal).formula).zip(multipliers);
        let origin = Origin::Theory(vec![Rule::Linear(atoms.collect())]);
        let clause: Vec<Lit> = contradiction.iter().map(|&(literal, _)| !literal).collect();
        self.log.borrow_mut().push(Entry { clause: clause.clone(), origin });
        clause
    }
}

/// Both theories. They learn of each other's equalities through atoms.
pub struct Theories<'a> {
    pub equality: &'a mut Equality,
    pub arithmetic: &'a mut Arithmetic,
}

impl Theory for Theories<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        self.equality.partial_check(solver);
        let arithmetic = &mut *self.arithmetic;
        if arithmetic.comparisons.is_empty() || !solver.is_ok() {
            return;
        }
        if let Err(contradiction) = arithmetic.check(solver.model()) {
            solver.raise_conflict(&arithmetic.lemma(contradiction), false);
        }
        arithmetic.budget.spend(WORK_PER_ENTRY * std::mem::take(&mut arithmetic.simplex.work));
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }

    fn create_level(&mut self) {
        self.equality.create_level();
        self.arithmetic.levels.push((self.arithmetic.simplex.mark(), self.arithmetic.seen));
    }

    fn pop_levels(&mut self, count: usize) {
        self.equality.pop_levels(count);
        let Arithmetic { levels, simplex, seen, .. } = self.arithmetic;
        let (mark, seen_before) = levels[levels.len() - count];
        levels.truncate(levels.len() - count);
        simplex.backtrack(mark);
        *seen = seen_before;
    }

    fn n_levels(&self) -> usize {
        self.equality.n_levels()
    }

    /// Only congruence closure propagates.
    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        self.equality.explain_propagation(literal)
    }
}
