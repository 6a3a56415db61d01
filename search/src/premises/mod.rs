//! Settles given premises.
//!
//! | Module | Job |
//! | --- | --- |
//! | `ledger`, `store` | What has been established in a run; the evidence for it. |
//! | `settling`, `race` | Attacks open premises in rounds; one round, in parallel. |
//! | `portfolio` | The strategies for one premise. |
//! | `slices` | The hypotheses that a goal can depend on. |
//! | `hints`, `least` | Finds hints; guesses least-element facts. |
//! | `no_deadlock` | Proves freedom from deadlock. |
//! | `reuse` | Takes over the hints and facts of an earlier certificate. |

pub mod hints;
mod least;
mod ledger;
mod no_deadlock;
mod portfolio;
mod race;
pub mod reuse;
mod settling;
mod slices;
mod store;

pub(crate) use least::needs_finite_sets;
pub(crate) use ledger::{Ledger, LedgerNews};
pub(crate) use no_deadlock::no_deadlock;
pub(crate) use settling::{Patience, Request, Settled, Settlement, premises};
