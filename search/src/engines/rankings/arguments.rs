//! Which argument of a proof belongs to which sketch, and which premise to which argument.
//!
//! A run may skip a sketch, so the two are not numbered alike.

use kernel::{Argument, Formula, Label, Link, Method, Proof, Property, Term, Terms};
use syntax::{Model, Plan, Sketch};

use crate::base::argument_of;
use crate::base::control::Deadline;
use crate::base::report::Status;
use crate::premises::{Ledger, Patience, Request, Settled, premises, settle};

/// The number of the argument for a property or, if there is none yet, of the next one.
pub(crate) fn position(proof: &Proof, property: &Property) -> u32 {
    let found = proof.arguments.iter().position(|argument| argument.property == *property);
    found.unwrap_or(proof.arguments.len()) as u32
}

/// A sketch that is to become an argument of a proof. The arguments that it uses are there already.
#[derive(Clone, Copy)]
pub(crate) struct OpenSketch<'a> {
    pub model: &'a Model,
    pub proof: &'a Proof,
    pub sketch: &'a Sketch,
}

impl OpenSketch<'_> {
    /// The argument as it is written, if it has no hole. With no `helpful` line, all is helpful.
    pub fn written(&self, terms: &mut Terms) -> kernel::Result<Option<Argument>> {
        let sketch = self.sketch;
        let method = match &sketch.plan {
            Plan::Chain(links) => {
                let renumber = |link: &Link| Link {
                    argument: self.argument_for(link.argument),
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
        Ok(Some(self.argument(method)))
    }

    /// The proof with an argument for the sketch, in place of any that it has, and with the invariants
    /// made for it.
    pub fn extended(&self, invariants: Vec<Formula>, method: Method) -> Extension {
        let mut proof = self.proof.clone();
        let known = (self.model.statement.safety.len() + proof.invariants.len()) as u32;
        proof.invariants.extend(invariants);
        let argument = position(&proof, &self.sketch.property);
        let replaced = argument as usize..proof.arguments.len().min(argument as usize + 1);
        proof.arguments.splice(replaced, [self.argument(method)]);
        Extension { proof, argument, invariants: known }
    }

    fn argument(&self, method: Method) -> Argument {
        let uses = self.sketch.uses.iter().map(|&used| self.argument_for(used)).collect();
        Argument { property: self.sketch.property.clone(), uses, method }
    }

    fn argument_for(&self, sketch: u32) -> u32 {
        position(self.proof, &self.model.sketches[sketch as usize].property)
    }
}

/// A proof to which search has added something.
#[derive(Clone)]
pub(crate) struct Extension {
    pub proof: Proof,
    argument: u32,
    /// The number of the first new invariant, counted as in labels.
    invariants: u32,
}

impl Extension {
    /// The first of the added invariants, or of the argument's `pending` formulas, that is not shown to be inductive.
    pub fn doubtful(
        &self,
        terms: &mut Terms,
        model: &Model,
        ledger: &mut Ledger,
    ) -> kernel::Result<Option<Term>> {
        let Method::Ranked { pending, .. } = &self.proof.arguments[self.argument as usize].method else {
            return Ok(None);
        };
        Ok(premises(terms, &model.statement, &self.proof)?.iter().find_map(|premise| {
            let formula = match premise.label {
                Label::Consecution { invariant, .. } if invariant >= self.invariants => {
                    self.proof.invariants.get(invariant as usize - model.statement.safety.len())?.term
                }
                Label::Trigger { argument, pending: number }
                | Label::StaysPending { argument, pending: number, .. }
                    if argument == self.argument =>
                {
                    pending[number as usize]
                }
                _ => return None,
            };
            (ledger.status(terms, premise) == Status::Open).then_some(formula)
        }))
    }

    /// Settles only that some assumption is helpful.
    pub fn settle_helpful(
        &mut self,
        terms: &mut Terms,
        model: &Model,
        ledger: &mut Ledger,
        patience: Patience,
        deadline: &Deadline,
    ) -> Settled {
        let wanted = &|label| label == Label::SomeHelpful { argument: self.argument };
        settle(ledger, terms, &model.statement, &mut self.proof, Request { wanted, patience, deadline })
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
            _ => argument_of(label) == Some(self.argument),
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
