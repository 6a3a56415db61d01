//! What small instances show of a model, whatever its proof. All of it is bounded by counted work,
//! since the fair traces go into the certificate.

use kernel::evidence::FirstStep;
use kernel::{Property, Result, Statement, Terms};
use syntax::{Form, Model, Trigger, Wording, counted};

use crate::base::control::Deadline;
use crate::base::doubts::{Lack, Possibility};
use crate::base::log::{Attempt, EngineKind};
use crate::base::trace::Trace;
use crate::base::{as_step, has_numbers, is_finite_state, is_temporal, tuning};
use crate::explicit::{Witness, WitnessSearch};
use crate::instance::{Dynamics, sorts_of};
use crate::traces::claim::{Claim, unconditional};
use crate::traces::deadlock::Stops;
use crate::traces::fairness::Lassos;
use crate::traces::occasion::{Occasion, reached};
use crate::traces::queries::Queries;
use crate::traces::reach::{Reach, shortest};
use crate::traces::shifting;
use crate::traces::symbolic::{add_integers, proved_run};
use crate::traces::triviality::{Trivialities, Triviality};

#[derive(Default)]
pub(super) struct Survey {
    pub first_step: Option<FirstStep>,
    /// Whether a small instance has a first step. If none has, small instances show nothing of the system's runs.
    pub has_small_step: bool,
    /// Whether the time ran out before the search for that was over. The system may then have none.
    pub is_cut_short: bool,
    /// By property.
    pub claims: Vec<ClaimSurvey>,
    /// The terms of the claims' `triviality`, with the system that they are about.
    pub unconstrained: Option<Model>,
    /// The transitions that no run was seen to take, and up to which length none does.
    pub untaken: Vec<u32>,
    pub searched: Option<usize>,
    pub queries: Vec<Possibility>,
}

#[derive(Default)]
pub(super) struct ClaimSurvey {
    /// With its state that has the trigger.
    pub fair_trace: Option<(usize, Trace)>,
    /// Why there is no fair trace, unless that is because the runs end.
    pub lack: Option<Lack>,
    /// Whether there would be one if a loop did not have to bring the counters back.
    pub has_growing_trace: bool,
    /// The inner triggers that no fair run was seen to reach, by their positions.
    pub unreached: Vec<usize>,
    pub triviality: Option<Triviality>,
}

impl Survey {
    pub fn of(model: &Model, has_small_step: bool, deadline: &Deadline) -> Result<Survey> {
        let statement = &model.statement;
        let mut survey = Survey {
            untaken: (0..statement.transitions.len() as u32).collect(),
            has_small_step,
            ..Survey::default()
        };
        let is_small = tuning().survey_frames.admits(statement.transitions.len() * statement.symbols.len());
        if !is_small && statement.properties.is_empty() && model.trace_queries.is_empty() {
            return Ok(survey);
        }
        let terms = &mut model.terms.clone();
        let dynamics = &Dynamics::new(terms, statement)?;
        if !statement.properties.is_empty() {
            survey.visit_claims(model, terms, deadline)?;
        }
        for query in &model.trace_queries {
            survey.queries.push(Queries { terms, statement, dynamics, deadline }.settle(query, 0));
        }
        if is_small && !survey.untaken.is_empty() {
            survey.explore(terms, statement, dynamics, deadline)?;
        }
        Ok(survey)
    }

    fn visit_claims(&mut self, model: &Model, terms: &mut Terms, deadline: &Deadline) -> Result<()> {
        let statement = &model.statement;
        let foreseeing = &Dynamics::foreseeing(terms, statement)?;
        let mut trivialities = Trivialities::new(model, deadline)?;
        for (number, property) in statement.properties.iter().enumerate() {
            let attempt =
                Attempt::begin(EngineKind::Survey, || format!("a fair trace for {}", property.name));
            let triggers = syntax::inner_triggers(terms, statement, property)?;
            // The symbols that stand for one claim's triggers would only burden the other claims.
            let mut own_terms = (!triggers.is_empty()).then(|| terms.clone());
            let mut witnesses = Witnesses {
                terms: own_terms.as_mut().unwrap_or(terms),
                statement,
                foreseeing,
                property,
                wording: &model.origins.wordings[number],
                untaken: &mut self.untaken,
                has_small_step: self.has_small_step,
                deadline,
            };
            let found = witnesses.survey(&triggers)?;
            attempt.end(if found.fair_trace.is_some() { "found" } else { "none found" });
            self.claims.push(ClaimSurvey { triviality: trivialities.find(number)?, ..found });
        }
        self.unconstrained = Some(trivialities.unconstrained);
        Ok(())
    }

    fn explore(
        &mut self,
        terms: &mut Terms,
        statement: &Statement,
        dynamics: &Dynamics,
        deadline: &Deadline,
    ) -> Result<()> {
        let attempt = Attempt::begin(EngineKind::Survey, || {
            format!("runs that take {}", counted(self.untaken.len(), "transition"))
        });
        let mut targets = Vec::new();
        for &number in &self.untaken {
            let args = terms.params(0, &sorts_of(&statement.transitions[number as usize].params))?;
            targets.push((terms.exists(&args, dynamics.steps[number as usize].0)?, true));
        }
        let property = &unconditional(terms)?;
        let tuning = tuning();
        let reach = Reach {
            largest: &tuning.survey_sizes,
            steps: tuning.survey_steps,
            work: tuning.survey_work,
            tidy: false,
        };
        let reached = shortest(&Claim { terms, dynamics, property }, &targets, reach, deadline);
        let mut runs = reached.runs.iter();
        self.untaken.retain(|_| runs.next().is_some_and(Option::is_none));
        self.searched = reached.searched;
        attempt.end(format_args!("{} not taken", self.untaken.len()));
        Ok(())
    }
}

/// Looks for the runs that show one claim not to be empty: fair lassos, runs that end, and lassos but for a counter.
struct Witnesses<'a> {
    terms: &'a mut Terms,
    statement: &'a Statement,
    foreseeing: &'a Dynamics,
    property: &'a Property,
    wording: &'a Wording,
    untaken: &'a mut Vec<u32>,
    has_small_step: bool,
    deadline: &'a Deadline,
}

impl Witnesses<'_> {
    fn survey(&mut self, triggers: &[Trigger]) -> Result<ClaimSurvey> {
        let mut found = ClaimSurvey::default();
        let all = self.occasion(triggers)?;
        found.fair_trace = self.fair_trace(&all)?;
        if found.fair_trace.is_some() {
            return Ok(found);
        }
        let own = self.occasion(&[])?;
        if !triggers.is_empty() {
            found.fair_trace = self.fair_trace(&own)?;
        }
        if found.fair_trace.is_none() && !self.ends(&own)? {
            let growing = self.growing(&own);
            found.has_growing_trace = self.has_growing_trace(&own)?;
            // The loop may just be too long to unroll.
            if !found.has_growing_trace
                && !is_finite_state(self.terms)
                && let Witness::Found(lasso) = self.explored(&all)?
            {
                found.fair_trace = Some(self.carried(&all, lasso.triggered, lasso.trace));
                return Ok(found);
            }
            found.lack = Some(match found.has_growing_trace {
                true => Lack::Unknown,
                false => self.lack(growing.as_ref().unwrap_or(&own))?,
            });
            let is_triggered = !matches!(found.lack, Some(Lack::Trigger | Lack::Instance));
            // Fairness to transitions can always be met, however far a counter must grow for that.
            found.has_growing_trace |=
                growing.is_some() && is_triggered && assumes_only_progress(self.wording);
            if !found.has_growing_trace {
                return Ok(found);
            }
        }
        for (position, &trigger) in triggers.iter().enumerate() {
            let one = self.occasion(&[trigger])?;
            let may_have_lasso = found.fair_trace.is_some() && triggers.len() > 1;
            let is_reached = may_have_lasso && self.fair_trace(&one)?.is_some()
                || self.ends(&one)?
                || self.has_growing_trace(&one)?;
            if !is_reached {
                found.unreached.push(position);
            }
        }
        Ok(found)
    }

    fn occasion(&mut self, triggers: &[Trigger]) -> Result<Occasion> {
        Occasion::of(self.terms, self.statement, self.foreseeing, self.property, triggers)
    }

    fn lassos<'l>(&'l mut self, dynamics: &'l Dynamics) -> Lassos<'l> {
        Lassos { terms: self.terms, dynamics, deadline: self.deadline }
    }

    fn saw(&mut self, run: &Trace) {
        self.untaken.retain(|&transition| run.moves.iter().all(|taken| taken.transition != transition));
    }

    fn fair_trace(&mut self, occasion: &Occasion) -> Result<Option<(usize, Trace)>> {
        if !self.has_small_step {
            return Ok(None);
        }
        // A fair lasso may have to take each transition, and the solver finds only short ones quickly.
        let may_be_long = self.statement.transitions.len() > tuning().short_lasso_transitions;
        let explored = if is_finite_state(self.terms) || may_be_long {
            self.explored(occasion)?
        } else {
            Witness::Unknown
        };
        let found = match explored {
            Witness::Found(found) => Some((found.triggered, found.trace)),
            Witness::Impossible => None,
            Witness::Unknown => match self.lassos(&occasion.dynamics).witness(&occasion.property)? {
                None => self.shifting(occasion)?,
                found => found,
            },
        };
        Ok(found.map(|(triggered, lasso)| self.carried(occasion, triggered, lasso)))
    }

    /// A fair lasso whose numbers move on for ever.
    fn shifting(&mut self, occasion: &Occasion) -> Result<Option<(usize, Trace)>> {
        if !has_numbers(self.terms) {
            return Ok(None);
        }
        let property = &Property { eventually: self.terms.or([])?, ..occasion.property.clone() };
        let statement = &Statement { properties: vec![self.property.clone()], ..self.statement.clone() };
        let mut terms = self.terms.clone();
        add_integers(&mut terms)?;
        let is_fair = |triggered: usize, lasso: &Trace| {
            let fair = (0, if occasion.is_from_start { 0 } else { triggered });
            proved_run(&mut terms, statement, &lasso.clone().over(statement), Some(fair), self.deadline)
                .is_some()
        };
        Ok(shifting::find(
            &Claim { terms: self.terms, dynamics: &occasion.dynamics, property },
            self.deadline,
            is_fair,
        ))
    }

    fn carried(&mut self, occasion: &Occasion, triggered: usize, lasso: Trace) -> (usize, Trace) {
        self.saw(&lasso);
        (if occasion.is_from_start { 0 } else { triggered }, lasso.over(self.statement))
    }

    /// A fair lasso among all states of small instances. It prefers a trigger at which the goal does not hold yet.
    fn explored(&self, occasion: &Occasion) -> Result<Witness> {
        let terms = &mut self.terms.clone();
        let Occasion { dynamics, property, is_from_start } = occasion;
        let mut trigger = property.whenever.unwrap_or(dynamics.init);
        if *is_from_start && property.whenever.is_some() {
            let later =
                reached(terms, property, &Trigger { formula: trigger, at_start: false, is_temporal: false })?;
            trigger = terms.and([dynamics.init, later])?;
        }
        let waits = terms.not(property.eventually)?;
        let never = terms.or([])?;
        let against = |whenever| Property { whenever: Some(whenever), eventually: never, ..property.clone() };
        let properties = vec![against(terms.and([trigger, waits])?), against(trigger)];
        Ok(WitnessSearch { terms, statement: self.statement, sizes: &[], deadline: self.deadline }
            .lasso(properties))
    }

    /// Whether a run ends after the trigger, and either meets the fairness if its last state repeats, or is like
    /// all the others in ending.
    fn ends(&mut self, occasion: &Occasion) -> Result<bool> {
        let known = Some(self.terms.and([])?);
        let never = self.terms.or([])?;
        let fair = Property { eventually: never, ..occasion.property.clone() };
        let unfair =
            Property { fairness: assumed_of_stopped_runs(self.terms, &fair, self.wording), ..fair.clone() };
        let statement = self.statement;
        let dynamics = &occasion.dynamics;
        let deadline = self.deadline;
        let mut stops = Stops { terms: self.terms, statement, dynamics, known, deadline };
        let mut stop = stops.find(&fair)?;
        if stop.is_none() && unfair != fair {
            stop = stops.find(&unfair)?;
            let growing = self.growing(occasion);
            let dynamics = &growing.as_ref().unwrap_or(occasion).dynamics;
            if stop.is_some() && self.lassos(dynamics).exist(&unfair)? {
                return Ok(false);
            }
        }
        stop.iter().for_each(|stop| self.saw(&stop.run));
        Ok(stop.is_some())
    }

    /// The same occasion with loops that need not bring the counters back, if the model has any.
    fn growing(&self, occasion: &Occasion) -> Option<Occasion> {
        let dynamics = occasion.dynamics.with_growing_counters(self.terms, self.deadline)?;
        Some(Occasion { dynamics, ..occasion.clone() })
    }

    fn has_growing_trace(&mut self, occasion: &Occasion) -> Result<bool> {
        let Some(growing) = self.growing(occasion) else { return Ok(false) };
        self.lassos(&growing.dynamics).exist(&growing.property)
    }

    fn lack(&mut self, occasion: &Occasion) -> Result<Lack> {
        let lack = self.lassos(&occasion.dynamics).lack(&occasion.property)?;
        if occasion.is_from_start && matches!(lack, Lack::Lasso(_)) {
            let mut unassuming = occasion.dynamics.clone();
            unassuming.init = self.foreseeing.init;
            if self.lassos(&unassuming).exist(&occasion.property)? {
                return Ok(Lack::Assumptions);
            }
        }
        // Only a whole trace tells whether a temporal trigger holds.
        let trigger = occasion.property.whenever.unwrap_or(occasion.dynamics.init);
        let trigger = as_step(self.terms, trigger)?;
        // A claim without a trigger has the inits and its `assume` lines for one.
        let is_assuming = !occasion.is_from_start && !self.wording.assumed.is_empty();
        Ok(match lack {
            _ if self.deadline.passed() => Lack::Unknown,
            Lack::Trigger | Lack::LassoAfterTrigger if is_assuming => Lack::Assumptions,
            Lack::LassoAfterTrigger if is_temporal(self.terms, trigger) => Lack::Trigger,
            lack => lack,
        })
    }
}

/// Whether a claim assumes only what every run can be continued to meet, unless it ends.
pub(super) fn assumes_only_progress(wording: &Wording) -> bool {
    wording.assumed.is_empty() && wording.fairness.iter().all(|line| line.form == Form::FairTransition)
}

/// The fairness that a run must meet even if it stops: the `assume` lines that its last state could meet by repeating.
/// The others ask for steps, and say nothing of a run that has none left.
pub(super) fn assumed_of_stopped_runs(
    terms: &Terms,
    property: &Property,
    wording: &Wording,
) -> Vec<kernel::Fairness> {
    let lines = property.fairness.iter().zip(&wording.fairness);
    let is_of_states =
        |line: &syntax::Line| line.form == Form::Assume && terms.tense(line.formula) < kernel::Tense::Step;
    lines.filter(|(_, line)| is_of_states(line)).map(|(fairness, _)| fairness.clone()).collect()
}
