//! Transitions that are written as statements.

use super::ast::{Expr, Statement};
use super::lexer::Kind;
use super::tokens::Parser;
use crate::source::DiagnosticKind::UnexpectedToken;
use crate::source::{Fault, Result};

impl Parser<'_> {
    pub fn statements(&mut self) -> Result<Vec<Statement>> {
        self.nested(|parser| {
            let mut all = Vec::new();
            parser.expect("{")?;
            while !parser.eat("}") {
                all.push(parser.line(|parser| parser.statement().inspect(|_| _ = parser.eat(";")))?);
            }
            Ok(all)
        })
    }

    fn statement(&mut self) -> Result<Statement> {
        if self.word() == "require" && self.after_heading(0) != ":=" {
            self.advance();
            return self.expr().map(Statement::Require);
        }
        if self.word() == "let" {
            let variable = self.enclosed("let", Self::variable, "=")?;
            return Ok(Statement::Let(variable, self.expr()?));
        }
        if self.word() == "if" {
            return self.branches();
        }
        let lines = "`require`, `if`, `let`, an assignment or `}`";
        if !matches!(self.peek().kind, Kind::Name | Kind::Escaped) {
            return Err(self.expected(lines));
        }
        let target = self.advance();
        let args = self.arguments(Self::expr)?;
        if self.eat(":=") {
            return Ok(Statement::Assign { target, args, value: self.value()? });
        }
        Err(match self.word() {
            "=" | "'" | "<->" => {
                self.expected("`:=`").help("assign with `x := value`, and test with `require`")
            }
            _ => {
                Fault::new(UnexpectedToken, target.span, format!("expected {lines}, found `{}`", target.text))
                    .help("a condition of the step is written `require formula`")
                    .suggest(&target.text, ["require"])
            }
        })
    }

    /// `None` for `*`.
    pub fn value(&mut self) -> Result<Option<Expr>> {
        (!self.eat("*")).then(|| self.expr()).transpose()
    }

    fn branches(&mut self) -> Result<Statement> {
        let span = self.advance().span;
        let condition = self.value()?;
        if self.word() == "then" {
            return Err(self.expected("`{`").help("a statement is written `if c { … } else { … }`"));
        }
        let then = self.statements()?;
        let otherwise = match self.eat("else") {
            true if self.word() == "if" => vec![self.nested(Self::branches)?],
            true => self.statements()?,
            false => Vec::new(),
        };
        Ok(Statement::If { span, condition, then, otherwise })
    }
}
