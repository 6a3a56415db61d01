//! What a run of search found, as text and as JSON.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use kernel::{Label, Matched};
use search::{Outcome, Report, Status};
use serde_json::{Value, json};
use syntax::{Model, Printer};

use super::traces::{Ending, View};
use crate::cli::arguments::Prove;
use crate::cli::output::{Exit, counted, diagnostic_json, hex, indented};
use crate::cli::page::Page;
use crate::cli::page::html::{section, tagged};
use crate::cli::{files, theorem};

/// Counterexamples that are shown in full, and open premises that are named.
const COUNTEREXAMPLES: usize = 3;
const NAMED: usize = 10;

pub struct Findings<'a> {
    pub model: &'a Model,
    pub report: &'a Report,
    pub arguments: &'a Prove,
    pub output: &'a Path,
    pub elapsed: Duration,
}

impl<'a> Findings<'a> {
    pub fn exit(&self) -> Exit {
        self.verdict().0
    }

    /// The exit code, the name of the outcome, and a sentence.
    fn verdict(&self) -> (Exit, &'static str, String) {
        match &self.report.outcome {
            Outcome::Proved { .. } => {
                (Exit::Success, "proved", theorem::claims(&self.model.terms, &self.model.statement))
            }
            Outcome::Vacuous { has_initial_state } => {
                let lack = match has_initial_state {
                    true => "no transition can be taken from any initial state, so there is no first step",
                    false => "the axioms, derived relations and inits allow no initial state",
                };
                (Exit::Rejected, "vacuous", format!("the model is vacuous: {lack}"))
            }
            Outcome::False { property, .. } => (
                Exit::Rejected,
                "false",
                format!("{property}: the property is false, as this fair trace shows"),
            ),
            Outcome::Failed(failures) => {
                let verb = if failures.len() == 1 { "fails" } else { "fail" };
                (
                    Exit::Rejected,
                    "failed",
                    format!("{} of the proof {verb}", counted(failures.len(), "premise")),
                )
            }
            Outcome::NoRanking { property, .. } => {
                (Exit::Undecided, "no-ranking", format!("no ranking was found for {property}"))
            }
            Outcome::NoEvidence => {
                let message = "Z3 finds all premises valid, but no evidence was found for some; try another --seed, or --solver-checked";
                (Exit::Undecided, "no-evidence", message.into())
            }
            Outcome::Undecided { timed_out: true } => {
                (Exit::Undecided, "timeout", "the time ran out; allow more with --timeout".into())
            }
            Outcome::Undecided { timed_out: false } => {
                (Exit::Undecided, "unknown", "the solver cannot decide some premises".into())
            }
            Outcome::Refused(why) => (Exit::Error, "refused", format!("no certificate can be made: {why}")),
        }
    }

    fn result(&self) -> &'static str {
        match self.exit() {
            Exit::Success => "proved",
            Exit::Rejected => "refuted",
            other => other.word(),
        }
    }

    fn printer(&self) -> Printer<'a> {
        Printer::new(&self.report.terms, &self.model.statement, &self.report.proof, &self.model.definitions)
    }

    fn view(&self, trace: &'a search::Trace) -> View<'a> {
        View { terms: &self.report.terms, statement: &self.model.statement, trace }
    }

    fn place(&self, label: Label) -> Option<String> {
        self.model.origin(&self.report.proof, label).map(|origin| format!("{}:{}", origin.file, origin.line))
    }

    pub fn premise(&self, printer: &mut Printer, label: Label) -> String {
        printer.premise(label) + &self.place(label).map_or(String::new(), |place| format!(" ({place})"))
    }

    /// The blocks that search completed or gave up on; with `--hints`, all.
    fn proof_blocks(&self) -> Option<String> {
        let completed: HashSet<&u32> = self.report.completed.iter().collect();
        let numbered = (0..).zip(&self.report.proof.arguments);
        let wanted = numbered.filter(|(number, argument)| match &self.report.outcome {
            Outcome::Proved { .. } => self.arguments.hints || completed.contains(number),
            Outcome::NoRanking { property, .. } => argument.property.name == *property,
            _ => false,
        });
        let wanted: Vec<u32> = wanted.map(|(number, _)| number).collect();
        let blocks = self.printer().proof_blocks(self.model, &wanted, self.arguments.hints);
        Some(blocks.unwrap_or_else(|why| format!("# The proof cannot be printed: {why}.\n")))
            .filter(|text| !text.is_empty())
    }

    pub fn warnings(&self) -> Vec<String> {
        let warning = |(property, trace): &'a (String, search::Trace)| {
            let path = indented(&self.view(trace).path(Ending::Stuck));
            format!(
                "{property}: this trace ends in a deadlock before the goal, and the theorem covers only infinite traces\n{path}"
            )
        };
        self.report.deadlocks.iter().map(warning).collect()
    }

    pub fn text(&self) -> String {
        let (exit, _, sentence) = self.verdict();
        let mut parts = vec![format!("{}: {sentence}", exit.paint(self.result()))];
        match &self.report.outcome {
            Outcome::Proved { bytes, matched } => {
                parts[0] += &format!("\n{}", indented(&self.certified(bytes.len(), matched)));
                parts.extend(
                    self.proof_blocks()
                        .map(|blocks| format!("# The completed proof, to paste into the model:\n{blocks}")),
                );
            }
            Outcome::False { triggered, lasso, .. } => {
                parts.push(self.view(lasso).path(Ending::Waits { triggered: *triggered }))
            }
            Outcome::Failed(failures) => {
                let mut printer = self.printer();
                for (index, failure) in failures.iter().enumerate() {
                    let mut text = format!("Failed premise: {}", self.premise(&mut printer, failure.label));
                    if index < COUNTEREXAMPLES {
                        let lines = failure
                            .explanation
                            .iter()
                            .cloned()
                            .chain([self.view(&failure.counterexample).tables()]);
                        text += &format!("\n{}", indented(&lines.collect::<Vec<_>>().join("\n")));
                    }
                    parts.push(text);
                }
                let advice = match failures.iter().all(|failure| matches!(failure.label, Label::Lemma { .. }))
                {
                    true => {
                        "A lemma or theorem must follow from the axioms and the facts above it, in every state, reachable or not."
                    }
                    false => {
                        "A counterexample to a premise need not be reachable; if it is not, add an invariant that excludes it."
                    }
                };
                parts.push(advice.into());
            }
            Outcome::NoRanking { step, .. } => {
                parts
                    .extend(self.proof_blocks().map(|blocks| format!("# The best partial proof:\n{blocks}")));
                parts.extend(step.iter().map(|step| {
                    format!("A step that it does not reduce:\n{}", indented(&self.view(step).tables()))
                }));
            }
            Outcome::NoEvidence => parts.extend(self.listed("Without evidence", Status::SolverChecked)),
            Outcome::Undecided { .. } => parts.extend(self.listed("Not decided", Status::Open)),
            Outcome::Vacuous { .. } | Outcome::Refused(_) => {}
        }
        parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n")
    }

    fn certified(&self, bytes: usize, matched: &Matched) -> String {
        let certificate = matched.certificate();
        let reused = self.report.premises.iter().filter(|(_, status)| *status == Status::Reused).count();
        let reused = if reused == 0 { String::new() } else { format!(" ({reused} reused)") };
        let basis =
            if certificate.evidence.is_some() { "with evidence" } else { "solver-checked, with no evidence" };
        let lines = [
            format!(
                "{}{reused}, {basis}, in {:.2} s",
                counted(certificate.premises.len(), "premise"),
                self.elapsed.as_secs_f64()
            ),
            theorem::shown(matched).join("\n"),
            format!("statement hash {}{}", hex(&matched.statement_hash()), theorem::flag(matched)),
            format!("wrote {} ({bytes} bytes)", files::name(self.output)),
        ];
        lines.join("\n")
    }

    fn listed(&self, heading: &str, wanted: Status) -> Option<String> {
        let labels: Vec<Label> = self
            .report
            .premises
            .iter()
            .filter(|(_, status)| *status == wanted)
            .map(|&(label, _)| label)
            .collect();
        let mut printer = self.printer();
        let mut lines: Vec<String> =
            labels.iter().take(NAMED).map(|&label| self.premise(&mut printer, label)).collect();
        lines.extend((labels.len() > NAMED).then(|| format!("and {} more", labels.len() - NAMED)));
        let all = counted(self.report.premises.len(), "premise");
        (!labels.is_empty()).then(|| format!("{heading}, of {all}:\n{}", indented(&lines.join("\n"))))
    }

    pub fn page(&self) -> Page<'a> {
        let ((exit, _, sentence), mut printer) = (self.verdict(), self.printer());
        let (mut lines, mut pictures) = (vec![sentence], String::new());
        match &self.report.outcome {
            Outcome::Proved { bytes, matched } => {
                lines.extend(self.certified(bytes.len(), matched).lines().take(1).map(String::from));
                lines.extend(theorem::shown(matched));
            }
            Outcome::False { triggered, lasso, .. } => {
                pictures = section(
                    "A fair trace that never reaches the goal",
                    &self.view(lasso).html(Ending::Waits { triggered: *triggered }),
                );
            }
            Outcome::Failed(failures) => {
                for failure in failures {
                    let explanation: String =
                        failure.explanation.iter().map(|line| tagged("p", "summary", line)).collect();
                    let heading = format!("Failed premise: {}", self.premise(&mut printer, failure.label));
                    pictures += &section(
                        &heading,
                        &(explanation + &self.view(&failure.counterexample).html(Ending::Step)),
                    );
                }
            }
            Outcome::NoRanking { step: Some(step), .. } => {
                pictures = section(
                    "A step that the best partial ranking does not reduce",
                    &self.view(step).html(Ending::Step),
                );
            }
            _ => {}
        }
        for (property, trace) in &self.report.deadlocks {
            pictures += &section(
                &format!("Warning: a deadlock before the goal of {property}"),
                &self.view(trace).html(Ending::Stuck),
            );
        }
        let premise = |&(label, status): &(Label, Status)| (label, status_name(status));
        Page {
            terms: &self.report.terms,
            statement: &self.model.statement,
            proof: &self.report.proof,
            definitions: &self.model.definitions,
            title: files::name(&self.arguments.file),
            verdict: (exit, self.result(), lines),
            pictures,
            premises: self.report.premises.iter().map(premise).collect(),
        }
    }

    pub fn json(&self) -> Value {
        let ((exit, outcome, message), mut printer) = (self.verdict(), self.printer());
        let premise = |&(label, status): &(Label, Status)| json!({ "name": printer.premise(label), "place": self.place(label), "status": status_name(status) });
        let premises: Vec<Value> = self.report.premises.iter().map(premise).collect();
        let deadlock = |(property, trace): &'a (String, search::Trace)| json!({ "property": property, "trace": self.view(trace).json() });
        let mut fields = json!({
            "result": self.result(),
            "exit_code": exit as u8,
            "outcome": outcome,
            "message": message,
            "statement_hash": hex(&kernel::statement_hash(&self.model.terms, &self.model.statement)),
            "seconds": self.elapsed.as_secs_f64(),
            "premises": premises,
            "proof": self.proof_blocks(),
            "notes": self.model.notes.iter().map(diagnostic_json).collect::<Vec<_>>(),
            "deadlocks": self.report.deadlocks.iter().map(deadlock).collect::<Vec<_>>(),
            "certificate": null,
            "failures": [],
            "lasso": null,
            "unreduced_step": null,
        });
        match &self.report.outcome {
            Outcome::Proved { bytes, matched } => {
                fields["certificate"] = json!({
                    "path": self.output.to_string_lossy(),
                    "bytes": bytes.len(),
                    "non_vacuous": matched.certificate().first_step.is_some(),
                    "theorem": theorem::json(matched),
                });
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

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Reused => "reused",
        Status::SolverChecked => "solver-checked",
        Status::Failed => "failed",
        _ => "open",
    }
}
