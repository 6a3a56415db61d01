//! Proves that every reachable state has a next step.
//!
//! | Module | Job |
//! | --- | --- |
//! | `alternatives` | The ways to take a transition. |
//! | `updates` | The next state of one of them, as terms over the current one. |

mod alternatives;
#[cfg(test)]
mod tests;
mod updates;

use kernel::{NoDeadlock, Proof, Result, Statement, Successor, Terms};

use super::Ledger;
use crate::base::control::{Deadline, MILLISECOND};
use crate::base::hypotheses;

/// For each premise.
const WORK: u64 = 25 * MILLISECOND;
/// Successors that may be tried alone, or turn out to be no step.
const MOST_SETBACKS: usize = 4;

/// `proof` is valid. `None` shows nothing.
pub(crate) fn no_deadlock(
    ledger: &mut Ledger,
    terms: &mut Terms,
    statement: &Statement,
    proof: &Proof,
    deadline: &Deadline,
) -> Result<Option<NoDeadlock>> {
    let mut attempt = |terms: &mut Terms, mut successors: Vec<Successor>| {
        for _ in 0..MOST_SETBACKS {
            let premises = kernel::derive_no_deadlock(terms, statement, proof, &successors)?;
            // That some guard holds comes last, and is the likeliest to fail.
            let refutations = premises
                .iter()
                .rev()
                .map_while(|&premise| ledger.refute_aside(terms, premise, WORK, deadline));
            let mut evidence: Vec<_> = refutations.collect();
            if evidence.len() == premises.len() {
                evidence.reverse();
                return Ok(Some(NoDeadlock { successors, premises, evidence }));
            }
            if evidence.is_empty() || successors.len() == 1 {
                break;
            }
            successors.remove(successors.len() - evidence.len());
        }
        Ok(None)
    };
    let (mut guarded, mut tried) = (Vec::new(), 0);
    for transition in 0..statement.transitions.len() as u32 {
        for alternative in alternatives::of(terms, statement, transition)? {
            let Some(successor) = updates::successor(terms, statement, transition, alternative) else {
                continue;
            };
            if !hypotheses(terms, successor.guard).is_empty() {
                guarded.push(successor);
            } else if tried < MOST_SETBACKS {
                tried += 1;
                if let Some(found) = attempt(terms, vec![successor])? {
                    return Ok(Some(found));
                }
            }
        }
    }
    attempt(terms, guarded)
}
