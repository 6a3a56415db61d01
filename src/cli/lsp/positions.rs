//! Positions in the protocol's terms: lines from 0, and columns in UTF-16 code units.

use lsp_types::Range;
use syntax::editor::{Location, Position};

pub fn position(lsp_types::Position { line, character }: lsp_types::Position) -> Position {
    Position { line, column: character }
}

pub fn range(location: &Location) -> Range {
    let [start, end] = [location.start, location.end].map(|at| lsp_types::Position::new(at.line, at.column));
    Range { start, end }
}

/// The byte of an editor's text at a position. One beyond its line, or beyond the text, is at the end of that.
pub fn offset(text: &str, position: lsp_types::Position) -> usize {
    let mut offset = 0;
    for _ in 0..position.line {
        let Some(length) = text[offset..].find(['\r', '\n']) else { return text.len() };
        offset += length;
        offset += if text[offset..].starts_with("\r\n") { 2 } else { 1 };
    }
    let mut units = 0;
    for character in text[offset..].chars() {
        units += character.len_utf16();
        if units > position.character as usize || character == '\r' || character == '\n' {
            break;
        }
        offset += character.len_utf8();
    }
    offset
}
