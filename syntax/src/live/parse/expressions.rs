//! Terms and formulas, with mypyvy's precedence.

use super::ast::{Expr, ExprKind, Operator};
use super::lexer::Kind;
use super::tokens::Parser;
use crate::source::DiagnosticKind::{TooLarge, UnclearGrouping, WrongState};
use crate::source::{Fault, Result, Span};

/// How tightly an operator binds. Quantifiers, `if` and `let` reach as far right as they can.
const TEMPORAL: u8 = 0;
const IFF: u8 = 1;
const IMPLIES: u8 = 2;
const OR: u8 = 3;
const AND: u8 = 4;
const EQUAL: u8 = 5;
const PLUS: u8 = 6;
const TIMES: u8 = 7;
const NOT: u8 = 8;

impl Parser<'_> {
    pub fn expr(&mut self) -> Result<Expr> {
        self.binding(TEMPORAL)
    }

    fn infix(&mut self) -> Option<(Operator, u8)> {
        Some(match self.word() {
            "<->" => (Operator::Iff, IFF),
            "->" => (Operator::Implies, IMPLIES),
            "|" => (Operator::Or, OR),
            "&" => (Operator::And, AND),
            "=" => (Operator::Equal, EQUAL),
            "!=" => (Operator::Unequal, EQUAL),
            "<" => (Operator::Less, EQUAL),
            "<=" => (Operator::AtMost, EQUAL),
            ">" => (Operator::Greater, EQUAL),
            ">=" => (Operator::AtLeast, EQUAL),
            "~>" => (Operator::LeadsTo, TEMPORAL),
            "until" if self.words.is_operator("until") => (Operator::Until, TEMPORAL),
            _ => return None,
        })
    }

    /// An expression whose infix operators bind at least this tightly.
    fn binding(&mut self, least: u8) -> Result<Expr> {
        self.nested(|parser| {
            let start = parser.peek().span;
            let mut left = parser.prefix()?;
            if least <= TIMES {
                left = parser.product(left, start)?;
            }
            if least <= PLUS && matches!(parser.word(), "+" | "-") {
                left = parser.addition(left, start)?;
            }
            while let Some((operator, level)) = parser.infix().filter(|&(_, level)| level >= least) {
                let second = parser.ahead(1).span;
                let args = parser.operands(left, operator, level)?;
                if level == TEMPORAL {
                    check_operands(operator, &args, [start, second])?;
                }
                left = Expr { kind: Box::new(ExprKind::Operator(operator, args)), span: parser.since(start) };
            }
            Ok(left)
        })
    }

    /// The first factor, and any that follow it. They group to the left, so each is one level deeper.
    fn product(&mut self, first: Expr, start: Span) -> Result<Expr> {
        let operator = match self.word() {
            "*" => Operator::Multiply,
            "/" => Operator::Divide,
            "%" => Operator::Remainder,
            _ => return Ok(first),
        };
        self.advance();
        let args = vec![first, self.binding(NOT)?];
        let product = Expr { kind: Box::new(ExprKind::Operator(operator, args)), span: self.since(start) };
        self.nested(|parser| parser.product(product, start))
    }

    /// One node for all the summands, in which those after a `-` are negated.
    fn addition(&mut self, first: Expr, start: Span) -> Result<Expr> {
        let mut args = vec![first];
        while matches!(self.word(), "+" | "-") {
            let sign = self.advance();
            let mut summand = self.binding(TIMES)?;
            if sign.text == "-" {
                let kind = Box::new(ExprKind::Operator(Operator::Negate, vec![summand]));
                summand = Expr { kind, span: self.since(sign.span) };
            }
            args.push(summand);
        }
        Ok(Expr { kind: Box::new(ExprKind::Operator(Operator::Add, args)), span: self.since(start) })
    }

    fn operands(&mut self, first: Expr, operator: Operator, level: u8) -> Result<Vec<Expr>> {
        let mut args = vec![first];
        while self.infix().is_some_and(|(_, next)| next == level) {
            if args.len() == 2 && !matches!(operator, Operator::And | Operator::Or) {
                let message = format!("`{}` does not chain", self.word());
                return Err(Fault::new(UnclearGrouping, self.peek().span, message).help("add parentheses"));
            }
            self.advance();
            args.push(self.binding(if operator == Operator::Implies { level } else { level + 1 })?);
        }
        args.shrink_to_fit();
        Ok(args)
    }

    fn prefix(&mut self) -> Result<Expr> {
        let start = self.peek().span;
        let kind = match self.word() {
            "(" => return self.enclosed("(", Self::expr, ")"),
            sign @ ("&" | "|") => {
                self.advance();
                return self.binding(if sign == "&" { AND + 1 } else { OR + 1 });
            }
            word @ ("□" | "◇" | "always" | "eventually")
                if !word.is_ascii() || self.words.is_operator(word) =>
            {
                self.modality()
            }
            "forall" | "exists" => self.quantifier().inspect(|_| self.binds_since(start)),
            "let" => self.let_in().inspect(|_| self.binds_since(start)),
            "count" | "sum" if self.ahead(1).text == "[" => self.sum().inspect(|_| self.binds_since(start)),
            "-" if self.ahead(1).kind == Kind::Number => self.numeral(),
            "-" | "!" | "true" | "false" | "distinct" | "if" => self.prefix_operator(),
            "new" => {
                self.advance();
                self.enclosed("(", Self::expr, ")").map(|inner| Box::new(ExprKind::New(inner)))
            }
            _ => self.application(),
        }?;
        Ok(Expr { kind, span: self.since(start) })
    }

    fn prefix_operator(&mut self) -> Result<Box<ExprKind>> {
        let (operator, args) = match self.advance().text.as_str() {
            "!" => (Operator::Not, vec![self.binding(NOT)?]),
            "-" => (Operator::Negate, vec![self.binding(NOT)?]),
            "true" => (Operator::And, Vec::new()),
            "false" => (Operator::Or, Vec::new()),
            "distinct" => (Operator::Distinct, self.enclosed("(", |parser| parser.list(Self::expr), ")")?),
            _ => (Operator::If, vec![self.expr()?, self.enclosed("then", Self::expr, "else")?, self.expr()?]),
        };
        Ok(Box::new(ExprKind::Operator(operator, args)))
    }

    /// `always e` or `eventually e`. No connective may follow, since it could be inside or outside.
    fn modality(&mut self) -> Result<Box<ExprKind>> {
        let word = self.advance().text;
        let operand = self.binding(EQUAL)?;
        if self.infix().is_some() {
            let sign = self.word();
            return Err(Fault::new(
                UnclearGrouping,
                self.peek().span,
                format!("it is not clear how far `{word}` reaches"),
            )
            .help(format!("write `{word} (p {sign} q)` or `({word} p) {sign} q`")));
        }
        let operator =
            if matches!(word.as_str(), "always" | "□") { Operator::Always } else { Operator::Eventually };
        Ok(Box::new(ExprKind::Operator(operator, vec![operand])))
    }

    /// With its minus sign, if it has one.
    fn numeral(&mut self) -> Result<Box<ExprKind>> {
        let start = self.peek().span;
        let sign = if self.eat("-") { "-" } else { "" };
        let digits = self.advance().text;
        let value = format!("{sign}{digits}").parse().map_err(|_| {
            let message = format!("a numeral must be between {} and {}", i64::MIN, i64::MAX);
            Fault::new(TooLarge, self.since(start), message)
        })?;
        Ok(Box::new(ExprKind::Numeral(value)))
    }

    /// `count[x: S](e)`, or `sum[x: S where e](t)`.
    fn sum(&mut self) -> Result<Box<ExprKind>> {
        let keyword = self.advance();
        self.expect("[")?;
        let variables = self.list(Self::variable)?;
        let is_count = keyword.text == "count";
        let within = if self.eat("where") { Some(self.expr()?) } else { None };
        self.expect("]")?;
        let mut body = self.enclosed("(", Self::expr, ")")?;
        let node = |kind, span| Expr { kind: Box::new(kind), span };
        let mut condition = within;
        if is_count {
            let counted = std::mem::replace(&mut body, node(ExprKind::Numeral(1), keyword.span));
            condition = Some(match condition {
                Some(within) => {
                    node(ExprKind::Operator(Operator::And, vec![within, counted]), self.since(keyword.span))
                }
                None => counted,
            });
        }
        if let Some(condition) = condition {
            let parts = vec![condition, body, node(ExprKind::Numeral(0), keyword.span)];
            body = node(ExprKind::Operator(Operator::If, parts), self.since(keyword.span));
        }
        Ok(Box::new(ExprKind::Sum { variables, body }))
    }

    fn quantifier(&mut self) -> Result<Box<ExprKind>> {
        let universal = self.advance().text == "forall";
        let variables = self.list(Self::variable)?;
        self.expect(".")?;
        Ok(Box::new(ExprKind::Quantifier { universal, variables, body: self.expr()? }))
    }

    fn let_in(&mut self) -> Result<Box<ExprKind>> {
        let variable = Box::new(self.enclosed("let", Self::variable, "=")?);
        let value = self.expr()?;
        self.expect("in")?;
        Ok(Box::new(ExprKind::Let { variable, value, body: self.expr()? }))
    }

    fn application(&mut self) -> Result<Box<ExprKind>> {
        if self.peek().kind == Kind::Number {
            return self.numeral();
        }
        if !matches!(self.peek().kind, Kind::Name | Kind::Escaped) && self.word() != "safety" {
            return Err(self.expected("a term or formula"));
        }
        let name = self.advance();
        let primed = self.eat("'");
        if self.word() == "'" {
            return Err(Fault::new(
                WrongState,
                self.peek().span,
                "a step has two states, so a name takes one prime",
            ));
        }
        Ok(Box::new(ExprKind::Apply { name, primed, args: self.arguments(Self::expr)? }))
    }
}

/// `~>` may have `&` and `|` beside it, and `until` no connective, unless that is in parentheses.
fn check_operands(operator: Operator, args: &[Expr], starts: [Span; 2]) -> Result<()> {
    let is_unclear = |(arg, start): &(&Expr, Span)| match &*arg.kind {
        _ if arg.span.start != start.start => false,
        ExprKind::Operator(Operator::Implies | Operator::Iff, _) => true,
        ExprKind::Operator(Operator::And | Operator::Or, parts) => {
            operator == Operator::Until && !parts.is_empty()
        }
        _ => false,
    };
    let Some((arg, _)) = args.iter().zip(starts).find(is_unclear) else { return Ok(()) };
    let word = if operator == Operator::Until { "until" } else { "~>" };
    Err(Fault::new(UnclearGrouping, arg.span, format!("it is not clear how far `{word}` reaches"))
        .help(format!("put this in parentheses, or the part with `{word}`")))
}
