//! Settles the `sat trace` and `unsat trace` blocks of a model.

use kernel::{Op, Result, Symbol, SymbolDecl, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::TraceQuery;

use crate::base::control::{Deadline, MILLISECOND};
use crate::base::examination::Possibility;
use crate::base::trace::{Move, Trace};
use crate::finite::{
    Answer, Dynamics, Evaluator, Finder, Params, World, break_symmetry, size_vectors, tuples,
};
use crate::prover::{Attempt, Implication, Tactic};

/// For the answer that the author expects, and for the other one.
const EXPECTED: u64 = 250 * MILLISECOND;
const UNEXPECTED: u64 = 40 * MILLISECOND;
const LARGEST: u32 = 4;

pub(crate) struct Queries<'a> {
    pub terms: &'a Terms,
    pub dynamics: &'a Dynamics,
    pub deadline: &'a Deadline,
}

impl Queries<'_> {
    pub fn settle(&self, query: &TraceQuery) -> Possibility {
        let run = |work| self.run(query, work).map(Possibility::Possible);
        let refutation =
            |work| self.is_impossible(query, work).unwrap_or(false).then_some(Possibility::Impossible);
        let settled = match query.sat {
            true => run(EXPECTED).or_else(|| refutation(UNEXPECTED)),
            false => refutation(UNEXPECTED).or_else(|| run(UNEXPECTED)).or_else(|| refutation(EXPECTED)),
        };
        settled.unwrap_or(Possibility::Unsettled)
    }

    fn run(&self, query: &TraceQuery, mut left: u64) -> Option<Trace> {
        let formulas = [&self.dynamics.axioms[..], &query.states, &query.steps].concat();
        // More elements seldom take a run away, so the uniform instances go first.
        let mut all: Vec<(usize, Vec<u32>)> = (1..=LARGEST)
            .flat_map(|largest| size_vectors(self.terms, &formulas, largest).into_iter().rev().enumerate())
            .collect();
        all.sort_by_key(|(rank, sizes)| (*rank > 0 || sizes.iter().max() == Some(&LARGEST), *rank));
        for (_, sizes) in all {
            let mut finder = Finder::new(self.terms, &sizes, self.deadline);
            finder.allowance = left;
            self.dynamics.admit(&mut finder, self.terms, 0);
            break_symmetry(&mut finder, self.terms);
            (1..query.states.len()).for_each(|time| self.dynamics.admit(&mut finder, self.terms, time));
            for (time, &formula) in query.states.iter().enumerate().chain(query.steps.iter().enumerate()) {
                let holds = finder.ground(self.terms, formula, time, &[]);
                finder.require(holds);
            }
            match finder.solve(&[]) {
                Answer::Found if self.is_exact(query, &finder) => {
                    return Some(self.read(&finder, query.states.len()));
                }
                Answer::Found | Answer::Impossible => left = left.saturating_sub(finder.work()),
                Answer::Unknown => break,
            }
        }
        None
    }

    /// Whether the run that was found is one beyond the ends of its windows too.
    fn is_exact(&self, query: &TraceQuery, finder: &Finder) -> bool {
        let mut evaluator = Evaluator::exact(self.terms);
        (0..query.states.len()).all(|time| {
            let (now, next) = (&finder.state(time), &finder.state(time + 1));
            let world = World { sizes: finder.sizes(), now, next, params: &Params::new() };
            let mut formulas =
                self.dynamics.axioms.iter().chain([&query.states[time]]).chain(query.steps.get(time));
            formulas.all(|&formula| evaluator.holds(self.terms, formula, world))
        })
    }

    fn read(&self, finder: &Finder, length: usize) -> Trace {
        let sizes = finder.sizes().to_vec();
        let (mut states, mut moves, mut evaluator) =
            (vec![finder.state(0)], Vec::new(), Evaluator::exact(self.terms));
        for next in (1..length).map(|time| finder.state(time)) {
            let mut candidates =
                (0..).zip(&self.dynamics.steps).flat_map(|(transition, (formula, sorts))| {
                    tuples(&sizes, sorts).map(move |args| (*formula, Move { transition, args }))
                });
            let taken = candidates.find(|(formula, taken)| {
                let params = &(0..).zip(taken.args.iter().copied()).collect();
                evaluator.holds(
                    self.terms,
                    *formula,
                    World { sizes: &sizes, now: &states[moves.len()], next: &next, params },
                )
            });
            if let Some((_, taken)) = taken {
                moves.push(taken);
                states.push(next);
            }
        }
        Trace { sizes, bindings: Vec::new(), states, moves, loops_to: None }
    }

    /// No certificate rests on this, so Z3's word is enough.
    fn is_impossible(&self, query: &TraceQuery, work: u64) -> Result<bool> {
        let mut unrolling = Unrolling {
            terms: self.terms.clone(),
            symbols: FxHashMap::default(),
            done: FxHashMap::default(),
        };
        let axioms = (0..query.states.len())
            .flat_map(|time| self.dynamics.axioms.iter().map(move |axiom| (time, axiom)));
        let timed = axioms.chain(query.states.iter().enumerate()).chain(query.steps.iter().enumerate());
        let hypotheses =
            timed.map(|(time, &formula)| unrolling.at(formula, time)).collect::<Result<Vec<_>>>()?;
        let goal = unrolling.terms.or([])?;
        let (implication, tactic) =
            (Implication { terms: &unrolling.terms, hypotheses: &hypotheses, goal }, Tactic::opening(0));
        Ok(match implication.instantiate(tactic, work, self.deadline) {
            Attempt::Proved(_) => true,
            Attempt::Unknown if work == EXPECTED => {
                matches!(
                    implication.with_z3(tactic, work, self.deadline),
                    Attempt::Proved(_) | Attempt::Claimed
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
    done: FxHashMap<(Term, usize), Term>,
}

impl Unrolling {
    fn at(&mut self, term: Term, time: usize) -> Result<Term> {
        if let Some(&copy) = self.done.get(&(term, time)) {
            return Ok(copy);
        }
        let node = self.terms.node(term).clone();
        let args = node.args.iter().map(|&arg| self.at(arg, time)).collect::<Result<_>>()?;
        let op = match node.op {
            Op::Now(symbol) => Op::Now(self.symbol(symbol, time)?),
            Op::Next(symbol) => Op::Now(self.symbol(symbol, time + 1)?),
            op => op,
        };
        let copy = self.terms.add(op, args)?;
        self.done.insert((term, time), copy);
        Ok(copy)
    }

    fn symbol(&mut self, symbol: Symbol, time: usize) -> Result<Symbol> {
        let decl = &self.terms.symbols()[symbol.0 as usize];
        if decl.mutable && !self.symbols.contains_key(&(symbol, time)) {
            let copy = self.terms.declare_symbol(SymbolDecl { mutable: false, ..decl.clone() })?;
            self.symbols.insert((symbol, time), copy);
        }
        Ok(self.symbols.get(&(symbol, time)).copied().unwrap_or(symbol))
    }
}
