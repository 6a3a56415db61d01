//! `liveness` and `lemma` blocks.

use super::ast::{Assumption, Expr, Fair, Liveness, Strength};
use super::tokens::Parser;
use crate::source::DiagnosticKind::Malformed;
use crate::source::{Fault, Result};

const LINES: &[&str] = &["fair", "weak", "strong", "assume", "claim", "whenever", "eventually"];

impl Parser<'_> {
    pub fn liveness(&mut self) -> Result<Liveness> {
        let is_lemma = self.advance().text == "lemma";
        let name = self.name()?;
        let params = self.arguments(Self::variable)?;
        let mut fairness = Vec::new();
        let mut whenever = None;
        let mut eventually = None;
        let mut claim = None;
        self.expect("{")?;
        while !self.eat("}") {
            self.line(|parser| match parser.word() {
                "claim" => parser.once(&mut claim, Self::expr),
                "whenever" => parser.once(&mut whenever, Self::expr),
                "eventually" => parser.once(&mut eventually, Self::goal),
                _ => parser.fairness().map(|lines| fairness.extend(lines)),
            })?;
        }
        if let (Some(claim), true) = (&claim, whenever.is_some() || eventually.is_some()) {
            return Err(Fault::new(
                Malformed,
                claim.span,
                "`claim` stands in place of `whenever` and `eventually`",
            )
            .help("write `claim p ~> q`, or a block for each claim"));
        }
        let missing = format!("`{}` has no `claim` or `eventually` line", name.text);
        let is_claim = claim.is_some();
        let (goal, is_goal_enclosed) = claim.map(|claim| (claim, false)).or(eventually).ok_or_else(|| {
            Fault::new(Malformed, name.span, missing)
                .help("write `claim p ~> q`, or any temporal formula after `claim`")
        })?;
        Ok(Liveness { name, is_lemma, params, fairness, whenever, goal, is_claim, is_goal_enclosed })
    }

    /// A formula, and whether all of it is in parentheses.
    fn goal(&mut self) -> Result<(Expr, bool)> {
        let first = self.peek();
        let goal = self.expr()?;
        let is_enclosed = first.text == "(" && goal.span.start != first.span.start;
        Ok((goal, is_enclosed))
    }

    fn fairness(&mut self) -> Result<Vec<Fair>> {
        match self.word() {
            "fair" => Ok(vec![Fair::Plain(self.assumption()?)]),
            "weak" => self.step_fairness(Strength::Weak),
            "strong" => self.step_fairness(Strength::Strong),
            "assume" => {
                Ok(vec![Fair::Assume { keyword: self.advance(), label: self.label()?, body: self.expr()? }])
            }
            _ => Err(self.expected_one_of("a line such as `weak fair`, `assume` or `claim`, or `}`", LINES)),
        }
    }

    fn step_fairness(&mut self, strength: Strength) -> Result<Vec<Fair>> {
        let word = self.advance().text;
        if self.word() != "fair" {
            return Err(self.expected("`fair`"));
        }
        if !matches!(self.ahead(2).text, "(" | ":") {
            self.advance();
            return Ok(self.list(Self::name)?.into_iter().map(|name| Fair::Each(strength, name)).collect());
        }
        let help = format!(
            "write `{word} fair t` for each step of a transition, or `{word} fair name(n: node): t(n)`"
        );
        let has_heading = self.after_heading(1) == ":";
        let line = self.assumption().map_err(|fault| if has_heading { fault } else { fault.help(help) })?;
        Ok(vec![Fair::Step(strength, line, self.eat("when").then(|| self.expr()).transpose()?)])
    }

    pub fn assumption(&mut self) -> Result<Assumption> {
        let keyword = self.advance().text;
        let form = |fault: Fault| fault.help(format!("write `{keyword} name(parameters): formula`"));
        let is_default = keyword == "helpful" && self.word() == "true";
        let name = if is_default { self.advance() } else { self.name().map_err(form)? };
        let params = self.arguments(Self::variable).map_err(form)?;
        self.expect(":").map_err(form)?;
        Ok(Assumption { name, params, body: self.expr()? })
    }
}
