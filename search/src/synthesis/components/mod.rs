//! Grows a lexicographic ranking, one component at a time.
//!
//! A new component is conserved by all the steps not yet reduced, and reduced by some. It never
//! does harm, since it only leaves fewer steps to the later ones. So the search is greedy, and what
//! proves needless is pruned at the end. The kinds of component, cheapest first, are the tiers of
//! `base/options/schedules.rs`. A directed search asks first for the steps that keep `helpful` from holding in one state.
//!
//! | Module | Job |
//! | --- | --- |
//! | `directed` | The component that a state needs in which nothing is helpful. |
//! | `aggregated`, `frontier`, `stages`, `emptiness`, `multiset`, `holes` | The families of components of each kind. |
//! | `monotone` | One component for many flags, or wide relations, that move only one way. |
//! | `component_search` | The best member of a family that fits a gap. |
//! | `predicates`, `shapes` | The small formulas over a scope; the ways to aggregate one. |
//! | `tree`, `pairing` | Builds and edits rankings; joins independent components. |

mod aggregated;
mod component_search;
mod directed;
mod emptiness;
mod frontier;
mod holes;
mod monotone;
mod multiset;
mod pairing;
mod predicates;
mod shapes;
mod stages;
mod tree;

pub use directed::Blockade;
pub use pairing::paired;
pub use tree::{aggregate, bin, binders, components};

use std::sync::Arc;

use kernel::{Constructor, Fact, Result, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::{Rank, subterms};

use crate::base::activity::Activity;
use crate::base::options::schedules::{DIRECTED_TIERS, Form, TIERS, Tier};
use crate::base::tuning;
use crate::instance::measure::measured_terms;
use crate::synthesis::samples::{FairSteps, Query, SampledStep, Wait};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::{Invariants, Need};
use component_search::{ComponentSearch, Gap, Offer};

/// A part of the outermost `lex`. A hole stays one, and new components go in before it.
#[derive(Clone)]
pub struct Component {
    pub rank: Rank,
    /// Whether search added it.
    pub found: bool,
    /// One that the prover will need for it.
    pub fact: Option<Fact>,
}

pub fn ranks_of(components: &[Component]) -> Vec<Rank> {
    components.iter().map(|component| component.rank.clone()).collect()
}

/// The `lex` of the ranks without their holes, as the kernel takes it.
pub fn finished(terms: &mut Terms, ranks: Vec<Rank>) -> Result<Vec<Constructor>> {
    let constant = tree::bin(terms.or([])?);
    Ok(tree::closed(&tree::lex(ranks), &constant).unwrap_or(constant).flatten().unwrap_or_default())
}

/// Which components may be added.
#[derive(Clone, Copy)]
pub struct Admission {
    /// How many tiers are open.
    pub tiers: usize,
    /// Whether a component must reduce a step of a real run.
    pub reached_only: bool,
    /// Whether it must reduce a good share of the steps that do what fairness is there for, if there are any.
    pub focused: bool,
    /// How many components search may add, before pruning.
    pub components: usize,
    /// Whether the search is directed by the states in which nothing is helpful, and so can afford further kinds.
    pub directed: bool,
}

impl Admission {
    /// The first so many tiers, with any further ones in their places.
    fn first_tiers(self, count: usize) -> Vec<&'static Tier> {
        let mut tiers = Vec::new();
        for (number, tier) in TIERS[..count].iter().enumerate() {
            let further = DIRECTED_TIERS.iter().filter(|(before, _)| self.directed && *before == number);
            tiers.extend(further.map(|(_, further)| further));
            tiers.push(tier);
        }
        tiers
    }
}

/// Whether, as far as the samples tell, the `lex` of some ranks falls often enough.
type Suffices<'a> = dyn FnMut(&mut Context, &[Rank]) -> Result<bool> + 'a;

pub struct GrowingRanking {
    components: Vec<Component>,
    /// How many of them are known to be conserved where the earlier ones are not reduced.
    placed: usize,
    growing_step: Option<SampledStep>,
    /// The terms of components about which the prover decided nothing.
    banned: FxHashSet<Vec<Term>>,
    fair_steps: FairSteps,
    /// How many components are to come before the next focused search.
    respite: usize,
    activity: Arc<Activity>,
}

impl GrowingRanking {
    pub fn new(terms: &Terms, wait: &Wait, activity: Arc<Activity>) -> GrowingRanking {
        let fair_steps = FairSteps::new(terms, wait);
        let written = components(wait.rank.clone()).into_iter();
        let components = written.map(|rank| Component { rank, found: false, fact: None }).collect();
        GrowingRanking {
            components,
            placed: 0,
            growing_step: None,
            banned: FxHashSet::default(),
            fair_steps,
            respite: 0,
            activity,
        }
    }

    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// A step that does not conserve a written component, if that is what stops `place`.
    pub fn growing_step(&self) -> Option<SampledStep> {
        if self.placed < self.components.len() { self.growing_step } else { None }
    }

    /// Has every component checked again, as it must be when the instances or the bans change.
    pub fn unplace(&mut self) {
        self.placed = 0;
    }

    pub fn is_full(&self, admission: Admission) -> bool {
        self.components.iter().filter(|component| component.found).count() >= admission.components
    }

    /// Goes back to what was written.
    pub fn restart(&mut self) {
        self.components.retain(|component| !component.found);
        self.unplace();
    }

    /// Rules out the terms of the largest of these that search found. Returns whether that is news.
    pub fn ban(&mut self, terms: &Terms, suspects: &[Component]) -> bool {
        let found =
            suspects.iter().filter(|suspect| suspect.found).map(|suspect| measured_terms(&suspect.rank));
        let largest = found.max_by_key(|measured| subterms(terms, measured.iter().copied()).len());
        largest.is_some_and(|measured| self.banned.insert(measured))
    }

    /// Begins a ranking that has a hole, and nothing found yet, with many flags or wide relations that move only one way.
    pub fn begin_with_flags(&mut self, context: &mut Context, invariants: &mut Invariants) -> Result<()> {
        let has_hole = self.components.iter().any(|component| component.rank == Rank::Hole);
        if !has_hole || self.components.iter().any(|component| component.found) {
            return Ok(());
        }
        let search = &mut ComponentSearch::new(context, invariants, &self.banned, &self.activity);
        if let Some(rank) = monotone::monotone(search)? {
            self.components.insert(0, Component { rank, found: true, fact: None });
            self.unplace();
        }
        Ok(())
    }

    /// Checks further components, up to a written one that fails. A found one that fails is
    /// dropped. Returns whether the whole ranking is conserved on the small instances.
    pub fn place(&mut self, context: &mut Context, invariants: &mut Invariants) -> Result<bool> {
        while let Some(Component { rank, found, .. }) = self.components.get(self.placed).cloned() {
            let earlier = ranks_of(&self.components[..self.placed]);
            let steps = context.samples.unreduced(context.terms, &earlier).0;
            let changes = context.samples.changes(context.terms, &rank, &steps);
            let grows = match changes.iter().position(|change| !change.conserved) {
                Some(index) => Some(steps[index]),
                None => {
                    let query = Query::growth(&earlier, std::slice::from_ref(&rank));
                    invariants.refute(context, &query, if found { Need::Guess } else { Need::Proof })?
                }
            };
            if found && (grows.is_some() || self.banned.contains(&measured_terms(&rank))) {
                self.components.remove(self.placed);
            } else if grows.is_some() {
                self.growing_step = grows;
                return Ok(false);
            } else {
                self.placed += 1;
            }
        }
        Ok(true)
    }

    /// Appends a component that ends a blockade, or goes some way towards that. Returns whether there is one.
    pub fn unblock(
        &mut self,
        context: &mut Context,
        invariants: &mut Invariants,
        admission: Admission,
        blockade: &Blockade,
        has_helpful_set: &mut Suffices,
    ) -> Result<bool> {
        let ranks = ranks_of(&self.components);
        let Some((Rank::Hole, earlier)) = ranks.split_last() else { return Ok(false) };
        if self.is_full(admission) {
            return Ok(false);
        }
        let search = &mut ComponentSearch::new(context, invariants, &self.banned, &self.activity);
        let tiers = admission.first_tiers(admission.tiers.min(tuning().blockade_tiers));
        let Some(offer) = directed::directed(search, earlier, blockade, &tiers, has_helpful_set)? else {
            return Ok(false);
        };
        self.components.insert(earlier.len(), offer.take(context));
        self.placed = self.placed.min(earlier.len());
        Ok(true)
    }

    /// Puts something into a hole, at the cheapest tier that has anything to offer. A slightly
    /// dearer component wins if it reduces clearly more steps: the cheap one may be a special case.
    pub fn improve(
        &mut self,
        context: &mut Context,
        invariants: &mut Invariants,
        admission: Admission,
        suffices: &mut Suffices,
    ) -> Result<bool> {
        let ranks = ranks_of(&self.components);
        if self.is_full(admission) {
            return Ok(false);
        }
        let mut wanted = context.samples.unreduced(context.terms, &ranks[..self.placed]).0;
        wanted.retain(|&step| !admission.reached_only || context.samples.steps().is_certain(step));
        let mut fair = wanted.clone();
        fair.retain(|&step| admission.focused && self.fair_steps.are_done_by(&context.samples, step));
        let mut reached = fair.clone();
        reached.retain(|&step| context.samples.steps().is_certain(step));
        let most = if reached.is_empty() { &fair } else { &reached };
        self.respite = self.respite.saturating_sub(1);
        if !most.is_empty() && self.respite == 0 {
            let least = most.len().div_ceil(tuning().focus_share);
            if self.add(context, invariants, admission, most, least, suffices)? {
                return Ok(true);
            }
            self.respite = tuning().focus_respite;
        }
        let tiers = if admission.focused { tuning().lookahead_tiers } else { admission.tiers };
        Ok(self.add(context, invariants, Admission { tiers, ..admission }, &wanted, 1, suffices)?
            || admission.focused && self.add(context, invariants, admission, &fair, 1, suffices)?)
    }

    /// Adds what reduces so many of the wanted steps, if an open tier has it.
    fn add(
        &mut self,
        context: &mut Context,
        invariants: &mut Invariants,
        admission: Admission,
        wanted: &[SampledStep],
        least: usize,
        suffices: &mut Suffices,
    ) -> Result<bool> {
        let ranks = ranks_of(&self.components);
        let wanted = wanted.iter().copied().collect();
        let open =
            (0..ranks.len().min(self.placed + 1)).rev().filter(|&index| ranks[index].flatten().is_none());
        let open: Vec<usize> = open.collect();
        let search = &mut ComponentSearch::new(context, invariants, &self.banned, &self.activity);
        for (number, tier) in admission.first_tiers(admission.tiers).into_iter().enumerate() {
            if search.context.deadline.passed() {
                break;
            }
            for &index in &open {
                let gap_for = |context: &mut Context, floor| gap(context, &ranks[..index], &wanted, floor);
                let gap = gap_for(search.context, least);
                if ranks[index] != Rank::Hole {
                    if let Some(rank) = holes::fill(search, &ranks[index], &gap, tier)? {
                        self.components[index].rank = rank;
                        return Ok(true);
                    }
                } else if let Some(mut best) = component(search, &gap, tier, number == 0)? {
                    let with = [&ranks[..index], std::slice::from_ref(&best.rank), &ranks[index..]].concat();
                    let is_plain = number <= 1
                        || !tuning().lookahead
                        || (search.context.samples.unreduced(search.context.terms, &with).1
                            && suffices(search.context, &with)?);
                    if !is_plain {
                        for dearer in
                            admission.first_tiers(tuning().lookahead_tiers).into_iter().skip(number + 1)
                        {
                            let gap = gap_for(search.context, best.to_beat());
                            best = component(search, &gap, dearer, false)?.unwrap_or(best);
                        }
                    }
                    self.components.insert(index, best.take(search.context));
                    self.placed += 1;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The ranks to show on giving up: without the last components, which tend to be the most
    /// far-fetched, as far as they hardly reduce anything.
    pub fn partial(&self, context: &mut Context) -> Vec<Rank> {
        let Context { terms, samples, .. } = context;
        let mut components = self.components.clone();
        let left = samples.unreduced(terms, &ranks_of(&components)).0.len();
        let slack = (samples.steps().list().len() - left) / 20;
        while let Some(last) = components.iter().rposition(|component| component.found) {
            let component = components.remove(last);
            let (unreduced, conserved) = samples.unreduced(terms, &ranks_of(&components));
            if !conserved || unreduced.len() > left + slack {
                components.insert(last, component);
                break;
            }
        }
        ranks_of(&components)
    }
}

/// The gap after the `earlier` ranks.
fn gap<'r>(
    context: &mut Context,
    earlier: &'r [Rank],
    wanted: &FxHashSet<SampledStep>,
    floor: usize,
) -> Gap<'r> {
    let Context { terms, samples, .. } = context;
    let steps = samples.unreduced(terms, earlier).0.into_iter();
    Gap { earlier, steps: steps.map(|step| (step, wanted.contains(&step))).collect(), floor }
}

/// A component of one tier for a hole of the outermost `lex`. The first tier begins with stages.
fn component(search: &mut ComponentSearch, gap: &Gap, tier: &Tier, is_first: bool) -> Result<Option<Offer>> {
    if is_first
        && tuning().stage_components
        && let Some(offer) = stages::stages(search, gap)?
    {
        return Ok(Some(offer));
    }
    match tier.form {
        Form::Frontier if !tuning().frontier_components => Ok(None),
        Form::Nested if !tuning().nested_components => Ok(None),
        Form::Plain | Form::Counting => aggregated::aggregated(search, gap, tier),
        Form::Frontier => frontier::frontier(search, gap, *tier.breadth.costs.end()),
        Form::Emptiness => emptiness::emptiness(search, gap, &tier.breadth),
        Form::Multiset => multiset::multiset(search, gap),
        Form::Nested => Ok(holes::nested(search, gap, &tier.breadth)?.map(|rank| search.offer(rank, gap))),
    }
}
