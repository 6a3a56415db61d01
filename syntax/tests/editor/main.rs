//! What an editor is told of a text.

mod faults;
mod words;
mod writing;

use std::path::Path;

use rankcert_syntax::editor::{Analysis, Location, Position, Unsaved, identity};

const PATH: &str = "/nowhere/m.live";

/// A text in which `‸` marks the cursor.
struct Text {
    analysis: Analysis,
    text: String,
    cursor: Position,
}

fn position(before: &str) -> Position {
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    Position { line: before.matches('\n').count() as u32, column: column as u32 }
}

impl Text {
    fn new(marked: &str) -> Text {
        let cursor = position(marked.split('‸').next().unwrap());
        let text = marked.replace('‸', "");
        let unsaved = Unsaved::from([(identity(Path::new(PATH)), text.clone())]);
        Text { analysis: Analysis::of(Path::new(PATH), &unsaved).unwrap(), text, cursor }
    }

    /// Its line, from 1, and its text there.
    fn at(&self, location: &Location) -> (u32, String) {
        let line: Vec<u16> =
            self.text.lines().nth(location.start.line as usize).unwrap_or_default().encode_utf16().collect();
        let end =
            if location.end.line == location.start.line { location.end.column as usize } else { line.len() };
        (location.start.line + 1, String::from_utf16(&line[location.start.column as usize..end]).unwrap())
    }
}
