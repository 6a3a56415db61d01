//! Which steps do what fairness is there for. A ranking is likeliest to need to fall on those.

use kernel::Terms;
use rustc_hash::FxHashMap;

use super::store::{SampledStep, Samples};
use super::wait::Wait;
use crate::instance::{Lanes, World, all_lanes};

pub struct FairSteps {
    /// One for each assumption.
    lanes: Vec<Lanes>,
    known: FxHashMap<SampledStep, bool>,
}

impl FairSteps {
    pub fn new(terms: &Terms, wait: &Wait) -> FairSteps {
        let lanes =
            wait.assumptions.iter().map(|one| Lanes::new(terms, [one.met], wait.params.len(), &one.sorts));
        FairSteps { lanes: lanes.collect(), known: FxHashMap::default() }
    }

    /// Whether standing still meets every assumption.
    pub fn are_none_in(&mut self, samples: &Samples, situation: usize) -> bool {
        let situation = samples.situation(situation);
        self.lanes.iter_mut().all(|lanes| {
            let width = lanes.width(&situation.sizes);
            width > 0 && lanes.masks(situation.world())[0] == all_lanes(width)
        })
    }

    /// Whether standing still would not meet some assumption, which the step meets or standing still after it does.
    pub fn are_done_by(&mut self, samples: &Samples, step: SampledStep) -> bool {
        *self.known.entry(step).or_insert_with(|| {
            let before = samples.situation(step.before);
            let after = samples.situation(step.after);
            self.lanes.iter_mut().any(|lanes| {
                let worlds = [before.world(), World { next: &after.state, ..before.world() }, after.world()];
                let [idle, taken, later] = worlds.map(|world| lanes.masks(world)[0]);
                (taken | later) & !idle != 0
            })
        })
    }
}
