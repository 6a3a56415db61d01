//! What the tests of `kernel` and of `replay` share. Each uses a part of it.
#![allow(dead_code, unused_imports)]

mod annex;
mod dice;
mod draft;
mod lasso;
mod numbers;
mod random;
mod systems;
mod theory;
mod trees;
mod world;

use sha2::{Digest, Sha256};

pub use dice::{Dice, Tally, cases};
pub use draft::*;
pub use lasso::Lasso;
pub use numbers::Numbers;
pub use random::Random;
pub use systems::Writer;
pub use theory::perhaps_finite;
pub use trees::{Kind, tree, without_hints};
pub use world::{World, tuples};

/// A certificate made from the model beside it. These files never change.
pub fn frozen(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../kernel/tests/frozen/{name}.cert", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// In format 1.
pub const FROZEN: [&str; 4] = ["small", "toy_stabilization", "constructors", "composition"];

pub const FROZEN_2: [&str; 4] =
    ["format2/constructors", "format2/composition", "format2/theory", "format2/naturals"];

pub const FROZEN_3: [&str; 2] = ["format3/phases", "format3/integers"];

/// The two that derive different premises from one proof.
pub const FORMATS: [kernel::Format; 2] = [kernel::Format::One, kernel::Format::Two];

/// A whole file, from all but its last 32 bytes.
pub fn with_checksum(content: &[u8]) -> Vec<u8> {
    [content, &Sha256::digest(content)].concat()
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// An error without the places around it.
pub fn cause(error: kernel::Error) -> kernel::Error {
    match error {
        kernel::Error::In(_, inner)
        | kernel::Error::InProof(_, inner)
        | kernel::Error::InSuccessor(_, inner) => cause(*inner),
        cause => cause,
    }
}

/// The name of an enum's variant.
pub fn variant(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

/// The work that a table may still do.
pub fn work_left(terms: &kernel::Terms) -> usize {
    let mut terms = terms.clone();
    (0..40).rev().map(|bit| 1 << bit).filter(|&work| terms.spend(work).is_ok()).sum()
}
