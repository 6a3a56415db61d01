//! What a run found.

use std::time::Duration;

use kernel::{Label, Matched, Premise, Proof, Sort, Symbol, Terms};
use syntax::Model;

use super::claims::{ClaimId, Counterexample, Lead, Standing};
use super::doubts::{DeadTransition, Doubt, Possibility};
use super::trace::Trace;

#[derive(Clone, Debug)]
pub struct Report {
    pub outcome: Outcome,
    /// Each claim of the statement, in order.
    pub claims: Vec<(ClaimId, Standing)>,
    /// Extends the model's terms, so the model's statement is valid in it.
    pub terms: Terms,
    /// The proof that the outcome is about, hints included. Labels refer to it.
    pub proof: Proof,
    /// The arguments of `proof` in which search filled more than hints.
    pub completed: Vec<u32>,
    pub premises: Vec<(Label, Status)>,
    /// Those of them that are `Open`, with what was tried on each.
    pub open: Vec<(Premise, Trial)>,
    /// For the outcome, if that is undecided.
    pub lead: Option<Lead>,
    /// Claims that are not decided, each with the sizes of the largest instance on which all its traces were tried.
    pub holds_at: Vec<(ClaimId, Vec<(Sort, u32)>)>,
    /// If the proof is a table of the model's states, how many those are.
    pub tabulated_states: Option<usize>,
    pub doubts: Vec<Doubt>,
    /// False claims that fairness might repair, each with a transition that its lasso puts off for ever.
    pub starved: Vec<(ClaimId, u32)>,
    pub dead_transitions: Vec<DeadTransition>,
    /// For each of the model's trace queries.
    pub queries: Vec<Possibility>,
}

impl Report {
    /// One in which nothing is known but the outcome.
    pub fn bare(model: &Model, outcome: Outcome) -> Report {
        Report {
            outcome,
            claims: ClaimId::all(&model.statement).map(|id| (id, Standing::Open(None))).collect(),
            terms: model.terms.clone(),
            proof: model.proof.clone(),
            completed: Vec::new(),
            premises: Vec::new(),
            open: Vec::new(),
            lead: None,
            holds_at: Vec::new(),
            tabulated_states: None,
            doubts: Vec::new(),
            starved: Vec::new(),
            dead_transitions: Vec::new(),
            queries: vec![Possibility::Unsettled; model.trace_queries.len()],
        }
    }

    /// The false claims, in order.
    pub fn counterexamples(&self) -> impl Iterator<Item = (ClaimId, &Counterexample)> {
        self.claims.iter().filter_map(|(id, standing)| match standing {
            Standing::False(counterexample) => Some((*id, counterexample)),
            Standing::Proved | Standing::WhenFinite(_) | Standing::Open(_) => None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Proved,
    /// Proved by the evidence of the previous certificate.
    Reused,
    /// Z3 found it valid, but there is no evidence.
    SolverChecked,
    Failed,
    /// Not decided, or not tried.
    Open,
}

/// What has been tried on a premise.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    /// Each is one strategy with one budget.
    pub attempts: u32,
    /// That of all attempts together. It is only reported, and steers nothing.
    pub time: Duration,
    /// The instances that have no counterexample, by the size of each sort that matters.
    pub excluded: Vec<Vec<(Sort, u32)>>,
}

impl Trial {
    pub(crate) fn add(&mut self, other: Trial) {
        self.attempts += other.attempts;
        self.time += other.time;
        self.excluded.extend(other.excluded);
        self.excluded.sort_unstable();
        self.excluded.dedup();
    }
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// The certificate's bytes have been checked, as `matched` and, unless the certificate is
    /// solver-checked, by `replay`.
    Proved { bytes: Vec<u8>, matched: Box<Matched> },
    /// The axioms and inits admit no state or, if `has_initial_state`, no first step.
    Vacuous { has_initial_state: bool },
    /// Some claim has a counterexample.
    False,
    /// At least one premise is not valid.
    Failed(Vec<Failure>),
    /// No ranking was found for this argument. The report's proof has the best partial one, if there is any.
    NoRanking { property: String },
    /// Z3 found the `SolverChecked` premises valid, but no evidence was found for them.
    NoEvidence,
    /// The `Open` premises were not decided.
    Undecided { timed_out: bool },
    /// The kernel refuses the proof, or the certificate would be over a limit.
    Refused(String),
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub label: Label,
    /// As small as could be found.
    pub counterexample: Trace,
    /// The symbols that the goal, the guards and the updates that matter are about, in increasing order.
    pub relevant: Vec<Symbol>,
    /// For a ranking's premise: which component grew or failed to shrink, for which elements,
    /// with its values before and after.
    pub explanation: Vec<String>,
}
