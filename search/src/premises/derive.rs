//! The premises of a partial proof.

use kernel::{Format, Label, Premise, Proof, Statement, Terms};

/// The premises of a proof that may still lack the arguments for some properties.
pub(crate) fn premises(
    terms: &mut Terms,
    statement: &Statement,
    proof: &Proof,
) -> kernel::Result<Vec<Premise>> {
    let mut partial = statement.clone();
    partial.properties.retain(|claim| proof.arguments.iter().any(|argument| argument.property == *claim));
    if !(partial.properties.is_empty() && partial.safety.is_empty() && partial.always.is_empty()) {
        return kernel::derive(Format::NEWEST, terms, &partial, proof);
    }
    // The kernel refuses a statement that claims nothing.
    partial.always.push(kernel::Formula { name: None, term: terms.and([])? });
    let mut premises = kernel::derive(Format::NEWEST, terms, &partial, proof)?;
    premises.retain(|premise| !matches!(premise.label, Label::Always { .. }));
    Ok(premises)
}
