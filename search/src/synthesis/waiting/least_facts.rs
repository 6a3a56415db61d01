//! Least-element facts, and the choice of those that show some assumption to be helpful.
//!
//! Among those who wait one comes first, and can move. So a fact is promising if, in the samples, the least
//! member of its set takes part in what is helpful.

use kernel::{Binder, Fact, Op, Result, Sort, Statement, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use super::context::Context;
use crate::base::cap::AtMost;
use crate::base::structures::{Role, Roles};
use crate::base::{tuning, work};
use crate::instance::{Lanes, ones, tuples};
use crate::synthesis::samples::{Pool, Wait, mentions_params};
use crate::synthesis::vocabulary::{Row, ScopeId, ScopeLiteral};

/// That the set has a first element, unless it is empty. In an infinite sort that may not be evident.
pub fn least_fact(context: &mut Context, sort: Sort, order: Term, member: Term) -> Result<Option<Fact>> {
    let terms = &mut *context.terms;
    let params = context.sampler.system().params();
    let first = params.len();
    let kept =
        if [order, member].iter().any(|&term| mentions_params(terms, term, first)) { first } else { 0 };
    let from = terms.params(first, &[sort; 2])?;
    let to = terms.params(kept, &[sort; 2])?;
    let order = terms.replace(order, &from, &to)?;
    let member = terms.replace(member, &from, &to)?;
    let params = params[..kept].to_vec();
    let tuple = vec![Binder { name: "x".into(), sort }];
    let is_evident = kernel::least_element(terms, context.finite, &params, &tuple, order, member).is_ok();
    Ok(is_evident.then_some(Fact::Least { params, tuple, order, member }))
}

/// For a graph, a ring or an order, and each mutable symbol over its nodes: that of the nodes at which the symbol is not as at
/// some other, one comes first. So what passes along each edge holds everywhere. Round a ring it is enough that the value
/// never falls, or never rises.
pub fn agreement_facts(terms: &mut Terms, statement: &Statement) -> Result<Vec<Fact>> {
    let roles = Roles::new(terms, statement);
    let symbols = || (0..).map(Symbol).zip(&statement.symbols);
    let structures =
        symbols().filter_map(|(symbol, decl)| Some((symbol, roles.of(symbol)?, *decl.args.first()?)));
    let structures: Vec<(Symbol, Role, Sort)> = structures.collect();
    let mut facts = Vec::new();
    for &(structure, role, sort) in structures
        .iter()
        .filter(|(_, role, _)| matches!(role, Role::AnchoredOrder | Role::Betweenness | Role::StrictOrder))
    {
        for (symbol, decl) in symbols().filter(|(_, decl)| decl.mutable && decl.args.first() == Some(&sort)) {
            let params = terms.params(0, &decl.args)?;
            let pair = terms.params(params.len(), &[sort; 2])?;
            let start = if role == Role::StrictOrder { &[] } else { &params[..1] };
            let order = terms.add(Op::Now(structure), [start, &pair].concat())?;
            let at_start = terms.add(Op::Now(symbol), params.clone())?;
            let elsewhere = terms.replace(at_start, &params[..1], &pair[..1])?;
            let on_values =
                structures.iter().find(|&&(_, own, over)| own == Role::StrictOrder && over == decl.result);
            let members = match on_values {
                Some(&(less, ..)) if role == Role::Betweenness => vec![
                    terms.add(Op::Now(less), vec![elsewhere, at_start])?,
                    terms.add(Op::Now(less), vec![at_start, elsewhere])?,
                ],
                _ => {
                    let agrees = terms.equal(elsewhere, at_start)?;
                    vec![terms.not(agrees)?]
                }
            };
            let binder = |(number, &sort)| Binder { name: format!("p{number}"), sort };
            facts.extend(members.into_iter().map(|member| Fact::Least {
                params: (1..).zip(&decl.args).map(binder).collect(),
                tuple: vec![Binder { name: "x".into(), sort }],
                order,
                member,
            }));
        }
    }
    Ok(facts.into_iter().at_most(tuning().agreement_facts).collect())
}

/// Best first. There is a `helpful` formula for each assumption.
pub fn promising_facts(context: &mut Context, wait: &Wait, helpful: &[Term]) -> Result<Vec<Fact>> {
    let mut rated = Vec::new();
    for sorts in context.vocabulary.aggregated().to_vec() {
        let [sort] = sorts[..] else { continue };
        let id = context.vocabulary.scope(context.terms, &sorts)?;
        let movers = movers(context, wait, helpful, sort);
        rated.extend(best_sets(context, id, &movers).into_iter().map(|set| (id, set)));
    }
    rated.sort_by_key(|(_, set)| set.rating());
    let mut facts = Vec::new();
    for (id, OrderedSet { member, order, .. }) in rated {
        let scope = &context.vocabulary[id];
        let sort = scope.sorts()[0];
        let order = scope.orders()[order].formula;
        let literals = member.into_iter().map(|literal| scope.formula(context.terms, literal));
        let literals = literals.collect::<Result<Vec<_>>>()?;
        let member = context.terms.and(literals)?;
        facts.extend(least_fact(context, sort, order, member)?);
        if !tuning().offered_facts.has_room(facts.len()) {
            break;
        }
    }
    Ok(facts)
}

/// The facts about both ends of each cheap set in a fixed order. Several may be needed together.
pub fn plain_facts(context: &mut Context, wait: &Wait) -> Result<Vec<Fact>> {
    let mut facts = Vec::new();
    for sorts in context.vocabulary.aggregated().to_vec() {
        let [sort] = sorts[..] else { continue };
        let id = context.vocabulary.scope(context.terms, &sorts)?;
        let scope = &context.vocabulary[id];
        let terms = &*context.terms;
        let is_general = |&formula: &Term| !mentions_params(terms, formula, wait.params.len());
        let orders = scope
            .orders()
            .iter()
            .map(|order| order.formula)
            .filter(|&order| terms.tense(order) == Tense::Rigid);
        let sets = scope
            .atoms()
            .iter()
            .filter(|atom| atom.variables == 1 && !atom.rigid && atom.cost <= tuning().least_set_cost + 1);
        let orders: Vec<Term> = orders.filter(is_general).take(2).collect();
        let sets: Vec<Term> =
            sets.map(|atom| atom.formula).filter(is_general).at_most(tuning().plain_facts).collect();
        for (&member, &order) in
            sets.iter().flat_map(|member| orders.iter().map(move |order| (member, order)))
        {
            // "For all" is the complement of what is meant.
            let member = if let Op::Forall(_) = context.terms.node(member).op {
                context.terms.not(member)?
            } else {
                member
            };
            facts.extend(least_fact(context, sort, order, member)?);
        }
    }
    Ok((0..facts.len())
        .filter(|&own| !facts[..own].contains(&facts[own]))
        .map(|own| facts[own].clone())
        .collect())
}

/// For each waiting situation, the elements of a sort that occur in a helpful tuple.
fn movers(context: &Context, wait: &Wait, helpful: &[Term], sort: Sort) -> Vec<(usize, u64)> {
    let waiting = context.samples.pool(Pool::Waiting);
    let reached = waiting.list().iter().filter(|&&number| waiting.is_certain(number));
    let mut movers: Vec<(usize, u64)> = reached.map(|&number| (number, 0)).collect();
    for (assumption, &helps) in wait.assumptions.iter().zip(helpful) {
        let mut lanes = Lanes::new(context.terms, [helps], wait.params.len(), &assumption.sorts);
        for (number, elements) in &mut movers {
            let situation = context.samples.situation(*number);
            let mask = lanes.masks(situation.world())[0];
            for (tuple, _) in tuples(&situation.sizes, &assumption.sorts)
                .zip(0..64)
                .filter(|(_, lane)| mask >> lane & 1 == 1)
            {
                let own = tuple.iter().zip(&assumption.sorts).filter(|(_, own)| **own == sort);
                *elements = own.fold(*elements, |elements, (&element, _)| {
                    elements | 1u64.checked_shl(element).unwrap_or(0)
                });
            }
        }
    }
    movers
}

/// A conjunction of a scope's literals, in one of its orders.
struct OrderedSet {
    member: Vec<ScopeLiteral>,
    order: usize,
    cost: u32,
    /// How often in a hundred it is empty, or a least member cannot move.
    misses: usize,
}

impl OrderedSet {
    fn rating(&self) -> (usize, u32) {
        (self.misses, self.cost)
    }
}

/// For each strict order, the best sets of one or two literals. Only the situations count in which some element cannot move.
fn best_sets(context: &mut Context, id: ScopeId, movers: &[(usize, u64)]) -> Vec<OrderedSet> {
    let scope = &mut context.vocabulary[id];
    let samples = &context.samples;
    let mut rows: Vec<_> = movers
        .iter()
        .map(|&(number, movers)| (scope.row(samples, number), scope.order_row(samples, number), movers))
        .collect();
    let strict = rows.iter().fold(u64::MAX, |strict, (_, orders, _)| strict & orders.strict);
    rows.retain(|(row, _, movers)| *movers != 0 && row.all & !movers != 0);
    let cost = |literal: &ScopeLiteral| scope.atoms()[literal.atom].cost;
    let atoms = (0..scope.atoms().len()).filter(|&atom| {
        let own = &scope.atoms()[atom];
        own.cost <= tuning().least_set_cost && own.variables == 1 && !own.rigid
    });
    let mut literals: Vec<ScopeLiteral> =
        atoms.flat_map(|atom| [true, false].map(|positive| ScopeLiteral { atom, positive })).collect();
    let mut sets: Vec<Vec<ScopeLiteral>> = literals.iter().map(|&literal| vec![literal]).collect();
    literals.retain(|&literal| rows.iter().all(|(row, ..)| row.mask(literal) != 0));
    tuning().paired_least_literals.truncate(&mut literals);
    for (place, &later) in literals.iter().enumerate() {
        sets.extend(literals[..place].iter().map(|&earlier| vec![earlier, later]));
    }
    let masks = |member: &[ScopeLiteral]| -> Vec<u64> {
        let of_row = |row: &Row| member.iter().fold(row.all, |mask, &literal| mask & row.mask(literal));
        rows.iter().map(|(row, ..)| of_row(row)).collect()
    };
    let mut meanings = FxHashSet::default();
    let mut sets: Vec<_> = sets.into_iter().map(|member| (masks(&member), member)).collect();
    // Where all members can move, the order has no say.
    sets.retain(|(masks, _)| {
        let mut own = masks.iter().zip(&rows);
        own.any(|(members, (.., movers))| members & !movers != 0 && members.count_ones() > 1)
            && meanings.insert(masks.clone())
    });
    let mut best = Vec::new();
    for order in ones(strict).take_while(|&order| order < scope.orders().len()) {
        let rated = |(masks, member): &(Vec<u64>, Vec<ScopeLiteral>)| {
            let missed = masks.iter().zip(&rows).filter(|&(&members, (_, orders, movers))| {
                let above = |one: usize| orders.upwards(order, 1 << one) & !(1 << one);
                members == 0
                    || members & !movers != 0
                        && ones(members).fold(members & !movers, |left, one| left & !above(one)) != 0
            });
            let cost = member.iter().map(cost).sum::<u32>() + scope.orders()[order].cost;
            OrderedSet {
                member: member.clone(),
                order,
                cost,
                misses: (100 * missed.count()).div_ceil(rows.len()),
            }
        };
        let mut own: Vec<OrderedSet> = sets.iter().map(rated).collect();
        work::spend((sets.len() * rows.len() / 8) as u64);
        own.sort_by_key(OrderedSet::rating);
        best.extend(own.into_iter().take(tuning().least_sets_of_order));
    }
    best
}
