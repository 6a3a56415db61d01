//! Proves a claim by way of another: first the system settles, and then it serves.
//!
//! Where two claims both say "whenever true", the goal of one may be assumed as the trigger of the other. No true
//! claim is lost by that, and the ranking has fewer states to deal with.

use kernel::{Argument, Link, Method, Proof, Property, Result, Tense, Terms};
use syntax::{Model, Plan, Rank, Sketch};

use crate::base::tuning;
use crate::engines::rankings::{OpenSketch, position};
use crate::instance::sorts_of;

fn recurs(terms: &Terms, property: &Property) -> bool {
    let is_true = |formula| terms.node(formula).op == kernel::Op::And && terms.node(formula).args.is_empty();
    property.whenever.is_some_and(is_true) && terms.tense(property.eventually) <= Tense::State
}

fn is_blank(sketch: &Sketch) -> bool {
    sketch.uses.is_empty()
        && matches!(&sketch.plan, Plan::Ranked { pending, helpful: None, rank: Rank::Hole } if pending.is_empty())
}

/// The number of the sketch by way of which this one is to be proved.
pub(super) fn milestone(terms: &Terms, model: &Model, sketch: &Sketch) -> Option<usize> {
    let own = &sketch.property;
    if !tuning().milestones || !is_blank(sketch) || own.params.is_empty() || !recurs(terms, own) {
        return None;
    }
    model.sketches.iter().position(|Sketch { property, uses, plan }| {
        let stands_alone = uses.is_empty() && matches!(plan, Plan::Ranked { .. });
        stands_alone && property.params.is_empty() && property.fairness.is_empty() && recurs(terms, property)
    })
}

pub(super) struct Detour {
    /// From the milestone's goal to the claim's.
    pub lemma: Sketch,
    claim: Property,
    milestone: u32,
}

impl Detour {
    /// `None` unless the sketch has a milestone, and that has its argument.
    pub fn of(terms: &Terms, OpenSketch { model, proof, sketch }: OpenSketch) -> Option<Detour> {
        let first = &model.sketches[milestone(terms, model, sketch)?].property;
        let claim = sketch.property.clone();
        let name = format!("{}_after_{}", claim.name, first.name);
        let milestone = position(proof, first);
        let is_free = model.sketches.iter().all(|other| other.property.name != name);
        let property = Property { name, whenever: Some(first.eventually), ..claim.clone() };
        (is_free && (milestone as usize) < proof.arguments.len()).then(|| Detour {
            lemma: Sketch { property, ..sketch.clone() },
            claim,
            milestone,
        })
    }

    /// The claim's argument, once the proof has the lemma's.
    pub fn chain(&self, terms: &mut Terms, proof: &Proof) -> Result<Argument> {
        let onward = Link {
            argument: position(proof, &self.lemma.property),
            args: terms.params(0, &sorts_of(&self.claim.params))?,
        };
        let links = vec![Link { argument: self.milestone, args: Vec::new() }, onward];
        Ok(Argument { property: self.claim.clone(), uses: Vec::new(), method: Method::Chain(links) })
    }

    /// Shows the lemma's partial argument as the claim's, which is what the author wrote.
    pub fn abandon(&self, proof: &mut Proof) {
        let own = proof.arguments.iter_mut().filter(|argument| argument.property == self.lemma.property);
        own.for_each(|argument| argument.property = self.claim.clone());
    }
}
