//! Least-element facts, and the choice of those that show some assumption to be helpful.
//!
//! Among those who wait one comes first, and can move. So a fact is promising if, in the samples, the least
//! member of its set takes part in what is helpful.

use kernel::{Binder, Fact, FiniteSet, Node, Op, Result, Sort, Statement, Symbol, Tense, Term, Terms};
use syntax::subterms;

use super::context::Context;
use crate::base::cap::AtMost;
use crate::base::hypotheses;
use crate::base::structures::{Role, Roles};
use crate::base::tuning;
use crate::instance::{Lanes, ones, sorts_of, tuples};
use crate::synthesis::samples::{Pool, Wait, mentions_params};
use crate::synthesis::vocabulary::{ScopeId, ScopeLiteral};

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
    Ok(facts.into_iter().at_most(tuning().offered_facts).collect())
}

/// Best first. There is a `helpful` formula for each assumption.
pub fn promising_facts(context: &mut Context, wait: &Wait, helpful: &[Term]) -> Result<Vec<Fact>> {
    let mut rated = Vec::new();
    for sorts in context.vocabulary.aggregated().to_vec() {
        let [sort] = sorts[..] else { continue };
        let id = context.vocabulary.scope(context.terms, &sorts)?;
        let movers = movers(context, wait, helpful, sort);
        rated.extend(
            best_sets(context, id, &movers)
                .into_iter()
                .map(|(misses, member, order)| (misses, id, member, order)),
        );
    }
    rated.sort_by_key(|&(misses, ..)| misses);
    let mut facts = Vec::new();
    for (_, id, member, order) in rated {
        let scope = &context.vocabulary[id];
        let sort = scope.sorts()[0];
        let order = scope.orders()[order].formula;
        let member = scope.formula(context.terms, member)?;
        facts.extend(least_fact(context, sort, order, member)?);
        if !tuning().offered_facts.has_room(facts.len()) {
            break;
        }
    }
    Ok(facts)
}

/// The facts that the `helpful` formulas spell out, and those about both ends of each cheap set in a fixed order.
/// Several may be needed together.
pub fn plain_facts(context: &mut Context, wait: &Wait, helpful: &[Term]) -> Result<Vec<Fact>> {
    let mut facts = Vec::new();
    for &helps in helpful {
        for part in subterms(context.terms, [helps]) {
            facts.extend(spelt_out(context.terms, context.finite, part)?);
        }
    }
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

/// For a formula that says that nothing below some element has a property: that whatever has it has a least.
fn spelt_out(terms: &mut Terms, finite: &[FiniteSet], formula: Term) -> Result<Option<Fact>> {
    let (Op::Forall(sorts), true) = (terms.node(formula).op.clone(), terms.is_closed(formula)) else {
        return Ok(None);
    };
    let &[sort] = &sorts[..] else { return Ok(None) };
    let smaller = terms.params(terms.params_below(formula) as usize, &[sort])?[0];
    let body = terms.instantiate(formula, &[smaller])?;
    let mut conditions = Vec::new();
    for case in if terms.node(body).op == Op::Or { terms.node(body).args.clone() } else { vec![body] } {
        let fails = terms.not(case)?;
        conditions.extend(hypotheses(terms, fails));
    }
    let compares = |&condition: &Term| match terms.node(condition) {
        Node { op: Op::Now(_), args } => {
            args.len() == 2 && args.contains(&smaller) && args.iter().all(|&arg| terms.sort(arg) == sort)
        }
        _ => false,
    };
    let Some(place) = conditions
        .iter()
        .position(|condition| compares(condition) && terms.tense(*condition) == Tense::Rigid)
    else {
        return Ok(None);
    };
    let Node { op, args } = terms.node(conditions.remove(place)).clone();
    let member = terms.and(conditions)?;
    let mut from = subterms(terms, [member]);
    from.retain(|&part| matches!(terms.node(part).op, Op::Param(..)) && part != smaller);
    let binder =
        |(&param, number): (&Term, u32)| Binder { name: format!("p{number}"), sort: terms.sort(param) };
    let params: Vec<Binder> = from.iter().zip(1..).map(binder).collect();
    from.push(smaller);
    let to = terms.params(0, &[sorts_of(&params), vec![sort; 2]].concat())?;
    let mut pair = to[params.len()..].to_vec();
    pair.rotate_left(usize::from(args[0] != smaller));
    let order = terms.add(op, pair)?;
    let member = terms.replace(member, &from, &to[..from.len()])?;
    let tuple = vec![Binder { name: "x".into(), sort }];
    Ok(kernel::least_element(terms, finite, &params, &tuple, order, member).is_ok().then_some(Fact::Least {
        params,
        tuple,
        order,
        member,
    }))
}

/// For each waiting situation, the elements of a sort that occur in a helpful tuple.
fn movers(context: &Context, wait: &Wait, helpful: &[Term], sort: Sort) -> Vec<(usize, u64)> {
    let mut movers: Vec<(usize, u64)> =
        context.samples.pool(Pool::Waiting).list().iter().map(|&number| (number, 0)).collect();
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

/// For each strict order, the set whose least members fail to move least often, and how often in a hundred. An
/// empty set fails too. Only the situations count in which some element cannot move.
fn best_sets(
    context: &mut Context,
    id: ScopeId,
    movers: &[(usize, u64)],
) -> Vec<(usize, ScopeLiteral, usize)> {
    let scope = &mut context.vocabulary[id];
    let samples = &context.samples;
    let mut rows: Vec<_> = movers
        .iter()
        .map(|&(number, movers)| (scope.row(samples, number), scope.order_row(samples, number), movers))
        .collect();
    let strict = rows.iter().fold(u64::MAX, |strict, (_, orders, _)| strict & orders.strict);
    rows.retain(|(row, _, movers)| *movers != 0 && row.all & !movers != 0);
    let atoms = (0..scope.atoms().len()).filter(|&atom| {
        scope.atoms()[atom].cost <= tuning().least_set_cost && scope.atoms()[atom].variables == 1
    });
    let mut sets: Vec<ScopeLiteral> =
        atoms.flat_map(|atom| [true, false].map(|positive| ScopeLiteral { atom, positive })).collect();
    // Where all members can move, the order has no say.
    sets.retain(|&member| {
        rows.iter()
            .any(|(row, _, movers)| row.mask(member) & !movers != 0 && row.mask(member).count_ones() > 1)
    });
    let best = |order: usize| {
        let misses = |member: ScopeLiteral| {
            let missed = rows.iter().filter(|(row, orders, movers)| {
                let members = row.mask(member);
                let above =
                    ones(members).fold(0, |above, one| above | orders.upwards(order, 1 << one) & !(1 << one));
                members == 0 || members & !above & !movers != 0
            });
            (100 * missed.count() / rows.len(), member, order)
        };
        sets.iter().copied().map(misses).min_by_key(|&(misses, ..)| misses)
    };
    ones(strict).take_while(|&order| order < scope.orders().len()).filter_map(best).collect()
}
