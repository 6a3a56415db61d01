//! The verdict as a page.

use std::path::Path;

use rankcert::describe::html::{section, tagged};
use rankcert::{Conclusion, Model, Trace, Verdict};

use super::text::{WITHHELD, refuted, with_place};
use crate::cli::files;
use crate::cli::output::Result;
use crate::cli::page::Page;
use crate::cli::target::Target;

pub fn write(verdict: &Verdict, model: &Model, file: &Path, target: &Target) -> Result<()> {
    let page = Page {
        terms: &verdict.internals().terms,
        statement: &model.syntax().statement,
        proof: &verdict.internals().proof,
        definitions: &model.syntax().definitions,
        title: files::name(file),
        verdict: (verdict.result.into(), verdict.result.to_string(), summary(verdict)),
        pictures: pictures(verdict),
        premises: verdict.premises.iter().map(|premise| premise.status.to_string()).collect(),
    };
    page.write(target, |_, position| {
        let premise = &verdict.premises[position];
        with_place(&premise.name, &premise.place)
    })
}

fn summary(verdict: &Verdict) -> Vec<String> {
    let mut lines = vec![verdict.message.clone()];
    if verdict.result == Conclusion::Suspect {
        lines.push(WITHHELD.into());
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
    for (claim, trace) in refuted(verdict) {
        let hint: String = claim.hint.iter().map(paragraph).collect();
        html += &section(&format!("A trace on which {} is false", claim.name), &(trace.html() + &hint));
    }
    for failure in &verdict.failures {
        let explanation: String = failure.explanation.iter().map(paragraph).collect();
        let heading = format!("Failed premise: {}", with_place(&failure.premise, &failure.place));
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
