//! Checks the finite runs that show a theorem is not empty.

use kernel::evidence::FirstStep;
use kernel::{Binder, FairTrace, Property, Sort, Statement, System, Term, Terms};

use crate::error::{Fault, Result, require};
use crate::evaluate::{Structure, advance};

fn sorts_of(binders: &[Binder]) -> Vec<Sort> {
    binders.iter().map(|binder| binder.sort).collect()
}

/// Checks that the model is a structure for the statement's signature, that both its states
/// satisfy the axioms, that the first is initial, and that the transition leads to the second.
pub fn check_first_step(terms: &mut Terms, statement: &Statement, model: &FirstStep) -> Result<()> {
    let system = System::new(terms, statement)?;
    let structure = Structure::new(terms, statement, &model.sizes, vec![&model.now, &model.next])?;
    let step = ([0, 1], model.transition, &model.args[..]);
    check_run(terms, statement, &system, &structure, [step].into_iter())
}

/// Checks that the steps, each between two states by a transition at some arguments, are the system's,
/// and that state 0 is initial. Each step starts in state 0 or where an earlier one ends.
fn check_run<'a>(
    terms: &mut Terms,
    statement: &Statement,
    system: &System,
    structure: &Structure,
    steps: impl Iterator<Item = ([usize; 2], u32, &'a [u32])>,
) -> Result<()> {
    let axioms = terms.and(system.axioms.iter().copied())?;
    require(structure.holds(terms, axioms, [0, 0], &[])?, Fault::Unsatisfied("the axioms"))?;
    require(structure.holds(terms, system.init, [0, 0], &[])?, Fault::Unsatisfied("the initial condition"))?;
    for (times, transition, args) in steps {
        let transition =
            statement.transitions.get(transition as usize).ok_or(Fault::Shape("the transition"))?;
        let sorts = sorts_of(&transition.params);
        require(structure.has_elements(&sorts, args), Fault::Shape("an argument of the transition"))?;
        let is_state = structure.holds(terms, axioms, [times[1]; 2], &[])?;
        require(is_state, Fault::Unsatisfied("the axioms after the step"))?;
        let params = terms.params(0, &sorts)?;
        let step = kernel::step(terms, statement, transition, &params)?;
        require(structure.holds(terms, step, times, args)?, Fault::Unsatisfied("the transition"))?;
    }
    Ok(())
}

/// The states of a fair trace that has the right shape, with the temporal symbols that properties may use.
pub struct Lasso<'a> {
    structure: Structure<'a>,
    trace: &'a FairTrace,
}

impl<'a> Lasso<'a> {
    /// Checks only the shape: not that the trace is the system's, nor that it is fair.
    pub fn new(
        terms: &mut Terms,
        statement: &Statement,
        property: &Property,
        trace: &'a FairTrace,
    ) -> Result<Lasso<'a>> {
        let FairTrace { sizes, params, states, moves, .. } = trace;
        let length = states.len();
        let loops_to = trace.loops_to as usize;
        let triggered = trace.triggered as usize;
        require(moves.len() == length && loops_to < length && triggered < length, Fault::Shape("the lasso"))?;
        let mut structure =
            Structure::new(terms, statement, sizes, states.iter().map(Vec::as_slice).collect())?;
        structure.close_loop(terms, statement, loops_to)?;
        let has_params = structure.has_elements(&sorts_of(&property.params), params);
        require(has_params, Fault::Shape("a parameter of the property"))?;
        Ok(Lasso { structure, trace })
    }

    /// A state, and the one after it.
    fn step_from(&self, time: usize) -> [usize; 2] {
        [time, if time + 1 < self.trace.states.len() { time + 1 } else { self.trace.loops_to as usize }]
    }

    /// Whether a formula in the property's vocabulary holds of the step from a state, with `args` for its scope.
    pub fn holds(&self, terms: &mut Terms, formula: Term, time: usize, args: &[u32]) -> Result<bool> {
        self.structure.holds(terms, formula, self.step_from(time), args)
    }
}

/// Sound because the stem, followed by the loop for ever, is then a trace of the system. It passes
/// through every state, and takes each step of the loop infinitely often. So it is fair if each
/// assumption, at all values of its own parameters, holds of some step of the loop.
pub(crate) fn check_fair_trace(
    terms: &mut Terms,
    statement: &Statement,
    system: &System,
    property: &Property,
    trace: &FairTrace,
) -> Result<()> {
    let FairTrace { params, states, moves, .. } = trace;
    let length = states.len();
    let loops_to = trace.loops_to as usize;
    let triggered = trace.triggered as usize;
    let lasso = Lasso::new(terms, statement, property, trace)?;
    let steps =
        (0..).zip(moves).map(|(time, (transition, args))| (lasso.step_from(time), *transition, &args[..]));
    check_run(terms, statement, system, &lasso.structure, steps)?;

    let whenever = system.occasion(terms, property)?;
    require(lasso.holds(terms, whenever, triggered, params)?, Fault::Unsatisfied("the trigger"))?;
    for fairness in &property.fairness {
        let sizes = lasso.structure.sizes(&sorts_of(&fairness.params));
        let mut args = [params.clone(), vec![0; sizes.len()]].concat();
        let mut time = loops_to;
        loop {
            terms.spend(args.len())?;
            if !lasso.holds(terms, fairness.formula, time, &args)? {
                time += 1;
                require(time < length, Fault::Unsatisfied("a fairness assumption"))?;
            } else if advance(&mut args[params.len()..], &sizes) {
                time = loops_to;
            } else {
                break;
            }
        }
    }
    Ok(())
}
