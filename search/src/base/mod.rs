//! What every room stands on.
//!
//! | Module | Job |
//! | --- | --- |
//! | `control`, `parallel` | Options, progress and deadlines; tasks on several threads. |
//! | `report`, `trace` | What a run found; states and steps of small instances. |
//! | `transfer` | Copies terms between tables. |

pub mod control;
pub mod parallel;
pub mod report;
pub mod trace;
pub mod transfer;

use kernel::{Op, Term, Terms};

/// The conjuncts of a premise's `given`.
pub(crate) fn hypotheses(terms: &Terms, given: Term) -> Vec<Term> {
    let node = terms.node(given);
    if node.op == Op::And { node.args.clone() } else { vec![given] }
}
