//! The one place that reads model files, and places in their text.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::diagnostic::{Diagnostic, Excerpt, Place, printable};
use super::encoding::decode;
use super::fault::Fault;
use super::span::{Origin, Span};

const LARGEST_FILE: u64 = 16 << 20;
/// Bytes between the places at which characters have been counted.
const STRIDE: usize = 256;

struct Source {
    name: String,
    /// Canonical, if the file exists.
    path: PathBuf,
    included_at: Option<Span>,
    /// The byte-order marks that the text has lost.
    marks: usize,
    /// How its first line ended before it was normalised.
    line_ending: &'static str,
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

fn byte_order_marks(text: &str) -> usize {
    text.chars().take_while(|&first| first == '\u{feff}').count()
}

fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// The texts of one model. A [`Span`] is a place in one of them.
#[derive(Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Keeps the text, normalised, and returns its number.
    pub fn add(&mut self, name: &str, text: &str) -> u32 {
        let marks = byte_order_marks(text);
        let line_ending = line_ending(text);
        let text = normalised(text);
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mut counts = vec![0];
        for stretch in text.as_bytes().chunks(STRIDE) {
            counts.push(counts[counts.len() - 1] + characters(stretch));
        }
        self.0.push(Source {
            name: printable(name),
            path: PathBuf::new(),
            included_at: None,
            marks,
            line_ending,
            text,
            line_starts,
            characters: counts,
        });
        self.0.len() as u32 - 1
    }

    pub(crate) fn locate(&mut self, file: u32, path: PathBuf, included_at: Option<Span>) {
        let source = &mut self.0[file as usize];
        (source.path, source.included_at) = (path, included_at);
    }

    /// Names a text that is in no file.
    pub(crate) fn rename(&mut self, file: u32, name: &Path) {
        let source = &mut self.0[file as usize];
        source.name = printable(&name.to_string_lossy());
        source.path = name.into();
    }

    /// Whether this text would give the same source, with the same positions.
    pub(crate) fn has_text(&self, file: u32, text: &str) -> bool {
        let source = &self.0[file as usize];
        source.marks == byte_order_marks(text)
            && source.line_ending == line_ending(text)
            && source.text == normalised(text)
    }

    pub(crate) fn line_ending(&self, file: u32) -> &'static str {
        self.0[file as usize].line_ending
    }

    pub(crate) fn files(&self) -> Range<u32> {
        0..self.0.len() as u32
    }

    pub(crate) fn path(&self, file: u32) -> &Path {
        &self.0[file as usize].path
    }

    pub(crate) fn included_at(&self, file: u32) -> Option<Span> {
        self.0[file as usize].included_at
    }

    /// The line of a byte and the UTF-16 code units before it there, from 0, as editors count.
    pub(crate) fn position(&self, file: u32, at: u32) -> (u32, u32) {
        let source = &self.0[file as usize];
        let line = source.line_starts.partition_point(|&start| start <= at as usize) - 1;
        let units = source.text[source.line_starts[line]..at as usize].encode_utf16().count();
        (line as u32, (units + if line == 0 { source.marks } else { 0 }) as u32)
    }

    /// The other way round. A position beyond a line is its end.
    pub(crate) fn at_position(&self, file: u32, line: u32, units: u32) -> Span {
        let source = &self.0[file as usize];
        let start = source.line_starts.get(line as usize).copied().unwrap_or(source.text.len());
        let mut left = (units as usize).saturating_sub(if line == 0 { source.marks } else { 0 });
        let before = source.text[start..line_end(&source.text, start)].chars().map_while(|character| {
            left = left.checked_sub(character.len_utf16())?;
            Some(character.len_utf8())
        });
        let at = (start + before.sum::<usize>()) as u32;
        Span { file, start: at, end: at }
    }

    /// The place with this [`Sources::line`] and [`Sources::column`].
    pub(crate) fn at_column(&self, name: &str, line: usize, column: usize) -> Option<Span> {
        let (file, source) = (0..).zip(&self.0).find(|(_, source)| source.name == name)?;
        let start = *source.line_starts.get(line.checked_sub(1)?)?;
        let at = (start + source.text[start..].char_indices().nth(column.checked_sub(1)?)?.0) as u32;
        Some(Span { file, start: at, end: at })
    }

    pub fn text(&self, file: u32) -> &str {
        &self.0[file as usize].text
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|source| source.text.len()).sum()
    }

    /// The work that reading them may take. Definitions can double a term at every level, so it needs a bound.
    pub fn work(&self) -> u64 {
        (4_000_000 + 20 * self.bytes() as u64).min(40_000_000)
    }

    /// Whether the place is in a file that mypyvy may read too.
    pub(crate) fn is_mypyvy(&self, span: Span) -> bool {
        self.0[span.file as usize].name.ends_with(".pyv")
    }

    pub fn at(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// The name of the file, and the line in it, from 1.
    pub fn line(&self, span: Span) -> (&str, usize) {
        let source = &self.0[span.file as usize];
        (&source.name, source.line_starts.partition_point(|&start| start <= span.start as usize))
    }

    /// In characters, from 1.
    pub fn column(&self, span: Span) -> usize {
        let source = &self.0[span.file as usize];
        let start = source.line_starts[self.line(span).1 - 1];
        source.characters_before(span.start as usize) - source.characters_before(start) + 1
    }

    pub fn origin(&self, span: Span) -> Origin {
        let (file, line) = self.line(span);
        Origin { file: file.into(), line, column: self.column(span), block: None }
    }

    pub fn diagnose(&self, Fault { span, kind, text }: Fault) -> Diagnostic {
        let Origin { file, line, column, .. } = self.origin(span);
        let place = Place { file, line, column, span, excerpt: Excerpt::new(self.text(span.file), span) };
        Diagnostic { kind, message: text.message, place: Some(Box::new(place)), help: text.help }
    }
}

/// The text of a model file, or why there is none.
pub fn read(path: &Path) -> Result<String, String> {
    decode(&read_bytes(path)?)
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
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
    Ok(bytes)
}

/// Where the line starts that has this byte.
pub(crate) fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

/// Where the line ends that has this byte, before its `\n`.
pub(crate) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// Without a byte-order mark, and with each line ending as `\n`.
pub(crate) fn normalised(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

/// The text with others in place of some stretches of its [`normalised`] form, which are in order.
/// All else stays, and new lines end like the text's first.
pub(crate) fn spliced(text: &str, edits: &[(Range<usize>, &str)]) -> String {
    // Where each byte of the normalised text is in this one, and then its end.
    let first = text.len() - text.trim_start_matches('\u{feff}').len();
    let is_inside_line_ending = |at: usize| at > 0 && text.as_bytes()[at - 1..].starts_with(b"\r\n");
    let offsets: Vec<usize> = (first..=text.len()).filter(|&at| !is_inside_line_ending(at)).collect();

    let ending = line_ending(text);
    let mut edited = String::new();
    let mut copied = 0;
    for (range, replacement) in edits {
        edited += &text[copied..offsets[range.start]];
        edited += &replacement.replace('\n', ending);
        copied = offsets[range.end];
    }
    edited + &text[copied..]
}

/// The one path by which a file is known, even before it exists.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
