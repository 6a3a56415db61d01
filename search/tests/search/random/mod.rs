//! Seeded random models, with an interpreter and a model checker that share no code with rankcert.
//!
//! `model` has their syntax and prints it, `generate` makes them, and `meaning` decides their claims.

mod generate;
mod meaning;
mod model;

pub use generate::{Shape, generate};
pub use meaning::{Answer, decide};
