//! What every search for an argument needs, whether it is by one ranking or in phases.
//!
//! | Module | Job |
//! | --- | --- |
//! | `offer`, `least_facts` | Offers the prover least-element facts for a finished argument; those worth trying. |
//! | `support` | The invariants and `pending` formulas that an argument has needed. |
//! | `context` | The samples, the vocabulary and inference, as they are lent to those above. |

pub mod context;
pub mod least_facts;
pub mod offer;
pub mod support;
