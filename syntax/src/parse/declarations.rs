//! The declarations of a file.

use kernel::Tense;

use super::ast::{Assumption, Declaration, Definition, Enum, Formula, Liveness, Role, Symbol};
use super::lexer::Kind;
use super::tokens::Parser;
use crate::diagnostic::{Fault, Result};

#[rustfmt::skip]
const STARTS: &[&str] = &[
    "always", "axiom", "defined", "definition", "derived", "enum", "finite", "immutable", "include", "init",
    "invariant", "least", "lemma", "liveness", "mutable", "onestate", "pigeonhole", "proof", "safety", "sort",
    "theorem", "transition", "twostate", "witness", "zerostate",
];

impl Parser<'_> {
    pub fn file(mut self) -> Result<Vec<Declaration>> {
        let mut declarations = Vec::new();
        while self.peek().kind != Kind::End {
            declarations.push(self.declaration()?);
        }
        Ok(declarations)
    }

    fn declaration(&mut self) -> Result<Declaration> {
        Ok(match self.word() {
            "include" => {
                self.advance();
                if self.peek().kind != Kind::Quoted {
                    return Err(self.expected("a path in quotation marks"));
                }
                Declaration::Include(self.advance())
            }
            "sort" => {
                self.advance();
                let name = self.name()?;
                self.annotations()?;
                Declaration::Sort(name)
            }
            "finite" => {
                self.advance();
                Declaration::Finite(self.list(Self::sort)?)
            }
            "mutable" | "immutable" | "derived" => Declaration::Symbol(self.symbol()?.into()),
            "relation" | "constant" | "function" => {
                return Err(self.expected("a declaration").help("put `mutable` or `immutable` before it"));
            }
            "transition" => self.definition(Tense::Step)?,
            "axiom" => self.formula(Role::Axiom)?,
            "init" => self.formula(Role::Init)?,
            "safety" => self.formula(Role::Safety)?,
            "always" => self.formula(Role::Always)?,
            "liveness" => Declaration::Liveness(self.liveness()?.into()),
            "lemma" if self.after_heading(1) == "{" => Declaration::Liveness(self.liveness()?.into()),
            "proof" if self.ahead(1).text == "{" => Declaration::SharedProof(self.nameless_proof()?),
            "proof" => Declaration::Proof(self.proof()?.into()),
            "sat" | "unsat" => self.trace()?,
            "fbii" => self.fbii()?,
            _ => self.shared_declaration()?.ok_or_else(|| self.expected_one_of("a declaration", STARTS))?,
        })
    }

    /// A declaration that may also stand in a proof block.
    pub fn shared_declaration(&mut self) -> Result<Option<Declaration>> {
        Ok(Some(match self.word() {
            "enum" => {
                self.advance();
                let name = self.name()?;
                let values = self.enclosed("{", |parser| parser.list(Self::name), "}")?;
                Declaration::Enum(Enum { name, values })
            }
            "invariant" => self.formula(Role::Invariant)?,
            "lemma" => self.formula(Role::Lemma)?,
            "least" | "pigeonhole" | "witness" | "defined" => Declaration::Fact(self.fact()?.into()),
            "definition" | "theorem" => self.with_tense(Tense::State)?,
            word @ ("zerostate" | "onestate" | "twostate") => {
                self.advance();
                self.with_tense(match word {
                    "zerostate" => Tense::Rigid,
                    "onestate" => Tense::State,
                    _ => Tense::Step,
                })?
            }
            _ => return Ok(None),
        }))
    }

    fn with_tense(&mut self, tense: Tense) -> Result<Declaration> {
        match self.word() {
            "definition" => self.definition(tense),
            "theorem" => self.formula(Role::Theorem(tense)),
            _ => Err(self.expected_one_of("`definition` or `theorem`", &["definition", "theorem"])),
        }
    }

    fn annotations(&mut self) -> Result<()> {
        while self.peek().kind == Kind::Annotation {
            self.advance();
            self.arguments(Self::name)?;
        }
        Ok(())
    }

    fn symbol(&mut self) -> Result<Symbol> {
        let mode = self.advance().text;
        let kind = self.word();
        let kinds = ["relation", "constant", "function"];
        if mode == "derived" {
            self.expect("relation")?;
        } else if !kinds.iter().any(|kind| self.eat(kind)) {
            return Err(self.expected_one_of("`relation`, `constant` or `function`", &kinds));
        }
        let name = self.name()?;
        let args = if kind == "constant" { Vec::new() } else { self.arguments(Self::sort)? };
        let result = (kind != "relation").then(|| self.expect(":").and_then(|()| self.sort())).transpose()?;
        self.annotations()?;
        let derived = (mode == "derived").then(|| self.expect(":").and_then(|()| self.expr())).transpose()?;
        Ok(Symbol { name, args, result, mutable: mode != "immutable", derived })
    }

    fn definition(&mut self, tense: Tense) -> Result<Declaration> {
        let is_transition = self.advance().text == "transition";
        let name = self.name()?;
        let params = self.arguments(Self::variable)?;
        let result = if is_transition { None } else { self.optional_sort()? };
        let modifies = if tense == Tense::Step && self.eat("modifies") {
            self.list(Self::name)?
        } else if self.eat("=") {
            Vec::new()
        } else if is_transition {
            return Err(self.expected_one_of("`modifies` or `=`", &["modifies"]));
        } else {
            return Err(self.expected("`=`"));
        };
        let body = self.expr()?;
        let definition = Definition { name, is_transition, tense, params, result, modifies, body };
        Ok(Declaration::Definition(definition.into()))
    }

    fn formula(&mut self, role: Role) -> Result<Declaration> {
        self.advance();
        let label = (self.word() == "[").then(|| self.enclosed("[", Self::name, "]")).transpose()?;
        Ok(Declaration::Formula(Formula { role, label, body: self.expr()? }))
    }

    fn liveness(&mut self) -> Result<Liveness> {
        let is_lemma = self.advance().text == "lemma";
        let name = self.name()?;
        let params = self.arguments(Self::variable)?;
        let (mut fairness, mut whenever, mut eventually) = (Vec::new(), None, None);
        self.expect("{")?;
        while !self.eat("}") {
            match self.word() {
                "fair" => fairness.push(self.assumption()?),
                "whenever" => self.once(&mut whenever, Self::expr)?,
                "eventually" => self.once(&mut eventually, Self::expr)?,
                _ => {
                    let lines = ["fair", "whenever", "eventually"];
                    return Err(self.expected_one_of("`fair`, `whenever`, `eventually` or `}`", &lines));
                }
            }
        }
        let missing = || Fault::new(name.span, format!("`{}` has no `eventually` line", name.text));
        let eventually = eventually.ok_or_else(missing)?;
        Ok(Liveness { name, is_lemma, params, fairness, whenever, eventually })
    }

    /// A line that a block may have only once.
    pub fn once<T>(&mut self, slot: &mut Option<T>, rest: fn(&mut Self) -> Result<T>) -> Result<()> {
        let keyword = self.advance();
        if slot.is_some() {
            return Err(Fault::new(
                keyword.span,
                format!("this block already has a `{}` line", keyword.text),
            ));
        }
        *slot = Some(rest(self)?);
        Ok(())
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
