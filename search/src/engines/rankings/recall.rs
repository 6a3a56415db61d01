//! Takes over the argument that an earlier run found for a sketch.

use kernel::{Constructor, Formula, Matched, Method, Proof, Term, Terms};
use syntax::{Model, Plan, Rank};

use super::arguments::{Extension, OpenSketch};
use super::components::components;
use crate::base::transfer::{Places, Transfer};
use crate::premises::hints::hints_mut;

/// The proof with the earlier argument of the same name, if that agrees with all that the sketch
/// says, and with the invariants that search made for it. Nothing here checks that
/// they still hold.
pub(crate) fn recall(terms: &mut Terms, open: OpenSketch, previous: &Matched) -> Option<Extension> {
    let OpenSketch { model, proof, sketch } = open;
    let earlier = &previous.certificate().proof;
    let twin = earlier.arguments.iter().find(|twin| twin.property.name == sketch.property.name)?;
    let mut found = Proof { arguments: vec![twin.clone()], ..Proof::default() };
    if let Method::Ranked { ranking, .. } = &mut found.arguments.last_mut()?.method {
        ranking.iter_mut().filter_map(hints_mut).for_each(Vec::clear);
    }
    Transfer::new(previous.terms(), terms).all(terms, found.places())?;

    let method = found.arguments.pop()?.method;
    let (
        Plan::Ranked { pending: written, helpful: fixed, rank },
        Method::Ranked { pending, helpful, ranking },
    ) = (&sketch.plan, &method)
    else {
        return None;
    };
    let agrees = pending.starts_with(written)
        && fixed.as_ref().is_none_or(|fixed| fixed == helpful)
        && fits(&components(rank.clone()), &components(Rank::from_flat(ranking)));
    agrees.then(|| open.extended(recall_invariants(terms, model, proof, previous), method))
}

/// The earlier proof's invariants that search may have made, and that this one lacks.
pub(crate) fn recall_invariants(
    terms: &mut Terms,
    model: &Model,
    proof: &Proof,
    previous: &Matched,
) -> Vec<Formula> {
    let mut transfer = Transfer::new(previous.terms(), terms);
    // Search gives its invariants no names.
    let nameless = previous.certificate().proof.invariants.iter().filter(|earlier| earlier.name.is_none());
    let copies = nameless.filter_map(|earlier| transfer.term(terms, earlier.term));
    let is_new =
        |&term: &Term| proof.invariants.iter().chain(&model.statement.safety).all(|known| known.term != term);
    copies.filter(is_new).map(|term| Formula { name: None, term }).collect()
}

/// Whether filling the holes of one list of lexicographic components can give the other.
fn fits(sketch: &[Rank], found: &[Rank]) -> bool {
    // For each prefix of `found`, whether the components of the sketch so far can give it.
    let mut reached: Vec<bool> = (0..=found.len()).map(|length| length == 0).collect();
    for part in sketch {
        let gives = |length: usize| match part {
            Rank::Hole => reached[..=length].contains(&true),
            _ => length > 0 && reached[length - 1] && is_filling(part, &found[length - 1]),
        };
        reached = (0..=found.len()).map(gives).collect();
    }
    reached[found.len()]
}

fn is_filling(sketch: &Rank, found: &Rank) -> bool {
    let (Rank::Node(written, holes), Rank::Node(constructor, parts)) = (sketch, found) else { return false };
    let mut written: Constructor = written.clone();
    hints_mut(&mut written).into_iter().for_each(Vec::clear);
    let mut pairs = holes.iter().zip(parts);
    written == *constructor
        && pairs.all(|(hole, part)| fits(&components(hole.clone()), &components(part.clone())))
}
