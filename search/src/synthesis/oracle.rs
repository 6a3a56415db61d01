//! Answers questions about a state or a step on a few small instances.

use kernel::{Sort, SortKind, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::Rank;

use super::problem::Problem;
use crate::base::control::Deadline;
use crate::finite::measure::{Change, Measure, OpenStep, is_unwieldy};
use crate::finite::{
    Answer, Bit, Finder, Junction, Structure, Value, break_symmetry, open_sorts, size_vectors, uniform_sizes,
};

/// The solver gives up on a question after this many conflicts, and leaves it to the prover.
const CONFLICTS: u64 = 3_000;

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

/// Which instances a question goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Small,
    Usual,
    /// Also a larger instance, for finished arguments. A few constants and their neighbours can
    /// name every element of a small one, and so make a ranking that fits no other.
    Large,
}

pub(super) struct Oracle {
    /// Smallest first, each with the least reach that includes it.
    instances: Vec<(Reach, Instance)>,
    pub reach: Reach,
    /// The sizes worth simulating, each with its share of the effort, in sixteenths.
    pub samples: Vec<(Vec<u32>, usize)>,
    deadline: Deadline,
}

impl Oracle {
    /// Takes, for each size of the largest sort, the largest instance that has a step, and some
    /// lopsided ones. The more sorts there are, and the more a symbol relates, the sooner it stops.
    pub fn new(terms: &Terms, problem: &Problem, deadline: &Deadline) -> Oracle {
        let formulas = problem.formulas();
        let open: Vec<usize> = open_sorts(terms, &formulas).iter().map(|sort| sort.0 as usize).collect();
        let mut oracle = Oracle {
            instances: Vec::new(),
            reach: Reach::Usual,
            samples: Vec::new(),
            deadline: deadline.clone(),
        };
        let is_wide =
            |sorts: &[Sort]| sorts.iter().filter(|sort| open.contains(&(sort.0 as usize))).count() >= 3;
        let wide = open.len() >= 3
            || terms
                .symbols()
                .iter()
                .any(|decl| decl.mutable && is_wide(&[&decl.args[..], &[decl.result]].concat()))
            || problem.assumptions.iter().any(|assumption| is_wide(&assumption.sorts));
        let enough = if wide { 3 } else { [1, 5, 4][open.len()] };
        let mut widest = None;
        for largest in 1..=enough + 2 {
            let mut candidates = size_vectors(terms, &formulas, largest).into_iter().rev();
            let Some(sizes) = candidates.find(|sizes| oracle.add(terms, problem, sizes, Reach::Usual)) else {
                continue;
            };
            let smallest = open.iter().map(|&sort| sizes[sort]).min().unwrap_or(enough);
            oracle
                .samples
                .push((sizes.clone(), if smallest >= enough.min(3) { 16 } else { 1 << (2 * smallest - 2) }));
            widest = Some(sizes);
            if smallest >= enough {
                break;
            }
        }
        let Some(widest) = widest.filter(|_| !open.is_empty()) else { return oracle };
        for &sort in open.iter().filter(|_| open.len() > 1) {
            // A sort that need not be finite is often a supply, of tickets or of time, that runs out too soon.
            let is_supply = terms.sorts()[sort].kind == SortKind::Any
                && terms.symbols().iter().any(|decl| decl.mutable && decl.result.0 as usize == sort);
            let (own, others) = if is_supply { (enough + 3, enough - 1) } else { (enough, 2) };
            for (own, others, share) in [(3, 1, 0), (own, others, if is_supply { 16 } else { 0 })] {
                let mut sizes = uniform_sizes(terms, 1);
                open.iter().for_each(|&other| sizes[other] = if other == sort { own } else { others });
                if oracle.add(terms, problem, &sizes, Reach::Usual) && share > 0 {
                    oracle.samples.push((sizes, share));
                }
            }
        }
        for more in (1..=if wide { 1 } else { 2 }).rev() {
            let mut sizes = widest.clone();
            open.iter().for_each(|&sort| sizes[sort] += more);
            if oracle.add(terms, problem, &sizes, Reach::Large) {
                oracle.samples.push((sizes, 8));
                break;
            }
        }
        oracle
    }

    /// Adds an instance, if it is new and has a step.
    fn add(&mut self, terms: &Terms, problem: &Problem, sizes: &[u32], reach: Reach) -> bool {
        if self.instances.iter().any(|(_, instance)| instance.finder.sizes() == sizes) {
            return false;
        }
        let mut instance = Instance::new(Finder::new(terms, sizes, &self.deadline), terms, problem);
        let has_step =
            !instance.finder.is_full() && instance.finder.solve(&[instance.junction.moves]) == Answer::Found;
        if has_step {
            let is_small =
                open_sorts(terms, &problem.formulas()).iter().all(|sort| sizes[sort.0 as usize] <= 3);
            self.insert(if is_small { Reach::Small } else { reach }, instance);
        }
        has_step
    }

    fn insert(&mut self, reach: Reach, instance: Instance) {
        self.instances.push((reach, instance));
        self.instances
            .sort_by_key(|(reach, instance)| (*reach, instance.finder.sizes().iter().product::<u32>()));
    }

    /// Also asks at these sizes from now on. Returns whether that is news.
    pub fn widen(&mut self, terms: &Terms, problem: &Problem, sizes: &[u32]) -> bool {
        let known = self.instances.iter().position(|(_, instance)| instance.finder.sizes() == sizes);
        if known.is_some_and(|known| self.instances[known].0 < Reach::Large) {
            return false;
        }
        let instance = known.map(|known| self.instances.remove(known).1);
        self.insert(
            Reach::Usual,
            instance
                .unwrap_or_else(|| Instance::new(Finder::new(terms, sizes, &self.deadline), terms, problem)),
        );
        true
    }

    /// Asks the large instances all questions from now on.
    pub fn widen_fully(&mut self) {
        self.instances.iter_mut().for_each(|(reach, _)| *reach = Reach::Usual.min(*reach));
    }

    /// `None` means that no instance has one, or that the solver gave up.
    pub fn find(&mut self, terms: &Terms, problem: &Problem, query: &Query) -> Option<Structure> {
        self.instances.iter_mut().filter(|(reach, _)| *reach <= self.reach).find_map(|(reach, instance)| {
            let sizes = instance.finder.sizes();
            if query.unreduced.iter().chain(query.grows).any(|rank| is_unwieldy(terms, rank, sizes)) {
                return None;
            }
            // The clauses of old questions slow every answer down.
            if instance.asked >= 150 || instance.finder.is_full() {
                *instance = Instance::new(
                    Finder::new(terms, instance.finder.sizes(), &self.deadline),
                    terms,
                    problem,
                );
            }
            instance.asked += 1;
            instance.finder.conflicts = if *reach == Reach::Large { CONFLICTS / 8 } else { CONFLICTS };
            let assumptions = instance.assumptions(terms, query);
            (instance.finder.solve(&assumptions) == Answer::Found).then(|| instance.structure())
        })
    }
}
