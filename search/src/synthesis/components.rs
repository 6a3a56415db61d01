//! Extends a lexicographic ranking by one component: one that the steps not yet reduced all
//! conserve, and some of them reduce.
//!
//! Such a component never does harm, since it only leaves fewer steps to the later ones. So the
//! search is greedy, and what proves needless is pruned at the end.

use std::sync::atomic::Ordering;

use kernel::{Constructor, Result, Sort, Term};
use rustc_hash::FxHashSet;
use syntax::Rank;

use super::Search;
use super::oracle::Query;
use super::predicates::{Breadth, Judge, Scan, Trial, assess, trials};
use super::rounds::{Method, Tier};
use super::samples::{Pool, Step};

use super::shapes::{self, Aggregations, POINTWISE, all_shapes, bin, is_counting, simplest};

/// Counterexamples after which the formulas are gone through afresh, and how often that is done.
const REFUTATIONS: usize = 25;
const RESCANS: usize = 8;
/// Conditions to split the steps by, at most.
const GUARDS: usize = 24;
const SURCHARGE: u32 = 3;

/// A place in the ranking, and the steps that reach it, each with whether it is still unreduced.
pub(super) struct Gap<'a> {
    pub earlier: &'a [Rank],
    pub steps: Vec<(Step, bool)>,
    /// How many of those a candidate must reduce.
    pub floor: usize,
}

/// How many steps a dearer component must reduce to be preferred.
pub(super) fn worth_more_than(reduces: usize) -> usize {
    reduces + reduces / 2 + 1
}

/// A set of rankings that differ in one predicate and in its shape.
pub(super) trait Family {
    type Judge: Judge;

    /// The position of the predicate's scope, the variables that it must mention, and the shapes.
    fn scope(&self) -> (usize, u32, u64);
    /// Whether a step that changes no atom can matter.
    fn minds_idle_steps(&self) -> bool;
    fn judge(&self, search: &mut Search, trials: &[Trial]) -> Result<Self::Judge>;
    fn rank(&self, search: &mut Search, shape: u64, formula: Term) -> Result<Rank>;

    /// Whether the predicate has any say in the step.
    fn concerns(&self, _: &mut Search, _: Step) -> bool {
        true
    }
}

/// A predicate aggregated over its variables, perhaps only while a guard holds.
struct Aggregated {
    scope: usize,
    variables: usize,
    shapes: u64,
    guard: Option<Term>,
}

impl Family for Aggregated {
    type Judge = Aggregations;

    fn scope(&self) -> (usize, u32, u64) {
        (self.scope, (1 << self.variables) - 1, self.shapes)
    }

    fn minds_idle_steps(&self) -> bool {
        false
    }

    fn judge(&self, search: &mut Search, trials: &[Trial]) -> Result<Aggregations> {
        Ok(Aggregations::new(&mut search.vocabulary.scopes[self.scope], &search.samples, trials))
    }

    fn rank(&self, search: &mut Search, shape: u64, formula: Term) -> Result<Rank> {
        let scope = &search.vocabulary.scopes[self.scope];
        let rank = shapes::rank(search.terms, search.problem.first(), scope, shape, formula)?;
        let Some(guard) = self.guard else { return Ok(rank) };
        let guards = vec![guard, search.terms.not(guard)?];
        Ok(Rank::Node(Constructor::Lin { guards }, vec![rank, bin(search.terms.or([])?)]))
    }

    fn concerns(&self, search: &mut Search, step: Step) -> bool {
        self.guard.is_none_or(|guard| search.samples.holds(search.terms, guard, step.before))
    }
}

impl Search<'_> {
    /// A component for a hole of the outermost `lex`, and how many unreduced steps it reduces.
    pub(super) fn component(&mut self, gap: &Gap, tier: &Tier) -> Result<Option<(Rank, usize)>> {
        let guards = match tier.method {
            Method::Guarded => self.stable_conditions(gap)?.into_iter().map(Some).collect(),
            Method::Frontier => {
                let found = self.frontier(gap, *tier.breadth.costs.end())?;
                return Ok(found.map(|rank| self.scored(rank, gap)));
            }
            Method::Nested => return Ok(self.nested(gap, &tier.breadth)?.map(|rank| self.scored(rank, gap))),
            Method::Plain | Method::Counting => vec![None],
        };
        // Among equals, a component about all elements is better than one about single ones.
        let mut lists = self.vocabulary.aggregated.clone();
        lists.sort_by_key(|sorts| sorts.len() != 1);
        let (mut best, mut gap) = (None, Gap { steps: gap.steps.clone(), ..*gap });
        for guard in guards {
            for sorts in &lists {
                let Some(breadth) = self.breadth(tier, sorts.len()) else { continue };
                let scope = self.vocabulary.scope(self.terms, sorts)?;
                let allowed = if tier.method == Method::Counting { u64::MAX } else { 2 * POINTWISE - 1 };
                let shapes = all_shapes(&self.vocabulary.scopes[scope]) & allowed;
                let family = Aggregated { scope, variables: sorts.len(), shapes, guard };
                if let Some(rank) = self.pursue(&family, &gap, &breadth)? {
                    let (rank, reduces) = self.scored(rank, &gap);
                    gap.floor = worth_more_than(reduces);
                    best = Some((rank, reduces));
                }
            }
            if best.is_some() {
                break;
            }
        }
        Ok(best)
    }

    /// A component costs more if it has more variables than any mutable symbol relates.
    fn breadth(&self, tier: &Tier, variables: usize) -> Option<Breadth> {
        let is_open = |sort: &&Sort| **sort != Sort::BOOL && self.terms.values(**sort).is_empty();
        let mutable = self.terms.symbols().iter().filter(|decl| decl.mutable);
        let related =
            mutable.map(|decl| decl.args.len() + usize::from(is_open(&&decl.result))).max().unwrap_or(0);
        let surcharge = if variables > related.max(1) { SURCHARGE } else { 0 };
        let costs = &tier.breadth.costs;
        let costs = costs.start().saturating_sub(surcharge)..=costs.end().saturating_sub(surcharge);
        let sizes = if surcharge > 0 { 1..=*tier.breadth.sizes.end() } else { tier.breadth.sizes.clone() };
        (*costs.end() >= 2).then_some(Breadth { costs, sizes, ..tier.breadth })
    }

    fn scored(&mut self, rank: Rank, gap: &Gap) -> (Rank, usize) {
        let wanted: Vec<Step> =
            gap.steps.iter().filter(|(_, wanted)| *wanted).map(|&(step, _)| step).collect();
        let reduces =
            self.samples.changes(self.terms, &rank, &wanted).iter().filter(|change| change.reduced).count();
        (rank, reduces)
    }

    /// The best member of the family that fits the gap on the samples and on the small instances.
    pub(super) fn pursue<F: Family>(
        &mut self,
        family: &F,
        gap: &Gap,
        breadth: &Breadth,
    ) -> Result<Option<Rank>> {
        let (position, variables, shapes) = family.scope();
        let mut steps = gap.steps.clone();
        steps.retain(|&(step, _)| family.concerns(self, step));
        for _ in 0..RESCANS {
            let all = trials(
                &mut self.vocabulary.scopes[position],
                &self.samples,
                &steps,
                family.minds_idle_steps(),
            );
            if all.iter().filter(|trial| trial.wanted).count() < gap.floor {
                break;
            }
            let mut judge = family.judge(self, &all)?;
            let (scope, deadline) = (&self.vocabulary.scopes[position], &self.deadline);
            let (mut promising, tried) =
                Scan { scope, trials: &all, judge: &mut judge, shapes, variables, breadth, deadline }.run();
            self.progress.shapes_tried.fetch_add(tried, Ordering::Relaxed);
            promising.retain(|candidate| candidate.reduces >= gap.floor);
            // Permutations are the hardest to prove anything about.
            promising.sort_by_key(|candidate| is_counting(candidate.shapes));

            let known = steps.len();
            let (mut recent, mut judge) = (Vec::new(), family.judge(self, &[])?);
            for candidate in &promising {
                let mut shapes = assess(&mut judge, &recent, &candidate.predicate, candidate.shapes).0;
                while shapes != 0 && steps.len() < known + REFUTATIONS {
                    let shape = simplest(shapes);
                    shapes &= !shape;
                    let formula =
                        candidate.predicate.formula(self.terms, &self.vocabulary.scopes[position])?;
                    let rank = family.rank(self, shape, formula)?;
                    if self.is_banned(&rank) || !self.reduces_any(&rank, &steps) {
                        continue;
                    }
                    let Some(step) = self.grows(gap.earlier, &rank)? else { return Ok(Some(rank)) };
                    steps.push((step, false));
                    recent.extend(trials(
                        &mut self.vocabulary.scopes[position],
                        &self.samples,
                        &[(step, false)],
                        true,
                    ));
                    judge = family.judge(self, &recent)?;
                    shapes = assess(&mut judge, &recent, &candidate.predicate, shapes).0;
                }
            }
            if steps.len() < known + REFUTATIONS
                && (steps.len() == known || promising.len() < super::predicates::KEPT)
            {
                break;
            }
        }
        Ok(None)
    }

    pub(super) fn reduces_any(&mut self, rank: &Rank, steps: &[(Step, bool)]) -> bool {
        steps
            .iter()
            .any(|&(step, wanted)| wanted && self.samples.changes(self.terms, rank, &[step])[0].reduced)
    }

    /// A step that the earlier components do not reduce and that does not conserve this one.
    pub(super) fn grows(&mut self, earlier: &[Rank], rank: &Rank) -> Result<Option<Step>> {
        let grows = std::slice::from_ref(rank);
        self.refute(Pool::Waiting, &Query { holds: Vec::new(), step: true, unreduced: earlier, grows })
    }

    /// Conditions that split the steps in two, and that none of them changes.
    fn stable_conditions(&mut self, gap: &Gap) -> Result<Vec<Term>> {
        let position = self.vocabulary.scope(self.terms, &[])?;
        let all = trials(&mut self.vocabulary.scopes[position], &self.samples, &gap.steps, true);
        let (mut guards, mut splits) = (Vec::new(), FxHashSet::default());
        for atom in 0..self.vocabulary.scopes[position].atoms.len() {
            let split: Vec<bool> =
                all.iter().map(|trial| trial.before.masks[atom] == all[0].before.masks[atom]).collect();
            let stays = all.iter().all(|trial| trial.before.masks[atom] == trial.after.masks[atom]);
            if guards.len() == GUARDS || !stays || !split.contains(&false) || !splits.insert(split) {
                continue;
            }
            let guard = self.vocabulary.scopes[position].atoms[atom].formula;
            let unguarded = self.terms.not(guard)?;
            if self.grows(gap.earlier, &bin(guard))?.is_none()
                && self.grows(gap.earlier, &bin(unguarded))?.is_none()
            {
                guards.extend([guard, unguarded]);
            }
        }
        Ok(guards)
    }
}
