//! Answers questions about a state or a step on a few small instances.

use kernel::{Term, Terms};
use rustc_hash::FxHashMap;
use syntax::Rank;

use super::problem::Problem;
use crate::control::Deadline;
use crate::finite::{
    Answer, Bit, Finder, Junction, Structure, Value, break_symmetry, open_sorts, size_vectors,
};
use crate::measure::{Change, Measure, OpenStep};

/// The solver gives up on a question after this many conflicts, and leaves it to the prover.
const CONFLICTS: u64 = 20_000;

/// Asks for a state, or a step, with all these properties.
#[derive(Clone, Default)]
pub(super) struct Query<'a> {
    pub holds: Vec<Term>,
    pub step: bool,
    /// None of these is reduced.
    pub unreduced: &'a [Rank],
    /// Unless it is empty, the lexicographic product of these is not conserved.
    pub grows: &'a [Rank],
}

/// Two states of one size, and the moves between them.
pub(super) struct Instance {
    pub finder: Finder,
    pub params: Vec<Value>,
    pub junction: Junction,
    changes: FxHashMap<Rank, Change<Bit>>,
    /// How many questions it has answered.
    asked: usize,
}

impl Instance {
    pub fn new(mut finder: Finder, terms: &Terms, problem: &Problem) -> Instance {
        finder.conflicts = CONFLICTS;
        problem.dynamics.admit(&mut finder, terms, 0);
        break_symmetry(&mut finder, terms);
        let params =
            (0..).zip(&problem.params).map(|(index, binder)| finder.param(index, binder.sort)).collect();
        let junction = problem.dynamics.junction(&mut finder, terms, 0);
        Instance { finder, params, junction, changes: FxHashMap::default(), asked: 0 }
    }

    fn change(&mut self, terms: &Terms, rank: &Rank) -> Change<Bit> {
        if let Some(&change) = self.changes.get(rank) {
            return change;
        }
        let mut step = OpenStep { finder: &mut self.finder, params: &self.params };
        let change = Measure::read(&mut step, terms, rank, &[]).compare(&mut step, 0, 0);
        self.changes.insert(rank.clone(), change);
        change
    }

    pub fn assumptions(&mut self, terms: &Terms, query: &Query) -> Vec<Bit> {
        let mut bits: Vec<Bit> =
            query.holds.iter().map(|&formula| self.finder.ground(terms, formula, 0, &[])).collect();
        bits.extend(query.step.then_some(self.junction.moves));
        bits.extend(query.unreduced.iter().map(|rank| !self.change(terms, rank).reduced));
        if !query.grows.is_empty() {
            let grows = query.grows.iter().rev().fold(Bit::FALSE, |later, rank| {
                let change = self.change(terms, rank);
                let left_to_later = self.finder.and(vec![!change.reduced, later]);
                self.finder.or(vec![!change.conserved, left_to_later])
            });
            bits.push(grows);
        }
        bits
    }

    /// The last model found, with the property's parameters only.
    pub fn structure(&self) -> Structure {
        let params = (0..).zip(&self.params).map(|(index, value)| (index, self.finder.read(value))).collect();
        Structure { params, ..self.finder.structure() }
    }
}

pub(super) struct Oracle {
    /// Smallest first.
    instances: Vec<Instance>,
    deadline: Deadline,
}

impl Oracle {
    /// Takes, for each size of the largest sort, the largest instance that has a step. The more
    /// sorts there are, the sooner it stops.
    pub fn new(terms: &Terms, problem: &Problem, deadline: &Deadline) -> Oracle {
        let formulas = problem.formulas();
        let open = open_sorts(terms, &formulas);
        let enough = [1, 5, 4].get(open.len()).copied().unwrap_or(3);
        let mut oracle = Oracle { instances: Vec::new(), deadline: deadline.clone() };
        for largest in 1..=enough + 2 {
            let mut candidates = size_vectors(terms, &formulas, largest).into_iter().rev();
            let Some(instance) = candidates.find_map(|sizes| {
                let mut instance = Instance::new(Finder::new(terms, &sizes, deadline), terms, problem);
                (instance.finder.solve(&[instance.junction.moves]) == Answer::Found).then_some(instance)
            }) else {
                continue;
            };
            let smallest = open.iter().map(|sort| instance.finder.sizes()[sort.0 as usize]).min();
            oracle.instances.push(instance);
            if smallest.is_none_or(|smallest| smallest >= enough) {
                break;
            }
        }
        oracle
    }

    pub fn sizes(&self) -> Vec<Vec<u32>> {
        self.instances.iter().map(|instance| instance.finder.sizes().to_vec()).collect()
    }

    /// Also asks at these sizes from now on. Returns whether they are new.
    pub fn widen(&mut self, terms: &Terms, problem: &Problem, sizes: &[u32]) -> bool {
        let new = self.instances.iter().all(|instance| instance.finder.sizes() != sizes);
        if new {
            self.instances.push(Instance::new(Finder::new(terms, sizes, &self.deadline), terms, problem));
            self.instances.sort_by_key(|instance| instance.finder.sizes().iter().sum::<u32>());
        }
        new
    }

    /// `None` means that no instance has one, or that the solver gave up.
    pub fn find(&mut self, terms: &Terms, problem: &Problem, query: &Query) -> Option<Structure> {
        self.instances.iter_mut().find_map(|instance| {
            // The clauses of old questions slow every answer down.
            if instance.asked >= 150 || instance.finder.is_full() {
                *instance = Instance::new(
                    Finder::new(terms, instance.finder.sizes(), &self.deadline),
                    terms,
                    problem,
                );
            }
            instance.asked += 1;
            let assumptions = instance.assumptions(terms, query);
            (instance.finder.solve(&assumptions) == Answer::Found).then(|| instance.structure())
        })
    }
}
