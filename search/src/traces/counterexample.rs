//! Reads a finite structure that falsifies a premise as a state or a step of the model, and tells which symbols
//! the failure depends on.

use std::collections::BTreeSet;

use kernel::{Binder, Fact, Label, Op, Premise, Proof, Statement, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::subterms;

use crate::base::trace::{Binding, Move, Trace};
use crate::base::{argument_of, hypotheses, symbols_in, transition_of};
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
        shifts: Vec::new(),
    }
}

/// The symbols of the goal and of the conditions under which it is due, and those that give them their values. `own` are
/// the hypotheses that the premise does not share with the others.
pub(crate) fn relevant_symbols(
    terms: &mut Terms,
    statement: &Statement,
    proof: &Proof,
    premise: &Premise,
    own: &[Term],
) -> kernel::Result<Vec<Symbol>> {
    let conditions = own.iter().copied().filter(|&formula| terms.tense(formula) < Tense::Step);
    let mut pending: Vec<Term> = conditions.chain([premise.goal]).collect();
    let mut sources: FxHashMap<Symbol, Vec<Term>> = FxHashMap::default();
    for derived in &statement.derived {
        sources.entry(derived.symbol).or_default().push(derived.formula);
    }
    for fact in &proof.facts {
        if let Fact::Witness { symbol, such_that: meaning } | Fact::Define { symbol, body: meaning } = fact {
            sources.entry(*symbol).or_default().push(*meaning);
        }
    }
    if let Some(number) = transition_of(premise.label) {
        let mut step = kernel::laws(terms, statement)?.updates.remove(&number).unwrap_or_default();
        step.extend(hypotheses(terms, statement.transitions[number as usize].body));
        for update in step {
            for part in subterms(terms, [update]) {
                if let Op::Next(symbol) = terms.node(part).op {
                    sources.entry(symbol).or_default().push(update);
                }
            }
        }
    }
    let mut relevant = BTreeSet::new();
    while let Some(formula) = pending.pop() {
        for symbol in symbols_in(terms, formula) {
            relevant.insert(symbol);
            pending.extend(sources.remove(&symbol).unwrap_or_default());
        }
    }
    Ok(relevant.into_iter().collect())
}
