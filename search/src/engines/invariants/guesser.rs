//! Guesses invariants in two languages, which take turns.

use kernel::{Formula, Label, Result, Sort, Terms};
use syntax::counted;

use super::advice::{Line, advice};
use super::tables::{self, Tables};
use crate::base::control::{Deadline, Options};
use crate::base::log::{Attempt, EngineKind};
use crate::base::trace::Trace;
use crate::base::{cores, hypotheses, transition_of, tuning, work};
use crate::instance::Structure;
use crate::knowledge::cone::{self, Cone};
use crate::knowledge::{Candidate, Workspace};
use crate::premises::{Patience, Settled};
use crate::prover::{Implication, Tactic};
use crate::synthesis::guessing::{Guess, Guesser};
use crate::synthesis::inference::{Bound, Inference, Inferred, Language, LemmaId, merged_groups};
use crate::synthesis::samples::{WrittenSystem, instances_of};
use crate::synthesis::vocabulary::Visible;

/// Inference in one language.
struct LanguageSearch {
    language: Language,
    inference: Option<(Inference, Vec<LemmaId>)>,
    /// The further goals that were added because the prover needs them, though no finite instance does.
    supplements: Vec<LemmaId>,
    level: usize,
    /// What it is charged for guesses that came to nothing.
    penalty: u64,
}

impl LanguageSearch {
    /// Whether no instance has room for the language's formulas.
    fn is_hopeless(&self) -> bool {
        let is_off = self.language == Language::Alternating && !tuning().alternation;
        is_off || self.inference.as_ref().is_some_and(|(inference, _)| !inference.has_instances())
    }

    /// The one that has had least goes next.
    fn work(&self) -> u64 {
        let spent = self.inference.as_ref().map_or(0, |(inference, _)| inference.work()) + self.penalty;
        match self.language {
            Language::Universal if self.level >= tuning().dear_lemma_level => {
                tuning().dear_lemma_penalty * spent
            }
            Language::Universal => spent,
            Language::Alternating => spent + tuning().inference_turn,
        }
    }

    fn multiply_penalty(&mut self, factor: u64) {
        self.penalty = self.penalty.saturating_mul(factor).min(1 << 50);
    }
}

pub(super) struct InvariantGuesser<'a> {
    cone: &'a Cone,
    /// The cone's.
    terms: Terms,
    system: WrittenSystem,
    visible: Visible,
    /// Each guess is this with further invariants.
    base: Candidate,
    options: &'a Options,
    /// It gives up after about this much work in each language.
    limit: u64,
    deadline: &'a Deadline,
    languages: [LanguageSearch; 2],
    /// The language of the last guess, and for each of its lines a lemma that the line stands for.
    last: (usize, Vec<LemmaId>),
    /// The last guess, and those of its premises that the prover has left undecided.
    last_guess: Option<Candidate>,
    open: Vec<Label>,
    /// How often a guess has been strengthened against an infinite counterexample.
    strengthenings: usize,
    bans: usize,
    /// How many guesses the prover has refuted.
    refutations: usize,
    /// It is called once, when the model's symbols seem not to suffice.
    pub on_impasse: Option<Box<dyn FnOnce() + 'a>>,
    /// It is called once, when too much has been learnt to start again.
    pub on_investment: Option<Box<dyn FnOnce() + 'a>>,
    /// The sorts that only number the rows of tables, and that `system` does without.
    table_sorts: Vec<Sort>,
    /// The sizes at which a run breaks a goal.
    pub broken: Option<Vec<u32>>,
    /// The last step from a state that nothing was found to rule out.
    pub stuck: Option<Trace>,
}

impl<'a> InvariantGuesser<'a> {
    /// `block` is the proof block with which found invariants are printed.
    pub fn new(
        cone: &'a Cone,
        base: Candidate,
        block: Option<&str>,
        options: &'a Options,
        limit: u64,
        deadline: &'a Deadline,
    ) -> Result<InvariantGuesser<'a>> {
        let mut terms = cone.model.terms.clone();
        let mut system = WrittenSystem::new(&mut terms, &cone.model.statement, &cone.model.proof, None)?;
        let mut visible = Visible::new(&cone.model, block);
        visible.hide(&system.unrelated);
        let tables = if tuning().chosen_rows && limit == u64::MAX {
            tables::choose_rows_freely(&mut terms, &mut system, &cone.model.statement)?
        } else {
            Tables::default()
        };
        visible.hide(&tables.symbols);
        let languages = [Language::Universal, Language::Alternating].map(|language| LanguageSearch {
            language,
            inference: None,
            supplements: Vec::new(),
            level: 0,
            penalty: 0,
        });
        Ok(InvariantGuesser {
            cone,
            terms,
            system,
            visible,
            base,
            options,
            limit,
            deadline,
            languages,
            last: (0, Vec::new()),
            last_guess: None,
            open: Vec::new(),
            strengthenings: 0,
            bans: 0,
            refutations: 0,
            on_impasse: None,
            on_investment: None,
            table_sorts: tables.sorts,
            broken: None,
            stuck: None,
        })
    }

    /// An inference, and its goals.
    fn start(&mut self, language: Language) -> Result<(Inference, Vec<LemmaId>)> {
        let InvariantGuesser { terms, system, visible, options, limit, deadline, .. } = self;
        let mut inference = Inference::new(terms, system, visible, language, options.seed, *limit, deadline)?;
        if !inference.has_instances() {
            instances_of(terms, system, deadline)?;
            inference = Inference::new(terms, system, visible, language, options.seed, *limit, deadline)?;
        }
        inference.allow(Bound::at(0));
        if tuning().lifting {
            inference.lift_counterexamples();
        }
        let mut goals = inference.written().to_vec();
        goals.extend(self.cone.model.statement.always.iter().map(|claim| inference.of_steps(claim.term)));
        Ok((inference, goals))
    }

    /// The lemma of an invariant of the last guess that a premise is about.
    fn lemma(&self, label: Label) -> Option<LemmaId> {
        let (Label::Initiation { invariant } | Label::Consecution { invariant, .. }) = label else {
            return None;
        };
        let known = self.base.statement.safety.len() + self.base.proof.invariants.len();
        self.last.1.get((invariant as usize).checked_sub(known)?).copied()
    }

    fn note_impasse(&mut self) {
        if let Some(tell) = self.on_impasse.take() {
            tell();
        }
    }

    /// Adds a goal against the infinite counterexample of each open premise of the last guess. Returns whether it did.
    fn strengthen(
        &mut self,
        workspace: &mut Workspace,
        candidate: &Candidate,
        open: &[Label],
    ) -> Result<bool> {
        let tuning = tuning();
        let search = &mut self.languages[self.last.0];
        let Some((inference, goals)) = &mut search.inference else { return Ok(false) };
        if !tuning.infinite_counterexamples || !tuning.strengthenings.has_room(self.strengthenings) {
            return Ok(false);
        }
        self.strengthenings += 1;
        let attempt =
            Attempt::begin(EngineKind::Invariants, || "lemmas against infinite counterexamples".into());
        let level = search.level.max(tuning.infinite_lemma_level);
        let known = search.supplements.len();
        let mut premises = workspace.premises(candidate)?;
        premises.retain(|premise| open.contains(&premise.label) && transition_of(premise.label).is_some());
        for premise in premises.iter().take(tuning.strengthened_premises) {
            let hypotheses = &hypotheses(&workspace.terms, premise.given);
            let implication = Implication { terms: &workspace.terms, hypotheses, goal: premise.goal };
            let tactic = Tactic { generations: tuning.generations, ..Tactic::numbered(0, self.options.seed) };
            let Some(state) = implication.endless_counterexample(
                tactic,
                tuning.infinite_counterexample_work,
                self.deadline,
            ) else {
                continue;
            };
            let state = state.restricted(&workspace.terms, &self.terms);
            let roots = [&goals[..], &search.supplements].concat();
            search.supplements.extend(inference.propose_against(
                &self.terms,
                &state,
                &roots,
                Bound::at(level),
            ));
        }
        let added = search.supplements.len() - known;
        attempt.end(counted(added, "lemma"));
        if added > 0 && level > search.level {
            search.level = level;
            inference.allow(Bound::at(level));
        }
        Ok(added > 0)
    }

    /// Looks on a larger instance, or for the lemmas that the prover lacks, or else does without a lemma that it cannot
    /// show. If it is a goal that stays open, that needs another support.
    fn reconsider(&mut self, workspace: &mut Workspace, candidate: &Candidate) -> Result<()> {
        let open = std::mem::take(&mut self.open);
        let search = &mut self.languages[self.last.0];
        if search.inference.as_mut().is_some_and(|(inference, _)| inference.check_larger(&self.terms))
            || self.strengthen(workspace, candidate, &open)?
        {
            return Ok(());
        }
        let doubtful = open.iter().find_map(|&label| self.lemma(label)).or(self.last.1.last().copied());
        let search = &mut self.languages[self.last.0];
        match (doubtful, &mut search.inference) {
            (Some(lemma), Some((inference, _))) if tuning().doubted_invariants.has_room(self.bans) => {
                inference.ban(lemma);
                self.bans += 1;
            }
            _ => search.multiply_penalty(3),
        }
        Ok(())
    }
}

impl Guesser for InvariantGuesser<'_> {
    fn guess(&mut self, workspace: &mut Workspace) -> Result<Guess> {
        if let Some(candidate) = self.last_guess.take()
            && !self.open.is_empty()
        {
            self.reconsider(workspace, &candidate)?;
        }
        if work::spent() >= tuning().invested_work
            && let Some(tell) = self.on_investment.take()
        {
            tell();
        }
        let hopeful = (0..self.languages.len()).filter(|&number| !self.languages[number].is_hopeless());
        let next = hopeful.min_by_key(|&number| self.languages[number].work());
        let Some(number) = next.filter(|&number| self.languages[number].work() < self.limit) else {
            return Ok(Guess::Exhausted);
        };
        let LanguageSearch { language, level, .. } = self.languages[number];
        let turn = Attempt::begin(EngineKind::Invariants, || {
            format!("{language:?} lemmas, at bound {}", level + 1).to_lowercase()
        });
        let started = match self.languages[number].inference.take() {
            Some(started) => started,
            None => self.start(language)?,
        };
        let search = &mut self.languages[number];
        let (inference, goals) = search.inference.insert(started);
        if !inference.has_instances() {
            return Ok(Guess::Pause);
        }
        if inference.work() >= tuning().sampling_delay {
            inference.check_revealing_instances(&self.terms);
            inference.keep_sampling(&self.terms);
        }
        search.supplements.retain(|&lemma| inference.is_alive(lemma));
        let goals = &[&goals[..], &search.supplements].concat();
        let tried = inference.lemmas_tried();
        let limit = self.limit.min(inference.work() + tuning().inference_turn);
        let finding = inference.establish(&self.terms, goals, limit);
        let more = inference.lemmas_tried() - tried;
        self.options.activity.invariants_tried.fetch_add(more, std::sync::atomic::Ordering::Relaxed);
        let result = match finding {
            Inferred::False(_) => "a run breaks a claim",
            Inferred::Stuck(_) => "no lemma rules a state out",
            Inferred::Holds => "inductive on small instances",
            Inferred::Refuted => "a goal is refuted",
            Inferred::OutOfWork => "its turn is over",
        };
        turn.end(format_args!("{result}, with {} tried in all", inference.lemmas_tried()));
        match finding {
            Inferred::False(mut sizes) => {
                self.table_sorts.iter().for_each(|sort| sizes[sort.0 as usize] = tuning().table_sort_size);
                self.broken = Some(sizes);
                return Ok(Guess::Futile);
            }
            Inferred::Stuck(step) => {
                let mut trace = self.system.trace(&self.terms, &step);
                // The tables need not have the row that the step has chosen.
                if !self.table_sorts.is_empty() {
                    trace.moves.clear();
                    trace.states.truncate(1);
                }
                self.stuck = Some(trace);
                search.level += 1;
                inference.allow(Bound::at(search.level));
                // Where the bound is no obstacle, the language is.
                if search.level >= Bound::levels() {
                    search.penalty += tuning().inference_turn / 4;
                }
                inference.explore();
                if self.languages.iter().all(|own| own.level >= tuning().impasse_level || own.is_hopeless()) {
                    self.note_impasse();
                }
                return Ok(Guess::Pause);
            }
            Inferred::Refuted | Inferred::OutOfWork => return Ok(Guess::Pause),
            Inferred::Holds => {}
        }
        inference.minimise(&self.terms, goals);
        let mut found = inference.found(&mut self.terms, goals)?;
        found.sort_by_key(|&(id, ..)| id);
        let mut lines = Vec::new();
        for (numbers, formula) in merged_groups(&mut self.terms, found.iter().map(|&(_, term, _)| term))? {
            lines.push(Line { formula, lemmas: numbers.into_iter().map(|number| found[number].0).collect() });
        }
        cone::copy(&self.terms, &mut workspace.terms, lines.iter_mut().map(|line| &mut line.formula))?;
        let mut candidate = self.base.variant();
        candidate
            .proof
            .invariants
            .extend(lines.iter().map(|line| Formula { name: None, term: line.formula }));
        if lines.len() >= tuning().advised_invariants {
            candidate.advise(advice(inference, self.cone, &candidate, &lines));
        }
        self.last = (number, lines.iter().map(|line| line.lemmas[0]).collect());
        let is_strengthened = !search.supplements.is_empty();
        if let Settled::Unknown =
            cores::urgently(|| workspace.settle(&mut candidate, Patience::NONE.tripled())).0?
        {
            self.note_impasse();
            // The prover's long rounds are wasted on a guess that is about to be strengthened again.
            let open = workspace.open(&candidate)?;
            if is_strengthened && self.strengthen(workspace, &candidate, &open)? {
                return Ok(Guess::Pause);
            }
        }
        self.languages[number].penalty += tuning().inference_turn / 2;
        self.last_guess = Some(candidate.variant());
        Ok(Guess::Candidate(Box::new(candidate)))
    }

    fn refuted(&mut self, failures: &[(Label, Structure)]) -> Result<()> {
        // Lemmas that fail on one larger instance after another tend to spell out a chain.
        self.refutations += 1;
        if self.refutations >= tuning().impasse_refutations {
            self.note_impasse();
        }
        let lemmas: Vec<Option<LemmaId>> = failures.iter().map(|(label, _)| self.lemma(*label)).collect();
        let search = &mut self.languages[self.last.0];
        let Some((inference, _)) = &mut search.inference else { return Ok(()) };
        // A new instance is likely to show the other failures too, and their lemmas may only lack support there.
        let mut steps: Vec<&Structure> = failures.iter().map(|(_, step)| step).collect();
        steps.sort_by_key(|step| step.sizes.iter().sum::<u32>());
        if steps.iter().any(|step| inference.widen(&self.terms, &step.sizes)) {
            return Ok(());
        }
        let kept =
            lemmas.into_iter().filter(|lemma| !lemma.is_some_and(|lemma| inference.ban(lemma))).count();
        (0..kept).for_each(|_| search.multiply_penalty(2));
        Ok(())
    }

    fn undecided(&mut self, open: &[Label]) -> Result<()> {
        self.open = open.to_vec();
        Ok(())
    }
}
