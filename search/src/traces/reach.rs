//! Shortest runs to given states or steps, by bounded model checking of small instances.

use kernel::Term;

use super::claim::Claim;
use super::path::Path;
use crate::base::control::Deadline;
use crate::base::trace::Trace;
use crate::instance::{Answer, Bit, Evaluator, Params, World};

#[derive(Clone, Copy)]
pub(crate) struct Reach<'a> {
    /// The sizes of the largest sort to try.
    pub largest: &'a [u32],
    /// How far to go on since the last target was reached.
    pub steps: usize,
    /// For each instance.
    pub work: u64,
    /// Whether the runs are for a reader, and so have as few true tuples as can be.
    pub tidy: bool,
}

pub(crate) struct Reached {
    /// By target.
    pub runs: Vec<Option<Trace>>,
    /// The length up to which no instance has a run to the other targets; `None` if the work ran out first.
    pub searched: Option<usize>,
}

/// A closed formula, and whether it is wanted of a run's last step rather than of its last state.
pub(crate) type Target = (Term, bool);

/// All instances grow together, so none has a shorter run.
pub(crate) fn shortest(claim: &Claim, targets: &[Target], reach: Reach, deadline: &Deadline) -> Reached {
    let wanted: Vec<Term> = targets.iter().map(|&(formula, _)| formula).collect();
    let mut paths = instances(claim, &wanted, reach, deadline);
    let mut runs = vec![None; targets.len()];
    let mut length = 0;
    let mut limit = reach.steps;
    let mut is_complete = !paths.is_empty();
    while runs.contains(&None) && !paths.is_empty() {
        let open = runs.iter().filter(|run| run.is_none()).count();
        paths.retain_mut(|path| {
            let is_exhausted = visit(claim, path, length, targets, &mut runs, reach) == Answer::Unknown;
            is_complete &= !is_exhausted;
            !is_exhausted
        });
        if runs.iter().filter(|run| run.is_none()).count() < open {
            limit = length + reach.steps;
        }
        if length == limit {
            break;
        }
        length += 1;
        paths.iter_mut().for_each(Path::extend);
    }
    Reached { runs, searched: is_complete.then_some(length) }
}

/// A path in each of a few instances on which the system starts.
fn instances<'a>(claim: &'a Claim<'a>, wanted: &[Term], reach: Reach, deadline: &Deadline) -> Vec<Path<'a>> {
    claim.sizing(wanted).for_unrolling(reach.largest, |sizes| {
        let mut path = Path::new(claim, sizes, deadline);
        path.finder.allowance = reach.work;
        if path.finder.solve(&[]) == Answer::Found { Some(path) } else { None }
    })
}

/// Finds runs of exactly this length for as many open targets as have one.
fn visit(
    claim: &Claim,
    path: &mut Path,
    length: usize,
    targets: &[Target],
    runs: &mut [Option<Trace>],
    reach: Reach,
) -> Answer {
    let open = (0..targets.len()).filter(|&number| runs[number].is_none());
    let mut open: Vec<(usize, usize, Bit)> = open
        .filter_map(|number| {
            let time = length.checked_sub(targets[number].1.into())?;
            Some((number, time, path.finder.ground(claim.terms, targets[number].0, time, &[])))
        })
        .collect();
    let mut evaluator = Evaluator::exact(claim.terms);
    while !open.is_empty() {
        let some = path.finder.or(open.iter().map(|&(.., bit)| bit).collect());
        path.finder.conflicts = u64::MAX;
        match path.finder.solve(&[some]) {
            Answer::Found if reach.tidy => path.finder.minimise(&[some]),
            Answer::Found => {}
            answer => return answer,
        }
        let run = path.read();
        let before = open.len();
        open.retain(|&(number, time, _)| {
            let now = &run.states[time];
            let next = &run.states[length];
            let world = World { sizes: &run.sizes, now, next, params: &Params::new() };
            let is_reached = evaluator.holds(claim.terms, targets[number].0, world) && claim.is_run(&run);
            runs[number] = is_reached.then(|| run.clone());
            !is_reached
        });
        if open.len() == before {
            return Answer::Unknown;
        }
    }
    Answer::Found
}
