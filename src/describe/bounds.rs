//! The bound on helpful steps that each ranking implies.

use kernel::{Argument, Constructor, Matched, Method};
use syntax::{Height, is_pending_phase};

/// The `size` of all rankings whose bounds are stated.
const STATED: usize = 200_000;

/// The constructors of a proof with their variables and terms, or its links. A stranger's may
/// have millions, and each takes far more to draw or to measure than to store.
pub fn size(argument: &Argument) -> usize {
    let width = |constructor: &Constructor| match constructor {
        Constructor::Bin { .. } | Constructor::Pw { .. } | Constructor::Lex { .. } => 0,
        Constructor::Pos { terms, .. } | Constructor::Lin { guards: terms } => terms.len(),
        Constructor::DomPw { tuple, .. }
        | Constructor::DomPerm { tuple, .. }
        | Constructor::DomLex { tuple, .. }
        | Constructor::DomLin { tuple, .. } => tuple.len(),
    };
    let method = match &argument.method {
        Method::Ranked { ranking, .. } => ranking.iter().map(|constructor| 1 + width(constructor)).sum(),
        Method::Chain(links) => links.len(),
    };
    1 + argument.property.params.len() + method
}

/// For each ranked proof, its property and the height of its ranking. A proof in phases has no bound: nothing says
/// how long it takes until they hold.
pub fn bounds(matched: &Matched) -> Vec<(&str, String)> {
    let terms = matched.terms();
    let mut left = STATED;
    let mut bounds = Vec::new();
    let arguments = &matched.certificate().proof.arguments;
    let holds_at_once: Vec<bool> =
        arguments.iter().map(|argument| is_pending_phase(terms, argument)).collect();
    for argument in arguments.iter().filter(|argument| argument.phase.lemma.is_none()) {
        if !argument.phase.after.iter().all(|&earlier| holds_at_once[earlier as usize]) {
            continue;
        }
        let Method::Ranked { ranking, .. } = &argument.method else { continue };
        let bound = match left.checked_sub(size(argument)) {
            Some(rest) => {
                left = rest;
                Height::of(terms, ranking).map(|height| height.text(terms))
            }
            None => Some("too large to state".into()),
        };
        bounds.extend(bound.map(|bound| (argument.property.name.as_str(), bound)));
    }
    bounds
}
