//! A model that has been lowered: its statement, and a proof that may still have gaps.
//!
//! `wording` has how its properties were written, and `citations` the facts that its proof lines name.

mod citations;
mod wording;

use std::collections::HashMap;

use kernel::{
    Constructor, Definition, Fact, Label, Link, Proof, Property, Sort, Statement, Symbol, Term, Terms,
};

use crate::source::{Diagnostic, Origin, Skipped, Slip, Span};
pub(crate) use citations::Citing;
pub use wording::{Form, Line, Wording};

#[derive(Clone, Debug)]
pub struct Model {
    /// Declares the statement's sorts and symbols, then the proof's. It has no limit on work.
    pub terms: Terms,
    pub statement: Statement,
    /// The proof, with no `arguments` yet: they are made from `sketches`.
    pub proof: Proof,
    /// One for each liveness property and liveness lemma, each after those it uses.
    pub sketches: Vec<Sketch>,
    /// The definitions of the file and of its proofs. They are already inlined everywhere.
    pub definitions: Vec<Definition>,
    /// The `trace` blocks, which are no part of the statement. One that cannot be read is in `refusals`.
    pub trace_queries: Vec<TraceQuery>,
    /// A one-state formula that was read beside the file, for a run to reach.
    pub goal: Option<Term>,
    /// What the author should know about a file that was read, such as parts that are not checked.
    pub notes: Vec<Diagnostic>,
    /// Those of the notes for which no proof is to be made: the text would be taken for something else.
    /// The model is read all the same, so that a stored one can be compared with its certificate.
    pub refusals: Vec<Diagnostic>,
    /// They are not in `notes`.
    pub slips: Vec<Slip>,
    /// The first of each kind.
    pub skipped: Vec<Skipped>,
    pub origins: Origins,
}

/// Where the parts of a model were written. Each list is numbered like the parts themselves.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// The statement's `safety`, then the proof's invariants.
    pub invariants: Vec<Origin>,
    pub always: Vec<Origin>,
    pub facts: Vec<Origin>,
    /// The proof's sorts.
    pub sorts: Vec<Origin>,
    pub definitions: Vec<Origin>,
    /// For each sketch, its `pending` lines.
    pub pending: Vec<Vec<Origin>>,
    pub transitions: Vec<Origin>,
    /// The statement's liveness properties.
    pub properties: Vec<Origin>,
    /// For each of those, its lines.
    pub wordings: Vec<Wording>,
    /// The `<` of each ordered sort.
    pub orders: HashMap<Sort, Symbol>,
    /// The proof's finite sets and ghosts.
    pub finite_sets: Vec<Origin>,
    pub ghosts: HashMap<Symbol, Origin>,
    /// When a step is enabled, by the `enabled(…)` or the name in a fairness line.
    pub(crate) conditions: HashMap<Span, Condition>,
    /// For a lemma that stands for a proof with `fix`, the name of the property.
    pub(crate) fixed: HashMap<String, String>,
    /// By a proof block and a name that it declares: those of the block's parameters that the name takes
    /// as its first arguments, and that are not written there.
    pub(crate) supplied: HashMap<(String, String), Vec<u32>>,
    /// Whether an `invariant` line is a claim.
    pub(crate) claims_invariants: bool,
    pub(crate) sketch_numbers: HashMap<String, usize>,
    /// The numbers of the facts that each line names after `by`.
    pub(crate) citations: HashMap<Citing, Vec<u32>>,
    /// The numbers of the facts, by their `main_term`.
    fact_numbers: HashMap<Term, Vec<usize>>,
}

/// A formula, with a name for each `Param` of its scope.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub names: Vec<String>,
    pub formula: Term,
}

impl Origins {
    pub(crate) fn add_fact(&mut self, fact: &Fact, origin: Origin) {
        self.fact_numbers.entry(main_term(fact)).or_default().push(self.facts.len());
        self.facts.push(origin);
    }
}

fn main_term(fact: &Fact) -> Term {
    match fact {
        Fact::Lemma(lemma) => lemma.term,
        Fact::Least { member: term, .. }
        | Fact::Pigeonhole { image: term, .. }
        | Fact::Witness { such_that: term, .. }
        | Fact::Define { body: term, .. } => *term,
    }
}

/// A `sat trace` or `unsat trace` block. It asks for a sequence of states, each of which satisfies
/// the axioms and the derived relations' formulas. The inits hold only where `states` says so.
#[derive(Clone, Debug)]
pub struct TraceQuery {
    /// Whether the author says that there is such a sequence.
    pub sat: bool,
    pub origin: Origin,
    /// A closed one-state formula for each state.
    pub states: Vec<Term>,
    /// A closed two-state formula, with its frames, between each state and the next.
    pub steps: Vec<Term>,
}

impl Model {
    /// Whether the author has written an `invariant` line, as a claim or for the proof.
    pub fn has_invariants(&self) -> bool {
        self.origins.claims_invariants || !self.proof.invariants.is_empty()
    }

    /// Where the formula that a premise is about was written. `proof` completes this model's.
    pub fn origin(&self, proof: &Proof, label: Label) -> Option<&Origin> {
        match label {
            Label::Lemma { fact } => self.fact_origin(proof.facts.get(fact as usize)?),
            Label::Initiation { invariant } | Label::Consecution { invariant, .. } => {
                match (invariant as usize).checked_sub(self.statement.safety.len() + proof.invariants.len()) {
                    Some(set) => self.origins.finite_sets.get(set),
                    None => self.origins.invariants.get(invariant as usize),
                }
            }
            Label::Always { claim, .. } => self.origins.always.get(claim as usize),
            Label::Trigger { argument, pending } | Label::StaysPending { argument, pending, .. } => self
                .origins
                .pending
                .get(self.sketch_of(&proof.arguments.get(argument as usize)?.property)?)?
                .get(pending as usize),
            _ => None,
        }
    }

    /// Search may put its own lemmas between the written ones, so they are found by name.
    pub(crate) fn sketch_of(&self, property: &Property) -> Option<usize> {
        self.origins.sketch_numbers.get(&property.name).copied()
    }

    /// Search may put its own facts between the written ones, so they are found by value.
    pub(crate) fn fact_origin(&self, fact: &Fact) -> Option<&Origin> {
        let mut alike = self.origins.fact_numbers.get(&main_term(fact))?.iter();
        self.origins.facts.get(*alike.find(|&&number| self.proof.facts.get(number) == Some(fact))?)
    }
}

/// A [`kernel::Argument`] as written.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub property: Property,
    pub uses: Vec<u32>,
    pub plan: Plan,
}

#[derive(Clone, Debug)]
pub enum Plan {
    Ranked {
        pending: Vec<Term>,
        /// `None` if the proof has no `helpful` line; otherwise as the kernel takes them.
        helpful: Option<Vec<Term>>,
        /// A hole if the proof has no `rank` line.
        rank: Rank,
    },
    Chain(Vec<Link>),
}

/// A constructor tree, perhaps with holes for search to fill.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rank {
    Hole,
    Node(Constructor, Vec<Rank>),
}

impl Rank {
    /// The constructors in prefix order, as the kernel takes them; `None` if there is a hole.
    pub fn flatten(&self) -> Option<Vec<Constructor>> {
        let Rank::Node(constructor, parts) = self else { return None };
        let mut flat = vec![constructor.clone()];
        for part in parts {
            flat.extend(part.flatten()?);
        }
        Some(flat)
    }

    /// This rank where the formula holds, and a lower one than any of those elsewhere.
    pub fn within(self, terms: &mut Terms, inside: Term) -> kernel::Result<Rank> {
        let outside = Rank::Node(Constructor::Bin { formula: terms.or([])? }, Vec::new());
        Ok(Rank::Node(
            Constructor::Lin { guards: vec![terms.not(inside)?, terms.and([])?] },
            vec![outside, self],
        ))
    }

    /// The tree of a ranking that the kernel has accepted. A missing part becomes a hole.
    pub fn from_flat(flat: &[Constructor]) -> Rank {
        Rank::take(&mut flat.iter())
    }

    fn take(rest: &mut std::slice::Iter<Constructor>) -> Rank {
        let Some(constructor) = rest.next() else { return Rank::Hole };
        let parts = match constructor {
            Constructor::Bin { .. } | Constructor::Pos { .. } => 0,
            Constructor::Pw { parts } | Constructor::Lex { parts } => *parts as usize,
            Constructor::Lin { guards } => guards.len(),
            _ => 1,
        };
        Rank::Node(constructor.clone(), (0..parts).map(|_| Rank::take(rest)).collect())
    }
}
