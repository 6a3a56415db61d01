//! Proves a premise by splitting into cases: one whose sorts are all enums, or one about a few named processes.
//!
//! It is DPLL with a fixed order and clause learning, on the formulas as they are. A formula is looked at only where the
//! present case reaches it, so a step costs the depth of a decision diagram and not its size. With the two states' cells
//! interleaved in the order, a learnt clause speaks of one node in each diagram. It ends every later case that comes to
//! those nodes, so the evidence has about the size of the diagrams' product, as for BDDs (Sinz and Biere, CSR 2006).
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `constants` | The entry for the second kind, and its constants. |
//! | `split`, `write` | Splits, and learns; the steps of the evidence. |
//! | `enforce` | Passes a formula's value down to its parts. |
//! | `evaluate` | Works out a term's value from its parts. |
//! | `state` | Derives a literal; makes the clause of a reason. |
//! | `trail`, `atoms`, `plan` | What holds in the present case; variables and instances; what the caller chooses. |

mod atoms;
mod constants;
mod enforce;
mod evaluate;
mod plan;
mod split;
mod state;
mod trail;
mod write;

pub(crate) use atoms::{Instances, elements};
pub(crate) use plan::{Method, Plan};

use kernel::evidence::Refutation;
use kernel::{Term, Terms};

use super::derivation::ClauseId;
use split::Splitting;
use state::{Progress, State, Stop};
use trail::Reason;

/// `None` shows nothing. `instances` must be of this table of terms.
pub(crate) fn refute(
    terms: &mut Terms,
    instances: &mut Instances,
    given: Term,
    goal: Term,
    plan: &Plan,
) -> Option<Refutation> {
    let unused_param = terms.params_below(given).max(terms.params_below(goal));
    let mut state = State::new(terms, plan, instances, unused_param);
    let empty = search(&mut state, &[given], goal).ok()?;
    let (_, steps) = write::steps(state, empty, write::Hypotheses::All).ok()?;
    Some(Refutation { steps })
}

fn search(state: &mut State, hypotheses: &[Term], goal: Term) -> Progress<ClauseId> {
    for &hypothesis in hypotheses {
        state.clause_of(Reason::Assume(hypothesis, true))?;
    }
    state.clause_of(Reason::Assume(goal, false))?;
    if let Method::AtConstants = state.plan.method {
        state.deferred = Some((hypotheses.to_vec(), goal));
        let mut splitting = Splitting::new(state);
        let conflict = splitting.split_next()?;
        return splitting.conclude(conflict);
    }
    let propagated = state.assume_all(hypotheses, goal);
    let alternatives = match state.plan.method {
        Method::Exhaustive { alternatives, .. } => {
            let assumed = state.literal(alternatives, true);
            (state.trail.value(assumed) == Some(true)).then_some(alternatives)
        }
        Method::Matching { .. } | Method::AtConstants => None,
    };
    let mut splitting = Splitting::new(state);
    let conflict = match (propagated, alternatives) {
        (Err(Stop::Conflict(conflict)), _) => conflict,
        (Err(Stop::GaveUp), _) => return Err(Stop::GaveUp),
        (Ok(()), Some(alternatives)) => splitting.split_alternatives(alternatives)?,
        (Ok(()), None) => splitting.split_next()?,
    };
    splitting.conclude(conflict)
}
