//! What a certificate claims and assumes, as `prove`, `check` and `show` all print it.

use kernel::{Matched, Statement};
use serde_json::{Value, json};
use syntax::{Declaration, Kind, Printer, Unprintable};

use super::output::{counted, hex, indented};

pub const SHOWN: &str = "non-vacuous: a finite model has an initial state and a first step";
pub const NOT_SHOWN: &str = "non-vacuity not shown";

fn declarations(matched: &Matched) -> Result<Vec<Declaration>, Unprintable> {
    Printer::of(matched).declarations(|kind| kind.is_claim() || kind.is_assumption())
}

fn texts(all: &[Declaration], wanted: impl Fn(Kind) -> bool) -> Vec<&str> {
    all.iter()
        .filter(|declaration| wanted(declaration.kind))
        .map(|declaration| declaration.text.as_str())
        .collect()
}

/// The claims in a few words, such as "served, 2 invariants".
pub fn claims(statement: &Statement) -> String {
    let mut parts: Vec<String> = statement.properties.iter().map(|property| property.name.clone()).collect();
    for (formulas, noun) in [(&statement.safety, "invariant"), (&statement.always, "step claim")] {
        match &formulas[..] {
            [] => {}
            [kernel::Formula { name: Some(name), .. }] => parts.push(name.clone()),
            _ => parts.push(counted(formulas.len(), noun)),
        }
    }
    parts.join(", ")
}

pub fn text(matched: &Matched) -> String {
    let statement = &matched.certificate().statement;
    let all = match declarations(matched) {
        Ok(all) => all,
        Err(why) => return format!("The theorem ({}) cannot be printed: {why}.", claims(statement)),
    };
    let transitions: Vec<&str> =
        statement.transitions.iter().map(|transition| transition.name.as_str()).collect();
    let section = |heading: String, lines: Vec<&str>| {
        if lines.is_empty() { String::new() } else { format!("{heading}\n{}\n", indented(&lines.join("\n"))) }
    };
    let heading = format!(
        "Theorem, about the system with {} ({}):",
        counted(transitions.len(), "transition"),
        transitions.join(", ")
    );
    let assumptions = Some(texts(&all, Kind::is_assumption)).filter(|lines| !lines.is_empty());
    let sections = [
        section(heading, texts(&all, Kind::is_claim)),
        section("Assumptions, besides any `fair` lines:".into(), assumptions.unwrap_or(vec!["none"])),
        section("Where:".into(), texts(&all, |kind| kind == Kind::Definition)),
    ];
    sections.concat().trim_end().into()
}

pub fn json(matched: &Matched) -> Value {
    let (certificate, all) = (matched.certificate(), declarations(matched).ok());
    let texts = |wanted: fn(Kind) -> bool| all.as_ref().map(|all| texts(all, wanted));
    let properties: Vec<&str> =
        certificate.statement.properties.iter().map(|property| property.name.as_str()).collect();
    json!({
        "statement_hash": hex(&matched.statement_hash()),
        "properties": properties,
        "claims": texts(Kind::is_claim),
        "assumptions": texts(Kind::is_assumption),
        "definitions": texts(|kind| kind == Kind::Definition),
        "premises": certificate.premises.len(),
        "solver_checked": certificate.evidence.is_none(),
    })
}
