//! The strategies at work on one premise.

use std::sync::Arc;

use kernel::{Label, Premise, Sort, Term};

use super::facts::{Distances, FactSelection, Facts, Others, View};
use super::ground_size::GroundSize;
use super::hints::still_helpful;
use super::least::{InductionStep, LeastGuess};
use super::plans::{Candidates, Plan};
use super::portfolio::{Arena, PremiseStage, PremiseVerdict, Strategy};
use super::slices::Hypotheses;
use crate::base::control::Deadline;
use crate::base::{tuning, work};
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
        let guide = Guide { distances: &view.distances, probes: &[] };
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
        if !self.implication(&[]).has_many_labels() {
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
            let guide = Guide { distances: &view.distances, probes: &[] };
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

    /// Tries the known facts, and then the guesses. Each attempt that goes too deep leaves the
    /// beginning of an infinite model, and so drops the guesses that would not rule it out.
    fn least(&self, work: u64) -> PremiseVerdict {
        let round = self.attack.stage.round;
        let plain = if round.is_multiple_of(2) {
            self.cited_view(FactSelection::only(&[]))
        } else {
            self.plain_view(0)
        };
        let tactic = Tactic {
            generations: tuning().generations + round / 2,
            trusting: round.is_multiple_of(2),
            ..Tactic::numbered(0, self.arena.seed)
        };
        // In a graph, each attempt that fails uses up its work, so the small ones go first.
        let is_graph =
            self.attack.guesses.iter().any(|guess| guess.step.is_some_and(|step| step.is_by_distance));
        if is_graph && let Some(verdict) = self.least_in_turn(&plain, tactic, work) {
            return verdict;
        }
        if let Some(verdict) = self.least_together(&plain, tactic, work) {
            return verdict;
        }
        let mut open: Vec<&LeastGuess> = self.attack.guesses.iter().collect();
        let mut trying = open.first().is_some_and(|guess| guess.is_known()).then(|| open.remove(0));
        let known = open.iter().filter(|guess| guess.is_known()).count();
        let mut exhausted = 0;
        for _ in 0..known + (tuning().least_tries << round.min(10)) {
            let probes: Vec<Term> = open.iter().flat_map(|guess| guess.probes.iter().copied()).collect();
            let hypotheses = [&plain.hypotheses[..], trying.map_or(&[], |guess| &guess.formulas)].concat();
            // A fact that the proof has already is likely to be needed, and gets more room.
            let more =
                if trying.is_some_and(LeastGuess::is_known) { tuning().further_generations } else { 0 };
            match self.implication(&hypotheses).guided(
                Guide { distances: &plain.distances, probes: &probes },
                Tactic { generations: tactic.generations + more, ..tactic },
                work,
                self.deadline,
            ) {
                ProverAnswer::Proved(evidence) => return proved_with(evidence, trying),
                ProverAnswer::TooDeep(violated) => {
                    let mut verdicts = violated.chunks(2);
                    open.retain(|guess| guess.is_known() || verdicts.next() == Some(&[true, false]));
                }
                ProverAnswer::Unknown => exhausted += 1,
                _ => {}
            }
            if open.is_empty() || exhausted == known + tuning().exhausted_tries || self.deadline.passed() {
                break;
            }
            trying = Some(open.remove(0));
        }
        // The proof may just be deep.
        let deeper = Tactic { generations: tactic.generations + tuning().further_generations, ..tactic };
        match self.instantiate(&plain, deeper, work) {
            ProverAnswer::Proved(evidence) => PremiseVerdict::Proved(evidence, Vec::new()),
            _ if is_graph => PremiseVerdict::Unknown,
            _ => self.least_in_turn(&plain, tactic, work).unwrap_or(PremiseVerdict::Unknown),
        }
    }

    /// Seeks one fact after another, each of which shows that its set is empty in any counterexample. For example: by the
    /// order of arrival nobody is still awake, and so by the distance from the root nobody is asleep.
    fn least_in_turn(&self, plain: &View, tactic: Tactic, work: u64) -> Option<PremiseVerdict> {
        let mut open: Vec<(&LeastGuess, InductionStep)> =
            self.attack.guesses.iter().filter_map(|guess| Some((guess, guess.step?))).collect();
        open.sort_by_key(|(_, step)| step.size);
        // A least member and the member below it take a generation each.
        let tactic = Tactic { generations: tactic.generations.max(tuning().generations + 1), ..tactic };
        let eager = Tactic { generations: tactic.generations, ..Tactic::opening(self.arena.seed) };
        let attempt = |more: &[Term], probes: &[Term], tactic: Tactic, work: u64| {
            let hypotheses = [&plain.hypotheses[..], more].concat();
            let guide = Guide { distances: &plain.distances, probes };
            self.implication(&hypotheses).guided(guide, tactic, work, self.deadline)
        };
        let mut tries = tuning().least_steps << (self.attack.stage.round / 2).min(4);
        let mut chosen: Vec<&LeastGuess> = Vec::new();
        let mut emptiness = Vec::new();
        while !open.is_empty() {
            let probes: Vec<Term> = open.iter().flat_map(|(guess, _)| guess.probes.iter().copied()).collect();
            let is_useful: Vec<bool> = match attempt(&emptiness, &probes, tactic, work) {
                ProverAnswer::Proved(_) => break,
                ProverAnswer::TooDeep(violated) => {
                    violated.chunks(2).map(|pair| pair == [true, false]).collect()
                }
                ProverAnswer::Unknown => vec![true; open.len()],
                _ => return None,
            };
            let mut useful = (0..open.len()).filter(|&place| is_useful[place]);
            let place = loop {
                let place = useful.next().filter(|_| tries > 0 && !self.deadline.passed())?;
                tries -= 1;
                let (guess, step) = open[place];
                let more = [&emptiness[..], &guess.formulas, &[step.has_member]].concat();
                if let ProverAnswer::Proved(_) = attempt(&more, &[], eager, work / 4) {
                    break place;
                }
            };
            let (guess, _) = open.remove(place);
            emptiness.push(guess.probes[0]);
            open.retain(|(other, _)| other.probes[0] != guess.probes[0]);
            chosen.push(guess);
        }
        if chosen.is_empty() {
            return None;
        }
        let facts: Vec<Term> = chosen.iter().flat_map(|guess| guess.formulas.iter().copied()).collect();
        let generations = tactic.generations + tuning().further_generations;
        [eager, tactic].into_iter().find_map(|tactic| {
            match attempt(&facts, &[], Tactic { generations, ..tactic }, work) {
                ProverAnswer::Proved(evidence) => Some(proved_with(evidence, chosen.iter().copied())),
                _ => None,
            }
        })
    }

    /// Tries the promising guesses in growing numbers, since a premise may need several. Each attempt adds some of those
    /// that rule out the infinite model which the last one began.
    fn least_together(&self, plain: &View, tactic: Tactic, work: u64) -> Option<PremiseVerdict> {
        let promising = self.attack.guesses.iter().filter(|guess| guess.is_promising);
        let (mut chosen, mut open): (Vec<&LeastGuess>, Vec<&LeastGuess>) =
            promising.partition(|guess| guess.is_known());
        if open.is_empty() {
            return None;
        }
        let mut exhausted = 0;
        for _ in 0..tuning().joint_least_tries << (self.attack.stage.round / 2).min(4) {
            let probes: Vec<Term> = open.iter().flat_map(|guess| guess.probes.iter().copied()).collect();
            let mut hypotheses = plain.hypotheses.clone();
            hypotheses.extend(chosen.iter().flat_map(|guess| &guess.formulas));
            let guide = Guide { distances: &plain.distances, probes: &probes };
            let more = if chosen.is_empty() { 0 } else { 1 };
            let tactic = Tactic { generations: tactic.generations + more, ..tactic };
            let answer = self.implication(&hypotheses).guided(guide, tactic, work, self.deadline);
            let mut is_useful: Vec<bool> = match answer {
                ProverAnswer::Proved(evidence) => return Some(proved_with(evidence, chosen)),
                ProverAnswer::TooDeep(violated) => {
                    violated.chunks(2).map(|pair| pair == [true, false]).collect()
                }
                ProverAnswer::Unknown if exhausted < tuning().exhausted_tries => {
                    exhausted += 1;
                    vec![true; open.len()]
                }
                _ => return None,
            };
            let known = chosen.len();
            while chosen.len() < known + tuning().joint_least_facts
                && let Some(place) = is_useful.iter().position(|&is_useful| is_useful)
            {
                is_useful.remove(place);
                chosen.push(open.remove(place));
            }
            if chosen.len() == known {
                break;
            }
        }
        None
    }
}

/// The verdict for evidence that may use some of these guesses.
fn proved_with<'g>(evidence: Evidence, guesses: impl IntoIterator<Item = &'g LeastGuess>) -> PremiseVerdict {
    let is_used = |guess: &&LeastGuess| guess.formulas.iter().any(|one| evidence.hypotheses.contains(one));
    let used = guesses.into_iter().filter(is_used).cloned().collect();
    PremiseVerdict::Proved(evidence, used)
}
