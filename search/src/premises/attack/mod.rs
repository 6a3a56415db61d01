//! The strategies at work on one premise.

mod least_elements;

pub(super) use least_elements::LikelyFacts;

use std::sync::Arc;

use kernel::{Label, Premise, Sort, Term};

use super::facts::{Distances, FactSelection, Facts, Others, View};
use super::ground_size::GroundSize;
use super::hints::still_helpful;
use super::least::LeastGuess;
use super::plans::{Candidates, Plan};
use super::portfolio::{Arena, PremiseStage, PremiseVerdict, Strategy};
use super::slices::Hypotheses;
use crate::base::control::Deadline;
use crate::base::{has_many_labels, tuning, work};
use crate::instance::{Effort, Evaluator, ModelSearch, Structure};
use crate::prover::{Evidence, Guide, Implication, ProverAnswer, Tactic};

/// Evaluation stops at the first false conjunct, so it visits few of the nodes of a formula.
const NODES_PER_WORK: u64 = 20;

/// A premise, prepared for one round.
pub(super) struct Attack {
    pub premise: Premise,
    pub stage: PremiseStage,
    pub hypotheses: Hypotheses,
    pub facts: Arc<Facts>,
    /// The written facts that are linked to it, the likeliest first.
    pub ranked: Vec<u32>,
    /// Those that its line names, if it has a `by` clause.
    pub cited: Option<Vec<u32>>,
    /// The hypotheses that are likely to suffice, if whoever guessed the proof has said so.
    pub advised: Option<Vec<Term>>,
    /// The negated goal.
    pub fails: Term,
    pub likely: LikelyFacts,
    pub guesses: Vec<LeastGuess>,
}

/// One strategy's turn at a premise.
pub(super) struct StrategyRun<'a> {
    attack: &'a Attack,
    arena: &'a Arena<'a>,
    deadline: &'a Deadline,
    /// The sizes at which it has shown that there is no counterexample.
    pub excluded: Vec<Vec<(Sort, u32)>>,
}

impl<'a> StrategyRun<'a> {
    pub fn new(attack: &'a Attack, arena: &'a Arena<'a>, deadline: &'a Deadline) -> StrategyRun<'a> {
        StrategyRun { attack, arena, deadline, excluded: Vec::new() }
    }

    pub fn run(&mut self, strategy: Strategy) -> PremiseVerdict {
        let stage = self.attack.stage;
        let work = stage.work(strategy);
        if strategy == Strategy::Opening
            && let Some(evidence) = self.by_cases(work / 4)
        {
            return PremiseVerdict::Proved(evidence, Vec::new());
        }
        if let ProverAnswer::Proved(evidence) = self.narrowly(strategy, work) {
            return PremiseVerdict::Proved(evidence, Vec::new());
        }
        let answer = match strategy {
            Strategy::Opening => self.opening(work),
            Strategy::Counterexample => {
                return self.counterexample(tuning().counterexample_size + 2 * stage.round, None, work);
            }
            Strategy::Varied(number) => self.varied(number, work),
            Strategy::Likely => return self.likely(work),
            Strategy::Least => return self.least(work),
            Strategy::Instantiate => {
                self.instantiate(&self.wide_view(stage.round % 4 == 1), self.tactic(), work)
            }
            Strategy::Z3 if !tuning().z3 => ProverAnswer::Unknown,
            Strategy::Z3 => {
                let view = self.wide_view(stage.round % 4 == 2);
                self.implication(&view.hypotheses).with_z3(self.tactic(), work, self.deadline)
            }
        };
        match answer {
            ProverAnswer::Proved(evidence) => PremiseVerdict::Proved(evidence, Vec::new()),
            ProverAnswer::Claimed => PremiseVerdict::Claimed,
            ProverAnswer::Doubted(sizes) => self.follow_doubt(&sizes),
            ProverAnswer::TooDeep(_) => PremiseVerdict::TooDeep,
            ProverAnswer::Unknown => PremiseVerdict::Unknown,
        }
    }

    fn implication<'h>(&'h self, hypotheses: &'h [Term]) -> Implication<'h> {
        Implication { terms: self.arena.terms, hypotheses, goal: self.attack.premise.goal }
    }

    fn instantiate(&self, view: &View, tactic: Tactic, work: u64) -> ProverAnswer {
        let guide = Guide { distances: &view.distances, ..Guide::default() };
        self.implication(&view.hypotheses).guided(guide, tactic, work, self.deadline)
    }

    /// The usual one for this round.
    fn tactic(&self) -> Tactic {
        let round = self.attack.stage.round;
        let generations = if round < 2 { self.arena.generations } else { u32::MAX };
        Tactic { generations, ..Tactic::numbered(round.saturating_sub(1), self.arena.seed) }
    }

    fn view(&self, selection: &FactSelection, distances: Distances) -> View {
        let Attack { facts, hypotheses, premise, .. } = self.attack;
        facts.view(self.arena.terms, hypotheses, premise.goal, selection, distances)
    }

    /// The facts that the premise's line names or, if it has no `by` clause, the `usual` ones.
    fn cited_view(&self, usual: FactSelection) -> View {
        let cited = self.attack.cited.as_deref().map(FactSelection::only);
        self.view(&cited.unwrap_or(usual), Distances::usual())
    }

    /// With the lemmas and `pigeonhole` facts at this distance, and no `least` fact.
    fn plain_view(&self, distance: u32) -> View {
        let selection = FactSelection { near: Vec::new(), others: Others::Plain };
        self.view(&selection, Distances { facts: distance, ..Distances::usual() })
    }

    /// For a long attempt. The written facts are left out in some rounds, so that they cannot break a proof that needs none.
    fn wide_view(&self, is_narrow: bool) -> View {
        let Attack { stage, ranked, hypotheses, .. } = self.attack;
        if is_narrow && !ranked.is_empty() {
            return self.cited_view(FactSelection::only(&[]));
        }
        // Facts that search has added, and hypotheses that no symbol links, show only when all are in view.
        if stage.round.is_multiple_of(2) {
            return View { hypotheses: hypotheses.all(), distances: Vec::new() };
        }
        self.view(&FactSelection::only(ranked), Distances::usual())
    }

    /// For a goal that goes through many labels.
    fn by_cases(&self, work: u64) -> Option<Evidence> {
        let Attack { premise, facts, hypotheses, .. } = self.attack;
        if !has_many_labels(self.arena.terms, premise.goal) {
            return None;
        }
        let mut known = self.plain_view(0).hypotheses;
        if matches!(premise.label, Label::Conserved { .. }) {
            // The last hypotheses are looked at first, and these are of use only once the step has been.
            known.splice(..0, facts.frames.iter().copied().filter(|&frame| hypotheses.has(frame)));
        }
        self.implication(&known).by_cases(work, self.deadline)
    }

    /// An eager attempt. For a proof with written facts it is shorter, and a careful one follows.
    fn opening(&self, work: u64) -> ProverAnswer {
        let Attack { premise, stage, ranked, facts, .. } = self.attack;
        if !stage.is_written || ranked.is_empty() {
            return self.eager(&self.plain_view(0), work);
        }
        // A lemma is likely to follow from the facts, and any other premise from the invariants.
        let is_lemma = matches!(premise.label, Label::Lemma { .. });
        let distance = if is_lemma { 0 } else { tuning().fact_distance };
        let first = self.eager(&self.plain_view(distance), work / 3);
        if !matches!(first, ProverAnswer::Unknown | ProverAnswer::TooDeep(_)) {
            return first;
        }
        let likeliest = if is_lemma { tuning().lemma_facts.min(ranked.len()) } else { 0 };
        let view =
            self.cited_view(FactSelection { near: ranked[..likeliest].to_vec(), others: Others::Distant });
        // A written `least` fact may be just what ends a chain of new terms.
        let has_least = ranked.iter().any(|&number| facts.is_least(number));
        let careful =
            if has_least { Tactic { generations: u32::MAX, ..self.tactic() } } else { self.tactic() };
        match self.instantiate(&view, careful, work - work / 3) {
            ProverAnswer::Unknown if !has_least => first,
            second => second,
        }
    }

    /// An attempt with few of the invariants: the advised ones, or else those about the goal's own symbols, since most steps
    /// keep an invariant whatever the others say. Only a proof tells anything.
    fn narrowly(&self, strategy: Strategy, work: u64) -> ProverAnswer {
        let Attack { premise, hypotheses, advised, .. } = self.attack;
        let view = |hypotheses: Vec<Term>| View { hypotheses, distances: Vec::new() };
        let is_crowded = matches!(premise.label, Label::Consecution { .. })
            && hypotheses.shared_count() >= tuning().many_hypotheses;
        match (strategy, advised) {
            (Strategy::Opening, Some(advised)) => self.eager(&view(advised.clone()), work),
            (Strategy::Opening, None) if is_crowded => {
                self.eager(&view(hypotheses.within(self.arena.terms, premise.goal)), work / 4)
            }
            (Strategy::Instantiate, Some(advised)) => {
                self.instantiate(&view(advised.clone()), self.tactic(), work)
            }
            (Strategy::Z3, Some(advised)) if tuning().z3 => {
                self.implication(advised).with_z3(self.tactic(), work, self.deadline)
            }
            _ => ProverAnswer::Unknown,
        }
    }

    fn eager(&self, view: &View, work: u64) -> ProverAnswer {
        let premise = &self.attack.premise;
        let tactic = Tactic { generations: self.tactic().generations, ..Tactic::opening(self.arena.seed) };
        if let Some(goal) = still_helpful(self.arena.terms, premise)
            && goal != premise.goal
        {
            let guide = Guide { distances: &view.distances, ..Guide::default() };
            let likely = Implication { goal, ..self.implication(&view.hypotheses) };
            if let proved @ ProverAnswer::Proved(_) = likely.guided(guide, tactic, work / 4, self.deadline) {
                return proved;
            }
        }
        self.instantiate(view, tactic, work)
    }

    /// Its view may be narrow, so only a proof tells anything.
    fn varied(&self, number: u32, work: u64) -> ProverAnswer {
        let facts = Candidates { ranked: &self.attack.ranked, cited: self.attack.cited.as_deref() };
        let plan = Plan::numbered(number, &facts, self.arena.seed);
        match self.instantiate(&self.view(&plan.selection, plan.distances), plan.tactic, work) {
            proved @ ProverAnswer::Proved(_) => proved,
            _ => ProverAnswer::Unknown,
        }
    }

    /// The loop or Z3 has a model with these sizes, of the hypotheses that it saw.
    fn follow_doubt(&mut self, sizes: &[u32]) -> PremiseVerdict {
        let stage = self.attack.stage;
        let largest = sizes.iter().copied().max().unwrap_or(1);
        if !stage.hasty {
            return self.counterexample(largest, Some(sizes), stage.work(Strategy::Instantiate));
        }
        match self.counterexample(largest, None, tuning().glance_work) {
            PremiseVerdict::Unknown => PremiseVerdict::Doubted,
            found => found,
        }
    }

    /// The smallest counterexample that can be found, or else one with at most the `likely` sizes.
    fn counterexample(&mut self, largest: u32, likely: Option<&[u32]>, work: u64) -> PremiseVerdict {
        let Attack { facts, hypotheses, fails, stage, .. } = self.attack;
        let formulas = [facts.plain(hypotheses.all()), vec![*fails]].concat();
        let effort = Effort {
            largest,
            conflicts: tuning().counterexample_conflicts << (2 * stage.round.min(20)),
            work,
            minimise: true,
        };
        let mut search = ModelSearch::new(self.arena.terms, &formulas, effort, self.deadline);
        let mut found = search.smallest();
        if let (None, Some(likely)) = (&found, likely) {
            found = match self.model_of_loop(&formulas, work) {
                Some(model) => Some(search.shrunk(model)),
                None => search.within(likely),
            };
        }
        self.excluded.extend(search.excluded);
        found.map_or(PremiseVerdict::Unknown, PremiseVerdict::Invalid)
    }

    /// The loop's own model, if the `formulas` hold in it. The written facts are out of its view, since they hold in every
    /// finite structure, and might keep it from running out of terms.
    fn model_of_loop(&self, formulas: &[Term], work: u64) -> Option<Structure> {
        let terms = self.arena.terms;
        let hypotheses = self.attack.facts.without_written(self.attack.hypotheses.all());
        let tactic = Tactic::numbered(1, self.arena.seed);
        let model = self.implication(&hypotheses).likely_counterexample(tactic, 3 * work, self.deadline)?;
        let size = GroundSize::new(terms, &model.sizes).of(formulas);
        if !tuning().evaluated_size.admits(size.try_into().ok()?) {
            return None;
        }
        work::spend(size / NODES_PER_WORK);
        let mut evaluator = Evaluator::exact(terms);
        formulas.iter().all(|&formula| evaluator.holds(terms, formula, model.world())).then_some(model)
    }
}
