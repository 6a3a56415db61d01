//! Asks a SAT solver whether a lemma holds at the start, or survives one transition, in one instance.

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::instance::Instance;
use super::lemmas::{FailurePoint, Lemma, LemmaBody, LemmaId};
use super::lifting::{Violation, causes};
use super::problem::Problem;
use crate::instance::{Answer, Bit, Finder, StateSolver, Value, count};
use crate::synthesis::samples::Pool;
use crate::synthesis::vocabulary::Feature;

pub struct Induction {
    state_solver: StateSolver,
    /// The time at which a lemma is to fail.
    time: usize,
    /// What is assumed of the occasion, outside and during the wait.
    contexts: [Bit; 2],
    /// That the transition is taken.
    step: Bit,
    rows: Vec<Vec<Bit>>,
    /// By column and time.
    cells: FxHashMap<(usize, usize), Bit>,
    /// The lemmas that may be assumed, in the order in which they came.
    pub loaded: Vec<LemmaId>,
    /// Assuming its bit makes a lemma hold in the first state.
    activations: FxHashMap<LemmaId, Bit>,
}

/// What grounding a lemma needs.
#[derive(Clone, Copy)]
pub struct Grounder<'a> {
    pub terms: &'a Terms,
    pub features: &'a [Feature],
    pub instance: &'a Instance,
}

impl Induction {
    pub fn new(
        Grounder { terms, instance, .. }: Grounder,
        problem: &Problem,
        occasion: FailurePoint,
    ) -> Induction {
        let encoding = instance.encoding();
        let dynamics = &problem.dynamics;
        let mut state_solver = encoding.solver(Finder::new(terms, encoding.sizes(), &problem.deadline));
        dynamics.admit(&mut state_solver.finder, terms, 0);
        let mut step = Bit::TRUE;
        let (time, contexts) = match occasion {
            FailurePoint::Start => {
                let begins = problem.wait.map_or(dynamics.init, |wait| wait.watch.begins);
                (0, [dynamics.init, begins].map(|formula| state_solver.ground(terms, formula, 0, &[])))
            }
            FailurePoint::Step(transition) => {
                let (formula, sorts) = &dynamics.steps[transition];
                dynamics.frame(&mut state_solver.finder, terms, transition);
                dynamics.admit(&mut state_solver.finder, terms, 1);
                let args: Vec<Value> = sorts.iter().map(|&sort| state_solver.finder.unknown(sort)).collect();
                step = state_solver.finder.ground(terms, *formula, 0, &args);
                state_solver.finder.require(step);
                let waits = problem.wait.iter().flat_map(|wait| [wait.goes_on, wait.watch.lasts]);
                let waits = waits.map(|formula| state_solver.ground(terms, formula, 0, &[])).collect();
                (1, [Bit::TRUE, state_solver.finder.and(waits)])
            }
        };
        let rows = (0..=time).map(|time| encoding.bits(terms, &mut state_solver, time)).collect();
        Induction {
            state_solver,
            time,
            contexts,
            step,
            rows,
            cells: FxHashMap::default(),
            loaded: Vec::new(),
            activations: FxHashMap::default(),
        }
    }

    pub fn effort(&self) -> u64 {
        self.state_solver.finder.effort()
    }

    pub fn is_full(&self) -> bool {
        self.state_solver.finder.is_full()
    }

    /// Calls `visit` with the bits of the cube's literals at each tuple where they may all hold. If `alike`,
    /// then only at one of the tuples that a renumbering makes the same.
    fn each_tuple(
        &mut self,
        ground: Grounder,
        cube: &Cube,
        times: &[usize],
        alike: bool,
        visit: &mut dyn FnMut(&mut Finder, &[Bit]),
    ) {
        let mut walk = Walk {
            induction: self,
            ground,
            cube,
            times,
            alike,
            bounds: cube.bounds(ground.instance.encoding().sizes()),
            tuple: Vec::new(),
            bits: Vec::new(),
        };
        walk.extend(visit);
    }

    /// Makes the lemma available as a hypothesis.
    pub fn load(&mut self, ground: Grounder, id: LemmaId, lemma: &Lemma) {
        if self.activations.contains_key(&id) {
            return;
        }
        let bit = match &lemma.claim {
            LemmaBody::Written(formula) | LemmaBody::OfSteps(formula) => {
                self.state_solver.ground(ground.terms, *formula, 0, &[])
            }
            LemmaBody::Never(cube) => {
                let active = self.state_solver.finder.unknown(Sort::BOOL).is(1);
                self.each_tuple(ground, cube, &[0], false, &mut |finder, bits| {
                    finder.require_any(&Vec::from_iter(bits.iter().map(|&bit| !bit).chain([!active])));
                });
                active
            }
        };
        self.loaded.push(id);
        self.activations.insert(id, bit);
    }

    /// That the lemma fails on this occasion, though it held before.
    pub fn failure(&mut self, ground: Grounder, lemma: &Lemma) -> Bit {
        let cases = match &lemma.claim {
            LemmaBody::OfSteps(_) if self.time == 0 => Vec::new(),
            LemmaBody::OfSteps(formula) => vec![!self.state_solver.ground(ground.terms, *formula, 0, &[])],
            LemmaBody::Written(formula) => self.failures_of(ground, *formula),
            LemmaBody::Never(cube) => {
                let times: &[usize] = if self.time == 0 { &[0] } else { &[1, 0] };
                let mut cases = Vec::new();
                self.each_tuple(ground, cube, times, true, &mut |finder, bits| {
                    let after: Vec<Bit> = bits.iter().copied().step_by(times.len()).collect();
                    if times.len() == 1 || bits.chunks(2).any(|pair| pair[0] != pair[1]) {
                        cases.push(finder.and(after));
                    }
                });
                cases
            }
        };
        let fails = self.state_solver.finder.or(cases);
        self.state_solver.finder.and(vec![fails, self.contexts[usize::from(lemma.pool == Pool::Waiting)]])
    }

    fn failures_of(&mut self, ground: Grounder, formula: Term) -> Vec<Bit> {
        let Grounder { terms, instance, .. } = ground;
        let time = self.time;
        let Op::Forall(sorts) = &terms.node(formula).op else {
            let [before, after] = [0, time].map(|time| self.state_solver.ground(terms, formula, time, &[]));
            return Vec::from_iter((time == 0 || before != after).then_some(!after));
        };
        let sizes = instance.encoding().sizes();
        let mut cases = Vec::new();
        for tuple in crate::instance::tuples(sizes, sorts).take(count(sizes, sorts).min(1 << 22)) {
            if (0..tuple.len())
                .all(|place| tuple[place] < choices(instance, &sorts[..=place], &tuple[..place]))
            {
                let StateSolver { finder, params } = &mut self.state_solver;
                let [before, after] =
                    [0, time].map(|time| finder.ground_body(terms, formula, time, params, &tuple));
                cases.extend((time == 0 || before != after).then_some(!after));
            }
        }
        cases
    }

    /// Whether the failure is possible under the hypotheses, which are loaded.
    pub fn solve(&mut self, failure: Bit, hypotheses: &[LemmaId], conflicts: u64) -> Answer {
        let assumptions: Vec<Bit> =
            [failure].into_iter().chain(hypotheses.iter().map(|id| self.activations[id])).collect();
        self.state_solver.finder.conflicts = conflicts;
        self.state_solver.finder.solve(&assumptions)
    }

    /// Those of the hypotheses on which the last answer rests, which was `Impossible`.
    pub fn blamed(&self, hypotheses: &[LemmaId]) -> Vec<LemmaId> {
        let is_blamed = |id: &LemmaId| {
            let bit = self.activations[id];
            bit != Bit::TRUE && self.state_solver.finder.is_blamed(bit)
        };
        hypotheses.iter().copied().filter(is_blamed).collect()
    }

    /// The states of the last model found.
    pub fn rows(&self) -> Vec<Vec<bool>> {
        self.rows.iter().map(|row| self.state_solver.read(row)).collect()
    }

    /// For each place of the first state of the last model found, whether the failure rests on it.
    pub fn causes(&self, failure: Bit) -> Vec<bool> {
        let violation =
            Violation { step: self.step, failure, before: &self.rows[0], after: &self.rows[self.time] };
        causes(&self.state_solver.finder.circuit, violation)
    }

    pub fn structure(&self) -> crate::instance::Structure {
        self.state_solver.finder.structure()
    }
}

/// How many values of the last variable differ in more than their numbers, given those of the others.
fn choices(instance: &Instance, sorts: &[Sort], tuple: &[u32]) -> u32 {
    let sort = sorts[tuple.len()];
    let used = sorts
        .iter()
        .zip(tuple)
        .filter(|(own, _)| **own == sort)
        .map(|(_, &element)| element + 1)
        .max()
        .unwrap_or(0);
    let domain = instance.encoding().domains[sort];
    if domain.is_symmetric() { domain.size().min(used + 1) } else { domain.size() }
}

struct Walk<'a> {
    induction: &'a mut Induction,
    ground: Grounder<'a>,
    cube: &'a Cube,
    /// Each literal gets a bit for each of these, and it is the first that must be able to hold.
    times: &'a [usize],
    alike: bool,
    bounds: Vec<u32>,
    tuple: Vec<u32>,
    bits: Vec<Bit>,
}

impl Walk<'_> {
    fn extend(&mut self, visit: &mut dyn FnMut(&mut Finder, &[Bit])) {
        let Grounder { terms, features, instance } = self.ground;
        let depth = self.tuple.len();
        let Induction { state_solver, cells, .. } = self.induction;
        for literal in self.cube.completed_at(depth) {
            let column = literal.column(&instance.layout.offsets, &self.bounds, &self.tuple);
            for &time in self.times {
                let cell = *cells.entry((column, time)).or_insert_with(|| {
                    let args: Vec<u32> =
                        literal.args().iter().map(|&variable| self.tuple[variable as usize]).collect();
                    state_solver.ground(terms, features[literal.feature as usize].formula, time, &args)
                });
                let bit = if literal.value { cell } else { !cell };
                if bit == Bit::FALSE && time == self.times[0] {
                    return;
                }
                self.bits.push(bit);
            }
        }
        if depth == self.bounds.len() || state_solver.finder.is_exhausted() {
            return visit(&mut state_solver.finder, &self.bits);
        }
        let known = self.bits.len();
        for element in
            0..if self.alike { choices(instance, &self.cube.sorts, &self.tuple) } else { self.bounds[depth] }
        {
            self.tuple.push(element);
            self.extend(visit);
            self.tuple.pop();
            self.bits.truncate(known);
        }
    }
}
