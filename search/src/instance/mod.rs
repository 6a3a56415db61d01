//! Small finite instances: evaluating terms on them, and finding them with a SAT solver.
//!
//! | Module | Job |
//! | --- | --- |
//! | `structure` | Finite structures, and tuples of their elements. |
//! | `naturals` | Windows on natural sorts. |
//! | `code` | Terms, annotated with what their values depend on. |
//! | `interpreter` | The walk that gives a term its value. |
//! | `evaluate` | The value of a term in a structure. |
//! | `lanes` | The values of many formulas at many tuples. |
//! | `circuit` | Boolean gates, and their clauses. |
//! | `finder` | Grounds formulas at fixed sizes, over any number of states. |
//! | `dynamics` | Unrolls a transition system. |
//! | `symmetry` | Rules out renumberings of a model. |
//! | `smallest` | Tries sizes in increasing order. |
//! | `encoding`, `wiring` | States as rows of bits; a circuit's values on many rows at once. |
//! | `encodings` | The sizes at which a system is run at random. |
//! | `step_circuit`, `bit_simulator` | A transition as a circuit that makes the next state; many random runs at once. |
//! | `measure` | Whether a step conserves a ranking, and whether it reduces it. |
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

pub(crate) use circuit::{Answer, Bit};
pub(crate) use domain::{Domains, uniform_sizes};
pub(crate) use dynamics::{Dynamics, Junction, sorts_of};
pub(crate) use encoding::{Encoding, StateSolver};
pub(crate) use evaluate::Evaluator;
pub(crate) use finder::{Finder, Value};
pub(crate) use lanes::{Lanes, all_lanes, ones};
pub(crate) use random::Random;
pub(crate) use simulator::{Batch, BitSimulator, RecordedRun, RunSetup, SatSimulator, StepPolicy, Watch};
pub(crate) use sizes::{InstanceRange, SampledSizes, Sizing};
pub(crate) use smallest::{Effort, model_at, smallest_model};
pub(crate) use structure::{Params, Structure, World, cell, count, tuples};
pub(crate) use symmetry::axiomatic_finder;
pub(crate) use window::Window;
pub(crate) use wiring::{Mask, WIRES, Wiring, Word};
