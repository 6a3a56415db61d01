//! Looks for a reachable state of a small instance that waits for the goal and has no successor.
//!
//! Bounded model checking finds states in which no guard holds. Random walks find deeper ones.

use kernel::{Property, Statement, Term, Terms};
use syntax::Model;

use super::claim::Claim;
use super::path::Path;
use crate::base::control::{Deadline, Options};
use crate::base::trace::Trace;
use crate::finite::{Answer, Dynamics, Evaluator, Finder, Junction, Params, Random, World, sorts_of};

const LARGEST: u32 = 3;
const STEPS: usize = 10;
const WORK: u64 = 20_000;
const WALKS: usize = 2;
const WALK: usize = 24;

/// A path to a deadlock before the goal of a claim of the statement. `None` shows nothing.
pub(crate) fn find(
    model: &Model,
    property: &Property,
    options: &Options,
    deadline: &Deadline,
) -> Option<Trace> {
    if !model.statement.properties.contains(property) {
        return None;
    }
    let mut terms = model.terms.clone();
    let dynamics = Dynamics::new(&mut terms, &model.statement).ok()?.sized(&terms, &options.sizes);
    let enabled = enabled(&mut terms, &model.statement).ok()?;
    let claim = Claim { terms: &terms, dynamics: &dynamics, property };
    let instances = (1..=LARGEST).flat_map(|largest| claim.sizes(largest, &[])).take(12);
    instances.take_while(|_| !deadline.passed()).find_map(|sizes| {
        let mut walker = Walker::new(&claim, &sizes, deadline);
        let found =
            unguarded(&claim, &sizes, enabled, deadline).or_else(|| walker.stumble(&sizes, deadline))?;
        let is_stuck = walker.step(&found) == Answer::Impossible && !ends_with(&terms, &found, enabled);
        (is_stuck && claim.confirm(&found).is_some()).then(|| found.over(&model.statement))
    })
}

/// A formula under which some transition can be taken.
pub(super) fn enabled(terms: &mut Terms, statement: &Statement) -> kernel::Result<Term> {
    let mut guards = Vec::new();
    for (number, transition) in (0..).zip(&statement.transitions) {
        for successor in syntax::successors(terms, statement, number).unwrap_or_default() {
            let scope = terms.params(0, &sorts_of(&[&transition.params[..], &successor.choices].concat()))?;
            guards.push(terms.exists(&scope, successor.guard)?);
        }
    }
    terms.or(guards)
}

/// Whether a formula holds in the last state. If `enabled` does, only the end of a window stops the path.
pub(super) fn ends_with(terms: &Terms, path: &Trace, formula: Term) -> bool {
    let last = &path.states[path.states.len() - 1];
    let world = World { sizes: &path.sizes, now: last, next: last, params: &Params::new() };
    Evaluator::exact(terms).holds(terms, formula, world)
}

/// A shortest path to a waiting state in which `enabled` fails.
fn unguarded(claim: &Claim, sizes: &[u32], enabled: Term, deadline: &Deadline) -> Option<Trace> {
    let mut path = Path::new(claim, sizes, deadline);
    for time in 0..=STEPS {
        let stuck = !path.finder.ground(claim.terms, enabled, time, &[]);
        let goal = path.finder.and(vec![stuck, path.waiting[time]]);
        match path.solve(goal, WORK) {
            Answer::Found => return Some(path.read()),
            Answer::Impossible => path.extend(),
            Answer::Unknown => break,
        }
    }
    None
}

struct Walker<'a> {
    claim: &'a Claim<'a>,
    finder: Finder,
    junction: Junction,
    random: Random,
}

impl<'a> Walker<'a> {
    fn new(claim: &'a Claim<'a>, sizes: &[u32], deadline: &Deadline) -> Walker<'a> {
        let mut finder = Finder::randomised(claim.terms, sizes, 0, deadline);
        finder.conflicts = 1_000;
        let junction = claim.dynamics.junction(&mut finder, claim.terms, 0);
        Walker { claim, finder, junction, random: Random::new(0) }
    }

    /// Looks for a step from the path's last state.
    fn step(&mut self, path: &Trace) -> Answer {
        self.junction.wander(&mut self.finder, &path.states[path.states.len() - 1], &[], &mut self.random)
    }

    /// Walks at random until stuck, and looks for parameters for which the property then waits.
    fn stumble(&mut self, sizes: &[u32], deadline: &Deadline) -> Option<Trace> {
        let mut start = Path::new(self.claim, sizes, deadline);
        for _ in 0..WALKS {
            if start.finder.sample(&[], &mut self.random) != Answer::Found {
                return None;
            }
            let mut path = start.read();
            let mut answer = self.step(&path);
            while answer == Answer::Found && path.moves.len() < WALK {
                path.moves.push(self.junction.read(&self.finder));
                path.states.push(self.finder.state(1));
                answer = self.step(&path);
            }
            let sorts = sorts_of(&self.claim.property.params);
            for values in
                crate::finite::tuples(sizes, &sorts).take(if answer == Answer::Impossible { 64 } else { 0 })
            {
                path.bindings.iter_mut().zip(values).for_each(|(binding, value)| binding.value = value);
                if self.claim.confirm(&path).is_some() {
                    return Some(path);
                }
            }
        }
        None
    }
}
