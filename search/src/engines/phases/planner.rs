//! Adds lemmas to a plan, the most telling first, until no state is left in its tail.
//!
//! Each is checked on the small instances before it is taken. A counterexample is either ruled out by an invariant or
//! becomes a sample.

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use kernel::{Result, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Model, Printer, counted};

use super::cases::{settled_cases, temporal_cases};
use super::cubes::rating;
use super::diagonals::off_the_diagonal;
use super::firsts::{First, firsts, settled_sets};
use super::lemma::Lemma;
use super::monotone::Monotone;
use super::ordered::ComponentSearch;
use super::plan::{Assessment, Plan, Tail, objections};
use super::proposals::{LearntAtom, Proposal, Proposer};
use super::steps::Steps;
use crate::base::activity::Activity;
use crate::base::control::Options;
use crate::base::log::{Attempt, EngineKind};
use crate::base::options::schedules::{
    PHASE_ROUNDS, PHASE_TIERS, PLAIN_PHASE_TIERS, PhaseForm, PhaseRound, PhaseTier,
};
use crate::base::tuning;
use crate::knowledge::cone::Cone;
use crate::synthesis::inference::Bound;
use crate::synthesis::samples::{InstanceRange, Pool, Query, Wait};
use crate::synthesis::vocabulary::CHEAPEST;
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::{Invariants, Need};

/// What it is likely to take to check a lemma.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Debt {
    /// It holds on the smallest instances.
    Cheap,
    /// It needs invariants.
    Dear,
}

pub struct Planner<'a> {
    pub context: Context<'a>,
    pub wait: Rc<Wait>,
    pub invariants: Invariants,
    pub steps: Steps,
    pub plan: Plan,
    pub firsts: Vec<First>,
    cone: &'a Cone,
    proposer: Proposer,
    /// The conjuncts of the case on which the search dwells until it has no state.
    case: Vec<Term>,
    /// How many settled sets have become atoms.
    named_sets: usize,
    monotone: Monotone,
    activity: Arc<Activity>,
    /// The lemmas that have been proposed, and that the samples had not refuted when last asked.
    proposals: Vec<Lemma>,
    /// The violations of the lemmas that are not to be used.
    banned: FxHashSet<Term>,
    /// The violations of the lemmas that were taken on credit, and have not been checked since.
    debts: FxHashMap<Term, Debt>,
    /// The invariants that the uncertain samples have been held against.
    applied: FxHashSet<Term>,
    /// The steps of the tail when it was last replenished.
    replenished: usize,
    /// For each dear tier that has given nothing in this round, the steps of the tail then.
    fruitless: [Option<usize>; PHASE_TIERS.len()],
    round: PhaseRound,
    /// How many counterexamples there have been in it.
    refutations: usize,
}

/// Asks for a step of the tail of some lemmas that is against another.
pub fn query<'l>(
    terms: &mut Terms,
    earlier: impl Iterator<Item = &'l Lemma>,
    lemma: &Lemma,
) -> Result<Query<'static>> {
    let tail: Vec<Term> = earlier.map(|earlier| earlier.formula).collect();
    let mut query = Query::step(Vec::new()).within(terms, &tail)?;
    query.holds.push(lemma.violation);
    Ok(query)
}

/// Asks for a state of the tail of some lemmas. With an `aim`, it asks for a state or a step there that is against that.
pub fn last_query<'l>(
    terms: &mut Terms,
    lemmas: impl Iterator<Item = &'l Lemma>,
    aim: Option<Term>,
) -> Result<Query<'static>> {
    let holds = aim.iter().map(|&aim| terms.not(aim)).collect::<Result<_>>()?;
    let step = aim.is_some_and(|aim| terms.tense(aim) == Tense::Step);
    Query { holds, step, ..Query::default() }
        .within(terms, &Vec::from_iter(lemmas.map(|lemma| lemma.formula)))
}

impl<'a> Planner<'a> {
    pub fn new(
        mut context: Context<'a>,
        wait: Rc<Wait>,
        cone: &'a Cone,
        options: &Options,
    ) -> Result<Planner<'a>> {
        let mut steps =
            Steps::new(context.terms, context.sampler.system(), &wait, options.seed, &context.deadline)?;
        let plan = Plan::new(context.terms, &mut steps, cone.tail.clone(), cone.lemma)?;
        Ok(Planner {
            monotone: Monotone::new(&mut context, &wait)?,
            proposer: Proposer::new(&context),
            activity: options.activity.clone(),
            context,
            wait,
            invariants: Invariants::default(),
            plan,
            steps,
            firsts: Vec::new(),
            cone,
            case: Vec::new(),
            named_sets: 0,
            proposals: Vec::new(),
            banned: FxHashSet::default(),
            debts: FxHashMap::default(),
            applied: FxHashSet::default(),
            replenished: usize::MAX,
            fruitless: [None; PHASE_TIERS.len()],
            round: PHASE_ROUNDS[0],
            refutations: 0,
        })
    }

    /// The samples that the last round's bound on invariants let in are forgotten.
    pub fn begin(&mut self, round: PhaseRound) -> Result<()> {
        self.round = round;
        self.dwell_on(Vec::new());
        self.refutations = 0;
        self.invariants.allow(Some(Bound::at(round.clause)));
        self.context.samples.forget_uncertain();
        self.steps.forget_uncertain();
        self.review()
    }

    fn dwell_on(&mut self, case: Vec<Term>) {
        self.case = case;
        self.fruitless.fill(None);
    }

    /// The case, if there is one, and its part of the tail.
    fn part(&mut self) -> Result<(Option<Term>, Tail)> {
        if !self.case.is_empty() {
            let case = self.context.terms.and(self.case.clone())?;
            let part = self.plan.tail().within(self.context.terms, &mut self.steps, case);
            if !part.states.is_empty() {
                return Ok((Some(case), part));
            }
            self.dwell_on(Vec::new());
        }
        Ok((None, self.plan.tail().clone()))
    }

    pub fn text(&self, lemma: &Lemma) -> String {
        let names: Vec<String> = self.wait.params.iter().map(|param| param.name.clone()).collect();
        let Model { statement, proof, definitions, .. } = &self.cone.model;
        Printer::new(self.context.terms, statement, proof, definitions).term_text(&names, lemma.formula)
    }

    pub fn ban(&mut self, lemma: &Lemma) -> Result<()> {
        self.banned.insert(lemma.violation);
        self.review()
    }

    fn review(&mut self) -> Result<()> {
        self.plan.review(self.context.terms, &mut self.steps, |lemma| !self.banned.contains(&lemma.violation))
    }

    /// Returns whether the plan has become complete, on the samples and on the small instances.
    pub fn complete(&mut self) -> Result<bool> {
        while !self.context.deadline.passed()
            && self.refutations < self.round.refutations
            && tuning().phase_lemmas.has_room(self.plan.lemmas().len())
        {
            if !self.plan.is_complete() {
                self.replenish()?;
                let is_unreached = self.part()?.1.states.and(&self.steps.certain()).is_empty();
                let tiers =
                    if is_unreached && self.round.trusts_runs { PLAIN_PHASE_TIERS } else { self.round.tiers };
                if !self.extend(&PHASE_TIERS[..tiers])? {
                    return Ok(false);
                }
                continue;
            }
            if !self.pay_debts()? || !self.plan.is_complete() {
                continue;
            }
            let query = last_query(self.context.terms, self.plan.lemmas().iter(), self.cone.lemma)?;
            if self.holds(&query, Need::Proof)? {
                return Ok(true);
            }
            // The samples cannot hold the state, as when its instance is too large to run.
            if self.plan.is_complete() {
                return Ok(false);
            }
        }
        Ok(false)
    }

    /// For an empty tail: checks the lemmas from the first debt on. Those that the plan can do without are dropped unless
    /// they need no invariant. Returns whether all the others hold.
    fn pay_debts(&mut self) -> Result<bool> {
        let is_debt = |lemma: &Lemma| self.debts.contains_key(&lemma.violation);
        let Some(first) = self.plan.lemmas().iter().position(is_debt) else { return Ok(true) };
        let is_dear = |lemma: &Lemma| self.debts.get(&lemma.violation) == Some(&Debt::Dear);
        let needed = self.plan.pruned(self.context.terms, &mut self.steps, is_dear)?;
        let mut kept = self.plan.lemmas().to_vec();
        for lemma in kept.split_off(first) {
            let query = query(self.context.terms, kept.iter(), &lemma)?;
            if needed.iter().any(|phase| phase.lemma == lemma) {
                if !self.holds(&query, Need::Guess)? {
                    // The counterexample may be one that the samples cannot hold, or that only a dropped lemma rules out.
                    self.plan.review(self.context.terms, &mut self.steps, |other| *other != lemma)?;
                    return Ok(false);
                }
            } else if !self.is_free(&query)? {
                self.plan.review(self.context.terms, &mut self.steps, |other| *other != lemma)?;
                continue;
            }
            self.debts.remove(&lemma.violation);
            kept.push(lemma);
        }
        Ok(true)
    }

    /// Drops the lemmas that may rest on a debt.
    pub fn end_round(&mut self) -> Result<()> {
        let debts = std::mem::take(&mut self.debts);
        let paid = self.plan.lemmas().iter().take_while(|lemma| !debts.contains_key(&lemma.violation));
        let paid: FxHashSet<Term> = paid.map(|lemma| lemma.violation).collect();
        self.plan.review(self.context.terms, &mut self.steps, |lemma| paid.contains(&lemma.violation))
    }

    /// Whether a query has no answer on the smallest instances, with no new invariant.
    fn is_free(&mut self, query: &Query) -> Result<bool> {
        let reach = self.context.sampler.set_reach(InstanceRange::Small);
        let answer = self.invariants.ask(&mut self.context, query);
        self.context.sampler.set_reach(reach);
        Ok(answer?.is_none())
    }

    /// Whether a query has no answer on the small instances, perhaps with new invariants. An answer becomes a sample.
    pub fn holds(&mut self, query: &Query, need: Need) -> Result<bool> {
        let answer = self.invariants.refute(&mut self.context, query, need)?;
        let found = self.invariants.found(Pool::Reached).chain(self.invariants.found(Pool::Waiting));
        let new: Vec<Term> = found.filter(|&invariant| self.applied.insert(invariant)).collect();
        for &invariant in &new {
            self.steps.restrict(self.context.terms, invariant);
        }
        if let Some(step) = answer {
            let mut found = self.context.samples.structure(step);
            if !query.step {
                found.next = found.now.clone();
            }
            let is_certain = self.context.samples.pool(Pool::Waiting).is_certain(step.before);
            self.steps.add(self.context.terms, &found, is_certain);
            self.refutations += 1;
        }
        if answer.is_some() || !new.is_empty() {
            self.review()?;
        }
        Ok(answer.is_none())
    }

    /// A thin tail has few samples, on which nearly any lemma holds.
    fn replenish(&mut self) -> Result<()> {
        let count = self.plan.tail().steps.count();
        if count < tuning().thin_tail && (count < self.replenished / 2 || count / 2 > self.replenished) {
            let parts = Query::step(Vec::new()).within(self.context.terms, &self.plan.formulas())?.holds;
            let tail = self.context.terms.and(parts)?;
            self.steps.replenish(self.context.terms, &self.plan.tail().states, tail);
            self.review()?;
            self.replenished = self.plan.tail().steps.count();
        }
        Ok(())
    }

    /// Takes lemmas from the first tier that has telling ones, or else any. Returns whether anything has changed.
    fn extend(&mut self, tiers: &[PhaseTier]) -> Result<bool> {
        self.proposer.forget_tail();
        let size = self.part()?.1.steps.count();
        for (number, tier) in tiers.iter().enumerate() {
            if self.fruitless[number].is_some_and(|then| size.abs_diff(then) * tuning().renewed_tail < then) {
                continue;
            }
            let mut has_news = false;
            for lemma in self.propose(tier, &mut has_news)? {
                if !self.proposals.contains(&lemma) {
                    self.proposals.push(lemma);
                }
            }
            if self.take_free(tier.price, tier.gain)?
                || tier.infers && self.take_best(tier.price, tier.gain)?
                || has_news
            {
                return Ok(true);
            }
            if number >= PLAIN_PHASE_TIERS {
                self.fruitless[number] = Some(size);
            }
        }
        let price = tiers.iter().map(|tier| tier.price).max().unwrap_or(0) + CHEAPEST;
        Ok(self.take_free(price, 0)? || self.take_best(price, 0)?)
    }

    /// Sets `has_news` if a scope has got samples that it had not looked at.
    fn propose(&mut self, tier: &PhaseTier, has_news: &mut bool) -> Result<Vec<Lemma>> {
        let (case, part) = self.part()?;
        let mut lemmas = Vec::new();
        for Proposal { lemma, scope } in self.propose_for(case, &part, tier, has_news)? {
            let Planner { context, wait, steps, plan, proposer, .. } = self;
            // There are too many cubes about dead variables, but few symbols.
            let objections = match scope {
                Some(_) => steps.holds(context.terms, lemma.violation),
                None => objections(context.terms, steps, &lemma),
            };
            match (objections.and(&part.steps).first(), case) {
                (Some((block, _)), _) => {
                    *has_news |=
                        scope.is_some_and(|scope| proposer.include(context.terms, steps, &scope, block))
                }
                (None, Some(case)) if !objections.and(&plan.tail().steps).is_empty() => {
                    lemmas.extend(lemma.in_case(context.terms, context.finite, wait, case)?)
                }
                _ => lemmas.push(lemma),
            }
        }
        Ok(lemmas)
    }

    /// For a part of the tail, as if that were all of it.
    fn propose_for(
        &mut self,
        case: Option<Term>,
        part: &Tail,
        tier: &PhaseTier,
        has_news: &mut bool,
    ) -> Result<Vec<Proposal>> {
        let Planner {
            context,
            wait,
            steps,
            plan,
            proposer,
            monotone,
            invariants,
            activity,
            firsts: known,
            named_sets,
            ..
        } = self;
        let lemmas = match tier.form {
            PhaseForm::TemporalCase | PhaseForm::SettledCase => {
                let all = if tier.form == PhaseForm::TemporalCase { temporal_cases } else { settled_cases };
                if tuning().case_depth.has_room(self.case.len())
                    && let Some(&narrower) = all(context, steps, plan, part)?.first()
                {
                    self.dwell_on([&self.case[..], &[narrower]].concat());
                    *has_news = true;
                }
                Vec::new()
            }
            PhaseForm::Monotone => monotone.lemmas(context, wait, steps, part)?,
            PhaseForm::MonotoneInSets => {
                let settled = plan.lemmas().iter().filter_map(|lemma| lemma.set.clone());
                let sets = settled.chain(known.iter().map(|first| (first.formula, vec![first.sort])));
                monotone.lemmas_in_sets(context, wait, steps, part, sets.collect())?
            }
            PhaseForm::First => {
                let mut is_named = false;
                for first in firsts(context, wait, plan)? {
                    if known.iter().all(|other| other.order != first.order)
                        && tuning().phase_firsts.has_room(known.len())
                    {
                        proposer.learn(LearntAtom { formula: first.formula, sort: first.sort });
                        for property in first.properties(context, wait)? {
                            proposer.learn(property);
                        }
                        known.push(first);
                        *has_news = true;
                    }
                }
                for set in settled_sets(context.terms, wait, plan)? {
                    if !*has_news && tuning().settled_atoms.has_room(*named_sets) && proposer.learn(set) {
                        *named_sets += 1;
                        is_named = true;
                    }
                }
                *has_news |= is_named;
                Vec::new()
            }
            PhaseForm::Ordered => {
                let mut search = ComponentSearch { context, wait, steps, plan, invariants, activity };
                Vec::from_iter(search.lemma(case, tier)?)
            }
            PhaseForm::Settling | PhaseForm::Starving => {
                return proposer.propose(context, wait, steps, part, tier);
            }
        };
        Ok(lemmas.into_iter().map(|lemma| Proposal { lemma, scope: None }).collect())
    }

    /// The proposals within a price that gain so much, the best first. Those that are of no use are dropped.
    fn promising(&mut self, price: u32, least_gain: usize) -> Result<Vec<Lemma>> {
        let mut rated = Vec::new();
        for proposal in std::mem::take(&mut self.proposals) {
            let lemma = &proposal;
            if !self.banned.contains(&lemma.violation)
                && let Assessment::Gains(gain) =
                    self.plan.assess(self.context.terms, &mut self.steps, lemma)?
            {
                if lemma.price <= price && gain >= least_gain {
                    rated.push((rating(gain + 1, lemma.price), lemma.clone()));
                }
                self.proposals.push(proposal);
            }
        }
        rated.sort_by_key(|(rating, lemma)| (Reverse(*rating), lemma.price));
        Ok(rated.into_iter().map(|(_, lemma)| lemma).collect())
    }

    /// Takes all the promising lemmas that need no new invariant. Returns whether anything has changed.
    fn take_free(&mut self, price: u32, least_gain: usize) -> Result<bool> {
        let promising = self.promising(price, least_gain)?;
        let count = self.plan.lemmas().len();
        for lemma in promising.iter().take(tuning().tried_lemmas) {
            if matches!(self.plan.assess(self.context.terms, &mut self.steps, lemma)?, Assessment::Gains(gain) if gain >= least_gain)
            {
                let query = query(self.context.terms, self.plan.lemmas().iter(), lemma)?;
                if self.is_free(&query)? {
                    self.try_lemma(lemma, Debt::Cheap)?;
                }
            }
        }
        Ok(self.plan.lemmas().len() != count)
    }

    /// Tries the promising lemmas with inference, the best first, until one holds. Returns whether it has tried any.
    fn take_best(&mut self, price: u32, least_gain: usize) -> Result<bool> {
        let count = self.plan.lemmas().len();
        // After a refutation, the other proposals are as good as they were.
        let mut has_tried = false;
        while self.plan.lemmas().len() == count
            && !self.context.deadline.passed()
            && self.refutations < self.round.refutations
            && let Some(best) = self.promising(price, least_gain)?.first()
        {
            self.try_lemma(best, Debt::Dear)?;
            has_tried = true;
        }
        Ok(has_tried)
    }

    fn try_lemma(&mut self, lemma: &Lemma, debt: Debt) -> Result<()> {
        let query = query(self.context.terms, self.plan.lemmas().iter(), lemma)?;
        let attempt = Attempt::begin(EngineKind::Phases, || format!("the lemma `{}`", self.text(lemma)));
        if self.round.on_credit {
            self.debts.insert(lemma.violation, debt);
        }
        let holds = self.round.on_credit || self.holds(&query, Need::Guess)?;
        // Out of time, the small instances answer nothing.
        if holds && !self.context.deadline.passed() {
            self.plan.push(self.context.terms, &mut self.steps, lemma.clone())?;
            self.proposals.extend(off_the_diagonal(&mut self.context, &self.wait, lemma)?);
            attempt.end(format_args!("leaves {}", counted(self.plan.tail().states.count(), "sample")));
            return Ok(());
        }
        attempt.end("fails");
        if let Assessment::Gains(_) = self.plan.assess(self.context.terms, &mut self.steps, lemma)? {
            // The samples cannot hold the counterexample.
            self.banned.insert(lemma.violation);
        }
        Ok(())
    }
}
