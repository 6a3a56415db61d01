//! Drops the clauses that a finished proof does not need.

use kernel::Result;

use super::Invariants;
use crate::base::{tuning, work};
use crate::synthesis::samples::InstanceRange;
use crate::synthesis::waiting::context::Context;

/// Whether some invariants are enough for the rest of a proof.
type Suffice<'a> = dyn Fn(&mut Context, &Invariants) -> Result<bool> + 'a;

/// Drops the clauses that the small instances do not need, or else the usual ones, or else none. With all
/// of them, the invariants must be known to suffice. Returns whether what is left is inductive
/// and enough on the `widest` instances, which it leaves within the sampler's reach.
pub fn minimise(
    context: &mut Context,
    invariants: &mut Invariants,
    widest: InstanceRange,
    suffice: &Suffice,
) -> Result<bool> {
    let stand = |context: &mut Context, invariants: &Invariants| {
        Ok(suffice(context, invariants)? && invariants.are_inductive(context, &invariants.needy)?)
    };
    let all = invariants.clauses.clone();
    for reach in [InstanceRange::Small, InstanceRange::Usual] {
        context.sampler.set_reach(reach);
        drop_clauses(context, invariants, &stand)?;
        context.sampler.set_reach(widest);
        if invariants.are_inductive(context, &invariants.clauses)? && stand(context, invariants)? {
            return Ok(true);
        }
        invariants.clauses = all.clone();
        if !invariants.are_inductive(context, &all)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn drop_clauses(context: &mut Context, invariants: &mut Invariants, stand: &Suffice) -> Result<()> {
    let all = std::mem::take(&mut invariants.clauses);
    if all.is_empty() || stand(context, invariants)? {
        return Ok(());
    }
    invariants.clauses = all;
    // A clause comes before those that it needs, so they are free to go once it has gone.
    let mut index = 0;
    let limit = work::spent() + tuning().dropping_work;
    while index < invariants.clauses.len() && work::spent() < limit {
        let clause = invariants.clauses.remove(index);
        if !(stand(context, invariants)? && invariants.are_inductive(context, &invariants.clauses)?) {
            invariants.clauses.insert(index, clause);
            index += 1;
        }
    }
    Ok(())
}
