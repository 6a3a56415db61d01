//! What candidates are made of and tried on. Every part that guesses is lent these.

use kernel::{Result, Terms};

use super::samples::{Sampler, Samples, WrittenSystem};
use super::vocabulary::{Visible, Vocabulary};
use crate::base::control::Deadline;

pub struct Materials<'a> {
    pub terms: &'a mut Terms,
    pub sampler: Sampler,
    pub samples: Samples,
    pub vocabulary: Vocabulary,
    pub deadline: Deadline,
}

impl<'a> Materials<'a> {
    pub fn new(
        terms: &'a mut Terms,
        system: WrittenSystem,
        visible: Visible,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Materials<'a>> {
        let mut sampler = Sampler::new(terms, system, seed, deadline)?;
        let (samples, probes) = sampler.first_samples(terms);
        let vocabulary = Vocabulary::new(terms, sampler.system(), visible, probes)?;
        Ok(Materials { terms, sampler, samples, vocabulary, deadline: deadline.clone() })
    }

    /// The number of the first `Param` after the property's.
    pub fn first(&self) -> usize {
        self.sampler.system().params().len()
    }
}
