//! The syntax tree. No name in it has been resolved.

use foldhash::HashMap;

use crate::source::{Result, Span};
pub(crate) use crate::typed::{Name, Operator, Strength};
use crate::typed::{Shape, Site, Tense};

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
    Apply {
        name: Name,
        primed: bool,
        args: Vec<Expr>,
    },
    New(Expr),
    Numeral(i64),
    Operator(Operator, Vec<Expr>),
    Quantifier {
        universal: bool,
        variables: Vec<Variable>,
        body: Expr,
    },
    /// A `count` or a `where` is an `if` in the body.
    Sum {
        variables: Vec<Variable>,
        body: Expr,
    },
    Let {
        variable: Box<Variable>,
        value: Expr,
        body: Expr,
    },
}

#[derive(Debug)]
pub(crate) enum Declaration {
    Include(Name),
    Sort(Name),
    Finite(Vec<Name>),
    Structure(Structure),
    WellFounded(Vec<Name>),
    InitiallyFinite(Box<Set>),
    /// In a proof block.
    FiniteSet(Box<Set>),
    Ghost(Box<Ghost>),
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
    /// The keyword of an `fbii` or `automaton` block.
    Unchecked(Name),
    /// A formula that is read beside the model.
    Goal(Expr),
}

#[derive(Debug)]
pub(crate) struct Structure {
    pub shape: Shape,
    pub sorts: Vec<Name>,
    /// For its symbols. Empty if they have the usual ones.
    pub names: Vec<Name>,
}

#[derive(Debug)]
pub(crate) struct Set {
    pub params: Vec<Variable>,
    pub tuple: Vec<Variable>,
    pub member: Expr,
    pub within: Option<Expr>,
}

/// A transition, with names for its parameters.
pub(crate) type Heading = (Name, Vec<Variable>);

#[derive(Debug)]
pub(crate) struct Ghost {
    pub name: Name,
    pub params: Vec<Variable>,
    pub result: Option<Name>,
    pub start: Expr,
    pub updates: Vec<(Vec<Heading>, Expr)>,
}

#[derive(Debug)]
pub(crate) enum Body {
    Formula(Expr),
    Statements(Vec<Statement>),
}

/// A value or a condition that is `None` is `*`.
#[derive(Debug)]
pub(crate) enum Statement {
    Require(Expr),
    Let(Variable, Expr),
    Assign { target: Name, args: Vec<Expr>, value: Option<Expr> },
    If { span: Span, condition: Option<Expr>, then: Vec<Statement>, otherwise: Vec<Statement> },
}

impl Body {
    /// As [`Expr::free_names`], but a name may come more than once.
    pub fn free_names<'a>(&'a self, bound: impl IntoIterator<Item = &'a str>) -> Vec<FreeName<'a>> {
        let counts = &mut bound.into_iter().map(|name| (name, 1)).collect();
        let mut found = Vec::new();
        match self {
            Body::Formula(formula) => formula.collect(counts, &mut found),
            Body::Statements(all) => Statement::collect(all, counts, &mut found),
        }
        found
    }
}

impl Statement {
    fn collect<'a>(
        all: &'a [Statement],
        counts: &mut HashMap<&'a str, isize>,
        found: &mut Vec<FreeName<'a>>,
    ) {
        let mut bound = Vec::new();
        for statement in all {
            match statement {
                Statement::Require(formula) => formula.collect(counts, found),
                Statement::Let(variable, value) => {
                    value.collect(counts, found);
                    *counts.entry(&variable.name.text).or_default() += 1;
                    bound.push(variable.name.text.as_str());
                }
                Statement::Assign { args, value, .. } => {
                    args.iter().chain(value).for_each(|expr| expr.collect(counts, found))
                }
                Statement::If { condition, then, otherwise, .. } => {
                    condition.iter().for_each(|condition| condition.collect(counts, found));
                    [then, otherwise].into_iter().for_each(|block| Statement::collect(block, counts, found));
                }
            }
        }
        bound.into_iter().for_each(|name| *counts.entry(name).or_default() -= 1);
    }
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
    pub body: Body,
}

#[derive(Debug)]
pub(crate) struct Formula {
    pub role: Role,
    pub label: Option<Name>,
    pub body: Expr,
    /// The facts that it names for its proof.
    pub by: Vec<Name>,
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
    Least { label: Option<Name>, params: Vec<Variable>, tuple: Vec<Variable>, order: Order, member: Expr },
    Pigeonhole { label: Option<Name>, params: Vec<Variable>, element: Variable, image: Expr },
    Witness { name: Name, params: Vec<Variable>, value: Variable, such_that: Expr },
    Defined { name: Name, params: Vec<Variable>, result: Option<Name>, body: Expr },
}

/// `<`, `>`, or a relation or definition with any arguments that come before the two tuples.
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
    pub fairness: Vec<Fair>,
    pub whenever: Option<Expr>,
    pub goal: Expr,
    /// Whether the goal is that of a `claim` line, and not of an `eventually` line.
    pub is_claim: bool,
    /// Whether all of an `eventually` line's formula is in parentheses.
    pub is_goal_enclosed: bool,
}

#[derive(Debug)]
pub(crate) enum Fair {
    Plain(Assumption),
    /// With the condition of its `when`.
    Step(Strength, Assumption, Option<Expr>),
    /// `weak fair t`, for all values of the transition's parameters.
    Each(Strength, Name),
    Assume {
        keyword: Name,
        label: Option<Name>,
        body: Expr,
    },
}

impl Fair {
    pub fn name(&self) -> &Name {
        match self {
            Fair::Plain(line) | Fair::Step(_, line, _) => &line.name,
            Fair::Each(_, name) => name,
            Fair::Assume { keyword, label, .. } => label.as_ref().unwrap_or(keyword),
        }
    }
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
    pub phases: Vec<Phase>,
    pub progress: Progress,
    /// Values that are chosen when the wait begins, and what holds of them then.
    pub fix: Option<(Vec<Variable>, Expr)>,
    /// An argument that is `None` is `*`.
    pub chain: Vec<(Name, Vec<Option<Expr>>)>,
    /// The `by` clauses of the lines that are no declarations.
    pub citations: Vec<(ProofPart, Vec<Name>)>,
}

/// The `helpful`, `await` and `rank` lines of a proof, or of one of its phases.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub helpful: Vec<Assumption>,
    /// Each with the condition of its `when`. Its name is the keyword.
    pub awaits: Vec<(Assumption, Option<Expr>)>,
    pub rank: Option<Rank>,
}

#[derive(Debug)]
pub(crate) struct Phase {
    pub label: Option<Name>,
    pub lemma: Expr,
    /// With no block, its ranking is a hole.
    pub progress: Progress,
    pub citations: Vec<(ProofPart, Vec<Name>)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ProofPart {
    Pending(u32),
    Helpful,
    Rank,
}

#[derive(Debug)]
pub(crate) enum Rank {
    Hole,
    /// A number by itself.
    Term(Expr),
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
    /// The `where` of any kind but `domlin`.
    pub within: Option<Expr>,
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
    pub transition: Option<Heading>,
    pub site: Site,
    pub keyword: Name,
    pub tuples: Vec<Vec<Expr>>,
}

/// The use of a name that nothing around it binds.
pub(crate) struct FreeName<'a> {
    pub name: &'a Name,
    /// Whether it has arguments there.
    pub is_applied: bool,
}

impl Expr {
    /// The expressions directly inside.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (first, last): (&[Expr], _) = match &*self.kind {
            ExprKind::Apply { args, .. } | ExprKind::Operator(_, args) => (args, None),
            ExprKind::Numeral(_) => (&[], None),
            ExprKind::New(body) | ExprKind::Sum { body, .. } | ExprKind::Quantifier { body, .. } => {
                (&[], Some(body))
            }
            ExprKind::Let { value, body, .. } => (std::slice::from_ref(value), Some(body)),
        };
        first.iter().chain(last)
    }

    /// The first use of each name that neither the expression nor `bound` binds.
    pub fn free_names<'a>(&'a self, bound: impl IntoIterator<Item = &'a str>) -> Vec<FreeName<'a>> {
        let mut found = Vec::new();
        self.collect(&mut bound.into_iter().map(|name| (name, 1)).collect(), &mut found);
        found
    }

    /// A name is passed over while its count is not 0: it is bound, or has been found.
    fn collect<'a>(&'a self, counts: &mut HashMap<&'a str, isize>, found: &mut Vec<FreeName<'a>>) {
        let (variables, body) = match &*self.kind {
            ExprKind::Quantifier { variables, body, .. } | ExprKind::Sum { variables, body } => {
                (&variables[..], body)
            }
            ExprKind::Let { variable, value, body } => {
                value.collect(counts, found);
                (std::slice::from_ref(&**variable), body)
            }
            kind => {
                if let ExprKind::Apply { name, args, .. } = kind
                    && let count @ 0 = counts.entry(&name.text).or_default()
                {
                    *count = 1;
                    found.push(FreeName { name, is_applied: !args.is_empty() });
                }
                return self.parts().for_each(|part| part.collect(counts, found));
            }
        };
        variables.iter().for_each(|variable| *counts.entry(&variable.name.text).or_default() += 1);
        body.collect(counts, found);
        variables.iter().for_each(|variable| *counts.entry(&variable.name.text).or_default() -= 1);
    }
}
