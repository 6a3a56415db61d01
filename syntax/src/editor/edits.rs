//! Puts a found proof among the author's lines, and leaves their comments and layout alone.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use kernel::{Proof, Terms, statement_hash};
use printer::quoted;

use super::{Analysis, Location, Unsaved};
use crate::live::parse::layout::Line;
use crate::print::{Addition, Conclusion, PhaseAddition, Printer, block, phase_block};
use crate::source::encoding;
use crate::source::{Span, line_end, line_start, normalised, printable, read_bytes, spliced};

/// A proof that completes the model's.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    /// It extends the model's terms.
    pub terms: &'a Terms,
    pub proof: &'a Proof,
    /// The arguments that are to be written.
    pub arguments: &'a [u32],
    pub hints: bool,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub location: Location,
    /// In ASCII, with `\n` between lines.
    pub text: String,
    span: Span,
}

/// Where a line belongs in a block: the index in [`Addition::lines`], and last the ranking.
fn stage(line: &Line) -> usize {
    match line.keyword.as_str() {
        "pending" => 1,
        "phase" => 2,
        "helpful" | "await" => 3,
        "rank" | "chain" => 4,
        _ => 0,
    }
}

fn indented(text: &str, indentation: &str) -> String {
    text.replace('\n', &format!("\n{indentation}"))
}

impl Analysis {
    /// In order and apart from each other; none if the proof adds nothing. The edited model has been read, and
    /// has the same statement.
    pub fn edits(&self, found: Found) -> Result<Vec<Edit>, String> {
        let edits = self.checked_edits(found, false).or_else(|_| self.checked_edits(found, true))?;
        for file in self.sources.files() {
            if edits.iter().any(|edit| edit.span.file == file) && self.has_lost_bytes(file) {
                let name = printable(&self.sources.path(file).to_string_lossy());
                return Err(format!(
                    "{name} has bytes that are not UTF-8, which would not be written back as they are; save it as UTF-8"
                ));
            }
        }
        Ok(edits)
    }

    /// Whether a U+FFFD in the text stands for other bytes of the file.
    fn has_lost_bytes(&self, file: u32) -> bool {
        let path = self.sources.path(file);
        // A pipe in the file's place would block the reading.
        self.sources.text(file).contains(char::REPLACEMENT_CHARACTER)
            && path.is_file()
            && read_bytes(path).is_ok_and(|bytes| !encoding::round_trips(&bytes))
    }

    /// One of the model's files with its [`Analysis::edits`], in its own encoding. `None` if it has changed
    /// since it was read.
    pub fn rewritten(&self, path: &Path, bytes: &[u8], edits: &[Edit]) -> Option<Vec<u8>> {
        let file = self.file(path)?;
        let text = encoding::decode(bytes).ok()?;
        if normalised(&text) != self.sources.text(file) {
            return None;
        }
        let edits = in_file(edits, file);
        if edits.is_empty() {
            return Some(bytes.to_vec());
        }
        if !encoding::round_trips(bytes) {
            return None;
        }
        Some(encoding::encode_like(bytes, &spliced(&text, &edits)))
    }

    fn checked_edits(&self, found: Found, apart: bool) -> Result<Vec<Edit>, String> {
        let model = self.model().map_err(|error| error.message.clone())?;
        let printer = Printer::new(found.terms, &model.statement, found.proof, &model.definitions);
        let additions =
            printer.additions(model, found.arguments, found.hints, apart).map_err(|why| why.to_string())?;
        let mut edits = Vec::new();
        let mut appended = String::new();
        for addition in additions {
            // The last block without a name may stand above a symbol that the new lines use.
            match self
                .layout
                .proof(addition.owner.as_deref())
                .filter(|block| addition.owner.is_some() || !apart && block.span.file == 0)
            {
                Some(block) => self.merge(block, addition, &mut edits),
                None => appended += &new_block(addition),
            }
        }
        if !appended.is_empty() {
            let text = self.sources.text(0);
            let breaks = text.len() - text.trim_end_matches('\n').len();
            let gap = "\n".repeat(2usize.saturating_sub(breaks));
            edits.push(self.edit(Span::default().at(text.len(), text.len()), gap + &appended[1..]));
        }
        edits.sort_by_key(|edit| (edit.span.file, edit.span.start, edit.span.end));
        let edited = |file: u32| {
            let mut text = self.sources.text(file).to_string();
            in_file(&edits, file).into_iter().rev().for_each(|(range, new)| text.replace_range(range, new));
            (self.sources.path(file).into(), text)
        };
        let unsaved: Unsaved = self.sources.files().map(edited).collect();
        let after = Analysis::read(&self.path, self.is_in_a_file, &unsaved[self.sources.path(0)], &unsaved);
        let after = after.model().map_err(|error| format!("it would not be read back: {}", error.message))?;
        if statement_hash(&after.terms, &after.statement) != statement_hash(&model.terms, &model.statement) {
            return Err("it would change the statement".into());
        }
        Ok(edits)
    }

    fn edit(&self, span: Span, text: String) -> Edit {
        Edit { location: self.location(span), text, span }
    }

    /// The blanks with which the line of text starts that has this place.
    fn indentation(&self, place: Span) -> &str {
        let text = self.sources.text(place.file);
        let line = &text[line_start(text, place.start as usize)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    fn merge(&self, block: &Line, addition: Addition, edits: &mut Vec<Edit>) {
        let (text, written): (_, Vec<&Line>) =
            (self.sources.text(block.span.file), self.layout.inside(block).collect());
        let outer = self.indentation(block.span);
        let heading_end = line_end(text, block.span.start as usize);
        let model = written.iter().find(|line| line.span.start as usize > heading_end);
        let inner = model.map_or(format!("{outer}  "), |line| self.indentation(line.span).into());
        let mut stages = addition.lines.to_vec();
        match (addition.conclusion, written.iter().find(|line| stage(line) == 4)) {
            (Conclusion::Line(new), Some(old)) => self.replace(old.span, &new, &inner, edits),
            (Conclusion::Line(new), None) => stages.push(vec![new]),
            (Conclusion::Empty, Some(old)) => self.replace(old.span, "", &inner, edits),
            (Conclusion::Filled(rankings), Some(old)) => {
                let holes = self.layout.holes.iter().filter(|hole| old.span.contains(**hole));
                edits.extend(
                    holes
                        .zip(rankings)
                        .map(|(&hole, new)| self.edit(hole, indented(&new, self.indentation(hole)))),
                );
            }
            (Conclusion::AsWritten, _) | (Conclusion::Empty | Conclusion::Filled(_), None) => {}
        }
        let phases = written.iter().filter(|line| line.keyword == "phase");
        for (phase, addition) in phases.zip(addition.phases) {
            self.merge_phase(phase, addition, &inner, edits);
        }
        // New lines follow the last written one of their own or an earlier stage.
        let mut after: BTreeMap<usize, String> = BTreeMap::new();
        for (number, lines) in stages.iter().enumerate().filter(|(_, lines)| !lines.is_empty()) {
            let last = written.iter().rfind(|line| stage(line) <= number);
            let end = last.map_or_else(|| opening(text, block.span), |line| line.span.end as usize);
            after
                .entry(end)
                .or_default()
                .extend(lines.iter().map(|line| indented(&format!("\n{line}"), &inner)));
        }
        for (end, lines) in after {
            let rest = &text[end..line_end(text, end)];
            let (start, end, next) = match rest.trim_start().chars().next() {
                None | Some('#') => (end + rest.len(), end + rest.len(), String::new()),
                Some(sign) => {
                    let indentation = if sign == '}' { outer } else { &inner };
                    (end, end + rest.len() - rest.trim_start().len(), format!("\n{indentation}"))
                }
            };
            edits.push(self.edit(block.span.at(start, end), lines + &next));
        }
    }

    fn merge_phase(&self, phase: &Line, addition: PhaseAddition, indentation: &str, edits: &mut Vec<Edit>) {
        let PhaseAddition { above, mut helpful, conclusion } = addition;
        let Span { start, end, .. } = phase.span;
        if !above.is_empty() {
            let text = indented(&(above.join("\n") + "\n"), indentation);
            edits.push(self.edit(phase.span.at(start as usize, start as usize), text));
        }
        // Search adds to a phase with no lines only if that has no block either.
        if self.layout.inside(phase).next().is_some() {
            let lines = [Vec::new(), Vec::new(), Vec::new(), helpful];
            return self.merge(phase, Addition { lines, conclusion, ..Addition::default() }, edits);
        }
        match conclusion {
            Conclusion::Line(line) => helpful.push(line),
            Conclusion::Empty => {}
            Conclusion::AsWritten | Conclusion::Filled(_) => return,
        }
        let text = indented(&phase_block(&helpful), indentation);
        edits.push(self.edit(phase.span.at(end as usize, end as usize), text));
    }

    /// The comments within the old line end up above the new one.
    fn replace(&self, old: Span, new: &str, indentation: &str, edits: &mut Vec<Edit>) {
        let text = self.sources.text(old.file);
        let mut start = old.start as usize;
        let mut lead = String::new();
        while let Some(length) = text[start..old.end as usize].find('#') {
            edits.push(self.edit(old.at(start, start + length), lead));
            (start, lead) = (line_end(text, start + length), format!("\n{indentation}"));
        }
        edits.push(self.edit(old.at(start, old.end as usize), lead + &indented(new, indentation)));
    }
}

/// Just after the `{` of a block.
fn opening(text: &str, block: Span) -> usize {
    let mut is_comment = false;
    let is_brace = |&(_, sign): &(usize, char)| {
        is_comment = sign == '#' || is_comment && sign != '\n';
        sign == '{' && !is_comment
    };
    block.start as usize + text[block.range()].char_indices().find(is_brace).map_or(0, |(at, _)| at + 1)
}

/// After an empty line; nothing if there is nothing to put in it.
fn new_block(Addition { owner, lemma, lines, conclusion, .. }: Addition) -> String {
    let last = if let Conclusion::Line(line) = conclusion { Some(line) } else { None };
    let lines: Vec<String> = lines.into_iter().flatten().chain(last).collect();
    let heading = owner.map_or("proof".into(), |owner| format!("proof {}", quoted(&owner)));
    let lemma = lemma.map_or(String::new(), |lemma| format!("\n{lemma}\n"));
    if lines.is_empty() { lemma } else { format!("{lemma}\n{}", block(&heading, &lines)) }
}

fn in_file(edits: &[Edit], file: u32) -> Vec<(Range<usize>, &str)> {
    edits
        .iter()
        .filter(|edit| edit.span.file == file)
        .map(|edit| (edit.span.range(), edit.text.as_str()))
        .collect()
}
