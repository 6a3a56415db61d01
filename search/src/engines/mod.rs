//! The engines.

pub mod invariants;
pub mod rankings;
