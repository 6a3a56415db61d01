//! Finds the sampled steps that keep each assumption from being helpful in a state.
//!
//! An assumption can help only at a tuple at which it calls for a change, if there is any such. What stands in the way
//! there is a step that answers that call without reducing the rank, from a point that no conjunction tells from the
//! state's. So steps are sorted by the number of atoms in which their points differ from that.

use kernel::Result;
use syntax::Rank;

use crate::base::{tuning, work};
use crate::instance::{Lanes, World, ones};
use crate::synthesis::components::Blockade;
use crate::synthesis::samples::{SampledStep, Wait};
use crate::synthesis::vocabulary::Point;
use crate::synthesis::waiting::context::Context;

/// `None` if no sampled step is to blame.
pub fn blockade(
    context: &mut Context,
    wait: &Wait,
    ranks: &[Rank],
    state: usize,
) -> Result<Option<Blockade>> {
    let Context { terms, samples, vocabulary, deadline, .. } = context;
    let mut unreduced = samples.unreduced(terms, ranks).0;
    unreduced.retain(|step| step.before != step.after);
    let stuck = samples.situation(state);
    let mut demands = Vec::new();
    for assumption in &wait.assumptions {
        let scope = vocabulary.scope(terms, &assumption.sorts)?;
        let mut met = Lanes::new(terms, [assumption.met], wait.params.len(), &assumption.sorts);
        let all = vocabulary[scope].row(samples, state).all;
        let calling = all & !met.masks(stuck.world())[0];
        demands.push((scope, met, all, calling));
    }
    let is_called_for = demands.iter().any(|&(.., calling)| calling != 0);
    let mut nearest = Vec::new();
    let mut by_distance = Vec::new();
    for (scope, mut met, all, calling) in demands {
        let tuples = if is_called_for { calling } else { all };
        if tuples == 0 || deadline.passed() {
            continue;
        }
        let mut answers = Vec::new();
        for &step in &unreduced {
            let before = samples.situation(step.before);
            let after = samples.situation(step.after);
            let mut answered = met.masks(World { next: &after.state, ..before.world() })[0];
            if is_called_for {
                answered |= met.masks(after.world())[0];
                answered &= !met.masks(before.world())[0];
            }
            let points = vocabulary[scope].points(samples, step.before);
            answers.extend(ones(answered).filter_map(|tuple| Some((*points.get(tuple)?, step))));
        }
        let targets = vocabulary[scope].points(samples, state);
        for target in ones(tuples).map(|tuple| &targets[tuple]) {
            work::spend(answers.len() as u64 / 4);
            let rated: Vec<(u32, SampledStep)> =
                answers.iter().map(|(point, step)| (distance(point, target), *step)).collect();
            nearest.extend(rated.iter().min_by_key(|(distance, _)| distance).map(|&(_, step)| step));
            by_distance.extend(rated);
        }
    }
    if nearest.is_empty() {
        return Ok(None);
    }
    by_distance.sort_by_key(|&(distance, _)| distance);
    let mut nearby = nearest.clone();
    for (_, step) in by_distance {
        if nearby.len() >= tuning().blockade_steps {
            break;
        }
        if !nearby.contains(&step) {
            nearby.push(step);
        }
    }
    Ok(Some(Blockade { state, nearest, nearby }))
}

fn distance(one: &Point, other: &Point) -> u32 {
    one.iter().zip(other).map(|(one, other)| (one ^ other).count_ones()).sum()
}
