//! Why evidence is refused.

use kernel::Label;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the certificate is solver-checked: it carries no evidence")]
    NoEvidence,
    #[error("there are {premises} premises but {refutations} refutations")]
    Count { premises: usize, refutations: usize },
    /// Premises and steps count from 1.
    #[error("in the evidence for premise {premise} ({label:?}), step {step}: {fault}")]
    Evidence { premise: usize, label: Label, step: usize, fault: Fault },
    #[error("in the finite model of a first step: {0}")]
    FirstStep(Fault),
    /// Properties count from 1.
    #[error("in the fair trace for property {0}: {1}")]
    FairTrace(usize, Fault),
    /// Runs count from 1. A fault in the run itself has the step 0.
    #[error("in symbolic run {run}, step {step}: {fault}")]
    SymbolicRun { run: usize, step: usize, fault: Fault },
    #[error("in the evidence for premise {premise} against deadlock, step {step}: {fault}")]
    NoDeadlock { premise: usize, step: usize, fault: Fault },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Term(#[from] kernel::Error),
    #[error("term {0} has not been listed")]
    UnlistedTerm(u32),
    #[error("clause {0} has not been derived")]
    UnderivedClause(u32),
    #[error("the rule needs {0}")]
    Needs(&'static str),
    #[error("Skolem constant {0} is not fresh")]
    NotFresh(u32),
    #[error("clause {0} is neither unit nor conflicting")]
    NotUnit(u32),
    #[error("propagation does not end in a conflict at its last reason")]
    NoConflict,
    #[error("the weighted comparisons do not add up to a false one between numbers")]
    NoContradiction,
    #[error("the last step does not derive the empty clause")]
    Unfinished,
    #[error("{0} does not fit the signature")]
    Shape(&'static str),
    #[error("it does not satisfy {0}")]
    Unsatisfied(&'static str),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

pub(crate) fn require(holds: bool, fault: Fault) -> Result<()> {
    if holds { Ok(()) } else { Err(fault) }
}
