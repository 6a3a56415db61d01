//! What the instantiation loop reads off the integers of an assignment, and what it adds for them.
//!
//! | Module | Job |
//! | --- | --- |
//! | `neighbours` | The terms that arithmetic suggests for instances. |
//! | `sums` | The facts about sums that an assignment violates. |
//! | `numbers` | Its values, for evaluating patterns. |

mod neighbours;
mod numbers;
mod sums;

pub(super) use neighbours::Neighbours;
pub(super) use numbers::Numbers;
pub(super) use sums::{SumFacts, SumWork};
