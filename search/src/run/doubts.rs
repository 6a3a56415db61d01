//! What may make a liveness claim say less than it seems to.
//!
//! The survey says what small instances lack. Here that is proved for every instance where it can be, since only
//! then is a theorem suspect. None of it goes into a certificate.

use kernel::{Formula, Proof, Property, Result, Tense, Term, Terms};
use syntax::{ClaimParts, Claimed, Model, Plan, Rank, Sketch, Trigger, counted};

use super::aside;
use super::survey::{ClaimSurvey, Survey, assumed_of_stopped_runs, assumes_only_progress};
use super::unreachable::Unreachable;
use crate::base::claims::ClaimId;
use crate::base::control::{Deadline, Options};
use crate::base::doubts::{Cause, Doubt, Lack};
use crate::base::log::{Attempt, EngineKind};
use crate::base::report::Outcome;
use crate::base::sorts::{is_unbounded, sorts};
use crate::base::tuning;
use crate::base::{as_step, is_temporal};
use crate::explicit::{Witness, WitnessSearch};
use crate::instance::{Dynamics, sorts_of};
use crate::premises::Patience;
use crate::traces::deadlock::{Stop, Stops};
use crate::traces::idling;
use crate::traces::occasion::reached;

pub(super) struct Doubts<'a, 'b> {
    pub unreachable: Unreachable<'a, 'b>,
    pub survey: &'a Survey,
    /// The transitions that are proved to be dead.
    pub dead: Vec<u32>,
}

impl<'b> Doubts<'_, 'b> {
    fn model(&self) -> &'b Model {
        self.unreachable.workspace.model
    }

    fn options(&self) -> &'b Options {
        self.unreachable.workspace.ledger.options
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.unreachable.workspace.terms
    }

    fn deadline(&self) -> Deadline {
        self.unreachable.workspace.deadline.clone()
    }

    pub fn find(&mut self) -> Vec<Doubt> {
        let mut doubts = Vec::new();
        for number in 0..self.model().statement.properties.len() {
            let name = &self.model().statement.properties[number].name;
            let attempt = Attempt::begin(EngineKind::Survey, || format!("what may make {name} suspect"));
            // Whatever goes wrong here is over a limit of the kernel, and shows nothing.
            let mut causes = self.emptiness(number).unwrap_or_default();
            causes.extend(self.stop(number).unwrap_or_default());
            if causes.iter().all(|(_, is_certain)| !is_certain) {
                causes.extend(self.triviality(number).unwrap_or_default());
                causes.extend(self.idling(number).unwrap_or_default());
            }
            attempt.end(counted(causes.len(), "doubt"));
            let doubt = |(cause, is_certain)| Doubt { property: number as u32, cause, is_certain };
            doubts.extend(causes.into_iter().map(doubt));
        }
        doubts
    }

    fn emptiness(&mut self, number: usize) -> Result<Vec<(Cause, bool)>> {
        let model = self.model();
        let report = self.unreachable.report;
        let property = &model.statement.properties[number];
        if report.counterexamples().any(|(id, _)| id == ClaimId::Liveness(number as u32)) {
            return Ok(Vec::new());
        }
        let Some(found) = self.survey.claims.get(number) else {
            return Ok(vec![(Cause::NoFairTrace(Lack::Unknown), false)]);
        };
        let mut causes = Vec::new();
        if let Some(lack) = &found.lack {
            let is_certain = self.has_no_fair_trace(number, lack, found)?;
            if is_certain || !found.has_growing_trace {
                causes.push((Cause::NoFairTrace(lack.clone()), is_certain));
            }
        } else if found.fair_trace.is_some() && self.has_dropped_fair_trace(number) {
            causes.push((Cause::NoFairTrace(Lack::Unknown), false));
        }
        let triggers = syntax::inner_triggers(self.terms(), &model.statement, property)?;
        for &position in &found.unreached {
            let trigger = triggers[position];
            let is_written = !trigger.is_temporal || model.origins.wordings[number].has_temporal_antecedent;
            // The triggers under one that is never reached are no news.
            if is_written && causes.iter().all(|(_, is_certain)| !is_certain) {
                causes.push((Cause::Unreached(trigger), self.is_never_reached(number, trigger)?));
            }
        }
        Ok(causes)
    }

    /// A trace that is too large to check is left out of the certificate.
    fn has_dropped_fair_trace(&self, number: usize) -> bool {
        let Outcome::Proved { matched, .. } = &self.unreachable.report.outcome else { return false };
        let annex = &matched.certificate().annex;
        let mut loops = annex.symbolic_runs.iter().filter_map(|run| run.fair_loop.as_ref());
        annex.fair_traces[number].is_none() && loops.all(|fair_loop| fair_loop.property as usize != number)
    }

    /// No trace is fair after the trigger just if "eventually false" holds.
    fn has_no_fair_trace(&mut self, number: usize, lack: &Lack, found: &ClaimSurvey) -> Result<bool> {
        let statement = &self.model().statement;
        let property = &statement.properties[number];
        let trigger = property.whenever.map(|whenever| as_step(self.terms(), whenever)).transpose()?;
        if let (Lack::Trigger, Some(trigger)) = (lack, trigger)
            && self.is_unreachable(property, trigger)?
        {
            return Ok(true);
        }
        let wording = &self.model().origins.wordings[number];
        // A run that has reached such a trigger stays triggered however it goes on.
        let is_plain =
            wording.assumed.is_empty() && trigger.is_none_or(|trigger| !is_temporal(self.terms(), trigger));
        let terms = self.terms();
        let system = kernel::System::new(terms, statement)?;
        let start = system.occasion(terms, property)?;
        let mut never = Property { whenever: Some(start), eventually: terms.or([])?, ..property.clone() };
        match lack {
            // That every run ends is no fault.
            Lack::Lasso(lines) if lines.is_empty() => return Ok(false),
            Lack::Lasso(lines) => {
                never.fairness = lines.iter().map(|&line| property.fairness[line as usize].clone()).collect();
                never.whenever = Some(terms.and([])?);
            }
            Lack::Trigger if is_plain => return Ok(false),
            Lack::Instance => return Ok(false),
            Lack::Trigger | Lack::LassoAfterTrigger | Lack::Assumptions | Lack::Unknown => {}
        }
        if is_plain && assumes_only_progress(wording) {
            return Ok(false);
        }
        let variant = with_lemma(self.system(), never);
        Ok(self.proves(&variant, !found.has_growing_trace))
    }

    fn is_never_reached(&mut self, number: usize, trigger: Trigger) -> Result<bool> {
        let statement = &self.model().statement;
        let property = &statement.properties[number];
        let terms = self.terms();
        let system = kernel::System::new(terms, statement)?;
        let start = system.occasion(terms, property)?;
        if trigger.at_start {
            let first = terms.and([start, trigger.formula])?;
            let known = self.unreachable.known(&self.dead)?;
            if self.unreachable.excludes(known, first)? {
                return Ok(true);
            }
        }
        if !trigger.is_temporal && self.is_unreachable(property, trigger.formula)? {
            return Ok(true);
        }
        if !trigger.is_temporal && assumes_only_progress(&self.model().origins.wordings[number]) {
            return Ok(false);
        }
        let mut variant = self.system();
        let terms = &mut variant.terms;
        let first_new = terms.symbols().len();
        let is_reached = reached(terms, property, &trigger)?;
        variant.proof.symbols.extend_from_slice(&terms.symbols()[first_new..]);
        let whenever = Some(terms.and([start, is_reached])?);
        let never = Property { whenever, eventually: terms.or([])?, ..property.clone() };
        Ok(self.proves(&with_lemma(variant, never), true))
    }

    /// Whether no run has a state or a step with the formula, whatever the property's parameters.
    fn is_unreachable(&mut self, property: &Property, formula: Term) -> Result<bool> {
        let known = self.unreachable.known(&self.dead)?;
        if self.unreachable.excludes(known, formula)? {
            return Ok(true);
        }
        let mut variant = self.system();
        let Model { terms, statement, .. } = &mut variant;
        if is_temporal(terms, formula) {
            return Ok(false);
        }
        let params = terms.params(0, &sorts_of(&property.params))?;
        let fails = terms.not(formula)?;
        let claim = Formula { name: None, term: terms.forall(&params, fails)? };
        if terms.tense(formula) == Tense::Step {
            statement.always.push(claim);
        } else {
            statement.safety.push(claim);
        }
        Ok(self.proves(&variant, true))
    }

    fn stop(&mut self, number: usize) -> Result<Option<(Cause, bool)>> {
        let model = self.model();
        let report = self.unreachable.report;
        let deadline = &self.deadline();
        if matches!(&report.outcome, Outcome::Proved { matched, .. } if matched.certificate().annex.no_deadlock.is_some())
        {
            return Ok(None);
        }
        let statement = &model.statement;
        let known =
            if self.unreachable.is_proved() { Some(self.unreachable.known(&self.dead)?) } else { None };
        let terms = &mut self.terms().clone();
        let mut property = statement.properties[number].clone();
        property.fairness = assumed_of_stopped_runs(terms, &property, &model.origins.wordings[number]);
        let dynamics = &Dynamics::foreseeing(terms, statement)?.sized(terms, &self.options().sizes);
        let deadline = &deadline.within(deadline.left() / 2);
        let stop = Stops { terms, statement, dynamics, known, deadline }.find(&property)?;
        // Where a sort may be infinite, a run of a small instance may stop only because that has run out.
        let is_bounded = sorts(terms).all(|sort| !is_unbounded(terms, sort));
        let search = WitnessSearch { terms, statement, sizes: &self.options().sizes, deadline };
        if stop.is_none()
            && known.is_some()
            && is_bounded
            && let Witness::Found(found) = search.stopped_run(property)
        {
            return Ok(Some((Cause::Stops { run: found.trace, exhausted: None }, true)));
        }
        Ok(stop.map(|Stop { run, exhausted }| (Cause::Stops { run, exhausted }, exhausted.is_none())))
    }

    fn triviality(&mut self, number: usize) -> Result<Option<(Cause, bool)>> {
        let found = self.survey.claims.get(number).and_then(|found| found.triviality.as_ref());
        let (Some(found), Some(unconstrained)) = (found, &self.survey.unconstrained) else { return Ok(None) };
        let is_certain = match &found.to_prove {
            None => true,
            Some(property) => self.proves(&with_lemma(unconstrained.clone(), property.clone()), true),
        };
        let model = self.model();
        let parts = ClaimParts::of(self.terms(), &model.statement, &model.statement.properties[number])?;
        let has_trigger = !matches!(parts.claimed, Claimed::Response { trigger: None, .. });
        let cause = Cause::Trivial { assumptions: found.assumptions.clone(), has_trigger };
        Ok(is_certain.then_some((cause, true)))
    }

    fn idling(&mut self, number: usize) -> Result<Option<(Cause, bool)>> {
        if !self.unreachable.is_proved() {
            return Ok(None);
        }
        let model = self.model();
        let deadline = &self.deadline();
        let found = idling::find(model, number, self.options(), deadline)?;
        Ok(found.map(|idling| {
            let matters = idling.lasso.is_some();
            (Cause::ForbidsIdling(idling), matters)
        }))
    }

    /// The model without its claims about steps and traces. It keeps its invariants if they are proved.
    fn system(&self) -> Model {
        let model = self.model();
        let report = self.unreachable.report;
        let mut variant =
            Model { terms: self.unreachable.workspace.terms.clone(), sketches: Vec::new(), ..model.clone() };
        if self.unreachable.is_proved() {
            variant.proof = Proof { arguments: Vec::new(), ..report.proof.clone() };
        } else {
            variant.statement.safety.clear();
            variant.proof.invariants.clear();
        }
        variant.statement.always.clear();
        variant.statement.properties.clear();
        variant
    }

    /// One brief search. `is_likely` says that small instances have no counterexample.
    fn proves(&self, variant: &Model, is_likely: bool) -> bool {
        let time = if is_likely && self.unreachable.is_proved() {
            tuning().likely_doubt_time
        } else {
            tuning().doubt_time
        };
        let deadline: Deadline = self.deadline().within(time.min(self.deadline().left() / 2));
        let options = Options { solver_checked: true, ..self.options().aside() };
        let certificate = match &self.unreachable.report.outcome {
            Outcome::Proved { matched, .. } => Some(&**matched),
            _ => None,
        };
        // Without small instances, a premise that is not valid would stay open to the end.
        let patience = if self.survey.has_small_step { Patience::ENDLESS } else { Patience::brief() };
        aside::proves(variant, None, certificate, patience, &options, &deadline)
    }
}

/// The model with a liveness lemma for search to prove. A lemma may use any temporal symbol.
fn with_lemma(mut model: Model, property: Property) -> Model {
    if let Ok(truth) = model.terms.and([]) {
        // The kernel refuses a statement that claims nothing.
        model.statement.always = vec![Formula { name: None, term: truth }];
    }
    let plan = Plan::Ranked { pending: Vec::new(), helpful: None, rank: Rank::Hole };
    model.sketches = vec![Sketch::new(property, plan)];
    model
}
