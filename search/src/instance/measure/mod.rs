//! What a ranking means on a finite instance: whether a step conserves it, and whether it reduces it.
//!
//! The rankings are Lotan and Shoham's (TACAS 2025). This agrees with the kernel's formulas, but spells a
//! permutation out instead of quantifying over swaps. It is written once: for known steps, for steps that a
//! solver chooses, and for callers that follow the witnesses.
//! A constructor has a case in `anatomy`, in `tables` and in `compare`.
//!
//! | Module | Job |
//! | --- | --- |
//! | `anatomy` | What each constructor is made of. |
//! | `logic` | Truth values, and changes in terms of them. |
//! | `tables` | A ranking's terms, read at a step. |
//! | `compare` | The change that those tables show. |
//! | `permutations` | The search for a `domperm`'s permutation. |
//! | `steps` | Known steps and open ones, at which all this is done. |
//! | `cost` | Whether it can be afforded. |

mod anatomy;
mod compare;
mod cost;
mod logic;
mod permutations;
mod steps;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use anatomy::{Anatomy, anatomy, hints_mut, measured_terms};
pub(crate) use compare::{Comparer, Existential, Pair, compare, pairings, pointwise};
pub(crate) use cost::is_unwieldy;
pub(crate) use logic::{Change, Logic};
pub(crate) use steps::{KnownStep, OpenStep, Plain};
pub(crate) use tables::{Aggregation, Measure, OrderTable};
