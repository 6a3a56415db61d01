//! The rules that give a clause from closed terms alone. Each clause but Skolem's is true in every
//! structure in which enums have exactly their values.
//!
//! They are public so that a producer of evidence can know each step's clause.

use kernel::{Node, Op, Sort, Term, Terms};

use crate::error::{Fault, Result, require};

/// Formulas with their signs: `(φ, false)` is ¬φ.
pub type Clause = Vec<(Term, bool)>;

/// Sound by the truth table of the operator. With t for the term, the cases are:
/// - and: i gives ¬t ∨ aᵢ, and the number of arguments gives t ∨ ¬a₀ ∨ …; or: the dual;
/// - a ↔ b: one clause for each of the four values of a and b;
/// - if c then a else b: 0 gives ¬c ∨ t = a, and 1 gives c ∨ t = b.
///
/// Of integers, a = b has the one case t ∨ ¬(a ≤ b) ∨ ¬(b ≤ a), since their order is antisymmetric. A quotient a / k is
/// rounded down, so 0 gives k·t ≤ a, and 1 gives a < k·t + k.
pub fn define(terms: &mut Terms, term: Term, case: usize) -> Result<Clause> {
    let Node { op, args } = terms.node(term);
    match (op, &args[..]) {
        (Op::And | Op::Or, _) if case <= args.len() => {
            let and = *op == Op::And;
            Ok(match args.get(case) {
                Some(&arg) => vec![(term, !and), (arg, and)],
                None => [(term, and)].into_iter().chain(args.iter().map(|&arg| (arg, !and))).collect(),
            })
        }
        (Op::Eq, &[left, right]) if case < 4 && terms.sort(left) == Sort::BOOL => {
            let left_holds = case >= 2;
            let right_holds = case % 2 == 1;
            Ok(vec![(term, left_holds == right_holds), (left, !left_holds), (right, !right_holds)])
        }
        (Op::Ite, &[condition, then, otherwise]) if case < 2 => {
            let branch = if case == 0 { then } else { otherwise };
            Ok(vec![(condition, case != 0), (terms.equal(term, branch)?, true)])
        }
        (Op::Eq, &[left, right]) if case == 0 && terms.int() == Some(terms.sort(left)) => {
            Ok(vec![(term, true), (terms.at_most(left, right)?, false), (terms.at_most(right, left)?, false)])
        }
        (&Op::Divide(divisor), &[dividend]) if case < 2 => {
            let mut multiple = terms.add(Op::Multiply(divisor), vec![term])?;
            if case == 1 {
                let parts = vec![multiple, terms.number(divisor)?];
                multiple = terms.add(Op::Add, parts)?;
            }
            Ok(vec![(terms.at_most(multiple, dividend)?, case == 0)])
        }
        _ => Err(Fault::Needs("a connective or an if-then-else, and one of its cases")),
    }
}

/// Sound because what holds of all elements holds of these. The kernel checks their sorts.
pub fn instance(terms: &mut Terms, universal: Term, args: &[Term]) -> Result<Clause> {
    variables(terms, universal)?;
    Ok(vec![(universal, false), (terms.instantiate(universal, args)?, true)])
}

/// Sound because the constants, numbered from `first`, occur neither in the universal nor below
/// `unused`, where those of the premise and of earlier Skolem steps lie. So a model of the premise
/// and those steps stays one when the constants are made a counterexample, if there is any.
pub fn skolem(terms: &mut Terms, universal: Term, first: u32, unused: &mut u32) -> Result<Clause> {
    let sorts = variables(terms, universal)?.to_vec();
    require(first >= terms.params_below(universal).max(*unused), Fault::NotFresh(first))?;
    let constants = terms.params(first as usize, &sorts)?;
    *unused = first + sorts.len() as u32;
    Ok(vec![(universal, true), (terms.instantiate(universal, &constants)?, false)])
}

pub(crate) fn variables(terms: &Terms, universal: Term) -> Result<&[Sort]> {
    match &terms.node(universal).op {
        Op::Forall(sorts) => Ok(sorts),
        _ => Err(Fault::Needs("a universal formula")),
    }
}

/// Sound because equality is reflexive and transitive.
pub fn chain(terms: &mut Terms, path: &[Term]) -> Result<Clause> {
    let (Some(&first), Some(&last)) = (path.first(), path.last()) else {
        return Err(Fault::Needs("a path of at least one term"));
    };
    let mut clause = Clause::new();
    for pair in path.windows(2) {
        clause.push((terms.equal(pair[0], pair[1])?, false));
    }
    clause.push((terms.equal(first, last)?, true));
    Ok(clause)
}

/// Sound because a symbol, in one state, is a function. For a relation the conclusion is that
/// `left` implies `right`.
pub fn congruence(terms: &mut Terms, left: Term, right: Term) -> Result<Clause> {
    let from = terms.node(left).clone();
    let to = terms.node(right).clone();
    let same_symbol = from.op == to.op && matches!(from.op, Op::Now(_) | Op::Next(_));
    require(same_symbol, Fault::Needs("two applications of one symbol in one state"))?;
    terms.spend(from.args.len())?;
    let mut clause = Clause::new();
    for (from, to) in from.args.into_iter().zip(to.args).filter(|(from, to)| from != to) {
        clause.push((terms.equal(from, to)?, false));
    }
    if terms.sort(left) == Sort::BOOL {
        clause.extend([(left, false), (right, true)]);
    } else {
        clause.push((terms.equal(left, right)?, true));
    }
    Ok(clause)
}

/// Sound because an enum has no other elements than its values.
pub fn exhaust(terms: &mut Terms, term: Term) -> Result<Clause> {
    let sort = terms.sort(term);
    let values = terms.values(sort).len() as u32;
    require(values > 0, Fault::Needs("a term of an enum sort"))?;
    let mut clause = Clause::new();
    for index in 0..values {
        let value = terms.add(Op::Value(sort, index), Vec::new())?;
        clause.push((terms.equal(term, value)?, true));
    }
    Ok(clause)
}

/// Sound because the values of an enum are distinct, and one value is one term.
pub fn distinct(terms: &mut Terms, left: Term, right: Term) -> Result<Clause> {
    let is_value = |term| matches!(terms.node(term).op, Op::Value(..));
    require(is_value(left) && is_value(right) && left != right, Fault::Needs("two different enum values"))?;
    Ok(vec![(terms.equal(left, right)?, false)])
}
