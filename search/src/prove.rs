//! A whole run: from a model to a certificate, or to the reason why there is none.

use kernel::{Argument, Label, Method, Premise, Proof, Terms};
use syntax::{Model, Plan, Sketch};

use crate::assemble::certify;
use crate::control::{Deadline, Options};
use crate::finite::Structure;
use crate::report::{Failure, Outcome, Report, Status};
use crate::session::{Session, Settled};
use crate::vacuity::{self, Vacuity};
use crate::{counterexample, reuse};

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
        let options = self.session.options;
        let first_step = match vacuity::decide(self.model, &self.deadline)? {
            Vacuity::Shown(first_step) => Some(first_step),
            Vacuity::Vacuous { has_initial_state } => return Ok(Outcome::Vacuous { has_initial_state }),
            Vacuity::Unknown => None,
        };
        for sketch in &self.model.sketches {
            match written(&mut self.terms, sketch)? {
                Some(argument) => self.proof.arguments.push(argument),
                None => return Ok(Outcome::NoRanking { property: sketch.property.name.clone(), step: None }),
            }
        }
        if let Some(previous) = &options.previous {
            reuse::adopt(&mut self.terms, &self.model.statement, &mut self.proof, previous);
            self.session.library().import(&mut self.terms, previous);
        }
        match self.session.settle(
            &mut self.terms,
            &self.model.statement,
            &mut self.proof,
            &|_| true,
            &self.deadline,
        ) {
            Settled::Valid => {}
            Settled::Invalid(failures) => return self.failed(failures),
            Settled::Unknown => return self.undecided(),
            Settled::Refused(error) => return Err(error),
        }
        let premises = self.premises()?;
        let evidence = premises.iter().map(|premise| self.session.evidence(&mut self.terms, premise));
        let evidence = evidence.collect::<Option<Vec<_>>>().filter(|_| !options.solver_checked);
        Ok(match certify(self.model, &self.terms, &self.proof, evidence, first_step) {
            Ok((bytes, matched)) => Outcome::Proved { bytes, matched: Box::new(matched) },
            Err(reason) => Outcome::Refused(reason),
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
