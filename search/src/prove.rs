//! A whole run: from a model to a certificate, or to the reason why there is none.

use std::time::Duration;

use kernel::{Argument, Label, Method, Premise, Proof, Terms};
use syntax::{Model, Plan, Sketch};

use crate::assemble::certify;
use crate::control::{Deadline, Options};
use crate::finite::Structure;
use crate::lasso::{self, Depth};
use crate::report::{Failure, Outcome, Report, Status};
use crate::session::{Session, Settled};
use crate::synthesis::{self, Synthesis};
use crate::vacuity::{self, Vacuity};
use crate::{counterexample, deadlock, reuse};

/// The time for a side question, which must not hold up the run.
const BRIEF: Duration = Duration::from_secs(5);

/// Returns within about `options.timeout`.
pub fn prove(model: &Model, options: &Options) -> Report {
    let mut run = Run {
        model,
        terms: model.terms.clone(),
        proof: model.proof.clone(),
        session: Session::new(options),
        deadline: Deadline::after(options.timeout),
        completed: Vec::new(),
        deadlocks: Vec::new(),
    };
    let outcome = run.prove().unwrap_or_else(|error| Outcome::Refused(error.to_string()));
    let failed = |label| matches!(&outcome, Outcome::Failed(failures) if failures.iter().any(|failure| failure.label == label));
    let premises = run.premises().unwrap_or_default().into_iter().map(|premise| {
        let status =
            if failed(premise.label) { Status::Failed } else { run.session.status(&mut run.terms, &premise) };
        (premise.label, status)
    });
    let premises = premises.collect();
    Report {
        terms: run.terms,
        proof: run.proof,
        completed: run.completed,
        premises,
        deadlocks: run.deadlocks,
        outcome,
    }
}

struct Run<'a> {
    model: &'a Model,
    terms: Terms,
    proof: Proof,
    session: Session<'a>,
    deadline: Deadline,
    completed: Vec<u32>,
    deadlocks: Vec<(String, crate::trace::Trace)>,
}

impl Run<'_> {
    fn prove(&mut self) -> kernel::Result<Outcome> {
        let first_step = match vacuity::decide(self.model, &self.deadline)? {
            Vacuity::Shown(first_step) => Some(first_step),
            Vacuity::Vacuous { has_initial_state } => return Ok(Outcome::Vacuous { has_initial_state }),
            Vacuity::Unknown => None,
        };
        let options = self.session.options;
        if let Some(previous) = &options.previous {
            self.session.library().import(&mut self.terms, previous);
        }
        for property in &self.model.statement.properties {
            let stuck =
                deadlock::find(self.model, property, &self.deadline.within(self.deadline.left() / 10));
            self.deadlocks.extend(stuck.map(|path| (property.name.clone(), path)));
        }
        for index in 0..self.model.sketches.len() {
            if let Some(outcome) = self.argue(index)? {
                return Ok(outcome);
            }
        }
        if let Some(previous) = &options.previous {
            reuse::adopt(&mut self.terms, &self.model.statement, &mut self.proof, previous);
        }
        if let Some(outcome) = self.settle_all()? {
            return Ok(outcome);
        }
        let premises = self.premises()?;
        let evidence = premises.iter().map(|premise| self.session.evidence(&mut self.terms, premise));
        let evidence = evidence.collect::<Option<Vec<_>>>().filter(|_| !options.solver_checked);
        Ok(match certify(self.model, &self.terms, &self.proof, evidence, first_step) {
            Ok((bytes, matched)) => Outcome::Proved { bytes, matched: Box::new(matched) },
            Err(reason) => Outcome::Refused(reason),
        })
    }

    /// Adds the argument for a sketch: as written, as found before, or as found now. An outcome
    /// ends the run.
    fn argue(&mut self, index: usize) -> kernel::Result<Option<Outcome>> {
        let sketch = &self.model.sketches[index];
        if let Some(argument) = written(&mut self.terms, sketch)? {
            self.proof.arguments.push(argument);
            return Ok(None);
        }
        if !self.recall(index) {
            if let Some(outcome) = self.refute(Depth::Quick) {
                return Ok(Some(outcome));
            }
            let property = sketch.property.name.clone();
            match synthesis::complete(
                &mut self.terms,
                self.model,
                &mut self.proof,
                index,
                &mut self.session,
                &self.deadline,
            )? {
                Synthesis::Found => {}
                Synthesis::False { triggered, lasso } => {
                    return Ok(Some(Outcome::False { property, triggered, lasso }));
                }
                Synthesis::GaveUp { step } => {
                    // A false claim, or a fault in what was written, says more than a missing ranking.
                    let is_written = |label| argument_of(label) != Some(index as u32) || is_pending(label);
                    if let Settled::Invalid(failures) = self.settle(&is_written, &self.deadline.within(BRIEF))
                    {
                        return self
                            .refute(Depth::Medium)
                            .map_or_else(|| self.failed(failures), Ok)
                            .map(Some);
                    }
                    let is_lemma = !self.model.statement.properties.contains(&sketch.property);
                    let refuted = if is_lemma { self.refute(Depth::Medium) } else { None };
                    return Ok(Some(refuted.unwrap_or(Outcome::NoRanking { property, step })));
                }
            }
        }
        self.completed.push(index as u32);
        Ok(None)
    }

    /// Takes over the argument that an earlier run found for a sketch, if it still holds.
    fn recall(&mut self, index: usize) -> bool {
        let Some(previous) = &self.session.options.previous else { return false };
        let Some(mut proof) = synthesis::recall(&mut self.terms, self.model, &self.proof, index, previous)
        else {
            return false;
        };
        reuse::adopt(&mut self.terms, &self.model.statement, &mut proof, previous);
        let known = std::mem::replace(&mut self.proof, proof);
        let given = (self.model.statement.safety.len() + known.invariants.len()) as u32;
        let settled =
            self.settle(&|label| is_about(label, index as u32, given), &self.deadline.within(BRIEF));
        if !matches!(settled, Settled::Valid) {
            self.proof = known;
        }
        matches!(settled, Settled::Valid)
    }

    fn settle(&mut self, wanted: &dyn Fn(Label) -> bool, deadline: &Deadline) -> Settled {
        self.session.settle(&mut self.terms, &self.model.statement, &mut self.proof, wanted, deadline)
    }

    /// Settles every premise. Where a written ranking fails, the property may be false, or the
    /// proof may only lack `helpful` formulas or a strengthening.
    fn settle_all(&mut self) -> kernel::Result<Option<Outcome>> {
        let left = self.deadline.left();
        let for_lassos =
            if self.model.statement.properties.is_empty() { Duration::ZERO } else { BRIEF.min(left / 20) };
        let proving = self.deadline.within(left - for_lassos);
        let mut looked = false;
        loop {
            let failures = match self.settle(&|_| true, &proving) {
                Settled::Valid => return Ok(None),
                Settled::Invalid(failures) => failures,
                Settled::Unknown => {
                    return self.refute(Depth::Medium).map_or_else(|| self.undecided(), Ok).map(Some);
                }
                Settled::Refused(error) => return Err(error),
            };
            if let Some(outcome) = if looked { None } else { self.refute(Depth::Quick) } {
                return Ok(Some(outcome));
            }
            looked = true;
            if !self.repair(&failures, &proving)? {
                return self.refute(Depth::Medium).map_or_else(|| self.failed(failures), Ok).map(Some);
            }
        }
    }

    /// Looks for what a failed argument's sketch leaves out, and keeps its ranking.
    fn repair(&mut self, failures: &[(Label, Structure)], deadline: &Deadline) -> kernel::Result<bool> {
        let arguments: Option<Vec<u32>> = failures.iter().map(|(label, _)| argument_of(*label)).collect();
        let Some(index) = arguments.and_then(|arguments| arguments.into_iter().min()) else {
            return Ok(false);
        };
        if self.completed.contains(&index)
            || matches!(self.model.sketches[index as usize].plan, Plan::Chain(_))
        {
            return Ok(false);
        }
        let known = self.proof.clone();
        let repaired = self.recall(index as usize) || {
            let deadline = deadline.within(deadline.left() / 2);
            let found = synthesis::complete(
                &mut self.terms,
                self.model,
                &mut self.proof,
                index as usize,
                &mut self.session,
                &deadline,
            )?;
            matches!(found, Synthesis::Found)
        };
        if repaired {
            self.completed.push(index);
            self.completed.sort_unstable();
        } else {
            self.proof = known;
        }
        Ok(repaired)
    }

    /// A lasso against any claim of the statement.
    fn refute(&self, depth: Depth) -> Option<Outcome> {
        self.model.statement.properties.iter().find_map(|property| {
            let (triggered, lasso) = lasso::find(self.model, property, depth, &self.deadline)?;
            Some(Outcome::False { property: property.name.clone(), triggered, lasso })
        })
    }

    /// The premises of the arguments made so far.
    fn premises(&mut self) -> kernel::Result<Vec<Premise>> {
        crate::session::premises(&mut self.terms, &self.model.statement, &self.proof)
    }

    fn failed(&mut self, failures: Vec<(Label, Structure)>) -> kernel::Result<Outcome> {
        let mut described = Vec::new();
        for premise in self.premises()? {
            if let Some((label, found)) = failures.iter().find(|(label, _)| *label == premise.label) {
                let counterexample =
                    counterexample::trace(&self.terms, &self.model.statement, &self.proof, &premise, found);
                described.push(Failure { label: *label, counterexample, explanation: Vec::new() });
            }
        }
        Ok(Outcome::Failed(described))
    }

    fn undecided(&mut self) -> kernel::Result<Outcome> {
        let open = self
            .premises()?
            .iter()
            .any(|premise| self.session.status(&mut self.terms, premise) == Status::Open);
        Ok(if open { Outcome::Undecided { timed_out: true } } else { Outcome::NoEvidence })
    }
}

/// The argument as it is written, if it has no hole. With no `helpful` line, all is helpful.
fn written(terms: &mut Terms, sketch: &Sketch) -> kernel::Result<Option<Argument>> {
    let method = match &sketch.plan {
        Plan::Chain(links) => Method::Chain(links.clone()),
        Plan::Ranked { pending, helpful, rank } => {
            let Some(ranking) = rank.flatten() else { return Ok(None) };
            let everywhere =
                vec![terms.and([])?; (sketch.property.fairness.len() + sketch.uses.len()).max(1)];
            Method::Ranked {
                pending: pending.clone(),
                helpful: helpful.clone().unwrap_or(everywhere),
                ranking,
            }
        }
    };
    Ok(Some(Argument { property: sketch.property.clone(), uses: sketch.uses.clone(), method }))
}

/// The argument that a premise belongs to, if any.
pub(crate) fn argument_of(label: Label) -> Option<u32> {
    match label {
        Label::Lemma { .. } | Label::Initiation { .. } | Label::Consecution { .. } | Label::Always { .. } => {
            None
        }
        Label::Trigger { argument, .. }
        | Label::StaysPending { argument, .. }
        | Label::Conserved { argument, .. }
        | Label::SomeHelpful { argument }
        | Label::StaysHelpful { argument, .. }
        | Label::Reduced { argument, .. }
        | Label::Link { argument, .. } => Some(argument),
    }
}

fn is_pending(label: Label) -> bool {
    matches!(label, Label::Trigger { .. } | Label::StaysPending { .. })
}

/// Whether a premise belongs to an argument, or to an invariant after the `given` ones.
pub(crate) fn is_about(label: Label, argument: u32, given: u32) -> bool {
    match label {
        Label::Initiation { invariant } | Label::Consecution { invariant, .. } => invariant >= given,
        _ => argument_of(label) == Some(argument),
    }
}
