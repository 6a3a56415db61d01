//! A property of a system, and the evaluation of a trace against it.

use kernel::{Property, Sort, Term, Terms};

use crate::base::trace::Trace;
use crate::instance::{Dynamics, Evaluator, Params, Sizing, World, sorts_of, tuples};

/// What must hold again and again: a formula, how many of the property's parameters its scope starts
/// with, and the sorts of the rest.
pub(super) fn recurrences(
    dynamics: &Dynamics,
    property: &Property,
) -> impl Iterator<Item = (Term, usize, Vec<Sort>)> {
    let Property { fairness, params, .. } = property;
    let assumed = fairness.iter().map(|line| (line.formula, params.len(), sorts_of(&line.params)));
    assumed.chain(dynamics.recurrences.iter().map(|(formula, sorts)| (*formula, 0, sorts.clone())))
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
        let dynamics = self.dynamics;
        let property = self.property;
        let mut formulas = [&dynamics.axioms[..], &[dynamics.init, property.eventually], also].concat();
        formulas.extend(dynamics.steps.iter().map(|step| step.0).chain(property.whenever));
        formulas.extend(property.fairness.iter().map(|fairness| fairness.formula));
        formulas
    }

    /// Its sizes leave room for the numerals in `also`.
    pub fn sizing(&self, also: &[Term]) -> Sizing {
        self.dynamics.sizing(self.terms, &self.formulas(also))
    }

    /// Says whether a formula holds at a time of the trace, at some arguments.
    fn reader(&self, trace: &Trace) -> impl FnMut(Term, usize, &[u32]) -> bool {
        let mut evaluator = Evaluator::exact(self.terms);
        let last = trace.states.len() - 1;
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

    /// Whether a closed formula holds of the state at a time, or of the step from it.
    pub fn holds_at(&self, trace: &Trace, formula: Term, time: usize) -> bool {
        self.reader(trace)(formula, time, &[])
    }

    /// Gives the temporal symbols their values on a lasso, or on a path whose last state repeats.
    pub fn foresee(&self, trace: &mut Trace) {
        let terms = self.terms;
        let last = trace.states.len() - 1;
        let loops_to = trace.loops_to.unwrap_or(last);
        let after = |time: usize| if time < last { time + 1 } else { loops_to };
        let mut evaluator = Evaluator::exact(terms);
        for &symbol in &self.dynamics.temporal {
            let Some(sides) = terms.until(symbol) else { continue };
            let number = symbol.0 as usize;
            let sorts = &terms.symbols()[number].args;
            let mut lefts = Vec::new();
            for time in 0..=last {
                let (now, next) = (&trace.states[time], &trace.states[after(time)]);
                let world = World { sizes: &trace.sizes, now, next, params: &Params::new() };
                let [left, right] = sides.map(|side| evaluator.table(terms, side, world, 0, sorts));
                lefts.push(left);
                let tables = &mut trace.states[time].tables;
                tables.resize(tables.len().max(number + 1), Vec::new());
                tables[number] = right;
            }
            // After one turn backwards, the first state of the loop has its value.
            for time in (loops_to..=last).rev().chain((0..=last).rev()) {
                for (cell, left) in lefts[time].iter().enumerate() {
                    let later = trace.states[after(time)].tables[number][cell];
                    trace.states[time].tables[number][cell] |= left & later;
                }
            }
        }
    }

    /// Whether a path or a lasso starts in an initial state and follows the system.
    pub fn is_run(&self, trace: &Trace) -> bool {
        let mut holds = self.reader(trace);
        holds(self.dynamics.init, 0, &trace.bindings.iter().map(|binding| binding.value).collect::<Vec<_>>())
            && self.follows_system(trace)
    }

    /// Whether a path from any state follows the system, and never reaches the goal.
    pub fn goes_on_waiting(&self, path: &Trace) -> bool {
        let params: Vec<u32> = path.bindings.iter().map(|binding| binding.value).collect();
        let mut holds = self.reader(path);
        self.follows_system(path)
            && !(0..path.states.len()).any(|time| holds(self.property.eventually, time, &params))
    }

    fn follows_system(&self, trace: &Trace) -> bool {
        let mut holds = self.reader(trace);
        let Dynamics { axioms, steps, .. } = self.dynamics;
        (0..trace.states.len()).all(|time| axioms.iter().all(|&axiom| holds(axiom, time, &[])))
            && trace
                .moves
                .iter()
                .enumerate()
                .all(|(time, step)| holds(steps[step.transition as usize].0, time, &step.args))
    }

    /// Evaluates a path or a lasso. If it is a run of the system, fair on its loop, and still
    /// waiting at its end, returns the state at which that wait began.
    pub fn confirm(&self, trace: &Trace) -> Option<usize> {
        let property = self.property;
        let last = trace.states.len() - 1;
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
