//! Reads a finite structure that falsifies a premise as a state or a step of the model.

use kernel::{Binder, Label, Premise, Proof, Statement, Tense, Terms};

use crate::base::trace::{Binding, Move, Trace};
use crate::base::{argument_of, transition_of};
use crate::instance::Structure;

pub(crate) fn trace(
    terms: &Terms,
    statement: &Statement,
    proof: &Proof,
    premise: &Premise,
    found: &Structure,
) -> Trace {
    let argument = argument_of(premise.label);
    let transition = transition_of(premise.label);
    let assumption = match premise.label {
        Label::StaysHelpful { assumption, .. } | Label::Reduced { assumption, .. } => {
            Some(assumption as usize)
        }
        _ => None,
    };
    let argument = argument.map(|argument| &proof.arguments[argument as usize]);
    let params = argument.map_or(&[][..], |argument| &argument.property.params);
    let width = transition.map_or(0, |transition| statement.transitions[transition as usize].params.len());
    let own = argument.zip(assumption).and_then(|(argument, assumption)| {
        let assumed = argument.property.fairness.iter().map(|fairness| &fairness.params[..]);
        let used = argument.uses.iter().map(|&used| &proof.arguments[used as usize].property.params[..]);
        assumed.chain(used).nth(assumption)
    });
    let bind = |first: usize, binders: &[Binder]| -> Vec<Binding> {
        let values = binders.iter().zip(found.values(first, binders.len()));
        values
            .map(|(binder, value)| Binding { name: binder.name.clone(), sort: binder.sort, value })
            .collect()
    };
    let mut states = vec![found.now.clone()];
    if transition.is_some() || terms.tense(premise.goal) == Tense::Step {
        states.push(found.next.clone());
    }
    Trace {
        sizes: found.sizes.clone(),
        bindings: [bind(0, params), bind(params.len() + width, own.unwrap_or_default())].concat(),
        states,
        moves: transition
            .map(|transition| Move { transition, args: found.values(params.len(), width) })
            .into_iter()
            .collect(),
        loops_to: None,
    }
}
