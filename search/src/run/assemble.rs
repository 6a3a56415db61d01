//! Packs a finished proof into a certificate, and has it checked.

use kernel::evidence::{FirstStep, Refutation};
use kernel::{Certificate, Envelope, Format, Matched, Premise, Proof, Term, Terms};
use syntax::Model;

use crate::base::transfer::{Places, Transfer};

/// The bytes, which have passed the same checks as `rankcert check` makes, or why they do not.
/// The table of terms holds only what the certificate uses.
pub(crate) fn certify(
    model: &Model,
    terms: &Terms,
    proof: &Proof,
    premises: Vec<Premise>,
    evidence: Option<Vec<Refutation>>,
    first_step: Option<FirstStep>,
) -> Result<(Vec<u8>, Matched), String> {
    let mut certificate = Certificate {
        terms: Vec::new(),
        statement: model.statement.clone(),
        proof: proof.clone(),
        definitions: model.definitions.clone(),
        premises,
        evidence,
        first_step,
    };
    let mut table = terms.clone();
    table.truncate(0);
    let mut places = certificate.statement.places();
    places.extend(certificate.proof.places());
    places.extend(certificate.definitions.iter_mut().map(|definition| &mut definition.body));
    places
        .extend(certificate.premises.iter_mut().flat_map(|premise| [&mut premise.given, &mut premise.goal]));
    Transfer::new(terms, &table).all(&mut table, places).ok_or("two declarations have the same name")?;
    certificate.terms = (0..table.count() as u32).map(|index| table.node(Term(index)).clone()).collect();

    let mut envelope = Envelope::new(Format::NEWEST, certificate);
    let checked = check(&envelope);
    if checked.is_err() && envelope.certificate.first_step.take().is_some() {
        // The finite model may be too costly to evaluate, and the theorem stands without it.
        return check(&envelope);
    }
    checked
}

fn check(envelope: &Envelope) -> Result<(Vec<u8>, Matched), String> {
    let bytes = envelope.to_bytes();
    let matched = kernel::match_premises(&bytes).map_err(|error| error.to_string())?;
    match replay::replay(matched.clone()) {
        Ok(_) | Err(replay::Error::NoEvidence) => Ok((bytes, matched)),
        Err(error) => Err(error.to_string()),
    }
}
