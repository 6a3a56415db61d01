//! Has a proof planned in ever wider rounds, prunes it, offers it as a guess, and learns from the prover's answer.

use kernel::{Fact, Label, Proof, Result, Tense, Term, Terms};
use syntax::{Sketch, counted, subterms};

use super::arguments::{Writer, helpful};
use super::lemma::{Lemma, is_temporal};
use super::plan::Phase;
use super::planner::{Planner, last_query, query};
use crate::base::cap::AtMost;
use crate::base::control::{Deadline, Options};
use crate::base::log::{Attempt, EngineKind};
use crate::base::options::schedules::PHASE_ROUNDS;
use crate::base::transfer::Places;
use crate::base::{argument_of, tuning};
use crate::instance::Structure;
use crate::knowledge::cone::{self, Cone};
use crate::knowledge::{Candidate, Workspace};
use crate::synthesis::guessing::{Guess, Guesser};
use crate::synthesis::samples::{InstanceRange, Pool, Query};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::offer::offer_least_facts;
use crate::synthesis::waiting::support::{Invariants, Need, minimise};

pub struct Task<'a> {
    pub cone: &'a Cone,
    /// In the terms of the whole model.
    pub sketch: &'a Sketch,
    /// Each guess is this with the arguments for the sketch.
    pub base: Candidate,
    pub rounds: usize,
    /// It is told of a proof with the first phases, if the first round leaves the plan incomplete.
    pub share: &'a dyn Fn(&mut Workspace, Proof),
}

/// The last guess.
struct Offer {
    phases: Vec<Phase>,
    /// The number of the first phase's argument.
    first: usize,
    proof: Proof,
    /// The premises that the prover has left undecided.
    open: Vec<Label>,
}

pub struct Driver<'a> {
    task: Task<'a>,
    planner: Planner<'a>,
    round: usize,
    /// It is there while a round is on.
    attempt: Option<Attempt>,
    last: Option<Offer>,
    undecided: usize,
    /// The instances on which a plan is tried before the prover sees it. The large one is slower than most proofs, so it
    /// waits until one is undecided.
    widest: InstanceRange,
}

/// What must have no answer: a step against each phase, and then what is left of the last tail.
fn queries(terms: &mut Terms, phases: &[Phase], aim: Option<Term>) -> Result<Vec<Query<'static>>> {
    let lemmas: Vec<&Lemma> = phases.iter().map(|phase| &phase.lemma).collect();
    let mut queries = Vec::new();
    for (place, lemma) in lemmas.iter().enumerate() {
        queries.push(query(terms, lemmas[..place].iter().copied(), lemma)?);
    }
    queries.push(last_query(terms, lemmas.into_iter(), aim)?);
    Ok(queries)
}

impl<'a> Driver<'a> {
    /// `terms` extends those of the cone.
    pub fn new(
        terms: &'a mut Terms,
        task: Task<'a>,
        options: &Options,
        deadline: &Deadline,
    ) -> Result<Driver<'a>> {
        let cone = task.cone;
        let (context, wait, _) = Context::of_sketch(terms, cone, options.seed, deadline)?;
        let round = if context.sampler.has_instances() { 0 } else { task.rounds };
        Ok(Driver {
            round,
            task,
            planner: Planner::new(context, wait, cone, options)?,
            attempt: None,
            last: None,
            undecided: 0,
            widest: InstanceRange::Usual,
        })
    }

    /// The few lemmas so far that a reader can take in most easily, in the order of their proofs.
    pub fn plainest_lemmas(&self) -> Vec<String> {
        let Planner { context, plan, .. } = &self.planner;
        let terms = &*context.terms;
        let mut lemmas: Vec<(usize, &Lemma)> = plan.lemmas().iter().enumerate().collect();
        lemmas.retain(|(_, lemma)| {
            !subterms(terms, [lemma.formula]).iter().any(|&part| is_temporal(terms, part))
        });
        lemmas.sort_by_key(|(_, lemma)| (lemma.price, !lemma.is_about_states()));
        lemmas.truncate(tuning().reported_lemmas);
        lemmas.sort_by_key(|&(place, _)| place);
        lemmas.iter().map(|(_, lemma)| self.planner.text(lemma)).filter(|text| !text.ends_with('…')).collect()
    }

    /// Returns whether the written lines are inductive.
    fn begin_round(&mut self) -> Result<bool> {
        let name = &self.task.sketch.property.name;
        self.attempt =
            Some(Attempt::begin(EngineKind::Phases, || format!("round {} for {name}", self.round + 1)));
        if self.round == tuning().rounds_without_dead_variables {
            self.planner.steps.unscramble();
        }
        self.planner.begin(PHASE_ROUNDS[self.round])?;
        self.planner.invariants.support_written(&mut self.planner.context)
    }

    fn end_round(&mut self) -> Result<Guess> {
        self.planner.end_round()?;
        if let Some(attempt) = self.attempt.take() {
            attempt.end(format_args!(
                "no argument, with {} found",
                counted(self.planner.plan.lemmas().len(), "lemma")
            ));
        }
        self.round += 1;
        self.undecided = 0;
        Ok(Guess::Pause)
    }

    fn share_first_phases(&mut self, workspace: &mut Workspace) -> Result<()> {
        let Task { cone, sketch, base, share, .. } = &self.task;
        let Planner { context, invariants, wait, plan, .. } = &mut self.planner;
        let plain = plan.lemmas().iter().take_while(|lemma| lemma.price <= tuning().shared_phase_price);
        let mut phases = Vec::new();
        for (place, lemma) in plain.at_most(tuning().shared_phases).enumerate() {
            phases.push(Phase { lemma: lemma.clone(), after: (0..place).collect() });
        }
        if phases.is_empty() || cone.lemma.is_some() || context.deadline.passed() {
            return Ok(());
        }
        let mut candidate = base.variant();
        let mut writer = Writer { terms: context.terms, cone, wait, sketch };
        writer.write(workspace, &mut candidate, invariants, &phases, None)?;
        // That is the claim's own.
        candidate.proof.arguments.pop();
        share(workspace, candidate.proof);
        Ok(())
    }

    /// As few lemmas of a complete plan as hold without the others, and with no new invariant.
    fn pruned(&mut self) -> Result<Option<Vec<Phase>>> {
        let bound = self.planner.invariants.allow(None);
        let mut found = None;
        for _ in 0..tuning().phase_prunings.limit {
            let Planner { context, plan, steps, .. } = &mut self.planner;
            if found.is_some() || !plan.is_complete() || context.deadline.passed() {
                break;
            }
            let phases = plan.pruned(context.terms, steps, |_| false)?;
            if self.all_hold(&phases)? {
                found = Some(phases);
            }
        }
        self.planner.invariants.allow(bound);
        Ok(found)
    }

    fn all_hold(&mut self, phases: &[Phase]) -> Result<bool> {
        for query in queries(self.planner.context.terms, phases, self.task.cone.lemma)? {
            if !self.planner.holds(&query, Need::Guess)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The proof of a complete plan, with only the lemmas and the invariants that it needs. `None` if it fails on the
    /// widest instances.
    fn finish(&mut self, workspace: &mut Workspace) -> Result<Option<Candidate>> {
        let _attempt = Attempt::begin(EngineKind::Phases, || "the pruning of a complete plan".into());
        let mut pruned = self.pruned()?;
        self.planner.context.sampler.set_reach(self.widest);
        if let Some(phases) = &pruned
            && !self.all_hold(phases)?
        {
            pruned = None;
        }
        let Planner { context, invariants, wait, firsts, steps, .. } = &mut self.planner;
        let mut needed = invariants.clone();
        let mut phases = pruned.clone().unwrap_or_default();
        let queries = queries(context.terms, &phases, self.task.cone.lemma)?;
        let suffice = |context: &mut Context, invariants: &Invariants| {
            Ok(invariants.rule_out_all(context, &queries)? && !context.deadline.passed())
        };
        let holds = pruned.is_some() && minimise(context, &mut needed, self.widest, &suffice)?;
        if holds {
            for place in 0..phases.len() {
                let earlier = phases[place].after.iter().map(|&earlier| &phases[earlier].lemma);
                let query = query(context.terms, earlier, &phases[place].lemma)?;
                if needed.ask(context, &query)?.is_some() {
                    phases[place].after = (0..place).collect();
                }
            }
        } else {
            invariants.confirm_all(context)?;
            invariants.keep_inductive(context)?;
            if self.widest == InstanceRange::Large {
                context.sampler.widen_fully();
            }
        }
        context.sampler.set_reach(InstanceRange::Usual);
        // Out of time, the small instances answer nothing, and every argument seems to hold.
        if !holds || context.deadline.passed() {
            return Ok(None);
        }
        let Task { cone, sketch, base, .. } = &self.task;
        let mut candidate = base.variant();
        let parts = subterms(context.terms, phases.iter().map(|phase| phase.lemma.formula));
        let used = firsts.iter().filter(|first| first.occurs_in(context.terms, &parts));
        let mut facts: Vec<Fact> = used.filter_map(|first| first.fact.clone()).collect();
        cone::copy(context.terms, &mut workspace.terms, facts.places())?;
        candidate.proof.facts.extend(facts);
        let mut writer = Writer { terms: context.terms, cone, wait, sketch };
        // A last set that starves is all that is left, and needs no phase of its own. With further variables it keeps one,
        // in whose lemma the prover finds them more easily.
        let is_of_states = cone.lemma.is_none_or(|lemma| writer.terms.tense(lemma) < Tense::Step);
        let last = phases.last().filter(|last| is_of_states && last.lemma.has_only_its_assumption(wait));
        let earlier = &phases[..phases.len() - usize::from(last.is_some())];
        let first = writer.write(workspace, &mut candidate, &needed, earlier, last)?;
        if self.last.as_ref().is_some_and(|last| last.proof == candidate.proof && !last.open.is_empty()) {
            self.doubt_last()?;
            return Ok(None);
        }
        let helpful = helpful(context.terms, wait, &phases)?;
        // A search for a component of a ranking has kept only the samples of its tail.
        let reached = steps.certain().and(&steps.states());
        for (found, _) in steps.draw(context.terms, &reached, tuning().component_steps) {
            let state = context.samples.step(found).before;
            context.samples.add_state(Pool::Waiting, state, true);
        }
        offer_least_facts(context, wait, workspace, &mut candidate, &helpful)?;
        self.last = Some(Offer { phases, first, proof: candidate.proof.clone(), open: Vec::new() });
        Ok(Some(candidate))
    }

    /// Bans the lemma of the first phase that one of these premises belongs to. Returns whether there is one.
    fn ban_any(&mut self, labels: &[Label]) -> Result<bool> {
        let Some(Offer { phases, first, .. }) = &self.last else { return Ok(false) };
        let mut places =
            labels.iter().filter_map(|&label| (argument_of(label)? as usize).checked_sub(*first));
        let Some(phase) = places.find_map(|place| phases.get(place)) else { return Ok(false) };
        self.planner.ban(&phase.lemma)?;
        Ok(true)
    }

    /// Does without a lemma of the last guess: one that the prover does not show, or else the dearest.
    fn doubt_last(&mut self) -> Result<()> {
        let Some(Offer { phases, open, .. }) = &self.last else { return Ok(()) };
        let dearest = phases.iter().map(|phase| phase.lemma.clone()).max_by_key(|lemma| lemma.price);
        let has_room = tuning().undecided_arguments.has_room(self.undecided + 1);
        self.undecided += 1;
        let mut own = open.clone();
        own.retain(|label| !matches!(label, Label::SomeHelpful { .. }));
        if has_room
            && !self.ban_any(&own)?
            && let Some(lemma) = dearest
        {
            self.planner.ban(&lemma)?;
        }
        self.end_round_unless(has_room)
    }

    /// A wider round may find another plan.
    fn end_round_unless(&mut self, has_learnt: bool) -> Result<()> {
        let may_go_on = has_learnt && self.planner.invariants.keep_inductive(&mut self.planner.context)?;
        if !may_go_on {
            self.end_round()?;
        }
        Ok(())
    }
}

impl Guesser for Driver<'_> {
    fn guess(&mut self, workspace: &mut Workspace) -> Result<Guess> {
        if self.round >= self.task.rounds {
            return Ok(Guess::Exhausted);
        }
        let is_supported = self.attempt.is_some() || self.begin_round()?;
        if !is_supported || !self.planner.complete()? {
            let guess = self.end_round()?;
            if self.round == 1 && is_supported {
                self.share_first_phases(workspace)?;
            }
            return Ok(guess);
        }
        match self.finish(workspace)? {
            Some(candidate) => Ok(Guess::Candidate(Box::new(candidate))),
            None => Ok(Guess::Pause),
        }
    }

    fn refuted(&mut self, failures: &[(Label, Structure)]) -> Result<()> {
        let Context { terms, sampler, .. } = &mut self.planner.context;
        let is_widened = failures.iter().any(|(_, found)| sampler.widen(terms, &found.sizes));
        let labels: Vec<Label> = failures.iter().map(|&(label, _)| label).collect();
        let has_learnt = is_widened || self.ban_any(&labels)?;
        self.end_round_unless(has_learnt)
    }

    fn undecided(&mut self, open: &[Label]) -> Result<()> {
        if let Some(last) = &mut self.last {
            last.open = open.to_vec();
        }
        if self.widest == InstanceRange::Large {
            return self.doubt_last();
        }
        self.widest = InstanceRange::Large;
        Ok(())
    }
}
