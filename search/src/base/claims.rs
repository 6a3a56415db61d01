//! What is known of each claim.

use kernel::Statement;

use super::trace::Trace;

/// A position among the statement's `safety` formulas, `always` formulas or properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClaimId {
    Safety(u32),
    Always(u32),
    Liveness(u32),
}

impl ClaimId {
    pub fn all(statement: &Statement) -> impl Iterator<Item = ClaimId> + use<> {
        let each = |count: usize, id: fn(u32) -> ClaimId| (0..count as u32).map(id);
        each(statement.safety.len(), ClaimId::Safety)
            .chain(each(statement.always.len(), ClaimId::Always))
            .chain(each(statement.properties.len(), ClaimId::Liveness))
    }

    /// Its own, or else its kind and its number.
    pub fn name(self, statement: &Statement) -> String {
        let (formulas, kind, number) = match self {
            ClaimId::Safety(number) => (&statement.safety, "invariant", number),
            ClaimId::Always(number) => (&statement.always, "always", number),
            ClaimId::Liveness(number) => return statement.properties[number as usize].name.clone(),
        };
        formulas[number as usize].name.clone().unwrap_or(format!("{kind} {}", number + 1))
    }
}

#[derive(Clone, Debug)]
pub enum Standing {
    /// Its premises are valid, though there is a certificate only if all claims are proved.
    Proved,
    False(Counterexample),
    /// It has no proof as it stands, but has one if every sort is declared finite.
    WhenFinite(Lead),
    /// With a lead, if search has been at it and has given up.
    Open(Option<Lead>),
}

/// A shortest run whose last state or step breaks a claim, or a fair lasso that waits for ever.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub trace: Trace,
    /// The last state of such a run; the state from which such a lasso waits.
    pub triggered: usize,
}

impl Counterexample {
    pub(crate) fn of_run(trace: Trace) -> Counterexample {
        Counterexample { triggered: trace.moves.len(), trace }
    }
}

/// What seems to stand between a claim and its proof.
#[derive(Clone, Debug)]
pub struct Lead {
    pub missing: Missing,
    /// A state, or a step from it, that shows this.
    pub example: Option<Trace>,
    /// Formulas that, on small instances, hold from some point on if the wait never ends.
    pub tail: Vec<String>,
}

impl Lead {
    pub(crate) fn new(missing: Missing, example: Option<Trace>) -> Lead {
        Lead { missing, example, tail: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    /// No run that was tried reaches the example, and no invariant was found that rules it out.
    Invariant,
    /// A run waits in the example, and standing still there meets every assumption.
    Fairness,
    /// Some premises have no small counterexample, and no proof.
    Fact,
    /// The best partial ranking does not reduce the example.
    Ranking,
}
