//! The system as inference sees it.

use kernel::{Op, Result, Sort, SymbolDecl, Term, Terms};
use syntax::subterms;

use crate::base::control::Deadline;
use crate::base::has_free_size;
use crate::base::sorts::sorts;
use crate::instance::{Dynamics, Encoding, RunSetup, Sizing, Watch, sorts_of};
use crate::synthesis::samples::WrittenSystem;

#[derive(Clone, Copy)]
pub struct WatchedWait {
    pub watch: Watch,
    /// The goal is not reached in this state.
    pub goes_on: Term,
    /// Whether no invariant can add to what is known when the wait begins.
    pub is_self_contained: bool,
}

pub struct Problem {
    pub dynamics: Dynamics,
    guards: Vec<Term>,
    pub params: Vec<Sort>,
    pub wait: Option<WatchedWait>,
    pub seed: u64,
    pub deadline: Deadline,
    formulas: Vec<Term>,
    /// The sorts whose elements number independent copies of a protocol, as the slots of a log do.
    pub sliced: Vec<Sort>,
}

impl Problem {
    pub fn new(terms: &mut Terms, system: &WrittenSystem, seed: u64, deadline: &Deadline) -> Result<Problem> {
        let guards = system.dynamics.guards(terms)?;
        let mut waiting = None;
        if let Some(wait) = &system.wait {
            let watch = wait.watch(terms)?;
            waiting = Some(WatchedWait {
                watch,
                goes_on: wait.waits_now,
                is_self_contained: wait.is_self_contained,
            });
        }
        let dynamics = system.dynamics.clone();
        let params = sorts_of(system.params());
        let deadline = deadline.clone();
        let sliced = sorts(terms).filter(|&sort| is_sliced(terms, system, sort)).collect();
        Ok(Problem {
            dynamics,
            guards,
            params,
            wait: waiting,
            seed,
            deadline,
            formulas: system.formulas(),
            sliced,
        })
    }

    pub fn run_setup(&self) -> RunSetup<'_> {
        let Problem { dynamics, guards, wait, seed, deadline, .. } = self;
        RunSetup { dynamics, guards, watch: wait.map(|wait| wait.watch), seed: *seed, deadline }
    }

    pub fn encoding(&self, terms: &Terms, sizes: &[u32]) -> Option<Encoding> {
        Encoding::new(terms, &self.dynamics, &self.params, sizes, &self.deadline)
    }

    /// For sizes at which the system may have no initial state. An invariant must rule out all their states.
    pub fn encoding_of_any_state(&self, terms: &Terms, sizes: &[u32]) -> Option<Encoding> {
        Encoding::with_state(terms, &self.dynamics, &self.params, sizes, None, &self.deadline)
    }

    pub fn sizing(&self, terms: &Terms) -> Sizing {
        self.dynamics.sizing(terms, &self.formulas)
    }

    pub fn encodings(&self, terms: &Terms) -> Vec<Encoding> {
        Encoding::for_long_runs(terms, &self.dynamics, &self.params, &self.formulas, &self.deadline)
    }
}

/// Whether each assertion is about one element of a sort, which has no structure and which nothing points to.
fn is_sliced(terms: &Terms, system: &WrittenSystem, sort: Sort) -> bool {
    let variables = |formula: Term| {
        let bound = |part: Term| match &terms.node(part).op {
            Op::Forall(sorts) => sorts.iter().filter(|&&own| own == sort).count(),
            _ => 0,
        };
        subterms(terms, [formula]).into_iter().map(bound).sum::<usize>()
    };
    let links =
        |decl: &SymbolDecl| decl.result == sort || decl.args.iter().filter(|&&own| own == sort).count() > 1;
    has_free_size(terms, sort)
        && !terms.symbols().iter().any(links)
        && system.dynamics.axioms.iter().all(|&axiom| variables(axiom) == 0)
        && system.invariants.iter().map(|&assertion| variables(assertion)).max() == Some(1)
}
