//! Integers, counts and sums. The forms that the language lowers to other operators are written as those forms.

use kernel::{Op, Term, Terms};

use crate::Result;
use crate::term::{Level, Writer};

pub(crate) fn is_extremum(name: &str) -> bool {
    ["min", "max"].iter().any(|word| word.eq_ignore_ascii_case(name))
}

fn parts(terms: &Terms, term: Term) -> (&Op, &[Term]) {
    let node = terms.node(term);
    (&node.op, &node.args)
}

/// The divisor k, if these are t and −k·(t / k).
fn remainder(terms: &Terms, dividend: Term, subtracted: Term) -> Option<i64> {
    let (&Op::Multiply(factor), &[quotient]) = parts(terms, subtracted) else { return None };
    let (&Op::Divide(divisor), &[divided]) = parts(terms, quotient) else { return None };
    if divided == dividend && factor == -divisor { Some(divisor) } else { None }
}

/// Whether a `-` before the term would be read as −1 times it, and not change a number in it.
fn takes_minus(terms: &Terms, term: Term) -> bool {
    !matches!(terms.node(term).op, Op::Number(_) | Op::Multiply(_))
}

impl Writer<'_, '_> {
    /// Writes a term if its operator makes an integer. Returns whether it did.
    pub(crate) fn arithmetic(&mut self, term: Term, least: Level) -> Result<bool> {
        let terms = self.printer.terms;
        match parts(terms, term) {
            (Op::Number(number), _) => self.put(&number.to_string()),
            (Op::Add, []) => self.put("0"),
            (Op::Add, &[first, second]) if remainder(terms, first, second).is_some() => {
                self.by_numeral(first, "%", remainder(terms, first, second).unwrap_or(1), least)
            }
            (Op::Add, summands) => self.within(Level::Sum, least, |writer| {
                writer.term(summands[0], Level::Product)?;
                summands[1..].iter().try_for_each(|&summand| writer.summand(summand))
            }),
            (Op::Multiply(-1), &[inner]) if takes_minus(terms, inner) => {
                self.put("-")?;
                self.term(inner, Level::Atom)
            }
            (&Op::Multiply(factor), &[inner]) => {
                self.within(Level::Product, least, |writer| writer.multiple(factor, inner))
            }
            (&Op::Divide(divisor), &[inner]) => self.by_numeral(inner, "/", divisor, least),
            (Op::Sum(_), &[body]) => self.sum(term, body),
            (Op::Ite, &[condition, then, otherwise]) => return self.extremum(condition, [then, otherwise]),
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    fn multiple(&mut self, factor: i64, term: Term) -> Result<()> {
        self.put(&format!("{factor} * "))?;
        self.term(term, Level::Atom)
    }

    fn by_numeral(&mut self, term: Term, sign: &str, numeral: i64, least: Level) -> Result<()> {
        self.within(Level::Product, least, |writer| {
            writer.term(term, Level::Atom)?;
            writer.put(&format!(" {sign} {numeral}"))
        })
    }

    /// A later part of an addition, with its sign.
    fn summand(&mut self, term: Term) -> Result<()> {
        let terms = self.printer.terms;
        let is_negative = |number: i64| number < 0 && number != i64::MIN;
        match parts(terms, term) {
            (&Op::Number(number), _) if is_negative(number) => self.put(&format!(" - {}", -number)),
            (Op::Multiply(-1), &[inner]) if takes_minus(terms, inner) => {
                self.put(" - ")?;
                self.term(inner, Level::Product)
            }
            (&Op::Multiply(factor), &[inner]) if is_negative(factor) => {
                self.put(" - ")?;
                self.multiple(-factor, inner)
            }
            _ => {
                self.put(" + ")?;
                self.term(term, Level::Product)
            }
        }
    }

    fn sum(&mut self, sum: Term, body: Term) -> Result<()> {
        let terms = self.printer.terms;
        let is_number = |term, number| terms.node(term).op == Op::Number(number);
        let (keyword, condition, inside) = match parts(terms, body) {
            (Op::Ite, &[condition, then, otherwise]) if is_number(otherwise, 0) => {
                if is_number(then, 1) {
                    ("count[", None, condition)
                } else {
                    ("sum[", Some(condition), then)
                }
            }
            _ => ("sum[", None, body),
        };
        let outside = self.bound.len();
        self.put(keyword)?;
        self.variables(terms.node(sum).op.binders())?;
        if let Some(condition) = condition {
            self.put(" where ")?;
            self.term(condition, Level::Open)?;
        }
        self.put("](")?;
        self.term(inside, Level::Open)?;
        self.bound.truncate(outside);
        self.put(")")
    }

    /// Writes `min` or `max`, if the if-then-else is one and the model has no such name.
    fn extremum(&mut self, condition: Term, branches: [Term; 2]) -> Result<bool> {
        let (Op::AtMost, &[left, right]) = parts(self.printer.terms, condition) else { return Ok(false) };
        let name = if branches == [left, right] { "min" } else { "max" };
        if branches != [left, right] && branches != [right, left] || self.printer.globals.contains(name) {
            return Ok(false);
        }
        self.put(name)?;
        self.put("(")?;
        self.joined(&[left, right], ", ", Level::Iff)?;
        self.put(")")?;
        Ok(true)
    }
}
