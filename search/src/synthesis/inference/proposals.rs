//! New lemmas, each against one state.

use std::rc::Rc;

use kernel::Terms;

use super::corpus::Sample;
use super::cube::Cube;
use super::description::Description;
use super::lemmas::{LemmaBody, LemmaId};
use super::observations::Observations;
use super::separate::Separation;
use super::{Bound, Inference};
use crate::base::tuning;
use crate::prover::PartialState;
use crate::synthesis::samples::Pool;

/// The first state of a counterexample to induction.
pub(super) struct Counterexample<'a> {
    pub instance: usize,
    pub transition: usize,
    pub row: &'a [bool],
    /// Those of the features.
    pub values: &'a [bool],
    /// The places of the row that it rests on.
    pub causes: Vec<bool>,
}

impl Inference {
    /// A new lemma that fails in a state, and holds in the samples of the pool.
    pub(super) fn propose(&mut self, instance: usize, values: &[bool], pool: Pool) -> Option<LemmaId> {
        let state = self.description(instance, values);
        self.separate(&state, pool, self.bound).ok()
    }

    /// A lemma that is very cheap, or else one about the causes alone, which rules out all the counterexamples that
    /// share them. If there is none, some sample is much like the state. The same step from there gives new samples,
    /// which are likely to refute the lemma that failed.
    pub(super) fn block_causes(
        &mut self,
        terms: &Terms,
        counterexample: Counterexample,
        pool: Pool,
    ) -> Option<LemmaId> {
        let Counterexample { instance, transition, row, values, causes } = counterexample;
        let tuning = tuning();
        let whole = self.description(instance, values);
        let cheap =
            Bound { cost: tuning.general_lemma_cost.min(self.bound.cost), work: tuning.general_lemma_work };
        if let Ok(lemma) = self.separate(&whole, pool, cheap) {
            return Some(lemma);
        }
        let lifted = self.observations.instances[instance].describe(terms, row, causes);
        let bound =
            Bound { cost: self.bound.cost + tuning.lifted_lemma_allowance - 1, work: self.bound.work / 2 };
        let nearest = match self.separate(&lifted, pool, bound) {
            Ok(lemma) => return Some(lemma),
            Err(nearest) => nearest?,
        };
        let mut instances = self.observations.instances.iter_mut();
        let own = instances.find(|own| Rc::ptr_eq(&own.layout, &nearest.layout))?;
        let block = own.spread_after(&nearest, transition);
        if block.is_certain || self.observations.contradicted(&block).is_none() {
            self.observe(block);
        }
        None
    }

    /// A lemma that fails in the explored part of a state, which may be infinite. The roots do not yet rest on it.
    pub fn propose_against(
        &mut self,
        terms: &Terms,
        state: &PartialState,
        roots: &[LemmaId],
        bound: Bound,
    ) -> Option<LemmaId> {
        let description = Description::of_partial(terms, &self.observations.features, state);
        let lemma = self.separate(&description, Pool::Reached, bound).ok();
        lemma.filter(|lemma| !self.lemmas.closure(roots).contains(lemma))
    }

    fn description(&self, instance: usize, values: &[bool]) -> Description {
        Description::new(&self.observations.instances[instance].layout, values.iter().copied().map(Some))
    }

    /// The cheapest lemma that fails in the state, or else the sample that is most like it. The lemma's variants are
    /// kept for later.
    fn separate(&mut self, state: &Description, pool: Pool, bound: Bound) -> Result<LemmaId, Option<Sample>> {
        let Observations { features, corpus, .. } = &mut self.observations;
        let deadline = &self.problem.deadline;
        let mut separation =
            Separation { features, corpus, pool, banned: &self.banned, deadline, nearest: None };
        let Some(cube) = separation.cube(state, bound.cost, bound.work, &mut self.work) else {
            return Err(separation.nearest.map(|(_, sample)| sample));
        };
        let variants = separation.variants(&cube, &mut self.work);
        // Nothing has been checked of a partial state, so a known lemma may fail in it.
        let known = self.known(&cube).filter(|&id| self.lemmas[id].pool == Pool::Reached);
        let lemma = known.unwrap_or_else(|| self.add(cube, pool));
        for variant in variants {
            if self.known(&variant).is_none() {
                self.add(variant, pool);
            }
        }
        Ok(lemma)
    }

    fn known(&self, cube: &Cube) -> Option<LemmaId> {
        let is_same = |&id: &LemmaId| matches!(&self.lemmas[id].claim, LemmaBody::Never(known) if known.literals == cube.literals);
        self.lemmas.alive().find(is_same)
    }

    fn add(&mut self, cube: Cube, mut pool: Pool) -> LemmaId {
        let Observations { features, corpus, .. } = &mut self.observations;
        // What is true of all reachable states is of more use as an invariant.
        if self.problem.wait.is_some_and(|wait| !wait.is_self_contained)
            && cube.literals.iter().all(|literal| !features[literal.feature as usize].has_params)
            && corpus.find(&cube, Pool::Reached, &mut self.work).is_none()
        {
            pool = Pool::Reached;
        }
        let cost = cube.cost(features);
        self.lemmas.add(LemmaBody::Never(cube), pool, cost)
    }
}
