//! One step of one instance in a SAT solver, and the queries that it answers.

use kernel::Terms;

use super::query::{Conditions, Core, Query};
use super::system::WrittenSystem;
use crate::base::tuning;
use crate::instance::{Answer, Bit, Finder, Junction, Structure, Value};

/// Two states of one size, and the moves between them.
pub struct Grounding {
    finder: Finder,
    params: Vec<Value>,
    junction: Junction,
    conditions: Conditions,
}

impl Grounding {
    pub fn new(mut finder: Finder, terms: &Terms, system: &WrittenSystem) -> Grounding {
        finder.conflicts = tuning().query_conflicts;
        system.dynamics.admit_first(&mut finder, terms);
        let params =
            (0..).zip(system.params()).map(|(index, binder)| finder.param(index, binder.sort)).collect();
        let junction = system.dynamics.junction(&mut finder, terms, 0);
        Grounding { finder, params, junction, conditions: Conditions::default() }
    }

    pub fn sizes(&self) -> &[u32] {
        self.finder.sizes()
    }

    pub fn is_full(&self) -> bool {
        self.finder.is_full()
    }

    pub fn has_step(&mut self) -> bool {
        !self.is_full() && self.finder.solve(&[self.junction.moves]) == Answer::Found
    }

    /// Whether the solver does not rule out an initial state.
    pub fn may_start(&mut self, terms: &Terms, system: &WrittenSystem) -> bool {
        let init = self.finder.ground(terms, system.dynamics.init, 0, &[]);
        self.finder.solve(&[init]) != Answer::Impossible
    }

    /// If the solver uses up its conflicts, the whole query counts as a core.
    pub fn find(&mut self, terms: &Terms, query: &Query, conflicts: u64) -> Result<Structure, Core> {
        self.finder.conflicts = conflicts;
        let assumptions = self.assumptions(terms, query);
        match self.finder.solve(&assumptions) {
            Answer::Found => Ok(self.finder.structure_with(&self.params)),
            Answer::Unknown => Err(Core::of(query, |_| true)),
            Answer::Impossible => Err(Core::of(query, |number| self.finder.is_blamed(assumptions[number]))),
        }
    }

    fn assumptions(&mut self, terms: &Terms, query: &Query) -> Vec<Bit> {
        let mut bits = self.conditions.bits(terms, &mut self.finder, &self.params, query);
        bits.extend(query.step.then_some(self.junction.moves));
        bits
    }
}
