//! Writes a table of a function as an ordered decision diagram: nested if-then-elses, which the table of terms shares.

use std::hash::BuildHasher;

use kernel::{Op, Result, Sort, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::work;
use crate::prover::cases::elements;

/// A longer chain of tests on one variable is cut in halves, since the depth of a term is limited.
const LONGEST_CHAIN: usize = 12;

/// The values of the variables, and the function's value there.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub values: &'a [u32],
    pub result: Term,
}

/// Outside the rows the function is `otherwise`. If that is `None`, it is whatever makes the diagram small.
pub(super) fn diagram(
    terms: &mut Terms,
    variables: &[Term],
    rows: &mut [Row],
    otherwise: Option<Term>,
) -> Result<Term> {
    let tested =
        if otherwise.is_some() { (0..variables.len()).collect() } else { needed(variables.len(), rows) };
    work::spend((rows.len() * (1 + tested.len())) as u64);
    if rows.is_empty() {
        return otherwise.map_or_else(|| terms.or([]), Ok);
    }
    Builder { terms, variables, otherwise }.node(&tested, rows)
}

/// Variables that determine the result. A hash stands for a row's values, and a collision can only keep a variable.
fn needed(variables: usize, rows: &[Row]) -> Vec<usize> {
    let share = |row: &Row, variable: usize| {
        let hash = FxBuildHasher.hash_one((variable, row.values[variable] + 1));
        (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
    };
    let whole = |row| (0..variables).fold(0, |hash, variable| hash ^ share(row, variable));
    let mut hashes: Vec<u64> = rows.iter().map(whole).collect();
    let mut needed = Vec::new();
    let mut results = FxHashMap::default();
    for variable in (0..variables).rev() {
        results.clear();
        let mut agrees = |(row, hash): (&Row, &u64)| {
            *results.entry(hash ^ share(row, variable)).or_insert(row.result) == row.result
        };
        if rows.iter().zip(&hashes).all(&mut agrees) {
            hashes.iter_mut().zip(rows).for_each(|(hash, row)| *hash ^= share(row, variable));
        } else {
            needed.push(variable);
        }
    }
    work::spend((rows.len() * variables / 4) as u64);
    needed.reverse();
    needed
}

struct Builder<'a> {
    terms: &'a mut Terms,
    variables: &'a [Term],
    otherwise: Option<Term>,
}

impl Builder<'_> {
    fn node(&mut self, tested: &[usize], rows: &mut [Row]) -> Result<Term> {
        let first = rows[0].result;
        let is_constant = self.otherwise.is_none() && rows.iter().all(|row| row.result == first);
        let (Some((&variable, later)), false) = (tested.split_first(), is_constant) else { return Ok(first) };
        let term = self.variables[variable];
        let elements = elements(self.terms, self.terms.sort(term))?;
        let mut children = vec![self.otherwise; elements.len()];
        rows.sort_by_key(|row| row.values[variable]);
        for group in rows.chunk_by_mut(|one, other| one.values[variable] == other.values[variable]) {
            children[group[0].values[variable] as usize] = Some(self.node(later, group)?);
        }

        let mut counts: FxHashMap<Term, usize> = FxHashMap::default();
        children.iter().flatten().for_each(|&child| *counts.entry(child).or_default() += 1);
        let commonest =
            counts.into_iter().max_by_key(|&(child, count)| (count, child)).map_or(first, |(child, _)| child);
        let mut arms = Vec::new();
        for (value, (child, &element)) in children.into_iter().zip(&elements).enumerate() {
            let Some(child) = child.filter(|&child| child != commonest) else { continue };
            let test = match self.terms.sort(term) {
                Sort::BOOL if value == 1 => term,
                Sort::BOOL => self.terms.not(term)?,
                _ => self.terms.equal(term, element)?,
            };
            arms.push((test, child));
        }
        self.chain(&arms, commonest)
    }

    fn chain(&mut self, arms: &[(Term, Term)], otherwise: Term) -> Result<Term> {
        if arms.len() > LONGEST_CHAIN {
            let (low, high) = arms.split_at(arms.len() / 2);
            let is_low = self.terms.or(low.iter().map(|&(test, _)| test))?;
            let parts = vec![is_low, self.chain(low, otherwise)?, self.chain(high, otherwise)?];
            return self.terms.add(Op::Ite, parts);
        }
        arms.iter()
            .try_rfold(otherwise, |rest, &(test, child)| self.terms.add(Op::Ite, vec![test, child, rest]))
    }
}
