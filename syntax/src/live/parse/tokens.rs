//! The parser's position in the tokens, and the small forms that all of the grammar uses.

use super::ast::{Name, Variable};
use super::layout::{Layout, Line};
use super::lexer::{Kind, Token, tokens};
use super::words::Words;
use crate::source::DiagnosticKind::{TooLarge, UnexpectedToken};
use crate::source::{Fault, Result, Span};

/// All recursion over a syntax tree is bounded by this.
const NESTING: usize = 600;

pub(super) struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    pub words: &'a mut Words,
    /// Only if it is asked for.
    pub layout: Option<&'a mut Layout>,
    position: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(
        file: u32,
        text: &'a str,
        words: &'a mut Words,
        tokens_left: &mut usize,
    ) -> Result<Parser<'a>> {
        let tokens = tokens(file, text, tokens_left)?;
        words.scan(&tokens);
        Ok(Parser { tokens, words, layout: None, position: 0, depth: 0 })
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    /// What follows the name at this distance and its parameters, if it has any.
    pub fn after_heading(&self, distance: usize) -> &'a str {
        self.after_parentheses(distance + 1)
    }

    /// What stands at this distance, or follows if that is a list in parentheses.
    pub fn after_parentheses(&self, distance: usize) -> &'a str {
        if self.ahead(distance).text != "(" {
            return self.ahead(distance).text;
        }
        let close = (distance + 1..).find(|&further| matches!(self.ahead(further).text, "(" | ")" | ""));
        close.filter(|&close| self.ahead(close).text == ")").map_or("", |close| self.ahead(close + 1).text)
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    /// The next token's text, if it is a word or a sign.
    pub fn word(&self) -> &'a str {
        let token = self.peek();
        if matches!(token.kind, Kind::Name | Kind::Fixed) { token.text } else { "" }
    }

    pub fn advance(&mut self) -> Name {
        let token = self.peek();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        Name { text: token.text.into(), span: token.span }
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.word() == word;
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected_one_of(&format!("`{word}`"), &[word])) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the file".into(),
            Kind::Quoted => "quoted text".into(),
            Kind::Number | Kind::Annotation if token.text.len() > 40 => format!("`{}…`", &token.text[..40]),
            _ => format!("`{}`", token.text),
        };
        let fault = Fault::new(UnexpectedToken, token.span, format!("expected {what}, found {found}"));
        if self.word() == ";" { fault.help("only statements may end with `;`") } else { fault }
    }

    pub fn expected_one_of(&self, what: &str, words: &[&str]) -> Fault {
        match self.peek().kind {
            Kind::Name => self.expected(what).suggest(self.word(), words.iter().copied()),
            _ => self.expected(what),
        }
    }

    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == NESTING {
            return Err(Fault::new(
                TooLarge,
                self.peek().span,
                format!("this is nested more than {NESTING} deep"),
            ));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    pub fn note(&mut self, add: impl FnOnce(&mut Layout)) {
        self.layout.as_deref_mut().map(add);
    }

    /// Parses what the layout takes for one line.
    pub fn line<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let first = self.peek();
        let second = self.ahead(1);
        self.note(|layout| layout.open.push(first.span));
        let result = inner(self)?;
        let span = self.since(first.span);
        self.note(|layout| {
            layout.open.pop();
            let keyword = first.text.into();
            let name = second.text.into();
            layout.lines.push(Line { span, depth: layout.open.len(), keyword, name });
        });
        Ok(result)
    }

    /// Notes that the text from `start` to here binds variables.
    pub fn binds_since(&mut self, start: Span) {
        let span = self.since(start);
        self.note(|layout| layout.binders.push(span));
    }

    /// Parses ahead, and comes back.
    pub fn tentatively<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.position;
        let result = inner(self);
        self.position = start;
        result
    }

    pub fn name(&mut self) -> Result<Name> {
        match self.peek().kind {
            Kind::Name | Kind::Escaped => Ok(self.advance()),
            Kind::Fixed if kernel::is_name(self.word()) => {
                Err(self.expected("a name").help(format!("`{}` is a reserved word", self.word())))
            }
            _ => Err(self.expected("a name")),
        }
    }

    pub fn sort(&mut self) -> Result<Name> {
        let span = self.peek().span;
        self.note(|layout| layout.sorts.push(span));
        match self.word() {
            "bool" | "int" => Ok(self.advance()),
            _ => self.name().map_err(|_| self.expected("a sort")),
        }
    }

    /// `[name]`, if it is there.
    pub fn label(&mut self) -> Result<Option<Name>> {
        (self.word() == "[" && self.ahead(1).text != "]")
            .then(|| self.enclosed("[", Self::name, "]"))
            .transpose()
    }

    /// `: sort`, if it is there.
    pub fn optional_sort(&mut self) -> Result<Option<Name>> {
        self.eat(":").then(|| self.sort()).transpose()
    }

    pub fn variable(&mut self) -> Result<Variable> {
        let name = self.name()?;
        let sort = self.optional_sort();
        // Noted even if its sort has yet to be typed, which is when an editor offers the sorts.
        let variable = Variable { name, sort: sort.clone().unwrap_or_default() };
        self.note(|layout| layout.variables.push(variable.clone()));
        sort.map(|_| variable)
    }

    /// One or more, with commas between them.
    pub fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn enclosed<T>(
        &mut self,
        open: &str,
        inner: impl FnOnce(&mut Self) -> Result<T>,
        close: &str,
    ) -> Result<T> {
        self.expect(open)?;
        let inside = inner(self)?;
        self.expect(close)?;
        Ok(inside)
    }

    /// A list in parentheses. An empty one may be left out.
    pub fn arguments<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if !self.eat("(") || self.eat(")") {
            return Ok(Vec::new());
        }
        let items = self.list(item)?;
        if self.eat(")") { Ok(items) } else { Err(self.expected("`,` or `)`")) }
    }
}
