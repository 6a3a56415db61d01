//! Takes over the argument that an earlier run found for a sketch.

use kernel::{Argument, Constructor, Matched, Method, Proof, Terms};
use syntax::{Model, Plan, Rank};

use super::holes::components;
use crate::hints::hints_mut;
use crate::transfer::{Places, Transfer};

/// The proof with the earlier argument of the same name, if that agrees with all that the sketch
/// says, and with the earlier invariants that the model does not state. Nothing here checks that
/// they still hold.
pub(crate) fn recall(
    terms: &mut Terms,
    model: &Model,
    proof: &Proof,
    index: usize,
    previous: &Matched,
) -> Option<Proof> {
    let (sketch, earlier) = (&model.sketches[index], &previous.certificate().proof);
    let twin = earlier.arguments.iter().find(|twin| twin.property.name == sketch.property.name)?;
    let Method::Ranked { mut pending, mut helpful, mut ranking } = twin.method.clone() else { return None };
    let mut invariants = earlier.invariants.clone();
    // Search gives its invariants no names.
    invariants.retain(|invariant| invariant.name.is_none());
    ranking.iter_mut().filter_map(hints_mut).for_each(Vec::clear);
    let mut transfer = Transfer::new(previous.terms(), terms);
    transfer.all(
        terms,
        pending.iter_mut().chain(&mut helpful).chain(ranking.places()).chain(invariants.places()),
    )?;

    let Plan::Ranked { pending: written, helpful: fixed, rank } = &sketch.plan else { return None };
    let agrees = pending.starts_with(written)
        && fixed.as_ref().is_none_or(|fixed| *fixed == helpful)
        && fits(&components(rank.clone()), &components(Rank::from_flat(&ranking)));
    let mut proof = proof.clone();
    invariants.retain(|earlier| {
        proof.invariants.iter().chain(&model.statement.safety).all(|known| known.term != earlier.term)
    });
    proof.invariants.extend(invariants);
    let method = Method::Ranked { pending, helpful, ranking };
    let argument = Argument { property: sketch.property.clone(), uses: sketch.uses.clone(), method };
    proof.arguments.splice(index..proof.arguments.len().min(index + 1), [argument]);
    agrees.then_some(proof)
}

/// Whether filling the holes of one list of lexicographic components can give the other.
fn fits(sketch: &[Rank], found: &[Rank]) -> bool {
    // For each prefix of `found`, whether the components of the sketch so far can give it.
    let mut reached: Vec<bool> = (0..=found.len()).map(|length| length == 0).collect();
    for part in sketch {
        let gives = |length: usize| match part {
            Rank::Hole => reached[..=length].contains(&true),
            _ => length > 0 && reached[length - 1] && is_instance(part, &found[length - 1]),
        };
        reached = (0..=found.len()).map(gives).collect();
    }
    reached[found.len()]
}

fn is_instance(sketch: &Rank, found: &Rank) -> bool {
    let (Rank::Node(written, holes), Rank::Node(constructor, parts)) = (sketch, found) else { return false };
    let mut written: Constructor = written.clone();
    hints_mut(&mut written).into_iter().for_each(Vec::clear);
    let mut pairs = holes.iter().zip(parts);
    written == *constructor
        && pairs.all(|(hole, part)| fits(&components(hole.clone()), &components(part.clone())))
}
