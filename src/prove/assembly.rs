//! Turns what search found, in the kernel's terms and numbers, into a verdict with the model's names.

use std::collections::{HashMap, HashSet};

use kernel::Label;
use search::{Cause, ClaimId, Doubt, Possibility, Standing, Status};
use syntax::Printer;

use super::findings::Findings;
use super::found::FoundProof;
use super::judgement::Judgement;
use super::lead::advice;
use super::model::{claim_name, claim_origin};
use super::verdict::*;
use super::{Certificate, Error, Trial};
use crate::describe::text::{hex, named_sizes};
use crate::trace::{Ending, Trace};

impl Findings<'_> {
    pub fn verdict(&self) -> Result<Verdict, Error> {
        let trace_queries = self.trace_queries();
        let warnings = self.warnings();
        let Judgement { outcome, message } = self.judge(&trace_queries, &warnings);
        let certificate = match &self.report.outcome {
            search::Outcome::Proved { bytes, .. } if outcome == Outcome::Proved => {
                Some(Certificate::checked(bytes, self.model, self.options.solver_checked)?)
            }
            _ => None,
        };
        let skipped = |block: &syntax::Skipped| SkippedBlock {
            keyword: block.keyword.to_string(),
            place: Place::of(&block.origin),
        };
        let result = outcome.conclusion();
        Ok(Verdict {
            result,
            exit_code: result.exit_code(),
            outcome,
            search_outcome: self.judge_claims().outcome,
            message,
            statement_hash: hex(&kernel::statement_hash(&self.model.terms, &self.model.statement)),
            elapsed: self.run.elapsed,
            certificate,
            claims: self.report.claims.iter().map(|(id, standing)| self.claim(*id, standing)).collect(),
            trace_queries,
            warnings,
            skipped: self.model.skipped.iter().map(skipped).collect(),
            premises: self.premises(),
            proof: self.proof_blocks(),
            tabulated_states: self.report.tabulated_states,
            failures: self.failed_premises(),
            lasso: self.counterexample(),
            unranked: self.unranked(),
            unreduced_step: self.unreduced_step(),
            lead: self.report.lead.as_ref().map(|lead| self.lead(lead)),
            deadlocks: self.report.doubts.iter().filter_map(|doubt| self.deadlock(doubt)).collect(),
            notes: self.notes(outcome),
            found: self.found_proof(),
        })
    }

    fn claim(&self, id: ClaimId, standing: &Standing) -> Claim {
        let place = claim_origin(self.model, id).map(Place::of);
        let name = claim_name(self.model, id);
        let explored = self.report.holds_at.iter().find(|(own, _)| *own == id);
        let holds_up_to = explored.map(|(_, sizes)| named_sizes(&self.model.terms, sizes));
        let open = Claim {
            name,
            place,
            status: ClaimStatus::Open,
            trace: None,
            lead: None,
            holds_up_to,
            hint: self.hint(id),
        };
        match standing {
            Standing::Proved => Claim { status: ClaimStatus::Proved, ..open },
            Standing::False(found) => {
                let trace = self.trace(&found.trace, Ending::against(self.model, id, found.triggered));
                Claim { status: ClaimStatus::False, trace: Some(trace), ..open }
            }
            Standing::WhenFinite(lead) => {
                Claim { status: ClaimStatus::ProvedWhenFinite, lead: Some(self.lead(lead)), ..open }
            }
            Standing::Open(lead) => Claim { lead: lead.as_ref().map(|lead| self.lead(lead)), ..open },
        }
    }

    /// Of a trace against this claim.
    fn hint(&self, id: ClaimId) -> Option<String> {
        let &(_, transition) = self.report.starved.iter().find(|(starved, _)| *starved == id)?;
        let name = &self.model.statement.transitions[transition as usize].name;
        Some(format!(
            "The property has no `fair` line, so this trace may put off {name} for ever. If that must happen, add `weak fair {name}`."
        ))
    }

    fn trace_queries(&self) -> Vec<TraceQuery> {
        let mut queries = Vec::new();
        for (number, query) in self.model.trace_queries.iter().enumerate() {
            let settled = |is_possible: bool| {
                if is_possible == query.sat { QueryStatus::Right } else { QueryStatus::Wrong }
            };
            let (status, trace) = match self.report.queries.get(number) {
                Some(Possibility::Possible(run)) => (settled(true), Some(self.trace(run, Ending::Breaks))),
                Some(Possibility::Impossible) => (settled(false), None),
                _ => (QueryStatus::Unsettled, None),
            };
            queries.push(TraceQuery { sat: query.sat, place: Place::of(&query.origin), status, trace });
        }
        queries
    }

    fn premises(&self) -> Vec<Premise> {
        let mut printer = self.printer();
        let open: HashMap<Label, _> = self.report.open.iter().map(|open| (open.0.label, open)).collect();
        let premise = |&(label, status): &(Label, Status)| {
            let status = match status {
                Status::Proved => PremiseStatus::Proved,
                Status::Reused => PremiseStatus::Reused,
                Status::SolverChecked => PremiseStatus::SolverChecked,
                Status::Failed => PremiseStatus::Failed,
                Status::Open => PremiseStatus::Open,
            };
            Premise {
                name: printer.premise(label),
                place: self.place(label),
                proof_line: self.proof_line(label),
                status,
                trial: open.get(&label).map(|(premise, trial)| Trial::new(&self.terms, *premise, trial)),
            }
        };
        self.report.premises.iter().map(premise).collect()
    }

    fn proof_line(&self, label: Label) -> Option<ProofLine> {
        let (argument, keywords): (u32, &[&str]) = match label {
            Label::Conserved { argument, .. } | Label::Settles { argument, .. } => (argument, &["rank"]),
            Label::Reduced { argument, .. } | Label::Helps { argument, .. } => {
                (argument, &["rank", "helpful", "await"])
            }
            Label::SomeHelpful { argument } | Label::StaysHelpful { argument, .. } => {
                (argument, &["helpful", "await"])
            }
            Label::Link { argument, .. } => (argument, &["chain", "fix"]),
            Label::Trigger { argument, .. } | Label::StaysPending { argument, .. } => (argument, &[]),
            _ => return None,
        };
        let argument = self.report.proof.arguments.get(argument as usize)?;
        Some(ProofLine { property: argument.property.name.clone(), keywords })
    }

    fn failures(&self) -> &[search::Failure] {
        match &self.report.outcome {
            search::Outcome::Failed(failures) => failures,
            _ => &[],
        }
    }

    fn failed_premises(&self) -> Vec<FailedPremise> {
        let mut printer = self.printer();
        let failed = |failure: &search::Failure| FailedPremise {
            premise: printer.premise(failure.label),
            place: self.place(failure.label),
            proof_line: self.proof_line(failure.label),
            explanation: failure.explanation.clone(),
            trace: self.trace(&failure.counterexample, Ending::Step).showing_only(&failure.relevant),
            advice: advice(failure.label).into(),
            may_lack_invariant: matches!(failure.label, Label::Consecution { .. } | Label::Always { .. }),
        };
        self.failures().iter().map(failed).collect()
    }

    fn counterexample(&self) -> Option<Counterexample> {
        let (id, found) = self.report.counterexamples().next()?;
        let trace = self.trace(&found.trace, Ending::against(self.model, id, found.triggered));
        Some(Counterexample { property: id.name(&self.model.statement), triggered: found.triggered, trace })
    }

    fn unreduced_step(&self) -> Option<Trace> {
        let search::Outcome::NoRanking { .. } = self.report.outcome else { return None };
        let example = self.report.lead.as_ref()?.example.as_ref()?;
        (!example.moves.is_empty()).then(|| self.trace(example, Ending::Step))
    }

    fn deadlock(&self, doubt: &Doubt) -> Option<Deadlock> {
        let Cause::Stops { run, .. } = &doubt.cause else { return None };
        let property = self.model.statement.properties[doubt.property as usize].name.clone();
        Some(Deadlock { property, trace: self.trace(run, Ending::Stuck) })
    }

    /// The model's, and then why there is no Z3, if that might have decided what is left.
    fn notes(&self, outcome: Outcome) -> Vec<Note> {
        let note = |diagnostic: &syntax::Diagnostic| Note {
            message: diagnostic.message.clone(),
            place: Place::of_diagnostic(diagnostic),
            help: diagnostic.help.clone(),
        };
        let mut notes: Vec<Note> = self.model.notes.iter().map(note).collect();
        if outcome.conclusion() == Conclusion::Undecided
            && outcome != Outcome::Cancelled
            && let Err(why) = search::z3_program()
        {
            notes.push(Note { message: why.into(), place: None, help: None });
        }
        notes
    }

    fn unranked(&self) -> Option<String> {
        match &self.report.outcome {
            search::Outcome::NoRanking { property } => Some(property.clone()),
            _ => None,
        }
    }

    fn found_proof(&self) -> FoundProof {
        FoundProof {
            model: self.model.clone(),
            terms: self.terms.clone(),
            proof: self.report.proof.clone(),
            shown_arguments: self.shown_arguments(),
            hints: self.options.hints,
            is_tabulated: self.report.tabulated_states.is_some(),
        }
    }

    /// Those that search completed or gave up on; with `hints`, all.
    fn shown_arguments(&self) -> Vec<u32> {
        let completed: HashSet<&u32> = self.report.completed.iter().collect();
        let numbered = (0..).zip(&self.report.proof.arguments);
        let wanted = numbered.filter(|(number, argument)| match &self.report.outcome {
            search::Outcome::Proved { .. } => self.options.hints || completed.contains(number),
            search::Outcome::NoRanking { property } => argument.property.name == *property,
            search::Outcome::Undecided { .. } => completed.contains(number),
            _ => false,
        });
        wanted.map(|(number, _)| number).collect()
    }

    fn proof_blocks(&self) -> Option<String> {
        if self.report.tabulated_states.is_some() {
            return None;
        }
        let proof = self.essential_proof();
        let printer =
            Printer::new(&self.report.terms, &self.model.statement, &proof, &self.model.definitions);
        match printer.proof_blocks(self.model, &self.shown_arguments(), self.options.hints) {
            Ok(blocks) if blocks.is_empty() => None,
            Ok(blocks) => Some(blocks),
            Err(why) => Some(format!("# The proof cannot be printed: {why}.\n")),
        }
    }
}
