//! Derives the premises of a proof. This module has the rules for lemmas and invariants.

use serde::{Deserialize, Serialize};

use crate::error::{Result, within};
use crate::facts;
use crate::proof::{Fact, Proof};
use crate::statement::{Statement, sorts_of};
use crate::system::{System, step};
use crate::term::{Tense, Term, Terms};

/// `given` implies `goal`, for all values of their `Param`s: the property's parameters, then the
/// transition's, then the fairness assumption's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Premise {
    pub label: Label,
    pub given: Term,
    pub goal: Term,
}

/// Which premise of which rule. Invariants count the statement's `safety` first; `assumption`
/// counts like the `helpful` formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Label {
    Lemma {
        fact: u32,
    },
    /// Premise 1: the invariant holds initially.
    Initiation {
        invariant: u32,
    },
    /// Premise 2: the transition preserves the invariant.
    Consecution {
        invariant: u32,
        transition: u32,
    },
    Always {
        claim: u32,
        transition: u32,
    },
    /// Premise 3: the pending formula holds when the wait begins.
    Trigger {
        argument: u32,
        pending: u32,
    },
    /// Premise 4: it holds until the wait ends.
    StaysPending {
        argument: u32,
        pending: u32,
        transition: u32,
    },
    /// Premise 5: the rank does not grow.
    Conserved {
        argument: u32,
        transition: u32,
    },
    /// Premise 6: some assumption is helpful.
    SomeHelpful {
        argument: u32,
    },
    /// Premise 7: a helpful assumption stays helpful until it is met.
    StaysHelpful {
        argument: u32,
        assumption: u32,
        transition: u32,
    },
    /// Premise 8: meeting a helpful assumption reduces the rank.
    Reduced {
        argument: u32,
        assumption: u32,
        transition: u32,
    },
    /// What holds before this link triggers it. The number after the last link is the goal.
    Link {
        argument: u32,
        link: u32,
    },
}

/// Checks the statement and the proof, and returns premises whose validity makes the statement
/// true. `terms` declares the sorts and symbols of the statement, then those of the proof.
pub fn derive(terms: &mut Terms, statement: &Statement, proof: &Proof) -> Result<Vec<Premise>> {
    let system = System::new(terms, statement)?;
    let mut derivation = Derivation {
        terms,
        statement,
        init: system.init,
        of_states: Vec::new(),
        of_steps: Vec::new(),
        invariants: Vec::new(),
        premises: Vec::new(),
    };
    system.axioms.into_iter().try_for_each(|axiom| derivation.know(axiom))?;
    let mut undefined = statement.symbols.len();
    for (number, fact) in (0..).zip(&proof.facts) {
        derivation.fact(number, fact, &mut undefined).map_err(within("fact", number + 1))?;
    }
    for (number, invariant) in (1..).zip(statement.safety.iter().chain(&proof.invariants)) {
        let invariant = derivation.terms.admit_formula(invariant.term, &[], Tense::State);
        derivation.invariants.push(invariant.map_err(within("invariant", number))?);
    }
    derivation.invariance()?;
    derivation.liveness(&proof.arguments)?;
    Ok(derivation.premises)
}

pub(crate) struct Derivation<'a> {
    pub terms: &'a mut Terms,
    pub statement: &'a Statement,
    pub init: Term,
    /// What is known of every state, reachable or not.
    of_states: Vec<Term>,
    /// What is known of every pair of states, besides `of_states` for the first.
    of_steps: Vec<Term>,
    /// ρ, once the facts are done; until then, empty.
    invariants: Vec<Term>,
    premises: Vec<Premise>,
}

impl Derivation<'_> {
    pub fn require(&mut self, label: Label, given: Term, goal: Term) -> Result<()> {
        self.terms.spend(8)?;
        self.premises.push(Premise { label, given, goal });
        Ok(())
    }

    /// All that is known of a reachable state, and `more`.
    pub fn in_state(&mut self, more: &[Term]) -> Result<Term> {
        self.terms.and([&self.of_states[..], &self.invariants, more].concat())
    }

    /// All that is known of a pair of states of which the first is reachable, and `more`.
    pub fn in_step(&mut self, more: &[Term]) -> Result<Term> {
        self.in_state(&[&self.of_steps[..], more].concat())
    }

    fn know(&mut self, formula: Term) -> Result<()> {
        match self.terms.tense(formula) {
            Tense::Rigid => self.of_states.push(formula),
            Tense::State => {
                self.of_states.push(formula);
                self.of_steps.push(self.terms.prime(formula)?);
            }
            Tense::Step => self.of_steps.push(formula),
        }
        Ok(())
    }

    /// A lemma is sound because its premise assumes only the axioms and the facts before it.
    fn fact(&mut self, number: u32, fact: &Fact, undefined: &mut usize) -> Result<()> {
        let formula = facts::formula(self.terms, fact, undefined)?;
        if let Fact::Lemma(_) = fact {
            let two_state = self.terms.tense(formula) == Tense::Step;
            let given = if two_state { self.in_step(&[])? } else { self.in_state(&[])? };
            self.require(Label::Lemma { fact: number }, given, formula)?;
        }
        self.know(formula)
    }

    /// Sound by induction on the length of a path: ρ holds initially and each step preserves it.
    /// An `always` claim follows from ρ and the step.
    fn invariance(&mut self) -> Result<()> {
        let invariants = self.invariants.clone();
        let initially = self.terms.and(self.of_states.iter().copied().chain([self.init]))?;
        let mut afterwards = Vec::new();
        for (invariant, &formula) in (0..).zip(&invariants) {
            self.require(Label::Initiation { invariant }, initially, formula)?;
            afterwards.push(self.terms.prime(formula)?);
        }
        for (transition, declared) in (0..).zip(&self.statement.transitions) {
            let args = self.terms.params(0, &sorts_of(&declared.params))?;
            let step = step(self.terms, self.statement, declared, &args)?;
            let given = self.in_step(&[step])?;
            for (invariant, &goal) in (0..).zip(&afterwards) {
                self.require(Label::Consecution { invariant, transition }, given, goal)?;
            }
            for (claim, always) in (0..).zip(&self.statement.always) {
                self.require(Label::Always { claim, transition }, given, always.term)?;
            }
        }
        Ok(())
    }
}
