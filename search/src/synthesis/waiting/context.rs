//! What candidates are made of and tried on. Every part that guesses is lent these.

use std::rc::Rc;

use kernel::{FiniteSet, Result, Terms};
use rustc_hash::FxHashMap;
use syntax::{Rank, Sketch};

use crate::base::control::Deadline;
use crate::knowledge::cone::Cone;
use crate::synthesis::inference::{Inference, Language};
use crate::synthesis::samples::{InstanceRange, Sampler, Samples, Wait, WrittenSystem};
use crate::synthesis::vocabulary::{Visible, Vocabulary};

pub struct Context<'a> {
    pub terms: &'a mut Terms,
    /// The sets that a ranking may count in.
    pub finite: &'a [FiniteSet],
    pub sampler: Sampler,
    pub samples: Samples,
    pub vocabulary: Vocabulary,
    pub deadline: Deadline,
    /// The rankings that have been put to the kernel, and whether it took them.
    pub founded: FxHashMap<Rank, bool>,
    /// It is made when it is first needed, from these.
    inference: Option<Inference>,
    visible: Visible,
    seed: u64,
}

impl<'a> Context<'a> {
    /// For the sketch of a cone, with its wait. `terms` extends those of the cone.
    pub fn of_sketch(
        terms: &'a mut Terms,
        cone: &'a Cone,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<(Context<'a>, Rc<Wait>, &'a Sketch)> {
        let model = &cone.model;
        let no_ranking = || kernel::Error::Empty("a ranking");
        let sketch = model.sketches.last().ok_or_else(no_ranking)?;
        let wait = Rc::new(Wait::new(terms, model, sketch)?.ok_or_else(no_ranking)?);
        let system = WrittenSystem::new(terms, &model.statement, &model.proof, Some(wait.clone()))?;
        let visible = Visible::new(model, Some(&sketch.property.name));
        let mut context = Context::new(terms, system, &model.proof.finite, visible, seed, deadline)?;
        context.samples.set_tail(context.terms, cone.tail.clone());
        Ok((context, wait, sketch))
    }

    pub fn new(
        terms: &'a mut Terms,
        system: WrittenSystem,
        finite: &'a [FiniteSet],
        mut visible: Visible,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Context<'a>> {
        visible.hide(&system.unrelated);
        let mut sampler = Sampler::new(terms, system, seed, deadline)?;
        let (samples, probes) = sampler.first_samples(terms)?;
        let mut plain = visible.clone();
        plain.hide(&sampler.system().idle_zeros(terms));
        let vocabulary = Vocabulary::new(terms, sampler.system(), finite, plain, probes)?;
        Ok(Context {
            terms,
            finite,
            sampler,
            samples,
            vocabulary,
            deadline: deadline.clone(),
            founded: FxHashMap::default(),
            inference: None,
            visible,
            seed,
        })
    }

    /// It takes the written invariants and `pending` formulas on trust.
    pub fn inference(&mut self) -> Result<(&mut Inference, &mut Terms)> {
        let inference = match self.inference.take() {
            Some(inference) => inference,
            None => {
                let system = self.sampler.system();

                let mut inference = Inference::new(
                    self.terms,
                    system,
                    &self.visible,
                    Language::Alternating,
                    self.seed,
                    u64::MAX,
                    &self.deadline,
                )?;
                inference.trust_written();
                inference
            }
        };
        Ok((self.inference.insert(inference), self.terms))
    }

    /// Puts several queries to the small instances before any goes to a larger one.
    pub fn gradually(&mut self, mut passes: impl FnMut(&mut Self) -> Result<bool>) -> Result<bool> {
        let full = self.sampler.set_reach(InstanceRange::Small);
        let is_worth_it = full == InstanceRange::Small || passes(self)?;
        self.sampler.set_reach(full);
        Ok(is_worth_it && passes(self)?)
    }

    /// The number of the first `Param` after the property's.
    pub fn first(&self) -> usize {
        self.sampler.system().params().len()
    }
}
