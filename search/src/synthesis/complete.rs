//! Hands finished arguments to the prover, and reacts to its verdict.

use std::time::Duration;

use kernel::{Argument, Formula, Method, Proof, Result, Term, Terms};
use syntax::{Model, Plan, Rank, Sketch};

use super::holes::{closed, lex};
use super::problem::Problem;
use super::rounds::ROUNDS;
use super::samples::{Pool, Step};
use super::shapes::bin;
use super::{Part, Search, ranks_of, say};
use crate::control::Deadline;
use crate::finite::{World, tuples};
use crate::lasso::{self, Depth};
use crate::prove::is_about;
use crate::session::{Session, Settled};
use crate::trace::{Binding, Move, Trace};

/// The time that the prover has for the first argument; it doubles with each further one.
const PATIENCE: Duration = Duration::from_secs(10);
/// Arguments that the prover may leave undecided before the search settles for the first.
const UNDECIDED: usize = 3;

pub(crate) enum Synthesis {
    /// The argument holds on all the small instances, and the prover has not refuted it.
    Found,
    False {
        triggered: usize,
        lasso: Trace,
    },
    /// The argument has the best partial ranking, which does not reduce this step.
    GaveUp {
        step: Option<Trace>,
    },
}

/// Makes the proof's argument number `index` from its sketch, with the invariants, facts and
/// hints that it needs. The arguments before it must be there.
pub(crate) fn complete(
    terms: &mut Terms,
    model: &Model,
    proof: &mut Proof,
    index: usize,
    session: &mut Session,
    deadline: &Deadline,
) -> Result<Synthesis> {
    let sketch = &model.sketches[index];
    let Plan::Ranked { pending, helpful, rank } = &sketch.plan else { return Ok(Synthesis::Found) };
    let problem = Problem::new(terms, &model.statement, proof, sketch, pending)?;
    let mut search =
        Search::new(terms, problem, (rank, helpful.clone()), &model.definitions, session.options, deadline)?;
    let mut undecided: Vec<Proof> = Vec::new();
    'rounds: for (number, &round) in ROUNDS.iter().enumerate() {
        say!("round {number}");
        if number > 0 {
            search.enter(round);
        }
        let supported = search.support_written()?;
        while let Some(helpful) = if supported { search.run()? } else { None } {
            say!("found; pruning");
            let clauses = search.clauses.clone();
            let (parts, helpful) = search.prune(helpful)?;
            say!(
                "pruned {} helpful {:?} clauses {:?}",
                search.show(&lex(ranks_of(&parts))),
                helpful.iter().map(|&t| search.text(t)).collect::<Vec<_>>(),
                search.clauses.iter().map(|c| (c.pool, search.text(c.formula))).collect::<Vec<_>>()
            );
            let mut candidate = search.extended(proof, sketch, index, &parts, helpful)?;
            search.clauses = clauses;
            let given = (model.statement.safety.len() + proof.invariants.len()) as u32;
            let wanted = |label| is_about(label, index as u32, given);
            let patience = deadline.within(PATIENCE * (1 << undecided.len()));
            match session.settle(search.terms, &model.statement, &mut candidate, &wanted, &patience) {
                Settled::Valid => {
                    say!("valid");
                    *proof = candidate;
                    return Ok(Synthesis::Found);
                }
                Settled::Refused(error) => return Err(error),
                Settled::Invalid(failures) => {
                    say!(
                        "invalid {:?}",
                        failures.iter().map(|f| (f.0, f.1.sizes.clone())).collect::<Vec<_>>()
                    );
                    let widened = failures.iter().filter(|(_, found)| {
                        search.oracle.widen(search.terms, &search.problem, &found.sizes)
                    });
                    if widened.count() == 0 && !search.ban(&parts) {
                        break 'rounds;
                    }
                    search.keep_inductive()?;
                }
                Settled::Unknown => {
                    say!("unknown");
                    undecided.push(candidate);
                    if undecided.len() == UNDECIDED || !search.ban(&parts) {
                        break 'rounds;
                    }
                }
            }
            search.placed = 0;
        }
        // Without a hole, or with a written formula that fails, only strengthenings are left to widen.
        let narrow = !supported || rank.flatten().is_some();
        if (number >= 2 && (narrow || !undecided.is_empty())) || (!supported && search.is_contradicted()) {
            break;
        }
        let depth = [None, Some(Depth::Medium), None, Some(Depth::Deep), None][number].filter(|_| !narrow);
        if let Some((triggered, lasso)) =
            depth.and_then(|depth| lasso::find(model, &sketch.property, depth, deadline))
        {
            return Ok(Synthesis::False { triggered, lasso });
        }
    }
    if let Some(first) = undecided.into_iter().next() {
        *proof = first;
        return Ok(Synthesis::Found);
    }
    let everywhere = vec![search.terms.and([])?; search.problem.assumptions.len()];
    *proof = search.extended(
        proof,
        sketch,
        index,
        &search.parts.clone(),
        helpful.clone().unwrap_or(everywhere),
    )?;
    Ok(Synthesis::GaveUp { step: search.unreduced_step().and_then(|step| search.trace(step)) })
}

impl Search<'_> {
    /// The proof with this argument and its strengthenings.
    fn extended(
        &mut self,
        proof: &Proof,
        sketch: &Sketch,
        index: usize,
        parts: &[Part],
        helpful: Vec<Term>,
    ) -> Result<Proof> {
        let constant = bin(self.terms.or([])?);
        let rank = closed(&lex(ranks_of(parts)), &constant).unwrap_or(constant);
        let (mut proof, mut pending) = (proof.clone(), self.problem.pending.clone());
        for clause in &self.clauses {
            match clause.pool {
                Pool::Reached => proof.invariants.push(Formula { name: None, term: clause.formula }),
                Pool::Waiting => pending.push(clause.formula),
            }
        }
        let method = Method::Ranked { pending, helpful, ranking: rank.flatten().unwrap_or_default() };
        let argument = Argument { property: sketch.property.clone(), uses: sketch.uses.clone(), method };
        proof.arguments.splice(index..proof.arguments.len().min(index + 1), [argument]);
        Ok(proof)
    }

    /// Whether a run of the system falsifies a written invariant or `pending` formula.
    fn is_contradicted(&mut self) -> bool {
        self.needy.iter().any(|clause| {
            let pool = self.samples.pool(clause.pool);
            let certain: Vec<usize> =
                pool.list.iter().copied().filter(|&number| pool.is_certain(number)).collect();
            certain.into_iter().any(|number| !self.samples.holds(self.terms, clause.formula, number))
        })
    }

    /// Rules out the largest component that search found, if there is one.
    fn ban(&mut self, parts: &[Part]) -> bool {
        let is_own = |part: &&Part| part.found && self.parts.iter().any(|own| own.rank == part.rank);
        let size = |rank: &Rank| {
            let mut formulas = Vec::new();
            super::formulas_of(rank, &mut formulas);
            (
                rank.flatten().map_or(0, |flat| flat.len()),
                crate::subterms::subterms(self.terms, formulas).len(),
            )
        };
        let largest = parts.iter().filter(is_own).max_by_key(|part| size(&part.rank));
        largest.is_some_and(|part| self.banned.insert(part.rank.clone()))
    }

    /// A step that the ranking does not reduce, and that shows why the search is stuck.
    fn unreduced_step(&mut self) -> Option<Step> {
        if self.placed < self.parts.len() || self.written_helpful.is_some() {
            if let Some(step) = self.stuck_step {
                return Some(step);
            }
        }
        let steps = self.samples.unreduced(self.terms, &ranks_of(&self.parts)).0;
        let size = |step: &Step| self.samples.situation(step.before).sizes.iter().sum::<u32>();
        steps
            .into_iter()
            .min_by_key(|step| (Some(step.before) != self.stuck_at, step.before == step.after, size(step)))
    }

    fn trace(&mut self, step: Step) -> Option<Trace> {
        let found = self.samples.structure(step);
        let mut moves = (0..).zip(&self.problem.dynamics.steps).flat_map(|(transition, (formula, sorts))| {
            tuples(&found.sizes, sorts).map(move |args| (*formula, Move { transition, args }))
        });
        let (_, taken) = moves.find(|(formula, taken)| {
            let params = (0..).zip(taken.args.iter().copied()).collect();
            self.samples.evaluator.holds(self.terms, *formula, World { params: &params, ..found.world() })
        })?;
        let binders = self.problem.params.iter().zip(found.params.values());
        let bindings = binders
            .map(|(binder, &value)| Binding { name: binder.name.clone(), sort: binder.sort, value })
            .collect();
        Some(Trace {
            sizes: found.sizes.clone(),
            bindings,
            states: vec![found.now.clone(), found.next.clone()],
            moves: vec![taken],
            loops_to: None,
        })
    }
}
