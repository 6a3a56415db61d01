//! Where the parts of a text stand, which the syntax tree does not keep.

use super::ast::Variable;
use crate::source::Span;

/// A declaration, a statement, or a line of a block. It may take several lines of text.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub span: Span,
    /// The lines around it.
    pub depth: usize,
    /// Its first two words or signs.
    pub keyword: String,
    pub name: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// Each after those inside it.
    pub lines: Vec<Line>,
    /// The first tokens of the lines that are being read, or in which reading failed; the outermost first.
    pub open: Vec<Span>,
    /// The formulas and constructors that bind variables.
    pub binders: Vec<Span>,
    pub variables: Vec<Variable>,
    /// Where a sort is named.
    pub sorts: Vec<Span>,
    /// Each `?`.
    pub holes: Vec<Span>,
}

impl Layout {
    /// The lines that contain a place, the innermost first.
    pub fn around(&self, place: Span) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(move |line| line.span.contains(place))
    }

    /// The lines directly inside a block.
    pub fn inside<'a>(&'a self, block: &'a Line) -> impl Iterator<Item = &'a Line> {
        self.lines.iter().filter(|line| line.depth == block.depth + 1 && block.span.contains(line.span))
    }

    /// The last `proof` block for a property, or without a name.
    pub fn proof(&self, property: Option<&str>) -> Option<&Line> {
        let name = property.unwrap_or("{");
        self.lines.iter().rfind(|line| line.depth == 0 && line.keyword == "proof" && line.name == name)
    }
}
