//! Decides whether a system has an initial state and a first step.

use std::time::Duration;

use kernel::evidence::FirstStep;
use kernel::{Sort, System, Term, Terms};
use syntax::Model;

use crate::base::control::Deadline;
use crate::finite::first_step;
use crate::prover::{Attempt, Implication, Tactic};

/// For finding a model. Each try at showing that there is none gets half of it.
const TIME: Duration = Duration::from_secs(3);

pub(crate) enum Vacuity {
    Shown(FirstStep),
    Vacuous { has_initial_state: bool },
    Unknown,
}

pub(crate) fn decide(model: &Model, deadline: &Deadline) -> kernel::Result<Vacuity> {
    if let Some(found) = first_step(model, &deadline.within(TIME.min(deadline.left() / 3))) {
        return Ok(Vacuity::Shown(found));
    }
    let (mut terms, statement) = (model.terms.clone(), &model.statement);
    let system = System::new(&mut terms, statement)?;
    let axioms = terms.and(system.axioms)?;
    let afterwards = terms.prime(axioms)?;
    for transition in &statement.transitions {
        let sorts: Vec<Sort> = transition.params.iter().map(|binder| binder.sort).collect();
        let args = terms.params(0, &sorts)?;
        let step = kernel::step(&mut terms, statement, transition, &args)?;
        if !impossible(&mut terms, &[axioms, afterwards, system.init, step], deadline)? {
            return Ok(Vacuity::Unknown);
        }
    }
    Ok(Vacuity::Vacuous { has_initial_state: !impossible(&mut terms, &[axioms, system.init], deadline)? })
}

/// No certificate rests on this, so Z3's word is enough.
fn impossible(terms: &mut Terms, formulas: &[Term], deadline: &Deadline) -> kernel::Result<bool> {
    let (given, goal) = (terms.and(formulas.iter().copied())?, terms.or([])?);
    let time = (TIME / 2).min(deadline.left() / 6);
    let (implication, tactic) = (Implication { terms, given, goal }, Tactic::numbered(0, 0));
    if let Attempt::Proved(_) = implication.instantiate(tactic, time / 8, deadline) {
        return Ok(true);
    }
    let attempt = implication.with_z3(tactic, time, &deadline.within(time));
    Ok(matches!(attempt, Attempt::Proved(_) | Attempt::Claimed))
}
