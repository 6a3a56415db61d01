//! Proves a claim by way of another: first the system settles, and then it serves.
//!
//! Where two claims both say "whenever true", the goal of one may be assumed as the trigger of the other. No true
//! claim is lost by that, and the ranking has fewer states to deal with.

use kernel::{Argument, Link, Method, Phase, Proof, Property, Result, Tense, Terms};
use syntax::{Model, Plan, Rank, Sketch};

use crate::base::tuning;
use crate::instance::sorts_of;
use crate::knowledge::arguments::{assume, position};

fn recurs(terms: &Terms, property: &Property) -> bool {
    let is_true = |formula| terms.node(formula).op == kernel::Op::And && terms.node(formula).args.is_empty();
    property.whenever.is_some_and(is_true) && terms.tense(property.eventually) <= Tense::State
}

fn is_blank(sketch: &Sketch) -> bool {
    sketch.uses.is_empty()
        && !sketch.has_phases()
        && matches!(&sketch.plan, Plan::Ranked { pending, helpful: None, rank: Rank::Hole } if pending.is_empty())
}

/// The property by way of which this sketch is to be proved.
fn milestone<'m>(terms: &Terms, model: &'m Model, sketch: &Sketch) -> Option<&'m Property> {
    let own = &sketch.property;
    if !tuning().milestones || !is_blank(sketch) || own.params.is_empty() || !recurs(terms, own) {
        return None;
    }
    let found = model.sketches.iter().find(|Sketch { property, uses, plan, phase }| {
        let stands_alone = uses.is_empty() && phase.lemma.is_none() && matches!(plan, Plan::Ranked { .. });
        stands_alone && property.params.is_empty() && property.fairness.is_empty() && recurs(terms, property)
    });
    found.map(|sketch| &sketch.property)
}

pub(super) struct Detour {
    /// From the milestone's goal to the claim's.
    pub lemma: Sketch,
    claim: Property,
    milestone: Property,
}

impl Detour {
    /// `None` unless the sketch has a milestone.
    pub fn of(terms: &Terms, model: &Model, sketch: &Sketch) -> Option<Detour> {
        let milestone = milestone(terms, model, sketch)?.clone();
        let claim = sketch.property.clone();
        let name = format!("{}_after_{}", claim.name, milestone.name);
        let is_free = model.sketches.iter().all(|other| other.property.name != name);
        let property = Property { name, whenever: Some(milestone.eventually), ..claim.clone() };
        is_free.then(|| Detour { lemma: Sketch { property, ..sketch.clone() }, claim, milestone })
    }

    /// Adds the claim's argument to a proof that has the lemma's.
    pub fn chain(&self, terms: &mut Terms, proof: &mut Proof) -> Result<()> {
        let first = Link { argument: assume(terms, proof, &self.milestone)?, args: Vec::new() };
        let onward = Link {
            argument: position(proof, &self.lemma.property),
            args: terms.params(0, &sorts_of(&self.claim.params))?,
        };
        let method = Method::Chain(vec![first, onward]);
        proof.arguments.push(Argument {
            property: self.claim.clone(),
            uses: Vec::new(),
            method,
            phase: Phase::default(),
        });
        Ok(())
    }

    /// Shows the lemma's partial argument as the claim's, which is what the author wrote.
    pub fn abandon(&self, proof: &mut Proof) {
        let own = proof.arguments.iter_mut().filter(|argument| argument.property == self.lemma.property);
        own.for_each(|argument| argument.property = self.claim.clone());
    }
}
