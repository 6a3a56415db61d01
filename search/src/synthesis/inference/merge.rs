//! Writes lemmas that differ only in the value of an enum as one.

use kernel::{Op, Result, Term, Terms};

use crate::base::tested;

/// A lemma as [`super::cube::Cube::forbidden`] writes it.
struct LemmaShape {
    quantifier: Option<Op>,
    conditions: Vec<Term>,
    /// `None` if it says that the conditions never hold together.
    conclusion: Option<Term>,
}

impl LemmaShape {
    fn of(terms: &Terms, formula: Term) -> LemmaShape {
        let quantifier = Some(terms.node(formula).op.clone()).filter(|op| matches!(op, Op::Forall(_)));
        let body = if quantifier.is_some() { terms.node(formula).args[0] } else { formula };
        let negated =
            |term: Term| Some(terms.node(term)).filter(|node| node.op == Op::Not).map(|node| node.args[0]);
        let (condition, conclusion) = match (&terms.node(body).op, &terms.node(body).args[..]) {
            (Op::Or, &[unless, then]) => (negated(unless), Some(then)),
            _ => (negated(body), None),
        };
        let conditions = condition.map_or(Vec::new(), |all| {
            if terms.node(all).op == Op::And { terms.node(all).args.clone() } else { vec![all] }
        });
        LemmaShape { quantifier, conditions, conclusion }
    }

    /// The lemma that says what both do, if they differ in one test.
    fn joined(&self, other: &LemmaShape, terms: &mut Terms) -> Result<Option<Term>> {
        let own = &self.conditions;
        let others = &other.conditions;
        let places: Vec<usize> = (0..own.len()).filter(|&place| !others.contains(&own[place])).collect();
        let extra: Vec<Term> = others.iter().copied().filter(|condition| !own.contains(condition)).collect();
        let (&[place], &[extra], true) = (
            &places[..],
            &extra[..],
            (&self.quantifier, self.conclusion) == (&other.quantifier, other.conclusion),
        ) else {
            return Ok(None);
        };
        let cases = |test: Term| {
            if terms.node(test).op == Op::Or { terms.node(test).args.clone() } else { vec![test] }
        };
        let mut cases = [cases(own[place]), cases(extra)].concat();
        if !cases
            .iter()
            .all(|&case| tested(terms, case).is_some_and(|term| tested(terms, cases[0]) == Some(term)))
        {
            return Ok(None);
        }
        cases.sort_by_key(|&case| {
            terms.node(case).args.iter().find_map(|&side| {
                if let Op::Value(_, value) = terms.node(side).op { Some(value) } else { None }
            })
        });
        cases.dedup();
        let mut conditions = own.clone();
        conditions[place] = terms.or(cases)?;
        let condition = terms.and(conditions)?;
        let body = match self.conclusion {
            Some(conclusion) => terms.implies(condition, conclusion)?,
            None => terms.not(condition)?,
        };
        self.quantifier.clone().map_or(Ok(body), |all| terms.add(all, vec![body])).map(Some)
    }
}

/// Formulas whose conjunction is that of these, each with the number of the first one that it stands for.
pub fn merged(terms: &mut Terms, formulas: impl IntoIterator<Item = Term>) -> Result<Vec<(usize, Term)>> {
    Ok(merged_groups(terms, formulas)?.into_iter().map(|(numbers, formula)| (numbers[0], formula)).collect())
}

/// The same, with the numbers of all that each stands for.
pub fn merged_groups(
    terms: &mut Terms,
    formulas: impl IntoIterator<Item = Term>,
) -> Result<Vec<(Vec<usize>, Term)>> {
    let mut all: Vec<(Vec<usize>, Term)> = (0..).map(|number| vec![number]).zip(formulas).collect();
    loop {
        let count = all.len();
        let mut fewer = Vec::<(Vec<usize>, Term)>::new();
        'formulas: for (numbers, formula) in all {
            for (known, earlier) in &mut fewer {
                if let Some(both) =
                    LemmaShape::of(terms, *earlier).joined(&LemmaShape::of(terms, formula), terms)?
                {
                    *earlier = both;
                    known.extend(numbers);
                    continue 'formulas;
                }
            }
            fewer.push((numbers, formula));
        }
        if fewer.len() == count {
            return Ok(fewer);
        }
        all = fewer;
    }
}

#[cfg(test)]
mod tests {
    use super::merged;

    #[test]
    fn only_lemmas_that_differ_in_one_test_of_one_term_are_merged() {
        let mut model = syntax::parse(
            "sort s  enum e { a, b, c }  mutable pc(s): e, other(s): e, on(s), off(s)  transition t() = true
            safety forall x: s. pc(x) = c & on(x) -> off(x)
            safety forall x: s. other(x) = b & on(x) -> off(x)
            safety forall x: s. !(pc(x) = b & on(x))
            safety forall x: s. pc(x) = a & on(x) -> off(x)
            safety forall x: s. pc(x) = b & off(x) -> off(x)
            safety forall x: s. (pc(x) = a | pc(x) = c) & on(x) -> off(x)",
        )
        .unwrap();
        let all: Vec<_> = model.statement.safety.iter().map(|claim| claim.term).collect();
        let expected = [(0, all[5]), (1, all[1]), (2, all[2]), (4, all[4])];
        assert_eq!(merged(&mut model.terms, all[..5].to_vec()).unwrap(), expected);
    }
}
