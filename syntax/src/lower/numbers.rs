//! Numerals, comparisons, arithmetic and sums.

use kernel::{Founded, Op, Sort, Symbol, Term};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::logic::integers::{constant, extremum, negated, remainder};
use crate::source::DiagnosticKind::{MissingStructure, NotFinite, NotLinear, TooLarge};
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, Expr, ExprKind, Operator, VariableId};

/// A numeral of a natural sort is a term of that depth.
const LARGEST_NATURAL: i64 = 200;

const USE_INTEGERS: &str = "`int` has subtraction, multiples and numerals of any size";

impl Lowering<'_> {
    /// The zero and the successor of a natural sort, which follow its `<`.
    fn zero_and_successor(&self, sort: Sort, span: Span) -> Result<(Symbol, Symbol)> {
        match self.origins.orders.get(&sort) {
            Some(less) if self.statement.founded.get(less) == Some(&Founded::Natural) => {
                Ok((Symbol(less.0 + 1), Symbol(less.0 + 2)))
            }
            _ => {
                let name = self.sort_name(sort);
                let message = format!("this is a number, but `{name}` is neither `int` nor a `natural` sort");
                Err(Fault::new(MissingStructure, span, message))
            }
        }
    }

    pub fn numeral(&mut self, sort: typed::Sort, value: i64, span: Span) -> Result<Term> {
        if sort == typed::Sort::Int {
            return self.terms.number(value).at(span);
        }
        let (zero, _) = self.zero_and_successor(self.sort(sort, span)?, span)?;
        let zero = self.terms.add(Op::Now(zero), Vec::new()).at(span)?;
        self.plus(zero, value, span)
    }

    fn plus(&mut self, mut term: Term, added: i64, span: Span) -> Result<Term> {
        let (_, successor) = self.zero_and_successor(self.terms.sort(term), span)?;
        if !(0..=LARGEST_NATURAL).contains(&added) {
            let message = format!("a numeral of a `natural` sort must be between 0 and {LARGEST_NATURAL}");
            return Err(Fault::new(TooLarge, span, message).help(USE_INTEGERS));
        }
        for _ in 0..added {
            term = self.terms.add(Op::Now(successor), vec![term]).at(span)?;
        }
        Ok(term)
    }

    /// An addition in a natural sort.
    #[inline(never)]
    pub fn successors(
        &mut self,
        scope: &Scope,
        whole: &Expr,
        args: &[Expr],
        context: Context,
    ) -> Result<Term> {
        let is_numeral = |arg: &Expr| matches!(*arg.kind, ExprKind::Numeral(_));
        let base = args.iter().position(|arg| !is_numeral(arg)).unwrap_or(0);
        let first = args.get(base).ok_or(kernel::Error::Empty("an addition")).at(whole.span)?;
        let mut term = self.lower(scope, first, context)?;
        for arg in args[..base].iter().chain(&args[base + 1..]) {
            let ExprKind::Numeral(added) = *arg.kind else {
                return Err(self.not_integers(self.terms.sort(term), whole.span));
            };
            term = self.plus(term, added, whole.span)?;
        }
        Ok(term)
    }

    fn not_integers(&self, sort: Sort, span: Span) -> Fault {
        match self.zero_and_successor(sort, span) {
            Err(fault) => fault,
            Ok(_) => {
                let message = format!(
                    "`{}` is a `natural` sort, whose only arithmetic is adding a numeral",
                    self.sort_name(sort)
                );
                Fault::new(MissingStructure, span, message).help(USE_INTEGERS)
            }
        }
    }

    pub fn arithmetic(&mut self, operator: Operator, args: Vec<Term>, span: Span) -> Result<Term> {
        let (&first, others) =
            args.split_first().ok_or(kernel::Error::Empty("a list of operands")).at(span)?;
        let sort = self.terms.sort(first);
        match operator {
            Operator::Min | Operator::Max => others.iter().try_fold(first, |left, &right| {
                let is_greater = self.less(right, left, span)?;
                let is_at_most = self.terms.not(is_greater).at(span)?;
                extremum(&mut self.terms, is_at_most, [left, right], operator == Operator::Max).at(span)
            }),
            _ if self.terms.int() != Some(sort) => Err(self.not_integers(sort, span)),
            Operator::Negate => negated(&mut self.terms, first).at(span),
            Operator::Multiply => self.product(first, others[0], span),
            Operator::Divide | Operator::Remainder => {
                let Some(divisor @ 1..) = constant(&mut self.terms, others[0]).at(span)? else {
                    let sign = if operator == Operator::Divide { "/" } else { "%" };
                    return Err(Fault::new(NotLinear, span, format!("`{sign}` needs a positive numeral on its right"))
                        .help("only linear arithmetic is supported; to wrap at `n`, write `if i + 1 = n then 0 else i + 1`"));
                };
                if operator == Operator::Remainder {
                    return remainder(&mut self.terms, first, divisor).at(span);
                }
                self.terms.add(Op::Divide(divisor), vec![first]).at(span)
            }
            _ => self.terms.add(Op::Add, args).at(span),
        }
    }

    fn product(&mut self, left: Term, right: Term, span: Span) -> Result<Term> {
        for (factor, other) in [(left, right), (right, left)] {
            if let Some(factor) = constant(&mut self.terms, factor).at(span)? {
                return self.terms.add(Op::Multiply(factor), vec![other]).at(span);
            }
        }
        Err(Fault::new(NotLinear, span, "this product is not linear: one factor must be a numeral")
            .help("for `n` times a count, write `sum[x: node where …](n)`"))
    }

    #[inline(never)]
    pub fn sum(
        &mut self,
        scope: &Scope,
        variables: &[VariableId],
        body: &Expr,
        span: Span,
        context: Context,
    ) -> Result<Term> {
        let inner = self.extend(scope, variables, span)?;
        let term = self.lower(&inner, body, context)?;
        let sum = self.terms.quantify(Op::Sum, inner.params_beyond(scope), term).at(span)?;
        match kernel::check_finite_sum(&mut self.terms, sum) {
            Ok(()) => Ok(sum),
            Err(kernel::Error::NotEvidentlyFinite(name)) if name == "int" => {
                Err(Fault::new(NotFinite, span, "this ranges over integers that are not evidently finitely many")
                    .help("bound each from both sides, as in `count[i: int](0 <= i & i < n & …)` or `sum[i: int where 0 <= i & i < n](…)`"))
            }
            Err(kernel::Error::NotEvidentlyFinite(name)) => {
                Err(Fault::new(NotFinite, span, format!("this ranges over `{name}`, which is not declared finite"))
                    .help(format!("add `finite {name}`, or keep to an evidently finite set")))
            }
            Err(error) => Err(Fault::of_kernel(&error, span)),
        }
    }

    pub fn less(&mut self, smaller: Term, larger: Term, span: Span) -> Result<Term> {
        let sort = self.terms.sort(smaller);
        if self.terms.int() == Some(sort) {
            return self.terms.less(smaller, larger).at(span);
        }
        let Some(&order) = self.origins.orders.get(&sort) else {
            let name = self.sort_name(sort);
            let message = format!("this compares values of `{name}`, which has no order");
            let fault = Fault::new(MissingStructure, span, message);
            let is_plain = sort != Sort::BOOL && self.terms.values(sort).is_empty();
            return Err(if is_plain { fault.help(format!("add `ordered {name}`")) } else { fault });
        };
        self.terms.add(Op::Now(order), vec![smaller, larger]).at(span)
    }
}
