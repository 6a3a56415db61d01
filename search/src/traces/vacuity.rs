//! Decides whether a system has an initial state and a first step.

use kernel::evidence::FirstStep;
use kernel::{Statement, System, Terms};
use syntax::Model;

use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::{Dynamics, Effort, Evaluator, model_at, smallest_model, sorts_of, uniform_sizes};
use crate::prover::{Implication, ProverAnswer, Tactic};

pub(crate) enum Vacuity {
    Shown(FirstStep),
    Vacuous { has_initial_state: bool },
    Unknown,
}

pub(crate) fn decide(model: &Model, deadline: &Deadline) -> kernel::Result<Vacuity> {
    let mut terms = model.terms.clone();
    let statement = &model.statement;
    let system = System::new(&mut terms, statement)?;
    if let Some(found) = first_step(&mut terms, statement, &system, deadline)? {
        return Ok(Vacuity::Shown(found));
    }
    let axioms = terms.and(system.axioms)?;
    let nothing = terms.or([])?;
    let afterwards = terms.prime(axioms)?;
    for transition in &statement.transitions {
        let args = terms.params(0, &sorts_of(&transition.params))?;
        let step = kernel::step(&mut terms, statement, transition, &args)?;
        let hypotheses = &[axioms, afterwards, system.init, step];
        if !is_valid(Implication { terms: &terms, hypotheses, goal: nothing }, deadline) {
            return Ok(Vacuity::Unknown);
        }
    }
    let no_state = Implication { terms: &terms, hypotheses: &[axioms, system.init], goal: nothing };
    Ok(Vacuity::Vacuous { has_initial_state: !is_valid(no_state, deadline) })
}

/// Whether it is proved that no instance has an initial state.
pub(super) fn has_no_state(terms: &Terms, dynamics: &Dynamics, deadline: &Deadline) -> bool {
    let mut terms = terms.clone();
    let hypotheses = &[&dynamics.axioms[..], &[dynamics.init]].concat();
    terms.or([]).is_ok_and(|goal| is_valid(Implication { terms: &terms, hypotheses, goal }, deadline))
}

/// No certificate rests on this, so Z3's word is enough.
fn is_valid(implication: Implication, deadline: &Deadline) -> bool {
    let tactic = Tactic::numbered(0, 0);
    let work = tuning().vacuity_work;
    let is_proved =
        |tactic| matches!(implication.instantiate(tactic, work, deadline), ProverAnswer::Proved(_));
    is_proved(tactic)
        || is_proved(Tactic::directed(0))
        || matches!(
            implication.with_z3(tactic, work, deadline),
            ProverAnswer::Proved(_) | ProverAnswer::Claimed
        )
}

/// An initial state with a step from it; with two elements in each sort, if that is possible.
fn first_step(
    terms: &mut Terms,
    statement: &Statement,
    system: &System,
    deadline: &Deadline,
) -> kernel::Result<Option<FirstStep>> {
    let derived = terms.and(statement.derived.iter().map(|derived| derived.formula))?;
    let afterwards = terms.prime(derived)?;
    // The transitions take their arguments from disjoint ranges of `Param`s.
    let mut steps = Vec::new();
    let mut firsts = Vec::new();
    let mut first = 0;
    for transition in &statement.transitions {
        let args = terms.params(first, &sorts_of(&transition.params))?;
        let parts = [terms.substitute(transition.body, &args)?, afterwards];
        let step = terms.and(parts)?;
        steps.push(kernel::read_in_step(terms, statement, transition, step)?);
        firsts.push(first);
        first += args.len();
    }
    let formulas = [&system.axioms[..], &[system.init, terms.or(steps.iter().copied())?]].concat();
    let effort = Effort {
        largest: tuning().first_step_size,
        conflicts: tuning().first_step_conflicts,
        work: tuning().first_step_work,
        minimise: false,
    };
    let found = model_at(terms, &formulas, &uniform_sizes(terms, 2), effort, deadline)
        .or_else(|| smallest_model(terms, &formulas, effort, deadline));
    let mut evaluator = Evaluator::exact(terms);
    let goal = terms.or([])?;
    // No small window has a large numeral.
    let found = found.or_else(|| {
        terms.int()?;
        let implication = Implication { terms, hypotheses: &formulas, goal };
        let model =
            implication.likely_counterexample(Tactic::numbered(1, 0), tuning().vacuity_work, deadline)?;
        formulas.iter().all(|&formula| evaluator.holds(terms, formula, model.world())).then_some(model)
    });
    Ok(found.and_then(|mut found| {
        let taken = steps.iter().position(|&step| evaluator.holds(terms, step, found.world()))?;
        let transition = &statement.transitions[taken];
        found.keep_unchanged(statement, transition);
        let changed = statement.symbols.iter().zip(&found.next.tables);
        Some(FirstStep {
            sizes: found.sizes[1..=statement.sorts.len()].to_vec(),
            now: found.now.tables[..statement.symbols.len()].to_vec(),
            next: changed
                .map(|(decl, table)| if decl.mutable { table.clone() } else { Vec::new() })
                .collect(),
            transition: taken as u32,
            args: found.values(firsts[taken], transition.params.len()),
        })
    }))
}
