//! What a run of the prover found.

use kernel::{Label, Matched, Proof, Terms};

use crate::base::trace::Trace;

#[derive(Clone, Debug)]
pub struct Report {
    /// Extends the model's terms, so the model's statement is valid in it.
    pub terms: Terms,
    /// The proof as far as search completed it, hints included. Labels refer to it.
    pub proof: Proof,
    /// The arguments of `proof` in which search filled more than hints.
    pub completed: Vec<u32>,
    pub premises: Vec<(Label, Status)>,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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

#[derive(Clone, Debug)]
pub enum Outcome {
    /// The certificate's bytes have been checked, as `matched` and, unless the certificate is
    /// solver-checked, by `replay`.
    Proved { bytes: Vec<u8>, matched: Box<Matched> },
    /// The axioms and inits admit no state or, if `has_initial_state`, no first step.
    Vacuous { has_initial_state: bool },
    /// A fair lasso on which the property fails: `whenever` holds in state `triggered`, and
    /// `eventually` never does from there on. Against a safety or `always` claim, a path without a
    /// loop, which breaks it in state `triggered`, the last, or by the step into it.
    False { property: String, triggered: usize, lasso: Trace },
    /// At least one premise is not valid.
    Failed(Vec<Failure>),
    /// No ranking was found for this argument. The report's proof has the best partial one, if
    /// there is any, and `step` is a step that it does not reduce.
    NoRanking { property: String, step: Option<Trace> },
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
    /// For a ranking's premise: which component grew or failed to shrink, for which elements,
    /// with its values before and after.
    pub explanation: Vec<String>,
}
