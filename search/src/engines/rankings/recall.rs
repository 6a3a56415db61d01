//! Takes over the argument that an earlier run found for a sketch.

use kernel::{Constructor, Method, Result};
use syntax::{Plan, Rank, Sketch};

use crate::base::transfer::{Places, Transfer};
use crate::knowledge::arguments::add_argument;
use crate::knowledge::{Candidate, Knowledge, Workspace};
use crate::premises::hints::hints_mut;
use crate::synthesis::components::components;

/// Whether the previous certificate has an argument of this name.
pub(super) fn is_possible(knowledge: &Knowledge, name: &str) -> bool {
    let mut earlier =
        knowledge.options.previous.iter().flat_map(|previous| &previous.certificate().proof.arguments);
    earlier.any(|argument| argument.property.name == name)
}

/// The candidate with the earlier argument of the same name, if that agrees with all that the sketch says, and with the
/// invariants that search made. Nothing here checks that they still hold.
pub(super) fn recall(
    workspace: &mut Workspace,
    base: &Candidate,
    sketch: &Sketch,
) -> Result<Option<Candidate>> {
    let Some(method) = earlier_method(workspace, sketch) else { return Ok(None) };
    let mut candidate = base.variant();
    workspace.recall_invariants(&mut candidate);
    add_argument(&mut workspace.terms, workspace.model, &mut candidate.proof, sketch, method)?;
    workspace.recall_phases(&mut candidate);
    workspace.adopt_previous(&mut candidate);
    Ok(workspace.premises(&candidate).is_ok().then_some(candidate))
}

fn earlier_method(workspace: &mut Workspace, sketch: &Sketch) -> Option<Method> {
    let previous = workspace.ledger.options.previous.as_ref()?;
    let earlier = &previous.certificate().proof.arguments;
    let twin = earlier.iter().find(|twin| twin.property.name == sketch.property.name)?;
    let mut method = twin.method.clone();
    // A proof in phases has its `pending` formulas in the first.
    let mut with_pending =
        twin.phase.after.first().map_or(twin, |&first| &earlier[first as usize]).method.clone();
    if let Method::Ranked { ranking, .. } = &mut method {
        ranking.iter_mut().filter_map(hints_mut).for_each(Vec::clear);
    }
    let places = method.places().into_iter().chain(with_pending.places());
    Transfer::new(previous.terms(), &workspace.terms).all(&mut workspace.terms, places)?;
    let (
        Plan::Ranked { pending: written, helpful: fixed, rank },
        Method::Ranked { pending, helpful, ranking },
    ) = (&sketch.plan, &method)
    else {
        return None;
    };
    let is_handed_on =
        matches!(&with_pending, Method::Ranked { pending, .. } if pending.starts_with(written));
    let agrees = (pending.starts_with(written) || is_handed_on)
        && fixed.as_ref().is_none_or(|fixed| fixed == helpful)
        && fits(&components(rank.clone()), &components(Rank::from_flat(ranking)));
    agrees.then_some(method)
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
