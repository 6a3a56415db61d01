//! `rankcert show`.

use kernel::Matched;
use serde_json::json;
use sha2::{Digest, Sha256};
use syntax::{Printer, Unprintable};

use super::arguments::Show;
use super::bounds::bounds;
use super::output::{Exit, Failure, Result, counted, hex, indented, say, say_json, table};
use super::page::{self, Page};
use super::{beside, certificate, files, theorem};

pub fn run(arguments: &Show) -> Result<Exit> {
    let html = arguments.html.as_ref().map(|html| page::target(html, &arguments.certificate)).transpose()?;
    let (bytes, matched) = certificate::load_only(&arguments.certificate)?;
    let (certificate, hash) = (matched.certificate(), hex(&matched.statement_hash()));
    let unprintable = |why| {
        let part = match (&why, theorem::unprintable(&matched)) {
            (Unprintable::TooLarge, None) => "the proof of statement",
            _ => "statement",
        };
        Failure::new(Exit::Rejected, format!("{part} {hash} cannot be printed: {why}"))
    };
    if let Some(html) = &html {
        let page = checked_page(&matched, files::name(&arguments.certificate));
        page.write(html, |printer, label| printer.premise(label))?;
    }
    if arguments.source {
        let label =
            if certificate.evidence.is_none() { "# From a solver-checked certificate.\n" } else { "" };
        let text = Printer::of(&matched).model_file(arguments.hints).map_err(unprintable)?;
        return say(format!("# Statement hash: {hash}\n{label}\n{}", text.trim_end()));
    }
    let (statement, proof) =
        Printer::of(&matched).statement_and_proof(arguments.hints).map_err(unprintable)?;
    let steps = certificate
        .evidence
        .as_ref()
        .map(|all| all.iter().map(|refutation| refutation.steps.len()).sum::<usize>());
    let (bounds, file_hash) = (bounds(&matched), hex(&Sha256::digest(&bytes)));
    if arguments.json {
        let bounds: Vec<_> =
            bounds.iter().map(|(property, bound)| json!({ "property": property, "bound": bound })).collect();
        return say_json(&json!({
            "result": "shown",
            "exit_code": 0,
            "theorem": theorem::json(&matched),
            "statement": statement,
            "proof": proof.trim_start(),
            "bounds": bounds,
            "has_first_step": certificate.first_step.is_some(),
            "has_fair_trace": beside::fair_traces(&matched).map(|(_, trace)| trace.is_some()).collect::<Vec<_>>(),
            "has_deadlock_proof": beside::has_deadlock_proof(&matched),
            "format_version": matched.envelope().format as u32,
            "sha256": file_hash,
            "bytes": bytes.len(),
            "terms": certificate.terms.len(),
            "evidence_steps": steps,
        }));
    }
    let mut text = format!("{statement}{proof}\n");
    if !bounds.is_empty() {
        let rows: Vec<_> = bounds.into_iter().map(|(property, bound)| vec![property.into(), bound]).collect();
        text += &format!("Helpful steps before the goal, at most:\n{}\n\n", indented(&table(&rows)));
    }
    let evidence =
        steps.map_or("none: the certificate is solver-checked".into(), |steps| counted(steps, "step"));
    let rows = [
        ("Statement hash:", hash.clone()),
        ("File SHA-256:", file_hash),
        (
            "Size:",
            format!(
                "{} bytes in format {}, {}",
                bytes.len(),
                matched.envelope().format as u32,
                counted(certificate.terms.len(), "term")
            ),
        ),
        ("Premises:", certificate.premises.len().to_string()),
        ("Evidence:", evidence),
    ];
    let rows = rows.into_iter().chain(beside::carried(&matched));
    text += &table(&rows.map(|(name, value)| vec![name.into(), value]).collect::<Vec<_>>());
    say(text + "\nValidity was not checked: `rankcert check` does that.")
}

/// A page is passed on without the command that made it, so it has a verdict of its own.
fn checked_page(matched: &Matched, title: String) -> Page<'_> {
    let (certificate, outcome) = (matched.certificate(), replay::replay(matched.clone()));
    let status = |number: usize| match outcome {
        Ok(_) => "proved",
        Err(replay::Error::NoEvidence) => "solver-checked",
        Err(replay::Error::Evidence { premise, .. }) if number < premise => "proved",
        Err(replay::Error::Evidence { premise, .. }) if number == premise => "failed",
        Err(_) => "unchecked",
    };
    let premises = (1..).zip(&certificate.premises).map(|(number, premise)| (premise.label, status(number)));
    let premises = premises.collect();
    let verdict = match outcome.map_err(|error| certificate::replay_refusal(matched, error)) {
        Ok(_) => {
            let claims = theorem::claims(matched.terms(), &certificate.statement);
            (Exit::Success, "accepted", [vec![claims], beside::shown(matched)].concat())
        }
        Err(failure) => (failure.exit, failure.exit.word(), vec![failure.message]),
    };
    let kernel::Certificate { statement, proof, definitions, .. } = certificate;
    Page {
        terms: matched.terms(),
        statement,
        proof,
        definitions,
        title,
        verdict,
        pictures: String::new(),
        premises,
    }
}
