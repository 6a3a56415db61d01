//! The certificate of a proved model.

use serde::{Serialize, Serializer};

use super::Error;
use crate::describe::annex::{self, AnnexSummary};
use crate::describe::replay_error;
use crate::describe::theorem::{self, TheoremSummary};

/// It has passed the checks of `rankcert check --model`, but for validity if it is solver-checked.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Certificate {
    /// The file. JSON has only its length.
    #[serde(serialize_with = "length")]
    pub bytes: Vec<u8>,
    /// Where the caller has stored it. `prove` writes no file, and leaves this `None`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    pub theorem: TheoremSummary,
    #[serde(flatten)]
    pub annex: AnnexSummary,
    /// The same as `annex`, in lines for reading.
    #[serde(skip)]
    pub annex_text: Vec<String>,
}

fn length<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    bytes.len().serialize(serializer)
}

impl Certificate {
    /// Search is not trusted, so all comes from its bytes, and only once they are checked.
    pub(super) fn checked(
        bytes: &[u8],
        model: &syntax::Model,
        is_solver_trusted: bool,
    ) -> Result<Certificate, Error> {
        let wrong =
            |why: &str| Error::Internal(format!("search made a certificate that does not check: {why}"));
        let matched = kernel::match_premises(bytes).map_err(|error| wrong(&error.to_string()))?;
        if matched.statement_hash() != kernel::statement_hash(&model.terms, &model.statement) {
            return Err(wrong("it is about another statement"));
        }
        match replay::replay(matched.clone()) {
            Ok(_) => {}
            Err(replay::Error::NoEvidence) if is_solver_trusted => {}
            Err(error) => return Err(wrong(&replay_error(&matched, error))),
        }
        Ok(Certificate {
            bytes: bytes.to_vec(),
            path: None,
            theorem: theorem::summary(&matched, None),
            annex: annex::summary(&matched),
            annex_text: annex::shown(&matched),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: &[u8] = include_bytes!("../../certs/toy_stabilization.cert");

    #[test]
    fn bytes_that_are_damaged_or_about_another_model_are_no_certificate() {
        let own = syntax::parse(include_str!("../../examples/toy_stabilization.live")).unwrap();
        let other = syntax::parse("mutable relation p  transition t() modifies p p'  safety p").unwrap();
        assert!(Certificate::checked(BYTES, &own, false).is_ok());
        assert!(matches!(Certificate::checked(&BYTES[1..], &own, false), Err(Error::Internal(_))));
        let error = Certificate::checked(BYTES, &other, false).unwrap_err();
        assert!(error.to_string().ends_with("it is about another statement"), "{error}");
    }
}
