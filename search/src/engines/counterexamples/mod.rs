//! Finds traces against claims: by bounded model checking of small instances (Biere et al., 1999), and by random runs.
//!
//! A claim with a written proof is looked at only once something is in the way of that proof. The deeper a search
//! goes, the later it starts and the smaller its share is, since most claims are true.

use kernel::Result;
use syntax::{Model, counted};

use super::job::{Engine, Job, Turn};
use crate::base::claims::{ClaimId, Counterexample};
use crate::base::cores::FULL_SHARE;
use crate::base::log::EngineKind;
use crate::base::tuning;
use crate::knowledge::{Finding, Goal, Knowledge, Obstacle};
use crate::traces::lasso::{self, Depth};
use crate::traces::violations::{deep_run, shortest_runs};

pub(super) struct CounterexampleEngine;

impl Engine for CounterexampleEngine {
    fn kind(&self) -> EngineKind {
        EngineKind::Traces
    }

    fn only_refutes(&self) -> bool {
        true
    }

    fn jobs<'e>(&'e self, knowledge: &Knowledge) -> Vec<Job<'e>> {
        let mut jobs = runs(knowledge);
        jobs.extend(lassos_near_stalls(knowledge));
        if knowledge.revision.is_none() {
            jobs.extend(lassos(knowledge));
        }
        jobs
    }
}

fn lassos<'e>(knowledge: &Knowledge) -> Vec<Job<'e>> {
    let is_troubled = knowledge.records().any(|(_, record)| record.is_open() && record.written.is_some());
    let has_false_claim = knowledge.has_false_claim();
    let mut jobs = Vec::new();
    let depths = [
        (Depth::Quick, FULL_SHARE, 0),
        (Depth::Medium, tuning().trace_share, tuning().trace_delay),
        (Depth::Deep, tuning().deep_trace_share, tuning().deep_trace_delay),
    ];
    for (depth, share, delay) in depths {
        for (goal, claim) in knowledge.undecided_claims() {
            let ClaimId::Liveness(number) = claim else { continue };
            let is_sought = knowledge.goals.has_holes(goal);
            let is_wanted = match depth {
                Depth::Quick => is_sought || is_troubled || has_false_claim,
                Depth::Medium => (is_sought || is_troubled) && !has_false_claim,
                Depth::Deep => is_sought && !has_false_claim && !knowledge.has_fault(),
            };
            if is_wanted {
                let name =
                    format!("a lasso against {}, {}", claim.name(&knowledge.model.statement), depth.name());
                let job = Job::new(name, vec![goal], move |turn| find_lasso(turn, goal, number, depth));
                jobs.push(Job { share, delay, ..job });
            }
        }
    }
    jobs
}

/// In each instance in which the search for a ranking has met a state that may stand still.
fn lassos_near_stalls<'e>(knowledge: &Knowledge) -> Vec<Job<'e>> {
    let mut jobs = Vec::new();
    for (goal, claim) in knowledge.undecided_claims() {
        let ClaimId::Liveness(property) = claim else { continue };
        for (number, state) in (1..).zip(knowledge.record(goal).stalls.clone()) {
            let name =
                format!("a lasso against {}, near state {number}", claim.name(&knowledge.model.statement));
            let task = move |turn: &Turn| {
                let model = turn.knowledge.model;
                let property = &model.statement.properties[property as usize];
                if let Some((triggered, trace)) = lasso::near(model, property, &state, &turn.deadline) {
                    turn.publish(Finding::Counterexample {
                        goal,
                        counterexample: Counterexample { trace, triggered },
                    });
                }
                Ok(())
            };
            jobs.push(Job::new(name, vec![goal], task));
        }
    }
    jobs
}

fn find_lasso(turn: &Turn, goal: Goal, property: u32, depth: Depth) -> Result<()> {
    let Knowledge { model, options, .. } = *turn.knowledge;
    let property = &model.statement.properties[property as usize];
    if let Some((triggered, trace)) = lasso::find(model, property, depth, options, &turn.deadline) {
        turn.publish(Finding::Counterexample { goal, counterexample: Counterexample { trace, triggered } });
    }
    Ok(())
}

fn runs<'e>(knowledge: &Knowledge) -> Vec<Job<'e>> {
    let mut claims = Vec::from_iter(knowledge.undecided_claims());
    claims.retain(|&(goal, claim)| {
        goal.is_about_states() && knowledge.revision.as_ref().is_none_or(|revision| revision.doubts(claim))
    });
    // Most are proved as they stand, and a search for runs would spend all its work on those.
    let is_being_checked =
        knowledge.open().any(|(goal, record)| goal.is_about_states() && record.written.is_none());
    let is_troubled =
        knowledge.records().any(|(goal, record)| goal <= Goal::Always(u32::MAX) && record.written.is_some());
    if claims.is_empty() || is_being_checked || !is_troubled {
        return Vec::new();
    }
    let goals: Vec<Goal> = claims.iter().map(|&(goal, _)| goal).collect();
    let ids: Vec<ClaimId> = claims.iter().map(|&(_, claim)| claim).collect();
    let job = |name: String, search: Runs| {
        let ids = ids.clone();
        Job::new(name, goals.clone(), move |turn| search.run(turn, &ids))
    };
    let mut jobs = vec![job("shortest runs against the claims".into(), Runs::Shortest)];
    let is_sought =
        knowledge.is_long() && goals.iter().any(|&goal| knowledge.record(goal).searched.is_none());
    if is_sought {
        jobs[0].share = tuning().trace_share;
        jobs[0].delay = tuning().trace_delay / 5;
    }
    let refuted = knowledge.records().filter(|(_, record)| record.counterexample.is_some()).count();
    for &goal in &goals {
        if let Some(Obstacle::Broken(sizes)) = knowledge.record(goal).searched_obstacle() {
            let name = format!("runs at sizes {:?}, with {} false", &sizes[1..], counted(refuted, "claim"));
            jobs.push(job(name, Runs::Likely(sizes.clone())));
        }
    }
    if is_sought && refuted == 0 && !knowledge.has_fault() {
        jobs.push(Job {
            share: tuning().deep_trace_share,
            delay: tuning().deep_trace_delay,
            ..job("ever longer runs".into(), Runs::Endless)
        });
    }
    jobs
}

enum Runs {
    Shortest,
    /// Random ones, from these sizes on.
    Likely(Vec<u32>),
    Endless,
}

impl Runs {
    fn run(self, turn: &Turn, claims: &[ClaimId]) -> Result<()> {
        let Knowledge { model, options, .. } = *turn.knowledge;
        let publish = |claim, run| {
            if let Some(goal) = turn.knowledge.goals.of_claim(claim) {
                turn.publish(Finding::Counterexample { goal, counterexample: Counterexample::of_run(run) });
            }
        };
        let (likely, efforts) = match &self {
            Runs::Shortest => {
                let times = if options.sizes.is_empty() { 1 } else { tuning().given_sizes_effort };
                let runs = shortest_runs(model, claims, &options.sizes, times, &turn.deadline)?;
                for (&claim, run) in claims.iter().zip(runs) {
                    run.into_iter().for_each(|run| publish(claim, run));
                }
                return Ok(());
            }
            Runs::Likely(sizes) => (Some(&sizes[..]), vec![tuning().likely_sizes_effort]),
            Runs::Endless => (None, (0..30).map(|round| 1 << round).collect()),
        };
        let model = with_only(model, claims)?;
        for times in efforts.into_iter().take_while(|_| !turn.deadline.passed()) {
            if let Some((claim, run)) = deep_run(&model, likely, options, times, &turn.deadline)? {
                publish(claim, run);
                break;
            }
        }
        Ok(())
    }
}

/// The model with `true` for its other claims about states and steps.
fn with_only(model: &Model, claims: &[ClaimId]) -> Result<Model> {
    let mut model = model.clone();
    let truth = model.terms.and([])?;
    for claim in ClaimId::all(&model.statement).filter(|claim| !claims.contains(claim)) {
        match claim {
            ClaimId::Safety(number) => model.statement.safety[number as usize].term = truth,
            ClaimId::Always(number) => model.statement.always[number as usize].term = truth,
            ClaimId::Liveness(_) => {}
        }
    }
    Ok(model)
}
