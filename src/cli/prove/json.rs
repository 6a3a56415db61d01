//! The findings as JSON.

use kernel::Label;
use search::{Cause, ClaimId, Doubt, Outcome, Possibility, Standing, Status};
use serde_json::{Value, json};
use syntax::Skipped;

use super::findings::{Findings, standing_name, status_name};
use super::lead::{diagnosis, missing_name};
use super::warnings::place_json;
use crate::cli::output::{Exit, diagnostic_json, hex};
use crate::cli::trace::claim_origin;
use crate::cli::{beside, theorem};

impl<'a> Findings<'a> {
    fn claims(&self) -> Value {
        let claim = |(id, standing): &'a (ClaimId, Standing)| {
            let trace =
                if let Standing::False(trace, _) = standing { self.view(trace).json() } else { Value::Null };
            json!({ "name": self.claim(*id), "place": place_json(claim_origin(self.model, *id)), "status": standing_name(standing), "trace": trace })
        };
        self.examination.claims.iter().map(claim).collect()
    }

    fn queries(&self) -> Value {
        let query = |(number, query): (usize, &syntax::TraceQuery)| {
            let (is_possible, trace) = match self.examination.queries.get(number) {
                Some(Possibility::Possible(run)) => (Some(true), self.view(run).json()),
                Some(Possibility::Impossible) => (Some(false), Value::Null),
                _ => (None, Value::Null),
            };
            let status = is_possible
                .map_or("unsettled", |is_possible| if is_possible == query.sat { "right" } else { "wrong" });
            json!({ "sat": query.sat, "place": place_json(Some(&query.origin)), "status": status, "trace": trace })
        };
        self.model.trace_queries().iter().enumerate().map(query).collect()
    }

    fn notes(&self) -> Value {
        let z3 = self.lack_of_z3().map(|why| json!({ "message": why, "place": null, "help": null }));
        self.model.notes.iter().map(diagnostic_json).chain(z3).collect()
    }

    fn deadlocks(&self) -> Value {
        let deadlock = |doubt: &'a Doubt| {
            let Cause::Stops { run, .. } = &doubt.cause else { return None };
            let property = &self.model.statement.properties[doubt.property as usize].name;
            Some(json!({ "property": property, "trace": self.view(run).json() }))
        };
        self.examination.doubts.iter().filter_map(deadlock).collect()
    }

    pub fn json(&self) -> Value {
        let ((exit, outcome, message), mut printer) = (self.verdict(), self.printer());
        let premise = |&(label, status): &(Label, Status)| json!({ "name": printer.premise(label), "place": self.place(label), "status": status_name(status) });
        let premises: Vec<Value> = self.report.premises.iter().map(premise).collect();
        let skipped =
            |block: &Skipped| json!({ "keyword": block.keyword, "place": place_json(Some(&block.origin)) });
        let lead = |lead: &'a search::Lead| {
            let trace = lead.example.as_ref().map(|example| self.view(example).json());
            json!({ "missing": missing_name(lead.missing), "message": diagnosis(lead), "trace": trace })
        };
        let mut fields = json!({
            "result": self.headline(),
            "exit_code": exit as u8,
            "outcome": outcome,
            "message": message,
            "statement_hash": hex(&kernel::statement_hash(&self.model.terms, &self.model.statement)),
            "seconds": self.elapsed.as_secs_f64(),
            "premises": premises,
            "proof": self.proof_blocks(),
            "rewritten": self.rewritten.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
            "notes": self.notes(),
            "warnings": self.warnings().iter().map(|warning| self.warning_json(warning)).collect::<Vec<_>>(),
            "skipped": self.model.skipped.iter().map(skipped).collect::<Vec<_>>(),
            "claims": self.claims(),
            "trace_queries": self.queries(),
            "deadlocks": self.deadlocks(),
            "lead": self.examination.lead.as_ref().map(lead),
            "certificate": null,
            "failures": [],
            "lasso": null,
            "unreduced_step": null,
        });
        match &self.report.outcome {
            Outcome::Proved { bytes, matched } if exit == Exit::Success => {
                let certificate = &mut fields["certificate"];
                *certificate = beside::shown_json(matched);
                certificate["path"] = self.output.map(|path| path.to_string_lossy()).into();
                certificate["bytes"] = bytes.len().into();
                certificate["theorem"] = theorem::json(matched);
            }
            Outcome::False { property, triggered, lasso } => {
                fields["lasso"] =
                    json!({ "property": property, "triggered": triggered, "trace": self.view(lasso).json() });
            }
            Outcome::Failed(failures) => {
                let failure = |failure: &'a search::Failure| {
                    json!({
                        "premise": printer.premise(failure.label),
                        "place": self.place(failure.label),
                        "explanation": failure.explanation,
                        "trace": self.view(&failure.counterexample).json(),
                    })
                };
                fields["failures"] = failures.iter().map(failure).collect();
            }
            Outcome::NoRanking { step: Some(step), .. } => fields["unreduced_step"] = self.view(step).json(),
            _ => {}
        }
        fields
    }
}
