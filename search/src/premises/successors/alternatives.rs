//! Splits a transition at its outermost choices.

use kernel::{Op, Result, Statement, Tense, Term, Terms};

use crate::finite::sorts_of;

const MOST_ALTERNATIVES: usize = 16;

#[derive(Clone)]
pub(super) struct Alternative {
    /// The transition's parameters, and then the variables of its outer existentials.
    pub scope: Vec<Term>,
    pub conjuncts: Vec<Term>,
}

/// The disjuncts of a formula that is a disjunction, however it is written.
pub(super) fn disjuncts(terms: &mut Terms, formula: Term) -> Result<Option<Vec<Term>>> {
    let negation = terms.not(formula)?;
    match (&terms.node(formula).op, terms.node(negation).clone()) {
        (Op::Or, _) => Ok(Some(terms.node(formula).args.clone())),
        (_, kernel::Node { op: Op::And, args }) => {
            args.into_iter().map(|part| terms.not(part)).collect::<Result<_>>().map(Some)
        }
        _ => Ok(None),
    }
}

pub(super) fn conjuncts(terms: &mut Terms, formula: Term) -> Result<Option<Vec<Term>>> {
    let negation = terms.not(formula)?;
    disjuncts(terms, negation)?
        .map(|parts| parts.into_iter().map(|part| terms.not(part)).collect())
        .transpose()
}

pub(super) fn of(terms: &mut Terms, statement: &Statement, transition: u32) -> Result<Vec<Alternative>> {
    let transition = &statement.transitions[transition as usize];
    let scope = terms.params(0, &sorts_of(&transition.params))?;
    let body = kernel::read_in_step(terms, statement, transition, transition.body)?;
    let (mut open, mut done) = (vec![(Alternative { scope, conjuncts: Vec::new() }, vec![body])], Vec::new());
    while let Some((mut alternative, mut pending)) = open.pop() {
        while let Some(formula) = pending.pop() {
            let negation = terms.not(formula)?;
            let cases = disjuncts(terms, formula)?.unwrap_or_default();
            let stepping = cases.iter().filter(|&&case| terms.tense(case) == Tense::Step).count();
            if terms.tense(formula) < Tense::Step {
                alternative.conjuncts.push(formula);
            } else if let Some(parts) = conjuncts(terms, formula)? {
                pending.extend(parts.into_iter().rev());
            } else if let Op::Forall(sorts) = terms.node(negation).op.clone() {
                let chosen = terms.params(alternative.scope.len(), &sorts)?;
                let fails = terms.instantiate(negation, &chosen)?;
                pending.push(terms.not(fails)?);
                alternative.scope.extend(chosen);
            } else if stepping > 1 && done.len() + open.len() + cases.len() <= MOST_ALTERNATIVES {
                open.extend(
                    cases[1..]
                        .iter()
                        .rev()
                        .map(|&case| (alternative.clone(), [&pending[..], &[case]].concat())),
                );
                pending.push(cases[0]);
            } else {
                alternative.conjuncts.push(formula);
            }
        }
        done.push(alternative);
    }
    Ok(done)
}
