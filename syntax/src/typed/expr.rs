//! Terms and formulas. A formula is a term of sort [`Sort::Bool`].

use super::{DefinitionId, Model, Reference, Sort, SortId, SymbolId, VariableId};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Box<ExprKind>,
    pub sort: Sort,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Only the parameter of a two-state definition, and an aggregated variable in a hint, can be `primed`.
    Variable {
        variable: Reference<VariableId>,
        primed: bool,
    },
    /// A prime moves the callee to the next state, and not its arguments.
    Apply {
        callee: Reference<Callee>,
        primed: bool,
        args: Vec<Expr>,
    },
    /// An integer, or of a `natural` sort.
    Numeral(i64),
    Operator(Operator, Vec<Expr>),
    Quantifier {
        universal: bool,
        variables: Vec<VariableId>,
        body: Expr,
    },
    /// Of integers. Over a sort that may be infinite, the body must be `if e then t else 0`, where `e` evidently holds of
    /// finitely many tuples.
    Sum {
        variables: Vec<VariableId>,
        body: Expr,
    },
    /// The variable keeps the value that it has here, also under `Next` and temporal operators.
    Let {
        variable: VariableId,
        value: Expr,
        body: Expr,
    },
    /// The term in the state after the step.
    Next(Expr),
    /// A two-state formula whose symbols mean the state after the step, except under `Previous`. It passes
    /// arguments to definitions by value. mypyvy's older dialect is read so.
    FromNext(Expr),
    Previous(Expr),
    /// That some next state satisfies a two-state formula.
    Enabled(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Symbol(SymbolId),
    /// A value of an enum, by its position.
    Value(SortId, u32),
    /// A transition stands for its body and its frame; in a transition or a theorem, for its body alone.
    Definition(DefinitionId),
}

/// `true` is an empty `And`, and `false` an empty `Or`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Not,
    And,
    Or,
    Implies,
    Iff,
    Equal,
    Unequal,
    Distinct,
    Less,
    AtMost,
    Greater,
    AtLeast,
    If,
    /// Of integers; or of numerals and at most one other term, in a `natural` sort.
    Add,
    Negate,
    /// One factor must be a number.
    Multiply,
    /// By a positive number. They round down.
    Divide,
    Remainder,
    /// In any sort that has a `<`.
    Min,
    Max,
    Always,
    Eventually,
    Until,
    LeadsTo,
}

impl Operator {
    /// How many operands it takes, unless any number will do.
    pub fn arity(self) -> Option<usize> {
        use Operator::*;
        match self {
            And | Or | Distinct | Add | Min | Max => None,
            Multiply | Divide | Remainder => Some(2),
            Not | Negate | Always | Eventually => Some(1),
            Implies | Iff | Equal | Unequal | Less | AtMost | Greater | AtLeast | Until | LeadsTo => Some(2),
            If => Some(3),
        }
    }

    /// Whether it has the sort of its operands, which are numbers.
    pub fn is_arithmetic(self) -> bool {
        use Operator::*;
        matches!(self, Add | Negate | Multiply | Divide | Remainder | Min | Max)
    }

    pub fn is_temporal(self) -> bool {
        matches!(self, Operator::Always | Operator::Eventually | Operator::Until | Operator::LeadsTo)
    }
}

impl Model {
    /// An expression, with the sort that follows from its parts.
    ///
    /// # Panics
    ///
    /// On a numeral, whose sort only the caller knows.
    pub fn expr(&self, kind: ExprKind, span: Span) -> Expr {
        let sort = self.sort_of(&kind).expect("a numeral is made with its sort");
        Expr { kind: Box::new(kind), sort, span }
    }

    /// The sort that follows from the parts. A numeral has none.
    pub fn sort_of(&self, kind: &ExprKind) -> Option<Sort> {
        Some(match kind {
            ExprKind::Numeral(_) => return None,
            ExprKind::Variable { variable, .. } => self[variable.id].sort,
            ExprKind::Apply { callee, .. } => self.result_sort(callee.id),
            ExprKind::Operator(operator, args) if *operator == Operator::If || operator.is_arithmetic() => {
                args.last().map_or(Sort::Bool, |last| last.sort)
            }
            ExprKind::Operator(..) | ExprKind::Quantifier { .. } | ExprKind::Enabled(_) => Sort::Bool,
            ExprKind::Sum { body: inner, .. }
            | ExprKind::Let { body: inner, .. }
            | ExprKind::Next(inner)
            | ExprKind::FromNext(inner)
            | ExprKind::Previous(inner) => inner.sort,
        })
    }
}

impl Expr {
    /// The formula for all values of the variables, of which there may be none.
    pub fn for_all(variables: Vec<VariableId>, body: Expr) -> Expr {
        if variables.is_empty() {
            return body;
        }
        let span = body.span;
        let kind = Box::new(ExprKind::Quantifier { universal: true, variables, body });
        Expr { kind, sort: Sort::Bool, span }
    }

    /// The expressions directly inside, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (first, last): (&[Expr], _) = match &*self.kind {
            ExprKind::Variable { .. } | ExprKind::Numeral(_) => (&[], None),
            ExprKind::Apply { args, .. } | ExprKind::Operator(_, args) => (args, None),
            ExprKind::Let { value, body, .. } => (std::slice::from_ref(value), Some(body)),
            ExprKind::Sum { body: inner, .. }
            | ExprKind::Quantifier { body: inner, .. }
            | ExprKind::Next(inner)
            | ExprKind::FromNext(inner)
            | ExprKind::Previous(inner)
            | ExprKind::Enabled(inner) => (&[], Some(inner)),
        };
        first.iter().chain(last)
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (first, last): (&mut [Expr], _) = match &mut *self.kind {
            ExprKind::Variable { .. } | ExprKind::Numeral(_) => (&mut [], None),
            ExprKind::Apply { args, .. } | ExprKind::Operator(_, args) => (args, None),
            ExprKind::Let { value, body, .. } => (std::slice::from_mut(value), Some(body)),
            ExprKind::Sum { body: inner, .. }
            | ExprKind::Quantifier { body: inner, .. }
            | ExprKind::Next(inner)
            | ExprKind::FromNext(inner)
            | ExprKind::Previous(inner)
            | ExprKind::Enabled(inner) => (&mut [], Some(inner)),
        };
        first.iter_mut().chain(last)
    }

    /// Calls `visit` on the expression and on all that is inside, each before its parts.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    /// The operands, if the expression applies this operator.
    pub fn operands(&self, wanted: Operator) -> Option<&[Expr]> {
        match &*self.kind {
            ExprKind::Operator(operator, args) if *operator == wanted => Some(args),
            _ => None,
        }
    }

    /// The variables of its outer universal quantifiers, and what is under them.
    pub fn under_universals(&self) -> (Vec<VariableId>, &Expr) {
        let mut all = Vec::new();
        let mut expr = self;
        while let ExprKind::Quantifier { universal: true, variables, body } = &*expr.kind {
            all.extend(variables);
            expr = body;
        }
        (all, expr)
    }
}
