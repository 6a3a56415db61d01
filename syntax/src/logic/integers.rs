//! The terms that stand for `-`, `%`, `min` and `max`, and for an integer as a rank.

use kernel::{Constructor, Error, Node, Op, Result, Term, Terms};

/// The value of a term that is made of numerals alone.
pub fn constant(terms: &mut Terms, term: Term) -> Result<Option<i64>> {
    terms.spend(1)?;
    let Node { op, args } = terms.node(term).clone();
    if !matches!(op, Op::Number(_) | Op::Add | Op::Multiply(_) | Op::Divide(_)) {
        return Ok(None);
    }
    let mut total: i64 = 0;
    for arg in args {
        let Some(value) = constant(terms, arg)? else { return Ok(None) };
        total = total.checked_add(value).ok_or(Error::Overflow)?;
    }
    Ok(Some(match op {
        Op::Number(number) => number,
        Op::Multiply(factor) => total.checked_mul(factor).ok_or(Error::Overflow)?,
        Op::Divide(divisor) => total.div_euclid(divisor),
        _ => total,
    }))
}

/// A numeral or a factor changes its sign.
pub fn negated(terms: &mut Terms, term: Term) -> Result<Term> {
    let Node { op, args } = terms.node(term).clone();
    let opposite = |number: i64| number.checked_neg().ok_or(Error::Overflow);
    match op {
        Op::Number(number) => terms.number(opposite(number)?),
        Op::Multiply(factor) => terms.add(Op::Multiply(opposite(factor)?), args),
        _ => terms.add(Op::Multiply(-1), vec![term]),
    }
}

/// The divisor is positive.
pub fn remainder(terms: &mut Terms, dividend: Term, divisor: i64) -> Result<Term> {
    let quotient = terms.add(Op::Divide(divisor), vec![dividend])?;
    let taken = terms.add(Op::Multiply(-divisor), vec![quotient])?;
    terms.add(Op::Add, vec![dividend, taken])
}

/// The lesser or the greater of two terms, given the formula for `left` ≤ `right`.
pub fn extremum(terms: &mut Terms, is_at_most: Term, [left, right]: [Term; 2], is_max: bool) -> Result<Term> {
    terms.add(Op::Ite, if is_max { vec![is_at_most, right, left] } else { vec![is_at_most, left, right] })
}

/// The position of max(`term`, 0) among the natural numbers, for a property with so many `params`.
pub fn integer_rank(terms: &mut Terms, params: usize, term: Term) -> Result<Constructor> {
    let zero = terms.number(0)?;
    let is_at_most = terms.at_most(term, zero)?;
    let clamped = extremum(terms, is_at_most, [term, zero], true)?;
    Ok(Constructor::Pos { terms: vec![clamped], order: order_above(terms, params, zero)? })
}

/// `<` on the integers from `bound` up, which is well-founded. The bound has only the first `params`.
pub fn order_above(terms: &mut Terms, params: usize, bound: Term) -> Result<Term> {
    let pair = terms.params(params, &[terms.sort(bound); 2])?;
    let conjuncts = [terms.less(pair[0], pair[1])?, terms.at_most(bound, pair[0])?];
    terms.and(conjuncts)
}

/// `>` on the integers from `bound` down.
pub fn order_below(terms: &mut Terms, params: usize, bound: Term) -> Result<Term> {
    let pair = terms.params(params, &[terms.sort(bound); 2])?;
    let conjuncts = [terms.less(pair[1], pair[0])?, terms.at_most(pair[0], bound)?];
    terms.and(conjuncts)
}

/// The term that an [`integer_rank`] was made from.
pub fn ranked_integer(terms: &Terms, constructor: &Constructor) -> Option<Term> {
    let Constructor::Pos { terms: tuple, order } = constructor else { return None };
    let parts = |term: Term| (&terms.node(term).op, &terms.node(term).args[..]);
    let (Op::Ite, &[test, zero, term]) = parts(*tuple.first().filter(|_| tuple.len() == 1)?) else {
        return None;
    };
    let (Op::And, &[falls, stays]) = parts(*order) else { return None };
    let (falls, stays) = (terms.comparison(falls)?, terms.comparison(stays)?);
    let index = |term| if let Op::Param(index, _) = terms.node(term).op { Some(index) } else { None };
    let is_max = *parts(zero).0 == Op::Number(0) && parts(test) == (&Op::AtMost, &[term, zero][..]);
    let is_less = falls.is_strict && index(falls.low)? + 1 == index(falls.high)?;
    (is_max && is_less && !stays.is_strict && (stays.low, stays.high) == (zero, falls.low)).then_some(term)
}
