//! What every search for an argument needs, whether it is by one ranking or in phases.
//!
//! | Module | Job |
//! | --- | --- |
//! | `sufficient_facts`, `least_facts` | Adds the least-element facts that a finished argument needs; those worth trying. |
//! | `support` | The invariants and `pending` formulas that an argument has needed. |
//! | `context` | The samples, the vocabulary and inference, as they are lent to those above. |

pub mod context;
pub mod least_facts;
pub mod sufficient_facts;
pub mod support;
