//! Proof blocks, facts, rankings and hints.

use kernel::{Site, limits};

use super::ast::{
    Aggregate, Aggregation, Assumption, Declaration, Expr, ExprKind, Fact, Formula, Ghost, Hint, Name,
    Operator, Order, Phase, Progress, Proof, ProofPart, Rank, Role, Set, Variable,
};
use super::lexer::Kind;
use super::tokens::Parser;
use crate::source::DiagnosticKind::InvalidProof;
use crate::source::{Fault, Result};

#[rustfmt::skip]
const LINES: &[&str] = &[
    "chain", "defined", "definition", "enum", "helpful", "invariant", "least", "lemma", "pending",
    "pigeonhole", "rank", "use", "witness", "await", "fix", "finite", "ghost", "phase",
];
const PHASE_LINES: &[&str] = &["helpful", "await", "rank"];
pub(crate) const CONSTRUCTORS: &[&str] =
    &["bin", "pos", "pw", "lex", "lin", "dompw", "domperm", "domlex", "domlin"];

impl Parser<'_> {
    pub fn proof(&mut self) -> Result<Proof> {
        let name = self.enclosed("proof", Self::name, "{")?;
        let mut declarations = Vec::new();
        let mut uses = Vec::new();
        let mut pending = Vec::new();
        let mut phases = Vec::new();
        let mut progress = Progress::default();
        let mut chain = None;
        let mut fix = None;
        let mut citations = Vec::new();
        while !self.eat("}") {
            self.line(|parser| {
                let mut part = None;
                if PHASE_LINES.contains(&parser.word()) {
                    part = Some(parser.progress_line(&mut progress)?);
                } else if parser.word() == "phase" {
                    phases.push(parser.phase()?);
                } else if parser.word() == "fix" {
                    parser.once(&mut fix, Self::fixed)?;
                } else if parser.eat("use") {
                    uses.extend(parser.list(Self::name)?);
                } else if parser.eat("pending") {
                    part = Some(ProofPart::Pending(pending.len() as u32));
                    pending.push(parser.expr()?);
                } else if parser.word() == "chain" {
                    parser.once(&mut chain, |parser| {
                        parser.list(|parser| Ok((parser.name()?, parser.arguments(Self::value)?)))
                    })?;
                } else if let Some(declaration) = parser.proof_declaration()? {
                    declarations.push(declaration);
                } else if parser.word() == "axiom" {
                    let message = "a proof adds no assumption";
                    return Err(Fault::new(InvalidProof, parser.peek().span, message)
                        .help("state it as a `lemma`, to be proved"));
                } else {
                    return Err(parser.expected_one_of("a line of a proof or `}`", LINES));
                }
                if let Some(part) = part
                    && parser.word() == "by"
                {
                    citations.push((part, parser.cited()?));
                }
                Ok(())
            })?;
        }
        let chain = chain.unwrap_or_default();
        if let (Some((link, _)), false) = (chain.first(), phases.is_empty()) {
            let fault = Fault::new(InvalidProof, link.span, "a proof with `chain` has no `phase`");
            return Err(fault.help("put the phases into the proof of the lemma that needs them"));
        }
        let Progress { helpful, awaits, rank } = &progress;
        if let Some((link, _)) = chain.first()
            && (rank.is_some() || !pending.is_empty() || !helpful.is_empty() || !awaits.is_empty())
        {
            return Err(Fault::new(
                InvalidProof,
                link.span,
                "a proof with `chain` has no `pending`, `helpful` or `rank`",
            ));
        }
        Ok(Proof { name, declarations, uses, pending, phases, progress, fix, chain, citations })
    }

    fn progress_line(&mut self, progress: &mut Progress) -> Result<ProofPart> {
        match self.word() {
            "helpful" => progress.helpful.push(self.assumption()?),
            "await" => progress.awaits.push(self.awaited()?),
            "rank" => return self.once(&mut progress.rank, Self::rank).map(|()| ProofPart::Rank),
            _ => return Err(self.expected_one_of("`helpful`, `await`, `rank` or `}`", PHASE_LINES)),
        }
        Ok(ProofPart::Helpful)
    }

    /// `phase [label] formula by facts { lines }`, of which only the formula must be there.
    fn phase(&mut self) -> Result<Phase> {
        self.advance();
        let label = self.label()?;
        let lemma = self.expr()?;
        let mut progress = Progress::default();
        let mut citations = Vec::new();
        if self.word() == "by" {
            citations.push((ProofPart::Helpful, self.cited()?));
        }
        if !self.eat("{") {
            progress.rank = Some(Rank::Hole);
            return Ok(Phase { label, lemma, progress, citations });
        }
        while !self.eat("}") {
            self.line(|parser| {
                if LINES.contains(&parser.word()) && !PHASE_LINES.contains(&parser.word()) {
                    let message = format!("a phase has no `{}` line of its own", parser.word());
                    let fault = Fault::new(InvalidProof, parser.peek().span, message);
                    return Err(fault.help("write it in the proof's block, outside the phase"));
                }
                let part = parser.progress_line(&mut progress)?;
                if parser.word() == "by" {
                    citations.push((part, parser.cited()?));
                }
                Ok(())
            })?;
        }
        Ok(Phase { label, lemma, progress, citations })
    }

    /// `by fact, …`, if it is there.
    pub fn cited(&mut self) -> Result<Vec<Name>> {
        if self.eat("by") { self.list(Self::name) } else { Ok(Vec::new()) }
    }

    /// The `[name]` of a `least` or `pigeonhole` fact. Only the brackets after it tell it from a variable.
    fn schema_label(&mut self) -> Result<Option<Name>> {
        let is_there = self.word() == "[" && self.ahead(2).text == "]" && self.after_parentheses(3) == "[";
        if is_there { self.label() } else { Ok(None) }
    }

    fn awaited(&mut self) -> Result<(Assumption, Option<Expr>)> {
        let name = self.advance();
        let params = if self.word() == "(" && self.after_parentheses(0) == ":" {
            self.arguments(Self::variable)?
        } else {
            Vec::new()
        };
        self.eat(":");
        Ok((
            Assumption { name, params, body: self.expr()? },
            self.eat("when").then(|| self.expr()).transpose()?,
        ))
    }

    /// `x: S, y: T. e`, or `x: S = t`.
    fn fixed(&mut self) -> Result<(Vec<Variable>, Expr)> {
        let variables = self.list(Self::variable)?;
        if let ([only], true) = (&variables[..], self.word() == "=") {
            let name = only.name.clone();
            let span = self.advance().span;
            let own = Expr {
                span: name.span,
                kind: Box::new(ExprKind::Apply { name, primed: false, args: Vec::new() }),
            };
            let kind = Box::new(ExprKind::Operator(Operator::Equal, vec![own, self.expr()?]));
            return Ok((variables, Expr { kind, span: self.since(span) }));
        }
        self.expect(".")
            .map_err(|fault| fault.help("write `fix x: node = term`, or `fix x: node. formula`"))?;
        Ok((variables, self.expr()?))
    }

    /// `finite(p: S)[x: T](e)`, and in a proof perhaps `within` a bound.
    pub fn set(&mut self, may_be_bounded: bool) -> Result<Set> {
        self.advance();
        let params = self.arguments(Self::variable)?;
        let tuple = self.enclosed("[", |parser| parser.list(Self::variable), "]")?;
        let member = self.enclosed("(", Self::expr, ")")?;
        let within = (may_be_bounded && self.eat("within")).then(|| self.expr()).transpose()?;
        Ok(Set { params, tuple, member, within })
    }

    fn ghost(&mut self) -> Result<Ghost> {
        self.advance();
        let name = self.name()?;
        let params = self.arguments(Self::variable)?;
        let result = self.optional_sort()?;
        let form = |fault: Fault| fault.help("write `ghost g(x: node): sort { init value  t(n): value }`");
        self.expect("{").and_then(|()| self.expect("init")).map_err(form)?;
        let start = self.expr()?;
        let mut updates = Vec::new();
        while !self.eat("}") {
            updates.push(self.line(|parser| {
                let heading = |parser: &mut Self| Ok((parser.name()?, parser.arguments(Self::variable)?));
                let headings = parser.list(heading).map_err(form)?;
                parser.expect(":").map_err(form)?;
                Ok((headings, parser.expr()?))
            })?);
        }
        Ok(Ghost { name, params, result, start, updates })
    }

    /// What serves all proofs, but would be part of the statement outside a block.
    pub fn nameless_proof(&mut self) -> Result<Vec<Declaration>> {
        self.expect("proof")?;
        self.expect("{")?;
        let mut declarations = Vec::new();
        while !self.eat("}") {
            declarations.push(self.line(|parser| {
                let found = parser.proof_declaration()?;
                found.ok_or_else(|| parser.expected("`}`").help("a proof of liveness starts `proof name {`"))
            })?);
        }
        Ok(declarations)
    }

    fn proof_declaration(&mut self) -> Result<Option<Declaration>> {
        match self.word() {
            "finite" => return Ok(Some(Declaration::FiniteSet(self.set(true)?.into()))),
            "ghost" => return Ok(Some(Declaration::Ghost(self.ghost()?.into()))),
            _ => {}
        }
        Ok(self.shared_declaration()?.map(|declaration| match declaration {
            Declaration::Enum(declared) => Declaration::ProofEnum(declared),
            Declaration::Formula(formula) if formula.role == Role::Invariant => {
                Declaration::Formula(Formula { role: Role::ProofInvariant, ..formula })
            }
            other => other,
        }))
    }

    pub fn fact(&mut self) -> Result<Fact> {
        Ok(match self.advance().text.as_str() {
            "least" => {
                let label = self.schema_label()?;
                let params = self.arguments(Self::variable)?;
                let tuple = self.enclosed("[", |parser| parser.list(Self::variable), "by")?;
                let order = self.order()?;
                self.expect("]")?;
                Fact::Least { label, params, tuple, order, member: self.enclosed("(", Self::expr, ")")? }
            }
            "pigeonhole" => {
                let label = self.schema_label()?;
                let params = self.arguments(Self::variable)?;
                let element = self.enclosed("[", Self::variable, "]")?;
                Fact::Pigeonhole { label, params, element, image: self.enclosed("(", Self::expr, ")")? }
            }
            "witness" => {
                let name = self.name()?;
                let params = self.arguments(Self::variable)?;
                self.expect("=")?;
                let value = self.enclosed("choose", Self::variable, ".")?;
                Fact::Witness { name, params, value, such_that: self.expr()? }
            }
            _ => {
                let name = self.name()?;
                let params = self.arguments(Self::variable)?;
                let result = self.optional_sort()?;
                self.expect("=")?;
                Fact::Defined { name, params, result, body: self.expr()? }
            }
        })
    }

    fn order(&mut self) -> Result<Order> {
        if matches!(self.word(), "<" | ">") {
            return Ok(Order { name: self.advance(), leading: Vec::new() });
        }
        Ok(Order { name: self.name()?, leading: self.arguments(Self::expr)? })
    }

    fn rank(&mut self) -> Result<Rank> {
        let start = self.peek().span;
        if self.eat("?") {
            self.note(|layout| layout.holes.push(start));
            return Ok(Rank::Hole);
        }
        if !CONSTRUCTORS.contains(&self.word()) || !matches!(self.ahead(1).text, "(" | "[") {
            let is_term = match self.peek().kind {
                Kind::Name => self.ahead(1).text != "[" || matches!(self.word(), "count" | "sum"),
                Kind::Escaped | Kind::Number => true,
                _ => matches!(self.word(), "(" | "-" | "if" | "let"),
            };
            if !is_term {
                return Err(self.expected_one_of("a ranking constructor, a number or `?`", CONSTRUCTORS));
            }
            return self.expr().map(Rank::Term);
        }
        self.nested(|parser| {
            if parser.word().starts_with("dom") {
                return parser.aggregate().inspect(|_| parser.binds_since(start));
            }
            let keyword = parser.advance();
            parser.enclosed("(", |parser| parser.rank_parts(&keyword.text), ")")
        })
    }

    fn rank_parts(&mut self, keyword: &str) -> Result<Rank> {
        Ok(match keyword {
            "bin" => Rank::Bin(self.expr()?),
            "pos" => {
                let mut terms = self.list(Self::expr)?;
                if terms.len() == 1 && self.word() == ")" {
                    return Ok(Rank::Term(terms.remove(0)));
                }
                self.expect("by")?;
                Rank::Pos(terms, self.order()?)
            }
            "pw" => Rank::Pw(self.list(Self::rank)?),
            "lex" => Rank::Lex(self.list(Self::rank)?),
            _ => Rank::Lin(self.list(|parser| {
                let guard = parser.expr()?;
                parser.expect("=>")?;
                Ok((guard, parser.rank()?))
            })?),
        })
    }

    fn aggregate(&mut self) -> Result<Rank> {
        let keyword = self.advance();
        self.expect("[")?;
        let tuple = self.list(Self::variable)?;
        let kind = self.aggregation(&keyword.text)?;
        let within = (keyword.text != "domlin" && self.eat("where")).then(|| self.expr()).transpose()?;
        self.expect("]")?;
        let part = self.enclosed("(", Self::rank, ")")?;
        let mut hints = Vec::new();
        if self.eat("hints") {
            self.expect("{")?;
            while !self.eat("}") {
                let start = self.peek().span;
                hints.push(self.hint().inspect(|_| self.binds_since(start))?);
            }
        }
        Ok(Rank::Dom(Box::new(Aggregate { keyword, tuple, kind, within, part, hints })))
    }

    fn aggregation(&mut self, keyword: &str) -> Result<Aggregation> {
        Ok(match keyword {
            "dompw" => Aggregation::Pw,
            "domperm" if self.eat("swaps") => {
                let number =
                    if self.peek().kind == Kind::Number { self.peek().text.parse().ok() } else { None };
                let swaps = number.filter(|&swaps| swaps <= limits::SWAPS);
                let swaps =
                    swaps.ok_or_else(|| self.expected(&format!("a number up to {}", limits::SWAPS)))?;
                self.advance();
                Aggregation::Perm(swaps)
            }
            "domperm" => Aggregation::Perm(1),
            "domlex" => Aggregation::Lex(self.expect("by").and_then(|()| self.order())?),
            _ => Aggregation::Lin(self.enclosed("by", Self::order, "where")?, self.expr()?),
        })
    }

    fn hint(&mut self) -> Result<Hint> {
        let mut transition = None;
        // A transition may be called `moves` or `swaps`, so only the colon tells.
        if self.after_heading(0) == ":" {
            transition = Some((self.name()?, self.arguments(Self::variable)?));
            self.expect(":")?;
        }
        let site = match self.word() {
            "shrinks" => Site::Shrinks,
            "swaps" => Site::Swaps,
            "outweighs" => Site::Outweighs,
            "stays" => Site::Stays,
            "moves" => Site::Moves,
            _ => {
                let sites = ["shrinks", "swaps", "outweighs", "stays", "moves"];
                return Err(
                    self.expected_one_of("`shrinks`, `swaps`, `outweighs`, `stays` or `moves`", &sites)
                );
            }
        };
        let keyword = self.advance();
        let mut tuples: Vec<Vec<Expr>> = Vec::new();
        while self.word() == "(" {
            tuples.push(self.arguments(Self::expr)?);
            self.eat(",");
        }
        Ok(Hint { transition, site, keyword, tuples })
    }
}
