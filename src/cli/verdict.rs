//! What a run of `prove` comes to, for an editor.

use kernel::Matched;
use syntax::editor::{Edit, Problem};

use super::output::Exit;

pub struct Verdict {
    pub exit: Exit,
    /// The first line that `prove` would print.
    pub summary: String,
    pub marks: Vec<Problem>,
    /// What puts the found proof into the model, or why nothing can.
    pub edits: Result<Vec<Edit>, String>,
    /// For the next run to reuse.
    pub certificate: Option<Matched>,
}
