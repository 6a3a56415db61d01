//! Names are ASCII identifiers, and distinct where a reader could confuse them. No rule depends
//! on a name, but a theorem that reads like another one would mislead as much as a false one.

use std::collections::HashSet;

use crate::certificate::Certificate;
use crate::error::{Error, Result, require};
use crate::limits;
use crate::term::SortKind;

/// Checks the names of declarations. Those of binders and definitions are for display only:
/// whoever shows one must first make sure that it is a name.
pub(crate) fn check(Certificate { statement, proof, .. }: &Certificate) -> Result<()> {
    let sorts = statement.sorts.iter().chain(&proof.sorts);
    distinct(sorts.clone().map(|sort| &sort.name).chain([&"bool".to_string()]))?;
    for sort in statement.sorts.iter().filter(|sort| sort.kind == SortKind::Int) {
        require(sort.name == "int", Error::NotCanonical("the name of the integers"))?;
    }
    let values = sorts.flat_map(|sort| match &sort.kind {
        SortKind::Enum(values) => &values[..],
        SortKind::Any | SortKind::Finite | SortKind::Int => &[],
    });
    let symbols = statement.symbols.iter().chain(&proof.symbols).map(|symbol| &symbol.name);
    let transitions = statement.transitions.iter().map(|transition| &transition.name);
    let formulas = [&statement.axioms, &statement.inits, &statement.safety, &statement.always];
    let labels = formulas.into_iter().flatten().filter_map(|formula| formula.name.as_ref());
    distinct(values.chain(symbols).chain(transitions).chain(labels))?;

    let proved = proof.arguments.iter().map(|argument| &argument.property);
    distinct(proved.clone().map(|property| &property.name))?;
    distinct(statement.properties.iter().map(|property| &property.name))?;
    for property in proved.chain(&statement.properties) {
        distinct(property.fairness.iter().map(|fairness| &fairness.name))?;
    }
    Ok(())
}

/// Whether the text is a letter or `_`, followed by letters, digits and `_`.
pub fn is_name(text: &str) -> bool {
    text.len() <= limits::NAME
        && text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    for name in names {
        require(is_name(name), Error::BadName(name.chars().take(limits::NAME).collect()))?;
        require(seen.insert(name), Error::DuplicateName(name.clone()))?;
    }
    Ok(())
}
