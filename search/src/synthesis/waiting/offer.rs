//! Offers the prover the least-element facts with which it may see that some assumption is helpful.

use kernel::{Fact, Label, Result, Term};

use super::context::Context;
use super::least_facts::{agreement_facts, plain_facts, promising_facts};
use crate::base::transfer::Places;
use crate::knowledge::{Candidate, Workspace, cone};
use crate::premises::{Advice, Patience, Settled};
use crate::synthesis::samples::Wait;

/// None is offered if the prover sees it at once. `helpful` is in the context's terms.
pub fn offer_least_facts(
    context: &mut Context,
    wait: &Wait,
    workspace: &mut Workspace,
    candidate: &mut Candidate,
    helpful: &[Term],
) -> Result<()> {
    let is_wanted = |label| matches!(label, Label::SomeHelpful { .. });
    let settled = workspace.settle_some(&mut candidate.variant(), &is_wanted, Patience::NONE.tripled())?;
    if !matches!(settled, Settled::Unknown) {
        return Ok(());
    }
    let mut single = promising_facts(context, wait, helpful)?;
    let mut together = plain_facts(context, wait)?;
    if let Some(best) = single.first()
        && !together.contains(best)
    {
        together.push(best.clone());
    }
    let places = single.places().into_iter().chain(together.places());
    cone::copy(context.terms, &mut workspace.terms, places)?;
    if wait.is_about_agreement(context.terms) {
        single.splice(..0, agreement_facts(&mut workspace.terms, &workspace.model.statement)?);
    }
    let mut offered: Vec<Vec<Fact>> = single.into_iter().map(|fact| vec![fact]).collect();
    if together.len() > 1 {
        offered.push(together);
    }
    candidate.advise(Advice { offered, ..Advice::default() });
    Ok(())
}
