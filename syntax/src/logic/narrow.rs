//! Splits a quantifier over many variables into small ones.
//!
//! A transition with n free choices is one existential over n variables, which takes 2ⁿ evaluations on a finite instance.
//! Parts that share no variable get a quantifier each (miniscoping). Where they do share one, a truth value is split
//! into its two cases (Shannon expansion), and any other variable is bound around just the parts that have it (bucket
//! elimination). Each is an equivalence.

use kernel::{Node, Op, Result, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::{Builder, SPARE};
use crate::walk::subterms;

/// A quantifier over at most this many variables is left as it is written.
const WIDEST: usize = 5;
/// One that is split gets parts with at most this many, if it can.
const FEW: usize = 2;

/// Whether the formula has no quantifier that is worth splitting.
pub fn is_narrow(terms: &Terms, formula: Term) -> bool {
    let is_wide = |part| matches!(&terms.node(part).op, Op::Forall(sorts) if sorts.len() > WIDEST);
    !subterms(terms, [formula]).into_iter().any(is_wide)
}

/// An equivalent of a closed formula. It is the formula itself if splitting takes too much work.
pub fn narrowed(terms: &mut Terms, formula: Term) -> Term {
    if is_narrow(terms, formula) {
        return formula;
    }
    let count = terms.count();
    match Builder::new(terms).narrow(formula, &mut FxHashMap::default()) {
        Ok(narrow) => narrow,
        Err(_) => {
            terms.truncate(count);
            formula
        }
    }
}

/// Conjuncts that are linked by shared variables.
struct Group {
    variables: Vec<Term>,
    parts: Vec<Term>,
}

/// The splitting of one existential.
struct Splitting<'b, 't> {
    builder: &'b mut Builder<'t>,
    done: FxHashMap<Term, Term>,
}

impl Builder<'_> {
    fn narrow(&mut self, term: Term, done: &mut FxHashMap<Term, Term>) -> Result<Term> {
        if let Some(&known) = done.get(&term) {
            return Ok(known);
        }
        let Node { op, mut args } = self.terms.node(term).clone();
        let result = if let Op::Sum(_) = op {
            term
        } else if let Op::Forall(sorts) = &op {
            let first = (self.terms.params_below(term) as usize).max(2 * SPARE);
            let variables = self.terms.params(first, sorts)?;
            let body = self.terms.instantiate(term, &variables)?;
            self.spend_on(body, |terms, part| terms.params_below(part) > 0)?;
            let body = self.narrow(body, done)?;
            if variables.len() > WIDEST {
                let fails = self.not(body)?;
                let some =
                    Splitting { builder: self, done: FxHashMap::default() }.exists(&variables, fails)?;
                self.not(some)?
            } else {
                self.terms.forall(&variables, body)?
            }
        } else {
            for arg in &mut args {
                *arg = self.narrow(*arg, done)?;
            }
            self.terms.add(op, args)?
        };
        done.insert(term, result);
        Ok(result)
    }
}

impl Splitting<'_, '_> {
    fn exists(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        if let Some(&known) = self.done.get(&body) {
            return Ok(known);
        }
        let variables = self.builder.used(variables, body)?;
        let result = if variables.is_empty() {
            body
        } else if variables.len() <= FEW {
            self.builder.terms.exists(&variables, body)?
        } else if let Some(cases) = self.builder.disjuncts(body)? {
            let each =
                cases.into_iter().map(|case| self.exists(&variables, case)).collect::<Result<Vec<_>>>()?;
            self.builder.or(each)?
        } else {
            self.conjunction(&variables, body)?
        };
        self.done.insert(body, result);
        Ok(result)
    }

    fn conjunction(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        let groups = self.groups(variables, body)?;
        if let [only] = &groups[..] {
            let unrolled = self.unrolled(&only.parts)?;
            if self.groups(variables, unrolled)?.len() > 1 {
                return self.exists(variables, unrolled);
            }
            let mut truths = variables.to_vec();
            truths.retain(|&variable| self.builder.terms.sort(variable) == Sort::BOOL);
            return match truths[..] {
                [] => self.by_bucket(variables, &only.parts),
                _ => self.by_cases(variables, &truths, body),
            };
        }
        let mut each = Vec::new();
        for Group { parts, .. } in groups {
            let group = self.builder.and(parts)?;
            each.push(self.exists(variables, group)?);
        }
        self.builder.and(each)
    }

    /// The conjunction, with a universal part over an enum written out for each value. Choices about different cells of one
    /// symbol then come apart.
    fn unrolled(&mut self, parts: &[Term]) -> Result<Term> {
        let builder = &mut *self.builder;
        let mut written_out = Vec::new();
        let mut pending = parts.to_vec();
        while let Some(part) = pending.pop() {
            let Op::Forall(sorts) = builder.terms.node(part).op.clone() else {
                written_out.push(part);
                continue;
            };
            let Some(place) = sorts.iter().position(|&sort| !builder.terms.values(sort).is_empty()) else {
                written_out.push(part);
                continue;
            };
            let first = (builder.terms.params_below(part) as usize).max(2 * SPARE);
            let mut others = builder.terms.params(first, &sorts)?;
            let body = builder.terms.instantiate(part, &others)?;
            let variable = others.remove(place);
            for index in 0..builder.terms.values(sorts[place]).len() as u32 {
                let value = builder.terms.add(Op::Value(sorts[place], index), Vec::new())?;
                let case = builder.put(body, &[variable], &[value])?;
                pending.push(builder.forall(&others, case)?);
            }
        }
        builder.and(written_out.into_iter().rev())
    }

    fn groups(&mut self, variables: &[Term], body: Term) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        let mut pending = vec![body];
        while let Some(part) = pending.pop() {
            if let Some(parts) = self.builder.conjuncts(part)? {
                pending.extend(parts.into_iter().rev());
                continue;
            }
            self.builder.spend(groups.len())?;
            let mut joined = Group { variables: self.builder.used(variables, part)?, parts: Vec::new() };
            let own = joined.variables.clone();
            for linked in groups.extract_if(.., |group| group.variables.iter().any(|one| own.contains(one))) {
                joined.variables.extend(linked.variables.into_iter().filter(|other| !own.contains(other)));
                joined.parts.extend(linked.parts);
            }
            joined.parts.push(part);
            groups.push(joined);
        }
        Ok(groups)
    }

    /// The first choice decides most in a chain of `else if`, and the last among assignments that overwrite each other.
    fn by_cases(&mut self, variables: &[Term], truths: &[Term], body: Term) -> Result<Term> {
        let (left_by_first, by_first) = self.cases(variables, truths[0], body)?;
        let (left_by_last, by_last) = self.cases(variables, truths[truths.len() - 1], body)?;
        let cases = if left_by_first <= left_by_last { by_first } else { by_last };
        let each = cases.into_iter().map(|case| self.exists(variables, case)).collect::<Result<Vec<_>>>()?;
        self.builder.or(each)
    }

    /// The body at both values of a variable, after the number of variables that are left in the largest group of each.
    fn cases(&mut self, variables: &[Term], truth: Term, body: Term) -> Result<(usize, Vec<Term>)> {
        let mut left = 0;
        let mut cases = Vec::new();
        for value in [true, false] {
            let value = self.builder.truth(value)?;
            let case = self.builder.put(body, &[truth], &[value])?;
            left +=
                self.groups(variables, case)?.iter().map(|group| group.variables.len()).max().unwrap_or(0);
            cases.push(case);
        }
        Ok((left, cases))
    }

    /// Binds the variables in turn, each around the parts that have it.
    fn by_bucket(&mut self, variables: &[Term], parts: &[Term]) -> Result<Term> {
        let mut parts = parts.to_vec();
        for &variable in variables.iter().rev() {
            let mut bucket = Vec::new();
            for part in std::mem::take(&mut parts) {
                if self.builder.used(&[variable], part)?.is_empty() {
                    parts.push(part);
                } else {
                    bucket.push(part);
                }
            }
            let bucket = self.builder.and(bucket)?;
            parts.push(self.builder.terms.exists(&[variable], bucket)?);
        }
        self.builder.and(parts)
    }
}
