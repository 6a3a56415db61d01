//! Looks for a run to a state by taking many random ones. That reaches deeper than unrolling does.

use kernel::{Result, Term, Terms};

use super::claim::Claim;
use crate::base::control::Deadline;
use crate::base::trace::Trace;
use crate::base::tuning;
use crate::instance::{BitSimulator, Dynamics, Encoding, RunSetup, Watch, Wiring, sorts_of};

pub(crate) struct RandomSearch {
    /// Over the property's parameters.
    target: Term,
    /// If there is one, the target counts only during the wait.
    watch: Option<Watch>,
    guards: Vec<Term>,
}

struct Runner {
    simulator: BitSimulator,
    target: Wiring,
}

impl RandomSearch {
    pub fn new(
        terms: &mut Terms,
        dynamics: &Dynamics,
        target: Term,
        watch: Option<Watch>,
    ) -> Result<RandomSearch> {
        Ok(RandomSearch { target, watch, guards: dynamics.guards(terms)? })
    }

    /// A run that has no state twice. `also` are sizes to try before the usual ones.
    pub fn find(
        &self,
        claim: &Claim,
        also: Option<&[u32]>,
        seed: u64,
        work: u64,
        deadline: &Deadline,
    ) -> Option<Trace> {
        let Claim { terms, dynamics, property } = claim;
        let params = sorts_of(&claim.property.params);
        let mut all =
            Encoding::for_long_runs(terms, dynamics, &params, &claim.formulas(&[self.target]), deadline);
        all.retain(|encoding| Some(encoding.sizes()) != also);
        all.splice(..0, also.and_then(|sizes| Encoding::new(terms, dynamics, &params, sizes, deadline)));
        let setup = RunSetup { dynamics, guards: &self.guards, watch: self.watch, seed, deadline };
        let mut runners: Vec<Runner> = Vec::new();
        let mut encodings = all.into_iter();
        let lengths = &tuning().random_run_sweeps;
        for (round, &sweeps) in lengths.iter().cycle().enumerate() {
            let is_spent = runners.iter().map(|runner| runner.simulator.work()).sum::<u64>() > work;
            if deadline.passed() || is_spent && round >= lengths.len() {
                break;
            }
            // Each round brings in a larger instance.
            if !is_spent && let Some(encoding) = encodings.next() {
                let target = encoding.test(terms, self.target, deadline);
                let simulator = BitSimulator::new(terms, encoding, setup);
                runners.extend(simulator.zip(target).map(|(simulator, target)| Runner { simulator, target }));
            } else if runners.is_empty() {
                break;
            }
            let running = if is_spent { 1 } else { runners.len() };
            for Runner { simulator, target } in runners.iter_mut().take(running) {
                if let Some(run) = simulator.run_to(target, sweeps, deadline) {
                    return run.trace(terms, dynamics, simulator.encoding(), &property.params);
                }
            }
        }
        None
    }
}
