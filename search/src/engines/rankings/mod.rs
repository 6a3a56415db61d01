//! Completes an argument: its ranking, its `helpful` formulas, and the invariants they need.

mod arguments;
mod components;
mod context;
mod driver;
mod finite_sets;
mod helpful;
mod invariants;
mod least_facts;
mod recall;

pub(crate) use arguments::{OpenSketch, position};
pub(crate) use driver::{Synthesis, complete};
pub(crate) use finite_sets::FiniteSets;
pub(crate) use recall::{recall, recall_invariants};
