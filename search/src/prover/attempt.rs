//! One try at an implication. It works on an excerpt, so it never copies the whole table of terms.

#[cfg(test)]
mod integer_tests;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use kernel::{Op, Term, Terms};
use replay::Fault;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::derivation::{ClauseId, Derivation, Result, Rule};
use super::evidence::Evidence;
use super::instantiate::{Instantiator, LoopOutcome};
use super::model::{ModelRequest, PartialState};
use super::shrink::shrink;
use super::smt::{self, Normal, Reply, Suggestion};
use super::tactic::Tactic;
use super::transcript::Transcript;
use crate::base::control::Deadline;
use crate::base::excerpt::{Excerpt, Originals};
use crate::base::{tuning, work};
use crate::instance::{Structure, uniform_sizes};

pub(crate) enum ProverAnswer {
    Proved(Evidence),
    /// Z3 says valid, but there is no evidence.
    Claimed,
    /// There seems to be a counterexample with these sizes.
    Doubted(Vec<u32>),
    /// The loop makes ever new terms, as it does when only infinite models are left. For each
    /// probe, whether it fails in the well-explored part of such a model.
    TooDeep(Vec<bool>),
    Unknown,
}

/// That some closed formulas imply the closed formula `goal`.
#[derive(Clone, Copy)]
pub(crate) struct Implication<'a> {
    pub terms: &'a Terms,
    pub hypotheses: &'a [Term],
    pub goal: Term,
}

/// What the caller knows of an implication, or wants to know.
#[derive(Clone, Copy, Default)]
pub(crate) struct Guide<'a> {
    /// For each hypothesis, how many generations later than usual its new elements are. The less likely it is to be needed,
    /// the more.
    pub distances: &'a [u32],
    /// Universal formulas in one variable, to evaluate if the loop goes too deep.
    pub probes: &'a [Term],
    /// The universal hypotheses that are wanted only at some `Param`s, each with their numbers.
    pub pinned: &'a [(Term, &'a [u32])],
}

impl Implication<'_> {
    /// Runs the instantiation loop for this much work.
    pub fn instantiate(&self, tactic: Tactic, work: u64, deadline: &Deadline) -> ProverAnswer {
        self.guided(Guide::default(), tactic, work, deadline)
    }

    /// The same, with a guide.
    pub fn guided(&self, guide: Guide, tactic: Tactic, work: u64, deadline: &Deadline) -> ProverAnswer {
        self.attempt(guide.probes, |mut trial, probes| {
            let mut distances = guide.distances.to_vec();
            distances.resize(self.hypotheses.len(), 0);
            let mut suggestions = Vec::new();
            for (at, hypothesis) in self.hypotheses.iter().enumerate() {
                let (terms, universal) = (&mut trial.derivation.terms, trial.assumed[at].0);
                for (_, pins) in guide.pinned.iter().filter(|(own, _)| own == hypothesis) {
                    let Op::Forall(sorts) = terms.node(universal).op.clone() else { continue };
                    let args = pins
                        .iter()
                        .zip(sorts)
                        .map(|(&pin, sort)| terms.add(Op::Param(pin, sort), Vec::new()));
                    suggestions.push((universal, Some(args.collect::<kernel::Result<_>>()?)));
                    distances[at] = tuning().pinned_distance;
                }
            }
            let start = Start { probes, distances: &distances, suggestions };
            trial.refute(start, tactic, Budget::new(work, deadline))
        })
    }

    /// A structure in which the loop finds no violated instance. The caller must check that it is a counterexample.
    pub fn likely_counterexample(&self, tactic: Tactic, work: u64, deadline: &Deadline) -> Option<Structure> {
        // Without triggers, the loop also updates each function where nothing reads it.
        match self.seek_model(Tactic { untriggered: 0, ..tactic }, work, deadline)? {
            LoopOutcome::Model(model) => Some(*model),
            _ => None,
        }
    }

    /// The first state of a counterexample that the loop could not finish within the tactic's generations.
    pub fn endless_counterexample(
        &self,
        tactic: Tactic,
        work: u64,
        deadline: &Deadline,
    ) -> Option<PartialState> {
        match self.seek_model(tactic, work, deadline)? {
            LoopOutcome::Partial(state) => Some(*state),
            _ => None,
        }
    }

    fn seek_model(&self, tactic: Tactic, work: u64, deadline: &Deadline) -> Option<LoopOutcome> {
        let (mut state, _) = AttemptState::new(*self, &[]).ok()?;
        let formulas: Vec<Term> = state.assumed.iter().map(|&(formula, _)| formula).collect();
        let request = ModelRequest { whole: self.terms, originals: &state.originals, formulas: &formulas };
        let mut instantiator =
            Instantiator::new(&mut state.derivation, tactic, Budget::new(work, deadline)).ok()?;
        for &id in [state.negated_goal].iter().chain(&state.hypotheses) {
            instantiator.assert(id, 0).ok()?;
        }
        instantiator.refute(&[], Some(request)).ok()
    }

    /// Gives Z3 this much work. If it finds a proof, runs the loop from that proof's instances.
    pub fn with_z3(&self, tactic: Tactic, work: u64, deadline: &Deadline) -> ProverAnswer {
        self.attempt(&[], |mut trial, _| {
            let terms = &trial.derivation.terms;
            let normal = Normal::new(terms, &trial.assumed);
            let instances = match smt::solve(&normal.script, tactic.seed, work, deadline) {
                Reply::Unsatisfiable(instances) => instances,
                Reply::Satisfiable(sizes) => return Ok(trial.doubted(&Normal::sizes(terms, &sizes))),
                Reply::Unknown => {
                    work::spend(work);
                    return Ok(ProverAnswer::Unknown);
                }
            };
            let suggestions = normal.suggestions(&instances, &mut trial.derivation);
            match trial.refute(
                Start { suggestions, ..Start::default() },
                tactic,
                Budget::new(4 * work, deadline),
            ) {
                Ok(ProverAnswer::Proved(evidence)) => Ok(ProverAnswer::Proved(evidence)),
                _ => Ok(ProverAnswer::Claimed),
            }
        })
    }

    /// `work` gets the copies of the formulas in `also`.
    fn attempt(
        &self,
        also: &[Term],
        work: impl FnOnce(AttemptState, Vec<Term>) -> Result<ProverAnswer>,
    ) -> ProverAnswer {
        let trial = AttemptState::new(*self, also);
        trial.and_then(|(trial, also)| work(trial, also)).unwrap_or(ProverAnswer::Unknown)
    }
}

/// What the loop starts with, besides the implication.
#[derive(Default)]
struct Start<'a> {
    distances: &'a [u32],
    suggestions: Vec<Suggestion>,
    probes: Vec<Term>,
}

struct AttemptState<'a> {
    implication: Implication<'a>,
    originals: Originals,
    derivation: Derivation,
    first_fresh: u32,
    /// The copies of the hypotheses and then of the goal, with their signs; and their clauses.
    assumed: Vec<(Term, bool)>,
    hypotheses: Vec<ClauseId>,
    negated_goal: ClauseId,
}

impl<'a> AttemptState<'a> {
    fn new(implication: Implication<'a>, also: &[Term]) -> Result<(AttemptState<'a>, Vec<Term>)> {
        let Implication { terms, hypotheses, goal } = implication;
        let all = hypotheses.iter().chain([&goal]).chain(also).copied();
        let first_fresh = all.clone().map(|formula| terms.params_below(formula)).max().unwrap_or(0);
        let Excerpt { terms, mut formulas, originals } = Excerpt::new(terms, all)?;
        let also = formulas.split_off(hypotheses.len() + 1);
        let assumed: Vec<_> =
            formulas.into_iter().enumerate().map(|(at, copy)| (copy, at < hypotheses.len())).collect();
        let mut derivation = Derivation::new(terms, first_fresh);
        let clauses =
            assumed.iter().map(|&(formula, positive)| derivation.derive(Rule::Assume(formula, positive)));
        let mut hypotheses = clauses.collect::<Result<Vec<_>>>()?;
        let negated_goal = hypotheses.pop().ok_or(Fault::Unfinished)?;
        Ok((
            AttemptState {
                implication,
                originals,
                derivation,
                first_fresh,
                assumed,
                hypotheses,
                negated_goal,
            },
            also,
        ))
    }

    fn refute(&mut self, start: Start, tactic: Tactic, budget: Rc<Budget>) -> Result<ProverAnswer> {
        let mut instantiator = Instantiator::new(&mut self.derivation, tactic, budget.clone())?;
        instantiator.assert(self.negated_goal, 0)?;
        let distance = |at: usize| start.distances.get(at).copied().unwrap_or(0);
        let mut order: Vec<usize> = (0..self.hypotheses.len()).collect();
        // A part that two hypotheses share gets its generation from the first.
        order.sort_by_key(|&at| distance(at));
        for at in order {
            instantiator.assert(self.hypotheses[at], distance(at))?;
        }
        for (universal, args) in start.suggestions {
            instantiator.suggest(universal, args.as_deref())?;
        }
        Ok(match instantiator.refute(&start.probes, None)? {
            LoopOutcome::Refuted(empty) => {
                let empty = shrink(&mut self.derivation, empty, &budget.renewed())?;
                ProverAnswer::Proved(self.evidence(empty)?)
            }
            LoopOutcome::Saturated(sizes) => self.doubted(&sizes),
            LoopOutcome::Model(model) => ProverAnswer::Doubted(model.sizes),
            LoopOutcome::TooDeep(violated) => ProverAnswer::TooDeep(violated),
            LoopOutcome::Partial(_) | LoopOutcome::OutOfTime => ProverAnswer::Unknown,
        })
    }

    fn doubted(&self, sizes: &[u32]) -> ProverAnswer {
        let mut all = uniform_sizes(self.implication.terms, 1);
        self.originals.sorts.iter().zip(sizes).for_each(|(sort, &size)| all[sort.0 as usize] = size);
        ProverAnswer::Doubted(all)
    }

    /// Writes out what the empty clause depends on, in the signature of the whole table.
    fn evidence(&mut self, empty: ClauseId) -> Result<Evidence> {
        let mut needed = self.derivation.needed(empty);
        needed.insert(self.negated_goal);
        let given = self.hypotheses.iter().zip(self.implication.hypotheses);
        let mut unseen = needed.clone();
        let hypotheses =
            given.filter(|(id, _)| unseen.remove(id)).map(|(_, &hypothesis)| hypothesis).collect();

        let mut terms = std::mem::replace(&mut self.derivation.terms, Terms::new(0));
        let derivation = &self.derivation;
        let mut transcript = Transcript::new(&mut terms);
        let mut numbers: FxHashMap<ClauseId, u32> = FxHashMap::default();
        for id in needed {
            let number = match derivation.rule(id) {
                Rule::Resolve(reasons) => {
                    let signed = derivation
                        .clause(id)
                        .iter()
                        .map(|&literal| (derivation.atom(literal), literal.positive()));
                    let reasons = reasons.iter().filter_map(|reason| numbers.get(reason).copied());
                    transcript.resolve(&signed.collect::<Vec<_>>(), reasons)?
                }
                rule => Some(transcript.rule(rule)?.0),
            };
            numbers.extend(number.map(|number| (id, number)));
            if id >= self.negated_goal && transcript.conclude() {
                break;
            }
        }
        let mut steps = transcript.steps;
        self.originals.restore(&mut steps).ok_or(Fault::Shape("a term"))?;
        Ok(Evidence { hypotheses, goal: self.implication.goal, first_fresh: self.first_fresh, steps })
    }
}
