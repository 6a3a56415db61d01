//! The invariants and `pending` formulas that a ranking has needed so far.
//!
//! Each state that stands in a ranking's way is put to inference. Either that rules it out, with the lemmas
//! that it takes, or the state becomes a sample.

mod minimise;

pub use minimise::minimise;

use kernel::{Result, Term};

use crate::base::tuning;
use crate::synthesis::inference::{Bound, LemmaId};
use crate::synthesis::samples::{Pool, Query, SampledStep};
use crate::synthesis::waiting::context::Context;

/// Why a state is in the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// It refutes one guess among many.
    Guess,
    /// No proof can succeed with it.
    Proof,
}

/// That a formula holds in every situation of a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Assertion {
    formula: Term,
    pool: Pool,
    /// `None` if it is written.
    lemma: Option<LemmaId>,
}

/// A counterexample to an assertion: a state, or a step, from a situation assumed to be in a pool.
struct Breach {
    step: SampledStep,
    assumed: Option<Pool>,
}

/// What is known to hold on the small instances, beyond what was written.
#[derive(Clone, Default)]
pub struct Invariants {
    /// A clause comes before those that it needs.
    clauses: Vec<Assertion>,
    /// The written formulas that are not inductive without the clauses.
    needy: Vec<Assertion>,
    bound: Option<Bound>,
    /// The bound that inference was last given.
    told: Option<Bound>,
    waste: u32,
}

impl Invariants {
    /// Sets the bound on new clauses; with none, as at first, there are none. Returns the bound so far.
    pub fn allow(&mut self, bound: Option<Bound>) -> Option<Bound> {
        std::mem::replace(&mut self.bound, bound)
    }

    /// The invariants that were found, or the `pending` formulas.
    pub fn found(&self, pool: Pool) -> impl Iterator<Item = Term> {
        self.clauses.iter().filter(move |clause| clause.pool == pool).map(|clause| clause.formula)
    }

    /// A state, or a step, of the samples' tail that answers the query.
    pub fn ask(&self, context: &mut Context, query: &Query) -> Result<Option<SampledStep>> {
        let query = query.within(context.terms, context.samples.tail())?;
        Ok(self.ask_in(context, Pool::Waiting, &query))
    }

    /// Whether none of the queries has an answer.
    pub fn rule_out_all(&self, context: &mut Context, queries: &[Query]) -> Result<bool> {
        for query in queries {
            if self.ask(context, query)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A state, or a step, that answers the query and agrees with all that is known of the pool.
    fn ask_in(&self, context: &mut Context, pool: Pool, query: &Query) -> Option<SampledStep> {
        let system = context.sampler.system();
        let mut holds = system.invariants.clone();
        let applies = |clause: &&Assertion| pool == Pool::Waiting || clause.pool == Pool::Reached;
        holds.extend(self.clauses.iter().filter(applies).map(|clause| clause.formula));
        if let Some(wait) = system.wait_in(pool) {
            holds.extend(wait.pending.iter().chain([&wait.waits_now]));
            holds.extend(query.step.then_some(wait.waits_on));
        }
        holds.extend(&query.holds);
        let found = context.sampler.find(context.terms, &Query { holds, ..*query })?;
        Some(context.samples.step(found))
    }

    /// An answer during the wait that a run has met, or else one that cannot be ruled out. It becomes a sample.
    pub fn refute(
        &mut self,
        context: &mut Context,
        query: &Query,
        need: Need,
    ) -> Result<Option<SampledStep>> {
        let mut is_new = true;
        loop {
            if context.deadline.passed() {
                return Ok(None);
            }
            if std::mem::take(&mut is_new)
                && let Some(step) = context.sampler.recollect(context.terms, query, &mut context.samples)?
            {
                add(context, step, query.step, true);
                return Ok(Some(step));
            }
            let Some(step) = self.ask(context, query)? else { return Ok(None) };
            let is_certain = context.samples.pool(Pool::Waiting).is_certain(step.before)
                || is_start(context, Pool::Waiting, step.before);
            if !is_certain && self.bound.is_some() && !context.sampler.has_roamed() {
                context.sampler.draw_long_runs(context.terms, &mut context.samples)?;
                is_new = true;
            } else if !self.rule_out(context, Pool::Waiting, step.before, need)? {
                add(context, step, query.step, is_certain);
                return Ok(Some(step));
            }
        }
    }

    /// Tries to add clauses that make the written invariants and `pending` formulas inductive.
    pub fn support_written(&mut self, context: &mut Context) -> Result<bool> {
        for (formula, pool) in context.sampler.system().assertions() {
            let written = Assertion { formula, pool, lemma: None };
            if Invariants::default().are_inductive(context, &[written])? {
                continue;
            }
            if !self.needy.contains(&written) {
                self.needy.push(written);
            }
            while let Some(Breach { step, assumed }) = self.breach(context, written)? {
                let Some(pool) = assumed else { return Ok(false) };
                if !self.rule_out(context, pool, step.before, Need::Proof)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether a run of the system falsifies a written formula that `support_written` has met.
    pub fn is_contradicted(&self, context: &mut Context) -> bool {
        let Context { terms, samples, .. } = context;
        self.needy.iter().any(|written| {
            let pool = samples.pool(written.pool);
            let certain: Vec<usize> =
                pool.list().iter().copied().filter(|&number| pool.is_certain(number)).collect();
            certain.into_iter().any(|number| !samples.holds(terms, written.formula, number))
        })
    }

    /// Drops clauses until the rest are inductive. Returns whether that was done in time.
    pub fn keep_inductive(&mut self, context: &mut Context) -> Result<bool> {
        let mut index = 0;
        while let Some(&clause) = self.clauses.get(index) {
            if self.are_inductive(context, &[clause])? {
                index += 1;
            } else {
                self.clauses.remove(index);
                index = 0;
            }
        }
        Ok(!context.deadline.passed())
    }

    /// Gives up a found formula, so that another is sought. Returns whether it is one.
    pub fn doubt(&mut self, context: &mut Context, formula: Term) -> Result<bool> {
        let Some(place) = self.clauses.iter().position(|clause| clause.formula == formula) else {
            return Ok(false);
        };
        let (inference, _) = context.inference()?;
        Ok(self.clauses.remove(place).lemma.is_some_and(|lemma| inference.ban(lemma)))
    }

    fn are_inductive(&self, context: &mut Context, assertions: &[Assertion]) -> Result<bool> {
        for &assertion in assertions {
            if self.breach(context, assertion)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries to add clauses, one of which fails in the situation.
    fn rule_out(&mut self, context: &mut Context, pool: Pool, number: usize, need: Need) -> Result<bool> {
        let is_reached = context.samples.pool(pool).contains(number) || is_start(context, pool, number);
        if is_reached {
            return Ok(false);
        }
        let Some(bound) = self.bound else { return Ok(false) };
        let situation = context.samples.situation(number);
        loop {
            let (inference, terms) = context.inference()?;
            if self.told.replace(bound) != Some(bound) {
                inference.allow(bound);
            }
            if bound.cost >= Bound::at(tuning().thorough_lemma_level).cost {
                inference.lift_counterexamples();
                inference.keep_sampling(terms);
            }
            let before = inference.work();
            let halvings = if need == Need::Guess { self.waste } else { 0 };
            let work = (tuning().excluding_lemmas * bound.work) >> halvings;
            let Some(root) = inference.exclude(terms, pool, situation.world(), work) else {
                if 2 * (inference.work() - before) > work {
                    self.waste = tuning().excluding_halvings.min(self.waste + 2);
                }
                return Ok(false);
            };
            self.waste = self.waste.saturating_sub(1);
            let found = inference.found(terms, &[root])?.into_iter();
            let mut found: Vec<Assertion> =
                found.map(|(id, formula, pool)| Assertion { formula, pool, lemma: Some(id) }).collect();
            if context.samples.holds(context.terms, found[0].formula, number) {
                return Ok(false);
            }
            found.retain(|new| {
                self.clauses.iter().all(|old| (old.formula, old.pool) != (new.formula, new.pool))
            });
            let kept = self.clauses.len();
            self.clauses.extend(&found);
            if self.confirm(context, &found)? {
                return Ok(!found.is_empty() && !context.deadline.passed());
            }
            self.clauses.truncate(kept);
        }
    }

    pub fn confirm_all(&self, context: &mut Context) -> Result<bool> {
        self.confirm(context, &self.clauses)
    }

    /// Whether the clauses are inductive on the sampler's instances too. If not, inference is told.
    fn confirm(&self, context: &mut Context, clauses: &[Assertion]) -> Result<bool> {
        for &clause in clauses {
            if let (Some(Breach { step, .. }), Some(lemma)) = (self.breach(context, clause)?, clause.lemma) {
                let sizes = context.samples.situation(step.before).sizes.clone();
                let (inference, terms) = context.inference()?;
                if !inference.widen(terms, &sizes) {
                    inference.ban(lemma);
                }
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Looks where the pool starts, and then at its steps.
    fn breach(
        &self,
        context: &mut Context,
        Assertion { formula, pool, .. }: Assertion,
    ) -> Result<Option<Breach>> {
        let fails = context.terms.not(formula)?;
        let fails_next = context.terms.prime(fails)?;
        let system = context.sampler.system();
        let (start, assumed) = match system.wait_in(pool) {
            None => (vec![system.dynamics.init, fails], None),
            Some(wait) => (
                vec![wait.whenever, wait.waits_now, fails],
                (!wait.is_self_contained).then_some(Pool::Reached),
            ),
        };
        let start = Query::state(start);
        let at_start = match assumed {
            Some(pool) => self.ask_in(context, pool, &start),
            None => context.sampler.find(context.terms, &start).map(|found| context.samples.step(found)),
        };
        if let Some(step) = at_start {
            return Ok(Some(Breach { step, assumed }));
        }
        let step = self.ask_in(context, pool, &Query::step(vec![fails_next]));
        Ok(step.map(|step| Breach { step, assumed: Some(pool) }))
    }
}

fn is_start(context: &mut Context, pool: Pool, situation: usize) -> bool {
    let Context { terms, sampler, samples, .. } = context;
    let mut start = vec![sampler.system().dynamics.init];
    start.extend(sampler.system().wait_in(pool).map(|wait| wait.whenever));
    start.iter().all(|&formula| samples.holds(terms, formula, situation))
}

fn add(context: &mut Context, step: SampledStep, is_step: bool, is_certain: bool) {
    if is_step {
        context.samples.add_refuting(Pool::Waiting, step, is_certain);
    } else {
        context.samples.add_state(Pool::Waiting, step.before, is_certain);
    }
}
