//! File names in the listings. They may have any bytes, and stay text there.

use std::path::Path;

/// A relative path with `/` between its parts. The listings are in the order of these bytes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(Vec<u8>);

impl Name {
    pub fn of(relative: &Path) -> Name {
        let parts: Vec<&[u8]> = relative.iter().map(|part| part.as_encoded_bytes()).collect();
        Name(parts.join(&b'/'))
    }

    /// The line that `sha256sum` writes. A backslash at its start says that the name has escapes.
    pub fn checksum_line(&self, checksum: &str) -> Vec<u8> {
        let mut escaped = Vec::new();
        for &byte in &self.0 {
            match byte {
                b'\\' => escaped.extend(b"\\\\"),
                b'\n' => escaped.extend(b"\\n"),
                b'\r' => escaped.extend(b"\\r"),
                _ => escaped.push(byte),
            }
        }
        let mark: &[u8] = if escaped == self.0 { b"" } else { b"\\" };
        [mark, checksum.as_bytes(), b"  ", &escaped, b"\n"].concat()
    }

    /// The name and the checksum of such a line, which is given without its end.
    pub fn from_checksum_line(line: &[u8]) -> Option<(Name, String)> {
        let has_escapes = line.starts_with(b"\\");
        let (checksum, rest) = line[usize::from(has_escapes)..].split_at_checked(64)?;
        let written = rest.strip_prefix(b"  ").or(rest.strip_prefix(b" *"))?;
        let name = if has_escapes { unescaped(written)? } else { written.to_vec() };
        if !checksum.iter().all(u8::is_ascii_hexdigit) {
            return None;
        }
        Some((Name(name), String::from_utf8_lossy(checksum).to_ascii_lowercase()))
    }

    /// For a cell of a Markdown table. What cannot be seen is written as in Rust: `\n`, `\xff`.
    pub fn markdown(&self) -> String {
        let mut cell = String::new();
        for chunk in self.0.utf8_chunks() {
            for character in chunk.valid().chars() {
                let text = character.to_string();
                let is_autolink = character == '.' && cell.ends_with("www");
                let is_trimmed = character == ' ' && cell.is_empty();
                if "\\`*[]<>&|~$:@".contains(character) || is_autolink || is_trimmed {
                    cell += &format!("&#{};", u32::from(character));
                } else if syntax::printable(&text) == text {
                    cell += &text;
                } else {
                    cell.extend(character.escape_default());
                }
            }
            cell += &chunk.invalid().escape_ascii().to_string();
        }
        without_emphasis(&cell)
    }

    /// The cell as earlier releases wrote it.
    pub fn unescaped_cell(&self) -> String {
        String::from_utf8_lossy(&self.0).into()
    }
}

fn unescaped(written: &[u8]) -> Option<Vec<u8>> {
    let mut name = Vec::new();
    let mut bytes = written.iter();
    while let Some(&byte) = bytes.next() {
        if byte != b'\\' {
            name.push(byte);
            continue;
        }
        name.push(match bytes.next()? {
            b'\\' => b'\\',
            b'n' => b'\n',
            b'r' => b'\r',
            _ => return None,
        });
    }
    Some(name)
}

/// Escapes the underscores that start a word. No others can open emphasis in Markdown.
pub fn without_emphasis(text: &str) -> String {
    let mut escaped = String::new();
    let mut is_in_word = false;
    for character in text.chars() {
        if character != '_' {
            is_in_word = character.is_alphanumeric();
        }
        if character == '_' && !is_in_word {
            escaped += "&#95;";
        } else {
            escaped.push(character);
        }
    }
    escaped
}
