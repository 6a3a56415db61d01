//! The first of those who stay ahead of a parameter.
//!
//! Where the oldest request wins, those that are older than a waiting one form a set that settles. The first of them then
//! stays the same, and nothing stands in its way for long. So "is that first" becomes an atom.

use kernel::{Fact, Op, Result, Sort, Term, Terms};
use syntax::subterms;

use super::plan::Plan;
use crate::instance::sorts_of;
use crate::synthesis::samples::Wait;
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
    /// Whether it seems to be among these subterms. It may stand there at other variables, so this goes by its shape.
    pub fn occurs_in(&self, terms: &Terms, parts: &[Term]) -> bool {
        let shape = |term: Term| Vec::from_iter(terms.node(term).args.iter().map(|&arg| &terms.node(arg).op));
        parts.iter().any(|&part| terms.node(part).op == Op::And && shape(part) == shape(self.formula))
    }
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
