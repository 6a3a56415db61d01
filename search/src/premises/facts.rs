//! Which hypotheses of a premise state the author's facts, and which of those an attempt looks at.
//!
//! Each fact is known in every premise, but few premises need it, and its instances can bury a proof. So attempts differ
//! in the facts that they select, as in Sledgehammer. The facts are ranked by the symbols that they share with the goal, as
//! in the relevance filter of Meng and Paulson (2009).

use kernel::{Fact, Formula, Label, Premise, Proof, Result, Statement, Symbol, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::derive::premises;
use super::least::Reading;
use super::slices::Hypotheses;
use crate::base::{hypotheses, symbols_in, tuning};

/// What a hypothesis is, if it is more than an axiom, an invariant or a part of the step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It gives the symbol its meaning, and says nothing of the others.
    Defines(Symbol),
    /// A written lemma, `least` or `pigeonhole`, by its number in the model.
    Written(u32),
    /// A `least` fact or a lemma that search has added.
    Added,
}

/// The facts of a proof, as the premises of one transition have them.
#[derive(Default)]
pub(super) struct Facts {
    roles: FxHashMap<Term, Role>,
    /// The formulas of all `least` facts.
    schemas: FxHashSet<Term>,
    /// Those of the lemmas that search has added, each of which says when a part of a ranking is conserved.
    pub frames: Vec<Term>,
}

/// The written facts that an attempt prefers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct FactSelection {
    pub near: Vec<u32>,
    pub others: Others,
}

/// What becomes of the facts that are not selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Others {
    Absent,
    /// The lemmas and `pigeonhole` facts are distant, and the `least` facts absent.
    Plain,
    Distant,
}

/// The hypotheses of one attempt.
pub(super) struct View {
    pub hypotheses: Vec<Term>,
    /// For each, as in [`crate::prover::Guide`].
    pub distances: Vec<u32>,
}

/// The distance of each kind of hypothesis. That of the step and of a selected fact is 0, so that they and the goal are a
/// set of support.
#[derive(Clone, Copy)]
pub(super) struct Distances {
    pub axioms: u32,
    pub invariants: u32,
    /// Those that are not selected.
    pub facts: u32,
}

impl Distances {
    pub fn usual() -> Distances {
        Distances { axioms: 0, invariants: 0, facts: tuning().fact_distance }
    }
}

impl FactSelection {
    pub fn only(facts: &[u32]) -> FactSelection {
        FactSelection { near: facts.to_vec(), others: Others::Absent }
    }
}

/// The formula of each fact, in the current state.
pub(super) fn fact_formulas(terms: &mut Terms, statement: &Statement, proof: &Proof) -> Result<Vec<Term>> {
    let mut derived = derived_formulas(terms, statement, &proof.facts)?.into_iter();
    let formula = |fact: &Fact| match fact {
        Fact::Lemma(lemma) => Ok(lemma.term),
        Fact::Least { params, tuple, order, member } => {
            kernel::least_element(terms, &proof.finite, params, tuple, *order, *member)
        }
        _ => derived.next().ok_or(kernel::Error::Scope),
    };
    proof.facts.iter().map(formula).collect()
}

/// The kernel shows the formulas of the other facts only as the last hypotheses of a lemma below them.
fn derived_formulas(terms: &mut Terms, statement: &Statement, facts: &[Fact]) -> Result<Vec<Term>> {
    let is_derived = |fact: &&Fact| !matches!(fact, Fact::Lemma(_) | Fact::Least { .. });
    let wanted: Vec<Fact> = facts.iter().filter(is_derived).cloned().collect();
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    // The one above them makes the hypotheses a conjunction, however few they are.
    let truth = [Fact::Lemma(Formula { name: None, term: terms.and([])? })];
    let proof = Proof { facts: [&truth[..], &wanted, &truth].concat(), ..Proof::default() };
    let unclaiming = Statement { safety: Vec::new(), always: Vec::new(), ..statement.clone() };
    let last = Label::Lemma { fact: wanted.len() as u32 + 1 };
    let found = premises(terms, &unclaiming, &proof)?.into_iter().find(|premise| premise.label == last);
    let known = &terms.node(found.ok_or(kernel::Error::Scope)?.given).args;
    Ok(known[known.len().saturating_sub(wanted.len())..].to_vec())
}

impl Facts {
    /// `formulas` are those of the proof's facts, and `written` are the model's facts.
    pub fn new(
        terms: &mut Terms,
        reading: Reading,
        proof: &Proof,
        formulas: &[Term],
        written: &[Fact],
    ) -> Result<Facts> {
        let mut facts = Facts::default();
        // Search keeps the written facts in their order.
        let mut written = (0..).zip(written).peekable();
        for (fact, &now) in proof.facts.iter().zip(formulas) {
            let number = written.next_if(|(_, next)| *next == fact).map(|(number, _)| number);
            let role = match fact {
                Fact::Witness { symbol, .. } | Fact::Define { symbol, .. } => Role::Defines(*symbol),
                Fact::Least { .. } | Fact::Lemma(_) if number.is_none() => Role::Added,
                _ => match number {
                    Some(number) => Role::Written(number),
                    None => continue,
                },
            };
            let after = reading.after(terms, now)?;
            if role == Role::Added && matches!(fact, Fact::Lemma(_)) {
                facts.frames.push(after);
            }
            for formula in [now, after] {
                facts.roles.extend(hypotheses(terms, formula).into_iter().map(|part| (part, role)));
                if matches!(fact, Fact::Least { .. }) {
                    facts.schemas.insert(formula);
                }
            }
        }
        if !facts.roles.is_empty() {
            // A lemma may repeat one of these, which is not to go when the lemma does.
            let Statement { axioms, safety, .. } = reading.statement;
            for formula in axioms.iter().chain(safety).chain(&proof.invariants) {
                for part in hypotheses(terms, formula.term) {
                    facts.roles.remove(&part);
                }
            }
        }
        Ok(facts)
    }

    /// Without the `least` facts and the frames, which hold in every finite structure.
    pub fn plain(&self, mut hypotheses: Vec<Term>) -> Vec<Term> {
        hypotheses
            .retain(|hypothesis| !self.schemas.contains(hypothesis) && !self.frames.contains(hypothesis));
        hypotheses
    }

    pub fn without_written(&self, hypotheses: Vec<Term>) -> Vec<Term> {
        let mut hypotheses = self.plain(hypotheses);
        hypotheses.retain(|&hypothesis| self.number(hypothesis).is_none());
        hypotheses
    }

    /// Whether the written fact with this number is a `least` fact.
    pub fn is_least(&self, number: u32) -> bool {
        self.schemas.iter().any(|&formula| self.number(formula) == Some(number))
    }

    fn number(&self, hypothesis: Term) -> Option<u32> {
        match self.roles.get(&hypothesis) {
            Some(&Role::Written(number)) => Some(number),
            _ => None,
        }
    }

    /// What is linked to the goal, with only the written facts that are `wanted`.
    fn slice(
        &self,
        terms: &Terms,
        hypotheses: &Hypotheses,
        goal: Term,
        wanted: impl Fn(u32, Term) -> bool,
    ) -> Vec<Term> {
        let mut roots = vec![goal];
        if !self.roles.is_empty() {
            // A fact may be linked only through the meaning of a symbol, which is in view only for that fact.
            let is_wanted =
                |&formula: &Term| self.number(formula).is_some_and(|number| wanted(number, formula));
            roots.extend(hypotheses.linked(terms, goal).into_iter().filter(is_wanted));
        }
        hypotheses.linked_by(terms, &roots, |hypothesis, link| match self.roles.get(&hypothesis) {
            None => true,
            Some(&Role::Defines(symbol)) => link == Some(symbol),
            Some(&Role::Written(number)) => wanted(number, hypothesis),
            Some(Role::Added) => false,
        })
    }

    pub fn view(
        &self,
        terms: &Terms,
        hypotheses: &Hypotheses,
        goal: Term,
        selection: &FactSelection,
        distances: Distances,
    ) -> View {
        let is_near = |number| selection.near.contains(&number);
        let near = FxHashSet::from_iter(self.slice(terms, hypotheses, goal, |number, _| is_near(number)));
        let all = self.slice(terms, hypotheses, goal, |number, formula| match selection.others {
            Others::Absent => is_near(number),
            Others::Plain => is_near(number) || !self.schemas.contains(&formula),
            Others::Distant => true,
        });
        let own: FxHashSet<Term> = hypotheses.own().collect();
        let distance = |hypothesis: &Term| {
            if !near.contains(hypothesis) {
                distances.facts
            } else if own.contains(hypothesis) || self.roles.contains_key(hypothesis) {
                0
            } else if terms.tense(*hypothesis) == Tense::Rigid {
                distances.axioms
            } else {
                distances.invariants
            }
        };
        View { distances: all.iter().map(distance).collect(), hypotheses: all }
    }

    /// The written facts that are linked to a premise, the likeliest first.
    pub fn ranked(&self, terms: &Terms, hypotheses: &Hypotheses, premise: &Premise) -> Vec<u32> {
        if self.roles.is_empty() {
            return Vec::new();
        }
        let linked = self.slice(terms, hypotheses, premise.goal, |_, _| true);
        let mut meanings: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
        let mut uses: FxHashMap<Symbol, u32> = FxHashMap::default();
        let mut facts: FxHashMap<u32, Vec<Symbol>> = FxHashMap::default();
        for &hypothesis in &linked {
            let symbols = symbols_in(terms, hypothesis);
            symbols.iter().for_each(|&symbol| *uses.entry(symbol).or_default() += 1);
            if let Some(&Role::Defines(symbol)) = self.roles.get(&hypothesis) {
                meanings.insert(symbol, symbols);
            } else if let Some(number) = self.number(hypothesis) {
                facts.entry(number).or_default().extend(symbols);
            }
        }
        let of_goal = unfolded(symbols_in(terms, premise.goal), &meanings);
        // A rare symbol tells more than a common one.
        let weight = |symbol: &Symbol| 1_000 / (1 + u64::from(uses.get(symbol).copied().unwrap_or(0)));
        let relevance = |symbols: Vec<Symbol>| {
            let symbols = unfolded(symbols, &meanings);
            let shared: u64 = symbols.intersection(&of_goal).map(weight).sum();
            let all: u64 = symbols.union(&of_goal).map(weight).sum();
            1_000 * shared / all.max(1)
        };
        let mut ranked: Vec<_> = facts.into_iter().map(|(number, own)| (relevance(own), number)).collect();
        // Of two that are alike, the later one is nearer to what is to be proved.
        ranked.sort_unstable();
        ranked.into_iter().rev().map(|(_, number)| number).collect()
    }
}

/// The symbols, with those that their meanings use.
fn unfolded(mut pending: Vec<Symbol>, meanings: &FxHashMap<Symbol, Vec<Symbol>>) -> FxHashSet<Symbol> {
    let mut all = FxHashSet::default();
    while let Some(symbol) = pending.pop() {
        if all.insert(symbol) {
            pending.extend(meanings.get(&symbol).into_iter().flatten());
        }
    }
    all
}
