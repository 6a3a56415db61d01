//! Runs that break `safety` and `always` claims.

use kernel::{Result, Sort, Term, Terms};
use syntax::{Model, counted};

use super::claim::{Claim, unconditional};
use super::endless::Relaxation;
use super::narrow::narrowed;
use super::random_search::RandomSearch;
use super::reach::{Reach, Target, shortest};
use crate::base::claims::ClaimId;
use crate::base::control::{Deadline, Options};
use crate::base::log::{Attempt, EngineKind};
use crate::base::trace::Trace;
use crate::base::tuning;
use crate::instance::{Domains, Dynamics, Evaluator, Params, World};

fn targets(terms: &mut Terms, model: &Model, claims: &[ClaimId]) -> Result<Vec<Target>> {
    let target = |&id: &ClaimId| match id {
        ClaimId::Safety(number) => Ok((terms.not(model.statement.safety[number as usize].term)?, false)),
        ClaimId::Always(number) => Ok((terms.not(model.statement.always[number as usize].term)?, true)),
        ClaimId::Liveness(_) => Ok((terms.or([])?, false)),
    };
    claims.iter().map(target).collect()
}

/// For each claim, a shortest run that breaks it. The work is so many times that of a quick look.
pub(crate) fn shortest_runs(
    model: &Model,
    claims: &[ClaimId],
    sizes: &[(Sort, u32)],
    times: u64,
    deadline: &Deadline,
) -> Result<Vec<Option<Trace>>> {
    let model = &*narrowed(model);
    let terms = &mut model.terms.clone();
    let targets = targets(terms, model, claims)?;
    let dynamics = &Dynamics::new(terms, &model.statement)?.sized(terms, sizes);
    let property = &unconditional(terms)?;
    let tuning = tuning();
    let reach = Reach {
        largest: &tuning.violation_sizes,
        steps: if times > 1 { tuning.deep_violation_steps } else { tuning.violation_steps },
        work: times.saturating_mul(tuning.violation_work),
        tidy: true,
    };
    let attempt = Attempt::begin(EngineKind::Traces, || {
        format!("runs of up to {} steps against {}", reach.steps, counted(claims.len(), "claim"))
    });
    let mut runs = shortest(&Claim { terms, dynamics, property }, &targets, reach, deadline).runs;
    if runs.iter().all(Option::is_none)
        && let Some(relaxation) = Relaxation::new(terms, &model.statement, dynamics, deadline)?
    {
        let claim = Claim { terms, dynamics: &relaxation.relaxed, property };
        let guesses = shortest(&claim, &targets, reach, deadline).runs.into_iter().zip(&targets);
        runs = guesses.map(|(run, &target)| relaxation.confirm_run(terms, run?, target)).collect();
    }
    attempt.end(format_args!("{} found", runs.iter().flatten().count()));
    Ok(runs.into_iter().map(|run| Some(run?.over(&model.statement))).collect())
}

/// A run that breaks some claim, however long it must be: the shortest at its sizes, if that is soon found.
/// `likely` are sizes at which one has been seen.
pub(crate) fn deep_run(
    model: &Model,
    likely: Option<&[u32]>,
    options: &Options,
    times: u64,
    deadline: &Deadline,
) -> Result<Option<(ClaimId, Trace)>> {
    let model = &*narrowed(model);
    let statement = &model.statement;
    let terms = &mut model.terms.clone();
    let dynamics = &Dynamics::new(terms, statement)?.sized(terms, &options.sizes);
    let property = &unconditional(terms)?;
    let safety: Vec<Term> = statement.safety.iter().map(|claim| claim.term).collect();
    let all = terms.and(safety.clone())?;
    let broken = terms.not(all)?;
    let random_search = RandomSearch::new(terms, dynamics, broken, None)?;
    let claim = Claim { terms, dynamics, property };
    let seed = options.seed.wrapping_add(times);
    let work = times.saturating_mul(tuning().violation_work);
    let attempt = Attempt::begin(EngineKind::Traces, || "random runs against the safety claims".into());
    let run = (!safety.is_empty())
        .then(|| random_search.find(&claim, likely, seed, work, deadline))
        .flatten()
        .filter(|run| claim.is_run(run));
    attempt.end(if run.is_some() { "found" } else { "none found" });
    let violation = run.and_then(|run| {
        let last = run.states.last()?;
        let world = World { sizes: &run.sizes, now: last, next: last, params: &Params::new() };
        let number =
            safety.iter().position(|&formula| !Evaluator::exact(terms).holds(terms, formula, world))?;
        Some((ClaimId::Safety(number as u32), run.over(statement)))
    });
    let Some((id, run)) = violation else {
        let claims: Vec<ClaimId> = (0..safety.len() as u32)
            .map(ClaimId::Safety)
            .chain((0..statement.always.len() as u32).map(ClaimId::Always))
            .collect();
        let runs = shortest_runs(model, &claims, &options.sizes, times, deadline)?;
        return Ok(claims.into_iter().zip(runs).find_map(|(id, run)| Some((id, run?))));
    };
    let domains = Domains::new(terms, &run.sizes);
    let sizes: Vec<(Sort, u32)> =
        claim.sizing(&safety).open_sorts().iter().map(|&sort| (sort, domains[sort].values())).collect();
    let mut shorter = shortest_runs(model, &[id], &options.sizes, 1, deadline)?.remove(0);
    if shorter.is_none() {
        shorter = shortest_runs(model, &[id], &sizes, tuning().likely_sizes_effort, deadline)?.remove(0);
    }
    Ok(Some((id, shorter.unwrap_or(run))))
}
