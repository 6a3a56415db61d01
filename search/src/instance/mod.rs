//! Small finite instances: the value of a term in one, the search for one, and random runs of one.
//!
//! Each sort of an instance has a domain, and one interpreter gives terms their values over these: as elements, as
//! 64 elements at once, or as gates of a circuit. The gates go to a SAT solver, as in a MACE-style model finder
//! (Claessen and Sörensson, 2003), or are evaluated on hundreds of states at once. `docs/contributing/instances.md`
//! says how to add a sort.
//!
//! A module imports only from the rows below its own, and from its own row.
//!
//! | Module | Job |
//! | --- | --- |
//! | `measure` | Whether a step conserves a ranking, and whether it reduces it. |
//! | `simulator` | Random runs, by a solver or by circuits. |
//! | `open_cells` | What a formula allows the cells of a next state, as they get their values in turn. |
//! | `encoding`, `wiring` | States as rows of bits; a circuit's values on many rows at once. |
//! | `dynamics` | Unrolls a transition system. |
//! | `smallest`, `needed` | Finds a model with few elements; the hypotheses that a small instance needs. |
//! | `sizes` | The sizes that are worth trying. |
//! | `symmetry` | Rules out renumberings of a model. |
//! | `finder`, `circuit` | Models of formulas at fixed sizes; Boolean gates, and their clauses. |
//! | `evaluate`, `lanes` | The value of a term in a structure; those of many formulas at many tuples. |
//! | `interpreter`, `code` | The walk that gives a term its value; terms, with what their values depend on. |
//! | `domain`, `window` | The elements of each sort; finitely many numbers that stand for all. |
//! | `structure` | Finite structures, and tuples of their elements. |
//! | `random` | A seeded generator. |

mod circuit;
mod code;
mod domain;
mod dynamics;
mod encoding;
mod evaluate;
mod finder;
#[cfg(test)]
pub mod fixtures;
mod interpreter;
mod lanes;
#[cfg(test)]
mod language_tests;
pub mod measure;
mod needed;
mod open_cells;
#[cfg(test)]
mod protocol_tests;
mod random;
mod simulator;
mod sizes;
mod smallest;
mod structure;
mod symmetry;
mod window;
mod wiring;

pub(crate) use circuit::{Answer, Bit, Circuit};
pub(crate) use domain::{Domains, uniform_sizes};
pub(crate) use dynamics::{Dynamics, Junction, sorts_of};
pub(crate) use encoding::{Encoding, StateSolver};
pub(crate) use evaluate::Evaluator;
pub(crate) use finder::{Finder, Value};
pub(crate) use lanes::{Lanes, all_lanes, ones};
pub(crate) use needed::needed_hypotheses;
pub(crate) use open_cells::{OpenCells, Part};
pub(crate) use random::Random;
pub(crate) use simulator::{Batch, BitSimulator, RecordedRun, RunSetup, SatSimulator, StepPolicy, Watch};
pub(crate) use sizes::{InstanceRange, SampledSizes, Sizing};
pub(crate) use smallest::{Effort, ModelSearch, model_at, smallest_model};
pub(crate) use structure::{Params, Structure, World, cell, count, tuples};
pub(crate) use symmetry::{axiomatic_finder, break_symmetry};
pub(crate) use window::Window;
pub(crate) use wiring::{Mask, Places, WIRES, Wiring, Word};
