//! Formulas that say which of two sets comes first in an order.

use kernel::{Result, Sort, Tense, Terms};

use super::atom::{Atom, AtomKind, AtomOrigin, Template};
use super::orders::Orders;
use crate::base::cap::AtMost;
use crate::base::tuning;

/// "Some member of one set is below all members of another", for the sets that the model names.
pub fn precedences(
    terms: &mut Terms,
    first: usize,
    named: &[Template],
    orders: &Orders,
) -> Result<Vec<Atom>> {
    let mut found = Vec::new();
    for sort in (1..terms.sorts().len() as u32).map(Sort) {
        let is_set = |set: &&Template| set.sorts == [sort] && terms.tense(set.formula) == Tense::State;
        let sets: Vec<&Template> = named.iter().filter(is_set).at_most(tuning().precedence_sets).collect();
        let formulas = orders.on_sort(sort).iter().map(|order| order.formula);
        let rigid: Vec<_> = formulas
            .filter(|&order| terms.tense(order) == Tense::Rigid)
            .at_most(tuning().precedence_orders)
            .collect();
        let pair = terms.params(first, &[sort; 2])?;
        for (one, other) in sets.iter().flat_map(|one| sets.iter().map(move |other| (one, other))) {
            if one.formula == other.formula {
                continue;
            }
            for &order in &rigid {
                let later = other.at(terms, first, &pair[1..])?;
                let follows = terms.implies(later, order)?;
                let all_follow = terms.forall(&pair[1..], follows)?;
                let leads = terms.and([one.formula, all_follow])?;
                let template = Template { formula: terms.exists(&pair[..1], leads)?, sorts: Vec::new() };
                found.push(Atom { template, class: AtomKind::Precedence.found_in(AtomOrigin::Search) });
            }
        }
    }
    Ok(found)
}
