//! Settles the premises of a proof in rounds, adding the hints and least-element facts that they need.

use std::collections::hash_map::Entry;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use kernel::{Fact, Label, Op, Premise, Proof, Statement, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Model, counted};

use super::attack::{Attack, LikelyFacts};
use super::derive::premises;
use super::facts::{Facts, fact_formulas};
use super::hinting::{HintSearch, are_hints_costly, subject};
use super::hints::{about_ranking, takes_hints};
use super::least;
use super::least_candidates::LeastSubject;
use super::ledger::Ledger;
use super::portfolio::{Arena, PremiseStage, PremiseVerdict, Strategy};
use super::race::race;
use super::uniform;
use crate::base::control::Deadline;
use crate::base::log::{Attempt, EngineKind};
use crate::base::{argument_of, transition_of, tuning};
use crate::instance::Structure;

/// How long to work on premises that stay open. It is counted in work and not in time, so that a
/// run does the same on a busy machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Patience {
    /// How often one premise is attacked. Each round has three times the budget of the last.
    rounds: u32,
}

impl Patience {
    /// Only the evidence that there is already counts.
    pub const NONE: Patience = Patience { rounds: 0 };
    pub const ENDLESS: Patience = Patience { rounds: u32::MAX };

    pub fn brief() -> Patience {
        Patience { rounds: tuning().brief_rounds }
    }

    pub fn tripled(self) -> Patience {
        Patience { rounds: self.rounds.saturating_add(1) }
    }
}

pub(crate) enum Settled {
    Valid,
    /// Premises that are not valid under any hints, with counterexamples.
    Invalid(Vec<(Label, Structure)>),
    /// Patience has run out, or the deadline has passed.
    Unknown,
}

/// Which premises to work on, and for how long.
pub(crate) struct Request<'a> {
    pub model: &'a Model,
    pub statement: &'a Statement,
    pub wanted: &'a dyn Fn(&Proof, Label) -> bool,
    pub patience: Patience,
    /// Whether the proof is the author's, and no guess.
    pub is_written: bool,
    pub deadline: &'a Deadline,
}

/// What the premises of a guess are likely to need.
#[derive(Clone, Default)]
pub(crate) struct Advice {
    pub optional: FxHashSet<Term>,
    /// Of those, the ones for each premise.
    pub needed: FxHashMap<Label, Vec<Term>>,
    /// Groups of `least` facts, the best first, with one of which some assumption may be seen to be helpful.
    pub offered: Vec<Vec<Fact>>,
}

/// How far the work on the premises of one proof has got. With more patience, it goes on from there.
#[derive(Clone, Default)]
pub(crate) struct Settlement {
    pub advice: Advice,
    has_sought_hints: bool,
    /// The rounds in which the premise of a uniform assumption has failed.
    uniform_failures: usize,
    /// For each premise and goal. Lemmas have no label here, since new facts move them.
    stages: FxHashMap<(Option<Label>, Term), PremiseStage>,
}

impl Settlement {
    /// Works on the wanted premises until all are valid, one is not, or it is time to give up.
    pub fn advance(
        &mut self,
        ledger: &mut Ledger,
        terms: &mut Terms,
        proof: &mut Proof,
        request: Request,
    ) -> kernel::Result<Settled> {
        let statement = request.statement;
        Settling { ledger, terms, statement, proof, request, settlement: self }.settle()
    }
}

struct Settling<'a, 'b> {
    ledger: &'a mut Ledger<'b>,
    terms: &'a mut Terms,
    statement: &'a Statement,
    proof: &'a mut Proof,
    request: Request<'a>,
    settlement: &'a mut Settlement,
}

impl Settling<'_, '_> {
    fn settle(&mut self) -> kernel::Result<Settled> {
        let mut open = self.open()?;
        loop {
            if self.search_hints(&open)? {
                open = self.open()?;
            }
            if open.is_empty() {
                return Ok(Settled::Valid);
            }
            if self.request.deadline.passed() {
                return Ok(Settled::Unknown);
            }
            let round = open.iter().map(|premise| self.stage(premise).round).max().unwrap_or(0);
            let labels: Vec<Label> = open.iter().map(|premise| premise.label).collect();
            if round >= tuning().brief_rounds && uniform::give_up_for(self.proof, &labels) {
                self.start_again();
            } else if round >= self.request.patience.rounds {
                return Ok(Settled::Unknown);
            } else {
                let failures = self.round(open)?;
                if !failures.is_empty() && !self.falls_back(&failures)? {
                    return Ok(Settled::Invalid(failures));
                }
            }
            open = self.open()?;
        }
    }

    /// Takes back the uniform assumptions whose premises are among the failures. Returns whether there was one.
    fn falls_back(&mut self, failures: &[(Label, Structure)]) -> kernel::Result<bool> {
        if !uniform::give_up_assumptions(self.proof, failures.iter().map(|(label, _)| *label)) {
            return Ok(false);
        }
        // A round ends at its first failures, so to find many in turn would take many rounds.
        self.settlement.uniform_failures += 1;
        if self.settlement.uniform_failures >= tuning().uniform_fallbacks {
            let open = self.open()?;
            uniform::give_up_assumptions(self.proof, open.iter().map(|premise| premise.label));
        }
        self.start_again();
        Ok(true)
    }

    /// For a proof that has other premises than before.
    fn start_again(&mut self) {
        self.settlement.has_sought_hints = false;
        self.settlement.stages.clear();
    }

    fn open(&mut self) -> kernel::Result<Vec<Premise>> {
        let mut premises = premises(self.terms, self.statement, self.proof)?;
        premises.retain(|premise| (self.request.wanted)(self.proof, premise.label));
        let all = premises.len();
        premises.retain(|premise| self.ledger.is_open(self.terms, premise));
        let activity = &self.ledger.options.activity;
        activity.premises.store(all, Ordering::Relaxed);
        activity.premises_done.store(all - premises.len(), Ordering::Relaxed);
        Ok(premises)
    }

    /// Returns whether any were sought.
    fn search_hints(&mut self, open: &[Premise]) -> kernel::Result<bool> {
        let Settling { ledger, terms, statement, proof, request, settlement } = self;
        if settlement.has_sought_hints {
            return Ok(false);
        }
        let is_early = settlement.stages.values().all(|stage| stage.round < tuning().late_hints_round);
        if request.is_written && is_early && are_hints_costly(terms, proof, open) {
            return Ok(false);
        }
        settlement.has_sought_hints = true;
        HintSearch { ledger, terms, statement, proof, deadline: request.deadline }.run(open)
    }

    /// Whether the evidence for another open premise will serve for this one too: under a `lex`,
    /// a rank that falls is conserved.
    fn follows(&mut self, premise: &Premise, open: &[Premise]) -> bool {
        let goal = self.terms.node(premise.goal);
        let index = &mut self.ledger.index;
        let Label::Conserved { argument, transition } = premise.label else { return false };
        let hypotheses = index.hypotheses(self.terms, premise);
        let mut others =
            open.iter().filter(|other| about_ranking(other.label) == Some((argument, transition, true)));
        goal.op == Op::Or
            && others.any(|other| {
                goal.args.contains(&other.goal)
                    && index.hypotheses(self.terms, other).own().all(|own| hypotheses.has(own))
            })
    }

    fn stage(&mut self, premise: &Premise) -> &mut PremiseStage {
        let label = Some(premise.label).filter(|label| !matches!(label, Label::Lemma { .. }));
        let first = PremiseStage {
            hasty: self.ledger.options.previous.is_some(),
            is_written: self.request.is_written,
            ..PremiseStage::default()
        };
        self.settlement.stages.entry((label, premise.goal)).or_insert(first)
    }

    /// The premises to attack next. One that lags behind the others, as one with new hints does,
    /// catches up first.
    fn attacks(&mut self, open: &[Premise]) -> kernel::Result<Vec<Attack>> {
        let mut due = open.to_vec();
        due.retain(|premise| !self.follows(premise, open));
        let earliest = due.iter().map(|premise| self.stage(premise).round).min();
        due.retain(|premise| Some(self.stage(premise).round) == earliest);
        // A guess fails with any one premise, and the late rounds are dear.
        if !self.request.is_written && earliest >= Some(tuning().brief_rounds) {
            due.truncate(1);
        }
        let mut attacks = Vec::new();
        let formulas = fact_formulas(self.terms, self.statement, self.proof)?;
        let mut facts: FxHashMap<Option<u32>, Arc<Facts>> = FxHashMap::default();
        for premise in due {
            let mut stage = *self.stage(&premise);
            let hypotheses = self.ledger.index.hypotheses(self.terms, &premise);
            let transition = transition_of(premise.label);
            let reading =
                least::Reading { statement: self.statement, finite: &self.proof.finite, transition };
            let facts = match facts.entry(transition) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(slot) => {
                    let written = &self.request.model.proof.facts;
                    slot.insert(Facts::new(self.terms, reading, self.proof, &formulas, written)?.into())
                        .clone()
                }
            };
            let ranked = facts.ranked(self.terms, &hypotheses, &premise);
            stage.has_facts = !ranked.is_empty();
            let mut likely = LikelyFacts::default();
            let mut guesses = Vec::new();
            if stage.round > 0 {
                let known = match premise.label {
                    Label::Lemma { fact } => &self.proof.facts[..fact as usize],
                    _ => &self.proof.facts,
                };
                let linked = hypotheses.linked(self.terms, premise.goal);
                let subject = LeastSubject { premise: &premise, reading, known };
                likely.spelt_out = subject.spelt_out(self.terms, &facts.plain(linked.clone()))?;
                likely.known = subject.others_in_view(self.terms, &hypotheses, &likely.spelt_out);
                likely.offered = subject.offered(self.terms, self.proof, &self.settlement.advice.offered);
                stage.has_likely_facts = !likely.is_empty();
                if stage.strategies().contains(&Strategy::Least) {
                    guesses = subject.guesses(self.terms, linked)?;
                }
            }
            *self.stage(&premise) = stage.next();
            let Advice { optional, needed, .. } = &self.settlement.advice;
            let advised = needed.get(&premise.label).map(|needed| {
                let mut all = hypotheses.all();
                all.retain(|hypothesis| !optional.contains(hypothesis) || needed.contains(hypothesis));
                all
            });
            attacks.push(Attack {
                advised,
                premise,
                stage,
                ranked,
                cited: self.request.model.cited_facts(self.proof, premise.label),
                hypotheses,
                facts,
                fails: self.terms.not(premise.goal)?,
                likely,
                guesses,
            });
        }
        Ok(attacks)
    }

    /// Attacks open premises once more. Returns those that fail.
    fn round(&mut self, open: Vec<Premise>) -> kernel::Result<Vec<(Label, Structure)>> {
        let known = |premise: &Premise| {
            Some((premise.label, self.ledger.failed.get(&(premise.given, premise.goal))?.clone()))
        };
        let failures: Vec<_> = open.iter().filter_map(known).collect();
        if !failures.is_empty() {
            return Ok(failures);
        }
        let attacks = self.attacks(&open)?;
        let options = self.ledger.options;
        let attempt = Attempt::begin(EngineKind::Premises, || {
            let round = attacks.first().map_or(0, |attack| attack.stage.round);
            format!("round {} on {}", round + 1, counted(attacks.len(), "premise"))
        });
        let verdicts = race(
            &Arena::new(self.terms, &self.proof.finite, options.seed),
            &attacks,
            options,
            self.request.deadline,
        );
        let proved =
            verdicts.iter().filter(|(verdict, _)| matches!(verdict, PremiseVerdict::Proved(..))).count();
        let failed =
            verdicts.iter().filter(|(verdict, _)| matches!(verdict, PremiseVerdict::Invalid(_))).count();
        attempt.end(format_args!("{proved} proved, {failed} with a counterexample"));
        let mut failures = Vec::new();
        let mut facts = Vec::new();
        let mut rehinted = FxHashSet::default();
        for (Attack { premise, stage, .. }, (verdict, trial)) in attacks.iter().zip(verdicts) {
            if !matches!(verdict, PremiseVerdict::Proved(..)) {
                self.ledger.add_trial(premise, trial);
            }
            match verdict {
                PremiseVerdict::Proved(evidence, guesses) => {
                    self.ledger.store.add(evidence, guesses.is_empty().then_some(premise));
                    facts.extend(guesses.into_iter().map(|guess| (premise.label, guess.fact)));
                }
                PremiseVerdict::Invalid(mut step) => {
                    if let Some(transition) = transition_of(premise.label) {
                        step.keep_unchanged(self.statement, &self.statement.transitions[transition as usize]);
                    }
                    match about_ranking(premise.label) {
                        Some((argument, transition, _)) if rehinted.contains(&(argument, transition)) => {}
                        Some((argument, transition, _))
                            if takes_hints(&self.proof.arguments[argument as usize])
                                && subject(self.statement, self.proof, argument, transition)
                                    .learn(self.terms, premise, &step)? =>
                        {
                            rehinted.insert((argument, transition));
                        }
                        Some(_) => failures.push((premise.label, step)),
                        None => {
                            self.ledger.failed.insert((premise.given, premise.goal), step.clone());
                            failures.push((premise.label, step));
                        }
                    }
                }
                PremiseVerdict::TooDeep => {
                    *self.stage(premise) = PremiseStage { round: 1, deep: true, ..stage.next() }
                }
                PremiseVerdict::Doubted => *self.stage(premise) = PremiseStage { hasty: false, ..*stage },
                PremiseVerdict::Interrupted => *self.stage(premise) = *stage,
                PremiseVerdict::Claimed => {
                    self.ledger.claimed.insert((premise.given, premise.goal));
                }
                PremiseVerdict::Unknown => {
                    if stage.round == 0
                        && argument_of(premise.label).is_none()
                        && least::has_routes(self.terms, self.statement)
                    {
                        self.stage(premise).deep = true;
                    }
                }
            }
        }
        if failures.is_empty() {
            self.add_facts(facts);
        }
        Ok(failures)
    }

    /// A fact goes before the lemma that needs it, or else last.
    fn add_facts(&mut self, mut facts: Vec<(Label, Fact)>) {
        let count = self.proof.facts.len();
        let place = |label: Label| if let Label::Lemma { fact } = label { fact as usize } else { count };
        facts.sort_by_key(|(label, _)| place(*label));
        let mut added = 0;
        for (label, fact) in facts {
            let place = place(label) + added;
            if !self.proof.facts[..place].contains(&fact) {
                self.proof.facts.insert(place, fact);
                added += 1;
            }
        }
    }
}
