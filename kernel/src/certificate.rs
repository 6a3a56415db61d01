//! The bytes of a certificate: magic, version, a bincode body, and the SHA-256 of all of these.

use bincode::config::{Config, standard};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, require};
use crate::evidence::{FirstStep, Refutation};
use crate::hash::sha256;
use crate::limits;
use crate::premises::Premise;
use crate::proof::Proof;
use crate::statement::{Binder, Statement};
use crate::term::{Node, Term};

pub const MAGIC: &[u8; 8] = b"RANKCERT";
pub const FORMAT_VERSION: u32 = 1;

/// A decoded certificate. Nothing in it has been checked. No type in it is recursive, so
/// decoding cannot overflow the stack.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    /// Every term used below. Entries are distinct and point only backwards.
    pub terms: Vec<Node>,
    pub statement: Statement,
    pub proof: Proof,
    pub definitions: Vec<Definition>,
    pub premises: Vec<Premise>,
    /// One for each premise. `None` marks a solver-checked certificate.
    pub evidence: Option<Vec<Refutation>>,
    pub first_step: Option<FirstStep>,
}

/// An abbreviation that printers may use. It has no meaning in the statement or the proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

impl Certificate {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &FORMAT_VERSION.to_le_bytes(), &encode(self)].concat();
        bytes.extend(sha256(&bytes));
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Certificate> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(Error::NotACertificate)?;
        let (version, rest) = rest.split_first_chunk().ok_or(Error::Checksum)?;
        let version = u32::from_le_bytes(*version);
        require(version == FORMAT_VERSION, Error::Version(version))?;
        require(bytes.len() <= limits::BYTES, Error::Limit("the size of a certificate"))?;
        let (body, checksum) = rest.split_last_chunk().ok_or(Error::Checksum)?;
        require(*checksum == sha256(&bytes[..bytes.len() - checksum.len()]), Error::Checksum)?;
        let (certificate, _): (Certificate, _) = bincode::serde::decode_from_slice(body, config())
            .map_err(|error| Error::Encoding(error.to_string()))?;
        // bincode accepts padded numbers and ignores trailing bytes; encoding again rules out both.
        require(encode(&certificate) == body, Error::NotCanonical("the body"))?;
        Ok(certificate)
    }
}
