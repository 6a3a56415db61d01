//! Lemmas that follow an order: the first component of a ranking for the tail, or for one of its cases.

use std::sync::Arc;

use kernel::{Result, Term};

use super::lemma::Lemma;
use super::plan::Plan;
use super::steps::Steps;
use crate::base::activity::Activity;
use crate::base::options::schedules::PhaseTier;
use crate::base::sorts::sorts;
use crate::base::tuning;
use crate::synthesis::components::{Admission, GrowingRanking};
use crate::synthesis::samples::{Pool, Wait};
use crate::synthesis::vocabulary::{Order, OrderKind};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::Invariants;

pub struct ComponentSearch<'a, 'c> {
    pub context: &'a mut Context<'c>,
    pub wait: &'a Wait,
    pub steps: &'a mut Steps,
    pub plan: &'a Plan,
    pub invariants: &'a mut Invariants,
    pub activity: &'a Arc<Activity>,
}

impl ComponentSearch<'_, '_> {
    pub fn lemma(&mut self, case: Option<Term>, tier: &PhaseTier) -> Result<Option<Lemma>> {
        let Context { terms, vocabulary, .. } = &*self.context;
        let is_fixed = |order: &Order| matches!(order.kind, OrderKind::Rigid | OrderKind::Anchored);
        if !sorts(terms).any(|sort| vocabulary.orders_on(sort).iter().any(is_fixed)) {
            return Ok(None);
        }
        let ComponentSearch { context, wait, steps, plan, invariants, activity } = self;
        let mut sampled = plan.tail().steps.clone();
        if let Some(case) = case {
            sampled = sampled.and(&steps.holds(context.terms, case));
        }
        context.samples.set_tail(context.terms, plan.formulas().into_iter().chain(case).collect());
        let lacking = tuning().component_steps.saturating_sub(context.samples.steps().list().len());
        for (found, is_certain) in steps.draw(context.terms, &sampled, lacking) {
            let step = context.samples.step(found);
            context.samples.add_step(Pool::Waiting, step, is_certain);
        }
        let mut ranking = GrowingRanking::new(context.terms, wait, activity.clone());
        let admission = Admission {
            tiers: tier.variables,
            reached_only: true,
            focused: false,
            components: 1,
            directed: false,
        };
        ranking.improve(context, invariants, admission, &mut |_, _| Ok(true))?;
        context.samples.set_tail(context.terms, plan.given().to_vec());
        let Some(component) = ranking.components().iter().find(|component| component.found) else {
            return Ok(None);
        };
        Lemma::ranked(context.terms, context.finite, wait, component.rank.clone(), tier.price)
    }
}
