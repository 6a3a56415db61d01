//! The syntax tree. No name in it has been resolved.

use std::collections::HashMap;

use kernel::{Site, Tense};

use crate::diagnostic::Result;
use crate::span::Span;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: Name,
    pub sort: Option<Name>,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: Box<ExprKind>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Apply { name: Name, primed: bool, args: Vec<Expr> },
    New(Expr),
    Operator(Operator, Vec<Expr>),
    Quantifier { universal: bool, variables: Vec<Variable>, body: Expr },
    Let { variable: Box<Variable>, value: Expr, body: Expr },
}

/// `true` is an empty `And`, and `false` an empty `Or`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Not,
    And,
    Or,
    Implies,
    Iff,
    Equal,
    Unequal,
    Distinct,
    If,
}

#[derive(Debug)]
pub(crate) enum Declaration {
    Include(Name),
    Sort(Name),
    Finite(Vec<Name>),
    Enum(Enum),
    /// An enum in a proof block.
    ProofEnum(Enum),
    Symbol(Box<Symbol>),
    Definition(Box<Definition>),
    Formula(Formula),
    Fact(Box<Fact>),
    Liveness(Box<Liveness>),
    Proof(Box<Proof>),
    /// A proof block without a name.
    SharedProof(Vec<Declaration>),
    Trace(Box<Trace>),
    /// The keyword of an `fbii` block.
    Unchecked(Name),
}

#[derive(Debug)]
pub(crate) struct Trace {
    pub sat: bool,
    /// Of its two keywords.
    pub span: Span,
    pub lines: Result<Vec<TraceLine>>,
}

#[derive(Debug)]
pub(crate) enum TraceLine {
    Init(Span),
    Assert(Expr),
    Any,
    /// Alternatives.
    Calls(Vec<Call>),
}

#[derive(Debug)]
pub(crate) struct Call {
    pub name: Name,
    /// `None` without parentheses, and in place of each `*`.
    pub args: Option<Vec<Option<Expr>>>,
}

#[derive(Debug)]
pub(crate) struct Enum {
    pub name: Name,
    pub values: Vec<Name>,
}

#[derive(Debug)]
pub(crate) struct Symbol {
    pub name: Name,
    pub args: Vec<Name>,
    pub result: Option<Name>,
    pub mutable: bool,
    pub derived: Option<Expr>,
}

/// A `definition` or a `transition`.
#[derive(Debug)]
pub(crate) struct Definition {
    pub name: Name,
    pub is_transition: bool,
    pub tense: Tense,
    pub params: Vec<Variable>,
    pub result: Option<Name>,
    pub modifies: Vec<Name>,
    pub body: Expr,
}

#[derive(Debug)]
pub(crate) struct Formula {
    pub role: Role,
    pub label: Option<Name>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Axiom,
    Init,
    Safety,
    Invariant,
    /// An invariant in a proof block, which is never a claim.
    ProofInvariant,
    Always,
    Lemma,
    Theorem(Tense),
}

/// A fact other than a lemma.
#[derive(Debug)]
pub(crate) enum Fact {
    Least { params: Vec<Variable>, tuple: Vec<Variable>, order: Order, member: Expr },
    Pigeonhole { params: Vec<Variable>, element: Variable, image: Expr },
    Witness { name: Name, params: Vec<Variable>, value: Variable, such_that: Expr },
    Defined { name: Name, params: Vec<Variable>, result: Option<Name>, body: Expr },
}

/// A relation or definition, with any arguments that come before the two tuples.
#[derive(Debug)]
pub(crate) struct Order {
    pub name: Name,
    pub leading: Vec<Expr>,
}

#[derive(Debug)]
pub(crate) struct Liveness {
    pub name: Name,
    pub is_lemma: bool,
    pub params: Vec<Variable>,
    pub fairness: Vec<Assumption>,
    pub whenever: Option<Expr>,
    pub eventually: Expr,
}

/// A `fair` or `helpful` line.
#[derive(Debug)]
pub(crate) struct Assumption {
    pub name: Name,
    pub params: Vec<Variable>,
    pub body: Expr,
}

#[derive(Debug)]
pub(crate) struct Proof {
    pub name: Name,
    /// Enums, definitions, invariants and facts.
    pub declarations: Vec<Declaration>,
    pub uses: Vec<Name>,
    pub pending: Vec<Expr>,
    pub helpful: Vec<Assumption>,
    pub rank: Option<Rank>,
    pub chain: Vec<(Name, Vec<Expr>)>,
}

#[derive(Debug)]
pub(crate) enum Rank {
    Hole,
    Bin(Expr),
    Pos(Vec<Expr>, Order),
    Pw(Vec<Rank>),
    Lex(Vec<Rank>),
    Lin(Vec<(Expr, Rank)>),
    Dom(Box<Aggregate>),
}

#[derive(Debug)]
pub(crate) struct Aggregate {
    pub keyword: Name,
    pub tuple: Vec<Variable>,
    pub kind: Aggregation,
    pub part: Rank,
    pub hints: Vec<Hint>,
}

#[derive(Debug)]
pub(crate) enum Aggregation {
    Pw,
    Perm(u32),
    Lex(Order),
    Lin(Order, Expr),
}

#[derive(Debug)]
pub(crate) struct Hint {
    pub transition: Option<(Name, Vec<Variable>)>,
    pub site: Site,
    pub keyword: Name,
    pub tuples: Vec<Vec<Expr>>,
}

impl Expr {
    /// The expressions directly inside.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (first, last): (&[Expr], _) = match &*self.kind {
            ExprKind::Apply { args, .. } | ExprKind::Operator(_, args) => (args, None),
            ExprKind::New(body) | ExprKind::Quantifier { body, .. } => (&[], Some(body)),
            ExprKind::Let { value, body, .. } => (std::slice::from_ref(value), Some(body)),
        };
        first.iter().chain(last)
    }

    /// The first use of each name that neither the expression nor `bound` binds, and whether it
    /// has arguments there.
    pub fn free_names<'a>(&'a self, bound: impl IntoIterator<Item = &'a str>) -> Vec<(&'a Name, bool)> {
        let mut found = Vec::new();
        self.collect(&mut bound.into_iter().map(|name| (name, 1)).collect(), &mut found);
        found
    }

    /// A name is passed over while its count is not 0: it is bound, or has been found.
    fn collect<'a>(&'a self, counts: &mut HashMap<&'a str, isize>, found: &mut Vec<(&'a Name, bool)>) {
        let (variables, body) = match &*self.kind {
            ExprKind::Quantifier { variables, body, .. } => (&variables[..], body),
            ExprKind::Let { variable, value, body } => {
                value.collect(counts, found);
                (std::slice::from_ref(&**variable), body)
            }
            kind => {
                if let ExprKind::Apply { name, args, .. } = kind
                    && let count @ 0 = counts.entry(&name.text).or_default()
                {
                    *count = 1;
                    found.push((name, !args.is_empty()));
                }
                return self.parts().for_each(|part| part.collect(counts, found));
            }
        };
        variables.iter().for_each(|variable| *counts.entry(&variable.name.text).or_default() += 1);
        body.collect(counts, found);
        variables.iter().for_each(|variable| *counts.entry(&variable.name.text).or_default() -= 1);
    }
}
