//! What a certificate claims and assumes, as `prove`, `check` and `show` all print it.

use std::collections::HashSet;

use kernel::{Matched, Op, Statement, Symbol, Terms};
use serde_json::{Value, json};
use syntax::{Declaration, Kind, Printer, Unprintable};

use super::output::{counted, hex, indented};

pub const SHOWN: &str = "non-vacuous: a finite model has an initial state and a first step";
pub const NOT_SHOWN: &str = "non-vacuity not shown";
/// Transitions that are named above a theorem.
const NAMED: usize = 30;

/// Why the whole statement cannot be printed. A reader then cannot know what the theorem says,
/// even if its claims can be.
pub fn unprintable(matched: &Matched) -> Option<Unprintable> {
    Printer::of(matched).declarations(|_| true).err()
}

pub fn warning(why: &Unprintable) -> String {
    format!("the statement cannot be printed: {why}")
}

/// What follows a short report on a certificate: usually nothing.
pub fn flag(matched: &Matched) -> String {
    unprintable(matched).map_or(String::new(), |why| format!(" ({})", warning(&why)))
}

/// Whether the system may start anywhere and go anywhere, and so only its assumptions matter.
fn is_free(terms: &Terms, statement: &Statement) -> bool {
    let [transition] = &statement.transitions[..] else { return false };
    let derived = statement.derived.iter().map(|derived| &derived.symbol);
    let changing: HashSet<&Symbol> = transition.modifies.iter().chain(derived).collect();
    let (body, mut symbols) = (terms.node(transition.body), (0..).map(Symbol).zip(&statement.symbols));
    statement.inits.is_empty()
        && statement.properties.is_empty()
        && body.op == Op::And
        && body.args.is_empty()
        && symbols.all(|(symbol, decl)| !decl.mutable || changing.contains(&symbol))
}

/// What the claims of a free system are about.
fn free_scope(statement: &Statement) -> &'static str {
    match (statement.safety.is_empty(), statement.always.is_empty()) {
        (_, true) => "every state that satisfies the assumptions",
        (true, _) => "every pair of states that satisfy the assumptions",
        _ => "every state (`safety`) and pair of states (`always`) that satisfy the assumptions",
    }
}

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
pub fn claims(terms: &Terms, statement: &Statement) -> String {
    let is_free = is_free(terms, statement);
    let mut parts: Vec<String> = statement.properties.iter().map(|property| property.name.clone()).collect();
    for (formulas, noun) in [(&statement.safety, "invariant"), (&statement.always, "step claim")] {
        match &formulas[..] {
            [] => {}
            [kernel::Formula { name: Some(name), .. }] => parts.push(name.clone()),
            _ => parts.push(counted(
                formulas.len(),
                if is_free && noun == "invariant" { "state claim" } else { noun },
            )),
        }
    }
    let parts = parts.join(", ");
    if is_free { format!("{parts}, in {}", free_scope(statement)) } else { parts }
}

/// What the theorem is about.
fn subject(terms: &Terms, statement: &Statement) -> String {
    if is_free(terms, statement) {
        return free_scope(statement).into();
    }
    let all = &statement.transitions;
    let names: Vec<&str> = all.iter().take(NAMED).map(|transition| transition.name.as_str()).collect();
    let more = if all.len() > NAMED { ", …" } else { "" };
    format!("the system with {} ({}{more})", counted(all.len(), "transition"), names.join(", "))
}

pub fn text(matched: &Matched) -> String {
    let statement = &matched.certificate().statement;
    let all = match declarations(matched) {
        Ok(all) => all,
        Err(why) => {
            return format!("The theorem ({}) cannot be printed: {why}.", claims(matched.terms(), statement));
        }
    };
    let section = |heading: String, lines: Vec<&str>| {
        if lines.is_empty() { String::new() } else { format!("{heading}\n{}\n", indented(&lines.join("\n"))) }
    };
    let heading = format!("Theorem, about {}:", subject(matched.terms(), statement));
    let assumptions = Some(texts(&all, Kind::is_assumption)).filter(|lines| !lines.is_empty());
    let sections = [
        section(heading, texts(&all, Kind::is_claim)),
        section("Assumptions, besides any `fair` lines:".into(), assumptions.unwrap_or(vec!["none"])),
        section("Where:".into(), texts(&all, |kind| kind == Kind::Definition)),
        unprintable(matched).map_or(String::new(), |why| format!("Warning: the rest of {}.", warning(&why))),
    ];
    sections.concat().trim_end().into()
}

pub fn json(matched: &Matched) -> Value {
    let (certificate, all) = (matched.certificate(), declarations(matched));
    let texts = |wanted: fn(Kind) -> bool| all.as_ref().ok().map(|all| texts(all, wanted));
    let properties: Vec<&str> =
        certificate.statement.properties.iter().map(|property| property.name.as_str()).collect();
    json!({
        "statement_hash": hex(&matched.statement_hash()),
        "properties": properties,
        "claims": texts(Kind::is_claim),
        "assumptions": texts(Kind::is_assumption),
        "definitions": texts(|kind| kind == Kind::Definition),
        "unprintable": unprintable(matched).as_ref().or(all.as_ref().err()).map(ToString::to_string),
        "premises": certificate.premises.len(),
        "solver_checked": certificate.evidence.is_none(),
    })
}
