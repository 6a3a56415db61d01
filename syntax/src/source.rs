//! The one place that reads model files, however they were saved, and places in their text.

use std::io::Read;
use std::path::Path;

use crate::diagnostic::{Diagnostic, Fault, Place, printable};
use crate::span::Span;

const LARGEST_FILE: u64 = 16 << 20;
/// Characters shown on each side of a place in a long line.
const CONTEXT: usize = 80;
/// Bytes between the places at which characters have been counted.
const STRIDE: usize = 256;

struct Source {
    name: String,
    text: String,
    line_starts: Vec<usize>,
    /// The characters before each multiple of `STRIDE`, so that a column is quick to find in a long line.
    characters: Vec<usize>,
}

impl Source {
    fn characters_before(&self, at: usize) -> usize {
        self.characters[at / STRIDE] + characters(&self.text.as_bytes()[at - at % STRIDE..at])
    }
}

/// The characters that start in these bytes of UTF-8.
fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

#[derive(Default)]
pub(crate) struct Sources(Vec<Source>);

impl Sources {
    /// Keeps the text, with each line ending as `\n`, and returns its number.
    pub fn add(&mut self, name: &str, text: &str) -> u32 {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mut counts = vec![0];
        for stretch in text.as_bytes().chunks(STRIDE) {
            counts.push(counts[counts.len() - 1] + characters(stretch));
        }
        self.0.push(Source { name: printable(name), text, line_starts, characters: counts });
        self.0.len() as u32 - 1
    }

    pub fn text(&self, file: u32) -> &str {
        &self.0[file as usize].text
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|source| source.text.len()).sum()
    }

    /// Whether the place is in a file that mypyvy may read too.
    pub fn is_mypyvy(&self, span: Span) -> bool {
        self.0[span.file as usize].name.ends_with(".pyv")
    }

    pub fn at(&self, span: Span) -> &str {
        &self.text(span.file)[span.start as usize..span.end as usize]
    }

    pub fn line(&self, span: Span) -> (&str, usize) {
        let source = &self.0[span.file as usize];
        (&source.name, source.line_starts.partition_point(|&start| start <= span.start as usize))
    }

    pub fn column(&self, span: Span) -> usize {
        let source = &self.0[span.file as usize];
        let start = source.line_starts[self.line(span).1 - 1];
        source.characters_before(span.start as usize) - source.characters_before(start) + 1
    }

    pub fn diagnose(&self, Fault { span, text }: Fault) -> Diagnostic {
        let (file, line) = self.line(span);
        let source = &self.0[span.file as usize];
        let before = &source.text[source.line_starts[line - 1]..span.start as usize];
        let from_here = source.text[span.start as usize..].split('\n').next().unwrap_or_default();
        let column = self.column(span) - 1;
        let first_shown = before.char_indices().nth_back(CONTEXT - 1).map_or(0, |(at, _)| at);
        let shown = before[first_shown..].chars().chain(from_here.chars().take(CONTEXT));
        let marked = from_here.char_indices().take_while(|&(at, _)| at < (span.end - span.start) as usize);
        let underline = " ".repeat(column.min(CONTEXT)) + &"^".repeat(marked.count().clamp(1, CONTEXT));
        let excerpt = printable(&shown.collect::<String>());
        let place = Place { file: file.into(), line, column: column + 1, excerpt, underline };
        Diagnostic { message: text.0, place: Some(Box::new(place)), help: text.1 }
    }
}

/// The text of a model file, or why there is none.
pub(crate) fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path);
    file.and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.starts_with(kernel::MAGIC) && bytes.contains(&0) {
        return Err("it is a certificate, not a model; `rankcert check` and `rankcert show` read it".into());
    }
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(format!("a model may have at most {} MB", LARGEST_FILE >> 20));
    }
    decode(&bytes)
}

/// A file without a byte-order mark starts with an ASCII character, whose zero bytes tell the
/// encoding just as well.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let (width, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
        _ => return Ok(decode_narrow(bytes)),
    };
    let units = bytes.chunks_exact(width).map(|unit| {
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
    });
    let text: Option<String> = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    text.filter(|_| bytes.len().is_multiple_of(width))
        .ok_or_else(|| format!("it starts like UTF-{} text but is not; save it as UTF-8", 8 * width))
}

/// UTF-8, and Latin-1 where it is not. A wrong guess can only change a comment or be refused,
/// since names are ASCII.
fn decode_narrow(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}
