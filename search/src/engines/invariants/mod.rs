//! Finds the invariants that make a proof's own, and the statement's claims about states and steps, inductive.

use kernel::{Formula, Label, Proof, Result, Terms};
use syntax::Model;

use crate::base::control::Deadline;
use crate::base::log::{Attempt, Engine};
use crate::base::trace::Trace;
use crate::base::tuning;
use crate::premises::{Ledger, Patience, Request, Settled, settle};
use crate::synthesis::inference::{BOUNDS, Finding, Inference, Language, LemmaId, merged};
use crate::synthesis::samples::{WrittenSystem, instances_of};
use crate::synthesis::vocabulary::Visible;

pub(crate) enum Strengthening {
    /// The premises of all its invariants are valid.
    Found(Proof),
    /// They are inductive on all the instances, but the prover has not decided.
    Undecided(Proof),
    /// A run of the instance with these sizes breaks one.
    False(Vec<u32>),
    /// With a step from a state that no run reached, and that nothing was found to rule out.
    GaveUp(Option<Trace>),
}

/// Inference in one language.
struct LanguageSearch {
    language: Language,
    inference: Option<(Inference, Vec<LemmaId>)>,
    level: usize,
    /// For lemmas that hold on all instances.
    patience: Patience,
    undecided: Option<Proof>,
    /// What has been spent outside inference.
    penalty: u64,
}

impl LanguageSearch {
    /// Whether no instance has room for the language's formulas.
    fn is_hopeless(&self) -> bool {
        let is_off = self.language == Language::Alternating && !tuning().alternation;
        is_off || self.inference.as_ref().is_some_and(|(inference, _)| !inference.has_instances())
    }

    /// The one that has had least goes next. Dear universal lemmas tend to stand in for a quantifier.
    fn work(&self) -> u64 {
        let spent = self.inference.as_ref().map_or(0, |(inference, _)| inference.work()) + self.penalty;
        match self.language {
            Language::Universal => spent * if self.level > 4 { 4 } else { 1 },
            Language::Alternating => spent + tuning().inference_turn,
        }
    }
}

pub(crate) struct Strengthener<'a, 'b> {
    pub model: &'a Model,
    pub terms: &'a mut Terms,
    pub ledger: &'a mut Ledger<'b>,
    pub proof: &'a Proof,
    pub deadline: &'a Deadline,
}

/// Whether a premise says that invariants are inductive, or that they imply a claim about steps.
pub(crate) fn is_about_invariants(model: &Model, proof: &Proof, label: Label) -> bool {
    match label {
        Label::Initiation { invariant } | Label::Consecution { invariant, .. } => {
            (invariant as usize) < model.statement.safety.len() + proof.invariants.len()
        }
        label => matches!(label, Label::Always { .. }),
    }
}

impl Strengthener<'_, '_> {
    /// Gives up after about this much work.
    pub fn run(&mut self, limit: u64) -> Result<Strengthening> {
        let mut system = WrittenSystem::new(self.terms, &self.model.statement, self.proof, None)?;
        let block = self.model.sketches.last().map(|sketch| &*sketch.property.name);
        let mut visible = Visible::new(self.model, block);
        visible.hide(&system.unrelated);
        let mut attempts = [Language::Universal, Language::Alternating].map(|language| LanguageSearch {
            language,
            inference: None,
            level: 0,
            patience: Patience::BRIEF,
            undecided: None,
            penalty: 0,
        });
        let options = self.ledger.options;
        let mut stuck = None;
        while !self.deadline.passed() {
            let Some(attempt) = attempts
                .iter_mut()
                .filter(|attempt| !attempt.is_hopeless())
                .min_by_key(|attempt| attempt.work())
                .filter(|attempt| attempt.work() < limit)
            else {
                break;
            };
            let turn = Attempt::begin(Engine::Invariants, || {
                format!("{:?} lemmas, at bound {}", attempt.language, attempt.level + 1).to_lowercase()
            });
            if attempt.inference.is_none() {
                let mut inference = Inference::new(
                    self.terms,
                    &system,
                    &visible,
                    attempt.language,
                    options.seed,
                    limit,
                    self.deadline,
                )?;
                if !inference.has_instances() {
                    instances_of(self.terms, &mut system, self.deadline)?;
                    inference = Inference::new(
                        self.terms,
                        &system,
                        &visible,
                        attempt.language,
                        options.seed,
                        limit,
                        self.deadline,
                    )?;
                }
                inference.allow(BOUNDS[0]);
                let mut goals = inference.written().to_vec();
                goals.extend(self.model.statement.always.iter().map(|claim| inference.of_steps(claim.term)));
                attempt.inference = Some((inference, goals));
            }
            let Some((inference, goals)) =
                attempt.inference.as_mut().filter(|(inference, _)| inference.has_instances())
            else {
                continue;
            };
            let tried = inference.lemmas_tried();
            let finding =
                inference.establish(self.terms, goals, limit.min(inference.work() + tuning().inference_turn));
            options.activity.count_invariants(inference.lemmas_tried() - tried);
            let result = match finding {
                Finding::False(_) => "a run breaks a claim",
                Finding::Stuck(_) => "no lemma rules a state out",
                Finding::Holds => "inductive on small instances",
                Finding::Refuted => "a goal is refuted",
                Finding::OutOfWork => "its turn is over",
            };
            turn.end(format_args!("{result}, with {} tried in all", inference.lemmas_tried()));
            match finding {
                Finding::False(sizes) => return Ok(Strengthening::False(sizes)),
                Finding::Stuck(step) => {
                    stuck = Some(system.trace(self.terms, &step));
                    attempt.level += 1;
                    inference.allow(BOUNDS[attempt.level.min(BOUNDS.len() - 1)]);
                    // Where the bound is no obstacle, the language is.
                    attempt.penalty +=
                        if attempt.level < BOUNDS.len() { 0 } else { tuning().inference_turn / 4 };
                    inference.explore();
                }
                Finding::Holds => {
                    if let Some(proof) = self.submit(attempt)? {
                        return Ok(Strengthening::Found(proof));
                    }
                }
                Finding::Refuted | Finding::OutOfWork => {}
            }
        }
        let undecided = attempts.into_iter().find_map(|attempt| attempt.undecided);
        Ok(undecided.map_or(
            Strengthening::GaveUp(stuck.map(|step| step.over(&self.model.statement))),
            Strengthening::Undecided,
        ))
    }

    /// Asks the prover about lemmas that hold on all instances.
    fn submit(&mut self, attempt: &mut LanguageSearch) -> Result<Option<Proof>> {
        let Some((inference, goals)) = &mut attempt.inference else { return Ok(None) };
        inference.minimise(self.terms, goals);
        let mut found = inference.found(self.terms, goals)?;
        let mut proof = self.proof.clone();
        found.sort_by_key(|&(id, ..)| id);
        let lines = merged(self.terms, found.iter().map(|&(_, term, _)| term))?;
        proof.invariants.extend(lines.iter().map(|&(_, term)| Formula { name: None, term }));
        let model = self.model;
        let whole = proof.clone();
        let request = Request {
            wanted: &|label| is_about_invariants(model, &whole, label),
            patience: attempt.patience,
            deadline: self.deadline,
        };
        let settled = settle(self.ledger, self.terms, &model.statement, &mut proof, request);
        let lemma = |label| match label {
            Label::Initiation { invariant } | Label::Consecution { invariant, .. } => lines
                .get(
                    (invariant as usize)
                        .checked_sub(model.statement.safety.len() + self.proof.invariants.len())?,
                )
                .map(|&(first, _)| found[first].0),
            _ => None,
        };
        (attempt.penalty, attempt.undecided) =
            ((attempt.penalty + tuning().inference_turn / 2).min(1 << 50), None);
        match settled {
            Settled::Valid => return Ok(Some(proof)),
            Settled::Refused(error) => return Err(error),
            Settled::Invalid(failures) => {
                for (label, step) in failures {
                    if !inference.widen(self.terms, &step.sizes)
                        && !lemma(label).is_some_and(|id| inference.ban(id))
                    {
                        attempt.penalty = attempt.penalty.saturating_mul(2);
                    }
                }
            }
            Settled::Unknown => {
                (attempt.patience, attempt.undecided) = (attempt.patience.tripled(), Some(proof));
                attempt.penalty = attempt.penalty.saturating_mul(3);
            }
        }
        Ok(None)
    }
}
