//! Every reachable state of one instance, and the claims on it: explicit-state model checking, as in TLC and SPIN.
//!
//! The formulas are compiled to circuits that take 64 states at once. Safety is checked during a breadth-first search.
//! Liveness is decided afterwards, on the strongly connected components of the graph's product with a tableau. Nothing
//! here is trusted: a trace is confirmed by the evaluator, and "holds" is said of one instance only.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `exploration`, `witness` | `rankcert explore`; a fair trace, or a run that stops. |
//! | `instance` | Explores one instance, and decides claims on it. |
//! | `sizes` | The instances that are worth exploring. |
//! | `runs` | From a path of the graph to a trace. |
//! | `liveness` | Whether a fair trace waits for ever. |
//! | `graph` | The breadth-first search. |
//! | `successors` | The next states of many states at once. |
//! | `system` | The formulas that all instances share. |
//! | `compile` | From formulas to circuits. |
//! | `formula` | Ground temporal formulas. |
//! | `rows`, `limits` | Sets of bit vectors; time and memory. |

mod compile;
mod exploration;
mod formula;
mod graph;
mod instance;
mod limits;
mod liveness;
mod rows;
mod runs;
mod sizes;
mod successors;
mod system;
mod witness;

pub(crate) use compile::Cell;
pub(crate) use exploration::free_sizes;
pub(crate) use formula::{Literal, Question, Recurrence};
pub(crate) use instance::{Instance, Request};
pub(crate) use limits::{Limited, Limits};
pub(crate) use liveness::{Component, Demand, Fate, Node, Product, Seen, visit_components};
pub(crate) use rows::{RowSet, Rows};
pub(crate) use sizes::growing_instances;
pub(crate) use system::System;
pub(crate) use witness::{Witness, WitnessSearch};

pub use exploration::{Exploration, Explored, explore};
pub use instance::InstanceVerdict;
pub use limits::Limit;
