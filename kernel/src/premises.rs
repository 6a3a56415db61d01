//! Derives the premises of a proof. This module has the rules for lemmas and invariants.

use serde::{Deserialize, Serialize};

use crate::annex::Successor;
use crate::deadlock;
use crate::error::{Error, Result, require, within};
use crate::facts;
use crate::format::Format;
use crate::frame::{Afterwards, Frame};
use crate::label::Label;
use crate::limits;
use crate::proof::{Fact, Proof};
use crate::statement::{Set, Statement, sorts_of};
use crate::system::{System, step};
use crate::tense::Tense;
use crate::term::{Op, Term, Terms};
use crate::theory::{FiniteSet, Laws, laws};

/// `given` implies `goal`, for all values of their `Param`s: the property's parameters, then the
/// transition's, then the fairness assumption's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Premise {
    pub label: Label,
    pub given: Term,
    pub goal: Term,
}

/// Checks the statement and the proof, and returns premises whose validity makes the statement
/// true. `terms` declares the sorts and symbols of the statement, then those of the proof. It is
/// refused unless it marks just the statement's well-founded relations.
pub fn derive(
    format: Format,
    terms: &mut Terms,
    statement: &Statement,
    proof: &Proof,
) -> Result<Vec<Premise>> {
    Ok(derive_all(format, terms, statement, proof)?.0)
}

/// The premises of a [`NoDeadlock`](crate::NoDeadlock) with these successors. They may assume all
/// that the proof's own premises establish of a reachable state.
pub fn derive_no_deadlock(
    terms: &mut Terms,
    statement: &Statement,
    proof: &Proof,
    successors: &[Successor],
) -> Result<Vec<(Term, Term)>> {
    let (_, known) = derive_all(Format::NEWEST, terms, statement, proof)?;
    let known = terms.and(known)?;
    deadlock::premises(terms, statement, known, successors)
}

/// The premises, and what is known of every reachable state if they are valid.
pub(crate) fn derive_all(
    format: Format,
    terms: &mut Terms,
    statement: &Statement,
    proof: &Proof,
) -> Result<(Vec<Premise>, Vec<Term>)> {
    let System { axioms, init } = System::new(terms, statement)?;
    // The rules read those of `terms`, but the hash covers those of the statement.
    require(*terms.founded() == statement.founded, Error::FoundedMismatch)?;
    let has_theory = !(statement.founded.is_empty()
        && statement.initially_finite.is_empty()
        && terms.meanings().is_empty()
        && proof.finite.is_empty());
    require(format != Format::One || !has_theory, Error::NotCanonical("a theory in format 1"))?;
    require(
        format >= Format::Three || terms.int().is_none(),
        Error::NotCanonical("integers before format 3"),
    )?;
    for (number, finite) in (1..).zip(&proof.finite) {
        finite.check_scopes(terms, statement).map_err(within("finite set", number))?;
    }
    let laws = &laws(terms, statement)?;
    let mut derivation = Derivation {
        format,
        terms,
        statement,
        finite: &proof.finite,
        init,
        laws,
        of_states: Vec::new(),
        of_steps: Afterwards::default(),
        premises: Vec::new(),
    };
    axioms.iter().chain(&laws.states).chain(&laws.steps).try_for_each(|&formula| derivation.know(formula))?;
    let mut undefined = statement.symbols.len();
    let mut late = Vec::new();
    for (number, fact) in (0..).zip(&proof.facts) {
        late.extend(derivation.fact(number, fact, &mut undefined).map_err(within("fact", number + 1))?);
    }
    let mut invariants = Vec::new();
    for (number, invariant) in (1..).zip(statement.safety.iter().chain(&proof.invariants)) {
        let invariant = derivation.terms.admit_formula(invariant.term, &[], Tense::State);
        invariants.push(invariant.map_err(within("invariant", number))?);
    }
    derivation.invariance(&invariants)?;
    late.into_iter().try_for_each(|formula| derivation.know(formula))?;
    derivation.liveness(&proof.arguments)?;
    Ok((derivation.premises, derivation.of_states))
}

pub(crate) struct Derivation<'a> {
    pub format: Format,
    pub terms: &'a mut Terms,
    pub statement: &'a Statement,
    pub finite: &'a [FiniteSet],
    pub init: Term,
    laws: &'a Laws,
    /// What is known of every state; from the invariant rule on, of every reachable one.
    of_states: Vec<Term>,
    /// What is known of every pair of states, besides `of_states` for the first.
    of_steps: Afterwards,
    premises: Vec<Premise>,
}

/// A step of one transition, at some arguments.
pub(crate) struct Passage<'a> {
    frame: Frame<'a>,
    pub step: Term,
    /// What is known of its pair of states, besides `of_states` for the first.
    known: Vec<Term>,
}

impl<'a> Derivation<'a> {
    pub fn require(&mut self, label: Label, given: Term, goal: Term) -> Result<()> {
        self.terms.spend(8)?;
        require(self.premises.len() < limits::PREMISES, Error::Limit("the number of premises"))?;
        self.premises.push(Premise { label, given, goal });
        Ok(())
    }

    /// All that is known of the state, and `more`.
    pub fn in_state(&mut self, more: &[Term]) -> Result<Term> {
        self.terms.and([&self.of_states, more].concat())
    }

    /// All that is known of the step's two states, and `more`.
    pub fn in_step(&mut self, passage: &Passage, more: &[Term]) -> Result<Term> {
        self.in_state(&[&passage.known, more].concat())
    }

    /// Format 2 leaves out the frames, and each fact that reads no changing symbol in the next state.
    /// That is sound because a premise with fewer hypotheses is stronger. Nothing is lost: no premise
    /// reads what the frames constrain, and such a fact says only what holds of a state paired with itself.
    /// The ghosts' updates are known because the step is taken to be this transition's, at these arguments.
    pub fn passage(&mut self, number: u32, args: &[Term]) -> Result<Passage<'a>> {
        let transition = &self.statement.transitions[number as usize];
        let frame = Frame::new(self.format, self.terms, self.statement, transition)?;
        let affected = frame.affected(self.terms, &self.of_steps)?;
        let mut known: Vec<Term> = affected.into_iter().map(|(_, known)| known).collect();
        for &update in self.laws.updates.get(&number).into_iter().flatten() {
            let update = self.terms.substitute(update, args)?;
            known.push(frame.read(self.terms, update)?);
        }
        let step = match self.format {
            Format::One => step(self.terms, self.statement, transition, args)?,
            Format::Two | Format::Three => self.terms.admit_formula(transition.body, args, Tense::Step)?,
        };
        Ok(Passage { step: frame.read(self.terms, step)?, frame, known })
    }

    /// A formula about the step, as its premises have it.
    pub fn read(&mut self, passage: &Passage, formula: Term) -> Result<Term> {
        passage.frame.read(self.terms, formula)
    }

    /// That a one-state formula holds after the step. Where the step changes none of its symbols, it is kept
    /// plainly, so in format 2 there is nothing to show.
    pub fn kept(&mut self, passage: &Passage, formula: Term) -> Result<Option<Term>> {
        let after = self.terms.prime(formula)?;
        Ok(Some(self.read(passage, after)?).filter(|&after| after != formula || self.format == Format::One))
    }

    fn know(&mut self, formula: Term) -> Result<()> {
        let tense = self.terms.tense(formula);
        if tense < Tense::Step {
            self.of_states.push(formula);
        }
        if tense > Tense::Rigid {
            let of_step = if tense == Tense::State { self.terms.prime(formula)? } else { formula };
            self.of_steps.push(self.format, self.terms, self.statement, of_step)?;
        }
        Ok(())
    }

    /// A lemma is sound because its premise assumes only the axioms and the facts before it.
    /// Returns the formula of a fact that is not known yet.
    fn fact(&mut self, number: u32, fact: &Fact, undefined: &mut usize) -> Result<Option<Term>> {
        let is_late = facts::needs_finite_sets(self.terms, self.format, fact)?;
        let formula = facts::formula(self.terms, self.finite, fact, undefined)?;
        if let Fact::Lemma(_) = fact {
            let two_state = self.terms.tense(formula) == Tense::Step;
            let of_steps = if two_state { self.of_steps.formulas().to_vec() } else { Vec::new() };
            let given = self.in_state(&of_steps)?;
            self.require(Label::Lemma { fact: number }, given, formula)?;
        }
        if is_late { Ok(Some(formula)) } else { self.know(formula).map(|()| None) }
    }

    /// Sound by induction on the length of a path: ρ holds initially and each step preserves it.
    /// A step that does not affect an invariant leaves its value as it was. An `always` claim
    /// follows from ρ and the step.
    ///
    /// The finite sets join that induction, one after another. In the first state, each lies within a
    /// bound that is finite because the initially finite sets and the earlier ones are. After a step, its
    /// bound is finite because the earlier ones are, before and after, and because it was itself before.
    fn invariance(&mut self, invariants: &[Term]) -> Result<()> {
        let initially = self.in_state(&[&[self.init], &self.laws.start[..]].concat())?;
        let mut afterwards = Afterwards::default();
        for (invariant, &formula) in (0..).zip(invariants) {
            self.require(Label::Initiation { invariant }, initially, formula)?;
            let after = self.terms.prime(formula)?;
            afterwards.push(self.format, self.terms, self.statement, after)?;
        }
        let first = invariants.len() as u32;
        let mut sets = Vec::from_iter(&self.statement.initially_finite);
        let mut later = Vec::new();
        for (invariant, FiniteSet { set, start, .. }) in (first..).zip(self.finite) {
            let bounded = set.bounded(self.terms, *start, &[], &sets);
            let goal = bounded.map_err(within("finite set", invariant + 1 - first))?;
            self.require(Label::Initiation { invariant }, initially, goal)?;
            sets.push(set);
            later.push(Set { member: self.terms.prime(set.member)?, ..set.clone() });
        }
        self.of_states.extend(invariants);
        if self.format != Format::One {
            // An `And` even of one formula, so that no list of premises is right in both formats.
            self.of_states = vec![self.terms.add(Op::And, std::mem::take(&mut self.of_states))?];
        }
        for (transition, declared) in (0..).zip(&self.statement.transitions) {
            let args = self.terms.params(0, &sorts_of(&declared.params))?;
            let passage = self.passage(transition, &args)?;
            let given = self.in_step(&passage, &[passage.step])?;
            for (invariant, goal) in passage.frame.affected(self.terms, &afterwards)? {
                self.require(Label::Consecution { invariant, transition }, given, goal)?;
            }
            let mut sets = Vec::new();
            for ((invariant, finite), after) in (first..).zip(self.finite).zip(&later) {
                sets.push(&finite.set);
                if self.read(&passage, after.member)? != finite.set.member {
                    let bound = finite.steps[transition as usize];
                    let bounded = after.bounded(self.terms, bound, &args, &sets);
                    let goal = bounded.map_err(within("finite set", invariant + 1 - first))?;
                    let goal = self.read(&passage, goal)?;
                    self.require(Label::Consecution { invariant, transition }, given, goal)?;
                }
                sets.push(after);
            }
            for (claim, always) in (0..).zip(&self.statement.always) {
                let goal = self.read(&passage, always.term)?;
                self.require(Label::Always { claim, transition }, given, goal)?;
            }
        }
        Ok(())
    }
}
