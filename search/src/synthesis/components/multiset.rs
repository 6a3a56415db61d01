//! Components that order the values of an array and of a register together, as one multiset.
//!
//! A work list often has an item in hand, which is replaced by smaller ones, or spawns them while a counter falls. Neither
//! the list nor the item gives a component alone. Together they fall in the multiset order (Dershowitz and Manna, CACM
//! 1979): for each value, the larger ones dominant, what the list has of it and what the register has.

use kernel::{Constructor, Op, Result, Sort, Symbol, Term};
use syntax::Rank;

use super::component_search::{ComponentSearch, Gap, Offer};
use super::tree::{aggregate, bin, binders, lex};
use crate::base::cap::AtMost;
use crate::base::sorts::sorts;
use crate::base::{is_unbounded, tuning, work};
use crate::synthesis::samples::SampledStep;
use crate::synthesis::vocabulary::OrderKind;
use crate::synthesis::waiting::context::Context;

/// The one that reduces the most.
pub fn multiset(search: &mut ComponentSearch, gap: &Gap) -> Result<Option<Offer>> {
    let mut steps: Vec<SampledStep> = gap.steps.iter().map(|&(step, _)| step).collect();
    let mut best = None;
    let mut floor = gap.floor;
    for rank in candidates(search.context)?.into_iter().at_most(tuning().multisets) {
        if search.context.deadline.passed() {
            return Ok(None);
        }
        if !is_conserved(search.context, &rank, &mut steps)
            || !search.reduces_any(&rank, &gap.steps)
            || search.is_barred(&rank)
        {
            continue;
        }
        let offer = search.offer(rank, gap);
        if offer.reduces < floor {
            continue;
        }
        match search.grows(gap.earlier, &offer.rank)? {
            Some(step) => steps.insert(0, step),
            None => {
                floor = offer.reduces + 1;
                best = Some(offer);
            }
        }
    }
    Ok(best)
}

/// A step that refutes the rank moves to the front, since it is likely to refute the next one.
fn is_conserved(context: &mut Context, rank: &Rank, steps: &mut [SampledStep]) -> bool {
    for place in 0..steps.len() {
        work::spend(10);
        if !context.samples.changes(context.terms, rank, &steps[place..=place])[0].conserved {
            steps[..=place].rotate_right(1);
            return false;
        }
    }
    true
}

fn candidates(context: &mut Context) -> Result<Vec<Rank>> {
    let mut all = Vec::new();
    for sort in Vec::from_iter(sorts(context.terms)) {
        let orders = rigid_orders(context, sort);
        if orders.is_empty() {
            continue;
        }
        let registers = in_registers(context, sort)?;
        for array in in_arrays(context, sort)? {
            for register in &registers {
                for parts in [[&array, register], [register, &array]] {
                    let part = lex(parts.map(Rank::clone).to_vec());
                    for &order in &orders {
                        all.push(aggregate(binders(0, &[sort]), Some(order), part.clone()));
                    }
                }
            }
        }
    }
    Ok(all)
}

fn rigid_orders(context: &Context, sort: Sort) -> Vec<Term> {
    let orders = context.vocabulary.orders_on(sort).iter();
    orders.filter(|order| order.kind == OrderKind::Rigid).map(|order| order.formula).collect()
}

/// For each mutable function into the sort and each finite set of its places: the places that hold the variable.
fn in_arrays(context: &mut Context, sort: Sort) -> Result<Vec<Rank>> {
    let first = context.first();
    let Context { terms, vocabulary, .. } = context;
    let mut ranks = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
        let [index] = decl.args[..] else { continue };
        if !decl.mutable || decl.result != sort {
            continue;
        }
        let variables = terms.params(first, &[sort, index])?;
        let entry = terms.add(Op::Now(symbol), vec![variables[1]])?;
        if !vocabulary.is_visible(terms, entry) {
            continue;
        }
        let holds = terms.equal(entry, variables[0])?;
        let mut members = if is_unbounded(terms, index) { Vec::new() } else { vec![holds] };
        let own = terms.params(first, &[index])?;
        for &set in vocabulary.confinements(index) {
            let is_in_use = terms.replace(set, &own, &variables[1..])?;
            members.push(terms.and([is_in_use, holds])?);
        }
        ranks.extend(members.into_iter().map(|member| aggregate(binders(1, &[index]), None, bin(member))));
    }
    Ok(ranks)
}

/// For each mutable constant of the sort: that it holds the variable; and then also where each other constant stands.
fn in_registers(context: &mut Context, sort: Sort) -> Result<Vec<Rank>> {
    let first = context.first();
    let variable = context.terms.params(first, &[sort])?[0];
    let mut constants = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(context.terms.symbols().to_vec()) {
        if decl.mutable && decl.args.is_empty() {
            constants.push(context.terms.add(Op::Now(symbol), Vec::new())?);
        }
    }
    constants.retain(|&constant| context.vocabulary.is_visible(context.terms, constant));
    let mut ranks = Vec::new();
    for &register in &constants {
        if context.terms.sort(register) != sort {
            continue;
        }
        let holds = context.terms.equal(register, variable)?;
        ranks.push(bin(holds));
        for &counter in constants.iter().filter(|&&counter| counter != register) {
            for order in rigid_orders(context, context.terms.sort(counter)) {
                let position = Rank::Node(Constructor::Pos { terms: vec![counter], order }, Vec::new());
                ranks.push(position.within(context.terms, holds)?);
            }
        }
    }
    Ok(ranks)
}
