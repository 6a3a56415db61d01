//! Looks among a family of components for one that fits a gap: the steps that reach the gap all
//! conserve it, and some of them reduce it.

use std::sync::atomic::Ordering;

use kernel::{Binder, Constructor, Fact, Format, Result, Sort, Term, Terms, ranking};
use rustc_hash::FxHashSet;
use syntax::Rank;

use super::predicates::{Enumeration, Judge, Trial, assess, trials};
use super::shapes::{is_counting, simplest};
use super::{Component, finished};
use crate::base::activity::Activity;
use crate::base::cap::AtMost;
use crate::base::is_unbounded;
use crate::base::options::schedules::Breadth;
use crate::base::tuning;
use crate::base::work;
use crate::instance::measure::{Anatomy, anatomy, measured_terms};
use crate::instance::sorts_of;
use crate::synthesis::samples::{Query, SampledStep};
use crate::synthesis::vocabulary::ScopeId;
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::{Invariants, Need};

/// A place in the ranking, and the steps that reach it, each with whether it is still unreduced.
pub struct Gap<'a> {
    pub earlier: &'a [Rank],
    pub steps: Vec<(SampledStep, bool)>,
    /// How many of those a candidate must reduce.
    pub floor: usize,
}

/// A component that fits a gap.
pub struct Offer {
    pub rank: Rank,
    /// One that the prover will need.
    pub fact: Option<Fact>,
    /// Formulas over variables of these sorts that become atoms if it is taken.
    pub atoms: Option<(Vec<Sort>, Vec<Term>)>,
    /// How many unreduced steps it reduces.
    pub reduces: usize,
}

impl Offer {
    pub fn take(self, context: &mut Context) -> Component {
        if let Some((sorts, formulas)) = &self.atoms {
            context.vocabulary.learn(sorts, formulas);
        }
        Component { rank: self.rank, found: true, fact: self.fact }
    }

    /// How many steps a dearer component must reduce to be preferred.
    pub fn to_beat(&self) -> usize {
        self.reduces + self.reduces / 2 + 1
    }
}

/// A set of rankings that differ in one predicate and in its shape.
pub trait Family {
    type Judge: Judge;

    /// The predicate's scope, the variables that it must mention, and the shapes.
    fn scope(&self) -> (ScopeId, u32, u64);
    /// Whether a step that changes no atom can matter.
    fn minds_idle_steps(&self) -> bool;
    fn judge(&self, context: &mut Context, trials: &[Trial]) -> Result<Self::Judge>;
    fn rank(&self, context: &mut Context, shape: u64, formula: Term) -> Result<Rank>;
}

/// What the search for one component works with.
pub struct ComponentSearch<'a, 't> {
    pub context: &'a mut Context<'t>,
    pub invariants: &'a mut Invariants,
    /// A component is passed over if it measures just these terms.
    pub banned: &'a FxHashSet<Vec<Term>>,
    pub activity: &'a Activity,
    /// A component need be conserved only by the steps from where all these hold.
    pub case: Vec<Term>,
    /// Unless there are none, it must reduce one of these.
    pub required: Vec<SampledStep>,
}

impl<'a, 't> ComponentSearch<'a, 't> {
    pub fn new(
        context: &'a mut Context<'t>,
        invariants: &'a mut Invariants,
        banned: &'a FxHashSet<Vec<Term>>,
        activity: &'a Activity,
    ) -> ComponentSearch<'a, 't> {
        ComponentSearch { context, invariants, banned, activity, case: Vec::new(), required: Vec::new() }
    }

    /// The best member of the family that fits the gap on the samples and on the small instances.
    pub fn find<F: Family>(&mut self, family: &F, gap: &Gap, breadth: &Breadth) -> Result<Option<Rank>> {
        let (id, variables, shapes) = family.scope();
        let mut steps = gap.steps.clone();
        for _ in (0..).at_most(tuning().component_rescans) {
            let all = trials(
                &mut self.context.vocabulary[id],
                &self.context.samples,
                &steps,
                family.minds_idle_steps(),
            );
            if all.iter().filter(|trial| trial.wanted).count() < gap.floor || self.context.deadline.passed() {
                break;
            }
            let mut judge = family.judge(self.context, &all)?;
            let scope = &self.context.vocabulary[id];
            let deadline = &self.context.deadline;
            let (mut promising, tried) =
                Enumeration { scope, trials: &all, judge: &mut judge, shapes, variables, breadth, deadline }
                    .run();
            self.activity.shapes_tried.fetch_add(tried, Ordering::Relaxed);
            work::spend(tried as u64 * 3 / 2);
            promising.retain(|candidate| candidate.reduces >= gap.floor);
            // Permutations are the hardest to prove anything about.
            promising.sort_by_key(|candidate| is_counting(candidate.shapes));

            let known = steps.len();
            let mut recent = Vec::new();
            let mut judge = family.judge(self.context, &[])?;
            for candidate in &promising {
                if self.context.deadline.passed() {
                    return Ok(None);
                }
                let mut shapes = assess(&mut judge, &recent, &candidate.predicate, candidate.shapes).0;
                while shapes != 0 && steps.len() < known + tuning().component_refutations {
                    let shape = simplest(shapes);
                    shapes &= !shape;
                    let formula =
                        candidate.predicate.formula(self.context.terms, &self.context.vocabulary[id])?;
                    let mut rank = family.rank(self.context, shape, formula)?;
                    if !self.is_founded(&rank) {
                        rank = match candidate.predicate.confining(
                            &self.context.vocabulary[id],
                            variables,
                            &all,
                        ) {
                            Some(sets) => {
                                let confined = self.context.terms.and([vec![formula], sets].concat())?;
                                family.rank(self.context, shape, confined)?
                            }
                            None => self.within(rank, &steps)?,
                        };
                    }
                    if self.is_barred(&rank)
                        || self.is_refuted(&rank, id, &steps)
                        || !self.reduces_any(&rank, &steps)
                    {
                        continue;
                    }
                    let Some(step) = self.grows(gap.earlier, &rank)? else { return Ok(Some(rank)) };
                    steps.push((step, false));
                    recent.extend(trials(
                        &mut self.context.vocabulary[id],
                        &self.context.samples,
                        &[(step, false)],
                        true,
                    ));
                    judge = family.judge(self.context, &recent)?;
                    shapes = assess(&mut judge, &recent, &candidate.predicate, shapes).0;
                }
            }
            if steps.len() < known + tuning().component_refutations
                && (steps.len() == known || promising.len() < tuning().promising_formulas)
            {
                break;
            }
        }
        Ok(None)
    }

    /// Whether it reduces a wanted step, and a required one.
    pub fn reduces_any(&mut self, rank: &Rank, steps: &[(SampledStep, bool)]) -> bool {
        let Context { terms, samples, .. } = self.context;
        let mut reduces = |step| samples.changes(terms, rank, &[step])[0].reduced;
        let is_admitted = self.required.is_empty() || self.required.iter().any(|&step| reduces(step));
        is_admitted && steps.iter().any(|&(step, wanted)| wanted && reduces(step))
    }

    /// Enumeration passes over the steps that have too many tuples for it.
    fn is_refuted(&mut self, rank: &Rank, id: ScopeId, steps: &[(SampledStep, bool)]) -> bool {
        let Context { terms, samples, vocabulary, .. } = self.context;
        steps.iter().rev().any(|&(step, _)| {
            samples.has_refuted(step)
                && vocabulary[id].row(samples, step.before).all == 0
                && !samples.changes(terms, rank, &[step])[0].conserved
        })
    }

    /// A step that the earlier components do not reduce and that does not conserve this one.
    pub fn grows(&mut self, earlier: &[Rank], rank: &Rank) -> Result<Option<SampledStep>> {
        let query = Query { holds: self.case.clone(), ..Query::growth(earlier, std::slice::from_ref(rank)) };
        self.invariants.refute(self.context, &query, Need::Guess)
    }

    /// Whether it is banned, or the kernel would refuse it.
    pub fn is_barred(&mut self, rank: &Rank) -> bool {
        self.banned.contains(&measured_terms(rank)) || !self.is_founded(rank)
    }

    /// On a small instance every ranking is well-founded, so the kernel is asked.
    fn is_founded(&mut self, rank: &Rank) -> bool {
        let Context { terms, finite, sampler, founded, .. } = self.context;
        !counts_unbounded(terms, rank)
            || *founded.entry(rank.clone()).or_insert_with(|| {
                let tree = finished(terms, vec![rank.clone()]);
                let params = sorts_of(sampler.system().params());
                tree.and_then(|tree| ranking(Format::NEWEST, terms, finite, &tree, &params, u32::MAX, &[]))
                    .is_ok()
            })
    }

    /// An aggregation of positions, with its variable kept to a finite set, if the steps
    /// conserve it within one.
    fn within(&mut self, rank: Rank, steps: &[(SampledStep, bool)]) -> Result<Rank> {
        let Rank::Node(constructor, parts) = &rank else { return Ok(rank) };
        let [Binder { sort, .. }] = anatomy(constructor).tuple else { return Ok(rank) };
        if matches!(parts[0], Rank::Node(Constructor::Bin { .. }, _)) {
            return Ok(rank);
        }
        for set in self.context.vocabulary.confinements(*sort).to_vec() {
            let kept =
                Rank::Node(constructor.clone(), vec![parts[0].clone().within(self.context.terms, set)?]);
            if self.is_founded(&kept)
                && steps.iter().rev().all(|&(step, _)| {
                    self.context.samples.changes(self.context.terms, &kept, &[step])[0].conserved
                })
                && self.reduces_any(&kept, steps)
            {
                return Ok(kept);
            }
        }
        Ok(rank)
    }

    /// The component, with what it achieves in the gap.
    pub fn offer(&mut self, rank: Rank, gap: &Gap) -> Offer {
        let wanted: Vec<SampledStep> =
            gap.steps.iter().filter(|(_, wanted)| *wanted).map(|&(step, _)| step).collect();
        let changes = self.context.samples.changes(self.context.terms, &rank, &wanted);
        Offer {
            reduces: changes.iter().filter(|change| change.reduced).count(),
            rank,
            fact: None,
            atoms: None,
        }
    }
}

fn counts_unbounded(terms: &Terms, rank: &Rank) -> bool {
    let Rank::Node(constructor, parts) = rank else { return false };
    let Anatomy { tuple, measured, .. } = anatomy(constructor);
    let mut sorts =
        tuple.iter().map(|binder| binder.sort).chain(measured.iter().map(|&term| terms.sort(term)));
    sorts.any(|sort| is_unbounded(terms, sort)) || parts.iter().any(|part| counts_unbounded(terms, part))
}
