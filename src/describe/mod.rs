//! What a certificate says, in words and as data. The library and the command share it.
//!
//! | Module | Job |
//! | --- | --- |
//! | `theorem` | What it claims and assumes. |
//! | `annex` | Whether the theorem is non-vacuous, and the system free of deadlock. |
//! | `bounds` | The bounds that its rankings imply. |
//! | `page` | A statement and its proof as a page in HTML. |
//! | `text`, `html` | Pieces of reports and of pages. |

pub mod annex;
pub mod bounds;
pub mod html;
pub mod page;
pub mod text;
pub mod theorem;

use kernel::Matched;
use syntax::Printer;

/// Why `replay` refuses a certificate, with the name of the premise at fault.
pub fn replay_error(matched: &Matched, error: replay::Error) -> String {
    match error {
        replay::Error::Evidence { premise, label, step, fault } => {
            let name = Printer::of(matched).premise(label);
            format!("the evidence for premise {premise} ({name}) fails at step {step}: {fault}")
        }
        _ => error.to_string(),
    }
}
