//! The tests of `replay`. They need no solver. The quick ones sort first.
#![allow(clippy::type_complexity, reason = "tables of cases spell out their columns")]

extern crate rankcert_replay as replay;

#[path = "../../../kernel/tests/support/mod.rs"]
mod support;

mod arithmetic;
mod certificates;
mod deadlock;
mod fair_traces;
mod first_step;
mod refusals;
mod sound;
mod symbolic_runs;
mod temporal;
mod work;
