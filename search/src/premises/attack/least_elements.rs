//! The attempts at a premise with least-element facts.

use kernel::{Sort, Tense, Term};

use super::StrategyRun;
use crate::base::sorts::SortClass;
use crate::base::{symbols_in, tuning};
use crate::instance::{Effort, needed_hypotheses};
use crate::premises::facts::{FactSelection, View};
use crate::premises::least::{InductionStep, LeastGuess};
use crate::premises::portfolio::PremiseVerdict;
use crate::prover::{Evidence, Guide, ProverAnswer, Tactic};

/// The kinds of [`Tactic::numbered`].
const TACTICS: u32 = 3;

/// The few facts that a premise is likely to need, if it needs any.
#[derive(Default)]
pub(in crate::premises) struct LikelyFacts {
    /// Those that the proof has, and those that the premise spells out.
    pub known: Vec<LeastGuess>,
    pub spelt_out: Vec<LeastGuess>,
    /// The groups that whoever guessed the proof has offered, the best first.
    pub offered: Vec<Vec<LeastGuess>>,
}

impl LikelyFacts {
    pub fn is_empty(&self) -> bool {
        self.spelt_out.is_empty() && self.offered.is_empty()
    }

    /// The facts of each attempt.
    fn choices(&self) -> Vec<Vec<&LeastGuess>> {
        let mut choices = Vec::new();
        if !self.spelt_out.is_empty() {
            choices.push(Vec::from_iter(&self.spelt_out));
            choices.extend(self.offered.iter().map(|group| group.iter().chain(&self.spelt_out).collect()));
        }
        choices.extend(self.offered.iter().map(Vec::from_iter));
        if self.spelt_out.len() > 1 {
            choices.extend(self.spelt_out.iter().map(|fact| vec![fact]));
        }
        for choice in &mut choices {
            choice.extend(&self.known);
        }
        choices
    }
}

impl StrategyRun<'_> {
    /// Many short attempts, since the right facts give a proof at once, and a wrong one buries it.
    pub(super) fn likely(&self, work: u64) -> PremiseVerdict {
        let round = self.attack.stage.round;
        let all = self.plain_view(0).hypotheses;
        let effort = Effort {
            largest: tuning().counterexample_size + round / 3,
            conflicts: tuning().counterexample_conflicts << round.min(20),
            work: work / 2,
            minimise: false,
        };
        let needed = needed_hypotheses(self.arena.terms, &all, self.attack.fails, effort, self.deadline);
        let few = self.without_idle_successors(needed.unwrap_or_else(|| all.clone()));
        let choices = self.attack.likely.choices();
        let all = self.without_idle_successors(all);
        let generations = tuning().generations + tuning().likely_generations + round / 2;
        for (rank, facts) in (1..).zip(&choices) {
            let tactics = if rank <= tuning().retried_facts { TACTICS } else { 1 };
            for number in (0..tactics).take_while(|_| !self.deadline.passed()) {
                let tactic = Tactic {
                    generations,
                    ..Tactic::numbered(2 * number, self.arena.seed + u64::from(round))
                };
                // What the small instance does without may be needed after all.
                let is_even_round = round.is_multiple_of(2);
                let others = if is_even_round && number == 0 { &all } else { &few };
                let asks_z3 = is_even_round && number == 1 && tuning().z3;
                let share = work / (2 * rank - 1);
                if let Some(verdict) = self.with_facts(others, facts, tactic, asks_z3, share) {
                    return verdict;
                }
            }
        }
        PremiseVerdict::Unknown
    }

    fn with_facts(
        &self,
        others: &[Term],
        facts: &[&LeastGuess],
        tactic: Tactic,
        asks_z3: bool,
        work: u64,
    ) -> Option<PremiseVerdict> {
        let mut hypotheses = others.to_vec();
        let mut pinned = Vec::new();
        for LeastGuess { formulas, pins, .. } in facts {
            hypotheses.extend(formulas);
            if !pins.is_empty() {
                pinned.extend(formulas.iter().map(|&formula| (formula, &pins[..])));
            }
        }
        let implication = self.implication(&hypotheses);
        let answer = if asks_z3 {
            implication.with_z3(tactic, work, self.deadline)
        } else {
            implication.guided(Guide { pinned: &pinned, ..Guide::default() }, tactic, work, self.deadline)
        };
        let ProverAnswer::Proved(evidence) = answer else { return None };
        Some(proved_with(evidence, facts.iter().copied()))
    }

    /// The axioms of a successor that nothing else mentions only make new elements.
    fn without_idle_successors(&self, mut hypotheses: Vec<Term>) -> Vec<Term> {
        let terms = self.arena.terms;
        for sort in (1..terms.sorts().len() as u32).map(Sort) {
            let SortClass::Natural(symbols) = SortClass::of(terms, sort) else { continue };
            let has_successor = |formula: &Term| symbols_in(terms, *formula).contains(&symbols.successor);
            let about_states = hypotheses.iter().filter(|&&formula| terms.tense(formula) != Tense::Rigid);
            if !about_states.chain([&self.attack.premise.goal]).any(has_successor) {
                hypotheses.retain(|formula| !has_successor(formula));
            }
        }
        hypotheses
    }

    /// Tries the known facts, and then the guesses. Each attempt that goes too deep leaves the
    /// beginning of an infinite model, and so drops the guesses that would not rule it out.
    pub(super) fn least(&self, work: u64) -> PremiseVerdict {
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
        let mut trying = None;
        if open.first().is_some_and(|guess| guess.is_known()) {
            trying = Some(open.remove(0));
        }
        let known = open.iter().filter(|guess| guess.is_known()).count();
        let mut exhausted = 0;
        for _ in 0..known + (tuning().least_tries << round.min(10)) {
            let probes = probes_of(open.iter().copied());
            let hypotheses = [&plain.hypotheses[..], trying.map_or(&[], |guess| &guess.formulas)].concat();
            // A fact that the proof has already is likely to be needed, and gets more room.
            let more =
                if trying.is_some_and(LeastGuess::is_known) { tuning().further_generations } else { 0 };
            match self.implication(&hypotheses).guided(
                Guide { distances: &plain.distances, probes: &probes, pinned: &[] },
                Tactic { generations: tactic.generations + more, ..tactic },
                work,
                self.deadline,
            ) {
                ProverAnswer::Proved(evidence) => return proved_with(evidence, trying),
                ProverAnswer::TooDeep(violated) => {
                    let mut verdicts = rule_out_model(&violated).into_iter();
                    open.retain(|guess| guess.is_known() || verdicts.next() == Some(true));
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
            let guide = Guide { distances: &plain.distances, probes, pinned: &[] };
            self.implication(&hypotheses).guided(guide, tactic, work, self.deadline)
        };
        let mut tries = tuning().least_steps << (self.attack.stage.round / 2).min(4);
        let mut chosen: Vec<&LeastGuess> = Vec::new();
        let mut emptiness = Vec::new();
        while !open.is_empty() {
            let probes = probes_of(open.iter().map(|&(guess, _)| guess));
            let is_useful: Vec<bool> = match attempt(&emptiness, &probes, tactic, work) {
                ProverAnswer::Proved(_) => break,
                ProverAnswer::TooDeep(violated) => rule_out_model(&violated),
                ProverAnswer::Unknown => vec![true; open.len()],
                _ => return None,
            };
            let mut useful = (0..open.len()).filter(|&place| is_useful[place]);
            let place = loop {
                let place = useful.next()?;
                if tries == 0 || self.deadline.passed() {
                    return None;
                }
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
            let probes = probes_of(open.iter().copied());
            let mut hypotheses = plain.hypotheses.clone();
            hypotheses.extend(chosen.iter().flat_map(|guess| &guess.formulas));
            let guide = Guide { distances: &plain.distances, probes: &probes, pinned: &[] };
            let more = if chosen.is_empty() { 0 } else { 1 };
            let tactic = Tactic { generations: tactic.generations + more, ..tactic };
            let answer = self.implication(&hypotheses).guided(guide, tactic, work, self.deadline);
            let mut is_useful: Vec<bool> = match answer {
                ProverAnswer::Proved(evidence) => return Some(proved_with(evidence, chosen)),
                ProverAnswer::TooDeep(violated) => rule_out_model(&violated),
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

fn probes_of<'g>(guesses: impl Iterator<Item = &'g LeastGuess>) -> Vec<Term> {
    guesses.flat_map(|guess| guess.probes.iter().copied()).collect()
}

/// For each guess, from which of its two probes a model violates: whether its set has members there, but no least one.
fn rule_out_model(violated: &[bool]) -> Vec<bool> {
    violated.chunks(2).map(|pair| pair == [true, false]).collect()
}

/// The verdict for evidence that may use some of these guesses.
fn proved_with<'g>(evidence: Evidence, guesses: impl IntoIterator<Item = &'g LeastGuess>) -> PremiseVerdict {
    let is_used = |guess: &&LeastGuess| guess.formulas.iter().any(|one| evidence.hypotheses.contains(one));
    let used = guesses.into_iter().filter(is_used).cloned().collect();
    PremiseVerdict::Proved(evidence, used)
}
