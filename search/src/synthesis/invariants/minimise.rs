//! Drops the clauses that a finished proof does not need.

use kernel::Result;

use super::Invariants;
use crate::synthesis::materials::Materials;
use crate::synthesis::samples::Reach;

/// Whether some invariants are enough for the rest of a proof.
type Suffice<'a> = dyn Fn(&mut Materials, &Invariants) -> Result<bool> + 'a;

/// Drops the clauses that the small instances do not need, or else the usual ones, or else none. With all
/// of them, the invariants must be known to suffice. Returns whether what is left is inductive
/// and enough on the large instance, which it leaves within the sampler's reach.
pub fn minimise(materials: &mut Materials, invariants: &mut Invariants, suffice: &Suffice) -> Result<bool> {
    let stand = |materials: &mut Materials, invariants: &Invariants| {
        Ok(suffice(materials, invariants)? && invariants.are_inductive(materials, &invariants.needy)?)
    };
    let all = invariants.clauses.clone();
    for reach in [Reach::Small, Reach::Usual] {
        materials.sampler.set_reach(reach);
        drop_clauses(materials, invariants, &stand)?;
        materials.sampler.set_reach(Reach::Large);
        if invariants.are_inductive(materials, &invariants.clauses)? && stand(materials, invariants)? {
            return Ok(true);
        }
        invariants.clauses = all.clone();
        if !invariants.are_inductive(materials, &all)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn drop_clauses(materials: &mut Materials, invariants: &mut Invariants, stand: &Suffice) -> Result<()> {
    let all = std::mem::take(&mut invariants.clauses);
    if all.is_empty() || stand(materials, invariants)? {
        return Ok(());
    }
    invariants.clauses = all;
    // A clause comes before those that it needs, so they are free to go once it has gone.
    let mut index = 0;
    while index < invariants.clauses.len() {
        let clause = invariants.clauses.remove(index);
        if !(stand(materials, invariants)? && invariants.are_inductive(materials, &invariants.clauses)?) {
            invariants.clauses.insert(index, clause);
            index += 1;
        }
    }
    Ok(())
}
