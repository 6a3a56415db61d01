//! `rankcert show`.

use kernel::Matched;
use rankcert::describe::bounds::bounds;
use rankcert::describe::page::Page;
use rankcert::describe::{annex, theorem};
use serde::Serialize;
use sha2::{Digest, Sha256};
use syntax::{Printer, Unprintable};

use super::arguments::Show;
use super::output::{Exit, Failure, Result, counted, hex, indented, say, say_json, table};
use super::{certificate, files, page};

/// The report in JSON.
#[derive(Serialize)]
struct Shown<'a> {
    result: &'a str,
    exit_code: u8,
    theorem: theorem::TheoremSummary,
    statement: &'a str,
    proof: &'a str,
    bounds: Vec<Bound<'a>>,
    has_first_step: bool,
    has_fair_trace: Vec<bool>,
    has_deadlock_proof: bool,
    format_version: u32,
    sha256: &'a str,
    bytes: usize,
    terms: usize,
    evidence_steps: Option<usize>,
}

#[derive(Serialize)]
struct Bound<'a> {
    property: &'a str,
    bound: &'a str,
}

pub fn run(arguments: &Show) -> Result<Exit> {
    let html = arguments.html.as_ref().map(|html| page::target(html, &arguments.certificate)).transpose()?;
    let (bytes, matched) = certificate::load_only(&arguments.certificate)?;
    let certificate = matched.certificate();
    let hash = hex(&matched.statement_hash());
    let unprintable = |why| {
        let part = match (&why, theorem::unprintable(&matched)) {
            (Unprintable::TooLarge, None) => "the proof of statement",
            _ => "statement",
        };
        Failure::new(Exit::Rejected, format!("{part} {hash} cannot be printed: {why}"))
    };
    if let Some(html) = &html {
        let page = checked_page(&matched, files::name(&arguments.certificate));
        let text = page.html(|printer, position| printer.premise(certificate.premises[position].label));
        html.write(text.as_bytes())?;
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
    let bounds = bounds(&matched);
    let file_hash = hex(&Sha256::digest(&bytes));
    if arguments.json {
        return say_json(&Shown {
            result: "shown",
            exit_code: Exit::Success as u8,
            theorem: theorem::summary(&matched, None),
            statement: &statement,
            proof: proof.trim_start(),
            bounds: bounds.iter().map(|(property, bound)| Bound { property, bound }).collect(),
            has_first_step: annex::has_first_step(&matched),
            has_fair_trace: annex::fair_traces(&matched).map(|(_, trace)| trace.is_some()).collect(),
            has_deadlock_proof: annex::has_deadlock_proof(&matched),
            format_version: matched.certificate().format as u32,
            sha256: &file_hash,
            bytes: bytes.len(),
            terms: certificate.terms.len(),
            evidence_steps: steps,
        });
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
                matched.certificate().format as u32,
                counted(certificate.terms.len(), "term")
            ),
        ),
        ("Premises:", certificate.premises.len().to_string()),
        ("Evidence:", evidence),
    ];
    let rows = rows.into_iter().chain(annex::carried(&matched));
    text += &table(&rows.map(|(name, value)| vec![name.into(), value]).collect::<Vec<_>>());
    say(text + "\nValidity was not checked: `rankcert check` does that.")
}

/// A page is passed on without the command that made it, so it has a verdict of its own.
fn checked_page(matched: &Matched, title: String) -> Page<'_> {
    let certificate = matched.certificate();
    let outcome = replay::replay(matched.clone());
    let status = |number: usize| match outcome {
        Ok(_) => "proved",
        Err(replay::Error::NoEvidence) => "solver-checked",
        Err(replay::Error::Evidence { premise, .. }) if number < premise => "proved",
        Err(replay::Error::Evidence { premise, .. }) if number == premise => "failed",
        Err(_) => "unchecked",
    };
    let premises = (1..=certificate.premises.len()).map(|number| status(number).into()).collect();
    let verdict = match outcome.map_err(|error| certificate::replay_refusal(matched, error)) {
        Ok(_) => {
            let claims = theorem::claims(matched.terms(), &certificate.statement);
            (Exit::Success as u8, "accepted".into(), [vec![claims], annex::shown(matched)].concat())
        }
        Err(failure) => (failure.exit as u8, failure.exit.word().into(), vec![failure.message]),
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
