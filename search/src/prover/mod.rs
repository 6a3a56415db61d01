//! Proves that some formulas imply another, and writes the evidence.
//!
//! A SAT solver with congruence closure and a simplex decides the ground clauses. Instances come from Z3's proof,
//! or from a loop that looks for those that the solver's assignment violates.
//!
//! | Module | Job |
//! | --- | --- |
//! | `attempt` | One try at an implication, on an excerpt of the terms. |
//! | `derivation`, `shrink` | The clauses derived so far; fewer of them. |
//! | `transcript`, `evidence` | Clauses as steps; a refutation that fits many premises. |
//! | `ground`, `equality` | Ground formulas as clauses; congruence closure. |
//! | `arithmetic`, `integers` | The simplex as a theory; the terms and the facts about sums that integers call for. |
//! | `log`, `justify` | What the SAT solver learnt; the reasons for it. |
//! | `relevance`, `tuples` | The terms that matter; where each relation holds. |
//! | `pattern`, `truth`, `matcher` | Universal formulas, compiled; their values over those terms. |
//! | `instantiate`, `scan`, `violation` | The loop; one round's search for instances; what that finds. |
//! | `orders` | Strict total orders, whose axioms are instantiated only along cycles. |
//! | `model` | The structure that is left when the loop runs out of instances. |
//! | `tactic`, `budget` | What steers the loop; what ends it. |
//! | `cases` | A prover of its own, for premises over enums or with many labels. |
//! | `smt` | Asks Z3. |

mod arithmetic;
mod attempt;
mod budget;
pub(crate) mod cases;
mod derivation;
mod equality;
mod evidence;
mod ground;
mod instantiate;
mod integers;
mod justify;
mod log;
mod matcher;
mod model;
mod orders;
mod pattern;
mod relevance;
mod scan;
mod shrink;
mod smt;
mod tactic;
mod transcript;
mod truth;
mod tuples;
mod violation;

pub(crate) use attempt::{Guide, Implication, ProverAnswer};
pub(crate) use evidence::Evidence;
pub(crate) use model::PartialState;
pub use smt::{z3_program, z3_version};
pub(crate) use tactic::Tactic;
