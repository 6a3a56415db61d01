//! The result of `explore`, as plain data. The command's JSON is derived from it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use search::{ClaimId, Explored, InstanceVerdict, Limit};
use serde::Serialize;

use crate::describe::text::{counted, named_sizes, sizes_in_words};
use crate::prove::{Place, claim_name, claim_origin, seconds};
use crate::trace::{Ending, Trace};

/// What was found on one instance.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Exploration {
    /// The first word of the report.
    pub result: &'static str,
    pub exit_code: u8,
    pub outcome: ExploreOutcome,
    /// A sentence.
    pub message: String,
    /// The elements of each sort that is no enum. A `natural` sort has the numbers below its size.
    pub sizes: BTreeMap<String, u32>,
    /// The distinct states that were found, over the model's own symbols, the immutable ones among them.
    pub states: usize,
    /// Those of them that were not checked, and whose steps were not followed.
    pub unvisited: usize,
    /// The distinct pairs of a visited state and a next one.
    pub steps: usize,
    /// Every state that so many steps reach was visited. `None` if not even all initial states were.
    pub depth: Option<usize>,
    /// Why a claim is open, unless it is that another is false.
    pub stopped_by: Option<Stop>,
    #[serde(rename = "seconds", serialize_with = "seconds")]
    pub elapsed: Duration,
    /// The `safety` claims, the `always` claims, and then the liveness claims.
    pub claims: Vec<ExploredClaim>,
    /// Against the first false claim.
    pub trace: Option<Trace>,
    /// The visited states with no step, and a shortest run to one.
    pub deadlocks: usize,
    pub deadlock: Option<Trace>,
    /// What limits the meaning of "holds", in sentences.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ExploreOutcome {
    /// All states were visited, and every claim holds on this instance.
    Holds,
    False,
    /// It stopped early, and found no trace against a claim.
    Timeout,
    /// The instance has no initial state.
    NoStart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    Time,
    Memory,
    Cancelled,
    /// A formula is too large at these sizes.
    Size,
    /// A claim speaks of larger numbers than the instance has.
    Numbers,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExploredClaim {
    pub name: String,
    pub place: Option<Place>,
    pub status: InstanceStatus,
    /// If it is false.
    pub trace: Option<Trace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InstanceStatus {
    Holds,
    False,
    Open,
}

impl Exploration {
    pub(super) fn new(
        model: &Arc<syntax::Model>,
        explored: &Explored,
        elapsed: Duration,
        is_cancelled: bool,
    ) -> Exploration {
        let terms = &Arc::new(model.terms.clone());
        let claims: Vec<ExploredClaim> =
            explored.claims.iter().map(|(id, verdict)| claim(model, terms, *id, verdict)).collect();
        let has = |status| claims.iter().any(|claim| claim.status == status);
        let stopped_by = explored.cut.map(|limit| match limit {
            Limit::Time if is_cancelled => Stop::Cancelled,
            Limit::Time => Stop::Time,
            Limit::Memory => Stop::Memory,
            Limit::Size => Stop::Size,
            Limit::Numbers => Stop::Numbers,
        });
        let is_cut_short = stopped_by.is_some() && (claims.is_empty() || has(InstanceStatus::Open));
        let (outcome, result, exit_code) = if has(InstanceStatus::False) {
            (ExploreOutcome::False, "refuted", 1)
        } else if is_cut_short {
            (ExploreOutcome::Timeout, "undecided", 3)
        } else if explored.states == 0 {
            (ExploreOutcome::NoStart, "failed", 1)
        } else {
            (ExploreOutcome::Holds, "holds", 0)
        };
        let mut exploration = Exploration {
            result,
            exit_code,
            outcome,
            message: String::new(),
            sizes: named_sizes(terms, &explored.sizes),
            states: explored.states,
            unvisited: explored.unexpanded,
            steps: explored.steps,
            depth: explored.depth,
            stopped_by: stopped_by.filter(|_| is_cut_short),
            elapsed,
            trace: claims.iter().find_map(|claim| claim.trace.clone()),
            claims,
            deadlocks: explored.dead_ends,
            deadlock: explored.dead_end.as_ref().map(|run| Trace::new(model, terms, run, Ending::Stuck)),
            warnings: warnings(model, explored),
        };
        exploration.message = exploration.sentence();
        exploration
    }

    fn sentence(&self) -> String {
        let at = if self.sizes.is_empty() {
            String::new()
        } else {
            format!(" at {}", sizes_in_words(&self.sizes))
        };
        let is_false = |claim: &&ExploredClaim| claim.status == InstanceStatus::False;
        match (self.outcome, &self.claims[..]) {
            (ExploreOutcome::Holds, []) => {
                format!("the model claims nothing, and all states{at} were visited")
            }
            (ExploreOutcome::Holds, [only]) => format!("{} holds{at}", only.name),
            (ExploreOutcome::Holds, [_, _]) => format!("both claims hold{at}"),
            (ExploreOutcome::Holds, all) => format!("all {} claims hold{at}", all.len()),
            (ExploreOutcome::False, all) => match Vec::from_iter(all.iter().filter(is_false))[..] {
                [only] => format!("{} is false{at}", only.name),
                ref several => format!("{} claims are false{at}", several.len()),
            },
            (ExploreOutcome::NoStart, _) => {
                let advice = if at.is_empty() { "" } else { "; try another --size" };
                format!("the axioms and inits allow no initial state{at}{advice}")
            }
            (ExploreOutcome::Timeout, _) => match self.stopped_by {
                Some(Stop::Cancelled) => format!("the run{at} was cancelled"),
                Some(Stop::Memory) => {
                    format!(
                        "the states{at} need more memory; allow more with --memory, or try a smaller --size"
                    )
                }
                Some(Stop::Size) => format!("the model's formulas are too large{at}; try a smaller --size"),
                Some(Stop::Numbers) => {
                    format!(
                        "a claim speaks of larger numbers than there are{at}; try a larger --size, or `prove`"
                    )
                }
                Some(Stop::Time) | None => {
                    format!("the time ran out{at}; allow more with --timeout, or try a smaller --size")
                }
            },
        }
    }
}

fn claim(
    model: &Arc<syntax::Model>,
    terms: &Arc<kernel::Terms>,
    id: ClaimId,
    verdict: &InstanceVerdict,
) -> ExploredClaim {
    let (status, trace) = match verdict {
        InstanceVerdict::Holds => (InstanceStatus::Holds, None),
        InstanceVerdict::Open => (InstanceStatus::Open, None),
        InstanceVerdict::False(found) => {
            let ending = Ending::against(model, id, found.triggered);
            (InstanceStatus::False, Some(Trace::new(model, terms, &found.trace, ending)))
        }
    };
    ExploredClaim {
        name: claim_name(model, id),
        place: claim_origin(model, id).map(Place::of),
        status,
        trace,
    }
}

fn warnings(model: &syntax::Model, explored: &Explored) -> Vec<String> {
    let mut warnings = Vec::new();
    // Where runs end, that may be why, and it is told below.
    for &id in explored.empty_claims.iter().filter(|_| explored.dead_ends == 0) {
        let name = claim_name(model, id);
        warnings.push(format!(
            "no fair trace of this instance reaches the trigger of {name}, so it says nothing here"
        ));
    }
    if let Some(run) = &explored.dead_end {
        let states = counted(explored.dead_ends, "state");
        let mut warning = format!("no step leaves {states}, of which the nearest is reached after ");
        warning += &counted(run.moves.len(), "step");
        if !model.statement.properties.is_empty() {
            warning += "; a liveness claim says nothing of a run that ends";
        }
        warnings.push(warning);
    }
    for &(sort, size) in explored.sizes.iter().filter(|(sort, _)| explored.bounded.contains(sort)) {
        let name = &model.terms.sorts()[sort.0 as usize].name;
        let range = if model.terms.int() == Some(sort) {
            let integers = || (0..size).map(search::integer);
            format!("is from {} to {}", integers().min().unwrap_or(0), integers().max().unwrap_or(0))
        } else {
            format!("is below {size}")
        };
        warnings.push(format!("only states in which each `{name}` {range} were visited"));
    }
    if explored.at_bound > 0 {
        let states = counted(explored.at_bound, "state");
        warnings.push(format!("from {states} every step leads past that bound, which is no deadlock; a larger --size goes further"));
    }
    warnings
}
