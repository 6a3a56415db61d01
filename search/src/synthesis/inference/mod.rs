//! Infers inductive invariants and `pending` formulas.
//!
//! A lemma is proposed only when it rules out a counterexample to induction, and is the cheapest that does
//! so and holds in thousands of sampled states. Only the lemmas that a goal's proof rests on are proved in
//! their turn. A counterexample that no lemma rules out joins the samples, and refutes the lemmas that fail
//! on runs from it. If a goal is among those, it is false or needs dearer lemmas.
//!
//! A lemma denies part of the counterexample's diagram, as in UPDR (Karbyshev et al., CAV 2015). But there are no
//! frames: samples of random runs stand for the reachable states, as in DuoAI (Yao et al., OSDI 2022).
//!
//! | Module | Job |
//! | --- | --- |
//! | `obligations` | Discharges what one lemma owes on one instance. |
//! | `lemmas`, `induction` | The candidates and their supports; the solver's view of them. |
//! | `proposals`, `laws` | New lemmas against a state; those of an order, which are known from the start. |
//! | `lifting`, `description` | The cells that a counterexample rests on; the features that are known of a state. |
//! | `separate`, `hitting` | The cheapest cube that tells a state from the samples. |
//! | `observations`, `instance`, `corpus` | The instances; the runs of one; the sampled states. |
//! | `cube` | Conjunctions of the vocabulary's features. |
//! | `merge` | Writes similar lemmas as one. |
//! | `problem` | The system, as these see it. |

mod corpus;
mod cube;
mod description;
mod hitting;
mod induction;
mod instance;
mod laws;
mod lemmas;
mod lifting;
mod merge;
mod obligations;
mod observations;
mod problem;
mod proposals;
mod separate;

pub(crate) use crate::synthesis::vocabulary::Language;
pub(crate) use lemmas::LemmaId;
pub(crate) use merge::{merged, merged_groups};

use kernel::{Result, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::{Structure, World};
use crate::synthesis::samples::{Pool, WrittenSystem};
use crate::synthesis::vocabulary::Visible;
use corpus::Block;
use induction::Induction;
use lemmas::{FailurePoint, LemmaBody, Lemmas, Obligation};
use observations::Observations;
use problem::Problem;
use separate::signature;

/// The first instances, on which lemmas are always checked.
const SMALL_INSTANCES: usize = 2;

/// How far inference may go for one lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    /// A relation costs `literal_cost`.
    pub cost: u32,
    /// For finding it.
    pub work: u64,
}

impl Bound {
    /// Levels count from 0, in the order in which they are tried. Those beyond the last are like the last.
    pub fn at(level: usize) -> Bound {
        let tuning = tuning();
        let level = level.min(Bound::levels() - 1);
        Bound { cost: tuning.lemma_costs.at(level), work: tuning.lemma_work.at(level) }
    }

    pub fn levels() -> usize {
        tuning().lemma_costs.len()
    }
}

#[derive(Debug)]
pub enum Inferred {
    /// The lemmas and those that they rest on are inductive on all the instances.
    Holds,
    /// A sample refutes one of the lemmas, which was not written.
    Refuted,
    /// A run of the instance with these sizes breaks a written formula.
    False(Vec<u32>),
    /// No lemma within the bound rules out the first state of this step, from which a written formula is broken.
    Stuck(Box<Structure>),
    OutOfWork,
}

pub struct Inference {
    problem: Problem,
    observations: Observations,
    lemmas: Lemmas,
    /// The system's assertions, in its order.
    written: Vec<LemmaId>,
    /// The instances on which lemmas are checked.
    checked: Vec<usize>,
    solvers: FxHashMap<Obligation, Induction>,
    banned: FxHashSet<Vec<(u32, bool)>>,
    bound: Bound,
    is_lifting: bool,
    /// The checked instances that were added for a guess which the prover did not accept.
    widened: Vec<usize>,
    /// The sizes at which a run has broken a written formula.
    broken: Option<Vec<u32>>,
    work: u64,
    /// The part of all the work that `keep_sampling` has taken.
    sampling_work: u64,
}

impl Inference {
    /// Less is prepared if all is to be done within the work `limit`. With no limit and no wait, the instances that
    /// are dear to prepare are put off.
    pub fn new(
        terms: &mut Terms,
        system: &WrittenSystem,
        visible: &Visible,
        language: Language,
        seed: u64,
        limit: u64,
        deadline: &Deadline,
    ) -> Result<Inference> {
        let problem = Problem::new(terms, system, seed, deadline)?;
        let observations = Observations::new(terms, system, &problem, visible, language, limit)?;
        let mut lemmas = Lemmas::default();
        let written = system
            .assertions()
            .into_iter()
            .map(|(formula, pool)| lemmas.add(LemmaBody::Written(formula), pool, 0))
            .collect();
        let checked = (0..observations.instances.len()).collect();
        let (solvers, banned) = Default::default();
        let bound = Bound { cost: 0, work: 0 };
        let mut inference = Inference {
            problem,
            observations,
            lemmas,
            written,
            checked,
            solvers,
            banned,
            bound,
            is_lifting: false,
            widened: Vec::new(),
            broken: None,
            work: 0,
            sampling_work: 0,
        };
        inference.explore();
        if tuning().order_laws {
            inference.add_order_laws();
        }
        Ok(inference)
    }

    /// If not, every lemma would seem to hold.
    pub fn has_instances(&self) -> bool {
        !self.checked.is_empty()
    }

    pub fn work(&self) -> u64 {
        self.work + self.observations.work()
    }

    pub fn lemmas_tried(&self) -> usize {
        self.lemmas.count() - self.written.len()
    }

    /// One for each of the system's assertions.
    pub fn written(&self) -> &[LemmaId] {
        &self.written
    }

    /// The lemmas with which one was found to survive a transition, on any instance.
    pub fn support(&self, id: LemmaId, transition: usize) -> impl Iterator<Item = LemmaId> {
        let obligations = (0..self.observations.instances.len())
            .map(move |instance| (instance, FailurePoint::Step(transition)));
        obligations.filter_map(move |obligation| self.lemmas.support(id, obligation)).flatten().copied()
    }

    /// Takes the written formulas as proved, and leaves it to the caller to check lemmas on large instances.
    pub fn trust_written(&mut self) {
        self.checked.truncate(SMALL_INSTANCES);
        for &id in &self.written {
            (self.lemmas[id].is_given, self.lemmas[id].is_established) = (true, true);
        }
    }

    /// A goal that is about every step from a reachable state.
    pub fn of_steps(&mut self, formula: Term) -> LemmaId {
        self.lemmas.add(LemmaBody::OfSteps(formula), Pool::Reached, 0)
    }

    pub fn is_alive(&self, id: LemmaId) -> bool {
        self.lemmas[id].is_alive
    }

    /// Sets the bound. The samples that the old one let in are forgotten.
    pub fn allow(&mut self, bound: Bound) {
        self.observations.corpus.forget_uncertain();
        self.bound = bound;
    }

    /// Samples more runs.
    pub fn explore(&mut self) {
        let blocks = self.observations.explore();
        blocks.into_iter().for_each(|block| self.observe(block));
    }

    /// Samples further runs and instances, until they have had their share of the work so far.
    pub fn keep_sampling(&mut self, terms: &Terms) {
        let due = self.work * tuning().sampling_percent / 100;
        while self.sampling_work <= due && !self.problem.deadline.passed() {
            let before = self.work();
            let Some(blocks) = self.observations.explore_further(terms, &self.problem) else { return };
            blocks.into_iter().for_each(|block| self.observe(block));
            self.sampling_work += 1 + self.work() - before;
        }
    }

    /// From now on, checks lemmas first on the instances whose counterexamples have the fewest accidents, if the model
    /// has such. The largest of the others are put off.
    pub fn check_revealing_instances(&mut self, terms: &Terms) {
        let mut checked = Vec::new();
        for sizes in std::mem::take(&mut self.observations.revealing) {
            checked.extend(self.instance(terms, &sizes));
        }
        if checked.is_empty() {
            return;
        }
        for &number in self.checked.iter().skip(SMALL_INSTANCES).rev() {
            self.observations.put_off.push_front(self.observations.instances[number].layout.sizes.clone());
        }
        self.checked.truncate(2);
        self.checked.retain(|number| !checked.contains(number));
        self.checked.splice(..0, checked);
    }

    /// Also checks lemmas on the next of the instances that were put off. Returns whether there was one.
    pub fn check_larger(&mut self, terms: &Terms) -> bool {
        while let Some(sizes) = self.observations.put_off.pop_front() {
            if self.widen(terms, &sizes) {
                return true;
            }
        }
        false
    }

    /// Checks lemmas no longer on an instance, unless it is the first or is known to be needed. The prover is quicker to show
    /// that they hold there, and if they do not, it finds the least sizes at which they fail.
    fn put_off(&mut self, instance: usize) {
        if self.is_lifting && self.checked[0] != instance && !self.widened.contains(&instance) {
            self.checked.retain(|&other| other != instance);
            self.observations.put_off.push_front(self.observations.instances[instance].layout.sizes.clone());
        }
    }

    /// From now on, prefers the lemmas that rule out the very cells on which a counterexample to induction rests.
    pub fn lift_counterexamples(&mut self) {
        self.is_lifting = true;
    }

    /// Also checks lemmas at these sizes from now on. Returns whether that is news.
    pub fn widen(&mut self, terms: &Terms, sizes: &[u32]) -> bool {
        let Some(number) = self.instance(terms, sizes).filter(|number| !self.checked.contains(number)) else {
            return false;
        };
        self.checked.push(number);
        self.widened.push(number);
        true
    }

    fn instance(&mut self, terms: &Terms, sizes: &[u32]) -> Option<usize> {
        let (number, blocks) = self.observations.instance(terms, &self.problem, sizes)?;
        blocks.into_iter().for_each(|block| self.observe(block));
        Some(number)
    }

    /// Gives up a lemma that was not written, and all with the same features. Returns whether it did.
    pub fn ban(&mut self, id: LemmaId) -> bool {
        let LemmaBody::Never(cube) = &self.lemmas[id].claim else { return false };
        self.banned.insert(signature(&cube.literals));
        self.lemmas[id].is_alive = false;
        true
    }

    fn observe(&mut self, block: Block) {
        if block.is_certain && self.observations.contradicted(&block).is_some() {
            self.broken.get_or_insert_with(|| block.layout.sizes.clone());
        }
        for id in self.lemmas.alive().collect::<Vec<_>>() {
            let lemma = &mut self.lemmas[id];
            if let LemmaBody::Never(cube) = &lemma.claim {
                lemma.is_alive = block.find(cube, lemma.pool, &mut self.work).is_none();
            }
        }
        self.observations.corpus.add(block);
    }

    /// Works on what the lemmas owe, until the work done in all has reached `limit`.
    pub fn establish(&mut self, terms: &Terms, roots: &[LemmaId], limit: u64) -> Inferred {
        loop {
            if let Some(sizes) = &self.broken {
                return Inferred::False(sizes.clone());
            }
            if roots.iter().any(|&root| !self.lemmas[root].is_alive) {
                return Inferred::Refuted;
            }
            if self.work() >= limit || self.problem.deadline.passed() {
                return Inferred::OutOfWork;
            }
            let needed = self.lemmas.closure(roots);
            let owed = self.owed(&needed);
            if owed.is_empty() {
                needed.into_iter().for_each(|id| self.lemmas[id].is_established = true);
                return Inferred::Holds;
            }
            let needed: FxHashSet<LemmaId> = needed.into_iter().collect();
            let alive = self.lemmas.alive().count();
            for (id, obligation) in owed {
                if let Some(step) = self.discharge(terms, id, obligation, &needed, limit) {
                    return Inferred::Stuck(Box::new(step));
                }
                let support = self.lemmas.support(id, obligation);
                let is_as_before =
                    support.is_some_and(|support| support.iter().all(|other| needed.contains(other)));
                let is_put_off = !self.checked.contains(&obligation.0);
                if !is_as_before || is_put_off || self.lemmas.alive().count() != alive || self.work() >= limit
                {
                    break;
                }
            }
        }
    }

    fn occasions(&self) -> impl Iterator<Item = FailurePoint> + use<> {
        [FailurePoint::Start]
            .into_iter()
            .chain((0..self.problem.dynamics.steps.len()).map(FailurePoint::Step))
    }

    /// What the needed lemmas owe on the first instance on which they owe anything.
    fn owed(&self, needed: &[LemmaId]) -> Vec<(LemmaId, Obligation)> {
        let mut owed = Vec::new();
        for &instance in &self.checked {
            for &id in needed.iter().filter(|&&id| !self.lemmas[id].is_given) {
                let obligations = self.occasions().map(|occasion| (id, (instance, occasion)));
                owed.extend(
                    obligations.filter(|&(_, obligation)| self.lemmas.support(id, obligation).is_none()),
                );
            }
            if !owed.is_empty() {
                break;
            }
        }
        owed
    }

    /// The lemmas that fail in a state, given the features' values in it.
    fn against(&mut self, instance: usize, values: &[bool], candidates: Vec<LemmaId>) -> Vec<LemmaId> {
        let state = self.observations.instances[instance].layout.of(values);
        let mut literals = 0;
        let fails = |&id: &LemmaId| match &self.lemmas[id].claim {
            LemmaBody::Never(cube) => cube.find(state, true, &mut literals).is_some(),
            _ => self.written.iter().position(|&own| own == id).is_some_and(|place| !values[place]),
        };
        let failing = candidates.into_iter().filter(fails).collect();
        self.work += literals / 16;
        failing
    }

    /// A lemma that fails in the state and is inductive with those that it rests on.
    pub fn exclude(&mut self, terms: &Terms, pool: Pool, state: World, work: u64) -> Option<LemmaId> {
        let instance = self.instance(terms, state.sizes)?;
        let limit = self.work() + work;
        let own = &mut self.observations.instances[instance];
        let row = own.encoding().row(terms, state);
        let values = own.read(&row);
        let mut refuted = 0;
        loop {
            let applies = |&id: &LemmaId| {
                self.lemmas[id].cost > 0 && (pool == Pool::Waiting || self.lemmas[id].pool == pool)
            };
            let known = self.against(instance, &values, self.lemmas.alive().filter(applies).collect());
            let known =
                known.into_iter().min_by_key(|&id| (!self.lemmas[id].is_established, self.lemmas[id].cost));
            let lemma = known.or_else(|| self.propose(instance, &values, pool))?;
            match self.establish(terms, &[lemma], limit) {
                Inferred::Holds => return Some(lemma),
                Inferred::Refuted => {
                    refuted += 1;
                    // The state may be reachable, but only with immutable symbols that no run has had.
                    if refuted == 1 && self.observations.has_room() {
                        let blocks = self.observations.instances[instance].explore_around(terms, &row);
                        blocks.into_iter().for_each(|block| self.observe(block));
                    }
                }
                _ => return None,
            }
        }
    }

    /// The lemmas that were not written among the roots and all that they rest on, nearest first.
    pub fn found(&self, terms: &mut Terms, roots: &[LemmaId]) -> Result<Vec<(LemmaId, Term, Pool)>> {
        let mut found = Vec::new();
        for id in self.lemmas.closure(roots) {
            if let LemmaBody::Never(cube) = &self.lemmas[id].claim {
                let formula =
                    cube.forbidden(terms, &self.observations.features, self.problem.params.len())?;
                found.push((id, formula, self.lemmas[id].pool));
            }
        }
        Ok(found)
    }
}
