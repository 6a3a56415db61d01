//! Components that measure where the first element of a set is, whatever the rest of the set does.

use kernel::{Constructor, Result, Sort, Tense, Term, Terms};
use syntax::Rank;

use super::component_search::{ComponentSearch, Gap, Offer};
use super::predicates::trials;
use super::tree::{aggregate, bin, binders};
use crate::synthesis::vocabulary::{Order, OrderKind, ScopeId, ScopeLiteral};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::least_facts::least_fact;

/// A set whose first element moves only one way on the samples.
struct Frontier {
    member: ScopeLiteral,
    order: usize,
    /// Whether it moves towards the start of the order.
    advances: bool,
    /// Whether the set always has a least element, in an order that does not change.
    has_least: bool,
    /// Whether the set always has one member.
    alone: bool,
    reduces: usize,
}

/// The set is where a literal of at most this cost holds. One in a later sort must reduce clearly more.
pub fn frontier(search: &mut ComponentSearch, gap: &Gap, dearest: u32) -> Result<Option<Offer>> {
    let mut best = None;
    let mut gap = Gap { steps: gap.steps.clone(), ..*gap };
    for sorts in search.context.vocabulary.aggregated().to_vec().iter().filter(|sorts| sorts.len() == 1) {
        if let Some(offer) = in_sort(search, &gap, sorts, dearest)? {
            gap.floor = offer.to_beat();
            best = Some(offer);
        }
    }
    Ok(best)
}

fn in_sort(search: &mut ComponentSearch, gap: &Gap, sorts: &[Sort], dearest: u32) -> Result<Option<Offer>> {
    let id = search.context.vocabulary.scope(search.context.terms, sorts)?;
    let mut refuting = Vec::new();
    for frontier in frontiers(search.context, id, gap, dearest) {
        let first = search.context.first();
        let Context { terms, vocabulary, .. } = &mut *search.context;
        let scope = &vocabulary[id];
        let member = scope.formula(terms, frontier.member)?;
        let Order { formula: order, kind, .. } = scope.orders()[frontier.order];
        let (preceded, reached) = beyond(terms, first, sorts[0], member, order)?;
        let counted = if frontier.advances { terms.not(reached)? } else { reached };
        let mut forms = vec![aggregate(binders(0, sorts), None, bin(counted))];
        if frontier.advances && frontier.has_least {
            let constructor =
                Constructor::DomLin { tuple: binders(0, sorts), order, guard: member, hints: Vec::new() };
            let least = Rank::Node(constructor, vec![bin(terms.or([])?)]);
            // The prover can follow a lone member from one state to the next.
            forms.insert(usize::from(!frontier.alone), least);
        }
        let has_moving_anchor = kind == OrderKind::Anchored && terms.tense(order) != Tense::Rigid;
        let mut distances = None;
        if frontier.advances && has_moving_anchor {
            distances = Some(distances_to(terms, first, sorts[0], member, order)?);
        }
        for rank in distances.iter().cloned().chain(forms) {
            let changes = search.context.samples.changes(search.context.terms, &rank, &refuting);
            let survives = changes.iter().all(|change| change.conserved);
            if !survives || search.is_barred(&rank) || !search.reduces_any(&rank, &gap.steps) {
                continue;
            }
            if let Some(step) = search.grows(gap.earlier, &rank)? {
                refuting.push(step);
                continue;
            }
            if distances.as_ref() == Some(&rank) {
                return Ok(Some(search.offer(rank, gap)));
            }
            // What happens at the first element is likely to matter to the rest of the proof.
            let is_first = search.context.terms.not(preceded)?;
            let foremost = search.context.terms.and([member, is_first])?;
            let mut offer = search.offer(rank, gap);
            offer.atoms = Some((sorts.to_vec(), vec![foremost, preceded]));
            offer.fact = least_fact(search.context, sorts[0], order, member)?;
            return Ok(Some(offer));
        }
    }
    Ok(None)
}

/// For each member, the elements before it. While the set gains no member, this falls whenever the start of the order moves
/// on. It has no quantifier, and so is much easier to prove anything about than the way to the first member.
fn distances_to(terms: &mut Terms, first: usize, sort: Sort, member: Term, order: Term) -> Result<Rank> {
    let pair = terms.params(first, &[sort; 2])?;
    let later_is_member = terms.replace(member, &pair[..1], &pair[1..])?;
    let is_on_the_way = terms.and([later_is_member, order])?;
    Ok(aggregate(binders(0, &[sort; 2]), None, bin(is_on_the_way)))
}

/// That some member is below the variable; and that one is below it or is it.
fn beyond(terms: &mut Terms, first: usize, sort: Sort, member: Term, order: Term) -> Result<(Term, Term)> {
    let pair = terms.params(first, &[sort; 2])?;
    let x = pair[0];
    let y = pair[1];
    let parts = [terms.replace(order, &pair, &[y, x])?, terms.replace(member, &[x], &[y])?];
    let witness = terms.and(parts)?;
    let preceded = terms.exists(&[y], witness)?;
    Ok((preceded, terms.or([member, preceded])?))
}

/// Best first.
fn frontiers(context: &mut Context, id: ScopeId, gap: &Gap, dearest: u32) -> Vec<Frontier> {
    let scope = &mut context.vocabulary[id];
    let all = trials(scope, &context.samples, &gap.steps, true);
    let ends = all.iter().map(|trial| [trial.step.before, trial.step.after]);
    let order_rows: Vec<_> =
        ends.map(|ends| ends.map(|end| scope.order_row(&context.samples, end))).collect();
    let atoms = scope
        .atoms()
        .iter()
        .enumerate()
        .filter(|(_, atom)| atom.variables == 1 && !atom.rigid && atom.cost <= dearest);
    let mut frontiers = Vec::new();
    for member in atoms.flat_map(|(atom, _)| [true, false].map(|positive| ScopeLiteral { atom, positive })) {
        for (order, advances) in (0..scope.orders().len()).flat_map(|order| [(order, true), (order, false)]) {
            let mut frontier = Frontier { member, order, advances, has_least: true, alone: true, reduces: 0 };
            let fits = all.iter().zip(&order_rows).all(|(trial, [before, after])| {
                let members = [trial.before.mask(member), trial.after.mask(member)];
                let from = before.upwards(order, members[0]);
                let to = after.upwards(order, members[1]);
                frontier.has_least &= before == after && before.has_least(order, members[0]);
                frontier.alone &= members[0].is_power_of_two();
                frontier.reduces += usize::from(from != to && trial.wanted);
                from & to == if advances { from } else { to }
            });
            frontiers.extend((fits && frontier.reduces >= gap.floor).then_some(frontier));
        }
    }
    frontiers.sort_by_key(|frontier| std::cmp::Reverse(frontier.reduces));
    frontiers
}
