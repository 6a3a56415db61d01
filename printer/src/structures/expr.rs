//! A notation in which the axioms of the templates read as formulas.

use kernel::{Op, Result, Sort, Symbol, Term, Terms};

pub(super) enum Expr {
    /// By a number that no other variable has.
    Variable(u32, Sort),
    /// A symbol of the template, by its name.
    Apply(&'static str, Vec<Expr>),
    Operator(Op, Vec<Expr>),
    Forall(Vec<Expr>, Box<Expr>),
}

impl Expr {
    /// Adds it to a table that has its symbols.
    pub fn add_to(&self, terms: &mut Terms) -> Result<Term> {
        match self {
            Expr::Variable(number, sort) => terms.add(Op::Param(*number, *sort), Vec::new()),
            Expr::Apply(name, args) => {
                let number = terms.symbols().iter().position(|decl| decl.name == *name);
                let symbol = Symbol(number.expect("a template declares its symbols") as u32);
                let args = add_all(args, terms)?;
                terms.add(Op::Now(symbol), args)
            }
            Expr::Operator(op, args) => {
                let args = add_all(args, terms)?;
                terms.add(op.clone(), args)
            }
            Expr::Forall(variables, body) => {
                let variables = add_all(variables, terms)?;
                let body = body.add_to(terms)?;
                terms.forall(&variables, body)
            }
        }
    }
}

fn add_all(all: &[Expr], terms: &mut Terms) -> Result<Vec<Term>> {
    all.iter().map(|expr| expr.add_to(terms)).collect()
}

pub(super) fn apply(symbol: &'static str, args: impl Into<Vec<Expr>>) -> Expr {
    Expr::Apply(symbol, args.into())
}

pub(super) fn equal(left: Expr, right: Expr) -> Expr {
    Expr::Operator(Op::Eq, vec![left, right])
}

pub(super) fn not(formula: Expr) -> Expr {
    Expr::Operator(Op::Not, vec![formula])
}

pub(super) fn and(parts: impl Into<Vec<Expr>>) -> Expr {
    Expr::Operator(Op::And, parts.into())
}

pub(super) fn or(parts: impl Into<Vec<Expr>>) -> Expr {
    Expr::Operator(Op::Or, parts.into())
}

pub(super) fn implies(condition: Expr, conclusion: Expr) -> Expr {
    or([not(condition), conclusion])
}

pub(super) fn forall(variables: impl Into<Vec<Expr>>, body: Expr) -> Expr {
    Expr::Forall(variables.into(), Box::new(body))
}

pub(super) fn exists(variables: impl Into<Vec<Expr>>, body: Expr) -> Expr {
    not(forall(variables, not(body)))
}
