//! Finds invariants and `pending` formulas, on demand.
//!
//! This is Houdini over all short clauses, done lazily. A clause is proposed only when it rules
//! out a counterexample and holds in all the samples. It is kept once it is inductive together
//! with the clauses that its own counterexamples call for. A counterexample that no clause rules
//! out becomes a sample, which discards every clause that fails there.

use kernel::{Result, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use super::cubes::{Demands, separate};
use super::oracle::Query;
use super::samples::{Pool, Step};
use super::scope::{Literal, Point};

/// Counterexamples considered in order to rule one state out, and clauses proposed at a time.
const PATIENCE: usize = 80;
const PROPOSED: usize = 16;

/// A formula that holds in every situation of a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Clause {
    pub formula: Term,
    pub pool: Pool,
}

/// A counterexample to a clause: a state, or a step, from a situation assumed to be in a pool.
struct Breach {
    step: Step,
    is_step: bool,
    assumed: Option<Pool>,
}

/// The distinct points of a pool in one scope.
#[derive(Default)]
pub(super) struct Seen {
    read: usize,
    list: Vec<Point>,
    set: FxHashSet<Point>,
}

pub(super) type SeenPoints = FxHashMap<(usize, bool), Seen>;

impl Search<'_> {
    /// What is known of the situations of a pool.
    pub(super) fn known(&self, pool: Pool) -> Vec<Term> {
        let mut known = self.problem.invariants.clone();
        let applies = |clause: &&Clause| pool == Pool::Waiting || clause.pool == Pool::Reached;
        known.extend(self.clauses.iter().filter(applies).map(|clause| clause.formula));
        if pool == Pool::Waiting {
            known.extend(self.problem.pending.iter().chain([&self.problem.waits_now]));
        }
        known
    }

    /// A state, or a step, of a pool that answers the query.
    pub(super) fn ask(&mut self, pool: Pool, query: &Query) -> Option<Step> {
        let mut holds = self.known(pool);
        holds.extend((query.step && pool == Pool::Waiting).then_some(self.problem.waits_on));
        holds.extend(&query.holds);
        let found = self.oracle.find(self.terms, &self.problem, &Query { holds, ..*query })?;
        Some(self.samples.step(found))
    }

    /// Like `ask`, but first tries to rule each answer out. The answer that remains is a new sample.
    pub(super) fn refute(&mut self, pool: Pool, query: &Query) -> Result<Option<Step>> {
        while let Some(step) = self.ask(pool, query) {
            if !self.rule_out(pool, step.before)? {
                self.accept(pool, step, query.step);
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    fn accept(&mut self, pool: Pool, step: Step, is_step: bool) {
        let mut start = vec![self.problem.dynamics.init];
        start.extend((pool == Pool::Waiting).then_some(self.problem.whenever));
        let certain = self.samples.pool(pool).is_certain(step.before)
            || start.iter().all(|&formula| self.samples.holds(self.terms, formula, step.before));
        if is_step {
            self.samples.add_step(pool, step, certain);
            self.samples.refuting.insert(step);
        } else {
            self.samples.add_state(pool, step.before, certain);
        }
    }

    /// Tries to add clauses, one of which fails in the situation.
    fn rule_out(&mut self, pool: Pool, situation: usize) -> Result<bool> {
        let kept = self.clauses.len();
        // How many of the proposed clauses, which follow the kept ones, have been checked.
        let mut checked = 0;
        for _ in 0..PATIENCE {
            if self.clauses.len() == kept {
                let Some(clause) = self.propose(pool, situation)? else { break };
                self.clauses.push(clause);
            }
            let Some(&clause) = self.clauses.get(kept + checked) else {
                if self.deadline.passed() {
                    break;
                }
                return Ok(true);
            };
            let Some(breach) = self.breach(clause)? else {
                checked += 1;
                continue;
            };
            let support = match breach.assumed {
                Some(pool) if self.clauses.len() < kept + PROPOSED => {
                    self.propose(pool, breach.step.before)?
                }
                _ => None,
            };
            if let Some(support) = support {
                self.clauses.push(support);
                continue;
            }
            self.accept(clause.pool, breach.step, breach.is_step);
            let last = if breach.is_step { breach.step.after } else { breach.step.before };
            let run = self.run_on(clause.pool, last);
            let survives = |&&Clause { formula, pool }: &&Clause| {
                (pool == Pool::Waiting && clause.pool == Pool::Reached)
                    || run.iter().all(|&number| self.samples.holds(self.terms, formula, number))
            };
            let surviving = self.clauses[kept..].iter().take_while(survives).count();
            self.clauses.truncate(kept + surviving);
            checked = 0;
        }
        self.clauses.truncate(kept);
        Ok(false)
    }

    /// The two queries that have no answer if a formula holds throughout a pool: one for where
    /// the pool starts, and one for its steps.
    pub(super) fn obligations(&mut self, clause: Clause) -> Result<[Query<'static>; 2]> {
        let fails = self.terms.not(clause.formula)?;
        let start = match clause.pool {
            Pool::Reached => vec![self.problem.dynamics.init, fails],
            Pool::Waiting => vec![self.problem.whenever, self.problem.waits_now, fails],
        };
        let step = Query { holds: vec![self.terms.prime(fails)?], step: true, ..Query::default() };
        Ok([Query { holds: start, ..Query::default() }, step])
    }

    fn breach(&mut self, clause: Clause) -> Result<Option<Breach>> {
        let [start, step] = self.obligations(clause)?;
        let at_start = if clause.pool == Pool::Reached || self.problem.from_start {
            let found = self.oracle.find(self.terms, &self.problem, &start);
            found.map(|found| Breach { step: self.samples.step(found), is_step: false, assumed: None })
        } else {
            self.ask(Pool::Reached, &start).map(|step| Breach {
                step,
                is_step: false,
                assumed: Some(Pool::Reached),
            })
        };
        let assumed = Some(clause.pool);
        Ok(at_start
            .or_else(|| self.ask(clause.pool, &step).map(|step| Breach { step, is_step: true, assumed })))
    }

    /// Tries to add clauses that make a written formula inductive.
    pub(super) fn support(&mut self, clause: Clause) -> Result<bool> {
        while let Some(Breach { step, assumed, .. }) = self.breach(clause)? {
            let Some(pool) = assumed else { return Ok(false) };
            if !self.rule_out(pool, step.before)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn is_inductive(&mut self, clause: Clause) -> Result<bool> {
        Ok(self.breach(clause)?.is_none())
    }

    /// The cheapest clause that fails in the situation and holds in the pool's samples.
    fn propose(&mut self, pool: Pool, situation: usize) -> Result<Option<Clause>> {
        if self.round.clause == 0 || self.samples.pool(pool).contains(situation) || self.deadline.passed() {
            return Ok(None);
        }
        let mut best: Option<(usize, Vec<Literal>)> = None;
        let (most, mut below) = (self.round.clause, u32::MAX);
        for sorts in self.vocabulary.quantified.clone() {
            let position = self.vocabulary.scope(self.terms, &sorts)?;
            self.see(position, pool);
            let targets = self.vocabulary.scopes[position].points(&self.samples, situation);
            let atoms = &self.vocabulary.scopes[position].atoms;
            let mut allowed = Point::default();
            for (index, atom) in atoms.iter().enumerate() {
                allowed[index / 64] |= u64::from(pool == Pool::Waiting || !atom.has_params) << (index % 64);
            }
            let seen = &self.seen[&(position, pool == Pool::Waiting)];
            let demands =
                Demands { atoms, allowed, excluded: &seen.list, closed_under: &[], targets: targets.len() };
            let mut tried = FxHashSet::default();
            for target in targets.iter().filter(|&target| !seen.set.contains(target) && tried.insert(target))
            {
                if let Some(cube) = separate(&demands, target, most, below) {
                    below = cube.cost;
                    best = Some((position, cube.literals));
                }
            }
        }
        let Some((position, cube)) = best else { return Ok(None) };
        // A clause that is true of all reachable states is of more use as an invariant.
        let mut pool = pool;
        if pool == Pool::Waiting && !self.problem.from_start {
            self.see(position, Pool::Reached);
            let rigid_params =
                cube.iter().any(|literal| self.vocabulary.scopes[position].atoms[literal.atom].has_params);
            let mut reached = self.seen[&(position, false)].list.iter();
            if !rigid_params && !reached.any(|point| cube.iter().all(|literal| literal.holds(point))) {
                pool = Pool::Reached;
            }
        }
        Ok(Some(Clause { formula: self.forbid(position, &cube)?, pool }))
    }

    /// That the conjunction holds at no tuple, written as an implication.
    fn forbid(&mut self, position: usize, cube: &[Literal]) -> Result<Term> {
        let scope = &self.vocabulary.scopes[position];
        let (mut conditions, mut conclusions) = (Vec::new(), Vec::new());
        for &literal in cube {
            if literal.positive { &mut conditions } else { &mut conclusions }
                .push(scope.atoms[literal.atom].formula);
        }
        let (condition, conclusion) =
            (self.terms.and(conditions.clone())?, self.terms.or(conclusions.clone())?);
        let body = match (conditions.is_empty(), conclusions.is_empty()) {
            (true, _) => conclusion,
            (_, true) => self.terms.not(condition)?,
            _ => self.terms.implies(condition, conclusion)?,
        };
        let used = cube.iter().fold(0, |used, literal| used | scope.atoms[literal.atom].variables);
        let variables = self.terms.params(self.problem.first(), &scope.sorts)?;
        let variables: Vec<Term> = crate::finite::ones(used.into()).map(|index| variables[index]).collect();
        self.terms.forall(&variables, body)
    }

    /// Brings the points of a pool in a scope up to date.
    fn see(&mut self, position: usize, pool: Pool) {
        let seen = self.seen.entry((position, pool == Pool::Waiting)).or_default();
        let situations = &self.samples.pool(pool).list;
        for &situation in &situations[seen.read..] {
            let points = self.vocabulary.scopes[position].points(&self.samples, situation);
            seen.list.extend(points.iter().filter(|&&point| seen.set.insert(point)));
        }
        seen.read = situations.len();
    }
}
