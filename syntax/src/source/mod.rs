//! Texts, places in them, and messages that point there. Every front end and the lowering share these.
//!
//! | Module | Job |
//! | --- | --- |
//! | `encoding`, `files` | Files as people save them; the texts of one model. |
//! | `span` | A stretch of a text, and its line and column. |
//! | `kind` | What an error or a note is about. |
//! | `fault`, `diagnostic` | An error or a note with its span; the same as it is shown. |
//! | `remarks` | What the author should know about a model that has no error. |

mod diagnostic;
pub(crate) mod encoding;
mod fault;
mod files;
mod kind;
mod remarks;
mod span;

pub use diagnostic::{Diagnostic, Place, printable};
pub(crate) use fault::At;
pub use fault::{Fault, Result, counted};
pub use files::{Sources, identity, read};
pub(crate) use files::{line_end, line_start, normalised, read_bytes, spliced};
pub use kind::DiagnosticKind;
pub(crate) use remarks::MOST_NOTES;
pub use remarks::{Notes, Remarks, Skipped, Slip, SlipKind};
pub use span::{Origin, Span};
