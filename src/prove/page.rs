//! The verdict as a page.

use super::stack::on_main_sized_stack;
use super::verdict::{Conclusion, Verdict};
use crate::describe::html::{section, tagged};
use crate::describe::page::Page;
use crate::trace::Trace;

impl Verdict {
    /// The page of `prove --html`, with the traces, the statement, the rankings and the premises. It has no
    /// script and loads nothing.
    pub fn html(&self, title: &str) -> String {
        let found = &self.found;
        let page = Page {
            terms: &found.terms,
            statement: &found.model.statement,
            proof: &found.proof,
            definitions: &found.model.definitions,
            title: title.into(),
            verdict: (self.exit_code, self.result.to_string(), summary(self)),
            pictures: pictures(self),
            premises: self.premises.iter().map(|premise| premise.status.to_string()).collect(),
        };
        on_main_sized_stack(|| page.html(|_, position| self.premises[position].heading()))
    }
}

fn summary(verdict: &Verdict) -> Vec<String> {
    let mut lines = vec![verdict.message.clone()];
    if verdict.result == Conclusion::Suspect {
        lines.push(Verdict::WITHHELD.into());
    }
    if let Some(certificate) = &verdict.certificate {
        lines.extend(certificate.annex_text.iter().cloned());
    }
    for warning in &verdict.warnings {
        let help = warning.help.as_ref().map_or(String::new(), |help| format!(". Help: {help}"));
        lines.push(format!("Warning: {}{help}", warning.message));
    }
    lines
}

fn pictures(verdict: &Verdict) -> String {
    let paragraph = |text: &String| tagged("p", "summary", text);
    let mut html = String::new();
    for (claim, trace) in verdict.false_claims() {
        let hint: String = claim.hint.iter().map(paragraph).collect();
        html += &section(&format!("A trace on which {} is false", claim.name), &(trace.html() + &hint));
    }
    for failure in &verdict.failures {
        let explanation: String = failure.explanation.iter().map(paragraph).collect();
        let heading = format!("Failed premise: {}", failure.heading());
        html += &section(&heading, &(explanation + &failure.trace.html()));
    }
    if let Some(lead) = &verdict.lead {
        html += &section(&lead.message, &lead.trace.as_ref().map(Trace::html).unwrap_or_default());
    }
    for warning in &verdict.warnings {
        if let Some(trace) = &warning.trace {
            html += &section(&format!("Warning: {}", warning.message), &trace.html());
        }
    }
    for query in &verdict.trace_queries {
        if let (Some(fault), Some(trace)) = (query.fault(), &query.trace) {
            html += &section(&fault, &trace.html());
        }
    }
    html
}
