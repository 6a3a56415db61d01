//! Settles the premises of a proof by tables, each by splitting into cases.

use kernel::evidence::{Refutation, Step};
use kernel::{Fact, Format, Label, NoDeadlock, Premise, Statement, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::counted;

use super::proof::{COMMON_CONCLUSIONS, TabulatedProof};
use crate::base::log::{Attempt, EngineKind};
use crate::base::{argument_of, cores, parallel, transition_of, tuning, work};
use crate::explicit::Limits;
use crate::instance::sorts_of;
use crate::knowledge::Standalone;
use crate::prover::cases::{Instances, Method, Plan, refute};

/// What settling one premise needs. It has terms of its own, so that several can work at once.
struct Settler<'a> {
    terms: Terms,
    instances: Instances,
    /// Formulas about a step, by the transition whose premises read them.
    readings: FxHashMap<(Term, u32), Term>,
    statement: &'a Statement,
    tabulated: &'a TabulatedProof,
    limits: &'a Limits,
    /// A premise that looks into the tables does without these hypotheses.
    ignored: FxHashSet<Term>,
}

/// `None` if a limit is reached.
pub(super) fn settle(
    mut terms: Terms,
    statement: &Statement,
    tabulated: TabulatedProof,
    seeks_no_deadlock: bool,
    limits: &Limits,
) -> Option<Standalone> {
    let attempt = Attempt::begin(EngineKind::Explore, || "the premises of the tables".into());
    let premises = kernel::derive(Format::NEWEST, &mut terms, statement, &tabulated.proof).ok()?;
    let mut lemmas = FxHashSet::default();
    for fact in &tabulated.proof.facts {
        if let Fact::Lemma(lemma) = fact {
            lemmas.extend([lemma.term].into_iter().chain(terms.prime(lemma.term).ok()));
        }
    }
    let settler = |terms, limits| Settler {
        terms,
        instances: Instances::default(),
        readings: FxHashMap::default(),
        statement,
        tabulated: &tabulated,
        limits,
        ignored: lemmas.clone(),
    };

    // The premises of one transition share their instances.
    let same_step = |one: &Premise, other: &Premise| {
        transition_of(one.label).is_some() && transition_of(one.label) == transition_of(other.label)
    };
    let groups: Vec<&[Premise]> = premises.chunk_by(same_step).collect();
    let settle_group = |own: &mut Settler, group: &&[Premise]| own.group(group);
    let settled =
        parallel::map_with(cores::count(), &groups, || settler(terms.clone(), limits), settle_group);
    let evidence: Vec<Refutation> =
        settled.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
    let size = evidence.iter().map(numbers_in).sum();
    attempt
        .end(format_args!("{} proved, with {size} numbers of evidence", counted(premises.len(), "premise")));
    if !tuning().table_evidence.admits(size) {
        return None;
    }

    let brief = Limits { work: tuning().finite_deadlock_work, ..limits.clone() };
    let mut last = settler(terms, &brief);
    let no_deadlock = if seeks_no_deadlock { last.no_deadlock() } else { None };
    let terms = last.terms;
    Some(Standalone {
        terms,
        states: Some(tabulated.states),
        completed: Vec::new(),
        proof: tabulated.proof,
        premises,
        evidence,
        no_deadlock,
    })
}

fn numbers_in(refutation: &Refutation) -> usize {
    let numbers = |step: &Step| match step {
        Step::Resolve { clause, reasons } => clause.len() + reasons.len(),
        Step::Build { args, .. } | Step::Instance { args, .. } | Step::Chain { path: args } => args.len(),
        _ => 1,
    };
    refutation.steps.iter().map(|step| 2 + numbers(step)).sum()
}

impl Settler<'_> {
    fn group(&mut self, premises: &[Premise]) -> Option<Vec<Refutation>> {
        self.leaving_no_term(|own| premises.iter().map(|premise| own.premise(premise)).collect())
    }

    /// The numbers of terms steer the search, so they must not depend on what this thread did before.
    fn leaving_no_term<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let count = self.terms.count();
        let result = work(self);
        self.instances = Instances::default();
        self.readings.clear();
        self.terms.truncate(count);
        result
    }

    fn premise(&mut self, premise: &Premise) -> Option<Refutation> {
        let Premise { label, given, goal } = *premise;
        match transition_of(label) {
            Some(transition) => {
                let method = self.matching(label, transition).ok()?;
                self.refute(given, goal, Some(method))
            }
            None => self.refute(given, goal, None),
        }
    }

    /// A premise about a step follows from a lemma at its `Param`s: the property's, the transition's and the assumption's.
    fn matching(&mut self, label: Label, transition: u32) -> kernel::Result<Method<'static>> {
        let TabulatedProof { proof, step, conclusions, .. } = self.tabulated;
        let mut relevant = vec![(self.reading(*step, transition)?, vec![transition as usize])];
        let mut scopes = [&[][..], &self.statement.transitions[transition as usize].params, &[]];
        if let Some(argument) = argument_of(label) {
            let property = &proof.arguments[argument as usize].property;
            let mut positions = Vec::from_iter(0..COMMON_CONCLUSIONS);
            scopes[0] = &property.params;
            if let Label::StaysHelpful { assumption, .. } | Label::Reduced { assumption, .. } = label {
                positions.push(COMMON_CONCLUSIONS + assumption as usize);
                scopes[2] = property.fairness.get(assumption as usize).map_or(&[], |line| &line.params);
            }
            relevant.push((self.reading(conclusions[argument as usize], transition)?, positions));
        }
        let mut tuples: Vec<Vec<Term>> = Vec::new();
        for scope in scopes {
            tuples.push(self.terms.params(tuples.iter().map(Vec::len).sum(), &sorts_of(scope))?);
        }
        Ok(Method::Matching { tuples, relevant })
    }

    fn reading(&mut self, formula: Term, transition: u32) -> kernel::Result<Term> {
        if let Some(&known) = self.readings.get(&(formula, transition)) {
            return Ok(known);
        }
        let declared = &self.statement.transitions[transition as usize];
        let reading = kernel::read_in_step(&mut self.terms, self.statement, declared, formula)?;
        self.readings.insert((formula, transition), reading);
        Ok(reading)
    }

    /// With no method, it looks into the tables.
    fn refute(&mut self, given: Term, goal: Term, method: Option<Method>) -> Option<Refutation> {
        let plan = Plan {
            method: method.unwrap_or(Method::Exhaustive {
                ignored: &self.ignored,
                alternatives: self.tabulated.step,
                switches: &self.tabulated.stages,
            }),
            defined: self.tabulated.defined.clone(),
            order: &self.tabulated.order,
            deadline: &self.limits.deadline,
            work_limit: work::spent().saturating_add(self.limits.work),
        };
        if self.limits.deadline.passed() {
            return None;
        }
        refute(&mut self.terms, &mut self.instances, given, goal, &plan)
    }

    fn no_deadlock(&mut self) -> Option<NoDeadlock> {
        let mut successors = Vec::new();
        for transition in 0..self.statement.transitions.len() as u32 {
            successors
                .extend(syntax::successors(&mut self.terms, self.statement, transition).unwrap_or_default());
        }
        let proof = &self.tabulated.proof;
        let premises =
            kernel::derive_no_deadlock(&mut self.terms, self.statement, proof, &successors).ok()?;
        let (&(known, some_guard), steps) = premises.split_last()?;
        let last = self.leaving_no_term(|own| own.refute(known, some_guard, None))?;
        // A successor is a step from any state.
        self.ignored.insert(self.tabulated.reachable);
        let evidence =
            steps.iter().map(|&(given, goal)| self.leaving_no_term(|own| own.refute(given, goal, None)));
        let evidence = evidence.chain([Some(last)]).collect::<Option<_>>()?;
        Some(NoDeadlock { successors, premises, evidence })
    }
}
