//! The declarations of a file.

use kernel::Tense;
use printer::Shape;

use super::ast::{Body, Declaration, Definition, Enum, Formula, Name, Role, Structure, Symbol};
use super::lexer::Kind;
use super::tokens::Parser;
use crate::source::DiagnosticKind::{Duplicate, MisplacedStatements};
use crate::source::{Fault, Result};

#[rustfmt::skip]
const STARTS: &[&str] = &[
    "always", "axiom", "defined", "definition", "derived", "enum", "finite", "immutable", "include", "init",
    "invariant", "least", "lemma", "liveness", "mutable", "onestate", "pigeonhole", "proof", "safety", "sort",
    "theorem", "transition", "twostate", "witness", "zerostate", "ordered", "ring", "tree", "connected", "quorums",
    "natural", "wellfounded",
];

pub(super) fn is_declaration(word: &str) -> bool {
    word != "always" && STARTS.contains(&word)
}

impl Parser<'_> {
    pub fn file(mut self) -> Result<Vec<Declaration>> {
        let mut declarations = Vec::new();
        while self.peek().kind != Kind::End {
            self.line(|parser| parser.declarations(&mut declarations))?;
        }
        Ok(declarations)
    }

    /// One declaration, or a list of them.
    fn declarations(&mut self, all: &mut Vec<Declaration>) -> Result<()> {
        match self.word() {
            "sort" => all.extend(self.sorts()?.into_iter().map(Declaration::Sort)),
            "finite" if self.ahead(1).text == "sort" && self.ahead(1).kind == Kind::Fixed => {
                self.advance();
                let names = self.sorts()?;
                all.extend(names.iter().cloned().map(Declaration::Sort));
                all.push(Declaration::Finite(names));
            }
            "mutable" | "immutable" | "derived" => {
                all.extend(self.symbols()?.into_iter().map(|symbol| Declaration::Symbol(symbol.into())));
            }
            word => match Shape::ALL.into_iter().find(|shape| shape.keyword() == word) {
                Some(shape) => all.extend(self.structures(shape)?.into_iter().map(Declaration::Structure)),
                None => all.push(self.declaration()?),
            },
        }
        Ok(())
    }

    fn sorts(&mut self) -> Result<Vec<Name>> {
        self.advance();
        self.list(|parser| parser.name().and_then(|name| parser.annotations().map(|()| name)))
    }

    fn structures(&mut self, shape: Shape) -> Result<Vec<Structure>> {
        self.advance();
        if shape.is_order() {
            let each = |sort| Structure { shape, sorts: vec![sort], names: Vec::new() };
            return Ok(self.list(Self::sort)?.into_iter().map(each).collect());
        }
        let mut sorts = vec![self.sort()?];
        if shape == Shape::Quorums {
            self.expect("of").map_err(|fault| fault.help("write `quorums quorum of node`"))?;
            sorts.push(self.sort()?);
        }
        let names = if self.eat("with") { self.list(Self::name)? } else { Vec::new() };
        Ok(vec![Structure { shape, sorts, names }])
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
            "finite" | "ghost" if self.word() == "ghost" || self.after_heading(0) == "[" => {
                return Err(self
                    .expected("a declaration")
                    .help("this line belongs in a `proof` block; an assumption is `init finite[…](…)`"));
            }
            "finite" => {
                self.advance();
                Declaration::Finite(self.list(Self::sort)?)
            }
            "relation" | "constant" | "function" => {
                return Err(self.expected("a declaration").help("put `mutable` or `immutable` before it"));
            }
            "transition" => self.definition(Tense::Step)?,
            "axiom" => self.formula(Role::Axiom)?,
            "wellfounded" => {
                self.advance();
                Declaration::WellFounded(self.list(Self::name)?)
            }
            "init" if self.ahead(1).text == "finite" && self.after_heading(1) == "[" => {
                self.advance();
                Declaration::InitiallyFinite(self.set(false)?.into())
            }
            "init" => self.formula(Role::Init)?,
            "safety" => self.formula(Role::Safety)?,
            "always" => self.formula(Role::Always)?,
            "liveness" => Declaration::Liveness(self.liveness()?.into()),
            "lemma" if self.after_heading(1) == "{" => Declaration::Liveness(self.liveness()?.into()),
            "proof" if self.ahead(1).text == "{" => Declaration::SharedProof(self.nameless_proof()?),
            "proof" => Declaration::Proof(self.proof()?.into()),
            "sat" | "unsat" => self.trace()?,
            "fbii" | "automaton" => self.unchecked()?,
            "sketch" if self.ahead(1).text == "invariant" => {
                self.advance();
                self.formula(Role::Invariant)?
            }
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

    /// The kind may be left out, since the shape of each symbol tells it.
    fn symbols(&mut self) -> Result<Vec<Symbol>> {
        let mode = self.advance().text;
        let kinds = ["relation", "constant", "function"];
        let kind = kinds.into_iter().find(|&kind| kind == self.word()).unwrap_or_default();
        let is_misspelt = |word| kinds.iter().any(|kind| strsim::osa_distance(kind, word) <= 2);
        if mode == "derived" {
            self.expect("relation")?;
        } else if !kind.is_empty() {
            self.advance();
        } else if self.ahead(1).kind == Kind::Name && self.word().len() > 5 && is_misspelt(self.word()) {
            return Err(self.expected_one_of("`relation`, `constant` or `function`", &kinds));
        }
        let mut all = vec![self.symbol(&mode, kind)?];
        while mode != "derived" && self.eat(",") {
            all.push(self.symbol(&mode, kind)?);
        }
        Ok(all)
    }

    fn symbol(&mut self, mode: &str, kind: &str) -> Result<Symbol> {
        let name = self.name()?;
        let args = if kind == "constant" { Vec::new() } else { self.arguments(Self::sort)? };
        let result = match kind {
            "relation" => None,
            "" => self.optional_sort()?,
            _ => Some(self.expect(":").and_then(|()| self.sort())?),
        };
        self.annotations()?;
        let derived = (mode == "derived").then(|| self.expect(":").and_then(|()| self.expr())).transpose()?;
        Ok(Symbol { name, args, result, mutable: mode != "immutable", derived })
    }

    fn definition(&mut self, tense: Tense) -> Result<Declaration> {
        let is_transition = self.advance().text == "transition";
        let name = self.name()?;
        let params = self.arguments(Self::variable)?;
        let result = if is_transition { None } else { self.optional_sort()? };
        let has_statements = is_transition && self.word() == "{";
        let modifies = if tense == Tense::Step && self.eat("modifies") {
            self.list(Self::name)?
        } else if has_statements || self.eat("=") {
            Vec::new()
        } else if is_transition {
            return Err(self.expected_one_of("`{`, `modifies` or `=`", &["modifies"]));
        } else {
            return Err(self.expected("`=`"));
        };
        if is_transition && !has_statements && self.word() == "{" {
            let help = "statements follow the parameters directly, with no `=` and no `modifies`";
            let fault = self.expected("a formula").help(help);
            return Err(fault.with_kind(MisplacedStatements));
        }
        let body =
            if has_statements { Body::Statements(self.statements()?) } else { Body::Formula(self.expr()?) };
        let definition = Definition { name, is_transition, tense, params, result, modifies, body };
        Ok(Declaration::Definition(definition.into()))
    }

    fn formula(&mut self, role: Role) -> Result<Declaration> {
        self.advance();
        let label = self.label()?;
        let body = self.expr()?;
        let by = if matches!(role, Role::Axiom | Role::Init) { Vec::new() } else { self.cited()? };
        Ok(Declaration::Formula(Formula { role, label, body, by }))
    }

    /// A line that a block may have only once.
    pub fn once<T>(&mut self, slot: &mut Option<T>, rest: fn(&mut Self) -> Result<T>) -> Result<()> {
        let keyword = self.advance();
        if slot.is_some() {
            return Err(Fault::new(
                Duplicate,
                keyword.span,
                format!("this block already has a `{}` line", keyword.text),
            ));
        }
        *slot = Some(rest(self)?);
        Ok(())
    }
}
