//! What the shorter forms of the language stand for, as work on terms alone.
//!
//! The terms made here are part of statements, so their shape is frozen with the statement hashes
//! of released models.
//!
//! | Module | Job |
//! | --- | --- |
//! | `builder` | Makes terms, and leaves out what plainly says nothing. |
//! | `tautology` | Propositional validity of small formulas. |
//! | `writes` | A transition's formula from its assignments. |
//! | `clauses`, `solve` | The next state of a step as terms over the current one; `enabled`. |
//! | `bounds` | What a finite set may gain in a step. |

mod bounds;
mod builder;
mod clauses;
mod solve;
mod tautology;
mod writes;

pub use bounds::finite_set;
pub(crate) use builder::{Builder, SPARE};
pub(crate) use solve::enabled;
pub use solve::successors;
pub(crate) use writes::{Effect, Store, Write};
