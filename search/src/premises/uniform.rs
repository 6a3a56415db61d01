//! Chooses the assumptions that get one premise, and not two for each transition, and takes that choice back.
//!
//! The one premise, `Helps`, says nothing of the transitions, so it may fail where the proof is right. Whoever wrote or
//! guessed the proof did not ask for it and is not told: the assumption then gets its premises by transition.

use kernel::{Argument, Constructor, Label, Method, Op, Proof, Statement, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use super::hints::is_hard_without_hints;
use crate::base::{argument_of, tuning};

/// Makes all helpful assumptions of an argument uniform, where they would have many premises otherwise.
pub(crate) fn choose_uniform(terms: &Terms, statement: &Statement, proof: &mut Proof) {
    for argument in &mut proof.arguments {
        let Method::Ranked { helpful, ranking, .. } = &argument.method else { continue };
        let is_false = |formula| terms.node(formula).op == Op::Or && terms.node(formula).args.is_empty();
        let helping = (0..).zip(helpful).filter(|&(_, &formula)| !is_false(formula));
        let helping: Vec<u32> = helping.map(|(number, _)| number).collect();
        let mut steps = 0;
        for &number in &helping {
            let own = argument.property.fairness.get(number as usize);
            steps += own.map_or(1, |fairness| alternative_steps(terms, fairness.formula));
        }
        let is_large = steps > 1 && statement.transitions.len() * steps > tuning().helpful_transition_pairs;
        if is_large && !ranking.is_empty() && !ranking.iter().any(needs_hints) {
            argument.phase.uniform = helping;
        }
    }
}

/// An assumption about `a | b` costs each premise as much as two assumptions do.
fn alternative_steps(terms: &Terms, formula: Term) -> usize {
    let is_disjunction = |part: Term| terms.node(part).op == Op::Or;
    let mut seen = FxHashSet::default();
    let mut pending = vec![formula];
    let mut count = 0;
    while let Some(part) = pending.pop() {
        if terms.tense(part) < Tense::Step || !seen.insert(part) {
            continue;
        }
        if is_disjunction(part) {
            pending.extend(&terms.node(part).args);
        } else {
            count += 1;
        }
    }
    count.max(1)
}

/// Search finds hints for one transition at a time, and the kernel allows none of those beside a uniform assumption.
fn needs_hints(constructor: &Constructor) -> bool {
    is_hard_without_hints(constructor) || constructor.hints().iter().any(|hint| hint.transition.is_some())
}

/// Takes back the assumptions of these `Helps` premises. Returns whether there was one.
pub(super) fn give_up_assumptions(proof: &mut Proof, labels: impl IntoIterator<Item = Label>) -> bool {
    let mut has_changed = false;
    for label in labels {
        if let Label::Helps { argument, assumption } = label {
            proof.arguments[argument as usize].phase.uniform.retain(|&number| number != assumption);
            has_changed = true;
        }
    }
    has_changed
}

/// For premises that stay open. One about a transition may lack hints, so its argument keeps no uniform assumption if
/// its ranking could have any. Returns whether the proof has changed.
pub(super) fn give_up_for(proof: &mut Proof, open: &[Label]) -> bool {
    let mut has_changed = give_up_assumptions(proof, open.iter().copied());
    let others = open.iter().filter(|label| !matches!(label, Label::Helps { .. }));
    for number in others.filter_map(|&label| argument_of(label)) {
        let Argument { method, phase, .. } = &mut proof.arguments[number as usize];
        if let Method::Ranked { ranking, .. } = method
            && !phase.uniform.is_empty()
            && ranking.iter().any(|constructor| matches!(constructor, Constructor::DomPw { .. }))
        {
            phase.uniform.clear();
            has_changed = true;
        }
    }
    has_changed
}
