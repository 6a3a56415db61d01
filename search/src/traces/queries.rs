//! Settles the `sat trace` and `unsat trace` blocks of a model.

use kernel::{Op, Result, Sort, Statement, Symbol, SymbolDecl, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::{Model, TraceQuery};

use crate::base::activity::Sought;
use crate::base::control::{Deadline, Options};
use crate::base::doubts::Possibility;
use crate::base::log::EngineKind;
use crate::base::rewrite::{Visit, rewrite};
use crate::base::trace::Trace;
use crate::base::{parallel, tuning};
use crate::instance::{Answer, Domains, Dynamics, Evaluator, Finder, Params, Sizing, World};
use crate::prover::{Implication, ProverAnswer, Tactic};

/// Work that would outlast any time-out. A search that ends before then has nothing left to try.
const LAST_ROUND: u32 = 14;

/// Goes on with the blocks that are still unsettled, until the time runs out or one of them is wrong.
pub(crate) fn insist(model: &Model, settled: &mut [Possibility], options: &Options, deadline: &Deadline) {
    let blocks = &model.trace_queries;
    let is_wrong = |(query, found): (&TraceQuery, &Possibility)| match found {
        Possibility::Possible(_) => !query.sat,
        Possibility::Impossible => query.sat,
        Possibility::Unsettled => false,
    };
    let mut system = None;
    for round in 1..=LAST_ROUND {
        let open: Vec<usize> =
            (0..settled.len()).filter(|&number| matches!(settled[number], Possibility::Unsettled)).collect();
        if open.is_empty() || deadline.passed() || blocks.iter().zip(&*settled).any(is_wrong) {
            return;
        }
        let (terms, dynamics) = system.get_or_insert_with(|| {
            options.activity.enter(EngineKind::Traces);
            options.activity.announce(Sought::Queries);
            let mut terms = model.terms.clone();
            let dynamics = Dynamics::new(&mut terms, &model.statement);
            (terms, dynamics)
        });
        let Ok(dynamics) = dynamics else { return };
        let queries = Queries { terms, statement: &model.statement, dynamics, deadline };
        let found = parallel::map(options.jobs, &open, |&number| queries.settle(&blocks[number], round));
        for (number, found) in open.into_iter().zip(found) {
            settled[number] = found;
        }
    }
}

pub(crate) struct Queries<'a> {
    pub terms: &'a Terms,
    pub statement: &'a Statement,
    pub dynamics: &'a Dynamics,
    pub deadline: &'a Deadline,
}

impl Queries<'_> {
    /// One round of work, counted from 0.
    pub fn settle(&self, query: &TraceQuery, round: u32) -> Possibility {
        let expected = tuning().expected_answer_work * tuning().query_growth.pow(round);
        let unexpected = tuning().unexpected_answer_work * tuning().query_growth.pow(round);
        let run = |work| {
            let run = self.small_run(query, work).or_else(|| self.large_run(query, round, work))?;
            Some(Possibility::Possible(run.over(self.statement)))
        };
        let refutation = |work, with_z3| {
            let is_impossible = self.is_impossible(query, work, with_z3, round.into()).unwrap_or(false);
            is_impossible.then_some(Possibility::Impossible)
        };
        let settled = match query.sat {
            true => run(expected).or_else(|| refutation(unexpected, round > 0)),
            false if round > 0 => run(unexpected).or_else(|| refutation(expected, true)),
            false => refutation(unexpected, false)
                .or_else(|| run(unexpected))
                .or_else(|| refutation(expected, true)),
        };
        settled.unwrap_or(Possibility::Unsettled)
    }

    fn sizing(&self, query: &TraceQuery) -> Sizing {
        Sizing::new(self.terms, &[&self.dynamics.axioms[..], &query.states, &query.steps].concat())
    }

    fn small_run(&self, query: &TraceQuery, mut left: u64) -> Option<Trace> {
        let sizing = self.sizing(query);
        let small_size = tuning().query_size;
        // More elements seldom take a run away, so the uniform instances go first.
        let mut all: Vec<(usize, Vec<u32>)> = (1..=small_size)
            .flat_map(|largest| {
                sizing.with_largest(largest).into_iter().map(Domains::into_sizes).rev().enumerate()
            })
            .collect();
        all.sort_by_key(|(rank, sizes)| (*rank > 0 || sizes.iter().max() == Some(&small_size), *rank));
        for (_, sizes) in all {
            let (run, work) = self.run_at(query, &sizes, left);
            left = left.saturating_sub(work);
            if run.is_some() || left == 0 {
                return run;
            }
        }
        None
    }

    /// Tries all sorts large, and then each alone, from the largest size down: a size just below the least that has
    /// a run is the hardest for the solver. The run that is found is then made smaller.
    fn large_run(&self, query: &TraceQuery, round: u32, work: u64) -> Option<Trace> {
        let sizing = self.sizing(query);
        let sorts = sizing.open_sorts();
        let small = sizing.with_largest(2).pop()?;
        let with_large =
            |large: &[Sort], size: u32| small.clone().with_more(large.iter().copied(), size - 2).into_sizes();
        let small_size = tuning().query_size;
        let largest = tuning().large_query_size.min(small_size << round);
        let steps =
            (small_size + 1..=largest).rev().filter(|size| size.is_power_of_two() || *size < 2 * small_size);
        let mut groups: Vec<&[Sort]> = vec![sorts];
        groups.extend(sorts.chunks(1).filter(|one| one.len() < sorts.len()));
        let mut candidates = steps.flat_map(|size| groups.iter().map(move |large| (large, size)));
        let mut run =
            candidates.find_map(|(large, size)| self.run_at(query, &with_large(large, size), work).0)?;
        for &sort in sorts {
            let mut domains = Domains::new(self.terms, &run.sizes);
            while domains[sort].values() > 1 {
                domains.set_size(sort, domains[sort].size() - 1);
                let Some(smaller) = self.run_at(query, domains.sizes(), work).0 else { break };
                run = smaller;
            }
        }
        Some(run)
    }

    /// With the work that it took.
    fn run_at(&self, query: &TraceQuery, sizes: &[u32], work: u64) -> (Option<Trace>, u64) {
        let mut finder = Finder::new(self.terms, sizes, self.deadline);
        finder.allowance = work;
        self.dynamics.admit_first(&mut finder, self.terms);
        (1..query.states.len()).for_each(|time| self.dynamics.admit(&mut finder, self.terms, time));
        for (time, &formula) in query.states.iter().enumerate().chain(query.steps.iter().enumerate()) {
            let holds = finder.ground(self.terms, formula, time, &[]);
            finder.require(holds);
        }
        match finder.solve(&[]) {
            Answer::Found if self.is_exact(query, &finder) => {
                (Some(self.read(&finder, query.states.len())), 0)
            }
            Answer::Found | Answer::Impossible => (None, finder.work()),
            Answer::Unknown => (None, work),
        }
    }

    /// Whether the run that was found is one beyond the ends of its windows too.
    fn is_exact(&self, query: &TraceQuery, finder: &Finder) -> bool {
        let mut evaluator = Evaluator::exact(self.terms);
        (0..query.states.len()).all(|time| {
            let now = &finder.state(time);
            let next = &finder.state(time + 1);
            let world = World { sizes: finder.sizes(), now, next, params: &Params::new() };
            let mut formulas =
                self.dynamics.axioms.iter().chain([&query.states[time]]).chain(query.steps.get(time));
            formulas.all(|&formula| evaluator.holds(self.terms, formula, world))
        })
    }

    fn read(&self, finder: &Finder, length: usize) -> Trace {
        let sizes = finder.sizes().to_vec();
        let mut states = vec![finder.state(0)];
        let mut moves = Vec::new();
        let mut evaluator = Evaluator::exact(self.terms);
        for next in (1..length).map(|time| finder.state(time)) {
            let step =
                World { sizes: &sizes, now: &states[moves.len()], next: &next, params: &Params::new() };
            if let Some(taken) = self.dynamics.move_between(self.terms, step, &mut evaluator) {
                moves.push(taken);
                states.push(next);
            }
        }
        Trace { sizes, bindings: Vec::new(), states, moves, loops_to: None, shifts: Vec::new() }
    }

    /// No certificate rests on this, so Z3's word is enough.
    fn is_impossible(&self, query: &TraceQuery, work: u64, with_z3: bool, seed: u64) -> Result<bool> {
        let mut unrolling = Unrolling { terms: self.terms.clone(), symbols: FxHashMap::default() };
        let axioms = (0..query.states.len())
            .flat_map(|time| self.dynamics.axioms.iter().map(move |axiom| (time, axiom)));
        let timed = axioms.chain(query.states.iter().enumerate()).chain(query.steps.iter().enumerate());
        let hypotheses =
            timed.map(|(time, &formula)| unrolling.at(formula, time)).collect::<Result<Vec<_>>>()?;
        let goal = unrolling.terms.or([])?;
        let implication = Implication { terms: &unrolling.terms, hypotheses: &hypotheses, goal };
        let tactic = Tactic::opening(seed);
        Ok(match implication.instantiate(tactic, work, self.deadline) {
            ProverAnswer::Proved(_) => true,
            ProverAnswer::Unknown | ProverAnswer::TooDeep(_) if with_z3 => {
                matches!(
                    implication.with_z3(tactic, work, self.deadline),
                    ProverAnswer::Proved(_) | ProverAnswer::Claimed
                )
            }
            _ => false,
        })
    }
}

/// Gives each mutable symbol an immutable copy for each time.
struct Unrolling {
    terms: Terms,
    symbols: FxHashMap<(Symbol, usize), Symbol>,
}

impl Unrolling {
    fn at(&mut self, term: Term, time: usize) -> Result<Term> {
        let copies = &mut self.symbols;
        rewrite(&mut self.terms, term, |terms, part, _| {
            let (symbol, time) = match terms.node(part).op {
                Op::Now(symbol) => (symbol, time),
                Op::Next(symbol) => (symbol, time + 1),
                _ => return Ok(Visit::descend(terms, part)),
            };
            let decl = &terms.symbols()[symbol.0 as usize];
            if decl.mutable && !copies.contains_key(&(symbol, time)) {
                let copy = terms.declare_symbol(SymbolDecl { mutable: false, ..decl.clone() })?;
                copies.insert((symbol, time), copy);
            }
            Ok(Visit::Rebuild(Op::Now(copies.get(&(symbol, time)).copied().unwrap_or(symbol))))
        })
    }
}
