//! One run, in stages: from a model to a certificate, or to the reason why there is none.
//!
//! | Module | Job |
//! | --- | --- |
//! | `survey` | What small instances show of the model, whatever its proof. |
//! | `revision` | What an earlier certificate says of an edited model. |
//! | `argue` | Completes and settles the proof. |
//! | `invariants`, `sketches` | Its stages: the invariants are made inductive; each sketch becomes an argument. |
//! | `milestone` | Proves one claim by way of another. |
//! | `blame` | Whose fault it is that a proof does not hold. |
//! | `assemble` | The certificate. |
//! | `established`, `claims` | Where there is none: which claims are false, and which are proved all the same. |
//! | `finitely` | Whether a claim without a proof holds on every finite instance. |
//! | `unreachable`, `doubts` | Proves that what the survey did not find cannot be; what that means for a claim. |

mod argue;
mod assemble;
mod blame;
mod claims;
mod doubts;
mod established;
mod finitely;
mod invariants;
mod milestone;
mod revision;
mod sketches;
mod survey;
mod unreachable;

use kernel::evidence::FirstStep;
use kernel::{Annex, Certificate, Format, Terms, Theory};
use syntax::Model;

use crate::base::ambient::Ambient;
use crate::base::control::{Deadline, Options, Stage};
use crate::base::examination::{Examination, Possibility};
use crate::base::has_numbers;
use crate::base::log::{Attempt, Engine};
use crate::base::parallel;
use crate::base::report::{Outcome, Report};
use crate::premises::{Ledger, no_deadlock};
use crate::traces::queries;
use crate::traces::vacuity::{self, Vacuity};
use argue::Run;
use claims::Learnt;
use doubts::Doubts;
use revision::Revision;
use survey::{ClaimSurvey, Survey};
use unreachable::Unreachable;

/// The report of [`examine`].
pub fn prove(model: &Model, options: &Options) -> Report {
    examine(model, options).report
}

/// Returns within about `options.timeout`.
pub fn examine(model: &Model, options: &Options) -> Examination {
    let _entered = Ambient { tuning: options.tuning.clone(), log: options.log.clone() }.enter();
    let deadline = &Deadline::of_run(options);
    let mut terms = model.terms.clone();
    let mut ledger = Ledger::new(options);
    let attempt = Attempt::begin(Engine::Survey, || "a first step".into());
    let (ended, first_step) = match vacuity::decide(model, deadline) {
        Ok(Vacuity::Shown(first_step)) => (None, Some(first_step)),
        Ok(Vacuity::Unknown) => (None, None),
        Ok(Vacuity::Vacuous { has_initial_state }) => (Some(Outcome::Vacuous { has_initial_state }), None),
        Err(error) => (Some(refused(error)), None),
    };
    attempt.end(if first_step.is_some() { "found" } else { "none for the certificate" });
    if let (Some(previous), None) = (&options.previous, &ended) {
        ledger.import(&mut terms, previous);
    }
    let revision =
        options.previous.as_ref().and_then(|previous| Revision::of(&model.statement, &mut terms, previous));
    let mut run = Run::new(model, &mut terms, &mut ledger, deadline);
    run.is_revision = revision.is_some();
    let (survey, unproved) = match ended {
        Some(outcome) => (Survey::default(), Some(outcome)),
        None => parallel::both(
            options.jobs,
            || Survey::of(model, &deadline.within(deadline.left() / 2)).unwrap_or_default(),
            || run.establish(&[]).unwrap_or_else(|error| Some(refused(error))),
        ),
    };
    options.activity.enter(if unproved.is_some() { Stage::Traces } else { Stage::Certificate });
    let outcome = unproved
        .unwrap_or_else(|| certified(model, &mut run, first_step, &survey, deadline).unwrap_or_else(refused));
    let invariants = run.strengthened.clone();
    let premises = run.statuses(&outcome);
    let established =
        if matches!(outcome, Outcome::Proved { .. }) { Vec::new() } else { run.established(&premises) };
    let completed = run.completed();
    let proof = run.proof;
    let lead = run.lead;
    let mut report = Report { terms: Terms::new(0), proof, completed, premises, outcome };
    let claims = claims::standings(
        model,
        Learnt { invariants, established, revision },
        &mut terms,
        &mut ledger,
        &mut report,
        deadline,
    );
    let mut unreachable =
        Unreachable { model, terms: &mut terms, ledger: &mut ledger, report: &report, deadline };
    let dead_transitions = unreachable.dead_transitions(&survey).unwrap_or_default();
    let dead =
        dead_transitions.iter().filter(|dead| dead.searched.is_none()).map(|dead| dead.transition).collect();
    let doubts = match report.outcome {
        Outcome::Vacuous { .. } | Outcome::Refused(_) => Vec::new(),
        _ => Doubts { unreachable, survey: &survey, dead }.find(),
    };
    let starved = claims::starved(model, &claims, &doubts, deadline);
    let mut queries = survey.queries;
    queries.resize(model.trace_queries.len(), Possibility::Unsettled);
    if matches!(report.outcome, Outcome::Proved { .. }) {
        queries::insist(model, &mut queries, options, deadline);
    }
    report.terms = terms;
    let lead = match report.outcome {
        Outcome::NoRanking { .. } | Outcome::Undecided { .. } => lead,
        _ => None,
    };
    Examination { report, lead, claims, doubts, starved, dead_transitions, queries }
}

fn refused(error: kernel::Error) -> Outcome {
    Outcome::Refused(error.to_string())
}

/// For a run whose premises are all valid.
fn certified(
    model: &Model,
    run: &mut Run,
    first_step: Option<FirstStep>,
    survey: &Survey,
    deadline: &Deadline,
) -> kernel::Result<Outcome> {
    let _attempt = Attempt::begin(Engine::Certificate, || "freedom from deadlock, and the evidence".into());

    let is_finite = !has_numbers(run.terms);
    let carried = |found: &ClaimSurvey| if is_finite { found.fair_trace.clone().map(Box::new) } else { None };
    let annex = Annex {
        fair_traces: survey.claims.iter().map(carried).collect(),
        no_deadlock: no_deadlock(run.ledger, run.terms, &model.statement, &mut run.proof, deadline)?,
    };
    run.drop_spare_sets()?;
    let premises = run.premises()?;
    let solver_checked = run.ledger.options.solver_checked;
    let evidence = if solver_checked { None } else { run.ledger.refutations(run.terms, &premises) };
    if evidence.is_none() && !solver_checked {
        return Ok(Outcome::Refused("the evidence that search found does not fit its premise".into()));
    }
    let certificate = Certificate {
        format: Format::NEWEST,
        terms: Vec::new(),
        statement: model.statement.clone(),
        proof: run.proof.clone(),
        definitions: model.definitions.clone(),
        premises,
        evidence,
        first_step,
        annex,
        theory: Theory::clone(&run.terms.theory()),
    };
    Ok(match assemble::certify(run.terms, certificate) {
        Ok((bytes, matched)) => Outcome::Proved { bytes, matched: Box::new(matched) },
        Err(reason) => Outcome::Refused(reason),
    })
}
