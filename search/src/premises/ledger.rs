//! Settles the premises of a proof, adding the hints and least-element facts that they need.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::time::Duration;

use kernel::evidence::Refutation;
use kernel::{Constructor, Fact, Label, Method, Op, Premise, Proof, Statement, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::control::{Deadline, Options};
use crate::base::hypotheses;
use crate::base::parallel;
use crate::base::report::Status;
use crate::base::transfer::Transfer;
use crate::finite::Structure;
use crate::premises::evidence::{Evidence, EvidenceStore};
use crate::premises::hints::{Subject, about_ranking, hints_mut};
use crate::premises::portfolio::{Attack, Stage, Strategy, Verdict};

/// The round from which a ranking's premise is tried with only its swaps hinted.
const LOOSEN_FROM: u32 = 2;

/// How long to work on premises that stay open. It is counted in work and not in time, so that a
/// run does the same on a busy machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    /// How often one premise is attacked. Each round has three times the budget of the last.
    rounds: u32,
}

impl Patience {
    /// Some seconds' worth.
    pub const BRIEF: Patience = Patience { rounds: 3 };
    pub const ENDLESS: Patience = Patience { rounds: u32::MAX };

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
    Refused(kernel::Error),
}

/// What has been established so far, over one table of terms that only grows.
pub(crate) struct Ledger<'a> {
    pub options: &'a Options,
    store: EvidenceStore,
    /// The premises that Z3 found valid, as `given` and goal.
    claimed: FxHashSet<(Term, Term)>,
    /// The rankings, with their hints, for which hints have been searched.
    hinted: FxHashSet<(Vec<Constructor>, Term)>,
}

impl<'a> Ledger<'a> {
    pub fn new(options: &'a Options) -> Ledger<'a> {
        Ledger {
            options,
            store: EvidenceStore::default(),
            claimed: FxHashSet::default(),
            hinted: FxHashSet::default(),
        }
    }

    pub fn store(&mut self) -> &mut EvidenceStore {
        &mut self.store
    }

    pub fn status(&mut self, terms: &mut Terms, premise: &Premise) -> Status {
        match self.store.find(terms, premise.given, premise.goal) {
            Some((_, true)) => Status::Reused,
            Some((_, false)) => Status::Proved,
            None if self.claimed.contains(&(premise.given, premise.goal)) => Status::SolverChecked,
            None => Status::Open,
        }
    }

    pub fn evidence(&mut self, terms: &mut Terms, premise: &Premise) -> Option<Refutation> {
        self.store.find(terms, premise.given, premise.goal).map(|(refutation, _)| refutation.clone())
    }

    fn is_open(&mut self, terms: &mut Terms, premise: &Premise) -> bool {
        match self.status(terms, premise) {
            Status::SolverChecked => !self.options.solver_checked,
            status => status == Status::Open,
        }
    }

    /// Works on the `wanted` premises until all are valid, one is not, or the deadline passes.
    pub fn settle(
        &mut self,
        terms: &mut Terms,
        statement: &Statement,
        proof: &mut Proof,
        wanted: &dyn Fn(Label) -> bool,
        patience: Patience,
        deadline: &Deadline,
    ) -> Settled {
        let written = proof.clone();
        let mut settling = Settling {
            ledger: self,
            terms,
            statement,
            proof,
            written,
            wanted,
            patience,
            deadline,
            stages: FxHashMap::default(),
        };
        settling.settle().unwrap_or_else(Settled::Refused)
    }
}

struct Settling<'a, 'b> {
    ledger: &'a mut Ledger<'b>,
    terms: &'a mut Terms,
    statement: &'a Statement,
    proof: &'a mut Proof,
    written: Proof,
    wanted: &'a dyn Fn(Label) -> bool,
    patience: Patience,
    deadline: &'a Deadline,
    /// For each premise and goal. Lemmas have no label here, since new facts move them.
    stages: FxHashMap<(Option<Label>, Term), Stage>,
}

/// The premises of a proof that may still lack the arguments for some properties.
pub(crate) fn premises(
    terms: &mut Terms,
    statement: &Statement,
    proof: &Proof,
) -> kernel::Result<Vec<Premise>> {
    let mut partial = statement.clone();
    partial.properties.retain(|claim| proof.arguments.iter().any(|argument| argument.property == *claim));
    if !(partial.properties.is_empty() && partial.safety.is_empty() && partial.always.is_empty()) {
        return kernel::derive(terms, &partial, proof);
    }
    // The kernel refuses a statement that claims nothing.
    partial.always.push(kernel::Formula { name: None, term: terms.and([])? });
    let mut premises = kernel::derive(terms, &partial, proof)?;
    premises.retain(|premise| !matches!(premise.label, Label::Always { .. }));
    Ok(premises)
}

fn tree(proof: &mut Proof, argument: u32) -> &mut [Constructor] {
    match &mut proof.arguments[argument as usize].method {
        Method::Ranked { ranking, .. } => ranking,
        Method::Chain(_) => &mut [],
    }
}

fn subject<'a>(statement: &Statement, proof: &'a mut Proof, argument: u32, transition: u32) -> Subject<'a> {
    let sorts = |binders: &[kernel::Binder]| binders.iter().map(|binder| binder.sort).collect();
    Subject {
        params: sorts(&proof.arguments[argument as usize].property.params),
        tree: tree(proof, argument),
        transition,
        transition_params: sorts(&statement.transitions[transition as usize].params),
    }
}

impl Settling<'_, '_> {
    fn settle(&mut self) -> kernel::Result<Settled> {
        self.search_hints()?;
        loop {
            let open = self.open()?;
            if open.is_empty() {
                return Ok(Settled::Valid);
            }
            let rounds = self.patience.rounds;
            if self.deadline.passed() || open.iter().any(|premise| self.stage(premise).round >= rounds) {
                return Ok(Settled::Unknown);
            }
            let failures = self.round(open)?;
            if !failures.is_empty() {
                return Ok(Settled::Invalid(failures));
            }
        }
    }

    fn open(&mut self) -> kernel::Result<Vec<Premise>> {
        let mut premises = premises(self.terms, self.statement, self.proof)?;
        premises.retain(|premise| (self.wanted)(premise.label));
        let all = premises.len();
        premises.retain(|premise| self.ledger.is_open(self.terms, premise));
        let progress = &self.ledger.options.progress;
        progress.premises.store(all, Ordering::Relaxed);
        progress.premises_done.store(all - premises.len(), Ordering::Relaxed);
        Ok(premises)
    }

    /// Each ranking and transition is searched on its own copy of the terms.
    fn search_hints(&mut self) -> kernel::Result<()> {
        let mut groups: BTreeMap<(u32, u32), Vec<Premise>> = BTreeMap::new();
        for premise in self.open()? {
            if let Some((argument, transition, _)) = about_ranking(premise.label)
                && tree(self.proof, argument).iter_mut().any(|constructor| hints_mut(constructor).is_some())
                && !self.ledger.hinted.contains(&(tree(self.proof, argument).to_vec(), premise.given))
            {
                groups.entry((argument, transition)).or_default().push(premise);
            }
        }
        let groups: Vec<_> = groups.into_iter().collect();
        let (terms, statement, proof, deadline) = (&*self.terms, self.statement, &*self.proof, self.deadline);
        let found =
            parallel::map(self.ledger.options.jobs, &groups, |&((argument, transition), ref premises)| {
                let (mut terms, mut proof) = (terms.clone(), proof.clone());
                subject(statement, &mut proof, argument, transition)
                    .search(&mut terms, premises, deadline)?;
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
        for ((argument, _), premises) in groups {
            let tree = tree(self.proof, argument).to_vec();
            self.ledger.hinted.extend(premises.iter().map(|premise| (tree.clone(), premise.given)));
        }
        Ok(())
    }

    /// Whether the evidence for another open premise will serve for this one too: under a `lex`,
    /// a rank that falls is conserved.
    fn follows(&self, premise: &Premise, open: &[Premise]) -> bool {
        let (goal, hypotheses) = (self.terms.node(premise.goal), hypotheses(self.terms, premise.given));
        let is_had = |hypothesis: &Term| {
            let node = self.terms.node(*hypothesis);
            hypotheses.contains(hypothesis) || node.op == Op::And && node.args.is_empty()
        };
        goal.op == Op::Or
            && open.iter().any(|other| {
                goal.args.contains(&other.goal) && self.terms.node(other.given).args.iter().all(is_had)
            })
    }

    fn stage(&mut self, premise: &Premise) -> &mut Stage {
        let label = Some(premise.label).filter(|label| !matches!(label, Label::Lemma { .. }));
        self.stages.entry((label, premise.goal)).or_default()
    }

    /// Attacks each open premise once more. Returns those that fail.
    fn round(&mut self, open: Vec<Premise>) -> kernel::Result<Vec<(Label, Structure)>> {
        let mut attacks = Vec::new();
        for premise in &open {
            let stage = *self.stage(premise);
            let facts = match premise.label {
                Label::Lemma { fact } => &self.proof.facts[..fact as usize],
                _ => &self.proof.facts,
            };
            if stage.round == 0 || !self.follows(premise, &open) {
                attacks.push(Attack::new(self.terms, *premise, facts, stage, self.deadline)?);
            }
        }
        // A premise that lags behind the others, as one with new hints does, catches up first.
        let earliest = attacks.iter().map(|attack| attack.stage.round).min();
        attacks.retain(|attack| Some(attack.stage.round) == earliest);
        attacks.iter().for_each(|attack| self.stage(&attack.premise).round += 1);
        let mut tasks: Vec<(Strategy, &Attack)> = attacks
            .iter()
            .flat_map(|attack| attack.stage.strategies().iter().map(move |&strategy| (strategy, attack)))
            .collect();
        tasks.sort_by_key(|(strategy, _)| *strategy);
        let (terms, options, guessing) =
            (&*self.terms, self.ledger.options, self.deadline.within(Duration::MAX));
        let verdicts = parallel::map(options.jobs, &tasks, |(strategy, attack)| {
            let verdict = attack.run(terms, *strategy, options.seed, &guessing);
            let done = usize::from(matches!(verdict, Verdict::Proved { .. }));
            options.progress.premises_done.fetch_add(done, Ordering::Relaxed);
            verdict
        });

        let (mut failures, mut facts, mut rehinted) = (Vec::new(), Vec::new(), FxHashSet::default());
        for ((_, Attack { premise, stage, .. }), verdict) in tasks.into_iter().zip(verdicts) {
            match verdict {
                Verdict::Proved { given, refutation, fact } => {
                    self.ledger.store.add(premise.goal, Evidence::new(self.terms, given, refutation));
                    facts.extend(fact.map(|fact| (premise.label, fact)));
                }
                Verdict::Claimed => drop(self.ledger.claimed.insert((premise.given, premise.goal))),
                Verdict::Invalid(step) => match about_ranking(premise.label) {
                    Some((argument, transition, _)) if rehinted.contains(&(argument, transition)) => {}
                    Some((argument, transition, _))
                        if subject(self.statement, self.proof, argument, transition)
                            .learn(self.terms, premise, &step)? =>
                    {
                        rehinted.insert((argument, transition));
                    }
                    _ if failures.iter().any(|(label, _)| *label == premise.label) => {}
                    _ => failures.push((premise.label, step)),
                },
                Verdict::TooDeep => *self.stage(premise) = Stage { round: 1, deep: true },
                Verdict::Interrupted => *self.stage(premise) = *stage,
                Verdict::Unknown => {}
            }
        }
        if failures.is_empty() {
            self.loosen(&attacks);
            self.add_facts(facts);
        }
        Ok(failures)
    }

    /// Hints that hold on all the instances tried may still fail on larger ones.
    fn loosen(&mut self, attacks: &[Attack]) {
        for Attack { premise, .. } in
            attacks.iter().filter(|attack| attack.stage.round >= LOOSEN_FROM && !attack.deadline.passed())
        {
            if let Some((argument, transition, _)) = about_ranking(premise.label) {
                subject(self.statement, self.proof, argument, transition)
                    .loosen(tree(&mut self.written, argument));
            }
        }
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
