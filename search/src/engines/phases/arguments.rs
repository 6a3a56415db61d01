//! Writes phases as the arguments of a proof.

use kernel::{Formula, Method, Op, Property, Result, Tense, Term, Terms};
use syntax::Sketch;

use super::lemma::Reason;
use super::plan::Phase;
use crate::base::transfer::Places;
use crate::knowledge::arguments::add_argument;
use crate::knowledge::cone::{self, Cone};
use crate::knowledge::{Candidate, Workspace};
use crate::synthesis::inference::merged;
use crate::synthesis::samples::{Pool, Wait};
use crate::synthesis::waiting::support::Invariants;

/// One argument, in the terms of a cone.
struct Part {
    lemma: Option<Term>,
    method: Method,
    /// By their places among the parts.
    after: Vec<usize>,
}

/// A `helpful` formula for each assumption: where one of the phases has it starve.
pub fn helpful(terms: &mut Terms, wait: &Wait, phases: &[Phase]) -> Result<Vec<Term>> {
    let of = |own: usize| {
        let cases = phases.iter().filter_map(|phase| match phase.lemma.reason {
            Reason::Starves { assumption, helpful, .. } if assumption == own => Some(helpful),
            _ => None,
        });
        terms.or(cases)
    };
    (0..wait.assumptions.len()).map(of).collect()
}

/// Whether it has a formula and its negation among its cases, as one does that only mentions a prophecy.
fn is_tautology(terms: &Terms, formula: Term) -> bool {
    let node = terms.node(formula);
    match node.op {
        Op::Forall(_) => is_tautology(terms, node.args[0]),
        Op::Or => node
            .args
            .iter()
            .map(|&case| terms.node(case))
            .any(|case| case.op == Op::Not && node.args.contains(&case.args[0])),
        _ => false,
    }
}

pub struct Writer<'a> {
    /// Those of the cone.
    pub terms: &'a mut Terms,
    pub cone: &'a Cone,
    pub wait: &'a Wait,
    /// In the terms of the whole model.
    pub sketch: &'a Sketch,
}

impl Writer<'_> {
    /// Adds the invariants, an argument for each phase, and then the sketch's own, which has the reason of the `last` phase.
    /// Returns the number of the first phase's.
    pub fn write(
        &mut self,
        workspace: &mut Workspace,
        candidate: &mut Candidate,
        invariants: &Invariants,
        phases: &[Phase],
        last: Option<&Phase>,
    ) -> Result<usize> {
        let mut found: Vec<Formula> = merged(self.terms, invariants.found(Pool::Reached))?
            .into_iter()
            .map(|(_, term)| Formula { name: None, term })
            .collect();
        cone::copy(self.terms, &mut workspace.terms, found.places())?;
        candidate.proof.invariants.extend(found);
        let parts = self.parts(invariants, phases, last)?;
        let mut numbers: Vec<u32> = Vec::new();
        for (place, Part { mut lemma, mut method, after }) in parts.into_iter().enumerate() {
            cone::copy(self.terms, &mut workspace.terms, method.places().into_iter().chain(&mut lemma))?;
            if let Method::Ranked { helpful, .. } = &mut method {
                *helpful = self.cone.all_helpful(&mut workspace.terms, std::mem::take(helpful))?;
            }
            let mut sketch = self.sketch.clone();
            if lemma.is_some() {
                let mut name = format!("{}_phase_{}", sketch.property.name, place + 1);
                while workspace.goals.named(&name).is_some() {
                    name.push('_');
                }
                sketch.property = Property { name, ..sketch.property };
            }
            add_argument(&mut workspace.terms, workspace.model, &mut candidate.proof, &sketch, method)?;
            numbers.push(candidate.proof.arguments.len() as u32 - 1);
            if let Some(argument) = candidate.proof.arguments.last_mut() {
                argument.phase.lemma = lemma.or(argument.phase.lemma);
                argument.phase.after.extend(after.into_iter().map(|earlier| numbers[earlier]));
            }
        }
        Ok(candidate.proof.arguments.len() - 1 - phases.len())
    }

    fn parts(
        &mut self,
        invariants: &Invariants,
        phases: &[Phase],
        last: Option<&Phase>,
    ) -> Result<Vec<Part>> {
        let Writer { terms, wait, cone, .. } = self;
        let found = merged(terms, invariants.found(Pool::Waiting))?.into_iter().map(|(_, term)| term);
        let pending: Vec<Term> = wait
            .pending
            .iter()
            .copied()
            .filter(|&formula| !is_tautology(terms, formula))
            .chain(found)
            .collect();
        let never = helpful(terms, wait, &[])?;
        let never = wait.closed(terms, never)?;
        let mut parts = Vec::new();
        if !pending.is_empty() {
            let lemma = Some(terms.and(pending.clone())?);
            let method = Method::Ranked { pending, helpful: never, ranking: Vec::new() };
            parts.push(Part { lemma, method, after: Vec::new() });
        }
        let first = parts.len();
        let shifted = |after: &[usize]| (0..first).chain(after.iter().map(|place| first + place)).collect();
        for phase in phases {
            let ranking = match &phase.lemma.reason {
                Reason::Settles(rank) => rank.flatten().unwrap_or_default(),
                Reason::Starves { .. } => Vec::new(),
            };
            let helpful = helpful(terms, wait, std::slice::from_ref(phase))?;
            let method =
                Method::Ranked { pending: Vec::new(), helpful: wait.closed(terms, helpful)?, ranking };
            parts.push(Part { lemma: Some(phase.lemma.formula), method, after: shifted(&phase.after) });
        }
        let is_of_steps = cone.lemma.is_some_and(|lemma| terms.tense(lemma) == Tense::Step);
        let is_needed = |place: &usize| {
            is_of_steps
                || phases[*place].lemma.is_about_states()
                || last.is_some_and(|last| last.after.contains(place))
        };
        let needed: Vec<usize> = (0..phases.len()).filter(is_needed).collect();
        let helpful = helpful(terms, wait, last.map_or(&[], std::slice::from_ref))?;
        let method = Method::Ranked {
            pending: Vec::new(),
            helpful: wait.closed(terms, helpful)?,
            ranking: Vec::new(),
        };
        parts.push(Part { lemma: None, method, after: shifted(&needed) });
        Ok(parts)
    }
}
