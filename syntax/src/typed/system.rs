//! Definitions, transitions, their statements, and formula lines.

use super::{
    DefinitionId, Expr, FormulaId, Model, Name, PropertyId, Reference, Sort, SymbolId, Tense, VariableId,
};
use crate::source::Span;

/// A part of the statement. Those of one kind keep their order in it.
#[derive(Clone, Debug)]
pub enum Clause {
    /// A definition whose body is [`Body::Transition`] or [`Body::Statements`].
    Transition(DefinitionId),
    /// An axiom, an init or a claim, as its role says.
    Formula(FormulaId),
    /// The set is assumed to be finite in the first state.
    InitiallyFinite(Set),
    /// The system may start anywhere and go anywhere: the inits so far are dropped, and a transition of this
    /// name allows any step.
    AnyStep(Name),
}

/// A name that stands for a term, and is inlined wherever it is used.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    /// The property in whose proof block it stands. It may use that block's variables, and only that block it.
    pub block: Option<PropertyId>,
    pub params: Vec<VariableId>,
    pub result: Sort,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// It may speak of the states that `tense` allows. Only a trace that takes it as a step uses `modifies`.
    Term { tense: Tense, modifies: Vec<Reference<SymbolId>>, term: Expr },
    /// All mutable symbols that are neither derived nor in `modifies` are unchanged.
    Transition { modifies: Vec<Reference<SymbolId>>, formula: Expr },
    /// A transition. They run in order, and each reads what the earlier ones have written.
    Statements(Vec<Statement>),
    /// The conjunction of some formula lines, as a label stands for one.
    Formulas(Vec<FormulaId>),
    /// The symbol of a fact, with its block's variables as the first arguments. It is never printed.
    Shorthand(Expr),
}

/// A value or a condition that is `None` is chosen freely.
#[derive(Clone, Debug)]
pub enum Statement {
    /// Each conjunct of the formula becomes a guard, for all values of those variables that it has.
    Require {
        for_all: Vec<VariableId>,
        formula: Expr,
    },
    /// For the rest of its block.
    Let {
        variable: VariableId,
        value: Expr,
    },
    /// At once for all values of the variables, each of which is one of the `args`.
    Assign {
        target: Reference<SymbolId>,
        for_all: Vec<VariableId>,
        args: Vec<Expr>,
        value: Option<Expr>,
    },
    If {
        span: Span,
        condition: Option<Expr>,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
}

/// A line with a closed formula. In a proof block it may use the block's variables, and is for all their values.
#[derive(Clone, Debug)]
pub struct Formula {
    pub role: Role,
    pub label: Option<String>,
    pub block: Option<PropertyId>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Axiom,
    Init,
    /// It holds in every reachable state.
    Safety,
    /// The same, but it is written to make others inductive.
    Invariant,
    /// It holds of every step: a claim, or a lemma of the proof.
    Always,
    /// mypyvy's `theorem`. A transition in it stands for its body alone.
    Theorem(Tense),
}

/// For each value of `params`, the tuples of which `member` holds.
#[derive(Clone, Debug)]
pub struct Set {
    pub params: Vec<VariableId>,
    pub tuple: Vec<VariableId>,
    pub member: Expr,
}

impl Definition {
    /// Whether a trace may take it as a step.
    pub fn is_step(&self) -> bool {
        match self.body {
            Body::Term { .. } => self.result == Sort::Bool,
            Body::Transition { .. } | Body::Statements(_) => true,
            Body::Formulas(_) | Body::Shorthand(_) => false,
        }
    }
}

impl Model {
    /// The outermost expressions of a definition's body, in order.
    pub fn body_exprs(&self, id: DefinitionId) -> Vec<&Expr> {
        match &self[id].body {
            Body::Term { term: expr, .. }
            | Body::Transition { formula: expr, .. }
            | Body::Shorthand(expr) => {
                vec![expr]
            }
            Body::Formulas(formulas) => formulas.iter().map(|&formula| &self[formula].body).collect(),
            Body::Statements(statements) => {
                let mut exprs = Vec::new();
                Statement::collect_exprs(statements, &mut exprs);
                exprs
            }
        }
    }
}

impl Statement {
    /// Adds the outermost expressions of the statements, in order.
    pub fn collect_exprs<'e>(statements: &'e [Statement], exprs: &mut Vec<&'e Expr>) {
        for statement in statements {
            match statement {
                Statement::Require { formula: expr, .. } | Statement::Let { value: expr, .. } => {
                    exprs.push(expr)
                }
                Statement::Assign { args, value, .. } => exprs.extend(args.iter().chain(value)),
                Statement::If { condition, then, otherwise, .. } => {
                    exprs.extend(condition);
                    Statement::collect_exprs(then, exprs);
                    Statement::collect_exprs(otherwise, exprs);
                }
            }
        }
    }

    pub fn collect_exprs_mut<'e>(statements: &'e mut [Statement], exprs: &mut Vec<&'e mut Expr>) {
        for statement in statements {
            match statement {
                Statement::Require { formula: expr, .. } | Statement::Let { value: expr, .. } => {
                    exprs.push(expr)
                }
                Statement::Assign { args, value, .. } => exprs.extend(args.iter_mut().chain(value)),
                Statement::If { condition, then, otherwise, .. } => {
                    exprs.extend(condition);
                    Statement::collect_exprs_mut(then, exprs);
                    Statement::collect_exprs_mut(otherwise, exprs);
                }
            }
        }
    }
}
