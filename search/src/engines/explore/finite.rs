//! Decides the claims of a model over enums, from the graph of its states.

use kernel::{Result, Statement};
use syntax::{Model, counted};

use super::ranks::Ranks;
use super::{evidence, proof};
use crate::base::claims::ClaimId;
use crate::base::log::{Attempt, EngineKind};
use crate::base::tuning;
use crate::engines::job::Turn;
use crate::explicit::{Instance, InstanceVerdict, Limits, Request, System};
use crate::instance::uniform_sizes;
use crate::knowledge::{Finding, Goal, Knowledge, Standalone};

/// The proof stands alone, so it is of all claims, and of the lemmas that are open.
pub(super) fn run(turn: &Turn) -> Result<()> {
    let knowledge = &*turn.knowledge;
    let Knowledge { model, options, .. } = *knowledge;
    let mut statement = model.statement.clone();
    let claims = ClaimId::all(&statement).filter_map(|claim| knowledge.goals.of_claim(claim));
    let mut goals: Vec<Goal> = claims.collect();
    let mut phases = Vec::new();
    for (goal, _) in knowledge.open().filter(|&(goal, _)| knowledge.goals.claim(goal).is_none()) {
        let Goal::Argument(number) = goal else { continue };
        let sketch = &model.sketches[number as usize];
        if sketch.phase.lemma.is_some() {
            phases.push(goal);
        } else {
            statement.properties.push(sketch.property.clone());
            goals.push(goal);
        }
    }
    // A lemma may use what no claim may.
    let Ok(system) = &System::new(model.terms.clone(), &statement, &[]) else { return Ok(()) };

    let attempt = Attempt::begin(EngineKind::Explore, || "the states of the model".into());
    let memory = tuning().finite_state_megabytes << 20;
    let limits = &Limits::of_search(memory, tuning().finite_state_work, &turn.deadline);
    let claims = &Vec::from_iter(ClaimId::all(&statement));
    let request = Request {
        sizes: &uniform_sizes(&system.terms, 1),
        claims,
        up_to_renaming: false,
        seeks_fair_traces: false,
        repeats_dead_ends: false,
        limits,
        activity: &options.activity,
    };
    let Ok(Some(instance)) = Instance::explore(system, &request) else { return Ok(()) };
    attempt.end(counted(instance.graph.len(), "state"));

    let mut holding = Vec::new();
    let mut refuted = 0;
    for (position, (&goal, verdict)) in goals.iter().zip(&instance.verdicts).enumerate() {
        match verdict {
            InstanceVerdict::Holds => holding.push(position),
            InstanceVerdict::False(counterexample) if knowledge.goals.claim(goal).is_some() => {
                turn.publish(Finding::Counterexample { goal, counterexample: counterexample.clone() });
                refuted += 1;
            }
            InstanceVerdict::False(_) | InstanceVerdict::Open => {}
        }
    }
    // A phase is about the traces that wait for ever, so it holds if its property does.
    if refuted > 0 {
        phases.clear();
    }
    let is_news =
        !phases.is_empty() || holding.iter().any(|&position| knowledge.record(goals[position]).is_open());
    if is_news
        && holding.len() + refuted == claims.len()
        && let Some(proof) = prove(model, system, &instance, &holding, limits)
    {
        let goals = holding.iter().map(|&position| goals[position]).chain(phases).collect();
        turn.publish(Finding::Standalone { goals, proof: Box::new(proof) });
    }
    Ok(())
}

/// Proves the claims at these positions. `None` if a limit is reached.
fn prove(
    model: &Model,
    system: &System,
    instance: &Instance,
    holding: &[usize],
    limits: &Limits,
) -> Option<Standalone> {
    let claims = Vec::from_iter(ClaimId::all(system.statement));
    let statement =
        &only(system.statement, &Vec::from_iter(holding.iter().map(|&position| claims[position])));
    let attempt = Attempt::begin(EngineKind::Explore, || "tables of the states and their ranks".into());
    let properties = holding.iter().filter(|&&position| matches!(claims[position], ClaimId::Liveness(_)));
    let ranks =
        properties.map(|&position| Ranks::of(instance, position, limits).ok()).collect::<Option<Vec<_>>>()?;
    let mut terms = system.terms.clone();
    let built = proof::build(&mut terms, model, statement, instance, &ranks);
    attempt.end(built.as_ref().map_or_else(ToString::to_string, |_| counted(terms.count(), "term")));
    let seeks_no_deadlock = instance.graph.dead_ends.is_empty() && holding.len() == claims.len();
    evidence::settle(terms, statement, built.ok()?, seeks_no_deadlock, limits)
}

fn only(statement: &Statement, claims: &[ClaimId]) -> Statement {
    let mut only =
        Statement { safety: Vec::new(), always: Vec::new(), properties: Vec::new(), ..statement.clone() };
    for &claim in claims {
        match claim {
            ClaimId::Safety(number) => only.safety.push(statement.safety[number as usize].clone()),
            ClaimId::Always(number) => only.always.push(statement.always[number as usize].clone()),
            ClaimId::Liveness(number) => only.properties.push(statement.properties[number as usize].clone()),
        }
    }
    only
}
