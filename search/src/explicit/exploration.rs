//! `rankcert explore`: one instance, with all its claims.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use kernel::{Formula, Result, Sort, Term};
use syntax::Model;

use super::instance::{Instance, InstanceVerdict, Request};
use super::limits::{Limit, Limits};
use super::sizes::usual_instances;
use super::system::System;
use crate::base::activity::Activity;
use crate::base::claims::ClaimId;
use crate::base::control::{Deadline, Options};
use crate::base::cores::{Cores, FULL_SHARE};
use crate::base::log::EngineKind;
use crate::base::trace::Trace;
use crate::base::{has_free_size, has_numbers};
use crate::instance::Domains;
use crate::traces::deadlock::enabled;
use crate::traces::narrow::narrowed;

#[derive(Clone, Debug)]
pub struct Exploration {
    /// The sorts that are not listed get small sizes at which the system can start.
    pub sizes: Vec<(Sort, u32)>,
    /// Visit only one of the instances that differ just by the names of their elements, where that is cheap to tell.
    pub symmetry: bool,
    pub timeout: Duration,
    /// In bytes.
    pub memory: usize,
    pub jobs: usize,
    pub activity: Arc<Activity>,
}

#[derive(Clone, Debug, Default)]
pub struct Explored {
    /// The sorts of free size, each with the values that it had. If no instance can start, those of the first one tried.
    pub sizes: Vec<(Sort, u32)>,
    /// Those of them that are endless, and of which the instance has only the first values.
    pub bounded: Vec<Sort>,
    /// Distinct states that were found, and those of them whose steps were not followed.
    pub states: usize,
    pub unexpanded: usize,
    /// Distinct pairs of a state and a next one.
    pub steps: usize,
    /// Each state up to so many steps from an initial one was checked. `None` if not even those were.
    pub depth: Option<usize>,
    /// Why a claim is open, unless it is that another is false.
    pub cut: Option<Limit>,
    pub claims: Vec<(ClaimId, InstanceVerdict)>,
    /// The liveness claims that hold only because no fair trace reaches their trigger.
    pub empty_claims: Vec<ClaimId>,
    /// The states with no step, and a shortest run to one.
    pub dead_ends: usize,
    pub dead_end: Option<Trace>,
    /// The other states with no step in this instance: each of their steps needs a larger number than it has.
    pub at_bound: usize,
}

impl Explored {
    /// For one that has overrun its time.
    pub fn abandoned(model: &Model, activity: &Activity) -> Explored {
        Explored {
            states: activity.states.load(Ordering::Relaxed),
            unexpanded: activity.unexpanded.load(Ordering::Relaxed),
            ..Explored::undecided(model, Some(Limit::Time))
        }
    }

    fn undecided(model: &Model, cut: Option<Limit>) -> Explored {
        let claims = ClaimId::all(&model.statement).map(|claim| (claim, InstanceVerdict::Open)).collect();
        Explored { cut, claims, ..Explored::default() }
    }
}

/// There is no initial state if the result has neither states nor a `cut`.
pub fn explore(model: &Model, exploration: &Exploration) -> Result<Explored> {
    let Exploration { timeout, memory, .. } = *exploration;
    let options = Options { timeout, activity: exploration.activity.clone(), ..Options::default() };
    let limits =
        &Limits { deadline: Deadline::of_run(&options), memory, start_memory: memory, work: u64::MAX };
    let _holding = Cores::new(exploration.jobs).share(FULL_SHARE).hold(|| true);
    exploration.activity.enter(EngineKind::Explore);

    let model = &*narrowed(model);
    let claims = &Vec::from_iter(ClaimId::all(&model.statement));
    let mut terms = model.terms.clone();
    let mut statement = model.statement.clone();
    // The kernel refuses a statement that claims nothing.
    statement.safety.push(Formula { name: None, term: terms.and([])? });
    let enabled = if has_numbers(&terms) { Some(enabled(&mut terms, &statement)?) } else { None };
    let system = &System::new(terms, &statement, &exploration.sizes)?.without_unread_constants();

    let mut tried: Vec<Domains> = Vec::new();
    let mut cut = None;
    for domains in usual_instances(system, &limits.deadline) {
        if tried.iter().any(|other| other.sizes() == domains.sizes()) {
            continue;
        }
        let request = Request {
            sizes: domains.sizes(),
            claims,
            up_to_renaming: exploration.symmetry,
            seeks_fair_traces: true,
            repeats_dead_ends: false,
            limits,
            activity: &exploration.activity,
        };
        match Instance::explore(system, &request) {
            Ok(Some(instance)) => return Ok(report(model, &instance, claims, enabled)),
            Ok(None) => tried.push(domains),
            Err(limit) => {
                tried.insert(0, domains);
                cut = Some(limit);
                break;
            }
        }
    }
    let sizes = tried.first().map(|domains| free_sizes(model, domains)).unwrap_or_default();
    Ok(Explored { sizes, ..Explored::undecided(model, cut) })
}

/// The statement's sorts of free size, each with its number of values.
pub(crate) fn free_sizes(model: &Model, domains: &Domains) -> Vec<(Sort, u32)> {
    let free = domains.sorts().filter(|&sort| has_free_size(&model.terms, sort));
    free.map(|sort| (sort, domains[sort].values())).collect()
}

/// With numbers, `enabled` holds of a state that has a step over all of them.
fn report(model: &Model, instance: &Instance, claims: &[ClaimId], enabled: Option<Term>) -> Explored {
    let graph = &instance.graph;
    let is_empty = |&(position, _): &(usize, &ClaimId)| {
        matches!(instance.verdicts[position], InstanceVerdict::Holds)
            && instance.reaches_trigger(position) == Ok(false)
    };
    let depth = match graph.is_complete() {
        _ if !instance.has_all_starts => None,
        true => Some(graph.depth(graph.len() - 1)),
        false => graph.depth(graph.expanded()).checked_sub(1),
    };
    let dead_ends =
        enabled.map_or_else(|| graph.dead_ends.clone(), |enabled| instance.dead_ends_without(enabled));
    Explored {
        sizes: free_sizes(model, &instance.layout().domains),
        bounded: instance.layout().domains.windows().map(|window| window.sort).collect(),
        states: graph.len(),
        unexpanded: graph.len() - graph.expanded(),
        steps: graph.steps,
        depth,
        cut: instance.cut,
        claims: claims.iter().copied().zip(instance.verdicts.iter().cloned()).collect(),
        empty_claims: claims.iter().enumerate().filter(is_empty).map(|(_, &claim)| claim).collect(),
        dead_ends: dead_ends.len(),
        dead_end: dead_ends.first().map(|&state| instance.run_to(state)),
        at_bound: graph.dead_ends.len() - dead_ends.len(),
    }
}
