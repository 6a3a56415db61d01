//! Looks for a run to a state by taking many random ones. That reaches deeper than unrolling does.

use kernel::{Result, Term, Terms};

use super::claim::Claim;
use crate::base::control::Deadline;
use crate::base::trace::{Binding, Move, State, Trace};
use crate::finite::{
    Crowd, Dynamics, Evaluator, Finder, Mask, Scene, Swarm, Watch, Wiring, Word, World, scenes, sorts_of,
    tuples,
};

/// The sweeps of the runs, in turn.
const LENGTHS: [usize; 4] = [12, 24, 48, 160];

pub(crate) struct Quest {
    /// Over the property's parameters.
    target: Term,
    /// If there is one, the target counts only during the wait.
    watch: Option<Watch>,
    guards: Vec<Term>,
}

struct Herd {
    scene: Scene,
    swarm: Swarm,
    target: Wiring,
}

impl Quest {
    pub fn new(terms: &mut Terms, dynamics: &Dynamics, target: Term, watch: Option<Watch>) -> Result<Quest> {
        Ok(Quest { target, watch, guards: dynamics.guards(terms)? })
    }

    /// A run that has no state twice. `also` are sizes to try before the usual ones.
    pub fn pursue(
        &self,
        claim: &Claim,
        also: Option<&[u32]>,
        (seed, work): (u64, u64),
        deadline: &Deadline,
    ) -> Option<Trace> {
        let (Claim { terms, dynamics, property }, params) = (claim, sorts_of(&claim.property.params));
        let mut all = scenes(terms, dynamics, &params, &claim.formulas(&[self.target]), deadline);
        all.retain(|scene| Some(&scene.sizes[..]) != also);
        all.splice(..0, also.and_then(|sizes| Scene::new(terms, dynamics, &params, sizes, deadline)));
        let (mut herds, mut scenes): (Vec<Herd>, _) = (Vec::new(), all.into_iter());
        for (round, sweeps) in LENGTHS.into_iter().cycle().enumerate() {
            let is_spent = herds.iter().map(|herd| herd.swarm.work()).sum::<u64>() > work;
            if deadline.passed() || is_spent && round >= LENGTHS.len() {
                break;
            }
            // Each round brings in a larger instance.
            if let Some(scene) = scenes.next().filter(|_| !is_spent) {
                let mut take = scene.take(Finder::new(terms, &scene.sizes, deadline));
                let bit = take.ground(terms, self.target, 0, &[]);
                let swarm = Swarm::new(terms, (&scene, dynamics), (&self.guards, self.watch), seed, deadline);
                herds.extend(swarm.zip(scene.wiring(terms, take, &[bit])).map(|(swarm, target)| Herd {
                    scene,
                    swarm,
                    target,
                }));
            } else if herds.is_empty() {
                break;
            }
            for herd in herds.iter_mut().take(if is_spent { 1 } else { usize::MAX }) {
                let Some((rows, transitions)) = herd.run(sweeps, self.watch.is_some(), deadline) else {
                    continue;
                };
                let (states, values): (Vec<State>, Vec<Vec<u32>>) =
                    rows.iter().map(|row| herd.scene.state(terms, row)).unzip();
                let bindings = Binding::all(&property.params, &values[0]);
                let sizes = herd.scene.sizes.clone();
                let taken = |(pair, &transition): (&[State], _)| {
                    move_between(claim, &sizes, [&pair[0], &pair[1]], transition..transition + 1)
                };
                let moves = states.windows(2).zip(&transitions).map(taken).collect::<Option<_>>()?;
                return Some(Trace { sizes, bindings, states, moves, loops_to: None });
            }
        }
        None
    }
}

/// A move by one of some transitions that leads from one state to the other.
pub(super) fn move_between(
    claim: &Claim,
    sizes: &[u32],
    [now, next]: [&State; 2],
    mut transitions: std::ops::Range<usize>,
) -> Option<Move> {
    let mut evaluator = Evaluator::exact(claim.terms);
    transitions.find_map(|transition| {
        let (formula, sorts) = &claim.dynamics.steps[transition];
        let fits = |args: &Vec<u32>| {
            let params = &(0..).zip(args.iter().copied()).collect();
            evaluator.holds(claim.terms, *formula, World { sizes, now, next, params })
        };
        Some(Move { transition: transition as u32, args: tuples(sizes, sorts).find(fits)? })
    })
}

impl Herd {
    /// The rows and transitions of a lane that reaches the target. Only a second, identical run records them.
    fn run(
        &mut self,
        sweeps: usize,
        while_waiting: bool,
        deadline: &Deadline,
    ) -> Option<(Vec<Vec<bool>>, Vec<usize>)> {
        let Herd { swarm, target, .. } = self;
        let (start, seed, mut slots) = (swarm.initial()?, swarm.seed(), Vec::new());
        let mut hits = |crowd: &Crowd| {
            target.run(&crowd.row, &mut slots)[0] & if while_waiting { crowd.waiting } else { Mask::ALL }
        };
        let mut go = |visit: &mut dyn FnMut(usize, &Crowd) -> bool| {
            let mut crowd = start.clone();
            swarm.start(&mut crowd, seed);
            let mut goes_on = visit(0, &crowd);
            for _ in 0..sweeps {
                for transition in swarm.shuffled() {
                    if goes_on && !deadline.passed() {
                        swarm.step(&mut crowd, transition, Mask::ALL);
                        goes_on = visit(transition, &crowd);
                    }
                }
            }
        };
        let mut found = None;
        go(&mut |_, crowd| {
            found = hits(crowd).first();
            found.is_none()
        });
        let (lane, mut path, mut is_reached) = (found?, Vec::<(Vec<bool>, bool, usize)>::new(), false);
        go(&mut |transition, crowd| {
            let (row, waits) = (crowd.lane(lane), crowd.waiting.has(lane));
            match path.iter().position(|earlier| (&earlier.0, earlier.1) == (&row, waits)) {
                Some(earlier) => path.truncate(earlier + 1),
                None => path.push((row, waits, transition)),
            }
            is_reached = hits(crowd).has(lane);
            !is_reached
        });
        let transitions = path.iter().skip(1).map(|&(.., transition)| transition).collect();
        is_reached.then(|| (path.into_iter().map(|(row, ..)| row).collect(), transitions))
    }
}
