//! A stretch of a model's text, and its line and column.

/// Bytes `start..end` of one file's text, as [`super::Sources::text`] has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    /// Its ends count as inside, as a cursor there would.
    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// Other bytes of the same file.
    pub fn at(self, start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Where something was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub file: String,
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// The `proof` block that it stands in, if any.
    pub block: Option<String>,
}
