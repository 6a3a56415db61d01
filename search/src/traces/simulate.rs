//! One run of a small instance: a random one, or a shortest one to a formula.

use std::time::Duration;

use kernel::{Formula, Sort, Statement, Symbol, Term};
use syntax::Model;

use super::claim::{Claim, unconditional};
use super::deadlock::{enabled, ends_with};
use super::path::Path;
use super::reach::{Reach, shortest};
use super::vacuity;
use crate::base::claims::ClaimId;
use crate::base::control::Deadline;
use crate::base::trace::Trace;
use crate::base::work::MILLISECOND;
use crate::base::{has_numbers, tuning};
use crate::instance::{
    Answer, Domains, Dynamics, Evaluator, Finder, Params, Random, SatSimulator, StepPolicy, World, count,
    uniform_sizes,
};

/// The work for finding out whether the system can start at some sizes.
const START_WORK: u64 = 100 * MILLISECOND;
/// The largest size at which a run to a goal is usually sought.
const LARGEST_REACHED: u32 = 4;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// The most steps.
    pub steps: usize,
    /// The sorts that are not listed get small sizes at which the system can start.
    pub sizes: Vec<(Sort, u32)>,
    pub seed: u64,
    /// A closed one-state formula. With one, the run is a shortest one to it.
    pub goal: Option<Term>,
    pub timeout: Duration,
}

impl Default for Simulation {
    fn default() -> Simulation {
        Simulation { steps: 20, sizes: Vec::new(), seed: 0, goal: None, timeout: Duration::from_secs(600) }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Simulated {
    /// It has all its steps, or reaches the goal.
    Ran(Trace),
    /// Its next step needs a larger number than its instance has.
    AtEdge(Trace),
    /// No transition can be taken in its last state.
    Stuck(Trace),
    /// Its last state or step breaks the claim.
    Breaks(ClaimId, Trace),
    /// On the instances tried, no run of that many steps reaches the goal.
    Unreached,
    /// There is no initial state: at the given sizes, or at all.
    NoStart,
    /// None of the instances tried has an initial state, but a larger or an infinite one may.
    NoSmallStart,
    TimedOut,
    /// The formulas need more than `limit` ground terms at these sizes. The symbol with the most cells, and how many.
    TooLarge {
        limit: usize,
        widest: Option<(Symbol, usize)>,
    },
    /// The solver gave no answer, within time and size.
    Undecided,
}

pub fn simulate(model: &Model, simulation: &Simulation) -> kernel::Result<Simulated> {
    let terms = &mut model.terms.clone();
    let deadline = &Deadline::after(simulation.timeout);
    // The kernel refuses a statement that claims nothing.
    let claim = vec![Formula { name: None, term: terms.and([])? }];
    let statement = Statement { safety: claim, ..model.statement.clone() };
    let dynamics = &Dynamics::new(terms, &statement)?.sized(terms, &simulation.sizes);
    let property = &unconditional(terms)?;
    let enabled = if has_numbers(terms) { enabled(terms, &statement)? } else { terms.or([])? };
    let claim = &Claim { terms, dynamics, property };
    let sizing = claim.sizing(&[]);
    let is_sized =
        sizing.open_sorts().iter().all(|sort| simulation.sizes.iter().any(|(sized, _)| sized == sort));
    let mut answers = Vec::new();
    let mut setback = Simulated::Undecided;
    let starts = |sizes: &Vec<u32>| {
        let mut finder = Path::new(claim, sizes, deadline).finder;
        // Sizes that the user has set are worth all the time.
        if !is_sized {
            finder.allowance = finder.work() + START_WORK;
        }
        answers.push(finder.solve(&[]));
        setback = given_up(model, sizes, finder.is_exhausted(), deadline);
        answers.last() == Some(&Answer::Found)
    };
    let Some(sizes) = sizing.for_showing().map(Domains::into_sizes).find(starts) else {
        return Ok(
            if is_sized && !answers.contains(&Answer::Unknown)
                || vacuity::has_no_state(terms, dynamics, deadline)
            {
                Simulated::NoStart
            } else if is_sized || deadline.passed() {
                setback
            } else {
                Simulated::NoSmallStart
            },
        );
    };
    let Some(goal) = simulation.goal else {
        return Ok(match random_run(model, claim, &sizes, simulation, deadline) {
            Simulated::Stuck(run) if !ends_with(terms, &run, enabled) => {
                Simulated::Stuck(run.over(&statement))
            }
            Simulated::Stuck(run) | Simulated::AtEdge(run) => Simulated::AtEdge(run.over(&statement)),
            Simulated::Ran(run) => Simulated::Ran(run.over(&statement)),
            Simulated::Breaks(id, run) => Simulated::Breaks(id, run.over(&statement)),
            other => other,
        });
    };
    // Where the system can start only at larger sizes, the run is sought at those.
    let mut dynamics = dynamics.clone();
    if sizes.iter().zip(uniform_sizes(terms, LARGEST_REACHED)).any(|(&size, usual)| size > usual)
        && !has_numbers(terms)
    {
        dynamics = dynamics.sized(terms, &(0..).map(Sort).zip(sizes).collect::<Vec<_>>());
    }
    let claim = &Claim { terms, dynamics: &dynamics, property };
    let reach =
        Reach { largest: &[1, 2, 3, LARGEST_REACHED], steps: simulation.steps, work: u64::MAX, tidy: true };
    let mut reached = shortest(claim, &[(goal, false)], reach, deadline);
    let otherwise =
        if reached.searched.is_some() { Simulated::Unreached } else { given_up(model, &[], false, deadline) };
    Ok(reached.runs.remove(0).map_or(otherwise, |run| Simulated::Ran(run.over(&statement))))
}

/// Why a solver at these sizes had no answer.
fn given_up(model: &Model, sizes: &[u32], is_exhausted: bool, deadline: &Deadline) -> Simulated {
    if deadline.passed() {
        return Simulated::TimedOut;
    }
    if !is_exhausted {
        return Simulated::Undecided;
    }
    let symbols = (0..).map(Symbol).zip(&model.statement.symbols);
    let widest =
        symbols.map(|(symbol, decl)| (symbol, count(sizes, &decl.args))).max_by_key(|&(_, cells)| cells);
    Simulated::TooLarge { limit: tuning().ground_terms.limit, widest }
}

fn random_run(
    model: &Model,
    claim: &Claim,
    sizes: &[u32],
    simulation: &Simulation,
    deadline: &Deadline,
) -> Simulated {
    let Claim { terms, dynamics, .. } = claim;
    let mut random = Random::new(simulation.seed);
    let mut start = Finder::randomised(terms, sizes, random.next(), deadline);
    dynamics.admit_first(&mut start, terms);
    start.assert(terms, dynamics.init);
    if start.sample(&[], &mut random) != Answer::Found {
        return given_up(model, sizes, start.is_exhausted(), deadline);
    }
    let states = vec![start.state(0)];
    let mut run = Trace {
        sizes: sizes.to_vec(),
        bindings: Vec::new(),
        states,
        moves: Vec::new(),
        loops_to: None,
        shifts: Vec::new(),
    };
    if !claim.is_run(&run) {
        return Simulated::Undecided;
    }
    let finder = Finder::randomised(terms, sizes, random.next(), deadline);
    let mut simulator = SatSimulator::new(terms, dynamics, &[], finder, random);
    let policy = StepPolicy { has_even_arguments: true, ..StepPolicy::default() };
    let mut evaluator = Evaluator::exact(terms);
    loop {
        let last = run.moves.len();
        let mut broken = |formulas: &[Formula], from: usize| {
            let world =
                World { sizes, now: &run.states[from], next: &run.states[last], params: &Params::new() };
            formulas.iter().position(|claim| !evaluator.holds(terms, claim.term, world)).map(|at| at as u32)
        };
        let unsafe_state = broken(&model.statement.safety, last).map(ClaimId::Safety);
        if let Some(id) = unsafe_state
            .or_else(|| broken(&model.statement.always, last.checked_sub(1)?).map(ClaimId::Always))
        {
            return Simulated::Breaks(id, run);
        }
        if last == simulation.steps {
            return Simulated::Ran(run);
        }
        let mut further = simulator.run(terms, &run.states[last], 1, policy);
        let Some((taken, next)) = further.steps.pop() else {
            return if further.end == Answer::Impossible {
                Simulated::Stuck(run)
            } else {
                given_up(model, sizes, simulator.is_exhausted(), deadline)
            };
        };
        let params = &(0..).zip(taken.args.iter().copied()).collect();
        let world = World { sizes, now: &run.states[last], next: &next, params };
        if !evaluator.holds(terms, dynamics.steps[taken.transition as usize].0, world) {
            return Simulated::AtEdge(run);
        }
        run.push(taken, next);
    }
}
