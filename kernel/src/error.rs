//! Why the kernel refuses a certificate.

use crate::format::FORMAT_VERSION;
use crate::label::Label;
use crate::tense::Tense;

pub type Result<T> = std::result::Result<T, Error>;

/// Names in an error have passed the name check, or are printed escaped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("not a rankcert certificate")]
    NotACertificate,
    #[error("the certificate has format version {0}, but this rankcert reads 1 to {FORMAT_VERSION}")]
    Version(u32),
    #[error("the checksum does not match: the file is damaged or cut short")]
    Checksum,
    #[error("the body does not decode: {0}")]
    Encoding(String),
    #[error("{0} is not in its one canonical form")]
    NotCanonical(&'static str),
    #[error("over the limit on {0}")]
    Limit(&'static str),
    #[error("over the limit on work")]
    Work,
    #[error("{0:?} is not a valid name")]
    BadName(String),
    #[error("the name {0} is declared twice")]
    DuplicateName(String),
    #[error("there is no {0} number {1} at this point")]
    Unknown(&'static str, u32),
    #[error("{0} is empty")]
    Empty(&'static str),
    #[error("expected {expected} {what}, found {found}")]
    Count { what: &'static str, expected: usize, found: usize },
    #[error("expected sort {expected}, found {found}")]
    Sort { expected: String, found: String },
    #[error("there is no sort of integers")]
    NoIntegers,
    #[error("a divisor is not positive")]
    Divisor,
    #[error("a number overflows")]
    Overflow,
    #[error("a variable is used outside its scope")]
    Scope,
    #[error("a term may depend on {0} here, but depends on more")]
    Tense(Tense),
    #[error("a sort or symbol is used before it is introduced")]
    Vocabulary,
    #[error("sort {0} is not declared finite")]
    NotFinite(String),
    #[error("a set of values of {0} must be evidently finite here")]
    NotEvidentlyFinite(String),
    #[error("{0} must be evidently well-founded here")]
    NotWellFounded(&'static str),
    #[error("the terms and the statement differ in their well-founded relations")]
    FoundedMismatch,
    #[error("only a temporal symbol can be awaited")]
    NotAwaited,
    #[error("sort {0} is added by the proof, so it must be an enum or the integers")]
    ProofSort(String),
    #[error("symbol {0} already has a meaning")]
    Redefined(String),
    #[error("the hint does not fit its constructor")]
    Hint,
    #[error("{0} cannot serve as fairness: it does not say `whenever true`")]
    NotRecurrent(String),
    #[error("{property} assumes fairness {fairness}, which is not assumed here")]
    Fairness { property: String, fairness: String },
    #[error("{0} is a phase, and does not prove its property")]
    IsPhase(String),
    #[error("{0} is not a phase of this property")]
    NotPhase(String),
    #[error("property {0} has no proof")]
    Unproved(String),
    #[error("premise {0} ({1:?}) is not the one that the proof requires")]
    Premise(usize, Label),
    #[error("the premises against deadlock are not those that the successors require")]
    DeadlockPremises,
    #[error("in {0}: {1}")]
    In(String, Box<Error>),
    #[error("in proof {0}: {1}")]
    InProof(String, Box<Error>),
    #[error("in successor {0}: {1}")]
    InSuccessor(usize, Box<Error>),
}

/// Wraps an error with the place where it arose.
pub(crate) fn within(what: &str, name: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |error| Error::In(format!("{what} {name}"), Box::new(error))
}

pub(crate) fn require(holds: bool, error: Error) -> Result<()> {
    if holds { Ok(()) } else { Err(error) }
}

pub(crate) fn count(what: &'static str, expected: usize, found: usize) -> Result<()> {
    require(expected == found, Error::Count { what, expected, found })
}

pub(crate) fn lookup<'a, T>(what: &'static str, list: &'a [T], index: u32) -> Result<&'a T> {
    list.get(index as usize).ok_or(Error::Unknown(what, index))
}
