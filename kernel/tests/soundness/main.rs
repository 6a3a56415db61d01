//! Each rule of the kernel against its meaning, on random small structures.

extern crate rankcert_kernel as kernel;

#[path = "../support/mod.rs"]
mod support;

mod binding;
mod facts;
mod frames;
mod rankings;
mod rules;
mod successors;
