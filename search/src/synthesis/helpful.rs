//! Finds `helpful` formulas for a ranking.
//!
//! Each is a disjunction of conjunctions. A conjunction must fail wherever the assumption is met
//! without reducing the rank, and may stop holding only when the assumption is met or an earlier
//! conjunction holds. They are added until one holds in every waiting state.

use std::rc::Rc;

use kernel::{Result, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Rank;

use super::Search;
use super::cubes::{Cube, Demands, separate};
use super::oracle::Query;
use super::samples::{Pool, Step};
use super::scope::{Literal, Point};
use crate::finite::{Lanes, World, all_lanes};

/// Conjunctions in all the formulas together, at most.
const CUBES: usize = 24;
/// Guesses for one ranking, and states that one guess may put off until it has more conjunctions.
const GUESSES: usize = 60;
const PUT_OFF: usize = 6;

/// At which tuples each step meets an assumption.
pub(super) struct Meetings {
    lanes: Lanes,
    known: FxHashMap<Step, u64>,
}

/// What the samples ask of one assumption's formula, and the conjunctions chosen so far.
struct Task {
    scope: usize,
    useless: Vec<Point>,
    unmet: Vec<(Point, Point)>,
    cubes: Vec<Vec<Literal>>,
}

impl Task {
    fn covers(&self, point: &Point) -> bool {
        self.cubes.iter().any(|cube| cube.iter().all(|literal| literal.holds(point)))
    }
}

impl Search<'_> {
    /// Formulas with which premises 6 to 8 hold on the small instances: the written ones, if any.
    pub(super) fn helpful(&mut self, ranks: &[Rank]) -> Result<Option<Vec<Term>>> {
        if let Some(written) = self.written_helpful.clone() {
            return Ok(self.check_helpful(ranks, &written)?.then_some(written));
        }
        let mut guessed = FxHashSet::default();
        while guessed.len() < GUESSES && !self.deadline.passed() {
            let Some(guess) = self.guess_helpful(ranks)? else { break };
            if !guessed.insert(guess.clone()) {
                break;
            }
            if self.check_helpful(ranks, &guess)? {
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }

    /// The queries that have no answer if premises 6 to 8 hold.
    pub(super) fn helpful_obligations<'r>(
        &mut self,
        ranks: &'r [Rank],
        helpful: &[Term],
    ) -> Result<Vec<Query<'r>>> {
        let (mut queries, mut none_helps) = (Vec::new(), Vec::new());
        let (truth, falsity) = (self.terms.and([])?, self.terms.or([])?);
        for (assumption, &helps) in
            self.problem.assumptions.iter().zip(helpful).filter(|(_, helps)| **helps != falsity)
        {
            queries.push(Query {
                holds: vec![helps, assumption.met],
                step: true,
                unreduced: ranks,
                grows: &[],
            });
            let (unmet, unhelpful) = (self.terms.not(assumption.met)?, self.terms.not(helps)?);
            if helps != truth {
                let unreduced = if self.round.lapses && assumption.may_lapse { ranks } else { &[] };
                queries.push(Query {
                    holds: vec![helps, unmet, self.terms.prime(unhelpful)?],
                    step: true,
                    unreduced,
                    grows: &[],
                });
            }
            let own = self.terms.params(self.problem.first(), &assumption.sorts)?;
            none_helps.push(self.terms.forall(&own, unhelpful)?);
        }
        queries.push(Query { holds: none_helps, ..Query::default() });
        Ok(queries)
    }

    pub(super) fn check_helpful(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<bool> {
        for query in self.helpful_obligations(ranks, helpful)? {
            if let Some(step) = self.refute(Pool::Waiting, &query)? {
                self.stuck_at = Some(step.before);
                self.stuck_step = if query.unreduced.len() == ranks.len() && query.step {
                    Some(step)
                } else {
                    self.stuck_step
                };
                return Ok(false);
            }
        }
        Ok(!self.deadline.passed())
    }

    /// Whether the samples leave the formulas standing, if the ranking leaves these steps unreduced.
    pub(super) fn fits_samples(&mut self, helpful: &[Term], unreduced: &[Step]) -> Result<bool> {
        for (assumption, &helps) in self.problem.assumptions.iter().zip(helpful) {
            let (unhelpful, own) =
                (self.terms.not(helps)?, self.terms.params(self.problem.first(), &assumption.sorts)?);
            let ends = [assumption.met, self.terms.prime(unhelpful)?];
            let ends = self.terms.or(ends)?;
            let wasted = self.terms.and([helps, ends])?;
            let wasted = self.terms.exists(&own, wasted)?;
            if unreduced.iter().any(|&step| self.samples.holds_of(self.terms, wasted, step)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Formulas that fit the samples.
    pub(super) fn guess_helpful(&mut self, ranks: &[Rank]) -> Result<Option<Vec<Term>>> {
        let unreduced: FxHashSet<Step> = self.samples.unreduced(self.terms, ranks).0.into_iter().collect();
        let mut tasks = Vec::new();
        for assumption in 0..self.problem.assumptions.len() {
            tasks.push(self.task(assumption, &unreduced)?);
        }
        // The state that defeated the last guess is the likeliest to defeat this one. Small
        // instances come last, since a formula that fits them may count their elements.
        let mut open = self.samples.pool(Pool::Waiting).list.clone();
        open.sort_by_cached_key(|&number| {
            std::cmp::Reverse(self.samples.situation(number).sizes.iter().sum::<u32>())
        });
        if let Some(stuck) = self.stuck_at.filter(|&stuck| self.samples.pool(Pool::Waiting).contains(stuck))
            && !self.is_covered(&tasks, stuck)
            && self.cube_for(&tasks, stuck, false).is_none()
        {
            return Ok(None);
        }
        while !open.is_empty() {
            let mut put_off = Vec::new();
            let before: usize = tasks.iter().map(|task| task.cubes.len()).sum();
            let mut cubes = before;
            for &situation in &open {
                if self.is_covered(&tasks, situation) {
                    continue;
                }
                match (put_off.len() < PUT_OFF).then(|| self.cube_for(&tasks, situation, true)).flatten() {
                    Some((assumption, cube)) if cubes < CUBES => {
                        tasks[assumption].cubes.push(cube.literals);
                        cubes += 1;
                    }
                    _ if put_off.len() < PUT_OFF && self.cube_for(&tasks, situation, false).is_none() => {
                        self.stuck_at = Some(situation);
                        return Ok(None);
                    }
                    _ => put_off.push(situation),
                }
            }
            if let Some(&situation) = put_off.first().filter(|_| cubes == before) {
                self.stuck_at = Some(situation);
                return Ok(None);
            }
            open = put_off;
        }
        self.drop_spare_cubes(&mut tasks);
        tasks.iter().map(|task| self.disjunction(task)).collect::<Result<_>>().map(Some)
    }

    fn task(&mut self, assumption: usize, unreduced: &FxHashSet<Step>) -> Result<Task> {
        let declared = &self.problem.assumptions[assumption];
        let may_lapse = self.round.lapses && declared.may_lapse;
        let position = self.vocabulary.scope(self.terms, &declared.sorts)?;
        if self.meetings.len() == assumption {
            let lanes = Lanes::new(self.terms, [declared.met], self.problem.first(), &declared.sorts);
            self.meetings.push(Meetings { lanes, known: FxHashMap::default() });
        }
        let (scope, meetings) = (&mut self.vocabulary.scopes[position], &mut self.meetings[assumption]);
        let (mut useless, mut unmet) = (FxHashSet::default(), FxHashSet::default());
        for &step in &self.samples.steps.list {
            let met = *meetings.known.entry(step).or_insert_with(|| {
                let (before, after) =
                    (self.samples.situation(step.before), self.samples.situation(step.after));
                meetings.lanes.masks(World { next: &after.state, ..before.world() })[0]
            });
            let (before, after) =
                (scope.points(&self.samples, step.before), scope.points(&self.samples, step.after));
            let is_unreduced = unreduced.contains(&step);
            for (tuple, (&from, &to)) in before.iter().zip(&*after).enumerate() {
                if met >> tuple & 1 == 1 {
                    useless.extend(is_unreduced.then_some(from));
                } else if from != to && (is_unreduced || !may_lapse) {
                    unmet.insert((from, to));
                }
            }
        }
        Ok(Task {
            scope: position,
            useless: useless.into_iter().collect(),
            unmet: unmet.into_iter().collect(),
            cubes: Vec::new(),
        })
    }

    fn points_of(&mut self, task: &Task, situation: usize) -> Rc<[Point]> {
        self.vocabulary.scopes[task.scope].points(&self.samples, situation)
    }

    /// A situation with too many tuples to tabulate is left to the solver.
    fn is_covered(&mut self, tasks: &[Task], situation: usize) -> bool {
        tasks.iter().any(|task| {
            let points = self.points_of(task, situation);
            points.is_empty() || points.iter().any(|point| task.covers(point))
        })
    }

    /// The cheapest conjunction, for any assumption, that holds in the situation. Without
    /// `stable`, any that fails where it must.
    fn cube_for(&mut self, tasks: &[Task], situation: usize, stable: bool) -> Option<(usize, Cube)> {
        let mut best: Option<(usize, Cube)> = None;
        for (assumption, task) in tasks.iter().enumerate() {
            let targets = self.points_of(task, situation);
            let pairs: Vec<_> =
                task.unmet.iter().filter(|(_, to)| stable && !task.covers(to)).copied().collect();
            let atoms = &self.vocabulary.scopes[task.scope].atoms;
            let demands = Demands {
                atoms,
                allowed: [all_lanes(64); 4],
                excluded: &task.useless,
                closed_under: &pairs,
                targets: targets.len(),
            };
            let mut tried = FxHashSet::default();
            for target in targets.iter().filter(|&target| tried.insert(target)) {
                let below = best.as_ref().map_or(u32::MAX, |(_, cube)| cube.cost);
                best = separate(&demands, target, self.round.cube, below)
                    .map(|cube| (assumption, cube))
                    .or(best);
                if best.is_some() && !stable {
                    return best;
                }
            }
        }
        best
    }

    /// Later conjunctions may have made an earlier one unnecessary.
    fn drop_spare_cubes(&mut self, tasks: &mut [Task]) {
        let situations = self.samples.pool(Pool::Waiting).list.clone();
        for assumption in 0..tasks.len() {
            for index in (0..tasks[assumption].cubes.len()).rev() {
                let cube = tasks[assumption].cubes.remove(index);
                let task = &tasks[assumption];
                let stable = task.unmet.iter().all(|(from, to)| !task.covers(from) || task.covers(to));
                if !stable || !situations.iter().all(|&situation| self.is_covered(tasks, situation)) {
                    tasks[assumption].cubes.insert(index, cube);
                }
            }
        }
    }

    fn disjunction(&mut self, task: &Task) -> Result<Term> {
        let scope = &self.vocabulary.scopes[task.scope];
        let mut cases = Vec::new();
        for cube in &task.cubes {
            let literals =
                cube.iter().map(|&literal| scope.formula(self.terms, literal)).collect::<Result<Vec<_>>>()?;
            cases.push(self.terms.and(literals)?);
        }
        self.terms.or(cases)
    }
}
