//! Adds the least-element facts without which the prover does not see that some assumption is helpful.

use kernel::{Fact, Label, Result, Term};

use super::context::Context;
use super::least_facts::{agreement_facts, plain_facts, promising_facts};
use crate::base::transfer::Places;
use crate::knowledge::{Candidate, Workspace, cone};
use crate::premises::{Patience, Settled};
use crate::synthesis::samples::Wait;

/// Tries the facts that the samples suggest one by one, and then many at once. `helpful` is in the context's terms.
pub fn with_least_facts(
    context: &mut Context,
    wait: &Wait,
    workspace: &mut Workspace,
    mut candidate: Candidate,
    helpful: &[Term],
) -> Result<Candidate> {
    if !matches!(settle_helpful(workspace, &mut candidate, Patience::brief())?, Settled::Unknown) {
        return Ok(candidate);
    }
    let mut all = promising_facts(context, wait, helpful)?;
    cone::copy(context.terms, &mut workspace.terms, all.places())?;
    let mut agreements = agreement_facts(&mut workspace.terms, &workspace.model.statement)?;
    agreements.retain(|_| wait.is_about_agreement(context.terms));
    let briefly = |fact| (fact, Patience::brief());
    // The axioms of a ring take the prover long.
    let patiently = agreements.iter().map(|fact| (fact, Patience::brief().tripled()));
    for (fact, patience) in
        all.iter().take(1).map(briefly).chain(patiently).chain(all.iter().skip(1).map(briefly))
    {
        if let Some(with) = sufficient(workspace, &candidate, std::slice::from_ref(fact), patience) {
            return Ok(with);
        }
    }
    let mut plain = plain_facts(context, wait, helpful)?;
    cone::copy(context.terms, &mut workspace.terms, plain.places())?;
    all.truncate(1);
    all.retain(|fact| !plain.contains(fact));
    all.extend(plain);
    if all.len() < 2 {
        return Ok(candidate);
    }
    let Some(mut with) = sufficient(workspace, &candidate, &all, Patience::brief().tripled()) else {
        return Ok(candidate);
    };
    // The evidence serves as long as the facts that it uses are there.
    for spare in (candidate.proof.facts.len()..with.proof.facts.len()).rev() {
        let fact = with.proof.facts.remove(spare);
        if !matches!(settle_helpful(workspace, &mut with, Patience::NONE)?, Settled::Valid) {
            with.proof.facts.insert(spare, fact);
        }
    }
    Ok(with)
}

/// The candidate with the facts, if they are enough.
fn sufficient(
    workspace: &mut Workspace,
    candidate: &Candidate,
    facts: &[Fact],
    patience: Patience,
) -> Option<Candidate> {
    let mut with = candidate.variant();
    with.proof.facts.extend_from_slice(facts);
    // The kernel refuses a fact about a set that is not known to be finite.
    let is_valid = matches!(settle_helpful(workspace, &mut with, patience), Ok(Settled::Valid));
    is_valid.then_some(with)
}

/// The candidate's other premises are left as they are, with no work done on them.
fn settle_helpful(
    workspace: &mut Workspace,
    candidate: &mut Candidate,
    patience: Patience,
) -> Result<Settled> {
    let settled =
        workspace.settle_some(candidate, &|label| matches!(label, Label::SomeHelpful { .. }), patience);
    *candidate = candidate.variant();
    settled
}
