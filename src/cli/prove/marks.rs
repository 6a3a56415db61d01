//! The findings as marks on the lines of the model, for an editor.

use kernel::Label;
use search::{Outcome, Standing, Status};
use syntax::Origin;
use syntax::editor::{Analysis, Location, Problem, Severity};

use super::findings::{Findings, wrong_query};
use super::text::advice;
use super::warnings::Place;
use crate::cli::output::Exit;
use crate::cli::trace::{Ending, claim_origin};

/// Undecided premises that are marked.
const OPEN: usize = 50;

impl Findings<'_> {
    /// Whatever has no line of its own is shown at the start of the model.
    pub fn marks(&self, analysis: &Analysis) -> Vec<Problem> {
        let (mut marks, mut printer, (exit, _, sentence)) = (Vec::new(), self.printer(), self.verdict());
        let at = |origin: Option<&Origin>| analysis.line_of(origin?);
        let mut mark = |severity, location: Option<Location>, parts: &[Option<&str>]| {
            let message = parts.iter().flatten().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n");
            marks.push(Problem { severity, location: location.unwrap_or_else(|| analysis.start()), message });
        };
        for (query, run) in self.wrong_queries() {
            let path = run.map(|run| self.view(run).path(Ending::Breaks));
            mark(Severity::Error, at(Some(&query.origin)), &[Some(&wrong_query(query)), path.as_deref()]);
        }
        for (id, trace, ending) in self.refuted() {
            let (heading, path) =
                (format!("{} is false, as this trace shows", self.claim(id)), self.view(trace).path(ending));
            mark(
                Severity::Error,
                at(claim_origin(self.model, id)),
                &[Some(&heading), Some(&path), self.hint(id).as_deref()],
            );
        }
        match &self.report.outcome {
            Outcome::Failed(failures) => failures.iter().for_each(|failure| {
                let heading = format!("failed premise: {}", printer.premise(failure.label));
                let counterexample = self.counterexample(failure);
                let parts = [Some(&*heading), Some(&*counterexample), Some(advice(failure))];
                mark(Severity::Error, self.line(analysis, failure.label), &parts);
            }),
            Outcome::NoRanking { property, .. } => {
                mark(
                    Severity::Warning,
                    analysis.proof_line(property, &["rank"]),
                    &[Some(&sentence), self.lead().as_deref()],
                );
            }
            Outcome::Undecided { .. } | Outcome::NoEvidence => {
                let open =
                    self.examination.claims.iter().find(|(_, standing)| matches!(standing, Standing::Open));
                let claim = open.and_then(|(id, _)| at(claim_origin(self.model, *id)));
                mark(Severity::Warning, claim, &[Some(&sentence), self.lead().as_deref()]);
                let is_open =
                    |(_, status): &&(Label, Status)| matches!(status, Status::Open | Status::SolverChecked);
                for &(label, _) in
                    self.report.premises.iter().filter(is_open).filter(|_| !self.lacks_invariant()).take(OPEN)
                {
                    if let Some(line) = self.line(analysis, label) {
                        mark(
                            Severity::Warning,
                            Some(line),
                            &[Some(&format!("not decided: {}", printer.premise(label)))],
                        );
                    }
                }
            }
            Outcome::False { .. } => {}
            _ if exit == Exit::Success || self.wrong_queries().next().is_some() || self.is_suspect() => {}
            Outcome::Proved { .. } if exit == Exit::Undecided => {
                for query in self.unsettled_queries() {
                    mark(Severity::Warning, at(Some(&query.origin)), &[Some(&sentence)]);
                }
            }
            _ => mark(Severity::Error, None, &[Some(&sentence)]),
        }
        for warning in self.warnings() {
            // A slip has its mark before any proof.
            let Place::Line(origin) = warning.place else { continue };
            let severity =
                if warning.is_suspect && self.is_suspect() { Severity::Error } else { Severity::Warning };
            mark(
                severity,
                at(origin),
                &[Some(&warning.message), Some(&self.warning_details(&warning).join("\n"))],
            );
        }
        marks
    }

    /// The line that a premise is about.
    fn line(&self, analysis: &Analysis, label: Label) -> Option<Location> {
        let (argument, keywords): (u32, &[&str]) = match (self.model.origin(&self.report.proof, label), label)
        {
            (Some(origin), _) => return analysis.line_of(origin),
            (_, Label::Conserved { argument, .. } | Label::Reduced { argument, .. }) => (argument, &["rank"]),
            (_, Label::SomeHelpful { argument } | Label::StaysHelpful { argument, .. }) => {
                (argument, &["helpful", "await"])
            }
            (_, Label::Link { argument, .. }) => (argument, &["chain", "fix"]),
            (_, Label::Trigger { argument, .. } | Label::StaysPending { argument, .. }) => (argument, &[]),
            _ => return None,
        };
        analysis.proof_line(&self.report.proof.arguments.get(argument as usize)?.property.name, keywords)
    }
}
