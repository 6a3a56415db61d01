//! What every room stands on.
//!
//! | Module | Job |
//! | --- | --- |
//! | `control`, `activity` | Options and deadlines; what another thread may see of a run. |
//! | `work`, `cores`, `parallel` | Counts work; shares the cores among threads; tasks on several threads. |
//! | `options`, `cap`, `log`, `ambient` | The table of heuristics and numbers; limits that say when they are reached; what was tried; how a thread knows these. |
//! | `report`, `claims`, `doubts`, `trace` | What a run found: in all; of each claim; against the theorem; states and steps of small instances. |
//! | `formulas`, `guard`, `labels` | What a formula is made of; what a step asks of its first state; what a premise is about. |
//! | `sorts`, `structures` | The class of a sort, and the symbols whose meaning is fixed; what `ring` and the like declare. |
//! | `rewrite`, `linear` | Makes a term from another; an integer term as a sum of multiples. |
//! | `transfer`, `excerpt` | Copies terms between tables; into a small table of their own. |

pub mod activity;
pub mod ambient;
pub mod cap;
pub mod claims;
pub mod control;
pub mod cores;
pub mod doubts;
pub mod excerpt;
mod formulas;
mod guard;
mod labels;
pub mod linear;
pub mod log;
pub mod options;
pub mod parallel;
pub mod report;
pub mod rewrite;
pub mod sorts;
pub mod structures;
pub mod trace;
pub mod transfer;
pub mod work;

pub(crate) use ambient::tuning;
pub use formulas::{
    as_step, at_rest, awaited, has_many_labels, hypotheses, is_founded_order, is_instance, is_temporal,
    symbols_in, tested,
};
pub use guard::guard;
pub use labels::{argument_of, transition_of};
pub use sorts::{
    enum_values, has_free_size, has_numbers, is_countable, is_enum, is_finite_state, is_unbounded,
};
