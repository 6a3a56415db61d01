//! The rules for integers and sums. Each gives a clause that is true in every structure of the statement, whose
//! `natural` sorts may serve to show that a sum is finite.
//!
//! They are public so that a producer of evidence can know each step's clause.

use foldhash::HashMap;
use kernel::{Error, Node, Op, Sort, Term, Terms, check_finite_sum};

use crate::error::{Fault, Result, require};
use crate::rules::{Clause, variables};

/// A sum of multiples of terms that are not themselves linear. The key `None` has the constant.
#[derive(Default)]
struct LinearForm(HashMap<Option<Term>, i128>);

impl LinearForm {
    fn add(&mut self, terms: &mut Terms, term: Term, factor: i128) -> Result<()> {
        terms.spend(2)?;
        terms.visit(term)?;
        let times = |number: i64| factor.checked_mul(number.into()).ok_or(Error::Overflow);
        match terms.node(term).op {
            Op::Number(number) => self.increase(None, times(number)?),
            Op::Multiply(number) => self.add(terms, terms.node(term).args[0], times(number)?),
            Op::Add => {
                terms.node(term).args.clone().into_iter().try_for_each(|arg| self.add(terms, arg, factor))
            }
            _ => self.increase(Some(term), factor),
        }
    }

    fn increase(&mut self, key: Option<Term>, amount: i128) -> Result<()> {
        let coefficient = self.0.entry(key).or_default();
        *coefficient = coefficient.checked_add(amount).ok_or(Error::Overflow)?;
        Ok(())
    }
}

/// The clause says that some atom is not as assumed. Sound because each assumption makes an amount at least 0: m·(b − a) for
/// a = b, and for a ≤ b with m ≥ 0; and m·(b − a + 1) for ¬(a ≤ b) with m < 0, since these are integers. But the amounts
/// add up to a negative number.
pub fn linear(terms: &mut Terms, atoms: &[(Term, i64)]) -> Result<Clause> {
    let mut total = LinearForm::default();
    let mut clause = Clause::new();
    for &(atom, multiplier) in atoms {
        let Node { op, args } = terms.node(atom).clone();
        let is_comparison = matches!(op, Op::AtMost | Op::Eq) && terms.int() == Some(terms.sort(args[0]));
        require(is_comparison, Fault::Needs("comparisons of integers"))?;
        total.add(terms, args[1], multiplier.into())?;
        total.add(terms, args[0], -i128::from(multiplier))?;
        let is_assumed_false = op == Op::AtMost && multiplier < 0;
        if is_assumed_false {
            total.increase(None, multiplier.into())?;
        }
        clause.push((atom, is_assumed_false));
    }
    let constant = total.0.remove(&None).unwrap_or(0);
    require(constant < 0 && total.0.values().all(|&coefficient| coefficient == 0), Fault::NoContradiction)?;
    Ok(clause)
}

/// With e(x) for the combination of the sums' bodies, the clause is: some x other than the points has e(x) < 0, or two
/// points are equal, or the values of e at the points add up to at most the combination of the sums. Sound because finite
/// sums are linear, so that combination is the sum of e: its values at the distinct points, and others that are not negative.
pub fn sums(terms: &mut Terms, sums: &[(Term, i64)], points: &[Vec<Term>]) -> Result<Clause> {
    let sorts = finite_sum(terms, sums.first().ok_or(Fault::Needs("a sum"))?.0)?;
    let mut bodies = Vec::new();
    let mut multiples = Vec::new();
    for &(sum, coefficient) in sums {
        require(finite_sum(terms, sum)? == sorts, Fault::Needs("sums over the same sorts"))?;
        bodies.push(terms.add(Op::Multiply(coefficient), terms.node(sum).args.clone())?);
        multiples.push(terms.add(Op::Multiply(coefficient), vec![sum])?);
    }
    let body = terms.add(Op::Add, bodies)?;
    let combined = terms.add(Op::Sum(sorts.clone()), vec![body])?;
    let x = fresh(terms, &[&points.concat()[..], &[combined]].concat(), &sorts)?;
    let mut clause = Clause::new();
    let mut cases = Vec::new();
    let mut shares = Vec::new();
    for (number, point) in points.iter().enumerate() {
        cases.push(terms.equal_tuples(&x, point)?);
        shares.push(terms.instantiate(combined, point)?);
        for later in &points[number + 1..] {
            clause.push((terms.equal_tuples(point, later)?, true));
        }
    }
    cases.push(is_not_negative(terms, combined, &x)?);
    let allowed = terms.or(cases)?;
    let of_points = terms.add(Op::Add, shares)?;
    let of_all = terms.add(Op::Add, multiples)?;
    clause.extend([(terms.forall(&x, allowed)?, false), (terms.at_most(of_points, of_all)?, true)]);
    Ok(clause)
}

/// Sound because, if `low` ≤ `high`, there are `high` − `low` integers x with `low` ≤ x < `high`.
pub fn interval(terms: &mut Terms, low: Term, high: Term) -> Result<Clause> {
    let is_ordered = terms.at_most(low, high)?;
    let x = fresh(terms, &[is_ordered], &[terms.sort(low)])?;
    let bounds = [terms.at_most(low, x[0])?, terms.less(x[0], high)?];
    let parts = vec![terms.and(bounds)?, terms.number(1)?, terms.number(0)?];
    let body = terms.add(Op::Ite, parts)?;
    let count = terms.quantify(Op::Sum, &x, body)?;
    let end = terms.add(Op::Add, vec![low, count])?;
    Ok(vec![(is_ordered, false), (terms.equal(end, high)?, true)])
}

/// With s and t for the bodies of the sums and r for that of `relation`, the clause denies one of three conditions, or has
/// `from` ≤ `to`. They are: each x with s(x) > 0 has a y with r(x, y) and s(x) ≤ t(y); no y has two such x; and no t(y) is
/// negative. Sound because each positive term of `from` then has a term of `to` to itself, which is at least as large.
pub fn injection(terms: &mut Terms, from: Term, to: Term, relation: Term) -> Result<Clause> {
    let from_sorts = finite_sum(terms, from)?;
    let to_sorts = finite_sum(terms, to)?;
    variables(terms, relation)?;
    let all = fresh(terms, &[from, to, relation], &[&from_sorts[..], &from_sorts, &to_sorts].concat())?;
    let (other, pair) = all.split_at(from_sorts.len());
    let (x, y) = pair.split_at(from_sorts.len());
    let related = terms.instantiate(relation, pair)?;
    let at_x = terms.instantiate(from, x)?;
    let at_y = terms.instantiate(to, y)?;
    let is_match = [related, terms.at_most(at_x, at_y)?];
    let is_match = terms.and(is_match)?;
    let zero = terms.number(0)?;
    let is_served = [terms.at_most(at_x, zero)?, terms.exists(y, is_match)?];
    let is_served = terms.or(is_served)?;
    let share = [terms.replace(related, x, other)?, related];
    let share = terms.and(share)?;
    let same = terms.equal_tuples(other, x)?;
    let is_apart = terms.implies(share, same)?;
    let is_gain = is_not_negative(terms, to, y)?;
    Ok(vec![
        (terms.forall(x, is_served)?, false),
        (terms.forall(&all, is_apart)?, false),
        (terms.forall(y, is_gain)?, false),
        (terms.at_most(from, to)?, true),
    ])
}

/// The sorts of a sum, if it has only finitely many terms that are not 0.
fn finite_sum(terms: &mut Terms, sum: Term) -> Result<Vec<Sort>> {
    let Op::Sum(sorts) = terms.node(sum).op.clone() else { return Err(Fault::Needs("a sum")) };
    check_finite_sum(terms, sum)?;
    Ok(sorts)
}

fn is_not_negative(terms: &mut Terms, sum: Term, at: &[Term]) -> Result<Term> {
    let zero = terms.number(0)?;
    let value = terms.instantiate(sum, at)?;
    Ok(terms.at_most(zero, value)?)
}

/// Variables that are in none of these terms.
fn fresh(terms: &mut Terms, used: &[Term], sorts: &[Sort]) -> Result<Vec<Term>> {
    let first = used.iter().map(|&term| terms.params_below(term)).max().unwrap_or(0);
    Ok(terms.params(first as usize, sorts)?)
}
