//! Which argument of a proof belongs to which sketch, and which premise to which argument.
//!
//! Search may add lemmas of its own, so the two are not numbered alike.

use kernel::{Argument, Label, Link, Method, Proof, Property, Terms};
use syntax::{Model, Plan, Sketch};

use crate::base::argument_of;
use crate::base::control::Deadline;
use crate::premises::{Ledger, Patience, Request, Settled, settle};

/// The number of the argument for a property or, if there is none yet, of the next one.
pub(crate) fn position(proof: &Proof, property: &Property) -> u32 {
    let found = proof.arguments.iter().position(|argument| argument.property == *property);
    found.unwrap_or(proof.arguments.len()) as u32
}

/// The arguments that a sketch uses as assumptions.
pub(crate) fn uses(model: &Model, proof: &Proof, sketch: &Sketch) -> Vec<u32> {
    sketch.uses.iter().map(|&used| position(proof, &model.sketches[used as usize].property)).collect()
}

/// The argument as it is written, if it has no hole. With no `helpful` line, all is helpful.
pub(crate) fn written(
    terms: &mut Terms,
    model: &Model,
    proof: &Proof,
    sketch: &Sketch,
) -> kernel::Result<Option<Argument>> {
    let method = match &sketch.plan {
        Plan::Chain(links) => {
            let renumber = |link: &Link| Link {
                argument: position(proof, &model.sketches[link.argument as usize].property),
                args: link.args.clone(),
            };
            Method::Chain(links.iter().map(renumber).collect())
        }
        Plan::Ranked { pending, helpful, rank } => {
            let Some(ranking) = rank.flatten() else { return Ok(None) };
            let everywhere =
                vec![terms.and([])?; (sketch.property.fairness.len() + sketch.uses.len()).max(1)];
            Method::Ranked {
                pending: pending.clone(),
                helpful: helpful.clone().unwrap_or(everywhere),
                ranking,
            }
        }
    };
    Ok(Some(Argument { property: sketch.property.clone(), uses: uses(model, proof, sketch), method }))
}

/// Adds an argument, or replaces the one for its property. The lemmas go just before it, and it
/// uses them after all that it uses already. Returns the numbers of the lemmas and the argument.
fn install(proof: &mut Proof, lemmas: Vec<Argument>, mut argument: Argument) -> std::ops::Range<u32> {
    let (at, added) = (position(proof, &argument.property), lemmas.len() as u32);
    for later in proof.arguments.iter_mut().skip(at as usize) {
        let links = if let Method::Chain(links) = &mut later.method { &mut links[..] } else { &mut [] };
        let numbers = later.uses.iter_mut().chain(links.iter_mut().map(|link| &mut link.argument));
        numbers.filter(|number| **number >= at).for_each(|number| *number += added);
    }
    argument.uses.extend(at..at + added);
    let replaced = at as usize..proof.arguments.len().min(at as usize + 1);
    proof.arguments.splice(replaced, lemmas.into_iter().chain([argument]));
    at..at + added + 1
}

/// A proof to which search has added something.
pub(crate) struct Extension {
    pub proof: Proof,
    pub arguments: std::ops::Range<u32>,
    /// The number of the first new invariant, counted as in labels.
    pub invariants: u32,
}

impl Extension {
    pub fn new(
        model: &Model,
        base: &Proof,
        invariants: Vec<kernel::Formula>,
        lemmas: Vec<Argument>,
        argument: Argument,
    ) -> Extension {
        let mut proof = base.clone();
        proof.invariants.extend(invariants);
        let arguments = install(&mut proof, lemmas, argument);
        Extension {
            proof,
            arguments,
            invariants: (model.statement.safety.len() + base.invariants.len()) as u32,
        }
    }

    /// Settles the premises of what was added.
    pub fn settle(
        &mut self,
        terms: &mut Terms,
        model: &Model,
        ledger: &mut Ledger,
        patience: Patience,
        deadline: &Deadline,
    ) -> Settled {
        let is_new = |label| match label {
            Label::Initiation { invariant } | Label::Consecution { invariant, .. } => {
                invariant >= self.invariants
            }
            _ => argument_of(label).is_some_and(|argument| self.arguments.contains(&argument)),
        };
        settle(
            ledger,
            terms,
            &model.statement,
            &mut self.proof,
            Request { wanted: &is_new, patience, deadline },
        )
    }
}
