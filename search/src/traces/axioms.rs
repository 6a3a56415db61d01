//! Tells the axioms that small instances satisfy from those that leave none, such as that every element has a larger one.

use kernel::{Op, Sort, Term, Terms};
use syntax::subterms;

use crate::base::control::Deadline;
use crate::base::hypotheses;
use crate::base::tuning;
use crate::instance::{Effort, model_at, uniform_sizes};

/// The conjuncts of some axioms.
#[derive(Default)]
pub(crate) struct Axioms {
    /// These have a small instance together.
    pub small: Vec<Term>,
    /// With any one of these, none was found. That proves nothing.
    pub others: Vec<Term>,
}

impl Axioms {
    /// Keeps each that it can, and first those that call for no further element.
    pub fn split(terms: &Terms, axioms: &[Term], deadline: &Deadline) -> Axioms {
        let mut conjuncts: Vec<Term> = axioms.iter().flat_map(|&axiom| hypotheses(terms, axiom)).collect();
        if has_instance(terms, &conjuncts, &[3, 4], deadline) {
            return Axioms { small: conjuncts, others: Vec::new() };
        }
        conjuncts.sort_by_cached_key(|&conjunct| calls_for_elements(terms, conjunct));
        let mut split = Axioms::default();
        for conjunct in conjuncts {
            // Two elements would hide that an order is dense, but an axiom may also allow no more.
            let sizes: &[u32] = if calls_for_elements(terms, conjunct) { &[3, 4] } else { &[3, 4, 2] };
            split.small.push(conjunct);
            if !has_instance(terms, &split.small, sizes, deadline) {
                split.others.extend(split.small.pop());
            }
        }
        split
    }
}

/// Whether the formula has a quantifier inside another, or applies a function to a variable.
pub(super) fn calls_for_elements(terms: &Terms, formula: Term) -> bool {
    subterms(terms, [formula]).into_iter().any(|part| match terms.node(part).op {
        Op::Forall(_) => !terms.is_closed(part),
        Op::Now(_) => !terms.is_closed(part) && terms.sort(part) != Sort::BOOL,
        _ => false,
    })
}

fn has_instance(terms: &Terms, formulas: &[Term], sizes: &[u32], deadline: &Deadline) -> bool {
    let effort = Effort {
        largest: 0,
        conflicts: tuning().axiom_test_conflicts,
        work: tuning().axiom_test_work,
        minimise: false,
    };
    sizes
        .iter()
        .any(|&size| model_at(terms, formulas, &uniform_sizes(terms, size), effort, deadline).is_some())
}
