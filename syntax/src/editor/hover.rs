//! What a word means.

use std::path::Path;

use printer::Printer;

use super::index::Entry;
use super::lookup::Referent;
use super::{Analysis, Location, Position};
use crate::source::{Span, line_end, line_start};

/// Lines of a declaration that are shown, and bytes of a condition.
const LINES: usize = 14;
const CONDITION: usize = 2000;
/// Characters of a declaration in a list.
const SUMMARY: usize = 100;

#[derive(Clone, Debug)]
pub struct Hover {
    pub word: Location,
    /// Each with a sentence and some text in the language, either of which may be empty.
    pub parts: Vec<(String, String)>,
}

impl Analysis {
    pub fn hover(&self, path: &Path, position: Position) -> Option<Hover> {
        let word = self.word_at(self.place(path, position)?)?;
        let text = self.sources.at(word);
        let line = self.line_around(word);
        let mut parts = Vec::new();
        let structure = |entry: &Entry| {
            let heading = self.sources.at(self.line_around(entry.name.span));
            Some((format!("`{heading}` stands for:"), entry.structure.clone()?))
        };
        let is_structure_keyword = word.start <= line.start && self.is_structure(line);
        let referent = if is_structure_keyword { None } else { self.referent(word) };
        match referent {
            Some(Referent::Variable(_, sort)) => parts.push((String::new(), format!("{text}: {}", sort?))),
            Some(Referent::Declared(entry)) => {
                parts.push((String::new(), self.declaration(entry)));
                parts.extend(self.comment(entry.name.span).map(|comment| (comment, String::new())));
                parts.extend(structure(entry));
            }
            None => parts.extend(
                self.entries.iter().filter(|entry| line.contains(entry.name.span)).filter_map(structure),
            ),
        }
        parts.dedup();
        let is_fairness = matches!(text, "weak" | "strong" | "fair");
        let is_meant = |span: &&Span| {
            span.file == word.file && span.start == word.start || is_fairness && line.contains(**span)
        };
        let conditions = self.model.iter().flat_map(|model| model.origins.conditions.keys());
        let mut meant: Vec<Span> = conditions.filter(is_meant).copied().collect();
        meant.sort_by_key(|span| span.start);
        parts.extend(meant.into_iter().filter_map(|span| self.condition(span)));
        (!parts.is_empty()).then(|| Hover { word: self.location(word), parts })
    }

    fn is_structure(&self, line: Span) -> bool {
        self.entries.iter().any(|entry| entry.structure.is_some() && line.contains(entry.name.span))
    }

    fn condition(&self, place: Span) -> Option<(String, String)> {
        let model = self.model.as_ref()?;
        let condition = &model.origins.conditions[&place];
        let mut printer = Printer::new(&model.terms, &model.statement, &model.proof, &model.definitions);
        let text = self.sources.at(place);
        let verb = if kernel::is_name(text) { "is enabled when" } else { "stands for" };
        Some((format!("`{text}` {verb}:"), printer.excerpt(&condition.names, condition.formula, CONDITION)))
    }

    /// The start of its declaration.
    pub(super) fn summary(&self, entry: &Entry) -> String {
        let text =
            entry.signature.as_deref().unwrap_or_else(|| self.sources.at(self.line_around(entry.name.span)));
        let first = text.split(['\n', '#']).next().unwrap_or(text);
        first.trim_end_matches(['{', '=', ' ']).chars().take(SUMMARY).collect()
    }

    /// With the sorts that it leaves out.
    fn declaration(&self, entry: &Entry) -> String {
        if let Some(signature) = &entry.signature {
            return signature.clone();
        }
        let line = self.line_around(entry.name.span);
        let text = self.sources.text(line.file);
        let mut shown = String::new();
        let mut copied = line.start as usize;
        let unsorted =
            self.layout.variables.iter().filter(|one| one.sort.is_none() && line.contains(one.name.span));
        for span in unsorted.map(|variable| variable.name.span) {
            if let (Some(sort), Some(before)) = (self.sorts.get(&span), text.get(copied..span.end as usize)) {
                shown += &format!("{before}: {sort}");
                copied = span.end as usize;
            }
        }
        shown += &text[copied..line.end as usize];
        let indentation = &text[line_start(text, line.start as usize)..line.start as usize];
        let mut lines: Vec<&str> =
            shown.lines().map(|line| line.strip_prefix(indentation).unwrap_or(line)).collect();
        if lines.len() > LINES {
            lines.splice(LINES.., ["…"]);
        }
        lines.join("\n")
    }

    /// The comment after a name, or else the comment lines directly above its declaration.
    fn comment(&self, name: Span) -> Option<String> {
        let text = self.sources.text(name.file);
        let line = self.line_around(name);
        let above = text[..line_start(text, line.start as usize)].lines().rev();
        let mut lines: Vec<&str> =
            above.map_while(|line| line.trim().strip_prefix('#')).map(str::trim).collect();
        lines.reverse();
        let after = text[name.end as usize..line_end(text, name.end as usize)].split_once('#');
        after.map(|(_, comment)| comment.trim().into()).or((!lines.is_empty()).then(|| lines.join("\n")))
    }
}
