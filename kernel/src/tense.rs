//! How many states a term reads.

/// What the value of a term may depend on, besides its variables and immutable symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum Tense {
    #[error("no state")]
    Rigid,
    #[error("one state")]
    State,
    #[error("two states")]
    Step,
}
