//! What a certificate claims and assumes, as `prove`, `check` and `show` all print it.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use kernel::{Matched, Op, Statement, Symbol, Terms};
use serde::Serialize;
use syntax::{Declaration, Kind, Model, Printer, Unprintable};

use super::text::{counted, file_name, hex, indented};

/// Transitions that are named above a theorem.
const NAMED: usize = 30;
/// Transitions are printed below a theorem if they take no more lines and bytes than these.
const TRANSITIONS: (usize, usize) = (40, 4000);

/// Why the whole statement cannot be printed. A reader then cannot know what the theorem says,
/// even if its claims can be.
pub fn unprintable(matched: &Matched) -> Option<Unprintable> {
    Printer::of(matched).declarations(|_| true).err()
}

pub fn warning(why: &impl Display) -> String {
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
    let body = terms.node(transition.body);
    let mut symbols = (0..).map(Symbol).zip(&statement.symbols);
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

/// With the abbreviations of the reader's `own` model if it has this statement, and else the author's.
fn printer<'a>(matched: &'a Matched, own: Option<&'a Model>) -> Printer<'a> {
    own.map_or_else(
        || Printer::of(matched),
        |model| Printer::new(&model.terms, &model.statement, &model.proof, &model.definitions),
    )
}

/// What may still be printable when the whole statement is not.
fn is_core(kind: Kind) -> bool {
    kind.is_claim() || kind.is_assumption()
}

fn texts(all: &[Declaration], wanted: impl Fn(&Declaration) -> bool) -> Vec<&str> {
    all.iter().filter(|one| wanted(one)).map(|one| one.text.as_str()).collect()
}

/// Whether it can rule out instances or states. An enum fixes the size of its sort.
fn limits(one: &Declaration) -> bool {
    one.kind.is_assumption() || matches!(one.kind, Kind::Init | Kind::Enum)
}

fn is_sort(one: &Declaration) -> bool {
    matches!(one.kind, Kind::Sort | Kind::Enum)
}

fn is_symbol(one: &Declaration) -> bool {
    matches!(one.kind, Kind::Symbol | Kind::Derived)
}

/// The claims among the declarations, and all others under headings. No heading is empty.
///
/// The order of the sorts is part of the statement, and so is that of the symbols. An enum or a derived relation
/// that comes before a plain declaration of its kind therefore stays there, and the assumptions point to it.
pub fn sections(all: &[Declaration]) -> (String, Vec<(&'static str, String)>) {
    let last_sort = all.iter().rposition(|one| one.kind == Kind::Sort);
    let last_symbol = all.iter().rposition(|one| one.kind == Kind::Symbol);
    let mut declarations = Vec::new();
    let mut assumptions = Vec::new();
    let mut above = Vec::new();
    for (index, one) in all.iter().enumerate() {
        let is_declaration =
            is_sort(one) && Some(index) <= last_sort || is_symbol(one) && Some(index) <= last_symbol;
        if is_declaration {
            declarations.push(one.text.as_str());
        }
        match (limits(one), is_declaration) {
            (true, true) => above.extend(one.name.as_deref()),
            (true, false) => assumptions.push(one.text.as_str()),
            (false, _) => {}
        }
    }
    let pointer = format!("# Also what the declarations say of: {}", above.join(", "));
    if !above.is_empty() {
        assumptions.push(&pointer);
    }
    let of_kind = |kind: Kind| texts(all, |one| one.kind == kind).join("\n");
    let mut sections = vec![
        ("Declarations", declarations.join("\n")),
        ("Assumptions, besides any `fair` lines", assumptions.join("\n")),
        ("Transitions", of_kind(Kind::Transition)),
        ("Where", of_kind(Kind::Definition)),
    ];
    sections.retain(|(_, text)| !text.is_empty());
    (texts(all, |one| one.kind.is_claim()).join("\n"), sections)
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

/// The theorem of the certificate at `path`. Whatever it leaves out, it says so.
pub fn text(matched: &Matched, own: Option<&Model>, path: &Path) -> String {
    let statement = &matched.certificate().statement;
    let is_short = |all: &[Declaration]| {
        let text = texts(all, |one| one.kind == Kind::Transition).join("\n");
        text.lines().count() <= TRANSITIONS.0 && text.len() <= TRANSITIONS.1
    };
    let (printed, left_out) = match printer(matched, own).declarations(|_| true) {
        Ok(all) if is_short(&all) => (Ok(all), None),
        Ok(_) => {
            let place = match own {
                Some(_) => "they are those of the model".into(),
                None => format!("`rankcert show {}` prints them", file_name(path)),
            };
            let note =
                format!("The transitions are part of the theorem, but too long to print here: {place}.");
            (printer(matched, own).declarations(|kind| kind != Kind::Transition), Some(note))
        }
        Err(why) => {
            let missing =
                "Its declarations, enums, inits and transitions are left out, and may assume anything.";
            let note = format!("Warning: the rest of {}.\n{missing}", warning(&why));
            (printer(matched, own).declarations(is_core), Some(note))
        }
    };
    let (claimed, sections) = match printed {
        Ok(all) => sections(&all),
        Err(why) => {
            return format!("The theorem ({}) cannot be printed: {why}.", claims(matched.terms(), statement));
        }
    };
    let mut parts =
        vec![format!("Theorem, about {}:\n{}", subject(matched.terms(), statement), indented(&claimed))];
    parts.extend(sections.iter().map(|(heading, text)| format!("{heading}:\n{}", indented(text))));
    parts.extend(left_out);
    parts.join("\n")
}

/// What a certificate claims. Each list has declarations in the input language, and is `None` if they
/// cannot be printed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TheoremSummary {
    pub statement_hash: String,
    /// The names of the liveness claims.
    pub properties: Vec<String>,
    pub claims: Option<Vec<String>>,
    /// Finite sorts, structures, derived relations and axioms.
    pub assumptions: Option<Vec<String>>,
    /// Those that the claims and the assumptions use.
    pub definitions: Option<Vec<String>>,
    /// Sorts, enums and symbols.
    pub declarations: Option<Vec<String>>,
    pub inits: Option<Vec<String>>,
    pub transitions: Option<Vec<String>>,
    pub all_definitions: Option<Vec<String>>,
    /// Why the statement as a whole cannot be printed.
    pub unprintable: Option<String>,
    pub premises: usize,
    /// Whether the certificate lacks evidence.
    pub solver_checked: bool,
}

/// With the abbreviations of the reader's `own` model of this statement, if there is one.
pub fn summary(matched: &Matched, own: Option<&Model>) -> TheoremSummary {
    let certificate = matched.certificate();
    let core = printer(matched, own).declarations(is_core);
    let whole = printer(matched, own).declarations(|_| true);
    let of = |all: &Result<Vec<Declaration>, _>, wanted: fn(Kind) -> bool| {
        let texts = texts(all.as_ref().ok()?, |one| wanted(one.kind));
        Some(texts.into_iter().map(String::from).collect())
    };
    TheoremSummary {
        statement_hash: hex(&matched.statement_hash()),
        properties: certificate.statement.properties.iter().map(|property| property.name.clone()).collect(),
        claims: of(&core, Kind::is_claim),
        assumptions: of(&core, Kind::is_assumption),
        definitions: of(&core, |kind| kind == Kind::Definition),
        declarations: of(&whole, |kind| matches!(kind, Kind::Sort | Kind::Enum | Kind::Symbol)),
        inits: of(&whole, |kind| kind == Kind::Init),
        transitions: of(&whole, |kind| kind == Kind::Transition),
        all_definitions: of(&whole, |kind| kind == Kind::Definition),
        unprintable: whole.as_ref().err().or(core.as_ref().err()).map(ToString::to_string),
        premises: certificate.premises.len(),
        solver_checked: certificate.evidence.is_none(),
    }
}
