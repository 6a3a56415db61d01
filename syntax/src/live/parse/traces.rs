//! mypyvy's `trace`, `fbii` and `automaton` blocks.

use super::ast::{Call, Declaration, Name, Trace, TraceLine};
use super::lexer::Kind;
use super::tokens::Parser;
use crate::source::DiagnosticKind::Malformed;
use crate::source::{Fault, Result};

impl Parser<'_> {
    pub fn unchecked(&mut self) -> Result<Declaration> {
        let keyword = self.advance();
        self.skip_block(&keyword, &keyword.text).map(|()| Declaration::Unchecked(keyword))
    }

    /// Only its braces must be right. Any other fault is kept, to become a note.
    pub fn trace(&mut self) -> Result<Declaration> {
        let keyword = self.advance();
        self.expect("trace")?;
        let span = self.since(keyword.span);
        let lines = self.tentatively(Self::trace_lines);
        self.skip_block(&keyword, "trace")?;
        Ok(Declaration::Trace(Trace { sat: keyword.text == "sat", span, lines }.into()))
    }

    fn skip_block(&mut self, keyword: &Name, kind: &str) -> Result<()> {
        self.expect("{")?;
        let mut open = 1;
        while open > 0 {
            if self.peek().kind == Kind::End {
                return Err(Fault::new(
                    Malformed,
                    keyword.span,
                    format!("this `{kind}` block is not closed"),
                ));
            }
            open += i32::from(self.word() == "{") - i32::from(self.word() == "}");
            self.advance();
        }
        Ok(())
    }

    fn trace_lines(&mut self) -> Result<Vec<TraceLine>> {
        let mut lines = Vec::new();
        self.expect("{")?;
        while !self.eat("}") {
            let start = self.peek().span;
            lines.push(if self.eat("assert") {
                if self.eat("init") {
                    TraceLine::Init(self.since(start))
                } else {
                    TraceLine::Assert(self.expr()?)
                }
            } else if self.eat("any") {
                self.expect("transition")?;
                TraceLine::Any
            } else {
                let mut calls = vec![self.call()?];
                while self.eat("|") {
                    calls.push(self.call()?);
                }
                TraceLine::Calls(calls)
            });
        }
        Ok(lines)
    }

    fn call(&mut self) -> Result<Call> {
        let name = self.name().map_err(|_| self.expected("a transition, `any transition` or `assert`"))?;
        let argument = |parser: &mut Self| (!parser.eat("*")).then(|| parser.expr()).transpose();
        Ok(Call { name, args: (self.word() == "(").then(|| self.arguments(argument)).transpose()? })
    }
}
