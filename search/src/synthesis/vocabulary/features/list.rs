//! A feature, and the list of those that have been made.

use kernel::{Op, Result, Sort, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use crate::base::{enum_values, has_free_size, tested, tuning};
use crate::synthesis::samples::mentions_params;
use crate::synthesis::vocabulary::atom::{AtomClass, AtomKind, AtomOrigin};
use crate::synthesis::vocabulary::pool::{is_indexed, variables_in};
use crate::synthesis::vocabulary::prices::{self, NEVER};
use crate::synthesis::vocabulary::visible::Visible;

/// The most variables in a feature: a literal has an array of this length for them.
pub const FEATURE_ARITY: usize = 8;

/// A one-state formula. Its variables are the `Param`s that follow the property's, and none is of an enum.
#[derive(Clone, Debug)]
pub struct Feature {
    pub formula: Term,
    pub sorts: Vec<Sort>,
    pub class: AtomClass,
    /// In a cube, where it is false and where it is true.
    pub costs: [u32; 2],
    /// Whether it says "some element …", and a cube may only deny that.
    pub is_existential: bool,
    pub is_rigid: bool,
    pub has_params: bool,
    /// The term that it compares with a value of an enum, if that is all it does.
    pub tested: Option<Term>,
}

impl Feature {
    pub fn assertion(formula: Term) -> Feature {
        Feature {
            formula,
            sorts: Vec::new(),
            class: AtomKind::Assertion.found_in(AtomOrigin::Invariant),
            costs: [NEVER; 2],
            is_existential: false,
            is_rigid: false,
            has_params: false,
            tested: None,
        }
    }
}

/// What all the features that come from one formula have in common.
#[derive(Clone, Copy)]
struct Pricing {
    class: AtomClass,
    costs: [u32; 2],
    is_existential: bool,
}

pub(super) struct FeatureList<'a> {
    pub terms: &'a mut Terms,
    visible: &'a Visible,
    /// The number of the property's parameters.
    pub first: usize,
    /// The last `Param` that has been handed out.
    fresh: usize,
    pub made: Vec<Feature>,
    known: FxHashSet<Term>,
}

impl<'a> FeatureList<'a> {
    pub fn new(terms: &'a mut Terms, visible: &'a Visible, first: usize) -> FeatureList<'a> {
        FeatureList {
            terms,
            visible,
            first,
            fresh: first + FEATURE_ARITY,
            made: Vec::new(),
            known: FxHashSet::default(),
        }
    }

    /// A variable that no feature has, and that has not been handed out since the last `reuse_variables`.
    pub fn variable(&mut self, sort: Sort) -> Result<Term> {
        self.fresh += 1;
        self.terms.add(Op::Param(self.fresh as u32, sort), Vec::new())
    }

    pub fn reuse_variables(&mut self) {
        self.fresh = self.first + FEATURE_ARITY;
    }

    pub fn add_unquantified(&mut self, formula: Term, class: AtomClass) -> Result<()> {
        let Some(costs) = prices::in_lemmas(class).unquantified else { return Ok(()) };
        self.add(formula, Pricing { class, costs, is_existential: false })
    }

    /// Adds a formula with a quantifier, which a cube may assert or deny.
    pub fn add_as_written(&mut self, formula: Term, class: AtomClass) -> Result<()> {
        let Some(cost) = prices::in_lemmas(class).quantified else { return Ok(()) };
        self.add(formula, Pricing { class, costs: [cost; 2], is_existential: false })
    }

    /// A cube has a quantified formula only where that is universal. Where it is existential, more variables in
    /// the cube say the same.
    pub fn add_quantified(&mut self, formula: Term, class: AtomClass) -> Result<()> {
        let Some(cost) = prices::in_lemmas(class).quantified else { return Ok(()) };
        self.add_universal_side(formula, class, cost)
    }

    fn add_universal_side(&mut self, formula: Term, class: AtomClass, cost: u32) -> Result<()> {
        let node = self.terms.node(formula);
        match node.op {
            Op::Not => self.add_universal_side(node.args[0], class, cost),
            Op::Forall(_) => {
                let some = self.terms.not(formula)?;
                self.add(some, Pricing { class, costs: [cost, NEVER], is_existential: true })
            }
            _ => {
                let costs = [cost + tuning().inner_quantifier_surcharge; 2];
                self.add(formula, Pricing { class, costs, is_existential: false })
            }
        }
    }

    /// For each existential feature from number `start` on, adds that it fails for some value of a variable: of
    /// each variable, or of those of one sort.
    pub fn quantify_further(&mut self, start: usize, only: Option<Sort>) -> Result<()> {
        for number in start..self.made.len() {
            let Feature { formula, sorts, class, costs, is_existential, .. } = self.made[number].clone();
            let all = self.terms.not(formula)?;
            for variable in self.terms.params(self.first, &sorts)? {
                if is_existential && only.is_none_or(|sort| sort == self.terms.sort(variable)) {
                    let some = self.terms.exists(&[variable], all)?;
                    self.add_universal_side(some, class, costs[0] + tuning().further_quantifier_surcharge)?;
                }
            }
        }
        Ok(())
    }

    /// Adds a formula at each value of its variables that are of enums, with the others renumbered.
    fn add(&mut self, formula: Term, pricing: Pricing) -> Result<()> {
        let variables = variables_in(self.terms, formula, self.first);
        let sorts: Vec<Sort> = variables.iter().map(|&variable| self.terms.sort(variable)).collect();
        if let Some(place) = sorts.iter().position(|&sort| !has_free_size(self.terms, sort)) {
            let values = match sorts[place] {
                Sort::BOOL => vec![self.terms.or([])?, self.terms.and([])?],
                sort => enum_values(self.terms, sort)?,
            };
            if self.made.len() >= 4 * tuning().atoms_of_kind {
                return Ok(());
            }
            for value in values {
                let case = self.terms.replace(formula, &[variables[place]], &[value])?;
                self.add(case, pricing)?;
            }
            return Ok(());
        }
        let counts_up = sorts.iter().any(|&sort| self.terms.int() == Some(sort)) && !is_indexed(self.terms);
        if sorts.len() > FEATURE_ARITY || counts_up || !self.visible.has(self.terms, formula) {
            return Ok(());
        }
        let renumbered = self.terms.params(self.first, &sorts)?;
        let formula = self.terms.replace(formula, &variables, &renumbered)?;
        if self.known.insert(formula) {
            let Pricing { class, costs, is_existential } = pricing;
            self.made.push(Feature {
                formula,
                sorts,
                class,
                costs,
                is_existential,
                is_rigid: self.terms.tense(formula) == Tense::Rigid,
                has_params: mentions_params(self.terms, formula, self.first),
                tested: tested(self.terms, formula),
            });
        }
        Ok(())
    }
}
