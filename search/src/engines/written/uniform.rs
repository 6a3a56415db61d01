//! Chooses the assumptions that get one premise, and not two for each transition, and takes that choice back.
//!
//! The one premise, `Helps`, says nothing of the transitions, so it may fail where the proof is right. The author did not
//! ask for it and is not told: the assumption then gets its premises by transition.

use kernel::{Argument, Constructor, Label, Method, Op, Proof, Terms};

use crate::base::{argument_of, tuning};
use crate::premises::hints::is_hard_without_hints;

/// Makes all helpful assumptions uniform, if they would have many premises otherwise.
pub(super) fn choose(terms: &Terms, transitions: usize, argument: &mut Argument) {
    let Method::Ranked { helpful, ranking, .. } = &argument.method else { return };
    let is_false = |formula| terms.node(formula).op == Op::Or && terms.node(formula).args.is_empty();
    let helping = (0..).zip(helpful).filter(|&(_, &formula)| !is_false(formula));
    let helping: Vec<u32> = helping.map(|(number, _)| number).collect();
    let is_large = helping.len() > 1 && transitions * helping.len() > tuning().helpful_transition_pairs;
    if is_large && !ranking.iter().any(needs_hints) {
        argument.phase.uniform = helping;
    }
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
