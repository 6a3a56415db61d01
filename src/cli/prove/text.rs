//! The verdict as text.

use std::collections::BTreeMap;

use rankcert::describe::text::sizes_in_words;
use rankcert::describe::theorem;
use rankcert::{
    Certificate, Claim, ClaimStatus, Conclusion, FailedPremise, Lead, Missing, Model, Options, Outcome,
    PremiseStatus, Trace, Verdict,
};

use super::Written;
use crate::cli::files;
use crate::cli::output::{Exit, counted, indented, table};

/// Traces and counterexamples that are shown in full, and open premises that are named.
const COUNTEREXAMPLES: usize = 3;
const NAMED: usize = 10;

pub fn report(verdict: &Verdict, model: &Model, options: &Options, written: &Written) -> String {
    let word = Exit::from(verdict.result).paint(&verdict.result.to_string());
    let mut parts = Vec::new();
    if let Some(certificate) = &verdict.certificate {
        let details = indented(&certified(verdict, certificate, written));
        parts.push(format!("{word}: {}\n{details}", verdict.message));
        if written.model.is_none() {
            parts.extend(proof(verdict, "The completed proof, to paste into the model"));
        }
    } else if verdict.result == Conclusion::Suspect {
        for cause in verdict.warnings.iter().filter(|warning| warning.suspect) {
            parts.push(if parts.is_empty() { format!("{word}: {cause}") } else { format!("Also, {cause}") });
        }
        parts.push(Verdict::WITHHELD.into());
    } else {
        parts.push(format!("{word}: {}", verdict.message));
        parts.extend(wrong_queries(verdict));
        parts.extend(causes(verdict, options, written));
        parts.extend(explored(verdict));
        parts.extend(claim_table(verdict));
    }
    // The model's own notes have been told before the search.
    parts.extend(verdict.notes.iter().skip(model.syntax().notes.len()).map(|note| note.message.clone()));
    if let Some(path) = written.stale {
        parts.push(format!(
            "{} is left from an earlier run. It is about another statement, and says nothing of this model.",
            files::name(path)
        ));
    }
    parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n")
}

fn certified(verdict: &Verdict, certificate: &Certificate, written: &Written) -> String {
    let summary = &certificate.theorem;
    let premises = counted(summary.premises, "premise");
    let reused =
        match verdict.premises.iter().filter(|premise| premise.status == PremiseStatus::Reused).count() {
            0 => String::new(),
            count => format!(" ({count} reused)"),
        };
    let basis = if summary.solver_checked { "solver-checked, with no evidence" } else { "with evidence" };
    let flag = summary.unprintable.as_ref().map(|why| format!(" ({})", theorem::warning(why)));
    let mut lines = vec![format!("{premises}{reused}, {basis}, in {:.2} s", verdict.elapsed.as_secs_f64())];
    lines.extend(certificate.annex_text.iter().cloned());
    lines.push(format!("statement hash {}{}", summary.statement_hash, flag.unwrap_or_default()));
    if let Some(path) = &certificate.path {
        lines.push(format!("wrote {} ({} bytes)", syntax::printable(path), certificate.bytes.len()));
    }
    for path in &written.rewritten {
        lines.push(format!("wrote the proof into {}", files::name(path)));
    }
    if let Some(states) = verdict.tabulated_states {
        let fate = if written.model.is_some() { "written into the model" } else { "printed" };
        lines.push(format!(
            "the proof is a table of {}, and is not {fate}",
            counted(states, "reachable state")
        ));
    } else if let Some(path) = written.model
        && written.rewritten.is_empty()
    {
        lines.push(format!("{} already has its proof", files::name(path)));
    }
    lines.join("\n")
}

fn proof(verdict: &Verdict, heading: &str) -> Option<String> {
    verdict.proof.as_ref().map(|blocks| format!("# {heading}:\n{blocks}"))
}

fn wrong_queries(verdict: &Verdict) -> Vec<String> {
    let mut parts = Vec::new();
    for query in &verdict.trace_queries {
        let Some(fault) = query.fault() else { continue };
        let path = query.trace.as_ref().map(|trace| indented(&trace.to_string()));
        if fault == verdict.message {
            parts.extend(path);
        } else {
            parts.push(format!("Also, {fault}\n{}", path.unwrap_or_default()));
        }
    }
    parts
}

/// Why the claims are not proved.
fn causes(verdict: &Verdict, options: &Options, written: &Written) -> Vec<String> {
    let lead = verdict.lead.as_ref().map(lead);
    let parts = match verdict.search_outcome {
        Outcome::False => return refutations(verdict),
        Outcome::Failed => return failures(verdict, options),
        Outcome::NoRanking => vec![lead, proof(verdict, "The best partial proof")],
        Outcome::NoEvidence => vec![premise_list(verdict, "Without evidence", PremiseStatus::SolverChecked)],
        Outcome::Timeout | Outcome::Unknown if lacks_invariant(verdict) => vec![lead],
        Outcome::Timeout | Outcome::Unknown => vec![
            premise_list(verdict, "Not decided", PremiseStatus::Open),
            lead,
            export_note(verdict, written),
            proof(verdict, "The proof that they belong to"),
        ],
        _ => Vec::new(),
    };
    parts.into_iter().flatten().collect()
}

fn export_note(verdict: &Verdict, written: &Written) -> Option<String> {
    let count = verdict.premises.iter().filter(|premise| premise.trial.is_some()).count();
    if count == 0 {
        return None;
    }
    Some(match written.exported {
        Some(folder) => format!(
            "Wrote {} to {}. Each is valid if a solver says unsat.",
            counted(count, "open premise"),
            files::name(folder)
        ),
        None => "`by fact, …` after a proof line names the facts to use. `prove --export-open DIR` writes the open premises as SMT-LIB.".into(),
    })
}

pub fn lacks_invariant(verdict: &Verdict) -> bool {
    verdict.lead.as_ref().is_some_and(|lead| lead.missing == Missing::Invariant)
}

fn refutations(verdict: &Verdict) -> Vec<String> {
    let is_alone = verdict.false_claims().count() == 1;
    let describe = |(claim, trace): (&Claim, &Trace)| {
        let mut path = trace.to_string();
        path.extend(claim.hint.iter().map(|hint| format!("\n{hint}")));
        if is_alone { path } else { format!("{} is false:\n{}", claim.name, indented(&path)) }
    };
    verdict.false_claims().take(COUNTEREXAMPLES).map(describe).collect()
}

fn failures(verdict: &Verdict, options: &Options) -> Vec<String> {
    let mut parts = Vec::new();
    for (index, failure) in verdict.failures.iter().enumerate() {
        let mut text = format!("Failed premise: {}", failure.heading());
        if index < COUNTEREXAMPLES {
            text += &format!("\n{}", indented(&counterexample(failure)));
        }
        parts.push(text);
    }
    let mut advice: Vec<&str> = verdict.failures.iter().map(|failure| failure.advice.as_str()).collect();
    advice.sort_unstable();
    advice.dedup();
    if options.search.is_none() && verdict.failures.iter().any(|failure| failure.may_lack_invariant) {
        advice.push("With `--search long`, rankcert looks for one until the time runs out.");
    }
    parts.push(advice.join("\n"));
    parts
}

pub fn counterexample(failure: &FailedPremise) -> String {
    let mut lines = failure.explanation.clone();
    lines.push(failure.trace.to_string());
    lines.join("\n")
}

pub fn lead(lead: &Lead) -> String {
    let diagnosis = match &lead.trace {
        Some(trace) => format!("{}:\n{}", lead.message, indented(&trace.to_string())),
        None => format!("{}.", lead.message),
    };
    let mut lines = vec![diagnosis.trim_end()];
    let phases: Vec<String> = lead.phases.iter().map(|formula| format!("  phase {formula}")).collect();
    if !phases.is_empty() {
        lines.push("On small instances, these hold from some point on if the wait never ends:");
        lines.extend(phases.iter().map(String::as_str));
    }
    lines.extend(lead.advice.iter().map(String::as_str));
    lines.join("\n")
}

fn premise_list(verdict: &Verdict, heading: &str, wanted: PremiseStatus) -> Option<String> {
    let premises: Vec<_> = verdict.premises.iter().filter(|premise| premise.status == wanted).collect();
    if premises.is_empty() {
        return None;
    }
    let mut lines = Vec::new();
    for premise in premises.iter().take(NAMED) {
        lines.push(premise.heading());
        lines.extend(premise.trial.iter().map(|trial| indented(&trial.to_string())));
    }
    if premises.len() > NAMED {
        lines.push(format!("and {} more", premises.len() - NAMED));
    }
    let all = counted(verdict.premises.len(), "premise");
    Some(format!("{heading}, of {all}:\n{}", indented(&lines.join("\n"))))
}

/// Up to which sizes the open claims hold. Those with the same sizes share a line.
fn explored(verdict: &Verdict) -> Option<String> {
    let mut by_sizes: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for claim in verdict.claims.iter().filter(|_| verdict.result != Conclusion::Refuted) {
        if let Some(sizes) = &claim.holds_up_to {
            by_sizes.entry(sizes).or_default().push(&claim.name);
        }
    }
    let line = |(sizes, names): (&BTreeMap<String, u32>, Vec<&str>)| {
        let claims = match names[..] {
            [only] => format!("{only} holds"),
            _ if names.len() <= COUNTEREXAMPLES => format!("{} hold", names.join(" and ")),
            _ => format!("{} claims hold", names.len()),
        };
        match sizes.is_empty() {
            true => format!("All states of the model were visited, and {claims} there."),
            false => format!(
                "All states were visited at sizes up to {}, and {claims} there.",
                sizes_in_words(sizes)
            ),
        }
    };
    let lines: Vec<String> = by_sizes.into_iter().map(line).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn lacking(missing: Missing) -> &'static str {
    match missing {
        Missing::Invariant => "an invariant",
        Missing::Fairness => "fairness",
        Missing::Fact => "a fact",
        _ => "a ranking",
    }
}

/// A row for each claim, if there are several. Those that are proved come last, and many are only counted.
fn claim_table(verdict: &Verdict) -> Option<String> {
    let is_about_the_whole =
        matches!(verdict.search_outcome, Outcome::Proved | Outcome::Vacuous | Outcome::Refused);
    if verdict.claims.len() < 2 || (is_about_the_whole && verdict.outcome != Outcome::Cancelled) {
        return None;
    }
    let (proved, others): (Vec<&Claim>, Vec<&Claim>) =
        verdict.claims.iter().partition(|claim| claim.status == ClaimStatus::Proved);
    let row = |claim: &&Claim| {
        let status = match (claim.status, &claim.trace) {
            (_, Some(trace)) if trace.loops_to.is_none() => {
                format!("is false after {}", counted(trace.steps.len(), "step"))
            }
            (ClaimStatus::ProvedWhenFinite, _) => "holds on every finite instance".into(),
            (ClaimStatus::Open, _) => match &claim.lead {
                Some(lead) => {
                    format!("is neither proved nor refuted: {} seems to be missing", lacking(lead.missing))
                }
                None => "is neither proved nor refuted".into(),
            },
            (status, _) => format!("is {status}"),
        };
        vec![claim.name.clone(), status]
    };
    let mut rows: Vec<Vec<String>> = others.iter().chain(proved.iter().take(NAMED)).map(row).collect();
    if proved.len() > NAMED {
        rows.push(vec![format!("{} more", proved.len() - NAMED), "are proved".into()]);
    }
    Some(format!("The claims, none of which has a certificate:\n{}", indented(&table(&rows))))
}
