//! Small finite instances: evaluating terms on them, and finding them with a SAT solver.
//!
//! | Module | Job |
//! | --- | --- |
//! | `structure` | Finite structures, and tuples of their elements. |
//! | `code` | Terms, annotated with what their values depend on. |
//! | `evaluate` | The value of a term in a structure. |
//! | `circuit` | Boolean gates, and their clauses. |
//! | `finder` | Grounds formulas at fixed sizes, over any number of states. |
//! | `smallest` | Tries sizes in increasing order. |
//! | `random` | A seeded generator. |

mod circuit;
mod code;
mod evaluate;
mod finder;
mod random;
mod smallest;
mod structure;

pub(crate) use circuit::{Answer, Bit};
pub(crate) use evaluate::Evaluator;
pub(crate) use finder::{Finder, Value};
pub(crate) use random::Random;
pub(crate) use smallest::{Effort, first_step, model_at, size_vectors, smallest_model, uniform_sizes};
pub(crate) use structure::{Params, Structure, World, cell, tuples};
