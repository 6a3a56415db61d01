//! What the shorter forms of the language stand for, as work on terms alone.
//!
//! The terms made here are part of statements, so their shape is frozen with the statement hashes
//! of released models.
//!
//! | Module | Job |
//! | --- | --- |
//! | `builder` | Makes terms, and leaves out what plainly says nothing. |
//! | `integers` | Differences, remainders, `min` and `max`; an integer as a rank. |
//! | `tautology` | Propositional validity of small formulas. |
//! | `writes`, `store` | A transition's formula from its assignments; the values on the way. |
//! | `clauses`, `solve` | The next state of a step as terms over the current one; `enabled`. |
//! | `pointwise` | Eliminates a symbol that is chosen at each point by itself. |
//! | `narrow` | Splits a quantifier over many variables, for search. It makes no part of a statement. |
//! | `bounds` | What a finite set may gain in a step. |

mod bounds;
mod builder;
mod clauses;
pub mod integers;
mod narrow;
mod pointwise;
mod solve;
mod store;
mod tautology;
mod writes;

pub use bounds::finite_set;
pub(crate) use builder::{Builder, Images, SPARE};
pub use narrow::{is_narrow, narrowed};
pub(crate) use solve::enabled;
pub use solve::{successors, when_idle};
pub(crate) use store::Store;
pub(crate) use writes::{Effect, Write};
