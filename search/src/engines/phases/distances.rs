//! Lemmas that a position does not move on, since its distance to a later one would run out.

use kernel::{Op, Result, Sort, Tense, Term};
use syntax::subterms;

use super::lemma::{Lemma, universal_in};
use crate::base::sorts::SortClass;
use crate::base::structures::Role;
use crate::base::{is_unbounded, tuning};
use crate::instance::sorts_of;
use crate::synthesis::samples::Wait;
use crate::synthesis::vocabulary::CHEAPEST;
use crate::synthesis::waiting::context::Context;

/// For a settled set which says that something is at a place beyond a counter, as in a queue: that the places from the
/// counter up to that one only get fewer.
pub fn to_an_entry(context: &mut Context, wait: &Wait, member: Term, sorts: &[Sort]) -> Result<Vec<Lemma>> {
    let Context { terms, finite, .. } = context;
    let Some((universal, bound)) = universal_in(terms, member) else { return Ok(Vec::new()) };
    let &[sort] = &bound[..] else { return Ok(Vec::new()) };
    let SortClass::Natural(symbols) = SortClass::of(terms, sort) else { return Ok(Vec::new()) };
    let places = terms.params(wait.params.len() + sorts.len(), &[sort; 2])?;
    let is_absent = terms.instantiate(universal, &places[..1])?;
    let mut counters = subterms(terms, [universal]);
    counters.retain(|&part| {
        terms.sort(part) == sort && terms.is_closed(part) && terms.tense(part) == Tense::State
    });
    let mut lemmas = Vec::new();
    for counter in counters {
        let mut outside = vec![is_absent];
        for pair in [vec![places[0], places[1]], vec![places[1], counter]] {
            outside.push(terms.add(Op::Now(symbols.less), pair)?);
        }
        let inside = outside.into_iter().map(|part| terms.not(part)).collect::<Result<Vec<_>>>()?;
        let set = (terms.and(inside)?, &[sorts, &[sort; 2]].concat()[..]);
        lemmas.extend(Lemma::settled(terms, finite, wait, set, true, 2 * CHEAPEST)?);
    }
    Ok(lemmas)
}

/// For a term of an ordered sort whose intervals need not be finite: that the elements of a finite set from it up to one
/// of the property's parameters only get fewer.
pub fn to_a_parameter(context: &mut Context, wait: &Wait, term: Term, sorts: &[Sort]) -> Result<Vec<Lemma>> {
    let Context { terms, finite, vocabulary, sampler, .. } = context;
    let sort = terms.sort(term);
    let first = wait.params.len();
    if !is_unbounded(terms, sort) || matches!(SortClass::of(terms, sort), SortClass::Natural(_)) {
        return Ok(Vec::new());
    }
    let pair = terms.params(first, &[sort; 2])?;
    let mut orders = vocabulary.orders_on(sort).iter().map(|order| order.formula);
    let is_declared =
        |&order: &Term| sampler.system().roles.applied_in(terms, order, &pair) == Some(Role::StrictOrder);
    let Some(less) = orders.find(is_declared) else { return Ok(Vec::new()) };
    let place = terms.params(first + sorts.len(), &[sort])?[0];
    let mut params = terms.params(0, &sorts_of(&wait.params))?;
    params.retain(|&param| terms.sort(param) == sort);
    let mut lemmas = Vec::new();
    for param in params {
        for &confinement in vocabulary.confinements(sort).iter().take(tuning().monotone_orders) {
            let [is_passed, is_beyond] =
                [terms.replace(less, &pair, &[place, term])?, terms.replace(less, &pair, &[param, place])?];
            let parts = [
                terms.not(is_passed)?,
                terms.not(is_beyond)?,
                terms.replace(confinement, &pair[..1], &[place])?,
            ];
            let set = (terms.and(parts)?, &[sorts, &[sort]].concat()[..]);
            lemmas.extend(Lemma::settled(terms, finite, wait, set, true, 2 * CHEAPEST)?);
        }
    }
    Ok(lemmas)
}
