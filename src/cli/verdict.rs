//! What a run of `prove` comes to, for the commands that use it.

use syntax::editor::{Edit, Problem};

use super::output::Exit;

/// For an editor.
pub struct Verdict {
    pub exit: Exit,
    /// The first line that `prove` would print.
    pub summary: String,
    pub marks: Vec<Problem>,
    /// What puts the found proof into the model, or why nothing can.
    pub edits: Result<Vec<Edit>, String>,
    /// For the next run to reuse.
    pub certificate: Option<Vec<u8>>,
}

/// For an archive.
#[cfg_attr(not(feature = "search"), expect(dead_code))]
pub enum Certified {
    Proved(Vec<u8>),
    /// With the first word of the report.
    Unproved(Exit, String),
}
