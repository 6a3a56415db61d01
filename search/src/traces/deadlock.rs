//! Looks for a run of a small instance that stops while a property waits for its goal.
//!
//! Such a run is read as if its last state repeated for ever. Bounded model checking finds short ones, and random
//! runs find deeper ones.

use kernel::{Op, Property, Result, Sort, Statement, Term, Terms};

use super::claim::{Claim, unconditional};
use super::path::Path;
use super::random_search::RandomSearch;
use crate::base::cap::AtMost;
use crate::base::control::Deadline;
use crate::base::trace::{Binding, Trace};
use crate::base::{at_rest, is_temporal, symbols_in};
use crate::base::{is_unbounded, tuning};
use crate::instance::{
    Answer, Domains, Dynamics, Effort, Evaluator, Finder, Params, Random, SatSimulator, StepPolicy, Watch,
    World, cell, smallest_model, sorts_of, tuples,
};

/// The effort for a state of some kind, reachable or not.
pub(super) fn possible_state(largest: u32) -> Effort {
    let tuning = tuning();
    Effort {
        largest,
        conflicts: tuning.possible_state_conflicts,
        work: tuning.possible_state_work,
        minimise: false,
    }
}

pub(crate) struct Stop {
    pub run: Trace,
    /// An ordered sort that need not be finite, if the run would go on with more of its values.
    pub exhausted: Option<Sort>,
}

pub(crate) struct Stops<'a> {
    pub terms: &'a mut Terms,
    pub statement: &'a Statement,
    /// With the temporal symbols that the property uses.
    pub dynamics: &'a Dynamics,
    /// What holds in every reachable state. With `None`, the search is only a quick one.
    pub known: Option<Term>,
    pub deadline: &'a Deadline,
}

impl Stops<'_> {
    /// The property's fairness must hold of the last state's repetition. `None` shows nothing.
    pub fn find(&mut self, property: &Property) -> Result<Option<Stop>> {
        let terms = &mut *self.terms;
        let plain = Dynamics::new(terms, self.statement)?.sized_like(self.dynamics);
        let enabled = enabled(terms, self.statement)?;
        let stuck = terms.not(enabled)?;
        let rests = rests(terms, self.dynamics, property)?;
        let waits = terms.not(property.eventually)?;
        let last = terms.and([stuck, rests])?;
        let possible = self.known.and_then(|known| {
            let formulas = [&self.dynamics.axioms[..], &[known, last, waits]].concat();
            smallest_model(terms, &formulas, possible_state(tuning().stopping_state_size), self.deadline)
        });
        // A random run has no temporal symbols, so with those it is judged only once it has stopped.
        let trigger = property.whenever.unwrap_or(self.dynamics.init);
        let random_search = if is_temporal(terms, trigger) || is_temporal(terms, waits) {
            RandomSearch::new(terms, &plain, stuck, None)?
        } else {
            let watch = Watch { begins: terms.and([trigger, waits])?, lasts: terms.prime(waits)? };
            RandomSearch::new(terms, &plain, stuck, Some(watch))?
        };
        let any_run = Property { params: property.params.clone(), ..unconditional(terms)? };
        let mut search = DeadlockSearch {
            claim: Claim { terms, dynamics: self.dynamics, property },
            plain: Claim { terms, dynamics: &plain, property: &any_run },
            statement: self.statement,
            last,
            deadline: self.deadline,
            exhausting: None,
        };
        let mut run = search.quickly();
        if let (None, Some(possible)) = (&run, possible) {
            run = search.thoroughly(&random_search, possible.sizes);
        }
        Ok(run.map(|run| Stop { run, exhausted: None }).or(search.exhausting))
    }
}

/// A formula under which some transition can be taken.
pub(crate) fn enabled(terms: &mut Terms, statement: &Statement) -> Result<Term> {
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
    let params: Params = (0..).zip(path.bindings.iter().map(|binding| binding.value)).collect();
    let world = World { sizes: &path.sizes, now: last, next: last, params: &params };
    Evaluator::exact(terms).holds(terms, formula, world)
}

/// That a state may repeat for ever: each temporal symbol has the value that it then has, and the fairness is met.
fn rests(terms: &mut Terms, dynamics: &Dynamics, property: &Property) -> Result<Term> {
    let mut parts = Vec::new();
    for &symbol in &dynamics.temporal {
        let Some([_, right]) = terms.until(symbol) else { continue };
        let args = terms.params(0, &terms.symbols()[symbol.0 as usize].args.clone())?;
        let owed = terms.add(Op::Now(symbol), args.clone())?;
        let fulfilled = at_rest(terms, right)?;
        let same = terms.equal(owed, fulfilled)?;
        parts.push(terms.forall(&args, same)?);
    }
    for line in &property.fairness {
        let own = terms.params(property.params.len(), &sorts_of(&line.params))?;
        let met = at_rest(terms, line.formula)?;
        parts.push(terms.forall(&own, met)?);
    }
    terms.and(parts)
}

struct DeadlockSearch<'a> {
    claim: Claim<'a>,
    /// The system alone. There, a wrong guess at the future does not leave a state without a step.
    plain: Claim<'a>,
    statement: &'a Statement,
    /// What the last state must satisfy.
    last: Term,
    deadline: &'a Deadline,
    /// The first run that stopped only because a sort had run out.
    exhausting: Option<Stop>,
}

impl DeadlockSearch<'_> {
    fn quickly(&mut self) -> Option<Trace> {
        for domains in self.claim.sizing(&[]).up_to(tuning().deadlock_size).take(tuning().deadlock_instances)
        {
            if self.deadline.passed() {
                break;
            }
            let unrolled = self
                .unrolled(domains.sizes(), tuning().deadlock_steps, tuning().deadlock_instance_work)
                .and_then(|run| self.judge(run));
            if let Some(run) = unrolled.or_else(|| self.walked(domains.sizes())) {
                return Some(run);
            }
        }
        None
    }

    /// `likely` are the least sizes at which a run could stop.
    fn thoroughly(&mut self, random_search: &RandomSearch, likely: Vec<u32>) -> Option<Trace> {
        for seed in 0..tuning().deadlock_seeds {
            let run = random_search.find(
                &self.plain,
                Some(&likely),
                seed,
                tuning().random_deadlock_work,
                self.deadline,
            );
            let Some(run) = run else { break };
            if let Some(run) = self.judge(run) {
                return Some(run);
            }
        }
        let sizing = self.claim.sizing(&[]);
        let at_least_likely = |values: u32| {
            let mut domains = sizing.uniform(values);
            for (sort, &least) in domains.sorts().zip(&likely) {
                domains.set_size(sort, domains[sort].size().max(least));
            }
            sizing.constrained(domains).into_sizes()
        };
        let mut all: Vec<Vec<u32>> =
            tuning().thorough_deadlock_sizes.iter().copied().map(at_least_likely).collect();
        all.dedup();
        for sizes in all {
            if let Some(run) = self
                .unrolled(&sizes, tuning().thorough_deadlock_steps, tuning().thorough_deadlock_work)
                .and_then(|run| self.judge(run))
            {
                return Some(run);
            }
        }
        None
    }

    /// A shortest path to a waiting state in which no guard holds.
    fn unrolled(&self, sizes: &[u32], steps: usize, work: u64) -> Option<Trace> {
        let mut path = Path::new(&self.claim, sizes, self.deadline);
        for time in 0..=steps {
            let stops = path.finder.ground(self.claim.terms, self.last, time, &path.params);
            let goal = path.finder.and(vec![stops, path.waiting[time]]);
            match path.solve(goal, work) {
                Answer::Found => return Some(path.read()),
                Answer::Impossible => path.extend(),
                Answer::Unknown => break,
            }
        }
        None
    }

    /// A short random run that stops.
    fn walked(&mut self, sizes: &[u32]) -> Option<Trace> {
        let mut simulator = self.simulator(sizes);
        let mut start = Path::new(&self.plain, sizes, self.deadline);
        let mut stopped = Vec::new();
        for _ in 0..tuning().deadlock_walks {
            if start.finder.sample(&[], &mut simulator.random) != Answer::Found {
                continue;
            }
            let mut path = start.read();
            let run = simulator.run(
                self.plain.terms,
                &path.states[0],
                tuning().deadlock_walk_steps + 1,
                StepPolicy::default(),
            );
            if run.end == Answer::Impossible {
                run.steps.into_iter().for_each(|(taken, state)| path.push(taken, state));
                stopped.push(path);
            }
        }
        stopped.into_iter().find_map(|run| self.judge(run))
    }

    fn simulator(&self, sizes: &[u32]) -> SatSimulator {
        let Claim { terms, dynamics, .. } = self.plain;
        let mut finder = Finder::randomised(terms, sizes, 0, self.deadline);
        finder.conflicts = tuning().path_conflicts;
        SatSimulator::new(terms, dynamics, &[], finder, Random::new(0))
    }

    /// The run, if it cannot go on and the property waits at its end for some values of its parameters.
    fn judge(&mut self, mut run: Trace) -> Option<Trace> {
        let Claim { terms, property, .. } = self.claim;
        self.claim.foresee(&mut run);
        let first: Vec<u32> = run.bindings.iter().map(|binding| binding.value).collect();
        let others = tuples(&run.sizes, &sorts_of(&property.params)).at_most(tuning().deadlock_parameters);
        [first].into_iter().chain(others).find(|values| {
            run.bindings = Binding::all(&property.params, values);
            ends_with(terms, &run, self.last) && self.claim.confirm(&run).is_some()
        })?;
        let further = self.simulator(&run.sizes).run(terms, run.states.last()?, 1, StepPolicy::default());
        if further.end != Answer::Impossible {
            return None;
        }
        let exhausted =
            (1..=self.statement.sorts.len() as u32).map(Sort).find(|&sort| self.has_run_out(&run, sort));
        let run = run.over(self.statement);
        if exhausted.is_none() {
            return Some(run);
        }
        self.exhausting.get_or_insert(Stop { run, exhausted });
        None
    }

    /// Whether the same run could take a step that compares values of the sort, were there a few larger ones.
    fn has_run_out(&self, run: &Trace, sort: Sort) -> bool {
        let Claim { terms, dynamics, .. } = self.plain;
        let is_order = |symbol: &kernel::SymbolDecl| !symbol.mutable && symbol.args == [sort; 2];
        if !is_unbounded(terms, sort) || !self.statement.symbols.iter().any(is_order) {
            return false;
        }
        let sizes = Domains::new(terms, &run.sizes).with_more([sort], tuning().spare_values).into_sizes();
        let mut path = Path::new(&self.plain, &sizes, self.deadline);
        if !path.finder.domains()[sort].is_numbered() {
            return false;
        }
        path.tidy = false;
        run.states.iter().for_each(|_| path.extend());
        let mut demands = Vec::new();
        for (time, state) in run.states.iter().enumerate() {
            for (symbol, decl) in (0..).zip(&self.statement.symbols) {
                let table = path.finder.table(symbol, time);
                for (args, &value) in tuples(&run.sizes, &decl.args).zip(&state.tables[symbol as usize]) {
                    // A finder that is out of room has empty tables.
                    demands.extend(table.get(cell(&sizes, &decl.args, &args)).map(|cell| cell.is(value)));
                }
            }
        }
        let compares = |step: Term| {
            symbols_in(terms, step).iter().any(|symbol| is_order(&terms.symbols()[symbol.0 as usize]))
        };
        let moves = path.junctions[run.moves.len()].transitions.iter().zip(&dynamics.steps);
        let comparing =
            moves.filter(|(_, (step, _))| compares(*step)).map(|((taken, _), _)| *taken).collect();
        demands.push(path.finder.or(comparing));
        let goal = path.finder.and(demands);
        let work = path.finder.work() + tuning().thorough_deadlock_work;
        path.solve(goal, work) == Answer::Found
    }
}
