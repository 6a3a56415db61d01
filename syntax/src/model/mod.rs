//! A model that has been lowered: its statement, and a proof that may still have gaps.
//!
//! `wording` has how its properties were written, and `citations` the facts that its proof lines name.

mod citations;
mod wording;

use std::collections::HashMap;

use kernel::{
    Constructor, Definition, Fact, Label, Link, Phase, Proof, Property, Sort, Statement, Symbol, Term, Terms,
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
    /// One for each liveness property, liveness lemma and phase, each after those that it rests on.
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
    /// By the name of a phase's sketch.
    pub(crate) phases: HashMap<String, PhaseOrigin>,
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

/// In the name of a phase, it stands between that of its property and its label. A phase without a label has a
/// digit in that place.
pub(crate) const PHASE_INFIX: &str = "_phase_";

/// Where a phase was written.
#[derive(Clone, Debug)]
pub(crate) struct PhaseOrigin {
    /// The name of the sketch that is the last part of its proof.
    pub block: String,
    /// Among the `phase` lines there. `None` if it stands for the `pending` lines.
    pub position: Option<usize>,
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
    /// Its `after` has the numbers of sketches, as `uses` does.
    pub phase: Phase,
}

impl Sketch {
    /// One that rests on no other.
    pub fn new(property: Property, plan: Plan) -> Sketch {
        Sketch { property, uses: Vec::new(), plan, phase: Phase::default() }
    }

    /// Whether it has no `rank`, `helpful`, `chain` or `phase` line.
    pub fn is_blank(&self) -> bool {
        !self.has_phases() && self.is_left_to_search()
    }

    /// Whether it has no `rank`, `helpful` or `chain` line of its own.
    pub fn is_left_to_search(&self) -> bool {
        matches!(self.plan, Plan::Ranked { helpful: None, rank: Rank::Hole, .. })
    }

    /// Whether it is a phase, or rests on one.
    pub fn has_phases(&self) -> bool {
        self.phase.lemma.is_some() || !self.phase.after.is_empty()
    }

    /// Whether it is the last part below some phases, and has no ranking. The empty one is then tried first.
    pub fn may_need_no_ranking(&self) -> bool {
        let is_last_part = self.phase.lemma.is_none() && !self.phase.after.is_empty();
        is_last_part && matches!(self.plan, Plan::Ranked { rank: Rank::Hole, .. })
    }
}

#[derive(Clone, Debug)]
pub enum Plan {
    Ranked {
        pending: Vec<Term>,
        /// `None` if the proof has no `helpful` line; otherwise as the kernel takes them.
        helpful: Option<Vec<Term>>,
        /// A hole if the proof has no `rank` line. In the block of a phase, that is [`Rank::empty`].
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
    /// The ranking that never falls: `pw` of nothing. It is no part of another.
    pub fn empty() -> Rank {
        Rank::Node(Constructor::Pw { parts: 0 }, Vec::new())
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Rank::Node(Constructor::Pw { parts: 0 }, _))
    }

    /// The constructors in prefix order, as the kernel takes them; `None` if there is a hole.
    pub fn flatten(&self) -> Option<Vec<Constructor>> {
        let Rank::Node(constructor, parts) = self else { return None };
        if self.is_empty() {
            return Some(Vec::new());
        }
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
        if flat.is_empty() { Rank::empty() } else { Rank::take(&mut flat.iter()) }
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
