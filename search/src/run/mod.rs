//! One run: from a model to a certificate, or to the reason why there is none.
//!
//! | Module | Job |
//! | --- | --- |
//! | `schedule`, `worker` | Runs the engines' jobs on all cores, and merges their findings; one job. |
//! | `survey` | What small instances show of the model, whatever its proof. |
//! | `assemble`, `witnesses` | Where all is proved: the certificate; the runs that it carries. |
//! | `diagnosis` | Where it is not: the standing of each claim, and the fault to show. |
//! | `aside` | Searches of their own, for side questions. |
//! | `nested` | A search within a job, on a model with a ghost. |
//! | `finitely` | Whether a claim without a proof holds on every finite instance. |
//! | `unreachable`, `doubts` | Proves that what the survey did not find cannot be; what that means for a claim. |

mod aside;
mod assemble;
mod diagnosis;
mod doubts;
mod finitely;
mod nested;
mod schedule;
mod survey;
mod unreachable;
mod witnesses;
mod worker;

use syntax::Model;

use crate::base::ambient::Ambient;
use crate::base::claims::ClaimId;
use crate::base::control::{Deadline, Options};
use crate::base::cores::Cores;
use crate::base::doubts::{Cause, Possibility};
use crate::base::log::{Attempt, EngineKind};
use crate::base::parallel;
use crate::base::report::{Outcome, Report};
use crate::base::tuning;
use crate::engines::{GhostEngine, portfolio};
use crate::knowledge::Knowledge;
use crate::traces::narrow::narrowed;
use crate::traces::vacuity::{self, Vacuity};
use crate::traces::{queries, starvation};
use doubts::Doubts;
use survey::Survey;
use unreachable::Unreachable;

/// Returns within about `options.timeout`.
pub fn examine(model: &Model, options: &Options) -> Report {
    let _entered = Ambient { tuning: options.tuning.clone(), log: options.log.clone() }.enter();
    let deadline = &Deadline::of_run(options);
    let searching = &schedule::searching(deadline);
    let mut engines = portfolio(model);
    engines.push(Box::new(GhostEngine { prove: nested::prove }));
    let cores = Cores::new(options.jobs);
    let share = cores.share(tuning().survey_share);
    let (surveyed, mut knowledge) = std::thread::scope(|scope| {
        let survey = parallel::spawn(scope, move || {
            let _holding = share.hold(|| true);
            survey(model, searching, deadline)
        });
        let knowledge =
            schedule::search(Knowledge::new(model, options), &engines, &cores, searching, deadline);
        options.activity.enter(EngineKind::Survey);
        let refused = |error| Err(Outcome::Refused(format!("cannot start a thread: {error}")));
        (survey.map_or_else(refused, parallel::join), knowledge)
    });
    let survey = match (surveyed, knowledge.refusal.take()) {
        (Err(outcome), _) => return Report::bare(model, outcome),
        (_, Some(why)) => return Report::bare(model, Outcome::Refused(why)),
        (Ok(survey), None) => survey,
    };
    let whole = knowledge.whole();
    let mut workspace = knowledge.take_workspace(deadline);
    let report = if knowledge.is_all_proved() {
        options.activity.enter(EngineKind::Certificate);
        match &knowledge.standalone {
            Some(standalone) => Ok(assemble::standalone_report(model, standalone, whole, &survey, deadline)),
            None => assemble::report(&knowledge, &mut workspace, whole, &survey),
        }
    } else {
        diagnosis::report(&knowledge, &mut workspace, whole, searching.passed())
    };
    let mut report = match report {
        Ok(report) => report,
        Err(error) => return Report::bare(model, Outcome::Refused(error.to_string())),
    };
    let mut unreachable = Unreachable { workspace: &mut workspace, report: &report };
    let dead_transitions = unreachable.dead_transitions(&survey).unwrap_or_default();
    let dead =
        dead_transitions.iter().filter(|dead| dead.searched.is_none()).map(|dead| dead.transition).collect();
    if !matches!(report.outcome, Outcome::Refused(_)) {
        report.doubts = Doubts { unreachable, survey: &survey, dead }.find();
    }
    report.dead_transitions = dead_transitions;
    report.starved = starved(model, &report, deadline);
    report.queries = survey.queries;
    report.queries.resize(model.trace_queries.len(), Possibility::Unsettled);
    if matches!(report.outcome, Outcome::Proved { .. }) {
        queries::insist(model, &mut report.queries, options, deadline);
    }
    report.terms = workspace.terms;
    if let (Some(standalone), Outcome::Proved { .. }) = (&knowledge.standalone, &report.outcome) {
        assemble::show_standalone(&mut report, standalone);
    }
    let holding = knowledge
        .undecided_claims()
        .filter_map(|(goal, claim)| Some((claim, knowledge.record(goal).holds_at.clone()?)));
    report.holds_at = holding.collect();
    report
}

/// If the system has no first step, that is the outcome of the run, and the search for proofs is ended.
fn survey(model: &Model, searching: &Deadline, deadline: &Deadline) -> Result<Survey, Outcome> {
    let model = &*narrowed(model);
    let attempt = Attempt::begin(EngineKind::Survey, || "a first step".into());
    let (first_step, has_small_step) = match vacuity::decide(model, deadline) {
        Ok(Vacuity::Shown(first_step)) => Ok((Some(first_step), true)),
        Ok(Vacuity::Unknown) => Ok((None, false)),
        Ok(Vacuity::Vacuous { has_initial_state }) => Err(Outcome::Vacuous { has_initial_state }),
        Err(error) => Err(Outcome::Refused(error.to_string())),
    }
    .inspect_err(|_| searching.cancel())?;
    attempt.end(if first_step.is_some() { "found" } else { "none for the certificate" });
    let is_cut_short = first_step.is_none() && deadline.passed();
    let survey = Survey::of(model, has_small_step, &deadline.within(deadline.left() / 2)).unwrap_or_default();
    Ok(Survey { first_step, has_small_step, is_cut_short, ..survey })
}

/// For each false claim without fairness: a transition that its lasso puts off, if fairness might be the repair.
fn starved(model: &Model, report: &Report, deadline: &Deadline) -> Vec<(ClaimId, u32)> {
    let mut starved = Vec::new();
    for (id, counterexample) in report.counterexamples() {
        let ClaimId::Liveness(number) = id else { continue };
        let property = &model.statement.properties[number as usize];
        // No fairness keeps a run from stopping.
        let stops = report
            .doubts
            .iter()
            .any(|doubt| doubt.property == number && matches!(doubt.cause, Cause::Stops { .. }));
        if property.fairness.is_empty()
            && !stops
            && let Ok(Some(transition)) =
                starvation::starved(model, property, &counterexample.trace, deadline)
        {
            starved.push((id, transition));
        }
    }
    starved
}
