//! Looks for a fair lasso on which a property fails, by bounded model checking of small instances.

use kernel::{Property, Sort, Tense, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::Model;

use super::stumble::{Quest, move_between};
use crate::base::at_rest;
use crate::base::control::{Deadline, Options};
use crate::base::report::Outcome;
use crate::base::trace::{Binding, Trace};
use crate::finite::{
    Answer, Bit, Dynamics, Evaluator, Finder, Junction, Params, Value, Watch, World, break_symmetry, size_vectors,
    sorts_of, tuples,
};

/// The work for finding a shorter lasso than a random one.
const SHORTENING: u64 = 10_000_000;

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// Cheap enough to run before every search.
    Quick,
    Medium,
    Deep,
}

struct Bounds {
    /// For a largest sort of 1, 2, … elements, the most steps.
    steps: &'static [usize],
    /// For each choice of sizes, and for all together.
    work: (u64, u64),
}

impl Depth {
    fn bounds(self) -> Bounds {
        match self {
            Depth::Quick => Bounds { steps: &[8, 8, 4], work: (20_000, 60_000) },
            Depth::Medium => Bounds { steps: &[24, 16, 16, 8], work: (400_000, 3_000_000) },
            Depth::Deep => Bounds { steps: &[64, 48, 48, 32, 24, 16], work: (6_000_000, 60_000_000) },
        }
    }

    /// With sizes that the user has set, there are few instances, and each is worth more.
    fn focused(self) -> Bounds {
        let work = 10 * self.bounds().work.1;
        Bounds { steps: if self == Depth::Quick { &[16, 16] } else { &[64, 64, 64] }, work: (work, 2 * work) }
    }
}

/// A fair lasso, and the state from which it waits for ever. The property must be a claim of the
/// statement. `None` shows nothing.
pub(crate) fn find(
    model: &Model,
    property: &Property,
    depth: Depth,
    options: &Options,
    deadline: &Deadline,
) -> Option<(usize, Trace)> {
    if !model.statement.properties.contains(property) || deadline.passed() {
        return None;
    }
    let mut terms = model.terms.clone();
    let dynamics = Dynamics::foreseeing(&mut terms, &model.statement).ok()?.sized(&terms, &options.sizes);
    let quest = stalling(&mut terms, &dynamics, property).ok()?;
    let claim = Claim { terms: &terms, dynamics: &dynamics, property };
    let Bounds { steps, work: (each, mut left) } =
        if options.sizes.is_empty() { depth.bounds() } else { depth.focused() };
    let confirmed = |lasso: Trace| Some((claim.confirm(&lasso)?, lasso.over(&model.statement)));
    let stalled = || claim.stalled(&quest, (options.seed, depth.bounds().work.1 / 2), deadline).and_then(confirmed);
    // Small instances have been tried by then, and they give the better lassos.
    if let Some(found) = (depth == Depth::Deep).then(stalled).flatten() {
        return Some(found);
    }
    let mut tried = FxHashSet::default();
    for (largest, &steps) in (1..).zip(steps) {
        for sizes in claim.sizes(largest, &[]).into_iter().filter(|sizes| tried.insert(sizes.clone())) {
            if left == 0 || deadline.passed() {
                break;
            }
            let mut path = Path::new(&claim, &sizes, deadline);
            let lasso = path.lasso(steps, each);
            left = left.saturating_sub(path.finder.work());
            if let Some(found) = lasso.and_then(confirmed) {
                return Some(found);
            }
        }
    }
    (depth == Depth::Medium).then(stalled).flatten()
}

/// For a state in which the wait goes on, and in which a run may stand still for ever and be fair.
fn stalling(terms: &mut Terms, dynamics: &Dynamics, property: &Property) -> kernel::Result<Quest> {
    let (own, mut demands, mut stutters) = (property.params.len(), Vec::new(), Vec::new());
    let mut still = |formula: Term, first: usize, sorts: &[Sort], is_wanted: bool| {
        let (from, to) = (terms.params(first, sorts)?, terms.params(own, sorts)?);
        let formula = terms.replace(formula, &from, &to)?;
        let formula = at_rest(terms, formula)?;
        if is_wanted { terms.forall(&to, formula) } else { terms.exists(&to, formula) }
    };
    for (formula, first, sorts) in recurrences(dynamics, property) {
        demands.push(still(formula, first, &sorts, true)?);
    }
    for (formula, sorts) in &dynamics.steps {
        stutters.push(still(*formula, 0, sorts, false)?);
    }
    demands.push(terms.or(stutters)?);
    let (target, waits) = (terms.and(demands)?, terms.not(property.eventually)?);
    let watch = Watch { begins: terms.and([property.whenever.unwrap_or(dynamics.init), waits])?, lasts: terms.prime(waits)? };
    Quest::new(terms, dynamics, target, Some(watch))
}

/// What must hold again and again: a formula, how many of the property's parameters its scope starts
/// with, and the sorts of the rest.
fn recurrences(dynamics: &Dynamics, property: &Property) -> impl Iterator<Item = (Term, usize, Vec<Sort>)> {
    let Property { fairness, params, .. } = property;
    let assumed = fairness.iter().map(|line| (line.formula, params.len(), sorts_of(&line.params)));
    assumed.chain(dynamics.recurrences.iter().map(|(formula, sorts)| (*formula, 0, sorts.clone())))
}

/// A lasso against any claim of the statement.
pub(crate) fn refute(model: &Model, depth: Depth, options: &Options, deadline: &Deadline) -> Option<Outcome> {
    model.statement.properties.iter().find_map(|property| {
        let (triggered, lasso) = find(model, property, depth, options, deadline)?;
        Some(Outcome::False { property: property.name.clone(), triggered, lasso })
    })
}

/// A property that asks nothing of a run.
pub(crate) fn unconditional(terms: &mut Terms) -> kernel::Result<Property> {
    Ok(Property {
        name: String::new(),
        params: Vec::new(),
        fairness: Vec::new(),
        whenever: None,
        eventually: terms.or([])?,
    })
}

pub(crate) struct Claim<'a> {
    pub terms: &'a Terms,
    pub dynamics: &'a Dynamics,
    pub property: &'a Property,
}

impl Claim<'_> {
    /// Those that say which sorts and numerals matter.
    pub fn formulas(&self, also: &[Term]) -> Vec<Term> {
        let (dynamics, property) = (self.dynamics, self.property);
        let mut formulas = [&dynamics.axioms[..], &[dynamics.init, property.eventually], also].concat();
        formulas.extend(dynamics.steps.iter().map(|step| step.0).chain(property.whenever));
        formulas.extend(property.fairness.iter().map(|fairness| fairness.formula));
        formulas
    }

    /// They leave room for the numerals in `also`.
    pub fn sizes(&self, largest: u32, also: &[Term]) -> Vec<Vec<u32>> {
        let (dynamics, formulas) = (self.dynamics, self.formulas(also));
        let mut all: Vec<Vec<u32>> = Vec::new();
        for sizes in
            size_vectors(self.terms, &formulas, largest).into_iter().map(|sizes| dynamics.resized(sizes))
        {
            all.extend((!all.contains(&sizes)).then_some(sizes));
        }
        all
    }

    /// A lasso that ends by standing still. A random run finds the instance, and unrolling a shorter way.
    fn stalled(&self, quest: &Quest, (seed, work): (u64, u64), deadline: &Deadline) -> Option<Trace> {
        let mut run = quest.pursue(self, None, (seed, work), deadline)?;
        let last = run.states.last()?;
        run.moves.push(move_between(self, &run.sizes, [last, last], 0..self.dynamics.steps.len())?);
        run.loops_to = Some(run.states.len() - 1);
        let mut path = Path::new(self, &run.sizes, deadline);
        let params = path.params.iter().zip(&run.bindings).map(|(param, binding)| param.is(binding.value));
        for bit in params.chain(path.finder.pin(0, &run.states[0])).collect::<Vec<_>>() {
            path.finder.require(bit);
        }
        Some(path.lasso(run.moves.len(), work.max(SHORTENING)).filter(|lasso| self.confirm(lasso).is_some()).unwrap_or(run))
    }

    /// Says whether a formula holds at a time of the trace, at some arguments.
    fn reader(&self, trace: &Trace) -> impl FnMut(Term, usize, &[u32]) -> bool {
        let (mut evaluator, last) = (Evaluator::exact(self.terms), trace.states.len() - 1);
        move |formula, time, args| {
            let next = if time < last { time + 1 } else { trace.loops_to.unwrap_or(last) };
            let params: Params = (0..).zip(args.iter().copied()).collect();
            let world = World {
                sizes: &trace.sizes,
                now: &trace.states[time],
                next: &trace.states[next],
                params: &params,
            };
            evaluator.holds(self.terms, formula, world)
        }
    }

    /// Whether a path or a lasso starts in an initial state and follows the system.
    pub fn is_run(&self, trace: &Trace) -> bool {
        let (mut holds, Dynamics { axioms, init, steps, .. }) = (self.reader(trace), self.dynamics);
        holds(*init, 0, &trace.bindings.iter().map(|binding| binding.value).collect::<Vec<_>>())
            && (0..trace.states.len()).all(|time| axioms.iter().all(|&axiom| holds(axiom, time, &[])))
            && trace
                .moves
                .iter()
                .enumerate()
                .all(|(time, step)| holds(steps[step.transition as usize].0, time, &step.args))
    }

    /// Evaluates a path or a lasso. If it is a run of the system, fair on its loop, and still
    /// waiting at its end, returns the state at which that wait began.
    pub fn confirm(&self, trace: &Trace) -> Option<usize> {
        let (property, last) = (self.property, trace.states.len() - 1);
        let params: Vec<u32> = trace.bindings.iter().map(|binding| binding.value).collect();
        let mut holds = self.reader(trace);
        let fair = trace.loops_to.is_none_or(|start| {
            recurrences(self.dynamics, property).all(|(formula, first, sorts)| {
                let horizon =
                    Evaluator::exact(self.terms).horizon(self.terms, formula, &trace.sizes, sorts.len());
                tuples(&horizon, &sorts).all(|own| {
                    (start..=last).any(|time| holds(formula, time, &[&params[..first], &own].concat()))
                })
            })
        });
        let quiet =
            (0..=last).rfind(|&time| holds(property.eventually, time, &params)).map_or(0, |time| time + 1);
        let whenever = property.whenever.unwrap_or(self.dynamics.init);
        let triggered = (quiet..=last).find(|&time| holds(whenever, time, &params))?;
        let waits = quiet <= trace.loops_to.unwrap_or(last);
        (self.is_run(trace) && fair && waits).then_some(triggered)
    }
}

/// A path from an initial state that grows one step at a time.
pub(crate) struct Path<'a> {
    claim: &'a Claim<'a>,
    pub finder: Finder,
    pub params: Vec<Value>,
    junctions: Vec<Junction>,
    /// For each state, that the property has been triggered and its goal not reached since.
    pub waiting: Vec<Bit>,
    /// Whether what is found is for a reader, and so has as few true tuples as can be.
    pub tidy: bool,
}

impl<'a> Path<'a> {
    pub fn new(claim: &'a Claim<'a>, sizes: &[u32], deadline: &Deadline) -> Path<'a> {
        let Claim { terms, dynamics, property, .. } = claim;
        debug_assert!(terms.tense(property.eventually) <= Tense::State);
        let mut finder = Finder::new(terms, sizes, deadline);
        finder.conflicts = 1_000;
        dynamics.admit(&mut finder, terms, 0);
        break_symmetry(&mut finder, terms);
        finder.assert(terms, dynamics.init);
        let params =
            (0..).zip(&property.params).map(|(index, binder)| finder.param(index, binder.sort)).collect();
        let mut path = Path { claim, finder, params, junctions: Vec::new(), waiting: Vec::new(), tidy: true };
        path.watch();
        path
    }

    fn watch(&mut self) {
        let (Claim { terms, property, .. }, time) = (self.claim, self.waiting.len());
        // The rest of a trace from a later initial state is a trace too, so the first will do.
        let triggered = match property.whenever {
            Some(whenever) => self.finder.ground(terms, whenever, time, &self.params),
            None => Bit::constant(time == 0),
        };
        let began = self.finder.or(self.waiting.last().copied().into_iter().chain([triggered]).collect());
        let reached = self.finder.ground(terms, property.eventually, time, &self.params);
        self.waiting.push(self.finder.and(vec![began, !reached]));
    }

    pub fn extend(&mut self) {
        let junction = self.claim.dynamics.junction(&mut self.finder, self.claim.terms, self.junctions.len());
        self.finder.require(junction.moves);
        self.junctions.push(junction);
        self.watch();
    }

    /// Solves within a total amount of work.
    pub fn solve(&mut self, goal: Bit, work: u64) -> Answer {
        self.finder.conflicts = work.saturating_sub(self.finder.work()) / Finder::CONFLICT;
        let answer = self.finder.solve(&[goal]);
        if answer == Answer::Found && self.tidy {
            self.finder.minimise(&[goal]);
        }
        answer
    }

    /// The path in the last model found.
    pub fn read(&self) -> Trace {
        let binders = self.claim.property.params.iter().zip(&self.params);
        let bindings = binders.map(|(binder, value)| Binding {
            name: binder.name.clone(),
            sort: binder.sort,
            value: self.finder.read(value),
        });
        Trace {
            sizes: self.finder.sizes().to_vec(),
            bindings: bindings.collect(),
            states: (0..self.waiting.len()).map(|time| self.finder.state(time)).collect(),
            moves: self.junctions.iter().map(|junction| junction.read(&self.finder)).collect(),
            loops_to: None,
        }
    }

    pub fn lasso(&mut self, steps: usize, work: u64) -> Option<Trace> {
        // For each step, whether the loop has begun; and for each instance of each fairness
        // assumption, whether a step of the loop has met it.
        let mut in_loop: Vec<Bit> = Vec::new();
        let mut met: Vec<(Term, Vec<Value>, Bit)> = Vec::new();
        for (formula, first, sorts) in recurrences(self.claim.dynamics, self.claim.property) {
            for own in tuples(self.finder.sizes(), &sorts).take(work as usize) {
                let args = self.params[..first].iter().cloned().chain(own.into_iter().map(Value::Known));
                met.push((formula, args.collect(), Bit::FALSE));
            }
        }
        for time in 0..steps {
            self.extend();
            let inside = self.finder.unknown(Sort::BOOL).is(1);
            let earlier = in_loop.last().copied().unwrap_or(Bit::FALSE);
            for rule in [vec![!earlier, inside], vec![!inside, self.waiting[time]]] {
                let rule = self.finder.or(rule);
                self.finder.require(rule);
            }
            in_loop.push(inside);
            for (formula, args, so_far) in &mut met {
                let holds = self.finder.ground(self.claim.terms, *formula, time, args);
                let now = self.finder.and(vec![inside, holds]);
                *so_far = self.finder.or(vec![*so_far, now]);
            }
            // A short lasso is also a longer one with more stem, so lengths may be skipped.
            if time >= 12 && (time + 1) % 4 != 0 {
                continue;
            }
            let mut goal: Vec<Bit> = met.iter().map(|&(.., so_far)| so_far).chain([inside]).collect();
            for start in 0..=time {
                let returns = self.finder.same_states(start, time + 1, self.claim.dynamics.symbols);
                let began_earlier = if start == 0 { Bit::FALSE } else { in_loop[start - 1] };
                goal.push(self.finder.or(vec![!in_loop[start], began_earlier, returns]));
            }
            let goal = self.finder.and(goal);
            match self.solve(goal, work) {
                Answer::Impossible => {}
                Answer::Unknown => return None,
                Answer::Found => {
                    let mut lasso = self.read();
                    lasso.states.pop();
                    lasso.loops_to =
                        in_loop.iter().position(|&inside| self.finder.read(&Value::Truth(inside)) == 1);
                    return Some(lasso);
                }
            }
        }
        None
    }
}
