//! Each rule of the kernel against its meaning, on random small structures.
#![allow(clippy::type_complexity, reason = "tables of cases spell out their columns")]

extern crate rankcert_kernel as kernel;

#[path = "../support/mod.rs"]
mod support;

mod binding;
mod facts;
mod finite;
mod frames;
mod infinite;
mod integers;
mod known_faults;
mod rankings;
mod rules;
mod sharing;
mod successors;
mod temporal;
