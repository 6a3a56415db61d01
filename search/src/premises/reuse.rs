//! Takes over what an earlier run found: hints and least-element facts. With these the premises
//! come out as before, so the earlier evidence fits them.

use kernel::{Binder, Constructor, Fact, Matched, Method, Proof, Statement, Terms};

use crate::base::transfer::{Places, Transfer};
use crate::premises::hints::hints_mut;

pub(crate) fn adopt(terms: &mut Terms, statement: &Statement, proof: &mut Proof, previous: &Matched) {
    let mut candidate = proof.clone();
    let mut transfer = Transfer::new(previous.terms(), terms);
    facts(terms, &mut transfer, &mut candidate, previous);
    hints(terms, &mut transfer, statement, &mut candidate, previous);
    // The scope of a hint changes with the parameters of its transition and its property.
    if super::derive::premises(terms, statement, &candidate).is_ok() {
        *proof = candidate;
    }
}

fn resort(transfer: &Transfer, binders: &mut [Binder]) -> Option<()> {
    binders.iter_mut().try_for_each(|binder| transfer.sort(binder.sort).map(|sort| binder.sort = sort))
}

/// Each keeps its place among the facts, as far as it can.
fn facts(terms: &mut Terms, transfer: &mut Transfer, proof: &mut Proof, previous: &Matched) {
    for (place, fact) in previous.certificate().proof.facts.iter().enumerate() {
        let mut fact = fact.clone();
        let Fact::Least { params, tuple, .. } = &mut fact else { continue };
        let copied =
            resort(transfer, params).and(resort(transfer, tuple)).and(transfer.all(terms, fact.places()));
        if copied.is_some() && !proof.facts.contains(&fact) {
            proof.facts.insert(place.min(proof.facts.len()), fact);
        }
    }
}

/// For each ranking without hints that the earlier proof of the same name has too.
fn hints(
    terms: &mut Terms,
    transfer: &mut Transfer,
    statement: &Statement,
    proof: &mut Proof,
    previous: &Matched,
) {
    let earlier = previous.certificate();
    let renumber = |transition: u32| {
        let name = &earlier.statement.transitions[transition as usize].name;
        statement
            .transitions
            .iter()
            .position(|transition| transition.name == *name)
            .map(|position| position as u32)
    };
    for argument in &mut proof.arguments {
        let twin = earlier.proof.arguments.iter().find(|twin| twin.property.name == argument.property.name);
        let (Method::Ranked { ranking, .. }, Some(Method::Ranked { ranking: hinted, .. })) =
            (&mut argument.method, twin.map(|twin| &twin.method))
        else {
            continue;
        };
        let mut hinted: Vec<Constructor> = hinted.clone();
        let mut bare = hinted.clone();
        bare.iter_mut().filter_map(hints_mut).for_each(Vec::clear);
        if transfer.all(terms, bare.places()).is_some()
            && bare == *ranking
            && transfer.all(terms, hinted.places()).is_some()
        {
            for hints in hinted.iter_mut().filter_map(hints_mut) {
                hints.retain_mut(|hint| {
                    hint.transition = hint.transition.and_then(renumber);
                    hint.transition.is_some()
                });
            }
            *ranking = hinted;
        }
    }
}
