//! Components that measure how far an enum has got: one `lin` in place of a component for each value.

use kernel::{Constructor, Result, Term, Terms};
use syntax::Rank;

use super::component_search::{ComponentSearch, Gap, Offer};
use super::predicates::{Trial, trials};
use super::tree::{aggregate, bin, binders};
use crate::base::cap::AtMost;
use crate::base::tested;
use crate::base::tuning;
use crate::synthesis::samples::Query;
use crate::synthesis::vocabulary::{Row, Scope};

/// The stages of the property's own parameters come before those of all elements.
pub fn stages(search: &mut ComponentSearch, gap: &Gap) -> Result<Option<Offer>> {
    let is_long = |decl: &kernel::SymbolDecl| {
        decl.mutable && search.context.terms.values(decl.result).len() >= tuning().fewest_stages
    };
    if !search.context.terms.symbols().iter().any(is_long) {
        return Ok(None);
    }
    let first = search.context.first();
    let mut lists = search.context.vocabulary.aggregated().to_vec();
    lists.retain(|sorts| sorts.len() <= 1);
    for sorts in lists {
        let id = search.context.vocabulary.scope(search.context.terms, &sorts)?;
        for term in counters(search.context.terms, &search.context.vocabulary[id]) {
            let mut steps = gap.steps.clone();
            let mut conserved = None;
            let terms = &mut *search.context.terms;
            let stays = terms.prime(term).and_then(|next| terms.equal(term, next))?;
            let own = terms.params(first, &sorts)?;
            let moves = terms.not(stays)?;
            let moves = terms.exists(&own, moves)?;
            for _ in (0..).at_most(tuning().stage_refutations) {
                let context = &mut *search.context;
                let all = trials(&mut context.vocabulary[id], &context.samples, &steps, false);
                let Some(guards) = layers(context.terms, &context.vocabulary[id], term, &all)? else {
                    break;
                };
                let parts = vec![bin(context.terms.or([])?); guards.len()];
                let rank =
                    aggregate(binders(0, &sorts), None, Rank::Node(Constructor::Lin { guards }, parts));
                if search.is_barred(&rank) || search.offer(rank.clone(), gap).reduces < gap.floor {
                    break;
                }
                if conserved.as_ref() == Some(&rank) {
                    break;
                }
                if let Some(step) = search.grows(gap.earlier, &rank)? {
                    steps.push((step, false));
                    continue;
                }
                // Two values may be one stage only because no sample leads from one to the other.
                let ranks = [gap.earlier, std::slice::from_ref(conserved.insert(rank))].concat();
                let query = Query { unreduced: &ranks, ..Query::step(vec![moves]) };
                steps.extend(search.invariants.ask(search.context, &query)?.map(|step| (step, false)));
            }
            if let Some(rank) = conserved {
                return Ok(Some(search.offer(rank, gap)));
            }
        }
    }
    Ok(None)
}

/// The terms of long enums that the cheap atoms test, and that have all of the scope's variables.
fn counters(terms: &Terms, scope: &Scope) -> Vec<Term> {
    let dearest = tuning().stage_atom_cost;
    let atoms = scope
        .atoms()
        .iter()
        .filter(|atom| atom.cost <= dearest && atom.variables.count_ones() as usize == scope.sorts().len());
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
        let before = masks(&trial.before);
        let after = masks(&trial.after);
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
