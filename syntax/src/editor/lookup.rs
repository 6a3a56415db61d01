//! What a word refers to, and which words may stand at a place.

use std::collections::HashSet;
use std::path::Path;

use printer::is_capital;

use super::index::{Entry, Kind};
use super::{Analysis, Location, Position};
use crate::live::parse::ast::Variable;
use crate::live::parse::is_in_word;
use crate::source::{Span, line_end, line_start};

/// The words of the language, reserved or not.
#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "always", "any", "assert", "assume", "await", "axiom", "bin", "bool", "by", "chain", "choose", "claim", "connected",
    "constant", "defined", "definition", "derived", "distinct", "domlex", "domlin", "domperm", "dompw", "else", "enabled",
    "enum", "eventually", "exists", "fair", "false", "finite", "fix", "forall", "function", "ghost", "helpful", "hints",
    "if", "immutable", "in", "include", "init", "invariant", "least", "lemma", "let", "lex", "lin", "liveness", "modifies",
    "moves", "mutable", "natural", "new", "of", "onestate", "ordered", "outweighs", "pending", "phase", "pigeonhole", "pos",
    "proof", "pw", "quorums", "rank", "relation", "require", "ring", "safety", "sat", "shrinks", "sort", "stays",
    "strong", "swaps", "then", "theorem", "trace", "transition", "tree", "true", "twostate", "unsat", "until", "use", "weak",
    "wellfounded", "when", "whenever", "where", "with", "within", "witness", "zerostate",
];

#[derive(Clone, Debug)]
pub struct Completion {
    pub name: String,
    pub kind: Kind,
    pub detail: String,
}

pub(super) enum Referent<'a> {
    Declared(&'a Entry),
    /// With the place that declares it, or where a capital is first used.
    Variable(Span, Option<&'a str>),
}

const SORTS: &[Kind] = &[Kind::Sort, Kind::Enum];
const TERMS: &[Kind] = &[Kind::Symbol, Kind::Value, Kind::Definition, Kind::Transition, Kind::Label];

/// Each word outside comments, with its offset.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let code = text.split('\n').map(|line| line.split('#').next().unwrap_or(line));
    let words =
        code.flat_map(|line| line.split(|character| !is_in_word(character))).filter(|word| !word.is_empty());
    words.map(move |word| (word.as_ptr() as usize - text.as_ptr() as usize, word))
}

impl Analysis {
    /// For a path after `include`, the start of that file.
    pub fn definition(&self, path: &Path, position: Position) -> Option<Location> {
        let place = self.place(path, position)?;
        let is_included =
            |&file: &u32| self.sources.included_at(file).is_some_and(|span| span.contains(place));
        Some(self.location(match self.sources.files().find(is_included) {
            Some(file) => Span { file, start: 0, end: 0 },
            None => match self.referent(self.word_at(place)?)? {
                Referent::Declared(entry) => entry.name.span,
                Referent::Variable(span, _) => span,
            },
        }))
    }

    /// The nearest first. The editor picks those that fit what has been typed.
    pub fn completions(&self, path: &Path, position: Position) -> Vec<Completion> {
        let Some(place) = self.place(path, position).filter(|&place| !self.before(place).contains('#'))
        else {
            return Vec::new();
        };
        let word = self.word_at(place).unwrap_or(place);
        let wanted = self.wanted(word);
        let variables = self
            .variables(place)
            .into_iter()
            .filter(|variable| wanted.is_none() && variable.name.span != word);
        let variables = variables.map(|variable| Completion {
            name: variable.name.text.clone(),
            kind: Kind::Variable,
            detail: self.sort_of(variable).unwrap_or_default().into(),
        });
        let kinds = wanted.map_or([TERMS, SORTS].concat(), <[Kind]>::to_vec);
        let declared =
            self.visible(place).filter(|entry| kinds.contains(&entry.kind) && entry.name.span != word);
        let declared = declared.map(|entry| Completion {
            name: entry.name.text.clone(),
            kind: entry.kind,
            detail: self.summary(entry),
        });
        let keywords = KEYWORDS
            .iter()
            .filter(|&&keyword| wanted.is_none() || wanted == Some(SORTS) && keyword == "bool");
        let keywords = keywords.map(|&keyword| Completion {
            name: keyword.into(),
            kind: Kind::Keyword,
            detail: String::new(),
        });
        let mut seen = HashSet::new();
        variables.chain(declared).chain(keywords).filter(|one| seen.insert(one.name.clone())).collect()
    }

    /// The text from the start of its line up to a place.
    fn before(&self, place: Span) -> &str {
        let text = self.sources.text(place.file);
        &text[line_start(text, place.start as usize)..place.start as usize]
    }

    pub(super) fn word_at(&self, place: Span) -> Option<Span> {
        let text = self.sources.text(place.file);
        let start = line_start(text, place.start as usize);
        let words = words(&text[start..line_end(text, start)]);
        words
            .map(|(at, word)| place.at(start + at, start + at + word.len()))
            .find(|word| word.contains(place))
    }

    /// What alone can stand at this word's place, if the text before it tells.
    fn wanted(&self, word: Span) -> Option<&'static [Kind]> {
        let before = self.before(word).trim_end();
        let follows =
            |keyword: &str| before.strip_suffix(keyword).is_some_and(|rest| !rest.ends_with(is_in_word));
        let line = self.layout.around(word).next().filter(|line| line.span.start < word.start);
        let keyword = line.map_or("", |line| line.keyword.as_str());
        let is_listed = follows(keyword)
            || before.ends_with(',') && before.matches('(').count() == before.matches(')').count();
        let is_sorted = |variable: &Variable| {
            let between =
                self.sources.text(word.file).get(variable.name.span.end as usize..word.start as usize);
            variable.name.span.file == word.file && between.is_some_and(|between| between.trim() == ":")
        };
        match keyword {
            _ if self.layout.sorts.contains(&word) || self.layout.variables.iter().any(is_sorted) => {
                Some(SORTS)
            }
            "mutable" | "immutable" if before.ends_with(['(', ':']) => Some(SORTS),
            "proof" if follows(keyword) => Some(&[Kind::Property]),
            "use" | "chain" if is_listed => Some(&[Kind::Property]),
            "helpful" if follows(keyword) => Some(&[Kind::Assumption, Kind::Property]),
            "weak" | "strong"
                if follows("fair") || is_listed && before.ends_with(',') && !before.contains(':') =>
            {
                Some(&[Kind::Transition])
            }
            _ => None,
        }
    }

    pub(super) fn referent(&self, word: Span) -> Option<Referent<'_>> {
        let text = self.sources.at(word);
        let wanted = self.wanted(word);
        let variable = self.variables(word).into_iter().find(|variable| variable.name.text == text);
        if let (Some(variable), None) = (variable, wanted) {
            return Some(Referent::Variable(variable.name.span, self.sort_of(variable)));
        }
        let named: Vec<&Entry> = self.visible(word).filter(|entry| entry.name.text == text).collect();
        let among = |kinds: &[Kind]| named.iter().find(|entry| kinds.contains(&entry.kind));
        let own = || named.iter().find(|entry| entry.name.span == word);
        let entry =
            wanted.map_or_else(|| own().or(among(TERMS)).or(among(SORTS)), |kinds| among(kinds).or(own()));
        entry.map(|entry| Referent::Declared(entry)).or_else(|| {
            let line = self.line_around(word);
            let is_use =
                |span: &Span| is_capital(text) && line.contains(*span) && self.sources.at(*span) == text;
            let (&span, sort) = self
                .sorts
                .iter()
                .filter(|(span, _)| is_use(span))
                .min_by_key(|(span, _)| (span.start > word.start, span.start.abs_diff(word.start)))?;
            Some(Referent::Variable(span, Some(sort)))
        })
    }

    /// The property whose block or proof has this place.
    fn block_at(&self, place: Span) -> Option<&str> {
        let outermost = self.layout.around(place).last()?;
        matches!(outermost.keyword.as_str(), "proof" | "liveness" | "lemma")
            .then_some(outermost.name.as_str())
    }

    /// Those of the place's own block first. All proofs share their symbols and enums.
    fn visible(&self, place: Span) -> impl Iterator<Item = &Entry> {
        let block = self.block_at(place);
        let is_own = move |entry: &&Entry| entry.block.is_some() && entry.block.as_deref() == block;
        let is_shared = move |entry: &&Entry| {
            entry.block.is_none()
                || block.is_some() && matches!(entry.kind, Kind::Symbol | Kind::Enum | Kind::Value)
        };
        self.entries.iter().filter(is_own).chain(self.entries.iter().filter(is_shared))
    }

    /// The variables in scope, the innermost first.
    fn variables(&self, place: Span) -> Vec<&Variable> {
        let outermost = self.layout.around(place).last().map_or(place, |line| line.span);
        // A proof sees the parameters of its property, and the variables around its claim.
        let property = self.entries.iter().find(|entry| {
            entry.kind == Kind::Property
                && Some(entry.name.text.as_str()) == self.block_at(place)
                && !outermost.contains(entry.name.span)
        });
        let property = property.map(|entry| self.line_around(entry.name.span));
        let is_parameter = |declared: Span| {
            let line = property
                .filter(|block| block.contains(declared))
                .and_then(|_| self.layout.around(declared).next());
            line.is_some_and(|line| line.depth == 0 || line.keyword == "claim" && line.name == "forall")
        };
        let is_near = |variable: &&Variable| {
            outermost.contains(variable.name.span) && self.reach(variable.name.span).contains(place)
        };
        let mut near: Vec<&Variable> = self.layout.variables.iter().filter(is_near).collect();
        near.sort_by_key(|variable| {
            (variable.name.span.start > place.start, variable.name.span.start.abs_diff(place.start))
        });
        near.extend(self.layout.variables.iter().filter(|variable| is_parameter(variable.name.span)));
        near
    }

    /// The text in which a variable that is declared here can be used.
    fn reach(&self, declared: Span) -> Span {
        let mut lines = self.layout.around(declared);
        let binder = self.layout.binders.iter().find(|binder| binder.contains(declared));
        match (binder, lines.next(), lines.next()) {
            (Some(&binder), ..) => binder,
            (_, Some(line), Some(block)) if line.keyword == "fix" => block.span,
            (_, Some(line), Some(block)) if line.keyword == "let" => line.span.to(block.span),
            (_, line, _) => line.map_or(declared, |line| line.span),
        }
    }

    fn sort_of<'a>(&'a self, variable: &'a Variable) -> Option<&'a str> {
        variable
            .sort
            .as_ref()
            .map(|sort| &sort.text)
            .or(self.sorts.get(&variable.name.span))
            .map(String::as_str)
    }
}
