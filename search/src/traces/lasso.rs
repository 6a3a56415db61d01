//! Looks for a fair lasso on which a property fails, by bounded model checking of small instances.

use kernel::{Property, Terms};
use rustc_hash::FxHashSet;
use syntax::Model;

use super::claim::Claim;
use super::endless::Relaxation;
use super::narrow::narrowed;
use super::path::Path;
use super::stall::{stalled, stalling};
use super::{shifting, symbolic};
use crate::base::claims::{ClaimId, Counterexample};
use crate::base::control::{Deadline, Options};
use crate::base::trace::{State, Trace};
use crate::base::tuning;
use crate::instance::{Domains, Dynamics, Structure};

/// How far one instance is unrolled.
#[derive(Clone, Copy)]
pub(super) struct LassoBound {
    pub steps: usize,
    pub work: u64,
}

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// Cheap enough to run before every search.
    Quick,
    Medium,
    Deep,
}

struct Bounds {
    /// For a largest sort of 1, 2, … elements, the most steps.
    steps: Vec<usize>,
    instance_work: u64,
    total_work: u64,
}

impl Depth {
    pub fn name(self) -> &'static str {
        match self {
            Depth::Quick => "quickly",
            Depth::Medium => "at medium depth",
            Depth::Deep => "deeply",
        }
    }

    fn bounds(self) -> Bounds {
        let tuning = tuning();
        match self {
            Depth::Quick => Bounds {
                steps: tuning.quick_lasso_steps.to_vec(),
                instance_work: tuning.quick_lasso_instance_work,
                total_work: tuning.quick_lasso_work,
            },
            Depth::Medium => Bounds {
                steps: tuning.medium_lasso_steps.to_vec(),
                instance_work: tuning.medium_lasso_instance_work,
                total_work: tuning.medium_lasso_work,
            },
            Depth::Deep => Bounds {
                steps: tuning.deep_lasso_steps.to_vec(),
                instance_work: tuning.deep_lasso_instance_work,
                total_work: tuning.deep_lasso_work,
            },
        }
    }

    /// With sizes that the user has set, there are few instances, and each is worth more.
    fn focused(self) -> Bounds {
        let tuning = tuning();
        let steps =
            if self == Depth::Quick { &tuning.quick_sized_lasso_steps } else { &tuning.sized_lasso_steps };
        let work = tuning.sized_lasso_effort * self.bounds().total_work;
        Bounds { steps: steps.to_vec(), instance_work: work, total_work: 2 * work }
    }
}

/// A fair lasso, and the state from which it waits for ever. The property must be a claim of the
/// statement. `None` shows nothing.
pub(crate) fn find(
    model: &Model,
    property: &Property,
    depth: Depth,
    options: &Options,
    deadline: &Deadline,
) -> Option<(usize, Trace)> {
    let number = model.statement.properties.iter().position(|claim| claim == property)?;
    if deadline.passed() {
        return None;
    }
    let Model { terms, statement, .. } = &*narrowed(model);
    let property = &statement.properties[number];
    let terms = &mut terms.clone();
    let dynamics = Dynamics::foreseeing(terms, statement).ok()?.sized(terms, &options.sizes);
    if let Some((triggered, lasso)) = search(terms, &dynamics, property, depth, options, deadline) {
        return Some((triggered, lasso.over(statement)));
    }
    if depth == Depth::Medium {
        let is_real = |triggered, lasso: &Trace| {
            let counterexample = Counterexample { trace: lasso.clone().over(statement), triggered };
            symbolic::is_real(model, ClaimId::Liveness(number as u32), &counterexample, deadline)
        };
        if let Some((triggered, lasso)) =
            shifting::find(&Claim { terms, dynamics: &dynamics, property }, deadline, is_real)
        {
            return Some((triggered, lasso.over(statement)));
        }
    }
    let relaxation = Relaxation::new(terms, statement, &dynamics, deadline).ok()??;
    let relaxed = relaxation.property(terms, property).ok()?;
    let (triggered, guess) = search(terms, &relaxation.relaxed, &relaxed, depth, options, deadline)?;
    Some((triggered, relaxation.confirm_lasso(terms, guess, property, triggered)?.over(statement)))
}

/// The same in one system, with the tables of all symbols.
fn search(
    terms: &mut Terms,
    dynamics: &Dynamics,
    property: &Property,
    depth: Depth,
    options: &Options,
    deadline: &Deadline,
) -> Option<(usize, Trace)> {
    let random_search = stalling(terms, dynamics, property).ok()?;
    let claim = Claim { terms, dynamics, property };
    let Bounds { steps, instance_work, total_work: mut left } =
        if options.sizes.is_empty() { depth.bounds() } else { depth.focused() };
    let confirmed = |lasso: Trace| Some((claim.confirm(&lasso)?, lasso));
    let stalled = || {
        confirmed(shortened(
            &claim,
            stalled(&claim, &random_search, options.seed, depth.bounds().total_work / 2, deadline)?,
            deadline,
        ))
    };
    // Small instances have been tried by then, and they give the better lassos.
    if let Some(found) = (depth == Depth::Deep).then(stalled).flatten() {
        return Some(found);
    }
    let sizing = claim.sizing(&[]);
    let mut tried = FxHashSet::default();
    for (largest, steps) in (1..).zip(steps) {
        for sizes in sizing
            .with_largest(largest)
            .into_iter()
            .map(Domains::into_sizes)
            .filter(|sizes| tried.insert(sizes.clone()))
        {
            if left == 0 || deadline.passed() {
                break;
            }
            let mut path = Path::new(&claim, &sizes, deadline);
            let lasso = path.lasso(steps, instance_work);
            left = left.saturating_sub(path.finder.work());
            if let Some(found) = lasso.and_then(confirmed) {
                return Some(found);
            }
        }
    }
    (depth == Depth::Medium).then(stalled).flatten()
}

/// A lasso in the instance of a suspicious state: with its sizes, its immutable symbols and its parameters.
pub(crate) fn near(
    model: &Model,
    property: &Property,
    suspect: &Structure,
    deadline: &Deadline,
) -> Option<(usize, Trace)> {
    if !model.statement.properties.contains(property) {
        return None;
    }
    let mut terms = model.terms.clone();
    let dynamics = Dynamics::foreseeing(&mut terms, &model.statement).ok()?;
    let claim = Claim { terms: &terms, dynamics: &dynamics, property };
    let lasso = lasso_like(
        &claim,
        &suspect.sizes,
        &suspect.now,
        &suspect.values(0, property.params.len()),
        LassoBound { steps: tuning().nearby_lasso_steps, work: tuning().nearby_lasso_work },
        deadline,
    )?;
    Some((claim.confirm(&lasso)?, lasso.over(&model.statement)))
}

/// A random run has found the instance, and unrolling may find a shorter way.
fn shortened(claim: &Claim, lasso: Trace, deadline: &Deadline) -> Trace {
    let params: Vec<u32> = lasso.bindings.iter().map(|binding| binding.value).collect();
    let shorter = lasso_like(
        claim,
        &lasso.sizes,
        &lasso.states[0],
        &params,
        LassoBound { steps: lasso.moves.len(), work: tuning().shortening_work },
        deadline,
    );
    shorter.filter(|shorter| claim.confirm(shorter).is_some()).unwrap_or(lasso)
}

/// A shortest lasso with these parameters, and the immutable symbols of this state.
pub(super) fn lasso_like(
    claim: &Claim,
    sizes: &[u32],
    state: &State,
    params: &[u32],
    bound: LassoBound,
    deadline: &Deadline,
) -> Option<Trace> {
    let mut path = Path::new(claim, sizes, deadline);
    let tables = claim.terms.symbols().iter().zip(&state.tables);
    let rigid = State {
        tables: tables.map(|(decl, table)| if decl.mutable { Vec::new() } else { table.clone() }).collect(),
    };
    let mut bits = path.finder.pin(0, &rigid);
    bits.extend(path.params.iter().zip(params).map(|(param, &value)| param.is(value)));
    bits.into_iter().for_each(|bit| path.finder.require(bit));
    path.lasso(bound.steps, bound.work)
}
