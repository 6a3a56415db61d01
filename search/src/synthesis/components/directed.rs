//! Seeks a component for a state in which nothing is helpful, together with a helpful set that has that state.
//!
//! The component must reduce one of the steps that keep each assumption from being helpful there, and a good share of
//! those like them. It need be conserved only in the state's *case*: where some literals hold that no unreduced step
//! makes true. Of such components, the first is taken with which a conjunction is helpful in the state.

use kernel::{Result, Term};
use syntax::Rank;

use super::component_search::{ComponentSearch, Gap, Offer};
use super::tree::bin;
use super::{Suffices, component};
use crate::base::options::schedules::Tier;
use crate::base::{tuning, work};
use crate::synthesis::samples::SampledStep;
use crate::synthesis::vocabulary::ScopeLiteral;

/// Why nothing is helpful in a state: these steps meet an assumption there, or in states like it, and reduce nothing.
pub struct Blockade {
    pub state: usize,
    /// For each tuple at which an assumption might help, the step that is most like one from the state.
    pub nearest: Vec<SampledStep>,
    /// Those and the next nearest.
    pub nearby: Vec<SampledStep>,
}

/// A component to follow the `earlier` ones. `has_helpful_set` says whether some ranks leave a conjunction that is helpful
/// in the blockade's state.
pub fn directed(
    search: &mut ComponentSearch,
    earlier: &[Rank],
    blockade: &Blockade,
    tiers: &[&Tier],
    has_helpful_set: &mut Suffices,
) -> Result<Option<Offer>> {
    let unreduced = search.context.samples.unreduced(search.context.terms, earlier).0;
    let case = case_of(search, earlier, &unreduced, blockade.state)?;
    let mut steps = Vec::new();
    for &step in &unreduced {
        if case
            .iter()
            .all(|&literal| search.context.samples.holds(search.context.terms, literal, step.before))
        {
            steps.push((step, blockade.nearby.contains(&step)));
        }
    }
    let wanted = steps.iter().filter(|(_, is_wanted)| *is_wanted).count();
    let mut gap = Gap { earlier, steps, floor: wanted.div_ceil(tuning().blockade_share).max(1) };
    search.required.clone_from(&blockade.nearest);
    let mut best = None;
    let mut further_tiers = 0;
    for (number, tier) in tiers.iter().enumerate() {
        if gap.floor > wanted
            || further_tiers > tuning().blockade_lookahead
            || search.context.deadline.passed()
        {
            break;
        }
        search.case.clone_from(&case);
        if let Some(mut offer) = component(search, &gap, tier, number == 0)? {
            gap.floor = offer.to_beat();
            offer.rank = in_widest_case(search, earlier, &unreduced, offer.rank)?;
            let ranks = [earlier, std::slice::from_ref(&offer.rank)].concat();
            if has_helpful_set(search.context, &ranks)? {
                return Ok(Some(offer));
            }
            best = Some(offer);
        }
        further_tiers += usize::from(best.is_some());
    }
    Ok(best)
}

/// The plain literals that hold in the state, that fail before some unreduced step, and that no such step makes true.
fn case_of(
    search: &mut ComponentSearch,
    earlier: &[Rank],
    unreduced: &[SampledStep],
    state: usize,
) -> Result<Vec<Term>> {
    let id = search.context.vocabulary.scope(search.context.terms, &[])?;
    let atoms = search.context.vocabulary[id].atoms();
    let plain = atoms.iter().take_while(|atom| atom.cost <= tuning().case_atom_cost).count();
    let mut case = Vec::new();
    for atom in 0..plain {
        let context = &mut *search.context;
        let scope = &mut context.vocabulary[id];
        let positive = scope.row(&context.samples, state).masks[atom] != 0;
        let literal = ScopeLiteral { atom, positive };
        let mut holds = |situation| scope.row(&context.samples, situation).mask(literal) != 0;
        work::spend(unreduced.len() as u64 / 4);
        let outside: Vec<&SampledStep> = unreduced.iter().filter(|step| !holds(step.before)).collect();
        if outside.is_empty() || outside.iter().any(|step| holds(step.after)) {
            continue;
        }
        if !tuning().case_literals.has_room(case.len()) || context.deadline.passed() {
            break;
        }
        let formula = scope.formula(context.terms, literal)?;
        if search.grows(earlier, &bin(formula))?.is_none() {
            case.push(formula);
        }
    }
    Ok(case)
}

/// The rank, kept to as few literals of the search's case as it needs.
fn in_widest_case(
    search: &mut ComponentSearch,
    earlier: &[Rank],
    unreduced: &[SampledStep],
    rank: Rank,
) -> Result<Rank> {
    let guarded = |search: &mut ComponentSearch, literals: &[Term]| match literals {
        [] => Ok(rank.clone()),
        &[literal] => rank.clone().within(search.context.terms, literal),
        _ => {
            let case = search.context.terms.and(literals.to_vec())?;
            rank.clone().within(search.context.terms, case)
        }
    };
    let mut literals = std::mem::take(&mut search.case);
    for place in (0..literals.len()).rev() {
        let literal = literals.remove(place);
        let wider = guarded(search, &literals)?;
        let changes = search.context.samples.changes(search.context.terms, &wider, unreduced);
        if changes.iter().any(|change| !change.conserved) || search.grows(earlier, &wider)?.is_some() {
            literals.insert(place, literal);
        }
    }
    guarded(search, &literals)
}
