//! What the engines that guess have in common. No choice here depends on the clock: it only ends the search.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `components` | Grows a lexicographic ranking. |
//! | `waiting` | What every search for an argument needs: its samples, its invariants and its facts. |
//! | `guessing` | The loop that hands guesses to the prover, and its answers back. |
//! | `finite_sets` | Finds the sets of infinite sorts that stay finite. |
//! | `inference` | Infers inductive invariants. |
//! | `vocabulary` | Atoms and orders drawn from the model, and their values. |
//! | `samples` | States and steps of small instances, and the search for more. |

pub mod components;
pub mod finite_sets;
pub mod guessing;
pub mod inference;
pub mod samples;
pub mod vocabulary;
pub mod waiting;
