//! The first of those who stay ahead of a parameter.
//!
//! Where the oldest request wins, those that are older than a waiting one form a set that settles. The first of them then
//! stays the same, and nothing stands in its way for long. So "is that first" becomes an atom.

use kernel::{Fact, Op, Result, Sort, Term, Terms};
use syntax::subterms;

use super::lemma::plainest_sets;
use super::plan::Plan;
use super::proposals::LearntAtom;
use crate::base::tested;
use crate::instance::sorts_of;
use crate::synthesis::samples::{Wait, mentions_params};
use crate::synthesis::vocabulary::CHEAPEST;
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::least_facts::least_fact;

pub struct First {
    pub sort: Sort,
    pub order: Term,
    /// About the variable that follows the property's parameters.
    pub formula: Term,
    /// That there is one.
    pub fact: Option<Fact>,
}

impl First {
    /// What the plainest atoms say of it and one other element.
    pub fn properties(&self, context: &mut Context, wait: &Wait) -> Result<Vec<LearntAtom>> {
        let first = wait.params.len();
        let mut found = Vec::new();
        for sorts in context.vocabulary.aggregated().to_vec() {
            let Some(place) = sorts.iter().position(|&sort| sort == self.sort) else { continue };
            if sorts.len() != 2 {
                continue;
            }
            let scope = context.vocabulary.scope(context.terms, &sorts)?;
            let terms = &mut *context.terms;
            let sort = sorts[1 - place];
            let variables = terms.params(first, &sorts)?;
            let named = terms.params(first + 1, &[self.sort])?;
            let mut renamed = [named.clone(), terms.params(first, &[sort])?].concat();
            renamed.rotate_left(place);
            let own = terms.params(first, &[self.sort])?;
            let is_first = terms.replace(self.formula, &own, &named)?;
            for atom in context.vocabulary[scope].atoms() {
                let is_plain = atom.cost == CHEAPEST && !atom.rigid && !is_ordering(terms, atom.formula);
                if is_plain && atom.variables.count_ones() as usize == sorts.len() {
                    let holds = terms.replace(atom.formula, &variables, &renamed)?;
                    let both = terms.and([is_first, holds])?;
                    found.push(LearntAtom { formula: terms.exists(&named, both)?, sort });
                }
            }
        }
        Ok(found)
    }

    /// Whether it seems to be among these subterms. It may stand there at other variables, so this goes by its shape.
    pub fn occurs_in(&self, terms: &Terms, parts: &[Term]) -> bool {
        let shape = |term: Term| Vec::from_iter(terms.node(term).args.iter().map(|&arg| &terms.node(arg).op));
        parts.iter().any(|&part| terms.node(part).op == Op::And && shape(part) == shape(self.formula))
    }
}

/// Whether an atom compares two values, neither of which is an enum's.
fn is_ordering(terms: &Terms, atom: Term) -> bool {
    let node = terms.node(atom);
    let is_value = |&arg: &Term| matches!(terms.node(arg).op, Op::Now(_));
    node.args.iter().any(is_value) && tested(terms, atom).is_none()
}

/// The settled sets of the plan that have several conditions and a parameter, the plainest first. A set of pairs gives
/// those of its rows that a parameter names, and its projections.
pub fn settled_sets(terms: &mut Terms, wait: &Wait, plan: &Plan) -> Result<Vec<LearntAtom>> {
    let params = terms.params(0, &sorts_of(&wait.params))?;
    let mut atoms = Vec::new();
    for (formula, sorts) in plainest_sets(plan.lemmas()) {
        if terms.node(formula).op != Op::And || !mentions_params(terms, formula, params.len()) {
            continue;
        }
        let variables = terms.params(params.len(), &sorts)?;
        match sorts[..] {
            [sort] => atoms.push(LearntAtom { formula, sort }),
            [_, _] => {
                let parts = subterms(terms, [formula]);
                for (named, &param) in (0..2).flat_map(|place| params.iter().map(move |param| (place, param)))
                {
                    let sort = sorts[1 - named];
                    if terms.sort(param) == sorts[named] && !parts.contains(&param) {
                        let to = [param, terms.params(params.len(), &[sort])?[0]];
                        let formula =
                            terms.replace(formula, &[variables[named], variables[1 - named]], &to)?;
                        atoms.push(LearntAtom { formula, sort });
                    }
                }
                for (kept, &sort) in sorts.iter().enumerate() {
                    let projection = terms.exists(&[variables[1 - kept]], formula)?;
                    let own = terms.params(params.len(), &[sort])?;
                    atoms.push(LearntAtom {
                        formula: terms.replace(projection, &[variables[kept]], &own)?,
                        sort,
                    });
                }
            }
            _ => {}
        }
    }
    Ok(atoms)
}

/// One for each settled set of the plan that compares its members with a parameter.
pub fn firsts(context: &mut Context, wait: &Wait, plan: &Plan) -> Result<Vec<First>> {
    let params = context.terms.params(0, &sorts_of(&wait.params))?;
    let mut all = Vec::new();
    for (member, sorts) in plan.lemmas().iter().filter_map(|lemma| lemma.set.as_ref()) {
        let &[sort] = &sorts[..] else { continue };
        let scope = context.vocabulary.scope(context.terms, sorts)?;
        let orders: Vec<Term> =
            context.vocabulary[scope].orders().iter().map(|order| order.formula).collect();
        let pair = context.terms.params(params.len(), &[sort; 2])?;
        let parts = subterms(context.terms, [*member]);
        let conjuncts = if context.terms.node(*member).op == Op::And {
            context.terms.node(*member).args.clone()
        } else {
            vec![*member]
        };
        for (&param, &order) in params.iter().flat_map(|param| orders.iter().map(move |order| (param, order)))
        {
            let terms = &mut *context.terms;
            if terms.sort(param) != sort
                || !parts.contains(&param)
                || !conjuncts.contains(&terms.replace(order, &pair[1..], &[param])?)
            {
                continue;
            }
            let is_param = terms.equal(pair[0], param)?;
            let contender = terms.or([*member, is_param])?;
            let swapped = [pair[1], pair[0]];
            let precedes = [terms.replace(*member, &pair, &swapped)?, terms.replace(order, &pair, &swapped)?];
            let precedes = terms.and(precedes)?;
            let is_preceded = terms.exists(&pair[1..], precedes)?;
            let parts = [contender, terms.not(is_preceded)?];
            let formula = terms.and(parts)?;
            all.push(First { sort, order, formula, fact: least_fact(context, sort, order, contender)? });
            break;
        }
    }
    Ok(all)
}
