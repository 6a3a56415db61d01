//! Components that measure how far an enum has got: one `lin` in place of a component for each value.

use kernel::{Constructor, Result, Term, Terms};
use syntax::Rank;

use super::predicates::{Trial, trials};
use super::pursuit::{Gap, Offer, Pursuit};
use super::tree::{aggregate, bin, binders};
use crate::base::cap::AtMost;
use crate::base::tested;
use crate::base::tuning;
use crate::synthesis::samples::{Pool, Query};
use crate::synthesis::vocabulary::{Row, Scope};

/// The stages of the property's own parameters come before those of all elements.
pub fn stages(pursuit: &mut Pursuit, gap: &Gap) -> Result<Option<Offer>> {
    let is_long = |decl: &kernel::SymbolDecl| {
        decl.mutable && pursuit.materials.terms.values(decl.result).len() >= tuning().fewest_stages
    };
    if !pursuit.materials.terms.symbols().iter().any(is_long) {
        return Ok(None);
    }
    let first = pursuit.materials.first();
    let mut lists = pursuit.materials.vocabulary.aggregated().to_vec();
    lists.retain(|sorts| sorts.len() <= 1);
    for sorts in lists {
        let id = pursuit.materials.vocabulary.scope(pursuit.materials.terms, &sorts)?;
        for term in counters(pursuit.materials.terms, &pursuit.materials.vocabulary[id]) {
            let (mut steps, mut conserved) = (gap.steps.clone(), None);
            let terms = &mut *pursuit.materials.terms;
            let stays = terms.prime(term).and_then(|next| terms.equal(term, next))?;
            let (own, moves) = (terms.params(first, &sorts)?, terms.not(stays)?);
            let moves = terms.exists(&own, moves)?;
            for _ in (0..).at_most(tuning().stage_refutations) {
                let materials = &mut *pursuit.materials;
                let all = trials(&mut materials.vocabulary[id], &materials.samples, &steps, false);
                let Some(guards) = layers(materials.terms, &materials.vocabulary[id], term, &all)? else {
                    break;
                };
                let parts = vec![bin(materials.terms.or([])?); guards.len()];
                let rank =
                    aggregate(binders(0, &sorts), None, Rank::Node(Constructor::Lin { guards }, parts));
                if pursuit.is_barred(&rank) || pursuit.offer(rank.clone(), gap).reduces < gap.floor {
                    break;
                }
                if conserved.as_ref() == Some(&rank) {
                    break;
                }
                if let Some(step) = pursuit.grows(gap.earlier, &rank)? {
                    steps.push((step, false));
                    continue;
                }
                // Two values may be one stage only because no sample leads from one to the other.
                let ranks = [gap.earlier, std::slice::from_ref(conserved.insert(rank))].concat();
                let query = Query { unreduced: &ranks, ..Query::step(vec![moves]) };
                steps.extend(
                    pursuit
                        .invariants
                        .ask(pursuit.materials, Pool::Waiting, &query)
                        .map(|step| (step, false)),
                );
            }
            if let Some(rank) = conserved {
                return Ok(Some(pursuit.offer(rank, gap)));
            }
        }
    }
    Ok(None)
}

/// The terms of long enums that the cheap atoms test, and that have all of the scope's variables.
fn counters(terms: &Terms, scope: &Scope) -> Vec<Term> {
    let atoms = scope
        .atoms()
        .iter()
        .filter(|atom| atom.cost <= 3 && atom.variables.count_ones() as usize == scope.sorts().len());
    let mut found = Vec::new();
    for term in atoms.filter_map(|atom| tested(terms, atom.formula)) {
        found.extend(
            (terms.values(terms.sort(term)).len() >= tuning().fewest_stages && !found.contains(&term))
                .then_some(term),
        );
    }
    found
}

/// The guards of the stages, last first. Values between which the trials go back and forth are one stage.
fn layers(terms: &mut Terms, scope: &Scope, term: Term, trials: &[Trial]) -> Result<Option<Vec<Term>>> {
    let tests: Vec<usize> = (0..scope.atoms().len())
        .filter(|&atom| tested(terms, scope.atoms()[atom].formula) == Some(term))
        .collect();
    // The values that have no atom count as one more.
    let count = tests.len() + 1;
    let masks = |row: &Row| {
        let own = tests.iter().map(|&atom| row.masks[atom]);
        Vec::from_iter(own.clone().chain([own.fold(row.all, |rest, mask| rest & !mask)]))
    };
    let mut leads = vec![vec![false; count]; count];
    for trial in trials {
        let (before, after) = (masks(&trial.before), masks(&trial.after));
        for from in (0..count).filter(|&from| before[from] != 0) {
            (0..count).for_each(|to| leads[from][to] |= before[from] & after[to] != 0);
        }
    }
    for (via, from, to) in
        (0..count.pow(3)).map(|number| (number / count / count, number / count % count, number % count))
    {
        leads[from][to] |= leads[from][via] && leads[via][to];
    }
    let heights: Vec<usize> =
        (0..count).map(|from| (0..count).filter(|&to| leads[from][to] && !leads[to][from]).count()).collect();
    let mut levels = heights.clone();
    levels.sort_unstable();
    levels.dedup();
    if levels.len() < tuning().fewest_stages {
        return Ok(None);
    }
    let formulas: Vec<Term> = tests.iter().map(|&atom| scope.atoms()[atom].formula).collect();
    let some = terms.or(formulas.clone())?;
    let others = (tests.len() < terms.values(terms.sort(term)).len()).then(|| terms.not(some)).transpose()?;
    let cases: Vec<(Term, usize)> = formulas.into_iter().chain(others).zip(heights).collect();
    let guard = |level| terms.or(cases.iter().filter(|case| case.1 == level).map(|case| case.0));
    levels.into_iter().map(guard).collect::<Result<_>>().map(Some)
}
