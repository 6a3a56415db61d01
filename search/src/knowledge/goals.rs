//! What there is to prove, and which premise is whose.

use kernel::{Label, Method, Proof};
use rustc_hash::FxHashMap;
use syntax::{Model, Plan};

use crate::base::argument_of;
use crate::base::claims::ClaimId;

/// A part of a proof that holds or fails as one. A fault in an earlier one is reported first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Goal {
    /// The written lemmas. Every other goal rests on them.
    Facts,
    /// A `safety` claim or a written invariant, numbered as in labels.
    Assertion(u32),
    Always(u32),
    /// The written finite sets. Every argument rests on them.
    FiniteSets,
    /// A liveness property, a lemma or a phase, by the number of its sketch.
    Argument(u32),
}

impl Goal {
    /// Whether invariants are what it needs.
    pub fn is_about_states(self) -> bool {
        matches!(self, Goal::Assertion(_) | Goal::Always(_))
    }
}

/// The goals of a model.
pub(crate) struct Goals<'a> {
    model: &'a Model,
    /// By the name of a property: the number of its sketch, and its own if it is a claim.
    sketches: FxHashMap<&'a str, u32>,
    properties: FxHashMap<&'a str, u32>,
}

impl<'a> Goals<'a> {
    pub fn new(model: &'a Model) -> Goals<'a> {
        let sketches = model.sketches.iter().map(|sketch| &*sketch.property.name).zip(0..).collect();
        let properties = model.statement.properties.iter().map(|property| &*property.name).zip(0..).collect();
        Goals { model, sketches, properties }
    }

    pub fn all(&self) -> impl Iterator<Item = Goal> + use<> {
        let Model { statement, proof, sketches, .. } = self.model;
        let each = |count: usize, goal: fn(u32) -> Goal| (0..count as u32).map(goal);
        [Goal::Facts, Goal::FiniteSets]
            .into_iter()
            .chain(each(statement.safety.len() + proof.invariants.len(), Goal::Assertion))
            .chain(each(statement.always.len(), Goal::Always))
            .chain(each(sketches.len(), Goal::Argument))
    }

    pub fn named(&self, property: &str) -> Option<Goal> {
        self.sketches.get(property).copied().map(Goal::Argument)
    }

    pub fn of_claim(&self, claim: ClaimId) -> Option<Goal> {
        match claim {
            ClaimId::Safety(number) => Some(Goal::Assertion(number)),
            ClaimId::Always(number) => Some(Goal::Always(number)),
            ClaimId::Liveness(number) => self.named(&self.model.statement.properties[number as usize].name),
        }
    }

    /// `None` for a part of the proof only.
    pub fn claim(&self, goal: Goal) -> Option<ClaimId> {
        match goal {
            Goal::Assertion(number) if (number as usize) < self.model.statement.safety.len() => {
                Some(ClaimId::Safety(number))
            }
            Goal::Always(number) => Some(ClaimId::Always(number)),
            Goal::Argument(number) => {
                let name = &*self.model.sketches[number as usize].property.name;
                self.properties.get(name).copied().map(ClaimId::Liveness)
            }
            Goal::Facts | Goal::Assertion(_) | Goal::FiniteSets => None,
        }
    }

    /// For the log.
    pub fn name(&self, goal: Goal) -> String {
        match (goal, self.claim(goal)) {
            (_, Some(claim)) => claim.name(&self.model.statement),
            (Goal::Facts, _) => "the lemmas".into(),
            (Goal::FiniteSets, _) => "the finite sets".into(),
            (Goal::Assertion(number) | Goal::Always(number), _) => format!("invariant {}", number + 1),
            (Goal::Argument(number), _) => self.model.sketches[number as usize].property.name.clone(),
        }
    }

    /// Whether its proof has a hole for search to fill.
    pub fn has_holes(&self, goal: Goal) -> bool {
        let Goal::Argument(number) = goal else { return false };
        matches!(&self.model.sketches[number as usize].plan, Plan::Ranked { rank, .. } if rank.flatten().is_none())
    }

    /// Whether there is a proof of it to check, with no search.
    pub fn is_checkable(&self, goal: Goal) -> bool {
        let Goal::Argument(number) = goal else { return true };
        !self.has_holes(goal) || self.model.sketches[number as usize].may_need_no_ranking()
    }

    /// The goal of a premise of the proof. `None` if it is about an invariant, a set or a lemma that search has added.
    pub fn owner(&self, proof: &Proof, label: Label) -> Option<Goal> {
        let claims = self.model.statement.safety.len();
        match label {
            Label::Lemma { fact } => {
                self.model.proof.facts.contains(&proof.facts[fact as usize]).then_some(Goal::Facts)
            }
            Label::Always { claim, .. } => Some(Goal::Always(claim)),
            Label::Initiation { invariant } | Label::Consecution { invariant, .. } => {
                // The claims come first, then the proof's invariants, then its finite sets.
                match (invariant as usize).checked_sub(claims + proof.invariants.len()) {
                    Some(set) => (set < self.model.proof.finite.len()).then_some(Goal::FiniteSets),
                    None if (invariant as usize) < claims + self.model.proof.invariants.len() => {
                        Some(Goal::Assertion(invariant))
                    }
                    None => None,
                }
            }
            _ => self.named(&proof.arguments[argument_of(label)? as usize].property.name),
        }
    }

    /// Whether a premise is about something that the model's author wrote.
    pub fn is_written(&self, proof: &Proof, label: Label) -> bool {
        let sketch = match self.owner(proof, label) {
            Some(Goal::Argument(number)) => &self.model.sketches[number as usize],
            owner => return owner.is_some(),
        };
        let Plan::Ranked { pending, helpful, rank } = &sketch.plan else { return true };
        let argument = argument_of(label).map(|argument| &proof.arguments[argument as usize].method);
        if sketch.may_need_no_ranking()
            && matches!(argument, Some(Method::Ranked { ranking, .. }) if ranking.is_empty())
        {
            return true;
        }
        // With no assumption there is nothing to write about helpfulness.
        let is_unassuming = sketch.property.fairness.is_empty() && sketch.uses.is_empty();
        match label {
            Label::Trigger { pending: number, .. } | Label::StaysPending { pending: number, .. } => {
                (number as usize) < pending.len()
            }
            Label::Conserved { .. } => rank.flatten().is_some(),
            _ => rank.flatten().is_some() && (helpful.is_some() || is_unassuming),
        }
    }
}
