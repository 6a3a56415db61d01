//! An argument in the making: the parts, and how they take turns.

use std::rc::Rc;

use kernel::{Constructor, Fact, Formula, Property, Result, Term, Terms};
use syntax::Rank;

use crate::base::claims::Missing;
use crate::base::control::{Deadline, Options};
use crate::base::log::{Attempt, EngineKind};
use crate::base::options::schedules::Round;
use crate::base::transfer::Places;
use crate::base::{at_rest, tuning};
use crate::engines::rankings::helpful::Helpful;
use crate::instance::Structure;
use crate::knowledge::cone::Cone;
use crate::synthesis::components::{Admission, GrowingRanking, finished, ranks_of};
use crate::synthesis::inference::{Bound, merged};
use crate::synthesis::samples::{FairSteps, Pool, Query, SampledStep, Wait};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::{Invariants, Need};
use crate::traces::stall::stalls;

/// What an argument adds to a proof.
#[derive(Clone)]
pub struct Additions {
    pub invariants: Vec<Formula>,
    pub pending: Vec<Term>,
    pub helpful: Vec<Term>,
    pub ranking: Vec<Constructor>,
    pub facts: Vec<Fact>,
}

impl Places for Additions {
    fn places(&mut self) -> Vec<&mut Term> {
        let Additions { invariants, pending, helpful, ranking, facts } = self;
        let lists = [invariants.places(), ranking.places(), facts.places()];
        pending.iter_mut().chain(helpful).chain(lists.into_iter().flatten()).collect()
    }
}

pub struct Draft<'a> {
    pub context: Context<'a>,
    pub invariants: Invariants,
    pub ranking: GrowingRanking,
    pub helpful: Helpful,
    pub property: &'a Property,
    pub wait: Rc<Wait>,
    is_stalled: bool,
    /// Which of the bounds holds for invariants.
    level: usize,
}

impl<'a> Draft<'a> {
    /// For the cone's sketch, which is no chain.
    pub fn new(
        terms: &'a mut Terms,
        cone: &'a Cone,
        options: &Options,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Draft<'a>> {
        let (context, wait, sketch) = Context::of_sketch(terms, cone, seed, deadline)?;
        Ok(Draft {
            invariants: Invariants::default(),
            ranking: GrowingRanking::new(context.terms, &wait, options.activity.clone()),
            helpful: Helpful::new(context.terms, wait.clone()),
            context,
            property: &sketch.property,
            wait,
            is_stalled: false,
            level: 0,
        })
    }

    pub fn has_holes(&self) -> bool {
        self.wait.rank.flatten().is_none()
    }

    pub fn enter(&mut self, round: &Round) {
        self.allow(round.clause);
        self.helpful.allow(round.cube);
        if round.restarts {
            self.ranking.restart();
        }
    }

    /// The bound never falls.
    fn allow(&mut self, level: usize) {
        self.level = self.level.max(level);
        let bound = Some(Bound::at(self.level));
        if self.invariants.allow(bound) != bound {
            self.context.samples.forget_uncertain();
        }
    }

    /// Adds the samples of a round, and the components that they show at once.
    pub fn explore(&mut self, round: &Round) -> Result<()> {
        let Context { terms, sampler, samples, .. } = &mut self.context;
        sampler.explore(terms, round.steps, samples)?;
        if !round.reached_only {
            self.helpful.sample_demands(&mut self.context, &mut self.invariants)?;
        }
        self.ranking.begin_with_flags(&mut self.context, &mut self.invariants)
    }

    /// A state in which a fair run could stand still and wait, and that no invariant was found to rule out. No
    /// ranking can succeed while there is one, so a `desperate` search tries the dearest invariants too.
    pub fn stall(&mut self, is_desperate: bool) -> Result<Option<Structure>> {
        let Context { terms, sampler, .. } = &mut self.context;
        let own = self.wait.params.len();
        let demands = self.wait.assumptions.iter().map(|one| (one.met, own, one.sorts.clone()));
        let query = Query::state(vec![
            stalls(terms, &sampler.system().dynamics, own, demands)?,
            at_rest(terms, self.wait.waits_on)?,
        ]);
        let mut found = self.invariants.refute(&mut self.context, &query, Need::Proof)?;
        while is_desperate
            && self.level + 1 < Bound::levels()
            && found.is_some_and(|step| !self.context.samples.pool(Pool::Waiting).is_certain(step.before))
        {
            self.allow(self.level + 1);
            found = self.invariants.refute(&mut self.context, &query, Need::Proof)?;
        }
        self.is_stalled = found.is_some();
        Ok(found.map(|step| self.context.samples.structure(step)))
    }

    /// Grows the ranking until it has `helpful` formulas, and returns those.
    pub fn grow(&mut self, admission: Admission) -> Result<Option<Vec<Term>>> {
        while !self.context.deadline.passed() {
            let Draft { context, invariants, ranking, helpful, .. } = self;
            if ranking.place(context, invariants)?
                && let Some(formulas) = helpful.find(context, invariants, &ranks_of(ranking.components()))?
            {
                return Ok(Some(formulas));
            }
            let has_grown = self.unblock(admission)? || self.improve(admission)?;
            if !has_grown {
                break;
            }
        }
        Ok(None)
    }

    /// In a directed search, adds a component for the state in which `helpful` has failed. Returns whether there is one.
    fn unblock(&mut self, admission: Admission) -> Result<bool> {
        let Draft { context, invariants, ranking, helpful, .. } = self;
        if !admission.directed || !tuning().blockades {
            return Ok(false);
        }
        let Some(blockade) = helpful.blockade(context, &ranks_of(ranking.components()))? else {
            return Ok(false);
        };
        let attempt = Attempt::begin(EngineKind::Rankings, || "a component for a state without help".into());
        let is_found =
            ranking.unblock(context, invariants, admission, &blockade, &mut |context, ranks| {
                helpful.has_set(context, ranks, blockade.state)
            })?;
        attempt.end(if is_found { "found" } else { "none" });
        Ok(is_found)
    }

    /// Adds a component for any steps that are not yet reduced. Returns whether there is one.
    fn improve(&mut self, admission: Admission) -> Result<bool> {
        let Draft { context, invariants, ranking, helpful, .. } = self;
        ranking.improve(context, invariants, admission, &mut |context, ranks| {
            helpful.are_in_sight(context, ranks)
        })
    }

    /// This argument, with the invariants as they now are.
    pub fn additions(&mut self, ranks: Vec<Rank>, helpful: Vec<Term>) -> Result<Additions> {
        let ranking = finished(self.context.terms, ranks)?;
        let [reached, waiting] = [Pool::Reached, Pool::Waiting]
            .map(|pool| merged(self.context.terms, self.invariants.found(pool)));
        let invariants = reached?.into_iter().map(|(_, term)| Formula { name: None, term }).collect();
        let pending =
            self.wait.pending.iter().copied().chain(waiting?.into_iter().map(|(_, term)| term)).collect();
        let helpful = self.wait.closed(self.context.terms, helpful)?;
        Ok(Additions { invariants, pending, helpful, ranking, facts: Vec::new() })
    }

    /// The best partial argument; what seems to be missing; and a step that shows it.
    pub fn abandon(&mut self) -> Result<(Additions, Missing, Option<SampledStep>)> {
        let always = self.context.terms.and([])?;
        let never = self.context.terms.or([])?;
        let everywhere =
            self.wait.assumptions.iter().map(|one| if one.owed.is_none() { always } else { never }).collect();
        let ranks = self.ranking.partial(&mut self.context);
        let (missing, step) = self.diagnose(&ranks);
        Ok((self.additions(ranks, self.wait.helpful.clone().unwrap_or(everywhere))?, missing, step))
    }

    /// Whatever the fault, it may be for an invariant to remove if no run has shown it.
    fn diagnose(&mut self, ranks: &[Rank]) -> (Missing, Option<SampledStep>) {
        let Context { terms, samples, .. } = &mut self.context;
        let mut fair_steps = FairSteps::new(terms, &self.wait);
        let unreduced = samples.unreduced(terms, ranks).0;
        let has_fairness = !self.property.fairness.is_empty();
        let stays = |&situation: &usize| SampledStep { before: situation, after: situation };
        let is_certain = |step: &SampledStep| samples.pool(Pool::Waiting).is_certain(step.before);
        // With a scheduler, what is fair does not show in one state.
        let is_telling = (has_fairness || self.is_stalled) && self.wait.schedulers.is_empty();
        let is_left =
            |situation: usize| self.is_stalled || unreduced.iter().any(|step| step.before == situation);
        let idle = samples.pool(Pool::Waiting).list().iter().map(stays);
        let idle = idle.filter(|&step| {
            is_telling && is_left(step.before) && fair_steps.are_none_in(samples, step.before)
        });
        let idle = idle.min_by_key(|step| (!is_certain(step), samples.size(step.before)));
        let wasted = if self.helpful.is_written() { self.helpful.wasted_step() } else { None };
        let against_written = self.ranking.growing_step().or(wasted);
        let unreduced = unreduced.into_iter().min_by_key(|&step| {
            let is_telling =
                step.before != step.after && (!has_fairness || fair_steps.are_done_by(samples, step));
            (
                !is_telling,
                !is_certain(&step),
                Some(step.before) != self.helpful.stuck_at(),
                samples.size(step.before),
            )
        });
        let waiting = samples.pool(Pool::Waiting);
        let doubtful =
            self.helpful.stuck_at().filter(|&stuck| waiting.contains(stuck) && !waiting.is_certain(stuck));
        let (missing, step) = match (against_written, idle) {
            (None, Some(step)) => (Missing::Fairness, Some(step)),
            (None, None) if doubtful.is_some() => (Missing::Invariant, doubtful.as_ref().map(stays)),
            _ => (Missing::Ranking, against_written.or(unreduced)),
        };
        (if step.as_ref().is_none_or(is_certain) { missing } else { Missing::Invariant }, step)
    }
}
