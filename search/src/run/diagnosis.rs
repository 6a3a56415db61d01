//! For a run without a certificate: the standing of each claim, and the fault to show.
//!
//! A trace against a claim says most. Then comes a fault in what the author wrote, and then what search did not find. A
//! fault in what search itself added refutes nothing: it only leaves the proof without a ranking.

use kernel::{Label, Method, Premise, Proof, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::finitely;
use crate::base::claims::{ClaimId, Lead, Missing, Standing};
use crate::base::report::{Failure, Outcome, Report, Status, Trial};
use crate::base::trace::Trace;
use crate::base::{argument_of, tuning};
use crate::instance::Structure;
use crate::knowledge::arguments::is_placeholder;
use crate::knowledge::{Author, Candidate, Goal, Knowledge, Obstacle, Record, Setback, Workspace};
use crate::traces::counterexample;
use crate::traces::explain::explain;

/// What is in the way of one goal, with the proof that it is about.
enum Fault<'k> {
    /// Premises of what the author wrote.
    Written(&'k Setback, Vec<&'k (Label, Structure)>),
    NoRanking(&'k Setback, Lead),
    NoInvariant(Lead),
    Undecided(&'k Setback),
}

impl Fault<'_> {
    /// The one with the least is shown.
    fn order(&self) -> u8 {
        match self {
            Fault::Written(..) => 0,
            Fault::NoInvariant(_) => 1,
            Fault::NoRanking(..) => 2,
            Fault::Undecided(_) => 3,
        }
    }

    fn lead(&self) -> Option<Lead> {
        match self {
            Fault::Written(..) => None,
            Fault::NoRanking(_, lead) | Fault::NoInvariant(lead) => Some(lead.clone()),
            Fault::Undecided(_) => Some(Lead::new(Missing::Fact, None)),
        }
    }
}

struct Diagnosis<'k, 'w, 'a> {
    knowledge: &'k Knowledge<'a>,
    workspace: &'w mut Workspace<'a>,
    /// The proof of all that is proved.
    whole: Candidate,
}

/// Its terms are those of the workspace.
pub(super) fn report<'a>(
    knowledge: &Knowledge<'a>,
    workspace: &mut Workspace<'a>,
    whole: Candidate,
    timed_out: bool,
) -> Result<Report> {
    let model = knowledge.model;
    let mut diagnosis = Diagnosis { knowledge, workspace, whole };
    let mut faults = Vec::new();
    for (goal, record) in knowledge.records().filter(|(_, record)| record.discharged.is_none()) {
        faults.extend(diagnosis.fault(goal, record)?.map(|fault| (goal, fault)));
    }
    let mut report = Report::bare(model, Outcome::Undecided { timed_out });
    for (id, standing) in &mut report.claims {
        let Some(goal) = knowledge.goals.of_claim(*id) else { continue };
        let own = faults.binary_search_by_key(&goal, |(other, _)| *other).ok().map(|found| &faults[found].1);
        *standing = standing_of(knowledge.record(goal), own);
    }
    let shown = faults.iter().min_by_key(|(_, fault)| fault.order());
    let mut candidate = diagnosis.whole.clone();
    let mut failures = Vec::new();
    if let Some((goal, fault)) = shown {
        report.lead = fault.lead();
        if let Fault::Written(setback, _) | Fault::NoRanking(setback, _) | Fault::Undecided(setback) = fault {
            candidate = diagnosis.restore(setback);
        }
        match fault {
            Fault::Written(_, written) => {
                failures = diagnosis.describe(&candidate, written)?;
                report.outcome = Outcome::Failed(failures.clone());
            }
            Fault::NoRanking(..) => {
                report.outcome = Outcome::NoRanking { property: knowledge.goals.name(*goal) }
            }
            Fault::NoInvariant(_) => {}
            Fault::Undecided(_) => report.outcome = Outcome::Undecided { timed_out: true },
        }
    }
    report.premises = statuses(diagnosis.workspace, &candidate, &failures);
    let trials = match shown {
        Some((_, Fault::Undecided(setback))) => &setback.trials[..],
        _ => &[],
    };
    report.open =
        open_premises(diagnosis.workspace.premises(&candidate).unwrap_or_default(), &report, trials);
    if let Some((_, Fault::Undecided(_))) = shown
        && report.premises.iter().all(|&(_, status)| status != Status::Open)
    {
        report.outcome = Outcome::NoEvidence;
        report.lead = None;
    }
    let is_sought = |goal: Goal| knowledge.record(goal).searched.is_some() || is_found(knowledge, goal);
    report.completed = completed(knowledge, diagnosis.workspace, &candidate.proof, &is_sought);
    report.proof = candidate.proof;
    if report.counterexamples().next().is_some() {
        report.outcome = Outcome::False;
        report.lead = None;
    }
    diagnosis.try_finitely(&mut report);
    Ok(report)
}

fn open_premises(
    premises: Vec<Premise>,
    report: &Report,
    trials: &[(Label, Trial)],
) -> Vec<(Premise, Trial)> {
    if !matches!(report.outcome, Outcome::Undecided { .. }) {
        return Vec::new();
    }
    let statuses: FxHashMap<Label, Status> = report.premises.iter().copied().collect();
    let mut trials: FxHashMap<Label, Trial> = trials.iter().cloned().collect();
    let open = premises.into_iter().filter(|premise| statuses.get(&premise.label) == Some(&Status::Open));
    open.map(|premise| (premise, trials.remove(&premise.label).unwrap_or_default())).collect()
}

fn standing_of(record: &Record, fault: Option<&Fault>) -> Standing {
    match &record.counterexample {
        Some(counterexample) => Standing::False((**counterexample).clone()),
        None if record.is_proved => Standing::Proved,
        None => Standing::Open(fault.and_then(Fault::lead)),
    }
}

pub(super) fn is_found(knowledge: &Knowledge, goal: Goal) -> bool {
    knowledge.record(goal).discharged == Some(Author::Search)
}

/// The status of each premise, but for those of the arguments that are only assumed.
pub(super) fn statuses(
    workspace: &mut Workspace,
    candidate: &Candidate,
    failures: &[Failure],
) -> Vec<(Label, Status)> {
    let failed: FxHashSet<Label> = failures.iter().map(|failure| failure.label).collect();
    let is_assumed: Vec<bool> =
        candidate.proof.arguments.iter().map(|argument| is_placeholder(&workspace.terms, argument)).collect();
    let mut statuses = Vec::new();
    for premise in workspace.premises(candidate).unwrap_or_default() {
        if failed.contains(&premise.label) {
            statuses.push((premise.label, Status::Failed));
        } else if argument_of(premise.label).is_none_or(|argument| !is_assumed[argument as usize]) {
            statuses.push((premise.label, workspace.ledger.status(&mut workspace.terms, &premise)));
        }
    }
    statuses
}

/// The arguments that are printed: those of the goals that search has `sought`, and one to hold its other additions.
pub(super) fn completed(
    knowledge: &Knowledge,
    workspace: &Workspace,
    proof: &Proof,
    is_sought: &dyn Fn(Goal) -> bool,
) -> Vec<u32> {
    let numbered =
        (0..).zip(&proof.arguments).filter(|(_, argument)| !is_placeholder(&workspace.terms, argument));
    let own = numbered
        .clone()
        .filter(|(_, argument)| knowledge.goals.named(&argument.property.name).is_none_or(is_sought));
    let mut completed: Vec<u32> = own.map(|(number, _)| number).collect();
    // Invariants may use what the last block declares, so they are printed with that.
    if knowledge.strengthenings > 0 && proof.invariants.len() > knowledge.model.proof.invariants.len() {
        let last = numbered.clone().map(|(number, _)| number).last();
        completed.extend(last.filter(|last| !completed.contains(last)));
    }
    // The finite sets that search found are printed with a ranked argument.
    if completed.is_empty() && proof.finite.len() > knowledge.model.proof.finite.len() {
        let ranked = numbered.filter(|(_, argument)| matches!(argument.method, Method::Ranked { .. }));
        completed.extend(ranked.map(|(number, _)| number).last());
    }
    completed
}

impl<'k> Diagnosis<'k, '_, '_> {
    fn fault(&mut self, goal: Goal, record: &'k Record) -> Result<Option<Fault<'k>>> {
        let model = self.knowledge.model;
        if let Some(setback) = &record.searched {
            match &setback.obstacle {
                Obstacle::Undecided(_) => return Ok(Some(Fault::Undecided(setback))),
                Obstacle::Fails(failures) => {
                    return Ok(Some(Fault::Written(setback, failures.iter().collect())));
                }
                Obstacle::NoRanking(lead) if record.written.is_none() => {
                    return Ok(Some(Fault::NoRanking(
                        setback,
                        Lead { tail: record.tail.clone(), ..lead.clone() },
                    )));
                }
                _ => {}
            }
        }
        let Some(setback) = &record.written else { return Ok(None) };
        let stuck = match record.searched_obstacle() {
            Some(Obstacle::NoInvariant(step)) => step.clone(),
            _ => None,
        };
        let failures = match &setback.obstacle {
            Obstacle::Fails(failures) => failures,
            Obstacle::Undecided(open) => {
                let is_own = |&label: &Label| {
                    self.knowledge.goals.owner(&setback.proof, label).is_none_or(|owner| owner == goal)
                };
                return Ok(open.iter().any(is_own).then_some(Fault::Undecided(setback)));
            }
            _ if stuck.is_some() => {
                return Ok(Some(Fault::NoInvariant(Lead::new(Missing::Invariant, stuck))));
            }
            _ => return Ok(None),
        };
        let goals = &self.knowledge.goals;
        let owner = |label: Label| goals.owner(&setback.proof, label);
        let own = failures.iter().find(|(label, _)| owner(*label) == Some(goal));
        if goal.is_about_states() && !model.has_invariants() && !record.fails_initially(goal) {
            let example = if stuck.is_some() { stuck } else { self.example(setback, own)? };
            return Ok(Some(Fault::NoInvariant(Lead::new(Missing::Invariant, example))));
        }
        // While invariants are missing, a ranking may fail for that reason alone.
        let lacks_invariants = !model.has_invariants()
            && matches!(goal, Goal::Argument(_))
            && self.knowledge.records().any(|(other, record)| {
                other.is_about_states() && record.is_open() && record.fails_as_written()
            });
        if lacks_invariants {
            return Ok(None);
        }
        let is_standing = |(label, _): &&(Label, Structure)| {
            goals.is_written(&setback.proof, *label)
                && owner(*label).is_some_and(|owner| self.knowledge.record(owner).discharged.is_none())
        };
        let written: Vec<_> = failures.iter().filter(is_standing).collect();
        if written.iter().any(|(label, _)| owner(*label) == Some(goal)) {
            return Ok(Some(Fault::Written(setback, written)));
        }
        let lead = match record.searched_obstacle() {
            Some(Obstacle::NoRanking(lead)) => lead.clone(),
            _ => {
                let unreduced =
                    own.filter(|(label, _)| matches!(label, Label::Conserved { .. } | Label::Reduced { .. }));
                Lead::new(Missing::Ranking, self.example(setback, unreduced)?)
            }
        };
        Ok(matches!(goal, Goal::Argument(_)).then_some(Fault::NoRanking(setback, lead)))
    }

    fn example(&mut self, setback: &Setback, failure: Option<&(Label, Structure)>) -> Result<Option<Trace>> {
        let candidate = self.restore(setback);
        let described = self.describe(&candidate, &Vec::from_iter(failure))?;
        Ok(described.into_iter().next().map(|failure| failure.counterexample))
    }

    /// The proof of a setback with all the written invariants.
    fn restore(&self, setback: &Setback) -> Candidate {
        let written = &self.knowledge.model.proof.invariants;
        let mut candidate = self.whole.variant();
        candidate.proof.clone_from(&setback.proof);
        candidate.proof.invariants[..written.len()].clone_from_slice(written);
        candidate
    }

    fn describe(&mut self, candidate: &Candidate, failures: &[&(Label, Structure)]) -> Result<Vec<Failure>> {
        let model = self.knowledge.model;
        let proof = &candidate.proof;
        let mut described = Vec::new();
        for premise in self.workspace.premises(candidate)? {
            if let Some((label, found)) = failures.iter().find(|(label, _)| *label == premise.label) {
                let terms = &mut self.workspace.terms;
                let counterexample = counterexample::trace(terms, &model.statement, proof, &premise, found);
                let explanation = explain(terms, &model.definitions, proof, *label, found);
                let own = self.workspace.ledger.own_hypotheses(terms, &premise);
                let relevant =
                    counterexample::relevant_symbols(terms, &model.statement, proof, &premise, &own)?;
                described.push(Failure { label: *label, counterexample, relevant, explanation });
            }
        }
        Ok(described)
    }

    fn try_finitely(&self, report: &mut Report) {
        let Knowledge { model, options, .. } = self.knowledge;
        let Outcome::NoRanking { property } = &report.outcome else { return };
        let is_it =
            |id: ClaimId| matches!(id, ClaimId::Liveness(_)) && id.name(&model.statement) == *property;
        let deadline = &self.workspace.deadline;
        if let Some((_, standing)) = report.claims.iter_mut().find(|(id, _)| is_it(*id))
            && let Standing::Open(Some(lead)) = standing
            && finitely::holds(
                model,
                property,
                options,
                &deadline.within(tuning().finite_sorts_time.min(deadline.left() / 2)),
            )
            .unwrap_or(false)
        {
            *standing = Standing::WhenFinite(lead.clone());
        }
    }
}
