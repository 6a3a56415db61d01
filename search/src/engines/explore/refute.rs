//! Explores one instance after another, the smallest first, until the claims are false or the instances are too large.

use kernel::Result;
use syntax::counted;

use crate::base::claims::ClaimId;
use crate::base::log::{Attempt, EngineKind};
use crate::base::{tuning, work};
use crate::engines::job::Turn;
use crate::explicit::{
    Instance, InstanceVerdict, Limit, Limits, Request, System, free_sizes, growing_instances,
};
use crate::instance::Domains;
use crate::knowledge::{Finding, Goal, Knowledge};
use crate::traces::narrow::narrowed;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Small,
    Large,
}

struct Refuter<'t, 'a> {
    turn: &'t Turn<'a>,
    system: &'t System<'t>,
    claims: Vec<(Goal, ClaimId)>,
}

pub(super) fn run(turn: &Turn, extent: Extent) -> Result<()> {
    let Knowledge { model, options, .. } = *turn.knowledge;
    let tuning = tuning();
    let model = &*narrowed(model);
    let system = &System::new(model.terms.clone(), &model.statement, &options.sizes)?;
    let mut refuter = Refuter { turn, system, claims: turn.knowledge.undecided_claims().collect() };
    let (rounds, most_work) = match extent {
        Extent::Small => (&tuning.explore_megabytes[..1], tuning.small_explore_work),
        Extent::Large => (&tuning.explore_megabytes[1..], u64::MAX),
    };
    let began = work::spent();
    let mut instances = growing_instances(system, &turn.deadline);
    for &megabytes in rounds {
        let limits = &Limits::of_megabytes(megabytes, &turn.deadline);
        let mut too_large: Vec<Domains> = Vec::new();
        for domains in instances {
            if refuter.claims.is_empty() || turn.deadline.passed() || work::spent() - began > most_work {
                return Ok(());
            }
            let is_within =
                |smaller: &Domains| smaller.sizes().iter().zip(domains.sizes()).all(|(a, b)| a <= b);
            if too_large.iter().any(is_within) || !refuter.explore(&domains, limits) {
                too_large.push(domains);
            }
        }
        instances = too_large;
    }
    Ok(())
}

impl Refuter<'_, '_> {
    /// Returns whether all of the instance was explored.
    fn explore(&mut self, domains: &Domains, limits: &Limits) -> bool {
        let Knowledge { model, options, .. } = *self.turn.knowledge;
        let attempt = Attempt::begin(EngineKind::Explore, || {
            format!("the states at sizes {:?}", &domains.sizes()[1..])
        });
        let request = Request {
            sizes: domains.sizes(),
            claims: &Vec::from_iter(self.claims.iter().map(|&(_, claim)| claim)),
            up_to_renaming: true,
            seeks_fair_traces: false,
            repeats_dead_ends: false,
            limits,
            activity: &options.activity,
        };
        let instance = match Instance::explore(self.system, &request) {
            Ok(Some(instance)) => instance,
            Ok(None) => {
                attempt.end("no initial state");
                return true;
            }
            Err(limit) => {
                attempt.end(format_args!("none, for the limit on {limit:?}").to_string().to_lowercase());
                return false;
            }
        };
        let states = counted(instance.graph.len(), "state");
        attempt.end(if instance.cut.is_some() { format!("{states}, and more") } else { states });

        let mut holding = Vec::new();
        let mut verdicts = instance.verdicts.iter();
        self.claims.retain(|&(goal, _)| match verdicts.next() {
            Some(InstanceVerdict::False(counterexample)) => {
                self.turn.publish(Finding::Counterexample { goal, counterexample: counterexample.clone() });
                false
            }
            Some(InstanceVerdict::Holds) => {
                holding.push(goal);
                true
            }
            Some(InstanceVerdict::Open) | None => true,
        });
        if !holding.is_empty() {
            self.turn.publish(Finding::HoldsAt { goals: holding, sizes: free_sizes(model, domains) });
        }
        matches!(instance.cut, None | Some(Limit::Numbers))
    }
}
