//! Finds models of formulas at fixed sizes, over any number of states.
//!
//! Formulas are grounded to a circuit for a SAT solver, as in Kodkod (Torlak and Jackson, TACAS 2007). An unknown
//! element has one bit for each value. This file has the solver and its budget.
//!
//! | Module | Job |
//! | --- | --- |
//! | `grounding` | The bits of a term. |
//! | `models` | Reads a model, and moves to a random or a smaller one. |
//! | `numbers` | Arithmetic on values, case by case. |
//! | `unknowns` | The unknowns: the cells of tables, and `Param`s. |
//! | `value` | Values that depend on the solver's choices. |

mod grounding;
mod models;
mod numbers;
mod unknowns;
mod value;

pub(crate) use value::Value;

use std::collections::BTreeMap;
use std::sync::Arc;

use kernel::{Sort, Symbol, SymbolDecl, Terms};
use rustc_hash::FxHashMap;

use super::circuit::{Answer, Bit, Circuit};
use super::code::Code;
use super::domain::Domains;
use super::structure::count;
use crate::base::cap::Cap;
use crate::base::control::Deadline;
use crate::base::{tuning, work};

/// What the value of a term depends on. A field that it does not depend on is 0.
#[derive(PartialEq, Eq, Hash)]
struct GroundTerm {
    position: u32,
    time: u32,
    /// Tells calls with different arguments apart.
    call: u32,
    /// The values of the quantified variables.
    variables: u64,
}

/// States are numbered from 0. A formula at time t reads `Now` in state t and `Next` in state
/// t + 1. `Param`s are unknowns, the same at all times.
///
/// Once time or room has run out, grounding returns arbitrary bits and every answer is `Unknown`.
pub(crate) struct Finder {
    domains: Domains,
    symbols: Vec<SymbolDecl>,

    /// The relations that are assumed to have no endless descent.
    founded: Vec<Symbol>,
    pub circuit: Circuit,
    code: Code,
    /// By symbol and state; an immutable symbol has only state 0.
    tables: BTreeMap<(u32, usize), Arc<[Value]>>,
    params: BTreeMap<(u32, Sort), Value>,
    known: FxHashMap<GroundTerm, Value>,
    calls: u32,
    visited: usize,
    /// Bounds `visited`.
    room: Cap,
    exhausted: bool,
    deadline: Deadline,
    /// The conflicts that one call to the solver may spend.
    pub conflicts: u64,
    /// Bounds [`Finder::work`].
    pub allowance: u64,
}

impl Finder {
    /// The work of one conflict, in ground terms visited.
    pub const CONFLICT: u64 = 200;

    /// `sizes` is indexed by [`Sort`], and must be right for `bool` and the enums.
    pub fn new(terms: &Terms, sizes: &[u32], deadline: &Deadline) -> Finder {
        Finder::with(Circuit::new(deadline, None), terms, sizes, deadline)
    }

    /// A finder whose models vary from one call to the next.
    pub fn randomised(terms: &Terms, sizes: &[u32], seed: u64, deadline: &Deadline) -> Finder {
        Finder::with(Circuit::new(deadline, Some(seed)), terms, sizes, deadline)
    }

    fn with(circuit: Circuit, terms: &Terms, sizes: &[u32], deadline: &Deadline) -> Finder {
        Finder {
            domains: Domains::new(terms, sizes),
            symbols: terms.symbols().to_vec(),

            founded: terms.founded().keys().copied().collect(),
            circuit,
            code: Code::default(),
            tables: BTreeMap::new(),
            params: BTreeMap::new(),
            known: FxHashMap::default(),
            calls: 0,
            visited: 0,
            room: tuning().ground_terms,
            exhausted: false,
            deadline: deadline.clone(),
            conflicts: u64::MAX,
            allowance: u64::MAX,
        }
    }

    pub fn domains(&self) -> &Domains {
        &self.domains
    }

    pub fn sizes(&self) -> &[u32] {
        self.domains.sizes()
    }

    /// Notes that the solver has been made to number the sort along an order.
    pub(super) fn set_numbered(&mut self, sort: Sort) {
        self.domains.set_numbered(sort);
    }

    /// A measure of the work done so far that does not depend on the machine.
    pub fn work(&self) -> u64 {
        self.visited as u64 + Finder::CONFLICT * self.circuit.conflicts()
    }

    /// Whether so much has been grounded that little room is left for more.
    pub fn is_full(&self) -> bool {
        self.visited > self.room.limit / 2
    }

    /// Like `work`, for many easy questions, whose cost is not in their conflicts.
    pub fn effort(&self) -> u64 {
        self.work() + self.circuit.propagations()
    }

    /// Forgets the terms that it has grounded, if they take much room. For a finder that only makes gates.
    pub fn make_room(&mut self) {
        if self.is_full() && !self.exhausted {
            self.known.clear();
            self.visited = 1;
        }
    }

    /// Gives a symbol its table at a time, before any formula mentions it there.
    pub fn define(&mut self, symbol: Symbol, time: usize, table: Arc<[Value]>) {
        self.tables.insert((symbol.0, time), table);
    }

    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    pub fn require(&mut self, bit: Bit) {
        if !self.exhausted {
            self.circuit.require(bit);
        }
    }

    pub fn require_any(&mut self, bits: &[Bit]) {
        self.spend(1);
        if !self.exhausted {
            self.circuit.require_any(bits);
        }
    }

    /// Whether the last answer, which was `Impossible`, rests on an assumption.
    pub fn is_blamed(&self, bit: Bit) -> bool {
        self.circuit.is_blamed(bit)
    }

    pub fn and(&mut self, parts: Vec<Bit>) -> Bit {
        self.spend(1);
        if self.exhausted { Bit::FALSE } else { self.circuit.and(parts) }
    }

    pub fn or(&mut self, parts: Vec<Bit>) -> Bit {
        self.circuit.or(parts)
    }

    pub fn solve(&mut self, assumptions: &[Bit]) -> Answer {
        if self.exhausted || self.deadline.passed() {
            return Answer::Unknown;
        }
        let affordable = self.allowance.saturating_sub(self.work()) / Finder::CONFLICT;
        let before = self.circuit.propagations();
        let answer = self.circuit.solve(assumptions, self.conflicts.min(affordable));
        work::spend((self.circuit.propagations() - before) * 3 / 5);
        answer
    }

    fn size(&self, sort: Sort) -> u32 {
        self.domains[sort].size()
    }

    fn spend(&mut self, work: usize) {
        let before = self.visited;
        if before == 0 {
            // A model has a table for every symbol, whether or not a formula mentions it.
            self.exhausted =
                self.symbols.iter().any(|decl| count(self.sizes(), &decl.args) > self.room.limit);
        }
        self.visited = before.saturating_add(work);
        work::spend(work.min(self.room.limit) as u64);
        if !self.exhausted && !self.room.admits(self.visited)
            || self.visited as u64 > self.allowance
            || (before >> 12 != self.visited >> 12 && self.deadline.passed())
        {
            self.exhausted = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Answer, Finder};
    use crate::instance::fixtures::{axioms, forever};

    #[test]
    fn a_grounding_that_is_too_large_is_no_answer() {
        let (terms, formulas) = axioms(
            "sort s immutable relation r(s, s, s, s, s, s, s, s, s) axiom r(A, B, C, D, E, F, G, H, I) & false",
        );
        let mut finder = Finder::new(&terms, &[2, 8], &forever());
        finder.assert(&terms, formulas[0]);
        assert_eq!(finder.solve(&[]), Answer::Unknown);
    }
}
