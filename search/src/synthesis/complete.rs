//! Hands finished arguments to the prover, and reacts to its verdict.

use kernel::{Argument, Formula, Method, Proof, Result, Term, Terms};
use syntax::{Model, Plan, Sketch};

use super::holes::{closed, lex};
use super::problem::Problem;
use super::rounds::ROUNDS;
use super::samples::{Pool, Step};
use super::shapes::bin;
use super::{Part, Search, formulas_of, ranks_of};
use crate::base::control::Deadline;
use crate::base::trace::{Binding, Move, Trace};
use crate::finite::{World, tuples};
use crate::premises::{Ledger, Patience, Settled};
use crate::synthesis::arguments::{Extension, uses};
use crate::traces::lasso;
use syntax::subterms;

/// Arguments that the prover may leave undecided before it gets more time for them.
const UNDECIDED: usize = 4;

pub(crate) enum Synthesis {
    /// The new argument holds on all the small instances, and the prover has not refuted it.
    Found(Proof),
    False {
        triggered: usize,
        lasso: Trace,
    },
    /// The new argument has the best partial ranking, which does not reduce the step.
    GaveUp {
        partial: Proof,
        step: Option<Trace>,
    },
}

/// Extends a proof by the argument for a sketch, with the lemmas, invariants, facts and hints that
/// it needs. The arguments that the sketch uses must be there.
pub(crate) fn complete(
    terms: &mut Terms,
    model: &Model,
    proof: &Proof,
    sketch: &Sketch,
    ledger: &mut Ledger,
    deadline: &Deadline,
) -> Result<Synthesis> {
    let Plan::Ranked { pending, helpful, rank } = &sketch.plan else {
        return Ok(Synthesis::Found(proof.clone()));
    };
    let problem = Problem::new(terms, model, proof, sketch, pending)?;
    let search = Search::new(terms, problem, (rank, helpful.clone()), ledger.options, deadline)?;
    Attempts { search, model, proof, sketch, ledger, undecided: Vec::new() }.run(rank.flatten().is_none())
}

struct Attempts<'a, 'b> {
    search: Search<'a>,
    model: &'a Model,
    proof: &'a Proof,
    sketch: &'a Sketch,
    ledger: &'a mut Ledger<'b>,
    /// The proofs on which the prover ran out of patience, and how much it had.
    undecided: Vec<(Extension, Patience)>,
}

enum Next {
    Done(Proof),
    /// Go on from the ranking so far.
    Retry,
    /// Begin a new ranking, with the stronger invariants of the next round.
    Restart,
    Stop,
}

impl Attempts<'_, '_> {
    fn run(mut self, has_holes: bool) -> Result<Synthesis> {
        'rounds: for (number, &round) in ROUNDS.iter().enumerate() {
            if self.search.deadline.passed() || self.search.simulators.is_empty() {
                break;
            }
            if number > 0 {
                self.search.enter(round);
            }
            let supported = self.search.support_written()?;
            while let Some(helpful) = if supported { self.search.run()? } else { None } {
                match self.submit(helpful)? {
                    Next::Done(proof) => return Ok(Synthesis::Found(proof)),
                    Next::Retry => self.search.placed = 0,
                    Next::Restart => {
                        self.search.parts.retain(|part| !part.found);
                        self.search.placed = 0;
                        continue 'rounds;
                    }
                    Next::Stop => break 'rounds,
                }
            }
            if let Some(proof) = (number > 0).then(|| self.persevere()).flatten() {
                return Ok(Synthesis::Found(proof));
            }
            // The last rounds widen little but the ranking.
            let widens = supported && has_holes && self.undecided.is_empty();
            if (round.lapses && !widens) || (!supported && self.search.is_contradicted()) {
                break;
            }
            let depth = round.lasso.filter(|_| widens);
            let lasso = depth.and_then(|depth| {
                lasso::find(self.model, &self.sketch.property, depth, &self.search.deadline)
            });
            if let Some((triggered, lasso)) = lasso {
                return Ok(Synthesis::False { triggered, lasso });
            }
        }
        while self.undecided.len() > 1 && !self.search.deadline.passed() {
            if let Some(proof) = self.persevere() {
                return Ok(Synthesis::Found(proof));
            }
        }
        if !self.undecided.is_empty() {
            return Ok(Synthesis::Found(self.undecided.swap_remove(0).0.proof));
        }
        let everywhere = vec![self.search.terms.and([])?; self.search.problem.assumptions.len()];
        let helpful = self.search.written_helpful.clone().unwrap_or(everywhere);
        self.search.round.lapses = false;
        let parts = self.search.partial();
        let partial = self.extension(&parts, helpful)?.proof;
        Ok(Synthesis::GaveUp {
            partial,
            step: self.search.unreduced_step(&parts).and_then(|step| self.search.trace(step)),
        })
    }

    /// Gives each undecided argument more time than before. Returns one that is valid.
    fn persevere(&mut self) -> Option<Proof> {
        for (mut candidate, patience) in std::mem::take(&mut self.undecided) {
            let (patience, deadline) = (patience.tripled(), &self.search.deadline);
            match candidate.settle(self.search.terms, self.model, self.ledger, patience, deadline) {
                Settled::Valid => return Some(candidate.proof),
                Settled::Unknown => self.undecided.push((candidate, patience)),
                Settled::Invalid(_) | Settled::Refused(_) => {}
            }
        }
        None
    }

    /// Prunes the argument that the search has reached, and asks the prover about it.
    fn submit(&mut self, helpful: Vec<Term>) -> Result<Next> {
        let (round, clauses) = (self.search.round, self.search.clauses.clone());
        let pruned = self.search.prune(helpful)?;
        // Out of time, the small instances answer nothing, and every argument seems to hold.
        let Some((parts, helpful)) = pruned.filter(|_| !self.search.deadline.passed()) else {
            return Ok(Next::Retry);
        };

        let mut paired = parts.clone();
        self.search.pair_up(&mut paired);
        let mut candidate = self.extension(&paired, helpful)?;
        let needed = self.search.facts.iter().filter(|(rank, _)| parts.iter().any(|part| part.rank == *rank));
        candidate.proof.facts.extend(needed.map(|(_, fact)| fact.clone()));
        if self.search.deadline.passed() {
            return Ok(Next::Stop);
        }
        let search = &mut self.search;
        (search.round, search.clauses) = (round, clauses);
        let goes_on = match candidate.settle(
            search.terms,
            self.model,
            self.ledger,
            Patience::BRIEF,
            &search.deadline,
        ) {
            Settled::Valid => return Ok(Next::Done(candidate.proof)),
            Settled::Refused(error) => return Err(error),
            Settled::Invalid(failures) => {
                search.setbacks += 1;
                let mut sizes = failures.iter().map(|(_, found)| &found.sizes);
                sizes.any(|sizes| search.oracle.widen(search.terms, &search.problem, sizes))
                    || search.ban(&parts)
            }
            Settled::Unknown => {
                self.undecided.push((candidate, Patience::BRIEF));
                let goes_on = self.undecided.len() < UNDECIDED && search.ban(&parts);
                if let Some(proof) = (self.undecided.len() == 2).then(|| self.persevere()).flatten() {
                    return Ok(Next::Done(proof));
                }
                if goes_on && !round.lapses {
                    return Ok(Next::Restart);
                }
                goes_on
            }
        };
        Ok(if goes_on && self.search.keep_inductive()? { Next::Retry } else { Next::Stop })
    }

    /// The proof with this argument and its strengthenings.
    fn extension(&mut self, parts: &[Part], mut helpful: Vec<Term>) -> Result<Extension> {
        let search = &mut self.search;
        let constant = bin(search.terms.or([])?);
        let rank = closed(&lex(ranks_of(parts)), &constant).unwrap_or(constant);
        let (mut invariants, mut pending) = (Vec::new(), search.problem.pending.clone());
        for clause in &search.clauses {
            match clause.pool {
                Pool::Reached => invariants.push(Formula { name: None, term: clause.formula }),
                Pool::Waiting => pending.push(clause.formula),
            }
        }
        let lemmas = search.lemmas(self.model, &self.sketch.property, &mut helpful)?;
        let method = Method::Ranked { pending, helpful, ranking: rank.flatten().unwrap_or_default() };
        let argument = Argument {
            property: self.sketch.property.clone(),
            uses: uses(self.model, self.proof, self.sketch),
            method,
        };
        Ok(Extension::new(self.model, self.proof, invariants, lemmas, argument))
    }
}

impl Search<'_> {
    /// The ranking to show on giving up: without the last components, which tend to be the most
    /// far-fetched, as far as they hardly reduce anything.
    fn partial(&mut self) -> Vec<Part> {
        let mut parts = self.parts.clone();
        let left = self.samples.unreduced(self.terms, &ranks_of(&parts)).0.len();
        let slack = (self.samples.steps.list.len() - left) / 20;
        while let Some(last) = parts.iter().rposition(|part| part.found) {
            let part = parts.remove(last);
            let (unreduced, conserved) = self.samples.unreduced(self.terms, &ranks_of(&parts));
            if !conserved || unreduced.len() > left + slack {
                parts.insert(last, part);
                break;
            }
        }
        parts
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

    /// Rules out the formulas of the largest component that search found, if there is one.
    fn ban(&mut self, parts: &[Part]) -> bool {
        let found = parts.iter().filter(|part| part.found).map(|part| formulas_of(&part.rank));
        let largest = found.max_by_key(|formulas| subterms(self.terms, formulas.iter().copied()).len());
        largest.is_some_and(|formulas| self.banned.insert(formulas))
    }

    /// A step that the ranking does not reduce, and that shows why the search is stuck.
    fn unreduced_step(&mut self, parts: &[Part]) -> Option<Step> {
        if self.stuck_step.is_some() && (self.placed < self.parts.len() || self.written_helpful.is_some()) {
            return self.stuck_step;
        }
        let steps = self.samples.unreduced(self.terms, &ranks_of(parts)).0;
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
