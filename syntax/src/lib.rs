//! The input language: parser, sort inference, diagnostics and printers.

mod model;

pub use model::{Model, Plan, Rank, Sketch};
