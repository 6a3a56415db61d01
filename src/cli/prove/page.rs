//! The findings as a page.

use kernel::Label;
use search::{Outcome, Status};

use super::findings::{Findings, status_name, wrong_query};
use super::lead::diagnosis;
use super::text::WITHHELD;
use crate::cli::output::Exit;
use crate::cli::page::Page;
use crate::cli::page::html::{section, tagged};
use crate::cli::trace::Ending;
use crate::cli::{beside, files};

impl<'a> Findings<'a> {
    pub fn page(&self) -> Page<'a> {
        let ((exit, _, sentence), mut printer) = (self.verdict(), self.printer());
        let (mut lines, mut pictures) = (vec![sentence], String::new());
        match &self.report.outcome {
            Outcome::Proved { .. } if self.is_suspect() => lines.push(WITHHELD.into()),
            Outcome::Proved { matched, .. } if exit == Exit::Success => lines.extend(beside::shown(matched)),
            Outcome::False { .. } => {
                for (id, trace, ending) in self.refuted() {
                    let hint: String =
                        self.hint(id).map(|hint| tagged("p", "summary", &hint)).unwrap_or_default();
                    pictures += &section(
                        &format!("A trace on which {} is false", self.claim(id)),
                        &(self.view(trace).html(ending) + &hint),
                    );
                }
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
            _ => {}
        }
        if let Some(lead) = &self.examination.lead {
            let example = lead.example.as_ref().map(|example| self.view(example).html(Ending::Step));
            pictures += &section(diagnosis(lead), &example.unwrap_or_default());
        }
        let warnings = self.warnings();
        for warning in &warnings {
            let Some((run, ending)) = warning.run else { continue };
            pictures += &section(&format!("Warning: {}", warning.message), &self.view(run).html(ending));
        }
        for (query, run) in self.wrong_queries() {
            pictures
                .extend(run.map(|run| section(&wrong_query(query), &self.view(run).html(Ending::Breaks))));
        }
        for warning in &warnings {
            let help = warning.help.as_ref().map_or(String::new(), |help| format!(". Help: {help}"));
            lines.push(format!("Warning: {}{help}", warning.message));
        }
        let premise = |&(label, status): &(Label, Status)| (label, status_name(status));
        Page {
            terms: &self.report.terms,
            statement: &self.model.statement,
            proof: &self.report.proof,
            definitions: &self.model.definitions,
            title: files::name(&self.arguments.file),
            verdict: (exit, self.headline(), lines),
            pictures,
            premises: self.report.premises.iter().map(premise).collect(),
        }
    }
}
