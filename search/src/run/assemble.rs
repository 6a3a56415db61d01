//! Packs a finished proof into a certificate, and has it checked.

use kernel::evidence::Refutation;
use kernel::{
    Annex, Certificate, Format, Matched, NoDeadlock, Op, Premise, Proof, Result, Symbol, Term, Terms,
};
use syntax::Model;

use super::diagnosis::{completed, is_found, statuses};
use super::survey::Survey;
use super::witnesses;
use crate::base::claims::Standing;
use crate::base::control::Deadline;
use crate::base::log::{Attempt, EngineKind};
use crate::base::report::{Outcome, Report, Status};
use crate::base::transfer::{Places, Transfer};
use crate::knowledge::{Candidate, Knowledge, Standalone, Workspace};
use crate::premises::{Patience, Settled, no_deadlock};
use crate::synthesis::finite_sets;

/// For a run in which all goals are proved. Its terms are those of the workspace.
pub(super) fn report(
    knowledge: &Knowledge,
    workspace: &mut Workspace,
    mut whole: Candidate,
    survey: &Survey,
) -> Result<Report> {
    let _attempt =
        Attempt::begin(EngineKind::Certificate, || "freedom from deadlock, and the evidence".into());
    workspace.adopt_previous(&mut whole);
    // Evidence serves any premise that has its hypotheses, so there is work only where Z3's word has been taken.
    let outcome = match workspace.settle(&mut whole, Patience::ENDLESS)? {
        Settled::Valid if !survey.is_cut_short => certified(workspace, &mut whole, survey)?,
        Settled::Valid | Settled::Unknown => Outcome::Undecided { timed_out: true },
        Settled::Invalid(_) => Outcome::Refused("the proofs that search found do not fit together".into()),
    };
    let mut report = Report::bare(knowledge.model, outcome);
    if !matches!(report.outcome, Outcome::Refused(_)) {
        report.claims.iter_mut().for_each(|(_, standing)| *standing = Standing::Proved);
    }
    report.premises = statuses(workspace, &whole, &[]);
    report.completed = completed(knowledge, workspace, &whole.proof, &|goal| is_found(knowledge, goal));
    report.proof = whole.proof;
    Ok(report)
}

/// The proof of a search in which all goals are proved, for a model with the same statement.
pub(super) fn standalone(mut knowledge: Knowledge, deadline: &Deadline) -> Result<Option<Standalone>> {
    let mut whole = knowledge.whole();
    let mut workspace = knowledge.take_workspace(deadline);
    let Settled::Valid = workspace.settle(&mut whole, Patience::ENDLESS)? else { return Ok(None) };
    let Parts { proof, premises, evidence, no_deadlock } = parts(&mut workspace, &mut whole)?;
    let Some(evidence) = evidence else { return Ok(None) };
    let completed = completed(&knowledge, &workspace, &proof, &|goal| is_found(&knowledge, goal));
    Ok(Some(Standalone {
        terms: workspace.terms,
        states: None,
        completed,
        proof,
        premises,
        evidence,
        no_deadlock,
    }))
}

/// For a run in which a standalone proof has all the claims. The report's own proof has only the invariants so far.
pub(super) fn standalone_report(
    model: &Model,
    standalone: &Standalone,
    whole: Candidate,
    survey: &Survey,
    deadline: &Deadline,
) -> Report {
    let _attempt = Attempt::begin(EngineKind::Certificate, || "the check of the proof".into());
    let Standalone { terms, proof, premises, evidence, no_deadlock, .. } = standalone;
    let parts = Parts {
        proof: proof.clone(),
        premises: premises.clone(),
        evidence: Some(evidence.clone()),
        no_deadlock: no_deadlock.clone(),
    };
    let outcome = if survey.is_cut_short {
        Outcome::Undecided { timed_out: true }
    } else {
        packed(model, terms, parts, survey, deadline)
    };
    let mut report = Report::bare(model, outcome);
    if !matches!(report.outcome, Outcome::Refused(_)) {
        report.claims.iter_mut().for_each(|(_, standing)| *standing = Standing::Proved);
    }
    report.proof = whole.proof;
    report
}

/// Puts a standalone proof into the report. This comes last, since nothing can be searched over its symbols.
pub(super) fn show_standalone(report: &mut Report, standalone: &Standalone) -> Option<()> {
    let mut terms = report.terms.clone();
    let known = terms
        .symbols()
        .iter()
        .zip(standalone.terms.symbols())
        .take_while(|(one, other)| one == other)
        .count();
    for decl in &standalone.terms.symbols()[known..] {
        terms.declare_symbol(decl.clone()).ok()?;
    }
    let mut proof = standalone.proof.clone();
    let mut transfer = Transfer::new(&standalone.terms, &terms);
    transfer.all(&mut terms, proof.places())?;
    for (symbol, meaning) in standalone.terms.meanings().range(Symbol(known as u32)..) {
        let Op::Now(own) = transfer.op(&Op::Now(*symbol))? else { return None };
        let mut meaning = meaning.clone();
        transfer.all(&mut terms, meaning.places())?;
        terms.declare_meaning(own, meaning).ok()?;
    }
    report.terms = terms;
    report.proof = proof;
    report.premises = standalone.premises.iter().map(|premise| (premise.label, Status::Proved)).collect();
    report.tabulated_states = standalone.states;
    report.completed.clone_from(&standalone.completed);
    Some(())
}

/// What a certificate has besides the statement and what the survey found.
struct Parts {
    proof: Proof,
    premises: Vec<Premise>,
    evidence: Option<Vec<Refutation>>,
    no_deadlock: Option<NoDeadlock>,
}

/// For a proof whose premises are all valid.
fn certified(workspace: &mut Workspace, whole: &mut Candidate, survey: &Survey) -> Result<Outcome> {
    let parts = parts(workspace, whole)?;
    if parts.evidence.is_none() && !workspace.ledger.options.solver_checked {
        return Ok(Outcome::Refused("the evidence that search found does not fit its premise".into()));
    }
    Ok(packed(workspace.model, &workspace.terms, parts, survey, &workspace.deadline))
}

fn parts(workspace: &mut Workspace, whole: &mut Candidate) -> Result<Parts> {
    let Workspace { model, terms, ledger, deadline, .. } = workspace;
    let model = *model;
    let no_deadlock = no_deadlock(ledger, terms, &model.statement, &mut whole.proof, deadline)?;
    drop_spare_sets(workspace, whole)?;
    let premises = workspace.premises(whole)?;
    let Workspace { terms, ledger, .. } = workspace;
    let solver_checked = ledger.options.solver_checked;
    let evidence = if solver_checked { None } else { ledger.refutations(terms, &premises) };
    Ok(Parts { proof: whole.proof.clone(), premises, evidence, no_deadlock })
}

fn packed(model: &Model, terms: &Terms, parts: Parts, survey: &Survey, deadline: &Deadline) -> Outcome {
    let Parts { proof, premises, evidence, no_deadlock } = parts;
    let mut certificate = Certificate {
        format: Format::NEWEST,
        terms: Vec::new(),
        statement: model.statement.clone(),
        proof,
        definitions: model.definitions.clone(),
        premises,
        evidence,
        first_step: None,
        annex: Annex { no_deadlock, ..Annex::default() },
        meanings: terms.meanings().clone(),
    };
    let mut terms = terms.clone();
    let witnessed =
        witnesses::add(&mut certificate, &mut terms, survey, deadline).map_err(|error| error.to_string());
    match witnessed.and_then(|()| certify(&terms, certificate)) {
        Ok((bytes, matched)) => Outcome::Proved { bytes, matched: Box::new(matched) },
        Err(reason) => Outcome::Refused(reason),
    }
}

fn drop_spare_sets(workspace: &mut Workspace, whole: &mut Candidate) -> Result<()> {
    let mut pruned = whole.variant();
    finite_sets::prune(workspace, &mut pruned)?;
    if pruned.proof.finite != whole.proof.finite
        && let Ok(Settled::Valid) = workspace.settle(&mut pruned, Patience::brief())
    {
        *whole = pruned;
    }
    Ok(())
}

/// The bytes, which have passed the same checks as `rankcert check` makes, or why they do not.
/// The certificate's terms are in `terms`; its table gets only those that it uses.
fn certify(terms: &Terms, mut certificate: Certificate) -> std::result::Result<(Vec<u8>, Matched), String> {
    let mut table = terms.clone();
    table.truncate(0);
    let mut places = certificate.statement.places();
    places.extend(certificate.proof.places());
    places.extend(certificate.meanings.values_mut().flat_map(Places::places));
    places.extend(certificate.definitions.iter_mut().map(|definition| &mut definition.body));
    places
        .extend(certificate.premises.iter_mut().flat_map(|premise| [&mut premise.given, &mut premise.goal]));
    if let Some(NoDeadlock { successors, premises, .. }) = &mut certificate.annex.no_deadlock {
        for successor in successors {
            places.extend(successor.updates.iter_mut().map(|(_, value)| value).chain([&mut successor.guard]));
        }
        places.extend(premises.iter_mut().flat_map(|(given, goal)| [given, goal]));
    }
    for run in &mut certificate.annex.symbolic_runs {
        let lists = run.states.iter_mut().chain(run.moves.iter_mut().map(|(_, args)| args));
        places.extend(lists.chain(run.fair_loop.as_mut().map(|fair_loop| &mut fair_loop.params)).flatten());
    }
    Transfer::new(terms, &table).all(&mut table, places).ok_or("two declarations have the same name")?;
    certificate.terms = (0..table.count() as u32).map(|index| table.node(Term(index)).clone()).collect();

    loop {
        let checked = check(&certificate);
        // A finite model may be too costly to evaluate, and the theorem stands without it.
        let mut traces = certificate.annex.fair_traces.iter_mut().rev();
        let is_lighter = checked.is_err()
            && (traces.any(|trace| trace.take().is_some())
                || certificate.annex.symbolic_runs.pop().is_some()
                || certificate.first_step.take().is_some()
                || certificate.annex.no_deadlock.take().is_some());
        if !is_lighter {
            return checked;
        }
    }
}

fn check(certificate: &Certificate) -> std::result::Result<(Vec<u8>, Matched), String> {
    let bytes = certificate.to_bytes();
    let matched = kernel::match_premises(&bytes).map_err(|error| error.to_string())?;
    match replay::replay(matched.clone()) {
        Ok(_) | Err(replay::Error::NoEvidence) => Ok((bytes, matched)),
        Err(error) => Err(error.to_string()),
    }
}
