//! Settles given premises.
//!
//! | Module | Job |
//! | --- | --- |
//! | `derive` | The premises of a partial proof. |
//! | `ledger`, `store` | What has been established in a run; the evidence for it. |
//! | `settling`, `race` | Attacks open premises in rounds; one round, in parallel. |
//! | `portfolio`, `attack`, `plans` | The strategies of each round; what each does; the varied attempts. |
//! | `slices`, `facts` | The hypotheses that a goal can depend on; the written facts among them. |
//! | `hinting`, `hints`, `least` | When hints are sought; finds them; guesses least-element facts. |
//! | `least_candidates`, `selections` | The least-element facts to try on one premise; those that it spells out. |
//! | `uniform` | The assumptions that get one premise for all transitions. |
//! | `ground_size` | How large a formula is on an instance. |
//! | `no_deadlock` | Proves freedom from deadlock. |
//! | `reuse` | Takes over the hints and facts of an earlier certificate. |

mod attack;
mod derive;
mod facts;
mod ground_size;
mod hinting;
pub mod hints;
mod least;
mod least_candidates;
mod ledger;
mod no_deadlock;
mod plans;
mod portfolio;
mod race;
pub mod reuse;
mod selections;
mod settling;
mod slices;
mod store;
mod uniform;

pub(crate) use derive::premises;
pub(crate) use least::needs_finite_sets;
pub(crate) use ledger::{Ledger, LedgerNews};
pub(crate) use no_deadlock::no_deadlock;
pub(crate) use settling::{Advice, Patience, Request, Settled, Settlement};
pub(crate) use uniform::choose_uniform;
