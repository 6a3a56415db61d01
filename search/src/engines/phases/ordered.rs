//! Lemmas that follow an order: the first component of a ranking for the tail, or for one of its cases.
//!
//! A *case* is a formula that has settled, but to different values on different runs. A claim that is a conjunction fails
//! in one case for each of its parts, and those may need rankings that do not go together.

use std::sync::Arc;

use kernel::{Result, Term};

use super::lemma::{Lemma, is_temporal};
use super::plan::Plan;
use super::steps::Steps;
use crate::base::activity::Activity;
use crate::base::cap::AtMost;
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
    pub fn lemma(&mut self, tier: &PhaseTier) -> Result<Option<Lemma>> {
        let Context { terms, vocabulary, .. } = &*self.context;
        let is_fixed = |order: &Order| matches!(order.kind, OrderKind::Rigid | OrderKind::Anchored);
        if !sorts(terms).any(|sort| vocabulary.orders_on(sort).iter().any(is_fixed)) {
            return Ok(None);
        }
        let cases = self.cases()?;
        for case in [None].into_iter().chain(cases.into_iter().map(Some)) {
            if let Some(lemma) = self.lemma_in(case, tier)? {
                return Ok(Some(lemma));
            }
        }
        Ok(None)
    }

    /// The negations of the temporal atoms that are cases. Each says that something never happens.
    fn cases(&mut self) -> Result<Vec<Term>> {
        let Context { terms, vocabulary, .. } = &mut *self.context;
        let scope = vocabulary.scope(terms, &[])?;
        let tail = self.plan.tail();
        let mut cases = Vec::new();
        for atom in vocabulary[scope].atoms() {
            if !is_temporal(terms, atom.formula) {
                continue;
            }
            let afterwards = terms.prime(atom.formula)?;
            let same = terms.equal(afterwards, atom.formula)?;
            let holds = self.steps.holds(terms, atom.formula);
            let has_settled = tail.steps.without(&self.steps.holds(terms, same)).is_empty();
            if has_settled && !tail.states.and(&holds).is_empty() && !tail.states.without(&holds).is_empty() {
                cases.push(terms.not(atom.formula)?);
            }
        }
        Ok(cases.into_iter().at_most(tuning().phase_cases).collect())
    }

    fn lemma_in(&mut self, case: Option<Term>, tier: &PhaseTier) -> Result<Option<Lemma>> {
        let ComponentSearch { context, wait, steps, plan, invariants, activity } = self;
        let mut sampled = plan.tail().steps.clone();
        if let Some(case) = case {
            sampled = sampled.and(&steps.holds(context.terms, case));
        }
        context
            .samples
            .set_tail(context.terms, plan.lemmas().iter().map(|lemma| lemma.formula).chain(case).collect());
        let lacking = tuning().component_steps.saturating_sub(context.samples.steps().list().len());
        for (found, is_certain) in steps.draw(context.terms, &sampled, lacking) {
            let step = context.samples.step(found);
            context.samples.add_step(Pool::Waiting, step, is_certain);
        }
        let mut ranking = GrowingRanking::new(context.terms, wait, activity.clone());
        let admission =
            Admission { tiers: tier.variables, reached_only: true, focused: false, components: 1 };
        ranking.improve(context, invariants, admission, &mut |_, _| Ok(true))?;
        context.samples.set_tail(context.terms, Vec::new());
        let Some(component) = ranking.components().iter().find(|component| component.found) else {
            return Ok(None);
        };
        let rank = component.rank.clone();
        match case {
            None => Lemma::ranked(context.terms, context.finite, wait, rank, tier.price),
            Some(case) => {
                Lemma::ranked_in(context.terms, context.finite, wait, (case, &[]), rank, tier.price)
            }
        }
    }
}
