//! Paths and positions in the protocol's terms.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use lsp_types::{Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use syntax::editor::{Location, Position};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A text that is no file, such as `untitled:1`, has its whole address for a path.
pub fn path(uri: &Uri) -> PathBuf {
    if !uri.as_str().starts_with("file:") {
        return uri.as_str().into();
    }
    OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()).into()
}

pub fn uri(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED)).parse().ok()
}

pub fn position(lsp_types::Position { line, character }: lsp_types::Position) -> Position {
    Position { line, column: character }
}

pub fn range(location: &Location) -> Range {
    let [start, end] = [location.start, location.end].map(|at| lsp_types::Position::new(at.line, at.column));
    Range { start, end }
}
