//! Reads a model again and again, each time without one more faulty line.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use super::lookup::words;
use super::{Analysis, Unsaved, identity, index};
use crate::live::parse::layout::{Layout, Line};
use crate::live::parse::{self, Editing};
use crate::live::resolve;
use crate::lower::lower;
use crate::source::{self, Diagnostic, DiagnosticKind, Fault, Sources, Span, line_end};

/// Readings of one model, and the bytes of all of them together.
const READINGS: usize = 100;
const BYTES: usize = 8 << 20;

/// The faults so far, and what has been skipped for them.
#[derive(Default)]
struct Faults {
    reported: Vec<Fault>,
    places: Vec<Span>,
    skipped: Vec<Span>,
    /// The words of the skipped lines, any of which one may have declared.
    lost: HashSet<String>,
    has_lost_a_file: bool,
}

impl Faults {
    /// A fault that may only follow from an earlier one is not reported.
    fn add(&mut self, fault: Fault, line: Span, sources: &Sources) {
        let is_unknown = |fault: &Fault| {
            matches!(fault.kind, DiagnosticKind::UnknownName | DiagnosticKind::UnknownReference)
        };
        let word = sources.at(fault.span);
        let is_misspelt =
            self.reported.iter().any(|earlier| is_unknown(earlier) && sources.at(earlier.span) == word);
        let is_lost =
            is_unknown(&fault) && !is_misspelt && (self.has_lost_a_file || self.lost.contains(word));
        let text = sources.text(line.file);
        let last = line.start as usize + text[line.range()].trim_end().len();
        let whole = line.at(line.start as usize, line_end(text, last));
        let is_stray = word == "}" && fault.span.start == line.start && !self.places.is_empty();
        let is_new = !is_lost && !is_stray && !self.places.iter().any(|&place| whole.contains(place));
        self.places.push(line.at(line.start as usize, line.start as usize));
        self.reported.extend(is_new.then_some(fault));
        self.has_lost_a_file |= sources.at(line).starts_with("include");
        self.lost.extend(words(sources.at(line)).map(|(_, word)| word.into()));
        self.skipped.push(line);
    }
}

impl Analysis {
    /// It fails only if the model's own file cannot be read.
    pub fn of(path: &Path, unsaved: &Unsaved) -> Result<Analysis, Diagnostic> {
        let text = unsaved.get(&identity(path)).cloned().map_or_else(|| source::read(path), Ok);
        let text = text.map_err(|cause| Diagnostic::about(path, cause))?;
        Ok(Analysis::read(path, true, &text, unsaved))
    }

    /// Of a text that is in no file. The `name` takes the place of its path.
    pub fn of_text(name: &Path, text: &str) -> Analysis {
        Analysis::read(name, false, text, &Unsaved::new())
    }

    pub(super) fn read(path: &Path, is_in_a_file: bool, text: &str, unsaved: &Unsaved) -> Analysis {
        let file = if is_in_a_file { Some(path) } else { None };
        let mut faults = Faults::default();
        let mut sorts = HashMap::new();
        let mut broken = Layout::default();
        // Those of the first text that parses, which still has the lines whose meaning is at fault.
        let mut parsed = None;
        loop {
            let mut editing = Editing { unsaved, skipped: &faults.skipped, layout: Layout::default() };
            let mut entries = None;
            let (sources, model) = parse::first_reading(|sources, words| {
                (editing.layout, entries) = (Layout::default(), None);
                let declarations = parse::with_includes(sources, words, text, file, Some(&mut editing));
                if !is_in_a_file {
                    sources.rename(0, path);
                }
                let declarations = declarations?;
                entries = Some(index::entries(&declarations));
                let typed = resolve(&declarations, sources)?;
                drop(declarations);
                for variable in &typed.variables {
                    sorts.insert(variable.name.span, typed.sort_name(variable.sort).to_string());
                }
                lower(&typed, sources)
            });
            let layout = editing.layout;
            let mut goes_on = false;
            if let Err(fault) = &model {
                let line = faulty_line(fault.span, &layout, entries.is_some(), &sources, &faults.skipped);
                keep_variables(&mut broken, &layout, line, &sources);
                let readings = faults.skipped.len() + 1;
                goes_on = line.start < line.end && !faults.skipped.contains(&line);
                goes_on &= readings < READINGS && readings * sources.bytes() < BYTES;
                faults.add(fault.clone(), line, &sources);
            }
            if parsed.is_none() && (entries.is_some() || !goes_on) {
                parsed = Some((layout, entries.unwrap_or_default()));
            }
            if let Some((layout, entries)) = parsed.take_if(|_| !goes_on) {
                broken.lines.extend(layout.lines);
                broken.variables.extend(layout.variables);
                return Analysis {
                    path: path.into(),
                    is_in_a_file,
                    layout: Layout { lines: broken.lines, variables: broken.variables, ..layout },
                    entries,
                    sorts,
                    lacks_a_file: faults.has_lost_a_file,
                    errors: faults.reported.into_iter().map(|fault| sources.diagnose(fault)).collect(),
                    model: model.ok().map(Arc::new),
                    sources,
                };
            }
        }
    }
}

fn faulty_line(fault: Span, layout: &Layout, is_parsed: bool, sources: &Sources, skipped: &[Span]) -> Span {
    let text = sources.text(fault.file);
    let line = match layout.open.is_empty() {
        true => layout
            .around(fault)
            .next()
            .filter(|line| is_parsed || line.keyword == "include")
            .map(|line| line.span),
        false => parse::broken_line(text, skipped, &layout.open, fault),
    };
    line.unwrap_or(fault.at(fault.start as usize, line_end(text, fault.start as usize)))
}

/// A line that does not parse is the one being typed, so its variables are worth knowing.
fn keep_variables(kept: &mut Layout, layout: &Layout, span: Span, sources: &Sources) {
    let Some(depth) = layout.open.iter().position(|start| start.start == span.start) else { return };
    let mut heading = words(sources.at(span)).map(|(_, word)| word.into());
    let keyword = heading.next().unwrap_or_default();
    let name = heading.next().unwrap_or_default();
    kept.lines.push(Line { span, depth, keyword, name });
    kept.variables
        .extend(layout.variables.iter().filter(|variable| span.contains(variable.name.span)).cloned());
}
