//! The clauses that a SAT solver was given or has learnt, in order, without their reasons.

use std::cell::RefCell;
use std::rc::Rc;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface};

use super::budget::Budget;
use super::derivation::{ClauseId, Rule};

const WORK_PER_DECISION: u64 = 12;
const WORK_PER_CONFLICT: u64 = 300;

pub enum Origin {
    Input(ClauseId),
    /// Follows by unit propagation along the clauses of these rules, in order.
    Theory(Vec<Rule>),
    /// Follows by unit propagation from earlier entries.
    Learnt,
}

pub struct Entry {
    pub clause: Vec<Lit>,
    pub origin: Origin,
}

/// Shared by the solver's callbacks and its theory.
pub type ProofLog = Rc<RefCell<Vec<Entry>>>;

pub struct Recorder {
    pub log: ProofLog,
    pub budget: Rc<Budget>,
}

/// Gives a clause of the derivation to the solver, unless it is a tautology.
pub fn add_input(sat: &mut Solver<Recorder>, id: ClauseId, mut clause: Vec<Lit>) {
    clause.sort_unstable();
    clause.dedup();
    if clause.windows(2).all(|pair| pair[0] != !pair[1]) {
        sat.cb().log.borrow_mut().push(Entry { clause: clause.clone(), origin: Origin::Input(id) });
        sat.add_clause_reuse(&mut clause);
    }
}

impl Callbacks for Recorder {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.budget.spend(WORK_PER_CONFLICT);
        self.log.borrow_mut().push(Entry { clause: clause.to_vec(), origin: Origin::Learnt });
    }

    /// The solver asks before each decision.
    fn stop(&self) -> bool {
        self.budget.spend(WORK_PER_DECISION);
        self.budget.is_exhausted()
    }
}
