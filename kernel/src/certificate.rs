//! The bytes of a certificate: magic, version, a bincode body, and the SHA-256 of all of these.
//!
//! The types in it also have a JSON form. For that they deny unknown fields, and name `Option::deserialize`, which
//! keeps serde from taking a missing field for `None`. Neither affects the bytes.

use std::collections::BTreeMap;

use bincode::config::{Config, standard};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::annex::Annex;
use crate::error::{Error, Result, require};
use crate::evidence::{FirstStep, Refutation};
use crate::format::Format;
use crate::limits;
use crate::premises::Premise;
use crate::proof::{Phase, Proof};
use crate::statement::{Binder, Statement};
use crate::term::{Meaning, Node, Symbol, Term};

pub const MAGIC: &[u8; 8] = b"RANKCERT";

/// All that a file holds. Nothing in it has been checked. No type in it is recursive, so decoding
/// cannot overflow the stack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certificate {
    pub format: Format,
    /// Every term used below. Entries are distinct and point only backwards.
    pub terms: Vec<Node>,
    pub statement: Statement,
    pub proof: Proof,
    pub definitions: Vec<Definition>,
    pub premises: Vec<Premise>,
    /// One for each premise. `None` marks a solver-checked certificate.
    pub evidence: Option<Vec<Refutation>>,
    pub first_step: Option<FirstStep>,
    /// A file in format 1 has no place for this, or for the meanings.
    pub annex: Annex,
    /// Of the temporal symbols and the ghosts.
    pub meanings: BTreeMap<Symbol, Meaning>,
}

/// An abbreviation that printers may use. It has no meaning in the statement or the proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    pub name: String,
    pub params: Vec<Binder>,
    pub body: Term,
}

/// The limit bounds what a forged length can make the decoder allocate. bincode counts a number
/// at its size in memory, which is several times its encoded size.
fn config() -> impl Config {
    standard().with_limit::<{ 4 * limits::BYTES }>()
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, config()).expect("plain data always encodes into memory")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let decoded = bincode::serde::decode_from_slice(bytes, config());
    decoded.map(|(value, _)| value).map_err(|error| Error::Encoding(error.to_string()))
}

pub(crate) fn sha256(bytes: &[u8]) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

impl Certificate {
    fn body(&self) -> Vec<u8> {
        let Certificate { terms, statement, proof, definitions, premises, evidence, first_step, .. } = self;
        let common = (terms, statement, proof, definitions, premises, evidence, first_step);
        let theory = (&statement.founded, &statement.initially_finite, &self.meanings, &proof.finite);
        match self.format {
            Format::One => encode(&common),
            Format::Two => encode(&(common, &self.annex, theory)),
            Format::Three => {
                let phases = Vec::from_iter(proof.arguments.iter().map(|argument| &argument.phase));
                encode(&((common, &self.annex, theory), (phases, &self.annex.symbolic_runs)))
            }
        }
    }

    fn from_body(format: Format, body: &[u8]) -> Result<Certificate> {
        let ((common, annex, theory), (phases, symbolic_runs)): (_, (Vec<Phase>, _)) = match format {
            Format::One => ((decode(body)?, Annex::default(), Default::default()), Default::default()),
            Format::Two => (decode(body)?, Default::default()),
            Format::Three => decode(body)?,
        };
        let (terms, statement, proof, definitions, premises, evidence, first_step) = common;
        let (founded, initially_finite, meanings, finite) = theory;
        let mut proof = Proof { finite, ..proof };
        // If the counts differ, the body is not canonical.
        for (argument, phase) in proof.arguments.iter_mut().zip(phases) {
            argument.phase = phase;
        }
        Ok(Certificate {
            format,
            terms,
            statement: Statement { founded, initially_finite, ..statement },
            proof,
            definitions,
            premises,
            evidence,
            first_step,
            annex: Annex { symbolic_runs, ..annex },
            meanings,
        })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &(self.format as u32).to_le_bytes(), &self.body()].concat();
        bytes.extend(sha256(&bytes));
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Certificate> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(Error::NotACertificate)?;
        let (version, rest) = rest.split_first_chunk().ok_or(Error::Checksum)?;
        let version = u32::from_le_bytes(*version);
        let format = Format::numbered(version).ok_or(Error::Version(version))?;
        require(bytes.len() <= limits::BYTES, Error::Limit("the size of a certificate"))?;
        let (body, checksum) = rest.split_last_chunk().ok_or(Error::Checksum)?;
        require(*checksum == sha256(&bytes[..bytes.len() - checksum.len()]), Error::Checksum)?;
        let certificate = Certificate::from_body(format, body)?;
        // bincode accepts padded numbers and ignores trailing bytes; encoding again rules out both.
        require(certificate.body() == body, Error::NotCanonical("the body"))?;
        Ok(certificate)
    }
}
