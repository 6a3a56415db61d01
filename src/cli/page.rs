//! The file that `--html` names.

use std::path::Path;

use super::files;
use super::output::{Failure, Result};
use super::target::Target;

/// Checks that a page may be written, before the work of making it.
pub fn target(page: &Path, input: &Path) -> Result<Target> {
    let target = Target::new(page)?;
    if [page, target.path()].iter().any(|path| path.extension().is_some_and(|extension| extension == "cert"))
    {
        return Err(Failure::usage(format!(
            "cannot write a page to {}: that is a certificate's name",
            files::name(page)
        )));
    }
    target.sparing(input, "name another file with --html")
}
