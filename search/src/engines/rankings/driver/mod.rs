//! Takes a draft through ever wider rounds, offers each finished argument as a guess, and learns from the prover's answer.
//!
//! | Module | Job |
//! | --- | --- |
//! | `rounds` | The order in which the search widens. |
//! | `draft` | The parts of one argument, and how they take turns. |
//! | `prune` | Drops what a finished argument does not need. |

mod draft;
mod prune;
mod rounds;

use kernel::{Label, Method, Result, Term, Terms};
use syntax::{Sketch, counted};

use crate::base::claims::Lead;
use crate::base::control::{Deadline, Options};
use crate::base::log::{Attempt, EngineKind};
use crate::base::options::schedules::{DESPERATE, FIRST_DIRECTED, LAST_GENERAL, PASS, Round};
use crate::base::transfer::Places;
use crate::base::tuning;
use crate::instance::Structure;
use crate::knowledge::arguments::add_argument;
use crate::knowledge::cone::{self, Cone};
use crate::knowledge::{Candidate, Workspace};
use crate::synthesis::components::{Admission, Component, paired};
use crate::synthesis::guessing::{Guess, Guesser};
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::offer::offer_least_facts;
use crate::traces::lasso;
use draft::{Additions, Draft};
use prune::{Pruned, prune};

/// What is to be completed, and how.
pub(super) struct DriverTask<'a> {
    pub cone: &'a Cone,
    /// In the terms of the whole model.
    pub sketch: &'a Sketch,
    /// Each guess is this with an argument for the sketch.
    pub base: Candidate,
    /// Whether to go on after one pass through the rounds.
    pub is_long: bool,
    /// Whether each component is first sought for the state in which `helpful` has failed.
    pub is_directed: bool,
}

/// Is told what a search learns short of a proof.
pub(super) trait Listener {
    /// The proof with the best partial ranking, and what seems to be missing.
    fn lead(&self, _workspace: &mut Workspace, _partial: Candidate, _lead: Lead) -> Result<()> {
        Ok(())
    }

    /// A state of the whole model in which a fair run could stand still.
    fn stall(&self, _state: Structure) {}
}

pub(super) struct Driver<'a> {
    task: DriverTask<'a>,
    draft: Draft<'a>,
    listener: &'a dyn Listener,
    /// The number of the round that is on, or that comes next.
    round: usize,
    /// It is there while a round is on.
    attempt: Option<Attempt>,
    is_exhausted: bool,
    /// The last guess, in the terms of the cone.
    last: Option<(Additions, Vec<Component>)>,
    /// How often a finished argument has failed on a larger instance, or has stayed undecided.
    failures: usize,
    undecided: usize,
    /// How many found invariants have been given up because the prover decided nothing about them.
    doubts: usize,
    /// The states of a cone near which a lasso has been sought.
    stalls: Vec<Structure>,
}

/// How a round ends without a proof.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RoundEnd {
    Unsupported,
    Stalled,
    NoArgument,
}

impl<'a> Driver<'a> {
    /// `terms` extends those of the cone.
    pub fn new(
        terms: &'a mut Terms,
        task: DriverTask<'a>,
        options: &Options,
        deadline: &Deadline,
        listener: &'a dyn Listener,
    ) -> Result<Driver<'a>> {
        let draft = Draft::new(terms, task.cone, options, options.seed, deadline)?;
        Ok(Driver {
            is_exhausted: !draft.context.sampler.has_instances(),
            round: if task.is_directed { FIRST_DIRECTED } else { 0 },
            task,
            draft,
            listener,
            attempt: None,
            last: None,
            failures: 0,
            undecided: 0,
            doubts: 0,
            stalls: Vec::new(),
        })
    }

    /// Reports the best partial argument. After one pass, further rounds only add far-fetched components.
    pub fn give_up(&mut self, workspace: &mut Workspace) -> Result<()> {
        if self.round < PASS { self.report_lead(workspace) } else { Ok(()) }
    }

    fn report_lead(&mut self, workspace: &mut Workspace) -> Result<()> {
        let (partial, missing, step) = self.draft.abandon()?;
        let Context { terms, sampler, samples, .. } = &self.draft.context;
        let example = step.map(|step| sampler.system().trace(terms, &samples.structure(step)));
        let example = example.map(|example| self.task.cone.whole_trace(workspace, example)).transpose()?;
        let partial = self.candidate(workspace, partial)?;
        self.listener.lead(workspace, partial, Lead::new(missing, example))
    }

    fn candidate(&mut self, workspace: &mut Workspace, mut additions: Additions) -> Result<Candidate> {
        cone::copy(self.draft.context.terms, &mut workspace.terms, additions.places())?;
        let Additions { invariants, pending, helpful, ranking, facts } = additions;
        let helpful = self.task.cone.all_helpful(&mut workspace.terms, helpful)?;
        let mut candidate = self.task.base.variant();
        candidate.proof.invariants.extend(invariants);
        candidate.proof.facts.extend(facts);
        let method = Method::Ranked { pending, helpful, ranking };
        add_argument(&mut workspace.terms, workspace.model, &mut candidate.proof, self.task.sketch, method)?;
        let found =
            (0..).zip(&self.task.base.proof.arguments).filter(|(_, earlier)| earlier.phase.lemma.is_some());
        if let Some(own) = candidate.proof.arguments.last_mut() {
            own.phase.after.extend(found.map(|(number, _)| number));
            own.phase.after.sort_unstable();
            own.phase.after.dedup();
        }
        Ok(candidate)
    }

    fn current(&self) -> Round {
        rounds::round(self.round)
    }

    fn admission(&self) -> Admission {
        let round = self.current();
        Admission {
            focused: round.focused && tuning().focus,
            components: round.components,
            tiers: round.tiers,
            reached_only: round.reached_only && self.failures == 0,
            directed: self.task.is_directed,
        }
    }

    /// Returns why no ranking can be found in this round, if that shows at once.
    fn begin_round(&mut self) -> Result<Option<RoundEnd>> {
        let round = self.current();
        let name = &self.task.sketch.property.name;
        let kind = if self.task.is_directed { "directed round" } else { "round" };
        self.attempt =
            Some(Attempt::begin(EngineKind::Rankings, || format!("{kind} {} for {name}", self.round + 1)));
        self.draft.enter(&round);
        if !self.draft.invariants.support_written(&mut self.draft.context)? {
            return Ok(Some(RoundEnd::Unsupported));
        }
        let is_desperate = self.task.is_long && self.round == DESPERATE && tuning().dearest_against_stall;
        let Some(state) = self.draft.stall(is_desperate)? else {
            self.draft.explore(&round)?;
            return Ok(None);
        };
        if self.task.cone.is_whole() {
            self.listener.stall(state);
            return Ok(Some(RoundEnd::Stalled));
        }
        // In a cone, a run may stand still only because what would move it on is left out.
        let model = &self.task.cone.model;
        if !self.stalls.iter().any(|known| known.is_of_same_instance(&state, model.terms.symbols())) {
            self.is_exhausted =
                lasso::near(model, self.draft.property, &state, &self.draft.context.deadline).is_some();
            self.stalls.push(state);
        }
        Ok(Some(RoundEnd::Stalled))
    }

    fn end_round(&mut self, workspace: &mut Workspace, end: RoundEnd) -> Result<Guess> {
        let found = self.draft.ranking.components().iter().filter(|component| component.found).count();
        if let Some(attempt) = self.attempt.take() {
            match end {
                RoundEnd::Unsupported => attempt.end("a written line is not inductive"),
                RoundEnd::Stalled => attempt.end("a fair run could stand still"),
                RoundEnd::NoArgument => {
                    attempt.end(format_args!("no argument, with {} found", counted(found, "component")))
                }
            }
        }
        // So many components that lead nowhere would only slow the next round down.
        if self.round == 0 && tuning().early_restart && self.draft.ranking.is_full(self.admission()) {
            self.draft.ranking.restart();
        }
        let widens = end != RoundEnd::Unsupported
            && self.draft.has_holes()
            && (self.task.is_long || self.undecided == 0);
        let rounds = if self.task.is_long { PASS * tuning().ranking_passes } else { PASS };
        self.is_exhausted |= self.round + 1 >= rounds
            || self.round >= LAST_GENERAL && !widens
            || end == RoundEnd::Unsupported && self.draft.invariants.is_contradicted(&mut self.draft.context);
        let is_milestone = self.round + 1 == PASS || self.round == LAST_GENERAL && !self.task.cone.is_whole();
        if is_milestone && !self.draft.context.deadline.passed() {
            self.report_lead(workspace)?;
        }
        if !self.is_exhausted && !self.draft.context.deadline.passed() {
            self.round += 1;
        }
        Ok(Guess::Pause)
    }

    /// Prunes the argument that the draft has reached. `None` if it fails on the large instance.
    fn finish(&mut self, workspace: &mut Workspace, formulas: Vec<Term>) -> Result<Option<Candidate>> {
        let draft = &mut self.draft;
        let invariants = draft.invariants.clone();
        let Some(Pruned { components, formulas }) = prune(draft, formulas)? else {
            self.failures += 1;
            if self.failures >= tuning().setbacks {
                draft.context.sampler.widen_fully();
            }
            return Ok(None);
        };
        let ranks = paired(&mut draft.context, &draft.invariants, &components)?;
        let mut additions = draft.additions(ranks, formulas.clone())?;
        additions.facts.extend(components.iter().filter_map(|component| component.fact.clone()));
        // Out of time, the small instances answer nothing, and every argument seems to hold.
        if draft.context.deadline.passed() {
            return Ok(None);
        }
        draft.invariants = invariants;
        let mut candidate = self.candidate(workspace, additions.clone())?;
        if tuning().helpful_facts {
            let Draft { context, wait, .. } = &mut self.draft;
            offer_least_facts(context, wait, workspace, &mut candidate, &formulas)?;
        }
        self.last = Some((additions, components));
        Ok(Some(candidate))
    }

    /// The first invariant or `pending` formula of the last guess that these premises leave in doubt.
    fn doubtful(&self, open: &[Label]) -> Option<Term> {
        let (additions, _) = self.last.as_ref()?;
        let known = self.task.base.statement.safety.len() + self.task.base.proof.invariants.len();
        open.iter().find_map(|&label| match label {
            Label::Consecution { invariant, .. } => {
                Some(additions.invariants.get((invariant as usize).checked_sub(known)?)?.term)
            }
            Label::Trigger { pending, .. } | Label::StaysPending { pending, .. } => {
                additions.pending.get(pending as usize).copied()
            }
            _ => None,
        })
    }

    /// Rules out the largest component of the last guess. Returns whether that is news.
    fn ban_component(&mut self) -> bool {
        let Draft { context, ranking, .. } = &mut self.draft;
        self.last.as_ref().is_some_and(|(_, components)| ranking.ban(context.terms, components))
    }

    /// Goes on from the ranking so far, if there is something new to go on with.
    fn retry(&mut self, has_learnt: bool) -> Result<()> {
        self.is_exhausted |=
            !(has_learnt && self.draft.invariants.keep_inductive(&mut self.draft.context)?);
        self.draft.ranking.unplace();
        Ok(())
    }
}

impl Guesser for Driver<'_> {
    fn guess(&mut self, workspace: &mut Workspace) -> Result<Guess> {
        if self.is_exhausted {
            return Ok(Guess::Exhausted);
        }
        if self.attempt.is_none()
            && let Some(end) = self.begin_round()?
        {
            return self.end_round(workspace, end);
        }
        while let Some(formulas) = self.draft.grow(self.admission())? {
            if let Some(candidate) = self.finish(workspace, formulas)? {
                return Ok(Guess::Candidate(Box::new(candidate)));
            }
            self.draft.ranking.unplace();
        }
        self.end_round(workspace, RoundEnd::NoArgument)
    }

    fn refuted(&mut self, failures: &[(Label, Structure)]) -> Result<()> {
        self.failures += 1;
        let context = &mut self.draft.context;
        let has_learnt = failures.iter().any(|(_, found)| context.sampler.widen(context.terms, &found.sizes))
            || self.ban_component();
        self.retry(has_learnt)
    }

    fn undecided(&mut self, open: &[Label]) -> Result<()> {
        // A formula may be inductive on finite instances only by an induction that the prover does not see.
        if let Some(formula) = self.doubtful(open)
            && tuning().doubted_invariants.has_room(self.doubts)
            && self.draft.invariants.doubt(&mut self.draft.context, formula)?
        {
            self.undecided += usize::from(self.doubts == 0);
            self.doubts += 1;
            return self.retry(true);
        }
        self.undecided += 1;
        let has_learnt = tuning().undecided_arguments.has_room(self.undecided) && self.ban_component();
        if !has_learnt || self.round >= LAST_GENERAL {
            return self.retry(has_learnt);
        }
        if let Some(attempt) = self.attempt.take() {
            attempt.end("an argument is undecided, so the ranking starts again");
        }
        self.draft.ranking.restart();
        self.round += 1;
        Ok(())
    }
}
