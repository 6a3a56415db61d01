//! Completes an argument: its ranking, its `helpful` formulas, and the invariants they need.
//!
//! Every guess is tried on samples, then on small instances, and only the finished argument goes
//! to the prover. Each counterexample is either ruled out by an invariant or kept as a sample.
//!
//! A module imports only from the rows below its own. From `inference` down, no liveness property
//! is needed. No choice depends on the clock: it only ends the search.
//!
//! | Module | Job |
//! | --- | --- |
//! | `driver`, `recall` | Finds an argument, with the parts below; takes over an earlier run's. |
//! | `strengthen` | Makes the invariants inductive, before any argument. |
//! | `finite_sets` | Finds the sets of infinite sorts that stay finite. |
//! | `arguments` | The place of an argument in its proof. |
//! | `rankings`, `helpful` | Grows a ranking; finds `helpful` formulas for one. |
//! | `least_facts` | The least-element facts that an argument may need. |
//! | `invariants` | The invariants and `pending` formulas that a ranking has needed. |
//! | `context` | The three parts below, as they are lent to those above. |
//! | `inference` | Infers inductive invariants. |
//! | `vocabulary` | Atoms and orders drawn from the model, and their values. |
//! | `samples` | States and steps of small instances, and the search for more. |

mod arguments;
mod context;
mod driver;
mod finite_sets;
mod helpful;
mod inference;
mod invariants;
mod least_facts;
mod rankings;
mod recall;
mod samples;
mod strengthen;
mod vocabulary;

pub(crate) use arguments::{OpenSketch, position};
pub(crate) use driver::{Synthesis, complete};
pub(crate) use finite_sets::FiniteSets;
pub(crate) use recall::{recall, recall_invariants};
pub(crate) use strengthen::{Strengthener, Strengthening, is_about_invariants};
