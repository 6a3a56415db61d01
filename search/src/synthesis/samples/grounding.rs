//! One step of one instance in a SAT solver, and the queries that it answers.

use kernel::{Sort, Term, Terms};

use super::query::{Conditions, Core, Query};
use super::store::Situation;
use super::system::WrittenSystem;
use crate::base::trace::State;
use crate::instance::{Answer, Bit, Finder, Junction, Random, Structure, Value};

/// The solver gives up on a question after this many conflicts, and leaves it to the prover.
pub const CONFLICTS: u64 = 3_000;

/// Two states of one size, and the moves between them.
pub struct Grounding {
    finder: Finder,
    params: Vec<Value>,
    junction: Junction,
    /// The moves from the second state, if there must be one.
    ahead: Option<Junction>,
    conditions: Conditions,
}

impl Grounding {
    pub fn new(mut finder: Finder, terms: &Terms, system: &WrittenSystem) -> Grounding {
        finder.conflicts = CONFLICTS;
        system.dynamics.admit_first(&mut finder, terms);
        let params =
            (0..).zip(system.params()).map(|(index, binder)| finder.param(index, binder.sort)).collect();
        let junction = system.dynamics.junction(&mut finder, terms, 0);
        Grounding { finder, params, junction, ahead: None, conditions: Conditions::default() }
    }

    /// Keeps to steps after which there is another. A state that guesses at its future seldom has one by chance.
    pub fn looking_ahead(mut self, terms: &Terms, system: &WrittenSystem) -> Grounding {
        if !system.dynamics.recurrences.is_empty() {
            let next = system.dynamics.junction(&mut self.finder, terms, 1);
            let both = self.finder.and(vec![self.junction.moves, next.moves]);
            self.finder.require(both);
            self.ahead = Some(next);
        }
        self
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

    /// If the solver uses up its conflicts, the whole query counts as a core.
    pub fn find(&mut self, terms: &Terms, query: &Query, conflicts: u64) -> Result<Structure, Core> {
        self.finder.conflicts = conflicts;
        let assumptions = self.assumptions(terms, query);
        match self.finder.solve(&assumptions) {
            Answer::Found => Ok(self.structure()),
            Answer::Unknown => Err(Core::of(query, |_| true)),
            Answer::Impossible => Err(Core::of(query, |number| self.finder.is_blamed(assumptions[number]))),
        }
    }

    /// A random state in which the formulas hold. It uses few elements of the `spared` sorts.
    pub fn sample(
        &mut self,
        terms: &Terms,
        holds: &[Term],
        spared: &[Sort],
        random: &mut Random,
    ) -> Option<Structure> {
        let assumptions = self.assumptions(terms, &Query::state(holds.to_vec()));
        if self.finder.sample(&assumptions, random) != Answer::Found {
            return None;
        }
        let mut unknowns = self.finder.constants(spared, 0);
        unknowns.extend(self.junction.arguments(spared));
        self.finder.lower(assumptions, &unknowns);
        Some(self.structure())
    }

    /// The states after `start` on a random run, each step of which satisfies `along`.
    pub fn random_step(
        &mut self,
        terms: &Terms,
        start: &Situation,
        along: Option<Term>,
        (steps, spared): (usize, &[Sort]),
        random: &mut Random,
    ) -> Vec<State> {
        let params = self.params.iter().zip(start.params.values());
        let mut assumptions: Vec<Bit> = params.map(|(param, &value)| param.is(value)).collect();
        assumptions.extend(along.map(|formula| self.finder.ground(terms, formula, 0, &[])));
        let mut states = Vec::new();
        while states.len() < steps {
            let last = states.last().unwrap_or(&start.state);
            if self.junction.random_step(&mut self.finder, last, &assumptions, random) != Answer::Found {
                break;
            }
            if !spared.is_empty() {
                let junctions = [&self.junction].into_iter().chain(&self.ahead);
                let mut wishes = [assumptions.clone(), self.finder.pin(0, last)].concat();
                wishes.extend(junctions.clone().flat_map(|junction| junction.taken(&self.finder)));
                self.finder.lower(
                    wishes,
                    &junctions.flat_map(|junction| junction.arguments(spared)).collect::<Vec<_>>(),
                );
            }
            states.push(self.finder.state(1));
        }
        states
    }

    fn assumptions(&mut self, terms: &Terms, query: &Query) -> Vec<Bit> {
        let mut bits = self.conditions.bits(terms, &mut self.finder, &self.params, query);
        bits.extend(query.step.then_some(self.junction.moves));
        bits
    }

    /// The last model found, with the property's parameters only.
    fn structure(&self) -> Structure {
        let params = (0..).zip(&self.params).map(|(index, value)| (index, self.finder.read(value))).collect();
        Structure { params, ..self.finder.structure() }
    }
}
