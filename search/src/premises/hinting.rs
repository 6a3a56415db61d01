//! When hints are sought for the premises of a ranking, and how those of each transition join the proof.

use std::collections::BTreeMap;

use kernel::{Argument, Constructor, Method, Premise, Proof, Statement, Terms};
use syntax::counted;

use super::ground_size::GroundSize;
use super::hints::{Subject, about_ranking, alternatives, hints_mut, is_hard_without_hints, takes_hints};
use super::ledger::Ledger;
use crate::base::control::Deadline;
use crate::base::log::{Attempt, EngineKind};
use crate::base::transfer::Transfer;
use crate::base::{parallel, tuning};
use crate::instance::{sorts_of, uniform_sizes};

pub(super) struct HintSearch<'a, 'b> {
    pub ledger: &'a mut Ledger<'b>,
    pub terms: &'a mut Terms,
    pub statement: &'a Statement,
    pub proof: &'a mut Proof,
    pub deadline: &'a Deadline,
}

fn needs_hints(argument: &Argument) -> bool {
    matches!(&argument.method, Method::Ranked { ranking, .. } if ranking.iter().any(is_hard_without_hints))
}

/// The lemma of such a phase says where its set shrinks.
fn is_plain_phase(argument: &Argument) -> bool {
    let has_one_set = matches!(&argument.method, Method::Ranked { ranking, .. } if ranking.len() <= 2);
    argument.phase.lemma.is_some() && has_one_set && !needs_hints(argument)
}

/// Whether the small instances on which hints are sought take longer than the prover is likely to need without hints.
pub(super) fn are_hints_costly(terms: &Terms, proof: &Proof, open: &[Premise]) -> bool {
    if proof.arguments.iter().any(needs_hints) {
        return false;
    }
    let sizes = uniform_sizes(terms, tuning().hint_sizes.iter().copied().max().unwrap_or(1));
    let mut size = GroundSize::new(terms, &sizes);
    let mut ranking = open.iter().filter(|premise| about_ranking(premise.label).is_some());
    ranking.any(|premise| size.of(&[premise.given, premise.goal]) > tuning().early_hint_size)
}

fn tree(proof: &mut Proof, argument: u32) -> &mut [Constructor] {
    tree_of(&mut proof.arguments[argument as usize].method)
}

fn tree_of(method: &mut Method) -> &mut [Constructor] {
    match method {
        Method::Ranked { ranking, .. } => ranking,
        Method::Chain(_) => &mut [],
    }
}

pub(super) fn subject<'a>(
    statement: &Statement,
    proof: &'a mut Proof,
    argument: u32,
    transition: u32,
) -> Subject<'a> {
    Subject {
        params: sorts_of(&proof.arguments[argument as usize].property.params),
        tree: tree_of(&mut proof.arguments[argument as usize].method),
        finite: &proof.finite,
        transition,
        transition_params: sorts_of(&statement.transitions[transition as usize].params),
    }
}

impl HintSearch<'_, '_> {
    /// Each ranking and transition is searched on its own copy of the terms. Returns whether any was.
    pub fn run(&mut self, open: &[Premise]) -> kernel::Result<bool> {
        let mut groups: BTreeMap<(u32, u32), Vec<Premise>> = BTreeMap::new();
        for &premise in open {
            if let Some((argument, transition, _)) = about_ranking(premise.label)
                && takes_hints(&self.proof.arguments[argument as usize])
                && !is_plain_phase(&self.proof.arguments[argument as usize])
                && !self.ledger.hinted.contains(&(tree(self.proof, argument).to_vec(), premise.given))
            {
                groups.entry((argument, transition)).or_default().push(premise);
            }
        }
        if groups.is_empty() {
            return Ok(false);
        }
        let groups: Vec<_> = groups.into_iter().collect();
        let _attempt = Attempt::begin(EngineKind::Premises, || {
            format!("hints for {} of rankings", counted(groups.len(), "step"))
        });
        let terms = &*self.terms;
        let statement = self.statement;
        let proof = &*self.proof;
        let deadline = self.deadline;
        let found =
            parallel::map(self.ledger.options.jobs, &groups, |&((argument, transition), ref premises)| {
                let mut terms = terms.clone();
                let mut proof = proof.clone();
                let mut subject = subject(statement, &mut proof, argument, transition);
                // The ranking's own formulas read every symbol in the next state, so they need the frames.
                let args = terms.params(subject.params.len(), &subject.transition_params)?;
                let step =
                    kernel::step(&mut terms, statement, &statement.transitions[transition as usize], &args)?;
                let framed = premises.iter().map(|premise| {
                    let lapses = alternatives(&terms, premise).into_iter().map(|case| terms.not(case));
                    let lapses = lapses.collect::<kernel::Result<Vec<_>>>()?;
                    Ok(Premise {
                        given: terms.and([premise.given, step].into_iter().chain(lapses))?,
                        ..*premise
                    })
                });
                let framed = framed.collect::<kernel::Result<Vec<_>>>()?;
                subject.search(&mut terms, &framed, deadline)?;
                Ok((terms, proof))
            });
        for (((argument, transition), _), found) in groups.iter().zip(found) {
            let (terms, mut proof): (Terms, Proof) = found?;
            let mut transfer = Transfer::new(&terms, self.terms);
            for (constructor, found) in
                tree(self.proof, *argument).iter_mut().zip(tree(&mut proof, *argument))
            {
                let (Some(hints), Some(found)) = (hints_mut(constructor), hints_mut(found)) else { continue };
                found.retain_mut(|hint| {
                    hint.transition == Some(*transition)
                        && transfer.all(self.terms, &mut hint.terms).is_some()
                });
                hints.retain(|hint| hint.transition != Some(*transition));
                hints.append(found);
            }
        }
        for &((argument, _), ref premises) in &groups {
            let tree = tree(self.proof, argument).to_vec();
            self.ledger.hinted.extend(premises.iter().map(|premise| (tree.clone(), premise.given)));
        }
        Ok(true)
    }
}
