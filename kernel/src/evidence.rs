//! The data that `replay` checks. The kernel only carries it.

use serde::{Deserialize, Serialize};

use crate::term::Op;

/// Derives the empty clause from a premise's `given` (clause 0) and negated `goal` (clause 1).
///
/// A refutation numbers its own terms, so it does not depend on the certificate's table. It keeps
/// a list, and a `u32` below is a position in that list unless stated otherwise. Whenever a
/// clause is derived, each of its formulas, without a leading negation, joins the list if new.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Refutation {
    pub steps: Vec<Step>,
}

/// Every step but `Build` derives the next clause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Step {
    /// Lists the term `op(args)`, if new.
    Build { op: Op, args: Vec<u32> },
    /// One of the clauses that define a connective, an if-then-else, an equation of integers or a quotient.
    Define { term: u32, case: u32 },
    /// ¬∀x. φ(x) ∨ φ(args).
    Instance { universal: u32, args: Vec<u32> },
    /// ∀x. φ(x) ∨ ¬φ(c), where c are the fresh `Param`s numbered from `first`.
    Skolem { universal: u32, first: u32 },
    /// If each term of the path equals the next, then the first equals the last.
    Chain { path: Vec<u32> },
    /// Two applications of one symbol agree if their arguments do.
    Congruence { left: u32, right: u32 },
    /// A term of an enum sort equals one of its values.
    Exhaust { term: u32 },
    /// Two enum values differ.
    Distinct { left: u32, right: u32 },
    /// A clause that follows by unit propagation. A literal is twice a position, plus 1 if
    /// negated; `reasons` are numbers of earlier clauses.
    Resolve { clause: Vec<u32>, reasons: Vec<u32> },
    /// Comparisons of integers that cannot all be as assumed, each with its multiplier. An inequality with a negative one
    /// is assumed to be false, and all else to be true.
    Linear { atoms: Vec<(u32, i64)> },
    /// A combination of sums whose terms are negative only at some points is at least what those points contribute.
    Sums { sums: Vec<(u32, i64)>, points: Vec<Vec<u32>> },
    /// The number of integers from `low` up to `high`.
    Interval { low: u32, high: u32 },
    /// One sum is at most another if the body of the universal `relation` pairs its terms off with larger ones.
    Injection { from: u32, to: u32, relation: u32 },
}

/// A finite model with an initial state and a first step. Elements are numbers from 0; `false`
/// is 0 and `true` is 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FirstStep {
    /// The size of each sort of the statement.
    pub sizes: Vec<u32>,
    /// A table for each symbol of the statement; the last argument varies fastest.
    pub now: Vec<Vec<u32>>,
    /// The same after the step; empty for an immutable symbol.
    pub next: Vec<Vec<u32>>,
    pub transition: u32,
    pub args: Vec<u32>,
}
