//! Finds invariants on demand and, if there is a wait, `pending` formulas.
//!
//! This is Houdini over all short clauses, done lazily. A clause is proposed only when it rules
//! out a counterexample and holds in all the samples. It is kept once it is inductive together
//! with the clauses that its own counterexamples call for. A counterexample that no clause rules
//! out becomes a sample, which discards every clause that fails there.
//!
//! | Module | Job |
//! | --- | --- |
//! | `propose` | The cheapest clause against one situation. |
//! | `minimise` | Drops the clauses that a finished proof does not need. |

mod minimise;
mod propose;
#[cfg(test)]
mod tests;

pub(super) use minimise::minimise;

use kernel::{Result, Term};

use crate::synthesis::materials::Materials;
use crate::synthesis::samples::{Pool, Query, SampledStep};
use propose::propose;

/// Counterexamples considered in order to rule one state out, and clauses proposed at a time.
const BREACHES: usize = 80;
const PROPOSED: usize = 16;

/// That a formula holds in every situation of a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Assertion {
    formula: Term,
    pool: Pool,
}

/// A counterexample to an assertion: a state, or a step, from a situation assumed to be in a pool.
struct Breach {
    step: SampledStep,
    is_step: bool,
    assumed: Option<Pool>,
}

/// What is known to hold on the small instances, beyond what was written.
#[derive(Clone, Default)]
pub struct Invariants {
    /// A clause comes before those that it needs.
    clauses: Vec<Assertion>,
    /// The written formulas that are not inductive without the clauses.
    needy: Vec<Assertion>,
    literals: usize,
}

impl Invariants {
    /// Lets a new clause have this many literals; with 0, as at first, none is proposed. Returns
    /// the bound so far.
    pub fn allow(&mut self, literals: usize) -> usize {
        std::mem::replace(&mut self.literals, literals)
    }

    /// The invariants that were found, or the `pending` formulas.
    pub fn found(&self, pool: Pool) -> impl Iterator<Item = Term> {
        self.clauses.iter().filter(move |clause| clause.pool == pool).map(|clause| clause.formula)
    }

    /// A state, or a step, that answers the query and agrees with all that is known of the pool.
    pub fn ask(&self, materials: &mut Materials, pool: Pool, query: &Query) -> Option<SampledStep> {
        let system = materials.sampler.system();
        let mut holds = system.invariants.clone();
        let applies = |clause: &&Assertion| pool == Pool::Waiting || clause.pool == Pool::Reached;
        holds.extend(self.clauses.iter().filter(applies).map(|clause| clause.formula));
        if let Some(wait) = system.wait_in(pool) {
            holds.extend(wait.pending.iter().chain([&wait.waits_now]));
            holds.extend(query.step.then_some(wait.waits_on));
        }
        holds.extend(&query.holds);
        let found = materials.sampler.find(materials.terms, &Query { holds, ..*query })?;
        Some(materials.samples.step(found))
    }

    /// Like `ask`, but first tries to rule each answer out. The answer that remains is a new sample.
    pub fn refute(
        &mut self,
        materials: &mut Materials,
        pool: Pool,
        query: &Query,
    ) -> Result<Option<SampledStep>> {
        while let Some(step) = self.ask(materials, pool, query) {
            if !self.rule_out(materials, pool, step.before)? {
                accept(materials, pool, step, query.step);
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Tries to add clauses that make the written invariants and `pending` formulas inductive.
    pub fn support_written(&mut self, materials: &mut Materials) -> Result<bool> {
        let system = materials.sampler.system();
        let invariants = system.invariants.iter().map(|&formula| Assertion { formula, pool: Pool::Reached });
        let pending = system.wait.iter().flat_map(|wait| &wait.pending);
        let pending = pending.map(|&formula| Assertion { formula, pool: Pool::Waiting });
        for written in invariants.chain(pending).collect::<Vec<_>>() {
            if Invariants::default().are_inductive(materials, &[written])? {
                continue;
            }
            if !self.needy.contains(&written) {
                self.needy.push(written);
            }
            while let Some(Breach { step, assumed, .. }) = self.breach(materials, written)? {
                let Some(pool) = assumed else { return Ok(false) };
                if !self.rule_out(materials, pool, step.before)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether a run of the system falsifies a written formula that `support_written` has met.
    pub fn is_contradicted(&self, materials: &mut Materials) -> bool {
        let Materials { terms, samples, .. } = materials;
        self.needy.iter().any(|written| {
            let pool = samples.pool(written.pool);
            let certain: Vec<usize> =
                pool.list().iter().copied().filter(|&number| pool.is_certain(number)).collect();
            certain.into_iter().any(|number| !samples.holds(terms, written.formula, number))
        })
    }

    /// Drops clauses until the rest are inductive. Returns whether that was done in time.
    pub fn keep_inductive(&mut self, materials: &mut Materials) -> Result<bool> {
        let mut index = 0;
        while let Some(&clause) = self.clauses.get(index) {
            if self.are_inductive(materials, &[clause])? {
                index += 1;
            } else {
                self.clauses.remove(index);
                index = 0;
            }
        }
        Ok(!materials.deadline.passed())
    }

    fn are_inductive(&self, materials: &mut Materials, assertions: &[Assertion]) -> Result<bool> {
        for &assertion in assertions {
            if self.breach(materials, assertion)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries to add clauses, one of which fails in the situation.
    fn rule_out(&mut self, materials: &mut Materials, pool: Pool, situation: usize) -> Result<bool> {
        let kept = self.clauses.len();
        // How many of the proposed clauses, which follow the kept ones, have been checked.
        let mut checked = 0;
        for _ in 0..BREACHES {
            if self.clauses.len() == kept {
                let Some(clause) = propose(materials, pool, situation, self.literals)? else { break };
                self.clauses.push(clause);
            }
            let Some(&clause) = self.clauses.get(kept + checked) else {
                if materials.deadline.passed() {
                    break;
                }
                return Ok(true);
            };
            let Some(breach) = self.breach(materials, clause)? else {
                checked += 1;
                continue;
            };
            let support = match breach.assumed {
                Some(pool) if self.clauses.len() < kept + PROPOSED => {
                    propose(materials, pool, breach.step.before, self.literals)?
                }
                _ => None,
            };
            if let Some(support) = support {
                self.clauses.push(support);
                continue;
            }
            accept(materials, clause.pool, breach.step, breach.is_step);
            let last = if breach.is_step { breach.step.after } else { breach.step.before };
            let run = materials.sampler.run_on(materials.terms, clause.pool, last, &mut materials.samples);
            let survives = |&&Assertion { formula, pool }: &&Assertion| {
                (pool == Pool::Waiting && clause.pool == Pool::Reached)
                    || run.iter().all(|&number| materials.samples.holds(materials.terms, formula, number))
            };
            let surviving = self.clauses[kept..].iter().take_while(survives).count();
            self.clauses.truncate(kept + surviving);
            checked = 0;
        }
        self.clauses.truncate(kept);
        Ok(false)
    }

    /// Looks where the pool starts, and then at its steps.
    fn breach(
        &self,
        materials: &mut Materials,
        Assertion { formula, pool }: Assertion,
    ) -> Result<Option<Breach>> {
        let fails = materials.terms.not(formula)?;
        let fails_next = materials.terms.prime(fails)?;
        let system = materials.sampler.system();
        let (start, assumed) = match system.wait_in(pool) {
            None => (vec![system.dynamics.init, fails], None),
            Some(wait) => (
                vec![wait.whenever, wait.waits_now, fails],
                (!wait.is_self_contained).then_some(Pool::Reached),
            ),
        };
        let start = Query::state(start);
        let at_start = match assumed {
            Some(pool) => self.ask(materials, pool, &start),
            None => {
                materials.sampler.find(materials.terms, &start).map(|found| materials.samples.step(found))
            }
        };
        if let Some(step) = at_start {
            return Ok(Some(Breach { step, is_step: false, assumed }));
        }
        let step = self.ask(materials, pool, &Query::step(vec![fails_next]));
        Ok(step.map(|step| Breach { step, is_step: true, assumed: Some(pool) }))
    }
}

/// Makes a sample of a counterexample that was not ruled out.
fn accept(materials: &mut Materials, pool: Pool, step: SampledStep, is_step: bool) {
    let Materials { terms, sampler, samples, .. } = materials;
    let mut start = vec![sampler.system().dynamics.init];
    start.extend(sampler.system().wait_in(pool).map(|wait| wait.whenever));
    let certain = samples.pool(pool).is_certain(step.before)
        || start.iter().all(|&formula| samples.holds(terms, formula, step.before));
    if is_step {
        samples.add_refuting(pool, step, certain);
    } else {
        samples.add_state(pool, step.before, certain);
    }
}
