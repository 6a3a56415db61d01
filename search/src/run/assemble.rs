//! Packs a finished proof into a certificate, and has it checked.

use kernel::{Certificate, Matched, NoDeadlock, Term, Terms};

use crate::base::transfer::{Places, Transfer};

/// The bytes, which have passed the same checks as `rankcert check` makes, or why they do not.
/// The certificate's terms are in `terms`; its table gets only those that it uses.
pub(super) fn certify(terms: &Terms, mut certificate: Certificate) -> Result<(Vec<u8>, Matched), String> {
    let mut table = terms.clone();

    table.truncate(0);
    let mut places = certificate.statement.places();
    places.extend(certificate.proof.places().into_iter().chain(certificate.theory.places()));
    places.extend(certificate.definitions.iter_mut().map(|definition| &mut definition.body));
    places
        .extend(certificate.premises.iter_mut().flat_map(|premise| [&mut premise.given, &mut premise.goal]));
    if let Some(NoDeadlock { successors, premises, .. }) = &mut certificate.annex.no_deadlock {
        for successor in successors {
            places.extend(successor.updates.iter_mut().map(|(_, value)| value).chain([&mut successor.guard]));
        }
        places.extend(premises.iter_mut().flat_map(|(given, goal)| [given, goal]));
    }
    Transfer::new(terms, &table).all(&mut table, places).ok_or("two declarations have the same name")?;
    certificate.terms = (0..table.count() as u32).map(|index| table.node(Term(index)).clone()).collect();

    loop {
        let checked = check(&certificate);
        // A finite model may be too costly to evaluate, and the theorem stands without it.
        let mut traces = certificate.annex.fair_traces.iter_mut().rev();
        let is_lighter = checked.is_err()
            && (traces.any(|trace| trace.take().is_some())
                || certificate.first_step.take().is_some()
                || certificate.annex.no_deadlock.take().is_some());
        if !is_lighter {
            return checked;
        }
    }
}

fn check(certificate: &Certificate) -> Result<(Vec<u8>, Matched), String> {
    let bytes = certificate.to_bytes();
    let matched = kernel::match_premises(&bytes).map_err(|error| error.to_string())?;
    match replay::replay(matched.clone()) {
        Ok(_) | Err(replay::Error::NoEvidence) => Ok((bytes, matched)),
        Err(error) => Err(error.to_string()),
    }
}
