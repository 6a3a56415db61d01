//! Looks for a run to a state by taking many random ones. That reaches deeper than unrolling does.

use kernel::{Result, Term, Terms};

use super::claim::Claim;
use crate::base::control::Deadline;
use crate::base::trace::{Binding, Move, State, Trace};
use crate::instance::{
    Batch, BitSimulator, Dynamics, Encoding, Evaluator, Finder, Mask, Watch, Wiring, Word, World, sorts_of,
    tuples,
};

/// The sweeps of the runs, in turn.
const LENGTHS: [usize; 4] = [12, 24, 48, 160];

pub(crate) struct RandomSearch {
    /// Over the property's parameters.
    target: Term,
    /// If there is one, the target counts only during the wait.
    watch: Option<Watch>,
    guards: Vec<Term>,
}

struct Runner {
    encoding: Encoding,
    simulator: BitSimulator,
    target: Wiring,
}

impl RandomSearch {
    pub fn new(
        terms: &mut Terms,
        dynamics: &Dynamics,
        target: Term,
        watch: Option<Watch>,
    ) -> Result<RandomSearch> {
        Ok(RandomSearch { target, watch, guards: dynamics.guards(terms)? })
    }

    /// A run that has no state twice. `also` are sizes to try before the usual ones.
    pub fn find(
        &self,
        claim: &Claim,
        also: Option<&[u32]>,
        (seed, work): (u64, u64),
        deadline: &Deadline,
    ) -> Option<Trace> {
        let Claim { terms, dynamics, property } = claim;
        let params = sorts_of(&claim.property.params);
        let mut all =
            Encoding::for_long_runs(terms, dynamics, &params, &claim.formulas(&[self.target]), deadline);
        all.retain(|encoding| Some(encoding.sizes()) != also);
        all.splice(..0, also.and_then(|sizes| Encoding::new(terms, dynamics, &params, sizes, deadline)));
        let mut runners: Vec<Runner> = Vec::new();
        let mut encodings = all.into_iter();
        for (round, sweeps) in LENGTHS.into_iter().cycle().enumerate() {
            let is_spent = runners.iter().map(|runner| runner.simulator.work()).sum::<u64>() > work;
            if deadline.passed() || is_spent && round >= LENGTHS.len() {
                break;
            }
            // Each round brings in a larger instance.
            if !is_spent && let Some(encoding) = encodings.next() {
                let mut state_solver = encoding.solver(Finder::new(terms, encoding.sizes(), deadline));
                let bit = state_solver.ground(terms, self.target, 0, &[]);
                let simulator = BitSimulator::new(
                    terms,
                    (&encoding, dynamics),
                    (&self.guards, self.watch),
                    seed,
                    deadline,
                );
                runners.extend(
                    simulator
                        .zip(encoding.wiring(terms, state_solver, &[bit]))
                        .map(|(simulator, target)| Runner { encoding, simulator, target }),
                );
            } else if runners.is_empty() {
                break;
            }
            let running = if is_spent { 1 } else { runners.len() };
            for runner in runners.iter_mut().take(running) {
                let Some((rows, transitions)) = runner.run(sweeps, self.watch.is_some(), deadline) else {
                    continue;
                };
                let (states, values): (Vec<State>, Vec<Vec<u32>>) =
                    rows.iter().map(|row| runner.encoding.state(terms, row)).unzip();
                let bindings = Binding::all(&property.params, &values[0]);
                let sizes = runner.encoding.sizes().to_vec();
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

impl Runner {
    /// The rows and transitions of a lane that reaches the target. Only a second, identical run records them.
    fn run(
        &mut self,
        sweeps: usize,
        while_waiting: bool,
        deadline: &Deadline,
    ) -> Option<(Vec<Vec<bool>>, Vec<usize>)> {
        let Runner { simulator, target, .. } = self;
        let start = simulator.initial()?;
        let seed = simulator.seed();
        let mut slots = Vec::new();
        let mut hits = |batch: &Batch| {
            target.run(&batch.row, &mut slots)[0] & if while_waiting { batch.waiting } else { Mask::ALL }
        };
        let mut go = |visit: &mut dyn FnMut(usize, &Batch) -> bool| {
            let mut batch = start.clone();
            simulator.start(&mut batch, seed);
            let mut goes_on = visit(0, &batch);
            for _ in 0..sweeps {
                for transition in simulator.shuffled() {
                    if goes_on && !deadline.passed() {
                        simulator.step(&mut batch, transition, Mask::ALL);
                        goes_on = visit(transition, &batch);
                    }
                }
            }
        };
        let mut found = None;
        go(&mut |_, batch| {
            found = hits(batch).first();
            found.is_none()
        });
        let lane = found?;
        let mut path = Vec::<(Vec<bool>, bool, usize)>::new();
        let mut is_reached = false;
        go(&mut |transition, batch| {
            let row = batch.lane(lane);
            let waits = batch.waiting.has(lane);
            match path.iter().position(|earlier| (&earlier.0, earlier.1) == (&row, waits)) {
                Some(earlier) => path.truncate(earlier + 1),
                None => path.push((row, waits, transition)),
            }
            is_reached = hits(batch).has(lane);
            !is_reached
        });
        let transitions = path.iter().skip(1).map(|&(.., transition)| transition).collect();
        is_reached.then(|| (path.into_iter().map(|(row, ..)| row).collect(), transitions))
    }
}
