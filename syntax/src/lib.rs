//! The input language: from text to a statement and a proof, and from a proof back to text.
//!
//! A front end makes a [`typed::Model`] of a text, and [`lower()`] makes a [`Model`] of that, over the kernel's
//! terms. [`load()`] does both for `.live` and `.pyv` files; a front end in another crate calls the lowering itself.
//!
//! No proof depends on this crate. Whoever compares a certificate with a model trusts it to turn text
//! into a statement. The way back is the crate `printer`.
//!
//! A module imports only from those that are listed before it, and `tests/layers.rs` holds it to that.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`source`], `walk` | Texts, places in them, and messages that point there; walks without recursion. |
//! | [`typed`] | The typed model. |
//! | `model`, `logic` | The lowered model; what assignments and `enabled` stand for, as work on terms alone. |
//! | `live` | The front end for `.live` and `.pyv`. Of the rows above, it does not use `model` and `logic`. |
//! | `lower` | A typed model to a lowered one. It does not use `live`. |
//! | `load` | The two together. |
//! | `claim`, `smtlib` | The assumptions and triggers of a liveness claim; premises for other solvers. |
//! | `ordinal`, `height` | The bound on helpful steps that a ranking implies. |
//! | `print` | Proofs back to text, on top of the crate `printer`; names of premises; differences. |
//! | `editor` | What an editor asks of a text, and edits to it. It serves the binary, and is no stable interface. |

mod claim;
#[doc(hidden)]
pub mod editor;
mod height;
mod live;
mod load;
mod logic;
mod lower;
mod model;
mod ordinal;
mod print;
mod smtlib;
pub mod source;
pub mod typed;
mod walk;

pub use claim::{ClaimParts, Claimed, Trigger, inner_triggers};
pub use height::Height;
pub use load::{load, load_with_formula, parse};
pub use logic::{finite_set, integers, is_narrow, narrowed, successors, when_idle};
pub use lower::lower;
pub use model::{Form, Line, Model, Origins, Plan, Rank, Sketch, TraceQuery, Wording};
pub use print::{Difference, Printer, differences, is_pending_phase, term_text};
pub use printer::{Declaration, Kind, Unprintable};
pub use smtlib::{smtlib, smtlib_premise};
pub use source::{Diagnostic, DiagnosticKind, Origin, Place, Skipped, Slip, SlipKind, counted, printable};
pub use walk::{TableCopy, subterms};
